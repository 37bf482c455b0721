//! Accounts for all of a table: each column is read, harmless or ignored, or else a warning quotes it.

use std::borrow::Cow;

use super::choose::OtherSheet;
use super::column::Column;
use super::header::{Belonging, Heading, unheaded};
use super::origin::is_same_heading;
use super::sheet::Sheet;
use crate::finding::{Finding, Findings, counted};
use crate::names::{key, named_enum};
use crate::problem::{Result, quoted};

named_enum! {
    /// What became of a column or a sheet.
    Status {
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
pub(crate) struct Taken {
    pub table: String,
    /// Empty for a default or a sheet.
    pub heading: String,
    pub status: Status,
    /// The column that it was read as, or that a default stood in for.
    pub taken_as: String,
    pub detail: String,
}

/// What one kind of table makes of a column that is not among its named ones.
pub(crate) enum Use {
    /// The densities on this surface.
    Surface(String),
    /// Read by the calculation, as this.
    Read(Cow<'static, str>),
    /// Not read, and for this reason none the worse.
    Harmless(&'static str),
}

impl Use {
    /// Harmless, if the heading is one of `names`.
    pub fn harmless_among(heading: &Heading, names: &[&str], why: &'static str) -> Option<Self> {
        let own = key(&heading.text);
        names.iter().any(|name| key(name) == own).then_some(Self::Harmless(why))
    }
}

pub(crate) const OWN_OUTPUT: &str = "pdchar's own output";

#[derive(Default)]
pub(crate) struct Account {
    pub taken: Vec<Taken>,
    pub findings: Vec<Finding>,
}

impl Sheet {
    /// `other_use` is asked about each column that `columns` does not name.
    pub fn account(&self, columns: &[Column], other_use: &dyn Fn(&Heading) -> Option<Use>) -> Result<Account> {
        let mut accountant = Accountant { sheet: self, taken: Vec::new(), findings: Findings::default() };
        for position in 0..self.width() {
            match self.headings.get(position) {
                Some(Heading { belonging: Belonging::OtherGroup, .. }) => {}
                Some(Heading { belonging: Belonging::Implied { name, source }, text, .. }) => {
                    accountant.record("", Status::Read, text, format!("{name}, from {source}"));
                }
                Some(heading) if !heading.text.is_empty() || heading.renamed.is_some() || heading.column.is_some() => {
                    accountant.headed(position, heading, columns, other_use)?;
                }
                _ => accountant.unheaded(position),
            }
        }
        for column in columns {
            accountant.default(column);
        }
        accountant.unused_names();
        Ok(Account { taken: accountant.taken, findings: accountant.findings.into_vec() })
    }

    /// The warnings of `account` and of the sheets passed over, for a table that stands alone.
    pub fn unread(&self, columns: &[Column], other_use: &dyn Fn(&Heading) -> Option<Use>) -> Result<Vec<Finding>> {
        let mut account = self.account(columns, other_use)?;
        for sheet in &self.other_sheets {
            account.add_sheet(sheet);
        }
        Ok(account.findings)
    }

    /// In words, each column that has a meaning, and where a key that has no column is stated.
    pub fn columns_read(&self) -> Vec<String> {
        let mut read = Vec::new();
        for (position, heading) in self.headings.iter().enumerate() {
            let Some(column) = heading.column else { continue };
            read.push(match &heading.belonging {
                Belonging::Implied { source, .. } => format!("{column} from {source}"),
                _ if heading.text.is_empty() => format!("{} as {column}", unheaded(position)),
                _ if heading.text == column => column.to_owned(),
                _ => format!("{} as {column}", quoted(&heading.text)),
            });
        }
        read
    }
}

impl Account {
    /// For the sheets that no table has come from.
    pub fn add_sheet(&mut self, sheet: &OtherSheet) {
        const MESSAGE: &str = "This sheet holds figures, and was not read. \
            Name the sheet that is meant, as in \"book.xlsx#PD\", or list this one under `ignore`.";
        let table = sheet.origin.to_string();
        if self.taken.iter().any(|taken| taken.table == table) {
            return;
        }
        let (status, detail) = match sheet.harmless {
            Some(why) => (Status::Harmless, why),
            None => (Status::NotRead, "a sheet with figures"),
        };
        if status == Status::NotRead {
            self.findings.push(Finding::warning("sheet-not-read", &table, MESSAGE));
        }
        self.taken.push(Taken {
            table,
            heading: String::new(),
            status,
            taken_as: String::new(),
            detail: detail.into(),
        });
    }
}

struct Accountant<'a> {
    sheet: &'a Sheet,
    taken: Vec<Taken>,
    findings: Findings,
}

impl Accountant<'_> {
    fn record(&mut self, heading: &str, status: Status, taken_as: &str, detail: impl Into<String>) {
        self.taken.push(Taken {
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

    fn headed(
        &mut self,
        position: usize,
        heading: &Heading,
        columns: &[Column],
        other_use: &dyn Fn(&Heading) -> Option<Use>,
    ) -> Result<()> {
        let text = &heading.text;
        if let Some(column) = columns.iter().find(|column| heading.column == Some(column.name)) {
            self.read(position, column.name, column.is_density());
            return Ok(());
        }
        if heading.is_ignored {
            self.record(text, Status::Ignored, "", "listed under ignore");
            return Ok(());
        }
        // Only harmless columns may stand outside the groups of columns.
        let is_usable = |found: &Use| heading.belonging == Belonging::Own || matches!(found, Use::Harmless(_));
        let found = other_use(heading).filter(is_usable).or(heading.harmless.map(Use::Harmless));
        match (found, &heading.renamed) {
            (Some(Use::Surface(surface)), _) => self.read(position, &format!("surface {surface}"), true),
            (Some(Use::Read(meaning)), _) => self.read(position, &meaning, false),
            (_, Some(name)) => {
                let known: Vec<&str> = columns.iter().map(|column| column.name).collect();
                let cause = format!("column {} is to be read as {}, which is unknown", quoted(text), quoted(name));
                return Err(self.sheet.problem(cause, format!("in `columns`, name one of {}", known.join(", "))));
            }
            (Some(Use::Harmless(why)), None) => self.record(text, Status::Harmless, "", why),
            (None, None) if heading.is_remark() => self.record(text, Status::Harmless, "", "remarks"),
            (None, None) if heading.is_derived() => self.record(text, Status::Harmless, "", "derived from the others"),
            (None, None) if self.is_empty(position) => self.record(text, Status::Empty, "", ""),
            (None, None) if self.counts_rows(position) && key(text).is_empty() => {
                self.record(text, Status::Harmless, "", "row numbers");
            }
            (None, None) => self.not_read(text),
        }
        Ok(())
    }

    fn unheaded(&mut self, position: usize) {
        let name = unheaded(position);
        if self.is_empty(position) {
            return;
        }
        if self.sheet.origin.declared.ignores(&name) {
            self.record(&name, Status::Ignored, "", "listed under ignore");
        } else if self.counts_rows(position) {
            self.record(&name, Status::Harmless, "", "row numbers");
        } else {
            self.not_read(&name);
        }
    }

    /// pandas and many a spreadsheet start each row with its number.
    fn counts_rows(&self, position: usize) -> bool {
        let numbers: Option<Vec<u32>> = self.sheet.rows().map(|row| row.verbatim(position).parse().ok()).collect();
        position == 0 && numbers.is_some_and(|numbers| numbers.is_sorted_by(|a, b| a < b))
    }

    fn read(&mut self, position: usize, meaning: &str, is_density: bool) {
        const DOUBTFUL_UNIT: &str = "The column states no unit. It was taken from a figure in the title, \
            which need not be in the table's unit. Add (W/m2) or (mW/cm2) to the heading.";
        let heading = &self.sheet.headings[position];
        let mut details = Vec::new();
        if heading.renamed.is_some() {
            details.push("named under columns".to_owned());
        }
        // A unit that cannot be found is refused where the values are read.
        if is_density && let Ok(scale) = self.sheet.scale(position) {
            details.push(format!("1 is {} W/m², from {}", scale.w_m2, scale.source));
            if scale.is_doubtful {
                self.findings.warn("unit-from-title", self.place(&heading.text), DOUBTFUL_UNIT);
            }
        }
        let continued = self.sheet.continued.iter().filter(|positions| positions.contains(&position)).count();
        if continued > 0 && !self.is_empty(position) {
            details.push(format!("{} taken from the row above", counted(continued, "empty cell")));
        }
        self.record(&heading.text, Status::Read, meaning, details.join("; "));
    }

    fn not_read(&mut self, heading: &str) {
        let mut message = "These columns were not read, and a result may depend on them. Rename or remove each. \
            Where a project names the table, `columns` can say what one means, and `ignore` can set it aside; \
            `pdchar sar` has --column and --ignore."
            .to_owned();
        if self.sheet.assumed_encoding.is_some() && !heading.is_ascii() {
            message += " If a heading looks wrong, state the `encoding` there.";
        }
        self.findings.warn("column-not-read", self.place(heading), message);
        self.record(heading, Status::NotRead, "", "");
    }

    fn default(&mut self, column: &Column) {
        let Some(default) = column.default else { return };
        let rows = self.sheet.rows().len();
        match self.sheet.rows().filter(|row| row.text(column.name).is_none()).count() {
            0 => {}
            without if without == rows => self.record("", Status::Default, column.name, default),
            without => self.record("", Status::Default, column.name, format!("{default}, in {without} of {rows} rows")),
        }
    }

    fn unused_names(&mut self) {
        for (heading, _) in &self.sheet.origin.declared.columns {
            if !self.taken.iter().any(|taken| is_same_heading(&taken.heading, heading)) {
                let message = "The project names this heading under `columns`, but the table does not have it.";
                self.findings.warn("column-not-found", self.place(heading), message);
            }
        }
    }
}
