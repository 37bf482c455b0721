//! What a report says: its opening and its end, around the chapters on PD and on SAR.

use std::borrow::Cow;

use super::description::{Block, Chapter, Listing, Report};
use super::pd_chapters::PdPart;
use super::{sar_chapter, tables};
use crate::finding::counted;
use crate::limits::Verdict;
use crate::pipeline::Outcome;
use crate::project::Project;
use crate::table::{Cell, Table};

pub(super) fn chapter<'a>(title: &'static str, blocks: impl IntoIterator<Item = Block<'a>>) -> Chapter<'a> {
    Chapter { title, blocks: blocks.into_iter().collect() }
}

pub(super) fn owned<'a>(caption: &str, table: Table) -> Listing<'a> {
    Listing::new(caption, Cow::Owned(table))
}

/// One of the result tables, by its name.
pub(super) fn result<'a>(tables: &'a [Table], name: &str, caption: &str) -> Listing<'a> {
    Listing::new(caption, tables.iter().find(|table| table.name == name).map_or_else(Cow::default, Cow::Borrowed))
}

pub(super) fn settings_table(name: &str, settings: Vec<(&str, Cell)>) -> Table {
    Table::of(
        name,
        settings.into_iter().filter(|(_, value)| *value != Cell::Empty),
        &[("setting", &|(name, _)| (*name).into()), ("value", &|(_, value)| value.clone())],
    )
}

pub(super) fn describe<'a>(project: &'a Project, outcome: &'a Outcome, tables: &'a [Table]) -> Report<'a> {
    let part = project.pd.as_ref().zip(outcome.pd.as_ref()).map(|(pd, analysis)| PdPart {
        pd,
        device: &pd.device,
        analysis,
        tables,
    });
    let mut opening = vec![Block::Table(result(tables, "findings", "Findings"))];
    opening.extend(outcome.findings.is_empty().then(|| "There are no findings.".into()));
    opening.extend(
        part.iter().map(|part| {
            Block::Table(owned("Limits per band and module", tables::overview(part.device, part.analysis)))
        }),
    );
    let mut chapters = vec![chapter("Summary", opening)];
    chapters.extend(part.iter().flat_map(|part| part.chapters(project)));
    chapters.extend(project.sar.as_ref().map(|sar| sar_chapter::describe(sar, tables)));
    let method =
        part.iter().flat_map(PdPart::method).chain(project.sar.as_ref().map(|_| sar_chapter::METHOD.to_owned()));
    chapters.push(chapter("Method", method.map(Block::Text)));
    let reading = "What each column of the project's tables was read as, and which defaults stood in.";
    chapters.push(chapter(
        "How the tables were read",
        [reading.into(), Block::Table(result(tables, "reading", "Columns"))],
    ));
    let inputs = Table::of(
        "inputs",
        &outcome.inputs,
        &[("file", &|input| (&input.path).into()), ("blake3", &|input| (&input.blake3).into())],
    );
    let made_by = format!(
        "Made by pdchar {} from these files. The program b3sum gives the same hashes.",
        env!("CARGO_PKG_VERSION")
    );
    chapters.push(chapter("Input hashes", [Block::Text(made_by), Block::Table(owned("Input files", inputs))]));
    let subject = [part.as_ref().map(|_| "PD Char"), project.sar.as_ref().map(|_| "SAR Char")]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" and ");
    Report {
        title: format!("{subject}: {}", project.name),
        verdict: outcome.verdict,
        verdict_text: verdict_text(outcome),
        chapters,
    }
}

fn verdict_text(outcome: &Outcome) -> String {
    let open = outcome.open.join("; ");
    let mut text = match outcome.verdict {
        Verdict::NotCompliant => format!("Not compliant: do not file these limits. Still open: {open}."),
        Verdict::Provisional => format!("Provisional: not ready to file. Still open: {open}."),
        Verdict::Compliant => "Compliant: no limit or measurement fails the rules, and nothing is open.".to_owned(),
    };
    let accepted = outcome.findings.iter().filter(|finding| finding.accepted.is_some()).count();
    if accepted > 0 {
        text += &format!(" The project accepts {}; the findings give the reasons.", counted(accepted, "warning"));
    }
    text
}
