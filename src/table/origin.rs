//! Where a table is, and what its owner says about reading it.

use std::fmt;
use std::path::PathBuf;

use encoding_rs::Encoding;

use crate::names::name_key;

/// A table's file and, in a workbook, its sheet.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Origin {
    pub path: PathBuf,
    pub sheet: Option<String>,
    pub declared: Declared,
}

/// The user's word, which outranks what the reader would make of the file.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Declared {
    pub encoding: Option<&'static Encoding>,
    /// A heading, and the name to read it under.
    pub columns: Vec<(String, String)>,
    /// Headings and sheets to pass over.
    pub ignore: Vec<String>,
    /// A column that a table as printed lacks, and its value in every row.
    pub values: Vec<(String, String)>,
}

/// Headings such as `%` and `#` have no letters, and are told apart as they are written.
pub(super) fn is_same_heading(a: &str, b: &str) -> bool {
    let key = name_key(a);
    a == b || !key.is_empty() && key == name_key(b)
}

impl Declared {
    pub(super) fn ignores(&self, name: &str) -> bool {
        self.ignore.iter().any(|ignored| is_same_heading(ignored, name))
    }

    pub(super) fn name_for(&self, heading: &str) -> Option<&str> {
        self.columns.iter().find(|(own, _)| is_same_heading(own, heading)).map(|(_, name)| name.as_str())
    }
}

impl Origin {
    /// Takes `book.xlsx#Sheet` as well as a plain path.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        const EXTENSION: usize = ".xlsx".len();
        let path = path.into();
        let split = path.to_str().and_then(|text| {
            let at = [".xlsx#", ".xlsm#"].iter().find_map(|mark| text.to_ascii_lowercase().find(mark))?;
            Some((&text[..at + EXTENSION], &text[at + EXTENSION + 1..]))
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

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.sheet {
            Some(sheet) => write!(f, "{}#{sheet}", self.path.display()),
            None => write!(f, "{}", self.path.display()),
        }
    }
}
