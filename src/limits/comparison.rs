//! Compares one measurement with its simulation.

use super::measurement::{PdMeasurement, Purpose};
use super::power_limit::PowerLimit;
use super::rating::{RatedDensity, highest};
use super::rules::{Criterion, PdRules};
use crate::device::Device;
use crate::index::StateIndex;
use crate::problem::{Problem, Result};
use crate::units::{Db, Dbm};

/// Two simulations of one beam should agree this well. The value is our choice.
const SAME_SIMULATION: Db = Db(0.5);

/// A density this far under that of its beam's strongest surface is mostly scattered power. The value is our choice.
const WEAK_FACE: Db = Db(6.0);

/// Where the simulated density of a comparison comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum SimulationSource {
    /// The row gives no `simulated_w_m2`, so the project's simulation is used.
    Project,
    /// The row's `simulated_w_m2` is taken to be at `sim_power_dbm`.
    Given,
    /// The row's value is taken to be at the row's power, since only there does it match the project's simulation.
    GivenAtMeasuredPower,
    /// The row's value is used, although the project's simulation differs.
    Differing { given_w_m2: f64, project_w_m2: f64 },
}

#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    pub measurement: PdMeasurement,
    /// The exposure limit and the design target for the measurement's frequency and area.
    pub criterion: Criterion,
    /// The simulated density at the measurement's power. An unlisted surface may have none.
    pub simulated_w_m2: Option<f64>,
    pub(super) source: SimulationSource,
    /// The project's own simulation at the measurement's power, whatever the row gives.
    pub(super) project_w_m2: Option<f64>,
    /// The beam is much stronger on another surface, so that the simulation says little of this one.
    pub(super) is_on_a_weak_face: bool,
    pub in_delta_min: bool,
    /// Of the states that judge its surface, the one that allows its beam the most power. There may be none.
    pub judged_in: Option<StateIndex>,
    /// The beam's limit in that state, or else its lowest.
    pub limit: Dbm,
    /// The measurement, rescaled to that limit.
    pub at_limit_w_m2: f64,
    /// But for a back-off, the measurement would reach the design target in a state that judges it.
    pub(super) fails_without_backoff: bool,
}

impl Comparison {
    /// `densities` are those of the measured beam.
    pub(super) fn new(
        device: &Device,
        rules: &PdRules,
        densities: &[RatedDensity],
        measurement: &PdMeasurement,
    ) -> Result<Self> {
        let ghz = device.band(measurement.entry).channels[measurement.channel].ghz;
        let criterion = rules.criterion(device.codebook.section_of(measurement.entry), ghz, measurement.area_cm2);
        let criterion = criterion.map_err(|problem| problem.in_file(&measurement.file).at_line(measurement.line))?;
        let densities = densities.iter().filter(|density| density.state == measurement.state);
        let is_same_case = |density: &&RatedDensity| {
            density.channel == measurement.channel
                && density.criterion == criterion
                && device.surface_name(measurement.entry, density.surface) == measurement.surface
        };
        let project_w_m2 = densities.clone().find(is_same_case).map(|density| density.pd_w_m2);
        let gain = measurement.power.above(device.band(measurement.entry).sim_power).ratio();
        let (simulated_w_m2, source) = match (measurement.simulated_w_m2, project_w_m2) {
            (Some(given_w_m2), Some(project_w_m2)) => choose_simulation(given_w_m2, project_w_m2, gain),
            (Some(given_w_m2), None) => (Some(given_w_m2 * gain), SimulationSource::Given),
            (None, Some(project_w_m2)) => (Some(project_w_m2 * gain), SimulationSource::Project),
            (None, None) if measurement.purpose != Purpose::Validation => (None, SimulationSource::Project),
            (None, None) => return Err(not_simulated(measurement)),
        };
        let strongest_w_m2 = gain * densities.map(|density| density.pd_w_m2).fold(0.0, f64::max);
        let comparison = Self {
            measurement: measurement.clone(),
            criterion,
            simulated_w_m2,
            source,
            project_w_m2: project_w_m2.map(|w_m2| w_m2 * gain),
            is_on_a_weak_face: simulated_w_m2.is_none_or(|w_m2| w_m2 * WEAK_FACE.ratio() < strongest_w_m2),
            in_delta_min: measurement.purpose == Purpose::Validation,
            judged_in: None,
            limit: measurement.power,
            at_limit_w_m2: measurement.measured_w_m2,
            fails_without_backoff: false,
        };
        if comparison.delta().is_some_and(|delta| !delta.0.is_finite()) {
            return Err(not_simulated(measurement));
        }
        Ok(comparison)
    }

    /// Rescales the measurement to its beam's limit. `limits` has that of each state.
    pub(super) fn scale_to_limit<'a>(&mut self, device: &Device, limits: impl Iterator<Item = &'a PowerLimit> + Clone) {
        let measurement = &self.measurement;
        let same_simulation = limits.filter(|limit| limit.worst.state == measurement.state);
        let mut judging = same_simulation.clone().filter(|limit| measurement.is_judged_in(device, limit.state));
        let most_power = highest(judging.clone(), |limit| limit.rounded.0);
        let least_power = highest(same_simulation, |limit| -limit.rounded.0);
        self.judged_in = most_power.map(|limit| limit.state);
        self.limit = most_power.or(least_power).map_or(self.limit, |limit| limit.rounded);
        self.at_limit_w_m2 = measurement.at_power_w_m2(self.limit);
        self.fails_without_backoff =
            judging.any(|limit| measurement.at_power_w_m2(limit.without_backoff) >= self.criterion.target_w_m2);
    }

    /// Returns delta = 10 log10(simulated / measured).
    pub fn delta(&self) -> Option<Db> {
        Some(Db::from_ratio(self.simulated_w_m2? / self.measurement.measured_w_m2))
    }

    /// Returns a place such as `lab.csv, line 3 (n261 QTM0 beam 22 on back, delta 7.6 dB)`.
    pub(super) fn place(&self, device: &Device) -> String {
        let PdMeasurement { entry, state, surface, .. } = &self.measurement;
        let delta = self.delta().map_or_else(String::new, |delta| format!(", delta {:.1} dB", delta.0));
        let case = device.in_state(format!("{} on {surface}", device.entry_name(*entry)), *state);
        format!("{} ({case}{delta})", self.measurement.place())
    }

    /// Returns the state that the reports list it under. A validation is of its simulation, which all states may share,
    /// and any other is of the state at whose limit it is judged.
    pub fn state(&self) -> Option<StateIndex> {
        match self.measurement.purpose {
            Purpose::Validation => self.measurement.state,
            Purpose::Check | Purpose::Compliance => self.judged_in.or(self.measurement.state),
        }
    }

    pub fn reaches_target(&self) -> bool {
        self.at_limit_w_m2 >= self.criterion.target_w_m2
    }
}

/// Returns the row's simulated density at the measurement's power, and how it relates to the project's simulation.
/// `gain` is the measurement's power divided by the simulated power.
fn choose_simulation(given_w_m2: f64, project_w_m2: f64, gain: f64) -> (Option<f64>, SimulationSource) {
    let apart_db = |other_w_m2: f64| Db::from_ratio(given_w_m2 / other_w_m2).0.abs();
    if apart_db(project_w_m2 * gain) < apart_db(project_w_m2).min(SAME_SIMULATION.0) {
        (Some(given_w_m2), SimulationSource::GivenAtMeasuredPower)
    } else if apart_db(project_w_m2) > SAME_SIMULATION.0 {
        (Some(given_w_m2 * gain), SimulationSource::Differing { given_w_m2, project_w_m2 })
    } else {
        (Some(given_w_m2 * gain), SimulationSource::Given)
    }
}

fn not_simulated(measurement: &PdMeasurement) -> Problem {
    let cause = "the simulated density of this beam and surface is zero";
    Problem::new(cause, "check the surface and its normal").in_file(&measurement.file).at_line(measurement.line)
}
