//! `[report]`: what the document to be filed says of the applicant, the laboratory and the device.

use super::table_loader::TableLoader;
use super::toml_reader::TomlValue;
use crate::finding::about_project::LOGO_NOT_USED;
use crate::problem::Result;
use crate::word::{Picture, WordTemplate};

/// The key and the title of each line on the cover. A Word template has the keys as placeholders.
const LINES: [(&str, &str); 7] = [
    ("applicant", "Applicant"),
    ("fcc_id", "FCC ID"),
    ("model", "Model"),
    ("laboratory", "Laboratory"),
    ("report_number", "Report number"),
    ("revision", "Revision"),
    ("date", "Date"),
];

const OTHER_KEYS: [&str; 6] = ["signatories", "evaluation_distance_mm", "description", "logo", "figures", "template"];

/// The distances run from contact to 20 cm, beyond which a device no longer counts as portable (47 CFR 2.1093).
pub(super) const DISTANCES_MM: std::ops::RangeInclusive<f64> = 0.0..=200.0;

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
pub(crate) struct UserFigure {
    pub picture: Picture,
    pub caption: Option<String>,
}

/// The content of `[report]`. Nothing has a default, so what is not given stays a marked blank in the document.
#[derive(Debug, Default)]
pub(crate) struct ReportDetails {
    /// Another regulator's document has neither an FCC ID nor the name Part 0.
    pub is_for_the_fcc: bool,
    /// A template may use each of these, whatever the regulator.
    pub lines: Vec<CoverLine>,
    pub signatories: Vec<Signatory>,
    pub evaluation_distance_mm: Option<f64>,
    /// Each item is a paragraph.
    pub description: Vec<String>,
    pub logo: Option<Picture>,
    pub figures: Vec<UserFigure>,
    pub template: Option<WordTemplate>,
}

impl ReportDetails {
    /// Returns the lines that the document's own cover has.
    pub fn cover_lines(&self) -> impl Iterator<Item = &CoverLine> {
        self.lines.iter().filter(|line| self.is_for_the_fcc || line.key != "fcc_id")
    }

    /// Returns the keys that leave a blank in the document. Only a document with a PD Char states the distance.
    pub fn missing(&self, has_pd: bool) -> Vec<&'static str> {
        let lines = self.cover_lines().map(|line| (line.key, line.value.is_none()));
        let others = [
            ("signatories", self.signatories.is_empty()),
            ("a signatory's role", self.signatories.iter().any(|signatory| signatory.role.is_none())),
            ("evaluation_distance_mm", has_pd && self.evaluation_distance_mm.is_none()),
            ("description", self.description.is_empty()),
            ("a figure's caption", self.figures.iter().any(|figure| figure.caption.is_none())),
        ];
        lines.chain(others).filter(|(_, is_missing)| *is_missing).map(|(key, _)| key).collect()
    }
}

/// Returns the distance that `[report]` states, which the tables are checked against. `read` checks its range.
pub(super) fn evaluation_distance_mm(report: Option<TomlValue>) -> Option<f64> {
    let entries = report.filter(|report| report.is_table())?.entries()?;
    entries.into_iter().find(|entry| entry.key == "evaluation_distance_mm")?.number()
}

/// `value` is `None` if the project has no `[report]`.
pub(super) fn read(value: Option<TomlValue>, is_for_the_fcc: bool, tables: &mut TableLoader) -> ReportDetails {
    let line_keys = LINES.map(|(key, _)| key);
    let section = value.and_then(|value| value.section(&[&line_keys[..], &OTHER_KEYS].concat()));
    let get = |key: &str| section.as_ref()?.get(key);
    let items = |key: &str| get(key).into_iter().flat_map(TomlValue::items);
    let details = ReportDetails {
        is_for_the_fcc,
        lines: LINES
            .map(|(key, title)| CoverLine { key, title, value: get(key).and_then(TomlValue::as_written) })
            .into(),
        signatories: items("signatories").filter_map(signatory).collect(),
        evaluation_distance_mm: get("evaluation_distance_mm").and_then(|value| value.within(DISTANCES_MM)),
        description: items("description").filter_map(TomlValue::paragraphs).flatten().collect(),
        logo: get("logo").and_then(|path| from_file(path, tables, Picture::read)),
        figures: items("figures").filter_map(|value| figure(value, tables)).collect(),
        template: get("template")
            .and_then(|path| from_file(path, tables, |bytes| WordTemplate::read(bytes, &line_keys))),
    };
    if let Some(logo) = get("logo")
        && details.template.as_ref().is_some_and(WordTemplate::has_cover)
    {
        tables
            .report([LOGO_NOT_USED.at(logo.place(), "The template has a cover of its own, so the logo is not used.")]);
    }
    details
}

/// Reads and parses the file that a value names, and adds it to the inputs.
fn from_file<T>(path: TomlValue, tables: &mut TableLoader, parse: impl FnOnce(&[u8]) -> Result<T>) -> Option<T> {
    let file = tables.resolve(path.text()?);
    let bytes = path.document.keep(tables.read_input(&file))?;
    path.document.keep(parse(&bytes).map_err(|problem| problem.in_file(file.display())))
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

/// Reads `"file"` or `{ path = ..., caption = ... }`.
fn figure(value: TomlValue, tables: &mut TableLoader) -> Option<UserFigure> {
    if !value.is_table() {
        return Some(UserFigure { picture: from_file(value, tables, Picture::read)?, caption: None });
    }
    let section = value.section(&["path", "caption"])?;
    let caption = section.get("caption").and_then(TomlValue::prose);
    let path = section.need("path", "a PNG or JPEG file")?;
    Some(UserFigure { picture: from_file(path, tables, Picture::read)?, caption })
}
