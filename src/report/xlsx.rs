//! The report's tables as a workbook, a sheet each, under the column names of the CSV files.

use rust_xlsxwriter::{Color, DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::description::{Listing, Report};
use crate::problem::{Problem, Result};
use crate::table::Cell;

/// Excel's limits.
const MOST_ROWS: usize = 1_048_575;
const LONGEST_TEXT: usize = 32_767;

/// In characters; longer text wraps.
const WIDEST: usize = 70;

pub(super) fn write(report: &Report) -> Result<Vec<u8>> {
    workbook(report).map_err(|error| Problem::internal("write the workbook", error))
}

fn workbook(report: &Report) -> Result<Vec<u8>, XlsxError> {
    let mut book = Workbook::new();
    // A fixed date, so that the same inputs give the same file.
    book.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    let verdict = book
        .add_worksheet()
        .set_name("verdict")?
        .set_column_width(0, 150)?
        .set_landscape()
        .set_print_fit_to_pages(1, 0);
    verdict
        .write_string_with_format(0, 0, shortened(&report.title), &Format::new().set_bold())?
        .write_string(1, 0, &report.verdict_text)?
        .set_freeze_panes(1, 0)?;
    for listing in report.listings() {
        for first in (0..listing.table.rows.len().max(1)).step_by(MOST_ROWS) {
            let name = if first == 0 {
                listing.table.name.clone()
            } else {
                format!("{} {}", listing.table.name, first / MOST_ROWS + 1)
            };
            fill(book.add_worksheet().set_name(name)?, listing, first)?;
        }
    }
    book.save_to_buffer()
}

fn shortened(text: &str) -> &str {
    &text[..text.floor_char_boundary(LONGEST_TEXT)]
}

fn fill(sheet: &mut Worksheet, listing: &Listing, first: usize) -> Result<(), XlsxError> {
    let (header, marked) = (
        Format::new().set_bold().set_background_color(Color::RGB(0xEEF1F5)),
        Format::new().set_bold().set_background_color(Color::RGB(0xFFE9A8)),
    );
    let wrapped = Format::new().set_text_wrap();
    sheet.set_landscape().set_print_fit_to_pages(1, 0).set_repeat_rows(0, 0)?;
    let rows = &listing.table.rows[first..listing.table.rows.len().min(first + MOST_ROWS)];
    for (column, name) in listing.table.columns.iter().enumerate() {
        let widest =
            rows.iter().take(300).map(|row| row[column].to_string().chars().count()).fold(name.len() + 2, usize::max);
        sheet
            .write_string_with_format(0, column as u16, name, &header)?
            .set_column_width(column as u16, widest.min(WIDEST) as f64 + 2.0)?;
    }
    for (index, cells) in rows.iter().enumerate() {
        for (column, cell) in cells.iter().enumerate() {
            let (row, at) = (index as u32 + 1, column as u16);
            match (cell, cell.value()) {
                (_, Some(number)) if listing.marked.contains(&(first + index, column)) => {
                    sheet.write_number_with_format(row, at, number, &marked)?
                }
                (_, Some(number)) => sheet.write_number(row, at, number)?,
                (Cell::Text(text), _) if text.len() > WIDEST => {
                    sheet.write_string_with_format(row, at, shortened(text), &wrapped)?
                }
                (Cell::Text(text), _) => sheet.write_string(row, at, shortened(text))?,
                (Cell::Flag(_), _) => sheet.write_string(row, at, cell.for_people())?,
                _ => sheet,
            };
        }
    }
    sheet
        .set_freeze_panes(1, 0)?
        .autofilter(0, 0, rows.len() as u32, listing.table.columns.len().saturating_sub(1) as u16)
        .map(drop)
}
