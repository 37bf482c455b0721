//! What the reader of printed tables asks of one who knows their subject.

use crate::table::cells::stands_for_nothing;
use crate::table::column::Column;
use crate::table::row::Row;
use crate::table::written::Written;
use crate::units::Unit;

/// The value of a column that a table need not have, since the words around it give it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Key {
    pub column: &'static str,
    /// Empty where a text names several.
    pub value: String,
}

/// A column of the file, before it has a meaning.
pub(crate) struct Stack<'a> {
    /// The texts of the header that stand over it, from the top. None, if the user has it ignored.
    pub parts: Vec<String>,
    /// The column whose name it has, in the file or by the user's word.
    pub named: Option<&'static str>,
    pub is_renamed: bool,
    /// Its first cells.
    pub(super) cells: Vec<&'a str>,
}

impl Stack<'_> {
    pub fn values(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().copied().filter(|cell| !stands_for_nothing(cell))
    }

    pub fn holds_figures(&self) -> bool {
        self.values().any(|cell| Written::parse(cell).is_some())
    }

    /// It is not empty, and has no figure.
    pub fn holds_words(&self) -> bool {
        self.values().next().is_some() && !self.holds_figures()
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Meaning {
    pub column: Option<&'static str>,
    /// Why no result depends on it, if none does.
    pub harmless: Option<&'static str>,
    /// It has no meaning and may matter, though its heading looks like that of remarks or of derived values.
    pub is_in_doubt: bool,
    pub unit: Option<Unit>,
    /// Columns with other such keys are of another table, side by side with its own. Those with none serve all.
    pub group: Vec<Key>,
    /// What else its heading says of every row.
    pub implies: Vec<Key>,
}

pub(crate) trait Glossary {
    fn columns(&self) -> &[Column];

    /// One for each column. The meaning of one may depend on the others.
    fn meanings(&self, stacks: &[Stack]) -> Vec<Meaning>;

    /// What a title, a section row or a sheet's name says of the rows under it.
    fn keys_in(&self, _text: &str) -> Vec<Key> {
        Vec::new()
    }

    /// What the remarks of a table say of all its rows.
    fn keys_in_remarks(&self, _remarks: &[String]) -> Vec<Key> {
        Vec::new()
    }

    /// What a row's other cells say of a column that its table lacks.
    fn key_in_row(&self, _row: Row, _column: &str) -> Option<String> {
        None
    }

    /// Whether two values of a key mean the same.
    fn is_same(&self, _column: &str, one: &str, other: &str) -> bool {
        one == other
    }

    /// Whether a row holds what reports print among their tables, and no measurement.
    fn is_aside(&self, _text: &str) -> bool {
        false
    }
}
