//! `pd_char.xlsx` has a sheet for each table of the page, with all its columns under the names of the CSV files.

use std::ops::Range;

use rust_xlsxwriter::{Color, Format, Workbook, Worksheet};

use crate::limits::Purpose;
use crate::problem::{Problem, Result};
use crate::report::contents::{PdReport, Report};
use crate::report::tables::{self, HighlightedCells};
use crate::report::wording;
use crate::report::xlsx::{XlsxResult, add_sheet, heading_format, new_workbook};
use crate::table::{Cell, Table};

/// Excel allows this many rows below the header, and texts of this length.
const MAX_ROWS: usize = 1_048_575;
const MAX_TEXT_LENGTH: usize = 32_767;

/// The greatest width of a column, in characters. Longer text wraps.
const MAX_WIDTH: usize = 70;

/// A column's width is estimated from this many rows.
const SAMPLED_ROWS: usize = 300;

pub(crate) fn write(report: &Report) -> Result<Vec<u8>> {
    workbook(report).map_err(|error| Problem::internal("write the workbook", error))
}

/// The sheets are in the order of the page, where the results come before the tables for reference.
fn workbook(report: &Report) -> XlsxResult<Vec<u8>> {
    let book = &mut new_workbook()?;
    let sheet = add_sheet(book, "verdict", 1)?.set_column_width(0, 150)?;
    sheet.write_string_with_format(0, 0, truncated(&wording::title(report.results)), &Format::new().set_bold())?;
    sheet.write_string(1, 0, wording::verdict(report.results))?;
    add_tables(book, [&report.findings])?;
    if let Some(pd) = &report.pd {
        add_pd_results(book, pd)?;
    }
    if let Some(sar) = &report.sar {
        add_tables(
            book,
            &[tables::sar_settings, tables::device_states, tables::sar_overview].map(|of| of(sar.results)),
        )?;
        add_tables(book, [&sar.limits, &sar.measurements])?;
    }
    if let Some(pd) = &report.pd {
        add_tables(book, pd.part1.tables())?;
        add_tables(book, &tables::deltas_for(Purpose::Compliance, &pd.deltas, pd.derivation))?;
        add_pd_reference(book, report, pd)?;
    }
    add_tables(book, [&report.reading, &tables::inputs(report.results)])?;
    book.save_to_buffer()
}

fn add_pd_results(book: &mut Workbook, pd: &PdReport) -> XlsxResult {
    add_tables(book, [&tables::overview(pd.results)])?;
    add_tables(book, &pd.device.has_states().then(|| tables::states(pd.results.pd)))?;
    add_tables(book, &(!pd.rules.backoffs.is_empty()).then(|| tables::backoffs(pd.results.pd)))?;
    add_tables(book, &tables::deltas_for(Purpose::Validation, &pd.deltas, pd.derivation))?;
    add_tables(book, [&pd.delta_min])?;
    if !pd.results.plan.is_empty() {
        add_tables(book, [&pd.test_plan])?;
    }
    let Some(coverage) = &pd.coverage else { return Ok(()) };
    let overview = tables::coverage_overview(pd.device, coverage.results);
    let never_best = tables::never_best(pd.device, coverage.results);
    add_tables(book, [&overview, &never_best, &coverage.statistics, &coverage.eirp])
}

fn add_pd_reference(book: &mut Workbook, report: &Report, pd: &PdReport) -> XlsxResult {
    if pd.results.plan.is_empty() {
        add_tables(book, [&pd.test_plan])?;
    }
    add_tables(book, [&pd.limits])?;
    add_tables(book, &pd.state_limits)?;
    add_tables(book, [&pd.modem_limits])?;
    let (predicted, highest) = tables::pd_at_limit(pd.results);
    add_table(book, &predicted, &highest)?;
    add_tables(book, [&pd.surface_ratios, &pd.densities])?;
    add_tables(book, &tables::deltas_for(Purpose::Check, &pd.deltas, pd.derivation))?;
    add_tables(book, &[tables::pd_settings(report.results.project, pd.results.pd), tables::surfaces(pd.results)])?;
    add_tables(book, [&pd.beams, &tables::design_targets(pd.results), &tables::equations(pd.results)])
}

fn add_tables<'a>(book: &mut Workbook, tables: impl IntoIterator<Item = &'a Table>) -> XlsxResult {
    tables.into_iter().try_for_each(|table| add_table(book, table, &HighlightedCells::new()))
}

/// An empty table gets a sheet too, and a very long one gets several.
fn add_table(book: &mut Workbook, table: &Table, highlighted: &HighlightedCells) -> XlsxResult {
    for index in 0..table.rows.len().div_ceil(MAX_ROWS).max(1) {
        let name = if index == 0 { table.name.clone() } else { format!("{} {}", table.name, index + 1) };
        let rows = index * MAX_ROWS..table.rows.len().min((index + 1) * MAX_ROWS);
        let sheet = add_sheet(book, &name, 1)?;
        write_header(sheet, &table.columns, &table.rows[rows.clone()])?;
        write_rows(sheet, table, rows, highlighted)?;
    }
    Ok(())
}

fn write_header(sheet: &mut Worksheet, columns: &[String], rows: &[Vec<Cell>]) -> XlsxResult {
    let format = heading_format();
    for (column, name) in columns.iter().enumerate() {
        let lengths = rows.iter().take(SAMPLED_ROWS).map(|row| row[column].to_string().chars().count());
        // The name shares its cell with the filter's button.
        let longest = lengths.fold(name.len() + 2, usize::max);
        sheet.write_string_with_format(0, column as u16, name, &format)?;
        sheet.set_column_width(column as u16, longest.min(MAX_WIDTH) as f64 + 2.0)?;
    }
    sheet.set_repeat_rows(0, 0)?;
    sheet.autofilter(0, 0, rows.len() as u32, columns.len().saturating_sub(1) as u16)?;
    Ok(())
}

fn write_rows(sheet: &mut Worksheet, table: &Table, rows: Range<usize>, highlighted: &HighlightedCells) -> XlsxResult {
    let highlight = Format::new().set_bold().set_background_color(Color::RGB(0xFFE9A8));
    let wrapped = Format::new().set_text_wrap();
    for (sheet_row, row) in (1..).zip(rows) {
        for (column, cell) in table.rows[row].iter().enumerate() {
            let sheet_column = column as u16;
            if let Some(number) = cell.value() {
                if highlighted.contains(&(row, column)) {
                    sheet.write_number_with_format(sheet_row, sheet_column, number, &highlight)?;
                } else {
                    sheet.write_number(sheet_row, sheet_column, number)?;
                }
            } else if matches!(cell, Cell::Text(_) | Cell::Flag(_)) {
                let text = cell.readable_text();
                if text.len() > MAX_WIDTH {
                    sheet.write_string_with_format(sheet_row, sheet_column, truncated(&text), &wrapped)?;
                } else {
                    sheet.write_string(sheet_row, sheet_column, text)?;
                }
            }
        }
    }
    Ok(())
}

fn truncated(text: &str) -> &str {
    &text[..text.floor_char_boundary(MAX_TEXT_LENGTH)]
}
