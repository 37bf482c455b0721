//! Typed access to the cells of one row. Each error names the row's line.

use indexmap::IndexMap;

use super::cells::{CellAddress, CellStorage, RawRow, is_placeholder, is_spreadsheet_error};
use super::number::RoundedNumber;
use super::printed_number::PrintedNumber;
use super::sheet::Sheet;
use crate::problem::{Problem, Problems, Result, quoted};
use crate::units::Dbm;

/// One row of data of a `Sheet`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row<'a> {
    pub sheet: &'a Sheet,
    pub(super) index: usize,
}

impl Sheet {
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        (0..self.rows.len()).map(|index| Row { sheet: self, index })
    }

    /// Reads every row, and reports all that fail.
    pub fn each<'a, T>(&'a self, read: impl FnMut(Row<'a>) -> Result<T>) -> Result<Vec<T>, Problems> {
        Problems::gather(self.rows().map(read)).map_err(|problems| self.merge_repeated(&problems))
    }

    /// Reports a problem that many rows share only once, since its cause is a column or the layout.
    fn merge_repeated(&self, problems: &Problems) -> Problems {
        // The value is our choice.
        const MAX_LISTED: usize = 3;
        let first_remedy = problems.iter().next().map(|problem| &problem.remedy);
        let all_fail_alike = problems.iter().len() == self.rows.len()
            && problems.iter().all(|problem| Some(&problem.remedy) == first_remedy);
        let mut groups = IndexMap::<&str, Vec<&Problem>>::new();
        for problem in problems.iter() {
            let shared_text = if all_fail_alike { &problem.remedy } else { &problem.cause };
            groups.entry(shared_text).or_default().push(problem);
        }
        let mut listed = Problems::default();
        for alike in groups.values() {
            if alike.len() > MAX_LISTED {
                let cause = format!("{}; likewise in {} more rows", alike[0].cause, alike.len() - 1);
                listed.push(Problem { cause, ..alike[0].clone() });
                continue;
            }
            for &problem in alike {
                listed.push(problem.clone());
            }
        }
        listed
    }
}

impl<'a> Row<'a> {
    fn raw(&self) -> &'a RawRow {
        &self.sheet.rows[self.index]
    }

    pub fn line(&self) -> usize {
        self.raw().line
    }

    pub fn place(&self) -> String {
        self.sheet.line_place(self.line())
    }

    /// Adds this row's file and line to a problem.
    pub fn locate(&self, problem: Problem) -> Problem {
        problem.in_file(&self.sheet.name).at_line(self.line())
    }

    pub fn problem(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Problem {
        self.locate(Problem::new(cause, remedy))
    }

    /// Returns the cell's text, even if it is empty or a placeholder.
    pub fn verbatim(&self, position: usize) -> &'a str {
        self.raw().text(position)
    }

    /// Returns the cell's text, unless it is empty or a placeholder such as `N/A`.
    pub fn text_at(&self, position: usize) -> Option<&'a str> {
        Some(self.verbatim(position)).filter(|text| !is_placeholder(text))
    }

    pub fn text(&self, column: &str) -> Option<&'a str> {
        self.text_at(self.sheet.position(column)?)
    }

    /// Unwraps the value of a column that must not be empty in this row.
    pub fn need<T>(&self, column: &str, value: Option<T>) -> Result<T> {
        value.ok_or_else(|| self.missing(column))
    }

    /// Returns the problem that this row has no value in a column.
    pub fn missing(&self, column: &str) -> Problem {
        if !self.sheet.has(column) {
            return self.sheet.problem(format!("the column {column} is missing"), format!("add the column {column}"));
        }
        if self.is_uncalculated(column) {
            let remedy = "open the workbook in a spreadsheet program, recalculate it, and save it";
            return self.problem(format!("{column} is a formula without a calculated value"), remedy);
        }
        self.problem(format!("{column} is missing"), format!("give {column} in this row"))
    }

    pub fn is_uncalculated(&self, column: &str) -> bool {
        let position = self.sheet.position(column);
        position.is_some_and(|column| self.sheet.uncalculated.contains(&CellAddress { line: self.line(), column }))
    }

    /// Returns the text of a column that must not be empty in this row.
    pub fn name(&self, column: &str) -> Result<&'a str> {
        self.need(column, self.text(column))
    }

    /// Returns the nearest text at or above this row, which an empty cell would hold if it were merged.
    pub fn text_above(&self, column: &str) -> Option<&'a str> {
        let position = self.sheet.position(column)?;
        let text_in = |index: usize, position: usize| Self { index, ..*self }.text_at(position);
        // Searching upward from each row would take quadratic time where a column is mostly empty.
        let filled_in =
            |position| (0..self.sheet.rows.len()).filter(|&index| text_in(index, position).is_some()).collect();
        let by_column = self.sheet.filled_rows.get_or_init(|| (0..self.sheet.headings.len()).map(filled_in).collect());
        let filled = &by_column[position];
        let up_to_here = &filled[..filled.partition_point(|&index| index <= self.index)];
        text_in(*up_to_here.last()?, position)
    }

    /// Whether the cell of this key column was empty or merged, and took its value from the row above.
    pub fn continues(&self, column: &str) -> bool {
        self.sheet.position(column).is_some_and(|position| self.sheet.filled_down[self.index].contains(&position))
    }

    fn storage(&self, position: usize) -> CellStorage {
        self.raw().cells.get(position).map_or(CellStorage::Text, |cell| cell.storage)
    }

    /// Reads a number that is the whole or a part of the cell at `position`.
    pub fn figure_in(&self, position: usize, text: &str) -> Result<RoundedNumber> {
        let heading = &self.sheet.headings[position].text;
        let refuse =
            |cause: &str, remedy: &str| self.problem(format!("{} in column {heading} {cause}", quoted(text)), remedy);
        if is_spreadsheet_error(text) {
            return Err(refuse("is a spreadsheet's error", "repair its formula"));
        }
        let plain = match self.storage(position) {
            CellStorage::Merged => {
                return Err(refuse("is a cell merged over several rows", "unmerge it and give each row its own value"));
            }
            CellStorage::Number => text.to_owned(),
            CellStorage::Text => {
                let remedy = "use one decimal mark throughout, and no thousands separators";
                self.sheet.decimal_mark.normalize(text).map_err(|cause| refuse(cause, remedy))?
            }
        };
        RoundedNumber::parse(&plain).ok_or_else(|| {
            refuse("is not a finite number", "give a plain number, without a unit or thousands separators")
        })
    }

    pub fn figure_at(&self, position: usize) -> Result<Option<RoundedNumber>> {
        self.text_at(position).map(|text| self.figure_in(position, text)).transpose()
    }

    /// Reads a cell of a printed table. Returns its number, with the precision of its column, and the parsed cell.
    pub fn printed_at(&self, position: usize) -> Result<Option<(RoundedNumber, PrintedNumber)>> {
        let Some(text) = self.text_at(position) else { return Ok(None) };
        let Some(printed) = PrintedNumber::parse(text) else {
            self.figure_in(position, text)?;
            return Err(self.problem(format!("{} is not a number", quoted(text)), "give a plain number"));
        };
        let number = self.figure_in(position, printed.number())?;
        let number = if printed.bound.is_some() { number } else { self.sheet.precision(position).applied_to(number) };
        Ok(Some((number, printed)))
    }

    pub fn above(&self) -> Option<Self> {
        Some(Self { index: self.index.checked_sub(1)?, ..*self })
    }

    /// Returns this row's number in the given column of a neighbouring side-by-side table, without converting its unit.
    pub fn figure_beside(&self, column: &str) -> Option<f64> {
        let is_that_column = |&position: &usize| self.sheet.headings[position].column_beside == Some(column);
        let mut beside = (0..self.sheet.headings.len()).filter(is_that_column);
        let printed = beside.find_map(|position| PrintedNumber::parse(self.verbatim(position)))?;
        Some(printed.figure()?.value)
    }

    /// Returns the cell's text with a decimal point, if it is a number.
    pub fn plain_number(&self, position: usize) -> Option<String> {
        let text = self.text_at(position)?;
        let plain = match self.storage(position) {
            CellStorage::Number => text.to_owned(),
            CellStorage::Text | CellStorage::Merged => self.sheet.decimal_mark.normalize(text).ok()?,
        };
        RoundedNumber::parse(&plain).is_some().then_some(plain)
    }

    pub fn number(&self, column: &str) -> Result<Option<f64>> {
        let Some(position) = self.sheet.position(column) else { return Ok(None) };
        Ok(self.figure_at(position)?.map(|number| number.value))
    }

    pub fn positive(&self, column: &str) -> Result<Option<f64>> {
        let Some(value) = self.number(column)? else { return Ok(None) };
        self.check_above_zero(column, value)?;
        Ok(Some(value))
    }

    pub fn check_above_zero(&self, column: &str, value: f64) -> Result<()> {
        if value <= 0.0 {
            return Err(self.problem(format!("{column} is {value}, and must be above zero"), "correct the value"));
        }
        Ok(())
    }

    /// Reads a positive density, and converts it to W/m².
    pub fn density(&self, column: &str) -> Result<Option<f64>> {
        let Some(position) = self.sheet.position(column) else { return Ok(None) };
        let Some(value) = self.positive(column)? else { return Ok(None) };
        Ok(Some(value * self.sheet.density_scale(position)?))
    }

    pub fn power(&self, column: &str) -> Result<Option<Dbm>> {
        let Some(value) = self.number(column)? else { return Ok(None) };
        self.check_power(column, value)?;
        Ok(Some(Dbm(value)))
    }

    pub fn check_power(&self, column: &str, dbm: f64) -> Result<()> {
        if !Dbm::PLAUSIBLE.contains(&dbm) {
            return Err(self.problem(format!("{column} is {dbm}, which no handset transmits"), "give the power in dBm"));
        }
        Ok(())
    }

    pub fn integer(&self, column: &str) -> Result<Option<u32>> {
        let Some(value) = self.number(column)? else { return Ok(None) };
        let is_in_range = (0.0..=f64::from(u32::MAX)).contains(&value);
        if value.fract() != 0.0 || !is_in_range {
            let cause = format!("{column} is {value}, and must be a whole number from 0");
            return Err(self.problem(cause, "correct the value"));
        }
        Ok(Some(value as u32))
    }
}
