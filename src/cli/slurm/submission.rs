//! The folder in which one submission keeps its scripts, its logs and its jobs' exit statuses.

use std::path::{Path, PathBuf};

use super::commands::SlurmJob;
use crate::problem::{Problem, Problems, Result};
use crate::store::WORK_FOLDER;

#[derive(serde::Serialize, serde::Deserialize)]
pub(in crate::cli) struct SubmissionRecord {
    pub tasks: usize,
    pub array_job: Option<String>,
    /// The array's cluster. The records of earlier releases lack this field.
    #[serde(default)]
    pub cluster: Option<String>,
}

pub(in crate::cli) struct Submission {
    pub folder: PathBuf,
}

impl Submission {
    pub fn at(folder: &Path) -> Self {
        Self { folder: folder.to_owned() }
    }

    /// Returns the last submission to a result folder, if there is one, and the next.
    pub fn last_and_next(out: &Path) -> (Option<Self>, Self) {
        let all = out.join(WORK_FOLDER).join("slurm");
        let numbered = |number: u32| Self { folder: all.join(number.to_string()) };
        match highest_number_in(&all) {
            Some(last) => (Some(numbered(last)), numbered(last.saturating_add(1))),
            None => (None, numbered(1)),
        }
    }

    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let path = self.folder.join(name);
        let unwritable = |error| Problem::unwritable(&path, &error);
        std::fs::create_dir_all(&self.folder).map_err(unwritable)?;
        std::fs::write(&path, bytes).map_err(unwritable)
    }

    /// Writes a temporary file and renames it, since a job may be reading the earlier record.
    pub fn write_record(&self, record: &SubmissionRecord) -> Result<()> {
        let bytes = serde_json::to_vec(record).map_err(|error| Problem::internal("write record.json", error))?;
        self.write("record.new", &bytes)?;
        std::fs::rename(self.folder.join("record.new"), self.folder.join("record.json"))
            .map_err(|error| Problem::unwritable(&self.folder, &error))
    }

    fn record(&self) -> Result<SubmissionRecord> {
        let path = self.folder.join("record.json");
        let bytes = std::fs::read(&path).map_err(|error| Problem::unreadable(&path, &error))?;
        serde_json::from_slice(&bytes)
            .map_err(|_| Problem::new("the file is damaged", "submit again").in_file(path.display()))
    }

    /// Returns true only if Slurm confirms that the array has ended.
    pub fn has_ended(&self) -> bool {
        match self.record() {
            Ok(SubmissionRecord { array_job: Some(id), cluster, .. }) => SlurmJob { id, cluster }.has_ended(),
            _ => false,
        }
    }

    /// Returns the exit status that a script saved, or `None` if it was stopped before that.
    pub fn status(&self, script: &str) -> Option<u8> {
        let text = std::fs::read_to_string(self.folder.join(format!("{script}.status"))).ok()?;
        text.trim().parse().ok()
    }

    fn log_path(&self, script: &str) -> PathBuf {
        self.folder.join(format!("{script}.log"))
    }

    /// Returns a script's log. It is empty for a job that never started.
    pub fn log(&self, script: &str) -> String {
        String::from_utf8_lossy(&std::fs::read(self.log_path(script)).unwrap_or_default()).into_owned()
    }

    pub fn failure(&self, script: &str, name: &str) -> Problem {
        let outcome = match self.status(script) {
            Some(status) => format!("failed with status {status}"),
            None => "was cancelled or killed".to_owned(),
        };
        let cause = format!("{name} {outcome}; {}", describe_log(&self.log(script)));
        Problem::new(cause, "remove the cause and submit again; finished units are kept")
            .in_file(self.log_path(script).display())
    }

    pub fn check_tasks(&self) -> Result<(), Problems> {
        let failed = (1..=self.record()?.tasks).filter(|task| self.status(&format!("task-{task}")) != Some(0));
        Problems::unless_empty(failed.map(|task| self.failure(&format!("task-{task}"), &format!("task {task}"))))
    }
}

/// Returns the highest number that is the name of an entry in the folder.
fn highest_number_in(folder: &Path) -> Option<u32> {
    let entries = std::fs::read_dir(folder).ok()?.flatten();
    entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok()).max()
}

fn describe_log(log: &str) -> String {
    const SHOWN_LINES: usize = 6;
    let lines: Vec<&str> = log.lines().collect();
    if lines.is_empty() {
        return "its log is empty".to_owned();
    }
    let last_lines = &lines[lines.len().saturating_sub(SHOWN_LINES)..];
    format!("its log ends:\n  | {}", last_lines.join("\n  | "))
}
