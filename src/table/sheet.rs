//! A user's table with its columns identified.

use std::sync::OnceLock;

use encoding_rs::{Encoding, WINDOWS_1252};

use super::cells::{CellAt, Comment, RawCell, RawRow, Reading, Stored};
use super::choose::OtherSheet;
use super::column::{Column, Likeness};
use super::doubts::Body;
use super::header::{Belonging, Heading};
use super::implied::{Implied, Keyed};
use super::number::DecimalMark;
use super::origin::Origin;
use super::text::assumed_encoding_note;
use super::written::Digits;
use crate::finding::Finding;
use crate::names::key;
use crate::problem::{Problem, Result, quoted};
use crate::units::{DensityUnit, Unit, density_unit};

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
    pub(super) assumed_encoding: Option<&'static Encoding>,
    /// The titles of the whole sheet, where this is not its first table.
    pub(super) shared_titles: Vec<RawRow>,
    /// The rows above the header.
    pub(super) titles: Vec<RawRow>,
    /// The rows among the data that are remarks.
    pub(super) remarks: Vec<RawRow>,
    pub(super) rows: Vec<RawRow>,
    /// Per row, the key columns that were filled from above.
    pub(super) continued: Vec<Vec<usize>>,
    pub(super) uncalculated: Vec<CellAt>,
    pub(super) comments: Vec<Comment>,
    pub(super) mark: DecimalMark,
    /// Per column.
    digits: OnceLock<Vec<Digits>>,
    /// Per column, the rows that have text in it.
    pub(super) filled: OnceLock<Vec<Vec<usize>>>,
}

/// The unit of a column of densities.
pub(super) struct Scale {
    pub w_m2: f64,
    /// Where it is stated, in words.
    pub source: &'static str,
    /// It is stated only for some number in a title.
    pub is_doubtful: bool,
}

/// What the tables of one sheet have in common.
pub(super) struct Source<'a> {
    pub origin: Origin,
    pub reading: Reading,
    pub digest: blake3::Hash,
    pub is_named_by_user: bool,
    pub other_sheets: &'a [OtherSheet],
}

impl Sheet {
    pub(super) fn new(source: &Source, Keyed { mut part, implied }: Keyed, columns: &[Column]) -> Result<Self> {
        let name = source.origin.to_string();
        let below = std::mem::take(&mut part.below);
        let mut body = Body::sort(&name, &part, below, columns);
        body.doubt_appearance(&source.reading.appearance, source.is_named_by_user);
        let Body { remarks, mut rows, findings, .. } = body;
        let is_a_condition = |position: usize| part.column_at(position, columns).is_some_and(|it| it.is_condition);
        source.reading.appearance.show_percentages(&mut rows, is_a_condition);
        let typed = rows.iter().flat_map(|row| &row.cells).filter(|cell| cell.stored != Stored::Number);
        let mark = DecimalMark::infer(typed.map(|cell| cell.text.as_str()));
        let mut sheet = Self {
            name,
            origin: source.origin.clone(),
            digest: source.digest,
            headings: part.headings,
            findings: findings.into_vec(),
            other_sheets: source.other_sheets.to_vec(),
            header_line: part.header_row.line,
            assumed_encoding: source.reading.assumed_encoding,
            shared_titles: part.shared_titles,
            titles: part.titles,
            remarks,
            rows,
            continued: Vec::new(),
            uncalculated: source.reading.appearance.uncalculated.clone(),
            comments: source.reading.appearance.comments.clone(),
            mark,
            digits: OnceLock::new(),
            filled: OnceLock::new(),
        };
        for column in columns {
            sheet.check_heading_of(column)?;
        }
        sheet.check_rows(source.reading.delimiter)?;
        sheet.fill_down(columns);
        sheet.note_encoding();
        for Implied { kind, name, source } in implied {
            let cells = vec![name.clone(); sheet.rows.len()];
            sheet.add_column(kind.noun(), Belonging::Implied { name, source }, &cells);
        }
        Ok(sheet)
    }

    fn note_encoding(&mut self) {
        let Some(encoding) = self.assumed_encoding else { return };
        let could_matter = self.rows.iter().flat_map(RawRow::filled).any(|text| !text.is_ascii());
        if could_matter || encoding != WINDOWS_1252 {
            self.findings.push(assumed_encoding_note(&self.name, encoding));
        }
    }

    /// To the right of everything that the file holds.
    pub(super) fn add_column(&mut self, column: &'static str, belonging: Belonging, cells: &[String]) {
        let width = self.width();
        for (row, text) in self.rows.iter_mut().zip(cells) {
            row.cells.resize(width, RawCell::default());
            row.cells.push(RawCell::new(text, Stored::Text));
        }
        self.headings.resize(width, Heading::new("", None, Belonging::Own));
        self.headings.push(Heading::new(column, Some(column), belonging));
    }

    pub(super) fn digits(&self, position: usize) -> Digits {
        let of_column = |position| Digits::of(self.rows.iter().map(|row| row.text(position)));
        self.digits.get_or_init(|| (0..self.width()).map(of_column).collect())[position]
    }

    pub(super) fn width(&self) -> usize {
        self.rows.iter().map(|row| row.cells.len()).fold(self.headings.len(), usize::max)
    }

    fn check_heading_of(&self, column: &Column) -> Result<()> {
        let named: Vec<&Heading> = self.headings.iter().filter(|heading| heading.column == Some(column.name)).collect();
        match named[..] {
            [] => self.refuse_near_miss(column),
            [only] => self.refuse_other_unit(only, column),
            _ if column.may_recur => Ok(()),
            [first, second, ..] => Err(self.problem(
                format!("columns {} and {} both mean {}", quoted(&first.text), quoted(&second.text), column.name),
                "rename or remove one of them",
            )),
        }
    }

    fn refuse_near_miss(&self, column: &Column) -> Result<()> {
        let name = column.name;
        for heading in self.headings.iter().filter(|heading| heading.is_unknown() && heading.renamed.is_none()) {
            // Weights come in many units, and their reader refuses what it cannot convert.
            let has_its_name = key(&heading.text).starts_with(&column.stem()) || column.is_spelt(&heading.text);
            let is_in_watts = Unit::ending(&heading.text).is_some_and(|(unit, _)| unit == Unit::Watts);
            let is_a_weight = column.may_be_per_port && (has_its_name || is_in_watts);
            if is_a_weight || self.is_one_of_a_series(heading) {
                continue;
            }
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

    /// `Port 1` beside `Port 2` is no misspelt `ports`.
    fn is_one_of_a_series(&self, heading: &Heading) -> bool {
        let without_digits = |text: &str| key(text).replace(|character: char| character.is_ascii_digit(), "");
        let is_its_like = |other: &Heading| {
            key(&other.text) != key(&heading.text) && without_digits(&other.text) == without_digits(&heading.text)
        };
        self.headings.iter().any(|other| other.is_unknown() && is_its_like(other))
    }

    /// `columns` says what a heading means. It does not overrule the unit that the heading states.
    fn refuse_other_unit(&self, heading: &Heading, column: &Column) -> Result<()> {
        let is_other_unit = Unit::ending(&heading.text).is_some_and(|(stated, _)| Some(stated) != column.unit());
        let will_be_converted = heading.unit.is_some() || column.is_condition;
        if heading.renamed.is_none() || column.is_density() || will_be_converted || !is_other_unit {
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

    /// Of a column that may recur.
    pub fn positions(&self, column: &str) -> Vec<usize> {
        (0..self.headings.len()).filter(|&position| self.headings[position].column == Some(column)).collect()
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
        let joined = |rows: &[RawRow]| rows.iter().flat_map(RawRow::filled).collect::<Vec<_>>().join(" | ");
        let titles = joined(&self.titles);
        let shared_titles = joined(&self.shared_titles);
        let statements = [
            (Some(&heading.text), "its heading"),
            (heading.renamed.as_ref(), "the project"),
            (Some(&heading.above), "the heading above"),
            (Some(&titles), "the title"),
            (Some(&shared_titles), "the title"),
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
