//! `{{fcc_id}}` and the like in a template. Word splits typed text into runs at will, so a paragraph is read whole.

use std::ops::Range;

use roxmltree::Node;

use super::content::Span;
use super::styles::{Style, Styles};
use super::xml::{Edits, all, child, escaped, is, source};
use crate::names::key;

/// A paragraph with only this marks where the report goes.
const REPORT: &str = "report";

struct Placeholder {
    name: String,
    /// In the paragraph's text, with the braces.
    range: Range<usize>,
}

/// The paragraph's own text elements, and not those of a text box inside it.
fn pieces<'a, 'b>(paragraph: Node<'a, 'b>) -> Vec<Node<'a, 'b>> {
    let is_own = |piece: &Node| piece.ancestors().find(|ancestor| is(*ancestor, "p")) == Some(paragraph);
    all(paragraph, "t").filter(is_own).collect()
}

fn text_of(paragraph: Node) -> String {
    pieces(paragraph).iter().filter_map(Node::text).collect()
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

pub(super) fn is_place_of_report(node: Node) -> bool {
    let is_in_body = node.parent().is_some_and(|parent| is(parent, "body"));
    if !is(node, "p") || !is_in_body {
        return false;
    }
    let text = text_of(node);
    let name = text.trim().strip_prefix("{{").and_then(|rest| rest.strip_suffix("}}"));
    name.is_some_and(|name| key(name) == REPORT)
}

/// The names of all that a part has to be filled with.
pub(super) fn names(root: Node) -> Vec<String> {
    let paragraphs = all(root, "p").filter(|paragraph| !is_place_of_report(*paragraph));
    paragraphs.flat_map(|paragraph| placeholders(&text_of(paragraph))).map(|found| found.name).collect()
}

/// A placeholder without a filling gives way to nothing.
pub(super) fn fill(root: Node, fillings: &[(&str, Span)], styles: &Styles, edits: &mut Edits) {
    for paragraph in all(root, "p") {
        let text = text_of(paragraph);
        let found = placeholders(&text);
        let mut end = 0;
        for piece in pieces(paragraph) {
            let start = end;
            end += piece.text().map_or(0, str::len);
            let mut touching = found.iter().filter(|own| own.range.start < end && own.range.end > start).peekable();
            if touching.peek().is_none() {
                continue;
            }
            let mut xml = String::new();
            let mut copied = start;
            for Placeholder { name, range } in touching {
                // The filling goes where the placeholder starts, and so takes on the look of its first brace.
                if range.start >= start {
                    xml += &text_element(&text[copied..range.start]);
                    let filling = fillings.iter().find(|(known, _)| key(known) == key(name));
                    xml.extend(filling.map(|(_, filling)| inside_run(piece, filling, styles)));
                }
                copied = range.end.min(end);
            }
            xml += &text_element(&text[copied..end]);
            edits.replace(piece.range(), xml);
        }
    }
}

fn text_element(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!(r#"<w:t xml:space="preserve">{}</w:t>"#, escaped(text)) }
}

/// A blank is marked, for which it needs a run of its own.
fn inside_run(piece: Node, filling: &Span, styles: &Styles) -> String {
    let words = text_element(filling.words());
    if !matches!(filling, Span::Blank(_)) {
        return words;
    }
    let look = piece.parent().and_then(|run| child(run, "rPr"));
    let whole_look = look.map_or("", source);
    let properties = look.iter().flat_map(Node::children).filter(|node| node.is_element() && !is(*node, "rStyle"));
    let look_without_style: String = properties.map(source).collect();
    let blank = styles.id(Style::Blank);
    format!(
        r#"</w:r><w:r><w:rPr><w:rStyle w:val="{blank}"/>{look_without_style}</w:rPr>{words}</w:r><w:r>{whole_look}"#
    )
}
