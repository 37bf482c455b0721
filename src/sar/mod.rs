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
    CHOSEN_COLUMNS, Dsi, MeasurementFilter, PMAX_COLUMNS, Plimit, SarChar, SarMeasurement, SarRules, StatedPower,
    characterize, measurement_glossary, read_measurements, read_stated_powers,
};
pub(crate) use checks::exclusion::{Exemption, PowerTableGlossary};
pub(crate) use checks::{
    Calculation, CheckedTable, ColumnRole, RadioSar, other_radios_glossary, read_other_radios, summarize,
    summary_glossary, why_the_ratio_fails,
};
pub(crate) use formulas::{Edition, Mass, PowerTable, trunk_limit_w_kg};
pub(crate) use names::{band_key, standard_uplink_mhz};
pub(crate) use reading::headings::SarGlossary;

#[cfg(test)]
mod tests;
