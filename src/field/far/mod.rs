//! Far fields over the whole sphere, and their assembly from the directions that a solver lists.

mod export;
mod fold;
mod gaps;
mod pattern;
mod sphere;

pub(crate) use export::{FarBlock, FarExport};
pub(crate) use fold::{FarFieldSample, MAX_DIRECTIONS, checked_direction_count, fold_onto_sphere, too_many_directions};
pub(crate) use pattern::{FarField, Polarized};
pub(crate) use sphere::{Axes, Sphere};
