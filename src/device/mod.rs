//! The device under test: its bands, modules, surfaces and beams, and the power densities that its beams give.
//!
//! Nothing here depends on a regulator's rules, so one simulated device can be judged under several.

mod band;
mod description;
mod module;
mod peak_density;

pub(crate) use band::{Band, Channel};
pub(crate) use description::Device;
pub(crate) use module::{Module, ModuleSurface};
pub(crate) use peak_density::{PeakDensities, PeakDensity};
