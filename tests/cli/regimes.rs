//! Exposure limits that a project states, and the documents of other regulators than the FCC.

use crate::support::*;

/// ICNIRP's rules as a user would state them. The small area comes first, since the order must not matter.
const OURS: &str = "[pd.regimes.ours]\ntitle = 'Our rules'\nsource = 'Table 6 of our text'\nlimits = [\n\
    { w_m2 = 110, ghz_exponent = -0.177, area_cm2 = 1, above_ghz = 30 },\n\
    { w_m2 = 55, ghz_exponent = -0.177, area_cm2 = 4 },\n]";

#[test]
fn icnirps_rules_stated_as_a_regime_give_the_built_in_limits_and_a_true_document() {
    let scratch = Scratch::handset();
    scratch.append(OURS);
    scratch.pdchar("run device.toml --out built-in --regime icnirp-2020 --tables-only").exits(0);
    scratch.pdchar("run device.toml --out out --regime ours").exits(0);
    for table in ["limits.csv", "pd.csv", "test_plan.csv"] {
        assert_eq!(scratch.read(&format!("out/{table}")), scratch.read(&format!("built-in/{table}")), "{table}");
    }
    let document = scratch.document_xml("out/report.docx");
    for text in ["Our rules", "Table 6 of our text", "These areas are 4 and 1 cm²"] {
        assert!(document.contains(text), "{text}");
    }
    for text in ["Part 0", "FCC", "averaged over 4 cm²"] {
        assert!(!document.contains(text), "{text}");
    }
}

#[test]
fn the_plan_asks_for_each_area_that_sets_a_limit() {
    let scratch = Scratch::handset();
    scratch.set("regime = 'icnirp-2020'");
    let project = scratch.read("device.toml");
    scratch.edit("device.toml", project.lines().find(|line| line.starts_with("measurements")).unwrap(), "");
    scratch.play_laboratory(0.7);
    let measurements = scratch.table("lab.csv");
    let small = Vec::from_iter(scratch.table("out/limits.csv").into_iter().filter(|limit| limit["area_cm2"] == "1"));
    assert!(!small.is_empty());
    for limit in small {
        let wanted = cells(&limit, &["band", "worst_surface", "area_cm2"]);
        assert!(measurements.iter().any(|row| cells(row, &["band", "surface", "area_cm2"]) == wanted), "{wanted}");
    }
}

#[test]
fn of_two_limits_for_one_area_the_lower_holds_within_its_frequencies() {
    let scratch = Scratch::example_as_a_table();
    let limits = "[{ w_m2 = 20, area_cm2 = 4 }, { w_m2 = 1, area_cm2 = 4, above_ghz = 27.55, up_to_ghz = 27.925 }]";
    scratch.append(&format!("[pd.regimes.ours]\ntitle = 'Ours'\nsource = 'Made up'\nlimits = {limits}"));
    scratch.set("regime = 'ours'");
    scratch.run().exits(0);
    for limit in scratch.table("out/limits.csv") {
        assert_eq!(limit["worst_channel"], "mid");
        assert!((number(&limit, "design_target_w_m2") - 10f64.powf(-0.21)).abs() < 1e-5);
    }
}

#[test]
fn a_regime_that_allows_more_than_icnirp_is_a_warning() {
    let scratch = Scratch::example_as_a_table();
    scratch.set("regime = 'ours'");
    let sound = scratch.read("device.toml");
    for (typed, is_lenient) in [("-0.177", false), ("-0.2", false), ("0.177", true), ("0", true)] {
        scratch.write("device.toml", format!("{sound}\n{}\n", OURS.replace("-0.177", typed)));
        scratch.run().exits(0);
        assert_eq!(scratch.doubts() == ["regime-lenient"], is_lenient, "{typed}");
    }
}

#[test]
fn a_regime_with_a_mistake_is_refused() {
    let scratch = Scratch::example_as_a_table();
    scratch.set("regime = 'ours'");
    let sound = scratch.read("device.toml");
    for (meant, typed, cause) in [
        ("area_cm2 = 4 }", "area_cm2 = 4, above_ghz = 27.925 }", "gives no limit at n261 low (27.55 GHz); n261 mid"),
        ("source = 'Table 6 of our text'", "", "lacks source"),
        (", area_cm2 = 4 }", " }", "lacks area_cm2"),
        ("w_m2 = 55", "mw_cm2 = 5.5", "lacks w_m2"),
        ("above_ghz = 30", "above_ghz = 30000", "outside 0.1 to 300"),
        ("above_ghz = 30", "above_ghz = 30, up_to_ghz = 6", "which is nowhere"),
        ("regimes.ours", "regimes.theirs", "icnirp-2020-occupational, theirs"),
        ("regimes.ours", "regimes.FCC", "is the name of another regime"),
    ] {
        scratch.write("device.toml", format!("{sound}\n{}\n", OURS.replace(meant, typed)));
        scratch.run().exits(2).says("device.toml, line ").says(cause);
    }
    scratch.write("device.toml", format!("{sound}\n{OURS}\n"));
    scratch.pdchar("run device.toml --regime other").exits(2).says("the project has no regime");
}

#[cfg(unix)]
#[test]
fn submit_gives_the_regime_to_every_job() {
    let scratch = Scratch::example();
    let shown = scratch.pdchar("submit device.toml --out out --jobs 2 --dry-run --regime icnirp-2020").exits(0);
    assert_eq!(shown.stdout.matches("--regime=icnirp-2020").count(), 2, "{}", shown.stdout);
}
