//! The record of what pdchar wrote into a result folder, which tells its files from the user's.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path};

/// By name, the hash of one run's files. The ledger's file has a line of these per attempt.
pub(super) type Digests = BTreeMap<String, String>;

pub(super) fn hash(bytes: &[u8]) -> String {
    blake3::hash(bytes).to_string()
}

/// By name, the hashes of what pdchar has written or was about to write.
pub(super) struct Ledger {
    entries: BTreeMap<String, Entry>,
    /// Where names that differ only in case are one file, they are one entry.
    ignores_case: bool,
}

#[derive(Default)]
struct Entry {
    /// As it was last spelt.
    name: String,
    hashes: BTreeSet<String>,
}

impl Ledger {
    /// A new folder has no ledger yet.
    pub fn read(path: &Path, ignores_case: bool) -> Self {
        let mut ledger = Self { entries: BTreeMap::new(), ignores_case };
        let Ok(text) = fs::read_to_string(path) else { return ledger };
        for line in text.lines() {
            // A line that a kill cut short announced files that never arrived.
            if let Ok(files) = serde_json::from_str(line) {
                ledger.add(files);
            }
        }
        ledger
    }

    fn key(&self, name: &str) -> String {
        if self.ignores_case { name.to_lowercase() } else { name.to_owned() }
    }

    /// Passes over a name that leads out of the folder.
    pub fn add(&mut self, files: Digests) {
        for (name, digest) in files {
            if is_inside(&name) {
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

    /// Whether pdchar wrote these very bytes under this name.
    pub fn vouches_for(&self, name: &str, bytes: &[u8]) -> bool {
        self.entries.get(&self.key(name)).is_some_and(|entry| entry.hashes.contains(&hash(bytes)))
    }
}

fn is_inside(name: &str) -> bool {
    !name.is_empty() && Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
}

/// Appends, since ext4 waits for the disk when a file is replaced or truncated.
pub(super) fn announce(path: &Path, files: &Digests) -> io::Result<()> {
    let line = format!("\n{}\n", serde_json::json!(files));
    let mut file = File::options().create(true).append(true).open(path)?;
    file.write_all(line.as_bytes())
}
