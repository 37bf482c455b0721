//! Finds the header of a table among titles and notes, and stacks the texts of its rows over each column.
//!
//! The search moves down a sheet, one run of rows at a time. Each run offers candidates, which are ranges of rows.
//! The texts of a candidate are stacked per column and interpreted as headings, and the best candidate wins.
//! Plain and printed tables differ only in the required items of `HeaderFinder`.

use std::ops::Range;

use super::cells::RawRow;
use super::column::Column;
use super::heading::Heading;

/// The number of rows in which a header is searched for.
pub(super) const MAX_TITLE_ROWS: usize = 100;

/// A range of rows, interpreted as a header.
pub(super) struct TableHeader {
    /// The indices of the header's rows among the rows that were searched.
    pub rows: Range<usize>,
    pub headings: Vec<Heading>,
    /// The number of known columns that the header has.
    pub matched: usize,
    /// The required columns that the header lacks.
    pub missing: Vec<&'static str>,
}

impl TableHeader {
    pub fn has(&self, column: &Column) -> bool {
        self.headings.iter().any(|heading| heading.column == Some(column.name))
    }

    /// Whether the header has every required column, and at least one known column.
    pub fn is_complete(&self) -> bool {
        self.missing.is_empty() && self.matched > 0
    }
}

/// The search for a header, with the rules of one style of table.
pub(super) trait HeaderFinder {
    const SPANNING: Spanning;

    fn columns(&self) -> &[Column];

    /// Returns the run of rows from `start` on whose candidates are compared with each other first. It may be empty.
    fn run_at(&self, rows: &[RawRow], start: usize) -> Range<usize>;

    /// Returns each range of rows that may be the header of this run.
    fn candidates(&self, rows: &[RawRow], run: Range<usize>) -> Vec<Range<usize>>;

    /// Interprets a candidate. `stacks` holds its texts for each column, as `stacked_texts` returns them.
    fn headings(&self, rows: &[RawRow], candidate: Range<usize>, stacks: Vec<Vec<&str>>) -> Vec<Heading>;

    /// Whether `header` replaces the best header so far.
    fn outranks(&self, header: &TableHeader, best: &TableHeader, rows: &[RawRow]) -> bool;

    /// Whether the search stops before `next_row`.
    fn ends_search(&self, best: &TableHeader, next_row: &RawRow) -> bool;

    /// Returns the header to report when none is complete. `best` is the best incomplete one.
    fn fallback(&self, best: Option<TableHeader>, _rows: &[RawRow]) -> Option<TableHeader> {
        best
    }

    /// Returns the header of the first table. It is incomplete if no candidate has all required columns.
    fn find(&self, rows: &[RawRow]) -> Option<TableHeader> {
        let mut best: Option<TableHeader> = None;
        let mut start = 0;
        while start < rows.len().min(MAX_TITLE_ROWS) {
            if best.as_ref().is_some_and(|best| self.ends_search(best, &rows[start])) {
                break;
            }
            let run = self.run_at(rows, start);
            start = run.end.max(start + 1);
            let Some(header) = self.best_in(rows, run) else { continue };
            let is_first_complete = header.is_complete() && !best.as_ref().is_some_and(TableHeader::is_complete);
            if is_first_complete || best.as_ref().is_none_or(|best| self.outranks(&header, best, rows)) {
                best = Some(header);
            }
        }
        if best.as_ref().is_some_and(TableHeader::is_complete) { best } else { self.fallback(best, rows) }
    }

    /// Returns the best header of one run of rows.
    fn best_in(&self, rows: &[RawRow], run: Range<usize>) -> Option<TableHeader> {
        let headers = self.candidates(rows, run).into_iter().map(|candidate| self.read(rows, candidate));
        headers.reduce(|best, header| if self.outranks(&header, &best, rows) { header } else { best })
    }

    /// Interprets a range of rows as a header, which ends with its last named column.
    fn read(&self, rows: &[RawRow], candidate: Range<usize>) -> TableHeader {
        let header_rows = Vec::from_iter(&rows[candidate.clone()]);
        let width = header_rows.iter().map(|row| row.cells.len()).fold(0, usize::max);
        let mut headings = self.headings(rows, candidate.clone(), stacked_texts(&header_rows, width, Self::SPANNING));
        while headings.pop_if(|heading| heading.text.is_empty() && heading.renamed.is_none()).is_some() {}
        let mut header = TableHeader { rows: candidate, headings, matched: 0, missing: Vec::new() };
        for column in self.columns() {
            if header.has(column) {
                header.matched += 1;
            } else if column.required {
                header.missing.push(column.name);
            }
        }
        header
    }
}

/// How far a header text extends to the right, over cells that are empty.
#[derive(Clone, Copy)]
pub(super) enum Spanning {
    /// A text extends up to the next text in its row.
    WithinRow,
    /// A text extends up to the next text in its row or a row above, and only over columns with a text further down.
    Nested,
}

/// Returns, for each of `width` columns, the text that each of `rows` has over it. Empty texts are kept.
pub(super) fn stacked_texts<'a>(rows: &[&'a RawRow], width: usize, spanning: Spanning) -> Vec<Vec<&'a str>> {
    let mut stack = vec![""; rows.len()];
    let mut stacks = Vec::new();
    for position in 0..width {
        let texts: Vec<&str> = match spanning {
            Spanning::WithinRow => rows.iter().map(|row| row.text(position)).collect(),
            Spanning::Nested => rows.iter().map(|row| row.header_text(position)).collect(),
        };
        let highest_text = texts.iter().position(|text| !text.is_empty()).unwrap_or(0);
        for (level, text) in texts.into_iter().enumerate() {
            if !text.is_empty() || matches!(spanning, Spanning::Nested) && level >= highest_text {
                stack[level] = text;
            }
        }
        stacks.push(stack.clone());
    }
    stacks
}
