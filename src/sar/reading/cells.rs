//! Reads the numbers in a row's cells, in the units of their columns and with the rounding of their printed digits.

use crate::names::key;
use crate::problem::{Problem, Result, quoted};
use crate::table::{Inequality, PrintedNumber, RoundedNumber, Row};
use crate::units::Unit;

// These are half a unit of the first decimal place, and of the second.
pub(crate) const ONE_DECIMAL: f64 = 0.05;
pub(crate) const TWO_DECIMALS: f64 = 0.005;

/// A distance that is printed as `<5 mm` is usable, since the exclusion rules have no finer threshold under this one.
const LEAST_DISTANCE_MM: f64 = 5.0;

/// Tightens a figure's rounding to `half_digit`, for a quantity whose trailing zeros a spreadsheet may have dropped.
pub(crate) fn with_precision(figure: RoundedNumber, half_digit: f64) -> RoundedNumber {
    RoundedNumber { value: figure.value, half_digit: figure.half_digit.min(half_digit) }
}

/// Returns the cell's text, unless the cell is empty or says in words that there is no value.
pub(super) fn value_text_at<'a>(row: Row<'a>, position: usize) -> Option<&'a str> {
    const OPENINGS: [&str; 9] =
        ["nottest", "notmeas", "notreq", "notappl", "noneed", "excluded", "exempt", "note", "seenote"];
    let text = row.text_at(position)?;
    let words = key(text);
    let says_no_value = OPENINGS.iter().any(|opening| words.starts_with(opening));
    if says_no_value && text.starts_with(char::is_alphabetic) { None } else { Some(text) }
}

/// Returns whether a cell holds a number with decimals, as a result does and a count does not.
pub(super) fn holds_a_fraction(row: Row, position: usize) -> bool {
    let written = PrintedNumber::parse(row.verbatim(position)).filter(|written| written.tail.is_empty());
    written.is_some_and(|written| written.number().contains(['.', ',']))
}

/// A cell that should hold a number, with the name of its column.
struct NumberCell<'a> {
    row: Row<'a>,
    position: usize,
    column: &'static str,
}

impl<'a> NumberCell<'a> {
    fn at(row: Row<'a>, position: usize) -> Self {
        Self { row, position, column: row.sheet.headings[position].column.unwrap_or("") }
    }

    /// Returns the unit that the column's name ends in. Power densities are converted elsewhere, a column at a time.
    fn column_unit(&self) -> Option<Unit> {
        Unit::last_in(self.column).filter(|_| !self.column.ends_with("_w_m2"))
    }

    fn problem(&self, cause: &str, remedy: &str) -> Problem {
        let heading = &self.row.sheet.headings[self.position].text;
        self.row.problem(format!("{} in column {heading} {cause}", quoted(self.row.verbatim(self.position))), remedy)
    }

    /// Converts from the unit in the cell, or else in the heading, to the column's unit.
    fn converted(&self, figure: RoundedNumber, written: &PrintedNumber) -> Result<RoundedNumber> {
        let heading_unit = self.row.sheet.headings[self.position].unit.filter(|_| self.column_unit().is_some());
        let Some(stated) = written.unit.or(heading_unit) else { return Ok(figure) };
        let convert = |value: f64| stated.convert(value, self.column_unit()?).filter(|value| value.is_finite());
        match (convert(figure.value), convert(figure.value + figure.half_digit)) {
            (Some(value), Some(next)) => Ok(RoundedNumber { value, half_digit: next - value }),
            _ => Err(self.problem(&format!("cannot be converted to {}", self.column), "correct the value or its unit")),
        }
    }

    /// Gives SAR and ratios at least two decimals, and powers one. A short table may not show that `1` means 1.00.
    fn with_usual_digits(&self, figure: RoundedNumber) -> RoundedNumber {
        let is_a_ratio = ["ratio", "factor", "splsr"].iter().any(|end| self.column.ends_with(end));
        match self.column_unit() {
            Some(Unit::WattsPerKg) if figure.value < 10.0 => with_precision(figure, TWO_DECIMALS),
            Some(Unit::Dbm) => with_precision(figure, ONE_DECIMAL),
            _ if is_a_ratio => with_precision(figure, TWO_DECIMALS),
            _ => figure,
        }
    }

    /// Accepts a bound such as `<0.01` or `>25` in place of a value, but only where that errs on the safe side.
    fn bounded(&self, figure: RoundedNumber, bound: Inequality) -> Result<RoundedNumber> {
        let is_a_distance = self.column_unit() == Some(Unit::Millimetres);
        let is_an_exposure = self.column.ends_with("sar_w_kg") || self.column.starts_with("transmitter");
        match bound {
            Inequality::Below if is_an_exposure => Ok(RoundedNumber { value: figure.value, half_digit: figure.value }),
            Inequality::Below if is_a_distance && figure.value <= LEAST_DISTANCE_MM => Ok(figure),
            Inequality::Below if ["power_mw", "tune_up_dbm", "limit_pct", "limit_w_kg"].contains(&self.column) => {
                Ok(figure)
            }
            Inequality::Below if self.column.contains("drift") => Ok(figure),
            Inequality::Above if is_a_distance => Ok(figure),
            _ => Err(self.problem("is only a bound", "give the value itself")),
        }
    }

    /// Handles what follows the number in its cell. A tune-up power of `8±1` is 9, and other tails are refused.
    fn with_tail(&self, figure: RoundedNumber, written: &PrintedNumber) -> Result<RoundedNumber> {
        // A target may be followed by its allowed range, as in `4.2 (3.8~4.6)`. The check computes that range itself.
        if written.tail.is_empty() || self.column.starts_with("target") {
            return Ok(figure);
        }
        let is_in_dbm =
            written.unit.or(self.row.sheet.headings[self.position].unit).is_none_or(|unit| unit == Unit::Dbm);
        match PrintedNumber::parse(&written.tail) {
            Some(tolerance)
                if self.column == "tune_up_dbm"
                    && is_in_dbm
                    && written.tail.starts_with(['±', '+'])
                    && tolerance.tail.is_empty()
                    && tolerance.unit.is_none_or(|unit| matches!(unit, Unit::Db | Unit::Dbm)) =>
            {
                let upward = self.row.figure_in(self.position, tolerance.number())?;
                Ok(RoundedNumber { value: figure.value + upward.value.abs(), ..figure })
            }
            _ => Err(self.problem("has more than one number", "give one number")),
        }
    }

    fn read(&self) -> Result<Option<(RoundedNumber, Option<Inequality>)>> {
        if value_text_at(self.row, self.position).is_none() {
            return Ok(None);
        }
        let Some((figure, written)) = self.row.printed_at(self.position)? else { return Ok(None) };
        let figure = self.with_tail(self.converted(figure, &written)?, &written)?;
        Ok(Some((self.with_usual_digits(figure), written.bound)))
    }
}

/// Reads an input that may have either sign.
pub(crate) fn figure_at(row: Row, position: usize) -> Result<Option<RoundedNumber>> {
    let cell = NumberCell::at(row, position);
    match cell.read()? {
        Some((figure, Some(bound))) => cell.bounded(figure, bound).map(Some),
        other => Ok(other.map(|(figure, _)| figure)),
    }
}

/// Reads an input that must not be negative.
pub(crate) fn non_negative_at(row: Row, position: usize) -> Result<Option<RoundedNumber>> {
    let Some(figure) = figure_at(row, position)? else { return Ok(None) };
    if figure.value < 0.0 {
        let heading = &row.sheet.headings[position].text;
        return Err(row.problem(format!("{heading} is negative: {}", figure.value), "correct the value"));
    }
    Ok(Some(figure))
}

pub(crate) fn non_negative(row: Row, column: &str) -> Result<Option<RoundedNumber>> {
    row.sheet.position(column).map_or(Ok(None), |position| non_negative_at(row, position))
}

/// Reads a measured value, which must be above zero and is never taken from another row.
pub(crate) fn measured_at(row: Row, position: usize) -> Result<Option<RoundedNumber>> {
    let Some(figure) = figure_at(row, position)? else { return Ok(None) };
    row.check_above_zero(&row.sheet.headings[position].text, figure.value)?;
    Ok(Some(figure))
}

pub(crate) fn measured_value(row: Row, column: &str) -> Result<Option<RoundedNumber>> {
    row.sheet.position(column).map_or(Ok(None), |position| measured_at(row, position))
}

/// Reads a result that the report prints, which may be a bound such as `<0.01`. A cell without digits has none.
pub(crate) fn printed_at(row: Row, position: usize) -> Result<Option<(RoundedNumber, Option<Inequality>)>> {
    let has_digits = row.verbatim(position).contains(char::is_numeric);
    if has_digits { NumberCell::at(row, position).read() } else { Ok(None) }
}

/// Reads the last column `printed_{result}`. An upper bound such as `<0.01` counts as no value.
pub(crate) fn printed_value(row: Row, result: &str) -> Result<Option<RoundedNumber>> {
    let Some(position) = row.sheet.positions(&format!("printed_{result}")).pop() else { return Ok(None) };
    Ok(printed_at(row, position)?.filter(|(_, bound)| *bound != Some(Inequality::Below)).map(|(figure, _)| figure))
}

/// Reads both ends of a range such as `2402-2480`, or a single value.
pub(crate) fn range_at(row: Row, position: usize) -> Result<Vec<f64>> {
    let cell = NumberCell::at(row, position);
    if let Some((first, written)) = row.printed_at(position)?
        && let Some(last) = written.tail.strip_prefix(['-', '~', '～']).and_then(PrintedNumber::parse)
        && last.tail.is_empty()
    {
        let ends = [first, row.figure_in(position, last.number())?];
        return ends.into_iter().map(|end| Ok(cell.converted(end, &last)?.value)).collect();
    }
    Ok(figure_at(row, position)?.map(|figure| figure.value).into_iter().collect())
}
