//! Units that read the same files form one job, and jobs are spread over threads and shards.

use std::path::Path;
use std::str::FromStr;

use indexmap::IndexMap;
use rayon::iter::{ParallelBridge, ParallelIterator};

use crate::problem::{Problem, Problems, Result};
use crate::project::{Pd, Source, Unit};

/// Share K of N, counted from 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    pub number: usize,
    pub of: usize,
}

impl FromStr for Shard {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let parsed = text
            .split_once('/')
            .and_then(|(number, of)| Some(Self { number: number.parse().ok()?, of: of.parse().ok()? }));
        parsed
            .filter(|shard| (1..=shard.of).contains(&shard.number))
            .ok_or_else(|| "write K/N, with K from 1 to N".to_owned())
    }
}

/// Indices of units. Most formats hold one unit per file; some hold all channels.
pub(super) type Job = Vec<usize>;

/// Each of a unit's files once, in the order in which they are read.
pub(super) fn files(unit: &Unit) -> impl Iterator<Item = &Path> {
    unit.sources.iter().flat_map(Source::files).map(|path| path.as_path())
}

pub(super) fn jobs(units: &[Unit], wanted: impl Iterator<Item = usize>) -> Vec<Job> {
    let mut jobs = IndexMap::<Vec<&std::ffi::OsStr>, Job>::new();
    for index in wanted {
        jobs.entry(files(&units[index]).map(Path::as_os_str).collect()).or_default().push(index);
    }
    jobs.into_values().collect()
}

pub(super) fn all_jobs(pd: &Pd) -> Vec<Job> {
    jobs(pd.units(), 0..pd.units().len())
}

/// Finds missing files before hours are spent on the others.
pub(crate) fn check_files(pd: &Pd) -> Result<(), Problems> {
    let mut problems = Problems::default();
    for job in all_jobs(pd) {
        let unit = &pd.units()[job[0]];
        for (source, path) in
            unit.sources.iter().flat_map(|source| source.files().iter().map(move |path| (source, path)))
        {
            if let Err(error) = std::fs::metadata(path) {
                let mut problem = Problem::unreadable(path, &error);
                problem.cause += &format!(
                    "; it is needed for {}, {} {}, channel {}",
                    unit.plane_name(&pd.device),
                    unit.source_noun(),
                    source.name,
                    unit.channel_name(&pd.device)
                );
                problems.push(problem);
            }
        }
    }
    problems.or(())
}

/// Works on the largest jobs first, so that no thread is left with a long one at the end.
/// `work` gives one result per unit of its job; they come back in the order of the units.
pub(super) fn run<T: Send>(
    units: &[Unit],
    mut jobs: Vec<Job>,
    work: impl Fn(&[usize]) -> Result<Vec<T>, Problems> + Sync,
) -> Result<Vec<(usize, T)>, Problems> {
    let size = |job: &Job| {
        units[job[0]].sources[0].paths[0].metadata().map_or(0, |file| file.len() * units[job[0]].sources.len() as u64)
    };
    jobs.sort_by_cached_key(|job| std::cmp::Reverse(size(job)));
    let mut done: Vec<_> = jobs.iter().par_bridge().map(|job| (job, work(job))).collect();
    done.sort_by_key(|(job, _)| job[0]);
    let results =
        Problems::gather(done.into_iter().map(|(job, result)| result.map(|each| job.iter().copied().zip(each))))?;
    let mut results: Vec<_> = results.into_iter().flatten().collect();
    results.sort_by_key(|(unit, _)| *unit);
    Ok(results)
}
