//! Physical units: the types for powers and ratios, and the one parser of units in users' text.
//!
//! Powers and ratios have the types `Dbm` and `Db`. Every other quantity carries its unit as a suffix of its name.

mod digit_groups;
mod heading;
mod lexer;
mod power;
mod quantity;
mod subject;
mod text;
mod unit;

pub(crate) use heading::{DensityUnit, HeadingToken, density_unit, tokens};
pub(crate) use lexer::normalized;
pub use power::Dbm;
pub(crate) use power::{Db, design_target};
pub(crate) use quantity::{Quantity, quantities, stated_powers, written_quantities};
pub(crate) use subject::{Subject, is_small_drift};
pub(crate) use text::{millimetres_per, parse_frequency_ghz, parse_length_mm, split_quantity};
pub(crate) use unit::{Dimension, Unit};

/// The speed of light in mm·GHz: λ in mm = `LIGHT_MM_GHZ` / f in GHz.
pub(crate) const LIGHT_MM_GHZ: f64 = 299.792_458;

/// The wave impedance of free space, η₀.
pub(crate) const FREE_SPACE_OHM: f64 = 376.730_313_412;

#[cfg(test)]
mod tests;
