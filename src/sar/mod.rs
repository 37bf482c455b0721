//! The SAR Char and the arithmetic of a SAR report. No I/O.

// The words of the field, and what headings mean.
mod band;
mod columns;
mod exposure;
mod headings;
mod mass;
mod names;
mod uplink;

// A row and a table on their way through a calculation.
mod conditions;
mod duty;
mod estimate;
mod figures;
mod findings;
mod formulas;
mod gaps;
mod limit;
mod line;
mod operands;
mod worked;

// The SAR Char.
mod char_cell;
mod char_review;
mod characterization;
mod inputs;
mod rules;

// The calculations, and the choice among them.
mod answers;
mod cfr;
mod edition;
mod exclusion;
mod further_tests;
mod lab;
mod plimit;
mod power_sum;
mod power_table;
mod proximity;
mod remarks;
mod reported;
mod scaling;
mod separation;
mod simultaneous;
mod summary;
mod transmitter;
mod uncertainty;
mod worksheet;

pub(crate) use char_cell::Plimit;
pub(crate) use characterization::{Characterization, characterize};
pub(crate) use edition::Edition;
pub(crate) use exclusion::Exemption;
pub(crate) use inputs::{CHOSEN_COLUMNS, Measurement, PMAX_COLUMNS, Stated, measurement_topic, measurements, stated};
pub(crate) use mass::{Mass, TRUNK_10G_LIMIT_W_KG};
pub(crate) use power_table::{PowerTable, PowerTableGlossary};
pub(crate) use rules::{Dsi, Rules, Selection};
pub(crate) use summary::{summarize, summary_topic};
pub(crate) use worked::{Role, Worked};
pub(crate) use worksheet::Calculation;

#[cfg(test)]
mod tests;
