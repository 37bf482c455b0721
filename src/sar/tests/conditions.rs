//! Tests of the consistency checks within a row. Each faulty row is paired with a correct one.

use super::*;

/// Each case is a finding's code, a correct row, and a faulty row that must get that finding and no other.
#[track_caller]
fn assert_only_faults_are_flagged(calculation: &Calculation, header: &str, cases: &[(&str, &str, &str)]) {
    for (code, correct, faulty) in cases {
        assert_eq!(finding_codes(calculation, &format!("{header}\n{correct}\n")), [""; 0], "{correct}");
        assert_eq!(finding_codes(calculation, &format!("{header}\n{faulty}\n")), [*code], "{faulty}");
    }
}

#[test]
fn a_plimit_needs_a_duty_cycle_and_a_power_that_its_band_can_have() {
    let cases = [
        ("duty-differs", "NR n41,1:1,24,1,1", "LTE B41,1:1,24,1,1"),
        ("duty-differs", "LTE B41 PC2,43.3%,26,1,1", "LTE B41 PC2,63.3%,26,1,1"),
        ("duty-differs", "LTE B2,1:1,24,1,1", "LTE B2,1:1.58,24,1,1"),
        ("power-too-high", "GSM850,1:8.3,34,1,1", "LTE B2,1:1,34,1,1"),
    ];
    assert_only_faults_are_flagged(&PLIMIT, "band,duty_cycle,power_dbm,sar_w_kg,mass_g", &cases);
    let cases = [
        ("duty-differs", "LTE B41 PC3,63.3,23,23,0.3,1", "LTE B41 PC3,43.3,23,23,0.3,1"),
        ("over-limit", "NR n101,43.3,23,23,0.7,1 g", "NR n2,43.3,23,23,0.7,1 g"),
    ];
    assert_only_faults_are_flagged(&REPORTED, "band,duty_cycle_pct,power_dbm,tune_up_dbm,sar_w_kg,mass_g", &cases);
}

#[test]
fn the_frequency_lies_in_the_band_and_the_drift_is_small() {
    let header = "Band,Freq. (MHz),BW (MHz),Drift (dB),duty_cycle,power_dbm,SAR 1g";
    let cases = [
        ("frequency-differs", "LTE B5,836.5,10,0,1:1,24,1", "LTE B5,1880,10,0,1:1,24,1"),
        ("frequency-differs", "GSM850,850,,0,1:8.3,32,1", "GSM1900,850,,0,1:8.3,32,1"),
        ("frequency-differs", "WLAN 5 GHz,5785,80,0,1:1,17,1", "WLAN 2.4 GHz,5785,80,0,1:1,17,1"),
        ("drift", "LTE B5,,,-0.2,1:1,24,1", "LTE B5,,,-0.21,1:1,24,1"),
    ];
    assert_only_faults_are_flagged(&PLIMIT, header, &cases);
}

#[test]
fn a_row_that_should_have_a_result_is_reported() {
    let header = "band,position,power_dbm,tune_up_dbm,SAR 1g,Note\nLTE B2,front,24,24,0.5,";
    let cases = [
        ("result-missing", "LTE B2,front,24,24,,", "LTE B2,back,24,24,,"),
        ("result-missing", "LTE B2,top,24,24,Excluded,", "LTE B2,top,24,24,Not tested,"),
        ("result-missing", "LTE B2,front,24,24,,2", "LTE B2,front,24,24,,2.10"),
    ];
    assert_only_faults_are_flagged(&REPORTED, header, &cases);
}

#[test]
fn results_of_which_none_was_compared_are_named() {
    let table = |heading: &str| format!("power_dbm,tune_up_dbm,SAR 1g,{heading}\n23,24,0.500,0.629\n");
    assert_eq!(finding_codes(&REPORTED, &table("Scaled SAR")), [""; 0]);
    assert_eq!(finding_codes(&REPORTED, &table("Computed SAR")), ["not-checked"]);
}

#[test]
fn a_printed_bound_or_ratio_must_meet_its_limit() {
    let header = "mass_g,a_sar_w_kg,b_sar_w_kg,distance_mm,printed_sum_w_kg,printed_splsr";
    // 1.5 W/kg at 30 mm give a ratio of 0.061, and at 60 mm one of 0.031.
    assert_only_faults_are_flagged(&SUMS, header, &[("over-splsr", "1,1,0.5,60,1.5,0.03", "1,1,0.5,30,1.5,0.06")]);
    assert_eq!(finding_codes(&SUMS, &format!("{header}\n1,0.8,0.8,,1.6,\n")), [""; 0]);
    assert_eq!(finding_codes(&SUMS, &format!("{header}\n1,0.8,0.8,,>1.6,\n")), ["over-limit"]);
}

#[test]
fn sums_and_ratios_add_the_terms_that_they_name() {
    let sums = "mass_g,① WWAN,② DTS,③ U-NII,① + ② WWAN + DTS,WWAN + U-NII (1+3)\n1,1.100,0.409,0.301,1.509,1.401\n";
    assert_eq!(results(&SUMS, sums, &["sum_w_kg", "agrees"]), ["1.5090 yes"]);
    let ratios = "FR2 PD (W/m2),DTS SAR 1g,U-NII SAR 1g,FR2 + DTS,FR2 + U-NII\n7.5,0.200,0.300,0.875,0.938\n";
    assert_eq!(results(&SUMS, ratios, &["total_exposure_ratio", "agrees"]), ["0.9375 yes"]);
    assert_eq!(finding_codes(&SUMS, &ratios.replace("0.938", "0.838")), ["disagrees"]);
}

#[test]
fn exclusion_follows_the_kdbs_rounding_and_iseds_formula_beyond_20_cm() {
    let with = |row: &str| format!("power_mw,gain_dbi,freq_mhz,spacing_mm,mass_g\n{row},1\n");
    // 10 mW at 5 mm give 3.03 at 2.3 GHz, and 3.07 at 2.35 GHz.
    let fcc = exclusion(Edition::Fcc);
    assert_eq!(results(&fcc, &with("10,0,2300,5"), &["excluded"]), ["yes"]);
    assert_eq!(results(&fcc, &with("10,0,2350,5"), &["excluded"]), ["no"]);
    // Beyond 20 cm the threshold is 13.1 mW × 2450^0.6834.
    let ised = exclusion(Edition::Ised);
    assert_eq!(results(&ised, &with("400,0,2450,250"), &["threshold_mw", "excluded"]), ["2712.86 yes"]);
    assert_eq!(results(&ised, &with("400,0,2450,200"), &["threshold_mw", "excluded"]), ["309.00 no"]);
}

#[test]
fn a_filing_may_compute_from_its_printed_milliwatts() {
    let header = "Tune-up Power (dBm),Max Power (mW),Frequency (MHz),Distance (mm),Calculated Threshold";
    let rows = "-1,0.79,2402,5,0.245\n-3,0.50,2441,5,0.157\n-11,0.079,2440,5,0.025\n-1,0.79,2402,5,0.235";
    let agrees = results(&exclusion(Edition::Fcc), &format!("{header}\n{rows}\n"), &["agrees"]);
    assert_eq!(agrees, ["yes", "yes", "yes", "no"]);
}

#[test]
fn a_caption_that_names_two_bands_gives_none() {
    let bands = |caption: &str| {
        let table = run(&REPORTED, format!("{caption}\npower_dbm,tune_up_dbm,SAR 1g\n23,24,0.5\n").as_bytes());
        table.unwrap().table.position("band").is_some()
    };
    assert!(bands("LTE Band 12") && !bands("LTE Band 12 & Band 17"));
}
