//! A table as WordprocessingML. docx-rs cannot mark a header row as repeating, and its cells cost
//! more than all the rest of a report.

use std::fmt::Write;

use super::description::{Listing, Part, heading};

const HEADER_FILL: &str = "E4E9F0";
const MARKED_FILL: &str = "FFE9A8";

/// Without the characters that XML cannot hold.
pub(super) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'), " ")
}

/// The room that a column asks for.
struct Claim {
    /// For its longest word, in twips.
    least: usize,
    /// Its weight in sharing out the rest: the letters of its longest cell.
    wish: usize,
}

impl Claim {
    fn of(listing: &Listing, part: &Part, column: usize) -> Self {
        const PADDING_TWIPS: usize = 240;
        const TWIPS_PER_LETTER: usize = 88;
        let mut longest_word = letters_of_longest_word(&heading(&listing.table.columns[column]));
        let mut longest_cell = 0;
        for row in part.rows.clone() {
            let text = listing.text(row, column);
            longest_word = longest_word.max(letters_of_longest_word(&text));
            longest_cell = longest_cell.max(text.chars().count());
        }
        Self { least: PADDING_TWIPS + TWIPS_PER_LETTER * longest_word.min(20), wish: longest_cell.clamp(4, 150) }
    }
}

fn letters_of_longest_word(text: &str) -> usize {
    text.split(' ').map(|word| word.chars().count()).fold(0, usize::max)
}

struct Column {
    /// In the listing's table.
    position: usize,
    width_twips: usize,
    /// One of the paragraph styles of `docx::styles`.
    style: &'static str,
}

/// Each column gets room for its longest word, and a share of the rest for its longest cell.
fn columns(listing: &Listing, part: &Part, total_twips: usize) -> Vec<Column> {
    let claims: Vec<Claim> = part.columns.iter().map(|&column| Claim::of(listing, part, column)).collect();
    let needed: usize = claims.iter().map(|claim| claim.least).sum();
    let wished: usize = claims.iter().map(|claim| claim.wish).sum();
    let spare = total_twips.saturating_sub(needed);
    let text_style = if listing.table.name == "inputs" { "Hash" } else { "Cell" };

    let mut columns = Vec::new();
    for (&position, claim) in part.columns.iter().zip(claims) {
        // Where the longest words do not fit, all columns shrink alike.
        let granted = claim.least * total_twips / needed.max(total_twips);
        let width_twips = granted + spare * claim.wish / wished;
        let style = if listing.is_numeric(position) { "Number" } else { text_style };
        columns.push(Column { position, width_twips, style });
    }
    columns
}

pub(super) fn xml(listing: &Listing, part: &Part, width_twips: usize) -> String {
    let columns = columns(listing, part, width_twips);
    let mut xml = String::from("<w:tbl>");
    write_layout(&mut xml, &columns, width_twips);

    xml.push_str("<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>");
    for column in &columns {
        write_cell(&mut xml, column, &heading(&listing.table.columns[column.position]), Look::Header);
    }
    xml.push_str("</w:tr>");

    for row in part.rows.clone() {
        xml.push_str("<w:tr><w:trPr><w:cantSplit/></w:trPr>");
        for column in &columns {
            let look = if listing.marked.contains(&(row, column.position)) { Look::Marked } else { Look::Plain };
            write_cell(&mut xml, column, &listing.text(row, column.position), look);
        }
        xml.push_str("</w:tr>");
    }
    xml.push_str("</w:tbl>");
    xml
}

// Writing to a String cannot fail, so the results of `write!` are dropped below.

fn write_layout(xml: &mut String, columns: &[Column], width_twips: usize) {
    let _ = write!(xml, r#"<w:tblPr><w:tblW w:w="{width_twips}" w:type="dxa"/><w:tblBorders>"#);
    for side in ["top", "left", "bottom", "right", "insideH", "insideV"] {
        let _ = write!(xml, r#"<w:{side} w:val="single" w:sz="4" w:space="0" w:color="A6ADB8"/>"#);
    }
    xml.push_str(r#"</w:tblBorders><w:tblLayout w:type="fixed"/>"#);
    xml.push_str(r#"<w:tblCellMar><w:left w:w="60" w:type="dxa"/><w:right w:w="60" w:type="dxa"/></w:tblCellMar>"#);
    xml.push_str("</w:tblPr><w:tblGrid>");
    for column in columns {
        let _ = write!(xml, r#"<w:gridCol w:w="{}"/>"#, column.width_twips);
    }
    xml.push_str("</w:tblGrid>");
}

#[derive(Clone, Copy, PartialEq)]
enum Look {
    Header,
    Marked,
    Plain,
}

fn write_cell(xml: &mut String, column: &Column, text: &str, look: Look) {
    let fill = match look {
        Look::Header => Some(HEADER_FILL),
        Look::Marked => Some(MARKED_FILL),
        Look::Plain => None,
    };
    let _ = write!(xml, r#"<w:tc><w:tcPr><w:tcW w:w="{}" w:type="dxa"/>"#, column.width_twips);
    if let Some(fill) = fill {
        let _ = write!(xml, r#"<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>"#);
    }
    let _ = write!(xml, r#"</w:tcPr><w:p><w:pPr><w:pStyle w:val="{}"/>"#, column.style);
    if look == Look::Header {
        xml.push_str("<w:keepNext/>");
    }
    xml.push_str("</w:pPr><w:r>");
    if look != Look::Plain {
        xml.push_str("<w:rPr><w:b/></w:rPr>");
    }
    let Ok(escaped) = askama::filters::escape(printable(text), askama::filters::Html);
    let _ = write!(xml, r#"<w:t xml:space="preserve">{escaped}</w:t></w:r></w:p></w:tc>"#);
}
