//! Exports that a project names and the disk lacks. One slip in a pattern loses hundreds, and is told once.

use std::collections::HashSet;
use std::io::ErrorKind;
use std::path::Path;

use indexmap::IndexMap;

use crate::problem::{Problem, Problems};
use crate::project::{Pd, Source, Unit};

// Our choices.
const NEAREST_SHOWN: usize = 3;
const OTHERS_SHOWN: usize = 3;

const COLON: &str = ". Windows allows no colon in a name: for port 1:1, {port:_} gives 1_1 and {port:nomode} gives 1";

/// What a file is needed for.
#[derive(Clone, Copy)]
struct Need<'a> {
    unit: &'a Unit,
    source: &'a Source,
}

/// The files of one `[[pd.fields]]`.
type Named<'a> = IndexMap<&'a Path, Need<'a>>;

/// A problem for each `[[pd.fields]]` that names a missing file.
pub(super) fn missing_files<'a>(pd: &Pd, units: impl Iterator<Item = &'a Unit>) -> Vec<Problem> {
    let mut by_line = IndexMap::<usize, Named>::new();
    for unit in units {
        let named = by_line.entry(unit.line).or_default();
        for source in &unit.sources {
            for path in source.files() {
                named.entry(path).or_insert(Need { unit, source });
            }
        }
    }
    by_line.values().filter_map(|named| of_entry(pd, named)).collect()
}

/// Puts those problems in the place of the many that reading the units gave.
pub(super) fn told_once<'a>(pd: &Pd, units: impl Iterator<Item = &'a Unit> + Clone, found: &Problems) -> Problems {
    let files = units.clone().flat_map(Unit::files);
    let missing: HashSet<String> =
        files.filter(|path| is_missing(path)).map(|path| path.display().to_string()).collect();
    let others = found.iter().filter(|problem| !problem.file.as_ref().is_some_and(|file| missing.contains(file)));
    let mut problems = Problems::default();
    for problem in missing_files(pd, units).into_iter().chain(others.cloned()) {
        problems.push(problem);
    }
    problems
}

pub(super) fn is_missing(path: &Path) -> bool {
    path.metadata().is_err_and(|error| {
        matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::InvalidFilename)
    })
}

fn of_entry(pd: &Pd, named: &Named) -> Option<Problem> {
    let missing: Vec<&Path> = named.keys().copied().filter(|path| is_missing(path)).collect();
    let (first, others) = missing.split_first()?;
    let Need { unit, source } = named[first];
    let mut cause = format!(
        "the file is missing; it is needed for {}, {} {}, channel {}",
        unit.plane_name(&pd.device),
        unit.source_noun(),
        source.name,
        unit.channel_name(&pd.device)
    );
    let entry = format!("that [[pd.fields]] on line {} names", unit.line);
    if !others.is_empty() && missing.len() == named.len() {
        cause += &format!(". All {} files {entry} are missing", named.len());
    } else if !others.is_empty() {
        cause +=
            &format!(". Of the {} files {entry}, {} are missing; also {}", named.len(), missing.len(), few(others));
    }
    let mut remedy = "export it, or correct the path and its letter case".to_owned();
    if let Some(hint) = nearest_names(pd, first) {
        remedy += &hint;
    }
    if source.name.contains(':') {
        remedy += COLON;
    }
    Some(Problem::new(cause, remedy).in_file(first.display()))
}

fn few(paths: &[&Path]) -> String {
    let mut shown: Vec<String> = paths.iter().take(OTHERS_SHOWN).map(|path| path.display().to_string()).collect();
    if paths.len() > OTHERS_SHOWN {
        shown.push("…".to_owned());
    }
    shown.join(", ")
}

/// What the last folder that does exist holds instead, leaving out what the project reads anyway.
fn nearest_names(pd: &Pd, path: &Path) -> Option<String> {
    let absent = path.ancestors().take_while(|part| !part.as_os_str().is_empty() && !part.exists()).last()?;
    let wanted = absent.file_name()?.to_string_lossy();
    let folder = absent.parent()?;
    let shown_folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let in_use: HashSet<&Path> = pd.units().iter().flat_map(Unit::files).flat_map(Path::ancestors).collect();

    let mut names = Vec::new();
    for entry in shown_folder.read_dir().ok()?.flatten() {
        if !in_use.contains(folder.join(entry.file_name()).as_path()) {
            names.push(entry.file_name().to_string_lossy().into_owned());
        }
    }
    let distance = |name: &str| strsim::damerau_levenshtein(&wanted.to_lowercase(), &name.to_lowercase());
    names.sort_by_cached_key(|name| (distance(name), name.clone()));
    let nearest: Vec<String> = names.iter().take(NEAREST_SHOWN).map(|name| format!("\"{name}\"")).collect();
    if nearest.is_empty() {
        return None;
    }
    Some(format!("; {} has no \"{wanted}\", and its nearest names are {}", shown_folder.display(), nearest.join(", ")))
}
