//! A row's numbers in the units of their columns, each with the rounding of its printed digits.

use crate::names::key;
use crate::problem::{Problem, Result, quoted};
use crate::table::{Bound, Figure, Row, Written};
use crate::units::Unit;

/// Half a digit of the first decimal, and of the second.
pub(super) const ONE_DECIMAL: f64 = 0.05;
pub(super) const TWO_DECIMALS: f64 = 0.005;

/// Every rule takes a smaller distance as this one.
const LEAST_DISTANCE_MM: f64 = 5.0;

/// For a quantity that is known to `half_digit` even where it is printed without its trailing zeros.
pub(super) fn known_to(figure: Figure, half_digit: f64) -> Figure {
    Figure { value: figure.value, half_digit: figure.half_digit.min(half_digit) }
}

/// The cell's text, unless it is empty or says in words that there is no value.
pub(super) fn stated_at<'a>(row: Row<'a>, position: usize) -> Option<&'a str> {
    const OPENINGS: [&str; 9] =
        ["nottest", "notmeas", "notreq", "notappl", "noneed", "excluded", "exempt", "note", "seenote"];
    let text = row.text_at(position)?;
    let words = key(text);
    let says_nothing = text.starts_with(char::is_alphabetic) && OPENINGS.iter().any(|own| words.starts_with(own));
    if says_nothing { None } else { Some(text) }
}

/// Whether a cell holds a number with decimals, as a result does and a count does not.
pub(super) fn holds_a_fraction(row: Row, position: usize) -> bool {
    let written = Written::parse(row.verbatim(position)).filter(|written| written.tail.is_empty());
    written.is_some_and(|written| written.number().contains(['.', ',']))
}

/// One cell of a known column.
struct Source<'a> {
    row: Row<'a>,
    position: usize,
    column: &'static str,
}

impl<'a> Source<'a> {
    fn at(row: Row<'a>, position: usize) -> Self {
        Self { row, position, column: row.sheet.headings[position].column.unwrap_or("") }
    }

    /// That of a power density is applied to the whole column.
    fn own_unit(&self) -> Option<Unit> {
        Unit::last_in(self.column).filter(|_| !self.column.ends_with("_w_m2"))
    }

    fn problem(&self, cause: &str, remedy: &str) -> Problem {
        let heading = &self.row.sheet.headings[self.position].text;
        self.row.problem(format!("{} in column {heading} {cause}", quoted(self.row.verbatim(self.position))), remedy)
    }

    fn converted(&self, figure: Figure, written: &Written) -> Result<Figure> {
        let of_the_heading = self.row.sheet.headings[self.position].unit.filter(|_| self.own_unit().is_some());
        let Some(stated) = written.unit.or(of_the_heading) else { return Ok(figure) };
        let convert = |value: f64| stated.convert(value, self.own_unit()?).filter(|value| value.is_finite());
        match (convert(figure.value), convert(figure.value + figure.half_digit)) {
            (Some(value), Some(next)) => Ok(Figure { value, half_digit: next - value }),
            _ => Err(self.problem(&format!("cannot be converted to {}", self.column), "correct the value or its unit")),
        }
    }

    /// A table of one row has no other cell to show that `1` is 1.00.
    fn with_usual_digits(&self, figure: Figure) -> Figure {
        let is_a_ratio = ["ratio", "factor", "splsr"].iter().any(|end| self.column.ends_with(end));
        match self.own_unit() {
            Some(Unit::WattsPerKg) if figure.value < 10.0 => known_to(figure, TWO_DECIMALS),
            Some(Unit::Dbm) => known_to(figure, ONE_DECIMAL),
            _ if is_a_ratio => known_to(figure, TWO_DECIMALS),
            _ => figure,
        }
    }

    /// A bound stands for its value only where that errs on the safe side.
    fn bounded(&self, figure: Figure, bound: Bound) -> Result<Figure> {
        let is_a_distance = self.own_unit() == Some(Unit::Millimetres);
        let is_an_exposure = self.column.ends_with("sar_w_kg") || self.column.starts_with("transmitter");
        match bound {
            Bound::Below if is_an_exposure => Ok(Figure { value: figure.value, half_digit: figure.value }),
            Bound::Below if is_a_distance && figure.value <= LEAST_DISTANCE_MM => Ok(figure),
            Bound::Below if ["power_mw", "tune_up_dbm", "limit_pct", "limit_w_kg"].contains(&self.column) => Ok(figure),
            Bound::Below if self.column.contains("drift") => Ok(figure),
            Bound::Above if is_a_distance => Ok(figure),
            _ => Err(self.problem("is only a bound", "give the value itself")),
        }
    }

    fn with_tail(&self, figure: Figure, written: &Written) -> Result<Figure> {
        // The range that a target allows is worked out again.
        if written.tail.is_empty() || self.column.starts_with("target") {
            return Ok(figure);
        }
        let is_in_dbm =
            written.unit.or(self.row.sheet.headings[self.position].unit).is_none_or(|unit| unit == Unit::Dbm);
        match Written::parse(&written.tail) {
            Some(tolerance)
                if self.column == "tune_up_dbm"
                    && is_in_dbm
                    && written.tail.starts_with(['±', '+'])
                    && tolerance.tail.is_empty()
                    && tolerance.unit.is_none_or(|unit| matches!(unit, Unit::Db | Unit::Dbm)) =>
            {
                let upward = self.row.figure_in(self.position, tolerance.number())?;
                Ok(Figure { value: figure.value + upward.value.abs(), ..figure })
            }
            _ => Err(self.problem("has more than one number", "give one number")),
        }
    }

    fn read(&self) -> Result<Option<(Figure, Option<Bound>)>> {
        if stated_at(self.row, self.position).is_none() {
            return Ok(None);
        }
        let Some((figure, written)) = self.row.printed_at(self.position)? else { return Ok(None) };
        let figure = self.with_tail(self.converted(figure, &written)?, &written)?;
        Ok(Some((self.with_usual_digits(figure), written.bound)))
    }
}

/// An input, which may have either sign.
pub(super) fn figure_at(row: Row, position: usize) -> Result<Option<Figure>> {
    let source = Source::at(row, position);
    match source.read()? {
        Some((figure, Some(bound))) => source.bounded(figure, bound).map(Some),
        other => Ok(other.map(|(figure, _)| figure)),
    }
}

/// An input that cannot be negative.
pub(super) fn amount_at(row: Row, position: usize) -> Result<Option<Figure>> {
    let Some(figure) = figure_at(row, position)? else { return Ok(None) };
    if figure.value < 0.0 {
        let heading = &row.sheet.headings[position].text;
        return Err(row.problem(format!("{heading} is negative: {}", figure.value), "correct the value"));
    }
    Ok(Some(figure))
}

pub(super) fn amount(row: Row, column: &str) -> Result<Option<Figure>> {
    match row.sheet.position(column) {
        Some(position) => amount_at(row, position),
        None => Ok(None),
    }
}

/// A filing's own figure for a result, which may be a bound such as `<0.01`. Words are none.
pub(super) fn printed_at(row: Row, position: usize) -> Result<Option<(Figure, Option<Bound>)>> {
    let has_digits = row.verbatim(position).contains(char::is_numeric);
    if has_digits { Source::at(row, position).read() } else { Ok(None) }
}

/// The figure in the column `printed_{result}`, unless it is only a bound.
pub(super) fn printed(row: Row, result: &str) -> Result<Option<Figure>> {
    let Some(position) = row.sheet.positions(&format!("printed_{result}")).pop() else { return Ok(None) };
    Ok(printed_at(row, position)?.filter(|(_, bound)| *bound != Some(Bound::Below)).map(|(figure, _)| figure))
}

/// Both ends of a range such as `2402-2480`, or the one value.
pub(super) fn range_at(row: Row, position: usize) -> Result<Vec<f64>> {
    let source = Source::at(row, position);
    if let Some((first, written)) = row.printed_at(position)?
        && let Some(last) = written.tail.strip_prefix(['-', '~', '～']).and_then(Written::parse)
        && last.tail.is_empty()
    {
        let ends = [first, row.figure_in(position, last.number())?];
        return ends.into_iter().map(|end| Ok(source.converted(end, &last)?.value)).collect();
    }
    Ok(figure_at(row, position)?.map(|figure| figure.value).into_iter().collect())
}
