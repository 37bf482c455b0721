//! `pdchar submit`: a job array of shards, and a dependent job that writes the results.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::console::Console;
use super::run::{Outputs, load};
use super::slurm::{self, Record, Submission, shell_word};
use super::{Finish, Status};
use crate::problem::{Problem, Result};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The project file
    #[arg(value_name = "PROJECT.toml")]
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

fn joined(flag: &str, path: &Path) -> OsString {
    [flag.as_ref(), path.as_os_str()].into_iter().collect()
}

struct Plan<'a> {
    arguments: &'a Arguments,
    submission: Submission,
    /// `pdchar run PROJECT --out DIR`, with absolute paths.
    run: Vec<OsString>,
}

impl Plan<'_> {
    /// `name` is shell text: the stem of the script's status file.
    fn script(&self, flags: &[OsString], shell_text: &str, name: &str) -> Vec<u8> {
        let command = self.run.iter().chain(flags).map(shell_word).collect::<Vec<_>>().join(&b' ');
        let status = [shell_word(&self.submission.folder), format!("/\"{name}.status\"").into_bytes()].concat();
        [
            b"#!/bin/sh\n",
            &command[..],
            shell_text.as_bytes(),
            b"\nstatus=$?\necho $status > ",
            &status[..],
            b"\nexit $status\n",
        ]
        .concat()
    }

    fn scripts(&self, console: &Console) -> [(&'static str, Vec<u8>); 2] {
        let outputs = &self.arguments.outputs;
        let fresh = Vec::from_iter(outputs.fresh.then(|| "--fresh".into()));
        let mut finish = vec![joined("--after-tasks=", &self.submission.folder)];
        finish.extend(outputs.format.iter().map(|format| format!("--format={format}").into()));
        finish.extend(
            [(outputs.tables_only, "--tables-only"), (console.denies_warnings, "--deny=warnings")]
                .iter()
                .filter(|(is_set, _)| *is_set)
                .map(|(_, flag)| flag.into()),
        );
        let shard = format!(" --shard \"$SLURM_ARRAY_TASK_ID/{}\"", self.arguments.jobs);
        [
            ("task.sh", self.script(&fresh, &shard, "task-$SLURM_ARRAY_TASK_ID")),
            ("finish.sh", self.script(&finish, "", "finish")),
        ]
    }

    /// The user's options come between ours: they may rename a job, but not move its log.
    fn sbatch(&self, script: &str, log: &str, own: String) -> Vec<OsString> {
        let folder = &self.submission.folder;
        // In the name of a log, Slurm replaces %j and its like, even in the folders.
        let output = format!("--output={}/{log}.log", folder.to_string_lossy().replace('%', "%%"));
        let fixed = [own.into(), "--parsable".into(), output.into(), folder.join(script).into()];
        [&["--job-name=pdchar".into()], &self.arguments.sbatch[..], &fixed].concat()
    }

    fn array(&self) -> Vec<OsString> {
        self.sbatch("task.sh", "task-%a", format!("--array=1-{}", self.arguments.jobs))
    }

    /// It runs after any end of the tasks, so that its log names those that failed.
    fn finish(&self, array_job: &str) -> Vec<OsString> {
        self.sbatch("finish.sh", "finish", format!("--dependency=afterany:{array_job}"))
    }
}

pub(super) fn run(arguments: &Arguments, console: &Console) -> Finish {
    load(&arguments.project)?;
    let absolute = |path: &Path| std::path::absolute(path).map_err(|error| Problem::unreadable(path, &error));
    let program = std::env::current_exe().map_err(|error| Problem::internal("find this program", error))?;
    let out = absolute(&arguments.out)?;
    if out.to_str().is_none_or(|path| path.contains('\\')) {
        let problem = Problem::new(
            "Slurm cannot write logs under a path with a backslash, or one that is not Unicode",
            "choose another --out",
        );
        return Err(problem.in_file(out.display()).into());
    }
    let (last, submission) = Submission::last_and_next(&out);
    let plan = Plan {
        arguments,
        submission,
        run: vec![program.into(), "run".into(), absolute(&arguments.project)?.into(), joined("--out=", &out)],
    };
    if arguments.dry_run {
        dry_run(&plan, console)?;
        return Ok(Status::Done);
    }
    if let Some(Err(failures)) = last.filter(Submission::has_ended).map(|last| last.check_tasks()) {
        failures.iter().for_each(|failure| {
            console.aside(format!(
                "In the last submission, {} ({})",
                failure.cause,
                failure.file.as_deref().unwrap_or_default()
            ))
        });
    }
    let (submission, tasks) = (&plan.submission, arguments.jobs.into());
    plan.scripts(console).iter().try_for_each(|(name, text)| submission.write(name, text))?;
    submission.write_record(&Record { tasks, array_job: None })?;
    let array = slurm::sbatch(&plan.array())?;
    let finish = submission
        .write_record(&Record { tasks, array_job: Some(array.clone()) })
        .and_then(|()| slurm::sbatch(&plan.finish(&array)));
    let finish = finish.inspect_err(|_| slurm::cancel(&array))?;
    console.say(format!(
        "Submitted job array {array} with {tasks} tasks, and job {finish} to write the results. Logs: {}",
        submission.folder.display()
    ));
    if !arguments.wait {
        return Ok(Status::Done);
    }
    slurm::wait_for(&array).and_then(|()| slurm::wait_for(&finish))?;
    submission.check_tasks()?;
    let status =
        [Status::Done, Status::Failed].into_iter().find(|&status| submission.status("finish") == Some(status as u8));
    let status = status.ok_or_else(|| submission.failure("finish", "the job that writes the results"))?;
    console.say(submission.log("finish").trim_end());
    Ok(status)
}

fn dry_run(plan: &Plan, console: &Console) -> Result<()> {
    let commands = [plan.array(), plan.finish("ARRAY_JOB_ID")];
    for ((name, script), command) in plan.scripts(console).iter().zip(commands) {
        let command = command.iter().map(shell_word).collect::<Vec<_>>().join(&b' ');
        console.result(
            &[format!("# {name}, submitted with:\n# sbatch ").as_bytes(), &command, b"\n", script, b"\n"].concat(),
        )?;
    }
    Ok(())
}
