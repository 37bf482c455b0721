//! Exports that a project names and the disk lacks. One slip in a pattern loses hundreds, and is told once.

use std::collections::HashSet;
use std::io::ErrorKind;
use std::path::Path;

use indexmap::IndexMap;

use crate::index::{ChannelIndex, PortIndex};
use crate::limits::Device;
use crate::problem::{Problem, Problems};
use crate::project::{FarUnit, Pd, Source, Unit};

// Our choices.
const NEAREST_SHOWN: usize = 3;
const OTHERS_SHOWN: usize = 3;

const COLON: &str = ". Windows allows no colon in a name: for port 1:1, {port:_} gives 1_1 and {port:nomode} gives 1";

/// What a file is needed for.
#[derive(Clone, Copy)]
enum Need<'a> {
    Near { unit: &'a Unit, source: &'a Source },
    Far { unit: &'a FarUnit, channel: ChannelIndex, port: PortIndex },
}

impl<'a> Need<'a> {
    /// The entry of the project file that names it, and its line.
    fn entry(self) -> (&'static str, usize) {
        match self {
            Self::Near { unit, .. } => ("[[pd.fields]]", unit.line),
            Self::Far { unit, .. } => ("[[pd.far_fields]]", unit.line),
        }
    }

    fn source_name(self) -> &'a str {
        match self {
            Self::Near { source, .. } => &source.name,
            Self::Far { unit, port, .. } => &unit.names[port],
        }
    }

    fn in_words(self, device: &Device) -> String {
        let name = self.source_name();
        match self {
            Self::Near { unit, .. } => {
                let plane = unit.plane_name(device);
                format!("{plane}, {} {name}, channel {}", unit.source_noun(), unit.channel_name(device))
            }
            Self::Far { unit, channel, .. } => {
                let section = &device.codebook.sections[unit.section];
                let channel = &device.bands[section.band].channels[channel].name;
                let module = device.section_name(section);
                format!("the far field of {module}, {} {name}, channel {channel}", unit.source_noun())
            }
        }
    }
}

/// The files of one entry of the project file.
type Named<'a> = IndexMap<&'a Path, Need<'a>>;

/// Files, by the entry that names them.
#[derive(Default)]
pub(super) struct Needed<'a>(IndexMap<(&'static str, usize), Named<'a>>);

impl<'a> Needed<'a> {
    fn add(&mut self, path: &'a Path, need: Need<'a>) {
        self.0.entry(need.entry()).or_default().entry(path).or_insert(need);
    }

    pub fn with_near_fields(mut self, units: impl Iterator<Item = &'a Unit>) -> Self {
        for unit in units {
            for source in &unit.sources {
                source.files().for_each(|path| self.add(path, Need::Near { unit, source }));
            }
        }
        self
    }

    pub fn with_far_fields(mut self, units: impl Iterator<Item = &'a FarUnit>) -> Self {
        for unit in units {
            for (channel, port, source) in unit.sources() {
                self.add(&source.path, Need::Far { unit, channel, port });
            }
        }
        self
    }

    pub fn files(&self) -> impl Iterator<Item = &'a Path> {
        self.0.values().flat_map(Named::keys).copied()
    }

    /// A problem for each entry that names a missing file.
    pub fn missing_files(&self, pd: &Pd) -> Vec<Problem> {
        self.0.values().filter_map(|named| of_entry(pd, named)).collect()
    }

    /// Puts those problems in the place of the many that reading the files gave.
    pub fn told_once(&self, pd: &Pd, found: &Problems) -> Problems {
        let missing: HashSet<String> =
            self.files().filter(|path| is_missing(path)).map(|path| path.display().to_string()).collect();
        let others = found.iter().filter(|problem| !problem.file.as_ref().is_some_and(|file| missing.contains(file)));
        let mut problems = Problems::default();
        for problem in self.missing_files(pd).into_iter().chain(others.cloned()) {
            problems.push(problem);
        }
        problems
    }
}

pub(super) fn is_missing(path: &Path) -> bool {
    path.metadata().is_err_and(|error| {
        matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::InvalidFilename)
    })
}

fn of_entry(pd: &Pd, named: &Named) -> Option<Problem> {
    let missing: Vec<&Path> = named.keys().copied().filter(|path| is_missing(path)).collect();
    let (first, others) = missing.split_first()?;
    let need = named[first];
    let mut cause = format!("the file is missing; it is needed for {}", need.in_words(&pd.device));
    let (table, line) = need.entry();
    let entry = format!("that {table} on line {line} names");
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
    if need.source_name().contains(':') && first.to_string_lossy().contains(need.source_name()) {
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
    let in_use: HashSet<&Path> = pd.export_files().flat_map(Path::ancestors).collect();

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
