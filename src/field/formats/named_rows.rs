//! Rows of numbers under named columns, in CSV or Parquet: what the neutral layouts of near and far fields share.

use num_complex::Complex64;

use super::component::parse_complex;
use super::frequency;
use super::rows::{Lines, parse_row};
use crate::field::export::MOST_POINTS;
use crate::problem::{Problem, Result, quoted};
use crate::table::parquet_columns;
use crate::units::Unit;

pub(super) const PARQUET_MARK: &[u8] = b"PAR1";

/// Splits a header, whose quoted names may hold the delimiter.
pub(super) fn names(line: &str) -> Vec<String> {
    // Setting up a CSV reader takes as long as a hundred rows.
    if !line.contains('"') {
        return line.trim_end_matches('\r').split(char::from(delimiter(line))).map(str::to_owned).collect();
    }
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder.delimiter(delimiter(line)).from_reader(line.as_bytes());
    match reader.headers() {
        Ok(names) => names.iter().map(str::to_owned).collect(),
        // Not a header, then.
        Err(_) => Vec::new(),
    }
}

fn delimiter(header: &str) -> u8 {
    if header.contains(';') {
        b';'
    } else if header.contains('\t') {
        b'\t'
    } else {
        b','
    }
}

pub(super) struct NamedRows<'a> {
    pub names: Vec<String>,
    body: Body<'a>,
}

enum Body<'a> {
    /// `lines` stand at the header.
    Text {
        lines: Lines<'a>,
        delimiter: u8,
    },
    Columns(Vec<Vec<f64>>),
}

impl<'a> NamedRows<'a> {
    /// Notes may stand above the header.
    pub fn of_text(mut lines: Lines<'a>, is_header: fn(&str) -> bool) -> Result<Self> {
        let mut header = String::new();
        while let Some(line) = lines.next_line()? {
            header = String::from_utf8_lossy(line).into_owned();
            if is_header(&header) {
                break;
            }
        }
        Ok(Self { names: names(&header), body: Body::Text { lines, delimiter: delimiter(&header) } })
    }

    pub fn of_parquet(bytes: &[u8]) -> Result<Self> {
        let (names, columns) = parquet_columns(bytes, MOST_POINTS)?.into_iter().unzip();
        Ok(Self { names, body: Body::Columns(columns) })
    }

    pub fn at_header(&self, problem: Problem) -> Problem {
        match &self.body {
            Body::Text { lines, .. } => problem.at_line(lines.number),
            Body::Columns(_) => problem,
        }
    }

    /// An upper bound, which is found without parsing.
    pub fn most_rows(&self) -> usize {
        match &self.body {
            Body::Text { lines, .. } => memchr::memchr_iter(b'\n', lines.rest()).count() + 1,
            Body::Columns(columns) => columns.first().map_or(0, Vec::len),
        }
    }

    /// Visits each row, with its line. Only the cells at the `used` positions are sure to be filled in.
    pub fn each(&self, used: &[usize], mut visit: impl FnMut(&[Complex64], usize) -> Result<()>) -> Result<()> {
        let mut cells = vec![Complex64::ZERO; self.names.len()];
        match &self.body {
            Body::Text { lines, delimiter } => {
                let mut lines = lines.clone();
                let all_are_used = used.len() == cells.len();
                let mut numbers = vec![0.0; cells.len()];
                while let Some(row) = lines.next_line()? {
                    let at_row = |problem: Problem| problem.at_line(lines.number);
                    if all_are_used && parse_row(row, &mut numbers).is_ok() {
                        fill(&mut cells, numbers.iter().copied());
                    } else {
                        parse_cells(row, *delimiter, used, &mut cells).map_err(at_row)?;
                    }
                    visit(&cells, lines.number).map_err(at_row)?;
                }
            }
            Body::Columns(columns) => {
                // Rows are numbered as they would be in CSV, under a header.
                const FIRST_LINE: usize = 2;
                for row in 0..columns.first().map_or(0, Vec::len) {
                    fill(&mut cells, columns.iter().map(|column| column[row]));
                    let line = FIRST_LINE + row;
                    visit(&cells, line).map_err(|problem| problem.at_line(line))?;
                }
            }
        }
        Ok(())
    }
}

fn fill(cells: &mut [Complex64], numbers: impl Iterator<Item = f64>) {
    for (cell, number) in cells.iter_mut().zip(numbers) {
        *cell = number.into();
    }
}

/// For rows with complex cells, or with other columns too, such as an index or a label.
fn parse_cells(row: &[u8], delimiter: u8, used: &[usize], values: &mut [Complex64]) -> Result<()> {
    let cells: Vec<&[u8]> = row.split(|&byte| byte == delimiter).collect();
    if cells.len() != values.len() {
        return Err(Problem::new(
            format!("the row has {} cells, the header {}", cells.len(), values.len()),
            "check that the file is not cut off; decimal commas need semicolons between cells",
        ));
    }
    for &position in used {
        let cell = String::from_utf8_lossy(cells[position]);
        let plain = cell.trim().trim_matches('"').replace(',', ".").replace('\u{2212}', "-");
        let Some(number) = parse_complex(without_padding(&plain).as_bytes()) else {
            let cause = format!("{} in column {} is not a number", quoted(cell.trim()), position + 1);
            return Err(Problem::new(cause, "write it as in 1.5 or 1.5+2j"));
        };
        values[position] = number;
    }
    Ok(())
}

/// MATLAB writes `1 + 2i`. Other blanks stay, so that `1 2` is not read as 12.
fn without_padding(cell: &str) -> String {
    cell.trim().replace(" + ", "+").replace(" - ", "-")
}

#[derive(Clone, Copy)]
pub(super) struct FrequencyColumn {
    pub position: usize,
    unit: Unit,
}

impl FrequencyColumn {
    /// `unit` is `None` if the heading's is missing or unknown.
    pub fn new(name: &str, unit: Option<Unit>, position: usize) -> Result<Self> {
        let Some(unit) = unit else {
            let cause = format!("the unit of column {} is missing or unknown", quoted(name));
            return Err(Problem::new(cause, "name it as in freq_ghz or Freq (MHz)"));
        };
        Ok(Self { position, unit })
    }

    pub fn ghz_in(self, row: &[Complex64]) -> Result<f64> {
        let cell = row[self.position];
        match frequency::to_ghz(cell.re, self.unit) {
            Some(ghz) if cell.im == 0.0 => Ok(ghz),
            _ => Err(Problem::new("the frequency is not a positive number", "correct the value")),
        }
    }
}

pub(super) fn set_once<T>(slot: &mut Option<T>, value: T, name: &str) -> Result<()> {
    match slot.replace(value) {
        Some(_) => Err(Problem::new(format!("column {} occurs twice", quoted(name)), "remove one")),
        None => Ok(()),
    }
}
