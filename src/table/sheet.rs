//! A user's table with its columns identified.

use super::cells::{Origin, RawRow, Reading, Stored, read_file, readings};
use super::header::{self, Column, Header, Heading, Likeness, density_unit};
use super::number::{DecimalMark, is_number};
use super::row::Row;
use super::text::code_page_note;
use crate::finding::{Finding, Severity};
use crate::names::key;
use crate::problem::{Problem, Problems, Result, quoted};

#[derive(Debug)]
pub(crate) struct Sheet {
    /// The file and sheet, for messages.
    pub name: String,
    pub digest: blake3::Hash,
    pub headings: Vec<Heading>,
    /// What was assumed or passed over while reading.
    pub findings: Vec<Finding>,
    header_line: usize,
    titles: String,
    pub(super) rows: Vec<RawRow>,
    /// Per row, the key columns that were filled from above.
    pub(super) continued: Vec<Vec<usize>>,
    pub(super) mark: DecimalMark,
}

impl Sheet {
    pub fn read(origin: &Origin, columns: &[Column]) -> Result<Self> {
        Self::parse(&read_file(&origin.path)?, origin, columns)
    }

    pub fn parse(bytes: &[u8], origin: &Origin, columns: &[Column]) -> Result<Self> {
        let (reading, header) = choose(bytes, origin, columns).map_err(|problem| problem.in_file(origin))?;
        let name = Origin { path: origin.path.clone(), sheet: reading.sheet }.to_string();
        let mut above = reading.rows;
        let rows = above.split_off(header.row + 1);
        let typed = rows.iter().flat_map(|row| &row.cells).filter(|cell| cell.stored != Stored::Number);
        let mut sheet = Self {
            name,
            digest: blake3::hash(bytes),
            headings: header.headings,
            findings: Vec::new(),
            header_line: above[header.row].line,
            titles: above[..header.row].iter().flat_map(RawRow::filled).collect::<Vec<_>>().join(" | "),
            mark: DecimalMark::infer(typed.map(|cell| cell.text.as_str())),
            rows,
            continued: Vec::new(),
        };
        sheet.check_headings(columns)?;
        sheet.drop_notes(&above);
        sheet.check_rows(reading.delimiter)?;
        sheet.fill_down(columns);
        if reading.legacy_encoding && sheet.rows.iter().flat_map(RawRow::filled).any(|text| !text.is_ascii()) {
            sheet.findings.push(code_page_note(&sheet.name));
        }
        Ok(sheet)
    }

    fn check_headings(&mut self, columns: &[Column]) -> Result<()> {
        for column in columns {
            let named: Vec<&str> =
                self.headings.iter().filter(|h| h.column == Some(column.name)).map(|h| h.text.as_str()).collect();
            if let [first, second, ..] = named[..] {
                let cause = format!("columns {} and {} both mean {}", quoted(first), quoted(second), column.name);
                return Err(self.problem(cause, "rename or remove one of them"));
            }
            for heading in self.headings.iter().filter(|heading| named.is_empty() && heading.column.is_none()) {
                let (text, name) = (quoted(&heading.text), column.name);
                match header::likeness(&heading.text, column) {
                    Some(Likeness::OtherUnit) => {
                        let cause = format!("column {text} looks like {name}, but does not state that unit");
                        return Err(self.problem(cause, format!("convert it if needed, and name it {name}")));
                    }
                    Some(Likeness::Misspelt) => {
                        let cause = format!("column {text} looks like a misspelt {name}");
                        return Err(self.problem(
                            cause,
                            format!("name it {name} or, if it is something else, give it a distinct name"),
                        ));
                    }
                    None => {}
                }
            }
        }
        Ok(())
    }

    /// Removes headers repeated after a page break, and remarks that say they are remarks.
    fn drop_notes(&mut self, header_rows: &[RawRow]) {
        let mut notes = Vec::new();
        self.rows.retain(|row| {
            let first = row.text(0).to_lowercase();
            let is_note = ["#", "*", "note", "source:", "remark"].iter().any(|mark| first.starts_with(mark))
                && (first.starts_with("# ") || !row.filled().any(is_number));
            if is_note {
                notes.push(format!("{}, line {}", self.name, row.line));
            }
            !is_note && !header_rows.iter().any(|header| header.filled().eq(row.filled()))
        });
        self.findings.extend(Finding::grouped(
            Severity::Note,
            "remark-rows",
            &notes,
            "These rows were read as remarks, not as data.",
        ));
    }

    fn check_rows(&self, delimiter: Option<u8>) -> Result<()> {
        if self.rows.is_empty() {
            return Err(self
                .problem("the table has a header but no rows", "add the rows, or check that this is the right file"));
        }
        for row in self.rows().filter(|_| delimiter.is_some()) {
            let cells = &row.raw().cells;
            if cells.iter().skip(self.headings.len()).any(|cell| !cell.text.is_empty()) {
                let cause = format!("the row has {} cells, the header {}", cells.len(), self.headings.len());
                return Err(row.problem(
                    cause,
                    "put quotes around cells that hold the delimiter, such as decimal commas and lists",
                ));
            }
            let swallows_rows = |text: &str| {
                text.lines()
                    .skip(1)
                    .any(|line| line.bytes().filter(|&b| Some(b) == delimiter).count() + 1 >= self.headings.len())
            };
            if row.raw().filled().any(|text| text.contains('\n') && swallows_rows(text)) {
                return Err(
                    row.problem("a quotation mark opens here and takes in the rows below", "close or remove it")
                );
            }
        }
        Ok(())
    }

    fn fill_down(&mut self, columns: &[Column]) {
        self.continued = vec![Vec::new(); self.rows.len()];
        let keys: Vec<usize> =
            columns.iter().filter(|column| column.fills_down).filter_map(|column| self.position(column.name)).collect();
        for position in keys {
            let mut above = String::new();
            for (row, continued) in self.rows.iter_mut().zip(&mut self.continued) {
                row.cells.resize(row.cells.len().max(position + 1), Default::default());
                let cell = &mut row.cells[position];
                if cell.text.is_empty() || cell.stored == Stored::Merged {
                    continued.push(position);
                    cell.stored = Stored::Text;
                }
                if cell.text.is_empty() { cell.text.clone_from(&above) } else { above.clone_from(&cell.text) }
            }
        }
    }

    pub fn position(&self, column: &str) -> Option<usize> {
        self.headings.iter().position(|heading| heading.column == Some(column))
    }

    pub fn has(&self, column: &str) -> bool {
        self.position(column).is_some()
    }

    /// Whether any heading is spelt like this, whatever it means.
    pub fn has_heading(&self, spelling: &str) -> bool {
        self.headings.iter().any(|heading| key(&heading.text) == key(spelling))
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        (0..self.rows.len()).map(|index| Row { sheet: self, index })
    }

    /// Reads every row, and reports all that fail.
    pub fn each<'a, T>(&'a self, read: impl FnMut(Row<'a>) -> Result<T>) -> Result<Vec<T>, Problems> {
        Problems::gather(self.rows().map(read))
    }

    /// A problem of the header.
    pub fn problem(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Problem {
        Problem::new(cause, remedy).in_file(&self.name).at_line(self.header_line)
    }

    /// W/m² per unit of a density column: from its heading, the one above it, or a title.
    pub fn density_scale(&self, position: usize) -> Result<f64> {
        let heading = &self.headings[position];
        let stated = [&heading.text, &heading.above, &self.titles].into_iter().find_map(|text| density_unit(text));
        stated.map(|(w_m2, _)| w_m2).ok_or_else(|| {
            self.problem(
                format!("the unit of column {} is not stated", quoted(&heading.text)),
                "add (W/m2) or (mW/cm2) to its heading",
            )
        })
    }
}

/// The sheet or delimiter under which the file has the wanted header.
fn choose(bytes: &[u8], origin: &Origin, columns: &[Column]) -> Result<(Reading, Header)> {
    let mut found = Vec::new();
    for mut reading in readings(bytes, origin.sheet.as_deref())? {
        reading.rows.retain(|row| row.filled().next().is_some());
        found.extend(header::find(&reading.rows, columns).map(|header| (reading, header)));
    }
    found.sort_by_key(|(_, header)| (header.missing.len(), std::cmp::Reverse(header.matched)));
    let fitting: Vec<&str> = found
        .iter()
        .filter(|(_, header)| header.missing.is_empty())
        .filter_map(|(reading, _)| reading.sheet.as_deref())
        .collect();
    if let [first, _, ..] = fitting[..] {
        let cause = format!("several sheets could be this table: {}", fitting.join(", "));
        return Err(Problem::new(
            cause,
            format!("name the one to read, as in {}", quoted(&format!("book.xlsx#{first}"))),
        ));
    }
    let (reading, header) = found
        .into_iter()
        .next()
        .ok_or_else(|| Problem::new("the file is empty", "check that this is the right file"))?;
    if header.missing.is_empty() && header.matched > 0 {
        return Ok((reading, header));
    }
    let seen: Vec<String> = header.headings.iter().take(16).map(|heading| quoted(&heading.text)).collect();
    let missing =
        if header.missing.is_empty() { columns.iter().map(|column| column.name).collect() } else { header.missing };
    let cause = format!("the column {} is missing; the header has {}", missing.join(", "), seen.join(", "));
    Err(Problem::new(cause, "add the column, or rename the one that holds it").at_line(reading.rows[header.row].line))
}
