//! The SAR Char: the time-averaged power limit, Plimit, of each antenna, band and device state (DSI).

mod cell;
mod derive;
mod measurement;
mod remarks;
mod review;
mod rules;
mod stated_power;

pub(crate) use cell::Plimit;
pub(crate) use derive::{SarChar, characterize};
pub(crate) use measurement::{SarMeasurement, measurement_glossary, read_measurements};
pub(crate) use rules::{Dsi, MeasurementFilter, SarRules};
pub(crate) use stated_power::{CHOSEN_COLUMNS, PMAX_COLUMNS, StatedPower, read_stated_powers};
