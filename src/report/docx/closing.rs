//! The last chapters of a document: the accepted warnings, the hash of the run, and the signatures.

use std::path::Path;

use indexmap::IndexMap;

use super::blocks::{TableBuilder, chapter, paragraph, plain};
use super::cover::{signatures, template_has_cover};
use crate::assess::Results;
use crate::finding::about_codebooks::{PAIR_SHARES_PORT, WEIGHTS_NOT_FULL, WEIGHTS_OVER_FULL};
use crate::finding::{Finding, counted};
use crate::report::contents::Report;
use crate::word::{Inline, Style, WordBlock, text};

/// If a warning has more places than this, they are counted by band and module instead of being listed.
const MAX_LISTED_PLACES: usize = 6;

pub(crate) fn closing_chapters(Report { results, manifest, .. }: &Report) -> Vec<WordBlock> {
    let mut blocks = accepted_warnings(results);
    let version = env!("CARGO_PKG_VERSION");
    blocks.extend([
        chapter("Traceability"),
        plain(format!(
            "The results were computed with pdchar {version}. Its record of the run, run.json, holds every setting \
             and a hash of every input. This BLAKE3 hash of that record ties the report to them:"
        )),
        WordBlock::Paragraph(Style::Code, text![manifest.run_blake3.as_str()]),
    ]);
    if template_has_cover(results.project) {
        blocks.extend([chapter("Signatures"), signatures(&results.project.details)]);
    }
    blocks
}

fn accepted_warnings(results: &Results) -> Vec<WordBlock> {
    let findings = results.findings.iter();
    let rows = Vec::from_iter(findings.filter_map(|finding| Some((finding, finding.accepted.as_ref()?))));
    if rows.is_empty() {
        return Vec::new();
    }
    let table = TableBuilder::new("accepted", "Accepted warnings", rows)
        .column("Warning", |(finding, _)| observation(results, finding))
        .column("Concerns", |(finding, _)| places(results, finding))
        .column("Reason for accepting it", |(_, reason)| reason.as_str());
    let text = text![
        "The inputs and the results are checked automatically. ",
        Inline::reference("accepted"),
        " lists the warnings of these checks that were accepted, each with its reason."
    ];
    vec![chapter("Accepted warnings"), paragraph(text), table.build()]
}

fn names_a_file(results: &Results, text: &str) -> bool {
    let mut names = results.inputs.iter().filter_map(|input| Path::new(&input.path).file_name()?.to_str());
    names.any(|name| text.contains(name))
}

/// Returns the first sentence of a finding, which says what was found. The rest is advice to the engineer.
fn observation(results: &Results, finding: &Finding) -> String {
    let sentence = finding.message.split_inclusive(". ").next().unwrap_or(&finding.message).trim();
    if names_a_file(results, sentence) {
        format!("The check {} gave a warning.", finding.code)
    } else {
        sentence.to_owned()
    }
}

/// Lists the places of a finding. Files are only counted, since a filed document must not name them.
fn places(results: &Results, finding: &Finding) -> String {
    let is_listed = finding.places.len() <= MAX_LISTED_PLACES;
    let mut named = Vec::new();
    let mut counts = IndexMap::<String, usize>::new();
    for place in &finding.places {
        if names_a_file(results, place) {
            *counts.entry("the input data".to_owned()).or_default() += 1;
        } else if let Some(section) = section_of(results, place).filter(|_| !is_listed) {
            *counts.entry(section).or_default() += 1;
        } else {
            named.push(without_weights(finding, place).to_owned());
        }
    }
    named.extend(counts.into_iter().map(|(area, count)| format!("{} in {area}", counted(count, "case"))));
    named.join("; ")
}

/// Returns the band and module that a place begins with.
fn section_of(results: &Results, place: &str) -> Option<String> {
    let device = &results.pd.as_ref()?.pd.device;
    let mut names = device.codebook.sections.iter().map(|section| device.section_name(section));
    names.find(|name| place.starts_with(&format!("{name} ")))
}

/// Removes the weight or the port that some findings quote after a beam's name.
fn without_weights<'a>(finding: &Finding, place: &'a str) -> &'a str {
    let quoted_from = match finding.code {
        code if code == WEIGHTS_NOT_FULL.code || code == WEIGHTS_OVER_FULL.code => " (at most",
        code if code == PAIR_SHARES_PORT.code => ", port",
        _ => return place,
    };
    place.rsplit_once(quoted_from).map_or(place, |(name, _)| name)
}
