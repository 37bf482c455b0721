//! From simulated and measured densities to `input.power.limit`, the test plan and the verdict. No I/O.

mod accept;
mod compare;
mod comparison;
mod copies;
mod derive;
mod device;
mod doubts;
mod group;
mod outliers;
mod plan;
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
pub use device::Purpose;
pub(crate) use device::{Band, Channel, Densities, Density, Device, Face, Measurement, Module, governing};
pub(crate) use doubts::{doubt_pair_densities, doubt_settings};
pub(crate) use group::{Branch, Group};
pub(crate) use plan::{Planned, test_plan};
pub(crate) use regime::{Criterion, Regime, Rules, STANDARD_AREA_CM2};
pub(crate) use review::review;
pub(crate) use surfaces::{SurfaceWorst, surface_ratios};
pub use verdict::Verdict;
pub(crate) use verdict::{Judgement, PdState, judge, warnings_to_settle};

#[cfg(test)]
mod tests;
