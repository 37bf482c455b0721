//! `run.json`: what a run was made from, one hash of that, and the hashes of what it made.

use serde_json::{Map, Value};

use super::ledger::{Digests, hash};
use crate::problem::{Problem, Result};

pub(crate) const MANIFEST: &str = "run.json";

/// The version of the layout of `run.json` and of the tables beside it.
const FORMAT_VERSION: u32 = 1;

const RUN_HASH: &str = "run_blake3";

pub(crate) struct Manifest {
    /// The file's lines up to that of its hash.
    head: String,
    /// Of `head`. The document prints it, and so it cannot cover the outputs, of which the document is one.
    pub run_blake3: String,
}

fn pretty(entries: &Map<String, Value>) -> Result<String> {
    serde_json::to_string_pretty(entries).map_err(|error| Problem::internal("write run.json", error))
}

impl Manifest {
    /// `description` has the settings and the inputs.
    pub fn new(description: Map<String, Value>) -> Result<Self> {
        let mut entries = Map::new();
        entries.insert("format".to_owned(), FORMAT_VERSION.into());
        entries.insert("program".to_owned(), "pdchar".into());
        entries.insert("version".to_owned(), env!("CARGO_PKG_VERSION").into());
        entries.extend(description);
        let mut head = pretty(&entries)?;
        head.replace_range(head.len() - "\n}".len().., ",\n");
        Ok(Self { run_blake3: hash(head.as_bytes()), head })
    }

    /// The whole file. `digests` has each output's name and hash.
    pub(super) fn with_outputs(&self, digests: &[(String, String)]) -> Result<Vec<u8>> {
        let mut entries = Map::new();
        entries.insert(RUN_HASH.to_owned(), self.run_blake3.as_str().into());
        entries.insert("outputs".to_owned(), digests.iter().cloned().collect());
        let tail = pretty(&entries)?;
        Ok([&self.head, &tail["{\n".len()..]].concat().into_bytes())
    }
}

/// The manifest itself and the outputs that it lists; `None` for a `run.json` that is not pdchar's.
pub(super) fn files_in_manifest(bytes: &[u8]) -> Option<Digests> {
    let manifest: Value = serde_json::from_slice(bytes).ok()?;
    if manifest["program"] != "pdchar" {
        return None;
    }
    let mut files = Digests::new();
    for (name, digest) in manifest["outputs"].as_object()? {
        if let Some(digest) = digest.as_str() {
            files.insert(name.clone(), digest.to_owned());
        }
    }
    files.insert(MANIFEST.to_owned(), hash(bytes));
    Some(files)
}

/// The folders that a batch's manifest lists; `None` for any other file.
pub(super) fn variant_folders(bytes: &[u8]) -> Option<Vec<String>> {
    let manifest: Value = serde_json::from_slice(bytes).ok()?;
    let folder = |variant: &Value| variant["folder"].as_str().map(str::to_owned);
    manifest["variants"].as_array()?.iter().map(folder).collect()
}
