//! The table of contents.
//!
//! Only a word processor knows the page numbers. When Word opens a file, it updates a TOC field that is marked as
//! dirty. LibreOffice never updates that field, but does update page references outside it. So the start and end of
//! the field are visible only to programs that support Word 2013's namespace, which LibreOffice does not.

use std::ops::Range;

use roxmltree::Node;

use super::document::{HeadingLevel, PlaceholderTexts, WordBlock, plain_text};
use super::fields::{Field, fields};
use super::numbering::BlockNumber;
use super::placeholders::filled;
use super::runs::{Bookmark, TAB, field, paragraph, run};
use super::styles::{Style, Styles};
use super::template_layout::TextArea;
use super::xml::{XmlEdits, child, is_element, source};

const NAMESPACES: &str = concat!(
    r#"xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" "#,
    r#"xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml""#
);

const START: [&str; 3] = [
    r#"<w:fldChar w:fldCharType="begin" w:dirty="true"/>"#,
    r#"<w:instrText xml:space="preserve"> TOC \o "1-2" \h \z \u </w:instrText>"#,
    r#"<w:fldChar w:fldCharType="separate"/>"#,
];
const END: &str = r#"<w:fldChar w:fldCharType="end"/>"#;

/// This is shown until a word processor fills in the page number.
const UNKNOWN_PAGE: &str = "–";

fn only_for_word(content: &str) -> String {
    let choice = format!(r#"<mc:Choice Requires="w15">{content}</mc:Choice><mc:Fallback/>"#);
    format!("<w:r><mc:AlternateContent {NAMESPACES}>{choice}</mc:AlternateContent></w:r>")
}

pub(super) struct TocEntry {
    pub level: HeadingLevel,
    /// The heading's number and title.
    pub text: String,
    pub bookmark: Bookmark,
}

impl TocEntry {
    /// Returns `None` for a block that is no heading.
    pub fn of(block: &WordBlock, number: &BlockNumber) -> Option<Self> {
        let WordBlock::Heading { level, title, .. } = block else { return None };
        let text = format!("{} {title}", number.text);
        Some(Self { level: *level, text, bookmark: number.bookmark })
    }
}

/// Returns one paragraph for each heading.
pub(super) fn paragraphs(entries: &[TocEntry], values: &PlaceholderTexts, styles: &Styles, page: TextArea) -> String {
    let mut lines = Vec::new();
    for entry in entries {
        let bookmark = entry.bookmark.name();
        let words = run(&plain_text(&filled(&entry.text, values)));
        let page_number = field(&format!("PAGEREF {bookmark} \\h"), UNKNOWN_PAGE);
        let style = if entry.level == HeadingLevel::Section { Style::ContentsSection } else { Style::ContentsChapter };
        lines.push((style, format!(r#"<w:hyperlink w:anchor="{bookmark}">{words}{TAB}{page_number}</w:hyperlink>"#)));
    }
    if let Some((_, first)) = lines.first_mut() {
        first.insert_str(0, &START.map(only_for_word).concat());
    }
    if let Some((_, last)) = lines.last_mut() {
        last.push_str(&only_for_word(END));
    }
    let tabs = format!(r#"<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{:.0}"/></w:tabs>"#, page.width_twips);
    lines.iter().map(|(style, runs)| paragraph(styles.id(*style), &tabs, runs)).collect()
}

/// A table of contents that the template has, and that ours replaces.
pub(super) struct TemplateToc {
    /// The range runs from the start of its first paragraph to the end of its field.
    pub range: Range<usize>,
    /// This XML opens its last paragraph again, since that may go on with a page break or end a section.
    pub reopening: String,
}

/// With \c or \a the field lists captions, as a list of tables does.
fn lists_captions(toc: &Field) -> bool {
    toc.has_switch('c') || toc.has_switch('a')
}

pub(super) fn in_template(body: Node) -> Option<TemplateToc> {
    let toc = fields(body).into_iter().find(|field| field.is("TOC") && !lists_captions(field))?;
    let [first, last] = [toc.start, toc.end].map(|node| node.ancestors().find(|ancestor| is_element(*ancestor, "p")));
    let (first, last) = first.zip(last)?;
    let last_run = toc.end.ancestors().find(|ancestor| ancestor.parent() == Some(last))?;
    if first.parent() != last.parent() {
        return None;
    }
    let properties = child(last, "pPr").map_or("", source);
    Some(TemplateToc { range: first.range().start..last_run.range().end, reopening: format!("<w:p>{properties}") })
}

/// Has Word add the report's captions to the template's lists of tables and figures, when it opens the file.
pub(super) fn mark_lists_as_outdated(body: Node, edits: &mut XmlEdits) {
    for list in fields(body).iter().filter(|field| field.is("TOC") && lists_captions(field)) {
        if is_element(list.start, "fldChar") {
            edits.replace(list.start.range(), START[0]);
        }
    }
}
