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
pub(super) struct Ledger(BTreeMap<String, BTreeSet<String>>);

impl Ledger {
    /// A new folder has no ledger yet.
    pub fn read(path: &Path) -> Self {
        let mut ledger = Self(BTreeMap::new());
        let Ok(text) = fs::read_to_string(path) else { return ledger };
        for line in text.lines() {
            // A line that a kill cut short announced files that never arrived.
            if let Ok(files) = serde_json::from_str(line) {
                ledger.add(files);
            }
        }
        ledger
    }

    /// Passes over a name that leads out of the folder.
    pub fn add(&mut self, files: Digests) {
        for (name, digest) in files {
            if is_inside(&name) {
                self.0.entry(name).or_default().insert(digest);
            }
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    pub fn lists(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// Whether pdchar wrote these very bytes under this name.
    pub fn vouches_for(&self, name: &str, bytes: &[u8]) -> bool {
        self.0.get(name).is_some_and(|known| known.contains(&hash(bytes)))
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
