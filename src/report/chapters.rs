//! What the review says: its opening and its end, around the chapters on PD and on SAR.

use super::description::{Block, Chapter, Listing, Report};
use super::next_steps::{FINDINGS, next_steps};
use super::pd_part::PdPart;
use super::{method, sar_chapter, tables};
use crate::finding::counted;
use crate::limits::Verdict;
use crate::pipeline::Outcome;
use crate::problem::Result;
use crate::project::Project;
use crate::table::Table;

const READING: &str = "What each column of the project's tables was read as, and which defaults stood in.";

pub(super) fn describe<'a>(project: &'a Project, outcome: &'a Outcome, tables: &'a [Table]) -> Result<Report<'a>> {
    let mut subjects = Vec::new();
    let mut opening = Vec::new();
    let mut chapters = vec![summary(project, outcome, tables)?];
    let mut maps = Vec::new();
    let mut method = Vec::new();
    if let Some(part) = PdPart::of(project, outcome, tables) {
        subjects.push("PD Char");
        opening.push(part.all_limits());
        chapters.extend(part.chapters(project)?);
        maps.extend(part.maps()?);
        maps.extend(part.unfolded_maps()?);
        method.extend(method::of_densities(part.pd));
        method.push(method::OF_THE_LIMITS.to_owned());
    }
    if let Some(sar) = &project.sar {
        subjects.push("SAR Char");
        let mut chapter = sar_chapter::describe(sar, tables)?;
        if opening.is_empty() {
            opening.push(sar_chapter::chart(sar));
        } else {
            chapter.blocks.insert(0, Block::Figures(vec![sar_chapter::chart(sar)]));
        }
        chapters.push(chapter);
        method.push(method::OF_SAR.to_owned());
    }
    chapters.push(Chapter::new("Method", method.into_iter().map(Block::Text)).folded());
    let reading = Listing::of_result("Columns", tables, "reading")?;
    chapters.push(Chapter::new("How the tables were read", [READING.into(), reading.into()]).folded());
    chapters.push(input_hashes(outcome).folded());
    // What there is to look at comes before what there is to look up.
    chapters.sort_by_key(|chapter| chapter.is_folded);
    Ok(Report {
        title: format!("{}: {}", subjects.join(" and "), project.name),
        verdict: outcome.verdict,
        verdict_text: verdict_text(outcome),
        next_steps: next_steps(project, outcome),
        opening,
        chapters,
        maps,
    })
}

fn summary<'a>(project: &Project, outcome: &Outcome, tables: &'a [Table]) -> Result<Chapter<'a>> {
    let mut blocks = vec![Listing::of_result("Findings", tables, "findings")?.into()];
    if outcome.findings.is_empty() {
        blocks.push("There are no findings.".into());
    }
    if let Some((pd, analysis)) = outcome.with_pd(project) {
        blocks.push(Listing::of("Limits per band and module", tables::overview(&pd.device, analysis)).into());
    }
    Ok(Chapter::new(FINDINGS, blocks))
}

fn input_hashes<'a>(outcome: &Outcome) -> Chapter<'a> {
    let version = env!("CARGO_PKG_VERSION");
    let made_by = format!("Made by pdchar {version} from these files. The program b3sum gives the same hashes.");
    let inputs = Table::of(
        "inputs",
        &outcome.inputs,
        &[("file", &|input| (&input.path).into()), ("blake3", &|input| (&input.blake3).into())],
    );
    Chapter::new("Input hashes", [Block::Text(made_by), Listing::of("Input files", inputs).into()])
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
