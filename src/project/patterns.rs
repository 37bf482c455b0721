//! The files that a pattern such as `lab/*.csv` stands for.

use std::path::{Component, Path, PathBuf};

/// How the letters of a pattern match those of a name.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Letters {
    Exactly,
    InAnyCase,
}

impl Letters {
    pub const AS_THE_SYSTEM: Self = if cfg!(windows) { Self::InAnyCase } else { Self::Exactly };
}

/// In the order of their names.
pub(crate) fn glob_paths(pattern: &Path, letters: Letters) -> Result<Vec<PathBuf>, String> {
    let options = glob::MatchOptions { case_sensitive: letters == Letters::Exactly, ..glob::MatchOptions::new() };
    let paths = glob::glob_with(&pattern.to_string_lossy(), options).map_err(|error| error.to_string())?;
    let mut paths = paths.collect::<Result<Vec<_>, _>>().map_err(|error| error.to_string())?;
    paths.retain(|path| !is_litter(path));
    Ok(paths)
}

/// For a pattern that is relative to `folder`. Each match begins with the folder as it was given.
pub(super) fn glob_from(folder: &Path, pattern: &str, letters: Letters) -> Result<Vec<PathBuf>, String> {
    let matches = glob_paths(&as_pattern(folder).join(pattern), letters)?;
    // glob leaves out a leading `./`.
    let folder_as_found = folder.strip_prefix(".").unwrap_or(folder);
    let respelt = |path: PathBuf| match path.strip_prefix(folder_as_found) {
        Ok(inside) => folder.join(inside),
        Err(_) => path,
    };
    Ok(matches.into_iter().map(respelt).collect())
}

/// A pattern that matches this folder alone. glob takes a drive or a share as it stands.
fn as_pattern(folder: &Path) -> PathBuf {
    let escaped = |part: Component| match part {
        Component::Normal(name) => glob::Pattern::escape(&name.to_string_lossy()).into(),
        _ => part.as_os_str().to_owned(),
    };
    folder.components().map(escaped).collect()
}

/// Excel and macOS leave ~$name and ._name beside the files that they open.
fn is_litter(path: &Path) -> bool {
    path.file_name().is_some_and(|name| ["~$", "."].iter().any(|mark| name.to_string_lossy().starts_with(mark)))
}
