//! `index` under `[[pd.far_fields]]`: HFSS's list of each port's file and phase centre.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::tables::{Tables, portable};
use crate::field::formats::far::{IndexedPort, parse_index};
use crate::finding::some_of;
use crate::problem::{Problem, Result, quoted};
use crate::table::read_file;

/// The indexes that have been read, each once.
#[derive(Default)]
pub(super) struct Indexes(HashMap<PathBuf, Result<Vec<IndexedPort>>>);

impl Indexes {
    pub fn port(&mut self, index: &Path, name: &str, tables: &mut Tables) -> Result<&IndexedPort> {
        let listed = self.0.entry(index.to_owned()).or_insert_with(|| read(index, tables));
        let listed = listed.as_ref().map_err(Problem::clone)?;
        named(listed, name).map_err(|problem| problem.in_file(index.display()))
    }
}

fn read(path: &Path, tables: &mut Tables) -> Result<Vec<IndexedPort>> {
    let bytes = read_file(path)?;
    tables.record(path, blake3::hash(&bytes));
    parse_index(&bytes).map_err(|problem| problem.in_file(path.display()))
}

/// HFSS names a source `port:mode`. The port alone will do where it has one mode.
fn named<'a>(listed: &'a [IndexedPort], name: &str) -> Result<&'a IndexedPort> {
    if let Some(exact) = listed.iter().find(|port| port.name == name) {
        return Ok(exact);
    }
    let is_a_mode = |port: &&IndexedPort| port.name.rsplit_once(':').is_some_and(|(own, _)| own == name);
    if let [only] = listed.iter().filter(is_a_mode).collect::<Vec<_>>()[..] {
        return Ok(only);
    }
    let names: Vec<String> = listed.iter().map(|port| port.name.clone()).collect();
    let cause = format!("the codebook's port {} is missing; the index lists {}", quoted(name), some_of(&names));
    Err(Problem::new(cause, "name the ports in the codebook as the index does, or export that port too"))
}

/// An index names its files from its own folder.
pub(super) fn file_of(port: &IndexedPort, index: &Path) -> PathBuf {
    index.with_file_name("").join(portable(&port.file))
}
