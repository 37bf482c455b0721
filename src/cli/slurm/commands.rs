//! Calls Slurm's commands, as sbatch(1), squeue(1) and scancel(1) describe them.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::process::Command;
use std::time::Duration;

use crate::problem::{Problem, Result};

/// Quotes a word so that the shell takes it literally.
pub(in crate::cli) fn shell_word(word: impl AsRef<OsStr>) -> Vec<u8> {
    let mut quoted = vec![b'\''];
    for &byte in word.as_ref().as_encoded_bytes() {
        if byte == b'\'' {
            // Close the quotes, add an escaped quote, and open them again.
            quoted.extend(br"'\''");
        } else {
            quoted.push(byte);
        }
    }
    quoted.push(b'\'');
    quoted
}

pub(in crate::cli) fn shell_words(words: &[OsString]) -> Vec<u8> {
    let quoted: Vec<Vec<u8>> = words.iter().map(shell_word).collect();
    quoted.join(&b' ')
}

/// Returns whether an environment variable would change a command in a way that pdchar cannot work with.
fn interferes(program: &str, variable: &str) -> bool {
    match program {
        // These two act as --array and --wait. Others, such as SBATCH_PARTITION, are the user's to set.
        "sbatch" => ["SBATCH_ARRAY_INX", "SBATCH_WAIT"].contains(&variable),
        // Filters would hide a job, formats would change the answer, and SCANCEL_INTERACTIVE would ask.
        _ => variable.starts_with("SQUEUE_") || variable.starts_with("SCANCEL_") || variable == "SLURM_CLUSTERS",
    }
}

fn call(program: &str, arguments: &[OsString]) -> Result<String> {
    let mut command = Command::new(program);
    for (variable, _) in std::env::vars_os() {
        if interferes(program, &variable.to_string_lossy()) {
            command.env_remove(variable);
        }
    }
    let output = command.args(arguments).output().map_err(|error| {
        let remedy = "submit from a node of a Slurm cluster; --dry-run shows what would be run";
        Problem::new(format!("{program} cannot be started: {error}"), remedy)
    })?;
    if !output.status.success() {
        let cause = format!("{program} failed: {}", String::from_utf8_lossy(&output.stderr).trim());
        return Err(Problem::new(cause, "check the options after --, and that the cluster is up"));
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

pub(in crate::cli) fn sbatch(arguments: &[OsString]) -> Result<SlurmJob> {
    let answer = call("sbatch", arguments)?;
    // A site's wrapper may print lines of its own around the answer.
    let job = answer.lines().rev().find_map(SlurmJob::parse);
    job.ok_or_else(|| Problem::new(format!("sbatch gave no job ID: {answer}"), "remove options such as --test-only"))
}

/// Submits an array with the indices 1 to `tasks`, and explains a refusal of its size.
pub(in crate::cli) fn sbatch_array(arguments: &[OsString], tasks: u16) -> Result<SlurmJob> {
    sbatch(arguments).map_err(|mut problem| {
        if problem.cause.contains("Invalid job array specification") {
            problem.remedy = match max_array_size() {
                // The highest index allowed is one less than the size.
                Some(size) if size <= u32::from(tasks) => {
                    format!("this cluster's MaxArraySize is {size}, so --jobs must be below {size}")
                }
                _ => "keep --jobs below the cluster's MaxArraySize, and within its max_array_tasks".to_owned(),
            };
        }
        problem
    })
}

/// Returns `None` if Slurm does not say, which is harmless, since the number only improves a message.
fn max_array_size() -> Option<u32> {
    let configuration = call("scontrol", &["show".into(), "config".into()]).ok()?;
    let setting = configuration.lines().find_map(|line| line.strip_prefix("MaxArraySize"))?;
    setting.trim_start_matches([' ', '=']).trim().parse().ok()
}

/// A submitted job. Its ID is unique only within its cluster.
pub(in crate::cli) struct SlurmJob {
    pub id: String,
    /// This is `None` for the local cluster.
    pub cluster: Option<String>,
}

#[derive(PartialEq)]
enum JobState {
    Queued,
    /// The job is pending on a dependency that can never be met.
    Stuck,
    Ended,
}

impl SlurmJob {
    /// `sbatch --parsable` prints `ID` or `ID;CLUSTER`.
    fn parse(line: &str) -> Option<Self> {
        let mut parts = line.trim().split(';');
        let id = parts.next().filter(|id| id.parse::<u64>().is_ok())?;
        let cluster = parts.next().filter(|cluster| !cluster.is_empty());
        Some(Self { id: id.to_owned(), cluster: cluster.map(str::to_owned) })
    }

    /// Returns the option that sends a command to this job's cluster.
    pub fn cluster_option(&self) -> Option<OsString> {
        self.cluster.as_ref().map(|cluster| format!("--clusters={cluster}").into())
    }

    /// Cancels the job, and returns `reason`. If that fails, `reason` also says that the job may still be queued.
    pub fn cancel(&self, mut reason: Problem) -> Problem {
        let mut arguments = Vec::from_iter(self.cluster_option());
        arguments.push(self.id.clone().into());
        if let Err(failure) = call("scancel", &arguments) {
            reason.cause += &format!("; job {self} may still be queued, since {}", failure.cause);
        }
        reason
    }

    fn state(&self) -> Result<JobState> {
        let mut arguments = Vec::from_iter(self.cluster_option());
        // Without --all, a job in a hidden partition may not be listed.
        arguments.extend(["--all", "--noheader", "--format=%i %r"].map(OsString::from));
        arguments.push(format!("--jobs={}", self.id).into());
        let listing = match call("squeue", &arguments) {
            Ok(listing) => listing,
            // Slurm forgets a job some time after its end.
            Err(problem) if problem.cause.contains("Invalid job id") => return Ok(JobState::Ended),
            Err(problem) => return Err(problem),
        };
        // With --clusters, a line may name the cluster even when it has no such job.
        let has_jobs = listing.lines().any(|line| !line.trim().is_empty() && !line.starts_with("CLUSTER:"));
        if listing.contains("DependencyNeverSatisfied") {
            Ok(JobState::Stuck)
        } else if has_jobs {
            Ok(JobState::Queued)
        } else {
            Ok(JobState::Ended)
        }
    }

    /// Returns true only if Slurm confirms it.
    pub fn has_ended(&self) -> bool {
        self.state() == Ok(JobState::Ended)
    }

    /// Waits for the job to end, and returns false if it can never start.
    ///
    /// The polling slows down to spare a busy controller, and it tolerates enough failures to outlast its restart.
    pub fn wait(&self) -> Result<bool> {
        const MAX_FAILURES: u32 = 20;
        const MAX_PAUSE: Duration = Duration::from_secs(30);
        let mut pause = Duration::from_millis(300);
        let mut failures = 0;
        loop {
            match self.state() {
                Ok(JobState::Ended) => return Ok(true),
                Ok(JobState::Stuck) => return Ok(false),
                Ok(JobState::Queued) => failures = 0,
                Err(problem) if failures == MAX_FAILURES => return Err(problem),
                Err(_) => failures += 1,
            }
            std::thread::sleep(pause);
            pause = pause.mul_f64(1.15).min(MAX_PAUSE);
        }
    }
}

impl fmt::Display for SlurmJob {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cluster {
            Some(cluster) => write!(f, "{} on cluster {cluster}", self.id),
            None => f.write_str(&self.id),
        }
    }
}
