//! The parts that any Word document of a run is made of.

pub(super) mod blocks;
pub(super) mod closing;
pub(super) mod cover;
pub(super) mod phrases;
