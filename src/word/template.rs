//! Reads and checks a laboratory's template. A project without one gets the plain, built-in template.

use super::document::PlaceholderTexts;
use super::package::{NewPart, Package, word_content_type};
use super::placeholders;
use super::styles::{Style, Styles};
use super::table_layout::{ALLOWANCE_FOR_ANY_FONT, ALLOWANCE_FOR_ARIAL};
use super::template_layout::TemplateLayout;
use super::xml::{self, WORD, attribute, descendants, unreadable};
use crate::problem::{Problem, Result};

const SAVE_AGAIN: &str = "open it in Word, and save it as a Word Document (.docx) without a password";

/// The plain template is A4, with the device in the header and the page number in the footer.
const PLAIN: &[(&str, &str)] = &[
    ("[Content_Types].xml", include_str!("plain/types.xml")),
    ("_rels/.rels", include_str!("plain/package.rels")),
    ("word/document.xml", include_str!("plain/document.xml")),
    ("word/_rels/document.xml.rels", include_str!("plain/document.rels")),
    ("word/styles.xml", include_str!("plain/styles.xml")),
    ("word/settings.xml", include_str!("plain/settings.xml")),
];
const PLAIN_HEADER: &str = include_str!("plain/header.xml");
const PLAIN_FOOTER: &str = include_str!("plain/footer.xml");

/// A template that has been checked, and has been given every style that a report needs.
#[derive(Clone, Debug)]
pub(crate) struct WordTemplate {
    pub(super) package: Package,
    /// The name of the part that holds the body.
    pub(super) main: String,
    pub(super) styles: Styles,
    pub(super) layout: TemplateLayout,
    pub(super) font_allowance: f64,
}

impl WordTemplate {
    /// `device_line` names the device in the header. It is XML, and may have placeholders.
    pub fn plain(device_line: &'static str) -> Result<Self> {
        let header = PLAIN_HEADER.replace("DEVICE_LINE", device_line);
        let margins = [("word/header1.xml", header.as_str()), ("word/footer1.xml", PLAIN_FOOTER)];
        Self::prepare(Package::of(&[PLAIN, &margins].concat()), ALLOWANCE_FOR_ARIAL)
    }

    /// Reads a .docx or .dotx file. It may have the placeholders of `values`.
    pub fn read(bytes: &[u8], values: &PlaceholderTexts) -> Result<Self> {
        if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
            return Err(Problem::new("this is an old .doc file, or one with a password", SAVE_AGAIN));
        }
        if !bytes.starts_with(b"PK") {
            return Err(Problem::new("this is no Word document", SAVE_AGAIN));
        }
        let package = Package::unpack(bytes)?;
        package.check()?;
        let template = Self::prepare(package, ALLOWANCE_FOR_ANY_FONT)?;
        template.check_placeholders(values)?;
        Ok(template)
    }

    pub fn has_cover(&self) -> bool {
        self.layout.has_cover
    }

    fn prepare(mut package: Package, font_allowance: f64) -> Result<Self> {
        let main = main_part(&package)?;
        package.set_content_type(&main, &word_content_type("document.main"))?;
        let styles_part = match package.relationships(&main)?.into_iter().find(|link| link.kind == "styles") {
            Some(link) => link.part,
            None => package.add(&main, NewPart::wordprocessing("styles", "styles", ""))?.part,
        };
        let styles = package.try_edit(&styles_part, |root, edits| {
            check_dialect(root)?;
            Ok(Styles::find_or_add(root, edits))
        })?;
        for part in parts_with_text(&package, &main)? {
            package.try_edit(&part, |root, edits| {
                check_dialect(root)?;
                // The template may have been made from an earlier draft, whose marks must go.
                let draft_styles = [Style::DraftMark, Style::Notice].map(|style| Some(styles.id(style)));
                for mark in descendants(root, "pStyle").filter(|mark| draft_styles.contains(&attribute(*mark, "val"))) {
                    if let Some(paragraph) = mark.ancestors().find(|node| xml::is_element(*node, "p")) {
                        edits.replace(paragraph.range(), "");
                    }
                }
                Ok(())
            })?;
        }
        let layout = TemplateLayout::of(package.parse(&main)?.root_element())?;
        Ok(Self { package, main, styles, layout, font_allowance })
    }

    fn check_placeholders(&self, values: &PlaceholderTexts) -> Result<()> {
        let parts = parts_with_text(&self.package, &self.main)?;
        parts.iter().try_for_each(|part| placeholders::check_part(self.package.parse(part)?.root_element(), values))
    }
}

/// Returns the names of the main part, the headers, the footers and the notes.
pub(super) fn parts_with_text(package: &Package, main: &str) -> Result<Vec<String>> {
    const KINDS: [&str; 4] = ["header", "footer", "footnotes", "endnotes"];
    let others = package.relationships(main)?.into_iter().filter(|link| KINDS.contains(&link.kind.as_str()));
    let mut parts: Vec<String> = others.map(|link| link.part).chain([main.to_owned()]).collect();
    parts.sort();
    parts.dedup();
    Ok(parts)
}

fn main_part(package: &Package) -> Result<String> {
    let main = package.relationships("")?.into_iter().find(|link| link.kind == "officeDocument");
    let Some(main) = main else { return Err(Problem::new("this is no Word document", SAVE_AGAIN)) };
    let content_type = package.content_type(&main.part)?.ok_or_else(|| unreadable("its body has no type"))?;
    if content_type.contains("macroEnabled") {
        return Err(Problem::new("this is a document with macros", SAVE_AGAIN));
    }
    if ![word_content_type("document.main"), word_content_type("template.main")].contains(&content_type) {
        return Err(Problem::new("this is an Office file, but no Word document", "name a .docx or .dotx file"));
    }
    Ok(main.part)
}

/// Checks that a part is Transitional Open XML with the prefix `w`, as all the XML that is inserted into it is.
fn check_dialect(root: roxmltree::Node) -> Result<()> {
    if root.lookup_namespace_uri(Some("w")) == Some(WORD) {
        return Ok(());
    }
    Err(Problem::new("this is a Strict Open XML document, or not in Word's usual form", SAVE_AGAIN))
}
