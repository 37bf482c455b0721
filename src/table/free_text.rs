//! Text in or around a table that is not read as data, and may still qualify its numbers.

use super::cells::RawRow;

/// A title, a note, a remark, a heading or a name.
#[derive(Clone, Debug)]
pub(crate) struct FreeText {
    pub place: String,
    /// The text, with a tab between the cells of a row.
    pub text: String,
    /// The line of the row of data that the text refers to, or `None` if it applies to the whole table.
    pub line: Option<usize>,
}

impl FreeText {
    pub fn of_table(place: impl Into<String>, text: impl Into<String>) -> Self {
        Self { place: place.into(), text: text.into(), line: None }
    }

    pub(super) fn of_row(sheet_name: &str, row: &RawRow) -> Self {
        Self::of_table(format!("{sheet_name}, line {}", row.line), Vec::from_iter(row.filled()).join("\t"))
    }
}
