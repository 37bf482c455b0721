use std::process::Command;

use super::shared;
use crate::support::*;

pub fn expected(name: &str) -> Vec<Record> {
    records(&std::fs::read_to_string(shared(&format!("fullwave/expected/{name}.csv"))).unwrap())
}

fn reference() -> Scratch {
    reference_project("device.toml")
}

/// One of the reference handset's projects, reading its files where they are.
pub fn reference_project(name: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.copy_project(&shared(&format!("fullwave/{name}")));
    scratch
}

#[test]
#[ignore = "reads ../shared"]
fn every_density_and_limit_holds_and_only_the_edges_and_the_checks_are_open() {
    let scratch = reference();
    scratch.pdchar("run device.toml --out out").exits(0).says("For 26 of 270 limits");
    let (densities, limits) = (scratch.table("out/pd.csv"), scratch.table("out/limits.csv"));
    assert_eq!((densities.len(), limits.len()), (3240, 270));
    let errors = [
        worst_error_db(&densities, &expected("pd"), PD_KEY, "pd_w_m2"),
        worst_error_db(&limits, &expected("limits"), LIMIT_KEY, "unrounded_dbm"),
    ];
    println!("densities and limits: {errors:.4?} dB");
    assert!(errors.iter().all(|&error| error < TOLERANCE_DB));
    assert!(limits.iter().all(|limit| number(limit, "input_power_limit_dbm") <= number(limit, "unrounded_dbm")));
    assert_eq!(scratch.finding_codes(), ["peak-at-edge", "plan-open"]);

    scratch.use_table("out/pd.csv");
    scratch.pdchar("run device.toml --out again --tables-only").exits(0);
    assert!(worst_error_db(&scratch.table("again/limits.csv"), &limits, LIMIT_KEY, "unrounded_dbm") < 0.001);
}

#[test]
#[ignore = "reads ../shared"]
fn following_the_test_plan_and_accepting_the_edges_makes_it_compliant() {
    // From nothing, and from the validations that come with it.
    for has_validations in [false, true] {
        let scratch = reference();
        let validations = shared("fullwave/measurements.csv");
        if has_validations {
            scratch.run().exits(0).says("12 measurements to make");
            let mut checks = "band,beam_id,surface,power_dbm,purpose,expected_w_m2,measured_w_m2\n".to_owned();
            for row in scratch.table("out/test_plan.csv") {
                let planned = cells(&row, &["band", "beam_id", "surface", "power_dbm", "purpose", "expected_w_m2"]);
                checks += &format!("{},{:.3}\n", planned.replace(' ', ","), 0.8 * number(&row, "expected_w_m2"));
            }
            scratch.write("checks.csv", checks);
            scratch.edit("device.toml", &format!("\"{validations}\""), &format!("['{validations}', 'checks.csv']"));
        } else {
            scratch.edit("device.toml", "measurements =", "#");
            scratch.play_laboratory(0.8);
        }
        scratch.run().exits(0);
        assert_eq!(scratch.verdict(), "provisional");
        assert_eq!(scratch.finding_codes(), ["peak-at-edge"]);
        scratch
            .append("[[accept]]\ncode = 'peak-at-edge'\nreason = 'The planes end at the walls of the solved region.'");
        scratch.pdchar("run device.toml --out out --tables-only --deny warnings").exits(0);
        assert_eq!(scratch.verdict(), "compliant");
    }
}

#[test]
#[ignore = "reads ../shared, and needs Python with NumPy and h5py"]
fn a_device_of_real_size_holds_on_a_page_under_10_mb_and_warns_only_that_it_is_unmeasured() {
    let scratch = Scratch::new();
    let script = shared("reference/flagship.py");
    finish(Command::new("python3").arg(script).arg(scratch.path("."))).exits(0);
    scratch.pdchar("run device.toml --out out").exits(0);
    assert!(scratch.read("out/report.html").len() < 10_000_000);

    let oracle = [shared("reference/oracle.py"), scratch.path("device.toml").display().to_string()];
    let expected =
        finish(Command::new("python3").args(oracle).args(["--only", "n261/QTM1/mid/top"])).exits(0).records();
    assert_eq!(expected.len(), 96);
    assert!(worst_error_db(&scratch.table("out/pd.csv"), &expected, PD_KEY, "pd_w_m2") < TOLERANCE_DB);
    assert_eq!(scratch.finding_codes(), ["provisional", "plan-open"]);
}

#[test]
#[ignore = "reads ../shared"]
fn every_metric_window_and_area_holds() {
    for rows in expected("metrics").chunks(45) {
        let (scratch, row) = (reference(), &rows[0]);
        let codebook = scratch.read(&shared("fullwave/codebook.csv"));
        scratch.write(
            "one.csv",
            codebook
                .lines()
                .filter(|line| line.starts_with("band") || line.starts_with("n261") && line.contains("QTM0"))
                .collect::<Vec<_>>()
                .join("\n"),
        );
        scratch.edit("device.toml", &shared("fullwave/codebook.csv"), "one.csv");
        scratch.edit("device.toml", "measurements =", "#");
        scratch.edit("device.toml", "[\"back\", \"front\", \"right\", \"top\"]", "'back'");
        scratch.set(&format!(
            "metric = '{}'\nwindow = '{}'\narea_cm2 = {}",
            row["metric"], row["window"], row["area_cm2"]
        ));
        scratch.run().exits(0);
        // Only one surface of one module is kept.
        let expected_codes = ["no-beams", "export-not-used", "peak-at-edge"];
        assert!(scratch.doubts().iter().all(|code| expected_codes.contains(&code.as_str())), "{:?}", scratch.doubts());
        let error = worst_error_db(&scratch.table("out/pd.csv"), rows, PD_KEY, "pd_w_m2");
        println!("{}: {error:.4} dB", cells(row, &["metric", "window", "area_cm2"]));
        assert!(error < if row["window"] == "square" { TOLERANCE_DB } else { 0.03 });
    }
}

/// Per port the whole handset; per beam one module, since the script needs a minute and a half for all.
fn assert_holds_rewritten_as(layout: &str, module: &str) {
    for flags in [&[][..], &["--per-beam", "--module", module]] {
        let scratch = Scratch::new();
        let script = [shared("reference/export_text.py"), shared("fullwave/device.toml")];
        finish(Command::new("python3").args(script).arg(scratch.path(".")).args(["--layout", layout]).args(flags))
            .exits(0);
        scratch.run().exits(0);
        let expected: Vec<Record> =
            expected("pd").into_iter().filter(|row| flags.is_empty() || row["module"] == module).collect();
        let error = worst_error_db(&scratch.table("out/pd.csv"), &expected, PD_KEY, "pd_w_m2");
        println!("{layout} {flags:?}: {error:.4} dB");
        assert!(error < TOLERANCE_DB);
        // The script states 30 dBm, and not every module's planes catch more than CST's default of half of that.
        let is_due = |code: &String| code == "peak-at-edge" || layout == "cst" && code == "cst-drive";
        assert!(scratch.doubts().iter().all(is_due), "{:?}", scratch.doubts());
    }
}

#[test]
#[ignore = "reads ../shared, and needs Python with NumPy, SciPy, pandas and h5py"]
fn it_holds_rewritten_as_nfd() {
    assert_holds_rewritten_as("nfd", "QTM0");
}

#[test]
#[ignore = "reads ../shared, and needs Python with NumPy, SciPy, pandas and h5py"]
fn it_holds_rewritten_as_fld() {
    assert_holds_rewritten_as("fld", "QTM1");
}

#[test]
#[ignore = "reads ../shared, and needs Python with NumPy, SciPy, pandas and h5py"]
fn it_holds_rewritten_as_cst() {
    assert_holds_rewritten_as("cst", "QTM2");
}

#[test]
#[ignore = "reads ../shared"]
fn its_planes_lie_2_mm_from_its_housing() {
    let scratch = reference();
    scratch.append("[pd.housing]\nmin_mm = [-18, -24, -4]\nmax_mm = [18, 24, 4]");
    scratch.run().exits(0);
    assert_eq!(scratch.places("distance-differs"), "");
    scratch.restate("max_mm", "[16, 24, 4]");
    scratch.run().exits(0);
    assert!(scratch.places("distance-differs").starts_with("n261 QTM0 right (4.00 mm outside, for 2 mm)"));
}

#[test]
#[ignore = "reads ../shared"]
fn a_turned_module_keeps_its_densities_and_limits() {
    let turned = Scratch::new();
    let mut command = Command::new("python3");
    command.args([shared("reference/turn.py"), shared("fullwave/device.toml")]).arg(turned.path(""));
    finish(command.args(["--band", "n261", "--module", "QTM1"])).exits(0);
    let project = turned.read("device.toml");
    for (metric, window) in [("total", "square"), ("tot+", "square"), ("total", "rotating"), ("tot+", "rotating")] {
        let original = reference();
        turned.write("device.toml", &project);
        for scratch in [&original, &turned] {
            scratch.set(&format!("metric = '{metric}'\nwindow = '{window}'"));
            scratch.run().exits(0);
        }
        let error_db =
            |table: &str, key, column| worst_error_db(&original.table(table), &turned.table(table), key, column);
        let errors =
            [error_db("out/pd.csv", PD_KEY, "pd_w_m2"), error_db("out/limits.csv", LIMIT_KEY, "unrounded_dbm")];
        println!("turned, {metric} and {window}: {errors:.4?} dB");
        assert!(errors.iter().all(|&error| error < TOLERANCE_DB));
    }
}
