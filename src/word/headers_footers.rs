//! Adds the word DRAFT to a template's headers, and page numbers to its footers if it has none.

use super::fields::fields;
use super::package::{NewPart, Package};
use super::runs::{field, paragraph, run};
use super::styles::{Style, Styles};
use super::template::parts_with_text;
use super::template_layout::body;
use super::xml::{RELATIONSHIPS, attribute, descendants, unreadable};
use crate::problem::Result;

struct HeaderOrFooter {
    kind: &'static str,
    root: &'static str,
    reference: &'static str,
}

const HEADER: HeaderOrFooter = HeaderOrFooter { kind: "header", root: "hdr", reference: "headerReference" };
const FOOTER: HeaderOrFooter = HeaderOrFooter { kind: "footer", root: "ftr", reference: "footerReference" };

/// A section may have separate headers and footers for its first page and for its even pages.
const ALL_PAGES: &[&str] = &["default", "first", "even"];
const AFTER_THE_FIRST: &[&str] = &["default", "even"];

pub(super) fn mark_as_draft(package: &mut Package, main: &str, styles: &Styles) -> Result<()> {
    let mark = paragraph(styles.id(Style::DraftMark), "", &run("DRAFT"));
    for part in HEADER.find_or_add_parts(package, main, ALL_PAGES)? {
        package.edit(&part, |header, edits| edits.prepend(header, &mark))?;
    }
    Ok(())
}

pub(super) fn number_pages(package: &mut Package, main: &str, styles: &Styles) -> Result<()> {
    if has_page_numbers(package, main)? {
        return Ok(());
    }
    let runs = [run("Page "), field("PAGE", "2"), run(" of "), field("NUMPAGES", "2")].concat();
    let line = paragraph(styles.id(Style::PageNumber), "", &runs);
    for part in FOOTER.find_or_add_parts(package, main, AFTER_THE_FIRST)? {
        package.edit(&part, |footer, edits| edits.append(footer, &line))?;
    }
    Ok(())
}

fn has_page_numbers(package: &Package, main: &str) -> Result<bool> {
    for part in parts_with_text(package, main)?.iter().filter(|part| *part != main) {
        if fields(package.parse(part)?.root()).iter().any(|field| field.is("PAGE")) {
            return Ok(true);
        }
    }
    Ok(false)
}

impl HeaderOrFooter {
    /// Returns the parts that these kinds of page show in any section, and creates those that are missing.
    /// A section inherits missing parts from the section before it, so only the first section needs new ones.
    fn find_or_add_parts(&self, package: &mut Package, main: &str, pages: &[&str]) -> Result<Vec<String>> {
        let parsed = package.parse(main)?;
        let body = body(parsed.root_element())?;
        let is_for = |reference: roxmltree::Node, page: &str| attribute(reference, "type") == Some(page);
        let references = descendants(body, self.reference).filter(|node| pages.iter().any(|page| is_for(*node, page)));
        let ids: Vec<&str> = references.filter_map(|reference| reference.attribute((RELATIONSHIPS, "id"))).collect();
        let relationships = package.relationships(main)?.into_iter().filter(|link| ids.contains(&link.id.as_str()));
        let mut parts: Vec<String> = relationships.map(|link| link.part).collect();
        parts.sort();
        parts.dedup();

        let first_section = descendants(body, "sectPr").next().ok_or_else(|| unreadable("it has no page setup"))?;
        let is_lacking = |page: &&&str| !descendants(first_section, self.reference).any(|node| is_for(node, page));
        let lacking: Vec<&&str> = pages.iter().filter(is_lacking).collect();
        let mut added = String::new();
        for page in lacking {
            let link = package.add(main, NewPart::wordprocessing(self.kind, self.root, "<w:p/>"))?;
            added +=
                &format!(r#"<w:{} xmlns:r="{RELATIONSHIPS}" w:type="{page}" r:id="{}"/>"#, self.reference, link.id);
            parts.push(link.part);
        }
        package.edit(main, |document, edits| {
            if let Some(first_section) = descendants(document, "sectPr").next() {
                edits.prepend(first_section, &added);
            }
        })?;
        Ok(parts)
    }
}
