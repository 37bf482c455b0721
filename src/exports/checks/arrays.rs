//! Checks the fields that a library caller gives as arrays, without a project and perhaps without a frequency.

use std::collections::HashMap;

use super::content::{MAXWELL_BROKEN, PATCH_IS_ZERO, maxwell_finding};
use super::geometry::{STEP_TOO_LARGE, is_inward};
use crate::density::{Metric, Normal, flux};
use crate::field::{ExportMistake, Grid, MaxwellAgreement, Plane, agreement, apparent_ghz, rough_ghz};
use crate::finding::{Finding, Findings, about_exports as kinds};
use crate::names::FR2;

const TIME_FACTOR: &str = "They fit the time factor exp(-jwt), which mirrors every beam.";

/// Returns the findings about the ports' planes. There must be at least one, and all must share a grid.
pub(crate) fn check_arrays(planes: &[Plane], normal: Normal, metric: Metric, stated_ghz: Option<f64>) -> Vec<Finding> {
    let mut findings = Findings::default();
    match stated_ghz {
        Some(ghz) => check_at_frequency(planes, ghz, &mut findings),
        None => check_without_frequency(planes, &mut findings),
    }
    check_duplicates(planes, &mut findings);
    check_zero_patches(planes, &mut findings);
    check_flux_direction(planes, normal, metric, &mut findings);
    findings.into_vec()
}

fn port_name(index: usize) -> String {
    format!("the port at index {index}")
}

fn step_of(planes: &[Plane]) -> String {
    format!("steps of {:.2} mm", planes[0].e.grid.largest_step_mm())
}

fn check_at_frequency(planes: &[Plane], ghz: f64, findings: &mut Findings) {
    if planes[0].e.grid.is_coarse_at(ghz) {
        findings.record(kinds::COARSE_GRID, format!("{} at {ghz:.1} GHz", step_of(planes)), STEP_TOO_LARGE);
    }
    check_maxwell(planes, ghz, |_| true, findings);
}

/// Estimates the frequency from the fields, which Maxwell's equations usually allow, and checks them at that.
fn check_without_frequency(planes: &[Plane], findings: &mut Findings) {
    let lowest_ghz = FR2.iter().map(|band| band.low_ghz).fold(f64::INFINITY, f64::min);
    let grid = &planes[0].e.grid;
    if grid.is_coarse_at(lowest_ghz) {
        findings.record(kinds::COARSE_GRID_AT_ANY_BAND, step_of(planes), STEP_TOO_LARGE);
        return;
    }
    let coarse_at_ghz = || median_ghz(planes, rough_ghz).filter(|&ghz| grid.is_coarse_at(ghz));
    match median_ghz(planes, apparent_ghz).or_else(coarse_at_ghz) {
        Some(ghz) => check_at_frequency(planes, ghz, findings),
        // Fields without normal components give no estimate, but that mistake shows at any frequency.
        None => check_maxwell(planes, lowest_ghz, |mistake| mistake == ExportMistake::NoNormalParts, findings),
    }
}

/// Returns the median of the ports' estimated frequencies, so that a port of another band fails the check.
fn median_ghz(planes: &[Plane], estimate: fn(&Plane) -> Option<f64>) -> Option<f64> {
    let mut estimates_ghz: Vec<f64> = planes.iter().filter_map(estimate).collect();
    estimates_ghz.sort_by(f64::total_cmp);
    estimates_ghz.get(estimates_ghz.len() / 2).copied()
}

fn check_maxwell(planes: &[Plane], ghz: f64, is_detectable: impl Fn(ExportMistake) -> bool, findings: &mut Findings) {
    for (index, plane) in planes.iter().enumerate() {
        if let MaxwellAgreement::Broken(mistake) = agreement(plane, ghz)
            && is_detectable(mistake)
        {
            let (kind, cause) = match mistake {
                // The usual remedy is a key of the project file, which a library caller does not have.
                ExportMistake::TimeFactor => {
                    (kinds::OTHER_TIME_FACTOR_IN_ARRAYS, format!("{MAXWELL_BROKEN} {TIME_FACTOR}"))
                }
                _ => maxwell_finding(mistake),
            };
            findings.record(kind, port_name(index), cause);
        }
    }
}

fn check_duplicates(planes: &[Plane], findings: &mut Findings) {
    let mut first_with_content = HashMap::new();
    for (index, plane) in planes.iter().enumerate() {
        for field in [&plane.e, &plane.h] {
            let first = *first_with_content.entry(field.fingerprint).or_insert(index);
            if first != index {
                let place = format!("the ports at index {first} and {index}");
                findings.record(kinds::DUPLICATE_ARRAY, place, "Two ports have the same field.");
            }
        }
    }
}

fn check_zero_patches(planes: &[Plane], findings: &mut Findings) {
    for (index, plane) in planes.iter().enumerate() {
        if let Some(position_mm) = plane.e.zero_patch_mm().or_else(|| plane.h.zero_patch_mm()) {
            let [u_mm, v_mm] = Grid::axes_across(plane.e.grid.flat_axis).map(|axis| position_mm[axis]);
            let place = format!("{}, at u = {u_mm} and v = {v_mm} mm", port_name(index));
            findings.record(kinds::ZERO_PATCH, place, PATCH_IS_ZERO);
        }
    }
}

fn check_flux_direction(planes: &[Plane], normal: Normal, metric: Metric, findings: &mut Findings) {
    let mut outward_w = 0.0;
    let mut all_gross_w = 0.0;
    for plane in planes {
        let (net_w, gross_w) = flux(plane);
        outward_w += normal.sign * net_w;
        all_gross_w += gross_w;
    }
    if is_inward(outward_w, all_gross_w) {
        let kind =
            if metric.needs_normal() { kinds::INWARD_FLUX_OF_ARRAYS_NOT_COUNTED } else { kinds::INWARD_FLUX_OF_ARRAYS };
        findings.record(kind, format!("the normal {normal}"), "The net flux does not run along the normal.");
    }
}
