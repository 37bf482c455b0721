//! Loads a project file as a whole.

use std::path::{Path, PathBuf};

use super::paths::{self, project_file};
use super::pd::{self, PdProject};
use super::report::{self, ReportDetails};
use super::table_loader::{InputDigest, TableLoader};
use super::toml_reader::TomlDocument;
use super::{accept, sar};
use crate::finding::Finding;
use crate::limits::Acceptance;
use crate::problem::{Problem, Problems, Result};
use crate::sar::SarChar;
use crate::table::{ReadingEntry, code_page_note, decode, read_file};

/// The newest format of project files that this version reads.
const FORMAT: f64 = 1.0;

#[derive(Debug)]
pub(crate) struct Project {
    pub name: String,
    /// The project's paths are relative to this folder.
    pub folder: PathBuf,
    pub pd: Option<PdProject>,
    pub sar: Option<SarChar>,
    pub details: ReportDetails,
    /// The project file, its tables and its figures. Field exports are not among them, but are hashed as they are read.
    pub inputs: Vec<InputDigest>,
    /// This says how each heading of those tables was read.
    pub reading_log: Vec<ReadingEntry>,
    pub findings: Vec<Finding>,
    pub accepted: Vec<Acceptance>,
}

impl Project {
    pub fn load(path: &Path) -> Result<Self, Problems> {
        Self::load_under(path, None)
    }

    /// Loads a project with `regime` in place of the one that it names.
    pub fn load_under(path: &Path, regime: Option<&str>) -> Result<Self, Problems> {
        let mut problems = Problems::default();
        match Self::load_partly(path, regime, &mut problems) {
            Some(project) => problems.or(project),
            None => Err(problems),
        }
    }

    /// Loads as much of the project as is sound, so that its exports can be checked in the same run.
    pub fn load_partly(path: &Path, regime: Option<&str>, problems: &mut Problems) -> Option<Self> {
        let path = &problems.keep(project_file(path))?;
        let bytes = problems.keep(read_file(path))?;
        let decoded = problems.keep(decode(&bytes).map_err(|problem| problem.in_file(path.display())))?;
        let Some(document) = problems.keep(TomlDocument::parse(path, &decoded.text)) else {
            if decoded.legacy {
                let problem = Problem::new("the file is not Unicode, which may be the cause", "save it as UTF-8");
                problems.push(problem.in_file(path.display()));
            }
            return None;
        };
        let mut tables = TableLoader::new(path, &bytes);
        if decoded.legacy {
            tables.report([code_page_note(&path.display().to_string())]);
        }
        let project = Self::read(path, &document, regime, tables);
        problems.keep(document.finish());
        project
    }

    fn read(path: &Path, document: &TomlDocument, regime: Option<&str>, mut tables: TableLoader) -> Option<Self> {
        let root = document.root(&["format", "name", "pd", "sar", "accept", "report"])?;
        if let Some(format) = root.get("format")
            && format.number().is_some_and(|number| number != FORMAT)
        {
            let complaint = format!("is not {FORMAT}, the format that this version reads");
            return format.refuse(complaint, "use a newer pdchar, or correct it");
        }
        if root.get("pd").is_none() && root.get("sar").is_none() {
            let problem =
                Problem::new("the project has neither [pd] nor [sar]", "see `pdchar init` for a commented project");
            document.report(problem.in_file(path.display()));
        }
        if regime.is_some() && root.get("pd").is_none() {
            let cause = "a regime is a set of limits on power density, and the project has no [pd]";
            document.report(Problem::new(cause, "leave the regime out").in_file(path.display()));
        }
        let name = match root.get("name").and_then(|name| name.text()) {
            Some(name) => name.to_owned(),
            None => path.file_stem().unwrap_or(path.as_os_str()).to_string_lossy().into_owned(),
        };
        let evaluation_distance_mm = report::evaluation_distance_mm(root.get("report"));
        let pd = root.get("pd").and_then(|value| pd::read(value, regime, evaluation_distance_mm, &mut tables));
        let sar = root.get("sar").and_then(|value| sar::read(value, &mut tables));
        // Which chapters the documents have is unknown while [pd] or [sar] cannot be read.
        let is_read = pd.is_some() == root.get("pd").is_some() && sar.is_some() == root.get("sar").is_some();
        let details = report::read(root.get("report").filter(|_| is_read), pd.as_ref(), sar.as_ref(), &mut tables);
        tables.report_unread_tables();
        Some(Self {
            name,
            pd,
            sar,
            details,
            folder: tables.folder,
            inputs: tables.inputs,
            reading_log: tables.log.entries,
            findings: tables.log.findings,
            accepted: root.get("accept").map_or_else(Vec::new, accept::read),
        })
    }

    /// Returns a path as the project writes it, so that results do not depend on where they were made.
    pub fn relative(&self, path: impl AsRef<Path>) -> String {
        paths::relative(&self.folder, path.as_ref())
    }

    /// Makes the path relative in each place that begins with one.
    pub fn without_folder(&self, findings: Vec<Finding>) -> Vec<Finding> {
        let prefix = paths::with_slashes(&self.folder.join("").to_string_lossy());
        let shortened = |place: &String| {
            let place = paths::with_slashes(place);
            place.strip_prefix(&prefix).unwrap_or(&place).to_owned()
        };
        let relocated = |finding: Finding| {
            let places = finding.places.iter().map(shortened).collect();
            finding.at(places)
        };
        findings.into_iter().map(relocated).collect()
    }
}
