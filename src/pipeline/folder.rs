//! The result folder: one writer at a time, and results that are replaced whole.
//!
//! New files are written aside. Then the old ones leave, `run.json` first, and the new ones
//! arrive, `run.json` last. Old and new files never stand side by side, and a folder with a
//! `run.json` is complete.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use rayon::prelude::*;

use super::cache::Cache;
use crate::problem::{Problem, Problems, Result};

pub(crate) const MANIFEST: &str = "run.json";

/// pdchar's own subfolder.
pub(crate) const WORK: &str = ".pdchar";

/// The version of the layout of `run.json` and of the tables beside it.
const FORMAT_VERSION: u32 = 1;

/// A file for the result folder; the name may have a subfolder.
pub(crate) struct Output {
    pub name: String,
    pub bytes: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Access {
    /// Shards add to the cache side by side.
    Shared,
    Exclusive,
}

/// By name, the hashes of what pdchar has written or was about to write.
type Ledger = BTreeMap<String, BTreeSet<String>>;

/// By name, the hash of one run's files. The ledger's file has a line of these per attempt.
type Digests = BTreeMap<String, String>;

const LEDGER: &str = "ledger.jsonl";

fn merge(ledger: &mut Ledger, files: Digests) {
    for (name, digest) in files {
        ledger.entry(name).or_default().insert(digest);
    }
}

pub(crate) struct Folder {
    root: PathBuf,
    /// Held until the process ends, however it ends.
    lock: File,
    /// The folders that did not exist before, innermost first.
    created: Vec<PathBuf>,
}

fn writing(path: &Path) -> impl Fn(io::Error) -> Problem {
    move |error| Problem::unwritable(path, &error)
}

fn hash(bytes: &[u8]) -> String {
    blake3::hash(bytes).to_string()
}

/// Checks the size afterwards, since network file systems report a full disk only on closing.
fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    fs::write(path, bytes)?;
    if path.metadata()?.len() == bytes.len() as u64 { Ok(()) } else { Err(io::ErrorKind::StorageFull.into()) }
}

fn is_inside(name: &str) -> bool {
    !name.is_empty() && Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
}

impl Folder {
    /// `tell` is given a line for the user if the folder is busy or cannot be locked.
    pub fn open(root: &Path, access: Access, tell: impl Fn(String)) -> Result<Self> {
        let (work, path) = (root.join(WORK), root.join(WORK).join("lock"));
        let mut retries = 3;
        loop {
            let created = work
                .ancestors()
                .take_while(|folder| !folder.as_os_str().is_empty() && !folder.exists())
                .map(Path::to_owned)
                .collect();
            fs::create_dir_all(&work).map_err(writing(root))?;
            let lock = File::options().create(true).read(true).append(true).open(&path).map_err(writing(&path))?;
            match if access == Access::Shared { lock.try_lock_shared() } else { lock.try_lock() } {
                Ok(()) => {}
                Err(TryLockError::WouldBlock) => {
                    tell(format!("waiting for another pdchar to finish in {}", root.display()));
                    if access == Access::Shared { lock.lock_shared() } else { lock.lock() }.map_err(writing(&path))?;
                }
                Err(TryLockError::Error(error)) => {
                    tell(format!("{} cannot be locked ({error}); start one run at a time in it", root.display()))
                }
            }
            // A run that found bad input may have removed the folder while this one waited.
            retries -= 1;
            if retries == 0 || is_same_file(&lock, &path) {
                return Ok(Self { root: root.to_owned(), lock, created });
            }
        }
    }

    pub fn cache(&self, kind: &str, fresh: bool) -> Result<Cache> {
        Cache::open(self.work(kind), fresh)
    }

    fn work(&self, name: &str) -> PathBuf {
        self.root.join(WORK).join(name)
    }

    /// Leaves no trace of a folder that this run made and has no results for.
    pub fn abandon(self) {
        if let Some((work, outer)) = self.created.split_first().filter(|_| !self.root.join(MANIFEST).exists()) {
            let _ = fs::remove_dir_all(work);
            outer.iter().for_each(|folder| drop(fs::remove_dir(folder)));
        }
        drop(self.lock);
    }

    /// The manifest is consulted too, since a folder may be copied without its hidden part.
    fn ledger(&self) -> Ledger {
        let mut ledger = Ledger::new();
        // A line that a kill cut short announced files that never arrived.
        for line in fs::read_to_string(self.work(LEDGER)).unwrap_or_default().lines() {
            merge(&mut ledger, serde_json::from_str(line).unwrap_or_default());
        }
        let bytes = fs::read(self.root.join(MANIFEST)).unwrap_or_default();
        let manifest: serde_json::Value = if ledger.get(MANIFEST).is_some_and(|known| known.contains(&hash(&bytes))) {
            Default::default()
        } else {
            serde_json::from_slice(&bytes).unwrap_or_default()
        };
        if let Some(outputs) = manifest["outputs"].as_object().filter(|_| manifest["program"] == "pdchar") {
            let listed = outputs.iter().filter_map(|(name, digest)| Some((name.clone(), digest.as_str()?.to_owned())));
            merge(&mut ledger, listed.chain([(MANIFEST.to_owned(), hash(&bytes))]).collect());
        }
        ledger.retain(|name, _| is_inside(name));
        ledger
    }

    /// Appends, since ext4 waits for the disk when a file is replaced or truncated.
    fn announce(&self, files: &Digests) -> Result<()> {
        let (path, line) = (self.work(LEDGER), format!("\n{}\n", serde_json::json!(files)));
        File::options()
            .create(true)
            .append(true)
            .open(&path)
            .and_then(|mut ledger| ledger.write_all(line.as_bytes()))
            .map_err(writing(&path))
    }

    /// Replaces the earlier results. Returns the names under which files edited by the user were kept.
    pub fn publish(
        &self,
        mut outputs: Vec<Output>,
        description: serde_json::Map<String, serde_json::Value>,
    ) -> Result<Vec<String>, Problems> {
        let mut digests: Vec<String> = outputs.par_iter().map(|output| hash(&output.bytes)).collect();
        let mut manifest = serde_json::Map::new();
        manifest.extend(
            [
                ("format", FORMAT_VERSION.into()),
                ("program", "pdchar".into()),
                ("version", env!("CARGO_PKG_VERSION").into()),
            ]
            .map(|(key, value)| (key.to_owned(), value)),
        );
        manifest.extend(description);
        manifest.insert(
            "outputs".to_owned(),
            outputs.iter().zip(&digests).map(|(output, digest)| (output.name.clone(), digest.clone())).collect(),
        );
        let bytes = serde_json::to_vec_pretty(&manifest).map_err(|error| Problem::internal("write run.json", error))?;
        digests.push(hash(&bytes));
        outputs.push(Output { name: MANIFEST.to_owned(), bytes });
        // The table that matters most comes just before the manifest, and leaves just after it.
        let rank = |name: &str| [name == MANIFEST, name == "limits.csv"];

        let ledger = self.ledger();
        let exists = |name: &str| self.root.join(name).symlink_metadata().is_ok();
        Problems::unless_empty(
            outputs.iter().filter(|output| !ledger.contains_key(&output.name) && exists(&output.name)).map(|output| {
                let problem = Problem::new(
                    "this file is in the way of a result, and pdchar did not write it",
                    "move it, or choose another --out",
                );
                problem.in_file(self.root.join(&output.name).display())
            }),
        )?;
        let mut leaving: Vec<(&String, bool)> = ledger
            .par_iter()
            .filter(|(name, _)| exists(name))
            .map(|(name, known)| {
                (name, fs::read(self.root.join(name)).is_ok_and(|bytes| known.contains(&hash(&bytes))))
            })
            .collect();
        leaving.sort_by_key(|(name, _)| std::cmp::Reverse(rank(name)));

        let staging = self.work("staging");
        let (mut moves, mut kept) = (Vec::new(), Vec::new());
        for (index, (name, is_ours)) in leaving.into_iter().enumerate() {
            let keep_as = (!is_ours).then(|| self.free_name(name));
            moves.push((
                self.root.join(name),
                keep_as.as_ref().map_or_else(|| staging.join(format!("old-{index}")), |name| self.root.join(name)),
            ));
            kept.extend(keep_as);
        }
        let mut arriving: Vec<(usize, &Output)> = outputs.iter().enumerate().collect();
        arriving.sort_by_key(|(_, output)| rank(&output.name));
        moves.extend(
            arriving.iter().map(|(index, output)| (staging.join(format!("new-{index}")), self.root.join(&output.name))),
        );

        let written: Digests = outputs.iter().map(|output| output.name.clone()).zip(digests).collect();
        let subfolders: BTreeSet<PathBuf> =
            ledger.keys().filter_map(|name| Some(self.root.join(name.rsplit_once('/')?.0))).collect();
        let outcome = stage(&staging, &outputs).and_then(|()| self.announce(&written)).and_then(|()| move_all(&moves));
        let _ = fs::remove_dir_all(&staging);
        outcome?;
        // The results are in place; the wider ledger and an empty subfolder do no harm if they stay.
        let _ = fs::remove_file(self.work(LEDGER)).map(|()| self.announce(&written));
        subfolders.iter().for_each(|folder| drop(fs::remove_dir(folder)));
        Ok(kept)
    }

    /// `report.edited-1.docx`, or the next number that is free.
    fn free_name(&self, name: &str) -> String {
        let (stem, extension) = name.rsplit_once('.').unwrap_or((name, "file"));
        (1..)
            .map(|number| format!("{stem}.edited-{number}.{extension}"))
            .find(|name| self.root.join(name).symlink_metadata().is_err())
            .unwrap_or_default()
    }
}

fn stage(staging: &Path, outputs: &[Output]) -> Result<()> {
    let _ = fs::remove_dir_all(staging);
    fs::create_dir_all(staging).map_err(writing(staging))?;
    outputs
        .iter()
        .enumerate()
        .try_for_each(|(index, output)| write_whole(&staging.join(format!("new-{index}")), &output.bytes))
        .map_err(writing(staging))
}

/// All of the moves or, as far as it lies with us, none.
fn move_all(moves: &[(PathBuf, PathBuf)]) -> Result<()> {
    for (done, (from, to)) in moves.iter().enumerate() {
        let moved = fs::rename(from, to)
            .or_else(|_| to.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::rename(from, to)));
        if let Err(error) = moved {
            let _ = moves[..done].iter().rev().try_for_each(|(from, to)| fs::rename(to, from));
            return Err(Problem::new(
                format!("cannot move {} here: {error}", from.display()),
                "close any program that has the results open, and check the free space",
            )
            .in_file(to.display()));
        }
    }
    Ok(())
}

#[cfg(unix)]
fn is_same_file(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    file.metadata().ok().zip(path.metadata().ok()).is_some_and(|(open, named)| open.ino() == named.ino())
}

#[cfg(not(unix))]
fn is_same_file(_: &File, path: &Path) -> bool {
    path.exists()
}
