//! Finds the files that a glob pattern such as `lab/*.csv` matches.

use std::path::{Component, Path, PathBuf};

/// Whether a pattern is case-sensitive.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum CaseMatching {
    Exactly,
    InAnyCase,
}

impl CaseMatching {
    pub const AS_THE_SYSTEM: Self = if cfg!(windows) { Self::InAnyCase } else { Self::Exactly };
}

/// Returns the matches in the order of their names.
pub(crate) fn glob_paths(pattern: &Path, letters: CaseMatching) -> Result<Vec<PathBuf>, String> {
    let options = glob::MatchOptions { case_sensitive: letters == CaseMatching::Exactly, ..glob::MatchOptions::new() };
    let paths = glob::glob_with(&pattern.to_string_lossy(), options).map_err(|error| error.to_string())?;
    let mut paths = paths.collect::<Result<Vec<_>, _>>().map_err(|error| error.to_string())?;
    paths.retain(|path| !is_temporary_or_hidden(path));
    Ok(paths)
}

/// Searches for a pattern that is relative to `folder`. Each match begins with the folder as it was given.
pub(super) fn glob_from(folder: &Path, pattern: &str, letters: CaseMatching) -> Result<Vec<PathBuf>, String> {
    let matches = glob_paths(&as_pattern(folder).join(pattern), letters)?;
    // The glob crate leaves out a leading `./`.
    let folder_as_found = folder.strip_prefix(".").unwrap_or(folder);
    let with_folder_as_given = |path: PathBuf| match path.strip_prefix(folder_as_found) {
        Ok(inside) => folder.join(inside),
        Err(_) => path,
    };
    Ok(matches.into_iter().map(with_folder_as_given).collect())
}

/// Returns a pattern that matches only this folder. A drive or a share is not escaped, since glob takes it literally.
fn as_pattern(folder: &Path) -> PathBuf {
    let escaped = |part: Component| match part {
        Component::Normal(name) => glob::Pattern::escape(&name.to_string_lossy()).into(),
        _ => part.as_os_str().to_owned(),
    };
    folder.components().map(escaped).collect()
}

/// Excel and macOS leave `~$name` and `._name` beside the files that they open.
fn is_temporary_or_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| ["~$", "."].iter().any(|mark| name.to_string_lossy().starts_with(mark)))
}
