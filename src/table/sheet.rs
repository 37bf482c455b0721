//! A user's table with its columns identified.

use super::cells::{CellAt, RawCell, RawRow, Stored};
use super::choose::{Chosen, OtherSheet, choose};
use super::column::{Column, Likeness};
use super::doubts::Body;
use super::file::read_file;
use super::header::Heading;
use super::number::DecimalMark;
use super::origin::Origin;
use super::text::code_page_note;
use crate::finding::Finding;
use crate::names::key;
use crate::problem::{Problem, Result, quoted};
use crate::units::{DensityUnit, density_unit, unit_at_the_end};

#[derive(Debug)]
pub(crate) struct Sheet {
    /// The file and sheet, for messages.
    pub name: String,
    /// With the sheet that was read.
    pub origin: Origin,
    pub digest: blake3::Hash,
    pub headings: Vec<Heading>,
    /// What was assumed or doubted while reading.
    pub findings: Vec<Finding>,
    pub other_sheets: Vec<OtherSheet>,
    pub(super) header_line: usize,
    pub(super) legacy_encoding: bool,
    /// The rows above the header.
    pub(super) titles: Vec<RawRow>,
    /// The rows among the data that are remarks.
    pub(super) remarks: Vec<RawRow>,
    pub(super) rows: Vec<RawRow>,
    /// Per row, the key columns that were filled from above.
    pub(super) continued: Vec<Vec<usize>>,
    pub(super) uncalculated: Vec<CellAt>,
    pub(super) mark: DecimalMark,
}

/// The unit of a column of densities.
pub(super) struct Scale {
    pub w_m2: f64,
    /// Where it is stated, in words.
    pub source: &'static str,
    /// It is stated only for some number in a title.
    pub is_doubtful: bool,
}

impl Sheet {
    pub fn read(origin: &Origin, columns: &[Column]) -> Result<Self> {
        Self::parse(&read_file(&origin.path)?, origin, columns)
    }

    pub fn parse(bytes: &[u8], asked: &Origin, columns: &[Column]) -> Result<Self> {
        let Chosen { reading, header, other_sheets } =
            choose(bytes, asked, columns).map_err(|problem| problem.in_file(asked))?;
        let origin = asked.with_sheet(reading.sheet);
        let name = origin.to_string();
        let mut body = Body::split(&name, reading.rows, &header);
        body.doubt_appearance(&reading.appearance, asked.sheet.is_some());
        let typed = body.rows.iter().flat_map(|row| &row.cells).filter(|cell| cell.stored != Stored::Number);
        let mark = DecimalMark::infer(typed.map(|cell| cell.text.as_str()));
        let Body { header_line, titles, remarks, rows, findings, .. } = body;
        let mut sheet = Self {
            name,
            origin,
            digest: blake3::hash(bytes),
            headings: header.headings,
            findings: findings.into_vec(),
            other_sheets,
            header_line,
            legacy_encoding: reading.legacy_encoding,
            titles,
            remarks,
            rows,
            continued: Vec::new(),
            uncalculated: reading.appearance.uncalculated,
            mark,
        };
        for column in columns {
            sheet.check_heading_of(column)?;
        }
        sheet.check_rows(reading.delimiter)?;
        sheet.fill_down(columns);
        if sheet.legacy_encoding && sheet.rows.iter().flat_map(RawRow::filled).any(|text| !text.is_ascii()) {
            sheet.findings.push(code_page_note(&sheet.name));
        }
        Ok(sheet)
    }

    fn check_heading_of(&self, column: &Column) -> Result<()> {
        let named: Vec<&Heading> = self.headings.iter().filter(|heading| heading.column == Some(column.name)).collect();
        match named[..] {
            [] => self.refuse_near_miss(column),
            [only] => self.refuse_other_unit(only, column),
            [first, second, ..] => Err(self.problem(
                format!("columns {} and {} both mean {}", quoted(&first.text), quoted(&second.text), column.name),
                "rename or remove one of them",
            )),
        }
    }

    fn refuse_near_miss(&self, column: &Column) -> Result<()> {
        let name = column.name;
        for heading in self.headings.iter().filter(|heading| heading.is_unknown() && heading.renamed.is_none()) {
            let text = quoted(&heading.text);
            match column.likeness(&heading.text) {
                Some(Likeness::OtherUnit) => {
                    let cause = format!("column {text} looks like {name}, but does not state that unit");
                    return Err(self.problem(cause, format!("convert it if needed, and name it {name}")));
                }
                Some(Likeness::Misspelt) => {
                    let cause = format!("column {text} looks like a misspelt {name}");
                    let remedy = format!("name it {name} or, if it is something else, give it a distinct name");
                    return Err(self.problem(cause, remedy));
                }
                None => {}
            }
        }
        Ok(())
    }

    /// `columns` says what a heading means. It does not overrule the unit that the heading states.
    fn refuse_other_unit(&self, heading: &Heading, column: &Column) -> Result<()> {
        let is_other_unit = unit_at_the_end(&heading.text).is_some_and(|stated| Some(stated) != column.unit());
        if heading.renamed.is_none() || column.is_density() || !is_other_unit {
            return Ok(());
        }
        Err(self.problem(
            format!("column {} is to be read as {}, but states another unit", quoted(&heading.text), column.name),
            "convert its values, and correct the heading",
        ))
    }

    fn check_rows(&self, delimiter: Option<u8>) -> Result<()> {
        if self.rows.is_empty() {
            let remedy = "add the rows, or check that this is the right file";
            return Err(self.problem("the table has a header but no rows", remedy));
        }
        let Some(delimiter) = delimiter else { return Ok(()) };
        let width = self.headings.len();
        let is_a_row = |line: &str| line.bytes().filter(|&byte| byte == delimiter).count() + 1 >= width;
        for row in &self.rows {
            let problem = if row.cells.iter().skip(width).any(|cell| !cell.text.is_empty()) {
                Problem::new(
                    format!("the row has {} cells, the header {width}", row.cells.len()),
                    "put quotes around cells that hold the delimiter, such as decimal commas and lists",
                )
            } else if row.filled().any(|text| text.lines().skip(1).any(is_a_row)) {
                Problem::new("a quotation mark opens here and takes in the rows below", "close or remove it")
            } else {
                continue;
            };
            return Err(problem.in_file(&self.name).at_line(row.line));
        }
        Ok(())
    }

    fn fill_down(&mut self, columns: &[Column]) {
        self.continued = vec![Vec::new(); self.rows.len()];
        for column in columns.iter().filter(|column| column.fills_down) {
            let Some(position) = self.position(column.name) else { continue };
            let mut above = String::new();
            for (row, continued) in self.rows.iter_mut().zip(&mut self.continued) {
                row.cells.resize(row.cells.len().max(position + 1), RawCell::default());
                let cell = &mut row.cells[position];
                if cell.text.is_empty() || cell.stored == Stored::Merged {
                    continued.push(position);
                    cell.stored = Stored::Text;
                }
                if cell.text.is_empty() {
                    cell.text.clone_from(&above);
                } else {
                    above.clone_from(&cell.text);
                }
            }
        }
    }

    pub fn position(&self, column: &str) -> Option<usize> {
        self.headings.iter().position(|heading| heading.column == Some(column))
    }

    pub fn has(&self, column: &str) -> bool {
        self.position(column).is_some()
    }

    /// Whether any heading that is not ignored is spelt like this, whatever it means.
    pub fn has_heading(&self, spelling: &str) -> bool {
        self.headings.iter().any(|heading| !heading.is_ignored && key(&heading.text) == key(spelling))
    }

    /// A problem of the header.
    pub fn problem(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Problem {
        Problem::new(cause, remedy).in_file(&self.name).at_line(self.header_line)
    }

    /// W/m² per unit of a density column.
    pub fn density_scale(&self, position: usize) -> Result<f64> {
        Ok(self.scale(position)?.w_m2)
    }

    /// The nearest statement of a unit decides. One that is not understood is never replaced by a farther one.
    pub(super) fn scale(&self, position: usize) -> Result<Scale> {
        const REMEDY: &str = "give linear values, and add (W/m2) or (mW/cm2) to its heading";
        let heading = &self.headings[position];
        let titles = self.titles.iter().flat_map(RawRow::filled).collect::<Vec<_>>().join(" | ");
        let statements = [
            (Some(&heading.text), "its heading"),
            (heading.renamed.as_ref(), "the project"),
            (Some(&heading.above), "the heading above"),
            (Some(&titles), "the title"),
        ];
        let column = quoted(&heading.text);
        for (text, source) in statements {
            match text.map(|text| density_unit(text)) {
                None | Some(DensityUnit::NotStated) => {}
                Some(DensityUnit::Known { w_m2, is_of_a_value, .. }) => {
                    let is_doubtful = is_of_a_value && text != Some(&heading.text);
                    return Ok(Scale { w_m2, source, is_doubtful });
                }
                Some(DensityUnit::NotUnderstood) => {
                    let cause = format!("the unit of column {column}, in {source}, is not one unit of power density");
                    return Err(self.problem(cause, REMEDY));
                }
            }
        }
        Err(self.problem(format!("the unit of column {column} is not stated"), REMEDY))
    }
}
