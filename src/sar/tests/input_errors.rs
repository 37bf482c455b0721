//! Tests that a mistake or an ambiguity in a table gives either the right result or a finding.

use super::*;

#[test]
fn only_a_named_extremity_may_have_the_limit_of_four_watts_per_kg() {
    let with = |exposure: &str| format!("exposure,mass_g,power_dbm,tune_up_dbm,sar_w_kg\n{exposure},10,20,20,3.0\n");
    let sum = |exposure: &str| format!("exposure,mass_g,a_sar_w_kg,b_sar_w_kg\n{exposure},10,1.5,1.5\n");
    for exposure in ["Extremity", "Phablet", "limb-worn", "Product Specific 10g", "Hand"] {
        assert!(finding_codes(&REPORTED, &with(exposure)).is_empty(), "{exposure}");
        assert!(finding_codes(&SUMS, &sum(exposure)).is_empty(), "{exposure}");
    }
    for exposure in ["Left Head", "Left hand side", "Body / extremity", "Grip", ""] {
        assert_eq!(finding_codes(&REPORTED, &with(exposure)), ["over-limit"], "{exposure}");
        assert_eq!(finding_codes(&SUMS, &sum(exposure)), ["over-limit"], "{exposure}");
    }
    let stated_limit = |exposure: &str| with(exposure).replace("kg\n", "kg,limit_w_kg\n").replace("3.0", "3.0,4");
    assert_eq!(finding_codes(&REPORTED, &stated_limit("head")), ["over-limit"]);
    assert_eq!(finding_codes(&REPORTED, &stated_limit("")), ["limit-raised"]);

    let plimit = Calculation::Plimit { targets_w_kg: [None, Some(RoundedNumber::exact(2.8))] };
    let text = "exposure,mass_g,power_dbm,duty_cycle,sar_w_kg\nlimb,10,20,1:1,1\nhead,10,20,1:1,1\n";
    assert_eq!(results(&plimit, text, &["flags"]), ["", "target-over-limit"]);
}

#[test]
fn gsm_and_tdd_keep_their_duty_cycle_and_all_else_is_scaled_to_100_percent() {
    let text = "band,duty_cycle,max_duty_cycle_pct,mass_g,power_dbm,tune_up_dbm,sar_w_kg
GSM850,1:8.3,,1,20,20,0.1
LTE B41,1:1.58,,1,20,20,0.1
NR n77,25%,,1,20,20,0.1
NR n77,25%,50,1,20,20,0.1
Bluetooth,50%,,1,20,20,0.1
mystery,25%,,1,20,20,0.1
mystery,2 slots,,1,20,20,0.1
WLAN 2.4 GHz,,,1,20,20,0.1
";
    let expected = [
        "0.1000 own-duty",
        "0.1000 own-duty",
        "0.1000 duty-not-scaled",
        "0.2000",
        "0.2000",
        "0.4000 scaled-to-full-duty",
        "0.1000 own-duty",
        "0.1000 duty-blank",
    ];
    assert_eq!(results(&REPORTED, text, &["reported_sar_w_kg", "flags"]), expected);
}

#[test]
fn an_assumption_is_a_warning_unless_the_printed_result_confirms_it() {
    let with = |printed: &str| {
        format!("band,Power,Tune-up (dBm),SAR 1g,Scaled SAR\nLTE B2,20,21,0.100,{printed}\n,20,,0.100,{printed}\n")
    };
    assert_eq!(results(&REPORTED, &with(""), &["reported_sar_w_kg"]), ["0.1259", "0.1259"]);
    assert_eq!(finding_codes(&REPORTED, &with("")), ["unit-assumed", "taken-from-above"]);
    assert!(finding_codes(&REPORTED, &with("0.126")).is_empty());
}

#[test]
fn a_number_has_the_digits_of_its_column() {
    let with = |rows: &str| format!("mass_g,power_dbm,tune_up_dbm,sar_w_kg,printed_reported_sar_w_kg\n{rows}");
    let agrees = |rows: &str| results(&REPORTED, &with(rows), &["agrees"]);
    assert_eq!(agrees("1,20,20,1,0.7\n"), ["no"]);
    assert_eq!(agrees("1,20,20,0.1,0.104\n1,20,20,0.123,0.123\n"), ["no", "yes"]);
    // The column has three significant digits throughout, so 14.8 may be 14.84.
    let text = "sar_w_kg,input_power_mw,target_sar_1w_w_kg,printed_sar_1w_w_kg\n14.8,250,59,59.36\n6.52,250,26,26.08\n";
    assert_eq!(results(&Calculation::SystemCheck, text, &["agrees"]), ["yes", "yes"]);
}

#[test]
fn a_printed_value_that_agrees_must_still_meet_its_limit() {
    let cases = [
        (REPORTED, "mass_g,power_dbm,tune_up_dbm,sar_w_kg,Scaled SAR\n1,20,20,1.59,1.61\n", "over-limit"),
        (SUMS, "mass_g,WWAN,WLAN,Sum\n1,0.80,0.80,1.61\n", "over-limit"),
        (
            Calculation::SystemCheck,
            "sar_w_kg,input_power_mw,target_sar_1w_w_kg,printed_delta_pct\n11.0,250,40,10.2\n",
            "out-of-tolerance",
        ),
        (
            Calculation::Uncertainty,
            "source,value_pct,divisor,printed_1g_pct\na,15,1,15\nexpanded,,,30.1\n",
            "over-uncertainty",
        ),
    ];
    for (calculation, text, code) in cases {
        assert_eq!(finding_codes(&calculation, text), [code], "{text}");
    }
}

#[test]
fn a_printed_value_without_inputs_and_an_unreadable_column_are_reported() {
    let text = "mass_g,power_dbm,tune_up_dbm,sar_w_kg,Scaled SAR\n1,20,20,0.1,0.1\n1,20,20,,1.7\n";
    assert_eq!(finding_codes(&REPORTED, text), ["over-limit", "not-checked"]);
    let text = "mass_g,WWAN (W/kg),WLAN (W/kg),BT (W/kg)\n1,0.1,0.1,0.2 or 0.3\n";
    assert_eq!(finding_codes(&SUMS, text), ["column-not-read"]);
}

#[test]
fn a_printed_target_may_not_be_above_the_stated_one() {
    let text =
        "mass_g,duty_cycle,power_dbm,sar_w_kg,SAR design target\n1,1:1,20,1,1.00\n1,1:1,20,1,0.90\n1,1:1,20,1,1.10\n";
    assert_eq!(results(&PLIMIT, text, &["flags"]), ["", "other-target", "target-too-high"]);
}

#[test]
fn every_pair_of_transmitters_must_pass_the_splsr() {
    let with =
        |columns: &str, distances: &str| format!("mass_g,WWAN,WLAN,NR,{columns}\n1,1.00,0.90,0.85,{distances}\n");
    assert_eq!(finding_codes(&SUMS, &with("distance_mm", "120")), ["pairs-not-separated"]);
    assert!(finding_codes(&SUMS, &with("least_distance_mm", "120")).is_empty());
    let each = "distance_1_2_mm,distance_1_3_mm,WLAN-NR distance (mm)";
    assert!(finding_codes(&SUMS, &with(each, "120,120,60")).is_empty());
    // The weakest pair gives 1.75^1.5 / 50.
    assert_eq!(results(&SUMS, &with(each, "120,120,50"), &["splsr", "flags"]), ["0.0463 over-splsr"]);
    assert_eq!(finding_codes(&SUMS, &with(each, "120,,120")), ["pairs-not-separated"]);
}

#[test]
fn a_budget_over_thirty_percent_is_an_error() {
    assert!(finding_codes(&Calculation::Uncertainty, "value_pct,divisor\n9,1\n12,1\n").is_empty());
    assert_eq!(finding_codes(&Calculation::Uncertainty, "value_pct,divisor\n9,1\n12.1,1\n"), ["over-uncertainty"]);
}

#[test]
fn each_calculation_says_what_it_used_and_compared() {
    let text = "Head\nSAR (1g),power_dbm,tune_up_dbm,Scaled SAR\n0.10,20,20,0.10\n0.10,20,20,0.20\n";
    let findings = run(&REPORTED, text.as_bytes()).unwrap().findings;
    let message = &findings.iter().find(|finding| finding.code == "columns-read").unwrap().message;
    let expected = "Used \"SAR (1g)\" as sar_w_kg, power_dbm, tune_up_dbm, \
                    \"Scaled SAR\" as printed_reported_sar_w_kg, mass_g from a heading, exposure from the title. \
                    Compared 2 printed values, of which the inputs do not give 1.";
    assert_eq!(message, expected);
}

#[test]
fn a_title_gives_an_extremity_only_if_it_names_one_and_its_duty_cycle_is_reported() {
    let under = |title: &str, position: &str| {
        let text = format!("{title}\nposition,mass_g,power_dbm,tune_up_dbm,sar_w_kg\n{position},10,20,20,3.0\n");
        finding_codes(&REPORTED, &text)
    };
    assert!(under("Phablet SAR", "back").is_empty());
    assert_eq!(under("Phablet X-100", "left cheek"), ["over-limit"]);
    assert_eq!(under("Non-extremity results", "back"), ["over-limit"]);
    assert_eq!(under("Extremity SAR at 50 % duty", "back"), ["duty-in-title"]);
}

#[test]
fn wi_fi_under_a_gsm_title_is_still_scaled() {
    let header = "GSM 850\nMode,Duty,Power (dBm),Tune-up (dBm),SAR 1g\nGPRS,50%,20,20,0.1\n";
    for rest in ["802.11b,50%,20,20,0.1\n", "802.11b\nDSSS,50%,20,20,0.1\n"] {
        assert_eq!(results(&REPORTED, &format!("{header}{rest}"), &["reported_sar_w_kg"]), ["0.1000", "0.2000"]);
    }
    assert_eq!(finding_codes(&REPORTED, &format!("{header}GPRS,77%,20,20,0.1\n")), ["duty-not-scaled"]);
}

#[test]
fn a_transmitter_without_a_mass_is_in_the_sums_of_both() {
    let text = "WWAN 1g,WLAN 1g,WWAN 10g,WLAN 10g,BT\n0.4,0.2,0.2,0.1,0.05\n";
    assert_eq!(results(&SUMS, text, &["mass_g", "sum_w_kg"]), ["1 0.6500", "10 0.3500"]);
}

#[test]
fn only_a_true_extremity_frees_one_gram_from_its_limit() {
    let under = |title: &str, rows: &str| {
        finding_codes(&REPORTED, &format!("{title}\nposition,power_dbm,tune_up_dbm,SAR 1g,SAR 10g\n{rows}"))
    };
    assert!(under("Wrist SAR", "back,20,20,2.4,1.1\n").is_empty());
    for title in ["Wrist watch SAR", "Handheld radio", "Phablet device: SAR at 10 mm"] {
        assert_eq!(under(title, "back,20,20,2.4,1.1\n"), ["over-limit"], "{title}");
    }
    assert_eq!(under("Extremity", "Next to mouth\nfront,20,20,2.4,1.1\n"), ["over-limit"]);
    assert_eq!(under("Head", "left,20,20,0.3,1.4\n"), ["masses-swapped"]);
    let continued = "exposure,position,power_dbm,tune_up_dbm,SAR 10g\nlimb,back,20,20,3\n,left cheek,20,20,3\n";
    assert_eq!(finding_codes(&REPORTED, continued), ["over-limit"]);
}

#[test]
fn a_row_that_is_neither_data_nor_a_known_section_is_reported() {
    let with = |row: &str| format!("SAR 1g,power_dbm,tune_up_dbm\nLTE Band 2\n0.1,20,20\n{row}\n0.1,20,20\n");
    assert!(finding_codes(&REPORTED, &with("Hotspot at 1.0 cm")).is_empty());
    assert_eq!(finding_codes(&REPORTED, &with("NTN S-band")), ["section-not-read"]);
    assert_eq!(finding_codes(&REPORTED, &with("Hotspot 1.55 20 20")), ["rows-not-read"]);
}

#[test]
fn a_duty_cycle_must_suit_the_mode_and_the_heading_of_the_power() {
    let with =
        |power: &str, row: &str| finding_codes(&PLIMIT, &format!("Mode,Duty,{power} (dBm),SAR 1g\n{row},30,0.5\n"));
    assert!(with("Burst power", "GPRS 2 Tx slots,1:4.15").is_empty() && with("Frame power", "GSM,1:1").is_empty());
    for (power, row) in [("Power", "GPRS 1 Tx slot,1:2.08"), ("Power", "GSM voice,1:1"), ("Frame power", "GSM,1:8.3")] {
        assert_eq!(with(power, row), ["duty-differs"], "{row}");
    }
}

#[test]
fn an_ambiguous_sum_distance_or_divisor_is_reported() {
    assert_eq!(finding_codes(&SUMS, "mass_g,Main,Wi-Fi,LTE + WLAN\n1,0.4,0.3,0.7\n"), ["sum-as-transmitter"]);
    assert_eq!(finding_codes(&SUMS, "mass_g,WWAN,WLAN,Test distance (mm)\n1,0.9,0.9,100\n"), ["over-limit"]);
    let budget = "value_pct,distribution,divisor\n6,N,√3\n6,R,1.7\n6,N,\n";
    assert_eq!(results(&Calculation::Uncertainty, budget, &["flags"])[..3], ["divisor-differs", "", "divisor-assumed"]);
}
