//! The names that the user's codebook has, which the project must match.

use std::path::Path;

use indexmap::IndexSet;

use super::remarks::Remarks;
use crate::codebook::COLUMNS;
use crate::names::{Kind, name_key};
use crate::table::{Origin, Sheet};

/// All are empty without a codebook.
#[derive(Default)]
pub(super) struct Known {
    pub bands: IndexSet<String>,
    pub modules: IndexSet<String>,
    pub ports: IndexSet<String>,
    pub beams: IndexSet<String>,
}

impl Known {
    /// Only names are taken. `check` and `run` read the codebook in full, and report its problems.
    pub fn read(codebook: &Path, remarks: &mut Remarks) -> Self {
        let mut known = Self::default();
        if !codebook.exists() {
            return known;
        }
        let sheet = match Sheet::read(&Origin::new(codebook), COLUMNS) {
            Ok(sheet) => sheet,
            Err(problem) => {
                remarks
                    .note(format!("The codebook's names were not used, since it cannot be read: {}.", problem.cause));
                return known;
            }
        };
        for row in sheet.rows() {
            add_name(&mut known.bands, Kind::Band, row.text("band"));
            add_name(&mut known.modules, Kind::Module, row.text("module"));
            known.ports.extend(row.list("ports").into_iter().map(whole));
            known.beams.extend(row.text("beam_id").map(whole));
        }
        known
    }

    /// The codebook's module of this spelling. A bare number could be anything in a file's name.
    pub fn module(&self, text: &str) -> Option<&str> {
        let is_meant = |name: &&String| name_key(name) == name_key(text) && name.contains(char::is_alphabetic);
        self.modules.iter().find(is_meant).map(String::as_str)
    }

    /// The codebook's port that this text spells, with its mode in any of the ways that a pattern can write it.
    pub fn port(&self, text: &str) -> Option<&str> {
        let is_in_full =
            |name: &&String| [":", "_", "-"].iter().any(|mark| name.replace(':', mark).eq_ignore_ascii_case(text));
        let is_without_mode =
            |name: &&String| name.rsplit_once(':').is_some_and(|(port, _)| port.eq_ignore_ascii_case(text));
        let found = self.ports.iter().find(is_in_full).or_else(|| self.ports.iter().find(is_without_mode));
        found.map(String::as_str)
    }
}

fn add_name(names: &mut IndexSet<String>, kind: Kind, text: Option<&str>) {
    if let Some(text) = text
        && names.iter().all(|name| kind.essence(name) != kind.essence(text))
    {
        names.insert(text.to_owned());
    }
}

/// A spreadsheet may have turned 2 into 2.0.
fn whole(text: &str) -> String {
    text.strip_suffix(".0").unwrap_or(text).to_owned()
}
