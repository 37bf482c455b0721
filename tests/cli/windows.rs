//! What only Windows does: files that are held open, the names of devices, and code pages.

use std::fs::File;
use std::os::windows::fs::OpenOptionsExt;
use std::time::Duration;

use crate::support::*;

const SHARE_NOTHING: u32 = 0;
/// Others may read the file, but neither write nor move it, as when Excel or Word has it.
const SHARE_READING: u32 = 1;

fn hold_open(scratch: &Scratch, name: &str, sharing: u32) -> File {
    File::options().read(true).write(true).share_mode(sharing).open(scratch.path(name)).unwrap()
}

#[test]
fn every_open_result_is_named_and_nothing_is_lost() {
    let scratch = Scratch::example();
    scratch.pdchar("run device.toml --out out").exits(0);
    scratch.write("out/report.docx", "with my remarks");
    let before = scratch.results("out");
    scratch.restate("total_uncertainty_db", "3.0");

    let held = [("limits.csv", SHARE_READING), ("report.docx", SHARE_READING), ("pd_char.xlsx", SHARE_NOTHING)];
    let files = held.map(|(name, sharing)| hold_open(&scratch, &format!("out/{name}"), sharing));
    let mut ran = scratch.pdchar("run device.toml --out out").exits(2).says("close it");
    for (name, _) in held {
        ran = ran.says(&format!("{name}: another program"));
    }
    assert_eq!(ran.stderr.matches("error:").count(), held.len());
    drop(files);
    assert!(scratch.results("out") == before);

    scratch.pdchar("run device.toml --out out").exits(0).says("0 units computed");
    assert_ne!(scratch.results("out")["limits.csv"], before["limits.csv"]);
    assert_eq!(scratch.read("out/report.edited-1.docx"), "with my remarks");
}

#[test]
fn a_file_that_is_held_for_a_moment_is_waited_for() {
    let scratch = Scratch::example();
    scratch.run().exits(0);
    let file = hold_open(&scratch, "out/pd.csv", SHARE_READING);
    let mut child = scratch.command("run device.toml --out out --tables-only --quiet").spawn().unwrap();
    // run.json is the first file to leave, so the run has then come to pd.csv.
    while scratch.path("out/run.json").exists() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(5));
    }
    std::thread::sleep(Duration::from_millis(150));
    drop(file);
    assert!(child.wait().unwrap().success());
}

#[test]
fn an_open_plot_or_codebook_is_named_and_kept() {
    let scratch = Scratch::example_with_far_fields();
    let commands = [
        ("beam.png", "plot device.toml --band n261 --beam 0"),
        ("new.csv", "design device.toml --band n261 --phase-bits 2"),
    ];
    for (name, command) in commands {
        scratch.write(name, "earlier");
        let file = hold_open(&scratch, name, SHARE_READING);
        scratch.pdchar(&format!("{command} --out {name}")).exits(2).says(&format!("{name}: another program"));
        drop(file);
        assert_eq!(scratch.read(name), "earlier");
    }
    assert!(!scratch.snapshot(".").keys().any(|name| name.ends_with(".tmp")));
}

#[test]
fn an_input_that_is_open_is_read_if_it_may_be() {
    let scratch = Scratch::example();
    let file = hold_open(&scratch, "codebook.csv", SHARE_READING);
    scratch.run().exits(0);
    drop(file);
    let _file = hold_open(&scratch, "codebook.csv", SHARE_NOTHING);
    scratch.run().exits(2).says("codebook.csv: another program has the file open");
}

#[test]
fn nothing_is_written_to_a_device_or_a_hidden_stream() {
    let scratch = Scratch::example();
    let before = scratch.snapshot(".");
    for command in ["run device.toml --out NUL", "init aux --example", "plot . --band n261 --beam 0 --out con.png"] {
        scratch.pdchar(command).exits(2).says("reserves the name");
    }
    scratch.pdchar("plot . --band n261 --beam 0 --out beam:0.png").exits(2).says("allows no :");
    assert!(scratch.snapshot(".") == before);
}

#[test]
fn a_path_beyond_260_characters_works_and_excel_is_warned_of() {
    let scratch = Scratch::new();
    let folder = vec!["a".repeat(90); 3].join("\\");
    scratch.pdchar(&format!("init {folder} --example")).exits(0);
    scratch.pdchar(&format!("run {folder} --tables-only")).exits(0).says("Excel may not open");
    assert_eq!(scratch.table(&format!("{folder}\\device-results\\limits.csv")).len(), 15);
}

#[test]
fn submitting_is_left_to_the_cluster() {
    Scratch::example().pdchar("submit device.toml --out out --jobs 2").exits(2).says("submit it there");
}

#[test]
fn a_pipe_gets_what_every_code_page_reads_alike() {
    let scratch = Scratch::example();
    assert!(scratch.pdchar(&format!("inspect {}", export(1, "mid", "back"))).exits(0).says("W/m2").stdout.is_ascii());
    let run = scratch.run().exits(0);
    let explained = scratch.pdchar("explain out --band n261 --beam 2 --pair").exits(0);
    for text in [run.stdout, run.stderr, explained.stdout] {
        assert!(text.is_ascii(), "{text}");
    }

    scratch.restate("name", "'안테나'");
    let ran = scratch.pdchar("run device.toml --out out --tables-only --json").exits(0);
    assert!(ran.stdout.is_ascii() && ran.json()["name"] == "안테나");
    scratch.write("sar.csv", "band,sar_w_kg,power_dbm,duty_cycle,mass_g\n안테나,0.5,24,1:1,1\n");
    scratch.pdchar("sar plimit sar.csv --target-1g 1").exits(0).says("안테나").says("[Console]::OutputEncoding");
}
