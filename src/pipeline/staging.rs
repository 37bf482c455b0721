//! Files that are written aside, and then moved into place all together or not at all.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::problem::{Problem, Result};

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

impl Move {
    fn make(&self) -> io::Result<()> {
        if fs::rename(&self.from, &self.to).is_ok() {
            return Ok(());
        }
        // It may be the first file of its subfolder.
        if let Some(parent) = self.to.parent() {
            fs::create_dir_all(parent)?;
        }
        fs::rename(&self.from, &self.to)
    }
}

/// All of the moves or, as far as it lies with us, none.
pub(super) fn move_all(moves: &[Move]) -> Result<()> {
    for (done, next) in moves.iter().enumerate() {
        if let Err(error) = next.make() {
            undo(&moves[..done]);
            let cause = format!("cannot move {} here: {error}", next.from.display());
            let remedy = "close any program that has the results open, and check the free space";
            return Err(Problem::new(cause, remedy).in_file(next.to.display()));
        }
    }
    Ok(())
}

/// Stops at a failure, since going on would put old files beside new ones.
fn undo(moves: &[Move]) {
    for made in moves.iter().rev() {
        if fs::rename(&made.to, &made.from).is_err() {
            return;
        }
    }
}
