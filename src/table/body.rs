//! Sorts the rows under a header into data and remarks, and warns of rows that may not be what they seem.

use super::cells::{CellAddress, RawRow, SheetAppearance, column_letter, is_spreadsheet_error};
use super::column::Column;
use super::heading::Heading;
use super::number::{RoundedNumber, is_number};
use super::printed_number::PrintedNumber;
use super::raw_table::RawTable;
use super::remarks::{SummaryRow, has_data, is_closing_note, is_remark, summary_row};
use crate::finding::{FindingKind, Findings, about_tables as kinds};
use crate::problem::quoted;

/// The rows under the header of one table, sorted into data and remarks.
pub(super) struct TableBody<'a> {
    /// The file and worksheet, as messages name them.
    name: &'a str,
    table: &'a RawTable,
    pub remarks: Vec<RawRow>,
    pub rows: Vec<RawRow>,
    pub findings: Findings,
}

impl<'a> TableBody<'a> {
    /// Sorts `below`, the rows under the header of `table`.
    pub fn new(name: &'a str, table: &'a RawTable, mut below: Vec<RawRow>, columns: &[Column]) -> Self {
        let mut body = Self { name, table, remarks: Vec::new(), rows: Vec::new(), findings: Findings::default() };
        below.retain(|row| !table.repeats(row));
        let is_a_note = |row: &&RawRow| {
            is_remark(row) || is_closing_note(row, table.headings.len()) && !has_printed_number(row, table)
        };
        let first_note = below.len() - below.iter().rev().take_while(is_a_note).count();
        for (index, row) in below.into_iter().enumerate() {
            body.add_row(row, index >= first_note, columns);
        }
        body.check_titles();
        body
    }

    fn report(&mut self, kind: FindingKind, line: usize, cause: &str) {
        self.findings.record(kind, format!("{}, line {line}", self.name), cause);
    }

    /// Returns the positions of the known columns.
    fn known_columns(&self) -> impl Iterator<Item = usize> + use<'a> {
        let headings = &self.table.headings;
        (0..headings.len()).filter(|&position| headings[position].column.is_some())
    }

    fn add_row(&mut self, row: RawRow, is_under_the_data: bool, columns: &[Column]) {
        if let Some(error) = self.known_columns().map(|at| row.text(at)).find(|text| is_spreadsheet_error(text)) {
            let outcome = if row.has_number() { "which was read as a name" } else { "and were not read" };
            let cause = format!("These rows hold the spreadsheet error {}, {outcome}.", quoted(error));
            self.report(kinds::ERROR_CELL, row.line, &cause);
            if row.has_number() {
                self.rows.push(row);
            }
            return;
        }
        let beam_position = self.table.headings.iter().position(|heading| heading.column == Some(Column::BEAM.name));
        let summary = beam_position.and_then(|position| summary_row(&row, position));
        if summary == Some(SummaryRow::Maxima) && self.exceeds_all_rows(&row) {
            let cause = "These maxima are higher than every row of their column, as if rows were missing.";
            self.report(kinds::MAXIMUM_ABOVE_ALL_ROWS, row.line, cause);
        }
        let looks_like_a_remark = is_under_the_data || is_remark(&row);
        let is_data = has_data(&row, |position| self.table.column_at(position, columns));
        if is_data && row.text(0).starts_with("# ") {
            let cause = "These rows start with #, but hold figures, and were read all the same.";
            self.report(kinds::COMMENTED_OUT, row.line, cause);
        }
        if looks_like_a_remark && !is_data || summary.is_some() {
            self.report(kinds::REMARK_ROWS, row.line, "These rows were read as remarks, not as data.");
            self.remarks.push(row);
        } else {
            self.rows.push(row);
        }
    }

    /// Whether a value in a row of maxima exceeds every value above it by more than their rounding.
    fn exceeds_all_rows(&self, maxima: &RawRow) -> bool {
        let number = |row: &RawRow, position: usize| RoundedNumber::parse(&row.text(position).replace(',', "."));
        (0..self.table.headings.len()).any(|position| {
            let Some(maximum) = number(maxima, position) else { return false };
            let reaches = |cell: RoundedNumber| cell.value + cell.half_digit >= maximum.value - maximum.half_digit;
            let mut column = self.rows.iter().filter_map(|row| number(row, position)).peekable();
            column.peek().is_some() && !column.any(reaches)
        })
    }

    /// Warns of titles that look like data. If a header has a typo, its whole table passes for the title of the next.
    fn check_titles(&mut self) {
        let Some(first) = self.rows.first() else { return };
        let numeric: Vec<usize> = self.known_columns().filter(|&at| is_number(first.text(at))).collect();
        let data_width = first.filled().count();
        for title in &self.table.titles {
            let has_those_numbers = !numeric.is_empty() && numeric.iter().all(|&at| is_number(title.text(at)));
            if has_those_numbers && 2 * title.filled().count() > data_width {
                let cause = "These rows look like data, but stand above the header that was found, and were not read.";
                self.report(kinds::ROWS_ABOVE_HEADER, title.line, cause);
            }
        }
    }

    /// Warns of data that the workbook hides or strikes out, and of formulas without a value.
    pub fn check_appearance(&mut self, appearance: &SheetAppearance, is_named_by_user: bool) {
        const HIDDEN: &str = "These are hidden in the workbook, and were read all the same.";
        let headings = &self.table.headings;
        let may_be_read = |cell: &&CellAddress| headings.get(cell.column).is_some_and(Heading::may_be_read);
        if appearance.is_hidden && !is_named_by_user {
            let cause = "The sheet that was read is hidden, so it may be an old one.";
            self.findings.record(kinds::HIDDEN_SHEET, self.name, cause);
        }
        for &line in &appearance.hidden_lines {
            if self.is_data(line) {
                self.report(kinds::HIDDEN_CELLS, line, HIDDEN);
            }
        }
        for position in self.known_columns() {
            if appearance.hidden_columns.iter().any(|hidden| hidden.contains(&position)) {
                let place = format!("{}, column {}", self.name, quoted(&headings[position].text));
                self.findings.record(kinds::HIDDEN_CELLS, place, HIDDEN);
            }
        }
        for cell in appearance.struck_out.iter().filter(may_be_read) {
            if self.is_data(cell.line) {
                self.report(kinds::STRUCK_OUT, cell.line, "These rows are struck out, and were read all the same.");
            }
        }
        let header_line = self.table.header_row.line;
        for cell in appearance.uncalculated.iter().filter(|cell| cell.line > header_line && may_be_read(cell)) {
            let place = format!("{}, cell {}{}", self.name, column_letter(cell.column), cell.line);
            let cause = "These formulas have no calculated value, so they were read as empty or as 0.";
            self.findings.record(kinds::FORMULA_WITHOUT_VALUE, place, cause);
        }
    }

    fn is_data(&self, line: usize) -> bool {
        self.rows.binary_search_by_key(&line, |row| row.line).is_ok()
    }
}

/// Whether a row of a printed table has a number such as `±10.0%` under a known heading, which makes it data.
fn has_printed_number(row: &RawRow, table: &RawTable) -> bool {
    let is_known_and_printed = |heading: &Heading| heading.column.is_some() && !heading.parts.is_empty();
    let mut cells = table.headings.iter().zip(&row.cells);
    cells.any(|(heading, cell)| is_known_and_printed(heading) && PrintedNumber::parse(&cell.text).is_some())
}
