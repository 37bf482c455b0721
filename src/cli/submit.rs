//! `pdchar submit` runs a project on Slurm, as a job array of shards and a dependent job that writes the results.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::console::Console;
use super::run_arguments::OutputArguments;
use super::single::load;
use super::slurm::{self, SbatchOptions, SlurmJob, Submission, SubmissionRecord, shell_word, shell_words};
use super::status::{CommandResult, ExitStatus};
use super::wildcards::one_path;
use crate::problem::{Problem, Result};

#[derive(clap::Args)]
pub(super) struct SubmitArguments {
    /// The project file, or its folder
    #[arg(value_name = "PROJECT.toml", value_parser = one_path())]
    project: PathBuf,
    /// The result folder, which every node must see
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    /// The number of tasks in the array
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    jobs: u16,
    /// Wait for the results, and exit as `run` would
    #[arg(long)]
    wait: bool,
    /// Print the scripts and the sbatch commands, and submit nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    outputs: OutputArguments,
    /// Passed to sbatch for both jobs, as in -- --partition=long --cpus-per-task=8
    #[arg(last = true, value_name = "SBATCH OPTIONS")]
    sbatch: Vec<OsString>,
}

const TASK_SCRIPT: &str = "task.sh";
const FINISH_SCRIPT: &str = "finish.sh";

/// The file stem of the log and of the status file of the job that writes the results.
const FINISH_STEM: &str = "finish";

fn path_option(flag: &str, path: &Path) -> OsString {
    let mut word = OsString::from(flag);
    word.push(path);
    word
}

fn absolute(path: &Path) -> Result<PathBuf> {
    std::path::absolute(path).map_err(|error| Problem::unreadable(path, &error))
}

struct JobPlan<'a> {
    arguments: &'a SubmitArguments,
    user_options: SbatchOptions,
    submission: Submission,
    /// The command `pdchar run PROJECT --out DIR`, with absolute paths.
    run_command: Vec<OsString>,
    denies_warnings: bool,
}

struct SubmittedJobs {
    array: SlurmJob,
    finish: SlurmJob,
}

impl JobPlan<'_> {
    fn task_script(&self) -> Vec<u8> {
        let mut words = self.run_command.clone();
        if self.arguments.outputs.fresh {
            words.push("--fresh".into());
        }
        let mut command = shell_words(&words);
        command.extend(format!(" --shard \"$SLURM_ARRAY_TASK_ID/{}\"", self.arguments.jobs).bytes());
        self.script(&command, "task-$SLURM_ARRAY_TASK_ID")
    }

    fn finish_script(&self) -> Vec<u8> {
        let outputs = &self.arguments.outputs;
        let mut words = self.run_command.clone();
        words.push(path_option("--after-tasks=", &self.submission.folder));
        for format in &outputs.format {
            words.push(format!("--format={format}").into());
        }
        if outputs.tables_only {
            words.push("--tables-only".into());
        }
        if self.denies_warnings {
            words.push("--deny=warnings".into());
        }
        self.script(&shell_words(&words), FINISH_STEM)
    }

    /// Returns a script that runs the command and saves its exit status in a file. The shell expands `status_stem`.
    fn script(&self, command: &[u8], status_stem: &str) -> Vec<u8> {
        let mut script = b"#!/bin/sh\n".to_vec();
        script.extend(command);
        script.extend(b"\nstatus=$?\necho $status > ");
        script.extend(shell_word(&self.submission.folder));
        script.extend(format!("/\"{status_stem}.status\"").bytes());
        script.extend(b"\nexit $status\n");
        script
    }

    /// The user's options stand between pdchar's, and later options win. So they can rename a job, but not move its
    /// log.
    fn sbatch_options(&self, script: &str, log_stem: &str, job_options: Vec<OsString>) -> Vec<OsString> {
        let folder = &self.submission.folder;
        // In the name of a log, Slurm replaces %j and its like, even in the folders.
        let log_folder = folder.to_string_lossy().replace('%', "%%");
        let mut options: Vec<OsString> = vec!["--job-name=pdchar".into()];
        options.extend_from_slice(&self.user_options.words);
        options.extend(job_options);
        options.push("--parsable".into());
        options.push(format!("--output={log_folder}/{log_stem}.log").into());
        options.push(format!("--error={log_folder}/{log_stem}.log").into());
        options.push(folder.join(script).into());
        options
    }

    fn array_options(&self) -> Vec<OsString> {
        self.sbatch_options(TASK_SCRIPT, "task-%a", vec![format!("--array=1-{}", self.arguments.jobs).into()])
    }

    /// This job runs however the tasks end, so that its log names those that failed. A dependency that the user gives
    /// holds back the tasks, and through them this job.
    fn finish_options(&self, array: &SlurmJob) -> Vec<OsString> {
        let mut job_options = vec![format!("--dependency=afterany:{}", array.id).into()];
        // Given several clusters, sbatch might choose another for this job.
        job_options.extend(array.cluster_option());
        self.sbatch_options(FINISH_SCRIPT, FINISH_STEM, job_options)
    }

    fn show(&self, console: &Console) -> Result<()> {
        show_job(console, TASK_SCRIPT, &self.array_options(), &self.task_script())?;
        let array = SlurmJob { id: "ARRAY_JOB_ID".to_owned(), cluster: None };
        show_job(console, FINISH_SCRIPT, &self.finish_options(&array), &self.finish_script())
    }

    /// Submits both jobs. If the second is refused, the first is cancelled.
    fn submit(&self) -> Result<SubmittedJobs> {
        self.submission.write(TASK_SCRIPT, &self.task_script())?;
        self.submission.write(FINISH_SCRIPT, &self.finish_script())?;
        self.record(None)?;
        let array = slurm::sbatch_array(&self.array_options(), self.arguments.jobs)?;
        let finish = self.record(Some(&array)).and_then(|()| slurm::sbatch(&self.finish_options(&array)));
        let finish = finish.map_err(|problem| array.cancel(problem))?;
        Ok(SubmittedJobs { array, finish })
    }

    fn record(&self, array: Option<&SlurmJob>) -> Result<()> {
        self.submission.write_record(&SubmissionRecord {
            tasks: self.arguments.jobs.into(),
            array_job: array.map(|job| job.id.clone()),
            cluster: array.and_then(|job| job.cluster.clone()),
        })
    }
}

fn this_program() -> Result<Vec<OsString>> {
    let program = std::env::current_exe().map_err(|error| Problem::internal("find this program", error))?;
    Ok(vec![program.into()])
}

/// `launcher` is the command that starts pdchar, if that is not this process's executable.
pub(super) fn run(arguments: &SubmitArguments, launcher: Option<Vec<OsString>>, console: &Console) -> CommandResult {
    if cfg!(windows) {
        let remedy = "copy the project to the cluster and submit it there, or use `pdchar run` here";
        return Err(Problem::new("Slurm takes no jobs from Windows", remedy).into());
    }
    let user_options = SbatchOptions::of(&arguments.sbatch)?;
    if user_options.names_a_log {
        console.notice("sbatch's --output and --error have no effect: pdchar reads the logs from its own folder.");
    }
    let waits = arguments.wait || user_options.asks_to_wait;
    // Bad input is refused once here, and not in every task.
    load(&arguments.project, &arguments.outputs)?;
    let out = absolute(&arguments.out)?;
    check_log_path(&out)?;
    let project = absolute(&arguments.project)?;
    let (last, submission) = Submission::last_and_next(&out);
    let mut run_command = launcher.map_or_else(this_program, Ok)?;
    run_command.extend(["run".into(), project.into(), path_option("--out=", &out)]);
    run_command.extend(arguments.outputs.regime.iter().map(|name| format!("--regime={name}").into()));
    let denies_warnings = console.denies_warnings;
    let plan = JobPlan { arguments, user_options, submission, run_command, denies_warnings };
    if arguments.dry_run {
        plan.show(console)?;
        return Ok(ExitStatus::Done);
    }

    if let Some(last) = last {
        report_earlier_failures(&last, console);
    }
    let jobs = plan.submit()?;
    let array = format!("job array {} with {} tasks", jobs.array, arguments.jobs);
    let logs = plan.submission.folder.display();
    console.info(format!("Submitted {array}, and job {} to write the results. Logs: {logs}", jobs.finish));
    if waits { wait(&jobs, &plan.submission, console) } else { Ok(ExitStatus::Done) }
}

fn check_log_path(out: &Path) -> Result<()> {
    if out.to_str().is_none_or(|path| path.contains('\\')) {
        let cause = "Slurm cannot write logs under a path with a backslash, or one that is not Unicode";
        return Err(Problem::new(cause, "choose another --out").in_file(out.display()));
    }
    Ok(())
}

fn show_job(console: &Console, name: &str, options: &[OsString], script: &[u8]) -> Result<()> {
    let mut text = format!("# {name}, submitted with:\n# sbatch ").into_bytes();
    text.extend(shell_words(options));
    text.push(b'\n');
    text.extend(script);
    text.push(b'\n');
    console.print_bytes(&text)
}

fn report_earlier_failures(last: &Submission, console: &Console) {
    if !last.has_ended() {
        return;
    }
    let Err(failures) = last.check_tasks() else { return };
    for failure in failures.iter() {
        let log = failure.file.as_ref().map_or_else(String::new, |log| format!(" ({log})"));
        console.notice(format!("In the last submission, {}{log}", failure.cause));
    }
}

fn cancel_stuck_jobs(jobs: &SubmittedJobs, stuck: &SlurmJob) -> Problem {
    let problem = Problem::new(
        format!("job {stuck} has a dependency that can never be met (DependencyNeverSatisfied), so it is cancelled"),
        "correct the --dependency after --, and submit again",
    );
    // The last job goes first, since the end of the array would start it.
    jobs.array.cancel(jobs.finish.cancel(problem))
}

/// Waits for both jobs, and returns the exit status of the one that writes the results.
fn wait(jobs: &SubmittedJobs, submission: &Submission, console: &Console) -> CommandResult {
    for job in [&jobs.array, &jobs.finish] {
        if !job.wait()? {
            return Err(cancel_stuck_jobs(jobs, job).into());
        }
    }
    submission.check_tasks()?;
    let status = match submission.status(FINISH_STEM) {
        Some(code) if code == ExitStatus::Done as u8 => ExitStatus::Done,
        Some(code) if code == ExitStatus::Failed as u8 => ExitStatus::Failed,
        _ => return Err(submission.failure(FINISH_STEM, "the job that writes the results").into()),
    };
    console.info(submission.log(FINISH_STEM).trim_end());
    Ok(status)
}
