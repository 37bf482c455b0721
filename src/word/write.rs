//! Puts a document's content into a template.

use super::body::{BodyWriter, ON_A_NEW_PAGE};
use super::document::WordDocument;
use super::numbering::numbers;
use super::runs::{paragraph, run};
use super::styles::Style;
use super::template::{WordTemplate, parts_with_text};
use super::template_layout::{self, TemplateLayout};
use super::{headers_footers, placeholders, toc, xml};
use crate::problem::Result;

/// Returns the bytes of a .docx file.
pub(crate) fn write(document: &WordDocument, mut template: WordTemplate) -> Result<Vec<u8>> {
    complete_headers_and_footers(document, &mut template)?;

    let last_id = highest_id(&template)?;
    let has_lists = template.package.relationships(&template.main)?.iter().any(|link| link.kind == "numbering");
    let cover = if template.has_cover() { &[][..] } else { &document.cover };
    let mut writer = BodyWriter { template: &mut template, has_lists, last_picture_id: last_id };
    let cover = writer.xml(cover, &vec![None; cover.len()])?;
    let numbers = numbers(&document.body, last_id + 1);
    let chapters = writer.xml(&document.body, &numbers)?;

    let WordTemplate { mut package, main, styles, layout, .. } = template;
    let entries = toc::entries(&document.body, &numbers, &styles, layout.text_area);
    package.try_edit(&main, |root, edits| {
        // The layout is read again, since references to new headers and footers have shifted the byte offsets.
        let TemplateLayout { report_range, cover_ends_page, .. } = TemplateLayout::of(root)?;
        let template_body = template_layout::body(root)?;
        if let Some(reason) = &document.draft_notice {
            edits.prepend(template_body, &paragraph(styles.id(Style::Notice), "", &run(reason)));
        }
        let mut report = cover;
        match toc::in_template(template_body) {
            Some(existing) => edits.replace(existing.range, entries + &existing.reopening),
            None => {
                let new_page = if cover_ends_page { "" } else { ON_A_NEW_PAGE };
                report += &paragraph(styles.id(Style::ContentsHeading), new_page, &run("Contents"));
                report += &entries;
            }
        }
        // If the template has the table of contents, the chapters follow its page break and need no second one.
        let follows_page_break = cover_ends_page && report.is_empty();
        report += &if follows_page_break { chapters.replacen(ON_A_NEW_PAGE, "", 1) } else { chapters };
        edits.replace(report_range, report);
        placeholders::fill(root, &document.placeholder_values, &styles, edits);
        Ok(())
    })?;
    package.pack()
}

fn complete_headers_and_footers(document: &WordDocument, template: &mut WordTemplate) -> Result<()> {
    let WordTemplate { package, main, styles, .. } = template;
    headers_footers::number_pages(package, main, styles)?;
    if document.draft_notice.is_some() {
        headers_footers::mark_as_draft(package, main, styles)?;
    }
    for part in parts_with_text(package, main)?.iter().filter(|part| *part != main) {
        package.edit(part, |root, edits| placeholders::fill(root, &document.placeholder_values, styles, edits))?;
    }
    Ok(())
}

/// Returns the highest ID of the template's bookmarks and pictures. New IDs count on from there.
fn highest_id(WordTemplate { package, main, .. }: &WordTemplate) -> Result<u64> {
    // Word draws the IDs of some pictures at random from all 31 bits. Counting on from those could overflow.
    const RANDOM_FROM: u64 = 1_000_000;
    let mut highest = 0;
    for part in parts_with_text(package, main)? {
        let parsed = package.parse(&part)?;
        let ids = parsed.descendants().filter_map(|node| xml::attribute(node, "id").or(node.attribute("id")));
        let counted = ids.filter_map(|id| id.parse::<u64>().ok()).filter(|&id| id < RANDOM_FROM);
        highest = counted.fold(highest, u64::max);
    }
    Ok(highest)
}
