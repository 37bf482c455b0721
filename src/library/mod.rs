//! What other programs use. Every public item here must last, so there are few.

mod characterization;
mod surface;

pub use characterization::{BeamDensity, Characterization, PlannedMeasurement, characterize};
pub use surface::{Peak, Surface};

#[cfg(test)]
mod tests;
