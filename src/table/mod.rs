//! The one reader and the one writer of users' tables.

mod account;
mod beams;
mod cells;
mod choose;
mod column;
mod delimited;
mod doubts;
mod duty;
mod file;
mod free_text;
mod header;
mod hidden;
mod implied;
mod number;
mod origin;
mod parquet;
mod printed;
mod remarks;
mod row;
mod sheet;
mod sheets;
mod size;
mod stacked;
mod text;
mod texts;
mod vocabulary;
mod workbook;
mod workbook_size;
mod write;
mod written;

pub(crate) use account::{Account, OWN_OUTPUT, Taken, Use};
pub(crate) use choose::OtherSheet;
pub(crate) use column::Column;
pub(crate) use file::read_file;
pub(crate) use free_text::FreeText;
pub(crate) use header::Heading;
pub(crate) use hidden::linked_part;
pub(crate) use number::{Figure, pair_in};
pub(crate) use origin::{Declared, Origin};
pub(crate) use parquet::parquet_columns;
pub(crate) use printed::{Glossary, Key, Meaning, Stack};
pub(crate) use row::Row;
pub(crate) use sheet::Sheet;
pub(crate) use text::{LONGEST_LINE, NAME_AN_ENCODING, code_page_note, decode, encoding_named, utf16_encoding};
pub(crate) use vocabulary::{SAME_FREQUENCY, Vocabulary};
pub(crate) use write::{Cell, Format, Table, significant};
pub(crate) use written::{Bound, Written};

#[cfg(test)]
mod tests;
