//! The files that a pattern such as `lab/*.csv` stands for.

use std::path::{Path, PathBuf};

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

/// Excel and macOS leave ~$name and ._name beside the files that they open.
fn is_litter(path: &Path) -> bool {
    path.file_name().is_some_and(|name| ["~$", "."].iter().any(|mark| name.to_string_lossy().starts_with(mark)))
}
