//! A row's inputs, with a flag for whatever is assumed to read them.

use super::columns::{DUTY_CYCLES, SAR};
use super::exposure::is_at_the_head;
use super::figures::{amount, figure_at};
use super::line::Line;
use super::mass::{Basis, Mass, is_extremity};
use crate::finding::Severity::Warning;
use crate::problem::{Problem, Result, quoted};
use crate::table::{Figure, Row, Written};
use crate::units::Unit;

/// The row above, if this one starts with empty cells as a row under merged ones does.
fn continued_row(row: Row<'_>) -> Option<Row<'_>> {
    let above = row.above()?;
    let first_column = row.sheet.headings.first().and_then(|heading| heading.column);
    let mut keys = first_column.into_iter().chain(["band", "mode"]);
    let goes_on = row.verbatim(0).is_empty() || keys.any(|key| row.continues(key) && row.text(key).is_some());
    (goes_on && row.text("band") == above.text("band")).then_some(above)
}

/// The row above whose cell may be merged over this row's empty one.
pub(super) fn merged_from(row: Row<'_>, position: usize) -> Option<Row<'_>> {
    if !row.verbatim(position).is_empty() {
        return None;
    }
    let mut upward = std::iter::successors(continued_row(row), |&row| continued_row(row));
    upward.find(|above| !above.verbatim(position).is_empty()).filter(|above| above.text_at(position).is_some())
}

impl<'a> Line<'a> {
    /// The row that holds this row's value of a setting: itself, or the one where its merged cell starts.
    pub fn holder(&mut self, column: &str) -> Row<'a> {
        let Some(above) = self.row.sheet.position(column).and_then(|at| merged_from(self.row, at)) else {
            return self.row;
        };
        let message =
            format!("{column} is empty, and was taken from the row above, as for a merged cell. Give it in every row.");
        self.assume("taken-from-above", message);
        above
    }

    pub fn doubt_unit(&mut self, row: Row, position: usize, column: &str) {
        let heading = &row.sheet.headings[position];
        let in_the_cell = Written::parse(row.verbatim(position)).and_then(|written| written.unit);
        let is_stated = heading.unit.or(in_the_cell).is_some() || heading.renamed.is_some() || heading.text == column;
        let assumed = match Unit::last_in(column) {
            Some(Unit::Dbm) => "dBm",
            Some(Unit::Milliwatts) => "mW",
            Some(Unit::Millimetres) => "mm",
            _ => return,
        };
        if !is_stated {
            let text = quoted(&heading.text);
            self.assume(
                "unit-assumed",
                format!("A column states no unit, and was read in {assumed}. Add it to {text}."),
            );
        }
    }

    /// A setting, or a measured value that several rows may share. It may have either sign.
    pub fn signed(&mut self, column: &str) -> Result<Option<Figure>> {
        let Some(position) = self.row.sheet.position(column) else { return Ok(None) };
        let holder = self.holder(column);
        let figure = figure_at(holder, position)?;
        if figure.is_some() {
            self.doubt_unit(holder, position, column);
        }
        Ok(figure)
    }

    pub fn positive(&mut self, column: &str) -> Result<Option<Figure>> {
        let Some(figure) = self.signed(column)? else { return Ok(None) };
        self.row.check_above_zero(column, figure.value)?;
        Ok(Some(figure))
    }

    /// It must be there, and above zero.
    pub fn needed(&mut self, column: &str) -> Result<Figure> {
        self.positive(column)?.ok_or_else(|| self.missing(column))
    }

    pub fn power(&mut self, column: &str) -> Result<Option<Figure>> {
        let Some(figure) = self.signed(column)? else { return Ok(None) };
        self.row.check_power(column, figure.value)?;
        Ok(Some(figure))
    }

    pub fn needed_power(&mut self, column: &str) -> Result<Figure> {
        self.power(column)?.ok_or_else(|| self.missing(column))
    }

    pub fn needed_text(&self, column: &str) -> Result<&'a str> {
        self.row.text(column).ok_or_else(|| self.missing(column))
    }

    pub fn missing(&self, column: &str) -> Problem {
        if column == "duty_cycle"
            && let Some(own) = DUTY_CYCLES.iter().find(|own| self.row.sheet.has(own.name))
        {
            return self.row.missing(own.name);
        }
        if self.row.sheet.has(column) {
            return self.row.missing(column);
        }
        let remedy = match column {
            "mass_g" => {
                "name 1 g or 10 g in the heading of SAR, or state it: --mass, or mass_g in a project".to_owned()
            }
            _ => format!("add it, or state it for all rows: --set {column}=VALUE, or beside the path in a project"),
        };
        self.row.sheet.problem(format!("the column {column} is missing"), remedy)
    }

    pub fn mass(&mut self) -> Result<Mass> {
        let holder = self.holder("mass_g");
        let text = holder.text("mass_g").ok_or_else(|| self.missing("mass_g"))?;
        Mass::in_cell(text).ok_or_else(|| holder.problem(format!("mass_g is {}", quoted(text)), "give 1 or 10"))
    }

    pub fn basis(&mut self) -> Result<Basis> {
        Ok(Basis::of(self.mass()?, self.exposure()))
    }

    /// An empty exposure repeats the row above, which the position may belie.
    fn exposure(&self) -> Option<&'a str> {
        let is_at_the_head = self.row.text("position").is_some_and(is_at_the_head);
        self.row.text("exposure").filter(|_| !is_at_the_head)
    }

    /// As `basis`, for a table that may give both masses in `sar_column`.
    pub fn basis_of_either_mass(&mut self, sar_column: &str) -> Result<Basis> {
        let basis = self.basis()?;
        let Some(other_w_kg) = self.row.figure_beside(sar_column) else { return Ok(basis) };
        let mass_that_counts = if is_extremity(self.exposure()) { Mass::TenGrams } else { Mass::OneGram };
        self.is_for_information = basis.mass() != mass_that_counts;
        if basis.mass() == Mass::TenGrams
            && sar_column == SAR.name
            && let Some(own) = amount(self.row, SAR.name)?
            && own.value - own.half_digit > other_w_kg
        {
            self.flag(Warning, "masses-swapped", "SAR over 10 g cannot be above that over 1 g. Check the columns.");
        }
        Ok(basis)
    }
}

/// A row's own measurement, which no other row shares.
pub(super) fn measured(row: Row, column: &str) -> Result<Option<Figure>> {
    row.sheet.position(column).map_or(Ok(None), |position| measured_at(row, position))
}

pub(super) fn measured_at(row: Row, position: usize) -> Result<Option<Figure>> {
    let Some(figure) = figure_at(row, position)? else { return Ok(None) };
    row.check_above_zero(&row.sheet.headings[position].text, figure.value)?;
    Ok(Some(figure))
}
