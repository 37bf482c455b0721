//! A result table, and its CSV, Parquet and JSON forms.

use std::borrow::Cow;
use std::fmt;

use polars::prelude::{
    Column, CsvWriter, DataFrame, IntoColumn, NewChunkedArray, ParquetWriter, PlSmallStr, PolarsResult, SerWriter,
    StringChunked,
};
use rayon::prelude::{IntoParallelIterator, ParallelIterator};

use crate::names::named_enum;
use crate::problem::{Problem, Result};

named_enum! {
    /// A file format for tables.
    Format { Csv = "csv", Parquet = "parquet", Json = "json" }
}

/// A cell of a result table. A number is stored as printed, so that every format shows the same digits.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell {
    Empty,
    Text(PlSmallStr),
    Whole(i64),
    Number(PlSmallStr),
    Flag(bool),
}

/// Formats like `format!("{value:.decimals$}")`, but without a sign on zero and at a tenth of the cost.
fn fixed(value: f64, decimals: usize) -> PlSmallStr {
    // An f64 holds every integer of up to 15 digits exactly.
    const MAX_DIGITS: usize = 15;
    const LARGEST: f64 = 1e15;
    let scaled = (value * 10f64.powi(decimals as i32)).round().abs();
    if !(0.0..LARGEST).contains(&scaled) || decimals > MAX_DIGITS {
        return format!("{value:.decimals$}").into();
    }
    // The buffer is filled from its end, and has room for a sign, a leading zero and the point.
    let mut text = [0; MAX_DIGITS + 3];
    let mut start = text.len();
    let mut prepend = |byte: u8| {
        start -= 1;
        text[start] = byte;
    };
    let mut digits = scaled as u64;
    let mut place = 0;
    while digits > 0 || place <= decimals {
        if place == decimals && decimals > 0 {
            prepend(b'.');
        }
        prepend(b'0' + (digits % 10) as u8);
        digits /= 10;
        place += 1;
    }
    if value < 0.0 && scaled > 0.0 {
        prepend(b'-');
    }
    String::from_utf8_lossy(&text[start..]).as_ref().into()
}

/// Formats `value` with this many significant digits, and with an exponent only if it is very large or small.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    Cell::digits(value, digits).to_string()
}

impl Cell {
    pub fn fixed(value: impl Into<Option<f64>>, decimals: usize) -> Self {
        let Some(value) = value.into() else { return Self::Empty };
        Self::Number(fixed(value, decimals))
    }

    pub fn digits(value: impl Into<Option<f64>>, digits: usize) -> Self {
        const WITHOUT_EXPONENT: std::ops::Range<i32> = -6..12;
        let Some(value) = value.into() else { return Self::Empty };
        let magnitude = if value == 0.0 { 0 } else { value.abs().log10().floor() as i32 };
        if WITHOUT_EXPONENT.contains(&magnitude) {
            let decimals = (digits as i32 - 1 - magnitude).max(0);
            Self::fixed(value, decimals as usize)
        } else {
            Self::Number(format!("{value:.*e}", digits - 1).into())
        }
    }

    /// Returns a number with as many digits as it needs, for a setting that the user gave.
    pub fn exact(value: impl Into<Option<f64>>) -> Self {
        let Some(value) = value.into() else { return Self::Empty };
        if value.fract() == 0.0 { Self::fixed(value, 0) } else { Self::Number(value.to_string().into()) }
    }

    pub fn value(&self) -> Option<f64> {
        match self {
            Self::Whole(value) => Some(*value as f64),
            Self::Number(text) => text.parse().ok(),
            _ => None,
        }
    }

    /// Returns the text for a document or the terminal, where a flag is `yes` or `no`.
    pub fn readable_text(&self) -> String {
        match self {
            Self::Flag(true) => "yes".to_owned(),
            Self::Flag(false) => "no".to_owned(),
            other => other.to_string(),
        }
    }

    /// Returns the cell's text for a CSV file, escaped so that a spreadsheet does not run it as a formula.
    fn csv_text(&self) -> Option<Cow<'_, str>> {
        match self {
            Self::Empty => None,
            Self::Text(text) => Some(escape_formula(text)),
            Self::Number(text) => Some(text.as_str().into()),
            Self::Flag(true) => Some("true".into()),
            Self::Flag(false) => Some("false".into()),
            Self::Whole(value) => Some(value.to_string().into()),
        }
    }

    fn non_empty(&self) -> Option<&Self> {
        Some(self).filter(|cell| **cell != Self::Empty)
    }

    fn json(&self) -> serde_json::Value {
        match self {
            Self::Empty => serde_json::Value::Null,
            Self::Text(text) => text.as_str().into(),
            Self::Whole(value) => (*value).into(),
            Self::Number(_) => self.value().into(),
            Self::Flag(flag) => (*flag).into(),
        }
    }
}

fn escape_formula(text: &str) -> Cow<'_, str> {
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}").into() } else { text.into() }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Text(text) | Self::Number(text) => f.write_str(text),
            Self::Whole(value) => write!(f, "{value}"),
            Self::Flag(flag) => write!(f, "{flag}"),
        }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        if text.is_empty() { Self::Empty } else { Self::Text(text.into()) }
    }
}

impl From<&String> for Cell {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<u32> for Cell {
    fn from(value: u32) -> Self {
        Self::Whole(value.into())
    }
}

impl From<usize> for Cell {
    fn from(value: usize) -> Self {
        Self::Whole(value as i64)
    }
}

impl From<bool> for Cell {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl<T: Into<Self>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

/// The name of a column, and the function that computes its cell from an item.
type ColumnDefinition<'a, T> = (&'a str, &'a dyn Fn(&T) -> Cell);

/// A table of results.
#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    /// The file's stem, or the sheet's name.
    pub name: String,
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    /// Builds a table with one row for each item.
    pub fn of<T>(name: &str, items: impl IntoIterator<Item = T>, columns: &[ColumnDefinition<'_, T>]) -> Self {
        let row = |item: T| columns.iter().map(|(_, cell)| cell(&item)).collect();
        Self {
            name: name.to_owned(),
            columns: columns.iter().map(|(name, _)| (*name).to_owned()).collect(),
            rows: items.into_iter().map(row).collect(),
        }
    }

    /// Appends the columns of another table that has as many rows.
    pub fn beside(mut self, other: Self) -> Self {
        self.columns.extend(other.columns);
        for (row, more) in self.rows.iter_mut().zip(other.rows) {
            row.extend(more);
        }
        self
    }

    /// Appends the rows of another table that has the same columns.
    pub fn above(mut self, other: Self) -> Self {
        self.rows.extend(other.rows);
        self
    }

    pub fn position(&self, column: &str) -> Option<usize> {
        self.columns.iter().position(|name| name == column)
    }

    pub fn column(&self, position: usize) -> impl Iterator<Item = &Cell> + Clone {
        self.rows.iter().map(move |row| &row[position])
    }

    /// Returns the rows as a JSON array of objects.
    pub fn records(&self) -> serde_json::Value {
        let record = |row: &Vec<Cell>| {
            serde_json::Value::Object(self.columns.iter().cloned().zip(row.iter().map(Cell::json)).collect())
        };
        self.rows.iter().map(record).collect()
    }

    pub fn encode(&self, format: Format) -> Result<Vec<u8>> {
        let encoded = match format {
            Format::Csv => self.csv(),
            Format::Parquet => self.parquet(),
            Format::Json => Ok(format!("{:#}\n", self.records()).into_bytes()),
        };
        encoded.map_err(|error| Problem::internal(&format!("write the table {}", self.name), error))
    }

    fn csv(&self) -> PolarsResult<Vec<u8>> {
        let mut frame = self.frame(1 + self.rows.len(), Self::text_column)?;
        let mut bytes = Vec::new();
        let threads = rayon::current_num_threads().min(2);
        CsvWriter::new(&mut bytes).include_header(false).n_threads(threads).finish(&mut frame)?;
        Ok(bytes)
    }

    fn parquet(&self) -> PolarsResult<Vec<u8>> {
        let mut frame = self.frame(self.rows.len(), Self::typed_column)?;
        let mut bytes = Vec::new();
        ParquetWriter::new(&mut bytes).set_parallel(false).finish(&mut frame)?;
        Ok(bytes)
    }

    fn frame(&self, height: usize, column: fn(&Self, usize) -> Column) -> PolarsResult<DataFrame> {
        let columns = (0..self.columns.len()).into_par_iter().map(|position| column(self, position)).collect();
        DataFrame::new(height, columns)
    }

    /// Returns a column of text with its heading as the first cell. To write a header itself, polars would first clear
    /// 8 MB of memory.
    fn text_column(&self, position: usize) -> Column {
        let name = self.columns[position].as_str();
        let cells = [Some(escape_formula(name))].into_iter().chain(self.column(position).map(Cell::csv_text));
        StringChunked::from_iter_options(name.into(), cells).into_column()
    }

    /// Returns a column in the first type that fits its cells: text, flags, integers or floats.
    fn typed_column(&self, position: usize) -> Column {
        let name = self.columns[position].as_str().into();
        let cells = || self.column(position);
        let has_text = cells().any(|cell| matches!(cell, Cell::Text(_)));
        let has_flags = cells().any(|cell| matches!(cell, Cell::Flag(_)));
        let has_integers = cells().any(|cell| matches!(cell, Cell::Whole(_)));
        let has_floats = cells().any(|cell| matches!(cell, Cell::Number(_)));
        if has_text {
            Column::new(name, Vec::from_iter(cells().map(|cell| cell.non_empty().map(Cell::to_string))))
        } else if has_flags {
            let flag = |cell: &Cell| cell.non_empty().map(|cell| *cell == Cell::Flag(true));
            Column::new(name, Vec::from_iter(cells().map(flag)))
        } else if has_integers && !has_floats {
            let whole = |cell: &Cell| cell.value().map(|value| value as i64);
            Column::new(name, Vec::from_iter(cells().map(whole)))
        } else {
            Column::new(name, Vec::from_iter(cells().map(Cell::value)))
        }
    }
}
