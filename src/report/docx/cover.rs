//! Puts a document's chapters behind a cover, in the project's template.

use crate::assess::Results;
use crate::limits::Verdict;
use crate::problem::Result;
use crate::project::{Project, ReportDetails};
use crate::word::{self, Inline, Style, WordBlock, WordCell, WordDocument, WordFigure, WordTable, WordTemplate, text};

const LOGO_HEIGHT_CM: f64 = 2.4;

/// Returns the bytes of a .docx file. It is marked as a draft unless the verdict is `compliant`.
pub(crate) fn write_with_cover(results: &Results, subtitle: &str, body: Vec<WordBlock>) -> Result<Vec<u8>> {
    let Results { project, verdict, open, .. } = results;
    let details = &project.details;
    let notice = format!("DRAFT, not for filing. The result is {verdict}. Still open: {}.", open.join("; "));
    let values = details.lines.iter().map(|line| (line.key, Inline::text_or_blank(line.value.clone(), line.title)));
    let document = WordDocument {
        cover: cover(details, subtitle),
        body,
        draft_notice: (*verdict != Verdict::Compliant).then_some(notice),
        placeholder_values: values.collect(),
    };
    let device_line = if details.is_for_the_fcc { "FCC ID: {{fcc_id}}" } else { "Model: {{model}}" };
    word::write(&document, details.template.clone().map_or_else(|| WordTemplate::plain(device_line), Ok)?)
}

/// Whether the template's cover replaces ours. The details and the signatures then belong in the chapters.
pub(crate) fn template_has_cover(project: &Project) -> bool {
    project.details.template.as_ref().is_some_and(WordTemplate::has_cover)
}

fn cover(details: &ReportDetails, subtitle: &str) -> Vec<WordBlock> {
    let logo = |picture| WordFigure { label: String::new(), caption: None, picture, max_height_cm: LOGO_HEIGHT_CM };
    let mut blocks = Vec::from_iter(details.logo.clone().map(logo).map(WordBlock::Figure));
    blocks.extend([
        WordBlock::Paragraph(Style::Title, text!["RF Exposure Report"]),
        WordBlock::Paragraph(Style::Subtitle, text![subtitle]),
        details_table(details, None),
        WordBlock::Paragraph(Style::Subtitle, Vec::new()),
        signatures(details),
    ]);
    blocks
}

/// Returns the table of the applicant, the FCC ID, the model and so on.
pub(crate) fn details_table(details: &ReportDetails, caption: Option<String>) -> WordBlock {
    let mut rows: Vec<Vec<WordCell>> = Vec::new();
    for line in details.cover_lines() {
        rows.push(vec![line.title.into(), Inline::text_or_blank(line.value.clone(), line.title).into()]);
    }
    WordBlock::Table(WordTable { caption, rows, ..WordTable::default() })
}

pub(super) fn signatures(details: &ReportDetails) -> WordBlock {
    let row = |name: Inline, role: Inline| -> Vec<WordCell> { vec![name.into(), role.into(), "".into()] };
    let mut rows = Vec::new();
    for signatory in &details.signatories {
        rows.push(row(signatory.name.as_str().into(), Inline::text_or_blank(signatory.role.clone(), "Role")));
    }
    if rows.is_empty() {
        rows.push(row(Inline::blank("Signatory"), Inline::blank("Role")));
    }
    let headings = ["Name", "Role", "Signature"].map(str::to_owned).into();
    WordBlock::Table(WordTable { headings, rows, has_signature_rows: true, ..WordTable::default() })
}
