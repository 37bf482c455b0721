//! A far field over the whole sphere, and the way to one from a solver's list of directions.

mod export;
mod fold;
mod holes;
mod pattern;
mod sphere;

pub(crate) use export::{FarBlock, FarExport};
pub(crate) use fold::{Listed, MOST_DIRECTIONS, Sample, checked_directions, folded, too_many_directions};
pub(crate) use pattern::{FarField, Polarized};
pub(crate) use sphere::{Axes, Sphere};
