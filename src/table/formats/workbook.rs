//! Reads XLSX workbooks with calamine.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{Data, DataRef, Dimensions, Reader, SheetVisible, Xlsx, XlsxError};

use super::workbook_size::{XlsxReader, check_package, measure_sheet};
use super::xlsx_package::{XlsxPackage, unreadable};
use crate::names::name_key;
use crate::problem::{Problem, Result, quoted};
use crate::table::cells::{CellAddress, CellStorage, RawCell, RawRow, RawSheet};
use crate::table::size::SizeCounter;

fn not_a_workbook(error: impl std::fmt::Display) -> Problem {
    Problem::new(format!("this is no readable XLSX workbook ({error})"), "save it again as .xlsx or CSV")
}

/// Reads the wanted worksheet, or else every one. All are measured before any is read.
pub(super) fn read(bytes: &[u8], wanted: Option<&str>) -> Result<Vec<RawSheet>> {
    let mut package = XlsxPackage::open(bytes).map_err(not_a_workbook)?;
    check_package(&mut package)?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(not_a_workbook)?;
    package.find_sheets()?;
    let mut names = match wanted {
        Some(wanted) => vec![sheet_named(&book.sheet_names(), wanted)?],
        None => book.sheet_names(),
    };
    // A chart sheet has no cells, and is skipped.
    names.retain(|name| !matches!(book.worksheet_cells_reader(name), Err(XlsxError::NotAWorksheet(_))));

    let mut size = SizeCounter::default();
    let mut measured = Vec::new();
    for name in names {
        let merged = book.merge_cells_by_sheet_name(&name).map_err(unreadable)?;
        measure_sheet(&mut book, &name, &merged, &mut size)?;
        measured.push((name, merged));
    }
    let mut sheets = Vec::new();
    for (name, merged) in measured {
        let mut sheet = worksheet(&mut book, &name, &merged)?;
        package.find_hidden(&name, &mut sheet.appearance)?;
        sheet.appearance.comments = package.comments(&name)?;
        sheets.push(sheet);
    }
    Ok(sheets)
}

fn sheet_named(names: &[String], wanted: &str) -> Result<String> {
    let exact = names.iter().find(|name| *name == wanted);
    let alike: Vec<&String> = names.iter().filter(|name| name_key(name) == name_key(wanted)).collect();
    match (exact, &alike[..]) {
        (Some(name), _) | (None, &[name]) => Ok(name.clone()),
        _ => Err(Problem::new(
            format!("there is no sheet {}", quoted(wanted)),
            format!("name one of: {}", names.join(", ")),
        )),
    }
}

/// The rows that have content. They are filled cell by cell, so that a stray cell cannot demand a huge rectangle.
#[derive(Default)]
struct SparseRows {
    by_line: BTreeMap<usize, RawRow>,
}

impl SparseRows {
    fn put(&mut self, at: CellAddress, cell: RawCell) {
        let row = self.by_line.entry(at.line).or_insert_with(|| RawRow { line: at.line, cells: Vec::new() });
        *row.cell_mut(at.column) = cell;
    }

    /// Repeats a merged cell's text down its first column, in the rows that have any content.
    fn fill_merged(&mut self, merged: &Dimensions) {
        let top = cell_at(merged.start);
        let last_line = cell_at(merged.end).line;
        let first = self.by_line.get(&top.line).and_then(|row| row.cells.get(top.column));
        // Overlapping merged cells are a fault of the file. They are skipped, since the size check did not count them.
        let Some(first) = first.filter(|first| first.storage != CellStorage::Merged) else { return };
        let copy = RawCell { text: first.text.clone(), storage: CellStorage::Merged };
        for (_, row) in self.by_line.range_mut(top.line + 1..).take_while(|(line, _)| **line <= last_line) {
            *row.cell_mut(top.column) = copy.clone();
        }
    }
}

fn cell_at((row, column): (u32, u32)) -> CellAddress {
    CellAddress { line: row as usize + 1, column: column as usize }
}

fn worksheet(book: &mut XlsxReader, name: &str, merged: &[Dimensions]) -> Result<RawSheet> {
    let mut sheet = RawSheet { name: Some(name.to_owned()), ..RawSheet::default() };
    let mut rows = SparseRows::default();
    let mut reader = book.worksheet_cells_reader(name).map_err(unreadable)?;
    while let Some((found, style)) = reader.next_cell_with_style_id().map_err(unreadable)? {
        let cell = raw_cell(&found.get_value().clone().into());
        if cell.text.is_empty() {
            continue;
        }
        let at = cell_at(found.get_position());
        let style = reader.styles().get(style);
        if style.and_then(|style| style.font.as_ref()).is_some_and(|font| font.strikethrough) {
            sheet.appearance.struck_out.push(at);
        }
        let format = style.and_then(|style| style.number_format.as_ref());
        if cell.storage == CellStorage::Number && format.is_some_and(|format| is_percent_format(&format.format_code)) {
            sheet.appearance.percentages.push(at);
        }
        rows.put(at, cell);
    }
    drop(reader);
    for range in merged {
        rows.fill_merged(range);
    }
    sheet.rows = rows.by_line.into_values().collect();
    sheet.appearance.uncalculated = uncalculated(book, name).map_err(unreadable)?;
    sheet.appearance.is_hidden =
        book.sheets_metadata().iter().any(|entry| entry.name == name && entry.visible != SheetVisible::Visible);
    Ok(sheet)
}

/// Whether a number format multiplies by 100. A `%` in quotation marks or after a backslash is only text.
fn is_percent_format(format_code: &str) -> bool {
    format_code.replace("\\%", "").split('"').step_by(2).any(|unquoted| unquoted.contains('%'))
}

/// Finds the formulas that were never calculated. A script that writes a workbook stores either no value with its
/// formulas, or 0 with all of them.
fn uncalculated(book: &mut XlsxReader, name: &str) -> Result<Vec<CellAddress>, XlsxError> {
    let mut without_value = Vec::new();
    let mut zeros = Vec::new();
    let mut is_any_calculated = false;
    let mut reader = book.worksheet_cells_reader(name)?;
    while let Some(cell) = reader.next_cell_with_formula_metadata()? {
        if cell.formula.is_none() {
            continue;
        }
        match cell.value {
            DataRef::Empty => without_value.push(cell_at(cell.pos)),
            DataRef::Float(0.0) | DataRef::Int(0) => zeros.push(cell_at(cell.pos)),
            _ => is_any_calculated = true,
        }
    }
    if !is_any_calculated {
        without_value.extend(zeros);
    }
    Ok(without_value)
}

fn raw_cell(data: &Data) -> RawCell {
    match data {
        Data::Int(value) => RawCell::new(&value.to_string(), CellStorage::Number),
        Data::Float(value) => RawCell::number(*value),
        Data::DateTime(moment) => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            let is_time_alone = moment.as_f64() < 2.0;
            let text = if is_time_alone {
                format!("{hour:02}:{minute:02}:{second:02}")
            } else {
                format!("{year}-{month:02}-{day:02}")
            };
            RawCell::new(&text, CellStorage::Text)
        }
        other => RawCell::new(&other.to_string(), CellStorage::Text),
    }
}
