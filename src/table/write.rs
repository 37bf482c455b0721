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
    let scaled = (value * 10f64.powi(decimals as i32)).round().abs();
    if !(0.0..1e15).contains(&scaled) || decimals > 15 {
        return format!("{value:.decimals$}").into();
    }
    let (mut text, mut start, mut digits) = ([b'-'; 20], 20, scaled as u64);
    for place in 0.. {
        start -= 1;
        if place == decimals && place > 0 {
            (text[start], start) = (b'.', start - 1);
        }
        (text[start], digits) = (b'0' + (digits % 10) as u8, digits / 10);
        if digits == 0 && place >= decimals {
            break;
        }
    }
    std::str::from_utf8(&text[start - usize::from(value < 0.0 && scaled > 0.0)..]).unwrap_or_default().into()
}

/// `value` with this many significant digits, without an exponent where that stays short.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    Cell::digits(value, digits).to_string()
}

impl Cell {
    pub fn fixed(value: impl Into<Option<f64>>, decimals: usize) -> Self {
        value.into().map_or(Self::Empty, |value| Self::Number(fixed(value, decimals)))
    }

    pub fn digits(value: impl Into<Option<f64>>, digits: usize) -> Self {
        let Some(value) = value.into() else { return Self::Empty };
        match if value == 0.0 { 0 } else { value.abs().log10().floor() as i32 } {
            magnitude @ -6..12 => Self::fixed(value, (digits as i32 - 1 - magnitude).max(0) as usize),
            _ => Self::Number(format!("{value:.*e}", digits - 1).into()),
        }
    }

    /// A setting, with the digits that it was given.
    pub fn exact(value: impl Into<Option<f64>>) -> Self {
        value.into().map_or(Self::Empty, |value| {
            Self::Number(if value.fract() == 0.0 { fixed(value, 0) } else { value.to_string().into() })
        })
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
        Some(match self {
            Self::Empty => return None,
            Self::Text(text) => guard(text),
            Self::Number(text) => text.as_str().into(),
            Self::Flag(flag) => if *flag { "true" } else { "false" }.into(),
            Self::Whole(value) => value.to_string().into(),
        })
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
        Self {
            name: name.to_owned(),
            columns: columns.iter().map(|(name, _)| (*name).to_owned()).collect(),
            rows: items.into_iter().map(|item| columns.iter().map(|(_, cell)| cell(&item)).collect()).collect(),
        }
    }

    /// With the columns of another table of as many rows after its own.
    pub fn beside(mut self, other: Self) -> Self {
        self.columns.extend(other.columns);
        self.rows.iter_mut().zip(other.rows).for_each(|(row, more)| row.extend(more));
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
        let mut bytes = Vec::new();
        let written = match format {
            Format::Csv => self.frame(Self::text_column).and_then(|mut frame| {
                CsvWriter::new(&mut bytes).n_threads(rayon::current_num_threads().min(2)).finish(&mut frame)
            }),
            Format::Parquet => self
                .frame(Self::typed_column)
                .and_then(|mut frame| ParquetWriter::new(&mut bytes).set_parallel(false).finish(&mut frame).map(drop)),
            Format::Json => return Ok(format!("{:#}\n", self.records()).into_bytes()),
        };
        written.map(|()| bytes).map_err(|error| Problem::internal(&format!("write the table {}", self.name), error))
    }

    fn frame(&self, column: fn(&Self, usize) -> Column) -> PolarsResult<DataFrame> {
        DataFrame::new(
            self.rows.len(),
            (0..self.columns.len()).into_par_iter().map(|position| column(self, position)).collect(),
        )
    }

    fn text_column(&self, position: usize) -> Column {
        StringChunked::from_iter_options(
            guard(&self.columns[position]).as_ref().into(),
            self.column(position).map(Cell::guarded),
        )
        .into_column()
    }

    fn typed_column(&self, position: usize) -> Column {
        let (name, cells) = (self.columns[position].as_str().into(), self.column(position));
        let filled = || cells.clone().filter(|cell| **cell != Cell::Empty);
        if filled().any(|cell| matches!(cell, Cell::Text(_))) {
            Column::new(name, cells.map(|cell| (*cell != Cell::Empty).then(|| cell.to_string())).collect::<Vec<_>>())
        } else if filled().any(|cell| matches!(cell, Cell::Flag(_))) {
            Column::new(
                name,
                cells.map(|cell| (*cell != Cell::Empty).then_some(*cell == Cell::Flag(true))).collect::<Vec<_>>(),
            )
        } else if filled().next().is_some() && filled().all(|cell| matches!(cell, Cell::Whole(_))) {
            Column::new(name, cells.map(|cell| cell.value().map(|value| value as i64)).collect::<Vec<_>>())
        } else {
            Column::new(name, cells.map(Cell::value).collect::<Vec<_>>())
        }
    }
}
