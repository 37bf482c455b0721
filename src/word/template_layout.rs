//! Finds where the report goes in a template's body, and how much room its pages have.

use std::ops::Range;

use roxmltree::Node;

use super::placeholders::is_report_marker;
use super::xml::{attribute, child, descendants, is_element, unreadable};
use crate::problem::Result;

/// Word's default page is US Letter with margins of an inch. Lengths are in twips, which are twentieths of a point.
const PAGE_WIDTH: f64 = 12_240.0;
const PAGE_HEIGHT: f64 = 15_840.0;
const MARGIN: f64 = 1440.0;

/// The area of a page between its margins.
#[derive(Clone, Copy, Debug)]
pub(super) struct TextArea {
    pub width_twips: f64,
    pub height_twips: f64,
}

#[derive(Clone, Debug)]
pub(super) struct TemplateLayout {
    /// The report replaces these bytes of the main part.
    pub report_range: Range<usize>,
    /// Whether the template has any content before the report.
    pub has_cover: bool,
    /// Whether that content ends with a page break.
    pub cover_ends_page: bool,
    pub text_area: TextArea,
}

pub(super) fn body<'a, 'b>(document: Node<'a, 'b>) -> Result<Node<'a, 'b>> {
    child(document, "body").ok_or_else(|| unreadable("it has no body"))
}

fn is_page_break(node: Node) -> bool {
    is_element(node, "br") && attribute(node, "type") == Some("page")
}

/// Whether a node is text, a picture, a field, a page break or a section break.
fn is_content(node: Node) -> bool {
    let is_text = is_element(node, "t") && node.text().is_some_and(|text| !text.trim().is_empty());
    let is_object =
        ["drawing", "pict", "object", "fldChar", "fldSimple", "sectPr"].iter().any(|name| is_element(node, name));
    is_text || is_object || is_page_break(node)
}

fn is_empty_paragraph(node: Node) -> bool {
    is_element(node, "p") && !node.descendants().any(is_content)
}

/// What the body holds before one of its children.
pub(super) struct Preceding {
    /// The content ends at this byte. Empty lines after it would spill onto a page of their own.
    pub end: usize,
    pub has_content: bool,
    pub ends_page: bool,
}

impl Preceding {
    pub fn of(block: Node) -> Self {
        let mut end = block.range().start;
        for node in block.prev_siblings().skip(1).filter(Node::is_element) {
            if is_empty_paragraph(node) {
                end = node.range().start;
            } else if !is_element(node, "bookmarkStart") && !is_element(node, "bookmarkEnd") {
                let last_item = node.descendants().rfind(|item| is_content(*item));
                return Self { end, has_content: true, ends_page: last_item.is_some_and(is_page_break) };
            }
        }
        Self { end, has_content: false, ends_page: false }
    }
}

impl TemplateLayout {
    /// The report follows all that the body holds, unless a paragraph `{{report}}` marks its place.
    pub fn of(document: Node) -> Result<Self> {
        let body = body(document)?;
        let last_section = child(body, "sectPr").ok_or_else(|| unreadable("it has no page setup"))?;
        let marker = body.children().find(|node| is_report_marker(*node));
        let end = match marker {
            // The paragraph stays, without its text, if it also ends a section.
            Some(marker) if descendants(marker, "sectPr").next().is_some() => marker.range().start,
            Some(marker) => marker.range().end,
            None => last_section.range().start,
        };

        let Preceding { end: start, has_content, ends_page } = Preceding::of(marker.unwrap_or(last_section));
        let section =
            descendants(body, "sectPr").find(|section| section.range().start >= start).unwrap_or(last_section);
        Ok(Self {
            report_range: start..end,
            has_cover: has_content,
            cover_ends_page: ends_page,
            text_area: TextArea::of(section)?,
        })
    }
}

impl TextArea {
    fn of(section: Node) -> Result<Self> {
        // No table would fit in less than 5 cm. The value is our choice.
        const MIN_TWIPS: f64 = 2835.0;
        let length = |element: &str, name: &str, default: f64| match child(section, element) {
            Some(element) => attribute(element, name).and_then(twips).unwrap_or(default),
            None => default,
        };
        let margin = |side: &str| length("pgMar", side, MARGIN).abs();
        let gutter = length("pgMar", "gutter", 0.0);
        let width_twips = length("pgSz", "w", PAGE_WIDTH) - margin("left") - margin("right") - gutter;
        let height_twips = length("pgSz", "h", PAGE_HEIGHT) - margin("top") - margin("bottom");
        if width_twips < MIN_TWIPS || height_twips < MIN_TWIPS {
            return Err(unreadable("its margins leave no room for text"));
        }
        Ok(Self { width_twips, height_twips })
    }
}

/// A length is in twips, unless it names its unit.
fn twips(length: &str) -> Option<f64> {
    const UNITS: [(&str, f64); 5] =
        [("mm", 1440.0 / 25.4), ("cm", 1440.0 / 2.54), ("in", 1440.0), ("pt", 20.0), ("", 1.0)];
    let in_twips = |(unit, factor): &(&str, f64)| Some(length.strip_suffix(unit)?.parse::<f64>().ok()? * factor);
    UNITS.iter().find_map(in_twips).filter(|twips| twips.is_finite())
}
