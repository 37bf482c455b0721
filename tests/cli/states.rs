//! A device with several states: on shared exports, and with exports of its own.

use crate::support::*;

/// The example as a table, with a plane at 10 mm that has a third to a half of each density on the back.
fn with_a_grip_sensor() -> Scratch {
    let scratch = Scratch::example_as_a_table();
    let mut table = "band,beam_id,paired_with,channel,surface,pd_w_m2\n".to_owned();
    for row in scratch.table("pd.csv") {
        let case = cells(&row, &["band", "beam_id", "paired_with", "channel"]).replace(' ', ",");
        table += &format!("{case},{},{}\n", row["surface"], row["pd_w_m2"]);
        if row["surface"] == "back" {
            let attenuation = 2.0 + 0.25 * (number(&row, "beam_id") % 128.0);
            table += &format!("{case},back_10mm,{}\n", number(&row, "pd_w_m2") / attenuation);
        }
    }
    scratch.write("pd.csv", table);
    scratch.edit("device.toml", "# reported_surfaces", "reported_surfaces");
    scratch.append("[pd.states.free]\ntitle = 'Free space'\n[pd.states.grip]\nsurfaces = { QTM0 = ['back_10mm'] }");
    scratch
}

fn of_state(rows: Vec<Record>, state: &str) -> Vec<Record> {
    rows.into_iter().filter(|row| row["state"] == state).collect()
}

#[test]
fn a_state_at_10_mm_moves_each_limit_by_its_own_ratio_of_densities() {
    let scratch = with_a_grip_sensor();
    scratch.play_laboratory(0.5);
    assert_eq!(scratch.verdict(), "compliant");
    let measurements = scratch.table("lab.csv");
    assert!(measurements.iter().all(|row| row["purpose"] == "check" || row["surface"] != "back_10mm"));

    let densities = scratch.table("pd.csv");
    let key = &["beam_id", "paired_with"];
    for limit in scratch.table("out/state_limits.csv") {
        let is_judged = |row: &&Record| (row["surface"] == "back_10mm") == (limit["state"] == "grip");
        let of_beam = densities.iter().filter(|row| cells(row, key) == cells(&limit, key));
        let highest_w_m2 = of_beam.filter(is_judged).map(|row| number(row, "pd_w_m2")).fold(0.0, f64::max);
        // The target is 10 dB(W/m²) less 2.1 dB. The device gives half of its simulation, less a dead band of 0.5 dB.
        let expected_dbm = 6.0 + 7.9 - 10.0 * highest_w_m2.log10() + 10.0 * 2f64.log10() - 0.5;
        assert!((number(&limit, "unrounded_dbm") - expected_dbm).abs() < 1e-3, "{limit:?}");
    }
    assert_eq!(scratch.table("out/limits.csv"), of_state(scratch.table("out/state_limits.csv"), "free"));
    let for_the_modem = scratch.read("out/modem_limits.csv");
    assert!(for_the_modem.starts_with("band,module,beam_id,paired_with,input_power_limit_dbm,state\n"));
    assert_eq!(for_the_modem.lines().count(), 1 + 2 * 15);
}

#[test]
fn each_state_of_a_lid_equals_a_project_of_its_own() {
    let scratch = Scratch::example();
    scratch.add_a_lid();
    let lid = scratch.read("device.toml");
    let measured = [("open", [5.0, 6.0]), ("closed", [2.0, 3.1])];
    for (state, [first, second]) in measured {
        let rows = format!("n261,2,back,{first}\nn261,130,back,{second}\n");
        scratch.write(&format!("{state}.csv"), format!("band,beam_id,surface,measured_w_m2\n{rows}"));
    }
    scratch.set("measurements = '{state}.csv'");
    scratch.run().exits(0);
    for (state, _) in measured {
        let alone = lid.split("[pd.states").next().unwrap().replace("[pd]\n", "[pd]\nmeasurements = '{state}.csv'\n");
        scratch.write("alone.toml", alone.replace("{state}", state));
        scratch.pdchar("run alone.toml --out alone --tables-only").exits(0);
        for table in ["limits", "pd", "delta_min", "test_plan"] {
            let of_lid = if table == "limits" { "state_limits" } else { table };
            let mut rows = of_state(scratch.table(&format!("out/{of_lid}.csv")), state);
            rows.iter_mut().for_each(|row| drop(row.remove("state")));
            assert_eq!(rows, scratch.table(&format!("alone/{table}.csv")), "{state}: {table}");
        }
    }
    let explained = scratch.pdchar("explain out --band n261 --beam 2 --state closed").exits(0);
    assert!(!explained.says("closed/fields/n261").says("closed.csv, line").stdout.contains("open/fields"));
    scratch.pdchar("plot device.toml --band n261 --beam 2 -o map.png").exits(2).says("choose one with --state");
    scratch.pdchar("plot device.toml --band n261 --beam 2 -o map.png --state closed").exits(0);
}

#[test]
fn each_state_may_have_an_entry_of_its_own() {
    let scratch = Scratch::example();
    scratch.add_a_lid();
    scratch.run().exits(0);
    let with_placeholder = scratch.read("out/state_limits.csv");
    let project = scratch.read("device.toml");
    let path = project.lines().find(|line| line.starts_with("path = ")).unwrap();
    let entry = |state: &str| format!("states = ['{state}']\n{}", path.replace("{state}", state));
    scratch.edit("device.toml", path, &entry("open"));
    scratch.run().exits(2).says("0 [[pd.fields]] cover n261 QTM0 back, state closed");
    scratch.append(&format!("[[pd.fields]]\n{}\npower_dbm = 30", entry("closed")));
    scratch.run().exits(0);
    assert_eq!(scratch.read("out/state_limits.csv"), with_placeholder);
}

#[test]
fn a_measurement_of_a_lid_must_name_its_state() {
    let scratch = Scratch::example();
    scratch.add_a_lid();
    scratch.write("lab.csv", MEASUREMENTS);
    scratch.set("measurements = 'lab.csv'");
    scratch.run().exits(2).says("lab.csv, line 2").says("does not say which it is of");

    // A validation of the open lid says nothing of the closed one.
    scratch.write("lab.csv", "band,beam_id,surface,measured_w_m2,State\nn261,2,back,5,Open\nn261,130,back,6,open\n");
    scratch.run().exits(0);
    for group in scratch.table("out/delta_min.csv") {
        assert_eq!(group["delta_min_db"].is_empty(), group["state"] == "closed");
    }
}

#[test]
fn the_exports_of_one_state_given_for_another_are_a_warning() {
    let scratch = Scratch::example();
    scratch.add_a_lid();
    let name = export(3, "mid", "back");
    scratch.write(&format!("closed/{name}"), scratch.read(&format!("open/{name}")));
    scratch.run().exits(0).says("The same content is given for two states");
}

#[test]
fn exports_that_no_state_reads_are_a_warning() {
    let scratch = Scratch::example();
    scratch.add_a_lid();
    let sound = scratch.read("device.toml");
    for (meant, typed, cause) in [
        ("{state}/fields", "open/fields", "Write {state} in the path"),
        ("[pd.states.open]\n[pd.states.closed]", "[pd.states.open]", "no state of the project uses them"),
        ("[pd.states.closed]", "[pd.states.closed]\nexports_of = 'open'", "no state of the project uses them"),
    ] {
        scratch.write("device.toml", sound.replace(meant, typed));
        scratch.run().exits(0).says(cause).says("n261 QTM0 closed (as in closed/fields/");
    }
}

#[test]
fn states_on_shared_exports_compute_nothing_more() {
    let scratch = Scratch::example();
    scratch.run().exits(0).says("6 units computed");
    scratch.append("[pd.states.free]\n[pd.states.held]\nsurfaces = ['right']");
    scratch.run().exits(0).says("0 units computed, 6 reused");
}

#[test]
fn near_surfaces_that_no_state_judges_are_a_warning_and_the_document_says_so() {
    let scratch = with_a_grip_sensor();
    scratch.edit("device.toml", "[pd.states.free]\ntitle = 'Free space'\n", "");
    scratch.pdchar("run device.toml --out out").exits(0).says("n261 QTM0 back; n261 QTM0 right");
    assert_eq!(scratch.doubts(), ["surface-not-judged"]);
    assert!(scratch.document_xml("out/report.docx").contains("is not judged in that state"));
}

#[test]
fn a_state_with_a_mistake_is_refused_with_its_line() {
    let scratch = with_a_grip_sensor();
    let sound = scratch.read("device.toml");
    let line = sound.lines().position(|line| line.contains("QTM0 = ['back_10mm']")).unwrap() + 1;
    for (typed, cause) in [
        ("surfaces = { QTM0 = ['back_20mm'] }", "is not one of back, right, back_10mm"),
        ("surfaces = { QTM0 = [] }", "leaves QTM0 without a surface"),
        ("surfaces = []", "leaves QTM0 without a surface"),
        ("surfaces = { QTM7 = ['back'] }", "is not one of QTM0"),
        ("surface = ['back']", "did you mean surfaces?"),
        ("exports_of = 'lid'", "is not one of free, grip"),
        ("exports_of = 'free'", "all states have the same exports"),
        ("total_uncertainty_db = 3", "move it directly under [pd], a band"),
        ("[pd.states.free]", "keep one of the two"),
        ("[pd.states.on table]", "quote a name with spaces"),
        ("[pd.states.Free]", "give each state a name of its own"),
    ] {
        scratch.write("device.toml", sound.replace("surfaces = { QTM0 = ['back_10mm'] }", typed));
        scratch.run().exits(2).says(&format!("device.toml, line {line}")).says(cause);
    }
}

#[test]
fn a_path_with_a_state_needs_states() {
    let scratch = Scratch::example();
    scratch.edit("device.toml", "path = \"fields/", "path = \"{state}/");
    scratch.run().exits(2).says("has {state}, but the project has no states");
}

#[test]
fn diff_compares_each_state_and_holds_a_table_without_states_to_all_of_them() {
    let scratch = with_a_grip_sensor();
    scratch.run().exits(0);
    scratch.append("[[pd.backoff]]\nstate = 'grip'\nbeams = 4\ndb = 1\nreason = 'A margin.'");
    scratch.pdchar("run device.toml --out lower --tables-only").exits(0);
    let changes = scratch.pdchar("diff lower out --json").exits(1).json();
    let states = changes["changes"].as_array().unwrap().iter().map(|change| &change["state"]);
    assert_eq!(Vec::from_iter(states), ["grip", "grip"]);
    scratch.pdchar("diff out lower").exits(0);
    scratch.pdchar("diff out out/modem_limits.csv").exits(0).says("No change in 30 limits");
    // limits.csv has the lowest limits, and the state grip allows more.
    assert_eq!(scratch.pdchar("diff out/limits.csv out --json").exits(1).json()["higher"], 15);
}

#[test]
fn coverage_pairs_and_design_follow_the_state() {
    let scratch = Scratch::example_with_far_fields();
    // The hardware is never the bound here, so a back-off of every beam lowers the EIRP by as much.
    scratch.restate("max_power_dbm", "40");
    scratch.append("[pd.states.free]\n[pd.states.low]\n[[pd.backoff]]\nstate = 'low'\ndb = 2\nreason = 'A margin.'");
    scratch.run().exits(0);
    let [free, low] = ["free", "low"].map(|state| of_state(scratch.table("out/coverage.csv"), state));
    for (free, low) in free.iter().zip(&low) {
        let drop_db = if free["power"] == "limit" { 2.0 } else { 0.0 };
        assert!((number(free, "mean_eirp_dbm") - number(low, "mean_eirp_dbm") - drop_db).abs() < 1e-3, "{low:?}");
    }
    assert!(!low.is_empty());

    let first_pair_dbm = |flag: &str| {
        let pairs = scratch.pdchar(&format!("pairs device.toml --band n261 --module QTM0 {flag}")).exits(0).records();
        number(&pairs[0], "unrounded_dbm")
    };
    assert!((first_pair_dbm("--state free") - first_pair_dbm("") - 2.0).abs() < 1e-3);
    let designed = |flag: &str| {
        let words = format!("design device.toml --band n261 --phase-bits 1 -o new.csv --json {flag}");
        designed_dbm(&scratch.pdchar(&words).exits(0).json(), "single", "after")
    };
    assert!((designed("--state free") - designed("") - 2.0).abs() < 1e-3);
}
