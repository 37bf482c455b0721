//! CSV, TSV, XLSX and Parquet files as rows of text, before any column has a meaning.

use std::fmt;
use std::io::Cursor;
use std::path::{Path, PathBuf};

use calamine::{Data, Reader, Xlsx};
use polars::prelude::{AnyValue, DataFrame, DataType, ParallelStrategy, ParquetReader, SerReader};

use super::text::decode;
use crate::names::key;
use crate::problem::{Problem, Result, damaged, decoding, now_reading, quoted};

const LARGEST_TABLE_BYTES: u64 = 256 << 20;
const MOST_CELLS: usize = 20_000_000;

/// A table's file and, in a workbook, its sheet.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Origin {
    pub path: PathBuf,
    pub sheet: Option<String>,
}

impl Origin {
    /// Takes `book.xlsx#Sheet` as well as a plain path.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        let text = path.to_str().unwrap_or_default();
        match [".xlsx#", ".xlsm#"].iter().find_map(|mark| text.to_ascii_lowercase().find(mark)) {
            Some(at) => Self { path: text[..at + 5].into(), sheet: Some(text[at + 6..].to_owned()) },
            None => Self { path, sheet: None },
        }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        self.sheet.iter().try_for_each(|sheet| write!(f, "#{sheet}"))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Stored {
    #[default]
    Text,
    /// A number of a typed format, which has lost its trailing zeros.
    Number,
    /// Covered by a merged cell that starts above; the text is that cell's.
    Merged,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct RawCell {
    pub text: String,
    pub stored: Stored,
}

#[derive(Clone, Debug)]
pub(super) struct RawRow {
    pub line: usize,
    pub cells: Vec<RawCell>,
}

impl RawRow {
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.text)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| cell.text.as_str()).filter(|text| !text.is_empty())
    }
}

/// One way to read a file: a sheet of a workbook, or text split at one delimiter.
#[derive(Default)]
pub(super) struct Reading {
    pub sheet: Option<String>,
    pub delimiter: Option<u8>,
    pub legacy_encoding: bool,
    pub rows: Vec<RawRow>,
}

/// Reads a table or a project file, refusing one that is far too large to be either.
pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>> {
    now_reading(path);
    let unreadable = |error| Problem::unreadable(path, &error);
    if std::fs::metadata(path).map_err(unreadable)?.len() > LARGEST_TABLE_BYTES {
        return Err(too_large().in_file(path.display()));
    }
    std::fs::read(path).map_err(unreadable)
}

fn too_large() -> Problem {
    Problem::new(
        format!("the file is over the limit for a table ({} MiB, {MOST_CELLS} cells)", LARGEST_TABLE_BYTES >> 20),
        "check that this is the right file",
    )
}

pub(super) fn readings(bytes: &[u8], sheet: Option<&str>) -> Result<Vec<Reading>> {
    if bytes.starts_with(b"PK\x03\x04") {
        decoding("XLSX", || workbook(bytes, sheet))
    } else if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        Err(Problem::new("this is an old .xls workbook, or one with a password", "save it as .xlsx without a password"))
    } else if let Some(sheet) = sheet {
        Err(Problem::new(format!("sheet {} is named, but this is no workbook", quoted(sheet)), "remove the sheet name"))
    } else if bytes.starts_with(b"PAR1") {
        decoding("Parquet", || parquet(bytes)).map(|reading| vec![reading])
    } else {
        delimited(bytes)
    }
}

fn cell(text: &str, stored: Stored) -> RawCell {
    let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}'));
    // Undoes the guard that keeps spreadsheets from running text as a formula.
    let text = text.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(text);
    RawCell { text: text.to_owned(), stored }
}

fn delimited(bytes: &[u8]) -> Result<Vec<Reading>> {
    let decoded = decode(bytes)?;
    let text = decoded.text.as_bytes();
    let split = |delimiter: u8| {
        let mut reader =
            csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text);
        let (mut rows, mut cells) = (Vec::new(), 0);
        for record in reader.records() {
            let record = record.map_err(|error| damaged("CSV", error))?;
            let (line, byte) = record.position().map_or((0, 0), |at| (at.line() as usize, at.byte() as usize));
            // The reader gives the position before any empty lines that it skipped.
            let line = line + text[byte..].iter().take_while(|&&b| b == b'\n').count();
            cells += record.len();
            if cells > MOST_CELLS {
                return Err(too_large());
            }
            rows.push(RawRow { line, cells: record.iter().map(|text| cell(text, Stored::Text)).collect() });
        }
        Ok(Reading { delimiter: Some(delimiter), legacy_encoding: decoded.legacy, rows, sheet: None })
    };
    // A header has the delimiter between two words; the semicolons of a codebook's lists have numbers around them.
    let may_split_a_header = |delimiter: u8| {
        memchr::memchr_iter(delimiter, text).any(|at| {
            text[at + 1..]
                .iter()
                .find(|byte| !b" \"".contains(byte))
                .is_some_and(|next| !next.is_ascii_digit() && !b"-+.".contains(next))
        })
    };
    b",\t;|"
        .iter()
        .filter(|&&delimiter| delimiter == b',' || may_split_a_header(delimiter))
        .map(|&delimiter| split(delimiter))
        .collect()
}

fn workbook(bytes: &[u8], wanted: Option<&str>) -> Result<Vec<Reading>> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(|error| {
        Problem::new(format!("this is no readable XLSX workbook ({error})"), "save it again as .xlsx or CSV")
    })?;
    let mut names = book.sheet_names();
    if let Some(wanted) = wanted {
        let found =
            names.iter().find(|name| *name == wanted).or_else(|| names.iter().find(|name| key(name) == key(wanted)));
        let missing = || {
            Problem::new(format!("there is no sheet {}", quoted(wanted)), format!("name one of: {}", names.join(", ")))
        };
        names = vec![found.ok_or_else(missing)?.clone()];
    }
    let mut readings = Vec::new();
    for name in names {
        match worksheet(&mut book, &name) {
            Ok(rows) => readings.push(Reading { sheet: Some(name), rows: rows?, ..Reading::default() }),
            Err(calamine::XlsxError::NotAWorksheet(_)) => {}
            Err(error) => return Err(damaged("XLSX", error)),
        }
    }
    Ok(readings)
}

/// Goes cell by cell, so that one stray cell far away cannot ask for a huge rectangle.
fn worksheet(book: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Result<Vec<RawRow>>, calamine::XlsxError> {
    let mut rows = std::collections::BTreeMap::<u32, Vec<RawCell>>::new();
    let mut held = 0;
    let mut put = |rows: &mut std::collections::BTreeMap<u32, Vec<RawCell>>, (row, column): (u32, u32), value| {
        let (cells, column) = (rows.entry(row).or_default(), column as usize);
        held += (column + 1).saturating_sub(cells.len());
        if held <= MOST_CELLS {
            cells.resize(cells.len().max(column + 1), RawCell::default());
            cells[column] = value;
        }
        held <= MOST_CELLS
    };
    let mut reader = book.worksheet_cells_reader(name)?;
    while let Some(found) = reader.next_cell()? {
        let value = spreadsheet_cell(&found.get_value().clone().into());
        if !value.text.is_empty() && !put(&mut rows, found.get_position(), value) {
            return Ok(Err(too_large()));
        }
    }
    drop(reader);
    for merge in book.merge_cells_by_sheet_name(name)? {
        let (top, column) = merge.start;
        let Some(text) = rows.get(&top).and_then(|cells| cells.get(column as usize)).map(|cell| cell.text.clone())
        else {
            continue;
        };
        let covered: Vec<u32> =
            rows.range(top..).map(|(row, _)| *row).skip(1).take_while(|row| *row <= merge.end.0).collect();
        for row in covered {
            if !put(&mut rows, (row, column), RawCell { text: text.clone(), stored: Stored::Merged }) {
                return Ok(Err(too_large()));
            }
        }
    }
    Ok(Ok(rows.into_iter().map(|(row, cells)| RawRow { line: row as usize + 1, cells }).collect()))
}

fn spreadsheet_cell(data: &Data) -> RawCell {
    match data {
        Data::Int(value) => cell(&value.to_string(), Stored::Number),
        Data::Float(value) => number_cell(*value),
        Data::DateTime(moment) => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            let time = format!("{hour:02}:{minute:02}:{second:02}");
            cell(&if moment.as_f64() < 2.0 { time } else { format!("{year}-{month:02}-{day:02}") }, Stored::Text)
        }
        other => cell(&other.to_string(), Stored::Text),
    }
}

fn number_cell(value: f64) -> RawCell {
    // Spreadsheets show 15 digits; what lies beyond is the noise of their formulas.
    let value: f64 = format!("{value:.14e}").parse().unwrap_or(value);
    let tiny = value != 0.0 && value.abs() < 1e-9;
    cell(&if tiny { format!("{value:e}") } else { value.to_string() }, Stored::Number)
}

fn data_frame(bytes: &[u8], most_rows: usize) -> Result<DataFrame> {
    // On this thread, where a panic over a damaged file is caught.
    let mut reader = ParquetReader::new(Cursor::new(bytes)).read_parallel(ParallelStrategy::None);
    let rows = reader.num_rows().map_err(|error| damaged("Parquet", error))?;
    if rows > most_rows {
        return Err(Problem::new(
            format!("{rows} rows are over the limit of {most_rows}"),
            "check that this is the right file",
        ));
    }
    let frame = reader.finish().map_err(|error| damaged("Parquet", error))?;
    if frame.columns().iter().all(|column| column.len() == rows) {
        Ok(frame)
    } else {
        Err(damaged("Parquet", "its columns differ in length"))
    }
}

fn parquet(bytes: &[u8]) -> Result<Reading> {
    let frame = data_frame(bytes, MOST_CELLS / 20)?;
    let names = frame.columns().iter().map(|column| cell(column.name(), Stored::Text)).collect();
    let mut rows = vec![RawRow { line: 1, cells: names }];
    for index in 0..frame.height() {
        let cells = frame.columns().iter().map(|column| {
            Ok(match column.get(index).map_err(|error| damaged("Parquet", error))? {
                AnyValue::Null => RawCell::default(),
                AnyValue::Float64(value) => number_cell(value),
                AnyValue::Float32(value) => cell(&value.to_string(), Stored::Number),
                AnyValue::List(items) => {
                    let items: Vec<String> = items.rechunk().iter().map(|item| item.str_value().into_owned()).collect();
                    cell(&items.join(";"), Stored::Text)
                }
                other => {
                    cell(&other.str_value(), if other.dtype().is_integer() { Stored::Number } else { Stored::Text })
                }
            })
        });
        rows.push(RawRow { line: index + 2, cells: cells.collect::<Result<_>>()? });
    }
    Ok(Reading { rows, ..Reading::default() })
}

/// The numeric columns of a large Parquet file, with NaN for a null.
pub(crate) fn parquet_columns(bytes: &[u8], most_rows: usize) -> Result<Vec<(String, Vec<f64>)>> {
    decoding("Parquet", || {
        let frame = data_frame(bytes, most_rows)?;
        let numeric = frame.columns().iter().filter(|column| column.dtype().is_primitive_numeric());
        let columns = numeric.map(|column| {
            let values =
                column.cast(&DataType::Float64)?.f64()?.iter().map(|value| value.unwrap_or(f64::NAN)).collect();
            Ok((column.name().to_string(), values))
        });
        columns.collect::<polars::error::PolarsResult<_>>().map_err(|error| damaged("Parquet", error))
    })
}
