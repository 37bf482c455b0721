//! The last chapters: accepted deviations, the tie to the inputs, and the signatures.

use std::path::Path;

use indexmap::IndexMap;

use super::parts::{Columns, chapter, paragraph, plain};
use super::sources::Sources;
use crate::finding::{Finding, counted};
use crate::project::Particulars;
use crate::word::{Block, Cell, Span, Style, Table, text};

/// Of more places than this, only their number is given.
const MOST_PLACES: usize = 6;

pub(super) fn signatures(particulars: &Particulars) -> Block {
    let row = |name: Span, role: Span| -> Vec<Cell> { vec![name.into(), role.into(), "".into()] };
    let mut rows = Vec::new();
    for signatory in &particulars.signatories {
        rows.push(row(signatory.name.as_str().into(), Span::given_or_blank(signatory.role.clone(), "Role")));
    }
    if rows.is_empty() {
        rows.push(row(Span::blank("Signatory"), Span::blank("Role")));
    }
    let headings = ["Name", "Role", "Signature"].map(str::to_owned).into();
    Block::Table(Table { headings, rows, is_signed: true, ..Table::default() })
}

pub(super) fn describe(sources: &Sources) -> Vec<Block> {
    let mut blocks = accepted(sources);
    let version = env!("CARGO_PKG_VERSION");
    blocks.extend([
        chapter("Traceability"),
        plain(format!(
            "The results were computed with pdchar {version}. Its record of the run, run.json, holds every setting \
             and a hash of every input. This BLAKE3 hash of that record ties the report to them:"
        )),
        Block::Paragraph(Style::Code, text![sources.run_blake3]),
    ]);
    if sources.template_has_cover() {
        blocks.extend([chapter("Signatures"), signatures(&sources.project.particulars)]);
    }
    blocks
}

fn accepted(sources: &Sources) -> Vec<Block> {
    let findings = sources.outcome.findings.iter();
    let rows: Vec<(&Finding, &String)> = findings.filter_map(|own| Some((own, own.accepted.as_ref()?))).collect();
    if rows.is_empty() {
        return Vec::new();
    }
    let table = Columns::new("accepted", "Accepted warnings", rows)
        .with("Warning", |(finding, _)| observation(sources, finding))
        .with("Concerns", |(finding, _)| places(sources, finding))
        .with("Reason for accepting it", |(_, reason)| reason.as_str());
    let words = text![
        "The inputs and the results are checked automatically. ",
        Span::to("accepted"),
        " lists the warnings of these checks that were accepted, each with its reason."
    ];
    vec![chapter("Accepted warnings"), paragraph(words), table.done()]
}

fn names_a_file(sources: &Sources, text: &str) -> bool {
    let mut names = sources.outcome.inputs.iter().filter_map(|input| Path::new(&input.path).file_name()?.to_str());
    names.any(|name| text.contains(name))
}

/// A message's first sentence says what was found. The others tell the engineer what to do.
fn observation(sources: &Sources, finding: &Finding) -> String {
    let sentence = finding.message.split_inclusive(". ").next().unwrap_or(&finding.message).trim();
    if names_a_file(sources, sentence) {
        format!("The check {} gave a warning.", finding.code)
    } else {
        sentence.to_owned()
    }
}

/// Files are counted and not named.
fn places(sources: &Sources, finding: &Finding) -> String {
    let is_listed = finding.places.len() <= MOST_PLACES;
    let mut named = Vec::new();
    let mut counts = IndexMap::<String, usize>::new();
    for place in &finding.places {
        if names_a_file(sources, place) {
            *counts.entry("the input data".to_owned()).or_default() += 1;
        } else if let Some(section) = section_of(sources, place).filter(|_| !is_listed) {
            *counts.entry(section).or_default() += 1;
        } else {
            named.push(without_weights(finding, place).to_owned());
        }
    }
    named.extend(counts.into_iter().map(|(area, count)| format!("{} in {area}", counted(count, "case"))));
    named.join("; ")
}

/// The band and module that a place begins with.
fn section_of(sources: &Sources, place: &str) -> Option<String> {
    let device = sources.pd?.device;
    let mut names = device.codebook.sections.iter().map(|section| device.section_name(section));
    names.find(|name| place.starts_with(&format!("{name} ")))
}

/// The findings on weights quote a beam's strongest weight, or one of its ports, after its name.
fn without_weights<'a>(finding: &Finding, place: &'a str) -> &'a str {
    let quoted_from = match finding.code {
        "weights-not-full" | "weights-over-full" => " (at most",
        "pair-shares-port" => ", port",
        _ => return place,
    };
    place.rsplit_once(quoted_from).map_or(place, |(name, _)| name)
}
