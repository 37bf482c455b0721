//! The figures for Part 1, against the example that docs/part1.md works by hand.

use crate::support::*;

const PROJECT: &str = "[pd]
codebook = 'codebook.csv'
simulated = 'pd.csv'
measurements = 'lab.csv'
sim_power_dbm = 6
total_uncertainty_db = 2.1
txagc_uncertainty_db = 0.5
bands.n261.channels_ghz = { mid = 27.925 }
modules.QTM0.surfaces = ['back', 'front']
[pd.part1]
share_pct = 75
other_radios = 'wlan.csv'
";

const LABORATORY: &str = "beam_id,paired_with,surface,purpose,power_dbm,measured_w_m2
1,,back,validation,6,12.6
129,,back,validation,6,9.5
129,,front,check,3.36,0.4
";

const PAIR_ON_THE_FRONT: &str = "1,129,front,compliance,-1.59,0.60\n";
const RADIOS: &str =
    "surface,transmitter,reported_sar_w_kg\nback,WLAN,0.30\nback,BT,0.05\nfront,WLAN,0.80\nfront,BT,0.10\n";

fn worked_example() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("device.toml", PROJECT);
    scratch.write("codebook.csv", "band,module,beam_id,paired_with\nn261,QTM0,1,129\nn261,QTM0,129,1\n");
    let densities = "1,,mid,20,1.0\n129,,mid,16,1.2\n1,129,mid,50,3.0\n";
    scratch.write("pd.csv", format!("beam_id,paired_with,channel,back (W/m2),front (W/m2)\n{densities}"));
    scratch.write("lab.csv", format!("{LABORATORY}{PAIR_ON_THE_FRONT}"));
    scratch.write("wlan.csv", RADIOS);
    scratch
}

fn column(scratch: &Scratch, table: &str, name: &str, decimals: usize) -> Vec<String> {
    scratch.table(&format!("out/{table}.csv")).iter().map(|row| format!("{:.decimals$}", number(row, name))).collect()
}

fn ratios(scratch: &Scratch) -> Vec<String> {
    column(scratch, "exposure_ratio", "total_exposure_ratio", 4)
}

#[test]
fn the_reported_pd_and_the_ratio_are_those_of_the_manual() {
    let scratch = worked_example();
    scratch.run_with_reports().exits(0);
    assert_eq!(scratch.verdict(), "compliant");
    let manual = scratch.read(&repository("docs/part1.md"));
    let reported = scratch.table("out/reported_pd.csv");
    for (reported, ratio) in reported.iter().zip(scratch.table("out/exposure_ratio.csv")) {
        let line = manual.lines().find(|line| line.starts_with(&format!("| {} |", reported["surface"]))).unwrap();
        let by_hand = Vec::from_iter(line.split(" = ").skip(1).map(|rest| rest.split(' ').next().unwrap()));
        assert!((number(reported, "reported_w_m2") - by_hand[0].parse::<f64>().unwrap()).abs() <= 0.005);
        assert!((number(&ratio, "total_exposure_ratio") - by_hand[1].parse::<f64>().unwrap()).abs() <= 0.00051);
    }
    assert_eq!(Vec::from_iter(reported.iter().map(|row| &row["basis"])), ["predicted", "measured"]);
    let plan = scratch.table("out/part1_plan.csv");
    let tests = Vec::from_iter(plan.iter().map(|row| cells(row, &["beam_id", "paired_with", "surface", "power_dbm"])));
    assert_eq!(tests, ["1  back 2.39", "129  back 3.36", "1 129 back -1.59"]);
    assert!(scratch.read("out/report.html").contains("mmWave + WLAN + BT"));

    scratch.write("sum.csv", "mass_g,wlan_sar_w_kg,bt_sar_w_kg,mmwave_pd_w_m2\n1,0.30,0.05,7.4907\n");
    assert_eq!(scratch.pdchar("sar simultaneous sum.csv").records()[0]["total_exposure_ratio"], ratios(&scratch)[0]);
}

#[test]
fn a_ratio_over_one_is_an_error_unless_the_radios_never_send_together() {
    let scratch = worked_example();
    scratch.edit("wlan.csv", "back,BT,0.05", "back,BT,0.11");
    scratch.run().exits(1);
    assert_eq!(scratch.places("over-exposure-ratio"), "back (mmWave + WLAN + BT)");
    scratch.append("together = [['wlan'], ['BT']]");
    scratch.run().exits(0);
    // 0.7491 + 0.30 / 1.6, and 0.7491 + 0.11 / 1.6.
    assert_eq!(ratios(&scratch)[..2], ["0.9366", "0.8178"]);
    scratch.restate("together", "[['WLAN']]");
    scratch.run().exits(2).says("has no set with \"BT\"");
}

#[test]
fn a_table_with_a_column_per_radio_gives_the_same_ratios_and_an_extremity_its_own_limit() {
    let scratch = worked_example();
    scratch.run().exits(0);
    let of_rows = ratios(&scratch);
    let headings = "Position,WLAN 1g SAR (W/kg),BT 1g SAR (W/kg),Sum (W/kg)";
    scratch.write("wlan.csv", format!("{headings}\nRear,0.30,0.01,0.31\nRear,0.1,0.05,0.15\nFront,0.80,0.10,0.90\n"));
    scratch.run().exits(0);
    assert_eq!((ratios(&scratch), scratch.doubts()), (of_rows, vec![]));
    scratch.write("wlan.csv", RADIOS);
    scratch.restate("other_radios", "{ path = 'wlan.csv', mass_g = 10, exposure = 'extremity' }");
    scratch.run().exits(0);
    // 0.7491 + 0.35 / 4.
    assert_eq!(ratios(&scratch)[0], "0.8366");
}

#[test]
fn a_missing_or_ambiguous_term_is_named() {
    let scratch = worked_example();
    let warnings = [
        ("front,BT,0.10\n", "", "no-sar-at-position", "front (BT)"),
        ("front,", "top,", "no-sar-at-position", "front (WLAN, BT)"),
        ("front,", "top,", "no-pd-at-position", "top"),
    ];
    for (from, to, code, place) in warnings {
        scratch.write("wlan.csv", RADIOS.replace(from, to));
        scratch.run().exits(0);
        assert_eq!((scratch.places(code), scratch.verdict()), (place.to_owned(), "provisional".to_owned()));
    }
    let errors =
        [("BT", "WLAN", "already has a SAR"), ("front", "left cheek", "faces the body"), ("0.05", "-1", "negative")];
    for (from, to, message) in errors {
        scratch.write("wlan.csv", RADIOS.replace(from, to));
        scratch.run().exits(2).says(message).says("wlan.csv, line");
    }
    scratch.restate("share_pct", "0.75");
    scratch.run().exits(2).says("share_pct is 0.75, outside 2 to 100");
}

#[test]
fn no_radio_is_lost_or_taken_unscaled_in_a_table_as_reports_print_it() {
    let scratch = worked_example();
    let run_with = |table: &str| {
        scratch.write("wlan.csv", table);
        scratch.run()
    };
    run_with("Position,WLAN 1g SAR (W/kg),BT 10g SAR (W/kg)\nBack,0.3,5.0\nFront,0.8,0.1\n").exits(1);
    assert_eq!(scratch.places("over-exposure-ratio"), "back (mmWave + BT)");
    run_with("Position,WLAN 1g SAR (W/kg),WLAN 10g SAR (W/kg)\nBack,0.35,0.2\nFront,0.9,0.4\n").exits(0);
    assert_eq!(ratios(&scratch), ["0.9678", "0.6355"]);
    run_with("Position,WLAN SAR (W/kg),WLAN SAR (W/kg)\nBack,0.3,0.3\n").exits(2).says("the same transmitter");
    let rows = "Back,WLAN,0.2,0.30\n,BT,0.04,0.05\nFront,WLAN,0.7,0.80\n,BT,0.09,0.10\n";
    let ordinary = format!("Position,Mode,Measured 1g SAR (W/kg),Reported 1g SAR (W/kg)\n{rows}");
    run_with(&ordinary).exits(2).says("is not scaled to the tune-up power");
    scratch.restate("other_radios", "{ path = 'wlan.csv', ignore = ['Measured 1g SAR (W/kg)'] }");
    run_with(&ordinary).exits(0);
    assert_eq!(ratios(&scratch), ["0.9678", "0.6355"]);
}

#[test]
fn a_measurement_for_compliance_changes_no_limit_and_fails_above_the_target_plus_the_uncertainty() {
    let scratch = worked_example();
    scratch.write("device.toml", PROJECT.split("[pd.part1]").next().unwrap());
    scratch.set("design_target_w_m2 = 5");
    scratch.run().exits(0);
    assert!(!scratch.path("out/exposure_ratio.csv").exists());
    let limits = scratch.read("out/limits.csv");
    let plan = scratch.read("out/part1_plan.csv");
    scratch.restate("measurements", "['lab.csv', 'part1.csv']");
    // The target plus 2.1 dB is 8.11 W/m².
    for (measured_w_m2, status, code) in [(2.5, 0, None), (8.1, 0, None), (8.2, 1, Some("compliance-over-target"))] {
        let values = ["measured_w_m2".to_owned(), measured_w_m2.to_string(), "4.4".to_owned(), "3.9".to_owned()];
        scratch.write(
            "part1.csv",
            String::from_iter(plan.lines().zip(values).map(|(row, value)| format!("{row},{value}\n"))),
        );
        scratch.run().exits(status);
        assert_eq!(
            (scratch.read("out/limits.csv"), scratch.doubts()),
            (limits.clone(), Vec::from_iter(code.map(str::to_owned)))
        );
        assert_eq!(scratch.places("reported-over-limit").is_empty(), measured_w_m2 < 5.0);
    }
}

#[test]
fn a_measurement_for_compliance_is_no_check_and_only_it_may_be_of_a_pair() {
    let scratch = worked_example();
    scratch.edit("lab.csv", "check", "compliance");
    scratch.run().exits(0);
    assert_eq!(scratch.places("plan-open"), "n261 QTM0 beam 129 on front (check)");
    scratch.write("lab.csv", format!("{LABORATORY}{}", PAIR_ON_THE_FRONT.replace("compliance", "check")));
    scratch.run().exits(2).says("give it the purpose compliance");
    scratch.write("lab.csv", format!("{LABORATORY}{}", PAIR_ON_THE_FRONT.replace("129", "130")));
    scratch.run().exits(2).says("has no pair 1+130");
}

#[test]
fn a_module_without_a_farther_plane_counts_with_its_nearer_one() {
    let scratch = worked_example();
    scratch.edit("wlan.csv", "back,", "back_10mm,");
    scratch.run().exits(0);
    assert_eq!(ratios(&scratch)[0], "0.9678");
    scratch.set("modules.QTM1 = { surfaces = ['back', 'front'], reported_surfaces = ['back_10mm'] }");
    scratch.write("codebook.csv", scratch.read("codebook.csv") + "n261,QTM1,2,\n");
    scratch.write("far.csv", "beam_id,channel,back (W/m2),front (W/m2),back_10mm (W/m2)\n2,mid,10,0.1,1\n");
    scratch.restate("simulated", "['pd.csv', 'far.csv']");
    scratch.run().exits(0);
    let farther = &scratch.table("out/exposure_ratio.csv")[0];
    assert_eq!(cells(farther, &["surface", "module", "total_exposure_ratio"]), "back_10mm QTM0 0.9678");
    assert_eq!(scratch.places("no-sar-at-position"), "back (WLAN, BT)");
}
