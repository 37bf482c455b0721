//! Reads the inputs of a calculation from a row, and flags whatever had to be assumed: merged cells and missing units.

use super::cells::{figure_at, non_negative};
use super::columns::{DUTY_CYCLES, SAR};
use super::row_check::RowCheck;
use crate::finding::about_sar::{MASSES_SWAPPED, TAKEN_FROM_ABOVE, UNIT_ASSUMED};
use crate::problem::{Problem, Result, quoted};
use crate::sar::formulas::{LimitBasis, Mass};
use crate::sar::names::{ExposureKind, is_at_the_head, mass_in_cell};
use crate::table::{PrintedNumber, RoundedNumber, Row};
use crate::units::Unit;

/// Returns the row above if this row continues it, which shows in empty leading cells and an unchanged band.
fn continued_row(row: Row<'_>) -> Option<Row<'_>> {
    let above = row.above()?;
    let first_column = row.sheet.headings.first().and_then(|heading| heading.column);
    let mut keys = first_column.into_iter().chain(["band", "mode"]);
    let goes_on = row.verbatim(0).is_empty() || keys.any(|key| row.continues(key) && row.text(key).is_some());
    (goes_on && row.text("band") == above.text("band")).then_some(above)
}

/// Returns the row above whose cell may be merged over this row's empty cell.
pub(crate) fn merged_from(row: Row<'_>, position: usize) -> Option<Row<'_>> {
    if !row.verbatim(position).is_empty() {
        return None;
    }
    let mut upward = std::iter::successors(continued_row(row), |&row| continued_row(row));
    upward.find(|above| !above.verbatim(position).is_empty()).filter(|above| above.text_at(position).is_some())
}

impl<'a> RowCheck<'a> {
    /// Returns the row that has this row's value of a setting: the row itself, or the first row of a merged cell.
    pub fn source_row(&mut self, column: &str) -> Row<'a> {
        let merged = self.row.sheet.position(column).and_then(|position| merged_from(self.row, position));
        let Some(above) = merged else { return self.row };
        let cause = format!("{column} is empty, and was taken from the row above, as for a merged cell.");
        self.assume(TAKEN_FROM_ABOVE, cause);
        above
    }

    /// Flags a power or a distance whose unit neither the heading, the cell nor the user states.
    pub fn flag_missing_unit(&mut self, row: Row, position: usize, column: &str) {
        let heading = &row.sheet.headings[position];
        let in_the_cell = PrintedNumber::parse(row.verbatim(position)).and_then(|written| written.unit);
        let is_stated = heading.unit.or(in_the_cell).is_some() || heading.renamed.is_some() || heading.text == column;
        let assumed = match Unit::last_in(column) {
            Some(Unit::Dbm) => "dBm",
            Some(Unit::Milliwatts) => "mW",
            Some(Unit::Millimetres) => "mm",
            _ => return,
        };
        if !is_stated {
            let cause = format!("A column states no unit, and was read in {assumed}.");
            self.assume(UNIT_ASSUMED.naming(quoted(&heading.text)), cause);
        }
    }

    /// Reads a setting, or a measured value that several rows may share. The value may have either sign.
    pub fn signed(&mut self, column: &str) -> Result<Option<RoundedNumber>> {
        let Some(position) = self.row.sheet.position(column) else { return Ok(None) };
        let source = self.source_row(column);
        let figure = figure_at(source, position)?;
        if figure.is_some() {
            self.flag_missing_unit(source, position, column);
        }
        Ok(figure)
    }

    pub fn positive(&mut self, column: &str) -> Result<Option<RoundedNumber>> {
        let Some(figure) = self.signed(column)? else { return Ok(None) };
        self.row.check_above_zero(column, figure.value)?;
        Ok(Some(figure))
    }

    /// Reads a value that must be present and above zero.
    pub fn required(&mut self, column: &str) -> Result<RoundedNumber> {
        self.positive(column)?.ok_or_else(|| self.missing(column))
    }

    pub fn power(&mut self, column: &str) -> Result<Option<RoundedNumber>> {
        let Some(figure) = self.signed(column)? else { return Ok(None) };
        self.row.check_power(column, figure.value)?;
        Ok(Some(figure))
    }

    pub fn required_power(&mut self, column: &str) -> Result<RoundedNumber> {
        self.power(column)?.ok_or_else(|| self.missing(column))
    }

    pub fn required_text(&self, column: &str) -> Result<&'a str> {
        self.row.text(column).ok_or_else(|| self.missing(column))
    }

    /// Describes a missing input: an empty cell if the table has its column, and else the missing column.
    pub fn missing(&self, column: &str) -> Problem {
        if column == "duty_cycle"
            && let Some(present) = DUTY_CYCLES.iter().find(|duty_column| self.row.sheet.has(duty_column.name))
        {
            return self.row.missing(present.name);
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
        let source = self.source_row("mass_g");
        let text = source.text("mass_g").ok_or_else(|| self.missing("mass_g"))?;
        mass_in_cell(text).ok_or_else(|| source.problem(format!("mass_g is {}", quoted(text)), "give 1 or 10"))
    }

    pub fn basis(&mut self) -> Result<LimitBasis> {
        Ok(match self.mass()? {
            Mass::OneGram => LimitBasis::OneGram,
            Mass::TenGrams if self.is_of_an_extremity() => LimitBasis::TenGramsOfExtremity,
            Mass::TenGrams => LimitBasis::TenGramsElsewhere,
        })
    }

    /// A position at the head overrules the exposure, which may only have been repeated from the row above.
    fn is_of_an_extremity(&self) -> bool {
        let exposure = self.row.text("exposure").and_then(ExposureKind::named_in);
        exposure == Some(ExposureKind::Extremity) && !self.row.text("position").is_some_and(is_at_the_head)
    }

    /// Returns the `basis` in a table that may have `sar_column` for both masses, and sets `is_for_information`.
    pub fn basis_of_either_mass(&mut self, sar_column: &str) -> Result<LimitBasis> {
        let basis = self.basis()?;
        let Some(other_w_kg) = self.row.figure_beside(sar_column) else { return Ok(basis) };
        let mass_that_counts = if self.is_of_an_extremity() { Mass::TenGrams } else { Mass::OneGram };
        self.is_for_information = basis.mass() != mass_that_counts;
        if basis.mass() == Mass::TenGrams
            && sar_column == SAR.name
            && let Some(sar_10g) = non_negative(self.row, SAR.name)?
            && sar_10g.value - sar_10g.half_digit > other_w_kg
        {
            self.flag(MASSES_SWAPPED, "SAR over 10 g cannot be above that over 1 g.");
        }
        Ok(basis)
    }
}
