//! The results that already stand in a folder, and which of them the user has edited.

use std::fs;
use std::path::{Path, PathBuf};

use super::ledger::Ledger;
use super::lock::WORK;
use super::manifest::{MANIFEST, files_in_manifest};

pub(super) struct Earlier<'a> {
    root: &'a Path,
    pub ledger: Ledger,
}

pub(super) fn ledger_file(root: &Path) -> PathBuf {
    root.join(WORK).join("ledger.jsonl")
}

/// Windows and macOS ignore it. pdchar's own subfolder is then found in capitals too.
fn ignores_case(root: &Path) -> bool {
    root.join(WORK.to_uppercase()).exists()
}

impl<'a> Earlier<'a> {
    /// The manifest is consulted too, since a folder may be copied without its hidden part.
    pub fn in_folder(root: &'a Path) -> Self {
        let mut ledger = Ledger::read(&ledger_file(root), ignores_case(root));
        if let Ok(manifest) = fs::read(root.join(MANIFEST))
            && !ledger.vouches_for(MANIFEST, &manifest)
            && let Some(files) = files_in_manifest(&manifest)
        {
            ledger.add(files);
        }
        Self { root, ledger }
    }

    /// Whether any file has this name, be it a result or not. A broken link counts too.
    pub fn has(&self, name: &str) -> bool {
        self.root.join(name).symlink_metadata().is_ok()
    }

    /// Of the results that are still there.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.ledger.names().filter(|name| self.has(name))
    }

    pub fn is_unedited(&self, name: &str) -> bool {
        fs::read(self.root.join(name)).is_ok_and(|bytes| self.ledger.vouches_for(name, &bytes))
    }

    /// Where an edited result is kept: `report.edited-1.docx`, or the next number that is free.
    pub fn place_for_edited(&self, name: &str) -> PathBuf {
        let (stem, extension) = name.rsplit_once('.').unwrap_or((name, "file"));
        let mut number = 1;
        loop {
            let candidate = format!("{stem}.edited-{number}.{extension}");
            if !self.has(&candidate) {
                return self.root.join(candidate);
            }
            number += 1;
        }
    }
}

/// What the user is told of the files that made way for new results.
#[derive(Default)]
pub(crate) struct Displaced {
    /// The new paths of the files that the user had edited.
    pub kept: Vec<PathBuf>,
    /// The folders of earlier batches that have lost their summary and envelope.
    pub outdated_batches: Vec<PathBuf>,
}
