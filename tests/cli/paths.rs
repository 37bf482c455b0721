//! Paths as people give them, on every system: patterns, letter case, and long or reserved names.

use std::collections::BTreeSet;
use std::path::{MAIN_SEPARATOR_STR, PathBuf};

use crate::support::*;

#[test]
fn a_pattern_that_the_shell_left_alone_stands_for_its_files() {
    let scratch = Scratch::example();
    let project = scratch.read("device.toml").replace("\"codebook", "\"../codebook").replace("\"fields", "\"../fields");
    for name in ["open", "folded", "~$open"] {
        scratch.write(&format!("rev[B]/{name}.toml"), &project);
    }
    scratch.pdchar("run rev[B]/*.toml --out out --tables-only").exits(0);
    let summary = scratch.table("out/summary.csv");
    assert_eq!(Vec::from_iter(summary.iter().map(|row| &row["variant"])), ["folded", "open"]);

    scratch.pdchar("check rev[B]/f?lded.toml").exits(0);
    scratch.pdchar("diff out/op* out/fo*").exits(0);
    scratch.pdchar("inspect fields/*/*/port1_mid_b*").exits(0);
    scratch.pdchar("check rev[B]/*.toml").exits(2).says("2 files match");
    scratch.pdchar("inspect fields/*/*/port1_*").exits(2).says("6 files match");
    // One that matches nothing would leave variants out of an envelope.
    scratch.pdchar("run rev[B]/*.toml revC/*.toml --out out").exits(2).says("revC/*.toml: the pattern matches no file");
}

#[test]
fn every_spelling_of_the_projects_path_gives_the_same_results() {
    let scratch = Scratch::new();
    scratch.pdchar("init a/b[1] --example").exits(0);
    scratch.edit("a/b[1]/device.toml", "\"codebook.csv\"", "'code*.csv'");
    scratch.pdchar("run a/b[1]/device.toml --out first --tables-only").exits(0);
    assert!(!scratch.read("first/run.json").contains("\\\\"));

    let mut spellings = Vec::new();
    for path in ["a/b[1]/device.toml", "./a/b[1]", "a/./b[1]/", "a/../a/b[1]"] {
        spellings.push(PathBuf::from(path.replace('/', MAIN_SEPARATOR_STR)));
    }
    // On Windows the canonical path begins with \\?\.
    let whole = scratch.path("a/b[1]/device.toml");
    spellings.extend([whole.canonicalize().unwrap(), whole]);
    for path in spellings {
        scratch.pdchar_with("run --out other --tables-only", &[path.to_str().unwrap()]).exits(0);
        assert!(scratch.results("other") == scratch.results("first"), "{path:?}");
    }
}

#[test]
fn a_table_in_another_letter_case_is_read_or_named() {
    let scratch = Scratch::example();
    scratch.write("lab/first.csv", "band,beam_id,surface,measured_w_m2\nn261,2,back,5\n");
    scratch.write("lab/SECOND.CSV", "band,beam_id,surface,measured_w_m2\nn261,130,back,6\n");
    scratch.set("measurements = 'lab/*.csv'");
    let ran = scratch.pdchar("check device.toml").exits(0);
    if cfg!(windows) {
        assert!(!ran.says("2 PD measurements").stderr.contains("case-differs"));
        return;
    }
    ran.says("1 PD measurement,").says("[case-differs]").says("where: lab/SECOND.CSV");
    scratch.edit("device.toml", "'lab/*.csv'", "['lab/*.csv', 'lab/*.CSV']");
    assert!(!scratch.pdchar("check device.toml").exits(0).says("2 PD measurements").stderr.contains("case-differs"));
}

#[test]
fn a_module_that_is_respelt_in_another_case_replaces_its_plots() {
    let scratch = Scratch::example();
    scratch.edit("device.toml", "{module}", "QTM0");
    scratch.pdchar("run device.toml --out out").exits(0);
    scratch.edit("device.toml", "modules.QTM0", "modules.qtm0");
    scratch.pdchar("run device.toml --out out").exits(0);
    scratch.pdchar("run device.toml --out fresh").exits(0);
    assert!(scratch.results("out").keys().any(|name| name.contains("qtm0")));
    assert!(scratch.results("out") == scratch.results("fresh"));
}

#[test]
fn names_that_differ_only_in_case_never_share_a_file() {
    let scratch = Scratch::example();
    for folder in ["a/Phone", "b/phone"] {
        let project = scratch.read("device.toml").replace("\"codebook", "\"../codebook");
        scratch.write(&format!("{folder}.toml"), project.replace("\"fields", "\"../fields"));
    }
    scratch.pdchar("run a/Phone.toml b/phone.toml --out out --tables-only").exits(0);
    assert!(scratch.path("out/a-Phone/limits.csv").exists() && scratch.path("out/b-phone/limits.csv").exists());

    scratch.edit("device.toml", "[[pd.fields]]", "[pd.modules.qtm0]\nsurfaces = ['back']\n[[pd.fields]]");
    scratch.edit("device.toml", "{module}", "QTM0");
    scratch.write("codebook.csv", scratch.read("codebook.csv") + "n261,9,qtm0,dipole,AG0,,1,1,0\n");
    scratch.pdchar("run device.toml --out both").exits(0);
    let names = Vec::from_iter(scratch.results("both").into_keys());
    for name in ["plots/limits_n261_QTM0.png", "plots/limits_n261_qtm0.2.png"] {
        assert!(names.iter().any(|written| written == name), "{names:?}");
    }
    assert_eq!(BTreeSet::from_iter(names.iter().map(|name| name.to_lowercase())).len(), names.len());
}

#[test]
fn the_longest_name_is_written_and_a_longer_one_is_refused() {
    let scratch = Scratch::example();
    let plot = |letters: usize| {
        scratch.pdchar(&format!("plot device.toml --band n261 --beam 0 --out {}.png", "a".repeat(letters)))
    };
    plot(251).exits(0);
    plot(252).exits(2).says("cannot write here");
    let names = scratch.snapshot(".").into_keys();
    assert_eq!(names.filter(|name| name.ends_with(".png") || name.ends_with(".tmp")).count(), 1);
}

/// Windows itself can hold no such project.
#[test]
#[cfg(unix)]
fn a_variants_folder_can_be_copied_to_windows() {
    let scratch = Scratch::example();
    scratch.write("aux.toml", scratch.read("device.toml"));
    scratch.pdchar("run aux.toml device.toml --out out --tables-only").exits(0);
    let folder = &scratch.table("out/summary.csv")[0]["folder"];
    assert!(folder.starts_with("aux_") && scratch.path(&format!("out/{folder}/limits.csv")).exists());
}
