//! Computes a project's results without writing any file.

use std::path::Path;

use crate::assess::{PdResults, assess};
use crate::device::Device;
use crate::evaluate::EvaluationOptions;
use crate::finding::Finding;
use crate::limits::{BeamLimit, PlanItem, Purpose, RatedDensities, Verdict};
use crate::problem::Problems;
use crate::project::Project;
use crate::units::Dbm;

/// A project's PD Char, and what a reviewer should know about it. The tables are empty for a project without `[pd]`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Characterization {
    /// Whether the limits can be filed.
    pub verdict: Verdict,
    /// Describes each thing that keeps this result from being [`Verdict::Compliant`].
    pub open: Vec<String>,
    /// The rows of `limits.csv`. In a project with states, each is the lowest of its beam or pair.
    pub limits: Vec<BeamLimit>,
    /// The rows of `state_limits.csv`. There are none in a project without states.
    pub state_limits: Vec<BeamLimit>,
    /// The rows of `pd.csv`.
    pub densities: Vec<BeamDensity>,
    /// The rows of `test_plan.csv`.
    pub test_plan: Vec<PlannedMeasurement>,
    /// The findings, with errors first. If there is an error, the limits must not be filed.
    pub findings: Vec<Finding>,
}

/// The peak spatial-average power density of one beam or pair on one channel, surface and averaging area.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BeamDensity {
    /// The band's name.
    pub band: String,
    /// The module's name.
    pub module: String,
    /// The beam's ID or, for a pair, the lower of its two IDs.
    pub beam_id: u32,
    /// A pair's other beam.
    pub paired_with: Option<u32>,
    /// The state that was simulated, if the module's exports differ by state.
    pub state: Option<String>,
    /// The channel's name.
    pub channel: String,
    /// The surface's name.
    pub surface: String,
    /// The averaging area.
    pub area_cm2: f64,
    /// The density at the project's `sim_power_dbm`.
    pub pd_w_m2: f64,
    /// The phase of `paired_with` against `beam_id` at which a pair gives this density.
    pub worst_phase_deg: Option<f64>,
}

/// A measurement that is still to be made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlannedMeasurement {
    /// The band's name.
    pub band: String,
    /// The module's name.
    pub module: String,
    /// The single beam to drive.
    pub beam_id: u32,
    /// The channel's name.
    pub channel: String,
    /// The surface's name.
    pub surface: String,
    /// The state to measure in, if the project has states and it matters.
    pub state: Option<String>,
    /// The averaging area.
    pub area_cm2: f64,
    /// The input power per active port.
    pub power: Dbm,
    /// Why the measurement is needed.
    pub purpose: Purpose,
    /// The simulated density at that power.
    pub expected_w_m2: f64,
    /// Whether this is a check whose beam has a provisional limit. Its power will change once the validations are in.
    pub is_due_later: bool,
}

/// Returns every problem that was found in the inputs.
pub fn characterize(project: impl AsRef<Path>) -> Result<Characterization, Problems> {
    let project = Project::load(project.as_ref())?;
    let results = assess(&project, EvaluationOptions::default(), None)?;
    let limits = results.beam_limits();
    let state_limits = results.state_limits();
    let mut densities = Vec::new();
    let mut test_plan = Vec::new();
    if let Some(PdResults { pd, densities: rated, plan, .. }) = &results.pd {
        densities = beam_densities(&pd.device, rated);
        test_plan = plan.iter().map(|planned| planned_measurement(&pd.device, planned)).collect();
    }
    let findings = results.findings;
    Ok(Characterization {
        verdict: results.verdict,
        open: results.open,
        limits,
        state_limits,
        densities,
        test_plan,
        findings,
    })
}

fn beam_densities(device: &Device, densities: &RatedDensities) -> Vec<BeamDensity> {
    let mut rows = Vec::new();
    for (entry, entry_densities) in densities.indexed() {
        for density in entry_densities {
            rows.push(BeamDensity {
                band: device.band(entry).name.clone(),
                module: device.module(entry).name.clone(),
                beam_id: device.beam(entry).id,
                paired_with: device.codebook.partner_id(entry),
                state: device.state_name(density.state).map(str::to_owned),
                channel: device.channel_name(entry, density.channel).to_owned(),
                surface: device.surface_name(entry, density.surface).to_owned(),
                area_cm2: density.criterion.area_cm2,
                pd_w_m2: density.pd_w_m2,
                worst_phase_deg: density.phase_deg,
            });
        }
    }
    rows
}

fn planned_measurement(device: &Device, planned: &PlanItem) -> PlannedMeasurement {
    let entry = planned.entry;
    PlannedMeasurement {
        band: device.band(entry).name.clone(),
        module: device.module(entry).name.clone(),
        beam_id: device.beam(entry).id,
        channel: device.channel_name(entry, planned.channel).to_owned(),
        surface: device.surface_name(entry, planned.surface).to_owned(),
        state: device.state_name(planned.state).map(str::to_owned),
        area_cm2: planned.area_cm2,
        power: planned.power,
        purpose: planned.purpose,
        expected_w_m2: planned.expected_w_m2,
        is_due_later: planned.is_due_later,
    }
}
