//! The device under test: its bands, modules, surfaces, states and beams, and its beams' power densities.
//!
//! Nothing here depends on a regulator's rules, so one simulated device can be judged under several.

mod band;
mod description;
mod module;
mod peak_density;
mod state;
mod state_lookup;

pub(crate) use band::{Band, Channel};
pub(crate) use description::Device;
pub(crate) use module::{Module, ModuleSurface};
pub(crate) use peak_density::{PeakDensities, PeakDensity};
pub(crate) use state::{DeviceState, SurfaceRole};
