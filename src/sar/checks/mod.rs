//! The calculations of `pdchar sar`. Each recomputes a table of a SAR report, and compares it with what is printed.

mod calculation;
mod equipment;
pub(super) mod exclusion;
mod further_tests;
mod other_radios;
mod output_table;
mod plimit;
mod power_sum;
mod proximity;
mod reported;
mod scaling;
mod separation;
mod simultaneous;
mod sum_columns;
mod summary;
mod uncertainty;

pub(crate) use calculation::Calculation;
pub(crate) use other_radios::{RadioSar, other_radios_glossary, read_other_radios};
pub(crate) use output_table::{CheckedTable, ColumnRole};
pub(crate) use simultaneous::why_the_ratio_fails;
pub(crate) use summary::{summarize, summary_glossary};
