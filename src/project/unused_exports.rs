//! Exports that lie ready, but that the project does not read. The highest density may be on any of them.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::document::Value;
use super::patterns::{Letters, glob_from};
use super::tables::{Tables, portable, relative};
use super::template::Varying;
use crate::device::Band;
use crate::finding::{Finding, Findings};
use crate::names::{Fr2Band, Kind};

const CODE: &str = "export-not-used";
const OF_ANOTHER_SURFACE: &str = "These exports match the project's path, but are of a surface that the module does \
    not list, so no limit takes them in. Add the surface to the module's `surfaces`, or move its files away.";
const OF_ANOTHER_CHANNEL: &str = "These exports match the project's path, but are of a channel that the band does \
    not list, so no limit takes them in. Add the channel to channels_ghz, or move its files away.";
const LEFT_BY_INIT: &str = "`pdchar init --from` could not use these files, so no limit takes them in. \
    Give those that are needed a [[pd.fields]], and delete the others from unused_exports.";

/// The path of one export of a module, with the surface or the channel left open.
pub(super) struct OpenPath {
    /// `n261 QTM0`.
    pub section: String,
    pub band: Band,
    pub varying: Varying,
    /// What stands before, between and after the open places.
    pub fixed_parts: Vec<String>,
    /// What the open place holds in the paths that the project reads.
    pub known_names: Vec<String>,
    /// Otherwise a channel goes by its frequency.
    pub names_the_channel: bool,
}

impl OpenPath {
    fn pattern(&self) -> String {
        let escaped: Vec<String> = self.fixed_parts.iter().map(|part| glob::Pattern::escape(&portable(part))).collect();
        // An open place holds at least one character.
        escaped.join("?*")
    }

    /// What a file that matches has in the first open place.
    fn name_in(&self, file: &Path) -> Option<String> {
        const OPEN: char = '\0';
        let marked = portable(&self.fixed_parts.join(&OPEN.to_string()));
        // From the end, since the search may respell the folder that the path starts with.
        let parts = marked.rsplit('/').filter(|part| !["", "."].contains(part)).zip(file.iter().rev());
        let (wanted, found) = parts.filter(|(wanted, _)| wanted.contains(OPEN)).last()?;
        let (before, after) = wanted.split_once(OPEN)?;
        let rest = found.to_str()?.get(before.len()..)?;
        let name = match after.split_once(OPEN) {
            Some((between, _)) if !between.is_empty() => rest.split(between).next()?,
            Some(_) => rest,
            None => rest.get(..rest.len().checked_sub(after.len())?)?,
        };
        Some(name.to_owned())
    }

    fn is_missing_from_project(&self, name: &str) -> bool {
        let known_names = self.known_names.iter().map(String::as_str);
        match self.varying {
            Varying::Surface => Kind::Surface.position(name, known_names).is_none(),
            Varying::Channel if self.names_the_channel => Kind::Channel.position(name, known_names).is_none(),
            Varying::Channel => self.is_another_frequency_of_the_band(name),
        }
    }

    /// A folder may hold the exports of a band that this project is not about.
    fn is_another_frequency_of_the_band(&self, text: &str) -> bool {
        // Our choice, for a band that 3GPP does not list.
        const NEAR: f64 = 0.1;
        let Ok(number) = text.replace('p', ".").parse::<f64>() else { return false };
        let is_in_the_band = |ghz: f64| match Fr2Band::named(&self.band.name) {
            Some(known) => known.holds(ghz),
            None => (ghz / self.band.channels[self.band.mid()].ghz - 1.0).abs() < NEAR,
        };
        let is_listed = |ghz: f64| self.band.channels.iter().any(|channel| (channel.ghz - ghz).abs() < 1e-6);
        [number, number / 1e3].into_iter().any(|ghz| is_in_the_band(ghz) && !is_listed(ghz))
    }
}

/// `listed` is the project's `unused_exports`, and `exports` are the files that it reads.
pub(super) fn unused_exports<'a>(
    paths: &[OpenPath],
    listed: Option<Value>,
    exports: impl Iterator<Item = &'a Path>,
    tables: &Tables,
) -> Vec<Finding> {
    let mut used: HashSet<PathBuf> = exports.map(without_leading_dot).collect();
    used.extend(tables.inputs.iter().map(|input| without_leading_dot(&tables.resolve(&input.path))));
    let is_used = |file: &Path| used.contains(&without_leading_dot(file));

    let mut findings = Findings::default();
    for name in listed.map_or_else(Vec::new, Value::names) {
        if !is_used(&tables.resolve(&name)) {
            findings.warn(CODE, name, LEFT_BY_INIT);
        }
    }
    let mut reported = HashSet::new();
    let mut searched = HashSet::new();
    for path in paths.iter().filter(|path| searched.insert((&path.section, &path.fixed_parts))) {
        // A folder that cannot be searched is reported when its exports are read.
        let Ok(files) = glob_from(&tables.folder, &path.pattern(), Letters::AS_THE_SYSTEM) else { continue };
        for file in files.iter().filter(|file| !is_used(file) && file.is_file()) {
            let Some(name) = path.name_in(file).filter(|name| path.is_missing_from_project(name)) else { continue };
            let message = if path.varying == Varying::Surface { OF_ANOTHER_SURFACE } else { OF_ANOTHER_CHANNEL };
            let plane = format!("{} {name}", path.section);
            if reported.insert(plane.clone()) {
                findings.warn(CODE, format!("{plane} (as in {})", relative(&tables.folder, file)), message);
            }
        }
    }
    findings.into_vec()
}

fn without_leading_dot(path: &Path) -> PathBuf {
    path.strip_prefix(".").unwrap_or(path).to_owned()
}
