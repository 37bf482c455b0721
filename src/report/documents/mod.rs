//! The documents of a run. Each has a folder or a file here, and imports nothing from the others.
//!
//! To add a Word document, give it a folder with a `write` function like that of `part0`, and list it below.
//! `report::docx` supplies its cover, its building blocks and its closing chapters.

mod page;
mod part0;
pub(super) mod test_plan;
pub(super) mod workbook;

use super::contents::Report;
use crate::problem::Result;

type WriteDocument = fn(&Report) -> Result<Vec<u8>>;

/// The file name and the writer of each document that shows figures.
pub(super) const WITH_FIGURES: &[(&str, WriteDocument)] =
    &[("report.html", page::write), ("report.docx", part0::write)];
