//! The interface for other programs. Every public item here must stay stable, so there are few of them.

mod characterization;
mod surface;

pub use characterization::{BeamDensity, Characterization, PlannedMeasurement, characterize};
pub use surface::{Peak, Surface};

#[cfg(test)]
mod tests;
