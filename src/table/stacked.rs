//! Tables that stand one below the other in a sheet, each under its caption.

use super::cells::RawRow;
use super::column::Column;
use super::header::{self, Header, Heading};
use super::origin::Declared;
use super::remarks::is_footnote;
use super::vocabulary::Vocabulary;
use crate::names::{Kind, key};

/// The rows of one table.
#[derive(Clone)]
pub(super) struct Part {
    /// The titles of the whole sheet, for any table but its first.
    pub shared_titles: Vec<RawRow>,
    /// The caption, and any upper rows of the header.
    pub titles: Vec<RawRow>,
    pub header_row: RawRow,
    pub headings: Vec<Heading>,
    pub below: Vec<RawRow>,
}

impl Part {
    pub fn new(mut rows: Vec<RawRow>, header: Header) -> Self {
        let below = rows.split_off(header.row + 1);
        let header_row = rows.remove(header.row);
        Self { shared_titles: Vec::new(), titles: rows, header_row, headings: header.headings, below }
    }

    /// Whether it has no column for this, though a table of its kind may go without.
    pub fn lacks(&self, kind: Kind, columns: &[Column]) -> bool {
        let name = kind.noun();
        let may_lack = columns.iter().any(|column| column.name == name && column.default.is_some());
        may_lack && self.headings.iter().all(|heading| heading.column != Some(name))
    }

    /// The known column that stands at this position.
    pub fn column_at<'a>(&self, position: usize, columns: &'a [Column]) -> Option<&'a Column> {
        let name = self.headings.get(position)?.column?;
        columns.iter().find(|column| column.name == name)
    }

    /// A page break repeats the header and the titles.
    pub fn repeats(&self, row: &RawRow) -> bool {
        let mut above = self.shared_titles.iter().chain(&self.titles).chain([&self.header_row]);
        above.any(|above| above.filled().eq(row.filled()))
    }

    /// The last title that is one text is the table's own caption. Those above it are the sheet's.
    fn titles_of_the_sheet(&self) -> Vec<RawRow> {
        match self.titles.iter().rposition(|row| row.filled().count() == 1) {
            Some(caption) => self.titles[..caption].to_vec(),
            None => Vec::new(),
        }
    }
}

pub(super) const KEY_KINDS: [Kind; 3] = [Kind::Band, Kind::Module, Kind::Channel];

pub(super) struct Splitter<'a> {
    pub columns: &'a [Column],
    pub declared: &'a Declared,
    pub vocabulary: &'a Vocabulary,
}

impl Splitter<'_> {
    pub fn split(&self, whole: Part) -> Vec<Part> {
        self.at_headers(whole).into_iter().flat_map(|part| self.at_section_rows(part)).collect()
    }

    /// Rows of data have a number, so captions and headers are found among the rows that have none.
    fn at_headers(&self, mut current: Part) -> Vec<Part> {
        let shared_titles = current.titles_of_the_sheet();
        let rows = std::mem::take(&mut current.below);
        let mut parts = Vec::new();
        for run in rows.chunk_by(|a, b| !a.has_number() && !b.has_number()) {
            let Some(header) = self.header_in(run) else {
                current.below.extend_from_slice(run);
                continue;
            };
            let mut next = Part::new(run.to_vec(), header);
            // One that names a band or a channel may be a numbered caption.
            let is_of_the_last = |row: &&RawRow| is_footnote(row) && self.vocabulary.named_in(row.filled()).is_empty();
            let footnotes = next.titles.iter().take_while(is_of_the_last).count();
            current.below.extend(next.titles.drain(..footnotes));
            if self.goes_on(&current, &next) {
                current.below.extend(next.titles.into_iter().filter(|row| !says_continued(row)));
                current.below.extend(next.below);
            } else {
                next.shared_titles.clone_from(&shared_titles);
                parts.push(std::mem::replace(&mut current, next));
            }
        }
        parts.push(current);
        parts
    }

    fn header_in(&self, run: &[RawRow]) -> Option<Header> {
        if run.first()?.has_number() {
            return None;
        }
        header::find(run, self.columns, self.declared).filter(|header| header.missing.is_empty() && header.matched > 0)
    }

    /// Whether this is the same table after a page break.
    fn goes_on(&self, current: &Part, next: &Part) -> bool {
        let caption = self.vocabulary.named_in(current.titles.iter().flat_map(RawRow::filled));
        let says_nothing_new = |row: &RawRow| {
            let named = self.vocabulary.named_in(row.filled());
            let names_the_same =
                KEY_KINDS.iter().all(|&kind| !named.has(kind) || named.only(kind) == caption.only(kind));
            let is_an_aside = says_continued(row) || row.text(0).starts_with('#') || is_footnote(row);
            current.repeats(row) || is_an_aside && names_the_same
        };
        current.header_row.filled().eq(next.header_row.filled()) && next.titles.iter().all(says_nothing_new)
    }

    /// One header may serve several tables, each under a row such as `Low channel`.
    fn at_section_rows(&self, mut head: Part) -> Vec<Part> {
        let rows = std::mem::take(&mut head.below);
        let last_of_the_data = rows.iter().rposition(RawRow::has_number);
        let mut parts = vec![head.clone()];
        for (index, row) in rows.into_iter().enumerate() {
            if Some(index) < last_of_the_data && self.is_section_row(&head, &row) {
                let shared_titles = [&head.shared_titles[..], &head.titles[..]].concat();
                parts.push(Part { shared_titles, titles: vec![row], ..head.clone() });
            } else if let Some(current) = parts.last_mut() {
                current.below.push(row);
            }
        }
        let starts_with_a_section = parts.len() > 1 && parts[0].below.is_empty();
        if starts_with_a_section {
            parts.remove(0);
        }
        parts
    }

    fn is_section_row(&self, head: &Part, row: &RawRow) -> bool {
        if row.filled().count() > 1 || row.has_number() || head.repeats(row) {
            return false;
        }
        let named = self.vocabulary.named_in(row.filled());
        KEY_KINDS.iter().any(|&kind| named.only(kind).is_some() && head.lacks(kind, self.columns))
    }
}

pub(super) fn says_continued(row: &RawRow) -> bool {
    let text = key(&row.joined());
    text.contains("continued") || text.ends_with("contd") || text.ends_with("cont")
}
