//! Puts a document's content into a template.

use super::body::{Body, ON_A_NEW_PAGE};
use super::content::Document;
use super::layout::{self, Layout};
use super::numbering::numbers;
use super::package::Package;
use super::runs::{paragraph, run};
use super::styles::Style;
use super::template::{Template, parts_with_text};
use super::{contents, margins, placeholders, xml};
use crate::problem::Result;

/// The bytes of a .docx file.
pub(crate) fn write(document: &Document, template: Template) -> Result<Vec<u8>> {
    let Template { mut package, main, styles, layout, font_allowance } = template;
    margins::number_pages(&mut package, &main, &styles)?;
    if document.draft.is_some() {
        margins::mark_as_draft(&mut package, &main, &styles)?;
    }
    for margin in parts_with_text(&package, &main)?.iter().filter(|part| **part != main) {
        package.edit(margin, |root, edits| {
            placeholders::fill(root, &document.fillings, &styles, edits);
            Ok(())
        })?;
    }

    let last_id = highest_id(&package, &main)?;
    let has_lists = package.links(&main)?.iter().any(|link| link.kind == "numbering");
    let page = layout.page;
    let mut body = Body {
        package: &mut package,
        main: &main,
        styles: &styles,
        page,
        font_allowance,
        has_lists,
        last_picture_id: last_id,
    };
    let cover = if layout.has_cover { &[][..] } else { &document.cover };
    let cover = body.xml(cover, &vec![None; cover.len()])?;
    let numbers = numbers(&document.body, last_id + 1);
    let chapters = body.xml(&document.body, &numbers)?;
    let entries = contents::entries(&document.body, &numbers, &styles, page);

    package.edit(&main, |root, edits| {
        // The margins' references have moved the report's place.
        let Layout { place, cover_ends_page, .. } = Layout::of(root)?;
        let template_body = layout::body(root)?;
        if let Some(reason) = &document.draft {
            edits.prepend(template_body, &paragraph(styles.id(Style::Notice), "", &run(reason)));
        }
        let mut report = cover;
        match contents::in_template(template_body) {
            Some(own) => edits.replace(own.range, entries + &own.reopening),
            None => {
                let new_page = if cover_ends_page { "" } else { ON_A_NEW_PAGE };
                report += &paragraph(styles.id(Style::ContentsHeading), new_page, &run("Contents"));
                report += &entries;
            }
        }
        // With the template's own contents before them, the chapters follow its page break directly.
        let follows_page_break = cover_ends_page && report.is_empty();
        report += &if follows_page_break { chapters.replacen(ON_A_NEW_PAGE, "", 1) } else { chapters };
        edits.replace(place, report);
        placeholders::fill(root, &document.fillings, &styles, edits);
        Ok(())
    })?;
    package.pack()
}

/// Of the template's bookmarks and pictures, after which ours are counted.
fn highest_id(package: &Package, main: &str) -> Result<u64> {
    // Word draws the IDs of some pictures at random from all 31 bits. Counting on from those could overflow.
    const RANDOM_FROM: u64 = 1_000_000;
    let mut highest = 0;
    for part in parts_with_text(package, main)? {
        let parsed = xml::parse(&part, package.text(&part)?)?;
        let ids = parsed.descendants().filter_map(|node| xml::attribute(node, "id").or(node.attribute("id")));
        let counted = ids.filter_map(|id| id.parse::<u64>().ok()).filter(|&id| id < RANDOM_FROM);
        highest = counted.fold(highest, u64::max);
    }
    Ok(highest)
}
