//! A plane of complex E and H, and the ways to get one from a solver's files.

pub(crate) mod dipole;
mod export;
pub(crate) mod formats;
mod layout;
mod plane;
mod select;

pub(crate) use export::{Block, Export, Quantity};
pub(crate) use layout::{Layout, Placer, Shape, Slice, not_finite};
pub(crate) use plane::{AXES, Grid, LANES, Plane, Run, SAME_PLACE_MM, Samples, VectorField};
pub(crate) use select::{Wanted, check_impedance, same_frequency};
