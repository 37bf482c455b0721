//! From a file to its tables: one per sheet, caption and group of columns.

use super::cells::{RawRow, Reading};
use super::choose::{Chosen, choose};
use super::column::Column;
use super::file::read_file;
use super::header;
use super::implied::{Implier, Keyed, refuse_unkeyed};
use super::origin::Origin;
use super::sheet::{Sheet, Source};
use super::stacked::{Part, Splitter};
use super::vocabulary::Vocabulary;
use crate::problem::{Problem, Result};

impl Sheet {
    /// The one table of a file.
    pub fn read(origin: &Origin, columns: &[Column]) -> Result<Self> {
        Self::parse(&read_file(&origin.path)?, origin, columns)
    }

    pub fn parse(bytes: &[u8], origin: &Origin, columns: &[Column]) -> Result<Self> {
        let only = Self::parse_all(bytes, origin, columns, None)?.into_iter().next();
        only.ok_or_else(|| Problem::internal("read a table", "the file gave none"))
    }

    /// With a vocabulary, a file may hold several tables, and name their keys outside their columns.
    pub fn read_all(origin: &Origin, columns: &[Column], vocabulary: Option<&Vocabulary>) -> Result<Vec<Self>> {
        Self::parse_all(&read_file(&origin.path)?, origin, columns, vocabulary)
    }

    pub fn parse_all(
        bytes: &[u8],
        asked: &Origin,
        columns: &[Column],
        vocabulary: Option<&Vocabulary>,
    ) -> Result<Vec<Self>> {
        let find_header = |rows: &[RawRow]| header::find(rows, columns, &asked.declared);
        let Chosen { sheets, other_sheets } =
            choose(bytes, asked, columns, vocabulary, &find_header).map_err(|problem| problem.in_file(asked))?;
        let mut by_sheet: Vec<(Origin, Reading, Vec<Keyed>)> = Vec::new();
        for (mut reading, header) in sheets {
            let origin = asked.with_sheet(reading.sheet.clone());
            let whole = Part::new(std::mem::take(&mut reading.rows), header);
            let tables = tables_in(whole, &origin, columns, vocabulary).map_err(|problem| problem.in_file(&origin))?;
            by_sheet.push((origin, reading, tables));
        }
        let all: Vec<&Keyed> = by_sheet.iter().flat_map(|(.., tables)| tables).collect();
        for (origin, _, tables) in &by_sheet {
            for table in tables {
                refuse_unkeyed(table, &all, columns).map_err(|problem| problem.in_file(origin))?;
            }
        }
        let digest = blake3::hash(bytes);
        let is_named_by_user = asked.sheet.is_some();
        let mut read = Vec::new();
        for (origin, reading, tables) in by_sheet {
            let source = Source { origin, reading, digest, is_named_by_user, other_sheets: &other_sheets };
            for table in tables {
                read.push(Self::new(&source, table, columns)?);
            }
        }
        Ok(read)
    }
}

fn tables_in(whole: Part, origin: &Origin, columns: &[Column], vocabulary: Option<&Vocabulary>) -> Result<Vec<Keyed>> {
    let Some(vocabulary) = vocabulary else { return Ok(vec![Keyed { part: whole, implied: Vec::new() }]) };
    let parts = Splitter { columns, declared: &origin.declared, vocabulary }.split(whole);
    Implier { columns, vocabulary }.keyed(parts, origin.sheet.as_deref())
}
