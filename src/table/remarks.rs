//! Rows among the data that are none: remarks, notes under a table, and its row of maxima.

use super::cells::RawRow;
use super::column::Column;
use super::number::is_number;
use super::written::Written;
use crate::names::key;
use crate::units::normalized;

const NOTE_MARKS: [&str; 7] = ["*", "note", "source:", "remark", "※", "注", "주"];

const MAXIMA: [&str; 9] = ["max", "maximum", "maxpd", "worst", "worstcase", "highest", "최대", "最大", "最大值"];
const OTHER_SUMMARIES: [&str; 6] = ["min", "minimum", "lowest", "mean", "average", "avg"];

/// A row that says it is a remark. `#1` and `*26` may start a row of data.
pub(super) fn is_remark(row: &RawRow) -> bool {
    let first = row.text(0);
    first.starts_with("# ") || first.starts_with('#') && !row.has_number() || is_footnote(row)
}

/// It starts with `Note`, `*`, `1)`, `[2]` or the like.
pub(super) fn is_footnote(row: &RawRow) -> bool {
    let first = normalized(row.text(0));
    let is_marked = NOTE_MARKS.iter().any(|mark| first.starts_with(mark));
    (is_marked || is_numbered(&first)) && !row.has_number()
}

/// `2. The probe`, but not `2.4G WLAN`.
fn is_numbered(text: &str) -> bool {
    let Some((number, rest)) = text.split_once([')', ']', '.']) else { return false };
    let is_a_decimal = text[number.len()..].starts_with('.') && rest.starts_with(char::is_numeric);
    number.trim_start_matches(['(', '[']).parse::<u8>().is_ok() && !is_a_decimal && is_prose(rest)
}

/// Whether a row has figures under the table's numeric columns, which makes it data however it starts.
///
/// One is not enough, since the commas of a sentence split it into cells, and a figure may land in any of them.
pub(super) fn has_figures<'a>(row: &RawRow, column_at: impl Fn(usize) -> Option<&'a Column>) -> bool {
    let is_a_figure_of_its_column = |position: usize| {
        let Some(column) = column_at(position) else { return false };
        let Some(written) = Written::parse(row.text(position)) else { return false };
        match (written.unit, column.unit()) {
            (Some(stated), Some(own)) => stated.measures_the_same_as(own),
            (None, own) => own.is_some() || column.name == Column::BEAM.name,
            (Some(_), None) => false,
        }
    };
    (0..row.cells.len()).filter(|&position| is_a_figure_of_its_column(position)).count() > 1
}

/// Under the last row of data, a sentence needs no mark. `width` is the header's.
pub(super) fn is_closing_note(row: &RawRow, width: usize) -> bool {
    // Commas in a sentence split it into cells.
    let is_narrow = row.filled().count() <= (width / 2).max(1);
    is_narrow && !row.has_number() && is_prose(&row.joined())
}

/// Not a row of data that was typed with blanks or another delimiter: that has a number for every few words.
fn is_prose(text: &str) -> bool {
    // These three are our choices. Chinese and Japanese have no blanks.
    const LEAST_WORDS: usize = 2;
    const LEAST_IDEOGRAPHS: usize = 4;
    const WORDS_PER_NUMBER: usize = 3;
    let pieces: Vec<&str> = text.split([' ', ';', '\t', '|', ',']).filter(|piece| !piece.is_empty()).collect();
    let numbers = pieces.iter().filter(|piece| is_number(piece)).count();
    let words = pieces.len() - numbers;
    let ideographs = text.chars().filter(|&character| character.is_alphabetic() && character > '\u{2FFF}').count();
    words >= LEAST_WORDS.max(WORDS_PER_NUMBER * numbers) || ideographs >= LEAST_IDEOGRAPHS && numbers < 2
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Summary {
    Maxima,
    Other,
}

/// A row that has `Max` or the like in place of a beam. `beam` is the position of that column.
pub(super) fn summary(row: &RawRow, beam: usize) -> Option<Summary> {
    let label = key((0..=beam).rev().map(|position| row.text(position)).find(|text| !text.is_empty())?);
    if MAXIMA.contains(&label.as_str()) {
        Some(Summary::Maxima)
    } else {
        OTHER_SUMMARIES.contains(&label.as_str()).then_some(Summary::Other)
    }
}
