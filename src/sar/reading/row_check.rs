//! The state of one table row while it is checked: its results, its comparisons with printed values, and its flags.

use indexmap::IndexMap;

use super::cells::{printed_at, printed_value};
use super::value_range::ValueRange;
use crate::finding::about_sar::DISAGREES;
use crate::finding::{FindingKind, Severity};
use crate::problem::Result;
use crate::table::{Cell, Inequality, Row};

/// A finding about one row.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct RowFlag {
    pub kind: FindingKind,
    pub cause: String,
    /// Whether the flag reports an assumption about how to read the row, which its printed results can confirm.
    is_an_assumption: bool,
}

/// A row of a SAR table, with everything that a calculation has found out about it.
pub(crate) struct RowCheck<'a> {
    pub row: Row<'a>,
    /// The cells that the calculation adds to the row, by column name.
    pub added: IndexMap<String, Cell>,
    /// The numeric results, unrounded and with their ranges.
    pub results: IndexMap<String, ValueRange>,
    /// The positions of the printed columns that were compared.
    pub compared: Vec<usize>,
    /// The positions of the printed columns that need no comparison, since they were inputs or do not apply.
    pub skipped: Vec<usize>,
    pub flags: Vec<RowFlag>,
    /// Whether the table gives this test over both masses, and the limit applies to the other mass.
    pub is_for_information: bool,
}

impl<'a> RowCheck<'a> {
    pub fn new(row: Row<'a>) -> Self {
        Self {
            row,
            added: IndexMap::new(),
            results: IndexMap::new(),
            compared: Vec::new(),
            skipped: Vec::new(),
            flags: Vec::new(),
            is_for_information: false,
        }
    }

    pub fn set_cell(&mut self, name: &str, cell: impl Into<Cell>) {
        self.added.insert(name.to_owned(), cell.into());
    }

    pub fn flag(&mut self, kind: FindingKind, cause: impl Into<String>) {
        self.flags.push(RowFlag { kind, cause: cause.into(), is_an_assumption: false });
    }

    /// Flags an assumption. It is a warning, unless `confirm_assumptions` lowers it to a note.
    pub fn assume(&mut self, kind: FindingKind, cause: impl Into<String>) {
        self.flags.push(RowFlag { kind, cause: cause.into(), is_an_assumption: true });
    }

    /// Lowers the assumptions to notes if the row's printed results all agree. Call it after the last comparison.
    pub fn confirm_assumptions(&mut self) {
        if self.agrees() != Some(true) {
            return;
        }
        for flag in self.flags.iter_mut().filter(|flag| flag.is_an_assumption) {
            flag.kind.severity = Severity::Note;
            flag.kind.remedy = "The printed results agree with that.".into();
        }
    }

    /// Marks a printed column as needing no comparison in this row.
    pub fn skip_printed(&mut self, column: &str) {
        self.skipped.extend(self.row.sheet.positions(column));
    }

    /// Adds a result to the row, and refuses one that is not finite.
    pub fn add_result(&mut self, name: &str, decimals: usize, estimate: ValueRange) -> Result<()> {
        if !estimate.value.is_finite() {
            let remedy = "check the row's numbers and their units";
            return Err(self.row.problem(format!("{name} has no finite value"), remedy));
        }
        self.set_cell(name, Cell::fixed(estimate.value, decimals));
        self.results.insert(name.to_owned(), estimate);
        Ok(())
    }

    /// Adds a result, and compares the column `printed_{name}` with it.
    pub fn add_and_compare(&mut self, name: &str, decimals: usize, estimate: ValueRange) -> Result<()> {
        self.add_result(name, decimals, estimate)?;
        self.compare(name, decimals, &[estimate])
    }

    /// Compares each column `printed_{name}` with the `accepted` results, of which any one may match.
    /// The first is pdchar's result, and the others are what a report gets by another legitimate way of computing it.
    pub fn compare(&mut self, name: &str, decimals: usize, accepted: &[ValueRange]) -> Result<()> {
        for position in self.row.sheet.positions(&format!("printed_{name}")) {
            self.compare_at(position, decimals, accepted)?;
        }
        Ok(())
    }

    pub fn compare_at(&mut self, position: usize, decimals: usize, accepted: &[ValueRange]) -> Result<()> {
        let Some(agrees) = self.would_agree(position, accepted)? else { return Ok(()) };
        let Some(first) = accepted.first() else { return Ok(()) };
        self.compared.push(position);
        if !agrees {
            let heading = &self.row.sheet.headings[position].text;
            let text = self.row.verbatim(position);
            let computed = first.value;
            self.flag(DISAGREES, format!("{heading} is {text}, but the inputs give {computed:.decimals$}."));
        }
        Ok(())
    }

    /// Compares a printed cell without recording the outcome. Returns `None` if the cell has no value.
    pub fn would_agree(&self, position: usize, accepted: &[ValueRange]) -> Result<Option<bool>> {
        let Some((printed, bound)) = printed_at(self.row, position)? else { return Ok(None) };
        let gives_printed = |range: &ValueRange| match bound {
            Some(Inequality::Below) => range.low <= printed.value,
            Some(Inequality::Above) => range.high >= printed.value,
            None => range.allows(printed),
        };
        Ok(Some(accepted.iter().any(gives_printed)))
    }

    /// Returns the printed value if it is farther from zero than the computed one, since both must meet the limit.
    pub fn or_printed_if_worse(&self, name: &str, computed: f64) -> Result<f64> {
        Ok(match printed_value(self.row, name)? {
            Some(printed) if printed.value.abs() > computed.abs() => printed.value,
            _ => computed,
        })
    }

    /// Returns whether all the row's printed values agree, or `None` if none was compared.
    pub fn agrees(&self) -> Option<bool> {
        (!self.compared.is_empty()).then(|| self.flags.iter().all(|flag| flag.kind != DISAGREES))
    }
}

pub(crate) fn yes_or_no(answer: bool) -> &'static str {
    if answer { "yes" } else { "no" }
}
