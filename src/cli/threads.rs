//! Chooses the number of threads.

use std::num::NonZeroUsize;

pub(super) fn thread_count(stated: Option<NonZeroUsize>) -> usize {
    // The cap guards against a mistyped number. It is our choice.
    const MAX_THREADS: usize = 1024;
    stated.unwrap_or_else(usable_cpus).get().min(MAX_THREADS)
}

/// Returns the number of CPUs that this process may use. Some schedulers do not confine a job to its CPUs, but they
/// still state in a variable how many it was granted.
fn usable_cpus() -> NonZeroUsize {
    const CPU_VARIABLES: [&str; 7] = [
        "SLURM_CPUS_PER_TASK",
        "SLURM_CPUS_ON_NODE",
        "LSB_DJOB_NUMPROC",
        "NCPUS",
        "PBS_NUM_PPN",
        "NSLOTS",
        "RAYON_NUM_THREADS",
    ];
    // If the system cannot tell, there is at least the CPU that runs this code.
    let present = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
    let granted = CPU_VARIABLES.iter().find_map(|name| std::env::var(name).ok()?.trim().parse().ok());
    granted.map_or(present, |granted| present.min(granted))
}
