//! `sar exclusion`: decides whether a transmitter is weak enough to need no SAR test.

mod claim;
mod inputs;
mod threshold_table;
mod verdict;

pub(crate) use threshold_table::PowerTableGlossary;
pub(crate) use verdict::{EXCLUSION_COLUMNS, Exemption, check_exclusion};
