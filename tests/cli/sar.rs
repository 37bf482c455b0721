//! The SAR Char of a project.

use crate::support::*;

#[test]
fn the_lg_filings_plimits_agree_and_its_chosen_values_are_none_higher_than_ours() {
    let scratch = Scratch::new();
    let folder = repository("simdata/lg-v600-sar");
    let rows = scratch
        .pdchar_with("sar plimit --target-1g 1.13 --target-10g 2.83", &[&format!("{folder}/measurements.csv")])
        .exits(0)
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
    assert_eq!(scratch.finding_codes(), ["plimit-too-high", "provisional", "plan-open"]);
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
