//! Slurm's commands, called as sbatch(1), squeue(1) and scancel(1) describe them.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::process::Command;
use std::time::Duration;

use crate::problem::{Problem, Result};

/// A word that the shell takes as it is, whatever it holds.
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

/// Whether a variable of the user's would change what a command does for pdchar.
fn misleads(program: &str, variable: &str) -> bool {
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
        if misleads(program, &variable.to_string_lossy()) {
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

pub(in crate::cli) fn sbatch(arguments: &[OsString]) -> Result<Job> {
    let answer = call("sbatch", arguments)?;
    // A site's wrapper may print lines of its own around the answer.
    match answer.lines().rev().find_map(Job::parse) {
        Some(job) => Ok(job),
        None => Err(Problem::new(format!("sbatch gave no job ID: {answer}"), "remove options such as --test-only")),
    }
}

/// As `sbatch`, for an array with the indices 1 to `tasks`.
pub(in crate::cli) fn sbatch_array(arguments: &[OsString], tasks: u16) -> Result<Job> {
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

/// `None` if Slurm does not say; the number only adds to a message.
fn max_array_size() -> Option<u32> {
    let configuration = call("scontrol", &["show".into(), "config".into()]).ok()?;
    let setting = configuration.lines().find_map(|line| line.strip_prefix("MaxArraySize"))?;
    setting.trim_start_matches([' ', '=']).trim().parse().ok()
}

/// An ID means a job only on its own cluster.
pub(in crate::cli) struct Job {
    pub id: String,
    /// `None` on the local cluster.
    pub cluster: Option<String>,
}

#[derive(PartialEq)]
enum State {
    Queued,
    /// Pending on a dependency that can never be met.
    Stuck,
    Ended,
}

impl Job {
    /// `sbatch --parsable` prints `ID` or `ID;CLUSTER`.
    fn parse(line: &str) -> Option<Self> {
        let mut parts = line.trim().split(';');
        let id = parts.next().filter(|id| id.parse::<u64>().is_ok())?;
        let cluster = parts.next().filter(|cluster| !cluster.is_empty());
        Some(Self { id: id.to_owned(), cluster: cluster.map(str::to_owned) })
    }

    /// The option that sends a command to this job's cluster.
    pub fn cluster_option(&self) -> Option<OsString> {
        self.cluster.as_ref().map(|cluster| format!("--clusters={cluster}").into())
    }

    /// Cancels the job because of `reason`, and adds to that if it may still be queued.
    pub fn cancel(&self, mut reason: Problem) -> Problem {
        let mut arguments = Vec::from_iter(self.cluster_option());
        arguments.push(self.id.clone().into());
        if let Err(failure) = call("scancel", &arguments) {
            reason.cause += &format!("; job {self} may still be queued, since {}", failure.cause);
        }
        reason
    }

    fn state(&self) -> Result<State> {
        let mut arguments = Vec::from_iter(self.cluster_option());
        // Without --all, a job in a hidden partition may not be listed.
        arguments.extend(["--all", "--noheader", "--format=%i %r"].map(OsString::from));
        arguments.push(format!("--jobs={}", self.id).into());
        let listing = match call("squeue", &arguments) {
            Ok(listing) => listing,
            // Slurm forgets a job some time after its end.
            Err(problem) if problem.cause.contains("Invalid job id") => return Ok(State::Ended),
            Err(problem) => return Err(problem),
        };
        // With --clusters, a line may name the cluster even when it has no such job.
        let has_jobs = listing.lines().any(|line| !line.trim().is_empty() && !line.starts_with("CLUSTER:"));
        if listing.contains("DependencyNeverSatisfied") {
            Ok(State::Stuck)
        } else if has_jobs {
            Ok(State::Queued)
        } else {
            Ok(State::Ended)
        }
    }

    /// Only if Slurm says so.
    pub fn has_ended(&self) -> bool {
        self.state() == Ok(State::Ended)
    }

    /// Returns false if the job can never start. Asks less and less often, to spare a busy controller, and outlasts
    /// its restart.
    pub fn wait(&self) -> Result<bool> {
        const MOST_FAILURES: u32 = 20;
        const LONGEST_PAUSE: Duration = Duration::from_secs(30);
        let mut pause = Duration::from_millis(300);
        let mut failures = 0;
        loop {
            match self.state() {
                Ok(State::Ended) => return Ok(true),
                Ok(State::Stuck) => return Ok(false),
                Ok(State::Queued) => failures = 0,
                Err(problem) if failures == MOST_FAILURES => return Err(problem),
                Err(_) => failures += 1,
            }
            std::thread::sleep(pause);
            pause = pause.mul_f64(1.15).min(LONGEST_PAUSE);
        }
    }
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cluster {
            Some(cluster) => write!(f, "{} on cluster {cluster}", self.id),
            None => f.write_str(&self.id),
        }
    }
}
