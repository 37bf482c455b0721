//! A table as WordprocessingML.

use super::columns::{Column, Columns, PADDING_TWIPS};
use super::content::{Cell, Span, Table};
use super::layout::Page;
use super::runs::{paragraph, run_with};
use super::styles::{Style, Styles, TABLE_TEXT_SIZE};

const HEADING_FILL: &str = "E4E9F0";
const MARKED_FILL: &str = "FFE9A8";

/// A table of up to this many lines stays on one page. Of a longer one, this many stay together at each end.
const KEPT_WHOLE_LINES: usize = 34;
const KEPT_AT_ENDS: usize = 3;

const HEADING_ROW: &str = "<w:cantSplit/><w:tblHeader/>";
const PLAIN_ROW: &str = "<w:cantSplit/>";
const ROOMY_ROW: &str = r#"<w:cantSplit/><w:trHeight w:val="380"/>"#;
const SIGNED_ROW: &str = r#"<w:cantSplit/><w:trHeight w:val="850"/>"#;

const BETWEEN_FOLDS: &str =
    r#"<w:tcBorders><w:left w:val="single" w:sz="12" w:space="0" w:color="566170"/></w:tcBorders>"#;

struct Writer<'a> {
    table: &'a Table,
    columns: Columns,
    styles: &'a Styles,
}

/// Where a cell stands.
#[derive(Clone, Copy)]
struct Place {
    column: Column,
    is_heading: bool,
    starts_fold: bool,
    stays_with_next: bool,
}

pub(super) fn xml(table: &Table, styles: &Styles, page: Page, allowance: f64) -> String {
    let writer = Writer { table, columns: Columns::of(table, page.width_twips, allowance), styles };
    let folds = writer.columns.folds;
    let mut xml = format!("<w:tbl>{}", writer.layout());
    if !table.headings.is_empty() {
        let headings: Vec<Cell> = table.headings.iter().map(|heading| heading.as_str().into()).collect();
        xml += &writer.line(&vec![Some(&headings); folds], true, true);
    }
    let lines = table.rows.len().div_ceil(folds);
    for line in 0..lines {
        let rows: Vec<_> = (0..folds).map(|fold| table.rows.get(fold * lines + line)).collect();
        let is_near_an_end = line + 1 < KEPT_AT_ENDS || line + KEPT_AT_ENDS >= lines;
        let stays_with_next = line + 1 < lines && (lines <= KEPT_WHOLE_LINES || is_near_an_end);
        xml += &writer.line(&rows, false, stays_with_next);
    }
    xml + "</w:tbl>" + &paragraph(styles.id(Style::AfterTable), "", "")
}

impl Writer<'_> {
    fn layout(&self) -> String {
        let widths = self.columns.each.iter().map(|column| column.width_twips).collect::<Vec<_>>();
        let widths = widths.repeat(self.columns.folds);
        let whole: f64 = widths.iter().sum();
        let border = |side| format!(r#"<w:{side} w:val="single" w:sz="4" w:space="0" w:color="A6ADB8"/>"#);
        let borders = ["top", "left", "bottom", "right", "insideH", "insideV"].map(border).concat();
        let padding =
            ["left", "right"].map(|side| format!(r#"<w:{side} w:w="{PADDING_TWIPS}" w:type="dxa"/>"#)).concat();
        let grid: String = widths.iter().map(|width| format!(r#"<w:gridCol w:w="{width}"/>"#)).collect();
        [
            format!(r#"<w:tblPr><w:tblW w:w="{whole}" w:type="dxa"/><w:jc w:val="center"/>"#),
            format!(r#"<w:tblBorders>{borders}</w:tblBorders><w:tblLayout w:type="fixed"/>"#),
            format!("<w:tblCellMar>{padding}</w:tblCellMar></w:tblPr><w:tblGrid>{grid}</w:tblGrid>"),
        ]
        .concat()
    }

    /// A row of each fold; the last fold may have run out of them.
    fn line(&self, rows: &[Option<&Vec<Cell>>], is_heading: bool, stays_with_next: bool) -> String {
        let has_headings = !self.table.headings.is_empty();
        let properties = if is_heading {
            HEADING_ROW
        } else if self.table.is_signed {
            SIGNED_ROW
        } else if has_headings {
            PLAIN_ROW
        } else {
            ROOMY_ROW
        };
        let mut xml = format!("<w:tr><w:trPr>{properties}</w:trPr>");
        let empty = Cell::from("");
        for (fold, row) in rows.iter().enumerate() {
            for (position, &column) in self.columns.each.iter().enumerate() {
                // A table of names and values is headed from the left.
                let is_heading = is_heading || !has_headings && position == 0;
                let place = Place { column, is_heading, starts_fold: fold > 0 && position == 0, stays_with_next };
                xml += &self.cell(row.map_or(&empty, |row| &row[position]), place);
            }
        }
        xml + "</w:tr>"
    }

    fn cell(&self, cell: &Cell, place: Place) -> String {
        let mut frame = format!(r#"<w:tcW w:w="{}" w:type="dxa"/>"#, place.column.width_twips);
        if place.starts_fold {
            frame += BETWEEN_FOLDS;
        }
        if place.is_heading || cell.is_marked {
            let fill = if cell.is_marked { MARKED_FILL } else { HEADING_FILL };
            frame += &format!(r#"<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>"#);
        }
        let mut layout = String::new();
        if place.stays_with_next {
            layout += "<w:keepNext/>";
        }
        if place.column.is_prose {
            layout += r#"<w:jc w:val="left"/>"#;
        }
        let style = if place.is_heading { Style::TableHeading } else { Style::TableText };
        let text = paragraph(self.styles.id(style), &layout, &run_with(&self.look(cell), cell.content.words()));
        format!(r#"<w:tc><w:tcPr>{frame}<w:vAlign w:val="center"/></w:tcPr>{text}</w:tc>"#)
    }

    fn look(&self, cell: &Cell) -> String {
        let mut look = String::new();
        if let Span::Blank(_) = cell.content {
            look += &format!(r#"<w:rStyle w:val="{}"/>"#, self.styles.id(Style::Blank));
        }
        if cell.is_marked {
            look += "<w:b/>";
        }
        if self.columns.size != TABLE_TEXT_SIZE {
            look += &format!(r#"<w:sz w:val="{}"/>"#, self.columns.size);
        }
        look
    }
}
