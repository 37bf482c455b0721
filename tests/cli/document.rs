//! report.docx, the document to be filed.

use regex::bytes::Regex;

use crate::support::*;

const REPORT: &str = r#"
[report]
applicant = "Example & Sons <Ltd>"
fcc_id = "XXXEXAMPLE"
model = 600
laboratory = "시험소"
report_number = "{{model}}"
revision = 1.10
date = 2026-01-31
signatories = [{ name = "First signatory", role = "Engineer" }]
evaluation_distance_mm = 2
description = """
One paragraph
on two lines.

Another."""
logo = 'pictures\logo.png'
figures = [{ path = "pictures/logo.png", caption = "Modules \"A\" & B" }]
revisions = [
    { revision = 1.0, date = 2026-01-02, change = "First <issue>" },
    { revision = 1.10, date = 2026-01-31, change = "Second" },
]
bands_mhz = { "=WLAN" = "2412 to 2462" }
simulation = { report_number = "S&1" }
[pd.measured]
system = "A scanner"
signal = "CW"
dates = 2026-01-20
"#;

fn with_report(scratch: &Scratch) {
    scratch.write_png("pictures/logo.png");
    scratch.append(REPORT);
}

fn document(scratch: &Scratch) -> String {
    scratch.document_text("out/report.docx")
}

#[test]
fn a_finished_project_gives_a_document_without_blanks_drafts_weights_or_paths() {
    let scratch = Scratch::example();
    scratch.play_laboratory(0.8);
    with_report(&scratch);
    scratch.run_with_reports().exits(0);
    assert_eq!(scratch.verdict(), "compliant");
    let text = document(&scratch);
    for given in [
        "\nExample & Sons <Ltd>\n",
        "\n600\n",
        "시험소",
        "Report {{model}}, revision 1.10",
        "\n2026-01-31\n",
        "\nFirst signatory\nEngineer\n",
        "at 2 mm from the device",
        "\nOne paragraph on two lines.\nAnother.\n",
        "Figure 1. Modules \"A\" & B",
        "FCC limit",
        "\n1.0\n2026-01-02\nFirst <issue>\n1.10\n",
        "\nn261\n27500 to 28350\nQTM0\nPD Char\n=WLAN\n2412 to 2462\n",
        "Simulation Report, number S&1, revision 1.10",
        "\nMeasuring system: A scanner.\nSignal: CW.\nDates of measurement: 2026-01-20.\n",
        "Part 2 shows",
        "the predicted PD is PD_design_target or less",
        "Δmin",
    ] {
        assert!(text.contains(given), "{given}");
    }
    for absent in [
        "DRAFT",
        "[",
        ".csv",
        ".toml",
        ".png",
        "fields/",
        "hase (",
        "elative power",
        "plan",
        "delta_min",
        ";9",
        "xpected",
    ] {
        assert!(!text.replace("plane", "").contains(absent), "{absent}");
    }
    assert!(scratch.read("out/report.html").contains("sign and file report.docx"));
    assert!(scratch.read("out/run.json").contains("pictures/logo.png"));
}

#[test]
fn an_unfinished_project_gives_a_draft_with_marked_blanks() {
    let scratch = Scratch::example();
    scratch.run_with_reports().exits(0);
    let text = document(&scratch);
    assert!(text.contains("DRAFT, not for filing. The result is provisional. Still open: 15 of 15 limits provisional"));
    for blank in ["Applicant", "FCC ID", "Date", "Signatory", "Evaluation distance", "Description of the device"] {
        assert!(text.contains(&format!("[{blank}]")), "{blank}");
    }
    assert!(text.contains("has not been validated") && !text.contains("was measured on"));
    assert!(text.contains("draws no conclusion yet") && text.contains("[Simulation report number]"));
    assert!(scratch.read("out/report.html").contains("Fill in under [report]: applicant, fcc_id"));
}

#[test]
fn coverage_is_on_the_page_and_not_in_the_document() {
    let scratch = Scratch::example_with_far_fields();
    scratch.run_with_reports().exits(0);
    let page = scratch.read("out/report.html");
    assert!(page.contains("Median EIRP over the sphere") && page.contains("3GPP TS 38.101-2"));
    for plot in ["coverage", "eirp_single", "eirp_pairs"] {
        assert!(scratch.path(&format!("out/plots/{plot}_n261.png")).exists(), "{plot}");
    }
    assert!(!scratch.path("out/plots/modules_n261.png").exists(), "one module serves everywhere");
    assert!(!document(&scratch).contains("EIRP"));
}

#[test]
fn its_one_hash_is_that_of_run_json_up_to_the_hash() {
    let scratch = Scratch::example();
    scratch.run_with_reports().exits(0);
    let manifest = scratch.read("out/run.json");
    let (head, _) = manifest.split_once("  \"run_blake3\"").unwrap();
    assert!(head.contains("codebook.csv") && head.ends_with('\n'));
    let text = document(&scratch);
    let hashes = Regex::new("(?-u)[0-9a-f]{32,}").unwrap();
    let printed: Vec<&[u8]> = hashes.find_iter(text.as_bytes()).map(|found| found.as_bytes()).collect();
    assert_eq!(printed, [blake3::hash(head.as_bytes()).to_hex().as_bytes()]);
}

#[test]
fn the_pd_at_the_limit_is_what_the_device_is_predicted_to_give() {
    // The device gives half of its simulation: Δmin is 3.01 dB, of which 2.51 dB raise the limits.
    let scratch = Scratch::example();
    scratch.play_laboratory(0.5);
    scratch.run_with_reports().exits(0);
    let target_w_m2 = 10.0 / 10f64.powf(0.21);
    let worst = &scratch.table("out/surface_ratios.csv")[0];
    assert!((number(worst, "at_limit_w_m2") / target_w_m2 - 10f64.powf(0.251)).abs() < 0.01);
    assert!((0.997..=1.0).contains(&(number(worst, "predicted_w_m2") / target_w_m2)));

    let text = document(&scratch);
    let (_, from_table) = text.split_once("Predicted PD of n261 QTM0").unwrap();
    let (table, _) = from_table.split_once("Other surfaces").unwrap();
    let densities = table.lines().filter(|cell| cell.contains('.')).filter_map(|cell| cell.parse::<f64>().ok());
    assert!((0.9 * target_w_m2..=6.17).contains(&densities.fold(0.0, f64::max)));
}

#[test]
fn an_accepted_warning_appears_with_its_reason_but_without_files_or_weights() {
    let scratch = Scratch::example();
    let codebook = scratch.read("codebook.csv").replace('\n', ",x\n").replacen(",x\n", ",secret_column\n", 1);
    scratch.write("codebook.csv", codebook.replacen("1;1;1;1", "0.731;0.731;0.731;0.731", 1));
    scratch.append("[[accept]]\ncode = 'weights-not-full'\nreason = 'A taper.'");
    scratch.append("[[accept]]\ncode = 'column-not-read'\nreason = 'Remarks.'");
    scratch.run_with_reports().exits(0);
    assert!(scratch.read("out/findings.csv").contains("0.731") && scratch.doubts().is_empty());
    let text = document(&scratch).replace("test_plan.csv", "");
    assert!(text.contains("\nA taper.\n") && text.contains("\n1 case in the input data\nRemarks.\n"), "{text}");
    assert!(text.contains("\nA beam drives none of its antenna ports at full power.\n"));
    assert!(!text.contains("0.731") && !text.contains(".csv"));
}

#[test]
fn a_bad_figure_or_template_is_refused_and_leaves_the_results() {
    let scratch = Scratch::example();
    with_report(&scratch);
    scratch.run_with_reports().exits(0);
    let results = scratch.snapshot("out");
    let project = scratch.read("device.toml");
    let (project, _) = project.split_once(REPORT).unwrap();
    let [logo, document] =
        ["pictures/logo.png", "out/report.docx"].map(|name| std::fs::read(scratch.path(name)).unwrap());
    scratch.write("torn.png", &logo[..logo.len() - 20]);
    scratch.write("torn.docx", &document[..document.len() / 2]);
    for (from, to, expected) in [
        ("\"pictures/logo.png", "\"gone.png", "gone.png: the file is missing"),
        ("\"pictures/logo.png", "\"torn.png", "torn.png: this PNG file is damaged"),
        ("\"pictures/logo.png", "\"codebook.csv", "neither a PNG nor a JPEG"),
        ("[report]", "[report]\ntemplate = 'torn.docx'", "torn.docx: this Word file is damaged"),
        ("[report]", "[report]\ntemplate = 'out/pd_char.xlsx'", "no Word document"),
        ("fcc_id", "fccid", "did you mean fcc_id?"),
        ("distance_mm = 2", "distance_mm = '2 mm'", "must be a number"),
    ] {
        scratch.write("device.toml", format!("{project}{}", REPORT.replace(from, to)));
        scratch.run_with_reports().exits(2).says(expected);
        scratch.pdchar("check device.toml").exits(2).says(expected);
        assert!(scratch.snapshot("out") == results, "{to}");
    }
}

#[test]
fn the_sar_char_has_its_limits_its_described_states_and_rows_that_can_be_told_apart() {
    let scratch = Scratch::new();
    let headings = "dsi,exposure,mass_g,band,freq_mhz,bandwidth_mhz,rb_size,rb_offset,duty_cycle,power_dbm,sar_w_kg";
    let rows = "0,head,1,LTE B2,1880,20,1,0,1:1,23,1.0\n0,head,1,LTE B2,1860,10,50,25,1:1,23,0.9";
    scratch.write("sar.csv", format!("{headings}\n{rows}\n1,hotspot,1,LTE B2,1880,20,1,0,1:1,23,0.1\n"));
    let states = "[sar.dsi.0]\ncovers = 'head'\ndescription = 'At the <ear>'\n[sar.dsi.1]\ncovers = 'hotspot'";
    scratch.write("device.toml", format!("[sar]\nmeasurements = 'sar.csv'\ndesign_target_1g_w_kg = 1\n{states}"));
    scratch.run_with_reports().exits(0);
    assert!(!scratch.path("out/simulation_report.docx").exists());
    let text = document(&scratch);
    let limits = "The SAR limit is 1.6 W/kg over 1 g, and 4.0 W/kg over 10 g of an extremity.";
    for given in [limits, "At the <ear>", "SAR Char: Plimit", "\n1860\n10\n50/25\n", "LTE B2\n1850 to 1910\n"] {
        assert!(text.contains(given), "{given}");
    }
    assert!(text.contains("LTE B2\n23.0\n33.0\n") && !text.contains("unless it is marked"));
    scratch.append("no_higher_than = 0");
    scratch.run_with_reports().exits(0);
    assert!(document(&scratch).contains("LTE B2\n23.0\n23.0\n") && document(&scratch).contains("unless it is marked"));
}
