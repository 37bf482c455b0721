//! The result folder, which has one writer at a time and whose results are replaced all together.
//!
//! New files are first written to a staging folder. Then the old ones are moved out, `run.json` first, and the new ones
//! are moved in, `run.json` last. Old and new files never stand side by side, and a folder with a `run.json` is
//! complete.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::cache::Cache;
use super::existing::{DisplacedFiles, ExistingResults, ledger_file};
use super::ledger::{Digests, Ledger, append_to_ledger, hash};
use super::lock::{LockMode, WORK_FOLDER, is_same_file, lock_file, take_lock};
use super::manifest::{MANIFEST, Manifest};
use super::parent_batch::{ParentFolder, outdated_by};
use super::staging::{Move, Staging};
use crate::disk::check_name;
use crate::problem::{Problem, Problems, Result};
use crate::project::InputFiles;

/// A file for the result folder. Its name may include a subfolder.
pub(crate) struct ResultFile {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// The order in which new files are moved in. Old files are moved out in the reverse order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum MoveOrder {
    Other,
    /// `limits.csv` matters most, so it is present only when all other results are.
    Limits,
    Manifest,
}

impl MoveOrder {
    fn of(name: &str) -> Self {
        match name {
            MANIFEST => Self::Manifest,
            "limits.csv" => Self::Limits,
            _ => Self::Other,
        }
    }
}

pub(crate) struct ResultFolder {
    root: PathBuf,
    /// The system releases this lock when the process ends, even if it is killed.
    lock: File,
    /// The folders that did not exist before, innermost first.
    created: Vec<PathBuf>,
    /// The parent folders, in which a batch may have tables that are derived from these results.
    parents: Vec<ParentFolder>,
}

fn unwritable(path: &Path) -> impl Fn(io::Error) -> Problem {
    move |error| Problem::unwritable(path, &error)
}

impl ResultFolder {
    /// Creates the folder if necessary, and locks it.
    ///
    /// If the folder belongs to a variant of a batch that this process is running, `batch` is that batch's folder.
    /// `notify` is given a line for the user if the folder is busy or cannot be locked.
    pub fn open(root: &Path, access: LockMode, batch: Option<&Self>, notify: impl Fn(String)) -> Result<Self> {
        check_name(root)?;
        let work_folder = root.join(WORK_FOLDER);
        let path = lock_file(root);
        let mut attempts_left = 3;
        loop {
            let created = missing_folders(&work_folder);
            fs::create_dir_all(&work_folder).map_err(unwritable(root))?;
            let parents = match access {
                LockMode::Exclusive => ParentFolder::lock_all(root, batch.map(|batch| batch.root.as_path()), &notify)?,
                // A shard replaces no result.
                LockMode::Shared => Vec::new(),
            };
            // A run that found bad input may have removed the folder while this run waited for a parent's lock.
            fs::create_dir_all(&work_folder).map_err(unwritable(root))?;
            let lock = File::options().create(true).read(true).append(true).open(&path).map_err(unwritable(&path))?;
            take_lock(&lock, access, root, &notify).map_err(unwritable(&path))?;
            // While this run waited, another may have removed the folder, or a batch may have begun above it.
            let holds_every_lock =
                is_same_file(&lock, &path) && !parents.iter().any(ParentFolder::has_gained_lock_file);
            attempts_left -= 1;
            if attempts_left == 0 || holds_every_lock {
                return Ok(Self { root: root.to_owned(), lock, created, parents });
            }
        }
    }

    pub fn cache(&self, kind: &str, fresh: bool) -> Result<Cache> {
        Cache::open(self.work_path(kind), fresh)
    }

    fn work_path(&self, name: &str) -> PathBuf {
        self.root.join(WORK_FOLDER).join(name)
    }

    /// Removes the folder again if this run created it and it has no results.
    pub fn abandon(self) {
        let Some((work_folder, outer)) = self.created.split_first() else { return };
        if self.root.join(MANIFEST).exists() {
            return;
        }
        let _ = fs::remove_dir_all(work_folder);
        remove_if_empty(outer);
        drop(self.lock);
        // Windows may keep a deleted file, and with it its folders, until the file is closed.
        if cfg!(windows) {
            remove_if_empty(&self.created);
        }
    }

    /// Refuses an input that has the name of a result, since new results in this folder would take it away.
    pub fn check_inputs(root: &Path, inputs: &InputFiles) -> Result<(), Problems> {
        let mut results: Vec<PathBuf> = ExistingResults::in_folder(root).names().map(|name| root.join(name)).collect();
        results.extend(outdated_by(root));
        let remedy = "move it out of the result folder or rename it, as to measured.xlsx for a test plan \
            that is filled in, and name that in the project; or choose another --out";
        inputs.refuse_replacing(&results, "but it is one of the results, which this run would replace", remedy)
    }

    /// Replaces the existing results, and removes the tables that a batch has derived from them.
    pub fn publish(&self, mut outputs: Vec<ResultFile>, manifest: &Manifest) -> Result<DisplacedFiles, Problems> {
        let mut digests: Vec<(String, String)> =
            outputs.par_iter().map(|output| (output.name.clone(), hash(&output.bytes))).collect();
        let manifest = manifest.with_outputs(&digests)?;
        digests.push((MANIFEST.to_owned(), hash(&manifest)));
        outputs.push(ResultFile { name: MANIFEST.to_owned(), bytes: manifest });
        let written = Digests::from_iter(digests);

        let existing = ExistingResults::in_folder(&self.root);
        self.refuse_foreign_files(&outputs, &existing)?;
        let staging = Staging { folder: self.work_path("staging") };
        let mut displaced = DisplacedFiles::default();
        let mut moves = self.moves_out(&existing, &staging, &mut displaced);
        moves.extend(self.moves_in(&outputs, &staging));

        self.stage(&outputs, &written, &staging).inspect_err(|_| staging.clear())?;
        // This comes as late as possible, so that bad input or a full disk does not cost the envelope.
        for batch in &self.parents {
            batch.remove_derived_files(&self.root, &mut displaced).inspect_err(|_| staging.clear())?;
        }
        staging.move_all(&moves)?;
        self.clean_up(&existing.ledger, &written);
        Ok(displaced)
    }

    /// Refuses to overwrite a file that pdchar did not write.
    fn refuse_foreign_files(&self, outputs: &[ResultFile], existing: &ExistingResults) -> Result<(), Problems> {
        let cause = "this file is in the way of a result, and pdchar did not write it";
        let problem = Problem::new(cause, "move it, or choose another --out");
        let names = outputs.iter().map(|output| &output.name);
        let foreign = names.filter(|name| !existing.ledger.lists(name) && existing.has(name));
        Problems::unless_empty(foreign.map(|name| problem.clone().in_file(self.root.join(name).display())))
    }

    /// Plans to move the existing results to the staging folder. An edited one is renamed and added to `displaced`.
    fn moves_out(&self, existing: &ExistingResults, staging: &Staging, displaced: &mut DisplacedFiles) -> Vec<Move> {
        let mut names: Vec<&str> = existing.names().collect();
        names.sort_by_key(|name| Reverse(MoveOrder::of(name)));
        let unedited: BTreeSet<&str> = names.par_iter().copied().filter(|name| existing.is_unedited(name)).collect();

        let mut moves = Vec::new();
        for (index, name) in names.into_iter().enumerate() {
            let from = self.root.join(name);
            if unedited.contains(name) {
                moves.push(Move { from, to: staging.old_file(index) });
            } else {
                let kept_as = existing.path_for_edited(name);
                moves.push(Move { from, to: kept_as.clone() });
                displaced.kept.push(kept_as);
            }
        }
        moves
    }

    /// Plans to move the new results out of the staging folder and into place.
    fn moves_in(&self, outputs: &[ResultFile], staging: &Staging) -> Vec<Move> {
        let mut order: Vec<usize> = (0..outputs.len()).collect();
        order.sort_by_key(|&index| MoveOrder::of(&outputs[index].name));
        let move_in = |index: usize| Move { from: staging.new_file(index), to: self.root.join(&outputs[index].name) };
        order.into_iter().map(move_in).collect()
    }

    /// Writes the new files to the staging folder. They enter the ledger before any is moved in, so that a kill leaves
    /// none unaccounted for.
    fn stage(&self, outputs: &[ResultFile], written: &Digests, staging: &Staging) -> Result<()> {
        staging.write(outputs.iter().map(|output| output.bytes.as_slice()))?;
        let ledger_file = ledger_file(&self.root);
        append_to_ledger(&ledger_file, written).map_err(unwritable(&ledger_file))
    }

    /// Reduces the ledger to the new files, and removes subfolders that are now empty. The results are already in
    /// place, so a failure here does no harm.
    fn clean_up(&self, existing: &Ledger, written: &Digests) {
        let ledger_file = ledger_file(&self.root);
        if fs::remove_file(&ledger_file).is_ok() {
            let _ = append_to_ledger(&ledger_file, written);
        }
        let paths_in_subfolders = existing.names().filter_map(|name| name.rsplit_once('/'));
        let subfolders: BTreeSet<_> = paths_in_subfolders.map(|(subfolder, _)| self.root.join(subfolder)).collect();
        remove_if_empty(&subfolders);
    }
}

/// Returns the folders on this path that do not exist, innermost first.
fn missing_folders(path: &Path) -> Vec<PathBuf> {
    let is_missing = |folder: &&Path| !folder.as_os_str().is_empty() && !folder.exists();
    path.ancestors().take_while(is_missing).map(Path::to_owned).collect()
}

fn remove_if_empty<'a>(folders: impl IntoIterator<Item = &'a PathBuf>) {
    for folder in folders {
        let _ = fs::remove_dir(folder);
    }
}
