//! The result tables. Their names and columns are an interface: add to them, never take away.

mod beams;
mod coverage;
mod design;
mod listed;
mod measured;
mod sar;
mod simulated;
mod whole;

pub(crate) use coverage::coverage_overview;
pub(crate) use design::{design_figures, design_groups, designed_codebook};
pub(crate) use listed::{changes, envelope};
pub(super) use measured::conditions_to_measure;
pub(crate) use sar::sar_overview;
pub(crate) use simulated::{overview, pairs};
pub(crate) use whole::{all, reading};
