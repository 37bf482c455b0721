//! Puts a document's chapters behind a cover, in the project's template.

use super::user_text::with_user_text;
use crate::assess::Results;
use crate::limits::Verdict;
use crate::problem::Result;
use crate::project::{DocumentDetails, Filing, Project};
use crate::word::{
    self, Inline, Picture, Style, WordBlock, WordCell, WordDocument, WordFigure, WordTable, WordTemplate, text,
};

const LOGO_HEIGHT_CM: f64 = 2.4;

/// Returns the bytes of a .docx file. It is marked as a draft unless the verdict is `compliant`.
pub(crate) fn write_with_cover(results: &Results, filing: Filing, body: Vec<WordBlock>) -> Result<Vec<u8>> {
    let Results { project, verdict, open, .. } = results;
    let shared = &project.details;
    let details = shared.of(filing);
    let notice = format!("DRAFT, not for filing. The result is {verdict}. Still open: {}.", open.join("; "));
    let document = WordDocument {
        cover: cover(details, shared.logo.clone()),
        body: with_user_text(body, &details.texts),
        draft_notice: (*verdict != Verdict::Compliant).then_some(notice),
        placeholder_values: details.placeholder_values.clone(),
        title: details.title.clone(),
        author: details.value_of("laboratory").unwrap_or("").to_owned(),
    };
    let device_line = if shared.is_for_the_fcc { "FCC ID: {{fcc_id}}" } else { "Model: {{model}}" };
    word::write(&document, shared.template.clone().map_or_else(|| WordTemplate::plain(device_line), Ok)?)
}

/// Whether the template's cover replaces ours. The details and the signatures then belong in the chapters.
pub(super) fn template_has_cover(project: &Project) -> bool {
    project.details.template.as_ref().is_some_and(WordTemplate::has_cover)
}

fn cover(details: &DocumentDetails, logo: Option<Picture>) -> Vec<WordBlock> {
    let figure =
        |logo| WordFigure { label: String::new(), caption: None, pictures: vec![logo], max_height_cm: LOGO_HEIGHT_CM };
    let mut blocks = Vec::from_iter(logo.map(figure).map(WordBlock::Figure));
    blocks.extend([
        WordBlock::Paragraph(Style::Title, text!["RF Exposure Report"]),
        WordBlock::Paragraph(Style::Subtitle, text![details.title.as_str()]),
        WordBlock::Table(details_table(details)),
        WordBlock::Paragraph(Style::Subtitle, Vec::new()),
        signatures(details),
    ]);
    blocks
}

/// Returns the table of the applicant, the FCC ID, the model and so on.
pub(super) fn details_table(details: &DocumentDetails) -> WordTable {
    let rows = details.lines.iter().map(|line| stated_or_blank(line.title, line.value.as_deref()));
    WordTable { rows: rows.collect(), ..WordTable::default() }
}

/// Returns a row of a table of names and values.
pub(crate) fn stated_or_blank(title: &str, value: Option<&str>) -> Vec<WordCell> {
    vec![title.into(), Inline::text_or_blank(value, title).into()]
}

pub(super) fn signatures(details: &DocumentDetails) -> WordBlock {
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
