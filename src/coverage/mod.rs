//! Computes EIRP and spherical coverage from far fields, and designs codebooks. This module does no I/O, and no power
//! limit depends on it.

mod band;
mod best_beam;
pub(crate) mod design;
mod requirements;
mod sphere_map;
mod transmitter;

pub(crate) use band::{BandCoverage, BeamEirp, Beams, Coverage, CoverageBuilder, ModuleBeams, Power};
pub(crate) use requirements::EirpRequirements;
pub(crate) use sphere_map::{CoverageStatistics, SphereMap};
pub(crate) use transmitter::Transmitter;

#[cfg(test)]
mod tests;
