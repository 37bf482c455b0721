//! Where the planes lie, which way they face, and how fine they are. All thresholds are our choice.

use indexmap::IndexMap;

use super::exports::{Exports, Surveyed};
use crate::density::Metric;
use crate::field::{Frame, Grid, Quantity};
use crate::finding::{Findings, Severity};

/// Net inward flux beyond this share of the flux either way is no eddy.
const INWARD_SHARE: f64 = 0.2;

/// Each band and channel may have its own mesh, to whose lines a plane snaps.
const SAME_PLANE_MM: f64 = 0.25;

const AGAINST_NORMAL: &str = "The net flux does not run along the declared normal. \
    Correct the normal under [pd.surfaces], or check that these are the surface's files.";
const PLANES_DIFFER: &str = "One surface of a module lies on different planes, or covers different ground, \
    from one channel or band to another. Export all on one plane.";
pub(super) const COARSE: &str = "The grid is coarser than a quarter wavelength, so a peak may fall between samples. \
    Export with a finer step, such as 1 mm.";

pub(super) fn check(exports: &Exports, findings: &mut Findings) {
    for surveyed in exports.units {
        let name = || exports.plane_name(surveyed.unit);
        let grid = &surveyed.survey.grid;
        if runs_against_normal(surveyed) {
            findings.add(inward_severity(exports.pd.method.metric), "flux-against-normal", name(), AGAINST_NORMAL);
        }
        if grid.is_coarse_at(surveyed.unit.ghz) {
            findings.warn("coarse-grid", format!("{} ({:.2} mm)", name(), grid.largest_step_mm()), COARSE);
        }
    }
    differing_planes(exports, findings);
    for export in &exports.all {
        let name = || exports.file_name(export, Quantity::E);
        match &export.traits.frame {
            Frame::Model => {}
            Frame::Shifted => findings.note("origin-added", name(), Frame::SHIFTED),
            Frame::Local(frame) => findings.warn("local-frame", format!("{} ({frame})", name()), Frame::LOCAL),
        }
    }
}

fn runs_against_normal(&Surveyed { unit, survey }: &Surveyed) -> bool {
    let Some(normal) = unit.normal else { return false };
    let mut outward = 0.0;
    let mut either_way = 0.0;
    for (traits, source) in survey.sources.iter().zip(&unit.sources) {
        outward += normal.sign * traits.net_w / source.incident_w;
        either_way += traits.gross_w / source.incident_w;
    }
    normal.axis != survey.grid.flat_axis || is_inward(outward, either_way)
}

pub(super) fn is_inward(net_outward: f64, either_way: f64) -> bool {
    net_outward < -INWARD_SHARE * either_way
}

/// With inward flux, a metric that counts only the outward misses the exposure.
pub(super) fn inward_severity(metric: Metric) -> Severity {
    if metric.needs_normal() { Severity::Error } else { Severity::Warning }
}

fn differing_planes(exports: &Exports, findings: &mut Findings) {
    let device = &exports.pd.device;
    let mut first_of_surface = IndexMap::new();
    let mut first_in_band = IndexMap::new();
    for surveyed in exports.units {
        let Surveyed { unit, survey } = surveyed;
        let module = unit.section(device).module;
        let of_surface: &Surveyed = first_of_surface.entry((module, &unit.face(device).name)).or_insert(surveyed);
        let in_band: &Surveyed = first_in_band.entry((unit.section, unit.surface)).or_insert(surveyed);
        let other = if !is_same_plane(&survey.grid, &of_surface.survey.grid) {
            of_surface
        } else if !has_same_extent(&survey.grid, &in_band.survey.grid) {
            in_band
        } else {
            continue;
        };
        let describe = |one: &Surveyed| {
            format!("{}, {} ({})", exports.plane_name(one.unit), one.unit.channel_name(device), one.survey.grid)
        };
        findings.warn("planes-differ", format!("{} against {}", describe(surveyed), describe(other)), PLANES_DIFFER);
    }
}

fn is_same_plane(a: &Grid, b: &Grid) -> bool {
    a.flat_axis == b.flat_axis && (a.offset_mm - b.offset_mm).abs() <= SAME_PLANE_MM
}

fn has_same_extent(a: &Grid, b: &Grid) -> bool {
    let step_mm = a.largest_step_mm().max(b.largest_step_mm());
    let bounds = |grid: &Grid| grid.bounds_mm().into_iter().flatten();
    bounds(a).zip(bounds(b)).all(|(a, b)| (a - b).abs() <= step_mm + SAME_PLANE_MM)
}
