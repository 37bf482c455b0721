//! One row on its way through a calculation, with the check of its printed values.

use indexmap::IndexMap;

use super::estimate::Estimate;
use super::figures::printed_position;
use crate::finding::Severity;
use crate::problem::Result;
use crate::table::{Cell, Row};

/// The code of a printed value that its inputs do not give.
pub(super) const DISAGREES: &str = "disagrees";

/// A finding about one row.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Flag {
    pub severity: Severity,
    pub code: &'static str,
    pub message: String,
}

pub(super) struct Line<'a> {
    pub row: Row<'a>,
    /// The cells that the calculation adds, by column.
    pub added: IndexMap<String, Cell>,
    /// Those of them that are numbers, unrounded.
    pub results: IndexMap<String, Estimate>,
    /// Positions of the printed columns that were compared.
    pub compared: Vec<usize>,
    pub flags: Vec<Flag>,
}

impl<'a> Line<'a> {
    pub fn new(row: Row<'a>) -> Self {
        Self { row, added: IndexMap::new(), results: IndexMap::new(), compared: Vec::new(), flags: Vec::new() }
    }

    pub fn put(&mut self, name: &str, cell: impl Into<Cell>) {
        self.added.insert(name.to_owned(), cell.into());
    }

    pub fn flag(&mut self, severity: Severity, code: &'static str, message: impl Into<String>) {
        self.flags.push(Flag { severity, code, message: message.into() });
    }

    /// Adds a result, and holds the column `printed_{name}` to it.
    pub fn record(&mut self, name: &str, decimals: usize, estimate: Estimate) -> Result<()> {
        self.record_against(name, name, decimals, estimate)
    }

    /// As `record`, where the printed column is `printed_{printed_as}`.
    pub fn record_against(&mut self, name: &str, printed_as: &str, decimals: usize, estimate: Estimate) -> Result<()> {
        let row = self.row;
        if !estimate.value.is_finite() {
            return Err(row.problem(format!("{name} has no finite value"), "check the row's numbers and their units"));
        }
        self.put(name, Cell::fixed(estimate.value, decimals));
        self.results.insert(name.to_owned(), estimate);

        let Some(position) = printed_position(row.sheet, printed_as) else { return Ok(()) };
        let Some(text) = row.text_at(position) else { return Ok(()) };
        let agrees = match text.strip_prefix('<') {
            Some(bound) => estimate.low < row.figure_in(position, bound.trim())?.value,
            None => row.printed_at(position)?.is_some_and(|printed| estimate.allows(printed)),
        };
        self.compared.push(position);
        if !agrees {
            let message = format!(
                "printed_{printed_as} is {text}, but the inputs give {:.decimals$}. \
                 Correct the printed value or its inputs.",
                estimate.value
            );
            self.flag(Severity::Error, DISAGREES, message);
        }
        Ok(())
    }

    /// Whether all its printed values agree; `None` where there was none to compare.
    pub fn agrees(&self) -> Option<bool> {
        if self.compared.is_empty() {
            return None;
        }
        Some(self.flags.iter().all(|flag| flag.code != DISAGREES))
    }
}

pub(super) fn yes_or_no(answer: bool) -> &'static str {
    if answer { "yes" } else { "no" }
}
