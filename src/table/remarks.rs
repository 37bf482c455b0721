//! Recognizes the rows under a header that are not data: remarks, footnotes, and summaries such as a row of maxima.

use super::cells::RawRow;
use super::column::Column;
use super::number::is_number;
use super::printed_number::PrintedNumber;
use crate::names::key;
use crate::units::normalized;

const NOTE_MARKS: [&str; 7] = ["*", "note", "source:", "remark", "※", "注", "주"];

const MAXIMA: [&str; 9] = ["max", "maximum", "maxpd", "worst", "worstcase", "highest", "최대", "最大", "最大值"];
const OTHER_SUMMARIES: [&str; 6] = ["min", "minimum", "lowest", "mean", "average", "avg"];

/// Whether a row is marked as a remark. A row of data may also start with a mark, as in `#1` or `*26`.
pub(super) fn is_remark(row: &RawRow) -> bool {
    let first = row.text(0);
    first.starts_with("# ") || first.starts_with('#') && !row.has_number() || is_footnote(row)
}

/// Whether a row has no number, and starts with `Note`, `*`, `1)`, `[2]` or the like.
pub(super) fn is_footnote(row: &RawRow) -> bool {
    let first = normalized(row.text(0));
    let is_marked = NOTE_MARKS.iter().any(|mark| first.starts_with(mark));
    (is_marked || is_numbered(&first)) && !row.has_number()
}

/// Whether a text is a numbered sentence, such as `2. The probe`. `2.4G WLAN` is not.
fn is_numbered(text: &str) -> bool {
    let Some((number, rest)) = text.split_once([')', ']', '.']) else { return false };
    let is_a_decimal = text[number.len()..].starts_with('.') && rest.starts_with(char::is_numeric);
    number.trim_start_matches(['(', '[']).parse::<u8>().is_ok() && !is_a_decimal && is_prose(rest)
}

/// Whether a row has numbers under two of the table's numeric columns, which makes it data however it starts.
///
/// One is not enough: the commas of a sentence split it into cells, and a number may land in any column.
pub(super) fn has_data<'a>(row: &RawRow, column_at: impl Fn(usize) -> Option<&'a Column>) -> bool {
    let is_value_of_its_column = |position: usize| {
        let Some(column) = column_at(position) else { return false };
        let Some(number) = PrintedNumber::parse(row.text(position)) else { return false };
        match (number.unit, column.unit()) {
            (Some(stated), Some(expected)) => stated.measures_the_same_as(expected),
            (None, expected) => expected.is_some() || column.name == Column::BEAM.name,
            (Some(_), None) => false,
        }
    };
    (0..row.cells.len()).filter(|&position| is_value_of_its_column(position)).count() > 1
}

/// Whether a row is a sentence, which needs no mark under the last row of data. `width` is that of the header.
pub(super) fn is_closing_note(row: &RawRow, width: usize) -> bool {
    // Commas in a sentence split it into cells.
    let is_narrow = row.filled().count() <= (width / 2).max(1);
    is_narrow && !row.has_number() && is_prose(&row.joined())
}

/// Tells a sentence from a row of data that was typed with another delimiter, which has a number every few words.
fn is_prose(text: &str) -> bool {
    // These three values are our choices. Ideographs are counted because Chinese and Japanese have no spaces.
    const MIN_WORDS: usize = 2;
    const MIN_IDEOGRAPHS: usize = 4;
    const WORDS_PER_NUMBER: usize = 3;
    let pieces: Vec<&str> = text.split([' ', ';', '\t', '|', ',']).filter(|piece| !piece.is_empty()).collect();
    let numbers = pieces.iter().filter(|piece| is_number(piece)).count();
    let words = pieces.len() - numbers;
    let ideographs = text.chars().filter(|&character| character.is_alphabetic() && character > '\u{2FFF}').count();
    words >= MIN_WORDS.max(WORDS_PER_NUMBER * numbers) || ideographs >= MIN_IDEOGRAPHS && numbers < 2
}

/// Whether a row is a caption such as `Table 3 (continued)`.
pub(super) fn says_continued(row: &RawRow) -> bool {
    let text = key(&row.joined());
    text.contains("continued") || text.ends_with("contd") || text.ends_with("cont")
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum SummaryRow {
    Maxima,
    Other,
}

/// Recognizes a row that has `Max` or the like in place of a beam ID. `beam` is the position of that column.
pub(super) fn summary_row(row: &RawRow, beam: usize) -> Option<SummaryRow> {
    let label = key((0..=beam).rev().map(|position| row.text(position)).find(|text| !text.is_empty())?);
    if MAXIMA.contains(&label.as_str()) {
        Some(SummaryRow::Maxima)
    } else {
        OTHER_SUMMARIES.contains(&label.as_str()).then_some(SummaryRow::Other)
    }
}
