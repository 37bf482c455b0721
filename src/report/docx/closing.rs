//! The last chapters of a document: the accepted warnings, the revisions, the hash of the run, and the signatures.

use std::path::Path;

use indexmap::IndexMap;

use super::blocks::{TableBuilder, chapter, introduction, paragraph, plain};
use super::cover::{signatures, template_has_cover};
use crate::assess::Results;
use crate::finding::about_codebooks::{PAIR_SHARES_PORT, WEIGHTS_NOT_FULL, WEIGHTS_OVER_FULL};
use crate::finding::{Finding, counted};
use crate::project::{ChapterName, DocumentDetails, Filing};
use crate::report::contents::Report;
use crate::word::{Inline, Style, WordBlock, text};

/// If a warning has more places than this, they are counted by band and module instead of being listed.
const MAX_LISTED_PLACES: usize = 6;

pub(crate) fn closing_chapters(Report { results, manifest, .. }: &Report, filing: Filing) -> Vec<WordBlock> {
    let details = results.project.details.of(filing);
    let mut blocks = Vec::new();
    let warnings = accepted_warnings(results, filing);
    if !warnings.is_empty() || details.has_text_for(ChapterName::AcceptedWarnings) {
        blocks.extend(chapter(ChapterName::AcceptedWarnings, "Accepted warnings", warnings));
    }
    blocks.extend(chapter(ChapterName::Revisions, "Revision history", revisions(details)));
    blocks.extend(chapter(ChapterName::Traceability, "Traceability", traceability(&manifest.run_blake3)));
    if template_has_cover(results.project) || details.has_text_for(ChapterName::Signatures) {
        blocks.extend(chapter(ChapterName::Signatures, "Signatures", vec![signatures(details)]));
    }
    blocks
}

fn revisions(details: &DocumentDetails) -> Vec<WordBlock> {
    let table = TableBuilder::new("revisions", "Revisions of this report", &details.revisions)
        .column("Revision", |revision| Inline::text_or_blank(revision.name.clone(), "Revision"))
        .column("Date", |revision| Inline::text_or_blank(revision.date.clone(), "Date"))
        .column("Change", |revision| Inline::text_or_blank(revision.change.clone(), "Change"));
    vec![introduction("revisions", " lists the issues of this report."), table.build()]
}

fn traceability(hash: &str) -> Vec<WordBlock> {
    let version = env!("CARGO_PKG_VERSION");
    vec![
        plain(format!(
            "The results were computed with pdchar {version}. Its record of the run, run.json, holds every setting \
             and a hash of every input. This BLAKE3 hash of that record ties the report to them:"
        )),
        WordBlock::Paragraph(Style::Code, text![hash]),
    ]
}

fn accepted_warnings(results: &Results, filing: Filing) -> Vec<WordBlock> {
    let findings = results.findings.iter().filter(|finding| filing == Filing::Part0 || !finding.is_about_sar);
    let rows = Vec::from_iter(findings.filter_map(|finding| Some((finding, finding.accepted.as_ref()?))));
    if rows.is_empty() {
        return Vec::new();
    }
    let table = TableBuilder::new("accepted", "Accepted warnings", rows)
        .column("Observation", |(finding, _)| finding.for_a_reviewer())
        .column("Concerns", |(finding, _)| places(results, finding))
        .column("Reason for accepting it", |(_, reason)| reason.as_str());
    let text = text![
        "The inputs and the results are checked automatically. ",
        Inline::reference("accepted"),
        " lists the warnings of these checks that were accepted, each with its reason."
    ];
    vec![paragraph(text), table.build()]
}

fn names_a_file(results: &Results, text: &str) -> bool {
    let mut names = results.inputs.iter().filter_map(|input| Path::new(&input.path).file_name()?.to_str());
    // A file that was not read is no input, but its path has an extension.
    let is_a_path = |word: &str| {
        Path::new(word).extension().and_then(|end| end.to_str()).is_some_and(|end| end.starts_with(char::is_alphabetic))
    };
    names.any(|name| text.contains(name)) || text.split_whitespace().any(is_a_path)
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
