//! The wording of the example's reports, compared with the text files in tests/data/snapshots/.
//!
//! After an intended change, run `PDCHAR_RENEW_SNAPSHOTS=1 cargo test snapshots` and review the files' diff.

use std::{env, fs};

use regex::bytes::Regex;

use crate::support::*;

const RENEW: &str = "PDCHAR_RENEW_SNAPSHOTS";

fn replace_all(text: &str, pattern: &str, replacement: &str) -> String {
    let pattern = Regex::new(&format!("(?s-u){pattern}")).unwrap();
    String::from_utf8(pattern.replace_all(text.as_bytes(), replacement.as_bytes()).into_owned()).unwrap()
}

/// Returns what a reader sees of HTML or WordprocessingML, with a line per paragraph or table row.
fn visible_text(markup: &str) -> String {
    let steps = [
        (r"<script.*?</script>|<style.*?</style>|<w:instrText.*?</w:instrText>", ""),
        (r"</w:p></w:tc>|</t[dh]>", " | "),
        (r"<w:tab/>", " "),
        (r"</(w:p|w:tr|li|a)>", "\n"),
        (r"<[^>]*>", ""),
    ];
    let text = steps.iter().fold(markup.to_owned(), |text, (pattern, by)| replace_all(&text, pattern, by));
    let text = quick_xml::escape::unescape(&text).unwrap();
    text.lines().map(str::trim).filter(|line| !line.is_empty()).flat_map(|line| [line, "\n"]).collect()
}

/// Masks the version and the hashes. The reports hold no date of their own, and only relative paths with slashes.
fn masked(text: &str) -> String {
    replace_all(text, "[0-9a-f]{64}", "<hash>")
        .replace(concat!("pdchar ", env!("CARGO_PKG_VERSION")), "pdchar <version>")
}

#[track_caller]
fn assert_matches_snapshot(name: &str, markup: &str) {
    let actual = masked(&visible_text(markup));
    let path = repository(&format!("tests/data/snapshots/{name}.txt"));
    if env::var_os(RENEW).is_some() {
        fs::write(&path, &actual).unwrap();
    }
    let stored = fs::read_to_string(&path).unwrap();
    let [stored, actual] = [&stored, &actual].map(|text| text.lines().chain(["<end of text>"]));
    for (line, (stored, actual)) in (1..).zip(stored.zip(actual)) {
        assert!(
            stored == actual,
            "{name} differs from line {line} of {path}\n stored: {stored}\n    now: {actual}\n\
             If the change is intended, run this test again with {RENEW}=1."
        );
    }
}

#[test]
fn the_reports_of_the_example_have_their_stored_text() {
    let scratch = Scratch::example_with_far_fields();
    scratch.pdchar("run device.toml --out out").exits(0);
    assert_matches_snapshot("report.docx", &scratch.document_xml("out/report.docx"));
    assert_matches_snapshot("simulation_report.docx", &scratch.document_xml("out/simulation_report.docx"));
    assert_matches_snapshot("report.html", &scratch.read("out/report.html"));
}
