//! Puts a document's content into a template.

use roxmltree::Node;

use super::body::{BodyWriter, ON_A_NEW_PAGE};
use super::document::WordDocument;
use super::numbering::NOT_NUMBERED;
use super::runs::{Bookmark, paragraph, run};
use super::styles::{Style, Styles};
use super::template::{WordTemplate, parts_with_text};
use super::template_layout::{self, Preceding, TemplateLayout};
use super::{headers_footers, placeholders, properties, template_numbers, toc, xml};
use crate::problem::Result;

const PAGE_BREAK: &str = r#"<w:p><w:r><w:br w:type="page"/></w:r></w:p>"#;

/// Returns the bytes of a .docx file.
pub(crate) fn write(document: &WordDocument, mut template: WordTemplate) -> Result<Vec<u8>> {
    complete_headers_and_footers(document, &mut template)?;
    properties::replace(document, &mut template.package, &template.main)?;

    let last_id = highest_id(&template)?;
    let numbers = template_numbers::number(&document.body, &mut template, last_id + 1)?;
    let has_lists = template.package.relationships(&template.main)?.iter().any(|link| link.kind == "numbering");
    let cover = if template.has_cover() { &[][..] } else { &document.cover };
    let mut writer = BodyWriter { template: &mut template, has_lists, last_picture_id: last_id };
    let cover = writer.xml(cover, &vec![None; cover.len()])?;
    let chapters = writer.xml(&document.body, &numbers.of_blocks)?;

    let WordTemplate { mut package, main, styles, layout, .. } = template;
    let entries = toc::paragraphs(&numbers.contents, &document.placeholder_values, &styles, layout.text_area);
    package.try_edit(&main, |root, edits| {
        // The layout is read again, since the edits so far have shifted the byte offsets.
        let TemplateLayout { report_range, cover_ends_page, .. } = TemplateLayout::of(root)?;
        let template_body = template_layout::body(root)?;
        if let Some(reason) = &document.draft_notice {
            edits.prepend(template_body, &paragraph(styles.id(Style::Notice), "", &run(reason)));
        }
        let contents = |starts_a_page: bool| contents_heading(&styles, starts_a_page, has_lists) + &entries;
        let mut report = cover;
        let first_chapter = numbers.first_chapter.and_then(|bookmark| block_with(template_body, bookmark));
        match (toc::in_template(template_body), first_chapter) {
            (Some(existing), _) => edits.replace(existing.range, entries.clone() + &existing.reopening),
            (None, Some(chapter)) => {
                let Preceding { end, has_content, ends_page } = Preceding::of(chapter);
                edits.replace(end..chapter.range().start, contents(has_content && !ends_page) + PAGE_BREAK);
            }
            (None, None) => report += &contents(!cover_ends_page),
        }
        toc::mark_lists_as_outdated(template_body, edits);
        // Chapters that follow the template's page break need no second one.
        let follows_page_break = cover_ends_page && report.is_empty();
        report += &if follows_page_break { chapters.replacen(ON_A_NEW_PAGE, "", 1) } else { chapters };
        edits.replace(report_range, report);
        placeholders::fill(root, &document.placeholder_values, &styles, edits);
        Ok(())
    })?;
    package.pack()
}

/// A template may base this heading's style on that of its numbered chapters.
fn contents_heading(styles: &Styles, starts_a_page: bool, has_lists: bool) -> String {
    let layout = [if starts_a_page { ON_A_NEW_PAGE } else { "" }, if has_lists { NOT_NUMBERED } else { "" }];
    paragraph(styles.id(Style::ContentsHeading), &layout.concat(), &run("Contents"))
}

/// Returns the child of the body that holds a bookmark.
fn block_with<'a, 'b>(body: Node<'a, 'b>, bookmark: Bookmark) -> Option<Node<'a, 'b>> {
    body.children().find(|block| xml::source(*block).contains(&bookmark.start()))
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
