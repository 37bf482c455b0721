//! Sorts a table's rows into data and remarks, and doubts those that are not what they seem.

use super::cells::{Appearance, CellAt, RawRow, column_letter, is_spreadsheet_error};
use super::column::Column;
use super::header::Heading;
use super::number::{Figure, is_number};
use super::remarks::{Summary, has_figures, is_closing_note, is_remark, summary};
use super::stacked::Part;
use super::written::Written;
use crate::finding::Findings;
use crate::problem::quoted;

const ABOVE_ITS_COLUMN: &str = "These maxima are higher than every row of their column, as if rows were missing. \
    Restore the rows, or correct the maxima.";
const ABOVE_HEADER: &str = "These rows look like data, but stand above the header that was found, and were not read. \
    Give all rows one header.";
const HIDDEN_SHEET: &str = "The sheet that was read is hidden, so it may be an old one. Name the sheet to read.";
const HIDDEN_CELLS: &str = "These are hidden in the workbook, and were read all the same. Show them, or delete them.";
const STRUCK_OUT: &str = "These rows are struck out, and were read all the same. Delete them, or remove the format.";
const COMMENTED_OUT: &str = "These rows start with #, but hold figures, and were read all the same. \
    Delete them, or remove the mark.";
const UNCALCULATED: &str = "These formulas have no calculated value, so they were read as empty or as 0. \
    Open the workbook in a spreadsheet program, recalculate it, and save it.";

pub(super) struct Body<'a> {
    name: &'a str,
    part: &'a Part,
    columns: &'a [Column],
    pub remarks: Vec<RawRow>,
    pub rows: Vec<RawRow>,
    pub findings: Findings,
}

impl<'a> Body<'a> {
    /// `below` are the rows under the part's header.
    pub fn sort(name: &'a str, part: &'a Part, mut below: Vec<RawRow>, columns: &'a [Column]) -> Self {
        let mut body =
            Self { name, part, columns, remarks: Vec::new(), rows: Vec::new(), findings: Findings::default() };
        below.retain(|row| !part.repeats(row));
        let is_a_note = |row: &&RawRow| {
            is_remark(row) || is_closing_note(row, part.headings.len()) && !has_printed_figure(row, part)
        };
        let first_note = below.len() - below.iter().rev().take_while(is_a_note).count();
        for (index, row) in below.into_iter().enumerate() {
            body.sort_in(row, index >= first_note);
        }
        body.doubt_titles();
        body
    }

    fn place(&self, line: usize) -> String {
        format!("{}, line {line}", self.name)
    }

    fn known_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.part.headings.len()).filter(|&position| self.part.headings[position].column.is_some())
    }

    fn summary(&self, row: &RawRow) -> Option<Summary> {
        summary(row, self.part.headings.iter().position(|heading| heading.column == Some(Column::BEAM.name))?)
    }

    fn sort_in(&mut self, row: RawRow, is_under_the_data: bool) {
        let place = self.place(row.line);
        let known: Vec<&str> = self.known_columns().map(|at| row.text(at)).filter(|text| !text.is_empty()).collect();
        let Some(error) = known.iter().find(|text| is_spreadsheet_error(text)) else {
            let summary = self.summary(&row);
            if summary == Some(Summary::Maxima) {
                self.doubt_maxima(&row);
            }
            let looks_like_a_remark = is_under_the_data || is_remark(&row);
            let is_data = has_figures(&row, |position| self.part.column_at(position, self.columns));
            if is_data && row.text(0).starts_with("# ") {
                self.findings.warn("struck-out", &place, COMMENTED_OUT);
            }
            if looks_like_a_remark && !is_data || summary.is_some() {
                self.findings.note("remark-rows", place, "These rows were read as remarks, not as data.");
                self.remarks.push(row);
            } else {
                self.rows.push(row);
            }
            return;
        };
        let is_lost = !row.has_number();
        let outcome = if is_lost { "and were not read" } else { "which was read as a name" };
        let message = format!("These rows hold the spreadsheet error {}, {outcome}. Repair them.", quoted(error));
        self.findings.warn("error-cell", place, message);
        if !is_lost {
            self.rows.push(row);
        }
    }

    fn doubt_maxima(&mut self, maxima: &RawRow) {
        let figure = |row: &RawRow, position: usize| Figure::parse(&row.text(position).replace(',', "."));
        for position in 0..self.part.headings.len() {
            let Some(stated) = figure(maxima, position) else { continue };
            let reaches = |own: Figure| own.value + own.half_digit >= stated.value - stated.half_digit;
            let mut column = self.rows.iter().filter_map(|row| figure(row, position)).peekable();
            if column.peek().is_some() && !column.any(reaches) {
                self.findings.warn("rows-not-read", self.place(maxima.line), ABOVE_ITS_COLUMN);
                return;
            }
        }
    }

    /// Under a header with a slip in it, a whole table would pass for the title of the next.
    fn doubt_titles(&mut self) {
        let Some(first) = self.rows.first() else { return };
        let numeric: Vec<usize> = self.known_columns().filter(|&at| is_number(first.text(at))).collect();
        for title in &self.part.titles {
            let has_those_numbers = !numeric.is_empty() && numeric.iter().all(|&at| is_number(title.text(at)));
            if has_those_numbers && 2 * title.filled().count() > first.filled().count() {
                self.findings.warn("rows-not-read", self.place(title.line), ABOVE_HEADER);
            }
        }
    }

    pub fn doubt_appearance(&mut self, appearance: &Appearance, is_named_by_user: bool) {
        if appearance.is_hidden && !is_named_by_user {
            self.findings.warn("hidden-data", self.name, HIDDEN_SHEET);
        }
        for &line in &appearance.hidden_lines {
            if self.is_data(line) {
                self.findings.warn("hidden-data", self.place(line), HIDDEN_CELLS);
            }
        }
        for position in self.known_columns().collect::<Vec<_>>() {
            if appearance.hidden_columns.iter().any(|hidden| hidden.contains(&position)) {
                let place = format!("{}, column {}", self.name, quoted(&self.part.headings[position].text));
                self.findings.warn("hidden-data", place, HIDDEN_CELLS);
            }
        }
        for &cell in &appearance.struck_out {
            if self.is_data(cell.line) && self.may_be_read(cell) {
                self.findings.warn("struck-out", self.place(cell.line), STRUCK_OUT);
            }
        }
        for &cell in &appearance.uncalculated {
            if cell.line > self.part.header_row.line && self.may_be_read(cell) {
                let place = format!("{}, cell {}{}", self.name, column_letter(cell.column), cell.line);
                self.findings.warn("formula-without-value", place, UNCALCULATED);
            }
        }
    }

    fn is_data(&self, line: usize) -> bool {
        self.rows.binary_search_by_key(&line, |row| row.line).is_ok()
    }

    /// A column that is unknown here may still be read, as a surface's or a transmitter's.
    fn may_be_read(&self, cell: CellAt) -> bool {
        self.part.headings.get(cell.column).is_some_and(|heading| heading.column.is_some() || !heading.is_set_aside())
    }
}

/// In a table as printed, `±10.0%` under a known heading is data.
fn has_printed_figure(row: &RawRow, part: &Part) -> bool {
    let is_read_as_printed = |heading: &Heading| heading.column.is_some() && !heading.parts.is_empty();
    let mut cells = part.headings.iter().zip(&row.cells);
    cells.any(|(heading, cell)| is_read_as_printed(heading) && Written::parse(&cell.text).is_some())
}
