//! What a project says of one document: its cover, who signs it, its revisions, and the user's text.

use super::chapters::{ChapterName, Filing, ProjectScope};
use super::table_loader::TableLoader;
use super::toml_reader::{TomlSection, TomlValue};
use super::user_text::{self, UserText};
use crate::names::{Named, key};
use crate::word::{Inline, PlaceholderTexts, REPORT_MARKER};

/// The key and the title of each line on the cover. The keys are placeholders too.
pub(super) const LINES: [(&str, &str); 7] = [
    ("applicant", "Applicant"),
    ("fcc_id", "FCC ID"),
    ("model", "Model"),
    ("laboratory", "Laboratory"),
    (NUMBER, "Report number"),
    ("revision", "Revision"),
    ("date", "Date"),
];

pub(crate) const NUMBER: &str = "report_number";
const TITLE: &str = "title";

/// Each document may have these keys. The simulation report takes the first four from `[report]` unless it has them.
pub(super) const DOCUMENT_KEYS: [&str; 7] =
    ["laboratory", "revision", "date", "signatories", NUMBER, "revisions", "text"];

#[derive(Debug)]
pub(crate) struct CoverLine {
    pub key: &'static str,
    pub title: &'static str,
    pub value: Option<String>,
}

#[derive(Debug)]
pub(crate) struct Signatory {
    pub name: String,
    pub role: Option<String>,
}

#[derive(Debug)]
pub(crate) struct Revision {
    pub name: Option<String>,
    pub date: Option<String>,
    pub change: Option<String>,
}

#[derive(Debug, Default)]
pub(crate) struct DocumentDetails {
    pub title: String,
    /// Another regulator's document has no line for an FCC ID.
    pub lines: Vec<CoverLine>,
    pub signatories: Vec<Signatory>,
    /// The list includes the present revision.
    pub revisions: Vec<Revision>,
    pub texts: Vec<UserText>,
    /// A template may use each of `LINES`, whatever the regulator.
    pub placeholder_values: PlaceholderTexts,
}

impl DocumentDetails {
    /// `document` is the document's table, and `report` is `[report]`, whose values it shares.
    pub(super) fn read(
        filing: Filing,
        scope: ProjectScope,
        document: Option<&TomlSection>,
        report: Option<&TomlSection>,
        tables: &mut TableLoader,
    ) -> Self {
        let unshared = |key: &str| document?.get(key);
        let shared = |key: &str| unshared(key).or_else(|| report?.get(key).filter(|_| key != NUMBER));
        let lines =
            LINES.map(|(key, title)| CoverLine { key, title, value: shared(key).and_then(TomlValue::as_written) });
        let title = title(filing, scope);
        let of_line = |line: &CoverLine| (line.key.to_owned(), Inline::text_or_blank(line.value.clone(), line.title));
        let mut placeholder_values = Vec::from_iter(lines.iter().map(of_line));
        placeholder_values.push((TITLE.to_owned(), title.as_str().into()));
        for entry in shared("placeholders").and_then(TomlValue::entries).unwrap_or_default() {
            placeholder_values.extend(placeholder(entry, &placeholder_values));
        }
        let chapters = Vec::from_iter(ChapterName::ALL.iter().copied().filter(|name| name.is_in(filing, scope)));
        let texts = unshared("text").and_then(|table| user_text::read(table, &chapters, &placeholder_values, tables));
        let mut details = Self {
            title,
            lines: lines.into_iter().filter(|line| scope.is_for_the_fcc() || line.key != "fcc_id").collect(),
            signatories: shared("signatories").into_iter().flat_map(TomlValue::items).filter_map(signatory).collect(),
            revisions: unshared("revisions").into_iter().flat_map(TomlValue::items).filter_map(revision).collect(),
            texts: texts.unwrap_or_default(),
            placeholder_values,
        };
        details.add_present_revision();
        details
    }

    fn add_present_revision(&mut self) {
        let name = self.value_of("revision").map(str::to_owned);
        if self.revisions.iter().all(|listed| listed.name != name) {
            // Without a history, nothing says that there was an earlier issue, or what has changed.
            let change = self.revisions.is_empty().then(|| "This issue".to_owned());
            self.revisions.push(Revision { name, date: self.value_of("date").map(str::to_owned), change });
        }
    }

    pub fn value_of(&self, key: &str) -> Option<&str> {
        self.lines.iter().find(|line| line.key == key)?.value.as_deref()
    }

    pub fn has_text_for(&self, chapter: ChapterName) -> bool {
        self.texts.iter().any(|text| text.chapter == chapter)
    }

    /// Names what leaves a blank on the cover or in the revision history.
    pub fn missing(&self) -> Vec<&'static str> {
        let lines = self.lines.iter().map(|line| (line.key, line.value.is_none()));
        let others = [
            ("signatories", self.signatories.is_empty()),
            ("a signatory's role", self.signatories.iter().any(|signatory| signatory.role.is_none())),
            ("this revision's change", self.revisions.iter().any(|revision| revision.change.is_none())),
        ];
        lines.chain(others).filter(|(_, is_missing)| *is_missing).map(|(key, _)| key).collect()
    }
}

fn title(filing: Filing, scope: ProjectScope) -> String {
    if filing == Filing::SimulationReport {
        return "Power Density Simulation Report".to_owned();
    }
    let subject = match (scope.has_sar, scope.pd) {
        (true, Some(_)) => "SAR and Power Density",
        (true, None) => "SAR",
        (false, _) => "Power Density",
    };
    format!("{}{subject} Characterization", if scope.is_for_the_fcc() { "Part 0: " } else { "" })
}

fn placeholder(entry: TomlValue, known: &PlaceholderTexts) -> Option<(String, Inline)> {
    let mut taken = known.iter().map(|(name, _)| name.as_str()).chain([REPORT_MARKER]);
    if taken.any(|name| key(name) == key(entry.key)) {
        return entry.refuse("is already the name of a placeholder", "choose another name");
    }
    Some((entry.key.to_owned(), entry.as_written()?.into()))
}

/// Reads `"name"` or `{ name = ..., role = ... }`.
fn signatory(value: TomlValue) -> Option<Signatory> {
    if !value.is_table() {
        return Some(Signatory { name: value.prose()?, role: None });
    }
    let section = value.section(&["name", "role"])?;
    let role = section.get("role").and_then(TomlValue::prose);
    Some(Signatory { name: section.need("name", "who signs")?.prose()?, role })
}

fn revision(value: TomlValue) -> Option<Revision> {
    let section = value.section(&["revision", "date", "change"])?;
    let text = |key: &str, meaning: &str| section.need(key, meaning)?.as_written();
    Some(Revision {
        name: text("revision", "its letter or number"),
        date: text("date", "when it was issued"),
        change: text("change", "what it changed"),
    })
}
