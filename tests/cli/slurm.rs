//! Through a real Slurm, which .ci/run starts.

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
