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
pub(crate) const METHOD_VERSION: u32 = 5;

/// The length of a hash in an entry's name: 128 bits. Our choice.
const NAME_HASH_DIGITS: usize = 32;

/// What the file system says of a file, without reading it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Stamp {
    size_bytes: u64,
    inode: u64,
    content_changed_s: i64,
    content_changed_ns: i64,
    inode_changed_s: i64,
    inode_changed_ns: i64,
}

impl Stamp {
    #[cfg(unix)]
    fn of(file: &Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        Some(Self {
            size_bytes: file.len(),
            inode: file.ino(),
            content_changed_s: file.mtime(),
            content_changed_ns: file.mtime_nsec(),
            inode_changed_s: file.ctime(),
            inode_changed_ns: file.ctime_nsec(),
        })
    }

    #[cfg(not(unix))]
    fn of(_: &Metadata) -> Option<Self> {
        None
    }

    /// A file changed within the last tick of its clock could change again without a new stamp.
    fn is_settled_at(&self, now: SystemTime) -> bool {
        // Our choices: over the 2 s of FAT's clock, and over the 10 ms of a slow kernel timer.
        const COARSE_TICK_S: f64 = 3.0;
        const FINE_TICK_S: f64 = 0.05;
        let Ok(since_epoch) = now.duration_since(SystemTime::UNIX_EPOCH) else { return false };
        let age_s = since_epoch.as_secs_f64() - self.inode_changed_s as f64 - 1e-9 * self.inode_changed_ns as f64;
        let tick_s = if self.inode_changed_ns == 0 { COARSE_TICK_S } else { FINE_TICK_S };
        age_s > tick_s
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Fingerprint {
    pub blake3: String,
    /// While a file has this stamp it need not be hashed again. No program can set the inode's time.
    stamp: Option<Stamp>,
}

impl Fingerprint {
    /// `file` was taken after `started` and before `bytes` were read.
    pub fn new(bytes: &[u8], file: &Metadata, started: SystemTime) -> Self {
        let stamp = Stamp::of(file).filter(|stamp| stamp.is_settled_at(started));
        Self { blake3: blake3::hash(bytes).to_string(), stamp }
    }

    pub fn is_unchanged(&self, path: &Path) -> bool {
        let Some(stored) = self.stamp else { return false };
        let Ok(file) = path.metadata() else { return false };
        Stamp::of(&file) == Some(stored)
    }
}

fn versioned_hash(value: &impl Serialize) -> Result<String> {
    let versioned = (METHOD_VERSION, env!("CARGO_PKG_VERSION"), value);
    let described = serde_json::to_vec(&versioned).map_err(|error| Problem::internal("name a unit", error))?;
    Ok(blake3::hash(&described).to_hex()[..NAME_HASH_DIGITS].to_owned())
}

/// The hash of a piece of work's settings, and of the method's version.
///
/// Settings that cannot be hashed find no entry, and storing under them reports the fault.
#[derive(Clone, Debug)]
pub(crate) struct Key(Result<String>);

impl Key {
    pub fn of(settings: &impl Serialize) -> Self {
        Self(versioned_hash(settings))
    }

    /// The hash of the settings, then that of the files' contents.
    fn file_name(&self, files: &[Fingerprint]) -> Result<String> {
        let settings = self.0.clone()?;
        let contents: Vec<&String> = files.iter().map(|file| &file.blake3).collect();
        Ok(format!("{settings}-{}", versioned_hash(&contents)?))
    }
}

/// The hash of the settings, if this is the name of an entry.
fn key_in(file_name: &str) -> Option<&str> {
    let (settings, contents) = file_name.split_once('-')?;
    let is_entry = settings.len() == NAME_HASH_DIGITS && contents.len() == NAME_HASH_DIGITS;
    if is_entry { Some(settings) } else { None }
}

/// File names by key. What cannot be listed is computed again.
fn entries_in(folder: &Path) -> HashMap<String, Vec<String>> {
    let mut entries = HashMap::<String, Vec<String>>::new();
    let Ok(listing) = fs::read_dir(folder) else { return entries };
    for file in listing {
        let Ok(file) = file else { continue };
        let Ok(name) = file.file_name().into_string() else { continue };
        if let Some(key) = key_in(&name) {
            entries.entry(key.to_owned()).or_default().push(name);
        }
    }
    entries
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
        let known = entries_in(&folder);
        Ok(Self { folder, known, ignore_known: fresh, used: Mutex::default() })
    }

    fn used(&self) -> std::sync::MutexGuard<'_, HashSet<String>> {
        self.used.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `current` turns the fingerprints stored with an entry into those that its files have now.
    pub(crate) fn get<T: Serialize + DeserializeOwned>(
        &self,
        key: &Key,
        mut current: impl FnMut(&[Fingerprint]) -> Option<Vec<Fingerprint>>,
    ) -> Option<(T, Vec<Fingerprint>)> {
        if self.ignore_known {
            return None;
        }
        let Ok(settings) = &key.0 else { return None };
        for name in self.known.get(settings)? {
            let Some((stored, value)) = self.read::<T>(name) else { continue };
            let Some(files) = current(&stored) else { continue };
            let has_same_contents = key.file_name(&files).as_ref() == Ok(name);
            if !has_same_contents {
                continue;
            }
            if files != stored {
                // Only the stamps are new; failing to keep them costs a hash next time.
                let _ = self.put(key, &files, &value);
            }
            self.used().insert(name.clone());
            return Some((value, files));
        }
        None
    }

    /// An entry's fingerprints and value, unless it is gone or damaged.
    fn read<T: DeserializeOwned>(&self, name: &str) -> Option<(Vec<Fingerprint>, T)> {
        let bytes = fs::read(self.folder.join(name)).ok()?;
        let (stored_checksum, body) = bytes.split_first_chunk::<{ blake3::OUT_LEN }>()?;
        if checksum(name, body) != *stored_checksum {
            return None;
        }
        serde_json::from_slice(body).ok()
    }

    pub(crate) fn put(&self, key: &Key, files: &[Fingerprint], value: &impl Serialize) -> Result<()> {
        let name = key.file_name(files)?;
        let body = serde_json::to_vec(&(files, value)).map_err(|error| Problem::internal("store a unit", error))?;
        let mut bytes = checksum(&name, &body).as_bytes().to_vec();
        bytes.extend(body);
        let path = self.folder.join(&name);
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
        if let Some((value, _)) = self.get(&key, |_| Some(Vec::new())) {
            return Ok(value);
        }
        let value = make()?;
        self.put(&key, &[], &value)?;
        Ok(value)
    }

    fn remove<'a>(&self, names: impl Iterator<Item = &'a String>) {
        for name in names {
            // An entry that stays behind does no harm.
            let _ = fs::remove_file(self.folder.join(name));
        }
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
