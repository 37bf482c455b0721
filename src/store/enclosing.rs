//! The folder of a batch, as the folder of one of its variants sees it.
//!
//! A batch's summary and envelope are derived from its variants. An envelope that outlived a variant's limits could be
//! too high, and it is the table that gets filed. So both are withdrawn before any result of a variant is replaced.
//!
//! A batch holds its folder's lock until its envelope is written, and a variant that is run alone shares that lock.
//! No variant can therefore change between its turn in a batch and that batch's envelope.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::earlier::{Displaced, Earlier};
use super::lock::{Access, lock_file, take_lock};
use super::manifest::{MANIFEST, variant_folders};
use crate::disk::{is_held_open, patiently};
use crate::problem::{Problem, Problems, Result};

/// The tables that a batch derives from its variants, in whichever format.
const DERIVED_TABLES: [&str; 2] = ["envelope", "summary"];

/// A folder directly above a result folder. It may or may not be that of a batch.
pub(super) struct Enclosing {
    root: PathBuf,
    hold: Hold,
}

enum Hold {
    /// This process runs a batch in it, and has its lock already.
    OwnBatch,
    Shared {
        _lock: File,
    },
    /// It has no lock, so no batch was at work in it.
    Unlocked,
}

/// If the result folder is a link, one folder holds the link and another its target.
fn folders_above(result_folder: &Path) -> Vec<PathBuf> {
    let resolved = result_folder.canonicalize().ok();
    let as_named = std::path::absolute(result_folder).ok().filter(|path| path.file_name().is_some());
    let spellings = [&as_named, &resolved].into_iter().flatten();
    let mut above: Vec<PathBuf> = spellings.filter_map(|path| path.parent()?.canonicalize().ok()).collect();
    above.dedup();
    above.retain(|folder| Some(folder) != resolved.as_ref());
    above
}

fn is_same_folder(first: &Path, second: &Path) -> bool {
    matches!((first.canonicalize(), second.canonicalize()), (Ok(first), Ok(second)) if first == second)
}

/// The files that a batch wrote of itself as a whole. The manifest is first, since a folder that has one is complete.
fn derived_files<'a>(earlier: &'a Earlier) -> Vec<&'a str> {
    let is_derived = |name: &&str| name.split_once('.').is_some_and(|(table, _)| DERIVED_TABLES.contains(&table));
    let tables: Vec<&str> = earlier.names().filter(is_derived).collect();
    if tables.is_empty() {
        return tables;
    }
    earlier.names().filter(|&name| name == MANIFEST).chain(tables).collect()
}

/// A batch that was killed between two moves has no manifest. Any folder may then be one of its variants.
fn may_be_derived_from(batch: &Path, result_folder: &Path) -> bool {
    let manifest = fs::read(batch.join(MANIFEST)).ok();
    match manifest.and_then(|bytes| variant_folders(&bytes)) {
        Some(names) => names.iter().any(|name| is_same_folder(&batch.join(name), result_folder)),
        None => true,
    }
}

/// The files above a result folder that new results in it would withdraw.
pub(super) fn outdated_by(result_folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for batch in folders_above(result_folder).iter().filter(|batch| may_be_derived_from(batch, result_folder)) {
        files.extend(derived_files(&Earlier::in_folder(batch)).into_iter().map(|name| batch.join(name)));
    }
    files
}

impl Enclosing {
    /// Waits for a batch that is at work above the result folder, unless that is `own_batch`.
    ///
    /// Outer folders are always locked before inner ones, so two runs never wait for each other.
    pub fn lock_all(result_folder: &Path, own_batch: Option<&Path>, tell: impl Fn(String)) -> Result<Vec<Self>> {
        let mut all = Vec::new();
        for root in folders_above(result_folder) {
            let path = lock_file(&root);
            let hold = if own_batch.is_some_and(|own| is_same_folder(own, &root)) {
                Hold::OwnBatch
            } else if let Ok(lock) = File::open(&path) {
                take_lock(&lock, Access::Shared, &root, &tell).map_err(|error| Problem::unwritable(&path, &error))?;
                Hold::Shared { _lock: lock }
            } else {
                Hold::Unlocked
            };
            all.push(Self { root, hold });
        }
        Ok(all)
    }

    /// Whether a first run has begun in it since it was found without a lock.
    pub fn has_gained_a_lock(&self) -> bool {
        matches!(self.hold, Hold::Unlocked) && File::open(lock_file(&self.root)).is_ok()
    }

    /// Removes what would no longer hold once the results in this folder are replaced.
    pub fn withdraw(&self, result_folder: &Path, displaced: &mut Displaced) -> Result<(), Problems> {
        // A running batch may add a variant that the old envelope never covered.
        let is_own_batch = matches!(self.hold, Hold::OwnBatch);
        let earlier = Earlier::in_folder(&self.root);
        let names = derived_files(&earlier);
        if names.is_empty() || !(is_own_batch || may_be_derived_from(&self.root, result_folder)) {
            return Ok(());
        }
        let held_open = names.iter().map(|name| self.root.join(name)).filter(|path| is_held_open(path));
        Problems::unless_empty(held_open.map(|path| Problem::held_open(&path)))?;
        for name in names {
            displaced.kept.extend(self.take_away(name, &earlier)?);
        }
        if !is_own_batch {
            displaced.outdated_batches.push(self.root.clone());
        }
        Ok(())
    }

    /// Returns the new path of a file that the user has edited.
    fn take_away(&self, name: &str, earlier: &Earlier) -> Result<Option<PathBuf>> {
        let path = self.root.join(name);
        let kept_as = (!earlier.is_unedited(name)).then(|| earlier.place_for_edited(name));
        let outcome = patiently(|| match &kept_as {
            Some(new_path) => fs::rename(&path, new_path),
            None => fs::remove_file(&path),
        });
        match outcome {
            Ok(()) => Ok(kept_as),
            // The run of another variant was quicker.
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(error) => {
                let cause = format!("new results of a variant would outdate this file, which cannot go: {error}");
                Err(Problem::new(cause, "check your permissions, or choose another --out").in_file(path.display()))
            }
        }
    }
}
