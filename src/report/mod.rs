//! Tables, plots and reports. This formats a result and computes nothing.

// What the engineer's review says.
mod chapters;
mod coverage_chapter;
mod description;
mod method;
mod next_steps;
mod pd_chapters;
mod pd_figures;
mod pd_listings;
mod pd_part;
pub(crate) mod plots;
mod sar_chapter;
pub(crate) mod tables;

// What the document to be filed says.
mod filing;

// The files.
mod explorer;
mod files;
mod html;
mod manifest;
mod plan_sheet;
mod xlsx;

// Results that are read back.
mod explain;
mod stored;

pub(crate) use description::{Gallery, heading};
pub(crate) use explain::explain;
pub(crate) use files::{report_files, table_files};
pub(crate) use manifest::manifest;
pub(crate) use plan_sheet::plan_file;
pub(crate) use stored::read_limits;
