//! A batch's envelope and summary are gone or right, whatever happens to the batch or to its variants.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::time::Instant;

use crate::support::*;

const VARIANTS: [&str; 3] = ["a", "b", "c"];
const BATCH: &str = "run a.toml b.toml c.toml --out out --envelope --tables-only --format json";
const LIMIT: &str = "input_power_limit_dbm";

/// Each dB of uncertainty lowers a variant's limits by as much.
fn state_uncertainty(scratch: &Scratch, variant: &str, db: f64) {
    let project = scratch.read("device.toml");
    let line = format!("total_uncertainty_db = {db:.1}");
    scratch.write(&format!("{variant}.toml"), project.replace("total_uncertainty_db = 2.1", &line));
}

/// Runs the batch, and then changes every variant so that its next limits lie under that envelope.
fn finish_batch_and_lower_the_limits(scratch: &Scratch) {
    for variant in VARIANTS {
        state_uncertainty(scratch, variant, 2.0);
    }
    scratch.pdchar(BATCH).exits(0);
    assert!(scratch.path("out/envelope.csv").exists());
    for (variant, db) in VARIANTS.into_iter().zip([3.0, 4.0, 5.0]) {
        state_uncertainty(scratch, variant, db);
    }
}

fn after_a_batch() -> Scratch {
    let scratch = Scratch::example_as_a_table();
    fs::remove_dir_all(scratch.path("out")).unwrap();
    finish_batch_and_lower_the_limits(&scratch);
    scratch
}

fn derived_files(scratch: &Scratch) -> Vec<String> {
    scratch.results("out").into_keys().filter(|name| !name.contains('/')).collect()
}

fn table_if_there(scratch: &Scratch, name: &str) -> Vec<Record> {
    if scratch.path(name).exists() { scratch.table(name) } else { Vec::new() }
}

#[track_caller]
fn assert_gone_or_right(scratch: &Scratch) {
    let envelope = table_if_there(scratch, "out/envelope.csv");
    let summary = table_if_there(scratch, "out/summary.csv");
    for variant in VARIANTS {
        let limits = table_if_there(scratch, &format!("out/{variant}/limits.csv"));
        for (lowest, own) in envelope.iter().zip(&limits) {
            assert_eq!(cells(lowest, LIMIT_KEY), cells(own, LIMIT_KEY));
            assert!(number(lowest, LIMIT) <= number(own, LIMIT), "{lowest:?} is above {variant}: {own:?}");
        }
        if let Some(row) = summary.iter().find(|row| row["variant"] == variant) {
            let lowest_dbm = limits.iter().map(|own| number(own, LIMIT)).reduce(f64::min);
            assert_eq!(Some(number(row, "lowest_dbm")), lowest_dbm, "the summary of {variant}");
        }
    }
}

fn lock(scratch: &Scratch, folder: &str) -> File {
    let lock = File::open(scratch.path(&format!("{folder}/.pdchar/lock"))).unwrap();
    lock.lock().unwrap();
    lock
}

/// Returns once the command waits for a lock.
#[track_caller]
fn start_until_it_waits(scratch: &Scratch, words: &str) -> Child {
    let mut child = scratch.command(words).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.as_mut().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().contains("waiting for another pdchar")), "{words} did not wait");
    child
}

fn kill(mut child: Child) {
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
fn a_batch_killed_before_any_of_its_variants_leaves_no_stale_envelope() {
    let scratch = after_a_batch();
    for variant in VARIANTS {
        finish_batch_and_lower_the_limits(&scratch);
        let _held = lock(&scratch, &format!("out/{variant}"));
        kill(start_until_it_waits(&scratch, BATCH));
        assert_gone_or_right(&scratch);
        // They stay for as long as no variant has changed.
        assert_eq!(derived_files(&scratch).is_empty(), variant != "a");
    }
}

#[test]
fn a_batch_killed_at_any_moment_leaves_no_stale_envelope_and_the_next_recovers() {
    const KILLS: u32 = 40;
    let scratch = after_a_batch();
    let started = Instant::now();
    scratch.pdchar(BATCH).exits(0);
    let whole = started.elapsed();
    let complete = scratch.results("out");
    for attempt in 0..KILLS {
        finish_batch_and_lower_the_limits(&scratch);
        let child = scratch.command(BATCH).arg("--quiet").spawn().unwrap();
        // The time only spreads the kills over the run. What is asserted holds for any moment.
        std::thread::sleep(whole.mul_f64(1.1 * f64::from(attempt) / f64::from(KILLS)));
        kill(child);
        assert_gone_or_right(&scratch);
        scratch.pdchar(BATCH).exits(0);
        assert!(scratch.results("out") == complete);
    }
}

#[test]
fn a_batch_that_gains_a_variant_withdraws_the_envelope_that_lacks_it() {
    let scratch = after_a_batch();
    state_uncertainty(&scratch, "new", 5.0);
    let _held = lock(&scratch, "out/a");
    kill(start_until_it_waits(&scratch, "run new.toml a.toml --out out --envelope --tables-only"));
    assert!(scratch.path("out/new/limits.csv").exists());
    assert_eq!(derived_files(&scratch), [""; 0]);
}

#[test]
fn any_run_into_a_variants_folder_withdraws_the_envelope() {
    let scratch = after_a_batch();
    #[cfg_attr(not(unix), expect(unused_mut))]
    let mut commands = vec![
        "run b.toml --out out/b",
        "run b.toml --out ./out/a/../b/",
        "run b.toml --out out/b/.pdchar/..",
        "run b.toml c.toml --out out/b --envelope",
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("out/b", scratch.path("link")).unwrap();
        commands.push("run b.toml --out link");
        fs::rename(scratch.path("out/c"), scratch.path("elsewhere")).unwrap();
        std::os::unix::fs::symlink("../elsewhere", scratch.path("out/c")).unwrap();
        commands.push("run c.toml --out out/c");
    }
    for command in commands {
        finish_batch_and_lower_the_limits(&scratch);
        scratch.pdchar(&format!("{command} --tables-only")).exits(0).says("Run the batch again");
        assert_eq!(derived_files(&scratch), [""; 0], "{command}");
    }
}

#[test]
fn the_envelope_is_known_from_either_the_manifest_or_the_ledger() {
    let scratch = after_a_batch();
    // A kill between two moves leaves no manifest, and a copy of the folder may lack its hidden part.
    for lost in ["out/run.json", "out/.pdchar/ledger.jsonl"] {
        finish_batch_and_lower_the_limits(&scratch);
        fs::remove_file(scratch.path(lost)).unwrap();
        scratch.pdchar("run b.toml --out out/b --tables-only").exits(0);
        assert_eq!(derived_files(&scratch), [""; 0], "{lost}");
    }
}

#[test]
fn a_run_that_replaces_no_variant_leaves_the_envelope() {
    let scratch = after_a_batch();
    let before = derived_files(&scratch);
    scratch.write("bad.toml", "[pd");
    scratch.pdchar("run bad.toml --out out/b").exits(2);
    scratch.pdchar("run b.toml --out out/b --shard 1/2").exits(0);
    scratch.pdchar("run b.toml --out out/trial --tables-only").exits(0);
    scratch.write("out/b/limits.parquet", "mine");
    scratch.pdchar("run b.toml --out out/b --tables-only --format parquet").exits(2).says("in the way");
    assert_eq!(derived_files(&scratch), before);
    assert_gone_or_right(&scratch);
}

#[test]
fn an_edited_envelope_and_the_users_own_files_are_kept() {
    let scratch = after_a_batch();
    scratch.write("out/envelope.csv", "edited");
    scratch.write("out/summary.txt", "mine");
    scratch.pdchar("run b.toml --out out/b --tables-only").exits(0).says("envelope.edited-1.csv");
    assert_eq!(derived_files(&scratch), ["envelope.edited-1.csv", "summary.txt"]);
    assert_eq!(scratch.read("out/envelope.edited-1.csv"), "edited");
}

#[test]
fn a_variant_that_is_run_alone_waits_for_a_running_batch() {
    let scratch = after_a_batch();
    let held = lock(&scratch, "out/c");
    let batch = start_until_it_waits(&scratch, BATCH);
    // The batch is past this variant, and would put its earlier limits into the envelope.
    state_uncertainty(&scratch, "a", 6.0);
    let alone = start_until_it_waits(&scratch, "run a.toml --out out/a --tables-only");
    drop(held);
    for child in [batch, alone] {
        assert!(child.wait_with_output().unwrap().status.success());
    }
    assert_eq!(derived_files(&scratch), [""; 0]);
}
