//! Tests of each calculation on tables with pdchar's column names.

use super::*;
use crate::mutations::mutations;
use crate::sar::formulas::{LimitBasis, repeats_needed};

#[test]
fn a_duty_cycle_may_be_a_ratio_a_percentage_or_slots() {
    let text = "mass_g,power_dbm,sar_w_kg,duty_cycle
1,20,0.1,1:1
1 g,20,0.1,1:10
1,20,0.1,10%
1,20,0.1,2 slots
1,20,0.1,1:4.15
1,,,
";
    assert_eq!(results(&PLIMIT, text, &["plimit_dbm"]), ["30.000", "20.000", "20.000", "23.820", "23.820", ""]);
    let in_percent = "mass_g,power_dbm,sar_w_kg,Duty Cycle (%)\n1,20,0.1,10\n";
    assert_eq!(results(&PLIMIT, in_percent, &["plimit_dbm"]), ["20.000"]);
}

#[test]
fn a_bad_row_is_refused_with_its_line() {
    let cases = [
        ("1,20,0.1,01:08:18", "time"),
        ("1,20,0.1,1:01", "time"),
        ("1,20,0.1,01:08.3", "time"),
        ("1,20,0.1,1:01:00 AM", "time"),
        ("1,20,0.1,0.0474", "time"),
        ("1,20,-0.1,1:1", "above zero"),
        (",20,0.1,1:1", "mass_g is missing"),
        ("1,20,0.1,", "duty_cycle is missing"),
        ("10,20,0.1,1:1", "--target-10g"),
    ];
    for (row, cause) in cases {
        let text = format!("mass_g,power_dbm,sar_w_kg,duty_cycle\n{row}\n");
        let message = refusal(&PLIMIT, &text);
        assert!(message.contains("t.csv, line 2"), "{message}");
        assert!(message.contains(cause), "{message}");
    }
}

const REPORTED_TABLE: &str =
    "band,mass_g,sar_w_kg,power_dbm,tune_up_dbm,duty_cycle_pct,power_drift_db,printed_reported_sar_w_kg
LTE B2,1,0.100,20.0,23,50,0.2,0.403
LTE B2,1,0.100,20.0,20,100,-0.21,0.104
LTE B2,1,0.700,20.0,20,100,,
LTE B41,1,0.700,20.0,20,,,
NR n77,1,0.500,20.0,20,,,
mystery,1,0.500,20.0,20,100,,
LTE B2,10,0.300,21.0,20,100,,
LTE B2,1,1.610,20.0,20,100,,
";

#[test]
fn reported_sar_is_scaled_flagged_and_compared_with_its_printed_value() {
    let expected = [
        "0.3991 under-tune-up yes",
        "0.1000 drift no",
        "0.7000",
        "0.7000 more-channels",
        "0.5000 more-channels",
        "0.5000 band-span-unknown",
        "0.3000 over-tune-up",
        "1.6100 repeat;second-repeat;over-limit;holder-check;more-channels",
    ];
    assert_eq!(results(&REPORTED, REPORTED_TABLE, &["reported_sar_w_kg", "flags", "agrees"]), expected);
}

#[test]
fn drift_is_flagged_in_a_table_of_repeats_alone() {
    let text = "mass_g,sar_w_kg,repeated_sar_w_kg,power_drift_db
1,0.9,0.91,0.9
1,0.9,0.91,0.1
";
    assert_eq!(results(&REPORTED, text, &["flags"]), ["not-scaled;drift", "not-scaled"]);
}

#[test]
fn repeats_follow_the_thresholds_and_the_ratio() {
    for (sars, repeats) in [
        (&[0.79][..], 0),
        (&[0.8], 1),
        (&[1.0, 1.2], 1),
        (&[1.0, 1.21], 2),
        (&[1.45, 1.4], 2),
        (&[1.5, 1.4], 2),
        (&[1.5, 1.2], 3),
    ] {
        assert_eq!(repeats_needed(sars, LimitBasis::OneGram), repeats, "{sars:?}");
        let over_ten_grams: Vec<f64> = sars.iter().map(|sar| 2.5 * sar).collect();
        assert_eq!(repeats_needed(&over_ten_grams, LimitBasis::TenGramsOfExtremity), repeats, "{sars:?}");
    }
}

const SUMS_TABLE: &str = "exposure,mass_g,wwan_sar_w_kg,other_sar_w_kg,distance_mm,mmwave_pd_mw_cm2
head,1,1.0,0.6,,0
head,1,1.25,1.0,100,-
head,1,1.25,1.0,50,-
head,1,1.25,1.0,,-
limb,10,3.0,2.0,125,-
head,1,0.4,0.4,,0.5
head,1,0.8,0,,0.6
head,1,1.7,0.1,900,-
";

#[test]
fn sums_over_the_limit_need_their_peaks_apart_and_mmwave_adds_by_ratio() {
    let expected = [
        "1.6000  1.0000",
        "2.2500 0.0338  blank-as-zero;separated",
        "2.2500 0.0675  blank-as-zero;over-splsr",
        "2.2500   blank-as-zero;over-limit",
        "5.0000 0.0894  blank-as-zero;separated",
        "0.8000  1.0000",
        "0.8000  1.1000 over-exposure-ratio",
        "1.8000   blank-as-zero;over-limit",
    ];
    assert_eq!(results(&SUMS, SUMS_TABLE, &["sum_w_kg", "splsr", "total_exposure_ratio", "flags"]), expected);
    let stated_limits = "mass_g,sar_w_kg,sar_limit_w_kg,pd_w_m2,pd_limit_w_m2\n10,1,2,6,30\n";
    assert_eq!(results(&SUMS, stated_limits, &["total_exposure_ratio"]), ["0.7000"]);
}

#[test]
fn a_liquid_may_deviate_by_five_percent() {
    let text = "measured_permittivity,target_permittivity,measured_conductivity_s_m,target_conductivity_s_m
42,40,1,1
40,40,0.94,1
";
    let found = results(&Calculation::Tissue, text, &["permittivity_delta_pct", "conductivity_delta_pct", "flags"]);
    assert_eq!(found, ["5.000 0.000", "0.000 -6.000 out-of-tolerance"]);
}

#[test]
fn a_system_check_may_deviate_by_ten_percent() {
    let text = "sar_w_kg,input_power_mw,target_sar_1w_w_kg\n11,250,40\n3.5,100,40\n";
    let found = results(&Calculation::SystemCheck, text, &["delta_pct", "flags"]);
    assert_eq!(found, ["10.000", "-12.500 out-of-tolerance"]);
}

#[test]
fn a_poorly_matched_dipole_is_flagged() {
    let found = results(&Calculation::Dipole, "resistance_ohm,reactance_ohm\n150,0\n", &["return_loss_db", "flags"]);
    assert_eq!(found, ["-6.021 poor-match"]);
}

const BUDGET: &str = "source,value_pct,distribution,divisor\nprobe,6,normal,2\nphantom,6.9282,rectangular,\n";

#[test]
fn a_budget_gets_its_totals() {
    let found = results(&Calculation::Uncertainty, BUDGET, &["source", "uncertainty_1g_pct"]);
    assert_eq!(found, ["probe 3.000", "phantom 4.000", "combined 5.000", "expanded 10.000"]);
}

#[test]
fn each_position_is_tested_at_its_least_distance() {
    let text = "position,trigger_distance_mm\nback,9\nback,7\ntop,4\n";
    let found = results(&Calculation::Proximity, text, &["test_distance_mm", "final_distance_mm"]);
    assert_eq!(found, ["8.0 6.0", "6.0 6.0", "3.0 3.0"]);
}

#[test]
fn carriers_add_as_powers_and_average_over_the_frame() {
    let text = "pcc_power_dbm,scc_power_dbm,gsm_slots\n20,20,4\n";
    assert_eq!(results(&Calculation::PowerSum, text, &["total_power_dbm", "frame_power_dbm"]), ["23.010 20.000"]);
}

#[test]
fn no_damaged_table_makes_a_calculation_panic() {
    let tables = [
        (REPORTED, REPORTED_TABLE),
        (SUMS, SUMS_TABLE),
        (Calculation::Uncertainty, BUDGET),
        (PLIMIT, REPORTED_TABLE),
        (Calculation::PowerSum, REPORTED_TABLE),
        (REPORTED, as_printed::RESULTS),
        (SUMS, as_printed::SEVERAL_SUMS),
    ];
    for (calculation, text) in tables {
        let samples = [text.as_bytes().to_vec()];
        let refused = mutations(&samples).step_by(8).filter(|bytes| run(&calculation, bytes).is_err()).count();
        assert!(refused > 50, "{calculation:?}");
    }
}
