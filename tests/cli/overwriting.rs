//! No command replaces a file that its project reads.

use std::fs;
use std::io::Cursor;

use crate::support::*;

const REFUSAL: &str = "the project reads this file";

/// Each with the extension that it writes.
const COMMANDS: [(&str, &str); 3] = [
    ("plot --band n261 --beam 0", "png"),
    ("pairs --band n261 --module QTM0", "png"),
    ("design --band n261 --phase-bits 1", "csv"),
];

const OTHER_INPUTS: &str = "[report]\nlogo = 'logo.png'\nfigures = ['pairs_n261_QTM0.png']
[sar]\nmeasurements = 'sar.csv'\ntotal_uncertainty_db = 1\ndesign_target_1g_w_kg = 1.0\n[sar.dsi.0]\ncovers = ['head']";

fn with_every_kind_of_input() -> Scratch {
    let scratch = Scratch::example_with_far_fields();
    let mut png = Cursor::new(Vec::new());
    image::RgbImage::new(40, 20).write_to(&mut png, image::ImageFormat::Png).unwrap();
    scratch.write("logo.png", png.get_ref());
    scratch.write("pairs_n261_QTM0.png", png.get_ref());
    scratch.write("sar.csv", "antenna,band,exposure,mass_g,power_dbm,duty_cycle,sar_w_kg\nA,B2,head,1,20,1:1,0.5\n");
    scratch.write("lab.csv", MEASUREMENTS);
    scratch.set("measurements = 'lab.csv'");
    scratch.append(OTHER_INPUTS);
    scratch
}

#[test]
fn a_picture_of_the_project_is_not_replaced_however_its_path_is_spelt() {
    let scratch = with_every_kind_of_input();
    let before = scratch.snapshot(".");
    let whole = with_slashes(&scratch.path("logo.png"));
    for (command, _) in &COMMANDS[..2] {
        for out in ["logo.png", "./logo.png", "far/../logo.png", &whole] {
            scratch.pdchar_with(command, &["device.toml", "--out", out]).exits(2).says(REFUSAL);
        }
    }
    scratch.pdchar("pairs . --band n261 --module QTM0").exits(2).says("pairs_n261_QTM0.png: the project reads");
    assert!(scratch.snapshot(".") == before);

    // A file of the same size and content is still another file.
    scratch.write("copy.png", &before["logo.png"]);
    scratch.pdchar("plot . --band n261 --beam 0 --out copy.png").exits(0);
    assert_ne!(fs::read(scratch.path("copy.png")).unwrap(), before["logo.png"]);
}

#[test]
#[cfg(unix)]
fn no_command_replaces_the_file_that_any_kind_of_input_links_to() {
    use std::os::unix::fs::symlink;
    let scratch = with_every_kind_of_input();
    symlink(".", scratch.path("here")).unwrap();
    let near = export(3, "high", "right");
    let far = "far/n261/QTM0/port2.csv";
    for input in ["device.toml", "codebook.csv", "lab.csv", "sar.csv", "logo.png", "pairs_n261_QTM0.png", &near, far] {
        let content = fs::read(scratch.path(input)).unwrap();
        for (command, extension) in COMMANDS {
            let target = format!("target.{extension}");
            scratch.write(&target, &content);
            fs::remove_file(scratch.path(input)).unwrap();
            symlink(scratch.path(&target), scratch.path(input)).unwrap();
            scratch.pdchar(&format!("{command} device.toml --out here/{target}")).exits(2).says(REFUSAL);
            assert!(fs::read(scratch.path(input)).unwrap() == content, "{command}: {input}");
        }
        fs::remove_file(scratch.path(input)).unwrap();
        scratch.write(input, content);
    }
}

#[test]
#[cfg(unix)]
fn a_run_takes_away_no_export_that_has_the_name_of_a_result() {
    let scratch = Scratch::example();
    scratch.write("other.toml", scratch.read("device.toml"));
    let batch = "run device.toml other.toml --out out --tables-only";
    scratch.pdchar(batch).exits(0);
    let input = export(1, "low", "back");
    let content = scratch.read(&input);
    for result in ["out/device/pd.csv", "out/summary.csv"] {
        scratch.write(result, &content);
        fs::remove_file(scratch.path(&input)).unwrap();
        std::os::unix::fs::symlink(scratch.path(result), scratch.path(&input)).unwrap();
        for command in [batch, "run device.toml --out out/device --tables-only"] {
            scratch.pdchar(command).exits(2).says(REFUSAL);
            assert!(scratch.read(&input) == content, "{command}: {result}");
        }
    }
}
