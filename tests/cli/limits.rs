//! The main job.

use crate::support::*;

/// Ten beams and five pairs.
const EXAMPLE_LIMITS: usize = 15;

#[test]
fn the_simulated_handset_gives_the_limits_of_the_plain_reference() {
    let scratch = Scratch::new();
    let project = repository("simdata/handset/device.toml");
    scratch.pdchar_with("run --out out", &[&project]).exits(0).says("pair 18+146");
    let limits = scratch.table("out/limits.csv");
    let expected = scratch.table(&repository("tests/data/handset_limits.csv"));
    assert_eq!([limits.len(), expected.len()], [90; 2]);
    for column in ["unrounded_dbm", "pd_w_m2"] {
        assert!(worst_error_db(&limits, &expected, LIMIT_KEY, column) < TOLERANCE_DB);
    }
    for limit in &limits {
        let rounding_db = number(limit, "unrounded_dbm") - number(limit, "input_power_limit_dbm");
        assert!((0.0..0.01001).contains(&rounding_db), "{limit:?}");
    }
    let files = scratch.results("out");
    let [of_limits, of_validations, of_coverage] = [2 * (4 + 1 + 1 + 1) + 3, 8, 2 * 3];
    let plots = files.keys().filter(|name| name.starts_with("plots/")).count();
    assert_eq!(plots, of_limits + of_validations + of_coverage);
    scratch.pdchar("diff out out/pd_char.xlsx#limits --tolerance-db 0").exits(0).says("No change in 90 limits");
    let library = pdchar::characterize(&project).unwrap();
    assert_eq!(library.limits.len(), limits.len());
    for (ours, row) in library.limits.iter().zip(&limits) {
        assert_eq!(format!("{:.2}", ours.input_power_limit.0), row["input_power_limit_dbm"]);
    }
}

#[test]
fn the_example_is_provisional_until_its_test_plan_has_been_measured() {
    let scratch = Scratch::example();
    scratch.run().exits(0).says("provisional");
    assert_eq!(scratch.finding_codes(), ["provisional", "plan-open"]);
    let before = scratch.table("out/limits.csv");
    // Each planned case comes out at half the simulation: delta is 3.01 dB, of which 2.51 dB count.
    assert_eq!(scratch.play_laboratory(0.5), 2);
    scratch.pdchar("run device.toml --out out --deny warnings").exits(0).says("0 units computed");
    assert_eq!(scratch.verdict(), "compliant");
    assert_eq!(scratch.finding_codes(), [""; 0]);
    let now = scratch.table("out/limits.csv");
    assert_eq!([now.len(), before.len()], [EXAMPLE_LIMITS; 2]);
    for (now, before) in now.iter().zip(&before) {
        let rise_db = number(now, "unrounded_dbm") - number(before, "unrounded_dbm");
        assert!((rise_db - 2.5103).abs() < 0.001, "{now:?}");
        assert_eq!(now["provisional"], "false");
    }
}

#[test]
fn a_check_that_stays_over_the_target_exits_1_with_the_results_written() {
    let scratch = Scratch::example();
    scratch.write("m.csv", "band,beam_id,surface,power_dbm,purpose,measured_w_m2\nn261,0,back,6,check,50\n");
    scratch.set("measurements = 'm.csv'");
    scratch.run().exits(1).says("not compliant");
    assert_eq!(scratch.finding_codes()[0], "check-over-target");
}

#[test]
fn the_limits_do_not_depend_on_the_simulated_power_and_round_down_to_any_step() {
    let scratch = Scratch::example();
    scratch.run().exits(0);
    let before = scratch.table("out/limits.csv");
    scratch.edit("device.toml", "[pd.bands.n261]", "[pd.bands.n261]\nsim_power_dbm = 13");
    scratch.set("round_db = 0.125");
    scratch.run().exits(0);
    let now = scratch.table("out/limits.csv");
    assert_eq!([now.len(), before.len()], [EXAMPLE_LIMITS; 2]);
    for (now, before) in now.iter().zip(&before) {
        assert!((10.0 * (number(now, "pd_w_m2") / number(before, "pd_w_m2")).log10() - 7.0).abs() < 0.001);
        assert_eq!(number(now, "input_power_limit_dbm"), (number(before, "unrounded_dbm") * 8.0).floor() / 8.0);
    }
}

const TWO_AREAS: &str = "[pd]
codebook = 'c.csv'
simulated = 'pd.csv'
regime = 'icnirp-2020'
sim_power_dbm = 0
total_uncertainty_db = 0
txagc_uncertainty_db = 0
[pd.bands.n260]
channels_ghz = { mid = 39 }
[pd.modules.A]
surfaces = ['back']
reported_surfaces = ['back_10mm']
";

#[test]
fn under_icnirp_the_stricter_area_governs_and_a_further_surface_does_not() {
    let scratch = Scratch::new();
    scratch.write("device.toml", TWO_AREAS);
    scratch.write("c.csv", "beam_id\n1\n2\n");
    scratch
        .write("pd.csv", "beam_id,area_cm2,back (W/m2),back_10mm (W/m2)\n1,4,10,30\n1,1,19,30\n2,4,10,1\n2,1,40,1\n");
    // At 10 mm beam 1 gives three times its density on the back, and so three times the limit.
    scratch.run().exits(1).says("[over-limit]").says("beam 1 on back_10mm");
    let limit_w_m2 = 55.0 / 39f64.powf(0.177);
    let limits = scratch.table("out/limits.csv");
    let expected = [("4", 10.0 / limit_w_m2), ("1", 20.0 / limit_w_m2)];
    assert_eq!(limits.len(), expected.len());
    for (row, (area, share)) in limits.iter().zip(expected) {
        assert_eq!(row["area_cm2"], area);
        assert!((number(row, "unrounded_dbm") + 10.0 * f64::log10(share)).abs() < 1e-4, "{row:?}");
    }
    assert_eq!(
        cells(&scratch.table("out/surface_ratios.csv")[1], &["surface", "in_limit", "ratio"]),
        "back_10mm false 3.0000"
    );
    scratch.pdchar("run device.toml --out out").exits(1);
    assert!(
        scratch
            .results("out")
            .keys()
            .filter(|name| name.contains("plots/"))
            .eq(["plots/limits.png", "plots/limits_n260_A.png"])
    );
}

#[test]
fn the_results_are_the_same_bytes_on_any_number_of_threads_and_from_any_folder() {
    let scratch = Scratch::example();
    scratch.pdchar("run device.toml --out one --threads 1 --format json,parquet").exits(0);
    scratch
        .pdchar_with(
            "run --out three --threads 3 --format json,parquet",
            &[scratch.path("device.toml").to_str().unwrap()],
        )
        .exits(0);
    let one = scratch.results("one");
    let three = scratch.results("three");
    assert!(one.contains_key("report.html") && one.contains_key("limits.parquet"));
    assert!(one.keys().eq(three.keys()));
    for (name, bytes) in &one {
        assert!(three[name] == *bytes, "{name} differs");
    }
    let json: serde_json::Value = serde_json::from_slice(&one["limits.json"]).unwrap();
    assert_eq!(json[0]["input_power_limit_dbm"], number(&scratch.table("one/limits.csv")[0], "input_power_limit_dbm"));
    scratch.pdchar("diff one one/limits.parquet --tolerance-db 0").exits(0).says("No change in 15 limits");
}
