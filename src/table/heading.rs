//! The heading of one column: its text, and what the column turned out to be.

use super::cells::column_letter;
use super::column::{Column, ColumnSpellings, KeyValue};
use super::origin::ReadOptions;
use crate::names::key;
use crate::units::{DensityUnit, Unit, density_unit};

/// The headings of columns that no calculation reads, in the form that `names::key` returns.
const REMARKS: &[&str] = &[
    "remark",
    "remarks",
    "note",
    "notes",
    "comment",
    "comments",
    "description",
    "memo",
    "비고",
    "備考",
    "备注",
    "備註",
    "date",
    "testdate",
    "measurementdate",
    "time",
    "datetime",
    "timestamp",
    "날짜",
    "日付",
    "日期",
    "no",
    "index",
    "item",
    "row",
    "unnamed0",
    "table",
    "plot",
    "plotno",
    "source",
    "operator",
    "tester",
    "testedby",
];

/// The headings of columns that a filing computes from its other columns, in the form that `names::key` returns.
const DERIVED: &[&str] = &["delta", "deltadb", "deltamin", "deltamindb", "δ", "δdb", "margindb", "passfail", "agrees"];

/// The heading of one column of a user's table. The fields from `parts` on are set only in printed tables.
#[derive(Clone, Debug, Default)]
pub(crate) struct Heading {
    pub text: String,
    /// The text that spans this heading in the upper header row of a plain table, if any.
    pub above: String,
    /// The name of the known `Column` that this heading stands for.
    pub column: Option<&'static str>,
    /// The name that the project's `columns` setting gives this heading.
    pub renamed: Option<String>,
    /// Whether the project's `ignore` setting lists this heading.
    pub is_ignored: bool,
    pub(super) scope: ColumnScope,
    /// The texts of the header rows over this column, from top to bottom.
    pub parts: Vec<String>,
    /// The unit that `parts` state.
    pub unit: Option<Unit>,
    /// The reason why no result depends on this column, if none does.
    pub harmless: Option<&'static str>,
    /// Whether this unrecognized column may affect a result, even if its heading looks like a derived value's.
    pub(super) may_matter: bool,
    /// The keys, such as a mass of 10 g, that assign this column to one of several side-by-side tables.
    pub(super) group: Vec<KeyValue>,
    /// The other keys that this heading states for every row.
    pub(super) implies: Vec<KeyValue>,
    /// The known column that this heading stands for in a neighbouring side-by-side table.
    pub(super) column_beside: Option<&'static str>,
}

/// The table that a column belongs to. Groups of columns under one header may be separate tables, side by side.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum ColumnScope {
    #[default]
    ThisTable,
    /// The column belongs to another of the side-by-side tables.
    OtherGroup,
    /// The column stands beside the side-by-side tables, and belongs to none of them.
    NoGroup,
    /// The file has no such column. It was added with the value `name`, which `source` (such as "the title") states.
    Implied { name: String, source: &'static str },
}

impl Heading {
    /// Returns the user's name for this heading, or else its text.
    pub(super) fn name(&self) -> &str {
        self.renamed.as_ref().unwrap_or(&self.text)
    }

    /// Whether this column belongs to the table, and is neither known, harmless nor ignored.
    pub fn is_unknown(&self) -> bool {
        self.column.is_none() && self.harmless.is_none() && !self.is_ignored && self.scope == ColumnScope::ThisTable
    }

    pub fn is_of_another_group(&self) -> bool {
        self.scope == ColumnScope::OtherGroup
    }

    /// Whether this column holds remarks, dates, row numbers or the like.
    pub fn is_remark(&self) -> bool {
        self.column.is_none() && !self.is_ignored && is_remark_heading(&self.text)
    }

    /// Whether this column holds values that a filing or a spreadsheet computed from the other columns.
    pub(super) fn is_derived(&self) -> bool {
        let name = key(&self.text);
        let quantity = ["printed", "computed"].iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(&name);
        self.column.is_none() && !self.is_ignored && !self.may_matter && DERIVED.contains(&quantity)
    }

    /// Whether a result may depend on this column. Even an unknown column may be read, as that of a surface.
    pub(super) fn may_be_read(&self) -> bool {
        let is_irrelevant = self.is_ignored || self.is_remark() || self.is_derived() || self.harmless.is_some();
        self.column.is_some() || !is_irrelevant
    }

    /// Returns the heading's name without any unit of power density.
    pub fn stem(&self) -> String {
        match density_unit(self.name()) {
            DensityUnit::Known { rest, .. } => rest,
            _ => self.name().to_owned(),
        }
    }
}

pub(super) fn is_remark_heading(text: &str) -> bool {
    REMARKS.contains(&key(text).as_str())
}

/// Returns the name, such as `column C`, by which messages and settings refer to a column without a heading.
pub(super) fn positional_name(position: usize) -> String {
    format!("column {}", column_letter(position))
}

/// Identifies headings by the spellings of the known columns, and by the user's `columns` and `ignore` settings.
pub(super) struct HeadingLookup<'a> {
    pub columns: &'a [Column],
    pub spellings: ColumnSpellings<'a>,
    pub options: &'a ReadOptions,
}

impl<'a> HeadingLookup<'a> {
    pub fn new(columns: &'a [Column], options: &'a ReadOptions) -> Self {
        Self { columns, spellings: ColumnSpellings::of(columns), options }
    }

    pub fn heading(&self, text: String, position: usize) -> Heading {
        let name_in_settings = if text.is_empty() { positional_name(position) } else { text.clone() };
        let is_ignored = self.options.ignores(&name_in_settings);
        let renamed = self.options.name_for(&name_in_settings);
        let column = if is_ignored { None } else { self.spellings.column_of(renamed.unwrap_or(&text)) };
        Heading { text, column, renamed: renamed.map(str::to_owned), is_ignored, ..Heading::default() }
    }
}
