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
