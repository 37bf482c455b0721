//! The ledger records what pdchar wrote into a result folder, so that its files can be told from the user's.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path};

/// The hash of each of a run's files, by name. The ledger file has one line of these for each attempt to publish.
pub(super) type Digests = BTreeMap<String, String>;

pub(super) fn hash(bytes: &[u8]) -> String {
    blake3::hash(bytes).to_string()
}

/// The names and hashes of the files that pdchar has written, or was about to write.
pub(super) struct Ledger {
    entries: BTreeMap<String, LedgerEntry>,
    /// If the file system ignores letter case, names that differ only in case share one entry.
    ignores_case: bool,
}

#[derive(Default)]
struct LedgerEntry {
    /// The most recent spelling of the name.
    name: String,
    hashes: BTreeSet<String>,
}

impl Ledger {
    /// A missing file, as in a new folder, gives an empty ledger.
    pub fn read(path: &Path, ignores_case: bool) -> Self {
        let mut ledger = Self { entries: BTreeMap::new(), ignores_case };
        let Ok(text) = fs::read_to_string(path) else { return ledger };
        // A line that a kill cut short is skipped, since the files that it lists never arrived.
        for files in text.lines().filter_map(|line| serde_json::from_str(line).ok()) {
            ledger.add(files);
        }
        ledger
    }

    fn key(&self, name: &str) -> String {
        if self.ignores_case { name.to_lowercase() } else { name.to_owned() }
    }

    /// Adds the files, except those whose names lead out of the folder.
    pub fn add(&mut self, files: Digests) {
        for (name, digest) in files {
            if stays_inside_folder(&name) {
                let entry = self.entries.entry(self.key(&name)).or_default();
                entry.name = name;
                entry.hashes.insert(digest);
            }
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.values().map(|entry| entry.name.as_str())
    }

    pub fn lists(&self, name: &str) -> bool {
        self.entries.contains_key(&self.key(name))
    }

    /// Returns whether pdchar wrote exactly these bytes under this name.
    pub fn has_recorded(&self, name: &str, bytes: &[u8]) -> bool {
        self.entries.get(&self.key(name)).is_some_and(|entry| entry.hashes.contains(&hash(bytes)))
    }
}

fn stays_inside_folder(name: &str) -> bool {
    !name.is_empty() && Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
}

/// Adds a line to the ledger file. It appends because ext4 waits for the disk when a file is replaced or truncated.
pub(super) fn append_to_ledger(path: &Path, files: &Digests) -> io::Result<()> {
    let line = format!("\n{}\n", serde_json::json!(files));
    let mut file = File::options().create(true).append(true).open(path)?;
    file.write_all(line.as_bytes())
}
