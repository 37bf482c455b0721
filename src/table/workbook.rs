//! XLSX workbooks, through calamine.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{Data, DataRef, Dimensions, Reader, SheetVisible, Xlsx, XlsxError};

use super::cells::{CellAt, RawCell, RawRow, Reading, Stored};
use super::hidden::Package;
use super::size::Size;
use super::workbook_size::{Book, check_package, measure_sheet, unreadable};
use crate::names::name_key;
use crate::problem::{Problem, Result, quoted};

fn no_workbook(error: impl std::fmt::Display) -> Problem {
    Problem::new(format!("this is no readable XLSX workbook ({error})"), "save it again as .xlsx or CSV")
}

/// The wanted sheet, or else every one.
pub(super) fn read(bytes: &[u8], wanted: Option<&str>) -> Result<Vec<Reading>> {
    let mut package = Package::open(bytes).map_err(no_workbook)?;
    check_package(&mut package)?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(no_workbook)?;
    package.find_sheets()?;
    let mut names = match wanted {
        Some(wanted) => vec![sheet_named(&book.sheet_names(), wanted)?],
        None => book.sheet_names(),
    };
    // A chart has a sheet of its own, and no cells.
    names.retain(|name| !matches!(book.worksheet_cells_reader(name), Err(XlsxError::NotAWorksheet(_))));

    let mut size = Size::default();
    let mut measured = Vec::new();
    for name in names {
        let merged = book.merge_cells_by_sheet_name(&name).map_err(unreadable)?;
        measure_sheet(&mut book, &name, &merged, &mut size)?;
        measured.push((name, merged));
    }
    let mut readings = Vec::new();
    for (name, merged) in measured {
        let mut reading = worksheet(&mut book, &name, &merged)?;
        package.find_hidden(&name, &mut reading.appearance)?;
        reading.appearance.comments = package.comments(&name)?;
        readings.push(reading);
    }
    Ok(readings)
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

/// Filled cell by cell, so that one stray cell far away cannot ask for a huge rectangle.
#[derive(Default)]
struct SparseRows {
    by_line: BTreeMap<usize, Vec<RawCell>>,
}

impl SparseRows {
    fn put(&mut self, at: CellAt, cell: RawCell) {
        let cells = self.by_line.entry(at.line).or_default();
        cells.resize(cells.len().max(at.column + 1), RawCell::default());
        cells[at.column] = cell;
    }

    /// Repeats a merged cell's text down its first column, in the rows that have any content.
    fn fill_merged(&mut self, merged: &Dimensions) {
        let top = cell_at(merged.start);
        let last_line = cell_at(merged.end).line;
        let first = self.by_line.get(&top.line).and_then(|cells| cells.get(top.column));
        // Merged cells that overlap are a fault of the file, and a copy of a copy was not measured.
        let Some(first) = first.filter(|first| first.stored != Stored::Merged) else { return };
        let copy = RawCell { text: first.text.clone(), stored: Stored::Merged };
        let below = self.by_line.range(top.line + 1..).map(|(line, _)| *line);
        for line in below.take_while(|line| *line <= last_line).collect::<Vec<_>>() {
            self.put(CellAt { line, column: top.column }, copy.clone());
        }
    }
}

fn cell_at((row, column): (u32, u32)) -> CellAt {
    CellAt { line: row as usize + 1, column: column as usize }
}

fn worksheet(book: &mut Book, name: &str, merged: &[Dimensions]) -> Result<Reading> {
    let mut reading = Reading { sheet: Some(name.to_owned()), ..Reading::default() };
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
            reading.appearance.struck_out.push(at);
        }
        let format = style.and_then(|style| style.number_format.as_ref());
        if cell.stored == Stored::Number && format.is_some_and(|format| shows_percent(&format.format_code)) {
            reading.appearance.percentages.push(at);
        }
        rows.put(at, cell);
    }
    drop(reader);
    for range in merged {
        rows.fill_merged(range);
    }
    reading.rows = rows.by_line.into_iter().map(|(line, cells)| RawRow { line, cells }).collect();
    reading.appearance.uncalculated = uncalculated(book, name).map_err(unreadable)?;
    reading.appearance.is_hidden =
        book.sheets_metadata().iter().any(|sheet| sheet.name == name && sheet.visible != SheetVisible::Visible);
    Ok(reading)
}

/// A sign in quotation marks or after a backslash is only text, and scales nothing.
fn shows_percent(format_code: &str) -> bool {
    format_code.replace("\\%", "").split('"').step_by(2).any(|unquoted| unquoted.contains('%'))
}

/// Scripts cannot work formulas out. Some store no value with them, and some store 0 with every one.
fn uncalculated(book: &mut Book, name: &str) -> Result<Vec<CellAt>, XlsxError> {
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
        Data::Int(value) => RawCell::new(&value.to_string(), Stored::Number),
        Data::Float(value) => RawCell::number(*value),
        Data::DateTime(moment) => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            let is_time_alone = moment.as_f64() < 2.0;
            let text = if is_time_alone {
                format!("{hour:02}:{minute:02}:{second:02}")
            } else {
                format!("{year}-{month:02}-{day:02}")
            };
            RawCell::new(&text, Stored::Text)
        }
        other => RawCell::new(&other.to_string(), Stored::Text),
    }
}
