//! EIRP, coverage of the sphere and codebook design. No I/O, and no limit depends on it.

mod antenna;
mod band;
mod best;
pub(crate) mod design;
mod map;
mod marks;
mod transmitter;

pub(crate) use antenna::Antenna;
pub(crate) use band::{BandCoverage, BeamEirp, Beams, ChannelCoverage, Coverage, Gathering, ModuleBeams, Power};
pub(crate) use map::{SphereMap, Statistics};
pub(crate) use marks::Marks;
pub(crate) use transmitter::Transmitter;

#[cfg(test)]
mod tests;
