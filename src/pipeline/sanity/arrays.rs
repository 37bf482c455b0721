//! The checks of a plane's fields, for arrays that come with no project and perhaps with no frequency.

use std::collections::HashMap;

use super::content::ZERO_PATCH;
use super::geometry::{COARSE, inward_severity, is_inward};
use crate::density::{Metric, Normal, flux};
use crate::field::{Agreement, Grid, Plane, Slip, agreement, apparent_ghz, rough_ghz};
use crate::finding::{Finding, Findings};
use crate::names::FR2;

const DUPLICATE: &str = "Two ports have the same field. Take each from its own excitation.";
const AGAINST_NORMAL: &str =
    "The net flux does not run along the normal. Give the normal that points out of the device.";
const TIME_FACTOR: &str = "E and H do not obey Maxwell's equations. They fit the time factor exp(-jwt), which \
    mirrors every beam. Conjugate both arrays; a reversed H looks the same.";
const IF_LOWER: &str = "If the frequency is below every mmWave band, state freq_ghz.";

/// `planes` has at least one port, all on one grid.
pub(crate) fn findings(planes: &[Plane], normal: Normal, metric: Metric, stated_ghz: Option<f64>) -> Vec<Finding> {
    let mut findings = Findings::default();
    match stated_ghz {
        Some(ghz) => check_at(planes, ghz, &mut findings),
        None => check_without_frequency(planes, &mut findings),
    }
    duplicates(planes, &mut findings);
    zero_patches(planes, &mut findings);
    against_normal(planes, normal, metric, &mut findings);
    findings.into_vec()
}

fn port_name(index: usize) -> String {
    format!("the port at index {index}")
}

fn step_of(planes: &[Plane]) -> String {
    format!("steps of {:.2} mm", planes[0].e.grid.largest_step_mm())
}

fn check_at(planes: &[Plane], ghz: f64, findings: &mut Findings) {
    if planes[0].e.grid.is_coarse_at(ghz) {
        findings.warn("coarse-grid", format!("{} at {ghz:.1} GHz", step_of(planes)), COARSE);
    }
    maxwell(planes, ghz, |_| true, findings);
}

/// The fields themselves mostly show their wavelength.
fn check_without_frequency(planes: &[Plane], findings: &mut Findings) {
    let lowest_ghz = FR2.iter().map(|band| band.low_ghz).fold(f64::INFINITY, f64::min);
    let grid = &planes[0].e.grid;
    if grid.is_coarse_at(lowest_ghz) {
        findings.warn("coarse-grid", step_of(planes), format!("{COARSE} {IF_LOWER}"));
        return;
    }
    let coarse_at_ghz = || median_ghz(planes, rough_ghz).filter(|&ghz| grid.is_coarse_at(ghz));
    match median_ghz(planes, apparent_ghz).or_else(coarse_at_ghz) {
        Some(ghz) => check_at(planes, ghz, findings),
        // Without normal parts they show none, and that slip is the same at any wavelength.
        None => maxwell(planes, lowest_ghz, |slip| slip == Slip::NoNormalParts, findings),
    }
}

/// The median, so that a port of another band stands out.
fn median_ghz(planes: &[Plane], estimate: fn(&Plane) -> Option<f64>) -> Option<f64> {
    let mut each_ghz: Vec<f64> = planes.iter().filter_map(estimate).collect();
    each_ghz.sort_by(f64::total_cmp);
    each_ghz.get(each_ghz.len() / 2).copied()
}

fn maxwell(planes: &[Plane], ghz: f64, can_be_told: impl Fn(Slip) -> bool, findings: &mut Findings) {
    for (index, plane) in planes.iter().enumerate() {
        if let Agreement::Broken(slip) = agreement(plane, ghz)
            && can_be_told(slip)
        {
            // The usual remedy is a key of the project file.
            let message = if slip == Slip::TimeFactor { TIME_FACTOR.to_owned() } else { slip.message() };
            findings.warn("fields-disagree", port_name(index), message);
        }
    }
}

fn duplicates(planes: &[Plane], findings: &mut Findings) {
    let mut first_with_content = HashMap::new();
    for (index, plane) in planes.iter().enumerate() {
        for field in [&plane.e, &plane.h] {
            let first = *first_with_content.entry(field.fingerprint).or_insert(index);
            if first != index {
                findings.warn("duplicate-field", format!("the ports at index {first} and {index}"), DUPLICATE);
            }
        }
    }
}

fn zero_patches(planes: &[Plane], findings: &mut Findings) {
    for (index, plane) in planes.iter().enumerate() {
        if let Some(position_mm) = plane.e.zero_patch_mm().or_else(|| plane.h.zero_patch_mm()) {
            let [u_mm, v_mm] = Grid::axes_across(plane.e.grid.flat_axis).map(|axis| position_mm[axis]);
            findings.warn("zero-patch", format!("{}, at u = {u_mm} and v = {v_mm} mm", port_name(index)), ZERO_PATCH);
        }
    }
}

fn against_normal(planes: &[Plane], normal: Normal, metric: Metric, findings: &mut Findings) {
    let mut outward_w = 0.0;
    let mut either_way_w = 0.0;
    for plane in planes {
        let (net_w, gross_w) = flux(plane);
        outward_w += normal.sign * net_w;
        either_way_w += gross_w;
    }
    if is_inward(outward_w, either_way_w) {
        findings.add(inward_severity(metric), "flux-against-normal", format!("the normal {normal}"), AGAINST_NORMAL);
    }
}
