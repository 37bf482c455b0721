//! Makes one series of the template's numbers and the report's.
//!
//! The report counts on from the headings, tables, figures and equations before it, and those after it count on from
//! the report.

use roxmltree::Node;

use super::document::{HeadingLevel, WordBlock};
use super::fields::{Field, fields};
use super::numbering::{BlockNumber, Counters, NOT_NUMBERED, Sequence};
use super::runs::{Bookmark, run};
use super::styles::Style;
use super::template::WordTemplate;
use super::template_headings::{HeadingDefinitions, HeadingNumber, TemplateHeading};
use super::template_layout::{TemplateLayout, body};
use super::toc::TocEntry;
use super::xml::{XmlEdits, attribute, child, descendants, is_element, paragraph_text, source, text_elements};
use crate::names::Named;
use crate::problem::Result;

pub(super) struct DocumentNumbers {
    /// There is an item for each block of the report.
    pub of_blocks: Vec<Option<BlockNumber>>,
    /// These are the template's headings and the report's, in their order.
    pub contents: Vec<TocEntry>,
    /// The bookmark of the template's first numbered chapter, if that comes before the report.
    pub first_chapter: Option<Bookmark>,
}

struct Numberer<'a> {
    counters: Counters,
    /// These count the template's headings alone. A typed number that is not the next of them, as in `28 GHz band`, is
    /// part of the title.
    in_template: Counters,
    next_id: u64,
    edits: &'a mut XmlEdits,
}

/// Gives the template's headings bookmarks, and corrects its numbers. Bookmark IDs count from `first_id`.
pub(super) fn number(blocks: &[WordBlock], template: &mut WordTemplate, first_id: u64) -> Result<DocumentNumbers> {
    let WordTemplate { package, main, styles, .. } = template;
    let part_of_kind = |kind: &str| -> Result<_> {
        let link = package.relationships(main)?.into_iter().find(|link| link.kind == kind);
        link.map(|link| package.parse(&link.part)).transpose()
    };
    let document = package.parse(main)?;
    let body = body(document.root_element())?;
    let report_start = TemplateLayout::of(document.root_element())?.report_range.start;
    let is_before = |node: Node| node.range().start < report_start;

    let styles_part = part_of_kind("styles")?;
    let numbering_part = part_of_kind("numbering")?;
    let numbering = numbering_part.as_ref().map(roxmltree::Document::root_element);
    let definitions = styles_part.as_ref().map(|part| HeadingDefinitions { styles: part.root_element(), numbering });
    let headings = definitions.map_or_else(Vec::new, |definitions| definitions.headings(body));
    let (before, after) = headings.split_at(headings.partition_point(|heading| is_before(heading.paragraph)));
    let fields = fields(body);

    let mut edits = XmlEdits::default();
    let next_id = first_id + blocks.len() as u64;
    let mut numberer =
        Numberer { counters: Counters::default(), in_template: Counters::default(), next_id, edits: &mut edits };
    let mut contents = Vec::new();
    let mut first_chapter = None;
    for heading in before {
        let (entry, is_numbered) = numberer.heading(heading, false);
        if is_numbered && heading.level == HeadingLevel::Chapter {
            first_chapter.get_or_insert(entry.bookmark);
        }
        contents.push(entry);
    }
    numberer.count_fields(body, &fields, &is_before);
    for paragraph in descendants(body, "p").filter(|paragraph| is_before(*paragraph)) {
        numberer.count_typed_number(paragraph, styles.id(Style::Caption));
    }
    let of_blocks = numberer.counters.number_blocks(blocks, first_id);
    contents.extend(blocks.iter().zip(&of_blocks).filter_map(|(block, number)| TocEntry::of(block, number.as_ref()?)));
    contents.extend(after.iter().map(|heading| numberer.heading(heading, true).0));
    numberer.count_fields(body, &fields, &|node| !is_before(node));

    package.apply(main, edits)?;
    Ok(DocumentNumbers { of_blocks, contents, first_chapter })
}

impl Numberer<'_> {
    /// Returns the heading's entry in the contents, and whether it has a number.
    fn heading(&mut self, heading: &TemplateHeading, is_after_the_report: bool) -> (TocEntry, bool) {
        let TemplateHeading { paragraph, level, .. } = *heading;
        let bookmark = Bookmark(self.next_id);
        self.next_id += 1;
        // A heading has properties, since they give its style or its level.
        if let Some(properties) = child(paragraph, "pPr") {
            self.edits.insert(properties.range().end, bookmark.start());
        }
        self.edits.append(paragraph, &bookmark.end());

        let mut text = heading.text.clone();
        let next_in_template = self.in_template.clone().next_heading(level);
        let is_its_number = |number: &&HeadingNumber| match number {
            HeadingNumber::Automatic => true,
            HeadingNumber::Typed(range) => text[range.clone()] == next_in_template,
        };
        let Some(kind) = heading.number.as_ref().filter(is_its_number) else {
            return (TocEntry { level, text, bookmark }, false);
        };
        self.in_template.next_heading(level);
        let number = self.counters.next_heading(level);
        match kind {
            HeadingNumber::Automatic => {
                text = format!("{number} {text}");
                if is_after_the_report {
                    self.type_number(paragraph, &number);
                }
            }
            HeadingNumber::Typed(range) => {
                text.replace_range(range.clone(), &number);
                self.edits.replace_text(&text_elements(paragraph), range.clone(), &number);
            }
        }
        (TocEntry { level, text, bookmark }, true)
    }

    /// Word does not count the report's headings, so an automatic number after them is replaced with a typed one.
    fn type_number(&mut self, paragraph: Node, number: &str) {
        const BEFORE_THE_NUMBER: [&str; 6] =
            ["pStyle", "keepNext", "keepLines", "pageBreakBefore", "framePr", "widowControl"];
        let Some(properties) = child(paragraph, "pPr") else { return };
        let comes_before = |node: &Node| BEFORE_THE_NUMBER.iter().any(|name| is_element(*node, name));
        match (child(properties, "numPr"), properties.children().rfind(comes_before)) {
            (Some(automatic), _) => self.edits.replace(automatic.range(), NOT_NUMBERED),
            (None, Some(last)) => self.edits.insert(last.range().end, NOT_NUMBERED),
            (None, None) => self.edits.prepend(properties, NOT_NUMBERED),
        }
        self.edits.insert(properties.range().end, run(&format!("{number} ")));
    }

    /// Counts the SEQ fields in one part of the body, and corrects their results and the references to them.
    fn count_fields(&mut self, body: Node, fields: &[Field], is_in_part: &dyn Fn(Node) -> bool) {
        for field in fields.iter().filter(|field| field.is("SEQ") && is_in_part(field.start)) {
            let is_named =
                |sequence: &&Sequence| field.subject().is_some_and(|name| name.eq_ignore_ascii_case(sequence.name()));
            let Some(&sequence) = Sequence::ALL.iter().find(is_named) else { continue };
            let shown = field.result_text();
            let last = self.counters.last_of(sequence);
            // With \c a field repeats its number, and with \r or \s it starts a new series.
            if ['c', 'r', 's'].into_iter().any(|switch| field.has_switch(switch)) {
                *last = shown.trim().parse::<u16>().map_or(*last, usize::from);
                continue;
            }
            *last += 1;
            let number = last.to_string();
            if shown.parse::<usize>().is_err() || shown == number {
                continue;
            }
            self.edits.replace_text(&field.result, 0..shown.len(), &number);
            for reference in fields.iter().filter(|other| refers_to(body, other, field)) {
                if let Some(at) = reference.result_text().find(&shown) {
                    self.edits.replace_text(&reference.result, at..at + shown.len(), &number);
                }
            }
        }
    }

    /// Counts a caption such as `Table 2: Limits`, or an equation that ends in `(2)`, if no field gives its number.
    fn count_typed_number(&mut self, paragraph: Node, caption_style: &str) {
        let text = paragraph_text(paragraph);
        let is_a_caption = descendants(paragraph, "pStyle").any(|style| attribute(style, "val") == Some(caption_style));
        let is_an_equation = text.contains('\t') || source(paragraph).contains(":oMath");
        for &sequence in Sequence::ALL {
            let last = self.counters.last_of(sequence);
            let next = *last + 1;
            let rest_of_caption = text.strip_prefix(&format!("{sequence} {next}"));
            let is_next = match sequence {
                Sequence::Equation => is_an_equation && text.trim_end().ends_with(&format!("({next})")),
                _ => is_a_caption && rest_of_caption.is_some_and(|rest| !rest.starts_with(char::is_numeric)),
            };
            if is_next && fields(paragraph).is_empty() {
                *last = next;
            }
        }
    }
}

/// Whether a field is a cross-reference to a bookmark around `target`.
fn refers_to(body: Node, field: &Field, target: &Field) -> bool {
    let bookmarked = || {
        let name = field.subject().filter(|_| field.is("REF"))?;
        let start = descendants(body, "bookmarkStart").find(|node| attribute(*node, "name") == Some(name))?;
        let end = descendants(body, "bookmarkEnd").find(|node| attribute(*node, "id") == attribute(start, "id"))?;
        Some(start.range().start..end.range().end)
    };
    bookmarked().is_some_and(|range| range.contains(&target.start.range().start))
}
