//! Finds a template's chapters and sections, and how each is numbered.

use std::ops::Range;

use roxmltree::Node;

use super::document::HeadingLevel;
use super::xml::{attribute, child, descendants, is_element, is_shown, paragraph_text};

/// Styles that are based on each other in a circle are followed no further than this.
const MAX_STYLE_DEPTH: usize = 20;

pub(super) struct TemplateHeading<'a, 'b> {
    pub paragraph: Node<'a, 'b>,
    pub level: HeadingLevel,
    pub text: String,
    pub number: Option<HeadingNumber>,
}

pub(super) enum HeadingNumber {
    /// Word counts it, and it is not in the text.
    Automatic,
    /// This part of the text may be a number, such as `2.1`, or an appendix's letter.
    Typed(Range<usize>),
}

/// The root elements of the parts that say which paragraphs are headings, and which are numbered.
#[derive(Clone, Copy)]
pub(super) struct HeadingDefinitions<'a, 'b> {
    pub styles: Node<'a, 'b>,
    pub numbering: Option<Node<'a, 'b>>,
}

impl<'a, 'b> HeadingDefinitions<'a, 'b> {
    pub fn headings(self, body: Node<'a, 'b>) -> Vec<TemplateHeading<'a, 'b>> {
        let is_in_a_text_box = |paragraph: &Node| paragraph.ancestors().any(|node| is_element(node, "txbxContent"));
        let paragraphs = descendants(body, "p").filter(|node| is_shown(*node) && !is_in_a_text_box(node));
        paragraphs.filter_map(|paragraph| self.heading(paragraph)).collect()
    }

    fn heading(self, paragraph: Node<'a, 'b>) -> Option<TemplateHeading<'a, 'b>> {
        let level = self.level(paragraph)?;
        let text = Some(paragraph_text(paragraph)).filter(|text| !text.trim().is_empty())?;
        let (level, number) = match appendix_letter(&text).filter(|_| level == HeadingLevel::Chapter) {
            Some(letter) => (HeadingLevel::Appendix, Some(HeadingNumber::Typed(letter))),
            None if self.is_counted(paragraph, level) => (level, Some(HeadingNumber::Automatic)),
            None => (level, leading_number(&text).map(HeadingNumber::Typed)),
        };
        Some(TemplateHeading { paragraph, level, text, number })
    }

    /// Returns the paragraph, then its style, then each style that the one before is based on.
    fn with_styles(self, paragraph: Node<'a, 'b>) -> impl Iterator<Item = Node<'a, 'b>> {
        let next_style = move |node: &Node<'a, 'b>| {
            let link = child(*node, "basedOn").or_else(|| child(child(*node, "pPr")?, "pStyle"))?;
            descendants(self.styles, "style").find(|style| attribute(*style, "styleId") == attribute(link, "val"))
        };
        std::iter::successors(Some(paragraph), next_style).take(MAX_STYLE_DEPTH)
    }

    fn level(self, paragraph: Node<'a, 'b>) -> Option<HeadingLevel> {
        let outline_level = |node: Node| {
            let stated = child(node, "pPr").and_then(|properties| value_of(properties, "outlineLvl"));
            let by_name = || value_of(node, "name")?.to_lowercase().strip_prefix("heading ")?.parse::<u8>().ok();
            stated.and_then(|level| level.parse::<u8>().ok()?.checked_add(1)).or_else(by_name)
        };
        match self.with_styles(paragraph).find_map(outline_level)? {
            1 => Some(HeadingLevel::Chapter),
            2 => Some(HeadingLevel::Section),
            _ => None,
        }
    }

    /// Whether Word gives the paragraph an Arabic number.
    fn is_counted(self, paragraph: Node<'a, 'b>, level: HeadingLevel) -> bool {
        let find = |parent: Node<'a, 'b>, name: &'static str, key: &str, value: &str| {
            descendants(parent, name).find(|node| attribute(*node, key) == Some(value))
        };
        let number_format = || {
            let list_of = |node| value_of(child(child(node, "pPr")?, "numPr")?, "numId");
            let list = find(self.numbering?, "num", "numId", self.with_styles(paragraph).find_map(list_of)?)?;
            let definition = find(self.numbering?, "abstractNum", "abstractNumId", value_of(list, "abstractNumId")?)?;
            let depth = if level == HeadingLevel::Section { "1" } else { "0" };
            value_of(find(definition, "lvl", "ilvl", depth)?, "numFmt")
        };
        number_format() == Some("decimal")
    }
}

fn value_of<'a>(parent: Node<'a, '_>, name: &str) -> Option<&'a str> {
    attribute(child(parent, name)?, "val")
}

/// Finds `2.1` in `2.1 Scope` or in `2.1. Scope`.
fn leading_number(text: &str) -> Option<Range<usize>> {
    let number = text.split_whitespace().next()?.trim_end_matches('.');
    (text.starts_with(|first: char| first.is_ascii_digit())).then_some(0..number.len())
}

/// Finds `B` in `Appendix B: Photographs`.
fn appendix_letter(text: &str) -> Option<Range<usize>> {
    let (word, rest) = text.split_once(' ')?;
    let is_an_appendix = ["appendix", "annex"].contains(&word.to_lowercase().as_str());
    let letter = rest.split(|character: char| !character.is_alphanumeric()).next()?;
    (is_an_appendix && letter.len() == 1).then(|| word.len() + 1..word.len() + 2)
}
