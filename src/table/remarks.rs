//! Rows among the data that are none: remarks, notes under a table, and its row of maxima.

use super::cells::RawRow;
use super::number::is_number;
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
    let is_numbered = first
        .split_once([')', ']', '.'])
        .is_some_and(|(number, rest)| number.trim_start_matches(['(', '[']).parse::<u8>().is_ok() && is_prose(rest));
    (is_marked || is_numbered) && !row.has_number()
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
