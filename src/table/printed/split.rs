//! Splits a worksheet into printed tables, and the rows of each table into data, section rows and remarks.

use super::glossary::Glossary;
use super::header::PrintedHeaderFinder;
use crate::table::cells::{CellStorage, RawCell, RawRow};
use crate::table::column::Column;
use crate::table::header::{HeaderFinder, TableHeader};
use crate::table::printed_number::PrintedNumber;
use crate::table::raw_table::RawTable;
use crate::table::remarks::{has_data, is_footnote, is_remark, says_continued};

/// A header and the rows that belong to it.
pub(super) struct PrintedTable<'a> {
    pub glossary: &'a dyn Glossary,
    /// The titles, the header and the rows of data.
    pub raw: RawTable,
    /// The runs of section rows, such as `Hotspot (10 mm)`, which describe the data below them.
    pub sections: Vec<Vec<RawRow>>,
    pub remarks: Vec<RawRow>,
}

/// Returns the tables in `rows`. `header` is that of the first table.
pub(super) fn split<'a>(
    rows: &[RawRow],
    header: TableHeader,
    finder: &PrintedHeaderFinder<'a>,
) -> Vec<PrintedTable<'a>> {
    let mut index = header.rows.end;
    // A further header needs two known columns, unless the current header has fewer.
    let mut current_matched = header.matched;
    let mut current = PrintedTable::new(&rows[..header.rows.start], rows, header, finder.glossary);
    let mut tables = Vec::new();
    while index < rows.len() {
        let run = finder.run_at(rows, index);
        let is_a_header = |header: &TableHeader| header.is_complete() && header.matched >= current_matched.min(2);
        let Some(next) = finder.best_in(rows, run.clone()).filter(is_a_header) else {
            current.add_rows(&rows[index..rows.len().min(run.end + 1)]);
            index = run.end + 1;
            continue;
        };
        let between = &rows[index..next.rows.start];
        let belongs_above = |row: &RawRow| is_a_note(row) || finder.glossary.is_aside(&row.joined());
        let (notes, titles) = between.split_at(between.iter().rposition(belongs_above).map_or(0, |last| last + 1));
        current.add_rows(notes);
        index = next.rows.end;
        if !current.is_continued_by(titles, &next) {
            current_matched = next.matched;
            tables.push(std::mem::replace(&mut current, PrintedTable::new(titles, rows, next, finder.glossary)));
        }
    }
    tables.push(current);
    tables
}

/// Whether a row is a remark. A short numbered row such as `1. Head SAR` is a section row and not a footnote.
fn is_a_note(row: &RawRow) -> bool {
    // The value is our choice.
    const MAX_SECTION_WORDS: usize = 6;
    let is_numbered = is_footnote(row) && row.text(0).starts_with(|character: char| character.is_ascii_digit());
    let is_short = row.joined().split_whitespace().count() <= MAX_SECTION_WORDS;
    is_remark(row) && !(is_numbered && is_short)
}

fn has_plain_number(row: &RawRow) -> bool {
    row.filled().filter_map(PrintedNumber::parse).any(|number| number.is_plain())
}

impl<'a> PrintedTable<'a> {
    fn new(titles: &[RawRow], rows: &[RawRow], header: TableHeader, glossary: &'a dyn Glossary) -> Self {
        let header_row = rows[header.rows.end - 1].clone();
        let raw = RawTable { titles: titles.to_vec(), header_row, headings: header.headings, ..RawTable::default() };
        Self { glossary, raw, sections: Vec::new(), remarks: Vec::new() }
    }

    /// Whether `next`, under `titles`, is this table's header again after a page break.
    fn is_continued_by(&self, titles: &[RawRow], next: &TableHeader) -> bool {
        let texts = self.raw.headings.iter().map(|heading| &heading.text);
        let has_same_header = texts.eq(next.headings.iter().map(|heading| &heading.text));
        let repeats_a_title = |row: &RawRow| self.raw.titles.iter().any(|title| title.has_same_texts(row));
        has_same_header && titles.iter().all(|row| says_continued(row) || repeats_a_title(row))
    }

    fn column_at(&self, position: usize) -> Option<&'a Column> {
        self.raw.column_at(position, self.glossary.columns())
    }

    /// Classifies consecutive rows as remarks, section rows or data.
    fn add_rows(&mut self, rows: &[RawRow]) {
        let mut section = Vec::new();
        for row in rows {
            let is_data = has_data(row, |position| self.column_at(position));
            if is_a_note(row) && !is_data || !has_plain_number(row) && self.glossary.is_aside(&row.joined()) {
                self.remarks.push(row.clone());
            } else if self.is_section_row(row) {
                section.push(row.clone());
            } else {
                self.raw.below.push(self.as_data(row, &section));
                self.end_section(std::mem::take(&mut section));
            }
        }
        self.end_section(section);
    }

    fn end_section(&mut self, section: Vec<RawRow>) {
        if !section.is_empty() {
            self.sections.push(section);
        }
    }

    /// A section row has one or two texts, none of which is a value of its column or a mistyped one.
    fn is_section_row(&self, row: &RawRow) -> bool {
        let mut has_only_keys = true;
        for (position, cell) in row.cells.iter().enumerate().filter(|(_, cell)| !cell.text.is_empty()) {
            let column = self.column_at(position);
            let is_value_column = column.is_some_and(|column| !column.fills_down);
            let looks_numeric = cell.text.starts_with(|first: char| first.is_numeric() || "<≤±+".contains(first));
            let is_a_sentence = cell.text.split_whitespace().count() > 2;
            if is_value_column && looks_numeric && !is_a_sentence {
                return false;
            }
            has_only_keys &= column.is_some() && !is_value_column;
        }
        let texts = row.distinct_text_count();
        !has_plain_number(row) && (texts == 1 || texts == 2 && !has_only_keys)
    }

    /// Returns `row` with its merged cells resolved, and its empty keys filled from the section rows directly above.
    fn as_data(&self, row: &RawRow, section: &[RawRow]) -> RawRow {
        let mut row = row.clone();
        for position in 0..self.raw.headings.len() {
            let Some(column) = self.column_at(position) else { continue };
            let cell = row.cell_mut(position);
            if column.fills_down && cell.text.is_empty() {
                let key = section.iter().rev().find_map(|above| self.key_in_section(above, position, column));
                cell.text = key.unwrap_or_default();
            } else if !column.fills_down && cell.storage == CellStorage::Merged {
                *cell = RawCell::new(if column.may_be_merged { &cell.text } else { "" }, CellStorage::Text);
            }
        }
        row
    }

    /// Returns the section row's text in this column, or else the key that the whole row names for the column.
    fn key_in_section(&self, section: &RawRow, position: usize, column: &Column) -> Option<String> {
        if !section.text(position).is_empty() {
            return Some(section.text(position).to_owned());
        }
        let key = self.glossary.keys_in(&section.joined()).into_iter().find(|key| key.column == column.name)?;
        Some(key.value).filter(|value| !value.is_empty())
    }
}
