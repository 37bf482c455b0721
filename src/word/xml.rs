//! Finds elements in a part's XML, and edits its text around them.

use std::borrow::Cow;
use std::ops::Range;

use roxmltree::{Document, Node};

use crate::problem::{Problem, Result, damaged};

pub(super) const WORD: &str = "http://schemas.openxmlformats.org/wordprocessingml/2006/main";
pub(super) const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

pub(super) const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#;

pub(super) fn unreadable(detail: impl std::fmt::Display) -> Problem {
    damaged("Word", detail)
}

/// `part` names the text in a message.
pub(super) fn parse<'a>(part: &str, text: &'a str) -> Result<Document<'a>> {
    Document::parse(text).map_err(|error| unreadable(format!("{part}: {error}")))
}

/// Escapes an element's text or an attribute's value. Characters that XML cannot hold become spaces.
pub(super) fn escaped(text: &str) -> String {
    let printable = text.replace(|c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'), " ");
    quick_xml::escape::escape(Cow::Owned(printable)).into_owned()
}

/// Whether this is WordprocessingML's element of that name.
pub(super) fn is_element(node: Node, name: &str) -> bool {
    node.has_tag_name((WORD, name))
}

pub(super) fn child<'a, 'b>(node: Node<'a, 'b>, name: &str) -> Option<Node<'a, 'b>> {
    node.children().find(|child| is_element(*child, name))
}

pub(super) fn descendants<'a, 'b>(node: Node<'a, 'b>, name: &'static str) -> impl Iterator<Item = Node<'a, 'b>> {
    node.descendants().filter(move |descendant| is_element(*descendant, name))
}

pub(super) fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attribute((WORD, name))
}

/// Whether Word shows a node. It hides what was deleted, and the copy that it keeps for older programs.
pub(super) fn is_shown(node: Node) -> bool {
    !node.ancestors().any(|ancestor| is_element(ancestor, "del") || ancestor.tag_name().name() == "Fallback")
}

/// Returns a paragraph's text elements and tabs, without those of a text box inside it.
pub(super) fn text_elements<'a, 'b>(paragraph: Node<'a, 'b>) -> Vec<Node<'a, 'b>> {
    let is_in_a_run = |node: &Node| node.parent().is_some_and(|parent| is_element(parent, "r"));
    let is_text = |node: &Node| is_element(*node, "t") || is_element(*node, "tab") && is_in_a_run(node);
    let is_direct = |node: &Node| node.ancestors().find(|ancestor| is_element(*ancestor, "p")) == Some(paragraph);
    paragraph.descendants().filter(is_text).filter(is_direct).collect()
}

pub(super) fn text_of<'a>(element: Node<'a, '_>) -> &'a str {
    if is_element(element, "tab") { "\t" } else { element.text().unwrap_or("") }
}

pub(super) fn paragraph_text(paragraph: Node) -> String {
    text_elements(paragraph).into_iter().map(text_of).collect()
}

pub(super) fn text_element(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!(r#"<w:t xml:space="preserve">{}</w:t>"#, escaped(text)) }
}

/// Returns the element's source text.
pub(super) fn source<'a>(node: Node<'_, 'a>) -> &'a str {
    &node.document().input_text()[node.range()]
}

/// Replacements in one part's text. The byte ranges refer to the original text.
#[derive(Default)]
pub(super) struct XmlEdits(Vec<(Range<usize>, String)>);

impl XmlEdits {
    pub fn replace(&mut self, range: Range<usize>, xml: impl Into<String>) {
        self.0.push((range, xml.into()));
    }

    pub fn insert(&mut self, at: usize, xml: impl Into<String>) {
        self.replace(at..at, xml);
    }

    /// Replaces a range of the text that these elements hold together.
    pub fn replace_text(&mut self, elements: &[Node], range: Range<usize>, new: &str) {
        self.replace_in_text(elements, &[range], |_, _| text_element(new));
    }

    /// Replaces ascending ranges of the text that these elements hold together. `xml_of` is given a range's index and
    /// the element in which it starts, whose formatting the replacement takes.
    pub fn replace_in_text(
        &mut self,
        elements: &[Node],
        ranges: &[Range<usize>],
        xml_of: impl Fn(usize, Node) -> String,
    ) {
        let text: String = elements.iter().copied().map(text_of).collect();
        let mut end = 0;
        for &element in elements {
            let start = end;
            end += text_of(element).len();
            let overlapping = ranges.iter().enumerate().filter(|(_, range)| range.start < end && range.end > start);
            let mut xml = String::new();
            let mut copied = None;
            for (index, range) in overlapping {
                if range.start >= start {
                    xml += &text_element(&text[copied.unwrap_or(start)..range.start]);
                    xml += &xml_of(index, element);
                }
                copied = Some(range.end.min(end));
            }
            if let Some(copied) = copied {
                self.replace(element.range(), xml + &text_element(&text[copied..end]));
            }
        }
    }

    /// Inserts before the element's first child. Call it at most once for an element.
    pub fn prepend(&mut self, element: Node, xml: &str) {
        match element.first_child() {
            Some(first) => self.insert(first.range().start, xml),
            None => self.fill_empty(element, xml),
        }
    }

    /// Inserts after the element's last child. Call it at most once for an element.
    pub fn append(&mut self, element: Node, xml: &str) {
        match element.last_child() {
            Some(last) if last.is_element() => self.insert(last.range().end, xml),
            Some(last) => self.insert(last.range().start, xml),
            None => self.fill_empty(element, xml),
        }
    }

    /// Gives content to an empty element, which is written as `<a/>` or as `<a></a>`.
    fn fill_empty(&mut self, element: Node, xml: &str) {
        let written = source(element);
        let end = element.range().end;
        if written.ends_with("/>") {
            let name: String = written[1..].chars().take_while(|&c| !c.is_whitespace() && c != '/').collect();
            self.replace(end - "/>".len()..end, format!(">{xml}</{name}>"));
        } else if let Some(closing_tag) = written.rfind("</") {
            self.insert(element.range().start + closing_tag, xml);
        }
    }

    /// Insertions at one place keep their order. An edit inside a replaced range is dropped.
    pub fn applied_to(mut self, original: &str) -> String {
        self.0.sort_by_key(|(range, _)| (range.start, !range.is_empty()));
        let mut edited = String::new();
        let mut copied = 0;
        for (range, xml) in self.0 {
            if range.start >= copied {
                edited += &original[copied..range.start];
                edited += &xml;
                copied = range.end;
            }
        }
        edited + &original[copied..]
    }
}
