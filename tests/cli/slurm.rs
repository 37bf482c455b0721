//! Through a real Slurm, which .ci/run starts, and through stand-ins for what one cluster cannot show.

use std::process::{Command, Stdio};
use std::time::Duration;

use crate::support::*;

/// Asks until there is an answer, for a minute at most.
fn eventually<T>(mut ask: impl FnMut() -> Option<T>) -> T {
    (0..600)
        .find_map(|_| ask().or_else(|| (std::thread::sleep(Duration::from_millis(100)), None).1))
        .expect("no answer within a minute")
}

#[test]
#[ignore = "needs a Slurm cluster"]
fn a_killed_task_is_reported_and_submitting_again_gives_the_single_runs_bytes() {
    let (scratch, out) = (Scratch::example(), "out 'at' 100%j $HOME");
    scratch.pdchar("run device.toml --out single --tables-only").exits(0);
    // While this lock is held the tasks wait for it, so one can be killed as it runs.
    scratch.write(&format!("{out}/.pdchar/lock"), "");
    let lock = std::fs::File::open(scratch.path(out).join(".pdchar/lock")).unwrap();
    lock.lock().unwrap();
    let submit = || {
        let mut command = scratch.command("submit device.toml --jobs 3 --tables-only --wait --out");
        command.args([out, "--", "--job-name=pdchar-test", "--cpus-per-task=1"]);
        command
    };
    let first = submit().stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    eventually(|| {
        std::fs::read_to_string(scratch.path(out).join(".pdchar/slurm/1/task-1.log"))
            .ok()
            .filter(|log| log.contains("waiting"))
    });
    let listed =
        finish(Command::new("squeue").args(["--noheader", "--name=pdchar-test", "--format=%i"])).exits(0).stdout;
    finish(Command::new("scancel").arg(listed.lines().find(|job| job.ends_with("_1")).unwrap())).exits(0);
    eventually(|| {
        finish(Command::new("squeue").args(["--noheader", "--format=%i"]))
            .stdout
            .lines()
            .all(|job| !job.ends_with("_1"))
            .then_some(())
    });
    drop(lock);

    let first = first.wait_with_output().unwrap();
    let report = String::from_utf8_lossy(&first.stderr);
    assert!(
        first.status.code() == Some(2)
            && report.contains("task-1.log: task 1 ")
            && report.contains("CANCELLED")
            && !report.contains("task 2"),
        "{report}"
    );
    assert!(
        scratch.results(out).is_empty()
            && scratch.read(&format!("{out}/.pdchar/slurm/1/finish.log")).contains("task 1 ")
    );

    finish(&mut submit()).exits(0).says("In the last submission, task 1").says("0 units computed, 6 reused");
    assert!(scratch.read(&format!("{out}/.pdchar/slurm/2/task-2.log")).contains("0 units computed, 2 reused"));
    assert_eq!(scratch.results(out), scratch.results("single"));
}

const SUBMIT: &str = "submit device.toml --out out --tables-only";

/// The jobs of this name that Slurm still has to run.
fn queued(name: &str) -> String {
    finish(Command::new("squeue").args(["--noheader", "--format=%i", "--name", name])).exits(0).stdout
}

#[test]
#[ignore = "needs a Slurm cluster"]
fn the_users_variables_do_not_disturb_the_wait() {
    let scratch = Scratch::example();
    let hiding = [("SQUEUE_PARTITION", "other"), ("SQUEUE_NAMES", "other"), ("SBATCH_ARRAY_INX", "1-3")];
    let lingering = [("SQUEUE_STATES", "all"), ("SQUEUE_FORMAT2", "name"), ("SBATCH_ERROR", "mine.log")];
    for variables in [hiding, lingering] {
        let mut submit = scratch.command(&format!("{SUBMIT} --jobs 1 --wait"));
        finish(submit.envs(variables)).exits(0).says("0 units computed, 6 reused");
    }
}

#[test]
#[ignore = "needs a Slurm cluster"]
fn the_users_options_for_silence_logs_and_waiting_give_the_results_all_the_same() {
    for options in ["--quiet --error=mine.log --output mine.log --wait", "-QW -e mine.log -omine.log"] {
        let scratch = Scratch::example();
        let ran = scratch.pdchar(&format!("{SUBMIT} --jobs 1 -- {options}"));
        ran.exits(0).says("have no effect").says("0 units computed, 6 reused");
        assert!(scratch.path("out/limits.csv").exists() && !scratch.path("mine.log").exists());
    }
}

#[test]
#[ignore = "needs a Slurm cluster"]
fn a_dependency_is_honoured_and_one_that_can_never_be_met_ends_the_wait() {
    let scratch = Scratch::example();
    let failing = ["--parsable", "--output=/dev/null", "--wrap=exit 1"];
    let earlier = finish(Command::new("sbatch").args(failing)).exits(0).stdout;
    let after = |kind: &str| {
        scratch.pdchar(&format!("{SUBMIT} --jobs 2 --wait -- -J pdchar-dependent -d {kind}:{}", earlier.trim()))
    };
    after("afterok").exits(2).says("can never be met");
    eventually(|| queued("pdchar-dependent").is_empty().then_some(()));
    assert!(scratch.results("out").is_empty());
    after("afternotok").exits(0).says("0 units computed, 6 reused");
}

#[test]
#[ignore = "needs a Slurm cluster"]
fn too_many_tasks_are_refused_with_the_clusters_limit() {
    // The default of slurm.conf(5).
    Scratch::example().pdchar(&format!("{SUBMIT} --jobs 1001")).exits(2).says("MaxArraySize is 1001");
}

#[test]
fn an_array_of_the_users_is_refused_and_a_value_that_looks_like_one_is_not() {
    let scratch = Scratch::example();
    let dry_run = |options: &str| scratch.pdchar(&format!("{SUBMIT} --jobs 2 --dry-run -- {options}"));
    for options in ["--array=1-4", "--array 1-4", "--arr=1", "-a 1-4", "-va1-4"] {
        dry_run(options).exits(2).says("--jobs");
    }
    dry_run("-J -a -pQ --wait-all-nodes=1 -Qvc4").exits(0).says("'-J' '-a' '-pQ' '--wait-all-nodes=1' '-vc4'");
}

/// Stand-ins for a cluster `far`. They note each call in `calls`.
mod another_cluster {
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    fn stand_in(scratch: &Scratch, program: &str, script: &str) {
        let name = format!("bin/{program}");
        // Each notes the variables that would mislead it.
        let variables = if program == "sbatch" { "$SBATCH_WAIT" } else { "$SCANCEL_NAME $SLURM_CLUSTERS" };
        let note = format!("echo {program} {variables} \"$@\" >> calls");
        scratch.write(&name, format!("#!/bin/sh\n{note}\n{script}\n"));
        std::fs::set_permissions(scratch.path(&name), std::fs::Permissions::from_mode(0o755)).unwrap();
    }

    fn cluster() -> Scratch {
        let scratch = Scratch::example();
        stand_in(&scratch, "sbatch", "case \"$*\" in *--array=*) echo '7;far';; *) echo '8;far';; esac");
        stand_in(&scratch, "squeue", "echo 'CLUSTER: far'");
        stand_in(&scratch, "scancel", "");
        scratch
    }

    fn submit(scratch: &Scratch, options: &str) -> Ran {
        let mut command = scratch.command(&format!("{SUBMIT} --jobs 1 {options}"));
        command.env("PATH", scratch.path("bin")).env("SLURM_CLUSTERS", "near,far");
        finish(command.env("SCANCEL_NAME", "other").env("SBATCH_WAIT", "waiting"))
    }

    fn calls(scratch: &Scratch, program: &str) -> Vec<String> {
        scratch.read("calls").lines().filter(|call| call.starts_with(program)).map(str::to_owned).collect()
    }

    #[test]
    fn the_second_job_the_wait_and_the_next_submission_go_to_the_arrays_cluster() {
        let scratch = cluster();
        // The stand-ins run nothing, so the task counts as killed.
        submit(&scratch, "--wait").exits(2).says("7 on cluster far").says("task 1 was cancelled");
        let second = &calls(&scratch, "sbatch")[1];
        assert!(second.contains("afterany:7 --clusters=far") && !second.contains("waiting"), "{second}");
        submit(&scratch, "").exits(0).says("In the last submission");
        let asked = calls(&scratch, "squeue");
        assert!(asked.len() == 3 && asked.iter().all(|call| call.starts_with("squeue --clusters=far ")), "{asked:?}");
    }

    #[test]
    fn a_failed_submission_cancels_its_array_there_or_says_that_it_could_not() {
        let scratch = cluster();
        stand_in(&scratch, "sbatch", "case \"$*\" in *--array=*) echo '7;far';; *) exit 1;; esac");
        submit(&scratch, "").exits(2).says("sbatch failed");
        assert_eq!(calls(&scratch, "scancel"), ["scancel --clusters=far 7"]);
        stand_in(&scratch, "scancel", "exit 1");
        submit(&scratch, "").exits(2).says("job 7 on cluster far may still be queued");
    }

    #[test]
    fn a_record_without_a_cluster_still_opens() {
        let scratch = cluster();
        scratch.write("out/.pdchar/slurm/1/record.json", r#"{"tasks":1,"array_job":"5"}"#);
        submit(&scratch, "").exits(0).says("In the last submission, task 1");
        assert!(!calls(&scratch, "squeue")[0].contains("far"));
    }
}
