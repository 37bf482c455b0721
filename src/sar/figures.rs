//! A row's numbers, each with the rounding of its printed digits.

use crate::names::key;
use crate::problem::Result;
use crate::table::{Figure, Row, Sheet};

/// Half a digit of the first decimal, and of the second.
pub(super) const ONE_DECIMAL: f64 = 0.05;
pub(super) const TWO_DECIMALS: f64 = 0.005;

/// For a quantity that is known to `half_digit` even where it is printed without its trailing zeros.
pub(super) fn known_to(figure: Figure, half_digit: f64) -> Figure {
    Figure { value: figure.value, half_digit: figure.half_digit.min(half_digit) }
}

pub(super) fn scaled(figure: Figure, factor: f64) -> Figure {
    Figure { value: factor * figure.value, half_digit: factor * figure.half_digit }
}

/// A measured value that may have either sign.
pub(super) fn signed(row: Row, column: &str) -> Result<Option<Figure>> {
    match row.sheet.position(column) {
        Some(position) => row.printed_at(position),
        None => Ok(None),
    }
}

/// A measured value that cannot be negative.
pub(super) fn amount(row: Row, column: &str) -> Result<Option<Figure>> {
    match row.sheet.position(column) {
        Some(position) => amount_at(row, position),
        None => Ok(None),
    }
}

pub(super) fn amount_at(row: Row, position: usize) -> Result<Option<Figure>> {
    let Some(figure) = row.printed_at(position)? else { return Ok(None) };
    if figure.value < 0.0 {
        let heading = &row.sheet.headings[position].text;
        return Err(row.problem(format!("{heading} is negative: {}", figure.value), "correct the value"));
    }
    Ok(Some(figure))
}

/// A measured value that must be there, and above zero.
pub(super) fn measured(row: Row, column: &str) -> Result<Figure> {
    row.positive(column)?;
    row.need(column, amount(row, column)?)
}

/// A setting, which is exact, must be there, and above zero.
pub(super) fn setting(row: Row, column: &str) -> Result<f64> {
    Ok(measured(row, column)?.value)
}

pub(super) fn printed_position(sheet: &Sheet, result: &str) -> Option<usize> {
    let wanted = key(&format!("printed_{result}"));
    sheet.headings.iter().position(|heading| key(&heading.text) == wanted)
}

/// The filing's own figure for a result, if it gives one.
pub(super) fn printed(row: Row, result: &str) -> Result<Option<Figure>> {
    match printed_position(row.sheet, result) {
        Some(position) => row.printed_at(position),
        None => Ok(None),
    }
}

/// The positions of the columns to add up: those whose names end in `unit`.
pub(super) fn term_positions(sheet: &Sheet, unit: &str) -> Vec<usize> {
    (0..sheet.headings.len()).filter(|&position| is_term(&sheet.headings[position].text, unit)).collect()
}

/// Limits, and results that someone worked out, have the unit of a term but are none.
pub(super) fn is_term(heading: &str, unit: &str) -> bool {
    const DERIVED: [&str; 8] = ["printed", "computed", "implied", "areascan", "sum", "total", "frame", "tuneup"];
    let name = key(heading);
    let is_limit = name.contains("limit") || name.contains("target");
    let is_derived = DERIVED.iter().any(|prefix| name.starts_with(prefix));
    name.ends_with(&key(unit)) && !is_limit && !is_derived
}
