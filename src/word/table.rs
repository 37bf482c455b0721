//! Writes a table as WordprocessingML.

use super::document::{Inline, WordCell, WordTable};
use super::runs::{paragraph, run_with};
use super::styles::{Style, Styles, TABLE_TEXT_SIZE};
use super::table_layout::{ColumnLayout, PADDING_TWIPS, TableLayout};
use super::template::WordTemplate;

const HEADING_FILL: &str = "E4E9F0";
const HIGHLIGHT_FILL: &str = "FFE9A8";

/// A table stays on one page if that has this much height for each line, which leaves room for the caption.
const TWIPS_PER_LINE: f64 = 285.0;

/// A longer table keeps this many lines together at each end.
const KEPT_AT_ENDS: usize = 3;

const HEADING_ROW: &str = "<w:cantSplit/><w:tblHeader/>";
const PLAIN_ROW: &str = "<w:cantSplit/>";
const ROOMY_ROW: &str = r#"<w:cantSplit/><w:trHeight w:val="380"/>"#;
const SIGNED_ROW: &str = r#"<w:cantSplit/><w:trHeight w:val="850"/>"#;

const PANEL_BORDER: &str =
    r#"<w:tcBorders><w:left w:val="single" w:sz="12" w:space="0" w:color="566170"/></w:tcBorders>"#;

struct TableWriter<'a> {
    table: &'a WordTable,
    layout: TableLayout,
    styles: &'a Styles,
}

#[derive(Clone, Copy)]
struct CellPosition {
    column: ColumnLayout,
    is_heading: bool,
    starts_panel: bool,
    stays_with_next: bool,
}

pub(super) fn xml(table: &WordTable, template: &WordTemplate) -> String {
    let layout = TableLayout::of(table, template.layout.text_area.width_twips, template.font_allowance);
    let writer = TableWriter { table, layout, styles: &template.styles };
    let panels = writer.layout.panels;
    let mut xml = format!("<w:tbl>{}", writer.table_properties());
    if !table.headings.is_empty() {
        let headings: Vec<WordCell> = table.headings.iter().map(|heading| heading.as_str().into()).collect();
        xml += &writer.line(&vec![Some(&headings); panels], true, true);
    }
    let lines = table.rows.len().div_ceil(panels);
    let fits_a_page = lines as f64 * TWIPS_PER_LINE <= template.layout.text_area.height_twips;
    for line in 0..lines {
        let rows: Vec<_> = (0..panels).map(|panel| table.rows.get(panel * lines + line)).collect();
        let is_near_an_end = line + 1 < KEPT_AT_ENDS || line + KEPT_AT_ENDS >= lines;
        let stays_with_next = line + 1 < lines && (fits_a_page || is_near_an_end);
        xml += &writer.line(&rows, false, stays_with_next);
    }
    xml + "</w:tbl>" + &paragraph(template.styles.id(Style::AfterTable), "", "")
}

impl TableWriter<'_> {
    fn table_properties(&self) -> String {
        let widths = self.layout.columns.iter().map(|column| column.width_twips).collect::<Vec<_>>();
        let widths = widths.repeat(self.layout.panels);
        let total: f64 = widths.iter().sum();
        let border = |side| format!(r#"<w:{side} w:val="single" w:sz="4" w:space="0" w:color="A6ADB8"/>"#);
        let borders = ["top", "left", "bottom", "right", "insideH", "insideV"].map(border).concat();
        let padding =
            ["left", "right"].map(|side| format!(r#"<w:{side} w:w="{PADDING_TWIPS}" w:type="dxa"/>"#)).concat();
        let grid: String = widths.iter().map(|width| format!(r#"<w:gridCol w:w="{width}"/>"#)).collect();
        [
            format!(r#"<w:tblPr><w:tblW w:w="{total}" w:type="dxa"/><w:jc w:val="center"/>"#),
            format!(r#"<w:tblBorders>{borders}</w:tblBorders><w:tblLayout w:type="fixed"/>"#),
            format!("<w:tblCellMar>{padding}</w:tblCellMar></w:tblPr><w:tblGrid>{grid}</w:tblGrid>"),
        ]
        .concat()
    }

    /// Writes one line, which holds a row of each panel. The last panel may have run out of rows.
    fn line(&self, rows: &[Option<&Vec<WordCell>>], is_heading: bool, stays_with_next: bool) -> String {
        let has_headings = !self.table.headings.is_empty();
        let properties = if is_heading {
            HEADING_ROW
        } else if self.table.has_signature_rows {
            SIGNED_ROW
        } else if has_headings {
            PLAIN_ROW
        } else {
            ROOMY_ROW
        };
        let mut xml = format!("<w:tr><w:trPr>{properties}</w:trPr>");
        let empty = WordCell::from("");
        for (panel, row) in rows.iter().enumerate() {
            for (position, &column) in self.layout.columns.iter().enumerate() {
                // A table of names and values has its headings in the first column.
                let is_heading = is_heading || !has_headings && position == 0;
                let at = CellPosition { column, is_heading, starts_panel: panel > 0 && position == 0, stays_with_next };
                xml += &self.cell(row.map_or(&empty, |row| &row[position]), at);
            }
        }
        xml + "</w:tr>"
    }

    fn cell(&self, cell: &WordCell, at: CellPosition) -> String {
        let mut frame = format!(r#"<w:tcW w:w="{}" w:type="dxa"/>"#, at.column.width_twips);
        if at.starts_panel {
            frame += PANEL_BORDER;
        }
        if at.is_heading || cell.is_highlighted {
            let fill = if cell.is_highlighted { HIGHLIGHT_FILL } else { HEADING_FILL };
            frame += &format!(r#"<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>"#);
        }
        let mut layout = String::new();
        if at.stays_with_next {
            layout += "<w:keepNext/>";
        }
        if at.column.is_prose {
            layout += r#"<w:jc w:val="left"/>"#;
        }
        let style = if at.is_heading { Style::TableHeading } else { Style::TableText };
        let text =
            paragraph(self.styles.id(style), &layout, &run_with(&self.run_properties(cell), cell.content.text()));
        format!(r#"<w:tc><w:tcPr>{frame}<w:vAlign w:val="center"/></w:tcPr>{text}</w:tc>"#)
    }

    fn run_properties(&self, cell: &WordCell) -> String {
        let mut properties = String::new();
        if let Inline::Blank(_) = cell.content {
            properties += &self.styles.blank_property();
        }
        if cell.is_highlighted {
            properties += "<w:b/>";
        }
        if self.layout.font_size != TABLE_TEXT_SIZE {
            properties += &format!(r#"<w:sz w:val="{}"/>"#, self.layout.font_size);
        }
        properties
    }
}
