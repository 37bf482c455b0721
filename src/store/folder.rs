//! The result folder: one writer at a time, and results that are replaced whole.
//!
//! New files are written aside. Then the old ones leave, `run.json` first, and the new ones
//! arrive, `run.json` last. Old and new files never stand side by side, and a folder with a
//! `run.json` is complete.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::cache::Cache;
use super::earlier::{Displaced, Earlier, ledger_file};
use super::enclosing::{Enclosing, outdated_by};
use super::ledger::{Digests, Ledger, announce, hash};
use super::lock::{Access, WORK, is_same_file, lock_file, take_lock};
use super::manifest::{MANIFEST, Manifest};
use super::staging::{Move, Staging};
use crate::disk::check_name;
use crate::problem::{Problem, Problems, Result};
use crate::project::InputFiles;

/// A file for the result folder; the name may have a subfolder.
pub(crate) struct Output {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// The order in which files arrive; they leave in the reverse.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Other,
    /// The table that matters most.
    Limits,
    Manifest,
}

impl Rank {
    fn of(name: &str) -> Self {
        match name {
            MANIFEST => Self::Manifest,
            "limits.csv" => Self::Limits,
            _ => Self::Other,
        }
    }
}

/// How the earlier results make room.
struct Departures {
    moves: Vec<Move>,
    /// The new paths of the files that the user has edited.
    kept: Vec<PathBuf>,
}

pub(crate) struct Folder {
    root: PathBuf,
    /// Held until the process ends, however it ends.
    lock: File,
    /// The folders that did not exist before, innermost first.
    created: Vec<PathBuf>,
    /// The folders above, where a batch may have tables that are derived from these results.
    enclosing: Vec<Enclosing>,
}

fn writing(path: &Path) -> impl Fn(io::Error) -> Problem {
    move |error| Problem::unwritable(path, &error)
}

impl Folder {
    /// `batch` is the folder of the batch that this process runs, if this is one of its variants.
    /// `tell` is given a line for the user if the folder is busy or cannot be locked.
    pub fn open(root: &Path, access: Access, batch: Option<&Self>, tell: impl Fn(String)) -> Result<Self> {
        check_name(root)?;
        let work = root.join(WORK);
        let path = lock_file(root);
        let mut attempts_left = 3;
        loop {
            let created = missing_folders(&work);
            fs::create_dir_all(&work).map_err(writing(root))?;
            let enclosing = match access {
                Access::Exclusive => Enclosing::lock_all(root, batch.map(|batch| batch.root.as_path()), &tell)?,
                // A shard replaces no result.
                Access::Shared => Vec::new(),
            };
            // A run that found bad input may have removed the folder while this one waited above it.
            fs::create_dir_all(&work).map_err(writing(root))?;
            let lock = File::options().create(true).read(true).append(true).open(&path).map_err(writing(&path))?;
            take_lock(&lock, access, root, &tell).map_err(writing(&path))?;
            // While this run waited, another may have removed the folder, or a batch may have begun above it.
            let holds_every_lock = is_same_file(&lock, &path) && !enclosing.iter().any(Enclosing::has_gained_a_lock);
            attempts_left -= 1;
            if attempts_left == 0 || holds_every_lock {
                return Ok(Self { root: root.to_owned(), lock, created, enclosing });
            }
        }
    }

    pub fn cache(&self, kind: &str, fresh: bool) -> Result<Cache> {
        Cache::open(self.work(kind), fresh)
    }

    fn work(&self, name: &str) -> PathBuf {
        self.root.join(WORK).join(name)
    }

    /// Leaves no trace of a folder that this run made and has no results for.
    pub fn abandon(self) {
        let Some((work, outer)) = self.created.split_first() else { return };
        if self.root.join(MANIFEST).exists() {
            return;
        }
        let _ = fs::remove_dir_all(work);
        remove_if_empty(outer);
        drop(self.lock);
        // Windows may keep a deleted file, and with it its folders, until the file is closed.
        if cfg!(windows) {
            remove_if_empty(&self.created);
        }
    }

    /// Refuses an input that has the name of a result, since new results in this folder would take it away.
    pub fn check_inputs(root: &Path, inputs: &InputFiles) -> Result<(), Problems> {
        let mut results: Vec<PathBuf> = Earlier::in_folder(root).names().map(|name| root.join(name)).collect();
        results.extend(outdated_by(root));
        let remedy = "move it out of the result folder or rename it, as to measured.xlsx for a test plan \
            that is filled in, and name that in the project; or choose another --out";
        inputs.refuse_replacing(&results, "but it is one of the results, which this run would replace", remedy)
    }

    /// Replaces the earlier results, and withdraws what a batch has derived from them.
    pub fn publish(&self, mut outputs: Vec<Output>, manifest: &Manifest) -> Result<Displaced, Problems> {
        let mut digests: Vec<(String, String)> =
            outputs.par_iter().map(|output| (output.name.clone(), hash(&output.bytes))).collect();
        let manifest = manifest.with_outputs(&digests)?;
        digests.push((MANIFEST.to_owned(), hash(&manifest)));
        outputs.push(Output { name: MANIFEST.to_owned(), bytes: manifest });
        let written = Digests::from_iter(digests);

        let earlier = Earlier::in_folder(&self.root);
        self.check_room(&outputs, &earlier)?;
        let staging = Staging { folder: self.work("staging") };
        let Departures { mut moves, kept } = self.departures(&earlier, &staging);
        moves.extend(self.arrivals(&outputs, &staging));

        self.prepare(&outputs, &written, &staging).inspect_err(|_| staging.clear())?;
        // This comes as late as it can, so that bad input or a full disk costs no envelope.
        let mut displaced = Displaced { kept, ..Displaced::default() };
        for batch in &self.enclosing {
            batch.withdraw(&self.root, &mut displaced).inspect_err(|_| staging.clear())?;
        }
        staging.move_all(&moves)?;
        self.tidy(&earlier.ledger, &written);
        Ok(displaced)
    }

    fn check_room(&self, outputs: &[Output], earlier: &Earlier) -> Result<(), Problems> {
        let mut problems = Problems::default();
        for Output { name, .. } in outputs {
            if !earlier.ledger.lists(name) && earlier.has(name) {
                let cause = "this file is in the way of a result, and pdchar did not write it";
                let problem = Problem::new(cause, "move it, or choose another --out");
                problems.push(problem.in_file(self.root.join(name).display()));
            }
        }
        problems.or(())
    }

    fn departures(&self, earlier: &Earlier, staging: &Staging) -> Departures {
        let mut names: Vec<&str> = earlier.names().collect();
        names.sort_by_key(|name| Reverse(Rank::of(name)));
        let unedited: BTreeSet<&str> = names.par_iter().copied().filter(|name| earlier.is_unedited(name)).collect();

        let mut moves = Vec::new();
        let mut kept = Vec::new();
        for (index, name) in names.into_iter().enumerate() {
            let from = self.root.join(name);
            if unedited.contains(name) {
                moves.push(Move { from, to: staging.old_file(index) });
            } else {
                let kept_as = earlier.place_for_edited(name);
                moves.push(Move { from, to: kept_as.clone() });
                kept.push(kept_as);
            }
        }
        Departures { moves, kept }
    }

    fn arrivals(&self, outputs: &[Output], staging: &Staging) -> Vec<Move> {
        let mut order: Vec<usize> = (0..outputs.len()).collect();
        order.sort_by_key(|&index| Rank::of(&outputs[index].name));
        let arrival = |index: usize| Move { from: staging.new_file(index), to: self.root.join(&outputs[index].name) };
        order.into_iter().map(arrival).collect()
    }

    /// The ledger learns of the new files before any arrives, so that a kill leaves none unaccounted for.
    fn prepare(&self, outputs: &[Output], written: &Digests, staging: &Staging) -> Result<()> {
        staging.write(outputs.iter().map(|output| output.bytes.as_slice()))?;
        let ledger_file = ledger_file(&self.root);
        announce(&ledger_file, written).map_err(writing(&ledger_file))
    }

    /// The results are in place; the wider ledger and an empty subfolder do no harm if they stay.
    fn tidy(&self, earlier: &Ledger, written: &Digests) {
        let ledger_file = ledger_file(&self.root);
        if fs::remove_file(&ledger_file).is_ok() {
            let _ = announce(&ledger_file, written);
        }
        let mut subfolders = BTreeSet::new();
        for name in earlier.names() {
            if let Some((subfolder, _)) = name.rsplit_once('/') {
                subfolders.insert(self.root.join(subfolder));
            }
        }
        remove_if_empty(&subfolders);
    }
}

/// Innermost first.
fn missing_folders(path: &Path) -> Vec<PathBuf> {
    let is_missing = |folder: &&Path| !folder.as_os_str().is_empty() && !folder.exists();
    path.ancestors().take_while(is_missing).map(Path::to_owned).collect()
}

fn remove_if_empty<'a>(folders: impl IntoIterator<Item = &'a PathBuf>) {
    for folder in folders {
        let _ = fs::remove_dir(folder);
    }
}
