//! Gives the file its own title and author. A template's properties tell who made it, when, and on which machine.

use super::document::{WordDocument, plain_text};
use super::package::{Package, relationships_part};
use super::placeholders::filled;
use super::xml::{XmlEdits, escaped};
use crate::problem::Result;

/// The kinds of part that hold values, which fields and content controls may show.
const WITH_VALUES: [&str; 4] = ["core-properties", "extended-properties", "custom-properties", "customXml"];

/// The core and extended properties that describe the template.
const OF_THE_TEMPLATE: [&str; 7] =
    ["lastModifiedBy", "lastPrinted", "created", "modified", "Manager", "Template", "HyperlinkBase"];

/// The settings link to the template's own template by this name, and give its path.
const ATTACHED_TEMPLATE: &str = "attachedTemplate";

pub(super) fn replace(document: &WordDocument, package: &mut Package, main: &str) -> Result<()> {
    for link in package.relationships("")?.into_iter().chain(package.relationships(main)?) {
        let kind = link.kind.as_str();
        // A custom part may be in another encoding or not XML at all, and is then left as it is.
        if WITH_VALUES.contains(&kind) && package.parse(&link.part).is_ok() {
            package.edit(&link.part, |root, edits| {
                if kind == "core-properties" || kind == "extended-properties" {
                    root.children().for_each(|property| replace_property(document, property, edits));
                }
                for node in root.descendants().filter(roxmltree::Node::is_text) {
                    if let Some(text) = node.text().filter(|text| text.contains("{{")) {
                        edits.replace(node.range(), escaped(&plain_text(&filled(text, &document.placeholder_values))));
                    }
                }
            })?;
        } else if kind == "settings" {
            detach_template(package, &link.part)?;
        }
    }
    Ok(())
}

fn replace_property(document: &WordDocument, property: roxmltree::Node, edits: &mut XmlEdits) {
    const DUBLIN_CORE: &str = r#"xmlns:dc="http://purl.org/dc/elements/1.1/""#;
    let name = property.tag_name().name();
    // A title that the template has may be shown on its cover.
    let has_text = property.text().is_some_and(|text| !text.trim().is_empty());
    let value = match name {
        "creator" => &document.author,
        "title" if !has_text => &document.title,
        _ if OF_THE_TEMPLATE.contains(&name) => return edits.replace(property.range(), ""),
        _ => return,
    };
    edits.replace(property.range(), format!("<dc:{name} {DUBLIN_CORE}>{}</dc:{name}>", escaped(value)));
}

fn detach_template(package: &mut Package, settings: &str) -> Result<()> {
    for part in [settings.to_owned(), relationships_part(settings)] {
        if !package.has(&part) {
            continue;
        }
        package.edit(&part, |root, edits| {
            for node in root.children() {
                let name = node.attribute("Type").unwrap_or(node.tag_name().name());
                if name.ends_with(ATTACHED_TEMPLATE) {
                    edits.replace(node.range(), "");
                }
            }
        })?;
    }
    Ok(())
}
