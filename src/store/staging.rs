//! Writes new files to a staging folder, and then moves either all of them into place or none.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::disk::{is_held_open, patiently};
use crate::problem::{Problem, Problems, Result};

/// The folder that holds new files before they are moved in, and old files after they are moved out.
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

    /// Writes each of the contents to the `new_file` of its index.
    pub fn write<'a>(&self, contents: impl Iterator<Item = &'a [u8]>) -> Result<()> {
        let unwritable = |error| Problem::unwritable(&self.folder, &error);
        self.clear();
        fs::create_dir_all(&self.folder).map_err(unwritable)?;
        for (index, bytes) in contents.enumerate() {
            write_checked(&self.new_file(index), bytes).map_err(unwritable)?;
        }
        Ok(())
    }

    /// Removes the folder. A failure is ignored, since it only wastes space.
    pub fn clear(&self) {
        let _ = fs::remove_dir_all(&self.folder);
    }

    /// Performs all the moves or, if one fails, undoes those before it. The staging folder is then cleared, unless it
    /// holds old files that could not be moved back.
    pub fn move_all(&self, moves: &[Move]) -> Result<(), Problems> {
        for (done, next) in moves.iter().enumerate() {
            let Err(error) = next.perform() else { continue };
            let is_restored = undo(&moves[..done]).is_ok();
            let mut problems = self.explain_failure(&moves[done..], &error);
            if is_restored {
                self.clear();
            } else {
                let cause = "some of the earlier results could not be moved back, and are still in this folder";
                problems.push(Problem::new(cause, "run again for a whole set").in_file(self.folder.display()));
            }
            return Err(problems);
        }
        self.clear();
        Ok(())
    }

    /// `moves` starts with the one that failed. Every open file is named, so that the user can close them all at once.
    fn explain_failure(&self, moves: &[Move], error: &io::Error) -> Problems {
        let mut problems = Problems::default();
        for Move { from, .. } in moves {
            if !from.starts_with(&self.folder) && is_held_open(from) {
                problems.push(Problem::held_open(from));
            }
        }
        if problems.is_empty() {
            let Move { from, to } = &moves[0];
            let result = if from.starts_with(&self.folder) { to } else { from };
            let cause = format!("this result cannot be replaced: {error}");
            let remedy = "close any program that has it open, and check the free space and your permissions";
            problems.push(Problem::new(cause, remedy).in_file(result.display()));
        }
        problems
    }
}

/// Checks the size afterwards, since network file systems report a full disk only on closing.
fn write_checked(path: &Path, bytes: &[u8]) -> io::Result<()> {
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

impl Move {
    fn perform(&self) -> io::Result<()> {
        match (rename(&self.from, &self.to), self.to.parent()) {
            // The file may be the first of its subfolder.
            (Err(error), Some(parent)) if error.kind() == io::ErrorKind::NotFound => {
                fs::create_dir_all(parent)?;
                rename(&self.from, &self.to)
            }
            (outcome, _) => outcome,
        }
    }
}

fn rename(from: &Path, to: &Path) -> io::Result<()> {
    patiently(|| fs::rename(from, to))
}

/// Reverses the moves. It stops at a failure, since going on would put old files beside new ones.
fn undo(moves: &[Move]) -> io::Result<()> {
    moves.iter().rev().try_for_each(|made| rename(&made.to, &made.from))
}
