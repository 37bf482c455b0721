//! Each slip that can understate exposure gives its own finding, and no other.

use num_complex::Complex64;

use crate::support::*;

type Slip<'a> = &'a dyn Fn(&Scratch);

/// Makes each slip in a fresh example. The finding must have this code, and say this.
#[track_caller]
fn assert_warned(cases: &[(&str, &str, Slip)]) {
    for (code, words, slip) in cases {
        let scratch = Scratch::example();
        slip(&scratch);
        scratch.run().exits(0).says(words);
        assert_eq!(scratch.doubts(), [*code], "{words}");
    }
}

fn edit_exports(scratch: &Scratch, part: &str, change: impl Fn(&mut Vec<f64>) -> bool) {
    for name in scratch.snapshot("fields").keys().filter(|name| name.contains(part)) {
        scratch.edit_rows(&format!("fields/{name}"), &change);
    }
}

/// States the 0.6 W that the example's dipoles radiate as their drive.
fn as_if_lossless(scratch: &Scratch) {
    scratch.edit("device.toml", "power_dbm = 30.0", "power_w = 0.6");
}

#[test]
fn slips_of_power() {
    assert_warned(&[
        ("power-too-high", "than went in", &|scratch| {
            scratch.edit("device.toml", "power_dbm = 30.0", "power_dbm = 20.0")
        }),
        ("power-too-low", "Implausibly", &|scratch| {
            scratch.edit("device.toml", "power_dbm = 30.0", "power_dbm = 40.0")
        }),
        ("power-uneven", "n261 QTM0 port 3", &|scratch| {
            as_if_lossless(scratch);
            scratch.spoil("port3", |e, h| (e / 1.9, h / 1.9));
        }),
    ]);
}

#[test]
fn slips_of_place() {
    assert_warned(&[
        ("flux-against-normal", "QTM0 back", &|scratch| scratch.edit("device.toml", "\"-z\"", "\"+z\"")),
        ("coarse-grid", "(4.00 mm)", &|scratch| edit_exports(scratch, "", |row| row[1] % 4.0 == 0.0)),
        ("planes-differ", "z = -9 mm", &|scratch| {
            edit_exports(scratch, "low_back", |row| {
                row[2] = -9.0;
                true
            })
        }),
        ("planes-differ", "x from -24 to 16", &|scratch| edit_exports(scratch, "high_back", |row| row[0] <= 16.0)),
    ]);
    // The dipoles lie from −7.5 to 7.5 mm along y.
    let scratch = Scratch::example();
    as_if_lossless(&scratch);
    edit_exports(&scratch, "", |row| row[1] <= 4.0);
    scratch.run().exits(0).says("misses the peak");
    assert_eq!(scratch.doubts(), ["plane-misses-peak", "peak-at-edge", "power-uneven"]);
}

#[test]
fn flux_against_a_normal_that_the_metric_uses_is_an_error() {
    let scratch = Scratch::example();
    scratch.set("metric = 'n+'");
    scratch.edit("device.toml", "\"-z\"", "\"+z\"");
    scratch.run().exits(1).says("error [flux-against-normal]");
}

#[test]
fn slips_of_content() {
    assert_warned(&[
        ("frequency-differs", "28.3 GHz for 28.35", &|scratch| scratch.edit("device.toml", "28.3", "28.35")),
        ("duplicate-field", "port2_mid_back.csv = ", &|scratch| {
            let copy = scratch.read(&export(1, "mid", "back")).replace("Simulated", "Copied");
            scratch.write(&export(2, "mid", "back"), copy)
        }),
        ("zero-patch", "port3_low_back", &|scratch| {
            scratch.edit_rows(&export(3, "low", "back"), |row| {
                if row[0] > 21.0 {
                    row[4..].fill(0.0);
                }
                true
            })
        }),
        ("fields-disagree", "other time factor", &|scratch| scratch.spoil("", |e, h| (e.conj(), h.conj()))),
        ("fields-disagree", "too large or too small", &|scratch| scratch.spoil("port5_low", |e, h| (e, h * 0.8))),
    ]);
}

#[test]
fn check_and_inspect_hold_fields_to_physics_too() {
    let scratch = Scratch::example();
    let file = export(1, "mid", "back");
    assert_eq!(scratch.pdchar(&format!("inspect {file} --json")).exits(0).json()["physics"], "pass");
    scratch.spoil("port1_mid_back", |e, h| (e.conj(), h.conj()));
    scratch.pdchar("check device.toml --deny warnings").exits(1).says("other time factor").says(&file);
    scratch.pdchar(&format!("inspect {file} --deny warnings")).exits(1).says("other time factor");
    scratch.pdchar(&format!("inspect {file} --deny warnings --time-factor exp(-jwt)")).exits(0);
    scratch.spoil("port1_mid_back", |e, h| (e, h * 4e-7 * std::f64::consts::PI));
    scratch.run().exits(2).says("B in tesla");
}

#[test]
fn slips_of_the_codebook() {
    let codebook =
        |from: &'static str, to: &'static str| move |scratch: &Scratch| scratch.edit("codebook.csv", from, to);
    let only = |rows: &'static str| move |scratch: &Scratch| scratch.write("codebook.csv", rows);
    assert_warned(&[
        ("weights-not-full", "beam 2 (at most 0.25)", &codebook("1;1;1;1,0;0;0;0", "0.25;0.25;0.25;0.25,0;0;0;0")),
        ("weights-over-full", "beam 4 (at most 100)", &codebook("0.5;1;1;0.5", "50;100;100;50")),
        ("pair-shares-port", "pair 0+128, port 2", &codebook("AG1,0,6,", "AG1,0,2,")),
        ("phase-unit", "radians", &only("beam_id,group,ports,relative_power,phase\n0,V,2;3,1;1,0;1.571\n")),
        ("phase-unit", "codes", &only("beam_id,group,ports,relative_power,phase\n0,V,2;3,1;1,0;2\n")),
        ("no-pairs", "n261 QTM0", &only("beam_id,ports,relative_power,phase\n0,2,1,0\n128,6,1,0\n")),
        ("no-beams", "n261 QTM1", &|scratch| {
            scratch.edit("device.toml", "[pd.modules.QTM0]", "[pd.modules.QTM1]\nsurfaces = 'back'\n[pd.modules.QTM0]")
        }),
        ("modules-merged", "\"side\", \"QTM0\"", &|scratch| {
            scratch.edit("codebook.csv", "n261,0,QTM0", "n261,0,side");
            scratch.edit("device.toml", "\"codebook.csv\"", "{ path = 'codebook.csv', module = 'QTM0' }");
        }),
    ]);
}

/// Rewrites the example with exports per beam: beam 1 is port 1, and beam 2 the ports 1 to 4 at `power` each.
fn export_per_beam(scratch: &Scratch, power: f64) {
    for (channel, surface) in ["low", "mid", "high"].into_iter().flat_map(|c| [(c, "back"), (c, "right")]) {
        let rows = |port: u32| -> Vec<Vec<f64>> {
            let text = scratch.read(&export(port, channel, surface));
            text.lines().skip(2).map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect()).collect()
        };
        let ports = [1, 2, 3, 4].map(rows);
        scratch.edit_rows(&export(2, channel, surface), |row| {
            let index = ports[0].iter().position(|other| other[..3] == row[..3]).unwrap();
            for (part, value) in row.iter_mut().enumerate().skip(4) {
                *value = power.sqrt() * ports.iter().map(|port| port[index][part]).sum::<f64>();
            }
            true
        });
    }
    scratch.write("codebook.csv", "beam_id,group,feeds\n1,V,1\n2,V,4\n");
    scratch.edit("device.toml", "port{port}", "port{beam}");
}

#[test]
fn exports_per_beam_are_held_to_their_real_drive() {
    for (power, expected) in [(1.0, &[][..]), (0.25, &["drive-shared"]), (0.1, &["power-too-low", "drive-shared"])] {
        let scratch = Scratch::example();
        as_if_lossless(&scratch);
        export_per_beam(&scratch, power);
        scratch.run().exits(0);
        assert_eq!(scratch.doubts(), expected, "{power}");
    }
}

#[test]
fn cst_exports_at_30_dbm_are_doubted_unless_they_pass_more_than_half_a_watt() {
    let scratch = Scratch::example();
    let rewrite = |gain: f64| {
        scratch.spoil("", |e, h| (e * gain, h * Complex64::from(gain)));
        for name in scratch.snapshot("fields").keys() {
            let units = [("E", "V/m"), ("H", "A/m")];
            let parts = ["xRe", "xIm", "yRe", "yIm", "zRe", "zIm"];
            let labels =
                units.map(|(field, unit)| parts.map(|part| format!(" {field}{part} [{unit}]")).concat()).concat();
            let rows: Vec<String> = scratch.read(&format!("fields/{name}")).lines().skip(2).map(Into::into).collect();
            scratch
                .write(&format!("cst/{name}"), format!("x [mm] y [mm] z [mm] f [GHz]{labels}\n{}\n", rows.join("\n")));
        }
        scratch.run().exits(0);
        scratch.doubts()
    };
    scratch.edit("device.toml", "\"fields/", "\"cst/");
    // A dipole sends 0.24 W through the back plane, and 0.68 W at 1.68 times the field.
    assert_eq!(rewrite(1.68), [""; 0]);
    assert_eq!(rewrite(0.6), ["cst-drive"]);
    scratch.edit("device.toml", "power_dbm = 30.0", "power_dbm = 26.99");
    assert_eq!(rewrite(1.0), [""; 0]);
}

#[test]
fn an_accepted_warning_becomes_a_note_whose_reason_every_output_gives() {
    const REASON: &str = "Checked by hand <b>twice</b>.";
    let scratch = Scratch::example();
    scratch.edit("device.toml", "\"-z\"", "\"+z\"");
    scratch.play_laboratory(1.0);
    let open = "1 warning to resolve or accept (flux-against-normal)";
    scratch.pdchar("run device.toml --out out").exits(0).says("provisional").says(open);
    assert!(scratch.read("out/report.html").contains(open) && scratch.read("out/run.json").contains(open));
    assert_eq!(pdchar::characterize(scratch.path("device.toml")).unwrap().open, [open]);

    scratch.append(&format!("[[accept]]\ncode = 'flux-against-normal'\nwhere = 'n261 QTM0'\nreason = '{REASON}'"));
    let json = scratch.pdchar("run device.toml --out out --json --deny warnings").exits(0).json();
    assert_eq!(json["verdict"], "compliant");
    assert_eq!((&json["findings"][0]["severity"], &json["findings"][0]["accepted"]), (&"note".into(), &REASON.into()));
    for text in [scratch.read("out/report.html"), scratch.document_xml("out/report.docx")] {
        assert!(text.contains("Checked by hand") && !text.contains("<b>twice"));
    }
    scratch.pdchar("check device.toml --deny warnings").exits(0);

    scratch.edit("device.toml", "\"+z\"", "\"-z\"");
    scratch.run().exits(0).says("matches nothing");
    assert_eq!(scratch.verdict(), "provisional");
    scratch.edit("device.toml", "\nreason =", "\n# reason =");
    scratch.run().exits(2).says("accept lacks reason");
}

#[test]
fn every_window_has_a_proof_but_not_in_a_folder_from_before_it() {
    for (window, within_db) in [("square", 0.001), ("rotating", 0.002), ("circle", 0.002)] {
        let scratch = Scratch::example();
        scratch.set(&format!("window = '{window}'"));
        scratch.pdchar("run device.toml --out out").exits(0);
        assert!(scratch.read("out/run.json").contains("\"phase_guarantee\": \"bound\""));
        assert!(scratch.read("out/report.html").contains(&format!("over the phase, within {within_db} dB")));
        let explained = || scratch.pdchar("explain out --band n261 --beam 3 --pair").exits(0).stdout;
        assert!(explained().contains(&format!("is a bound within {within_db} dB")));

        scratch.edit("out/run.json", &format!("\"bound_within_db\": {within_db},"), "");
        assert_eq!(explained().contains("is a bound"), window == "square");
    }
}
