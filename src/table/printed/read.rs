//! Reads the printed tables of a file: one for each header, and for each group of columns under it.

use super::glossary::Glossary;
use super::header::PrintedHeaderFinder;
use super::implied_keys::KeySources;
use super::split::{PrintedTable, split};
use crate::finding::Findings;
use crate::finding::about_tables::{REMARK_ROWS, ROWS_IN_ONE_CELL};
use crate::names::key;
use crate::problem::{Problem, Result, quoted};
use crate::table::cells::RawRow;
use crate::table::choose_sheets::{ChosenSheet, choose_sheets};
use crate::table::column::KeyValue;
use crate::table::formats::read_file;
use crate::table::header::HeaderFinder;
use crate::table::heading::{ColumnScope, HeadingLookup};
use crate::table::number::is_number;
use crate::table::origin::TableOrigin;
use crate::table::sheet::Sheet;

impl Sheet {
    pub fn read_printed(origin: &TableOrigin, glossary: &dyn Glossary) -> Result<Vec<Self>> {
        Self::parse_printed(&read_file(&origin.path)?, origin, glossary)
    }

    pub fn parse_printed(bytes: &[u8], origin: &TableOrigin, glossary: &dyn Glossary) -> Result<Vec<Self>> {
        let user_keys = user_keys(origin, glossary)?;
        let finder = PrintedHeaderFinder { glossary, lookup: HeadingLookup::new(glossary.columns(), &origin.declared) };
        let mut sheets = Vec::new();
        for mut chosen in choose_sheets(bytes, origin, &finder, None).map_err(|problem| problem.in_file(origin))? {
            let mut rows = std::mem::take(&mut chosen.raw.rows);
            // The glossary also judges a column by its cells, so the header is found again once they have their `%`.
            chosen.raw.appearance.apply_percent_format(&mut rows, |_| true);
            let header = finder.find(&rows).ok_or_else(|| Problem::internal("read a table", "it has no header"))?;
            for table in split(&rows, header, &finder) {
                let groups = table.groups_to_read(&user_keys);
                for group in &groups {
                    sheets.push(table.sheet_of_group(&chosen, group, &groups, &user_keys)?);
                }
            }
        }
        Ok(sheets)
    }
}

/// Returns the keys that the user gives for every row, and refuses one for an unknown column.
fn user_keys(origin: &TableOrigin, glossary: &dyn Glossary) -> Result<Vec<KeyValue>> {
    let mut keys = Vec::new();
    for (name, value) in &origin.declared.values {
        let Some(column) = glossary.columns().iter().find(|column| column.name == name) else {
            let known: Vec<&str> = glossary.columns().iter().map(|column| column.name).collect();
            let cause = format!("a value is given for {}, which this kind of table does not use", quoted(name));
            return Err(Problem::new(cause, format!("remove it, or name one of {}", known.join(", "))).in_file(origin));
        };
        keys.push(KeyValue { column: column.name, value: value.clone() });
    }
    Ok(keys)
}

impl PrintedTable<'_> {
    /// Returns the keys of each side-by-side group of columns that is read. A table without groups has one empty group.
    fn groups_to_read(&self, user_keys: &[KeyValue]) -> Vec<&[KeyValue]> {
        let mut groups: Vec<&[KeyValue]> = Vec::new();
        for heading in &self.raw.headings {
            if !heading.group.is_empty() && !groups.contains(&heading.group.as_slice()) {
                groups.push(&heading.group);
            }
        }
        // This puts 1 g before 10 g.
        groups.sort_by_key(|group| group[0].value.parse::<u32>().ok());
        let conflict =
            |a: &KeyValue, b: &KeyValue| a.column == b.column && !self.glossary.is_same(a.column, &a.value, &b.value);
        let agrees_with_user =
            |group: &&[KeyValue]| !group.iter().any(|key| user_keys.iter().any(|user| conflict(key, user)));
        if groups.iter().any(agrees_with_user) {
            groups.retain(agrees_with_user);
        }
        if groups.is_empty() { vec![&[]] } else { groups }
    }

    /// Builds the table of one group of columns. `groups` are all the groups that are read.
    fn sheet_of_group(
        &self,
        chosen: &ChosenSheet,
        group: &[KeyValue],
        groups: &[&[KeyValue]],
        user_keys: &[KeyValue],
    ) -> Result<Sheet> {
        let mut raw = self.raw.clone();
        let mut heading_keys = group.to_vec();
        for heading in &mut raw.headings {
            if heading.group.is_empty() || heading.group == group {
                heading_keys.extend(heading.implies.iter().cloned());
            } else if groups.contains(&heading.group.as_slice()) {
                heading.column_beside = heading.column.take();
                heading.scope = ColumnScope::OtherGroup;
            } else {
                heading.column = None;
                heading.harmless = Some("not of the table that was asked for");
            }
        }
        let mut sheet = Sheet::new(chosen, raw, self.glossary.columns())?;
        KeySources::new(self, &sheet, user_keys, &heading_keys).apply_to(&mut sheet);
        self.report_text_rows(&mut sheet);
        Ok(sheet)
    }

    /// Lists the section rows and remarks in a note, and warns of those that look like data.
    fn report_text_rows(&self, sheet: &mut Sheet) {
        let mut rows: Vec<RawRow> = self.sections.iter().flatten().chain(&self.remarks).cloned().collect();
        rows.sort_by_key(|row| row.line);
        let mut findings = Findings::default();
        for row in &rows {
            let cause = "These rows were read as section rows or remarks, not as data.";
            findings.record(REMARK_ROWS, sheet.line_place(row.line), cause);
        }
        for row in self.sections.iter().flatten().filter(|row| is_data_in_one_cell(row)) {
            let cause = "These rows look like data in one cell, and were not read.";
            findings.record(ROWS_IN_ONE_CELL, sheet.line_place(row.line), cause);
        }
        sheet.remarks.extend(rows);
        sheet.findings.extend(findings.into_vec());
    }
}

/// Whether a row looks like data whose tabs have become spaces. A caption rarely has two numbers, one with decimals.
fn is_data_in_one_cell(row: &RawRow) -> bool {
    let text = row.joined();
    let pieces = text.split([' ', '\t', ';', ',', '|']).filter(|piece| is_number(piece) && *piece != "802.11");
    let numbers: Vec<&str> = pieces.skip(usize::from(key(&text).starts_with("table"))).collect();
    numbers.len() > 1 && numbers.iter().any(|number| number.contains('.'))
}
