//! From simulated and measured densities to `input.power.limit` and the test plan. No I/O.

mod compare;
mod derive;
mod device;
mod plan;
mod regime;
mod surfaces;

pub use compare::BeamLimit;
pub(crate) use compare::{Change, Lowest, changes, envelope};
pub(crate) use derive::{Branch, Comparison, Derivation, Group, Limit, derive};
pub(crate) use device::{Band, Channel, Density, Device, Measurement, Module, Purpose, governing};
pub(crate) use plan::{Planned, test_plan};
pub(crate) use regime::{Criterion, Regime, Rules};
pub(crate) use surfaces::{SurfaceWorst, at_limit, surface_ratios};

#[cfg(test)]
mod tests;
