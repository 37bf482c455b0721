//! One row on its way through a calculation, with the check of its printed values.

use indexmap::IndexMap;

use super::estimate::Estimate;
use super::figures::{printed, printed_at};
use crate::finding::Severity;
use crate::problem::Result;
use crate::table::{Bound, Cell, Row};

/// The code of a printed value that its inputs do not give.
pub(super) const DISAGREES: &str = "disagrees";

/// A finding about one row.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Flag {
    pub severity: Severity,
    pub code: &'static str,
    pub message: String,
    /// It is a doubt about how the row was read, which the row's printed results can dispel.
    is_an_assumption: bool,
}

pub(super) struct Line<'a> {
    pub row: Row<'a>,
    /// The cells that the calculation adds, by column.
    pub added: IndexMap<String, Cell>,
    /// Its results that are numbers, unrounded.
    pub results: IndexMap<String, Estimate>,
    /// Positions of the printed columns that were compared.
    pub compared: Vec<usize>,
    /// Positions of the printed columns that were inputs, or that nothing in this row depends on.
    pub excused: Vec<usize>,
    pub flags: Vec<Flag>,
    /// The table gives this test for both masses, and the other is the one that counts.
    pub is_for_information: bool,
}

impl<'a> Line<'a> {
    pub fn new(row: Row<'a>) -> Self {
        Self {
            row,
            added: IndexMap::new(),
            results: IndexMap::new(),
            compared: Vec::new(),
            excused: Vec::new(),
            flags: Vec::new(),
            is_for_information: false,
        }
    }

    pub fn put(&mut self, name: &str, cell: impl Into<Cell>) {
        self.added.insert(name.to_owned(), cell.into());
    }

    pub fn flag(&mut self, severity: Severity, code: &'static str, message: impl Into<String>) {
        self.flags.push(Flag { severity, code, message: message.into(), is_an_assumption: false });
    }

    /// A warning, unless the row's printed results turn out to agree.
    pub fn assume(&mut self, code: &'static str, message: impl Into<String>) {
        self.flags.push(Flag { severity: Severity::Warning, code, message: message.into(), is_an_assumption: true });
    }

    /// Once all is compared.
    pub fn settle_assumptions(&mut self) {
        if self.agrees() != Some(true) {
            return;
        }
        for flag in self.flags.iter_mut().filter(|flag| flag.is_an_assumption) {
            let what_was_done = flag.message.split_inclusive(". ").next().unwrap_or("").trim_end();
            flag.message = format!("{what_was_done} The printed results agree with that.");
            flag.severity = Severity::Note;
            flag.is_an_assumption = false;
        }
    }

    pub fn excuse(&mut self, column: &str) {
        self.excused.extend(self.row.sheet.positions(column));
    }

    /// Adds a result.
    pub fn add(&mut self, name: &str, decimals: usize, estimate: Estimate) -> Result<()> {
        if !estimate.value.is_finite() {
            let remedy = "check the row's numbers and their units";
            return Err(self.row.problem(format!("{name} has no finite value"), remedy));
        }
        self.put(name, Cell::fixed(estimate.value, decimals));
        self.results.insert(name.to_owned(), estimate);
        Ok(())
    }

    /// Adds a result, and holds the column `printed_{name}` to it.
    pub fn record(&mut self, name: &str, decimals: usize, estimate: Estimate) -> Result<()> {
        self.add(name, decimals, estimate)?;
        self.compare(name, decimals, &[estimate])
    }

    /// Holds each column `printed_{name}` to the first of `ways`, or to another way of working it out.
    pub fn compare(&mut self, name: &str, decimals: usize, ways: &[Estimate]) -> Result<()> {
        for position in self.row.sheet.positions(&format!("printed_{name}")) {
            self.compare_at(position, decimals, ways)?;
        }
        Ok(())
    }

    pub fn compare_at(&mut self, position: usize, decimals: usize, ways: &[Estimate]) -> Result<()> {
        let Some(agrees) = self.would_agree(position, ways)? else { return Ok(()) };
        let Some(first) = ways.first() else { return Ok(()) };
        self.compared.push(position);
        if !agrees {
            let heading = &self.row.sheet.headings[position].text;
            let text = self.row.verbatim(position);
            let computed = first.value;
            let message = format!(
                "{heading} is {text}, but the inputs give {computed:.decimals$}. \
                 Correct the printed value or its inputs."
            );
            self.flag(Severity::Error, DISAGREES, message);
        }
        Ok(())
    }

    /// `None` where nothing is printed.
    pub fn would_agree(&self, position: usize, ways: &[Estimate]) -> Result<Option<bool>> {
        let Some((printed, bound)) = printed_at(self.row, position)? else { return Ok(None) };
        let gives_it = |way: &Estimate| match bound {
            Some(Bound::Below) => way.low <= printed.value,
            Some(Bound::Above) => way.high >= printed.value,
            None => way.allows(printed),
        };
        Ok(Some(ways.iter().any(gives_it)))
    }

    /// Of a result and its printed value, the one farther from zero: what a filing prints must meet the limit too.
    pub fn or_as_printed(&self, name: &str, computed: f64) -> Result<f64> {
        Ok(match printed(self.row, name)? {
            Some(printed) if printed.value.abs() > computed.abs() => printed.value,
            _ => computed,
        })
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
