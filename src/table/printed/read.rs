//! From a file to its tables: one for each header, and for each group of columns under it.

use super::blocks::{Block, blocks};
use super::glossary::{Glossary, Key};
use super::header::Finder;
use super::keys::Surroundings;
use crate::finding::Findings;
use crate::names::key;
use crate::problem::{Problem, Result, quoted};
use crate::table::cells::RawRow;
use crate::table::choose::{Chosen, choose};
use crate::table::file::read_file;
use crate::table::header::Belonging;
use crate::table::implied::Keyed;
use crate::table::number::is_number;
use crate::table::origin::Origin;
use crate::table::sheet::{Sheet, Source};
use crate::table::stacked::Part;

const READ_AS_WORDS: &str = "These rows were read as section rows or remarks, not as data.";
const IN_ONE_CELL: &str = "These rows look like data in one cell, and were not read. Split them into their columns.";

impl Sheet {
    pub fn read_printed(origin: &Origin, glossary: &dyn Glossary) -> Result<Vec<Self>> {
        Self::parse_printed(&read_file(&origin.path)?, origin, glossary)
    }

    pub fn parse_printed(bytes: &[u8], asked: &Origin, glossary: &dyn Glossary) -> Result<Vec<Self>> {
        let stated = stated_keys(asked, glossary)?;
        let finder = Finder { glossary, declared: &asked.declared };
        let find_header = |rows: &[RawRow]| Some(finder.first(rows)?.header);
        let Chosen { sheets, other_sheets } =
            choose(bytes, asked, glossary.columns(), None, &find_header).map_err(|problem| problem.in_file(asked))?;
        let mut tables = Vec::new();
        for (mut reading, _) in sheets {
            let mut rows = std::mem::take(&mut reading.rows);
            reading.appearance.show_percentages(&mut rows, |_| true);
            let first = finder.first(&rows).ok_or_else(|| Problem::internal("read a table", "it has no header"))?;
            let source = Source {
                origin: asked.with_sheet(reading.sheet.clone()),
                reading,
                digest: blake3::hash(bytes),
                is_named_by_user: asked.sheet.is_some(),
                other_sheets: &other_sheets,
            };
            for block in blocks(&rows, first, &finder) {
                tables.extend(Builder { source: &source, block: &block, stated: &stated, glossary }.tables()?);
            }
        }
        Ok(tables)
    }
}

fn stated_keys(origin: &Origin, glossary: &dyn Glossary) -> Result<Vec<Key>> {
    let mut keys = Vec::new();
    for (name, value) in &origin.declared.values {
        let Some(column) = glossary.columns().iter().find(|column| column.name == name) else {
            let known: Vec<&str> = glossary.columns().iter().map(|column| column.name).collect();
            let cause = format!("a value is given for {}, which this kind of table does not use", quoted(name));
            return Err(Problem::new(cause, format!("remove it, or name one of {}", known.join(", "))).in_file(origin));
        };
        keys.push(Key { column: column.name, value: value.clone() });
    }
    Ok(keys)
}

struct Builder<'a> {
    source: &'a Source<'a>,
    block: &'a Block,
    stated: &'a [Key],
    glossary: &'a dyn Glossary,
}

impl Builder<'_> {
    fn tables(&self) -> Result<Vec<Sheet>> {
        let mut groups: Vec<&[Key]> = Vec::new();
        for meaning in &self.block.found.meanings {
            if !meaning.group.is_empty() && !groups.contains(&meaning.group.as_slice()) {
                groups.push(&meaning.group);
            }
        }
        // So 1 g comes before 10 g.
        groups.sort_by_key(|group| group[0].value.parse::<u32>().ok());
        // The user's word chooses among tables that stand side by side.
        if groups.iter().any(|group| self.is_as_stated(group)) {
            groups.retain(|group| self.is_as_stated(group));
        }
        if groups.is_empty() {
            groups.push(&[]);
        }
        groups.iter().map(|group| self.table(group, &groups)).collect()
    }

    fn is_as_stated(&self, group: &[Key]) -> bool {
        let differs = |own: &Key, stated: &Key| {
            own.column == stated.column && !self.glossary.is_same(own.column, &own.value, &stated.value)
        };
        !group.iter().any(|own| self.stated.iter().any(|stated| differs(own, stated)))
    }

    /// `wanted` are all the groups that are read.
    fn table(&self, group: &[Key], wanted: &[&[Key]]) -> Result<Sheet> {
        let block = self.block;
        let mut headings = block.found.header.headings.clone();
        let mut of_headings = group.to_vec();
        for (heading, meaning) in headings.iter_mut().zip(&block.found.meanings) {
            if meaning.group.is_empty() || meaning.group == group {
                of_headings.extend(meaning.implies.iter().cloned());
            } else if wanted.contains(&meaning.group.as_slice()) {
                heading.column_beside = heading.column.take();
                heading.belonging = Belonging::OtherGroup;
            } else {
                heading.column = None;
                heading.harmless = Some("not of the table that was asked for");
            }
        }
        let part = Part {
            shared_titles: Vec::new(),
            titles: block.titles.clone(),
            header_row: block.header_row.clone(),
            headings,
            below: block.data.clone(),
        };
        let mut sheet = Sheet::new(self.source, Keyed { part, implied: Vec::new() }, self.glossary.columns())?;
        Surroundings::of(&sheet, block, of_headings, self.stated, self.glossary).complete(&mut sheet);
        self.note_other_rows(&mut sheet);
        Ok(sheet)
    }

    fn note_other_rows(&self, sheet: &mut Sheet) {
        let mut rows: Vec<RawRow> = self.block.sections.iter().flatten().chain(&self.block.remarks).cloned().collect();
        rows.sort_by_key(|row| row.line);
        let mut findings = Findings::default();
        for row in &rows {
            findings.note("remark-rows", format!("{}, line {}", sheet.name, row.line), READ_AS_WORDS);
        }
        for row in self.block.sections.iter().flatten().filter(|row| is_data_in_one_cell(row)) {
            findings.warn("rows-not-read", format!("{}, line {}", sheet.name, row.line), IN_ONE_CELL);
        }
        sheet.remarks.extend(rows);
        sheet.findings.extend(findings.into_vec());
    }
}

/// As a row is whose tabs have become blanks. A caption has hardly two numbers of which one has decimals.
fn is_data_in_one_cell(row: &RawRow) -> bool {
    let text = row.joined();
    let pieces = text.split([' ', '\t', ';', ',', '|']).filter(|piece| is_number(piece) && *piece != "802.11");
    let numbers: Vec<&str> = pieces.skip(usize::from(key(&text).starts_with("table"))).collect();
    numbers.len() > 1 && numbers.iter().any(|number| number.contains('.'))
}
