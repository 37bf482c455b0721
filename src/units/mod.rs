//! Powers and ratios have types. Other quantities carry their unit as a suffix.

mod measure;
mod power;
mod text;

pub(crate) use measure::{Token, Unit, tokens};
pub use power::Dbm;
pub(crate) use power::{Db, design_target};
pub(crate) use text::{
    COLUMN_UNITS, DensityUnit, density_unit, millimetres_per, normalized, parse_frequency_ghz, parse_length_mm,
    split_quantity, stated_powers, states_partial_duty, unit_at_the_end,
};

/// The speed of light in mm·GHz, so that a wavelength in mm is this over a frequency in GHz.
pub(crate) const LIGHT_MM_GHZ: f64 = 299.792_458;

pub(crate) const FREE_SPACE_OHM: f64 = 376.730_313_412;
