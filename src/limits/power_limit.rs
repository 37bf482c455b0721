//! The limit of one beam or pair in one state.

use std::sync::Arc;

use super::rating::{RatedDensity, highest};
use crate::codebook::CodebookEntry;
use crate::index::{GroupIndex, StateIndex};
use crate::units::{Db, Dbm};

/// An `input.power.limit`, with the values that it was derived from:
/// unrounded = sim_power + 10 log10(scaling_factor) + correction − backoff.
#[derive(Clone, Debug)]
pub(crate) struct PowerLimit {
    pub beams: CodebookEntry,
    pub state: StateIndex,
    pub worst: RatedDensity,
    pub sim_power: Dbm,
    pub scaling_factor: f64,
    /// The group whose correction applies.
    pub group: GroupIndex,
    pub correction: Db,
    pub backoff: Db,
    pub backoff_reason: Option<Arc<str>>,
    pub provisional: bool,
    pub unrounded: Dbm,
    pub rounded: Dbm,
    /// The rounded limit as it would be without a back-off.
    pub(super) without_backoff: Dbm,
}

impl PowerLimit {
    /// Returns the gain from the simulated power to the limit.
    pub fn gain(&self) -> Db {
        self.rounded.above(self.sim_power)
    }

    /// Returns a simulated density of this beam or pair, with it at its limit.
    pub fn at_limit_w_m2(&self, density: &RatedDensity) -> f64 {
        density.pd_w_m2 * self.gain().ratio()
    }

    /// Returns the density that the device is predicted to give at its limit. The limit's correction makes up for the
    /// housing, which the simulation lacks, so it is taken out again.
    pub fn predicted_w_m2(&self, density: &RatedDensity) -> f64 {
        self.at_limit_w_m2(density) / self.correction.ratio()
    }
}

/// Returns the lowest of a beam's limits in several states, and of equal ones the first. It is provisional if any of
/// them is, since that one may yet become the lowest.
pub(super) fn lowest_of_states<'a>(limits: impl Iterator<Item = &'a PowerLimit> + Clone) -> Option<PowerLimit> {
    let provisional = limits.clone().any(|limit| limit.provisional);
    let lowest = highest(limits, |limit| -limit.unrounded.0)?;
    Some(PowerLimit { provisional, ..lowest.clone() })
}
