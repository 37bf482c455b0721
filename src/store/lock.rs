//! The lock that makes runs on one result folder take turns.

use std::fs::{File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

/// The hidden subfolder that holds the lock, the ledger, the caches and Slurm's logs.
pub(crate) const WORK_FOLDER: &str = ".pdchar";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum LockMode {
    /// Several shards may add to the cache at once.
    Shared,
    Exclusive,
}

pub(super) fn lock_file(root: &Path) -> PathBuf {
    root.join(WORK_FOLDER).join("lock")
}

/// Takes the lock, and waits if the folder is busy. On a file system without locks, it says so and goes on.
pub(super) fn take_lock(lock: &File, access: LockMode, root: &Path, notify: impl Fn(String)) -> io::Result<()> {
    let attempt = match access {
        LockMode::Shared => lock.try_lock_shared(),
        LockMode::Exclusive => lock.try_lock(),
    };
    match attempt {
        Ok(()) => Ok(()),
        Err(TryLockError::WouldBlock) => {
            notify(format!("waiting for another pdchar to finish in {}", root.display()));
            match access {
                LockMode::Shared => lock.lock_shared(),
                LockMode::Exclusive => lock.lock(),
            }
        }
        Err(TryLockError::Error(error)) => {
            notify(format!("{} cannot be locked ({error}); start one run at a time in it", root.display()));
            Ok(())
        }
    }
}

/// Returns whether `path` still names the open file, which it does not if the file was deleted in the meantime.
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
