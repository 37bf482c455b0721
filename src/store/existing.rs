//! Finds the results that a folder already holds, and which of them the user has edited.

use std::fs;
use std::path::{Path, PathBuf};

use super::ledger::Ledger;
use super::lock::WORK_FOLDER;
use super::manifest::{MANIFEST, files_in_manifest};

pub(super) struct ExistingResults<'a> {
    root: &'a Path,
    pub ledger: Ledger,
}

pub(super) fn ledger_file(root: &Path) -> PathBuf {
    root.join(WORK_FOLDER).join("ledger.jsonl")
}

/// Returns whether the file system ignores letter case, as those of Windows and macOS do. The test is whether pdchar's
/// subfolder is also found under its name in capitals.
fn ignores_case(root: &Path) -> bool {
    root.join(WORK_FOLDER.to_uppercase()).exists()
}

impl<'a> ExistingResults<'a> {
    /// Reads the ledger, and also the manifest, since a folder may have been copied without its hidden subfolder.
    pub fn in_folder(root: &'a Path) -> Self {
        let mut ledger = Ledger::read(&ledger_file(root), ignores_case(root));
        if let Ok(manifest) = fs::read(root.join(MANIFEST))
            && !ledger.has_recorded(MANIFEST, &manifest)
            && let Some(files) = files_in_manifest(&manifest)
        {
            ledger.add(files);
        }
        Self { root, ledger }
    }

    /// Returns whether any file has this name, whether it is a result or not. A broken link counts too.
    pub fn has(&self, name: &str) -> bool {
        self.root.join(name).symlink_metadata().is_ok()
    }

    /// Returns the names of the results that still exist.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.ledger.names().filter(|name| self.has(name))
    }

    pub fn is_unedited(&self, name: &str) -> bool {
        fs::read(self.root.join(name)).is_ok_and(|bytes| self.ledger.has_recorded(name, &bytes))
    }

    /// Returns the path under which an edited result is kept: `report.edited-1.docx`, or the next free number.
    pub fn path_for_edited(&self, name: &str) -> PathBuf {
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

/// The files that made way for new results, which the user must be told about.
#[derive(Default)]
pub(crate) struct DisplacedFiles {
    /// The new paths of the files that the user had edited.
    pub kept: Vec<PathBuf>,
    /// The folders of earlier batches that have lost their summary and envelope.
    pub outdated_batches: Vec<PathBuf>,
}
