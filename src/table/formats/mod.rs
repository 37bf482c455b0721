//! Reads CSV, TSV, XLSX and Parquet files into rows of text. The content decides the format, not the file's name.

mod delimited;
mod parquet;
mod workbook;
mod workbook_size;
mod xlsx_package;

use std::path::Path;

pub(crate) use parquet::parquet_columns;
pub(crate) use xlsx_package::linked_part;

use super::cells::RawSheet;
use super::origin::TableOrigin;
use super::size::check_bytes;
use crate::problem::{Problem, Result, decoding, now_reading, quoted};

/// Reads a table or a project file, refusing one that is far too large to be either.
pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>> {
    now_reading(path);
    let unreadable = |error| Problem::unreadable(path, &error);
    let size_bytes = std::fs::metadata(path).map_err(unreadable)?.len();
    check_bytes("the file", size_bytes).map_err(|problem| problem.in_file(path.display()))?;
    std::fs::read(path).map_err(unreadable)
}

/// Returns each worksheet of a workbook, or each plausible way to decode and split a text file.
pub(super) fn raw_sheets(bytes: &[u8], origin: &TableOrigin) -> Result<Vec<RawSheet>> {
    if bytes.starts_with(b"PK\x03\x04") {
        decoding("XLSX", || workbook::read(bytes, origin.sheet.as_deref()))
    } else if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        Err(Problem::new("this is an old .xls workbook, or one with a password", "save it as .xlsx without a password"))
    } else if let Some(sheet) = &origin.sheet {
        Err(Problem::new(format!("sheet {} is named, but this is no workbook", quoted(sheet)), "remove the sheet name"))
    } else if bytes.starts_with(b"PAR1") {
        Ok(vec![decoding("Parquet", || parquet::read(bytes))?])
    } else {
        delimited::read(bytes, origin.declared.encoding)
    }
}
