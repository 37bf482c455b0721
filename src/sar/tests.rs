use super::edition::Edition;
use super::mass::Mass;
use super::reported::repeats_needed;
use super::worksheet::Calculation;
use crate::mutations::mutations;
use crate::problem::Problems;
use crate::table::{Figure, Origin, Sheet, Table};

const PLIMIT: Calculation = Calculation::Plimit { targets_w_kg: [Some(Figure { value: 1.0, half_digit: 0.0 }), None] };
const SUMS: Calculation = Calculation::Simultaneous { pd_limit_w_m2: 10.0 };

fn work(calculation: Calculation, text: &[u8]) -> Result<Table, Problems> {
    let sheet = Sheet::parse(text, &Origin::new("t.csv"), calculation.columns())?;
    Ok(calculation.work(&sheet)?.table)
}

/// The wanted columns of each row, joined by blanks.
fn results(calculation: Calculation, text: &str, columns: &[&str]) -> Vec<String> {
    let table = work(calculation, text.as_bytes()).unwrap();
    let positions: Vec<usize> = columns.iter().map(|column| table.position(column).unwrap()).collect();
    let mut rows = Vec::new();
    for row in &table.rows {
        let cells: Vec<String> = positions.iter().map(|&position| row[position].to_string()).collect();
        rows.push(cells.join(" ").trim().to_owned());
    }
    rows
}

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
    assert_eq!(results(PLIMIT, text, &["plimit_dbm"]), ["30.000", "20.000", "20.000", "23.820", "23.820", ""]);
    assert_eq!(results(PLIMIT, "mass_g,power_dbm,sar_w_kg,Duty Cycle (%)\n1,20,0.1,10\n", &["plimit_dbm"]), ["20.000"]);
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
        let message = work(PLIMIT, text.as_bytes()).unwrap_err().to_string();
        assert!(message.contains("t.csv, line 2"), "{message}");
        assert!(message.contains(cause), "{message}");
    }
}

const REPORTED: &str =
    "band,mass_g,sar_w_kg,power_dbm,tune_up_dbm,duty_cycle_pct,power_drift_db,printed_reported_sar_w_kg
LTE B2,1,0.100,20.0,23,50,0.2,0.403
LTE B2,1,0.100,20.0,20,,-0.21,0.104
LTE B2,1,0.700,20.0,20,,,
LTE B41,1,0.700,20.0,20,,,
NR n77,1,0.500,20.0,20,,,
mystery,1,0.500,20.0,20,,,
LTE B2,10,1.900,21.0,20,,,
LTE B2,1,1.610,20.0,20,,,
";

#[test]
fn reported_sar_is_scaled_flagged_and_held_to_its_printed_value() {
    let expected = [
        "0.3991 under-tune-up yes",
        "0.1000 drift no",
        "0.7000",
        "0.7000 more-channels",
        "0.5000 more-channels",
        "0.5000 band-span-unknown",
        "1.9000 over-tune-up",
        "1.6100 repeat;second-repeat;over-limit;holder-check;more-channels",
    ];
    assert_eq!(results(Calculation::Reported, REPORTED, &["reported_sar_w_kg", "flags", "agrees"]), expected);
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
        assert_eq!(repeats_needed(sars, Mass::OneGram), repeats, "{sars:?}");
        let over_ten_grams: Vec<f64> = sars.iter().map(|sar| 2.5 * sar).collect();
        assert_eq!(repeats_needed(&over_ten_grams, Mass::TenGrams), repeats, "{sars:?}");
    }
}

const SIMULTANEOUS: &str = "mass_g,wwan_sar_w_kg,other_sar_w_kg,distance_mm,mmwave_pd_mw_cm2
1,1.0,0.6,,
1,1.25,1.0,100,
1,1.25,1.0,50,
1,1.25,1.0,,
10,3.0,2.0,125,
1,0.4,0.4,,0.5
1,0.8,,,0.6
1,1.7,0.1,900,
";

#[test]
fn sums_over_the_limit_need_their_peaks_apart_and_mmwave_adds_by_ratio() {
    let expected = [
        "1.6000",
        "2.2500 0.0338  separated",
        "2.2500 0.0675  over-splsr",
        "2.2500   over-limit",
        "5.0000 0.0894  separated",
        "0.8000  1.0000",
        "0.8000  1.1000 over-exposure-ratio",
        "1.8000   over-limit",
    ];
    assert_eq!(results(SUMS, SIMULTANEOUS, &["sum_w_kg", "splsr", "total_exposure_ratio", "flags"]), expected);
    let own_limits = "mass_g,sar_w_kg,sar_limit_w_kg,pd_w_m2,pd_limit_w_m2\n10,1,2,6,30\n";
    assert_eq!(results(SUMS, own_limits, &["total_exposure_ratio"]), ["0.7000"]);
}

#[test]
fn exclusion_follows_the_fccs_formulas() {
    let text = "mass_g,freq_mhz,spacing_mm,power_mw
1,1000,0,15
1,1000,5,15.4
10,4000,20,60
1,1000,80,300
10,4000,60,280
";
    let columns = ["threshold_mw", "exclusion_value", "estimated_sar_w_kg", "excluded"];
    let expected = [
        "15.00 3.000 0.4000 yes",
        "15.00 3.000  no",
        "75.00 6.000 0.3200 yes",
        "350.00  0.4000 yes",
        "287.50  1.0000 yes",
    ];
    assert_eq!(results(Calculation::Exclusion(Edition::Fcc), text, &columns), expected);
}

#[test]
fn exclusion_follows_iseds_table() {
    let text = "mass_g,freq_mhz,spacing_mm,power_mw\n1,100,0,71\n1,2175,14,9\n10,5900,200,265\n";
    let ised = results(Calculation::Exclusion(Edition::Ised), text, &["threshold_mw", "excluded", "edition"]);
    assert_eq!(ised, ["71.00 yes", "8.50 no", "265.00 yes"].map(|row| format!("{row} ISED RSS-102 issue 5")));
}

#[test]
fn a_liquid_is_held_to_five_percent() {
    let text = "measured_permittivity,target_permittivity,measured_conductivity_s_m,target_conductivity_s_m
42,40,1,1
40,40,0.94,1
";
    let found = results(Calculation::Tissue, text, &["permittivity_delta_pct", "conductivity_delta_pct", "flags"]);
    assert_eq!(found, ["5.000 0.000", "0.000 -6.000 out-of-tolerance"]);
}

#[test]
fn a_system_check_is_held_to_ten_percent() {
    let text = "sar_w_kg,input_power_mw,target_sar_1w_w_kg\n11,250,40\n3.5,100,40\n";
    let found = results(Calculation::SystemCheck, text, &["delta_pct", "flags"]);
    assert_eq!(found, ["10.000", "-12.500 out-of-tolerance"]);
}

#[test]
fn a_poorly_matched_dipole_is_flagged() {
    let found = results(Calculation::Dipole, "resistance_ohm,reactance_ohm\n150,0\n", &["return_loss_db", "flags"]);
    assert_eq!(found, ["-6.021 poor-match"]);
}

const BUDGET: &str = "source,value_pct,distribution,divisor\nprobe,6,normal,2\nphantom,6.9282,rectangular,\n";

#[test]
fn a_budget_gets_its_totals() {
    let found = results(Calculation::Uncertainty, BUDGET, &["source", "uncertainty_1g_pct"]);
    assert_eq!(found, ["probe 3.000", "phantom 4.000", "combined 5.000", "expanded 10.000"]);
}

#[test]
fn each_position_is_tested_at_its_least_distance() {
    let text = "position,trigger_distance_mm\nback,9\nback,7\ntop,4\n";
    let found = results(Calculation::Proximity, text, &["test_distance_mm", "final_distance_mm"]);
    assert_eq!(found, ["8.0 6.0", "6.0 6.0", "3.0 3.0"]);
}

#[test]
fn carriers_add_as_powers_and_average_over_the_frame() {
    let text = "pcc_power_dbm,scc_power_dbm,gsm_slots\n20,20,4\n";
    assert_eq!(results(Calculation::PowerSum, text, &["total_power_dbm", "frame_power_dbm"]), ["23.010 20.000"]);
}

#[test]
fn no_damaged_table_makes_a_calculation_panic() {
    let tables = [
        (Calculation::Reported, REPORTED),
        (SUMS, SIMULTANEOUS),
        (Calculation::Uncertainty, BUDGET),
        (PLIMIT, REPORTED),
        (Calculation::PowerSum, REPORTED),
    ];
    for (calculation, text) in tables {
        let samples = [text.as_bytes().to_vec()];
        let refused = mutations(&samples).step_by(8).filter(|bytes| work(calculation, bytes).is_err()).count();
        assert!(refused > 50, "{calculation:?}");
    }
}
