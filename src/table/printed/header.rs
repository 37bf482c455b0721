//! The header of a printed table: the range of rows above the data in which the glossary understands the most headings.

use std::ops::Range;

use super::data_rows::{MAX_HEADER_ROWS, run_without_data, sample_of_data};
use super::glossary::{Glossary, PrintedColumn};
use crate::table::cells::{RawRow, is_placeholder};
use crate::table::column::Column;
use crate::table::header::{HeaderFinder, MAX_TITLE_ROWS, Spanning, TableHeader};
use crate::table::heading::{Heading, HeadingLookup, is_remark_heading};
use crate::table::printed_number::PrintedNumber;
use crate::units::Unit;

pub(super) struct PrintedHeaderFinder<'a> {
    pub glossary: &'a dyn Glossary,
    pub lookup: HeadingLookup<'a>,
}

impl HeaderFinder for PrintedHeaderFinder<'_> {
    const SPANNING: Spanning = Spanning::Nested;

    fn columns(&self) -> &[Column] {
        self.lookup.columns
    }

    fn run_at(&self, rows: &[RawRow], start: usize) -> Range<usize> {
        run_without_data(rows, start)
    }

    /// Any row but a caption may start a header. The lowest row is tried first.
    fn candidates(&self, rows: &[RawRow], run: Range<usize>) -> Vec<Range<usize>> {
        let is_one_column = rows.get(run.end).is_some_and(|data| data.cells.len() == 1);
        let with_lower_rows = |start: usize| {
            let following = (start + 1..run.end).take(MAX_HEADER_ROWS - 1);
            start..start + 1 + following.take_while(|&index| self.is_lower_row(rows, index)).count()
        };
        let starts = run.clone().rev().take(MAX_TITLE_ROWS);
        starts.filter(|&start| is_one_column || !is_a_caption(&rows[start])).map(with_lower_rows).collect()
    }

    fn headings(&self, rows: &[RawRow], candidate: Range<usize>, stacks: Vec<Vec<&str>>) -> Vec<Heading> {
        let data = sample_of_data(&rows[candidate.end..]);
        let last_headed = stacks.iter().rposition(|stack| stack.iter().any(|text| !text.is_empty()));
        let mut headings: Vec<Heading> = Vec::new();
        let mut raw_columns = Vec::new();
        for (position, stack) in stacks.iter().enumerate() {
            let mut heading = self.heading(stack, position);
            let mut raw = PrintedColumn {
                named: heading.column,
                is_renamed: heading.renamed.is_some(),
                ..PrintedColumn::default()
            };
            if !heading.is_ignored {
                raw.parts.clone_from(&heading.parts);
                raw.cells = data.iter().map(|row| row.text(position)).collect();
            }
            // One heading, such as `Mode`, may span two columns of words.
            let is_spanned = heading.text.is_empty() && Some(position) < last_headed && raw.holds_words();
            if let Some(left) = headings.last().filter(|_| is_spanned && !raw.is_renamed) {
                heading.text.clone_from(&left.text);
                raw.parts.clone_from(&left.parts);
            }
            raw_columns.push(raw);
            headings.push(heading);
        }
        for (heading, meaning) in headings.iter_mut().zip(self.glossary.meanings(&raw_columns)) {
            let is_unclaimed = meaning.column.is_none() && !meaning.is_in_doubt;
            let is_remark = is_unclaimed && heading.parts.last().is_some_and(|lowest| is_remark_heading(lowest));
            heading.harmless = if is_remark { Some("remarks") } else { meaning.harmless };
            heading.column = meaning.column;
            heading.may_matter = meaning.is_in_doubt;
            heading.unit = meaning.unit;
            heading.group = meaning.group;
            heading.implies = meaning.implies;
        }
        headings
    }

    /// The header with more understood headings wins. In a tie, a header wins that only adds a plausible upper row.
    fn outranks(&self, header: &TableHeader, best: &TableHeader, rows: &[RawRow]) -> bool {
        let adds_upper_row = header.rows.end == best.rows.end && looks_like_an_upper_row(&rows[header.rows.start]);
        (understood_count(header), adds_upper_row) > (understood_count(best), false)
    }

    fn ends_search(&self, best: &TableHeader, _next_row: &RawRow) -> bool {
        best.is_complete()
    }

    /// Without any candidate, the first row serves to report which columns are missing.
    fn fallback(&self, best: Option<TableHeader>, rows: &[RawRow]) -> Option<TableHeader> {
        let mut header = best.or_else(|| (!rows.is_empty()).then(|| self.read(rows, 0..1)))?;
        // With the wrong delimiter, a whole line may pass for one heading.
        if header.headings.len() == 1 {
            header.matched = 0;
        }
        Some(header)
    }
}

impl PrintedHeaderFinder<'_> {
    /// Whether a row without data continues the header above it, and is not a section row or a row of keys.
    fn is_lower_row(&self, rows: &[RawRow], index: usize) -> bool {
        let row = &rows[index];
        let gives_units = row.filled().any(|text| Unit::of(text).is_some());
        if is_a_caption(row) || row.filled().any(is_placeholder) && !gives_units {
            return false;
        }
        let filled: Vec<usize> =
            (0..row.cells.len()).filter(|&position| !row.header_text(position).is_empty()).collect();
        if let [only] = filled[..] {
            let text = row.text(only);
            // A key with a unit, such as a mass or a power, may qualify a heading. Any other key starts a section.
            let names_a_section = self.glossary.keys_in(text).iter().any(|key| Unit::last_in(key.column).is_none());
            if names_a_section || text.split_whitespace().count() > 2 {
                return false;
            }
        }
        let data = sample_of_data(&rows[index + 1..]);
        let is_over_numbers =
            |position: usize| data.iter().any(|row| PrintedNumber::parse(row.text(position)).is_some());
        filled.iter().any(|&position| is_over_numbers(position) || rows[index - 1].text(position).is_empty())
    }

    /// Joins the texts over one column. The user's settings may name the whole heading, or only its lowest text.
    fn heading(&self, stack: &[&str], position: usize) -> Heading {
        let mut parts = Vec::from_iter(stack.iter().filter(|text| !text.is_empty()).map(|text| on_one_line(text)));
        parts.dedup();
        let joined = parts.join(" ");
        let text = match parts.last() {
            Some(lowest) if !self.lookup.options.mentions(&joined) && self.lookup.options.mentions(lowest) => {
                lowest.clone()
            }
            _ => joined,
        };
        Heading { parts, ..self.lookup.heading(text, position) }
    }
}

/// Counts the headings that are harmless or stand for a known column. Identical headings of one column count once.
fn understood_count(header: &TableHeader) -> usize {
    let mut known = Vec::new();
    for heading in header.headings.iter().filter(|heading| heading.column.is_some()) {
        let identity = (heading.column, &heading.group, &heading.parts);
        if !known.contains(&identity) {
            known.push(identity);
        }
    }
    known.len() + header.headings.iter().filter(|heading| heading.harmless.is_some()).count()
}

fn on_one_line(text: &str) -> String {
    if text.contains(['\n', '\r']) { text.split_whitespace().collect::<Vec<_>>().join(" ") } else { text.to_owned() }
}

fn is_a_caption(row: &RawRow) -> bool {
    row.distinct_text_count() == 1 && !row.text(0).is_empty()
}

/// Tells an upper header row from a title that was split at its commas, and from `Tested by: A | Date: B`.
fn looks_like_an_upper_row(row: &RawRow) -> bool {
    const MIN_TEXTS: usize = 4;
    let has_header_shape = row.text(0).is_empty() || row.filled().count() >= MIN_TEXTS;
    has_header_shape && !row.filled().any(|text| text.contains(':'))
}
