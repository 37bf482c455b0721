//! Several projects in one run, and the scripts for a cluster.

use crate::support::*;

#[test]
fn the_envelope_has_the_lowest_limit_per_beam_and_is_withheld_if_a_project_is_bad() {
    let scratch = Scratch::example();
    scratch.write("open.toml", scratch.read("device.toml"));
    // Beam 0 gets twice the power, and beam 128 half.
    scratch.write(
        "other.csv",
        scratch.read("codebook.csv").replace("128,2,1,0", "128,2,2,0").replace(",0,6,1,0", ",0,6,0.5,0"),
    );
    scratch.write("folded.toml", scratch.read("device.toml").replace("codebook.csv", "other.csv"));
    scratch.pdchar("run open.toml folded.toml --out out --envelope --tables-only").exits(0);
    let [envelope, open, folded] =
        ["envelope.csv", "open/limits.csv", "folded/limits.csv"].map(|name| scratch.table(&format!("out/{name}")));
    assert_eq!([&envelope[0]["variant"], &envelope[5]["variant"]], ["folded", "open"]);
    assert_eq!([envelope.len(), open.len(), folded.len()], [15; 3]);
    for ((lowest, open), folded) in envelope.iter().zip(&open).zip(&folded) {
        let limit = |row| number(row, "input_power_limit_dbm");
        assert_eq!(limit(lowest), limit(open).min(limit(folded)));
    }
    scratch.pdchar("diff out/folded out").exits(0);

    scratch.write("v2/open.toml", "[pd");
    scratch
        .pdchar("run v2/open.toml open.toml folded.toml --out out --envelope --tables-only")
        .exits(2)
        .says("there is no envelope");
    let summary = scratch.table("out/summary.csv");
    assert_eq!(
        summary.iter().map(|row| row["status"].as_str()).collect::<Vec<_>>(),
        ["bad input", "provisional", "provisional"]
    );
    assert!(summary[0]["variant"] == "v2-open" && !scratch.path("out/envelope.csv").exists());
}

#[test]
#[cfg(unix)]
fn a_jobs_script_takes_any_path_as_text() {
    let (scratch, out) = (Scratch::example(), "a 'b' $(touch hacked) `touch hacked` \"c\"; touch hacked");
    let shown = scratch
        .pdchar_with("submit device.toml --jobs 2 --dry-run --out", &[out, "--", "--time=5"])
        .exits(0)
        .says("'--time=5' '--array=1-2'")
        .stdout;
    assert!(!scratch.path(out).exists());
    let task = shown.split("# finish.sh").next().unwrap();
    std::fs::create_dir_all(scratch.path(out).join(".pdchar/slurm/1")).unwrap();
    finish(
        std::process::Command::new("sh")
            .args(["-c", task])
            .env("SLURM_ARRAY_TASK_ID", "2")
            .current_dir(scratch.path(".")),
    )
    .exits(0)
    .says("Shard 2 of 2");
    assert_eq!(scratch.read(&format!("{out}/.pdchar/slurm/1/task-2.status")), "0\n");
    assert!(!scratch.path("hacked").exists());
}
