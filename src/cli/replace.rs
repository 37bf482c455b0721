//! A single file that a command writes, whole or not at all.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::disk::{check_name, is_held_open, patiently};
use crate::problem::{Problem, Problems, Result};
use crate::project::{InputFiles, Project};

/// A path that may be written. Commands write single files through this alone, so that none can skip the checks.
pub(super) struct OutputFile<'a> {
    path: &'a Path,
}

impl<'a> OutputFile<'a> {
    /// Call this before minutes are spent on the content.
    pub fn checked(path: &'a Path, project: &Project) -> Result<Self, Problems> {
        let fate = "which this command would replace";
        InputFiles::of(project).refuse_replacing(&[path.to_owned()], fate, "choose another --out")?;
        check_replaceable(path)?;
        Ok(Self { path })
    }

    pub fn path(&self) -> &Path {
        self.path
    }

    /// It is written aside, so that a full disk does not cost the earlier file.
    pub fn replace(&self, bytes: &[u8]) -> Result<()> {
        let path = self.path;
        let draft = draft_of(path);
        if let Err(error) = fs::write(&draft, bytes).and_then(|()| patiently(|| fs::rename(&draft, path))) {
            // The draft may never have come to be.
            let _ = fs::remove_file(&draft);
            return Err(if is_held_open(path) { Problem::held_open(path) } else { Problem::unwritable(path, &error) });
        }
        Ok(())
    }
}

/// Beside the file. Its name is short, since the file's own may be as long as a name can be.
fn draft_of(path: &Path) -> PathBuf {
    path.with_file_name(format!("pdchar-{}.tmp", std::process::id()))
}

/// Finds a missing folder or permission, or a file that is open.
fn check_replaceable(path: &Path) -> Result<()> {
    check_name(path)?;
    if is_held_open(path) {
        return Err(Problem::held_open(path));
    }
    let draft = draft_of(path);
    let attempt = match path.metadata() {
        Ok(existing) if existing.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Err(error) if error.kind() == io::ErrorKind::InvalidFilename => Err(error),
        _ => fs::write(&draft, []),
    };
    attempt.and_then(|()| patiently(|| fs::remove_file(&draft))).map_err(|error| Problem::unwritable(path, &error))
}
