//! The SAR Char of a project, and `pdchar sar` as a command.

use std::collections::BTreeSet;

use crate::support::*;

#[test]
fn the_lg_filings_plimits_agree_and_its_chosen_values_are_none_higher_than_ours() {
    let scratch = Scratch::new();
    let folder = repository("simdata/lg-v600-sar");
    let rows = scratch
        .pdchar_with("sar plimit --target-1g 1.13 --target-10g 2.83", &[&format!("{folder}/measurements.csv")])
        // One row prints a target of 1.16.
        .exits(1)
        .says("above the stated 1.13")
        .says("2 rows without a result")
        .records();
    assert_eq!(rows.iter().filter(|row| row["agrees"] == "yes").count(), 465);
    scratch.pdchar_with("run --out out", &[&format!("{folder}/device.toml")]).exits(0);
    let cells = scratch.table("out/sar_char.csv");
    let excess = |cell: &Record| number(cell, "chosen_dbm") - number(cell, "unrounded_dbm");
    // Half the filing's last digit, and a little for the rounding of its inputs. It chose 37 lower.
    assert!(cells.len() == 95 && cells.iter().all(|cell| excess(cell) < 0.051));
    assert_eq!(cells.iter().filter(|cell| excess(cell) < -0.052).count(), 37);
    assert!(
        scratch.read("out/report.html").contains("SAR measurements") && scratch.path("out/plots/sar_char.png").exists()
    );
}

const SAR: &str = "[sar]\nmeasurements = 'sar.csv'\npmax = 'pmax.csv'\ntotal_uncertainty_db = 1
design_target_1g_w_kg = 1.0\nreserve_margin_db = 3
[sar.dsi.0]\ncovers = ['head']\n[sar.dsi.1]\ncovers = ['body', 'limb']\nno_higher_than = 0\n[sar.dsi.2]\nsame_as = 1\n";

fn beside_pd() -> Scratch {
    let scratch = Scratch::example();
    scratch.write("device.toml", scratch.read("device.toml") + SAR);
    let rows = "A,B2,head,1,20,1:1,0.5\n,,body,1,20,1:1,0.1\n,,limb,10,20,1:1,0.4\n\
                B,B2,head,1,20,1:1,0.1\n,,body,1,20,1:1,0.2\n,,limb,10,30,10%,4\n";
    scratch.write("sar.csv", format!("antenna,band,exposure,mass_g,power_dbm,duty_cycle,sar_w_kg\n{rows}"));
    scratch.write("pmax.csv", "band,pmax_dbm\nB2,24\n");
    scratch
}

#[test]
fn each_dsi_takes_the_lowest_of_what_it_covers_and_of_what_bounds_it() {
    let scratch = beside_pd();
    scratch.run().exits(0);
    let found: Vec<String> = scratch
        .table("out/sar_char.csv")
        .iter()
        .map(|cell| cells(cell, &["antenna", "dsi", "plimit_dbm", "in_force_dbm", "reserve_dbm", "exposure"]))
        .collect();
    // The 10 g target is 1 dB under 4 W/kg, so B's limb row gives 30 − 10 − 1 dBm.
    let expected = [
        "A 0 23.0 23.00 20.00 head",
        "A 1 23.0 23.00 20.00 head",
        "A 2 23.0 23.00 20.00 head",
        "B 0 30.0 24.00 24.00 head",
        "B 1 19.0 19.00 16.00 limb",
        "B 2 19.0 19.00 16.00 limb",
    ];
    assert_eq!(found, expected);
    assert_eq!(scratch.table("out/limits.csv").len(), 15);

    scratch.edit("device.toml", "pmax =", "chosen = 'chosen.csv'\npmax =");
    scratch.write("chosen.csv", "antenna,band,dsi,plimit_dbm\nA,B2,0,22\nB,B2,DSI 1,19.1\n");
    scratch.run().exits(1).says("B B2, DSI 1");
    assert_eq!(scratch.finding_codes(), ["plimit-too-high", "provisional", "plimit-not-chosen", "plan-open"]);
}

#[test]
fn rules_that_cannot_hold_are_refused() {
    let cases = [
        (
            "device.toml",
            "covers = ['head']",
            "covers = ['head']\nno_higher_than = 2",
            "the DSI rules loop: 0 -> 2 -> 1 -> 0",
        ),
        ("device.toml", "same_as = 1", "same_as = 9", "DSI 9, which is not declared"),
        ("device.toml", "1g_w_kg = 1.0", "1g_w_kg = 1.3", "above the 1.2709 W/kg"),
        ("sar.csv", "B,B2,head", "B,B2,body", "B2 has no measurement for DSI 0"),
        ("sar.csv", ",,limb,10,30", ",,lmb,10,30", "sar.csv, line 7: no DSI covers the exposure lmb"),
        ("pmax.csv", "B2", "B4", "has no Pmax"),
    ];
    let scratch = beside_pd();
    for (file, from, to, expected) in cases {
        let original = scratch.read(file);
        scratch.edit(file, from, to);
        scratch.run().exits(2).says(expected);
        scratch.write(file, original);
    }
}

fn sar_project(settings: &str, measurements: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("device.toml", format!("[sar]\ntotal_uncertainty_db = 1\n{settings}"));
    scratch.write("sar.csv", measurements);
    scratch
}

fn plimits(scratch: &Scratch) -> Vec<String> {
    scratch.table("out/sar_char.csv").iter().map(|cell| cells(cell, &["band", "dsi", "plimit_dbm"])).collect()
}

#[test]
fn a_sar_char_comes_from_tables_as_printed_with_their_keys_in_titles_or_in_the_project() {
    let settings = "measurements = ['sar.csv', { path = 'grip.csv', exposure = 'limb', dsi = 2, mass_g = 10 }]
design_target_1g_w_kg = 1\ndesign_target_10g_w_kg = 2.5
[sar.dsi.1]\ncovers = ['head']\n[sar.dsi.2]\ncovers = ['extremity']\n";
    let head = "Table A-1 DSI = 1 Head SAR
Mode,Power (dBm),,Spacing,Duty Cycle,SAR (1g),Plimit
,Tune-up,Meas.,,,[W/kg],[dBm]
LTE Band 66,21,20,Cheek,1:1,0.1,30.0
LTE B66 16QAM,21,20,Tilt,1:1,1.0,20.0
GPRS 850,31,30,Cheek,1:10,0.1,30.0
";
    let scratch = sar_project(settings, head);
    scratch.write("grip.csv", "Band,Meas. Power (dBm),Duty,SAR (W/kg)\nlte66,15,1:1,2.5\nGSM 850,30,1:10,0.25\n");
    scratch.run().exits(0);
    assert_eq!(plimits(&scratch), ["LTE Band 66 1 20.0", "LTE Band 66 2 15.0", "GSM850 1 30.0", "GSM850 2 30.0"]);
    assert!(scratch.doubts().is_empty(), "{:?}", scratch.doubts());
    assert!(scratch.read("out/reading.csv").contains("head, from the title"));
}

#[test]
fn what_a_sar_char_cannot_vouch_for_is_a_warning() {
    let header = "band,dsi,exposure,mass_g,duty_cycle,power_dbm,sar_w_kg";
    let head = "measurements = 'sar.csv'\n[sar.dsi.1]\ncovers = ['head']\n";
    let with_fallback = format!("{head}[sar.dsi.8]\ncovers = ['limb']\nfallback = {{ dsi = 1 }}\n");
    let cases = [
        (head, "B2,1,head,10,1:1,24,1.5\n", "not-an-extremity"),
        (head, "B66,1,head,1,1:1,24,0.5\nLTE B66,1,head,1,1:1,24,1.5\n", "bands-alike"),
        (head, "B2,1,head,1,1:1,24,0.5\n,,,1,1:1,,1.5\n", "taken-from-above"),
        (head, "B2,1,head,1,1:1,24,0.5\nB2,,head,1,1:1,24,1.5\n", "taken-from-above"),
        (&with_fallback, "B2,1,head,1,1:1,24,0.2\nB2,1,limb,10,1:1,24,6\nB2,8,limb,10,1:1,20,2\n", "row-not-used"),
    ];
    for (settings, rows, code) in cases {
        let scratch = sar_project(settings, &format!("{header}\n{rows}"));
        scratch.run().exits(0).says("provisional");
        assert_eq!(scratch.doubts(), [code]);
    }
    // 2 W/kg less 1 dB is 1.589 W/kg, whether or not the project states that limit.
    for limit in ["", "limit_10g_w_kg = 2\n"] {
        let scratch = sar_project(&format!("{limit}{head}"), &format!("{header}\nB2,1,head,10,1:1,24,1.5\n"));
        scratch.run().exits(0);
        assert_eq!(plimits(&scratch), ["B2 1 24.2"]);
        assert_eq!(scratch.doubts().is_empty(), !limit.is_empty());
    }
}

#[test]
fn a_sar_char_takes_a_row_for_each_state_that_it_lists_and_doubts_what_it_prints() {
    let states = "[sar.dsi.1]\ncovers = ['head']\n[sar.dsi.2]\ncovers = ['head']\n[sar.dsi.12]\ncovers = ['head']\n";
    let table = "Head\nBand,DSI,Duty,Power (dBm),SAR 1g,Plimit\nB2,1/2,1:1,20,1.00,20.0\nB2,12,1:1,20,0.100,30.0\n";
    let scratch = sar_project(&format!("design_target_1g_w_kg = 1\nmeasurements = 'sar.csv'\n{states}"), table);
    scratch.run().exits(0);
    assert_eq!(plimits(&scratch), ["B2 1 20.0", "B2 2 20.0", "B2 12 30.0"]);
    assert!(scratch.doubts().is_empty());

    scratch.write("sar.csv", table.replace("30.0", "30.2") + "B2,1,1:1,20,,19.0\n");
    scratch.edit("device.toml", "'sar.csv'", "{ path = 'sar.csv', exposure = 'head' }");
    scratch.edit("sar.csv", "Head", "Hotspot");
    scratch.run().exits(0);
    assert_eq!(
        BTreeSet::from_iter(scratch.doubts()),
        ["keys-differ", "not-checked", "printed-plimit-higher"].map(String::from).into()
    );
}

#[test]
fn flags_say_what_a_table_does_not() {
    let scratch = Scratch::new();
    scratch.write("t.csv", "Pm,Tune-up (dBm),SAR (W/kg),Rig\n20,20,3.0,7.5\n");
    scratch.pdchar("sar reported t.csv").exits(2).says("--mass").says("\"Pm\"");
    let told = "sar reported t.csv --mass 10 --column Pm=power_dbm --ignore Rig";
    scratch.pdchar(told).exits(1).says("names an extremity");
    let ran = scratch.pdchar(&format!("{told} --set exposure=limb"));
    assert!(!ran.exits(0).stderr.contains("column-not-read"));
    scratch.pdchar(&format!("{told} --set exposur=limb")).exits(2).says("\"exposur\"");

    scratch.write("t.csv", "Power (dBm),Tune-up (dBm),SAR 1g,SAR 10g\n20,20,0.2,0.1\n");
    let rows = scratch.pdchar("sar reported t.csv --mass 10 --deny=warnings").exits(0).records();
    assert_eq!(Vec::from_iter(rows.iter().map(|row| cells(row, &["mass_g", "reported_sar_w_kg"]))), ["10 0.1000"]);
    scratch.write("t.csv", "Power (dBm),Tune-up (dBm),SAR 1g\n20,20,0.2\n");
    scratch.pdchar("sar reported t.csv --mass 10").exits(0).says("keys-differ");
}

#[test]
fn a_summary_takes_the_highest_repeat_and_must_be_whole() {
    let scratch = Scratch::new();
    let rows = "LTE B2,Left Head,1,20,20,0.90,1.00\nLTE B5,Head,1,20,20,0.50,\nLTE B5,Hotspot,1,20,20,0.70,\n";
    scratch.write("t.csv", format!("band,exposure,mass_g,power_dbm,tune_up_dbm,sar_w_kg,repeated_sar_w_kg\n{rows}"));
    assert_eq!(scratch.pdchar("sar reported t.csv --summary").exits(0).records()[0]["reported_sar_w_kg"], "1.0000");

    let check = |summary: &str| {
        scratch.write("summary.csv", summary);
        scratch.pdchar("sar reported t.csv --summary --printed summary.csv")
    };
    let whole =
        check("Band,Highest reported 1g SAR (W/kg),\n,Head,Hotspot\nLTE Band 2,1.00,N/A\nLTE Band 5,0.50,0.70\n");
    assert!(!whole.exits(0).says("3 printed values, which all agree").stderr.contains("not-in"));
    check("exposure,mass_g,printed_sar_w_kg\nhead,1,1.00\n")
        .exits(0)
        .says("not-in-summary")
        .says("Hotspot, 1 g: 0.700");
    check("exposure,mass_g,printed_sar_w_kg\nhead,1,0.90\nhotspot,1,0.70\n").exits(1).says("disagrees");
    check("exposure,mass_g,printed_sar_w_kg\nhead,1,1\nhotspot,1,0.7\nlimb,10,1\n").exits(0).says("not-checked");
}

#[test]
fn a_workbooks_merged_cells_and_percentages_are_read_as_they_are_shown() {
    let scratch = Scratch::new();
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    let plain = rust_xlsxwriter::Format::new();
    let percent = rust_xlsxwriter::Format::new().set_num_format("0.0%");
    sheet.merge_range(0, 0, 1, 0, "Duty Cycle", &plain).unwrap();
    sheet.merge_range(0, 1, 0, 2, "Power (dBm)", &plain).unwrap();
    sheet.merge_range(0, 3, 1, 3, "SAR 1g", &plain).unwrap();
    sheet.write_row(1, 1, ["Tune-up", "Meas."]).unwrap();
    sheet.merge_range(2, 1, 3, 1, "", &plain).unwrap().write(2, 1, 20).unwrap();
    for (row, sar) in [(2, 0.1), (3, 0.2)] {
        sheet.write_with_format(row, 0, 0.8, &percent).unwrap().write_row(row, 2, [20.0, sar]).unwrap();
    }
    book.save(scratch.path("t.xlsx")).unwrap();
    let rows = scratch.pdchar("sar reported t.xlsx --deny=warnings").exits(0).records();
    assert_eq!(Vec::from_iter(rows.iter().map(|row| &row["reported_sar_w_kg"])), ["0.1250", "0.2500"]);
}

/// `script` of util-linux gives a command a terminal.
#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs script"]
fn a_terminal_gets_a_table_that_fits_it() {
    let table = repository("simdata/lg-v600-sar/measurements.csv");
    let pdchar = env!("CARGO_BIN_EXE_pdchar");
    let command =
        format!("stty cols 80 rows 24; '{pdchar}' -q sar plimit '{table}' --target-1g 1.16 --target-10g 2.83");
    let shown = std::process::Command::new("script").args(["-qec", &command, "/dev/null"]).output().unwrap().stdout;
    let shown = String::from_utf8(shown).unwrap();
    assert!(shown.lines().all(|line| line.chars().count() <= 80), "{shown}");
    let first = shown.lines().find(|line| line.trim_start().starts_with("2 ")).unwrap();
    assert!(first.contains("CDMA BC0") && first.contains("33.5") && first.ends_with("yes") && !first.contains(','));
}
