//! What goes into the headers and footers of any template: the word DRAFT, and page numbers if it has none.

use super::layout::body;
use super::package::{NewPart, Package};
use super::runs::{field, paragraph, run};
use super::styles::{Style, Styles};
use super::template::parts_with_text;
use super::xml::{self, RELATIONSHIPS, all, attribute, unreadable};
use crate::problem::Result;

struct Margin {
    kind: &'static str,
    root: &'static str,
    reference: &'static str,
}

const HEADER: Margin = Margin { kind: "header", root: "hdr", reference: "headerReference" };
const FOOTER: Margin = Margin { kind: "footer", root: "ftr", reference: "footerReference" };

/// A section may treat its first page and its even pages apart.
const ALL_PAGES: &[&str] = &["default", "first", "even"];
const AFTER_THE_FIRST: &[&str] = &["default", "even"];

pub(super) fn mark_as_draft(package: &mut Package, main: &str, styles: &Styles) -> Result<()> {
    let mark = paragraph(styles.id(Style::DraftMark), "", &run("DRAFT"));
    for part in HEADER.parts_of(package, main, ALL_PAGES)? {
        package.edit(&part, |header, edits| {
            edits.prepend(header, &mark);
            Ok(())
        })?;
    }
    Ok(())
}

pub(super) fn number_pages(package: &mut Package, main: &str, styles: &Styles) -> Result<()> {
    if has_page_numbers(package, main)? {
        return Ok(());
    }
    let runs = [run("Page "), field("PAGE", "2"), run(" of "), field("NUMPAGES", "2")].concat();
    let line = paragraph(styles.id(Style::PageNumber), "", &runs);
    for part in FOOTER.parts_of(package, main, AFTER_THE_FIRST)? {
        package.edit(&part, |footer, edits| {
            edits.append(footer, &line);
            Ok(())
        })?;
    }
    Ok(())
}

fn has_page_numbers(package: &Package, main: &str) -> Result<bool> {
    for part in parts_with_text(package, main)?.iter().filter(|part| *part != main) {
        let parsed = xml::parse(part, package.text(part)?)?;
        let simple = all(parsed.root(), "fldSimple").filter_map(|field| attribute(field, "instr"));
        let complex = all(parsed.root(), "instrText").filter_map(|code| code.text());
        let mut words = simple.chain(complex).flat_map(str::split_whitespace);
        if words.any(|word| word.eq_ignore_ascii_case("PAGE")) {
            return Ok(true);
        }
    }
    Ok(false)
}

impl Margin {
    /// The parts that these kinds of pages show, in any section. A section without one takes that of the section
    /// before, so only the first needs to be given those that it lacks.
    fn parts_of(&self, package: &mut Package, main: &str, pages: &[&str]) -> Result<Vec<String>> {
        let parsed = xml::parse(main, package.text(main)?)?;
        let body = body(parsed.root_element())?;
        let is_for = |reference: roxmltree::Node, page: &str| attribute(reference, "type") == Some(page);
        let references = all(body, self.reference).filter(|own| pages.iter().any(|page| is_for(*own, page)));
        let ids: Vec<&str> = references.filter_map(|reference| reference.attribute((RELATIONSHIPS, "id"))).collect();
        let links = package.links(main)?.into_iter().filter(|link| ids.contains(&link.id.as_str()));
        let mut parts: Vec<String> = links.map(|link| link.part).collect();
        parts.sort();
        parts.dedup();

        let first_section = all(body, "sectPr").next().ok_or_else(|| unreadable("it has no page setup"))?;
        let is_lacking = |page: &&&str| !all(first_section, self.reference).any(|own| is_for(own, page));
        let lacking: Vec<&&str> = pages.iter().filter(is_lacking).collect();
        let mut added = String::new();
        for page in lacking {
            let link = package.add(main, NewPart::of_word(self.kind, self.root, "<w:p/>"))?;
            added +=
                &format!(r#"<w:{} xmlns:r="{RELATIONSHIPS}" w:type="{page}" r:id="{}"/>"#, self.reference, link.id);
            parts.push(link.part);
        }
        package.edit(main, |document, edits| {
            if let Some(first_section) = all(document, "sectPr").next() {
                edits.prepend(first_section, &added);
            }
            Ok(())
        })?;
        Ok(parts)
    }
}
