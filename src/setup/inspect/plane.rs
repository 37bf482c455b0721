//! Computes the densities on a plane, and checks its fields.

use num_complex::Complex64;

use super::blocks::{FileBlock, check_field_ratio};
use super::inspection::NearFieldSummary;
use super::request::InspectRequest;
use crate::density::{Averager, DensityEngine, Normal, flux, local_density};
use crate::exports::{different_grids, maxwell_message};
use crate::field::{MaxwellAgreement, Plane, PlaneExtractor, StatedPlane, VectorField, agreement, apparent_ghz};
use crate::problem::Result;

pub(super) fn describe(
    request: &InspectRequest,
    e: &FileBlock,
    h: Option<&FileBlock>,
    summary: &mut NearFieldSummary,
) -> Result<()> {
    let mut extractor = PlaneExtractor::new(StatedPlane { slice: request.slice, frame: None });
    let mut place = |source: &FileBlock| -> Result<VectorField> {
        let as_exported = extractor.place(source.block).map_err(|problem| source.file.locate(problem))?;
        Ok(request.convention.convert(as_exported))
    };
    let e_field = place(e)?;
    summary.plane = Some(e_field.grid.to_string());
    let Some(h) = h else { return Ok(()) };
    let plane = Plane { e: e_field, h: place(h)? };
    if !plane.e.grid.same_as(&plane.h.grid) {
        return Err(h.file.locate(different_grids("E and H", &plane.h.grid, e.file.path, &plane.e.grid)));
    }
    check_field_ratio(e, h, plane.e.largest, plane.h.largest)?;
    let normal = request.normal_of(Some(&plane.e.grid))?;

    check_maxwell(&plane, e.block.freq_ghz.or(request.freq_ghz), summary);
    check_sampling(&plane, summary);
    add_local_peak_and_power(request, &plane, normal, summary);
    add_average(request, &plane, normal, summary);
    Ok(())
}

fn check_maxwell(plane: &Plane, known_ghz: Option<f64>, summary: &mut NearFieldSummary) {
    let Some(ghz) = known_ghz.or_else(|| apparent_ghz(plane)) else { return };
    match agreement(plane, ghz) {
        MaxwellAgreement::CannotTell => {}
        MaxwellAgreement::Holds => {
            summary.physics = Some("pass");
            if known_ghz.is_none() {
                summary.apparent_freq_ghz = Some(ghz);
            }
        }
        MaxwellAgreement::Broken(mistake) => {
            summary.physics = Some("fail");
            summary.warnings.push(maxwell_message(mistake));
        }
    }
}

fn check_sampling(plane: &Plane, summary: &mut NearFieldSummary) {
    if let Some(position_mm) = plane.e.zero_patch_mm().or_else(|| plane.h.zero_patch_mm()) {
        summary.warnings.push(format!("a patch of the plane is exactly zero, at {position_mm:?} mm"));
    }
    if let Some(ghz) = summary.header.freq_ghz
        && plane.e.grid.is_coarse_at(ghz)
    {
        summary.warnings.push("the grid is coarser than a quarter wavelength".to_owned());
    }
}

fn add_local_peak_and_power(request: &InspectRequest, plane: &Plane, normal: Normal, summary: &mut NearFieldSummary) {
    let fields = plane.e.grid.points().map(|(index, ..)| (plane.e.at(index), plane.h.at(index)));
    let densities_w_m2 = fields.map(|(e, h)| local_density(e, h, request.metric, normal));
    summary.peak_local_w_m2 = Some(densities_w_m2.fold(0.0, f64::max));
    let net_power_w = normal.sign * flux(plane).0;
    summary.net_power_w = net_power_w.is_finite().then_some(net_power_w);
}

fn add_average(request: &InspectRequest, plane: &Plane, normal: Normal, summary: &mut NearFieldSummary) {
    let grid = &plane.e.grid;
    let mut averager = match Averager::new(grid, request.window, request.area_cm2) {
        Ok(averager) => averager,
        Err(problem) => {
            summary.no_average = Some(problem.cause);
            return;
        }
    };
    let mut engine = DensityEngine::new(std::slice::from_ref(plane), request.metric, normal);
    // The plane is the only source, and its weight is 1.
    engine.select(&[(0, Complex64::ONE)], None);
    let worst = engine.worst(&mut averager);
    if worst.pd_w_m2 > 0.0 && request.window.touches_edge(grid, request.area_cm2, worst.placement) {
        summary.warnings.push("the window at the peak touches the plane's edge".to_owned());
    }
    if worst.is_loose {
        summary.warnings.push("the density is so rough that the average is only a loose upper bound".to_owned());
    }
    let centre_mm = grid.position_mm(worst.placement.u_mm, worst.placement.v_mm);
    summary.peak_position_mm = Some(centre_mm.to_array().map(|mm| (mm * 100.0).round() / 100.0 + 0.0));
    summary.peak_average_w_m2 = Some(worst.pd_w_m2);
    summary.no_average = None;
}
