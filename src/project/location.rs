//! The project file that a folder stands for.

use std::path::{Path, PathBuf};

use crate::problem::{Problem, Result};

/// What `pdchar init` calls a project.
pub(crate) const PROJECT_FILE: &str = "device.toml";

/// A file stands for itself, and a folder for its `device.toml` or else its only TOML file.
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
