//! Finds and fills a template's placeholders, such as `{{fcc_id}}`.
//!
//! Word splits typed text into runs at arbitrary points, so the text of a whole paragraph is searched.

use std::ops::Range;

use roxmltree::Node;

use super::document::Inline;
use super::styles::Styles;
use super::xml::{XmlEdits, child, descendants, escaped, is_element, source};
use crate::names::key;

/// A paragraph with only this placeholder marks where the report goes.
const REPORT: &str = "report";

struct Placeholder {
    name: String,
    /// The range is in the paragraph's text, and includes the braces.
    range: Range<usize>,
}

/// Returns the paragraph's text elements, without those of a text box inside it.
fn text_elements<'a, 'b>(paragraph: Node<'a, 'b>) -> Vec<Node<'a, 'b>> {
    let is_direct = |element: &Node| element.ancestors().find(|ancestor| is_element(*ancestor, "p")) == Some(paragraph);
    descendants(paragraph, "t").filter(is_direct).collect()
}

fn text_of(paragraph: Node) -> String {
    text_elements(paragraph).iter().filter_map(Node::text).collect()
}

fn placeholders(text: &str) -> Vec<Placeholder> {
    let mut found = Vec::new();
    let mut searched = 0;
    while let Some((before, after)) = text[searched..].split_once("{{")
        && let Some((name, _)) = after.split_once("}}")
    {
        let start = searched + before.len();
        searched = start + name.len() + "{{}}".len();
        found.push(Placeholder { name: name.trim().to_owned(), range: start..searched });
    }
    found
}

pub(super) fn is_report_marker(node: Node) -> bool {
    let is_in_body = node.parent().is_some_and(|parent| is_element(parent, "body"));
    if !is_element(node, "p") || !is_in_body {
        return false;
    }
    let text = text_of(node);
    let name = text.trim().strip_prefix("{{").and_then(|rest| rest.strip_suffix("}}"));
    name.is_some_and(|name| key(name) == REPORT)
}

/// Returns the names of a part's placeholders, apart from `{{report}}`.
pub(super) fn names(root: Node) -> Vec<String> {
    let paragraphs = descendants(root, "p").filter(|paragraph| !is_report_marker(*paragraph));
    paragraphs.flat_map(|paragraph| placeholders(&text_of(paragraph))).map(|found| found.name).collect()
}

/// Replaces each placeholder with its value. A placeholder without a value is removed.
pub(super) fn fill(root: Node, values: &[(&str, Inline)], styles: &Styles, edits: &mut XmlEdits) {
    for paragraph in descendants(root, "p") {
        let text = text_of(paragraph);
        let found = placeholders(&text);
        let mut end = 0;
        for element in text_elements(paragraph) {
            let start = end;
            end += element.text().map_or(0, str::len);
            let overlaps = |found: &&Placeholder| found.range.start < end && found.range.end > start;
            let mut overlapping = found.iter().filter(overlaps).peekable();
            if overlapping.peek().is_none() {
                continue;
            }
            let mut xml = String::new();
            let mut copied = start;
            for Placeholder { name, range } in overlapping {
                // The value goes where the placeholder starts, and so takes the formatting of its first brace.
                if range.start >= start {
                    xml += &text_element(&text[copied..range.start]);
                    let value = values.iter().find(|(known, _)| key(known) == key(name));
                    xml.extend(value.map(|(_, value)| inside_run(element, value, styles)));
                }
                copied = range.end.min(end);
            }
            xml += &text_element(&text[copied..end]);
            edits.replace(element.range(), xml);
        }
    }
}

fn text_element(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!(r#"<w:t xml:space="preserve">{}</w:t>"#, escaped(text)) }
}

/// Returns a value's XML for the inside of a run. A blank is highlighted, so it splits the run in three.
fn inside_run(element: Node, value: &Inline, styles: &Styles) -> String {
    let text = text_element(value.text());
    if !matches!(value, Inline::Blank(_)) {
        return text;
    }
    let properties = element.parent().and_then(|run| child(run, "rPr"));
    let original = properties.map_or("", source);
    let others =
        properties.iter().flat_map(Node::children).filter(|node| node.is_element() && !is_element(*node, "rStyle"));
    let without_style: String = others.map(source).collect();
    let blank = styles.blank_property();
    format!(r#"</w:r><w:r><w:rPr>{blank}{without_style}</w:rPr>{text}</w:r><w:r>{original}"#)
}
