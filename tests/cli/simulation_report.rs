//! simulation_report.docx, and the laboratory's scans in it.

use crate::support::*;

fn document(scratch: &Scratch) -> String {
    scratch.document_text("out/simulation_report.docx")
}

/// Returns the example with the validations of beams 2 and 130, and the centre of beam 2's window on the back.
fn validated() -> (Scratch, [f64; 2]) {
    let scratch = Scratch::example();
    scratch.write("lab.csv", MEASUREMENTS);
    scratch.set("measurements = 'lab.csv'");
    scratch.run().exits(0);
    let densities = scratch.table("out/pd.csv");
    let is_beam_2 = |row: &&Record| cells(row, &["beam_id", "paired_with", "channel", "surface"]) == "2  mid back";
    let peak = densities.iter().find(is_beam_2).unwrap();
    (scratch, [number(peak, "x_mm"), number(peak, "y_mm")])
}

/// Returns a round spot of 10 W/m² at `centre_mm`, sampled every 2 mm.
fn spot(headings: &str, [centre_x, centre_y]: [f64; 2]) -> String {
    let mut table = format!("{headings}\n");
    for (x, y) in (-12..=12).flat_map(|x| (-12..=12).map(move |y| (2.0 * f64::from(x), 2.0 * f64::from(y)))) {
        table += &format!("{x},{y},{:.5}\n", 10.0 * (-((x - centre_x).powi(2) + (y - centre_y).powi(2)) / 200.0).exp());
    }
    table
}

#[test]
fn it_has_its_chapters_in_order_its_own_number_and_the_same_hash_but_no_weight_or_path() {
    let (scratch, _) = validated();
    scratch.append("[report]\nreport_number = 'P0'\nmodel = 'X-1'\n[report.simulation]\nsolver = 'A <solver>'");
    scratch.run_with_reports().exits(0);
    let text = document(&scratch);
    let chapters =
        ["The device and its modules", "Simulation model", "Method", "Evaluation surfaces", "Validation", "Results"];
    assert!((1..).zip(chapters).all(|(number, title)| text.contains(&format!("\n{number} {title}\n"))));
    let blanks = ["[Report number]", "[Version]", "[Mesh]", "[Materials]", "[Measured scan]", "[Measuring system]"];
    for given in ["DRAFT", "\nX-1\n", "with A <solver>, version", "Report P0 derives"].iter().chain(&blanks) {
        assert!(text.contains(given), "{given}");
    }
    let manifest: serde_json::Value = serde_json::from_str(&scratch.read("out/run.json")).unwrap();
    assert!(text.contains(manifest["run_blake3"].as_str().unwrap()));
    for absent in ["lab.csv", ".toml", "fields/", "hase (", "elative power", ";9"] {
        assert!(!text.contains(absent), "{absent}");
    }
    assert!(scratch.read("out/report.html").contains("under [report.simulation]: report_number, version, text.mesh"));
}

#[test]
fn a_scan_is_shown_with_the_distance_of_its_peak_and_changes_no_limit() {
    let (scratch, [x, y]) = validated();
    let limits = scratch.read("out/limits.csv");
    scratch.write("2.csv", spot("x (mm),y (mm),sPDtot+ (mW/cm2)", [x + 3.0, y - 4.0]));
    scratch.write_png("130.png");
    scratch.set("scans = [{ path = '2.csv', beam_id = 2 }, { path = '130.png', beam_id = 130, surface = 'Back' }]");
    scratch.run_with_reports().exits(0);
    let text = document(&scratch);
    assert!(text.contains("measured PD of n261 QTM0 beam 2 on back. Peaks 5.0 mm apart\n"), "{text}");
    assert!(text.contains("measured PD of n261 QTM0 beam 130 on back\n") && !text.contains("[Measured scan]"));
    assert_eq!((scratch.read("out/limits.csv"), scratch.doubts()), (limits, vec![]));
    assert!(scratch.read("out/run.json").contains("130.png"));
    // Over 20 mm, the spot averages to (√(200 π) erf(10 / √200) / 20)² = 0.73 of its peak.
    assert!(
        scratch.places("scan-differs").starts_with("2.csv (7")
            && scratch.places("scan-differs").contains("against 5.00")
    );

    // The scanner looks at the back, so its y runs against the model's.
    scratch.write("2.csv", spot("x_mm,y_mm,pd_w_m2", [0.0, 2.0]));
    let frame = format!("origin_mm = [{x}, {}, 0], x_axis = [1, 0, 0], z_axis = [0, 0, -1]", y + 5.0);
    scratch.edit("device.toml", "beam_id = 2 }", &format!("beam_id = 2, {frame} }}"));
    scratch.run_with_reports().exits(0);
    assert!(document(&scratch).contains("Peaks 3.0 mm apart"));
    scratch.edit("lab.csv", "2,back,5", "2,back,7.3");
    scratch.run().exits(0);
    assert_eq!(scratch.places("scan-differs"), "");
    scratch.write("2.csv", spot("x_mm,y_mm,pd_w_m2", [0.0, 16.0]));
    scratch.run().exits(0).says("The scan ends at its peak");
}

#[test]
fn a_missing_damaged_or_misplaced_scan_is_refused_and_leaves_the_results() {
    let (scratch, peak_mm) = validated();
    let results = scratch.results("out");
    let sound = spot("x_mm,y_mm,pd_w_m2", peak_mm);
    scratch.write("sound.csv", &sound);
    scratch.write("torn.csv", Vec::from_iter(sound.lines().take(610)).join("\n"));
    scratch.write("side.csv", sound.replace("y_mm", "z_mm"));
    scratch.write("decibels.csv", sound.replacen(",0.", ",-0.", 1));
    scratch.write("twice.csv", format!("{sound}0,0,1\n"));
    scratch.write_png("torn.png");
    scratch.write("torn.png", &std::fs::read(scratch.path("torn.png")).unwrap()[..40]);
    scratch.set("scans = []");
    for (keys, message) in [
        ("path = 'gone.csv', beam_id = 2", "gone.csv: the file is missing"),
        ("path = 'torn.png', beam_id = 2", "torn.png: this PNG file is damaged"),
        ("path = 'torn.csv', beam_id = 2", "the grid has holes"),
        ("path = 'twice.csv', beam_id = 2", "line 627: this point is listed twice"),
        ("path = 'decibels.csv', beam_id = 2", "give linear values"),
        ("path = 'side.csv', beam_id = 2", "the scan lies across y, but its surface across z"),
        ("path = 'sound.csv', beam_id = 2, origin_mm = [200, 0, 0]", "the scan lies beside its surface"),
        ("path = 'sound.csv', beam_id = 3", "matches no validation"),
        ("path = 'sound.csv'", "lacks beam_id"),
    ] {
        scratch.restate("scans", &format!("[{{ {keys} }}]"));
        scratch.pdchar("check device.toml").exits(2).says(message);
        scratch.run_with_reports().exits(2).says(message);
        assert!(scratch.results("out") == results, "{keys}");
    }
}
