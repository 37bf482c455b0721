//! The total exposure ratio in each position: reported PD / its limit + Σ reported SAR / its limit.
//!
//! One band and module is taken to send at a time, so the highest reported PD of a surface counts.

use indexmap::IndexSet;

use super::other_radios::{OtherRadios, TestPosition};
use super::reported_pd::ReportedPd;
use crate::device::{Device, is_of_the_same_face};
use crate::finding::Findings;
use crate::finding::about_limits::{NO_PD_AT_POSITION, NO_SAR_AT_POSITION, OVER_EXPOSURE_RATIO};
use crate::index::StateIndex;
use crate::limits::highest;
use crate::sar::{RadioSar, why_the_ratio_fails};

const NO_PD: &str = "No module has a PD this near to that face, so mmWave may add more to the ratio than is counted.";
const NO_SAR: &str = "A radio has no SAR in this position, and added nothing to the ratio.";

pub(crate) struct ExposureRatio {
    pub state: StateIndex,
    pub surface: String,
    pub pd: Option<ReportedPd>,
    /// This is `None` on a surface for which no other radio is listed.
    pub sar: Option<SummedSar>,
    pub total: f64,
}

pub(crate) struct SummedSar {
    /// This row gives the exposure condition, the mass and the limit.
    pub conditions: RadioSar,
    pub radios: Vec<String>,
    pub sum_w_kg: f64,
}

impl ExposureRatio {
    /// Names what was added, as in `mmWave + WLAN + BT`.
    pub fn radios(&self) -> String {
        let others = self.sar.iter().flat_map(|sar| &sar.radios).map(String::as_str);
        Vec::from_iter(self.pd.as_ref().map(|_| "mmWave").into_iter().chain(others)).join(" + ")
    }
}

pub(super) fn exposure_ratios(
    device: &Device,
    reported: &[ReportedPd],
    others: &OtherRadios,
    findings: &mut Findings,
) -> Vec<ExposureRatio> {
    let mut ratios = Vec::new();
    for state in device.states.indices() {
        let of_state = Vec::from_iter(reported.iter().filter(|row| row.state == state));
        for position in &others.positions {
            let pd = highest_pd(&of_state, &position.surface);
            ratios.extend(others.sets.iter().map(|set| with_radios(state, position, pd, set, others)));
        }
        let surfaces: IndexSet<&String> = of_state.iter().map(|row| &row.surface).collect();
        for surface in surfaces.into_iter().filter(|&name| others.positions.iter().all(|at| at.surface != *name)) {
            let pd = highest_pd(&of_state, surface).cloned();
            let total = pd.as_ref().map_or(0.0, ReportedPd::share_of_limit);
            ratios.push(ExposureRatio { state, surface: surface.clone(), pd, sar: None, total });
        }
    }
    for ratio in &ratios {
        if let Some(cause) = why_the_ratio_fails(ratio.total) {
            let place = device.in_state(format!("{} ({})", ratio.surface, ratio.radios()), ratio.state);
            findings.record(OVER_EXPOSURE_RATIO, place, cause);
        }
    }
    report_missing_terms(device, reported, others, findings);
    ratios
}

/// A module that lacks a plane such as `back_10mm` counts with its other planes of that face.
fn highest_pd<'a>(rows: &[&'a ReportedPd], surface: &str) -> Option<&'a ReportedPd> {
    let has_it = |row: &ReportedPd| rows.iter().any(|other| other.section == row.section && other.surface == surface);
    let counts =
        |row: &&ReportedPd| row.surface == surface || is_of_the_same_face(&row.surface, surface) && !has_it(row);
    highest(rows.iter().copied().filter(counts), |row| row.share_of_limit())
}

fn with_radios(
    state: StateIndex,
    position: &TestPosition,
    pd: Option<&ReportedPd>,
    set: &[usize],
    others: &OtherRadios,
) -> ExposureRatio {
    let with_sar = set.iter().filter_map(|radio| Some((others.names[*radio].clone(), *position.sars_w_kg.get(radio)?)));
    let (radios, sars_w_kg): (Vec<String>, Vec<f64>) = with_sar.unzip();
    let (sum_w_kg, total) = position.first.sum_and_ratio(&sars_w_kg, pd.map_or(0.0, ReportedPd::share_of_limit));
    let sar = Some(SummedSar { conditions: position.first.clone(), radios, sum_w_kg });
    ExposureRatio { state, surface: position.surface.clone(), pd: pd.cloned(), sar, total }
}

/// A term is not missing where a plane of the same face, no farther out, bounds it.
fn report_missing_terms(device: &Device, reported: &[ReportedPd], others: &OtherRadios, findings: &mut Findings) {
    let bounds = |near: &str, far: &str| {
        is_of_the_same_face(near, far) && device.shape.distance_mm(near) <= device.shape.distance_mm(far)
    };
    let surfaces: IndexSet<&String> = reported.iter().map(|row| &row.surface).collect();
    for position in &others.positions {
        let place = format!("{} {}", position.first.exposure, position.surface).trim().to_owned();
        if !surfaces.iter().any(|surface| bounds(surface, &position.surface)) {
            findings.record(NO_PD_AT_POSITION, &place, NO_PD);
        }
        for (_, name) in others.names.iter().enumerate().filter(|(radio, _)| !position.sars_w_kg.contains_key(radio)) {
            findings.record(NO_SAR_AT_POSITION, format!("{place} ({name})"), NO_SAR);
        }
    }
    for surface in surfaces.iter().filter(|_| !others.names.is_empty()) {
        if !others.positions.iter().any(|position| bounds(&position.surface, surface)) {
            findings.record(NO_SAR_AT_POSITION, format!("{surface} ({})", others.names.join(", ")), NO_SAR);
        }
    }
}
