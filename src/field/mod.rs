//! A plane of complex E and H, a far field, and the ways to get them from a solver's files.

mod block_name;
mod both;
mod cluster;
mod convention;
mod cut;
mod deferred;
pub(crate) mod dipole;
mod export;
mod export_format;
pub(crate) mod far;
pub(crate) mod formats;
mod hollow;
mod layout;
mod maxwell;
mod plane;
mod select;
mod singles;
mod slip;

pub(crate) use both::Both;
pub(crate) use convention::{Convention, Phasors, TimeFactor};
pub(crate) use export::{Block, Export, Frame, Quantity, Values};
pub(crate) use export_format::ExportFormat;
pub(crate) use layout::{Layout, Placer, Shape, Slice, not_finite};
pub(crate) use maxwell::{Agreement, agreement, apparent_ghz, rough_ghz};
pub(crate) use plane::{AXES, Grid, LANES, Plane, Run, SAME_PLACE_MM, Samples, VectorField};
pub(crate) use select::{Wanted, check_impedance, same_frequency};
pub(crate) use slip::Slip;
