//! Gives a table the columns that the words around it stand for.

use indexmap::IndexSet;

use super::blocks::Block;
use super::glossary::{Glossary, Key};
use crate::finding::Findings;
use crate::problem::quoted;
use crate::table::cells::{RawCell, RawRow, Stored};
use crate::table::column::Column;
use crate::table::header::Belonging;
use crate::table::row::Row;
use crate::table::sheet::Sheet;

const BY_THE_USER: &str = "your word";
const BY_A_HEADING: &str = "a heading";
const BY_A_SECTION: &str = "a section row";

struct Section {
    line: usize,
    keys: Vec<Key>,
}

/// What is said about a table outside its cells. The fields stand in the order in which they count.
pub(super) struct Surroundings<'a> {
    glossary: &'a dyn Glossary,
    stated: &'a [Key],
    of_headings: Vec<Key>,
    sections: Vec<Section>,
    of_titles: Vec<Key>,
    of_the_sheet: Vec<Key>,
    of_remarks: Vec<Key>,
}

fn value_of<'k>(keys: &'k [Key], column: &str) -> Option<&'k str> {
    keys.iter().find(|key| key.column == column).map(|key| key.value.as_str())
}

impl<'a> Surroundings<'a> {
    pub fn of(
        sheet: &Sheet,
        block: &Block,
        of_headings: Vec<Key>,
        stated: &'a [Key],
        glossary: &'a dyn Glossary,
    ) -> Self {
        // The lowest row comes first, since it is the nearest.
        let keys_in = |rows: &[RawRow]| rows.iter().rev().flat_map(|row| glossary.keys_in(&row.joined())).collect();
        let section = |rows: &Vec<RawRow>| Section { line: rows[0].line, keys: keys_in(rows) };
        Self {
            glossary,
            stated,
            of_headings,
            sections: block.sections.iter().map(section).collect(),
            of_titles: keys_in(&block.titles),
            of_the_sheet: sheet.origin.sheet.iter().flat_map(|name| glossary.keys_in(name)).collect(),
            of_remarks: glossary.keys_in_remarks(&Vec::from_iter(block.remarks.iter().map(RawRow::joined))),
        }
    }

    pub fn complete(&self, sheet: &mut Sheet) {
        let mut findings = Findings::default();
        for column in self.glossary.columns() {
            match sheet.position(column.name) {
                Some(position) => self.fill_empty_cells(sheet, column.name, position, &mut findings),
                None => self.add_column(sheet, column.name, &mut findings),
            }
        }
        sheet.findings.extend(findings.into_vec());
    }

    /// A row's own cell outranks all else.
    fn fill_empty_cells(&self, sheet: &mut Sheet, column: &str, position: usize, findings: &mut Findings) {
        let Some(&(value, source)) = self.for_the_whole_table(column).first() else { return };
        for row in &mut sheet.rows {
            let own = row.text(position);
            if own.is_empty() {
                row.cells.resize(row.cells.len().max(position + 1), RawCell::default());
                row.cells[position] = RawCell::new(value, Stored::Text);
            } else if !self.glossary.is_same(column, own, value) {
                let place = format!("{}, line {}", sheet.name, row.line);
                findings.warn("keys-differ", place, differ(column, (own, "its cell"), (value, source)));
            }
        }
    }

    fn add_column(&self, sheet: &mut Sheet, column: &'static str, findings: &mut Findings) {
        let mut cells = Vec::new();
        let mut first_source = None;
        for row in sheet.rows() {
            let of_the_row = self.glossary.key_in_row(row, column);
            let mut statements = self.for_the_whole_table(column);
            statements.extend(of_the_row.as_deref().map(|value| (value, "another cell")));
            statements.extend(self.caption_of(row, column));
            let Some(&(value, source)) = statements.first() else {
                cells.push(String::new());
                continue;
            };
            // A caption may well be vaguer than a cell, or name one of two masses.
            let is_in_doubt = |other: &&(&str, &str)| {
                let has_groups = sheet.headings.iter().any(|own| own.is_of_another_group());
                let is_for_all_rows = source == BY_THE_USER || source == BY_A_HEADING && !has_groups;
                is_for_all_rows && !other.0.is_empty() && !self.glossary.is_same(column, value, other.0)
            };
            if source == BY_A_SECTION
                && let Some(section) = self.sections_above(row).last().filter(|section| section.keys.is_empty())
            {
                let message = format!("This section row was not understood, so its rows keep the {column} above it.");
                findings.warn("section-not-read", format!("{}, line {}", sheet.name, section.line), message);
            }
            if let Some(&other) = statements.iter().find(is_in_doubt) {
                findings.warn("keys-differ", &sheet.name, differ(column, (value, source), other));
            }
            if !value.is_empty() {
                first_source.get_or_insert(source);
            }
            cells.push(value.to_owned());
        }
        let Some(source) = first_source else { return };
        let values: IndexSet<&str> = cells.iter().map(String::as_str).filter(|value| !value.is_empty()).collect();
        let name = Vec::from_iter(values).join(", ");
        sheet.add_column(column, Belonging::Implied { name, source }, &cells);
    }

    fn for_the_whole_table(&self, column: &str) -> Vec<(&str, &'static str)> {
        let statements = [(self.stated, BY_THE_USER), (&self.of_headings[..], BY_A_HEADING)];
        statements.into_iter().filter_map(|(keys, source)| Some((value_of(keys, column)?, source))).collect()
    }

    fn sections_above(&self, row: Row) -> &[Section] {
        &self.sections[..self.sections.partition_point(|section| section.line < row.line())]
    }

    /// A band holds until the next one. Any other key ends with its section, since the next may have its own words.
    fn caption_of(&self, row: Row, column: &str) -> Option<(&str, &'static str)> {
        let above = self.sections_above(row);
        let reach = if column == Column::BAND.name { above.len() } else { 1 };
        let of_a_section = above.iter().rev().take(reach).find_map(|section| value_of(&section.keys, column));
        let statements = [
            (of_a_section, BY_A_SECTION),
            (value_of(&self.of_titles, column), "the title"),
            (value_of(&self.of_the_sheet, column), "the sheet's name"),
            (value_of(&self.of_remarks, column), "the limit under the table"),
        ];
        statements.into_iter().find_map(|(value, source)| Some((value?, source)))
    }
}

impl Sheet {
    /// Whether this column is not in the table, and a title, a section row or the sheet's name gave it.
    pub fn has_from_a_caption(&self, column: &str) -> bool {
        let belonging = self.position(column).map(|position| &self.headings[position].belonging);
        matches!(belonging, Some(Belonging::Implied { source, .. }) if *source != BY_THE_USER)
    }
}

/// Each is a value and where it is stated.
fn differ(column: &str, taken: (&str, &str), other: (&str, &str)) -> String {
    format!(
        "{column} was taken as {} by {}, but is {} by {}. Correct one of them.",
        quoted(taken.0),
        taken.1,
        quoted(other.0),
        other.1
    )
}
