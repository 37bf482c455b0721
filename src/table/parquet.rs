//! Parquet files, through polars.

use std::io::Cursor;

use polars::error::PolarsResult;
use polars::prelude::{AnyValue, Column, DataFrame, DataType, ParallelStrategy, ParquetReader, SerReader};

use super::cells::{RawCell, RawRow, Reading, Stored};
use super::size::{MOST_CELLS, Size};
use crate::problem::{Problem, Result, damaged, decoding};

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

/// From the file's footer, before any column is unpacked.
fn cell_count(bytes: &[u8]) -> PolarsResult<usize> {
    let mut reader = ParquetReader::new(Cursor::new(bytes));
    Ok(reader.num_rows()?.saturating_mul(reader.schema()?.len()))
}

pub(super) fn read(bytes: &[u8]) -> Result<Reading> {
    let mut size = Size::default();
    size.add_cells(cell_count(bytes).map_err(|error| damaged("Parquet", error))?)?;
    let frame = data_frame(bytes, MOST_CELLS / 20)?;
    // The rows of a frame share a repeated text, of which each cell would take a copy.
    for texts in frame.columns().iter().filter_map(|column| column.str().ok()) {
        size.add_text(texts.iter().flatten().map(str::len).sum())?;
    }
    let names = frame.columns().iter().map(|column| RawCell::new(column.name(), Stored::Text)).collect();
    let mut rows = vec![RawRow { line: 1, cells: names }];
    for index in 0..frame.height() {
        let cells = frame.columns().iter().map(|column| cell(column, index)).collect::<Result<_>>()?;
        rows.push(RawRow { line: index + 2, cells });
    }
    Ok(Reading { rows, ..Reading::default() })
}

fn cell(column: &Column, index: usize) -> Result<RawCell> {
    Ok(match column.get(index).map_err(|error| damaged("Parquet", error))? {
        AnyValue::Null => RawCell::default(),
        AnyValue::Float64(value) => RawCell::number(value),
        AnyValue::Float32(value) => RawCell::new(&value.to_string(), Stored::Number),
        AnyValue::List(items) => {
            let items: Vec<String> = items.rechunk().iter().map(|item| item.str_value().into_owned()).collect();
            RawCell::new(&items.join(";"), Stored::Text)
        }
        whole if whole.dtype().is_integer() => RawCell::new(&whole.str_value(), Stored::Number),
        other => RawCell::new(&other.str_value(), Stored::Text),
    })
}

/// The numeric columns of a large Parquet file, with NaN for a null.
pub(crate) fn parquet_columns(bytes: &[u8], most_rows: usize) -> Result<Vec<(String, Vec<f64>)>> {
    decoding("Parquet", || {
        let frame = data_frame(bytes, most_rows)?;
        let numeric = frame.columns().iter().filter(|column| column.dtype().is_primitive_numeric());
        let named = numeric.map(|column| Ok((column.name().to_string(), numbers(column)?)));
        named.collect::<PolarsResult<_>>().map_err(|error| damaged("Parquet", error))
    })
}

fn numbers(column: &Column) -> PolarsResult<Vec<f64>> {
    Ok(column.cast(&DataType::Float64)?.f64()?.iter().map(|value| value.unwrap_or(f64::NAN)).collect())
}
