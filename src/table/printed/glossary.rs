//! The interface through which the reader of printed tables learns what their words mean.

use crate::table::cells::is_placeholder;
use crate::table::column::{Column, KeyValue};
use crate::table::printed_number::PrintedNumber;
use crate::table::row::Row;
use crate::units::Unit;

/// A column of a printed table, before it has a meaning.
#[derive(Default)]
pub(crate) struct PrintedColumn<'a> {
    /// The header's texts over this column, from top to bottom. There are none if the user ignores the column.
    pub parts: Vec<String>,
    /// The known column that the heading spells, or that the user's `columns` setting assigns to it.
    pub named: Option<&'static str>,
    pub is_renamed: bool,
    /// The cells of the first rows of data.
    pub(super) cells: Vec<&'a str>,
}

impl PrintedColumn<'_> {
    pub fn values(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().copied().filter(|cell| !is_placeholder(cell))
    }

    pub fn holds_figures(&self) -> bool {
        self.values().any(|cell| PrintedNumber::parse(cell).is_some())
    }

    /// Whether the column has values, and none of them is a number.
    pub fn holds_words(&self) -> bool {
        self.values().next().is_some() && !self.holds_figures()
    }
}

/// A glossary's interpretation of one column.
#[derive(Clone, Debug, Default)]
pub(crate) struct ColumnMeaning {
    pub column: Option<&'static str>,
    /// The reason why no result depends on this column, if none does.
    pub harmless: Option<&'static str>,
    /// Whether this unrecognized column may affect a result, even if its heading looks like remarks or derived values.
    pub is_in_doubt: bool,
    pub unit: Option<Unit>,
    /// The keys that assign this column to one of several side-by-side tables. A column without any belongs to all.
    pub group: Vec<KeyValue>,
    /// The other keys that the heading states for every row.
    pub implies: Vec<KeyValue>,
}

/// The vocabulary of one kind of printed table, such as a table of measured SAR.
pub(crate) trait Glossary {
    fn columns(&self) -> &[Column];

    /// Returns one meaning for each column. The meaning of a column may depend on the other columns.
    fn meanings(&self, columns: &[PrintedColumn]) -> Vec<ColumnMeaning>;

    /// Returns the keys that a title, a section row or a worksheet's name states for the rows under it.
    fn keys_in(&self, _text: &str) -> Vec<KeyValue> {
        Vec::new()
    }

    /// Returns the keys that a table's remarks state for all its rows.
    fn keys_in_remarks(&self, _remarks: &[String]) -> Vec<KeyValue> {
        Vec::new()
    }

    /// Returns the value that a row's other cells give for a column that the table lacks.
    fn key_in_row(&self, _row: Row, _column: &str) -> Option<String> {
        None
    }

    /// Whether two values of a key mean the same.
    fn is_same(&self, _column: &str, one: &str, other: &str) -> bool {
        one == other
    }

    /// Whether a row is commentary that reports print among their tables, and not a measurement.
    fn is_aside(&self, _text: &str) -> bool {
        false
    }
}
