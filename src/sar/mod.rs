//! The SAR Char and the arithmetic of a SAR report. No I/O.

mod characterization;
mod descriptive;
mod duty;
mod exclusion;
mod exposure;
mod formulas;
mod inputs;
mod lab;
mod summary;
mod worksheet;

pub(crate) use characterization::{Characterization, Dsi, Plimit, Rules, Selection, characterize};
pub(crate) use descriptive::describes_a_test;
pub(crate) use exclusion::Edition;
pub(crate) use formulas::Mass;
pub(crate) use inputs::{CHOSEN_COLUMNS, MEASUREMENT_COLUMNS, PMAX_COLUMNS, Stated, measurements, stated};
pub(crate) use summary::{PRINTED_COLUMNS, summarize};
pub(crate) use worksheet::Calculation;

#[cfg(test)]
mod tests;
