//! Slurm's commands, and the folder in which a submission keeps its scripts, logs and statuses.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use crate::pipeline::WORK;
use crate::problem::{Problem, Problems, Result};

/// A word that the shell takes as it is, whatever it holds.
pub(super) fn shell_word(word: impl AsRef<OsStr>) -> Vec<u8> {
    let pieces: Vec<&[u8]> = word.as_ref().as_encoded_bytes().split(|&byte| byte == b'\'').collect();
    [b"'", &pieces.join(&b"'\\''"[..])[..], b"'"].concat()
}

fn call(program: &str, arguments: &[OsString]) -> Result<String> {
    let output = Command::new(program).args(arguments).output();
    let output = output.map_err(|error| {
        Problem::new(
            format!("{program} cannot be started: {error}"),
            "submit from a node of a Slurm cluster; --dry-run shows what would be run",
        )
    })?;
    if !output.status.success() {
        let cause = format!("{program} failed: {}", String::from_utf8_lossy(&output.stderr).trim());
        return Err(Problem::new(cause, "check the options after --, and that the cluster is up"));
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// Returns the job's ID.
pub(super) fn sbatch(arguments: &[OsString]) -> Result<String> {
    let answer = call("sbatch", arguments)?;
    let id = answer.lines().last().and_then(|line| line.split(';').next()).filter(|id| id.parse::<u64>().is_ok());
    id.map(str::to_owned)
        .ok_or_else(|| Problem::new(format!("sbatch gave no job ID: {answer}"), "remove options such as --test-only"))
}

pub(super) fn cancel(job: &str) {
    let _ = call("scancel", &[job.into()]);
}

fn is_queued(job: &str) -> Result<bool> {
    match call("squeue", &["--noheader".into(), "--format=%i".into(), format!("--jobs={job}").into()]) {
        Err(problem) if problem.cause.contains("Invalid job id") => Ok(false),
        listed => listed.map(|jobs| !jobs.is_empty()),
    }
}

/// Asks less and less often, to spare a busy controller, and outlasts its restart.
pub(super) fn wait_for(job: &str) -> Result<()> {
    const MOST_FAILURES: u32 = 20;
    let (mut pause, mut failures) = (Duration::from_millis(300), 0);
    loop {
        match is_queued(job) {
            Ok(false) => return Ok(()),
            Ok(true) => failures = 0,
            Err(problem) if failures == MOST_FAILURES => return Err(problem),
            Err(_) => failures += 1,
        }
        std::thread::sleep(pause);
        pause = pause.mul_f64(1.15).min(Duration::from_secs(30));
    }
}

#[derive(serde::Serialize, serde::Deserialize)]
pub(super) struct Record {
    pub tasks: usize,
    pub array_job: Option<String>,
}

pub(super) struct Submission {
    pub folder: PathBuf,
}

impl Submission {
    pub fn at(folder: &Path) -> Self {
        Self { folder: folder.to_owned() }
    }

    /// The last submission to a result folder, if any, and the next.
    pub fn last_and_next(out: &Path) -> (Option<Self>, Self) {
        let all = out.join(WORK).join("slurm");
        let last = std::fs::read_dir(&all)
            .into_iter()
            .flatten()
            .flatten()
            .filter_map(|entry| entry.file_name().to_str()?.parse::<u32>().ok())
            .max();
        let numbered = |number: u32| Self { folder: all.join(number.to_string()) };
        (last.map(numbered), numbered(last.map_or(1, |last| last.saturating_add(1))))
    }

    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let path = self.folder.join(name);
        std::fs::create_dir_all(&self.folder)
            .and_then(|()| std::fs::write(&path, bytes))
            .map_err(|error| Problem::unwritable(&path, &error))
    }

    pub fn write_record(&self, record: &Record) -> Result<()> {
        self.write("record.new", &serde_json::to_vec(record).unwrap_or_default())?;
        std::fs::rename(self.folder.join("record.new"), self.folder.join("record.json"))
            .map_err(|error| Problem::unwritable(&self.folder, &error))
    }

    fn record(&self) -> Result<Record> {
        let path = self.folder.join("record.json");
        let bytes = std::fs::read(&path).map_err(|error| Problem::unreadable(&path, &error))?;
        serde_json::from_slice(&bytes)
            .map_err(|_| Problem::new("the file is damaged", "submit again").in_file(path.display()))
    }

    pub fn has_ended(&self) -> bool {
        self.record().ok().and_then(|record| record.array_job).is_some_and(|job| is_queued(&job) == Ok(false))
    }

    /// The exit status that a script left, unless it was stopped first.
    pub fn status(&self, script: &str) -> Option<u8> {
        std::fs::read_to_string(self.folder.join(format!("{script}.status"))).ok()?.trim().parse().ok()
    }

    pub fn log(&self, script: &str) -> String {
        String::from_utf8_lossy(&std::fs::read(self.folder.join(format!("{script}.log"))).unwrap_or_default())
            .into_owned()
    }

    pub fn failure(&self, script: &str, name: &str) -> Problem {
        const SHOWN_LINES: usize = 6;
        let fate = self
            .status(script)
            .map_or_else(|| "was cancelled or killed".to_owned(), |status| format!("failed with status {status}"));
        let log = self.log(script);
        let tail: String = log
            .lines()
            .skip(log.lines().count().saturating_sub(SHOWN_LINES))
            .map(|line| format!("\n  | {line}"))
            .collect();
        let log = if tail.is_empty() { "; its log is empty".to_owned() } else { format!("; its log ends:{tail}") };
        Problem::new(format!("{name} {fate}{log}"), "remove the cause and submit again; finished units are kept")
            .in_file(self.folder.join(format!("{script}.log")).display())
    }

    pub fn check_tasks(&self) -> Result<(), Problems> {
        let failed = (1..=self.record()?.tasks)
            .map(|task| (task, format!("task-{task}")))
            .filter(|(_, script)| self.status(script) != Some(0));
        Problems::unless_empty(failed.map(|(task, script)| self.failure(&script, &format!("task {task}"))))
    }
}
