//! Finished work, kept in the result folder under the hash of all that it depends on.

use std::collections::{HashMap, HashSet};
use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::problem::{Problem, Result};

/// Raise this with any change that can alter a unit's result or a map's picture, reading and checking included.
const METHOD_VERSION: u32 = 2;

/// Size, inode, and the times of the last change to the content and to the inode.
type Stamp = (u64, u64, i64, i64, i64, i64);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Fingerprint {
    pub blake3: String,
    /// While a file has this stamp it need not be hashed again. No program can set the inode's time.
    stamp: Option<Stamp>,
}

#[cfg(unix)]
fn stamp(file: &Metadata) -> Option<Stamp> {
    use std::os::unix::fs::MetadataExt;
    Some((file.len(), file.ino(), file.mtime(), file.mtime_nsec(), file.ctime(), file.ctime_nsec()))
}

#[cfg(not(unix))]
fn stamp(_: &Metadata) -> Option<Stamp> {
    None
}

impl Fingerprint {
    /// `file` was taken after `started` and before `bytes` were read.
    pub fn new(bytes: &[u8], file: &Metadata, started: SystemTime) -> Self {
        let now = started.duration_since(SystemTime::UNIX_EPOCH).map_or(0.0, |since| since.as_secs_f64());
        // A file changed within the last tick of its clock could change again without a new stamp.
        let is_settled = |&(.., seconds, nanoseconds): &Stamp| {
            now - seconds as f64 - 1e-9 * nanoseconds as f64 > if nanoseconds == 0 { 3.0 } else { 0.05 }
        };
        Self { blake3: blake3::hash(bytes).to_string(), stamp: stamp(file).filter(is_settled) }
    }

    pub fn is_unchanged(&self, path: &Path) -> bool {
        self.stamp.is_some() && self.stamp == path.metadata().ok().as_ref().and_then(stamp)
    }
}

/// The hash of a piece of work's settings, and of the method's version.
#[derive(Clone, Debug)]
pub(super) struct Key(String);

impl Key {
    pub fn of(settings: &impl Serialize) -> Self {
        let described = serde_json::to_vec(&(METHOD_VERSION, env!("CARGO_PKG_VERSION"), settings)).unwrap_or_default();
        Self(blake3::hash(&described).to_hex()[..32].to_owned())
    }

    fn file_name(&self, files: &[Fingerprint]) -> String {
        format!("{}-{}", self.0, Self::of(&files.iter().map(|file| &file.blake3).collect::<Vec<_>>()).0)
    }
}

pub(crate) struct Cache {
    folder: PathBuf,
    /// File names by key, as found at the start.
    known: HashMap<String, Vec<String>>,
    ignore_known: bool,
    used: Mutex<HashSet<String>>,
}

/// Binds an entry to its name as well, so that a renamed one is as useless as a torn one.
fn checksum(name: &str, body: &[u8]) -> blake3::Hash {
    blake3::Hasher::new().update(name.as_bytes()).update(body).finalize()
}

impl Cache {
    pub(super) fn open(folder: PathBuf, fresh: bool) -> Result<Self> {
        fs::create_dir_all(&folder).map_err(|error| Problem::unwritable(&folder, &error))?;
        let mut known = HashMap::<String, Vec<String>>::new();
        for name in fs::read_dir(&folder)
            .into_iter()
            .flatten()
            .flatten()
            .filter_map(|entry| entry.file_name().into_string().ok())
        {
            if let Some((key, _)) = name.split_once('-').filter(|(key, inputs)| key.len() == 32 && inputs.len() == 32) {
                known.entry(key.to_owned()).or_default().push(name.clone());
            }
        }
        Ok(Self { folder, known, ignore_known: fresh, used: Mutex::default() })
    }

    fn used(&self) -> std::sync::MutexGuard<'_, HashSet<String>> {
        self.used.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `current` turns the fingerprints stored with an entry into those that its files have now.
    pub(super) fn get<T: Serialize + DeserializeOwned>(
        &self,
        key: &Key,
        mut current: impl FnMut(&[Fingerprint]) -> Option<Vec<Fingerprint>>,
    ) -> Option<(T, Vec<Fingerprint>)> {
        self.known.get(&key.0).filter(|_| !self.ignore_known)?.iter().find_map(|name| {
            let bytes = fs::read(self.folder.join(name)).ok()?;
            let (_, body) = bytes.split_first_chunk::<32>().filter(|(sum, body)| checksum(name, body) == **sum)?;
            let (stored, value): (Vec<Fingerprint>, T) = serde_json::from_slice(body).ok()?;
            let files = current(&stored).filter(|files| key.file_name(files) == *name)?;
            if files != stored {
                // Only the stamps are new; failing to keep them costs a hash next time.
                let _ = self.put(key, &files, &value);
            }
            self.used().insert(name.clone());
            Some((value, files))
        })
    }

    pub(super) fn put(&self, key: &Key, files: &[Fingerprint], value: &impl Serialize) -> Result<()> {
        let name = key.file_name(files);
        let body = serde_json::to_vec(&(files, value)).map_err(|error| Problem::internal("store a unit", error))?;
        let (path, bytes) = (self.folder.join(&name), [&checksum(&name, &body).as_bytes()[..], &body].concat());
        self.used().insert(name);
        fs::write(&path, bytes).map_err(|error| Problem::unwritable(&path, &error))
    }

    /// For work that reads no file: `identity` is all that it depends on.
    pub fn remembered<T: Serialize + DeserializeOwned>(
        &self,
        identity: &str,
        make: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let key = Key::of(&identity);
        match self.get(&key, |_| Some(Vec::new())) {
            Some((value, _)) => Ok(value),
            None => make().and_then(|value| self.put(&key, &[], &value).map(|()| value)),
        }
    }

    fn remove<'a>(&self, names: impl Iterator<Item = &'a String>) {
        // An entry that stays behind does no harm.
        names.for_each(|name| drop(fs::remove_file(self.folder.join(name))));
    }

    /// Removes what was there at the start and has not been used since.
    pub fn prune(&self) {
        let used = self.used();
        self.remove(self.known.values().flatten().filter(|name| !used.contains(*name)));
    }

    /// Removes what has been added since the start.
    pub fn roll_back(&self) {
        let known: HashSet<&String> = self.known.values().flatten().collect();
        self.remove(self.used().iter().filter(|name| !known.contains(name)));
    }
}
