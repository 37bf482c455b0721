//! `init --from` on the reference handset, under the names that users of two solvers give its exports.

use std::fs;
use std::process::Command;

use super::shared;
use crate::support::*;

const CHANNELS: [&str; 3] = ["low", "mid", "high"];
const FACES: [&str; 5] = ["front", "back", "left", "right", "top"];

/// What a converted export is of.
struct Export<'a> {
    band: &'a str,
    module: &'a str,
    port: u32,
    mhz: u32,
    surface: &'a str,
    field: &'a str,
}

impl<'a> Export<'a> {
    /// From `n261/QTM0/1_low_back_E.txt`.
    fn named(name: &'a str) -> Option<Self> {
        let words: Vec<&str> = name.split(['/', '\\', '_', '.']).collect();
        let [band, module, port, channel, surface, field, _] = words[..] else { return None };
        let frequencies_mhz = if band == "n261" { [27550, 27925, 28300] } else { [37050, 38500, 39950] };
        let mhz = frequencies_mhz[CHANNELS.iter().position(|own| *own == channel)?];
        Some(Self { band, module, port: port.parse().ok()?, mhz, surface, field })
    }
}

fn assert_holds_at_the_first_attempt(layout: &str, new_name: impl Fn(&Export) -> String) {
    let scratch = Scratch::new();
    let script = [shared("reference/export_text.py"), shared("fullwave/device.toml")];
    finish(Command::new("python3").args(script).arg(scratch.path("converted")).args(["--layout", layout])).exits(0);
    for (name, bytes) in scratch.snapshot("converted") {
        if let Some(export) = Export::named(&name) {
            scratch.write(&format!("exports/{}", new_name(&export)), bytes);
        }
    }
    fs::remove_dir_all(scratch.path("converted")).unwrap();

    scratch.pdchar("init phone --from exports").exits(0).says("Every file is used");
    scratch.write("phone/codebook.csv", scratch.read(&shared("fullwave/codebook.csv")));
    scratch.fill_in("phone/device.toml");
    scratch.pdchar("run phone --out out --tables-only").exits(0);

    let expected = scratch.table(&shared("fullwave/expected/pd.csv"));
    let found = scratch.table("out/pd.csv");
    assert_eq!(found.len(), expected.len());
    assert!(worst_error_db(&found, &expected, PD_KEY, "pd_w_m2") < TOLERANCE_DB);
    assert!(!scratch.finding_codes().contains(&"flux-against-normal".to_owned()));
}

#[test]
#[ignore = "reads ../shared, and needs Python with NumPy, SciPy, pandas and h5py"]
fn init_finds_the_handset_under_the_names_of_cst() {
    assert_holds_at_the_first_attempt("cst", |Export { band, module, port, mhz, surface, field }| {
        let surface = surface[..1].to_uppercase() + &surface[1..];
        let field = field.to_lowercase();
        let ghz = f64::from(*mhz) / 1e3;
        format!("{band}/{module}/{surface} 2mm/{field}-field (f={ghz}) [{port}].txt")
    });
}

#[test]
#[ignore = "reads ../shared, and needs Python with NumPy, SciPy, pandas and h5py"]
fn init_finds_the_handset_under_the_names_of_hfss_users() {
    assert_holds_at_the_first_attempt("fld", |Export { module, port, mhz, surface, field, .. }| {
        let number = 1 + FACES.iter().position(|face| face == surface).unwrap();
        format!("{module}/Port{port:02}_{mhz}MHz_S{number}_{field}.fld")
    });
}
