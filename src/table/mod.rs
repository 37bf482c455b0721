//! The one reader of users' tables, and the one writer of result tables.
//!
//! A table is read in these steps:
//!
//! 1. `formats/` turns a CSV, XLSX or Parquet file into rows of text.
//! 2. `choose_sheets` picks the worksheets, or the encoding and delimiter, in which `header` finds the wanted columns.
//! 3. `plain/` or `printed/` splits each worksheet into its tables. A plain table has a header of one or two rows, in
//!    spellings that its `Column`s list. A printed table is copied from a test report, and a `Glossary` interprets it.
//! 4. Each table becomes a `Sheet`, whose `Row`s give typed values.
//! 5. `reading_log` records how each column was read, and warns of those that were not.

mod beams;
mod body;
mod cells;
mod choose_sheets;
mod column;
mod duty_cycle;
mod encoding;
mod formats;
mod free_text;
mod header;
mod heading;
mod number;
mod origin;
mod plain;
mod printed;
mod printed_number;
mod raw_table;
mod reading_log;
mod remarks;
mod row;
mod sheet;
mod sheet_text;
mod size;
mod vocabulary;
mod write;

pub(crate) use choose_sheets::OtherSheet;
pub(crate) use column::{Column, KeyValue};
pub(crate) use encoding::{LONGEST_LINE, NAME_AN_ENCODING, code_page_note, decode, encoding_named, utf16_encoding};
pub(crate) use formats::{linked_part, parquet_columns, read_file};
pub(crate) use free_text::FreeText;
pub(crate) use heading::Heading;
pub(crate) use number::{RoundedNumber, pair_in};
pub(crate) use origin::{ReadOptions, TableOrigin};
pub(crate) use printed::{ColumnMeaning, Glossary, PrintedColumn};
pub(crate) use printed_number::{Inequality, PrintedNumber};
pub(crate) use reading_log::{ColumnUse, PDCHAR_OUTPUT, ReadingEntry, ReadingLog};
pub(crate) use row::Row;
pub(crate) use sheet::Sheet;
pub(crate) use vocabulary::{SAME_FREQUENCY, Vocabulary};
pub(crate) use write::{Cell, Format, Table, significant};

#[cfg(test)]
mod tests;
