//! Finds and reads the tables that a project names, and keeps the list of its inputs.

use std::path::{Path, PathBuf};

use super::globbing::{CaseMatching, glob_from};
use super::paths::{portable, relative};
use super::table_declaration::{DECLARATION_KEYS, TableDeclaration};
use super::toml_reader::TomlValue;
use crate::device::Device;
use crate::finding::Finding;
use crate::finding::about_project::{LETTER_CASE_DIFFERS, NUMBERED_SURFACES};
use crate::names::{key, numbered_face};
use crate::problem::{Result, quoted};
use crate::table::{Column, ColumnUse, Heading, OtherSheet, ReadingLog, Sheet, TableOrigin, Vocabulary, read_file};
use crate::word::Picture;

/// A file that the results depend on, with the hash of its content.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub(crate) struct InputDigest {
    pub path: String,
    pub blake3: String,
}

/// Describes one kind of table: its named columns, and what any other column is used for.
#[derive(Clone, Copy)]
pub(super) struct TableSchema<'a> {
    pub columns: &'a [Column],
    pub other_use: &'a dyn Fn(&Sheet, &Heading) -> Option<ColumnUse>,
    /// The device whose bands, modules and channels a caption or a sheet's name may give.
    pub device: Option<&'a Device>,
}

fn vocabulary(device: &Device) -> Vocabulary {
    let channels = device.bands.iter().flat_map(|band| &band.channels);
    Vocabulary {
        bands: device.band_names().map(str::to_owned).collect(),
        modules: device.module_names().map(str::to_owned).collect(),
        surfaces: device.modules.iter().flat_map(|module| module.surface_names()).map(str::to_owned).collect(),
        channels: channels.map(|channel| (channel.name.clone(), channel.ghz)).collect(),
    }
}

/// Loads tables, and collects the inputs and the findings of the whole project.
pub(super) struct TableLoader {
    pub folder: PathBuf,
    pub inputs: Vec<InputDigest>,
    /// The log says how each heading was read, and holds the findings.
    pub log: ReadingLog,
    other_sheets: Vec<OtherSheet>,
    /// Files that a pattern would match but for their letter case.
    missed_by_case: Vec<PathBuf>,
}

fn names_numbered_faces(sheet: &Sheet) -> bool {
    let headings = sheet.headings.iter().map(|heading| heading.text.as_str());
    let mut names = headings.chain(sheet.rows().filter_map(|row| row.text("surface")));
    names.any(|name| numbered_face(&key(name)).is_some())
}

impl TableLoader {
    pub fn new(project: &Path, bytes: &[u8]) -> Self {
        let mut tables = Self {
            folder: project.parent().unwrap_or(Path::new("")).to_owned(),
            inputs: Vec::new(),
            log: ReadingLog::default(),
            other_sheets: Vec::new(),
            missed_by_case: Vec::new(),
        };
        tables.record_input(project, blake3::hash(bytes));
        tables
    }

    fn record_input(&mut self, path: &Path, digest: blake3::Hash) {
        let input = InputDigest { path: relative(&self.folder, path), blake3: digest.to_string() };
        if !self.inputs.contains(&input) {
            self.inputs.push(input);
        }
    }

    /// Reads a file that is not a table, and adds it to the inputs.
    pub fn read_input(&mut self, path: &Path) -> Result<Vec<u8>> {
        let bytes = read_file(path)?;
        self.record_input(path, blake3::hash(&bytes));
        Ok(bytes)
    }

    pub fn read_picture(&mut self, path: &Path) -> Result<Picture> {
        Picture::read(&self.read_input(path)?).map_err(|problem| problem.in_file(path.display()))
    }

    pub fn report(&mut self, findings: impl IntoIterator<Item = Finding>) {
        for finding in findings {
            // One file may serve as two tables.
            if !self.log.findings.contains(&finding) {
                self.log.findings.push(finding);
            }
        }
    }

    /// Resolves a path from the project's folder. Either slash is taken, so that a Windows project runs on a cluster.
    pub fn resolve(&self, path: &str) -> PathBuf {
        self.folder.join(portable(path))
    }

    /// Returns the sorted files that a path or a pattern stands for. It is a problem if a pattern matches none.
    pub fn find_files(&mut self, value: TomlValue, pattern: &str) -> Option<Vec<PathBuf>> {
        let literal = self.resolve(pattern);
        if !pattern.contains(['*', '?', '[']) || literal.exists() {
            return Some(vec![literal]);
        }
        let portable_pattern = portable(pattern);
        match glob_from(&self.folder, &portable_pattern, CaseMatching::AS_THE_SYSTEM) {
            Ok(paths) if !paths.is_empty() => {
                self.find_other_case(&portable_pattern, &paths);
                Some(paths)
            }
            Ok(_) => {
                let remedy = "check the pattern; it is relative to the project file";
                value.refuse(format!("{} matches no file", quoted(pattern)), remedy)
            }
            Err(error) => value.refuse(format!("{} cannot be searched: {error}", quoted(pattern)), "check the pattern"),
        }
    }

    /// Remembers the files that only Windows would match, so that a project that moves to a cluster loses no table.
    fn find_other_case(&mut self, pattern: &str, matched: &[PathBuf]) {
        // The same folders have just been searched.
        let Ok(in_any_case) = glob_from(&self.folder, pattern, CaseMatching::InAnyCase) else { return };
        self.missed_by_case.extend(in_any_case.into_iter().filter(|path| !matched.contains(path)));
    }

    /// Reads the tables of one file.
    pub fn read_file(&mut self, value: TomlValue, origin: &TableOrigin, schema: TableSchema) -> Option<Vec<Sheet>> {
        let vocabulary = schema.device.map(vocabulary);
        let sheets = value.document.keep(Sheet::read_all(origin, schema.columns, vocabulary.as_ref()))?;
        self.record_sheets(value, sheets, schema)
    }

    /// Adds the tables of one file to the inputs, and logs their headings and their findings.
    pub fn record_sheets(&mut self, value: TomlValue, sheets: Vec<Sheet>, schema: TableSchema) -> Option<Vec<Sheet>> {
        for sheet in &sheets {
            self.record_input(&sheet.origin.path, sheet.digest);
            let log = sheet.reading_log(schema.columns, &|heading| (schema.other_use)(sheet, heading));
            let log = value.document.keep(log)?;
            for entry in log.entries {
                // The tables of one sheet mostly have the same headings.
                if sheets.len() == 1 || !self.log.entries.contains(&entry) {
                    self.log.entries.push(entry);
                }
            }
            self.report(sheet.findings.iter().cloned().chain(log.findings));
            self.other_sheets.extend(sheet.other_sheets.iter().cloned());
            if names_numbered_faces(sheet) {
                let cause = "Unless the project uses these names itself, S1 to S6 are read as front, back, left, \
                    right, top and bottom.";
                self.report([NUMBERED_SURFACES.at(&sheet.name, cause)]);
            }
        }
        Some(sheets)
    }

    /// Reads each table that `pattern` stands for. A `None` stands for a file that cannot be found or read.
    pub fn read_pattern(
        &mut self,
        declaration: &TableDeclaration,
        pattern: &str,
        schema: TableSchema,
    ) -> Vec<Option<Sheet>> {
        self.read_pattern_with(declaration, pattern, &|tables, origin| {
            tables.read_file(declaration.value, &origin, schema)
        })
    }

    /// Works as `read_pattern` does, with another way to read a file.
    pub fn read_pattern_with(
        &mut self,
        declaration: &TableDeclaration,
        pattern: &str,
        read_file: &dyn Fn(&mut Self, TableOrigin) -> Option<Vec<Sheet>>,
    ) -> Vec<Option<Sheet>> {
        let Some(paths) = self.find_files(declaration.value, pattern) else { return vec![None] };
        let mut sheets = Vec::new();
        for path in paths {
            match read_file(self, declaration.origin(path)) {
                Some(of_file) => sheets.extend(of_file.into_iter().map(Some)),
                None => sheets.push(None),
            }
        }
        sheets
    }

    /// Reads every table of a path, a pattern, or a list of them. Returns `None` if any cannot be read.
    pub fn read_all(&mut self, value: TomlValue, schema: TableSchema) -> Option<Vec<Sheet>> {
        self.read_all_with(value, &DECLARATION_KEYS, &|tables, declaration| {
            tables.read_pattern(declaration, &declaration.pattern, schema)
        })
    }

    /// Works as `read_all` does, for declarations with these keys, and with another way to read one.
    pub fn read_all_with<T>(
        &mut self,
        value: TomlValue,
        keys: &[&str],
        read: &dyn Fn(&mut Self, &TableDeclaration) -> Vec<Option<T>>,
    ) -> Option<Vec<T>> {
        if value.items().is_empty() {
            return value.refuse("lists no file", "name a table, or remove the key");
        }
        let mut sheets = Vec::new();
        for item in value.items() {
            match TableDeclaration::read(item, keys) {
                Some(declaration) => sheets.extend(read(self, &declaration)),
                None => sheets.push(None),
            }
        }
        sheets.into_iter().collect()
    }

    /// Reports the sheets and the files that were passed over. This must wait until every table is read, since what
    /// one declaration passed over may be named by another.
    pub fn report_unread_tables(&mut self) {
        for sheet in &self.other_sheets {
            self.log.add_sheet(sheet);
        }
        let mut missed: Vec<String> = self.missed_by_case.iter().map(|path| relative(&self.folder, path)).collect();
        missed.retain(|path| !self.inputs.iter().any(|input| input.path == *path));
        let cause = "A pattern would match this file but for its letter case. So it is not read here, though it \
            would be on Windows.";
        self.report(LETTER_CASE_DIFFERS.at_each(&missed, cause));
    }
}
