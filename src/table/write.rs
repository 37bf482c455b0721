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

/// A number is held as printed, so that every format shows the same digits.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell {
    Empty,
    Text(PlSmallStr),
    Whole(i64),
    Number(PlSmallStr),
    Flag(bool),
}

/// As `format!("{value:.decimals$}")` without a sign on zero, at a tenth of the cost.
fn fixed(value: f64, decimals: usize) -> PlSmallStr {
    // Up to here an f64 holds every whole number.
    const MOST_DIGITS: usize = 15;
    const LARGEST: f64 = 1e15;
    let scaled = (value * 10f64.powi(decimals as i32)).round().abs();
    if !(0.0..LARGEST).contains(&scaled) || decimals > MOST_DIGITS {
        return format!("{value:.decimals$}").into();
    }
    // Filled from its end, with room for a sign, a leading zero and the point.
    let mut text = [0; MOST_DIGITS + 3];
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

/// `value` with this many significant digits, without an exponent where that stays short.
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

    /// A setting, with the digits that it was given.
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

    pub fn for_people(&self) -> String {
        match self {
            Self::Flag(true) => "yes".to_owned(),
            Self::Flag(false) => "no".to_owned(),
            other => other.to_string(),
        }
    }

    /// As `to_string`, but a spreadsheet will not run it as a formula.
    fn guarded(&self) -> Option<Cow<'_, str>> {
        match self {
            Self::Empty => None,
            Self::Text(text) => Some(guard(text)),
            Self::Number(text) => Some(text.as_str().into()),
            Self::Flag(true) => Some("true".into()),
            Self::Flag(false) => Some("false".into()),
            Self::Whole(value) => Some(value.to_string().into()),
        }
    }

    /// For a column of text, whatever this cell holds.
    fn text(&self) -> Option<String> {
        match self {
            Self::Empty => None,
            filled => Some(filled.to_string()),
        }
    }

    /// For a column of flags.
    fn flag(&self) -> Option<bool> {
        match self {
            Self::Empty => None,
            filled => Some(*filled == Self::Flag(true)),
        }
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

fn guard(text: &str) -> Cow<'_, str> {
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

type Field<'a, T> = (&'a str, &'a dyn Fn(&T) -> Cell);

#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    /// The file's stem, or the sheet's name.
    pub name: String,
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    /// A row per item, from columns that each know their name and their cell.
    pub fn of<T>(name: &str, items: impl IntoIterator<Item = T>, columns: &[Field<'_, T>]) -> Self {
        let row = |item: T| columns.iter().map(|(_, cell)| cell(&item)).collect();
        Self {
            name: name.to_owned(),
            columns: columns.iter().map(|(name, _)| (*name).to_owned()).collect(),
            rows: items.into_iter().map(row).collect(),
        }
    }

    /// With the columns of another table of as many rows after its own.
    pub fn beside(mut self, other: Self) -> Self {
        self.columns.extend(other.columns);
        for (row, more) in self.rows.iter_mut().zip(other.rows) {
            row.extend(more);
        }
        self
    }

    /// With the rows of another table of the same columns under its own.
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

    /// With its heading as the first cell: for a header of its own, polars first clears 8 MB of memory.
    fn text_column(&self, position: usize) -> Column {
        let name = self.columns[position].as_str();
        let cells = [Some(guard(name))].into_iter().chain(self.column(position).map(Cell::guarded));
        StringChunked::from_iter_options(name.into(), cells).into_column()
    }

    /// Text, flags, whole numbers or, failing those, floats.
    fn typed_column(&self, position: usize) -> Column {
        let name = self.columns[position].as_str().into();
        let cells = || self.column(position);
        let has_text = cells().any(|cell| matches!(cell, Cell::Text(_)));
        let has_flags = cells().any(|cell| matches!(cell, Cell::Flag(_)));
        let has_wholes = cells().any(|cell| matches!(cell, Cell::Whole(_)));
        let has_floats = cells().any(|cell| matches!(cell, Cell::Number(_)));
        if has_text {
            Column::new(name, Vec::from_iter(cells().map(Cell::text)))
        } else if has_flags {
            Column::new(name, Vec::from_iter(cells().map(Cell::flag)))
        } else if has_wholes && !has_floats {
            let whole = |cell: &Cell| cell.value().map(|value| value as i64);
            Column::new(name, Vec::from_iter(cells().map(whole)))
        } else {
            Column::new(name, Vec::from_iter(cells().map(Cell::value)))
        }
    }
}
