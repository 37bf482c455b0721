//! The documents of a run. Each has a folder or a file here, and imports nothing from the others.
//!
//! To add a Word document, give it a folder with a `write` function like that of `part0`, and list it below.
//! `report::docx` supplies its cover, its building blocks and its closing chapters.

mod page;
mod part0;
mod simulation;
pub(super) mod test_plan;
pub(super) mod workbook;

use super::contents::Report;
use crate::problem::Result;

/// A writer returns `None` for a project that has no such document.
type WriteDocument = fn(&Report) -> Option<Result<Vec<u8>>>;

/// The file name and the writer of each document that shows figures.
pub(super) const WITH_FIGURES: &[(&str, WriteDocument)] = &[
    ("report.html", |report| Some(page::write(report))),
    ("report.docx", |report| Some(part0::write(report))),
    ("simulation_report.docx", |report| Some(simulation::write(report, report.pd.as_ref()?))),
];
