//! `[report]`: what the documents to be filed say of the applicant, the laboratory, the device and its model.

use super::chapters::{ChapterName, Filing, ProjectScope};
use super::device_bands::{self, DeviceBand};
use super::document_details::{DOCUMENT_KEYS, DocumentDetails, LINES, NUMBER};
use super::pd::PdProject;
use super::surfaces::DISTANCES_MM;
use super::table_loader::TableLoader;
use super::toml_reader::TomlValue;
use crate::finding::about_project::LOGO_NOT_USED;
use crate::sar::SarChar;
use crate::word::{Picture, PlaceholderTexts, WordTemplate};

const SHARED_KEYS: [&str; 8] =
    ["evaluation_distance_mm", "description", "logo", "figures", "template", "bands_mhz", "placeholders", "simulation"];

#[derive(Debug)]
pub(crate) struct UserFigure {
    pub picture: Picture,
    pub caption: Option<String>,
}

/// The content of `[report]`. Nothing has a default, so what is not given stays a marked blank in the documents.
#[derive(Debug, Default)]
pub(crate) struct ReportDetails {
    /// Another regulator's documents have neither an FCC ID nor the name Part 0.
    pub is_for_the_fcc: bool,
    pub part0: DocumentDetails,
    pub simulation: DocumentDetails,
    pub solver: Option<String>,
    pub solver_version: Option<String>,
    pub evaluation_distance_mm: Option<f64>,
    /// Each item is a paragraph.
    pub description: Vec<String>,
    pub bands: Vec<DeviceBand>,
    pub logo: Option<Picture>,
    pub figures: Vec<UserFigure>,
    pub template: Option<WordTemplate>,
}

impl ReportDetails {
    pub fn of(&self, filing: Filing) -> &DocumentDetails {
        match filing {
            Filing::Part0 => &self.part0,
            Filing::SimulationReport => &self.simulation,
        }
    }

    /// Names what leaves a blank under `[report]`. Only a document with a PD Char states the distance.
    pub fn missing(&self, has_pd: bool) -> Vec<&'static str> {
        let others = [
            ("evaluation_distance_mm", has_pd && self.evaluation_distance_mm.is_none()),
            ("description", self.description.is_empty()),
            ("bands_mhz", self.bands.iter().any(|band| band.range_mhz.is_none())),
            ("a figure's caption", self.figures.iter().any(|figure| figure.caption.is_none())),
        ];
        let others = others.into_iter().filter(|(_, is_missing)| *is_missing).map(|(key, _)| key);
        self.part0.missing().into_iter().chain(others).collect()
    }

    /// Names what leaves a blank in the simulation report alone.
    pub fn missing_of_the_simulation(&self) -> Vec<String> {
        let of_both = self.part0.missing();
        let mut missing = self.simulation.missing();
        missing.retain(|key| *key == NUMBER || !of_both.contains(key));
        missing.extend(self.solver.is_none().then_some("solver"));
        missing.extend(self.solver_version.is_none().then_some("version"));
        let sections = ChapterName::OF_THE_MODEL.into_iter().filter(|&name| !self.simulation.has_text_for(name));
        missing.into_iter().map(str::to_owned).chain(sections.map(|name| format!("text.{name}"))).collect()
    }
}

/// Returns the distance that `[report]` states, which the tables are checked against. `read` checks its range.
pub(super) fn evaluation_distance_mm(report: Option<TomlValue>) -> Option<f64> {
    let entries = report.filter(|report| report.is_table())?.entries()?;
    entries.into_iter().find(|entry| entry.key == "evaluation_distance_mm")?.number()
}

/// `value` is `None` if the project has no `[report]`.
pub(super) fn read(
    value: Option<TomlValue>,
    pd: Option<&PdProject>,
    sar: Option<&SarChar>,
    tables: &mut TableLoader,
) -> ReportDetails {
    let keys: indexmap::IndexSet<&str> =
        LINES.map(|(key, _)| key).into_iter().chain(DOCUMENT_KEYS).chain(SHARED_KEYS).collect();
    let report = value.and_then(|value| value.section(&Vec::from_iter(keys)));
    let get = |key: &str| report.as_ref()?.get(key);
    let items = |key: &str| get(key).into_iter().flat_map(TomlValue::items);
    let simulation =
        get("simulation").and_then(|value| value.section(&[&DOCUMENT_KEYS[..], &["solver", "version"]].concat()));
    let of_the_model = |key: &str| simulation.as_ref()?.get(key)?.as_written();
    let scope = ProjectScope { pd, has_sar: sar.is_some() };
    let part0 = DocumentDetails::read(Filing::Part0, scope, report.as_ref(), report.as_ref(), tables);
    let details = ReportDetails {
        is_for_the_fcc: scope.is_for_the_fcc(),
        simulation: DocumentDetails::read(
            Filing::SimulationReport,
            scope,
            simulation.as_ref(),
            report.as_ref(),
            tables,
        ),
        solver: of_the_model("solver"),
        solver_version: of_the_model("version"),
        evaluation_distance_mm: get("evaluation_distance_mm").and_then(|value| value.within(DISTANCES_MM)),
        description: items("description").filter_map(TomlValue::paragraphs).flatten().collect(),
        bands: device_bands::read(get("bands_mhz"), pd, sar),
        logo: get("logo").and_then(|path| picture(path, tables)),
        figures: items("figures").filter_map(|value| figure(value, tables)).collect(),
        template: get("template").and_then(|path| template(path, &part0.placeholder_values, tables)),
        part0,
    };
    if let Some(value) = get("simulation").filter(|_| pd.is_none()) {
        value.refuse::<()>("is for the simulation report, but the project has no [pd]", "remove it");
    }
    if let Some(logo) = get("logo")
        && details.template.as_ref().is_some_and(WordTemplate::has_cover)
    {
        tables
            .report([LOGO_NOT_USED.at(logo.place(), "The template has a cover of its own, so the logo is not used.")]);
    }
    details
}

fn picture(path: TomlValue, tables: &mut TableLoader) -> Option<Picture> {
    path.document.keep(tables.read_picture(&tables.resolve(path.text()?)))
}

fn template(path: TomlValue, values: &PlaceholderTexts, tables: &mut TableLoader) -> Option<WordTemplate> {
    let file = tables.resolve(path.text()?);
    let bytes = path.document.keep(tables.read_input(&file))?;
    path.document.keep(WordTemplate::read(&bytes, values).map_err(|problem| problem.in_file(file.display())))
}

/// Reads `"file"` or `{ path = ..., caption = ... }`.
fn figure(value: TomlValue, tables: &mut TableLoader) -> Option<UserFigure> {
    if !value.is_table() {
        return Some(UserFigure { picture: picture(value, tables)?, caption: None });
    }
    let section = value.section(&["path", "caption"])?;
    let caption = section.get("caption").and_then(TomlValue::prose);
    Some(UserFigure { picture: picture(section.need("path", "a PNG or JPEG file")?, tables)?, caption })
}
