//! Fills in the keys of a printed table, such as its band or mass, from the text around its cells.
//!
//! The first of these that states a key decides: the row's cell in that column, the user, a heading, another cell of
//! the row, a section row, the title, the worksheet's name, and a limit that is quoted under the table.

use indexmap::IndexSet;

use super::glossary::Glossary;
use super::split::PrintedTable;
use crate::finding::Findings;
use crate::finding::about_tables::{KEYS_DIFFER, SECTION_NOT_READ};
use crate::problem::quoted;
use crate::table::cells::{CellStorage, RawCell, RawRow};
use crate::table::column::{Column, KeyValue};
use crate::table::heading::{ColumnScope, Heading};
use crate::table::row::Row;
use crate::table::sheet::Sheet;

const BY_THE_USER: &str = "your word";
const BY_A_HEADING: &str = "a heading";
const BY_A_SECTION: &str = "a section row";

/// The value of a key, and the place that states it, in the words of messages.
type KeyStatement<'a> = (&'a str, &'static str);

/// The keys that a run of section rows states.
struct SectionKeys {
    line: usize,
    keys: Vec<KeyValue>,
}

/// The keys that are stated for a table outside its cells. Each list is in order of precedence.
pub(super) struct KeySources<'a> {
    glossary: &'a dyn Glossary,
    /// The keys from the user and the headings, which apply to every row.
    table_wide: [(&'a [KeyValue], &'static str); 2],
    sections: Vec<SectionKeys>,
    /// The keys that apply where no section row states another.
    captions: [(Vec<KeyValue>, &'static str); 3],
}

fn value_of<'a>(keys: &'a [KeyValue], column: &str) -> Option<&'a str> {
    keys.iter().find(|key| key.column == column).map(|key| key.value.as_str())
}

impl<'a> KeySources<'a> {
    pub fn new(
        table: &PrintedTable<'a>,
        sheet: &Sheet,
        user_keys: &'a [KeyValue],
        heading_keys: &'a [KeyValue],
    ) -> Self {
        let glossary = table.glossary;
        // The lowest row comes first, since it is the nearest to the data.
        let keys_in = |rows: &[RawRow]| rows.iter().rev().flat_map(|row| glossary.keys_in(&row.joined())).collect();
        let sections = table.sections.iter().map(|rows| SectionKeys { line: rows[0].line, keys: keys_in(rows) });
        let remarks = Vec::from_iter(table.remarks.iter().map(RawRow::joined));
        let captions = [
            (keys_in(&table.raw.titles), "the title"),
            (sheet.origin.sheet.iter().flat_map(|name| glossary.keys_in(name)).collect(), "the sheet's name"),
            (glossary.keys_in_remarks(&remarks), "the limit under the table"),
        ];
        let table_wide = [(user_keys, BY_THE_USER), (heading_keys, BY_A_HEADING)];
        Self { glossary, table_wide, sections: sections.collect(), captions }
    }

    pub fn apply_to(&self, sheet: &mut Sheet) {
        let mut findings = Findings::default();
        for column in self.glossary.columns() {
            match sheet.position(column.name) {
                Some(position) => self.fill_empty_cells(sheet, column.name, position, &mut findings),
                None => self.add_column(sheet, column.name, &mut findings),
            }
        }
        sheet.findings.extend(findings.into_vec());
    }

    /// Fills the empty cells of a column from a table-wide key. A cell that differs is kept, with a warning.
    fn fill_empty_cells(&self, sheet: &mut Sheet, column: &str, position: usize, findings: &mut Findings) {
        let Some(&(value, source)) = self.table_wide(column).first() else { return };
        for row in &mut sheet.rows {
            let text = row.text(position);
            if text.is_empty() {
                *row.cell_mut(position) = RawCell::new(value, CellStorage::Text);
            } else if !self.glossary.is_same(column, text, value) {
                let place = format!("{}, line {}", sheet.name, row.line);
                findings.record(KEYS_DIFFER, place, conflict(column, (text, "its cell"), (value, source)));
            }
        }
    }

    /// Adds a column that the table lacks, if its value is stated for any row.
    fn add_column(&self, sheet: &mut Sheet, column: &'static str, findings: &mut Findings) {
        let has_groups = sheet.headings.iter().any(Heading::is_of_another_group);
        let mut cells = Vec::new();
        let mut first_source = None;
        for row in sheet.rows() {
            let in_other_cell = self.glossary.key_in_row(row, column);
            let mut statements = self.table_wide(column);
            statements.extend(in_other_cell.as_deref().map(|value| (value, "another cell")));
            statements.extend(self.in_captions(row, column));
            let Some(&(value, source)) = statements.first() else {
                cells.push(String::new());
                continue;
            };
            if source == BY_A_SECTION
                && let Some(section) = self.sections_above(row).last().filter(|section| section.keys.is_empty())
            {
                let cause = format!("This section row was not understood, so its rows keep the {column} above it.");
                findings.record(SECTION_NOT_READ.naming(column), sheet.line_place(section.line), cause);
            }
            // Only a key for all rows can conflict: a caption may be vaguer than a cell, or name one mass of two.
            let is_for_all_rows = source == BY_THE_USER || source == BY_A_HEADING && !has_groups;
            let differs =
                |(other, _): &&KeyStatement| !other.is_empty() && !self.glossary.is_same(column, value, other);
            if is_for_all_rows && let Some(&other) = statements.iter().find(differs) {
                findings.record(KEYS_DIFFER, &sheet.name, conflict(column, (value, source), other));
            }
            if !value.is_empty() {
                first_source.get_or_insert(source);
            }
            cells.push(value.to_owned());
        }
        let Some(source) = first_source else { return };
        let values: IndexSet<&str> = cells.iter().map(String::as_str).filter(|value| !value.is_empty()).collect();
        let name = Vec::from_iter(values).join(", ");
        sheet.add_column(column, ColumnScope::Implied { name, source }, &cells);
    }

    fn table_wide(&self, column: &str) -> Vec<KeyStatement<'_>> {
        self.table_wide.iter().filter_map(|&(keys, source)| Some((value_of(keys, column)?, source))).collect()
    }

    fn sections_above(&self, row: Row) -> &[SectionKeys] {
        &self.sections[..self.sections.partition_point(|section| section.line < row.line())]
    }

    /// Returns the key that a section row or a caption states for this row. A band applies until a section names
    /// another band. Any other key ends with its section, since the next section may state it in unknown words.
    fn in_captions(&self, row: Row, column: &str) -> Option<KeyStatement<'_>> {
        let above = self.sections_above(row);
        let reach = if column == Column::BAND.name { above.len() } else { 1 };
        let sections = above.iter().rev().take(reach).map(|section| (&section.keys, BY_A_SECTION));
        let captions = self.captions.iter().map(|(keys, source)| (keys, *source));
        sections.chain(captions).find_map(|(keys, source)| Some((value_of(keys, column)?, source)))
    }
}

impl Sheet {
    /// Whether the file lacks this column, and the text around the table supplied it, rather than the user.
    pub fn has_from_a_caption(&self, column: &str) -> bool {
        let scope = self.position(column).map(|position| &self.headings[position].scope);
        matches!(scope, Some(ColumnScope::Implied { source, .. }) if *source != BY_THE_USER)
    }
}

fn conflict(column: &str, (value, source): KeyStatement, (other, other_source): KeyStatement) -> String {
    format!("{column} was taken as {} by {source}, but is {} by {other_source}.", quoted(value), quoted(other))
}
