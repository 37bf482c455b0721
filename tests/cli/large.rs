//! Files that stand for far more than their size. Each is read or refused within a cap on memory that Linux enforces.

use std::io::{Cursor, Read, Write};
use std::process::Command;

use crate::support::*;

/// Each of these files would take over twice as much if it were unpacked whole.
const CAP_KIB: usize = 150 << 10;

const SHEET: &str = "xl/worksheets/sheet";
const SHARED_TEXTS: &str = "xl/sharedStrings.xml";

fn capped(scratch: &Scratch, words: &str) -> Ran {
    capped_at(CAP_KIB, scratch, words)
}

fn capped_at(kib: usize, scratch: &Scratch, words: &str) -> Ran {
    let script = format!("ulimit -d {kib}; exec \"$0\" {words} --threads 1");
    let mut command = Command::new("sh");
    // The threads of polars have stacks, which count too.
    finish(command.args(["-c", &script, PROGRAM]).env("POLARS_MAX_THREADS", "1").current_dir(scratch.path(".")))
}

fn read_table(name: &str, content: impl AsRef<[u8]>) -> Ran {
    let scratch = Scratch::new();
    scratch.write(name, content);
    capped(&scratch, &format!("diff {name} {name}"))
}

/// In a workbook of so many sheets, each part whose name starts as one of `parts` gets that content.
fn workbook(sheets: usize, parts: &[(&str, &str)]) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    for _ in 0..sheets {
        book.add_worksheet().write(0, 0, "band").unwrap();
    }
    let mut plain = zip::ZipArchive::new(Cursor::new(book.save_to_buffer().unwrap())).unwrap();
    let mut packed = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..plain.len() {
        let mut part = plain.by_index(index).unwrap();
        let name = part.name().unwrap().to_string();
        let mut original = String::new();
        part.read_to_string(&mut original).unwrap();
        let replaced = parts.iter().find(|(start, _)| name.starts_with(start));
        packed.start_file(name, zip::write::SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        packed.write_all(replaced.map_or(original.as_str(), |(_, content)| content).as_bytes()).unwrap();
    }
    packed.finish().unwrap().into_inner()
}

fn sheet(rows: &str, after_rows: &str) -> String {
    format!("<worksheet><sheetData>{rows}</sheetData>{after_rows}</worksheet>")
}

fn shared_text(letters: usize) -> String {
    format!("<sst><si><t>{}</t></si></sst>", "x".repeat(letters))
}

#[test]
fn one_long_text_counts_for_every_cell_that_shows_it() {
    let text_cell = r#"<c t="s"><v>0</v></c>"#;
    let in_many_cells = sheet(&format!("<row>{text_cell}</row>").repeat(5000), "");
    let rows = format!("<row>{text_cell}</row>") + &"<row><c><v>1</v></c></row>".repeat(5000);
    let in_a_merged_cell = sheet(&rows, r#"<mergeCells><mergeCell ref="A1:A5000"/></mergeCells>"#);
    for content in [in_many_cells, in_a_merged_cell] {
        // Each sheet alone is within the limit.
        let book = workbook(3, &[(SHEET, &content), (SHARED_TEXTS, &shared_text(32_000))]);
        read_table("lab.xlsx", book).exits(2).says("lab.xlsx: the text of all cells together is over the limit");
    }
}

#[test]
fn cells_in_the_last_column_count_over_all_sheets() {
    let rows: String = (1..700).map(|row| format!(r#"<row r="{row}"><c r="XFD{row}"><v>1</v></c></row>"#)).collect();
    let book = workbook(2, &[(SHEET, &sheet(&rows, ""))]);
    read_table("lab.xlsx", book).exits(2).says("lab.xlsx: the file is over the limit for a table, which is 20000000");
}

#[test]
fn a_workbook_is_measured_as_unpacked() {
    let book = workbook(1, &[(SHARED_TEXTS, &shared_text(257 << 20))]);
    read_table("lab.xlsx", book).exits(2).says("the workbook as unpacked is over the limit");

    let font = format!(r#"<fonts><font><name val="{}"/></font></fonts>"#, "x".repeat(32_000));
    let styles = format!("<styleSheet>{font}<cellXfs>{}</cellXfs></styleSheet>", r#"<xf fontId="0"/>"#.repeat(12_000));
    let book = workbook(1, &[("xl/styles.xml", &styles)]);
    read_table("lab.xlsx", book).exits(2).says("the list of cell formats is over the limit");
}

#[test]
fn the_cells_of_text_are_counted_before_any_is_kept() {
    let scratch = Scratch::new();
    scratch.write("lab.csv", format!("{}\n", ",".repeat(9999)).repeat(2001));
    capped(&scratch, "sar tissue lab.csv").exits(2).says("lab.csv: the file is over the limit for a table");
}

#[test]
fn a_parquet_table_has_the_same_limits() {
    for (name, expected) in [("large_cells", "20000000 cells"), ("large_text", "the text of all cells together")] {
        let content = std::fs::read(repository(&format!("tests/data/{name}.parquet"))).unwrap();
        read_table("lab.parquet", content).exits(2).says(expected);
    }
}

fn inspect(name: &str, flags: &str) -> Ran {
    let scratch = Scratch::new();
    std::fs::copy(repository(&format!("tests/data/{name}")), scratch.path(name)).unwrap();
    capped(&scratch, &format!("inspect {name} {flags}"))
}

#[test]
fn only_the_wanted_frequency_of_a_sweep_is_unpacked() {
    let near = inspect("large_sweep_openems.h5", "--freq-ghz 28 --json").exits(0).json();
    assert_eq!([&near["freq_ghz"], &near["points"]], [28.0, 640_000.0]);
    let snapshot = inspect("large_sweep_sim4life.mat", "--block Snapshot7 --json").exits(0).json();
    assert_eq!(snapshot["block"], "Snapshot7");
    let far = inspect("large_sweep_far.h5", "--freq-ghz 28 --json").exits(0).json();
    assert_eq!([&far["freq_ghz"], &far["points"]], [28.0, 601.0 * 800.0]);
}

#[test]
fn a_far_field_of_too_many_directions_is_refused_by_its_header() {
    let refusal = "5000 x 10000 directions are over the limit";
    inspect("large_far.h5", "").exits(2).says(refusal);
    let scratch = Scratch::new();
    scratch.write("far.ffd", "0 180 5000\n0 360 10000\n1 0 0 1\n");
    capped(&scratch, "inspect far.ffd").exits(2).says(refusal);
}

#[test]
#[ignore = "writes 200 MB, and takes half a minute"]
fn a_far_field_without_counts_is_counted_before_any_row_is_kept() {
    let scratch = Scratch::new();
    let rows = "0,0,1,0,0,1\n".repeat(4096 * 4096 + 1);
    scratch.write("far.csv", format!("theta_deg,phi_deg,etheta_re,etheta_im,ephi_re,ephi_im\n{rows}"));
    let ran = capped_at(CAP_KIB + (rows.len() >> 10), &scratch, "inspect far.csv");
    ran.exits(2).says("far.csv, line 16777218: the far field is over the limit of 16777216 directions");
}

#[test]
fn pairs_tells_of_its_work_and_refuses_too_much_before_any() {
    let scratch = Scratch::example();
    scratch.pdchar("pairs . --band n261 --module QTM0").exits(0).says("n261 QTM0: trying 25 pairings");
    let beam = |id: u32| format!("{id},AG{},{},1,0\n", id % 2, 1 + 4 * (id % 2));
    let beams: String = (0..1025).map(beam).collect();
    scratch.write("codebook.csv", format!("beam_id,group,ports,relative_power,phase_deg\n{beams}"));
    // A command that had begun its work would complain of this instead.
    scratch.write(&export(1, "low", "back"), "");
    let refusal = "codebook.csv: 513 x 512 beams make 262656 pairings, over the limit of 262144";
    scratch.pdchar("pairs . --band n261 --module QTM0").exits(2).says(refusal);
}
