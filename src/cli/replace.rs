//! A single file that a command writes, whole or not at all.

use std::fs;
use std::path::{Path, PathBuf};

use crate::problem::{Problem, Result};

fn draft_of(path: &Path) -> PathBuf {
    path.with_added_extension(format!("{}.tmp", std::process::id()))
}

/// Finds a missing folder or permission before minutes are spent on the content.
pub(super) fn check_replaceable(path: &Path) -> Result<()> {
    let draft = draft_of(path);
    let attempt = if path.is_dir() { Err(std::io::ErrorKind::IsADirectory.into()) } else { fs::write(&draft, []) };
    attempt.and_then(|()| fs::remove_file(&draft)).map_err(|error| Problem::unwritable(path, &error))
}

/// It is written aside, so that a full disk does not cost the earlier file.
pub(super) fn replace_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let draft = draft_of(path);
    if let Err(error) = fs::write(&draft, bytes).and_then(|()| fs::rename(&draft, path)) {
        // The draft may never have come to be.
        let _ = fs::remove_file(&draft);
        return Err(Problem::unwritable(path, &error));
    }
    Ok(())
}
