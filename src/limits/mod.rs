//! From simulated and measured densities to `input.power.limit`, the test plan and the verdict. No I/O.

mod accept;
mod compare;
mod comparison;
mod copies;
mod derive;
mod doubts;
mod group;
mod measurement;
mod outliers;
mod plan;
mod rating;
mod regime;
mod review;
mod surfaces;
mod validation;
mod verdict;

pub(crate) use accept::{ACCEPT_UNUSED, Acceptance, Acceptances};
pub use compare::BeamLimit;
pub(crate) use compare::{Change, Lowest, changes, envelope};
pub(crate) use comparison::Comparison;
pub(crate) use derive::{Derivation, Limit, derive};
pub(crate) use doubts::{doubt_pair_densities, doubt_settings};
pub(crate) use group::{Branch, Group};
pub(crate) use measurement::Measurement;
pub use measurement::Purpose;
pub(crate) use plan::{Planned, test_plan};
pub(crate) use rating::{Densities, Density, governing, highest, limiting, rate, rate_all};
pub(crate) use regime::{Criterion, Regime, Rules, STANDARD_AREA_CM2};
pub(crate) use review::review;
pub(crate) use surfaces::{SurfaceWorst, surface_ratios};
pub use verdict::Verdict;
pub(crate) use verdict::{Judgement, PdState, judge, warnings_to_settle};

pub(crate) use crate::device::{Band, Channel, Face, Module};

/// A device with its rules, for the callers that do not take the rules apart yet.
#[derive(Debug)]
pub(crate) struct Device {
    pub device: crate::device::Device,
    pub rules: Rules,
}

impl std::ops::Deref for Device {
    type Target = crate::device::Device;
    fn deref(&self) -> &Self::Target {
        &self.device
    }
}

#[cfg(test)]
mod tests;
