//! Tables whose band and channel stand in captions, upper headers and sheets' names, with notes around them.

use crate::support::*;

const PROJECT: &str = "[pd]
codebook = 'codebook.csv'
simulated = 'pd.csv'
measurements = 'lab.csv'
sim_power_dbm = 6
design_target_w_m2 = 5
txagc_uncertainty_db = 0
bands.n261.channels_ghz = { low = 27.55, mid = 27.925 }
bands.n260.channels_ghz = { low = 37.05, mid = 38.5 }
modules.QTM0.surfaces = ['back']
";
const CODEBOOK: &str = "band,beam_id,Beam Pair\nn261,0,0+128\n,128,0+128\nn260,0,128\n,128,0\n";
const LAB: &str =
    "band,beam_id,surface,measured_w_m2\nn261,0,back,4\nn261,128,back,4\nn260,0,back,8\nn260,128,back,8\n";

/// With the density of each beam; their pair has three times that.
const CASES: [(&str, &str, f64); 4] =
    [("n261", "Low", 10.0), ("n261", "Mid", 8.0), ("n260", "Low", 12.0), ("n260", "Mid", 16.0)];

const HEADER: &str = "Beam,Back (W/m2)\n";

fn rows(w_m2: f64) -> String {
    format!("0,{w_m2}\n128,{w_m2}\n0+128,{}\n", 3.0 * w_m2)
}

fn stacked(table: impl Fn(&str, &str, String) -> String) -> String {
    CASES.map(|(band, channel, w_m2)| table(band, channel, rows(w_m2))).concat()
}

fn project() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("device.toml", PROJECT);
    scratch.write("codebook.csv", CODEBOOK);
    scratch.write("lab.csv", LAB);
    scratch.write("pd.csv", stacked(|band, channel, rows| format!("{band} {channel}\n{HEADER}{rows}")));
    scratch
}

/// The device measures half its simulation, so each beam may simulate 10 W/m² on its worst channel.
#[track_caller]
fn assert_right(scratch: &Scratch) {
    scratch.run().exits(0);
    assert_eq!(scratch.verdict(), "compliant", "{}", scratch.read("out/findings.csv"));
    let limits = scratch.table("out/limits.csv");
    assert_eq!(limits.len(), 6);
    for (limit, worst_w_m2) in limits.iter().zip([10.0, 10.0, 30.0, 16.0, 16.0, 48.0]) {
        let expected_dbm = 6.0 + 10.0 * f64::log10(10.0 / worst_w_m2);
        assert!((number(limit, "unrounded_dbm") - expected_dbm).abs() < 1e-3, "{limit:?}");
    }
}

#[test]
fn keys_in_captions_section_rows_and_upper_headers() {
    let scratch = project();
    assert_right(&scratch);
    assert!(scratch.read("out/reading.csv").contains("read,channel,\"low, from the caption\""));
    let side_by_side = "Beam,Back,Back,Back,Back,Remarks\n0,10,8,12,16,ok\n128,10,8,12,16\n0/128,30,24,36,48\n";
    let layouts = [
        stacked(|band, channel, rows| format!("\nTable 4. PD of 5G NR Band {band} ({channel} Ch.)\n{HEADER}{rows}")),
        stacked(|band, channel, rows| format!("1. {band} {channel} channel\n{HEADER}{rows}1) From the solver.\n")),
        "PD in W/m2\n".to_owned() + &stacked(|band, channel, rows| format!("{band} - {channel}\nBeam,Back\n{rows}")),
        HEADER.to_owned() + &stacked(|band, channel, rows| format!("{band} {channel}\n{rows}")),
        stacked(|band, channel, rows| {
            let paged = rows.replacen('\n', &format!("\nTable 4 (continued)\n{HEADER}"), 1);
            format!("Table 4: {band}; {channel}\n{HEADER}{paged}")
        }),
        format!("PD (W/m2)\n,n261,,n260\n,Low,Mid,Low,Mid\n{side_by_side}"),
        format!("PD (W/m2)\n,n261 27.55 GHz,n261 27925 MHz,n260 LowCh,n260_Mid\n{side_by_side}Max,30,24,36,48\n"),
    ];
    for layout in layouts {
        scratch.write("pd.csv", &layout);
        assert_right(&scratch);
    }
}

#[test]
fn a_power_to_the_right_of_the_groups_is_of_them_all() {
    let scratch = project();
    let rows = "0,back,2,4,2.9897\n128,back,2,4,2.9897\n";
    scratch.write("lab.csv", format!(",,n261,n260\nBeam,Surface,Meas. (W/m2),Meas. (W/m2),power_dbm\n{rows}"));
    assert_right(&scratch);
}

fn write_workbook(scratch: &Scratch, sheets: &[(String, String)]) {
    let mut book = rust_xlsxwriter::Workbook::new();
    for (name, text) in sheets {
        let sheet = book.add_worksheet().set_name(name).unwrap();
        for (row, line) in (0..).zip(text.lines()) {
            sheet.write_row(row, 0, line.split(',')).unwrap();
        }
    }
    scratch.write("pd.csv", book.save_to_buffer().unwrap());
}

#[test]
fn a_sheet_for_each_band_and_channel() {
    let scratch = project();
    let mut sheets =
        CASES.map(|(band, channel, w_m2)| (format!("{band}_{channel}"), HEADER.to_owned() + &rows(w_m2))).to_vec();
    write_workbook(&scratch, &sheets);
    assert_right(&scratch);

    sheets.push(("n261 Low (2)".into(), HEADER.to_owned() + &rows(1.0)));
    write_workbook(&scratch, &sheets);
    scratch.run().exits(2).says("several sheets could be this table");

    sheets.pop();
    sheets[1].1.insert_str(0, "Low channel\n");
    write_workbook(&scratch, &sheets);
    scratch.run().exits(2).says("the channel is low by the caption, but mid by the sheet's name");
}

#[test]
fn a_caption_is_not_guessed_at() {
    let scratch = project();
    // Adjectives and polarizations name no channel, so these stay on the mid one.
    scratch.write("lab.csv", format!("Low power mode (L), n261/n260\n{LAB}"));
    assert_right(&scratch);

    let table = "beam_id,surface,measured_w_m2\n0,back,4\n128,back,4\n0,back,4\n128,back,4\n";
    let refused = [
        (format!("n261\n{table}n26O\n{table}"), "line 8: this table does not name one band"),
        (format!("n261\nMid\n{table}n260\nMid\n{table}Low\n{table}"), "line 16: this table does not name one band"),
        (format!("n258\n{table}"), "band \"n258\" is not one of n261, n260; likewise in 3 more rows"),
        (format!("n261/n260\n{table}"), "line 2: the column band is missing"),
    ];
    for (lab, expected) in refused {
        scratch.write("lab.csv", lab);
        let ran = scratch.run().exits(2).says(expected);
        assert_eq!(ran.stderr.matches("lab.csv").count(), 1, "{}", ran.stderr);
    }
}

#[test]
fn what_stands_under_and_beside_a_table_is_accounted_for() {
    let scratch = project();
    scratch.write(
        "lab.csv",
        format!("{LAB}Max,,,8\n\nMeasured with CW, in the open.\n(2) See the plot.\n测量距离为两毫米\n"),
    );
    assert_right(&scratch);

    let doubts_with = |name: &str, text: &str| {
        let scratch = project();
        scratch.write(name, text);
        scratch.run().exits(0);
        assert_eq!(scratch.verdict(), "provisional");
        scratch.doubts()
    };
    assert_eq!(doubts_with("lab.csv", &format!("{LAB}Max,,,19\n")), ["rows-not-read"]);
    assert_eq!(doubts_with("lab.csv", &format!("{LAB}n260,0,back,\n")), ["not-measured"]);
    assert_eq!(doubts_with("lab.csv", &format!("{LAB}All at 3 dBm per port, as agreed\n")), ["power-in-title"]);
    let beside = "W/m2\n,n261 Low,n261 Mid,n260 Low,n260 Mid,Rerun\nBeam,Back,Back,Back,Back,Back\n\
        0,10,8,12,16,99\n128,10,8,12,16\n0+128,30,24,36,48\n";
    assert_eq!(doubts_with("pd.csv", beside), ["column-not-read"]);

    for last_row in ["n260 0 back 19", "n260;0;back;19"] {
        scratch.write("lab.csv", format!("{LAB}{last_row}\n"));
        assert!(scratch.run().status == Some(2) || scratch.verdict() != "compliant", "{last_row}");
    }
}

#[test]
fn the_code_page_is_the_one_in_which_the_headings_make_sense() {
    let scratch = project();
    let in_mw_cm2 = LAB.replace(",4\n", ",0.4,좋음\n").replace(",8\n", ",0.8,\n");
    let cases = [
        (encoding_rs::EUC_KR, in_mw_cm2.replace("measured_w_m2", "Measured (㎽/㎠),비고"), "CP949"),
        (encoding_rs::GBK, LAB.replace("measured_w_m2", "Measured（W/㎡）,备注"), "GBK"),
        (encoding_rs::SHIFT_JIS, LAB.replace("measured_w_m2", "Measured（W/㎡）,備考"), "Shift_JIS"),
        (encoding_rs::WINDOWS_1252, LAB.replace("measured_w_m2", "Measured (W/m²),Note") + "Note: répété\n", ""),
    ];
    for (encoding, text, name) in cases {
        let (bytes, _, has_unmappable) = encoding.encode(&text);
        assert!(!has_unmappable, "{name}");
        scratch.write("lab.csv", bytes);
        assert_right(&scratch);
        assert!(scratch.read("out/findings.csv").contains(&format!("read as {name}")));
    }
    scratch.write("lab.csv", encoding_rs::EUC_KR.encode(&LAB.replace("surface", "측정면")).0);
    scratch.run().exits(2).says("state the `encoding`");
}

#[test]
fn a_check_of_a_face_that_was_not_simulated() {
    let scratch = project();
    scratch.edit("device.toml", "'lab.csv'", "['lab.csv', 'checks.csv']");
    // Beam 0 of n261 may have 6 dBm, and the design target is 5 W/m².
    let check = |row: &str| {
        scratch.write("checks.csv", format!("Band,Beam ID,Surface,input.power.limit (dBm),Meas. (W/m2)\n{row}\n"));
    };
    check("n261,0,Front (S1),3,2.4");
    assert_right(&scratch);
    assert_eq!(cells(&scratch.table("out/deltas.csv")[4], &["surface", "purpose", "delta_db"]), "front check ");
    scratch.pdchar("run device.toml --out whole").exits(0);
    check("n261,0,Front (S1),3,2.6");
    scratch.run().exits(1).says("check-over-target");
    check("n261,0,Frnt,3,2.4");
    scratch.run().exits(2).says("surface \"Frnt\" is not one of");
}
