//! The lock by which runs on one result folder take turns.

use std::fs::{File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

/// pdchar's own subfolder.
pub(crate) const WORK: &str = ".pdchar";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Access {
    /// Shards add to the cache side by side.
    Shared,
    Exclusive,
}

pub(super) fn lock_file(root: &Path) -> PathBuf {
    root.join(WORK).join("lock")
}

/// Waits while the folder is busy. Goes on without the lock where the file system has none.
pub(super) fn take_lock(lock: &File, access: Access, root: &Path, tell: impl Fn(String)) -> io::Result<()> {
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
pub(super) fn is_same_file(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    match (file.metadata(), path.metadata()) {
        (Ok(open), Ok(named)) => open.ino() == named.ino(),
        _ => false,
    }
}

#[cfg(not(unix))]
pub(super) fn is_same_file(_: &File, path: &Path) -> bool {
    path.exists()
}
