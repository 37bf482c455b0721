//! Files that are written aside, and then moved into place all together or not at all.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::disk::{is_held_open, patiently};
use crate::problem::{Problem, Problems, Result};

/// A folder where new files wait to arrive, and where old ones go when they leave.
pub(super) struct Staging {
    pub folder: PathBuf,
}

impl Staging {
    pub fn new_file(&self, index: usize) -> PathBuf {
        self.folder.join(format!("new-{index}"))
    }

    pub fn old_file(&self, index: usize) -> PathBuf {
        self.folder.join(format!("old-{index}"))
    }

    /// Writes each as the `new_file` of its index.
    pub fn write<'a>(&self, contents: impl Iterator<Item = &'a [u8]>) -> Result<()> {
        let unwritable = |error| Problem::unwritable(&self.folder, &error);
        self.clear();
        fs::create_dir_all(&self.folder).map_err(unwritable)?;
        for (index, bytes) in contents.enumerate() {
            write_whole(&self.new_file(index), bytes).map_err(unwritable)?;
        }
        Ok(())
    }

    /// What cannot be removed only takes up space.
    pub fn clear(&self) {
        let _ = fs::remove_dir_all(&self.folder);
    }
}

/// Checks the size afterwards, since network file systems report a full disk only on closing.
fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    fs::write(path, bytes)?;
    if path.metadata()?.len() != bytes.len() as u64 {
        return Err(io::ErrorKind::StorageFull.into());
    }
    Ok(())
}

pub(super) struct Move {
    pub from: PathBuf,
    pub to: PathBuf,
}

fn rename(from: &Path, to: &Path) -> io::Result<()> {
    patiently(|| fs::rename(from, to))
}

impl Move {
    fn make(&self) -> io::Result<()> {
        match (rename(&self.from, &self.to), self.to.parent()) {
            // It may be the first file of its subfolder.
            (Err(error), Some(parent)) if error.kind() == io::ErrorKind::NotFound => {
                fs::create_dir_all(parent)?;
                rename(&self.from, &self.to)
            }
            (outcome, _) => outcome,
        }
    }
}

impl Staging {
    /// All of the moves or, as far as it lies with us, none. The folder is cleared unless it then holds old files.
    pub fn move_all(&self, moves: &[Move]) -> Result<(), Problems> {
        let outcome = match first_failure(moves) {
            None => Ok(()),
            Some((done, error)) => {
                let is_restored = undo(&moves[..done]).is_ok();
                let mut problems = self.obstacles(&moves[done..], &error);
                if !is_restored {
                    let cause = "some of the earlier results could not be moved back, and are still in this folder";
                    problems.push(Problem::new(cause, "run again for a whole set").in_file(self.folder.display()));
                    return Err(problems);
                }
                Err(problems)
            }
        };
        self.clear();
        outcome
    }

    /// `moves` begin with the one that failed. Every file that is open is named, so that one more run will do.
    fn obstacles(&self, moves: &[Move], error: &io::Error) -> Problems {
        let mut problems = Problems::default();
        for Move { from, .. } in moves {
            if !from.starts_with(&self.folder) && is_held_open(from) {
                problems.push(Problem::held_open(from));
            }
        }
        if problems.is_empty() {
            let Move { from, to } = &moves[0];
            let result = if from.starts_with(&self.folder) { to } else { from };
            let remedy = "close any program that has it open, and check the free space and your permissions";
            problems.push(
                Problem::new(format!("this result cannot be replaced: {error}"), remedy).in_file(result.display()),
            );
        }
        problems
    }
}

/// Makes the moves in turn. If one fails, gives how many were made before it.
fn first_failure(moves: &[Move]) -> Option<(usize, io::Error)> {
    for (done, next) in moves.iter().enumerate() {
        if let Err(error) = next.make() {
            return Some((done, error));
        }
    }
    None
}

/// Stops at a failure, since going on would put old files beside new ones.
fn undo(moves: &[Move]) -> io::Result<()> {
    moves.iter().rev().try_for_each(|made| rename(&made.to, &made.from))
}
