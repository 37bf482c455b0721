//! A measurement beside the simulation.

use super::measurement::{Measurement, Purpose};
use super::rating::Density;
use super::regime::{Criterion, Rules};
use crate::device::Device;
use crate::problem::{Problem, Result};
use crate::units::Db;

/// Our choice: two simulations of one beam should agree this well.
const SAME_SIMULATION: Db = Db(0.5);

/// Our choice: this far under its beam's strongest surface, a density is mostly scattered power.
const WEAK_FACE: Db = Db(6.0);

/// Whose simulation a measurement is compared with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Basis {
    Own,
    /// The row's `simulated_w_m2`, at `sim_power_dbm`.
    Given,
    /// The row's, which matches ours only at the row's power.
    GivenAtMeasuredPower,
    /// The row's, although ours differs.
    Differing {
        given_w_m2: f64,
        own_w_m2: f64,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    pub measurement: Measurement,
    /// The exposure limit and the design target for the measurement's frequency and area.
    pub criterion: Criterion,
    /// At the measurement's power. A check of a surface that the module does not list may have none.
    pub simulated_w_m2: Option<f64>,
    pub(super) basis: Basis,
    /// The project's own simulation at the measurement's power, whatever the row gives.
    pub(super) own_w_m2: Option<f64>,
    /// The beam is much stronger on another surface, so that the simulation says little of this one.
    pub(super) is_on_a_weak_face: bool,
    pub in_delta_min: bool,
    /// The measurement, rescaled to its beam's limit.
    pub at_limit_w_m2: f64,
}

impl Comparison {
    /// `densities` are those of the measured beam.
    pub(super) fn new(
        device: &Device,
        rules: &Rules,
        densities: &[Density],
        measurement: &Measurement,
    ) -> Result<Self> {
        let ghz = device.band(measurement.entry).channels[measurement.channel].ghz;
        let criterion = rules.criterion(ghz, measurement.area_cm2);
        let criterion = criterion.map_err(|problem| problem.in_file(&measurement.file).at_line(measurement.line))?;
        let is_same_case = |density: &&Density| {
            density.channel == measurement.channel
                && density.criterion == criterion
                && device.surface_name(measurement.entry, density.surface) == measurement.surface
        };
        let own_w_m2 = densities.iter().find(is_same_case).map(|density| density.pd_w_m2);
        let gain = measurement.power.above(device.band(measurement.entry).sim_power).ratio();
        let (simulated_w_m2, basis) = match (measurement.simulated_w_m2, own_w_m2) {
            (Some(given_w_m2), Some(own_w_m2)) => {
                let (simulated_w_m2, basis) = given_beside_own(given_w_m2, own_w_m2, gain);
                (Some(simulated_w_m2), basis)
            }
            (Some(given_w_m2), None) => (Some(given_w_m2 * gain), Basis::Given),
            (None, Some(own_w_m2)) => (Some(own_w_m2 * gain), Basis::Own),
            (None, None) if measurement.purpose == Purpose::Check => (None, Basis::Own),
            (None, None) => return Err(not_simulated(measurement)),
        };
        let strongest_w_m2 = gain * densities.iter().map(|density| density.pd_w_m2).fold(0.0, f64::max);
        let comparison = Self {
            measurement: measurement.clone(),
            criterion,
            simulated_w_m2,
            basis,
            own_w_m2: own_w_m2.map(|w_m2| w_m2 * gain),
            is_on_a_weak_face: simulated_w_m2.is_none_or(|w_m2| w_m2 * WEAK_FACE.ratio() < strongest_w_m2),
            in_delta_min: measurement.purpose == Purpose::Validation,
            at_limit_w_m2: 0.0,
        };
        if comparison.delta().is_some_and(|delta| !delta.0.is_finite()) {
            return Err(not_simulated(measurement));
        }
        Ok(comparison)
    }

    /// By how much the simulation lies above the measurement.
    pub fn delta(&self) -> Option<Db> {
        Some(Db::from_ratio(self.simulated_w_m2? / self.measurement.measured_w_m2))
    }

    /// `lab.csv, line 3 (n261 QTM0 beam 22 on back, delta 7.6 dB)`.
    pub(super) fn place(&self, device: &Device) -> String {
        let Measurement { file, line, entry, surface, .. } = &self.measurement;
        let delta = self.delta().map_or_else(String::new, |delta| format!(", delta {:.1} dB", delta.0));
        format!("{file}, line {line} ({} on {surface}{delta})", device.entry_name(*entry))
    }

    pub fn reaches_target(&self) -> bool {
        self.at_limit_w_m2 >= self.criterion.target_w_m2
    }
}

/// `gain` leads from the simulated power to the measurement's.
fn given_beside_own(given_w_m2: f64, own_w_m2: f64, gain: f64) -> (f64, Basis) {
    let apart_db = |other_w_m2: f64| Db::from_ratio(given_w_m2 / other_w_m2).0.abs();
    if apart_db(own_w_m2 * gain) < apart_db(own_w_m2).min(SAME_SIMULATION.0) {
        (given_w_m2, Basis::GivenAtMeasuredPower)
    } else if apart_db(own_w_m2) > SAME_SIMULATION.0 {
        (given_w_m2 * gain, Basis::Differing { given_w_m2, own_w_m2 })
    } else {
        (given_w_m2 * gain, Basis::Given)
    }
}

fn not_simulated(measurement: &Measurement) -> Problem {
    Problem::new("the simulated density of this beam and surface is zero", "check the surface and its normal")
        .in_file(&measurement.file)
        .at_line(measurement.line)
}
