//! `pdchar submit`: a job array of shards, and a dependent job that writes the results.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::console::Console;
use super::patterns::one_path;
use super::run_arguments::Outputs;
use super::single::load;
use super::slurm::{self, Job, Record, Submission, UserOptions, shell_word, shell_words};
use super::status::{Finish, Status};
use crate::problem::{Problem, Result};

#[derive(clap::Args)]
pub(super) struct Arguments {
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
    outputs: Outputs,
    /// Passed to sbatch for both jobs, as in -- --partition=long --cpus-per-task=8
    #[arg(last = true, value_name = "SBATCH OPTIONS")]
    sbatch: Vec<OsString>,
}

const TASK_SCRIPT: &str = "task.sh";
const FINISH_SCRIPT: &str = "finish.sh";

/// The stem of the last job's log and of its status file.
const FINISH: &str = "finish";

fn joined(flag: &str, path: &Path) -> OsString {
    let mut word = OsString::from(flag);
    word.push(path);
    word
}

fn absolute(path: &Path) -> Result<PathBuf> {
    std::path::absolute(path).map_err(|error| Problem::unreadable(path, &error))
}

struct Plan<'a> {
    arguments: &'a Arguments,
    user_options: UserOptions,
    submission: Submission,
    /// `pdchar run PROJECT --out DIR`, with absolute paths.
    run: Vec<OsString>,
    denies_warnings: bool,
}

struct Jobs {
    array: Job,
    finish: Job,
}

impl Plan<'_> {
    fn task_script(&self) -> Vec<u8> {
        let mut words = self.run.clone();
        if self.arguments.outputs.fresh {
            words.push("--fresh".into());
        }
        let mut command = shell_words(&words);
        command.extend(format!(" --shard \"$SLURM_ARRAY_TASK_ID/{}\"", self.arguments.jobs).bytes());
        self.script(&command, "task-$SLURM_ARRAY_TASK_ID")
    }

    fn finish_script(&self) -> Vec<u8> {
        let outputs = &self.arguments.outputs;
        let mut words = self.run.clone();
        words.push(joined("--after-tasks=", &self.submission.folder));
        for format in &outputs.format {
            words.push(format!("--format={format}").into());
        }
        if outputs.tables_only {
            words.push("--tables-only".into());
        }
        if self.denies_warnings {
            words.push("--deny=warnings".into());
        }
        self.script(&shell_words(&words), FINISH)
    }

    /// Runs the command and leaves its exit status in a file. The shell expands `status_stem`.
    fn script(&self, command: &[u8], status_stem: &str) -> Vec<u8> {
        let mut script = b"#!/bin/sh\n".to_vec();
        script.extend(command);
        script.extend(b"\nstatus=$?\necho $status > ");
        script.extend(shell_word(&self.submission.folder));
        script.extend(format!("/\"{status_stem}.status\"").bytes());
        script.extend(b"\nexit $status\n");
        script
    }

    /// The user's options come between ours: they may rename a job, but not move its log.
    fn sbatch_options(&self, script: &str, log_stem: &str, own_options: Vec<OsString>) -> Vec<OsString> {
        let folder = &self.submission.folder;
        // In the name of a log, Slurm replaces %j and its like, even in the folders.
        let log_folder = folder.to_string_lossy().replace('%', "%%");
        let mut options: Vec<OsString> = vec!["--job-name=pdchar".into()];
        options.extend_from_slice(&self.user_options.words);
        options.extend(own_options);
        options.push("--parsable".into());
        options.push(format!("--output={log_folder}/{log_stem}.log").into());
        options.push(format!("--error={log_folder}/{log_stem}.log").into());
        options.push(folder.join(script).into());
        options
    }

    fn array_options(&self) -> Vec<OsString> {
        self.sbatch_options(TASK_SCRIPT, "task-%a", vec![format!("--array=1-{}", self.arguments.jobs).into()])
    }

    /// It runs after any end of the tasks, so that its log names those that failed.
    /// A dependency of the user's holds back the tasks, and through them this job.
    fn finish_options(&self, array: &Job) -> Vec<OsString> {
        let mut own_options = vec![format!("--dependency=afterany:{}", array.id).into()];
        // Given several clusters, sbatch might choose another for this job.
        own_options.extend(array.cluster_option());
        self.sbatch_options(FINISH_SCRIPT, FINISH, own_options)
    }

    fn show(&self, console: &Console) -> Result<()> {
        show_job(console, TASK_SCRIPT, &self.array_options(), &self.task_script())?;
        let array = Job { id: "ARRAY_JOB_ID".to_owned(), cluster: None };
        show_job(console, FINISH_SCRIPT, &self.finish_options(&array), &self.finish_script())
    }

    /// Both jobs, or neither.
    fn submit(&self) -> Result<Jobs> {
        self.submission.write(TASK_SCRIPT, &self.task_script())?;
        self.submission.write(FINISH_SCRIPT, &self.finish_script())?;
        self.record(None)?;
        let array = slurm::sbatch_array(&self.array_options(), self.arguments.jobs)?;
        match self.submit_finish(&array) {
            Ok(finish) => Ok(Jobs { array, finish }),
            Err(problem) => Err(array.cancel(problem)),
        }
    }

    fn submit_finish(&self, array: &Job) -> Result<Job> {
        self.record(Some(array))?;
        slurm::sbatch(&self.finish_options(array))
    }

    fn record(&self, array: Option<&Job>) -> Result<()> {
        self.submission.write_record(&Record {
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

/// `launcher` starts the program, where that is not this process's own executable.
pub(super) fn run(arguments: &Arguments, launcher: Option<Vec<OsString>>, console: &Console) -> Finish {
    if cfg!(windows) {
        let remedy = "copy the project to the cluster and submit it there, or use `pdchar run` here";
        return Err(Problem::new("Slurm takes no jobs from Windows", remedy).into());
    }
    let user_options = UserOptions::of(&arguments.sbatch)?;
    if user_options.names_a_log {
        console.aside("sbatch's --output and --error have no effect: pdchar reads the logs from its own folder.");
    }
    let waits = arguments.wait || user_options.asks_to_wait;
    // Bad input is refused here, and not in every task.
    load(&arguments.project)?;
    let out = absolute(&arguments.out)?;
    check_fit_for_logs(&out)?;
    let project = absolute(&arguments.project)?;
    let (last, submission) = Submission::last_and_next(&out);
    let mut run = launcher.map_or_else(this_program, Ok)?;
    run.extend(["run".into(), project.into(), joined("--out=", &out)]);
    let plan = Plan { arguments, user_options, submission, run, denies_warnings: console.denies_warnings };
    if arguments.dry_run {
        plan.show(console)?;
        return Ok(Status::Done);
    }

    if let Some(last) = last {
        recall_failures(&last, console);
    }
    let jobs = plan.submit()?;
    console.say(format!(
        "Submitted job array {} with {} tasks, and job {} to write the results. Logs: {}",
        jobs.array,
        arguments.jobs,
        jobs.finish,
        plan.submission.folder.display()
    ));
    if waits { wait(&jobs, &plan.submission, console) } else { Ok(Status::Done) }
}

fn check_fit_for_logs(out: &Path) -> Result<()> {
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
    console.result(&text)
}

fn recall_failures(last: &Submission, console: &Console) {
    if !last.has_ended() {
        return;
    }
    let Err(failures) = last.check_tasks() else { return };
    for failure in failures.iter() {
        match &failure.file {
            Some(log) => console.aside(format!("In the last submission, {} ({log})", failure.cause)),
            None => console.aside(format!("In the last submission, {}", failure.cause)),
        }
    }
}

fn give_up(jobs: &Jobs, stuck: &Job) -> Problem {
    let problem = Problem::new(
        format!("job {stuck} has a dependency that can never be met (DependencyNeverSatisfied), so it is cancelled"),
        "correct the --dependency after --, and submit again",
    );
    // The last job goes first, since the end of the array would start it.
    jobs.array.cancel(jobs.finish.cancel(problem))
}

/// Ends as the job that writes the results did.
fn wait(jobs: &Jobs, submission: &Submission, console: &Console) -> Finish {
    for job in [&jobs.array, &jobs.finish] {
        if !job.wait()? {
            return Err(give_up(jobs, job).into());
        }
    }
    submission.check_tasks()?;
    let status = match submission.status(FINISH) {
        Some(code) if code == Status::Done as u8 => Status::Done,
        Some(code) if code == Status::Failed as u8 => Status::Failed,
        _ => return Err(submission.failure(FINISH, "the job that writes the results").into()),
    };
    console.say(submission.log(FINISH).trim_end());
    Ok(status)
}
