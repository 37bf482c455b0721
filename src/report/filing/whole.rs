//! The cover, and the order of the chapters.

use super::parts::chapter;
use super::sources::Sources;
use super::{closing, device, nomenclature, pd_limits, pd_setup, pd_validation, sar};
use crate::limits::Verdict;
use crate::problem::Result;
use crate::word::{self, Block, Document, Figure, Span, Style, Template, text};

const LOGO_CM: f64 = 2.4;

pub(in crate::report) fn write(sources: &Sources) -> Result<Vec<u8>> {
    let particulars = &sources.project.particulars;
    let fillings =
        particulars.lines.iter().map(|line| (line.key, Span::given_or_blank(line.value.clone(), line.title)));
    let document =
        Document { cover: cover(sources), body: body(sources)?, draft: draft(sources), fillings: fillings.collect() };
    let template = match &particulars.template {
        Some(template) => template.clone(),
        None => Template::plain()?,
    };
    word::write(&document, template)
}

fn draft(Sources { outcome, .. }: &Sources) -> Option<String> {
    let open = outcome.open.join("; ");
    let reason = format!("DRAFT, not for filing. The result is {}. Still open: {open}.", outcome.verdict);
    (outcome.verdict != Verdict::Compliant).then_some(reason)
}

fn cover(sources: &Sources) -> Vec<Block> {
    let particulars = &sources.project.particulars;
    let subject = match (sources.project.sar.is_some(), sources.pd.is_some()) {
        (true, true) => "SAR and Power Density",
        (true, false) => "SAR",
        (false, _) => "Power Density",
    };
    let mut blocks = Vec::new();
    if let Some(logo) = &particulars.logo {
        let figure = Figure { label: String::new(), caption: None, picture: logo.clone(), tallest_cm: LOGO_CM };
        blocks.push(Block::Figure(figure));
    }
    blocks.extend([
        Block::Paragraph(Style::Title, text!["RF Exposure Report"]),
        Block::Paragraph(Style::Subtitle, text![format!("Part 0: {subject} Characterization")]),
        device::particulars(particulars, None),
        Block::Paragraph(Style::Subtitle, Vec::new()),
        closing::signatures(particulars),
    ]);
    blocks
}

fn body(sources: &Sources) -> Result<Vec<Block>> {
    let mut blocks = device::describe(sources);
    blocks.extend(nomenclature::describe(sources));
    blocks.extend(sources.project.sar.iter().flat_map(sar::describe));
    if let Some(part) = sources.pd {
        blocks.push(chapter("Power density characterization"));
        blocks.extend(pd_setup::surfaces(sources, part));
        blocks.extend(pd_setup::method(sources, part)?);
        blocks.extend(pd_setup::codebook(part));
        blocks.extend(pd_validation::validation(sources, part)?);
        blocks.extend(pd_setup::target(part));
        blocks.extend(pd_validation::delta_min(sources, part)?);
        blocks.extend(pd_limits::at_the_limit(part));
        blocks.extend(pd_validation::other_surfaces(part));
        blocks.extend(pd_limits::equations(part));
        blocks.extend(pd_limits::limits(sources, part)?);
    }
    blocks.extend(closing::describe(sources));
    blocks.extend(sources.project.sar.iter().flat_map(sar::appendix));
    Ok(blocks)
}
