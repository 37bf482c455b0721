//! The manifest `run.json` records a run's settings and inputs, one hash of those, and the hash of each output.

use serde_json::{Map, Value};

use super::ledger::{Digests, hash};
use crate::problem::{Problem, Result};

pub(crate) const MANIFEST: &str = "run.json";

/// The version of the layout of `run.json` and of the tables beside it.
const FORMAT_VERSION: u32 = 1;

const RUN_HASH: &str = "run_blake3";

pub(crate) struct Manifest {
    /// The text of the file, up to the line of `run_blake3`.
    head: String,
    /// The hash of `head`. It cannot cover the outputs, because one of them is the document that prints it.
    pub run_blake3: String,
}

fn pretty_json(entries: &Map<String, Value>) -> Result<String> {
    serde_json::to_string_pretty(entries).map_err(|error| Problem::internal("write run.json", error))
}

impl Manifest {
    /// `description` holds the settings and the inputs.
    pub fn new(description: Map<String, Value>) -> Result<Self> {
        let mut entries = Map::new();
        entries.insert("format".to_owned(), FORMAT_VERSION.into());
        entries.insert("program".to_owned(), "pdchar".into());
        entries.insert("version".to_owned(), env!("CARGO_PKG_VERSION").into());
        entries.extend(description);
        let mut head = pretty_json(&entries)?;
        // The object is left open, so that `with_outputs` can continue it.
        head.replace_range(head.len() - "\n}".len().., ",\n");
        Ok(Self { run_blake3: hash(head.as_bytes()), head })
    }

    /// Returns the complete file. `digests` holds each output's name and hash.
    pub(super) fn with_outputs(&self, digests: &[(String, String)]) -> Result<Vec<u8>> {
        let mut entries = Map::new();
        entries.insert(RUN_HASH.to_owned(), self.run_blake3.as_str().into());
        entries.insert("outputs".to_owned(), digests.iter().cloned().collect());
        let tail = pretty_json(&entries)?;
        Ok([&self.head, &tail["{\n".len()..]].concat().into_bytes())
    }
}

/// Returns the hashes of the manifest and of the outputs that it lists, or `None` if pdchar did not write it.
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

/// Returns the folders that a batch's manifest lists, or `None` for any other file.
pub(super) fn variant_folders(bytes: &[u8]) -> Option<Vec<String>> {
    let manifest: Value = serde_json::from_slice(bytes).ok()?;
    let folder = |variant: &Value| variant["folder"].as_str().map(str::to_owned);
    manifest["variants"].as_array()?.iter().map(folder).collect()
}
