//! Finds a template's fields, such as its table of contents and the numbers in its captions.
//!
//! Word splits a field's code into runs at arbitrary points, so the pieces are joined before they are read.

use roxmltree::Node;

use super::xml::{attribute, descendants, is_element, is_shown};

pub(super) struct Field<'a, 'b> {
    pub code: String,
    /// The marks at its start and its end. For a simple field, both are its one element.
    pub start: Node<'a, 'b>,
    pub end: Node<'a, 'b>,
    /// The text elements that show its last result.
    pub result: Vec<Node<'a, 'b>>,
}

impl Field<'_, '_> {
    /// Whether the code starts with this word, such as `TOC`.
    pub fn is(&self, kind: &str) -> bool {
        self.code.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case(kind))
    }

    /// Returns the code's second word, which names a sequence or a bookmark.
    pub fn subject(&self) -> Option<&str> {
        Some(self.code.split_whitespace().nth(1)?.trim_matches('"'))
    }

    pub fn has_switch(&self, letter: char) -> bool {
        self.code.to_lowercase().contains(&format!("\\{letter}"))
    }

    pub fn result_text(&self) -> String {
        self.result.iter().filter_map(Node::text).collect()
    }
}

/// Returns the fields in the order of their starts. They nest, as each entry of the contents has a page number.
pub(super) fn fields<'a, 'b>(root: Node<'a, 'b>) -> Vec<Field<'a, 'b>> {
    let mut open: Vec<Field> = Vec::new();
    let mut closed = Vec::new();
    for node in root.descendants().filter(|node| node.is_element() && is_shown(*node)) {
        let field_here = |code: &str, result| Field { code: code.to_owned(), start: node, end: node, result };
        let mark = attribute(node, "fldCharType");
        if is_element(node, "fldSimple") {
            closed.push(field_here(attribute(node, "instr").unwrap_or(""), descendants(node, "t").collect()));
        } else if mark == Some("begin") {
            open.push(field_here("", Vec::new()));
        } else if mark == Some("end") {
            closed.extend(open.pop().map(|field| Field { end: node, ..field }));
        } else if let Some(innermost) = open.last_mut() {
            innermost.code.extend(node.text().filter(|_| is_element(node, "instrText")));
            innermost.result.extend(is_element(node, "t").then_some(node));
        }
    }
    closed.sort_by_key(|field| field.start.range().start);
    closed
}
