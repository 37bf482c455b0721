//! The table of contents.
//!
//! Only a word processor knows the page numbers. When Word opens a file, it updates a TOC field that is marked as
//! dirty. LibreOffice never updates that field, but does update page references outside it. So the start and end of
//! the field are visible only to programs that support Word 2013's namespace, which LibreOffice does not.

use std::ops::Range;

use roxmltree::Node;

use super::document::{HeadingLevel, WordBlock};
use super::numbering::BlockNumber;
use super::runs::{TAB, field, paragraph, run};
use super::styles::{Style, Styles};
use super::template_layout::TextArea;
use super::xml::{attribute, child, descendants, is_element, source};

const NAMESPACES: &str = concat!(
    r#"xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" "#,
    r#"xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml""#
);

const START: [&str; 3] = [
    r#"<w:fldChar w:fldCharType="begin" w:dirty="true"/>"#,
    r#"<w:instrText xml:space="preserve"> TOC \o "1-2" \h \z </w:instrText>"#,
    r#"<w:fldChar w:fldCharType="separate"/>"#,
];
const END: &str = r#"<w:fldChar w:fldCharType="end"/>"#;

/// This is shown until a word processor fills in the page number.
const UNKNOWN_PAGE: &str = "–";

fn only_for_word(content: &str) -> String {
    let choice = format!(r#"<mc:Choice Requires="w15">{content}</mc:Choice><mc:Fallback/>"#);
    format!("<w:r><mc:AlternateContent {NAMESPACES}>{choice}</mc:AlternateContent></w:r>")
}

/// Returns one paragraph for each heading.
pub(super) fn entries(
    blocks: &[WordBlock],
    numbers: &[Option<BlockNumber>],
    styles: &Styles,
    page: TextArea,
) -> String {
    let mut lines = Vec::new();
    for (block, number) in blocks.iter().zip(numbers) {
        let (WordBlock::Heading(level, title), Some(number)) = (block, number) else { continue };
        let bookmark = number.bookmark.name();
        let words = run(&format!("{} {title}", number.text));
        let page_number = field(&format!("PAGEREF {bookmark} \\h"), UNKNOWN_PAGE);
        let style = if *level == HeadingLevel::Section { Style::ContentsSection } else { Style::ContentsChapter };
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

pub(super) fn in_template(body: Node) -> Option<TemplateToc> {
    // With \c or \a the field lists captions.
    let lists_headings = |code: &str| code.trim().starts_with("TOC") && !code.contains("\\c") && !code.contains("\\a");
    let instruction = descendants(body, "instrText").find(|code| code.text().is_some_and(lists_headings))?;
    let end = end_of_field(body, instruction)?;
    let [first, last] = [instruction, end].map(|node| node.ancestors().find(|ancestor| is_element(*ancestor, "p")));
    let (first, last) = first.zip(last)?;
    let last_run = end.ancestors().find(|ancestor| ancestor.parent() == Some(last))?;
    if first.parent() != last.parent() {
        return None;
    }
    let properties = child(last, "pPr").map_or("", source);
    Some(TemplateToc { range: first.range().start..last_run.range().end, reopening: format!("<w:p>{properties}") })
}

/// Finds the mark that ends a field. Fields nest, since each entry has a field for its page number.
fn end_of_field<'a, 'b>(body: Node<'a, 'b>, instruction: Node) -> Option<Node<'a, 'b>> {
    let mut depth = 1;
    for mark in descendants(body, "fldChar").filter(|mark| mark.range().start > instruction.range().start) {
        match attribute(mark, "fldCharType") {
            Some("begin") => depth += 1,
            Some("end") if depth == 1 => return Some(mark),
            Some("end") => depth -= 1,
            _ => {}
        }
    }
    None
}
