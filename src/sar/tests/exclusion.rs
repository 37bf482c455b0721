//! Tests of `sar exclusion` under each rule.

use super::*;
use crate::sar::checks::exclusion::PowerTableGlossary;

#[test]
fn exclusion_follows_the_fccs_formulas() {
    let text = "mass_g,freq_mhz,spacing_mm,power_mw,exposure
1,1000,0,15,head
1,1000,5,15.4,head
10,4000,20,60,wrist
1,1000,80,300,body
10,4000,60,280,extremity
10,4000,20,60,body
1,1000,5.4,16,head
1,1000,5.6,17,head
";
    let columns = ["threshold_mw", "exclusion_value", "estimated_sar_w_kg", "excluded"];
    let expected = [
        "15.00 3.000 0.4000 yes",
        "15.00 3.000  no",
        "75.00 6.000 0.3200 yes",
        "350.00  0.4000 yes",
        "287.50  1.0000 yes",
        "30.00 6.000  no",
        "15.00 3.200  no",
        "16.80 3.036 0.4048 yes",
    ];
    assert_eq!(results(&exclusion(Edition::Fcc), text, &columns), expected);
}

#[test]
fn exclusion_follows_iseds_table() {
    let text = "exposure,mass_g,freq_mhz,spacing_mm,power_mw\nhead,1,100,0,71\n,1,2175,14,9\nlimb,10,5900,200,265\n";
    let ised = results(&exclusion(Edition::Ised), text, &["threshold_mw", "excluded", "edition"]);
    assert_eq!(ised, ["71.00 yes", "8.50 no", "265.00 yes"].map(|row| format!("{row} ISED RSS-102 issue 5")));
}

#[test]
fn the_cfr_gives_the_thresholds_that_the_fcc_published() {
    // These are the thresholds of FCC 19-126, table 1, for 5, 10, 15 and 20 mm.
    let published =
        [(300, ["39", "65", "88", "110"]), (450, ["22", "44", "67", "89"]), (835, ["9.2", "25", "44", "66"])];
    for (mhz, thresholds) in published {
        for (mm, threshold) in [5, 10, 15, 20].into_iter().zip(thresholds) {
            let text = format!("freq_mhz,spacing_mm,printed_threshold_mw\n{mhz},{mm},{threshold}\n");
            assert_eq!(results(&exclusion(Edition::Cfr), &text, &["agrees"]), ["yes"], "{mhz} MHz, {mm} mm");
        }
    }
}

#[test]
fn each_paragraph_of_the_cfr_judges_its_own_power() {
    let text = "freq_mhz,spacing_mm,power_mw,gain_dbi
2450,0,1,10
2450,0,1.1,0
2450,300,3060,2.15
2450,300,3000,3.15
28000,1000,100,22.15
28000,1000,100,25.15
100,1000,3800,2.15
100,400,2,2.15
";
    let expected = [
        "1.00 1.00 A yes",
        "1.00 1.10  no",
        "3060.00 3060.00 B yes",
        "3060.00 3776.78  no",
        "19200.00 10000.00 C yes",
        "19200.00 19952.62  no",
        "3830.00 3800.00 C yes",
        // Paragraph C does not apply nearer than λ / 2π.
        "1.00 2.00  no",
    ];
    let columns = ["threshold_mw", "judged_mw", "exempt_by", "excluded"];
    assert_eq!(results(&exclusion(Edition::Cfr), text, &columns), expected);
    assert_eq!(
        finding_codes(&exclusion(Edition::Cfr), "freq_mhz,spacing_mm,power_mw\n2450,5,2\n"),
        ["radiated-unknown"]
    );
}

#[test]
fn the_older_rules_say_where_the_newer_ones_differ() {
    // At 2450 MHz and 5 mm, the KDB allows 9.6 mW and the CFR 2.7 mW.
    let at = |power: &str| format!("mass_g,freq_mhz,spacing_mm,power_mw,gain_dbi\n1,2450,5,{power}\n");
    assert!(finding_codes(&exclusion(Edition::Fcc), &at("2.6,0")).is_empty());
    assert_eq!(finding_codes(&exclusion(Edition::Fcc), &at("2.9,0")), ["newer-rule"]);
    assert_eq!(finding_codes(&exclusion(Edition::Ised), &at("3.9,0")), ["superseded"]);
    assert_eq!(finding_codes(&exclusion(Edition::Ised), &at("3.9,")), ["radiated-unknown", "superseded"]);
    assert_eq!(results(&exclusion(Edition::Ised), &at("3.9,1"), &["judged_mw", "excluded"]), ["4.91 no"]);
}

#[test]
fn the_users_thresholds_apply_only_within_their_table() {
    // These thresholds are made up.
    let long = "freq_mhz,spacing_mm,threshold_mw\n2000,5,4\n2000,10,8\n3000,5,2\n3000,10,6\n";
    let as_printed = "Frequency (MHz),Exemption limits (mW),\n,≤5 mm,10 mm\n2000,4,8\n3000,2,6\n";
    for table in [long, as_printed] {
        let sheets = Sheet::parse_printed(table.as_bytes(), &TableOrigin::new("own.csv"), &PowerTableGlossary).unwrap();
        let table = PowerTable::read(&sheets).unwrap();
        let ised = Calculation::Exclusion(Exemption { edition: Edition::Ised, table });
        let text = "freq_mhz,spacing_mm,power_mw,gain_dbi\n2500,0,3,0\n2250,12,7.6,0\n";
        assert_eq!(results(&ised, text, &["threshold_mw", "excluded"]), ["3.00 yes", "7.50 no"]);
        assert!(finding_codes(&ised, text).is_empty());
        assert!(refusal(&ised, "freq_mhz,spacing_mm,power_mw\n900,5,1\n").contains("does not reach"));
    }
}

#[test]
fn a_claim_of_exclusion_is_checked_in_any_wording() {
    let fcc = exclusion(Edition::Fcc);
    let with =
        |heading: &str, answer: &str| format!("mass_g,freq_mhz,spacing_mm,power_mw,{heading}\n1,2480,5,100,{answer}\n");
    for answer in ["no", "N", "Not required", "Exempt", "N/A"] {
        assert_eq!(finding_codes(&fcc, &with("SAR Test Required", answer)), ["not-excluded"], "{answer}");
    }
    assert_eq!(finding_codes(&fcc, &with("SAR Test", "No")), ["not-excluded"]);
    assert_eq!(finding_codes(&fcc, &with("Verdict", "Exempt")), ["not-excluded"]);
    assert_eq!(finding_codes(&fcc, &with("SAR test exclusion", "Yes")), ["not-excluded"]);
    assert!(finding_codes(&fcc, &with("SAR test exclusion", "No")).is_empty());
    assert!(finding_codes(&fcc, &with("sar_required", "Yes")).is_empty());
    assert_eq!(finding_codes(&fcc, &with("sar_required", "perhaps")), ["not-checked"]);
}

#[test]
fn inputs_that_contradict_each_other_are_refused() {
    for (columns, cells, cause) in [
        ("freq_mhz,tune_up_dbm,power_mw", "2480,8,63.1", "two powers that differ"),
        ("freq_mhz,tune_up_dbm,power_dbm", "2480,8,9", "over the tune-up power"),
        ("freq_mhz,freq_ghz,power_mw", "2480,5.8,1", "two frequencies that differ"),
        ("freq_mhz,power_mw", "2.45,1", "check the unit"),
        ("freq_ghz,power_mw", "2450,1", "check the unit"),
    ] {
        for edition in [Edition::Fcc, Edition::Cfr, Edition::Ised] {
            let message = refusal(&exclusion(edition), &format!("mass_g,spacing_mm,{columns}\n1,5,{cells}\n"));
            assert!(message.contains(cause), "{message}");
        }
    }
}

#[test]
fn a_range_and_a_tolerance_count_at_their_strictest() {
    let text = "Frequency (GHz),Tune-up power (dBm),Distance (cm)\n1.0-4.0,9±1,0.5\n";
    assert_eq!(results(&exclusion(Edition::Fcc), text, &["power_mw", "threshold_mw", "excluded"]), ["10.00 7.50 no"]);
}

#[test]
fn of_a_power_and_a_printed_one_that_disagree_the_higher_is_judged() {
    let text = "freq_mhz,spacing_mm,tune_up_dbm,Max. power (mW)\n2480,5,8,63.1\n";
    assert_eq!(results(&exclusion(Edition::Fcc), text, &["excluded", "agrees"]), ["no no"]);
}
