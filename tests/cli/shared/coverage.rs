use super::handset::{expected, reference_project};
use super::shared;
use crate::support::*;

#[test]
#[ignore = "reads ../shared"]
fn the_handsets_eirp_and_coverage_are_the_plain_references() {
    let scratch = reference_project("coverage.toml");
    scratch.pdchar("run device.toml --out out").exits(0);
    assert_eq!(scratch.finding_codes(), ["peak-at-edge", "plan-open"]);
    assert!(scratch.read("out/report.html").contains("The module of the best single beam"));
    let eirp_key = [LIMIT_KEY, &["channel"]].concat();
    let tables = [
        ("eirp", &eirp_key[..], &["power_dbm", "peak_eirp_dbm", "trp_dbm"][..]),
        ("coverage", COVERAGE_KEY, &COVERAGE_FIGURES),
    ];
    for (name, key, columns) in tables {
        let found = scratch.table(&format!("out/{name}.csv"));
        assert_eq!(found.len(), expected(name).len());
        for column in columns {
            let error_db = worst_error_db(&found, &expected(name), key, column);
            println!("{name}.csv, {column}: {error_db:.4} dB");
            assert!(error_db < TOLERANCE_DB);
        }
    }
}

#[test]
#[ignore = "reads ../shared"]
fn hfss_horns_have_their_realized_gain_and_lose_it_without_their_index() {
    let scratch = Scratch::new();
    for (name, bytes) in scratch.snapshot(&shared("farfield/hfss-horns")) {
        scratch.write(&name, bytes);
    }
    scratch.run().exits(0);
    assert_eq!(scratch.doubts(), ["no-pairs"]);
    let coverage = scratch.table("out/coverage.csv");
    let gain = coverage.iter().find(|row| row["power"] == "gain").unwrap();
    for (figure, expected_dbi) in [("peak", 19.199), ("p20", -7.157), ("p50", -3.960), ("p85", 5.905)] {
        let found_dbi = number(gain, &format!("{figure}_eirp_dbm"));
        println!("{figure}: {found_dbi} for {expected_dbi} dBi");
        assert!((found_dbi - expected_dbi).abs() < 0.001);
    }

    let at_the_origin = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [name, file, _, _, _] => format!("{name} {file} 0 0 0\n"),
        _ => format!("{line}\n"),
    };
    scratch.write("eep.txt", scratch.read("eep.txt").lines().map(at_the_origin).collect::<String>());
    scratch.run().exits(0).says("far-power-too-high");
}

#[test]
#[ignore = "reads ../shared"]
fn solvers_own_far_fields_have_their_power_and_directivity_and_cuts_are_refused() {
    let inspect = |name: &str| Scratch::new().pdchar_with("inspect --json", &[&shared(&format!("farfield/{name}"))]);
    // Each is held to half of its last digit.
    let cases = [
        ("hfss-horns/element_1_1.ffd", 1.045, 5e-4, 13.08),
        ("single/cst.ffs", 0.498, 5e-4, 15.46),
        ("single/feko_sphere.ffe", 0.03805, 5e-6, 18.31),
    ];
    for (name, radiated_w, rounding_w, directivity_dbi) in cases {
        let found = inspect(name).exits(0).json();
        println!("{name}: {} W, {} dBi", found["radiated_w"], found["directivity_dbi"]);
        assert!((found["radiated_w"].as_f64().unwrap() - radiated_w).abs() <= rounding_w);
        assert!((found["directivity_dbi"].as_f64().unwrap() - directivity_dbi).abs() <= 0.005);
    }
    for name in ["single/feko_cut.ffe", "single/hfss_cut.ffd"] {
        inspect(name).exits(2).says("a cut or a part of a sphere");
    }
    let indexes = [("single/hfss_metadata.xml", 4.75, 0.01), ("single/pyaedt_antenna_metadata.json", -37.022, 1.0)];
    for (name, x_mm, incident_w) in indexes {
        let first = &inspect(name).exits(0).json()["ports"][0];
        assert_eq!(first["file"], "exportfield_0.ffd");
        assert!((first["centre_mm"][0].as_f64().unwrap() - x_mm).abs() < 1e-9);
        assert_eq!(first["drives"][0]["incident_w"], incident_w);
    }
}

/// The laboratory validates the new beams, and finds each module as far under its simulation as it was before.
#[test]
#[ignore = "reads ../shared"]
fn the_handsets_designs_reach_their_goals_as_a_run_confirms() {
    // 0.05 dB and 0.07 dB under what a plain script finds with greedy choices, an assignment and swaps.
    let goals = [("n261", [("single", 13.50), ("pairs", 12.00)]), ("n260", [("single", 13.33), ("pairs", 11.75)])];
    let scratch = reference_project("coverage.toml");
    scratch.run().exits(0);
    let groups = scratch.table("out/delta_min.csv");
    let given = scratch.read("device.toml");
    for (band, goals) in goals {
        scratch.write("device.toml", &given);
        let design = scratch.pdchar(&format!("design device.toml --band {band} --phase-bits 3 --out new.csv --json"));
        let design = design.exits(0).json();
        scratch.restate("codebook", "'new.csv'");
        scratch.edit("device.toml", "measurements =", "#");
        scratch.run().exits(0);
        let mut results = "band,beam_id,surface,channel,power_dbm,measured_w_m2\n".to_owned();
        for row in scratch.table("out/test_plan.csv").iter().filter(|row| row["purpose"] == "validation") {
            let is_its_group = |group: &&Record| cells(group, &["band", "module"]) == cells(row, &["band", "module"]);
            let delta_db = number(groups.iter().find(is_its_group).unwrap(), "delta_min_db");
            let case = cells(row, &["band", "beam_id", "surface", "channel", "power_dbm"]).replace(' ', ",");
            results += &format!("{case},{}\n", number(row, "expected_w_m2") * 10f64.powf(-delta_db / 10.0));
        }
        scratch.write("lab.csv", results);
        scratch.set("measurements = 'lab.csv'");
        scratch.run().exits(0);
        for (beams, goal_dbm) in goals {
            let [before_dbm, after_dbm] = ["before", "after"].map(|codebook| designed_dbm(&design, beams, codebook));
            let run_dbm = scratch.mean_eirp_dbm(band, beams);
            println!("{band} {beams}: from {before_dbm} to {after_dbm} dBm; a run gives {run_dbm:.4} dBm");
            assert!(run_dbm >= goal_dbm && (run_dbm - after_dbm).abs() < 0.001);
        }
    }
}
