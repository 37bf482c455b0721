//! Finds the project file, and spells paths alike on every system.

use std::path::{Path, PathBuf};

use crate::problem::{Problem, Result};

/// The name that `pdchar init` gives a project file.
pub(crate) const PROJECT_FILE: &str = "device.toml";

/// Returns the project file that a path stands for. A folder stands for its `device.toml`, or else its only TOML file.
pub(crate) fn project_file(path: &Path) -> Result<PathBuf> {
    if !path.is_dir() {
        return Ok(path.to_owned());
    }
    if path.join(PROJECT_FILE).exists() {
        return Ok(path.join(PROJECT_FILE));
    }
    let unreadable = |error| Problem::unreadable(path, &error);
    let mut candidates = Vec::new();
    for entry in path.read_dir().map_err(unreadable)? {
        let file = entry.map_err(unreadable)?.path();
        if file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
            candidates.push(file);
        }
    }
    candidates.sort();
    let problem = match candidates.as_slice() {
        [only] => return Ok(only.clone()),
        [] => Problem::new("the folder holds no project file", "name one, or write one with `pdchar init`"),
        several => {
            let names: Vec<String> = several.iter().map(|file| file.display().to_string()).collect();
            Problem::new(format!("the folder holds several projects: {}", names.join(", ")), "name the one you mean")
        }
    };
    Err(problem.in_file(path.display()))
}

/// Returns the path as seen from `folder` if it lies inside, and with forward slashes.
pub(super) fn relative(folder: &Path, path: &Path) -> String {
    let folder = with_slashes(&folder.to_string_lossy());
    let path = with_slashes(&path.to_string_lossy());
    match path.strip_prefix(&folder).and_then(|rest| rest.strip_prefix('/')) {
        Some(inside) if !folder.is_empty() => inside.to_owned(),
        _ => path,
    }
}

/// Replaces backslashes, so that a path that was typed on Windows leads to the same file on every system.
pub(super) fn portable(typed: &str) -> String {
    typed.replace('\\', "/")
}

/// Replaces the system's separator, so that results name their inputs alike on every system.
pub(super) fn with_slashes(path: &str) -> String {
    path.replace(std::path::MAIN_SEPARATOR, "/")
}
