//! Sorts the rows of a sheet into tables, and those of a table into data, sections and remarks.

use super::header::{Finder, Found, distinct_texts, run_without_data};
use crate::table::cells::{RawCell, RawRow, Stored};
use crate::table::column::Column;
use crate::table::remarks::{has_figures, is_footnote, is_remark};
use crate::table::stacked::says_continued;
use crate::table::written::Written;

/// A header, and the rows that belong to it.
pub(super) struct Block {
    pub titles: Vec<RawRow>,
    pub header_row: RawRow,
    pub found: Found,
    pub data: Vec<RawRow>,
    /// Each run of rows such as `Hotspot (10 mm)`, which say what the rows below are about.
    pub sections: Vec<Vec<RawRow>>,
    pub remarks: Vec<RawRow>,
}

pub(super) fn blocks(rows: &[RawRow], first: Found, finder: &Finder) -> Vec<Block> {
    let mut index = first.header.row + 1;
    let mut current = Block::new(&rows[..first.first_row], rows, first);
    let mut blocks = Vec::new();
    while index < rows.len() {
        let run = run_without_data(rows, index);
        let is_a_header =
            |found: &Found| found.is_whole() && found.header.matched >= 2.min(current.found.header.matched);
        let Some(next) = finder.best_in(rows, run.clone()).filter(is_a_header) else {
            current.sort_in(&rows[index..rows.len().min(run.end + 1)], finder);
            index = run.end + 1;
            continue;
        };
        let between = &rows[index..next.first_row];
        let is_of_the_last = |row: &RawRow| is_a_note(row) || finder.glossary.is_aside(&row.joined());
        let (notes, titles) = between.split_at(between.iter().rposition(is_of_the_last).map_or(0, |last| last + 1));
        current.sort_in(notes, finder);
        index = next.header.row + 1;
        if !current.goes_on_under(titles, &next) {
            blocks.push(std::mem::replace(&mut current, Block::new(titles, rows, next)));
        }
    }
    blocks.push(current);
    blocks
}

/// `1. Head SAR` is numbered like a footnote, and is none.
fn is_a_note(row: &RawRow) -> bool {
    // Our choice.
    const MOST_WORDS_OF_A_SECTION: usize = 6;
    let is_numbered = is_footnote(row) && row.text(0).starts_with(|character: char| character.is_ascii_digit());
    let is_short = row.joined().split_whitespace().count() <= MOST_WORDS_OF_A_SECTION;
    is_remark(row) && !(is_numbered && is_short)
}

fn has_plain_number(row: &RawRow) -> bool {
    row.filled().filter_map(Written::parse).any(|written| written.is_plain())
}

impl Block {
    fn new(titles: &[RawRow], rows: &[RawRow], found: Found) -> Self {
        Self {
            titles: titles.to_vec(),
            header_row: rows[found.header.row].clone(),
            found,
            data: Vec::new(),
            sections: Vec::new(),
            remarks: Vec::new(),
        }
    }

    /// Whether this is the same table after a page break.
    fn goes_on_under(&self, titles: &[RawRow], next: &Found) -> bool {
        let own_texts = self.found.header.headings.iter().map(|heading| &heading.text);
        let has_same_header = own_texts.eq(next.header.headings.iter().map(|heading| &heading.text));
        has_same_header && titles.iter().all(|row| says_continued(row) || self.repeats_a_title(row))
    }

    fn repeats_a_title(&self, row: &RawRow) -> bool {
        self.titles.iter().any(|title| title.filled().eq(row.filled()))
    }

    fn column_at<'a>(&self, position: usize, finder: &Finder<'a>) -> Option<&'a Column> {
        let name = self.found.header.headings.get(position)?.column?;
        finder.glossary.columns().iter().find(|column| column.name == name)
    }

    /// Rows that follow each other in the file.
    fn sort_in(&mut self, rows: &[RawRow], finder: &Finder) {
        let mut section = Vec::new();
        for row in rows {
            let is_data = has_figures(row, |position| self.column_at(position, finder));
            if is_a_note(row) && !is_data || !has_plain_number(row) && finder.glossary.is_aside(&row.joined()) {
                self.remarks.push(row.clone());
            } else if self.is_a_section(row, finder) {
                section.push(row.clone());
            } else {
                let data = self.as_data(row, &section, finder);
                self.data.push(data);
                self.close(&mut section);
            }
        }
        self.close(&mut section);
    }

    fn close(&mut self, section: &mut Vec<RawRow>) {
        if !section.is_empty() {
            self.sections.push(std::mem::take(section));
        }
    }

    /// One or two texts, none of which is, or is a slip for, a value of its column.
    fn is_a_section(&self, row: &RawRow, finder: &Finder) -> bool {
        let mut only_has_keys = true;
        for (position, cell) in row.cells.iter().enumerate().filter(|(_, cell)| !cell.text.is_empty()) {
            let column = self.column_at(position, finder);
            let is_under_a_value = column.is_some_and(|column| !column.fills_down);
            let starts_like_a_number =
                cell.text.starts_with(|first: char| first.is_numeric() || "<≤±+".contains(first));
            let is_a_sentence = cell.text.split_whitespace().count() > 2;
            if is_under_a_value && starts_like_a_number && !is_a_sentence {
                return false;
            }
            only_has_keys &= column.is_some() && !is_under_a_value;
        }
        let texts = distinct_texts(row).len();
        !has_plain_number(row) && (texts == 1 || texts == 2 && !only_has_keys)
    }

    /// With its merged cells resolved, and its empty keys from the section that it opens.
    fn as_data(&self, row: &RawRow, section: &[RawRow], finder: &Finder) -> RawRow {
        let mut row = row.clone();
        for position in 0..self.found.header.headings.len() {
            let Some(column) = self.column_at(position, finder) else { continue };
            row.cells.resize(row.cells.len().max(position + 1), RawCell::default());
            let cell = &mut row.cells[position];
            if column.fills_down {
                if cell.text.is_empty()
                    && let Some(text) = section.iter().rev().find_map(|above| key_in(above, position, column, finder))
                {
                    cell.text = text;
                }
            } else if cell.stored == Stored::Merged {
                *cell = if column.may_be_shared { RawCell::new(&cell.text, Stored::Text) } else { RawCell::default() };
            }
        }
        row
    }
}

/// What a section row gives for a column: a key that it names, or else its text in that column.
fn key_in(section: &RawRow, position: usize, column: &Column, finder: &Finder) -> Option<String> {
    let named = finder.glossary.keys_in(&section.joined()).into_iter().find(|key| key.column == column.name);
    let own = section.text(position);
    match named {
        Some(key) if own.is_empty() && !key.value.is_empty() => Some(key.value),
        _ if own.is_empty() => None,
        _ => Some(own.to_owned()),
    }
}
