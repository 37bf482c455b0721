//! Reads the rows of SAR tables, for both the SAR Char and the checks of a report.
//!
//! `headings` decides what each column means, and `cells` reads a number with its unit and its rounding. A `RowCheck`
//! carries one row through a calculation, and collects its results and flags.

mod cells;
mod columns;
mod conditions;
pub(super) mod duty_cycle;
pub(super) mod headings;
mod missing_results;
mod operands;
mod plimit_inputs;
mod row_check;
mod row_findings;
mod sar_limit;
mod value_range;

pub(crate) use cells::{
    ONE_DECIMAL, TWO_DECIMALS, figure_at, measured_at, measured_value, non_negative, non_negative_at, printed_at,
    printed_value, range_at, with_precision,
};
pub(crate) use columns::{
    ANTENNA, CLASS, DSI, DUTY_CYCLES, EXPOSURE, FREQUENCY, LABELS, LIMIT, MASS, POWER, SAR, SPACING, TUNE_UP,
    printed_column,
};
pub(crate) use conditions::{CONDITIONS, TestSignal, check_conditions};
pub(crate) use missing_results::missing_results;
pub(crate) use operands::merged_from;
pub(crate) use plimit_inputs::{PlimitInputs, read_plimit_inputs};
pub(crate) use row_check::{RowCheck, yes_or_no};
pub(crate) use row_findings::{flag_findings, is_printed, table_findings};
pub(crate) use sar_limit::{SarLimit, note_other_mass};
pub(crate) use value_range::{ValueRange, values_of};
