//! The result folder: one writer at a time, and results that are replaced whole.
//!
//! New files are written aside. Then the old ones leave, `run.json` first, and the new ones
//! arrive, `run.json` last. Old and new files never stand side by side, and a folder with a
//! `run.json` is complete.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::cache::Cache;
use super::ledger::{Digests, Ledger, announce, hash};
use super::manifest::{MANIFEST, Manifest, files_in_manifest};
use super::staging::{Move, Staging};
use crate::disk::check_name;
use crate::problem::{Problem, Problems, Result};

/// pdchar's own subfolder.
pub(crate) const WORK: &str = ".pdchar";

const LEDGER: &str = "ledger.jsonl";

/// A file for the result folder; the name may have a subfolder.
pub(crate) struct Output {
    pub name: String,
    pub bytes: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Access {
    /// Shards add to the cache side by side.
    Shared,
    Exclusive,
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
    /// The new names of the files that the user has edited.
    kept: Vec<String>,
}

pub(crate) struct Folder {
    root: PathBuf,
    /// Held until the process ends, however it ends.
    lock: File,
    /// The folders that did not exist before, innermost first.
    created: Vec<PathBuf>,
}

fn writing(path: &Path) -> impl Fn(io::Error) -> Problem {
    move |error| Problem::unwritable(path, &error)
}

impl Folder {
    /// `tell` is given a line for the user if the folder is busy or cannot be locked.
    pub fn open(root: &Path, access: Access, tell: impl Fn(String)) -> Result<Self> {
        check_name(root)?;
        let work = root.join(WORK);
        let path = work.join("lock");
        let mut attempts_left = 3;
        loop {
            let created = missing_folders(&work);
            fs::create_dir_all(&work).map_err(writing(root))?;
            let lock = File::options().create(true).read(true).append(true).open(&path).map_err(writing(&path))?;
            take_lock(&lock, access, root, &tell).map_err(writing(&path))?;
            // A run that found bad input may have removed the folder while this one waited.
            attempts_left -= 1;
            if attempts_left == 0 || is_same_file(&lock, &path) {
                return Ok(Self { root: root.to_owned(), lock, created });
            }
        }
    }

    pub fn cache(&self, kind: &str, fresh: bool) -> Result<Cache> {
        Cache::open(self.work(kind), fresh)
    }

    fn work(&self, name: &str) -> PathBuf {
        self.root.join(WORK).join(name)
    }

    /// A broken link counts too.
    fn has(&self, name: &str) -> bool {
        self.root.join(name).symlink_metadata().is_ok()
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

    /// The manifest is consulted too, since a folder may be copied without its hidden part.
    fn ledger(root: &Path) -> Ledger {
        let mut ledger = Ledger::read(&root.join(WORK).join(LEDGER), ignores_case(root));
        if let Ok(manifest) = fs::read(root.join(MANIFEST))
            && !ledger.vouches_for(MANIFEST, &manifest)
            && let Some(files) = files_in_manifest(&manifest)
        {
            ledger.add(files);
        }
        ledger
    }

    /// Refuses an input that lies in the folder under a result's name, since new results would take its place.
    pub fn check_inputs(root: &Path, inputs: &[PathBuf]) -> Result<(), Problems> {
        let ledger = Self::ledger(root);
        let results: BTreeSet<PathBuf> =
            ledger.names().filter_map(|name| root.join(name).canonicalize().ok()).collect();
        let is_result = |input: &&PathBuf| input.canonicalize().is_ok_and(|path| results.contains(&path));
        Problems::unless_empty(inputs.iter().filter(is_result).map(|input| {
            let cause = "the project reads this file, but it is one of the results, which this run would replace";
            let remedy = "move it out of the result folder or rename it, as to measured.xlsx for a test plan \
                that is filled in, and name that in the project; or choose another --out";
            Problem::new(cause, remedy).in_file(input.display())
        }))
    }

    /// Replaces the earlier results. Returns the names under which files edited by the user were kept.
    pub fn publish(&self, mut outputs: Vec<Output>, manifest: &Manifest) -> Result<Vec<String>, Problems> {
        let mut digests: Vec<(String, String)> =
            outputs.par_iter().map(|output| (output.name.clone(), hash(&output.bytes))).collect();
        let manifest = manifest.with_outputs(&digests)?;
        digests.push((MANIFEST.to_owned(), hash(&manifest)));
        outputs.push(Output { name: MANIFEST.to_owned(), bytes: manifest });
        let written = Digests::from_iter(digests);

        let ledger = Self::ledger(&self.root);
        self.check_room(&outputs, &ledger)?;
        let staging = Staging { folder: self.work("staging") };
        let Departures { mut moves, kept } = self.departures(&ledger, &staging);
        moves.extend(self.arrivals(&outputs, &staging));

        self.prepare(&outputs, &written, &staging).inspect_err(|_| staging.clear())?;
        staging.move_all(&moves)?;
        self.tidy(&ledger, &written);
        Ok(kept)
    }

    fn check_room(&self, outputs: &[Output], ledger: &Ledger) -> Result<(), Problems> {
        let mut problems = Problems::default();
        for Output { name, .. } in outputs {
            if !ledger.lists(name) && self.has(name) {
                let cause = "this file is in the way of a result, and pdchar did not write it";
                let problem = Problem::new(cause, "move it, or choose another --out");
                problems.push(problem.in_file(self.root.join(name).display()));
            }
        }
        problems.or(())
    }

    fn departures(&self, ledger: &Ledger, staging: &Staging) -> Departures {
        let mut names: Vec<&str> = ledger.names().filter(|name| self.has(name)).collect();
        names.sort_by_key(|name| Reverse(Rank::of(name)));
        let is_unedited =
            |name: &str| fs::read(self.root.join(name)).is_ok_and(|bytes| ledger.vouches_for(name, &bytes));
        let unedited: BTreeSet<&str> = names.par_iter().copied().filter(|name| is_unedited(name)).collect();

        let mut moves = Vec::new();
        let mut kept = Vec::new();
        for (index, name) in names.into_iter().enumerate() {
            let from = self.root.join(name);
            if unedited.contains(name) {
                moves.push(Move { from, to: staging.old_file(index) });
            } else {
                let kept_as = self.free_name(name);
                moves.push(Move { from, to: self.root.join(&kept_as) });
                kept.push(kept_as);
            }
        }
        Departures { moves, kept }
    }

    /// `report.edited-1.docx`, or the next number that is free.
    fn free_name(&self, name: &str) -> String {
        let (stem, extension) = name.rsplit_once('.').unwrap_or((name, "file"));
        let mut number = 1;
        loop {
            let candidate = format!("{stem}.edited-{number}.{extension}");
            if !self.has(&candidate) {
                return candidate;
            }
            number += 1;
        }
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
        let ledger_file = self.work(LEDGER);
        announce(&ledger_file, written).map_err(writing(&ledger_file))
    }

    /// The results are in place; the wider ledger and an empty subfolder do no harm if they stay.
    fn tidy(&self, earlier: &Ledger, written: &Digests) {
        let ledger_file = self.work(LEDGER);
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

/// As Windows and macOS do. pdchar's own subfolder is then found in capitals too.
fn ignores_case(root: &Path) -> bool {
    root.join(WORK.to_uppercase()).exists()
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

/// Waits while the folder is busy. Goes on without the lock where the file system has none.
fn take_lock(lock: &File, access: Access, root: &Path, tell: impl Fn(String)) -> io::Result<()> {
    let attempt = match access {
        Access::Shared => lock.try_lock_shared(),
        Access::Exclusive => lock.try_lock(),
    };
    match attempt {
        Ok(()) => Ok(()),
        Err(TryLockError::WouldBlock) => {
            tell(format!("waiting for another pdchar to finish in {}", root.display()));
            match access {
                Access::Shared => lock.lock_shared(),
                Access::Exclusive => lock.lock(),
            }
        }
        Err(TryLockError::Error(error)) => {
            tell(format!("{} cannot be locked ({error}); start one run at a time in it", root.display()));
            Ok(())
        }
    }
}

#[cfg(unix)]
fn is_same_file(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    match (file.metadata(), path.metadata()) {
        (Ok(open), Ok(named)) => open.ino() == named.ino(),
        _ => false,
    }
}

#[cfg(not(unix))]
fn is_same_file(_: &File, path: &Path) -> bool {
    path.exists()
}
