//! Keeps a batch's folder consistent when the results of one of its variants are replaced.
//!
//! A batch's summary and envelope are derived from its variants. An envelope that outlived a variant's limits could be
//! too high, and it is the table that gets filed. So both are removed before any result of a variant is replaced.
//!
//! A batch holds its folder's lock until its envelope is written, and a variant that is run alone takes that lock in
//! shared mode. No variant can therefore change between its turn in a batch and that batch's envelope.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::existing::{DisplacedFiles, ExistingResults};
use super::lock::{LockMode, lock_file, take_lock};
use super::manifest::{MANIFEST, variant_folders};
use crate::disk::{is_held_open, patiently};
use crate::problem::{Problem, Problems, Result};

/// The tables that a batch derives from its variants, in whichever format.
const DERIVED_TABLES: [&str; 2] = ["envelope", "summary"];

/// The folder directly above a result folder. It may or may not be that of a batch.
pub(super) struct ParentFolder {
    root: PathBuf,
    lock_state: ParentLock,
}

enum ParentLock {
    /// This process is running a batch in the folder, and so already holds its lock.
    HeldByThisBatch,
    /// This process holds a shared lock, which keeps a batch from starting.
    Shared { _lock: File },
    /// The folder has no lock file, so no batch was running in it.
    Unlocked,
}

/// Returns the parent folders. There are two if the result folder is a link: that of the link and that of its target.
fn parent_folders(result_folder: &Path) -> Vec<PathBuf> {
    let resolved = result_folder.canonicalize().ok();
    let as_named = std::path::absolute(result_folder).ok().filter(|path| path.file_name().is_some());
    let spellings = [&as_named, &resolved].into_iter().flatten();
    let mut parents: Vec<PathBuf> = spellings.filter_map(|path| path.parent()?.canonicalize().ok()).collect();
    parents.dedup();
    parents.retain(|folder| Some(folder) != resolved.as_ref());
    parents
}

fn is_same_folder(first: &Path, second: &Path) -> bool {
    matches!((first.canonicalize(), second.canonicalize()), (Ok(first), Ok(second)) if first == second)
}

/// Returns the names of a batch's derived tables and, if there are any, of its manifest. The manifest comes first and
/// is removed first, since its presence means that a folder is complete.
fn derived_files<'a>(existing: &'a ExistingResults) -> Vec<&'a str> {
    let is_derived = |name: &&str| name.split_once('.').is_some_and(|(table, _)| DERIVED_TABLES.contains(&table));
    let tables: Vec<&str> = existing.names().filter(is_derived).collect();
    if tables.is_empty() {
        return tables;
    }
    existing.names().filter(|&name| name == MANIFEST).chain(tables).collect()
}

/// A batch that was killed between two moves has no manifest. Any subfolder may then be one of its variants.
fn may_be_derived_from(batch: &Path, result_folder: &Path) -> bool {
    let manifest = fs::read(batch.join(MANIFEST)).ok();
    match manifest.and_then(|bytes| variant_folders(&bytes)) {
        Some(names) => names.iter().any(|name| is_same_folder(&batch.join(name), result_folder)),
        None => true,
    }
}

/// Returns the files of a parent batch that new results in this folder would remove.
pub(super) fn outdated_by(result_folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for batch in parent_folders(result_folder).iter().filter(|batch| may_be_derived_from(batch, result_folder)) {
        files.extend(derived_files(&ExistingResults::in_folder(batch)).into_iter().map(|name| batch.join(name)));
    }
    files
}

impl ParentFolder {
    /// Locks the parents of a result folder. It waits for any batch that is running there, except for `running_batch`,
    /// which is this process's.
    ///
    /// Outer folders are always locked before inner ones, so two runs cannot deadlock.
    pub fn lock_all(result_folder: &Path, running_batch: Option<&Path>, notify: impl Fn(String)) -> Result<Vec<Self>> {
        let mut parents = Vec::new();
        for root in parent_folders(result_folder) {
            let path = lock_file(&root);
            let lock_state = if running_batch.is_some_and(|batch| is_same_folder(batch, &root)) {
                ParentLock::HeldByThisBatch
            } else if let Ok(lock) = File::open(&path) {
                take_lock(&lock, LockMode::Shared, &root, &notify)
                    .map_err(|error| Problem::unwritable(&path, &error))?;
                ParentLock::Shared { _lock: lock }
            } else {
                ParentLock::Unlocked
            };
            parents.push(Self { root, lock_state });
        }
        Ok(parents)
    }

    /// Returns whether the folder had no lock file and has one now, because a first run has begun in it.
    pub fn has_gained_lock_file(&self) -> bool {
        matches!(self.lock_state, ParentLock::Unlocked) && File::open(lock_file(&self.root)).is_ok()
    }

    /// Removes the derived files that would be outdated once the results in `result_folder` are replaced.
    pub fn remove_derived_files(&self, result_folder: &Path, displaced: &mut DisplacedFiles) -> Result<(), Problems> {
        // A running batch may add a variant that the old envelope never covered.
        let is_running_batch = matches!(self.lock_state, ParentLock::HeldByThisBatch);
        let existing = ExistingResults::in_folder(&self.root);
        let names = derived_files(&existing);
        if names.is_empty() || !(is_running_batch || may_be_derived_from(&self.root, result_folder)) {
            return Ok(());
        }
        let held_open = names.iter().map(|name| self.root.join(name)).filter(|path| is_held_open(path));
        Problems::unless_empty(held_open.map(|path| Problem::held_open(&path)))?;
        for name in names {
            displaced.kept.extend(self.remove_or_set_aside(name, &existing)?);
        }
        if !is_running_batch {
            displaced.outdated_batches.push(self.root.clone());
        }
        Ok(())
    }

    /// Removes a file or, if the user has edited it, renames it and returns its new path.
    fn remove_or_set_aside(&self, name: &str, existing: &ExistingResults) -> Result<Option<PathBuf>> {
        let path = self.root.join(name);
        let kept_as = (!existing.is_unedited(name)).then(|| existing.path_for_edited(name));
        let outcome = patiently(|| match &kept_as {
            Some(new_path) => fs::rename(&path, new_path),
            None => fs::remove_file(&path),
        });
        match outcome {
            Ok(()) => Ok(kept_as),
            // The run of another variant has already removed it.
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(error) => {
                let cause = format!("new results of a variant would outdate this file, which cannot go: {error}");
                Err(Problem::new(cause, "check your permissions, or choose another --out").in_file(path.display()))
            }
        }
    }
}
