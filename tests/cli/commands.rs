//! The commands beside `run`.

use std::process::Stdio;

use crate::support::*;

#[test]
fn init_replaces_nothing_and_its_template_has_no_powers_to_mistake_for_defaults() {
    let scratch = Scratch::new();
    scratch.pdchar("init .").exits(0);
    scratch.pdchar("check device.toml").exits(2).says("lacks sim_power_dbm").says("lacks total_uncertainty_db");
    let before = scratch.snapshot(".");
    assert!(before.keys().eq(["codebook.csv", "device.toml"]));
    scratch.pdchar("init . --example").exits(2).says("exists already");
    assert_eq!(scratch.snapshot("."), before);
}

#[test]
fn inspect_finds_a_dipoles_closed_form() {
    let scratch = Scratch::example();
    let found =
        scratch.pdchar(&format!("inspect {} --json --metric n+ --normal -z", export(2, "mid", "back"))).exits(0).json();
    // 3P sin²θ / 8πr² × cos, for 0.6 W, at the sample nearest to the dipole: 0.5 mm along y and 6 mm below.
    let r2: f64 = 0.25 + 36.0;
    let expected = 0.6 * 3e6 * (1.0 - 0.125 / r2) / (8.0 * std::f64::consts::PI * r2) * 6.0 / r2.sqrt();
    assert!((found["peak_local_w_m2"].as_f64().unwrap() / expected - 1.0).abs() < 1e-4, "{found}");
    assert_eq!((&found["format"], &found["points"]), (&"neutral-csv".into(), &625.into()));
    scratch
        .pdchar(&format!("inspect {} --metric n+", export(2, "mid", "back")))
        .exits(2)
        .says("needs the outward normal");
}

#[test]
fn inspect_refuses_e_given_as_h_even_where_the_files_do_not_say() {
    let [e, h] = ["E", "H"].map(|field| repository(&format!("simdata/handset/fields/n261/QTM0/port1/back_{field}.h5")));
    let scratch = Scratch::new();
    assert_eq!(scratch.pdchar_with("inspect --json", &[&e, &h]).exits(0).json()["blocks"].as_array().unwrap().len(), 3);
    for files in [[&h, &e], [&e, &e]] {
        scratch.pdchar_with("inspect", &files.map(String::as_str)).exits(2).says("E seems to be given as H");
    }
}

#[test]
fn explain_goes_from_the_files_to_the_rounded_limit() {
    let scratch = Scratch::example();
    scratch.write("m.csv", MEASUREMENTS);
    scratch.set("measurements = 'm.csv'");
    scratch.run().exits(0);
    let row = &scratch.table("out/limits.csv")[13];
    let mut explained = scratch
        .pdchar("explain out --band 261 --beam 131 --pair")
        .exits(0)
        .says("pair 3+131")
        .says(&export(5, &row["worst_channel"], "back"))
        .says("m.csv, line 3");
    for column in [
        "pd_w_m2",
        "worst_phase_deg",
        "y_mm",
        "scaling_factor",
        "delta_min_db",
        "correction_db",
        "unrounded_dbm",
        "input_power_limit_dbm",
    ] {
        // Every text contains an empty one.
        assert!(!row[column].is_empty(), "{column}");
        explained = explained.says(&row[column]);
    }
    scratch.pdchar("explain out --band n261 --beam 77").exits(2).says("has no beam 77");
    scratch.edit("out/limits.csv", &row["unrounded_dbm"], "9");
    scratch.pdchar("explain out --band n261 --beam 3").exits(2).says("changed since the run");
}

#[test]
fn plot_writes_png_and_svg() {
    let scratch = Scratch::example();
    scratch.pdchar("plot device.toml --band n261 --beam 3 --surface S2 --channel mid --averaged -o a.png").exits(0);
    assert!(std::fs::read(scratch.path("a.png")).unwrap().starts_with(b"\x89PNG"));
    scratch.pdchar("plot device.toml --band n261 --beam 3 --pair --phase -90 --db -o b.svg").exits(0);
    let svg = scratch.read("b.svg");
    assert!(svg.contains("right, channel") && svg.contains("phase -90°") && svg.matches("<image").count() == 3);
    scratch
        .pdchar("plot device.toml --band n261 --beam 3 --surface top -o c.png")
        .exits(2)
        .says("not one of back, right");
}

#[test]
fn pairs_agrees_with_the_limits_on_the_codebooks_own() {
    let scratch = Scratch::new();
    let project = repository("simdata/handset/device.toml");
    scratch.pdchar_with("run --out out --tables-only", &[&project]).exits(0);
    let pairings = scratch.pdchar_with("pairs --band n260 --module QTM0", &[&project]).exits(0).records();
    let own: Vec<Record> = pairings.iter().filter(|row| row["in_codebook"] == "true").cloned().collect();
    assert_eq!((pairings.len(), own.len()), (225, 15));
    assert_eq!(worst_error_db(&scratch.table("out/limits.csv"), &own, LIMIT_KEY, "unrounded_dbm"), 0.0);
    assert!(scratch.path("pairs_n260_QTM0.png").exists());
}

#[test]
fn diff_fails_only_on_more_power_or_other_beams() {
    let scratch = Scratch::new();
    let header = "band,module,beam_id,paired_with,input_power_limit_dbm";
    scratch.write("a.csv", format!("{header}\nn261,QTM0,1,,1.20\nn261,QTM0,2,,2.00\nn261,QTM0,1,2,-1.00\n"));
    let against = |rows: &str, flags: &str| {
        scratch.write("b.csv", format!("Band,Beam ID_1,Beam ID_2,input.power.limit (dBm)\n{rows}"));
        scratch.pdchar(&format!("diff a.csv b.csv {flags}"))
    };
    let changes = against("261,1,,1.21\n261,2,,0.5\n261,2,1,-1\n", "--json").exits(0).json();
    assert_eq!(
        changes["changes"]
            .as_array()
            .unwrap()
            .iter()
            .map(|change| change["change_db"].as_f64().unwrap())
            .collect::<Vec<_>>(),
        [-1.5, 0.01]
    );
    against("261,1,,1.22\n261,2,,2\n261,1,2,-1\n", "").exits(1).says("1 higher");
    against("261,1,,1.22\n261,2,,2\n261,1,2,-1\n", "--tolerance-db 0.05").exits(0);
    against("261,1,,1.2\n261,2,,2\n", "").exits(1).says("1 in one table only");
    against("261,1,,1.2\n261,1,,1.3\n", "").exits(2).says("another limit on line 2");
}

#[test]
fn scripts_get_json_silence_and_a_strict_status() {
    let scratch = Scratch::example();
    let quiet = scratch.pdchar("run device.toml --tables-only --quiet").exits(0);
    assert!(quiet.stdout.is_empty() && quiet.stderr.is_empty() && scratch.path("device-results/limits.csv").exists());
    let json =
        finish(scratch.command("run device.toml --tables-only --json --deny warnings").env("SLURM_CPUS_PER_TASK", "1"))
            .exits(1)
            .json();
    assert_eq!(
        (&json["findings"][0]["code"], &json["summary"][0]["limits"], &json["threads"]),
        (&"provisional".into(), &15.into(), &1.into())
    );
    assert_eq!(scratch.pdchar("run none.toml --json").exits(2).json()["problems"][0]["file"], "none.toml");
    scratch.pdchar("completions bash").exits(0).says("--tables-only");
    scratch.pdchar("man").exits(0).says("PDCHAR SUBMIT");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let scratch = Scratch::example();
    for words in
        ["man", "completions zsh", "run device.toml --tables-only", "explain device-results --band n261 --beam 0"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status = scratch
            .command(words)
            .stdin(Stdio::null())
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .status()
            .unwrap();
        assert_eq!(status.code(), Some(0), "{words}");
    }
}
