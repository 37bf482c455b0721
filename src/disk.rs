//! What Windows asks of a file that is to be written or moved. Other systems ask none of it.

use std::io;
use std::path::{Component, Path};
use std::time::Duration;

use crate::names::is_device_name;
use crate::problem::{Problem, Result, is_sharing_violation, quoted};

/// A virus scanner or an indexer holds a new file for a moment. Our choices: a second in all.
const RETRIES: u32 = 10;
const PAUSE: Duration = Duration::from_millis(100);

/// Tries again for a while, if another program is in the way.
pub(crate) fn patiently(attempt: impl Fn() -> io::Result<()>) -> io::Result<()> {
    for _ in 0..RETRIES {
        match attempt() {
            Err(error) if may_pass(&error) => std::thread::sleep(PAUSE),
            outcome => return outcome,
        }
    }
    attempt()
}

/// Windows denies access to a rename whose target is open.
fn may_pass(error: &io::Error) -> bool {
    is_sharing_violation(error) || cfg!(windows) && error.kind() == io::ErrorKind::PermissionDenied
}

/// Whether a program has it open so that it cannot be moved or replaced, as Excel and Word do.
#[cfg(windows)]
pub(crate) fn is_held_open(path: &Path) -> bool {
    use std::os::windows::fs::OpenOptionsExt;
    // The access right DELETE, which moving a file takes. Asking for it deletes nothing.
    const RIGHT_TO_MOVE: u32 = 0x0001_0000;
    let opened = std::fs::File::options().access_mode(RIGHT_TO_MOVE).open(path);
    opened.is_err_and(|error| is_sharing_violation(&error))
}

#[cfg(not(windows))]
pub(crate) fn is_held_open(_: &Path) -> bool {
    false
}

/// Refuses a path under which Windows would write to a device, or into a hidden stream of another file.
pub(crate) fn check_name(path: &Path) -> Result<()> {
    if !cfg!(windows) {
        return Ok(());
    }
    for part in path.components() {
        if let Component::Normal(name) = part
            && let Some(cause) = unfit_for_windows(&name.to_string_lossy())
        {
            return Err(Problem::new(cause, "choose another name").in_file(path.display()));
        }
    }
    Ok(())
}

fn unfit_for_windows(name: &str) -> Option<String> {
    const FORBIDDEN: [char; 7] = ['<', '>', ':', '"', '|', '?', '*'];
    if is_device_name(name) {
        return Some(format!("Windows reserves the name {} for a device", quoted(name)));
    }
    let forbidden = name.chars().find(|character| FORBIDDEN.contains(character))?;
    Some(format!("Windows allows no {forbidden} in a name"))
}

/// Windows itself takes longer paths. Excel's limit is from Microsoft's support article 131464.
pub(crate) const LONGEST_PATH_FOR_EXCEL: usize = 218;

pub(crate) fn is_too_long_for_excel(path: &Path) -> bool {
    let length = |whole: &Path| whole.to_string_lossy().encode_utf16().count();
    cfg!(windows) && std::path::absolute(path).is_ok_and(|whole| length(&whole) > LONGEST_PATH_FOR_EXCEL)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_names_that_windows_refuses_are_known() {
        for name in ["CON", "nul.png", "Aux.tar.gz", "com1", "LPT9.csv", "COM²", "prn .csv", "port1:1.png", "a?"] {
            assert!(unfit_for_windows(name).is_some(), "{name}");
        }
        for name in ["console", "aux-results", "com10", "COM", "map_AUX.png", ".con", "모듈 1.png"] {
            assert_eq!(unfit_for_windows(name), None);
        }
    }
}
