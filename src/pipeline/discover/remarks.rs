//! What the user is told beside the project itself.

use std::collections::BTreeMap;

use indexmap::IndexSet;

/// The end of a remedy, for names that cannot be told apart.
pub(super) const BY_HAND: &str = "or run `pdchar init` without --from, and state";

#[derive(Default)]
pub(crate) struct Remarks {
    /// What was inferred and from what, or is left to check.
    pub notes: IndexSet<String>,
    /// By file, why the project does not read it.
    pub unused: BTreeMap<String, String>,
}

impl Remarks {
    pub(super) fn note(&mut self, note: impl Into<String>) {
        self.notes.insert(note.into());
    }
}
