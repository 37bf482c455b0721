//! The names that the user's codebook has, which the project must match.

use std::path::Path;

use indexmap::IndexSet;

use super::remarks::Remarks;
use crate::codebook::{COLUMNS, ports_in};
use crate::names::{Kind, name_key};
use crate::table::{Origin, Sheet, Vocabulary};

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
        let sheets = match Sheet::read_all(&Origin::new(codebook), COLUMNS, Some(&Vocabulary::default())) {
            Ok(sheets) => sheets,
            Err(problem) => {
                remarks
                    .note(format!("The codebook's names were not used, since it cannot be read: {}.", problem.cause));
                return known;
            }
        };
        known.ports.extend(sheets.iter().flat_map(ports_in));
        for row in sheets.iter().flat_map(Sheet::rows) {
            add_name(&mut known.bands, Kind::Band, row.text("band"));
            add_name(&mut known.modules, Kind::Module, row.text("module"));
            known.beams.extend(row.beam_id().ok().map(|id| id.to_string()));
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
