//! Finds and fills placeholders, such as `{{fcc_id}}`, in a template and in the user's text.
//!
//! Word splits typed text into runs at arbitrary points, so the text of a whole paragraph is searched.

use std::ops::Range;

use roxmltree::Node;

use super::document::{Inline, PlaceholderTexts, RichText};
use super::styles::Styles;
use super::xml::{XmlEdits, child, descendants, is_element, paragraph_text, source, text_element, text_elements};
use crate::names::{key, nearest};
use crate::problem::{Problem, Result, quoted};

/// A paragraph with only this placeholder marks where the report goes.
pub(crate) const REPORT_MARKER: &str = "report";

struct Placeholder {
    name: String,
    /// The range is in the paragraph's text, and includes the braces.
    range: Range<usize>,
}

impl Placeholder {
    fn value<'a>(&self, values: &'a PlaceholderTexts) -> Option<&'a Inline> {
        values.iter().find(|(known, _)| key(known) == key(&self.name)).map(|(_, value)| value)
    }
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
    let text = paragraph_text(node);
    let name = text.trim().strip_prefix("{{").and_then(|rest| rest.strip_suffix("}}"));
    name.is_some_and(|name| key(name) == REPORT_MARKER)
}

/// Refuses a placeholder that has no value.
pub(super) fn check_text(text: &str, values: &PlaceholderTexts) -> Result<()> {
    let Some(unknown) = placeholders(text).into_iter().find(|found| found.value(values).is_none()) else {
        return Ok(());
    };
    let known = Vec::from_iter(values.iter().map(|(name, _)| name.as_str()));
    let remedy = match nearest(&unknown.name, known.iter().copied()) {
        _ if key(&unknown.name) == REPORT_MARKER => "put it into a template, in a paragraph of its own".to_owned(),
        Some(name) => format!("did you mean {{{{{name}}}}}?"),
        None => format!("give it under [report.placeholders], or use one of {}", known.join(", ")),
    };
    Err(Problem::new(format!("the placeholder {} is unknown", quoted(&unknown.name)), remedy))
}

/// Checks every paragraph of a part, apart from `{{report}}`.
pub(super) fn check_part(root: Node, values: &PlaceholderTexts) -> Result<()> {
    let mut paragraphs = descendants(root, "p").filter(|paragraph| !is_report_marker(*paragraph));
    paragraphs.try_for_each(|paragraph| check_text(&paragraph_text(paragraph), values))
}

/// Splits a text at each placeholder that has a value, and puts that value in its place.
pub(super) fn filled(text: &str, values: &PlaceholderTexts) -> RichText {
    let mut pieces = RichText::new();
    let mut copied = 0;
    for found in placeholders(text) {
        let Some(value) = found.value(values) else { continue };
        pieces.extend([text[copied..found.range.start].into(), value.clone()]);
        copied = found.range.end;
    }
    pieces.push(text[copied..].into());
    pieces
}

/// Replaces each placeholder of a part with its value. A placeholder without a value is removed.
pub(super) fn fill(root: Node, values: &PlaceholderTexts, styles: &Styles, edits: &mut XmlEdits) {
    for paragraph in descendants(root, "p") {
        let found = placeholders(&paragraph_text(paragraph));
        let ranges = Vec::from_iter(found.iter().map(|found| found.range.clone()));
        edits.replace_in_text(&text_elements(paragraph), &ranges, |index, element| {
            found[index].value(values).map_or_else(String::new, |value| inside_run(element, value, styles))
        });
    }
    for control in descendants(root, "sdt") {
        unbind_if_filled(control, edits);
    }
}

/// Word would replace the text of a content control with the property that it is bound to, or with its prompt.
fn unbind_if_filled(control: Node, edits: &mut XmlEdits) {
    let text: String = descendants(control, "t").filter_map(|element| element.text()).collect();
    let Some(properties) = child(control, "sdtPr").filter(|_| text.contains("{{")) else { return };
    for property in properties.children() {
        if ["dataBinding", "showingPlcHdr"].contains(&property.tag_name().name()) {
            edits.replace(property.range(), "");
        }
    }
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
