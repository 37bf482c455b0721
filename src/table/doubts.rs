//! Sorts a table's rows into titles, data and remarks, and doubts those that are not what they seem.

use super::cells::{Appearance, CellAt, RawRow, column_letter, is_spreadsheet_error};
use super::header::{Header, Heading};
use super::number::is_number;
use crate::finding::Findings;
use crate::problem::quoted;

const REMARK_MARKS: [&str; 5] = ["#", "*", "note", "source:", "remark"];

const ABOVE_HEADER: &str = "These rows look like data, but stand above the header that was found, and were not read. \
    Give all rows one header.";
const HIDDEN_SHEET: &str = "The sheet that was read is hidden, so it may be an old one. Name the sheet to read.";
const HIDDEN_CELLS: &str = "These are hidden in the workbook, and were read all the same. Show them, or delete them.";
const STRUCK_OUT: &str = "These rows are struck out, and were read all the same. Delete them, or remove the format.";
const UNCALCULATED: &str = "These formulas have no calculated value, so they were read as empty or as 0. \
    Open the workbook in a spreadsheet program, recalculate it, and save it.";

pub(super) struct Body<'a> {
    name: &'a str,
    headings: &'a [Heading],
    pub header_line: usize,
    pub titles: Vec<RawRow>,
    pub remarks: Vec<RawRow>,
    pub rows: Vec<RawRow>,
    pub findings: Findings,
}

impl<'a> Body<'a> {
    pub fn split(name: &'a str, mut rows: Vec<RawRow>, header: &'a Header) -> Self {
        let below = rows.split_off(header.row + 1);
        let header_row = rows.remove(header.row);
        let mut body = Self {
            name,
            headings: &header.headings,
            header_line: header_row.line,
            titles: rows,
            remarks: Vec::new(),
            rows: Vec::new(),
            findings: Findings::default(),
        };
        for row in below {
            // A page break repeats the header and the titles.
            let is_repeated = body.titles.iter().chain([&header_row]).any(|above| above.filled().eq(row.filled()));
            if !is_repeated {
                body.sort_in(row);
            }
        }
        body.doubt_titles();
        body
    }

    fn place(&self, line: usize) -> String {
        format!("{}, line {line}", self.name)
    }

    fn known_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.headings.len()).filter(|&position| self.headings[position].column.is_some())
    }

    fn sort_in(&mut self, row: RawRow) {
        let place = self.place(row.line);
        let known: Vec<&str> = self.known_columns().map(|at| row.text(at)).filter(|text| !text.is_empty()).collect();
        let Some(error) = known.iter().find(|text| is_spreadsheet_error(text)) else {
            if is_remark(&row) {
                self.findings.note("remark-rows", place, "These rows were read as remarks, not as data.");
                self.remarks.push(row);
            } else {
                self.rows.push(row);
            }
            return;
        };
        let is_lost = !row.filled().any(is_number);
        let outcome = if is_lost { "and were not read" } else { "which was read as a name" };
        let message = format!("These rows hold the spreadsheet error {}, {outcome}. Repair them.", quoted(error));
        self.findings.warn("error-cell", place, message);
        if !is_lost {
            self.rows.push(row);
        }
    }

    /// Under a header with a slip in it, a whole table would pass for the title of the next.
    fn doubt_titles(&mut self) {
        let Some(first) = self.rows.first() else { return };
        let numeric: Vec<usize> = self.known_columns().filter(|&at| is_number(first.text(at))).collect();
        for title in &self.titles {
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
                let place = format!("{}, column {}", self.name, quoted(&self.headings[position].text));
                self.findings.warn("hidden-data", place, HIDDEN_CELLS);
            }
        }
        for &cell in &appearance.struck_out {
            if self.is_data(cell.line) && self.may_be_read(cell) {
                self.findings.warn("struck-out", self.place(cell.line), STRUCK_OUT);
            }
        }
        for &cell in &appearance.uncalculated {
            if cell.line > self.header_line && self.may_be_read(cell) {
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
        self.headings.get(cell.column).is_some_and(|heading| heading.column.is_some() || !heading.is_set_aside())
    }
}

/// A row that says it is a remark. `#1` and `*26` may start a row of data.
fn is_remark(row: &RawRow) -> bool {
    let first = row.text(0).to_lowercase();
    let is_marked = REMARK_MARKS.iter().any(|mark| first.starts_with(mark));
    is_marked && (first.starts_with("# ") || !row.filled().any(is_number))
}
