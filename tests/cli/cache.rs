//! What a unit's result depends on: each change computes again just the units that it touches.

use std::fs;

use crate::support::*;

/// The example has three channels on two surfaces.
const ALL: u64 = 6;
const ONE_SURFACE: u64 = 3;
const ONE_CHANNEL: u64 = 2;
const NONE: u64 = 0;

/// The columns of the example's exports that follow x, y and z.
const FREQUENCY_COLUMN: usize = 3;

/// Runs on the units that `out` has kept, and holds the results to those of a fresh run.
#[track_caller]
fn assert_computes(scratch: &Scratch, units: u64) {
    let kept = scratch.pdchar("run device.toml --out out --tables-only --json");
    assert_eq!(kept.json()["units"]["computed"], units, "{}", kept.stderr);
    let fresh = scratch.pdchar("run device.toml --out fresh --tables-only --json --fresh");
    assert_eq!(fresh.json()["units"]["computed"], ALL);
    assert_eq!(kept.status, fresh.status);
    assert!(!scratch.table("out/pd.csv").is_empty());
    assert!(scratch.results("out") == scratch.results("fresh"), "kept units give other results");
}

/// Fills `out` with the project's units.
fn keep_units(scratch: &Scratch) {
    scratch.run().says("6 units computed");
}

fn example_with_units() -> Scratch {
    let scratch = Scratch::example();
    keep_units(&scratch);
    scratch
}

#[test]
fn the_definition_of_the_density_touches_every_unit() {
    let scratch = example_with_units();
    for setting in ["metric = 'n+'", "area_cm2 = 1.0", "window = 'circle'"] {
        scratch.set(setting);
        assert_computes(&scratch, ALL);
    }
}

#[test]
fn a_regime_touches_the_channels_where_it_adds_an_area() {
    let scratch = Scratch::example();
    // ICNIRP's second area applies above 30 GHz.
    scratch.edit("device.toml", "high = 28.3", "high = 30.1");
    for name in scratch.snapshot("fields").keys().filter(|name| name.contains("_high_")) {
        scratch.edit_rows(&format!("fields/{name}"), |row| {
            row[FREQUENCY_COLUMN] = 30.1;
            true
        });
    }
    keep_units(&scratch);
    scratch.set("regime = 'icnirp-2020'");
    assert_computes(&scratch, ONE_CHANNEL);
}

#[test]
fn a_normal_or_a_slice_touches_its_surface() {
    let scratch = example_with_units();
    scratch.edit("device.toml", "right = \"+x\"", "right = '-x'");
    assert_computes(&scratch, ONE_SURFACE);
    scratch.edit("device.toml", "back = \"-z\"", "back = { normal = '-z', slice = 'z=-6mm' }");
    assert_computes(&scratch, ONE_SURFACE);
}

/// One of the example's exports as a Feko request, with its fields multiplied by `gain`.
fn feko_request(export: &str, name: &str, gain: f64) -> String {
    let numbers = |line: &str| line.split(',').map(str::parse).collect::<Result<Vec<f64>, _>>().ok();
    let rows: Vec<Vec<f64>> = export.lines().filter_map(numbers).collect();
    let mut text = format!("#Request Name: {name}\n#Frequency: {:e}\n", 1e9 * rows[0][FREQUENCY_COLUMN]);
    // Only the product of these counts is read.
    text += &format!("#No. of X Samples: {}\n#No. of Y Samples: 1\n#No. of Z Samples: 1\n", rows.len());
    text += "# \"X\" \"Y\" \"Z\"";
    for component in ["Ex", "Ey", "Ez", "Hx", "Hy", "Hz"] {
        text += &format!(" \"Re({component})\" \"Im({component})\"");
    }
    for row in rows {
        text += "\n";
        for mm in &row[..FREQUENCY_COLUMN] {
            text += &format!(" {:.6e}", 1e-3 * mm);
        }
        for part in &row[FREQUENCY_COLUMN + 1..] {
            text += &format!(" {:.6e}", gain * part);
        }
    }
    text + "\n"
}

#[test]
fn a_block_touches_the_channel_that_names_it() {
    let scratch = Scratch::example();
    for name in scratch.snapshot("fields").keys().filter(|name| name.contains("_low_")) {
        let path = format!("fields/{name}");
        let export = scratch.read(&path);
        scratch.write(&path, feko_request(&export, "full", 1.0) + &feko_request(&export, "weak", 0.9));
    }
    scratch.append("block = { low = 'full' }");
    keep_units(&scratch);
    scratch.edit("device.toml", "low = 'full'", "low = 'weak'");
    assert_computes(&scratch, ONE_CHANNEL);
}

#[test]
fn the_convention_of_the_exports_touches_every_unit() {
    let scratch = example_with_units();
    for setting in ["phasors = 'rms'", "time_factor = 'exp(-jwt)'"] {
        scratch.append(setting);
        assert_computes(&scratch, ALL);
    }
}

#[test]
fn a_weight_a_phase_or_a_pairing_touches_every_unit_of_the_module() {
    let scratch = example_with_units();
    scratch.edit("codebook.csv", "2;3,1;1,", "2;3,1;0.9,");
    assert_computes(&scratch, ALL);
    scratch.edit("codebook.csv", "0;45", "0;46");
    assert_computes(&scratch, ALL);
    // Beams 0 and 1 swap their partners.
    scratch.edit("codebook.csv", "AG0,128,2,", "AG0,129,2,");
    scratch.edit("codebook.csv", "AG0,129,2;3,", "AG0,128,2;3,");
    scratch.edit("codebook.csv", "AG1,0,6,", "AG1,1,6,");
    scratch.edit("codebook.csv", "AG1,1,6;7,", "AG1,0,6;7,");
    assert_computes(&scratch, ALL);
}

#[test]
fn the_incident_and_the_simulated_power_touch_every_unit() {
    let scratch = example_with_units();
    scratch.edit("device.toml", "power_dbm = 30.0", "power_dbm = 30.1");
    assert_computes(&scratch, ALL);
    scratch.edit("device.toml", "sim_power_dbm = 6.0", "sim_power_dbm = 7.0");
    assert_computes(&scratch, ALL);
}

#[test]
fn a_frequency_touches_its_channel_and_a_file_its_unit() {
    let scratch = example_with_units();
    scratch.edit("device.toml", "high = 28.3", "high = 28.301");
    assert_computes(&scratch, ONE_CHANNEL);
    scratch.edit(&export(2, "low", "right"), "e2,", "e3,");
    assert_computes(&scratch, 1);
}

#[test]
fn another_mid_channel_touches_the_old_one_and_the_new() {
    let scratch = example_with_units();
    // The channels trade names, and each keeps its frequency and its fields.
    scratch.edit("device.toml", "low = 27.55, mid = 27.925", "mid = 27.55, low = 27.925");
    let spare = scratch.path("spare.csv");
    for port in 1..=8 {
        for surface in ["back", "right"] {
            let low = scratch.path(&export(port, "low", surface));
            let mid = scratch.path(&export(port, "mid", surface));
            fs::rename(&low, &spare).unwrap();
            fs::rename(&mid, &low).unwrap();
            fs::rename(&spare, &mid).unwrap();
        }
    }
    assert_computes(&scratch, 2 * ONE_CHANNEL);
}

#[test]
fn a_measurement_an_uncertainty_or_the_rounding_touches_no_unit() {
    let scratch = example_with_units();
    scratch.write("m.csv", MEASUREMENTS);
    for (from, to) in [
        ("# measurements = \"measurements.csv\"", "measurements = 'm.csv'"),
        ("total_uncertainty_db = 2.1", "total_uncertainty_db = 2.5"),
        ("txagc_uncertainty_db = 0.5", "txagc_uncertainty_db = 0.1"),
        ("# round_db = 0.01", "round_db = 0.5"),
    ] {
        let before = scratch.read("out/limits.csv");
        scratch.edit("device.toml", from, to);
        assert_computes(&scratch, NONE);
        assert_ne!(scratch.read("out/limits.csv"), before, "{to}");
    }
}

#[test]
fn of_exports_per_beam_that_are_taken_in_parts_only_the_missing_unit_is_computed() {
    let scratch = Scratch::example();
    scratch.write("codebook.csv", "beam_id,paired_with\n1,7\n2,6\n6,2\n7,1\n");
    scratch.edit("device.toml", "port{port}_{channel}", "beam{beam}");
    for surface in ["back", "right"] {
        for beam in [1, 2, 6, 7] {
            let mut all_channels = scratch.read(&export(beam, "low", surface));
            for channel in ["mid", "high"] {
                let text = scratch.read(&export(beam, channel, surface));
                all_channels.extend(text.split_inclusive('\n').skip_while(|line| line.starts_with(['#', 'x'])));
            }
            // The size of the first beam's file stands for all, and this much makes each pair a part.
            if beam == 1 {
                all_channels += &format!("{}\n", " ".repeat(999)).repeat(4200);
            }
            scratch.write(&format!("fields/n261/QTM0/beam{beam}_{surface}.csv"), all_channels);
        }
    }
    keep_units(&scratch);
    let (unit, _) = scratch.snapshot("out/.pdchar/units").pop_first().unwrap();
    fs::remove_file(scratch.path(&format!("out/.pdchar/units/{unit}"))).unwrap();
    assert_computes(&scratch, 1);
    scratch.edit("device.toml", "high = 28.3", "high = 28.301");
    assert_computes(&scratch, ONE_CHANNEL);
}
