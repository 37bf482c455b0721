//! How a project names a table: `"file"`, `"file.xlsx#Sheet"` or `{ path = ..., sheet = ... }`.

use std::path::PathBuf;

use super::toml_reader::{TomlSection, TomlValue};
use crate::problem::quoted;
use crate::table::{NAME_AN_ENCODING, ReadOptions, TableOrigin, encoding_named};

/// Every table's declaration may have these keys.
pub(super) const DECLARATION_KEYS: [&str; 5] = ["path", "sheet", "encoding", "columns", "ignore"];

const STATE_PLACEHOLDER: &str = "{state}";

pub(super) struct TableDeclaration<'a> {
    pub value: TomlValue<'a>,
    /// A path, or a pattern.
    pub pattern: String,
    sheet: Option<String>,
    options: ReadOptions,
    pub section: Option<TomlSection<'a>>,
}

impl<'a> TableDeclaration<'a> {
    pub fn read(value: TomlValue<'a>, keys: &[&str]) -> Option<Self> {
        if !value.is_table() {
            return Self::of_path(value, value);
        }
        let section = value.section(keys)?;
        let mut declaration = Self::of_path(value, section.need("path", "the table's file")?)?;
        if let Some(sheet) = section.optional("sheet", TomlValue::name)? {
            declaration.sheet = Some(sheet.to_owned());
        }
        declaration.options.encoding = section.optional("encoding", |value| {
            let name = value.name()?;
            encoding_named(name).or_else(|| value.refuse(format!("{} is unknown", quoted(name)), NAME_AN_ENCODING))
        })?;
        if let Some(columns) = section.get("columns") {
            for entry in columns.entries()? {
                declaration.options.columns.push((entry.key.to_owned(), entry.text()?.to_owned()));
            }
        }
        declaration.options.ignore = section.names("ignore");
        declaration.section = Some(section);
        Some(declaration)
    }

    fn of_path(value: TomlValue<'a>, path: TomlValue) -> Option<Self> {
        let TableOrigin { path, sheet, declared } = TableOrigin::new(path.text()?);
        Some(Self { value, pattern: path.display().to_string(), sheet, options: declared, section: None })
    }

    /// Whether the path or the sheet's name has `{state}`.
    pub fn names_a_state(&self) -> bool {
        std::iter::once(&self.pattern).chain(&self.sheet).any(|text| text.contains(STATE_PLACEHOLDER))
    }

    pub fn for_state(&self, name: &str) -> Self {
        let filled = |text: &String| text.replace(STATE_PLACEHOLDER, name);
        let sheet = self.sheet.as_ref().map(filled);
        Self { value: self.value, pattern: filled(&self.pattern), sheet, options: self.options.clone(), section: None }
    }

    pub fn get(&self, key: &str) -> Option<TomlValue<'a>> {
        self.section.as_ref()?.get(key)
    }

    /// Returns where and how to read one of the files that the pattern matches.
    pub fn origin(&self, path: PathBuf) -> TableOrigin {
        TableOrigin { path, sheet: self.sheet.clone(), declared: self.options.clone() }
    }
}
