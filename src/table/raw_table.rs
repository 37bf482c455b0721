//! One table of a worksheet, after its header has been found and before its rows are checked.

use super::cells::RawRow;
use super::column::Column;
use super::heading::Heading;
use crate::names::NameKind;

#[derive(Clone, Default)]
pub(super) struct RawTable {
    /// The titles of the whole worksheet. They are empty for its first table, which has them among its `titles`.
    pub shared_titles: Vec<RawRow>,
    /// The caption and, in a plain table, the upper rows of the header.
    pub titles: Vec<RawRow>,
    /// The lowest row of the header.
    pub header_row: RawRow,
    pub headings: Vec<Heading>,
    pub below: Vec<RawRow>,
    pub implied: Vec<ImpliedKey>,
}

/// A band, module or channel that applies to every row of a plain table, and is stated outside its columns.
#[derive(Clone)]
pub(super) struct ImpliedKey {
    pub kind: NameKind,
    pub name: String,
    /// The place that states the name, such as "the caption".
    pub source: &'static str,
}

impl RawTable {
    /// Whether the table has no column for this kind of name, and that column has a default.
    pub fn lacks(&self, kind: NameKind, columns: &[Column]) -> bool {
        let name = kind.noun();
        let has_default = columns.iter().any(|column| column.name == name && column.default.is_some());
        has_default && self.headings.iter().all(|heading| heading.column != Some(name))
    }

    pub fn implies(&self, kind: NameKind) -> bool {
        self.implied.iter().any(|implied| implied.kind == kind)
    }

    /// Returns the known column at this position.
    pub fn column_at<'a>(&self, position: usize, columns: &'a [Column]) -> Option<&'a Column> {
        let name = self.headings.get(position)?.column?;
        columns.iter().find(|column| column.name == name)
    }

    /// Whether `row` repeats the header row or a title, as happens after a page break.
    pub fn repeats(&self, row: &RawRow) -> bool {
        let mut above = self.shared_titles.iter().chain(&self.titles).chain([&self.header_row]);
        above.any(|above| above.has_same_texts(row))
    }
}
