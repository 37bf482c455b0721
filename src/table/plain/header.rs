//! The header of a plain table: the row that names the most known columns, alone or joined with the row above it.

use std::ops::Range;

use crate::names::key;
use crate::table::cells::RawRow;
use crate::table::column::Column;
use crate::table::header::{HeaderFinder, Spanning, TableHeader};
use crate::table::heading::{Heading, HeadingLookup};
use crate::units::{DensityUnit, Unit, density_unit};

pub(super) struct PlainHeaderFinder<'a>(pub HeadingLookup<'a>);

impl HeaderFinder for PlainHeaderFinder<'_> {
    const SPANNING: Spanning = Spanning::WithinRow;

    fn columns(&self) -> &[Column] {
        self.0.columns
    }

    fn run_at(&self, _rows: &[RawRow], start: usize) -> Range<usize> {
        start..start + 1
    }

    /// A row is joined with the row above it if neither has a number.
    fn candidates(&self, rows: &[RawRow], run: Range<usize>) -> Vec<Range<usize>> {
        let has_upper_row = run.start > 0 && !rows[run.start - 1..run.end].iter().any(RawRow::has_number);
        let header_rows = run.start - usize::from(has_upper_row)..run.end;
        vec![header_rows]
    }

    fn headings(&self, rows: &[RawRow], candidate: Range<usize>, stacks: Vec<Vec<&str>>) -> Vec<Heading> {
        let mut headings = Vec::new();
        for (position, stack) in stacks.iter().enumerate() {
            let lower = rows[candidate.end - 1].unmerged_text(position);
            let (text, above) = match stack[..] {
                [above, _] => (self.joined(rows[candidate.start].text(position), lower), above),
                _ => (lower.to_owned(), ""),
            };
            headings.push(Heading { above: above.to_owned(), ..self.0.heading(text, position) });
        }
        self.unassign_per_port_columns(&mut headings);
        headings
    }

    /// A header with more known columns wins. So does the next row, if it only adds units or the names of surfaces.
    fn outranks(&self, header: &TableHeader, best: &TableHeader, _rows: &[RawRow]) -> bool {
        let rank = |header: &TableHeader| (header.missing.is_empty(), header.matched);
        let keeps_columns =
            self.columns().iter().all(|column| column.may_span || !best.has(column) || header.has(column));
        let continues_best = best.rows.end + 1 == header.rows.end && best.matched > 0 && header.matched > 0;
        continues_best && keeps_columns || rank(header) > rank(best)
    }

    fn ends_search(&self, best: &TableHeader, next_row: &RawRow) -> bool {
        best.missing.is_empty() && next_row.has_number()
    }
}

impl PlainHeaderFinder<'_> {
    /// Joins the two texts over a column if the lower one is only a unit, or is known only together with the upper one.
    /// Otherwise the lower text is the heading.
    fn joined(&self, upper: &str, lower: &str) -> String {
        if upper.is_empty() {
            return lower.to_owned();
        }
        let joined = format!("{upper} {lower}").trim().to_owned();
        let is_only_a_unit = match density_unit(lower) {
            DensityUnit::Known { rest, .. } => key(&rest).is_empty(),
            _ => key(lower).is_empty() || lower.starts_with(['(', '[']) && Unit::of(lower).is_some(),
        };
        let is_known = |text: &str| self.0.spellings.column_of(text).is_some() || self.0.options.mentions(text);
        if is_only_a_unit || !is_known(lower) && is_known(&joined) { joined } else { lower.to_owned() }
    }

    /// `Phase` under `Port 1` and again under `Port 2` is not the known column of that name. Such headings are left
    /// unknown, and the codebook's reader interprets them.
    fn unassign_per_port_columns(&self, headings: &mut [Heading]) {
        let is_per_port = |heading: &Heading| {
            self.columns().iter().any(|column| column.may_be_per_port && heading.column == Some(column.name))
        };
        let recurs = |heading: &Heading| {
            headings.iter().any(|other| other.column == heading.column && other.above != heading.above)
        };
        if headings.iter().any(|heading| is_per_port(heading) && recurs(heading)) {
            for heading in headings.iter_mut().filter(|heading| is_per_port(heading)) {
                heading.column = None;
            }
        }
    }
}
