//! Reads the plain tables of a file: one for each worksheet, caption and group of columns.

use super::header::PlainHeaderFinder;
use super::implied_keys::{check_keys_are_stated, with_implied_keys};
use super::stacked::{StackedTableSplitter, table_under};
use crate::problem::{Problem, Result};
use crate::table::choose_sheets::choose_sheets;
use crate::table::column::Column;
use crate::table::formats::read_file;
use crate::table::heading::HeadingLookup;
use crate::table::origin::TableOrigin;
use crate::table::sheet::Sheet;
use crate::table::vocabulary::Vocabulary;

impl Sheet {
    /// Reads a file that holds one table.
    pub fn read(origin: &TableOrigin, columns: &[Column]) -> Result<Self> {
        Self::read_all(origin, columns, None)?
            .pop()
            .ok_or_else(|| Problem::internal("read a table", "the file gave none"))
    }

    /// Reads every table of a file. Only with a vocabulary can a file hold several tables, and state their band,
    /// module or channel outside their columns.
    pub fn read_all(origin: &TableOrigin, columns: &[Column], vocabulary: Option<&Vocabulary>) -> Result<Vec<Self>> {
        Self::parse(&read_file(&origin.path)?, origin, columns, vocabulary)
    }

    pub fn parse(
        bytes: &[u8],
        origin: &TableOrigin,
        columns: &[Column],
        names: Option<&Vocabulary>,
    ) -> Result<Vec<Self>> {
        let finder = PlainHeaderFinder(HeadingLookup::new(columns, &origin.declared));
        let mut sheets = choose_sheets(bytes, origin, &finder, names).map_err(|problem| problem.in_file(origin))?;
        let mut tables = Vec::new();
        for sheet in &mut sheets {
            let first = table_under(&sheet.header, std::mem::take(&mut sheet.raw.rows));
            let in_sheet = match names {
                Some(vocabulary) => {
                    let stacked = StackedTableSplitter { finder: &finder, vocabulary }.split(first);
                    with_implied_keys(stacked, sheet.origin.sheet.as_deref(), columns, vocabulary)
                        .map_err(|problem| problem.in_file(&sheet.origin))?
                }
                None => vec![first],
            };
            let sheet = &*sheet;
            tables.extend(in_sheet.into_iter().map(|table| (sheet, table)));
        }
        check_keys_are_stated(&tables, columns)?;
        tables.into_iter().map(|(sheet, table)| Self::new(sheet, table, columns)).collect()
    }
}
