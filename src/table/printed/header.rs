//! Finds a header of one or several rows, and joins the texts that stand over each column.

use std::ops::Range;

use indexmap::IndexSet;

use super::glossary::{Glossary, Meaning, Stack};
use crate::table::cells::{RawRow, Stored, stands_for_nothing};
use crate::table::column::Spellings;
use crate::table::header::{Header, Heading, TITLE_ROWS, heads_remarks};
use crate::table::origin::Declared;
use crate::table::written::Written;
use crate::units::Unit;

// Both are our choices.
const MOST_ROWS: usize = 5;
/// This many rows under a header show what its columns hold.
const SAMPLE_ROWS: usize = 300;

pub(super) struct Found {
    pub first_row: usize,
    pub header: Header,
    /// One for each heading.
    pub meanings: Vec<Meaning>,
}

impl Found {
    pub fn is_whole(&self) -> bool {
        self.header.missing.is_empty() && self.header.matched > 0
    }

    /// How many of its headings have a meaning that no other has.
    fn understood(&self) -> usize {
        let mut read = Vec::new();
        let mut harmless = 0;
        for (meaning, heading) in self.meanings.iter().zip(&self.header.headings) {
            let claim = (meaning.column, &meaning.group, heading.parts.as_slice());
            if meaning.column.is_some() && !read.contains(&claim) {
                read.push(claim);
            }
            harmless += usize::from(meaning.harmless.is_some());
        }
        read.len() + harmless
    }
}

pub(super) struct Finder<'a> {
    pub glossary: &'a dyn Glossary,
    pub declared: &'a Declared,
}

impl Finder<'_> {
    /// The first header that has all required columns, or else the one that comes nearest.
    pub fn first(&self, rows: &[RawRow]) -> Option<Found> {
        let mut nearest: Option<Found> = None;
        let mut start = 0;
        while start < rows.len().min(TITLE_ROWS) {
            let run = run_without_data(rows, start);
            start = run.end + 1;
            let Some(found) = self.best_in(rows, run) else { continue };
            if found.is_whole() {
                return Some(found);
            }
            if nearest.as_ref().is_none_or(|nearest| found.understood() > nearest.understood()) {
                nearest = Some(found);
            }
        }
        // Any row will do to say which columns are missing.
        let mut nearest = nearest.or_else(|| (!rows.is_empty()).then(|| self.read(rows, 0..1)))?;
        // At the wrong delimiter, a whole line may pass for one heading.
        if nearest.header.headings.len() == 1 {
            nearest.header.matched = 0;
        }
        Some(nearest)
    }

    /// Of the headers that could start in these rows, the one that is best understood.
    pub fn best_in(&self, rows: &[RawRow], run: Range<usize>) -> Option<Found> {
        let is_one_column = rows.get(run.end).is_some_and(|data| data.cells.len() == 1);
        let mut best: Option<Found> = None;
        for start in run.clone().rev().take(TITLE_ROWS) {
            if is_a_caption(&rows[start]) && !is_one_column {
                continue;
            }
            let lower_rows = (start + 1..run.end).take(MOST_ROWS - 1).take_while(|&at| self.is_lower_row(rows, at));
            let found = self.read(rows, start..start + 1 + lower_rows.count());
            let is_better = best.as_ref().is_none_or(|best| {
                let only_adds_a_row = found.header.row == best.header.row && found.understood() == best.understood();
                found.understood() > best.understood() || only_adds_a_row && looks_like_an_upper_row(&rows[start])
            });
            if is_better {
                best = Some(found);
            }
        }
        best
    }

    /// Whether a row without data belongs to the header above it, and is no section row or row of keys.
    fn is_lower_row(&self, rows: &[RawRow], index: usize) -> bool {
        let row = &rows[index];
        let gives_units = row.filled().any(|text| Unit::of(text).is_some());
        if is_a_caption(row) || row.filled().any(stands_for_nothing) && !gives_units {
            return false;
        }
        let own: Vec<usize> = (0..row.cells.len()).filter(|&position| !own_text(row, position).is_empty()).collect();
        if let [only] = own[..] {
            let text = row.text(only);
            // A mass or a power may qualify a heading.
            let names_a_section = self.glossary.keys_in(text).iter().any(|key| Unit::last_in(key.column).is_none());
            if names_a_section || text.split_whitespace().count() > 2 {
                return false;
            }
        }
        let below = sample(&rows[index + 1..]);
        let is_over_figures = |at: usize| below.iter().any(|row| is_a_figure(row.text(at)));
        own.iter().any(|&position| is_over_figures(position) || rows[index - 1].text(position).is_empty())
    }

    fn read(&self, rows: &[RawRow], own: Range<usize>) -> Found {
        let columns = self.glossary.columns();
        let spellings = Spellings::of(columns);
        let below = sample(&rows[own.end..]);
        let per_column = parts_per_column(&rows[own.clone()]);
        let last_headed = per_column.iter().rposition(|parts| !parts.is_empty());
        let mut headings: Vec<Heading> = Vec::new();
        let mut stacks = Vec::new();
        for (position, parts) in per_column.into_iter().enumerate() {
            let mut heading = self.heading(position, parts);
            let mut stack = Stack {
                parts: if heading.is_ignored { Vec::new() } else { heading.parts.clone() },
                named: if heading.is_ignored { None } else { spellings.meaning(heading.name()) },
                is_renamed: heading.renamed.is_some(),
                cells: if heading.is_ignored {
                    Vec::new()
                } else {
                    below.iter().map(|row| row.text(position)).collect()
                },
            };
            // One heading, such as `Mode`, may span two columns of words.
            let is_spanned = heading.text.is_empty() && Some(position) < last_headed && stack.holds_words();
            if is_spanned
                && !stack.is_renamed
                && let Some(left) = headings.last()
            {
                heading.text.clone_from(&left.text);
                stack.parts.clone_from(&left.parts);
            }
            stacks.push(stack);
            headings.push(heading);
        }
        let mut meanings = self.glossary.meanings(&stacks);
        for (heading, meaning) in headings.iter_mut().zip(&mut meanings) {
            let is_left_over = meaning.column.is_none() && !meaning.is_in_doubt;
            if is_left_over && heading.parts.last().is_some_and(|lowest| heads_remarks(lowest)) {
                meaning.harmless = Some("remarks");
            }
            heading.column = meaning.column;
            heading.is_in_doubt = meaning.is_in_doubt;
            heading.unit = meaning.unit;
            heading.harmless = meaning.harmless;
        }
        Found { first_row: own.start, header: Header::new(own.end - 1, headings, columns), meanings }
    }

    /// The user may call a column by its whole heading, or by the lowest text of it.
    fn heading(&self, position: usize, parts: Vec<String>) -> Heading {
        let is_declared = |text: &str| self.declared.ignores(text) || self.declared.name_for(text).is_some();
        let whole = parts.join(" ");
        let text = match parts.last() {
            Some(lowest) if !is_declared(&whole) && is_declared(lowest) => lowest.clone(),
            _ => whole,
        };
        Heading { parts, ..Heading::as_declared(&text, position, self.declared) }
    }
}

/// A text spans the columns to its right, up to the next text in its own row or in one above.
fn parts_per_column(rows: &[RawRow]) -> Vec<Vec<String>> {
    let width = rows.iter().map(|row| row.cells.len()).fold(0, usize::max);
    let mut spanning = vec![""; rows.len()];
    let mut columns = Vec::new();
    for position in 0..width {
        let texts: Vec<&str> = rows.iter().map(|row| own_text(row, position)).collect();
        let first_own = texts.iter().position(|text| !text.is_empty()).unwrap_or(0);
        spanning[first_own..].copy_from_slice(&texts[first_own..]);
        let mut parts: Vec<String> =
            spanning.iter().filter(|text| !text.is_empty()).map(|text| one_line(text)).collect();
        parts.dedup();
        columns.push(parts);
    }
    columns
}

fn one_line(text: &str) -> String {
    if text.contains(['\n', '\r']) { text.split_whitespace().collect::<Vec<_>>().join(" ") } else { text.to_owned() }
}

fn own_text(row: &RawRow, position: usize) -> &str {
    let is_merged = row.cells.get(position).is_some_and(|cell| cell.stored == Stored::Merged);
    // A row of units may have a dash for none.
    let is_a_dash = ["-", "–", "—"].contains(&row.text(position));
    if is_merged || is_a_dash { "" } else { row.text(position) }
}

/// The next rows of data, up to what may be the header of the next table.
fn sample(rows: &[RawRow]) -> Vec<&RawRow> {
    let mut data = Vec::new();
    for (index, row) in rows.iter().enumerate().take(SAMPLE_ROWS) {
        let may_be_a_header = distinct_texts(row).len() > 2 && !row.filled().any(stands_for_nothing);
        if is_data(rows, index) {
            data.push(row);
        } else if may_be_a_header && !data.is_empty() {
            break;
        }
    }
    data
}

fn is_a_figure(text: &str) -> bool {
    Written::parse(text).is_some()
}

/// Converters from Word repeat a merged cell's text in every column that it spans.
pub(super) fn distinct_texts(row: &RawRow) -> IndexSet<&str> {
    row.filled().collect()
}

fn is_a_caption(row: &RawRow) -> bool {
    distinct_texts(row).len() == 1 && !row.text(0).is_empty()
}

/// Unlike a title that its commas have split, or a row such as `Tested by: A | Date: B`.
fn looks_like_an_upper_row(row: &RawRow) -> bool {
    const LEAST_TEXTS: usize = 4;
    let has_the_shape = row.text(0).is_empty() || row.filled().count() >= LEAST_TEXTS;
    has_the_shape && !row.filled().any(|text| text.contains(':'))
}

/// The rows from `start` up to the next row of data.
pub(super) fn run_without_data(rows: &[RawRow], start: usize) -> Range<usize> {
    start..(start..rows.len()).find(|&index| is_data(rows, index)).unwrap_or(rows.len())
}

/// Whether a row has figures that no header would have. `1g`, `250 mW` and `5 GHz` may be headings.
fn is_data(rows: &[RawRow], index: usize) -> bool {
    let mut plain = Vec::new();
    for (position, cell) in rows[index].cells.iter().enumerate() {
        let Some(written) = Written::parse(&cell.text) else { continue };
        if written.is_plain() {
            plain.push(cell.text.as_str());
        } else if written.unit.is_some_and(|unit| is_a_value(rows, index, position, unit)) {
            return true;
        }
    }
    !plain.is_empty() && !numbers_the_columns(&plain, rows, index)
}

fn is_a_value(rows: &[RawRow], index: usize, position: usize, unit: Unit) -> bool {
    let has_this_unit = |row: &RawRow| {
        let text = row.text(position);
        Written::parse(text).map_or_else(|| Unit::last_in(text), |written| written.unit) == Some(unit)
    };
    match unit {
        Unit::Grams => false,
        Unit::WattsPerKg | Unit::Dbm | Unit::Db | Unit::Mhz => true,
        _ => rows[..index].last().is_some_and(has_this_unit) || rows.get(index + 1).is_none_or(has_this_unit),
    }
}

/// As 1, 2 and 3 do for a sum that is headed `1+3`.
fn numbers_the_columns(numbers: &[&str], rows: &[RawRow], index: usize) -> bool {
    let count_up = numbers.iter().zip(1..).all(|(text, count)| text.parse() == Ok(count));
    let mut near = rows.iter().take(index + MOST_ROWS).skip(index.saturating_sub(MOST_ROWS));
    count_up && numbers.len() > 1 && near.any(|row| row.filled().any(|text| text.contains('+')))
}
