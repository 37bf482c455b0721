//! Builds a `Sheet` from a raw table, and checks its headings and rows.

use std::sync::OnceLock;

use encoding_rs::{Encoding, WINDOWS_1252};

use super::body::TableBody;
use super::cells::{CellAddress, CellComment, CellStorage, RawCell, RawRow};
use super::choose_sheets::{ChosenSheet, OtherSheet};
use super::column::{Column, NearMiss};
use super::encoding::assumed_encoding_note;
use super::heading::{ColumnScope, Heading};
use super::number::DecimalMark;
use super::origin::TableOrigin;
use super::printed_number::ColumnPrecision;
use super::raw_table::{ImpliedKey, RawTable};
use crate::finding::Finding;
use crate::names::key;
use crate::problem::{Problem, Result, quoted};
use crate::units::{DensityUnit, Unit, density_unit};

/// One table of a user's file, with its columns identified and its rows of data separated from titles and remarks.
#[derive(Debug)]
pub(crate) struct Sheet {
    /// The file and worksheet, as messages name them.
    pub name: String,
    /// The file, the worksheet that was read, and the user's options for reading it.
    pub origin: TableOrigin,
    /// The hash of the whole file.
    pub digest: blake3::Hash,
    pub headings: Vec<Heading>,
    /// The warnings and notes that arose while reading.
    pub findings: Vec<Finding>,
    pub other_sheets: Vec<OtherSheet>,
    pub(super) header_line: usize,
    pub(super) assumed_encoding: Option<&'static Encoding>,
    /// The titles of the whole worksheet, if this is not its first table.
    pub(super) shared_titles: Vec<RawRow>,
    /// The rows above the header.
    pub(super) titles: Vec<RawRow>,
    /// The rows among the data that are remarks.
    pub(super) remarks: Vec<RawRow>,
    pub(super) rows: Vec<RawRow>,
    /// For each row, the positions of the key columns that were filled from the row above.
    pub(super) filled_down: Vec<Vec<usize>>,
    pub(super) uncalculated: Vec<CellAddress>,
    pub(super) comments: Vec<CellComment>,
    pub(super) decimal_mark: DecimalMark,
    /// The printed precision of each column.
    precision: OnceLock<Vec<ColumnPrecision>>,
    /// For each column, the indices of the rows that have a value in it.
    pub(super) filled_rows: OnceLock<Vec<Vec<usize>>>,
}

/// The unit of a column of densities.
pub(super) struct DensityScale {
    /// The value in W/m² of a 1 in the column.
    pub w_m2: f64,
    /// The place that states the unit, such as "its heading".
    pub source: &'static str,
    /// Whether the unit only follows a number outside the heading, as in the title `limit 10 W/m2`.
    pub is_doubtful: bool,
}

impl Sheet {
    pub(super) fn new(chosen: &ChosenSheet, mut table: RawTable, columns: &[Column]) -> Result<Self> {
        let name = chosen.origin.to_string();
        let appearance = &chosen.raw.appearance;
        let below = std::mem::take(&mut table.below);
        let mut body = TableBody::new(&name, &table, below, columns);
        body.check_appearance(appearance, chosen.is_named_by_user);
        let TableBody { remarks, mut rows, findings, .. } = body;
        let is_a_condition = |position| table.column_at(position, columns).is_some_and(|column| column.is_condition);
        appearance.apply_percent_format(&mut rows, is_a_condition);
        let text_cells = rows.iter().flat_map(|row| &row.cells).filter(|cell| cell.storage != CellStorage::Number);
        let mut sheet = Self {
            name,
            origin: chosen.origin.clone(),
            digest: chosen.digest,
            headings: table.headings,
            findings: findings.into_vec(),
            other_sheets: chosen.skipped_sheets.clone(),
            header_line: table.header_row.line,
            assumed_encoding: chosen.raw.assumed_encoding,
            decimal_mark: DecimalMark::infer(text_cells.map(|cell| cell.text.as_str())),
            shared_titles: table.shared_titles,
            titles: table.titles,
            remarks,
            filled_down: vec![Vec::new(); rows.len()],
            rows,
            uncalculated: appearance.uncalculated.clone(),
            comments: appearance.comments.clone(),
            precision: OnceLock::new(),
            filled_rows: OnceLock::new(),
        };
        for column in columns {
            sheet.check_heading_of(column)?;
        }
        sheet.check_rows(chosen.raw.delimiter)?;
        sheet.fill_down(columns);
        sheet.note_encoding();
        for ImpliedKey { kind, name, source } in table.implied {
            let cells = vec![name.clone(); sheet.rows.len()];
            sheet.add_column(kind.noun(), ColumnScope::Implied { name, source }, &cells);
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

    /// Adds a column to the right of all that the file holds.
    pub(super) fn add_column(&mut self, column: &'static str, scope: ColumnScope, cells: &[String]) {
        let width = self.width();
        for (row, text) in self.rows.iter_mut().zip(cells) {
            *row.cell_mut(width) = RawCell::new(text, CellStorage::Text);
        }
        self.headings.resize(width, Heading::default());
        self.headings.push(Heading { text: column.to_owned(), column: Some(column), scope, ..Heading::default() });
    }

    pub(super) fn precision(&self, position: usize) -> ColumnPrecision {
        let of_column = |position| ColumnPrecision::of(self.rows.iter().map(|row| row.text(position)));
        self.precision.get_or_init(|| (0..self.width()).map(of_column).collect())[position]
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

    /// Refuses an unknown heading that looks like this missing column, misspelt or in another unit.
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
            match column.near_miss(&heading.text) {
                Some(NearMiss::OtherUnit) => {
                    let cause = format!("column {text} looks like {name}, but does not state that unit");
                    return Err(self.problem(cause, format!("convert it if needed, and name it {name}")));
                }
                Some(NearMiss::Misspelt) => {
                    let cause = format!("column {text} looks like a misspelt {name}");
                    let remedy = format!("name it {name} or, if it is something else, give it a distinct name");
                    return Err(self.problem(cause, remedy));
                }
                None => {}
            }
        }
        Ok(())
    }

    /// Whether another unknown heading differs only in its digits. `Port 1` beside `Port 2` is not a misspelt `ports`.
    fn is_one_of_a_series(&self, heading: &Heading) -> bool {
        let without_digits = |text: &str| key(text).replace(|character: char| character.is_ascii_digit(), "");
        let is_in_series = |other: &Heading| {
            key(&other.text) != key(&heading.text) && without_digits(&other.text) == without_digits(&heading.text)
        };
        self.headings.iter().any(|other| other.is_unknown() && is_in_series(other))
    }

    /// Refuses a renamed heading that states another unit than its column. The `columns` setting does not overrule a
    /// unit.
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

    /// Refuses an empty table, and rows of a text file that were split wrongly.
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

    /// Fills each empty cell of a key column from the row above.
    fn fill_down(&mut self, columns: &[Column]) {
        for column in columns.iter().filter(|column| column.fills_down) {
            let Some(position) = self.position(column.name) else { continue };
            let mut above = String::new();
            for (row, filled_down) in self.rows.iter_mut().zip(&mut self.filled_down) {
                let cell = row.cell_mut(position);
                if cell.text.is_empty() || cell.storage == CellStorage::Merged {
                    filled_down.push(position);
                    cell.storage = CellStorage::Text;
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

    /// Returns all positions of a column that may recur.
    pub fn positions(&self, column: &str) -> Vec<usize> {
        (0..self.headings.len()).filter(|&position| self.headings[position].column == Some(column)).collect()
    }

    pub fn has(&self, column: &str) -> bool {
        self.position(column).is_some()
    }

    /// Whether any heading that is not ignored has this spelling, whatever it means.
    pub fn has_heading(&self, spelling: &str) -> bool {
        self.headings.iter().any(|heading| !heading.is_ignored && key(&heading.text) == key(spelling))
    }

    pub(super) fn line_place(&self, line: usize) -> String {
        format!("{}, line {line}", self.name)
    }

    /// Returns a problem that is located at the header's line.
    pub fn problem(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Problem {
        Problem::new(cause, remedy).in_file(&self.name).at_line(self.header_line)
    }

    /// Returns the factor that converts the values of a density column to W/m².
    pub fn density_scale(&self, position: usize) -> Result<f64> {
        Ok(self.scale(position)?.w_m2)
    }

    /// Finds the unit of a density column. The nearest statement decides, and if that is not understood, the column is
    /// refused.
    pub(super) fn scale(&self, position: usize) -> Result<DensityScale> {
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
                    return Ok(DensityScale { w_m2, source, is_doubtful });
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
