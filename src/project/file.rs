//! A project file as a whole.

use std::path::{Path, PathBuf};

use super::document::Document;
use super::location::project_file;
use super::pd::{self, Pd};
use super::report::{self, Particulars};
use super::tables::{self, Input, Tables};
use super::{accept, sar};
use crate::finding::Finding;
use crate::limits::Acceptance;
use crate::problem::{Problem, Problems, Result};
use crate::sar::Characterization;
use crate::table::{Taken, code_page_note, decode, read_file};

/// The newest format of project files that this version reads.
const FORMAT: f64 = 1.0;

#[derive(Debug)]
pub(crate) struct Project {
    pub name: String,
    /// What the project's paths are relative to.
    pub folder: PathBuf,
    pub pd: Option<Pd>,
    pub sar: Option<Characterization>,
    pub particulars: Particulars,
    /// The project file, its tables and its figures; field exports are hashed as they are read.
    pub inputs: Vec<Input>,
    /// How each heading of those tables was taken.
    pub reading: Vec<Taken>,
    pub findings: Vec<Finding>,
    pub accepted: Vec<Acceptance>,
}

impl Project {
    pub fn load(path: &Path) -> Result<Self, Problems> {
        let mut problems = Problems::default();
        match Self::load_partly(path, &mut problems) {
            Some(project) => problems.or(project),
            None => Err(problems),
        }
    }

    /// As much of the project as is sound, so that its exports can be checked in the same go.
    pub fn load_partly(path: &Path, problems: &mut Problems) -> Option<Self> {
        let path = &problems.keep(project_file(path))?;
        let bytes = problems.keep(read_file(path))?;
        let decoded = problems.keep(decode(&bytes).map_err(|problem| problem.in_file(path.display())))?;
        let Some(document) = problems.keep(Document::parse(path, &decoded.text)) else {
            if decoded.legacy {
                let problem = Problem::new("the file is not Unicode, which may be the cause", "save it as UTF-8");
                problems.push(problem.in_file(path.display()));
            }
            return None;
        };
        let mut tables = Tables::new(path, &bytes);
        if decoded.legacy {
            tables.report([code_page_note(&path.display().to_string())]);
        }
        let project = Self::read(path, &document, tables);
        problems.keep(document.finish());
        project
    }

    fn read(path: &Path, document: &Document, mut tables: Tables) -> Option<Self> {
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
        let name = match root.get("name").and_then(|name| name.text()) {
            Some(name) => name.to_owned(),
            None => path.file_stem().unwrap_or(path.as_os_str()).to_string_lossy().into_owned(),
        };
        let evaluation_distance_mm = report::evaluation_distance_mm(root.get("report"));
        let pd = root.get("pd").and_then(|value| pd::read(value, evaluation_distance_mm, &mut tables));
        let sar = root.get("sar").and_then(|value| sar::read(value, &mut tables));
        let particulars = report::read(root.get("report"), &mut tables);
        tables.account_for_other_sheets();
        tables.account_for_other_case();
        Some(Self {
            name,
            pd,
            sar,
            particulars,
            folder: tables.folder,
            inputs: tables.inputs,
            reading: tables.account.taken,
            findings: tables.account.findings,
            accepted: root.get("accept").map_or_else(Vec::new, accept::read),
        })
    }

    /// A path as the project writes it, so that results do not depend on where they were made.
    pub fn relative(&self, path: impl AsRef<Path>) -> String {
        tables::relative(&self.folder, path.as_ref())
    }

    /// As `relative`, for each place that begins with a path.
    pub fn without_folder(&self, findings: Vec<Finding>) -> Vec<Finding> {
        let prefix = tables::with_slashes(&self.folder.join("").to_string_lossy());
        let shortened = |place: &String| {
            let place = tables::with_slashes(place);
            place.strip_prefix(&prefix).unwrap_or(&place).to_owned()
        };
        let relocated = |finding: Finding| {
            let places = finding.places.iter().map(shortened).collect();
            finding.at(places)
        };
        findings.into_iter().map(relocated).collect()
    }
}
