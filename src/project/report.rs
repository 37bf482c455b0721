//! `[report]`: what the document to be filed says of the applicant, the laboratory and the device.

use super::document::{Section, Value};
use super::tables::Tables;
use crate::finding::Finding;
use crate::problem::Result;
use crate::table::read_file;
use crate::word::{Picture, Template};

/// Each key of a line on the cover, and its title there. A template has them as placeholders.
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

/// From touching the device to the 20 cm beyond which it is no longer portable (47 CFR 2.1093).
const DISTANCES_MM: std::ops::RangeInclusive<f64> = 0.0..=200.0;

const LOGO_NOT_USED: &str = "The template has a cover of its own, so the logo is not used. Put it into the template.";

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
pub(crate) struct OwnFigure {
    pub picture: Picture,
    pub caption: Option<String>,
}

/// Nothing here has a default: what is not given stays a marked blank.
#[derive(Debug, Default)]
pub(crate) struct Particulars {
    pub lines: Vec<CoverLine>,
    pub signatories: Vec<Signatory>,
    pub evaluation_distance_mm: Option<f64>,
    /// A paragraph each.
    pub description: Vec<String>,
    pub logo: Option<Picture>,
    pub figures: Vec<OwnFigure>,
    pub template: Option<Template>,
}

impl Particulars {
    /// The keys whose blanks the document has. Only one with a PD Char states the distance.
    pub fn missing(&self, has_pd: bool) -> Vec<&'static str> {
        let lines = self.lines.iter().map(|line| (line.key, line.value.is_none()));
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

/// The distance that `[report]` states, for the tables to be held to. `read` refuses one that is out of range.
pub(super) fn evaluation_distance_mm(report: Option<Value>) -> Option<f64> {
    let entries = report.filter(|report| report.is_table())?.entries()?;
    entries.into_iter().find(|entry| entry.key == "evaluation_distance_mm")?.number()
}

/// `value` is `None` for a project without `[report]`.
pub(super) fn read(value: Option<Value>, tables: &mut Tables) -> Particulars {
    let line_keys = LINES.map(|(key, _)| key);
    let section = value.and_then(|value| value.section(&[&line_keys[..], &OTHER_KEYS].concat()));
    let get = |key: &str| section.as_ref()?.get(key);
    let items = |key: &str| get(key).into_iter().flat_map(Value::items);
    let particulars = Particulars {
        lines: LINES.map(|(key, title)| CoverLine { key, title, value: get(key).and_then(Value::as_written) }).into(),
        signatories: items("signatories").filter_map(signatory).collect(),
        evaluation_distance_mm: get("evaluation_distance_mm").and_then(|value| value.within(DISTANCES_MM)),
        description: items("description").filter_map(Value::paragraphs).flatten().collect(),
        logo: get("logo").and_then(|path| from_file(path, tables, Picture::read)),
        figures: items("figures").filter_map(|value| figure(value, tables)).collect(),
        template: get("template").and_then(|path| from_file(path, tables, |bytes| Template::read(bytes, &line_keys))),
    };
    if let Some(logo) = get("logo")
        && particulars.template.as_ref().is_some_and(Template::has_cover)
    {
        let place = format!("{}, line {}", logo.document.file, logo.line());
        tables.report([Finding::note("logo-not-used", place, LOGO_NOT_USED)]);
    }
    particulars
}

/// The file counts among the inputs.
fn from_file<T>(path: Value, tables: &mut Tables, parse: impl FnOnce(&[u8]) -> Result<T>) -> Option<T> {
    let file = tables.resolve(path.text()?);
    let bytes = path.document.keep(read_file(&file))?;
    tables.record(&file, blake3::hash(&bytes));
    path.document.keep(parse(&bytes).map_err(|problem| problem.in_file(file.display())))
}

fn optional_prose(section: &Section, key: &str) -> Option<String> {
    section.get(key)?.prose()
}

/// `"name"` or `{ name = ..., role = ... }`.
fn signatory(value: Value) -> Option<Signatory> {
    if !value.is_table() {
        return Some(Signatory { name: value.prose()?, role: None });
    }
    let section = value.section(&["name", "role"])?;
    let role = optional_prose(&section, "role");
    Some(Signatory { name: section.need("name", "who signs")?.prose()?, role })
}

/// `"file"` or `{ path = ..., caption = ... }`.
fn figure(value: Value, tables: &mut Tables) -> Option<OwnFigure> {
    if !value.is_table() {
        return Some(OwnFigure { picture: from_file(value, tables, Picture::read)?, caption: None });
    }
    let section = value.section(&["path", "caption"])?;
    let caption = optional_prose(&section, "caption");
    let path = section.need("path", "a PNG or JPEG file")?;
    Some(OwnFigure { picture: from_file(path, tables, Picture::read)?, caption })
}
