//! Tests on tables in the layouts of reports. The figures are made up.

use super::*;

pub(super) const RESULTS: &str = "Table 9 LTE Band 66
Mode|Position|Dist.|Power (dBm)||SAR (W/kg)||||Plot No.
|||Tune-up|Meas.|10g Meas.|10g Scaled|1g Meas.|1g Scaled|
Head
QPSK|Left|0mm|23.0|22.0|0.100|0.126|0.200|0.252|1
|Right|0mm|||<0.01|<0.01|0.300*|0.378|
Product specific
QPSK|Back|0 mm|23.0|23.0|3.100|3.100|6.200|6.200|2
ANSI / IEEE C95.1 - SAFETY LIMIT|||||Head 1.6 W/kg (mW/g)
";

#[test]
fn both_masses_sections_and_merged_cells_are_read() {
    let columns = ["band", "exposure", "mass_g", "reported_sar_w_kg", "agrees"];
    let expected = [
        "LTE B66 head 1 0.2518 yes",
        "LTE B66 head 1 0.3777 yes",
        "LTE B66 extremity 1 6.2000 yes",
        "LTE B66 head 10 0.1259 yes",
        "LTE B66 head 10 0.0126 yes",
        "LTE B66 extremity 10 3.1000 yes",
    ];
    assert_eq!(results(&REPORTED, RESULTS, &columns), expected);
    assert!(finding_codes(&REPORTED, RESULTS).is_empty());
}

#[test]
fn an_extremity_ends_with_its_section() {
    let text = "SAR 10g (W/kg),Power (dBm),Tune-up (dBm)\nExtremity\n3.0,20,20\nNext to mouth\n3.0,20,20\n";
    let flags = results(&REPORTED, text, &["flags"]);
    assert!(!flags[0].contains("over-limit") && flags[1].contains("over-limit"), "{flags:?}");
}

#[test]
fn stacked_tables_keep_their_own_captions_and_a_page_break_changes_nothing() {
    let header = "Mode,Conducted Power (dBm),Duty Cycle,SAR (1g)";
    let text = format!(
        "Table 1 GSM 850 Head\n{header}\nGPRS,30,1:10,0.1\nTable 1 (continued)\n{header}\n,30,1:10,1.0\n\
         Note: Extremity SAR was not required.\nTable 2 Hotspot\nSAR (1g),Duty Cycle,Mode,Conducted Power (dBm)\n\
         0.1,1:1,LTE Band 7 QPSK,20\n"
    );
    let found = results(&PLIMIT, &text, &["band", "exposure", "plimit_dbm"]);
    assert_eq!(found, ["GSM850 head 30.000", "GSM850 head 20.000", "LTE B7 hotspot 30.000"]);
}

pub(super) const SEVERAL_SUMS: &str = "Position,1,2,3,1+2,1+3
,WWAN,2.4GHz WLAN Ant 1+2,5GHz WLAN,Summed,Summed
,1g SAR (W/kg),1g SAR (W/kg),1g SAR (W/kg),1g SAR (W/kg),1g SAR (W/kg)
Front,0.900,0.500,0.600,1.40,1.50
Back,0.900,,0.300,0.90,1.20
Top,0.900,0.100,0.200,1.00,1.01
";

#[test]
fn each_sum_adds_the_transmitters_that_it_names() {
    let expected = ["1.5000 1.4000 yes", "1.2000 0.9000 yes", "1.1000 1.0000 no"];
    assert_eq!(results(&SUMS, SEVERAL_SUMS, &["sum_w_kg", "sum_1_2_w_kg", "agrees"]), expected);
    assert_eq!(finding_codes(&SUMS, SEVERAL_SUMS), ["disagrees"]);

    let by_name = "1-g SAR (W/kg),,,Σ,\nWWAN,DTS,U-NII,WWAN + DTS,WWAN + U-NII\n0.9,0.5,0.6,1.4,1.5\n";
    assert_eq!(results(&SUMS, by_name, &["sum_w_kg", "agrees"]), ["1.5000 yes"]);
    let one_left_out = "mass_g,WWAN,DTS,BT,WWAN + DTS\n1,0.9,0.5,0.6,1.4\n";
    assert_eq!(finding_codes(&SUMS, one_left_out), ["in-no-sum"]);
}

#[test]
fn a_printed_sum_shows_that_an_empty_cell_is_a_merged_one() {
    let text = "exposure,mass_g,WWAN,WLAN,Sum\nhead,1,1.20,0.20,1.40\n,1,,0.60,1.80\n";
    assert_eq!(results(&SUMS, text, &["sum_w_kg", "agrees"]), ["1.4000 yes", "1.8000 yes"]);
    assert_eq!(finding_codes(&SUMS, text), ["over-limit"]);
}

#[test]
fn units_in_headings_and_cells_are_converted_or_refused() {
    let text = "mass,Power (mW),Tune-up (W),SAR (mW/kg)\n1-g,100,0.2,300\n1 g,20 dBm,23.0103dBm,0.3 W/kg\n";
    assert_eq!(results(&REPORTED, text, &["reported_sar_w_kg"]), ["0.6000", "0.6000"]);
    for (cell, cause) in [("0.3 dB", "cannot be converted"), (">0.3", "only a bound"), ("0.3 (0.9)", "more than one")] {
        let message = refusal(&REPORTED, &format!("mass_g,power_dbm,tune_up_dbm,sar_w_kg\n1,20,20,{cell}\n"));
        assert!(message.contains(cause) && message.contains("line 2"), "{message}");
    }
}

#[test]
fn a_row_of_units_may_have_dashes() {
    let text = "band,mass,Tune-up,Power,SAR\n-,g,dBm,dBm,W/kg\nLTE B2,1,21,20,0.1\n";
    assert_eq!(results(&REPORTED, text, &["reported_sar_w_kg", "flags"]), ["0.1259"]);
}

#[test]
fn a_row_with_a_unit_in_every_cell_is_no_part_of_the_header() {
    let text = "position,trigger_distance_mm\nback,9 mm\ntop,4\n";
    assert_eq!(results(&Calculation::Proximity, text, &["test_distance_mm"]), ["8.0", "3.0"]);
}

#[test]
fn a_budget_is_read_with_its_sections_signs_and_totals() {
    let text = "Error Description,Uncertainty Value,Prob. Dist.,Div.,ci (1g),Std. Unc. (1g),vi
Measurement System
Probe Calibration,±6.0%,N,2,1,±3.0%,∞
Combined Isotropy,±9.8%,R,√3,√0.5,±4.0%,∞
Combined Std. Uncertainty,,,,,±5.0%,330
Coverage Factor for 95 %,,,,,K=2,
Expanded STD Uncertainty,,,,,±10.0%,
";
    let found = results(&Calculation::Uncertainty, text, &["uncertainty_1g_pct", "agrees"]);
    assert_eq!(found, ["3.000 yes", "4.001 yes", "5.001 yes", "10.001 yes"]);
    assert!(finding_codes(&Calculation::Uncertainty, text).is_empty());
}

#[test]
fn a_system_check_takes_its_powers_from_the_headings() {
    let text = "Measured SAR at 250 mW,Target SAR at 100 mW,Deviation (%)\n11.0,4.2 (3.8~4.6),4.8\n";
    assert_eq!(results(&Calculation::SystemCheck, text, &["sar_1w_w_kg", "delta_pct", "agrees"]), ["44.000 4.762 yes"]);
}

#[test]
fn neither_channels_nor_the_tune_up_power_are_added_as_carriers() {
    let text = "Mode,Max. tune-up (dBm),Burst power (dBm),\n,,Low,High\nGPRS 2 Tx slots,33,32.0,31.0\n";
    let found = results(&Calculation::PowerSum, text, &["channel", "total_power_dbm", "frame_power_dbm"]);
    assert_eq!(found, ["low 32.000 25.979", "high 31.000 24.979"]);
}

#[test]
fn a_printed_minimum_is_that_of_its_merged_cell() {
    let with = |minimum: &str| {
        format!("SAR (1g),Power (dBm),Duty,Min Plimit\n0.100,20,1:1,{minimum}\n1.000,20,1:1,\n0.010,20,1:1,40.0\n")
    };
    assert!(finding_codes(&PLIMIT, &with("20.0")).is_empty());
    assert_eq!(finding_codes(&PLIMIT, &with("30.0")), ["disagrees"]);
    assert_eq!(finding_codes(&PLIMIT, &with("19.0")), ["not-checked"]);
}

#[test]
fn headings_may_start_with_digits_and_the_limit_may_give_the_mass() {
    let text = "1 WWAN SAR\t2 BT SAR\t1+2\n0.5\t0.1\t0.6\n1.6 W/kg averaged over 1 gram\n";
    assert_eq!(results(&SUMS, text, &["mass_g", "sum_w_kg", "agrees"]), ["1 0.6000 yes"]);
}

#[test]
fn of_two_trigger_distances_the_smaller_counts() {
    let text = "Position,Trigger distance toward (mm),Trigger distance away (mm)\nRear,15,12\n";
    assert_eq!(results(&Calculation::Proximity, text, &["test_distance_mm"]), ["11.0"]);
}
