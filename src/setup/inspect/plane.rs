//! The densities on a plane, and the doubts about it.

use num_complex::Complex64;

use super::fields::{Held, check_ratio};
use super::inspected::Inspected;
use super::request::Request;
use crate::density::{Averager, Engine, Normal, flux, local_density};
use crate::exports::different_grids;
use crate::field::{Agreement, Placer, Plane, VectorField, agreement, apparent_ghz};
use crate::problem::Result;

pub(super) fn describe(request: &Request, e: &Held, h: Option<&Held>, inspected: &mut Inspected) -> Result<()> {
    let mut placer = Placer::new(request.slice);
    let mut place = |held: &Held| -> Result<VectorField> {
        let as_exported = placer.place(held.block).map_err(|problem| held.locate(problem))?;
        Ok(request.convention.convert(as_exported))
    };
    let e_field = place(e)?;
    inspected.plane = Some(e_field.grid.to_string());
    let Some(h) = h else { return Ok(()) };
    let plane = Plane { e: e_field, h: place(h)? };
    if !plane.e.grid.same_as(&plane.h.grid) {
        return Err(h.locate(different_grids("E and H", &plane.h.grid, e.file, &plane.e.grid)));
    }
    check_ratio(e, h, plane.e.largest, plane.h.largest)?;
    let normal = request.normal_of(Some(&plane.e.grid))?;

    test_physics(&plane, e.block.freq_ghz.or(request.freq_ghz), inspected);
    doubt_samples(&plane, inspected);
    add_local_peak_and_power(request, &plane, normal, inspected);
    add_average(request, &plane, normal, inspected);
    Ok(())
}

fn test_physics(plane: &Plane, known_ghz: Option<f64>, inspected: &mut Inspected) {
    let Some(ghz) = known_ghz.or_else(|| apparent_ghz(plane)) else { return };
    match agreement(plane, ghz) {
        Agreement::CannotTell => {}
        Agreement::Holds => {
            inspected.physics = Some("pass");
            if known_ghz.is_none() {
                inspected.apparent_freq_ghz = Some(ghz);
            }
        }
        Agreement::Broken(slip) => {
            inspected.physics = Some("fail");
            inspected.warnings.push(slip.message());
        }
    }
}

fn doubt_samples(plane: &Plane, inspected: &mut Inspected) {
    if let Some(at) = plane.e.zero_patch_mm().or_else(|| plane.h.zero_patch_mm()) {
        inspected.warnings.push(format!("a patch of the plane is exactly zero, at {at:?} mm"));
    }
    if let Some(ghz) = inspected.freq_ghz
        && plane.e.grid.is_coarse_at(ghz)
    {
        inspected.warnings.push("the grid is coarser than a quarter wavelength".to_owned());
    }
}

fn add_local_peak_and_power(request: &Request, plane: &Plane, normal: Normal, inspected: &mut Inspected) {
    let mut peak_w_m2 = 0.0f64;
    for (index, ..) in plane.e.grid.points() {
        let local_w_m2 = local_density(plane.e.at(index), plane.h.at(index), request.metric, normal);
        peak_w_m2 = peak_w_m2.max(local_w_m2);
    }
    inspected.peak_local_w_m2 = Some(peak_w_m2);
    let net_power_w = normal.sign * flux(plane).0;
    if net_power_w.is_finite() {
        inspected.net_power_w = Some(net_power_w);
    }
}

fn add_average(request: &Request, plane: &Plane, normal: Normal, inspected: &mut Inspected) {
    let grid = &plane.e.grid;
    let mut averager = match Averager::new(grid, request.window, request.area_cm2) {
        Ok(averager) => averager,
        Err(misfit) => {
            inspected.no_average = Some(misfit.cause);
            return;
        }
    };
    let mut engine = Engine::new(std::slice::from_ref(plane), request.metric, normal);
    // The only source, with a weight of one.
    engine.select(&[(0, Complex64::ONE)], None);
    let worst = engine.worst(&mut averager);
    if worst.pd_w_m2 > 0.0 && request.window.touches_edge(grid, request.area_cm2, worst.placement) {
        inspected.warnings.push("the window at the peak touches the plane's edge".to_owned());
    }
    if worst.is_loose {
        inspected.warnings.push("the density is so rough that the average is only a loose upper bound".to_owned());
    }
    let centre_mm = grid.position_mm(worst.placement.u_mm, worst.placement.v_mm);
    inspected.peak_position_mm = Some(centre_mm.map(|mm| (mm * 100.0).round() / 100.0));
    inspected.peak_average_w_m2 = Some(worst.pd_w_m2);
    inspected.no_average = None;
}
