//! The result folder: what it keeps, what it never touches, and what it survives.

use std::fs;
use std::process::Stdio;
use std::time::{Duration, Instant};

use crate::support::*;

/// How many units a run computes.
fn computed(scratch: &Scratch, flags: &str) -> u64 {
    let ran = scratch.pdchar(&format!("run device.toml --out out --tables-only --json {flags}")).exits(0);
    ran.json()["units"]["computed"].as_u64().unwrap()
}

#[test]
fn a_rerun_computes_only_what_changed() {
    let scratch = Scratch::example();
    // Long enough for the files' stamps to be trusted.
    std::thread::sleep(Duration::from_millis(100));
    assert_eq!([computed(&scratch, ""), computed(&scratch, ""), computed(&scratch, "--fresh")], [6, 0, 6]);
    scratch.write("m.csv", MEASUREMENTS);
    scratch.set("measurements = 'm.csv'");
    assert_eq!(computed(&scratch, ""), 0);

    // The same size and time, as a copy that keeps times would leave it.
    let name = export(2, "mid", "back");
    let modified = fs::metadata(scratch.path(&name)).unwrap().modified().unwrap();
    let before = scratch.read("out/pd.csv");
    scratch.edit(&name, "e2,", "e3,");
    fs::File::options().write(true).open(scratch.path(&name)).unwrap().set_modified(modified).unwrap();
    assert_eq!(computed(&scratch, ""), 1);
    assert_ne!(scratch.read("out/pd.csv"), before);
    scratch.write(&name, scratch.read(&name));
    assert_eq!(computed(&scratch, ""), 0);

    // The unit of the file as it was is not kept.
    assert_eq!(scratch.snapshot("out/.pdchar/units").len(), 6);
}

#[test]
fn kept_pictures_give_the_report_that_a_fresh_run_gives() {
    let scratch = Scratch::example();
    scratch.pdchar("run device.toml --out out").exits(0);
    scratch.write("m.csv", MEASUREMENTS);
    scratch.set("measurements = 'm.csv'");
    scratch.edit(&export(2, "low", "right"), "e2,", "e3,");
    scratch.pdchar("run device.toml --out out").exits(0).says("1 unit computed");
    scratch.pdchar("run device.toml --out fresh").exits(0);
    assert!(scratch.results("out").keys().any(|name| name.starts_with("plots/")));
    assert!(scratch.results("out") == scratch.results("fresh"));
}

#[test]
fn a_damaged_or_misplaced_unit_is_computed_again() {
    let scratch = Scratch::example();
    computed(&scratch, "");
    let before = scratch.results("out");
    assert!(before.contains_key("limits.csv"));
    let units: Vec<_> = scratch.snapshot("out/.pdchar/units").into_iter().collect();
    let mut flipped = units[0].1.clone();
    let digit = flipped.iter().rposition(u8::is_ascii_digit).unwrap();
    flipped[digit] ^= 1;
    for (index, bytes) in [&flipped[..], &units[1].1[..100], &units[5].1].into_iter().enumerate() {
        scratch.write(&format!("out/.pdchar/units/{}", units[index].0), bytes);
    }
    assert_eq!(computed(&scratch, ""), 3);
    assert_eq!(scratch.results("out"), before);
}

#[test]
fn shards_and_then_a_plain_run_give_the_single_runs_bytes() {
    let scratch = Scratch::example();
    scratch.pdchar("run device.toml --out single --tables-only").exits(0);
    assert_eq!([computed(&scratch, "--shard 1/3"), computed(&scratch, "--shard 3/3")], [2, 2]);
    assert!(scratch.results("out").is_empty());
    assert_eq!(computed(&scratch, ""), 2);
    assert!(scratch.results("out").contains_key("limits.csv"));
    assert_eq!(scratch.results("out"), scratch.results("single"));
    scratch.pdchar("run device.toml --shard 0/3").exits(2).says("K from 1");
}

#[test]
fn only_pdchars_own_files_are_replaced_or_removed() {
    let scratch = Scratch::example();
    scratch.write("out/limits.csv", "mine");
    scratch.run().exits(2).says("limits.csv: this file is in the way");
    assert_eq!(scratch.snapshot("out"), [("limits.csv".to_owned(), b"mine".to_vec())].into());
    fs::rename(scratch.path("out/limits.csv"), scratch.path("out/notes.txt")).unwrap();
    scratch.pdchar("run device.toml --out out").exits(0);
    scratch.write("out/plots/mine.png", "mine");
    scratch.write("out/report.docx", "mine");
    fs::remove_dir_all(scratch.path("out/.pdchar")).unwrap();
    scratch.run().exits(0).says("report.edited-1.docx");
    let is_a_table = |name: &str| name.ends_with(".csv") || ["run.json", "test_plan.xlsx"].contains(&name);
    let others: Vec<_> = scratch.results("out").into_iter().filter(|(name, _)| !is_a_table(name)).collect();
    assert_eq!(
        others,
        ["notes.txt", "plots/mine.png", "report.edited-1.docx"].map(|name| (name.to_owned(), b"mine".to_vec()))
    );
}

/// The example with two sets of results, and a second project that gives the other set.
fn old_and_new(flags: &str) -> Scratch {
    let scratch = Scratch::example();
    scratch.write("old.toml", scratch.read("device.toml").replace("= 6.0", "= 7.0").replace("= 2.1", "= 3.0"));
    scratch.pdchar(&format!("run old.toml --out old {flags}")).exits(0);
    scratch.pdchar(&format!("run device.toml --out new {flags}")).exits(0);
    // Else a mix of the two could not be told from either.
    assert_ne!(scratch.read("old/limits.csv"), scratch.read("new/limits.csv"));
    scratch
}

#[test]
fn a_run_killed_at_any_moment_leaves_no_mix_and_the_next_recovers() {
    let scratch = old_and_new("--tables-only");
    let old = scratch.results("old");
    let new = scratch.results("new");
    let started = Instant::now();
    computed(&scratch, "");
    let whole = started.elapsed();
    for attempt in 0..20 {
        scratch.pdchar("run old.toml --out out --tables-only").exits(0);
        let mut child = scratch.command("run device.toml --out out --tables-only --quiet").spawn().unwrap();
        // Spread by the golden ratio, and denser toward the end, where the files are moved.
        std::thread::sleep(whole.mul_f64(1.1 * (f64::from(attempt) * 0.618).fract().sqrt()));
        child.kill().unwrap();
        child.wait().unwrap();
        let left = scratch.results("out");
        let fits = |set: &std::collections::BTreeMap<_, _>| {
            left == *set
                || !left.contains_key("run.json") && left.iter().all(|(name, bytes)| set.get(name) == Some(bytes))
        };
        assert!(fits(&old) || fits(&new), "{:?}", left.keys());
        computed(&scratch, "");
        assert_eq!(scratch.results("out"), new);
    }
}

#[test]
fn a_run_stopped_between_two_moves_is_recovered() {
    let scratch = old_and_new("--tables-only");
    for name in ["run.json", "limits.csv"] {
        fs::remove_file(scratch.path("old").join(name)).unwrap();
    }
    scratch.write("old/.pdchar/staging/new-0", "torn");
    scratch.write("old/.pdchar/ledger.jsonl", scratch.read("old/.pdchar/ledger.jsonl") + "{\"limits.c");
    scratch.pdchar("explain old --band n261 --beam 0").exits(2).says("no complete result folder");
    scratch.pdchar("run device.toml --out old --tables-only").exits(0);
    assert_eq!(scratch.results("old"), scratch.results("new"));
}

#[test]
#[cfg(unix)]
fn a_disk_that_fills_up_leaves_the_old_results() {
    let scratch = old_and_new("");
    let before = scratch.results("old");
    // Files may grow to 100 blocks: enough for the units, not for the reports.
    let limited = "trap '' XFSZ; ulimit -f 100; exec \"$0\" run device.toml --out old";
    finish(std::process::Command::new("sh").args(["-c", limited, PROGRAM]).current_dir(scratch.path(".")))
        .exits(2)
        .says("cannot write here");
    assert_eq!(scratch.results("old"), before);
    scratch.pdchar("run device.toml --out old").exits(0);
    assert!(scratch.results("old") == scratch.results("new"));
}

#[test]
fn runs_on_one_folder_take_turns() {
    let scratch = old_and_new("--tables-only");
    let start = |project| {
        scratch
            .command(&format!("run {project} --out out --tables-only"))
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap()
    };
    assert!(
        ["old.toml", "device.toml", "old.toml", "device.toml"]
            .map(start)
            .iter_mut()
            .all(|child| child.wait().unwrap().success())
    );
    assert!([scratch.results("old"), scratch.results("new")].contains(&scratch.results("out")));
}
