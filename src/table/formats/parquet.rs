//! Reads Parquet files with polars.

use std::io::Cursor;

use polars::error::PolarsResult;
use polars::prelude::{AnyValue, Column, DataFrame, DataType, ParallelStrategy, ParquetReader, SerReader};

use crate::problem::{Problem, Result, damaged, decoding};
use crate::table::cells::{CellStorage, RawCell, RawRow, RawSheet};
use crate::table::size::{MAX_CELLS, SizeCounter};

fn unreadable(error: impl std::fmt::Display) -> Problem {
    damaged("Parquet", error)
}

fn data_frame(bytes: &[u8], max_rows: usize) -> Result<DataFrame> {
    // Decoding stays on this thread, where a panic over a damaged file is caught.
    let mut reader = ParquetReader::new(Cursor::new(bytes)).read_parallel(ParallelStrategy::None);
    let rows = reader.num_rows().map_err(unreadable)?;
    if rows > max_rows {
        let cause = format!("{rows} rows are over the limit of {max_rows}");
        return Err(Problem::new(cause, "check that this is the right file"));
    }
    let frame = reader.finish().map_err(unreadable)?;
    let is_rectangular = frame.columns().iter().all(|column| column.len() == rows);
    if is_rectangular { Ok(frame) } else { Err(unreadable("its columns differ in length")) }
}

/// Reads the number of cells from the file's footer, without unpacking any column.
fn cell_count(bytes: &[u8]) -> PolarsResult<usize> {
    let mut reader = ParquetReader::new(Cursor::new(bytes));
    Ok(reader.num_rows()?.saturating_mul(reader.schema()?.len()))
}

pub(super) fn read(bytes: &[u8]) -> Result<RawSheet> {
    let mut size = SizeCounter::default();
    size.add_cells(cell_count(bytes).map_err(unreadable)?)?;
    let frame = data_frame(bytes, MAX_CELLS / 20)?;
    // A frame stores a repeated text once, but each `RawCell` will hold a copy.
    for texts in frame.columns().iter().filter_map(|column| column.str().ok()) {
        size.add_text(texts.iter().flatten().map(str::len).sum())?;
    }
    let names = frame.columns().iter().map(|column| RawCell::new(column.name(), CellStorage::Text)).collect();
    let mut rows = vec![RawRow { line: 1, cells: names }];
    for index in 0..frame.height() {
        let cells = frame.columns().iter().map(|column| cell(column, index)).collect::<Result<_>>()?;
        rows.push(RawRow { line: index + 2, cells });
    }
    Ok(RawSheet { rows, ..RawSheet::default() })
}

fn cell(column: &Column, index: usize) -> Result<RawCell> {
    Ok(match column.get(index).map_err(unreadable)? {
        AnyValue::Null => RawCell::default(),
        AnyValue::Float64(value) => RawCell::number(value),
        AnyValue::Float32(value) => RawCell::new(&value.to_string(), CellStorage::Number),
        AnyValue::List(items) => {
            let items: Vec<String> = items.rechunk().iter().map(|item| item.str_value().into_owned()).collect();
            RawCell::new(&items.join(";"), CellStorage::Text)
        }
        whole if whole.dtype().is_integer() => RawCell::new(&whole.str_value(), CellStorage::Number),
        other => RawCell::new(&other.str_value(), CellStorage::Text),
    })
}

/// Returns the names and values of the numeric columns of a large Parquet file, with NaN for a null.
pub(crate) fn parquet_columns(bytes: &[u8], max_rows: usize) -> Result<Vec<(String, Vec<f64>)>> {
    decoding("Parquet", || {
        let frame = data_frame(bytes, max_rows)?;
        let numeric = frame.columns().iter().filter(|column| column.dtype().is_primitive_numeric());
        let named = numeric.map(|column| Ok((column.name().to_string(), numbers(column)?)));
        named.collect::<PolarsResult<_>>().map_err(unreadable)
    })
}

fn numbers(column: &Column) -> PolarsResult<Vec<f64>> {
    Ok(column.cast(&DataType::Float64)?.f64()?.iter().map(|value| value.unwrap_or(f64::NAN)).collect())
}
