//! What a limit may rise on. Each doubt stands beside a sound twin that raises none.

use crate::support::*;

const HEAD: &str = "band,beam_id,surface,measured_w_m2";

/// At 6 dBm, beams 1, 2 and 3 give 20, 16 and 5 W/m² on the back, and a tenth of that on the top.
/// Two further modules have beams from 11 and from 21, which give 1 and 2 W/m² more.
fn small_device() -> Scratch {
    let scratch = Scratch::new();
    let mut codebook = "band,module,beam_id,group,paired_with\n".to_owned();
    let mut densities = "band,beam_id,channel,Back (W/m2),Top (W/m2)\n".to_owned();
    let mut project = "[pd]\ncodebook = 'codebook.csv'\nsimulated = 'pd.csv'\nmeasurements = 'lab.csv'\n\
        sim_power_dbm = 6\ntotal_uncertainty_db = 2\ntxagc_uncertainty_db = 0.5\n\
        bands.n261.channels_ghz = { low = 27.55, mid = 28 }\n"
        .to_owned();
    for module in 0..3 {
        project += &format!("modules.M{module}.surfaces = ['back', 'top']\n");
        for (beam, w_m2) in [(10 * module + 1, 20.0), (10 * module + 2, 16.0), (10 * module + 3, 5.0)] {
            codebook += &format!("n261,M{module},{beam},V,\n");
            for channel in ["low", "mid"] {
                let back_w_m2 = w_m2 + f64::from(module);
                densities += &format!("n261,{beam},{channel},{back_w_m2},{}\n", back_w_m2 / 10.0);
            }
        }
    }
    scratch.write("codebook.csv", codebook);
    scratch.write("pd.csv", densities);
    scratch.write("device.toml", project);
    scratch
}

impl Scratch {
    /// The doubts about these measurements.
    #[track_caller]
    fn doubts_about(&self, table: &str) -> Vec<String> {
        self.write("lab.csv", table);
        self.run().exits(0);
        self.doubts()
    }

    #[track_caller]
    fn assert_only_the_slip_is_doubted(&self, code: &str, sound: &str, slip: &str) {
        assert_eq!(self.doubts_about(sound), [""; 0], "{sound}");
        let mut doubts = self.doubts_about(slip);
        doubts.dedup();
        assert_eq!(doubts, [code], "{slip}");
    }

    fn limit_of_beam_1_dbm(&self) -> f64 {
        number(&self.table("out/limits.csv")[0], "unrounded_dbm")
    }
}

#[test]
fn each_figure_around_the_measurements_is_held_to_their_conditions() {
    let scratch = small_device();
    let cases = [
        ("power-in-title", "Input 6 dBm", "Input 3 dBm"),
        ("power-in-title", "4 mW", "bei 2 mW"),
        ("duty-in-title", "Duty cycle 100 %; 100 MHz", "Duty cycle 50 %; 100 MHz"),
        ("duty-in-title", "Duty 1:1 at 14:30", "Duty 1:1.58"),
        ("duty-in-title", "50 % RH", "50% UL"),
        ("figure-in-title", "at 2 mm; step 1.5 mm", "at 10 mm"),
        ("figure-in-title", "4 cm2", "20 cm2"),
        ("figure-in-title", "28 GHz", "38.5 GHz"),
        ("figure-in-title", "drift 0.1 dB", "3 dB back-off"),
        ("figure-in-title", "limit 1 mW/cm2", "worst 7 W/m2"),
    ];
    let as_title = |text: &str| format!("{text}\n{HEAD}\nn261,1,back,12\n");
    let as_note = |text: &str| format!("{HEAD}\nn261,1,back,12\nNote: {text}\n");
    let as_remark = |text: &str| format!("{HEAD},Remark\nn261,1,back,12,{text}\n");
    let places: [&dyn Fn(&str) -> String; 3] = [&as_title, &as_note, &as_remark];
    for ((code, sound, slip), placed) in cases.into_iter().zip(places.into_iter().cycle()) {
        scratch.assert_only_the_slip_is_doubted(code, &placed(sound), &placed(slip));
    }
}

#[test]
fn columns_of_conditions_are_checked() {
    let scratch = small_device();
    let cases = [
        ("condition-differs", "Distance (mm)", "2", "10"),
        ("condition-differs", "Test distance", "0.2 cm", "1 cm"),
        ("condition-differs", "Signal Type", "CW", "NR TDD"),
        ("condition-differs", "Frequency (MHz)", "28000", "38500"),
        ("condition-not-read", "Duty cycle", "1:1", "half"),
        ("drift", "Power Drift (dB)", "-0.05", "-1.5"),
        ("drift", "Drift (%)", "3", "12"),
    ];
    for (code, heading, sound, slip) in cases {
        let table = |cell: &str| format!("{HEAD},{heading}\nn261,1,back,12,{cell}\n");
        scratch.assert_only_the_slip_is_doubted(code, &table(sound), &table(slip));
    }
    let table = |heading: &str| format!("{HEAD},{heading}\nn261,1,back,12,2.2\n");
    scratch.assert_only_the_slip_is_doubted("column-not-read", &table("Delta (dB)"), &table("Computed power"));
}

#[test]
fn a_duty_cycle_is_applied_under_a_laboratorys_headings() {
    let scratch = small_device();
    // The target is 10 W/m² less 2 dB, and the device gives half of its simulation.
    let limit_dbm = 6.0 + 10.0 * (10.0f64 / 20.0).log10() - 2.0 + 10.0 * 2f64.log10() - 0.5;
    for (duty_cycle, reading) in [("100", "1.0"), ("50", "0.5"), ("1:4", "0.25")] {
        let table =
            format!("Band,Beam,DUT Surface,Total psPD (mW/cm2),Duty cycle (%)\nn261,1,Back,{reading},{duty_cycle}\n");
        assert_eq!(scratch.doubts_about(&table), [""; 0]);
        assert!((scratch.limit_of_beam_1_dbm() - limit_dbm).abs() < 1e-3, "{duty_cycle}");
    }
}

#[test]
fn the_documents_say_how_it_was_measured() {
    let scratch = small_device();
    scratch.set("measured = { system = 'Scanner <X>', signal = 'CW', dates = ['2026-03-02', '2026-03-03'] }");
    scratch.write("lab.csv", format!("{HEAD},duty_cycle_pct\nn261,1,back,6,50\n"));
    scratch.pdchar("run device.toml --out out").exits(0);
    for text in [scratch.read("out/report.html"), scratch.document_text("out/report.docx")] {
        assert!(text.contains("Measuring system: Scanner ") && text.contains("2026-03-02, 2026-03-03"));
        assert!(text.contains("scaled to 100"));
    }
    assert!(!scratch.read("out/report.html").contains("<X>"));
    scratch.edit("device.toml", "'CW'", "'NR at 25 %'");
    assert_eq!(scratch.doubts_about(&format!("{HEAD}\nn261,1,back,6\n")), ["duty-in-title"]);
}

#[test]
fn numbers_are_held_against_the_simulation_and_each_other() {
    let scratch = small_device();
    let validations = |rows: &str| format!("{HEAD}\nn261,{}\n", rows.replace(' ', "\nn261,"));
    let cases = [
        ("large-delta", "1,back,5.2", "1,back,4.8"),
        ("delta-out-of-range", "1,back,7 2,back,4.3", "1,back,7 2,back,3.8"),
        ("delta-out-of-range", "1,back,15 2,back,13", "1,back,15 2,back,1.3"),
        ("delta-out-of-range", "1,back,23", "1,back,41"),
        ("delta-outlier", "1,back,15 2,back,13 1,top,0.9", "1,back,15 2,back,13 1,top,0.6"),
        ("delta-outlier", "1,back,8 2,back,7 1,top,1.6", "1,back,8 2,back,7 1,top,1.9"),
        ("delta-outlier", "1,back,15 11,back,16 21,back,9", "1,back,15 11,back,16 21,back,7"),
        ("equals-simulation", "1,back,20 2,back,13", "1,back,20 2,back,16"),
        ("equals-simulation", "1,back,20.01", "1,back,20.00"),
        (
            "values-copied",
            "1,back,15.1 2,back,12.3 11,back,15.1 12,back,12.4",
            "1,back,15.1 2,back,12.3 11,back,15.1 12,back,12.3",
        ),
        ("values-copied", "1,back,14.1 1,back,14.1", "1,back,14.1 2,back,14.1"),
    ];
    for (code, sound, slip) in cases {
        scratch.assert_only_the_slip_is_doubted(code, &validations(sound), &validations(slip));
    }
}

#[test]
fn checks_are_held_to_the_validations_and_to_their_plan() {
    let scratch = small_device();
    let with_checks = |checks: &str| {
        format!("{HEAD},purpose,power_dbm,expected_w_m2\nn261,1,back,16,validation,6,20\n")
            + &String::from_iter(checks.split(' ').map(|row| format!("n261,{}\n", row.replace(';', ",check,6,"))))
    };
    let cases = [
        ("delta-out-of-range", "1,top,0.3;", "1,top,0.2;"),
        ("checks-too-low", "1,top,0.4; 11,top,1.5; 21,top,1.9;", "1,top,0.4; 11,top,0.3; 21,top,0.5;"),
        ("equals-simulation", "1,top,1.7;2.0 11,top,1.8;2.1", "1,top,2.0;2.0 11,top,2.1;2.1"),
        ("plan-outdated", "1,top,1.7;2.01", "1,top,1.7;1.80"),
    ];
    for (code, sound, slip) in cases {
        scratch.assert_only_the_slip_is_doubted(code, &with_checks(sound), &with_checks(slip));
    }
}

#[test]
fn a_weak_beam_validates_nothing_and_checks_wait_for_the_final_limit() {
    let scratch = small_device();
    let plan_of_m0 = || {
        let plan = scratch.table("out/test_plan.csv").into_iter().filter(|row| row["module"] == "M0");
        plan.map(|row| cells(&row, &["purpose", "due"])).collect::<Vec<_>>()
    };
    scratch.doubts_about(&format!("{HEAD}\nn261,3,back,2.5\n"));
    assert_eq!(plan_of_m0(), ["validation now", "check later"]);
    let provisional_dbm = scratch.limit_of_beam_1_dbm();

    scratch.doubts_about(&format!("{HEAD}\nn261,2,back,8\n"));
    assert_eq!(plan_of_m0(), ["check now"]);
    assert!((scratch.limit_of_beam_1_dbm() - provisional_dbm - (10.0 * 2f64.log10() - 0.5)).abs() < 1e-3);
    let check = &scratch.table("out/test_plan.csv")[0];
    let limits = scratch.table("out/limits.csv");
    let limit = limits.iter().find(|limit| limit["beam_id"] == check["beam_id"]).unwrap();
    assert_eq!(check["power_dbm"], limit["input_power_limit_dbm"]);
}

#[test]
fn files_list_every_place_and_the_terminal_some() {
    let scratch = small_device();
    let rows: String = (0..30).map(|_| "n261,1,back,\n").collect();
    scratch.write("lab.csv", format!("{HEAD}\nn261,1,back,12\n{rows}"));
    scratch.run().exits(0).says("and 24 more");
    let json = scratch.pdchar("run device.toml --out out --tables-only --json").stdout;
    for text in [scratch.read("out/findings.csv"), json] {
        assert!(text.contains("lab.csv, line 32") && !text.contains("24 more"));
    }
}

#[test]
fn a_key_that_nearly_names_a_surface_is_doubted() {
    for (key, doubts) in [("bakc", &["surface-misspelt"][..]), ("back_10mm", &[]), ("bottom", &[])] {
        let scratch = Scratch::example();
        scratch.edit("device.toml", "\nback = ", &format!("\n{key} = '-z'\nback = "));
        scratch.run().exits(0);
        assert_eq!(scratch.doubts(), doubts, "{key}");
    }
}

#[test]
fn exports_of_a_surface_or_a_channel_that_the_project_lacks_are_doubted() {
    let cases = [
        (export(1, "mid", "corner"), Some("n261 QTM0 corner")),
        (export(1, "upper", "back"), Some("n261 QTM0 upper")),
        (export(9, "mid", "back"), None),
        (export(1, "mid", "back").replace("n261", "n260"), None),
        (export(1, "mid", "corner").replace(".csv", ".png"), None),
    ];
    for (file, place) in cases {
        let scratch = Scratch::example();
        scratch.write(&file, "");
        let ran = scratch.pdchar("check ./device.toml --deny warnings").exits(place.is_some().into());
        if let Some(place) = place {
            ran.says("export-not-used").says(place);
            scratch.append(&format!("[[accept]]\ncode = 'export-not-used'\nwhere = '{place}'\nreason = 'A trial.'"));
            scratch.pdchar("check device.toml --deny warnings").exits(0);
        }
    }
}

#[test]
fn what_init_could_not_use_stays_open() {
    let scratch = Scratch::example();
    std::fs::remove_file(scratch.path("device.toml")).unwrap();
    scratch.write("fields/corner.dat", "in a format of its own");
    scratch.write("fields/screenshot.png", "no export");
    scratch.pdchar("init . --from fields").exits(0).says("unused_exports");
    scratch.fill_in("device.toml");
    scratch.run().exits(0).says("fields/corner.dat");
    assert_eq!(scratch.doubts(), ["export-not-used"]);
    scratch.edit("device.toml", "\"fields/corner.dat\",", "");
    scratch.run().exits(0);
    assert_eq!(scratch.doubts(), [""; 0]);
}

#[test]
fn a_weight_in_watts_is_a_relative_power() {
    let scratch = Scratch::example();
    scratch.run().exits(0);
    let beams = scratch.read("out/beams.csv");
    let codebook = scratch.read("codebook.csv");
    for heading in ["Amplitude (W)", "Magnitude [W]", "Power (W)"] {
        scratch.write("codebook.csv", codebook.replace("relative_power", heading));
        scratch.run().exits(0);
        assert_eq!((scratch.read("out/beams.csv"), scratch.doubts()), (beams.clone(), Vec::new()), "{heading}");
    }
}

/// A SAR Char of LTE B41, with a Pmax of 24 dBm, that has been run.
fn sar_char(table: &str) -> Scratch {
    let scratch = Scratch::new();
    let declaration = "{ path = 't.csv', mass_g = 1, exposure = 'head' }";
    let project = format!("[sar]\nmeasurements = {declaration}\npmax = 'p.csv'\ntotal_uncertainty_db = 1\n");
    scratch.write("device.toml", project + "dsi.1.covers = 'head'");
    scratch.write("p.csv", "band,pmax_dbm\nLTE B41,24\n");
    scratch.write("t.csv", table);
    scratch.run().exits(0);
    scratch
}

#[test]
fn the_rows_of_a_sar_char_are_held_to_pmax_and_to_each_other() {
    let head = "band,position,duty_cycle,power_dbm,sar_w_kg\n".to_owned() + &"LTE B41,front,1:1.58,24,0.5\n".repeat(3);
    let cases = [
        ("power-over-pmax", "LTE B41,back,1:1.58,27,0.9", "LTE B41,back,1:1.58,28,0.9"),
        ("result-missing", "LTE B41,front,1:1.58,24,", "LTE B41,back,1:1.58,24,"),
        ("taken-from-above", "LTE B41,back,1:1.58,24,0.9", ",back,1:1.58,24,0.9"),
    ];
    for (code, sound, slip) in cases {
        assert_eq!(sar_char(&format!("{head}{sound}\n")).doubts(), [""; 0], "{sound}");
        assert_eq!(sar_char(&format!("{head}{slip}\n")).doubts(), [code], "{slip}");
    }
}

#[test]
fn a_remark_on_a_sar_char_may_not_contradict_its_row() {
    let table = |remark: &str| format!("band,duty_cycle,power_dbm,sar_w_kg,Note\nLTE B41,1:1.58,24,0.5,{remark}\n");
    let cases = [
        ("duty-in-title", "duty cycle 63.3 %; 50 % RB", "measured at 50% duty cycle"),
        ("power-in-title", "at 24 dBm; tune-up 25 dBm", "measured at 22 dBm"),
        ("drift", "drift -0.1 dB", "drift -0.6 dB"),
    ];
    for (code, sound, slip) in cases {
        assert_eq!(sar_char(&table(sound)).doubts(), [""; 0], "{sound}");
        assert_eq!(sar_char(&table(slip)).doubts(), [code], "{slip}");
    }
    assert_eq!(sar_char(&format!("At 30 % duty cycle\n{}", table(""))).doubts(), ["duty-in-title"]);
}

#[test]
fn a_condition_that_is_typed_under_the_table_is_not_taken_for_an_open_row() {
    let scratch = small_device();
    assert_eq!(scratch.doubts_about(&format!("{HEAD}\nn261,1,back,12\nDuty cycle (%),50,,\n")), ["not-measured"]);
    assert!(scratch.read("out/findings.csv").contains("If they state a condition"));
}

#[test]
fn captions_tell_antennas_apart_only_where_each_table_names_one() {
    let table = |caption: &str, w_kg: f64| {
        format!("{caption}\nband,position,duty_cycle,power_dbm,sar_w_kg\nLTE B41,back,1:1.58,24,{w_kg}\n")
    };
    let plimits = |second_caption: &str| {
        let scratch = sar_char(&(table("Results of Ant 1", 1.0) + &table(second_caption, 0.5)));
        scratch.table("out/sar_char.csv").iter().map(|row| cells(row, &["antenna", "plimit_dbm"])).collect::<Vec<_>>()
    };
    // 24 dBm − 1.99 dB + 10 log10(1.271 W/kg / SAR).
    assert_eq!(plimits("Results of Antenna 2"), ["1 23.0", "2 26.0"]);
    assert_eq!(plimits("Further results"), [" 23.0"]);
}
