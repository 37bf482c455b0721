//! The SAR Char and the arithmetic of a SAR report. No I/O.

// What both parts build on.
mod descriptive;
mod duty;
mod figures;
mod formulas;
mod inputs;
mod mass;

// The SAR Char.
mod char_cell;
mod characterization;
mod rules;

// A row and a table on their way through a calculation.
mod estimate;
mod line;
mod worked;

// The calculations, and the choice among them.
mod edition;
mod exclusion;
mod lab;
mod limit;
mod plimit;
mod power_sum;
mod proximity;
mod reported;
mod simultaneous;
mod summary;
mod uncertainty;
mod worksheet;

pub(crate) use char_cell::Plimit;
pub(crate) use characterization::{Characterization, characterize};
pub(crate) use descriptive::describes_a_test;
pub(crate) use edition::Edition;
pub(crate) use inputs::{CHOSEN_COLUMNS, MEASUREMENT_COLUMNS, Measurement, PMAX_COLUMNS, Stated, measurements, stated};
pub(crate) use mass::Mass;
pub(crate) use rules::{Dsi, Rules, Selection};
pub(crate) use summary::{PRINTED_COLUMNS, summarize};
pub(crate) use worksheet::Calculation;

#[cfg(test)]
mod tests;
