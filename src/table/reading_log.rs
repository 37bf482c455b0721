//! Records how each column and worksheet was treated: read, harmless, ignored, or else reported in a warning.

use std::borrow::Cow;

use super::choose_sheets::OtherSheet;
use super::column::Column;
use super::heading::{ColumnScope, Heading, positional_name};
use super::origin::is_same_heading;
use super::sheet::Sheet;
use crate::finding::{Finding, Findings, about_tables as kinds, counted};
use crate::names::{key, named_enum};
use crate::problem::{Result, quoted};

named_enum! {
    /// How a column or a worksheet was treated.
    ReadStatus {
        Read = "read",
        Default = "default",
        Harmless = "harmless",
        Ignored = "ignored",
        Empty = "empty",
        NotRead = "not read",
    }
}

/// A row of `reading.csv`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ReadingEntry {
    pub table: String,
    /// The heading in the file. It is empty in the entry for a default or a worksheet.
    pub heading: String,
    pub status: ReadStatus,
    /// The known column that was read, or that a default stood in for.
    pub taken_as: String,
    pub detail: String,
}

/// What one kind of table does with a column that is not among its known `Column`s.
pub(crate) enum ColumnUse {
    /// The column holds the densities on this surface.
    Surface(String),
    /// The column is read, with this meaning.
    Read(Cow<'static, str>),
    /// The column is not read, and for this reason no result depends on it.
    Harmless(&'static str),
}

impl ColumnUse {
    /// Returns `Harmless` if the heading is one of `names`.
    pub fn harmless_among(heading: &Heading, names: &[&str], why: &'static str) -> Option<Self> {
        let spelling = key(&heading.text);
        names.iter().any(|name| key(name) == spelling).then_some(Self::Harmless(why))
    }
}

pub(crate) const PDCHAR_OUTPUT: &str = "pdchar's own output";

/// The rows of `reading.csv`, with the warnings about content that was not read.
#[derive(Default)]
pub(crate) struct ReadingLog {
    pub entries: Vec<ReadingEntry>,
    pub findings: Vec<Finding>,
}

impl Sheet {
    /// Records how each column was treated. `other_use` is asked about each column that is not among `columns`.
    pub fn reading_log(
        &self,
        columns: &[Column],
        other_use: &dyn Fn(&Heading) -> Option<ColumnUse>,
    ) -> Result<ReadingLog> {
        let mut logger = ColumnLogger { sheet: self, columns, entries: Vec::new(), findings: Findings::default() };
        for position in 0..self.width() {
            match self.headings.get(position) {
                Some(Heading { scope: ColumnScope::OtherGroup, .. }) => {}
                Some(Heading { scope: ColumnScope::Implied { name, source }, text, .. }) => {
                    logger.record("", ReadStatus::Read, text, format!("{name}, from {source}"));
                }
                Some(heading) if !heading.text.is_empty() || heading.renamed.is_some() || heading.column.is_some() => {
                    logger.log_headed(position, other_use)?;
                }
                _ => logger.log_unheaded(position),
            }
        }
        for column in columns {
            logger.log_default(column);
        }
        logger.check_renamed_headings();
        Ok(ReadingLog { entries: logger.entries, findings: logger.findings.into_vec() })
    }

    /// Returns the warnings about unread columns and worksheets, for a table that is not part of a project.
    pub fn unread(
        &self,
        columns: &[Column],
        other_use: &dyn Fn(&Heading) -> Option<ColumnUse>,
    ) -> Result<Vec<Finding>> {
        let mut log = self.reading_log(columns, other_use)?;
        for sheet in &self.other_sheets {
            log.add_sheet(sheet);
        }
        Ok(log.findings)
    }

    /// Describes each known column for the user: its heading in the file, or the source of an implied key.
    pub fn columns_read(&self) -> Vec<String> {
        let mut read = Vec::new();
        for (position, heading) in self.headings.iter().enumerate() {
            let Some(column) = heading.column else { continue };
            read.push(match &heading.scope {
                ColumnScope::Implied { source, .. } => format!("{column} from {source}"),
                _ if heading.text.is_empty() => format!("{} as {column}", positional_name(position)),
                _ if heading.text == column => column.to_owned(),
                _ => format!("{} as {column}", quoted(&heading.text)),
            });
        }
        read
    }
}

impl ReadingLog {
    /// Records a skipped worksheet, unless another table has been read from it.
    pub fn add_sheet(&mut self, sheet: &OtherSheet) {
        let table = sheet.origin.to_string();
        if self.entries.iter().any(|entry| entry.table == table) {
            return;
        }
        let status = if sheet.harmless.is_some() { ReadStatus::Harmless } else { ReadStatus::NotRead };
        if status == ReadStatus::NotRead {
            self.findings.push(kinds::SHEET_NOT_READ.at(&table, "This sheet holds figures, and was not read."));
        }
        let detail = sheet.harmless.unwrap_or("a sheet with figures").to_owned();
        self.entries.push(ReadingEntry { table, heading: String::new(), status, taken_as: String::new(), detail });
    }
}

struct ColumnLogger<'a> {
    sheet: &'a Sheet,
    columns: &'a [Column],
    entries: Vec<ReadingEntry>,
    findings: Findings,
}

impl ColumnLogger<'_> {
    fn record(&mut self, heading: &str, status: ReadStatus, taken_as: &str, detail: impl Into<String>) {
        self.entries.push(ReadingEntry {
            table: self.sheet.name.clone(),
            heading: heading.to_owned(),
            status,
            taken_as: taken_as.to_owned(),
            detail: detail.into(),
        });
    }

    fn place(&self, heading: &str) -> String {
        format!("{}, column {}", self.sheet.name, quoted(heading))
    }

    fn is_empty(&self, position: usize) -> bool {
        let has_formula = self.sheet.uncalculated.iter().any(|cell| cell.column == position);
        !has_formula && self.sheet.rows().all(|row| row.text_at(position).is_none())
    }

    fn log_headed(&mut self, position: usize, other_use: &dyn Fn(&Heading) -> Option<ColumnUse>) -> Result<()> {
        let heading = &self.sheet.headings[position];
        let text = &heading.text;
        if let Some(column) = self.columns.iter().find(|column| heading.column == Some(column.name)) {
            self.log_read(position, column.name, column.is_density());
            return Ok(());
        }
        if heading.is_ignored {
            self.record(text, ReadStatus::Ignored, "", "listed under ignore");
            return Ok(());
        }
        // A column that belongs to none of the side-by-side tables is never read. It can only be harmless.
        let is_usable =
            |usage: &ColumnUse| heading.scope == ColumnScope::ThisTable || matches!(usage, ColumnUse::Harmless(_));
        let usage = other_use(heading).filter(is_usable).or(heading.harmless.map(ColumnUse::Harmless));
        match (usage, &heading.renamed) {
            (Some(ColumnUse::Surface(surface)), _) => self.log_read(position, &format!("surface {surface}"), true),
            (Some(ColumnUse::Read(meaning)), _) => self.log_read(position, &meaning, false),
            (_, Some(name)) => {
                let known: Vec<&str> = self.columns.iter().map(|column| column.name).collect();
                let cause = format!("column {} is to be read as {}, which is unknown", quoted(text), quoted(name));
                return Err(self.sheet.problem(cause, format!("in `columns`, name one of {}", known.join(", "))));
            }
            (Some(ColumnUse::Harmless(why)), None) => self.record(text, ReadStatus::Harmless, "", why),
            (None, None) if heading.is_remark() => self.record(text, ReadStatus::Harmless, "", "remarks"),
            (None, None) if heading.is_derived() => {
                self.record(text, ReadStatus::Harmless, "", "derived from the others")
            }
            (None, None) if self.is_empty(position) => self.record(text, ReadStatus::Empty, "", ""),
            (None, None) if self.holds_row_numbers(position) && key(text).is_empty() => {
                self.record(text, ReadStatus::Harmless, "", "row numbers");
            }
            (None, None) => self.log_not_read(text),
        }
        Ok(())
    }

    fn log_unheaded(&mut self, position: usize) {
        let name = positional_name(position);
        if self.is_empty(position) {
            return;
        }
        if self.sheet.origin.declared.ignores(&name) {
            self.record(&name, ReadStatus::Ignored, "", "listed under ignore");
        } else if self.holds_row_numbers(position) {
            self.record(&name, ReadStatus::Harmless, "", "row numbers");
        } else {
            self.log_not_read(&name);
        }
    }

    /// Whether this is a first column of rising whole numbers, such as the index that pandas writes.
    fn holds_row_numbers(&self, position: usize) -> bool {
        let numbers: Option<Vec<u32>> = self.sheet.rows().map(|row| row.verbatim(position).parse().ok()).collect();
        position == 0 && numbers.is_some_and(|numbers| numbers.is_sorted_by(|a, b| a < b))
    }

    fn log_read(&mut self, position: usize, meaning: &str, is_density: bool) {
        let heading = &self.sheet.headings[position];
        let mut details = Vec::new();
        if heading.renamed.is_some() {
            details.push("named under columns".to_owned());
        }
        // A unit that cannot be found is refused where the values are read.
        if is_density && let Ok(scale) = self.sheet.scale(position) {
            details.push(format!("1 is {} W/m², from {}", scale.w_m2, scale.source));
            if scale.is_doubtful {
                let cause = "The column states no unit. It was taken from a figure in the title, \
                    which need not be in the table's unit.";
                self.findings.record(kinds::UNIT_FROM_TITLE, self.place(&heading.text), cause);
            }
        }
        let filled_down = self.sheet.filled_down.iter().filter(|positions| positions.contains(&position)).count();
        if filled_down > 0 && !self.is_empty(position) {
            details.push(format!("{} taken from the row above", counted(filled_down, "empty cell")));
        }
        self.record(&heading.text, ReadStatus::Read, meaning, details.join("; "));
    }

    fn log_not_read(&mut self, heading: &str) {
        let may_be_garbled = self.sheet.assumed_encoding.is_some() && !heading.is_ascii();
        let kind = if may_be_garbled { kinds::NON_ASCII_COLUMN_NOT_READ } else { kinds::COLUMN_NOT_READ };
        self.findings.record(
            kind,
            self.place(heading),
            "These columns were not read, and a result may depend on them.",
        );
        self.record(heading, ReadStatus::NotRead, "", "");
    }

    fn log_default(&mut self, column: &Column) {
        let Some(default) = column.default else { return };
        let rows = self.sheet.rows().len();
        match self.sheet.rows().filter(|row| row.text(column.name).is_none()).count() {
            0 => {}
            without if without == rows => self.record("", ReadStatus::Default, column.name, default),
            without => {
                self.record("", ReadStatus::Default, column.name, format!("{default}, in {without} of {rows} rows"))
            }
        }
    }

    fn check_renamed_headings(&mut self) {
        for (heading, _) in &self.sheet.origin.declared.columns {
            if !self.entries.iter().any(|entry| is_same_heading(&entry.heading, heading)) {
                let cause = "The project names this heading under `columns`, but the table does not have it.";
                self.findings.record(kinds::COLUMN_NOT_FOUND, self.place(heading), cause);
            }
        }
    }
}
