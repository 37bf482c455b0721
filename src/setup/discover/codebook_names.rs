//! Reads the names in the user's codebook, which the project must match.

use std::path::Path;

use indexmap::IndexSet;

use super::log::DiscoveryLog;
use crate::codebook::{COLUMNS, ports_in};
use crate::names::{NameKind, name_key};
use crate::table::{Sheet, TableOrigin, Vocabulary};

/// All the sets are empty if there is no codebook.
#[derive(Default)]
pub(super) struct CodebookNames {
    pub bands: IndexSet<String>,
    pub modules: IndexSet<String>,
    pub ports: IndexSet<String>,
    pub beams: IndexSet<String>,
}

impl CodebookNames {
    /// Reads only the names. `check` and `run` read the codebook in full, and report its problems.
    pub fn read(path: &Path, log: &mut DiscoveryLog) -> Self {
        let mut names = Self::default();
        if !path.exists() {
            return names;
        }
        let sheets = match Sheet::read_all(&TableOrigin::new(path), COLUMNS, Some(&Vocabulary::default())) {
            Ok(sheets) => sheets,
            Err(problem) => {
                let cause = problem.cause;
                log.note(format!("The codebook's names were not used, since it cannot be read: {cause}."));
                return names;
            }
        };
        names.ports.extend(sheets.iter().flat_map(ports_in));
        for row in sheets.iter().flat_map(Sheet::rows) {
            add_name(&mut names.bands, NameKind::Band, row.text("band"));
            add_name(&mut names.modules, NameKind::Module, row.text("module"));
            names.beams.extend(row.beam_id().ok().map(|id| id.to_string()));
        }
        names
    }

    /// Returns the module that this text spells. A bare number is not matched, since it could be anything in a path.
    pub fn module(&self, text: &str) -> Option<&str> {
        let is_meant = |name: &&String| name_key(name) == name_key(text) && name.contains(char::is_alphabetic);
        self.modules.iter().find(is_meant).map(String::as_str)
    }

    /// Returns the port that this text spells. The port's mode may be written in any way that a pattern can write it.
    pub fn port(&self, text: &str) -> Option<&str> {
        let is_in_full =
            |name: &&String| [":", "_", "-"].iter().any(|mark| name.replace(':', mark).eq_ignore_ascii_case(text));
        let is_without_mode =
            |name: &&String| name.rsplit_once(':').is_some_and(|(port, _)| port.eq_ignore_ascii_case(text));
        let found = self.ports.iter().find(is_in_full).or_else(|| self.ports.iter().find(is_without_mode));
        found.map(String::as_str)
    }
}

fn add_name(names: &mut IndexSet<String>, kind: NameKind, text: Option<&str>) {
    if let Some(text) = text
        && names.iter().all(|name| kind.canonical_form(name) != kind.canonical_form(text))
    {
        names.insert(text.to_owned());
    }
}
