//! The report's tables as a workbook, a sheet each, under the column names of the CSV files.

use std::ops::Range;

use rust_xlsxwriter::{Color, DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::description::{Listing, Report};
use crate::problem::{Problem, Result};
use crate::table::Cell;

/// Excel's limits.
const MOST_ROWS: usize = 1_048_575;
const LONGEST_TEXT: usize = 32_767;

/// In characters; longer text wraps.
const WIDEST: usize = 70;

/// A column's width is judged from this many rows.
const SAMPLED_ROWS: usize = 300;

pub(super) fn write(report: &Report) -> Result<Vec<u8>> {
    workbook(report).map_err(|error| Problem::internal("write the workbook", error))
}

pub(super) fn new_workbook() -> Result<Workbook, XlsxError> {
    let mut book = Workbook::new();
    // A fixed date, so that the same inputs give the same file.
    let created = ExcelDateTime::from_ymd(2000, 1, 1)?;
    book.set_properties(&DocProperties::new().set_creation_datetime(&created));
    Ok(book)
}

pub(super) fn heading_format() -> Format {
    Format::new().set_bold().set_background_color(Color::RGB(0xEEF1F5))
}

fn workbook(report: &Report) -> Result<Vec<u8>, XlsxError> {
    let mut book = new_workbook()?;
    write_verdict(book.add_worksheet(), report)?;
    for listing in report.listings() {
        add_listing(&mut book, listing)?;
    }
    book.save_to_buffer()
}

fn shortened(text: &str) -> &str {
    &text[..text.floor_char_boundary(LONGEST_TEXT)]
}

/// Printed one page wide, and with its first row always in view.
fn set_up(sheet: &mut Worksheet, name: &str) -> Result<(), XlsxError> {
    sheet.set_name(name)?;
    sheet.set_landscape();
    sheet.set_print_fit_to_pages(1, 0);
    sheet.set_freeze_panes(1, 0)?;
    Ok(())
}

fn write_verdict(sheet: &mut Worksheet, report: &Report) -> Result<(), XlsxError> {
    set_up(sheet, "verdict")?;
    sheet.set_column_width(0, 150)?;
    sheet.write_string_with_format(0, 0, shortened(&report.title), &Format::new().set_bold())?;
    sheet.write_string(1, 0, &report.verdict_text)?;
    Ok(())
}

/// An empty table has a sheet too, and a very long one has several.
fn add_listing(book: &mut Workbook, listing: &Listing) -> Result<(), XlsxError> {
    let table = &listing.table;
    let sheets = table.rows.len().div_ceil(MOST_ROWS).max(1);
    for index in 0..sheets {
        let name = if index == 0 { table.name.clone() } else { format!("{} {}", table.name, index + 1) };
        let first = index * MOST_ROWS;
        let rows = first..table.rows.len().min(first + MOST_ROWS);
        let sheet = book.add_worksheet();
        set_up(sheet, &name)?;
        write_header(sheet, listing, rows.clone())?;
        write_rows(sheet, listing, rows)?;
    }
    Ok(())
}

fn write_header(sheet: &mut Worksheet, listing: &Listing, rows: Range<usize>) -> Result<(), XlsxError> {
    let format = heading_format();
    let rows = &listing.table.rows[rows];
    for (column, name) in listing.table.columns.iter().enumerate() {
        let lengths = rows.iter().take(SAMPLED_ROWS).map(|row| row[column].to_string().chars().count());
        // The name shares its cell with the filter's button.
        let longest = lengths.fold(name.len() + 2, usize::max);
        sheet.write_string_with_format(0, column as u16, name, &format)?;
        sheet.set_column_width(column as u16, longest.min(WIDEST) as f64 + 2.0)?;
    }
    sheet.set_repeat_rows(0, 0)?;
    let last_column = listing.table.columns.len().saturating_sub(1);
    sheet.autofilter(0, 0, rows.len() as u32, last_column as u16)?;
    Ok(())
}

fn write_rows(sheet: &mut Worksheet, listing: &Listing, rows: Range<usize>) -> Result<(), XlsxError> {
    let marked = Format::new().set_bold().set_background_color(Color::RGB(0xFFE9A8));
    let wrapped = Format::new().set_text_wrap();
    for (sheet_row, row) in (1..).zip(rows) {
        for (column, cell) in listing.table.rows[row].iter().enumerate() {
            let sheet_column = column as u16;
            if let Some(number) = cell.value() {
                if listing.marked.contains(&(row, column)) {
                    sheet.write_number_with_format(sheet_row, sheet_column, number, &marked)?;
                } else {
                    sheet.write_number(sheet_row, sheet_column, number)?;
                }
            } else if matches!(cell, Cell::Text(_) | Cell::Flag(_)) {
                let text = cell.for_people();
                if text.len() > WIDEST {
                    sheet.write_string_with_format(sheet_row, sheet_column, shortened(&text), &wrapped)?;
                } else {
                    sheet.write_string(sheet_row, sheet_column, text)?;
                }
            }
        }
    }
    Ok(())
}
