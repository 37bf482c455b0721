//! Handles the file locks, reserved names and path limits of Windows. On other systems these checks always pass.

use std::io;
use std::path::{Component, Path};
use std::time::Duration;

use crate::names::is_device_name;
use crate::problem::{Problem, Result, is_sharing_violation, quoted};

/// A virus scanner or an indexer locks a new file for a moment. We chose to wait for one second in all.
const RETRIES: u32 = 10;
const PAUSE: Duration = Duration::from_millis(100);

/// Runs a file operation, and retries it for a while if another program has locked the file.
pub(crate) fn patiently(attempt: impl Fn() -> io::Result<()>) -> io::Result<()> {
    for _ in 0..RETRIES {
        match attempt() {
            Err(error) if is_transient(&error) => std::thread::sleep(PAUSE),
            outcome => return outcome,
        }
    }
    attempt()
}

/// Whether an error may be due to a brief lock. Windows reports "access denied" for a rename whose target is open.
fn is_transient(error: &io::Error) -> bool {
    is_sharing_violation(error) || cfg!(windows) && error.kind() == io::ErrorKind::PermissionDenied
}

/// Whether a program has the file open so that it cannot be moved or replaced, as Excel and Word do.
#[cfg(windows)]
pub(crate) fn is_held_open(path: &Path) -> bool {
    use std::os::windows::fs::OpenOptionsExt;
    // Moving a file requires the access right DELETE. Requesting that right deletes nothing.
    const RIGHT_TO_MOVE: u32 = 0x0001_0000;
    let opened = std::fs::File::options().access_mode(RIGHT_TO_MOVE).open(path);
    opened.is_err_and(|error| is_sharing_violation(&error))
}

#[cfg(not(windows))]
pub(crate) fn is_held_open(_: &Path) -> bool {
    false
}

/// Refuses a path under which Windows would write to a device, or to an alternate data stream of another file.
pub(crate) fn check_name(path: &Path) -> Result<()> {
    if !cfg!(windows) {
        return Ok(());
    }
    for part in path.components() {
        if let Component::Normal(name) = part
            && let Some(cause) = why_windows_refuses(&name.to_string_lossy())
        {
            return Err(Problem::new(cause, "choose another name").in_file(path.display()));
        }
    }
    Ok(())
}

fn why_windows_refuses(name: &str) -> Option<String> {
    const FORBIDDEN: [char; 7] = ['<', '>', ':', '"', '|', '?', '*'];
    if is_device_name(name) {
        return Some(format!("Windows reserves the name {} for a device", quoted(name)));
    }
    let forbidden = name.chars().find(|character| FORBIDDEN.contains(character))?;
    Some(format!("Windows allows no {forbidden} in a name"))
}

/// The longest path that Excel opens, according to Microsoft's support article 131464. Windows itself allows more.
pub(crate) const LONGEST_PATH_FOR_EXCEL: usize = 218;

pub(crate) fn is_too_long_for_excel(path: &Path) -> bool {
    let length = |absolute: &Path| absolute.to_string_lossy().encode_utf16().count();
    cfg!(windows) && std::path::absolute(path).is_ok_and(|absolute| length(&absolute) > LONGEST_PATH_FOR_EXCEL)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_names_that_windows_refuses_are_known() {
        for name in ["CON", "nul.png", "Aux.tar.gz", "com1", "LPT9.csv", "COM²", "prn .csv", "port1:1.png", "a?"] {
            assert!(why_windows_refuses(name).is_some(), "{name}");
        }
        for name in ["console", "aux-results", "com10", "COM", "map_AUX.png", ".con", "모듈 1.png"] {
            assert_eq!(why_windows_refuses(name), None);
        }
    }
}
