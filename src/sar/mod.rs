//! The SAR Char, and the checks of a SAR report's tables. Nothing here does I/O.
//!
//! `formulas` has the arithmetic and the regulators' thresholds, and imports no other folder. `names` and `reading`
//! turn tables into numbers. `characterization` and `checks` apply the formulas to those numbers.

mod characterization;
mod checks;
mod formulas;
mod names;
mod reading;

pub(crate) use characterization::{
    CHOSEN_COLUMNS, Characterization, Dsi, Measurement, PMAX_COLUMNS, Plimit, Rules, Selection, Stated, characterize,
    measurement_topic, measurements, stated,
};
pub(crate) use checks::exclusion::{Exemption, PowerTableGlossary};
pub(crate) use checks::{Calculation, Role, Worked, summarize, summary_topic};
pub(crate) use formulas::{Edition, Mass, PowerTable, TRUNK_10G_LIMIT_W_KG};

#[cfg(test)]
mod tests;
