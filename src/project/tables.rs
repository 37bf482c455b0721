//! Finds and reads the tables that a project names, and keeps the list of its inputs.

use std::path::{Path, PathBuf};

use super::document::{Section, Value};
use super::patterns::{Letters, glob_from};
use crate::device::Device;
use crate::finding::{Finding, Severity};
use crate::names::{key, numbered_face};
use crate::problem::quoted;
use crate::table::{
    Account, Column, Declared, Heading, NAME_AN_ENCODING, Origin, OtherSheet, Sheet, Use, Vocabulary, encoding_named,
};

/// The keys of `{ path = ... }`, in any table's declaration.
pub(super) const KEYS: [&str; 5] = ["path", "sheet", "encoding", "columns", "ignore"];

const NUMBERED_SURFACES: &str = "Unless the project uses these names itself, S1 to S6 are read as front, back, left, \
    right, top and bottom. If your numbering differs, write the words.";

#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub(crate) struct Input {
    pub path: String,
    pub blake3: String,
}

/// One kind of table: its named columns, and what it makes of any other.
#[derive(Clone, Copy)]
pub(super) struct Schema<'a> {
    pub columns: &'a [Column],
    pub other_use: &'a dyn Fn(&Sheet, &Heading) -> Option<Use>,
    /// The device whose bands, modules and channels a caption or a sheet's name may give.
    pub about: Option<&'a Device>,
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

/// `"file"`, `"file.xlsx#Sheet"` or `{ path = ..., sheet = ... }`.
pub(super) struct Declaration<'a> {
    pub value: Value<'a>,
    /// A path, or a pattern.
    pub pattern: String,
    sheet: Option<String>,
    declared: Declared,
    pub section: Option<Section<'a>>,
}

impl<'a> Declaration<'a> {
    pub fn read(value: Value<'a>, keys: &[&str]) -> Option<Self> {
        if !value.is_table() {
            return Self::of_path(value, value);
        }
        let section = value.section(keys)?;
        let mut declaration = Self::of_path(value, section.need("path", "the table's file")?)?;
        if let Some(sheet) = section.get("sheet") {
            declaration.sheet = Some(sheet.name()?.to_owned());
        }
        if let Some(encoding) = section.get("encoding") {
            let name = encoding.name()?;
            let known = encoding_named(name)
                .or_else(|| encoding.refuse(format!("{} is unknown", quoted(name)), NAME_AN_ENCODING));
            declaration.declared.encoding = Some(known?);
        }
        if let Some(columns) = section.get("columns") {
            for entry in columns.entries()? {
                declaration.declared.columns.push((entry.key.to_owned(), entry.text()?.to_owned()));
            }
        }
        if let Some(ignore) = section.get("ignore") {
            declaration.declared.ignore = ignore.names();
        }
        declaration.section = Some(section);
        Some(declaration)
    }

    fn of_path(value: Value<'a>, path: Value) -> Option<Self> {
        let Origin { path, sheet, declared } = Origin::new(path.text()?);
        Some(Self { value, pattern: path.display().to_string(), sheet, declared, section: None })
    }
}

pub(super) struct Tables {
    pub folder: PathBuf,
    pub inputs: Vec<Input>,
    /// How each heading was taken, and all that the tables gave cause to say.
    pub account: Account,
    other_sheets: Vec<OtherSheet>,
    /// Files that a pattern would match but for their letter case.
    missed_by_case: Vec<PathBuf>,
}

pub(super) fn relative(folder: &Path, path: &Path) -> String {
    let folder = with_slashes(&folder.to_string_lossy());
    let path = with_slashes(&path.to_string_lossy());
    match path.strip_prefix(&folder).and_then(|rest| rest.strip_prefix('/')) {
        Some(inside) if !folder.is_empty() => inside.to_owned(),
        _ => path,
    }
}

/// A path that was typed on Windows must lead to the same file on every system.
pub(super) fn portable(typed: &str) -> String {
    typed.replace('\\', "/")
}

/// Results name their inputs alike on every system.
pub(super) fn with_slashes(path: &str) -> String {
    path.replace(std::path::MAIN_SEPARATOR, "/")
}

fn names_numbered_faces(sheet: &Sheet) -> bool {
    let headings = sheet.headings.iter().map(|heading| heading.text.as_str());
    let mut names = headings.chain(sheet.rows().filter_map(|row| row.text("surface")));
    names.any(|name| numbered_face(&key(name)).is_some())
}

impl Tables {
    pub fn new(project: &Path, bytes: &[u8]) -> Self {
        let mut tables = Self {
            folder: project.parent().unwrap_or(Path::new("")).to_owned(),
            inputs: Vec::new(),
            account: Account::default(),
            other_sheets: Vec::new(),
            missed_by_case: Vec::new(),
        };
        tables.record(project, blake3::hash(bytes));
        tables
    }

    pub fn record(&mut self, path: &Path, digest: blake3::Hash) {
        let input = Input { path: relative(&self.folder, path), blake3: digest.to_string() };
        if !self.inputs.contains(&input) {
            self.inputs.push(input);
        }
    }

    pub fn report(&mut self, findings: impl IntoIterator<Item = Finding>) {
        for finding in findings {
            // One file may serve as two tables.
            if !self.account.findings.contains(&finding) {
                self.account.findings.push(finding);
            }
        }
    }

    /// Takes either kind of slash, so that a project written on Windows runs on a cluster.
    pub fn resolve(&self, path: &str) -> PathBuf {
        self.folder.join(portable(path))
    }

    /// The files that a path or a pattern stands for, sorted; `None` if there is none.
    pub fn matching(&mut self, value: Value, pattern: &str) -> Option<Vec<PathBuf>> {
        let literal = self.resolve(pattern);
        if !pattern.contains(['*', '?', '[']) || literal.exists() {
            return Some(vec![literal]);
        }
        let portable_pattern = portable(pattern);
        match glob_from(&self.folder, &portable_pattern, Letters::AS_THE_SYSTEM) {
            Ok(paths) if !paths.is_empty() => {
                self.note_other_case(&portable_pattern, &paths);
                Some(paths)
            }
            Ok(_) => value.refuse(
                format!("{} matches no file", quoted(pattern)),
                "check the pattern; it is relative to the project file",
            ),
            Err(error) => value.refuse(format!("{} cannot be searched: {error}", quoted(pattern)), "check the pattern"),
        }
    }

    /// A project that moves from Windows to a cluster must not lose a table on the way.
    fn note_other_case(&mut self, pattern: &str, matched: &[PathBuf]) {
        // The same folders have just been searched.
        let Ok(in_any_case) = glob_from(&self.folder, pattern, Letters::InAnyCase) else { return };
        self.missed_by_case.extend(in_any_case.into_iter().filter(|path| !matched.contains(path)));
    }

    /// The tables of one file.
    pub fn read_file(&mut self, value: Value, origin: &Origin, schema: Schema) -> Option<Vec<Sheet>> {
        let vocabulary = schema.about.map(vocabulary);
        let sheets = value.document.keep(Sheet::read_all(origin, schema.columns, vocabulary.as_ref()))?;
        self.account_for(value, sheets, schema)
    }

    /// Adds the tables of one file to the inputs, with all that there is to say of them.
    pub fn account_for(&mut self, value: Value, sheets: Vec<Sheet>, schema: Schema) -> Option<Vec<Sheet>> {
        for sheet in &sheets {
            self.record(&sheet.origin.path, sheet.digest);
            let account = sheet.account(schema.columns, &|heading| (schema.other_use)(sheet, heading));
            let account = value.document.keep(account)?;
            for taken in account.taken {
                // The tables of one sheet mostly have the same headings.
                if sheets.len() == 1 || !self.account.taken.contains(&taken) {
                    self.account.taken.push(taken);
                }
            }
            self.report(sheet.findings.iter().cloned().chain(account.findings));
            self.other_sheets.extend(sheet.other_sheets.iter().cloned());
            if names_numbered_faces(sheet) {
                self.report([Finding::note("numbered-surfaces", &sheet.name, NUMBERED_SURFACES)]);
            }
        }
        Some(sheets)
    }

    /// Each table that `pattern` stands for, and a `None` for each file that cannot be found or read.
    pub fn read(&mut self, declaration: &Declaration, pattern: &str, schema: Schema) -> Vec<Option<Sheet>> {
        self.each_file(declaration, pattern, &|tables, origin| tables.read_file(declaration.value, &origin, schema))
    }

    /// As `read`, with another way to read a file.
    pub fn each_file(
        &mut self,
        declaration: &Declaration,
        pattern: &str,
        read_file: &dyn Fn(&mut Self, Origin) -> Option<Vec<Sheet>>,
    ) -> Vec<Option<Sheet>> {
        let Some(paths) = self.matching(declaration.value, pattern) else { return vec![None] };
        let mut sheets = Vec::new();
        for path in paths {
            let origin = Origin { path, sheet: declaration.sheet.clone(), declared: declaration.declared.clone() };
            match read_file(self, origin) {
                Some(own) => sheets.extend(own.into_iter().map(Some)),
                None => sheets.push(None),
            }
        }
        sheets
    }

    /// Every table of a path, a pattern, or a list of them; `None` if any cannot be read.
    pub fn all(&mut self, value: Value, schema: Schema) -> Option<Vec<Sheet>> {
        self.each_declaration(value, &KEYS, &|tables, declaration| {
            tables.read(declaration, &declaration.pattern, schema)
        })
    }

    /// As `all`, for declarations with these keys, and with another way to read one.
    pub fn each_declaration(
        &mut self,
        value: Value,
        keys: &[&str],
        read: &dyn Fn(&mut Self, &Declaration) -> Vec<Option<Sheet>>,
    ) -> Option<Vec<Sheet>> {
        if value.items().is_empty() {
            return value.refuse("lists no file", "name a table, or remove the key");
        }
        let mut sheets = Vec::new();
        for item in value.items() {
            match Declaration::read(item, keys) {
                Some(declaration) => sheets.extend(read(self, &declaration)),
                None => sheets.push(None),
            }
        }
        sheets.into_iter().collect()
    }

    /// Once every table is read, since one may come from a sheet that another passed over.
    pub fn account_for_other_sheets(&mut self) {
        for sheet in &self.other_sheets {
            self.account.add_sheet(sheet);
        }
    }

    /// Once every table is read, since a file that one pattern missed may be named elsewhere.
    pub fn account_for_other_case(&mut self) {
        const MESSAGE: &str = "A pattern would match this file but for its letter case. So it is not read here, \
            though it would be on Windows. Rename it, or list it.";
        let mut missed: Vec<String> = self.missed_by_case.iter().map(|path| relative(&self.folder, path)).collect();
        missed.retain(|path| !self.inputs.iter().any(|input| input.path == *path));
        self.report(Finding::grouped(Severity::Warning, "case-differs", &missed, MESSAGE));
    }
}
