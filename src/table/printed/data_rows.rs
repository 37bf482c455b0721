//! Tells the rows of data in a printed table from the rows of text, before the columns are known.

use std::ops::Range;

use crate::table::cells::{RawRow, is_placeholder};
use crate::table::printed_number::PrintedNumber;
use crate::units::Unit;

/// The largest number of rows in a header. The value is our choice.
pub(super) const MAX_HEADER_ROWS: usize = 5;

/// Returns the rows from `start` up to the next row of data.
pub(super) fn run_without_data(rows: &[RawRow], start: usize) -> Range<usize> {
    start..(start..rows.len()).find(|&index| is_data(rows, index)).unwrap_or(rows.len())
}

/// Returns the first rows of data, up to a row that may be the header of the next table.
pub(super) fn sample_of_data(rows: &[RawRow]) -> Vec<&RawRow> {
    // This many rows show what the columns hold. The value is our choice.
    const SAMPLE_ROWS: usize = 300;
    let mut data = Vec::new();
    for (index, row) in rows.iter().enumerate().take(SAMPLE_ROWS) {
        if is_data(rows, index) {
            data.push(row);
        } else if !data.is_empty() && row.distinct_text_count() > 2 && !row.filled().any(is_placeholder) {
            break;
        }
    }
    data
}

/// Whether a row has numbers that no header would have. `1g`, `250 mW` and `5 GHz` may be headings.
fn is_data(rows: &[RawRow], index: usize) -> bool {
    let mut plain_numbers = Vec::new();
    for (position, cell) in rows[index].cells.iter().enumerate() {
        let Some(number) = PrintedNumber::parse(&cell.text) else { continue };
        if number.is_plain() {
            plain_numbers.push(cell.text.as_str());
        } else if number.unit.is_some_and(|unit| is_a_value(rows, index, position, unit)) {
            return true;
        }
    }
    !plain_numbers.is_empty() && !are_column_numbers(&plain_numbers, rows, index)
}

/// Whether a number with this unit is a value and not a heading. For most units, that requires the same unit in the
/// cell above or below, or that no row follows.
fn is_a_value(rows: &[RawRow], index: usize, position: usize, unit: Unit) -> bool {
    let has_this_unit = |row: &RawRow| {
        let text = row.text(position);
        PrintedNumber::parse(text).map_or_else(|| Unit::last_in(text), |number| number.unit) == Some(unit)
    };
    match unit {
        Unit::Grams => false,
        Unit::WattsPerKg | Unit::Dbm | Unit::Db | Unit::Mhz => true,
        _ => rows[..index].last().is_some_and(has_this_unit) || rows.get(index + 1).is_none_or(has_this_unit),
    }
}

/// Whether the numbers are 1, 2, 3 and so on, and label the columns for a nearby heading of a sum such as `1+3`.
fn are_column_numbers(numbers: &[&str], rows: &[RawRow], index: usize) -> bool {
    let count_up = numbers.iter().zip(1..).all(|(text, count)| text.parse() == Ok(count));
    let mut nearby = rows.iter().take(index + MAX_HEADER_ROWS).skip(index.saturating_sub(MAX_HEADER_ROWS));
    count_up && numbers.len() > 1 && nearby.any(|row| row.filled().any(|text| text.contains('+')))
}
