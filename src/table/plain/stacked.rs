//! Splits a worksheet into the tables that stand one below the other, each under its caption.

use super::header::PlainHeaderFinder;
use crate::table::cells::RawRow;
use crate::table::header::{HeaderFinder, TableHeader};
use crate::table::raw_table::RawTable;
use crate::table::remarks::{is_footnote, says_continued};
use crate::table::vocabulary::{KEY_KINDS, Vocabulary};

/// Splits `rows` at the lowest row of `header`.
pub(super) fn table_under(header: &TableHeader, mut rows: Vec<RawRow>) -> RawTable {
    let below = rows.split_off(header.rows.end);
    let header_row = rows.remove(header.rows.end - 1);
    RawTable { titles: rows, header_row, headings: header.headings.clone(), below, ..RawTable::default() }
}

pub(super) struct StackedTableSplitter<'a> {
    pub finder: &'a PlainHeaderFinder<'a>,
    pub vocabulary: &'a Vocabulary,
}

impl StackedTableSplitter<'_> {
    /// `first` is the worksheet's first table, with all further rows still below it.
    pub fn split(&self, first: RawTable) -> Vec<RawTable> {
        self.split_at_headers(first).into_iter().flat_map(|table| self.split_at_section_rows(table)).collect()
    }

    /// Every row of data has a number, so captions and headers are searched for in the runs of rows that have none.
    fn split_at_headers(&self, mut current: RawTable) -> Vec<RawTable> {
        // The last title with a single text is the first table's caption. The titles above it apply to all tables.
        let caption = current.titles.iter().rposition(|row| row.filled().count() == 1).unwrap_or(0);
        let shared_titles = current.titles[..caption].to_vec();
        let rows = std::mem::take(&mut current.below);
        let mut tables = Vec::new();
        for run in rows.chunk_by(|a, b| !a.has_number() && !b.has_number()) {
            let header = if run[0].has_number() { None } else { self.finder.find(run) };
            let Some(header) = header.filter(TableHeader::is_complete) else {
                current.below.extend_from_slice(run);
                continue;
            };
            let mut next = table_under(&header, run.to_vec());
            // Footnotes belong to the table above. A numbered row that names a band or a channel may be a caption.
            let belongs_above = |row: &&RawRow| is_footnote(row) && self.vocabulary.named_in(row.filled()).is_empty();
            let footnotes = next.titles.iter().take_while(belongs_above).count();
            current.below.extend(next.titles.drain(..footnotes));
            if self.is_continuation(&current, &next) {
                current.below.extend(next.titles.into_iter().filter(|row| !says_continued(row)));
                current.below.extend(next.below);
            } else {
                next.shared_titles.clone_from(&shared_titles);
                tables.push(std::mem::replace(&mut current, next));
            }
        }
        tables.push(current);
        tables
    }

    /// Whether `next` is the rest of `current` after a page break.
    fn is_continuation(&self, current: &RawTable, next: &RawTable) -> bool {
        let caption = self.vocabulary.named_in_rows(&current.titles);
        let says_nothing_new = |row: &RawRow| {
            let named = self.vocabulary.named_in(row.filled());
            let has_same_keys =
                KEY_KINDS.iter().all(|&kind| !named.has(kind) || named.only(kind) == caption.only(kind));
            let is_a_note = says_continued(row) || row.text(0).starts_with('#') || is_footnote(row);
            current.repeats(row) || is_a_note && has_same_keys
        };
        current.header_row.has_same_texts(&next.header_row) && next.titles.iter().all(says_nothing_new)
    }

    /// One header may serve several tables, each under a section row such as `Low channel`.
    fn split_at_section_rows(&self, mut head: RawTable) -> Vec<RawTable> {
        let rows = std::mem::take(&mut head.below);
        let last_data_row = rows.iter().rposition(RawRow::has_number);
        let mut tables = vec![head.clone()];
        for (index, row) in rows.into_iter().enumerate() {
            if Some(index) < last_data_row && self.is_section_row(&head, &row) {
                let shared_titles = [&head.shared_titles[..], &head.titles[..]].concat();
                tables.push(RawTable { shared_titles, titles: vec![row], ..head.clone() });
            } else if let Some(current) = tables.last_mut() {
                current.below.push(row);
            }
        }
        let starts_with_a_section = tables.len() > 1 && tables[0].below.is_empty();
        tables.split_off(usize::from(starts_with_a_section))
    }

    /// Whether `row` is a single text that names a band, module or channel for which the table has no column.
    fn is_section_row(&self, head: &RawTable, row: &RawRow) -> bool {
        if row.filled().count() > 1 || row.has_number() || head.repeats(row) {
            return false;
        }
        let named = self.vocabulary.named_in(row.filled());
        KEY_KINDS.iter().any(|&kind| named.only(kind).is_some() && head.lacks(kind, self.finder.columns()))
    }
}
