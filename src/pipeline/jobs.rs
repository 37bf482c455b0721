//! Units that read the same files form one job, and jobs are spread over threads and shards.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::Path;
use std::str::FromStr;

use indexmap::IndexMap;
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::missing::{Needed, is_missing};
use crate::index::UnitIndex;
use crate::problem::{Problem, Problems, Result};
use crate::project::{Pd, Unit};

/// Share K of N, counted from 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    pub number: usize,
    pub of: usize,
}

impl Shard {
    fn parse(text: &str) -> Option<Self> {
        let (number, of) = text.split_once('/')?;
        let shard = Self { number: number.parse().ok()?, of: of.parse().ok()? };
        (1..=shard.of).contains(&shard.number).then_some(shard)
    }
}

impl FromStr for Shard {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        Self::parse(text).ok_or_else(|| "write K/N, with K from 1 to N".to_owned())
    }
}

/// Most formats hold one unit per file; some hold all channels.
pub(super) struct Job<'a> {
    /// In their order; there is at least one.
    pub units: Vec<(UnitIndex, &'a Unit)>,
}

impl<'a> Job<'a> {
    /// Its files are those of every other unit of the job.
    pub fn first(&self) -> &'a Unit {
        let (_, unit) = self.units[0];
        unit
    }

    /// Of the first port or beam. A missing file is for reading to report.
    pub fn export_bytes(&self) -> u64 {
        let files = self.first().first_source().files();
        files.filter_map(|path| path.metadata().ok()).map(|file| file.len()).sum()
    }

    /// Roughly.
    fn size_bytes(&self) -> u64 {
        self.export_bytes() * self.first().sources.len() as u64
    }
}

/// The jobs that the wanted units make up.
pub(super) fn jobs(pd: &Pd, is_wanted: impl Fn(UnitIndex, &Unit) -> bool) -> Vec<Job<'_>> {
    let mut by_files = IndexMap::<Vec<&OsStr>, Vec<_>>::new();
    for (index, unit) in pd.units().indexed().filter(|(index, unit)| is_wanted(*index, unit)) {
        by_files.entry(unit.files().map(Path::as_os_str).collect()).or_default().push((index, unit));
    }
    by_files.into_values().map(|units| Job { units }).collect()
}

pub(super) fn all_jobs(pd: &Pd) -> Vec<Job<'_>> {
    jobs(pd, |_, _| true)
}

/// Finds missing files before hours are spent on the others.
pub(crate) fn check_files(pd: &Pd) -> Result<(), Problems> {
    let needed = Needed::default().with_near_fields(pd.units().iter()).with_far_fields(pd.far_units());
    let failed: Vec<_> = needed.files().filter_map(|path| Some((path, path.metadata().err()?))).collect();
    if failed.is_empty() {
        return Ok(());
    }
    let mut problems = needed.missing_files(pd);
    let unreadable = failed.iter().filter(|(path, _)| !is_missing(path));
    problems.extend(unreadable.map(|(path, error)| Problem::unreadable(path, error)));
    Problems::unless_empty(problems)
}

/// Works on the largest jobs first, so that no thread is left with a long one at the end.
/// `work` gives one result per unit of its job.
pub(super) fn run<T: Send>(
    pd: &Pd,
    jobs: Vec<Job>,
    work: impl Fn(&Job) -> Result<Vec<T>, Problems> + Sync,
) -> Result<BTreeMap<UnitIndex, T>, Problems> {
    let mut queue: Vec<(usize, Job)> = jobs.into_iter().enumerate().collect();
    queue.sort_by_cached_key(|(_, job)| Reverse(job.size_bytes()));
    // Back in the first order, so that problems are listed alike on any number of threads.
    let done: BTreeMap<usize, _> = queue.iter().par_bridge().map(|(order, job)| (*order, (job, work(job)))).collect();
    let mut problems = Problems::default();
    let mut results = BTreeMap::new();
    let mut units = Vec::new();
    for (job, outcome) in done.into_values() {
        units.extend(job.units.iter().map(|(_, unit)| *unit));
        if let Some(each) = problems.keep(outcome) {
            results.extend(job.units.iter().map(|(index, _)| *index).zip(each));
        }
    }
    problems.or(results).map_err(|found| Needed::default().with_near_fields(units.into_iter()).told_once(pd, &found))
}
