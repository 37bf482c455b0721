//! Finds and reads the tables that a project names, and keeps the list of its inputs.

use std::path::{Path, PathBuf};

use super::document::{Section, Value};
use crate::finding::Finding;
use crate::names::{key, numbered_face};
use crate::problem::quoted;
use crate::table::{Column, Origin, Sheet};

#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub(crate) struct Input {
    pub path: String,
    pub blake3: String,
}

pub(super) struct Tables {
    pub folder: PathBuf,
    pub inputs: Vec<Input>,
    pub findings: Vec<Finding>,
}

pub(super) fn relative(folder: &Path, path: &Path) -> String {
    let (folder, path) = (folder.to_string_lossy(), path.to_string_lossy());
    let inside = path
        .strip_prefix(&*folder)
        .and_then(|rest| rest.strip_prefix(std::path::is_separator))
        .filter(|_| !folder.is_empty());
    inside.unwrap_or(&path).to_owned()
}

impl Tables {
    pub fn new(project: &Path, bytes: &[u8]) -> Self {
        let mut tables = Self {
            folder: project.parent().unwrap_or(Path::new("")).to_owned(),
            inputs: Vec::new(),
            findings: Vec::new(),
        };
        tables.record(project, blake3::hash(bytes));
        tables
    }

    fn record(&mut self, path: &Path, digest: blake3::Hash) {
        let input = Input { path: relative(&self.folder, path), blake3: digest.to_string() };
        if !self.inputs.contains(&input) {
            self.inputs.push(input);
        }
    }

    /// Takes either kind of slash, so that a project written on Windows runs on a cluster.
    pub fn resolve(&self, path: &str) -> PathBuf {
        self.folder.join(path.replace('\\', "/"))
    }

    /// The path and sheet of `"file"`, `"file.xlsx#Sheet"` or `{ path = ..., sheet = ... }`.
    pub fn origin<'a>(value: Value<'a>, keys: &[&str]) -> Option<(String, Option<String>, Option<Section<'a>>)> {
        let section = if value.is_table() { Some(value.section(keys)?) } else { None };
        let path = section.as_ref().map_or(Some(value), |section| section.need("path", "the table's file"))?;
        let origin = Origin::new(path.text()?);
        let sheet = section.as_ref().and_then(|section| section.get("sheet")?.name()).map(str::to_owned);
        Some((origin.path.display().to_string(), sheet.or(origin.sheet), section))
    }

    /// The files that a path or a pattern stands for, sorted.
    pub fn matching(&self, value: Value, pattern: &str) -> Vec<PathBuf> {
        let literal = self.resolve(pattern);
        if !pattern.contains(['*', '?', '[']) || literal.exists() {
            return vec![literal];
        }
        let within =
            PathBuf::from(glob::Pattern::escape(&self.folder.to_string_lossy())).join(pattern.replace('\\', "/"));
        // Excel and macOS leave ~$name and ._name beside the files that they open.
        let is_litter = |path: &PathBuf| {
            path.file_name().is_some_and(|name| ["~$", "."].iter().any(|mark| name.to_string_lossy().starts_with(mark)))
        };
        let found = glob::glob(&within.to_string_lossy())
            .map_err(|error| error.to_string())
            .and_then(|paths| paths.collect::<Result<Vec<_>, _>>().map_err(|error| error.to_string()));
        match found.map(|paths| paths.into_iter().filter(|path| !is_litter(path)).collect::<Vec<_>>()) {
            Ok(paths) if !paths.is_empty() => Some(paths),
            Ok(_) => value.refuse(
                format!("{} matches no file", quoted(pattern)),
                "check the pattern; it is relative to the project file",
            ),
            Err(error) => value.refuse(format!("{} cannot be searched: {error}", quoted(pattern)), "check the pattern"),
        }
        .unwrap_or_default()
    }

    pub fn read(&mut self, value: Value, origin: &Origin, columns: &[Column]) -> Option<Sheet> {
        let sheet = value.document.keep(Sheet::read(origin, columns))?;
        self.record(&origin.path, sheet.digest);
        self.findings.extend(sheet.findings.iter().cloned());
        let surfaces = sheet
            .headings
            .iter()
            .map(|heading| heading.text.as_str())
            .chain(sheet.rows().filter_map(|row| row.text("surface")));
        if surfaces.map(key).any(|name| numbered_face(&name).is_some()) {
            let message = "Unless the project uses these names itself, S1 to S6 are read as front, back, left, right, top and bottom. If your numbering differs, write the words.";
            self.findings.push(Finding::note("numbered-surfaces", &sheet.name, message));
        }
        Some(sheet)
    }

    /// Every table of a path, a pattern, or a list of them; `None` if any cannot be read.
    pub fn all(&mut self, value: Value, columns: &[Column]) -> Option<Vec<Sheet>> {
        let mut sheets = Vec::new();
        if value.items().is_empty() {
            return value.refuse("lists no file", "name a table, or remove the key");
        }
        for item in value.items() {
            let origin = Self::origin(item, &["path", "sheet"]);
            let (paths, sheet) =
                origin.map(|(pattern, sheet, _)| (self.matching(item, &pattern), sheet)).unwrap_or_default();
            sheets.extend(paths.is_empty().then_some(None));
            sheets.extend(
                paths
                    .into_iter()
                    .map(|path| self.read(item, &Origin { path, sheet: sheet.clone() }, columns))
                    .collect::<Vec<_>>(),
            );
        }
        sheets.into_iter().collect()
    }
}
