//! A table as WordprocessingML. docx-rs cannot mark a header row as repeating, and its cells cost
//! more than all the rest of a report.

use std::fmt::Write;

use super::description::{Listing, Part, heading};

/// Without the characters that XML cannot hold.
pub(super) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'), " ")
}

/// Each column gets room for its longest word, and a share of the rest for its longest cell.
fn widths(listing: &Listing, part: &Part, total: usize) -> Vec<usize> {
    let lengths = |&column: &usize| {
        let cells: Vec<String> = part.rows.clone().map(|row| listing.text(row, column)).collect();
        let title = heading(&listing.table.columns[column]);
        let word = cells
            .iter()
            .chain([&title])
            .flat_map(|text| text.split(' '))
            .map(|word| word.chars().count())
            .max()
            .unwrap_or(0);
        (240 + 88 * word.min(20), cells.iter().map(|text| text.chars().count()).fold(4, usize::max).min(150))
    };
    let lengths: Vec<(usize, usize)> = part.columns.iter().map(lengths).collect();
    let (needed, wished) = lengths.iter().fold((0, 0), |sums, own| (sums.0 + own.0, sums.1 + own.1));
    lengths
        .iter()
        .map(|(least, wish)| least * total / needed.max(total) + total.saturating_sub(needed) * wish / wished)
        .collect()
}

/// `width` is in twentieths of a point. The paragraph styles are those of `docx::blank_document`.
pub(super) fn xml(listing: &Listing, part: &Part, width: usize) -> String {
    let (widths, body_style) =
        (widths(listing, part, width), if listing.table.name == "inputs" { "Hash" } else { "Cell" });
    let styles: Vec<&str> =
        part.columns.iter().map(|&column| if listing.is_numeric(column) { "Number" } else { body_style }).collect();
    let borders = ["top", "left", "bottom", "right", "insideH", "insideV"]
        .map(|side| format!(r#"<w:{side} w:val="single" w:sz="4" w:space="0" w:color="A6ADB8"/>"#))
        .concat();
    let grid: String = widths.iter().map(|width| format!(r#"<w:gridCol w:w="{width}"/>"#)).collect();
    let mut xml = format!(
        concat!(
            r#"<w:tbl><w:tblPr><w:tblW w:w="{}" w:type="dxa"/><w:tblBorders>{}</w:tblBorders><w:tblLayout w:type="fixed"/>"#,
            r#"<w:tblCellMar><w:left w:w="60" w:type="dxa"/><w:right w:w="60" w:type="dxa"/></w:tblCellMar></w:tblPr><w:tblGrid>{}</w:tblGrid>"#
        ),
        width, borders, grid
    );
    for row in [None].into_iter().chain(part.rows.clone().map(Some)) {
        let (repeats, keeps_next) = if row.is_none() { ("<w:tblHeader/>", "<w:keepNext/>") } else { ("", "") };
        let _ = write!(xml, "<w:tr><w:trPr><w:cantSplit/>{repeats}</w:trPr>");
        for ((&column, width), style) in part.columns.iter().zip(&widths).zip(&styles) {
            let (text, fill) = match row {
                None => (heading(&listing.table.columns[column]), Some("E4E9F0")),
                Some(row) => (listing.text(row, column), listing.marked.contains(&(row, column)).then_some("FFE9A8")),
            };
            let (shading, bold) = fill
                .map(|fill| {
                    (format!(r#"<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>"#), "<w:rPr><w:b/></w:rPr>")
                })
                .unwrap_or_default();
            let Ok(text) = askama::filters::escape(printable(&text), askama::filters::Html);
            let _ = write!(xml, r#"<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{shading}</w:tcPr>"#);
            let _ = write!(
                xml,
                r#"<w:p><w:pPr><w:pStyle w:val="{style}"/>{keeps_next}</w:pPr><w:r>{bold}<w:t xml:space="preserve">{text}</w:t></w:r></w:p></w:tc>"#
            );
        }
        xml.push_str("</w:tr>");
    }
    xml + "</w:tbl>"
}
