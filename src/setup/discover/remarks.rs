//! What the user is told beside the project itself.

use std::collections::BTreeMap;

use indexmap::IndexSet;

use crate::field::formats::IS_A_FAR_FIELD;

/// The end of a remedy, for names that cannot be told apart.
pub(super) const BY_HAND: &str = "or run `pdchar init` without --from, and state";

/// Pictures, documents, scripts, logs and solvers' own projects, which hold no field export.
const EXTENSIONS_OF_OTHER_FILES: &[&str] = &[
    "png", "jpg", "jpeg", "gif", "bmp", "svg", "pdf", "doc", "docx", "ppt", "pptx", "md", "html", "log", "py", "m",
    "vbs", "sh", "bat", "toml", "json", "xml", "ini", "db", "aedt", "cst", "cfx", "mph", "smash", "and",
];

#[derive(Default)]
pub(crate) struct Remarks {
    /// What was inferred and from what, or is left to check.
    pub notes: IndexSet<String>,
    /// By file, why the project does not read it.
    pub unused: BTreeMap<String, String>,
}

impl Remarks {
    /// The unused files that may hold a near field, each with why it is not used.
    pub fn unused_exports(&self) -> impl Iterator<Item = (&String, &String)> {
        self.unused.iter().filter(|(file, reason)| *reason != IS_A_FAR_FIELD && !is_of_another_kind(file))
    }

    pub(super) fn note(&mut self, note: impl Into<String>) {
        self.notes.insert(note.into());
    }
}

fn is_of_another_kind(file: &str) -> bool {
    let is_hidden = file.split('/').any(|part| part.starts_with(['.', '~']));
    let extension = file.rsplit_once('.').map(|(_, extension)| extension.to_lowercase());
    is_hidden || extension.is_some_and(|extension| EXTENSIONS_OF_OTHER_FILES.contains(&extension.as_str()))
}
