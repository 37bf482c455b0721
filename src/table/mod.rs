//! The one reader and the one writer of users' tables.

mod cells;
mod header;
mod number;
mod row;
mod sheet;
mod text;
mod write;

pub(crate) use cells::{Origin, parquet_columns, read_file};
pub(crate) use header::{Column, density_unit};
pub(crate) use number::Figure;
pub(crate) use row::Row;
pub(crate) use sheet::Sheet;
pub(crate) use text::{LONGEST_LINE, code_page_note, decode, utf16_encoding};
pub(crate) use write::{Cell, Format, Table, significant};

#[cfg(test)]
mod tests;
