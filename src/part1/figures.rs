//! Computes all figures for Part 1 from the limits.

use super::exposure_ratio::{ExposureRatio, exposure_ratios};
use super::other_radios::OtherRadios;
use super::plan::{ComplianceTest, compliance_tests};
use super::reported_pd::{ReportedPd, reported_pd};
use crate::device::Device;
use crate::finding::Findings;
use crate::finding::about_limits::REPORTED_OVER_LIMIT;
use crate::limits::{Derivation, RatedDensities};
use crate::sar::why_the_ratio_fails;

/// The content of `[pd.part1]`.
#[derive(Debug)]
pub(crate) struct Part1Settings {
    /// The share of the exposure that the modem may give to mmWave.
    pub share_pct: f64,
    pub other_radios: OtherRadios,
}

impl Part1Settings {
    pub const WHOLE_PCT: f64 = 100.0;
}

#[derive(Default)]
pub(crate) struct Part1 {
    pub plan: Vec<ComplianceTest>,
    pub reported: Vec<ReportedPd>,
    /// Only a project with `[pd.part1]` has ratios, since they decide its verdict.
    pub ratios: Option<Vec<ExposureRatio>>,
}

impl Part1 {
    pub fn new(
        device: &Device,
        densities: &RatedDensities,
        derivation: &Derivation,
        settings: Option<&Part1Settings>,
        findings: &mut Findings,
    ) -> Self {
        let share_pct = settings.map_or(Part1Settings::WHOLE_PCT, |settings| settings.share_pct);
        let reported = reported_pd(device, densities, derivation, share_pct);
        let ratios = settings.map(|settings| exposure_ratios(device, &reported, &settings.other_radios, findings));
        for row in reported.iter().filter(|row| ratios.is_none() && why_the_ratio_fails(row.share_of_limit()).is_some())
        {
            let cause = "With the total uncertainty, the reported PD of this surface is over the exposure limit.";
            findings.record(REPORTED_OVER_LIMIT, row.place(device), cause);
        }
        Self { plan: compliance_tests(device, derivation), reported, ratios }
    }
}
