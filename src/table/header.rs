//! Finds the header among titles and notes, and gives each column its meaning.

use super::cells::{RawRow, Stored, column_letter};
use super::column::{Column, Spellings};
use super::origin::Declared;
use crate::names::key;
use crate::units::{DensityUnit, Unit, density_unit};

/// How far down a header is looked for.
pub(super) const TITLE_ROWS: usize = 100;

/// Headings that hold no figure of a calculation, as `names::key` gives them.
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

/// What a filing or a spreadsheet works out from the other columns, as `names::key` gives it.
const DERIVED: &[&str] = &["delta", "deltadb", "deltamin", "deltamindb", "δ", "δdb", "margindb", "passfail", "agrees"];

#[derive(Clone, Debug)]
pub(crate) struct Heading {
    pub text: String,
    /// The heading that spans this one in the row above, if any.
    pub above: String,
    pub column: Option<&'static str>,
    /// The name that the project's `columns` gives it.
    pub renamed: Option<String>,
    /// The project's `ignore` lists it.
    pub is_ignored: bool,
    pub(super) belonging: Belonging,
    /// In a table as printed: the texts of the header's rows, from the top.
    pub parts: Vec<String>,
    /// In a table as printed: the unit that they state.
    pub unit: Option<Unit>,
    /// In a table as printed: why no result depends on it, if none does.
    pub harmless: Option<&'static str>,
    /// In a table as printed: it may matter, whatever its heading looks like.
    pub(super) is_in_doubt: bool,
    /// In a table as printed: the column that it is in another of the tables that stand side by side.
    pub(super) column_beside: Option<&'static str>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Belonging {
    Own,
    /// Of another of the tables that stand side by side.
    OtherGroup,
    /// Beside those tables, and of none of them.
    NoGroup,
    /// Not in the file: its cells all hold this name, which is stated there.
    Implied {
        name: String,
        source: &'static str,
    },
}

impl Heading {
    pub(super) fn new(text: &str, column: Option<&'static str>, belonging: Belonging) -> Self {
        Self {
            text: text.to_owned(),
            above: String::new(),
            column,
            renamed: None,
            is_ignored: false,
            belonging,
            parts: Vec::new(),
            unit: None,
            harmless: None,
            is_in_doubt: false,
            column_beside: None,
        }
    }

    /// With what the user says of it, and no meaning yet.
    pub(super) fn as_declared(text: &str, position: usize, declared: &Declared) -> Self {
        let called = if text.is_empty() { unheaded(position) } else { text.to_owned() };
        Self {
            is_ignored: declared.ignores(&called),
            renamed: declared.name_for(&called).map(str::to_owned),
            ..Self::new(text, None, Belonging::Own)
        }
    }

    /// The user's name for it, or else its own.
    pub(super) fn name(&self) -> &str {
        self.renamed.as_ref().unwrap_or(&self.text)
    }

    /// Of this table, and neither a known column nor an ignored one.
    pub fn is_unknown(&self) -> bool {
        self.column.is_none() && self.harmless.is_none() && !self.is_ignored && self.belonging == Belonging::Own
    }

    pub fn is_of_another_group(&self) -> bool {
        self.belonging == Belonging::OtherGroup
    }

    /// Whether it holds remarks, dates and the like.
    pub fn is_remark(&self) -> bool {
        self.column.is_none() && !self.is_ignored && heads_remarks(&self.text)
    }

    /// Whether it holds what a filing or a spreadsheet worked out from the other columns.
    pub(super) fn is_derived(&self) -> bool {
        let name = key(&self.text);
        let quantity = ["printed", "computed"].iter().find_map(|mark| name.strip_prefix(mark)).unwrap_or(&name);
        self.column.is_none() && !self.is_ignored && !self.is_in_doubt && DERIVED.contains(&quantity)
    }

    /// Whether no limit can depend on it, in any kind of table.
    pub(super) fn is_set_aside(&self) -> bool {
        self.is_ignored || self.is_remark() || self.is_derived() || self.harmless.is_some()
    }

    /// The name to go by, without any unit of power density.
    pub fn stem(&self) -> String {
        let name = self.name();
        match density_unit(name) {
            DensityUnit::Known { rest, .. } => rest,
            _ => name.to_owned(),
        }
    }
}

pub(super) fn heads_remarks(text: &str) -> bool {
    REMARKS.contains(&key(text).as_str())
}

/// What to call a column that has no heading.
pub(super) fn unheaded(position: usize) -> String {
    format!("column {}", column_letter(position))
}

pub(super) struct Header {
    pub row: usize,
    pub headings: Vec<Heading>,
    pub matched: usize,
    pub missing: Vec<&'static str>,
}

impl Header {
    /// `row` is the index of its last row. It ends with its last heading.
    pub fn new(row: usize, mut headings: Vec<Heading>, columns: &[Column]) -> Self {
        while headings.last().is_some_and(|heading| heading.text.is_empty() && heading.renamed.is_none()) {
            headings.pop();
        }
        let mut header = Self { row, headings, matched: 0, missing: Vec::new() };
        for column in columns {
            if header.has(column) {
                header.matched += 1;
            } else if column.required {
                header.missing.push(column.name);
            }
        }
        header
    }

    fn has(&self, column: &Column) -> bool {
        self.headings.iter().any(|heading| heading.column == Some(column.name))
    }

    fn rank(&self) -> (bool, usize) {
        (self.missing.is_empty(), self.matched)
    }

    /// A lower row that adds only units or surface names still belongs to the header.
    fn continues(&self, upper: &Self, columns: &[Column]) -> bool {
        let keeps_columns = columns.iter().all(|column| column.may_span || !upper.has(column) || self.has(column));
        upper.row + 1 == self.row && upper.matched > 0 && self.matched > 0 && keeps_columns
    }
}

/// The row that names the most columns, alone or as the lower of two header rows.
pub(super) fn find(rows: &[RawRow], columns: &[Column], declared: &Declared) -> Option<Header> {
    let reader = Reader { columns, spellings: Spellings::of(columns), declared };
    let mut best: Option<Header> = None;
    for (index, row) in rows.iter().enumerate().take(TITLE_ROWS) {
        let is_after_header = best.as_ref().is_some_and(|best| best.missing.is_empty());
        if is_after_header && row.has_number() {
            break;
        }
        let upper = rows[..index].last().filter(|above| !above.has_number() && !row.has_number());
        let header = reader.header(index, row, upper);
        if best.as_ref().is_none_or(|best| header.continues(best, columns) || header.rank() > best.rank()) {
            best = Some(header);
        }
    }
    best
}

struct Reader<'a> {
    columns: &'a [Column],
    spellings: Spellings<'a>,
    declared: &'a Declared,
}

impl Reader<'_> {
    fn header(&self, index: usize, row: &RawRow, upper: Option<&RawRow>) -> Header {
        let width = row.cells.len().max(upper.map_or(0, |upper| upper.cells.len()));
        let mut headings = Vec::new();
        let mut spanning = "";
        for position in 0..width {
            let over = upper.map_or("", |upper| upper.text(position));
            let is_merged = row.cells.get(position).is_some_and(|cell| cell.stored == Stored::Merged);
            let own = if is_merged { "" } else { row.text(position) };
            if !over.is_empty() {
                spanning = over;
            }
            headings.push(self.heading(position, self.text(over, own), spanning));
        }
        self.release_columns_per_port(&mut headings);
        Header::new(index, headings, self.columns)
    }

    /// The lower row's text alone, unless it is only a unit or means something only with the upper one.
    fn text(&self, over: &str, own: &str) -> String {
        if over.is_empty() {
            return own.to_owned();
        }
        let joined = format!("{over} {own}").trim().to_owned();
        let is_only_a_unit = match density_unit(own) {
            DensityUnit::Known { rest, .. } => key(&rest).is_empty(),
            _ => key(own).is_empty() || own.starts_with(['(', '[']) && Unit::of(own).is_some(),
        };
        let is_known = |text: &str| {
            self.spellings.meaning(text).is_some()
                || self.declared.name_for(text).is_some()
                || self.declared.ignores(text)
        };
        if is_only_a_unit || !is_known(own) && is_known(&joined) { joined } else { own.to_owned() }
    }

    fn heading(&self, position: usize, text: String, above: &str) -> Heading {
        let mut heading = Heading::as_declared(&text, position, self.declared);
        if !heading.is_ignored {
            heading.column = self.spellings.meaning(heading.name());
        }
        above.clone_into(&mut heading.above);
        heading
    }

    /// `Phase` under `Port 1` and again under `Port 2` is not the column of that name, but one for each port.
    fn release_columns_per_port(&self, headings: &mut [Heading]) {
        let is_per_port = |heading: &Heading| {
            self.columns.iter().any(|column| column.may_be_per_port && heading.column == Some(column.name))
        };
        let recurs = |heading: &Heading| {
            headings.iter().any(|other| other.column == heading.column && other.above != heading.above)
        };
        if headings.iter().any(|heading| is_per_port(heading) && recurs(heading)) {
            for heading in headings.iter_mut().filter(|heading| is_per_port(heading)) {
                heading.column = None;
            }
        }
    }
}
