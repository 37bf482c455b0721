//! Tests of what headings are read as.

use crate::sar::checks::Calculation;
use crate::sar::checks::exclusion::Exemption;
use crate::sar::formulas::{Edition, PowerTable};
use crate::table::{Sheet, TableOrigin};

/// Returns what each heading is read as, over cells of 0.5. `-` is a skipped column, and `?` one that is reported.
fn meanings(calculation: &Calculation, header: &str) -> String {
    let width = header.lines().map(|row| row.split('|').count()).max().unwrap();
    let text = format!("{header}\n{}\n", vec!["0.5"; width].join("|"));
    let sheets = Sheet::parse_printed(text.as_bytes(), &TableOrigin::new("t.txt"), &calculation.glossary()).unwrap();
    let names = sheets[0].headings[..width].iter().map(|heading| match heading.column {
        Some(column) => column,
        None if heading.is_unknown() => "?",
        None => "-",
    });
    Vec::from_iter(names).join(" ")
}

#[test]
fn results_tables_are_understood_in_several_laboratories_words() {
    let cases = [
        (
            "Average Power (dBm)|Tune-Up Limit (dBm)|Tune-up Scaling Factor|Measured 1g SAR|Reported 1g SAR",
            "power_dbm tune_up_dbm printed_scaling_factor sar_w_kg printed_reported_sar_w_kg",
        ),
        (
            "Maximum Allowed Power [dBm]|Conducted Power [dBm]|Duty Cycle (%)|SAR (1g)|Scaling Factor (Duty Cycle)",
            "tune_up_dbm power_dbm duty_cycle sar_w_kg printed_duty_scaling_factor",
        ),
        (
            "Power (dBm)||Area scan|1-g SAR (mW/g)|\nMax.|Meas.|Max. SAR (W/kg)|Meas.|Scaled",
            "tune_up_dbm power_dbm - sar_w_kg printed_reported_sar_w_kg",
        ),
        (
            "Limit of SAR 1.6 W/kg|||Freq.\nMeasured SAR1g|Power Drift (dB)|Report SAR1g|(MHz)",
            "sar_w_kg power_drift_db printed_reported_sar_w_kg test_freq_mhz",
        ),
    ];
    for (header, expected) in cases {
        assert_eq!(meanings(&Calculation::Reported, header), expected, "{header}");
    }
}

#[test]
fn a_heading_with_a_word_that_may_change_its_meaning_is_reported() {
    let others = [
        "Estimated SAR (W/kg)",
        "Boosted SAR (W/kg)",
        "SAR Ant 2 (W/kg)",
        "Target power (dBm)",
        "Channel correction",
        "Offset (dBm)",
        "Power offset (dB)",
        "Tx rate (%)",
    ];
    for heading in others {
        let header = format!("Measured SAR (W/kg)|{heading}");
        assert_eq!(meanings(&Calculation::Reported, &header), "sar_w_kg ?", "{heading}");
    }
}

#[test]
fn sums_limits_and_transmitters_are_told_apart() {
    let sums = Calculation::Simultaneous { pd_limit_w_m2: 10.0 };
    for (heading, expected) in [
        ("NR SAR at Plimit (W/kg)", "transmitter_w_kg"),
        ("NR SAR at the limit", "transmitter_w_kg"),
        ("Target SAR of NR (mW/g)", "transmitter_w_kg"),
        ("WLAN Ant 1+2 (W/kg)", "transmitter_w_kg"),
        ("Bluetooth", "transmitter_w_kg"),
        ("SAR at limit (W/kg)", "transmitter_w_kg"),
        ("Ant 3", "transmitter_w_kg"),
        ("Band 5", "transmitter_w_kg"),
        ("PD at input.power.limit (W/m2)", "transmitter_w_m2"),
        ("FCC PD limit (mW/cm2)", "pd_limit_w_m2"),
        ("Area scan BT SAR (W/kg)", "?"),
        ("computed_bt_sar_w_kg", "?"),
        ("computed_sum_w_kg", "-"),
        ("Headset", "?"),
        ("n260 PD (mW/cm²)", "transmitter_w_m2"),
        ("∑ 1-g SAR", "printed_sum_w_kg"),
        ("Total (W/kg)", "printed_sum_w_kg"),
        ("WWAN + WLAN", "printed_sum_w_kg"),
        ("FCC SAR Limit (W/kg)", "limit_w_kg"),
        ("WWAN-WLAN distance (mm)", "pair_distance_mm"),
        ("Satellite", "?"),
    ] {
        let found = meanings(&sums, &format!("WWAN SAR (W/kg)|WLAN SAR (W/kg)|{heading}"));
        assert_eq!(found, format!("transmitter_w_kg transmitter_w_kg {expected}"), "{heading}");
    }
}

#[test]
fn headings_of_equipment_budget_and_exclusion_tables_are_understood() {
    let header = "Conductivity (σ)|Permittivity (εr)|Target σ|Target εr|Deviation (%)|Deviation (%)";
    let expected = "measured_conductivity_s_m measured_permittivity target_conductivity_s_m target_permittivity \
                    printed_conductivity_delta_pct printed_permittivity_delta_pct";
    assert_eq!(meanings(&Calculation::Tissue, header), expected);

    let header = "Input Power (W)|Measured SAR1g (W/kg)|1 W Target SAR1g|1 W Normalized SAR1g|Δ % (Limit ±10%)";
    let expected = "input_power_mw sar_w_kg target_sar_1w_w_kg printed_sar_1w_w_kg printed_delta_pct";
    assert_eq!(meanings(&Calculation::SystemCheck, header), expected);

    let header = "Tol. (± %)|Div.|ci||Std. Unc. (%)|\n||1 g|10 g|1 g|10 g";
    let expected = "value_pct divisor ci_1g ci_10g printed_1g_pct printed_10g_pct";
    assert_eq!(meanings(&Calculation::Uncertainty, header), expected);

    let exclusion = Calculation::Exclusion(Exemption { edition: Edition::Fcc, table: PowerTable::ised_issue_5() });
    let header = "f (GHz)|Max. tune-up power||Distance (cm)|Calculated value\n|dBm|mW||";
    let expected = "freq_mhz tune_up_dbm printed_power_mw spacing_mm printed_exclusion_value";
    assert_eq!(meanings(&exclusion, header), expected);
}
