//! The location of a table, and the user's options for reading it.

use std::fmt;
use std::path::PathBuf;

use encoding_rs::Encoding;

use crate::names::name_key;

/// A table's file and, in a workbook, its sheet.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct TableOrigin {
    pub path: PathBuf,
    pub sheet: Option<String>,
    pub declared: ReadOptions,
}

/// The user's options for reading a table. They override what the reader would infer from the file.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ReadOptions {
    pub encoding: Option<&'static Encoding>,
    /// Pairs of a heading in the file and the known column to read it as.
    pub columns: Vec<(String, String)>,
    /// The headings and worksheets to skip.
    pub ignore: Vec<String>,
    /// Pairs of a column that a printed table lacks and its value in every row.
    pub values: Vec<(String, String)>,
}

/// Compares two headings by their `name_key`. Headings without letters, such as `%` and `#`, must be identical.
pub(super) fn is_same_heading(a: &str, b: &str) -> bool {
    let key = name_key(a);
    a == b || !key.is_empty() && key == name_key(b)
}

impl ReadOptions {
    pub(super) fn ignores(&self, name: &str) -> bool {
        self.ignore.iter().any(|ignored| is_same_heading(ignored, name))
    }

    pub(super) fn name_for(&self, heading: &str) -> Option<&str> {
        self.columns.iter().find(|(listed, _)| is_same_heading(listed, heading)).map(|(_, name)| name.as_str())
    }

    /// Whether these options rename or ignore a heading.
    pub(super) fn mentions(&self, heading: &str) -> bool {
        self.ignores(heading) || self.name_for(heading).is_some()
    }
}

impl TableOrigin {
    /// Accepts a plain path, or a workbook and its worksheet, as in `book.xlsx#Sheet`.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        const EXTENSION_LEN: usize = ".xlsx".len();
        let path = path.into();
        let split = path.to_str().and_then(|text| {
            let at = [".xlsx#", ".xlsm#"].iter().find_map(|mark| text.to_ascii_lowercase().find(mark))?;
            Some((&text[..at + EXTENSION_LEN], &text[at + EXTENSION_LEN + 1..]))
        });
        match split {
            Some((file, sheet)) => Self { path: file.into(), sheet: Some(sheet.to_owned()), ..Self::default() },
            None => Self { path, ..Self::default() },
        }
    }

    pub(super) fn with_sheet(&self, sheet: Option<String>) -> Self {
        Self { sheet, ..self.clone() }
    }
}

impl fmt::Display for TableOrigin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.sheet {
            Some(sheet) => write!(f, "{}#{sheet}", self.path.display()),
            None => write!(f, "{}", self.path.display()),
        }
    }
}
