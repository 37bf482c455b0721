//! Spreads jobs over the threads.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rayon::iter::{ParallelBridge, ParallelIterator};

use crate::exports::{Job, NeededFiles};
use crate::index::UnitIndex;
use crate::problem::Problems;
use crate::project::Workload;

/// Gives each job to `work`, which must return one result per unit of the job.
///
/// The largest jobs start first, so that no thread is left with a long one at the end. The results and the problems
/// are then put back in the jobs' order, so that they do not depend on the number of threads.
pub(super) fn run_jobs<T: Send>(
    workload: &Workload,
    jobs: &[Job],
    work: impl Fn(&Job) -> Result<Vec<T>, Problems> + Sync,
) -> Result<BTreeMap<UnitIndex, T>, Problems> {
    let mut queue: Vec<(usize, &Job)> = jobs.iter().enumerate().collect();
    queue.sort_by_cached_key(|(_, job)| Reverse(job.bytes_per_export() * job.first().sources.len() as u64));
    let outcomes: BTreeMap<usize, _> = queue.into_iter().par_bridge().map(|(order, job)| (order, work(job))).collect();

    let units = jobs.iter().flat_map(|job| job.units.iter().copied());
    match Problems::gather(outcomes.into_values()) {
        Ok(per_job) => Ok(units.map(|(index, _)| index).zip(per_job.into_iter().flatten()).collect()),
        Err(problems) => Err(NeededFiles::new(workload, units.map(|(_, unit)| unit), []).summarize_missing(&problems)),
    }
}
