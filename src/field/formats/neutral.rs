//! The layout for any other solver: named columns in CSV or Parquet.

use std::fmt::Write;

use indexmap::IndexMap;
use num_complex::Complex64;

use super::columns::{Collector, Column, Columns, length_scale, no_field};
use super::component::{Converter, Vector, parse_complex};
use super::frequency;
use super::neutral_headings::Heading;
use super::rows::{Lines, parse_row};
use crate::field::export::{Block, MOST_POINTS, Quantity};
use crate::field::plane::{AXES, Plane};
use crate::problem::{Problem, Result, quoted};
use crate::table::parquet_columns;

const HEADER: &str = "x_mm,y_mm,z_mm,freq_ghz,ex_re,ex_im,ey_re,ey_im,ez_re,ez_im,hx_re,hx_im,hy_re,hy_im,hz_re,hz_im";

pub(super) fn recognises(head: &str) -> bool {
    head.lines().any(is_header)
}

/// Splits a header, whose quoted names may hold the delimiter.
fn names(line: &str) -> Vec<String> {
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

fn headings(names: &[String]) -> impl Iterator<Item = Heading> {
    names.iter().enumerate().map(|(position, name)| Heading::parse(name, position))
}

fn is_header(line: &str) -> bool {
    let mut has_axis = [false; 3];
    for heading in headings(&names(line)) {
        if let Heading::Coordinate { axis, .. } = heading {
            has_axis[axis] = true;
        }
    }
    has_axis == [true; 3]
}

pub(super) fn names_a_frequency(line: &str) -> bool {
    headings(&names(line)).any(|heading| matches!(heading, Heading::Frequency(_)))
}

#[derive(Clone, Copy)]
struct FrequencyColumn {
    position: usize,
    unit: frequency::Unit,
}

impl FrequencyColumn {
    fn ghz_in(self, row: &[Complex64]) -> Result<f64> {
        let cell = row[self.position];
        match self.unit.to_ghz(cell.re) {
            Some(ghz) if cell.im == 0.0 => Ok(ghz),
            _ => Err(Problem::new("the frequency is not a positive number", "correct the value")),
        }
    }
}

/// What a file's columns mean.
struct Meaning {
    converter: Converter,
    frequency: Option<FrequencyColumn>,
}

impl Meaning {
    fn of(names: &[String]) -> Result<Self> {
        let mut coordinates = [None; 3];
        let mut frequency = None;
        let mut field_columns = Vec::new();
        for (position, heading) in headings(names).enumerate() {
            let name = quoted(&names[position]);
            match heading {
                Heading::Coordinate { axis, unit } => {
                    set_once(&mut coordinates[axis], Column { position, scale: length_scale(&unit)? }, &name)?;
                }
                Heading::Frequency(Some(unit)) => set_once(&mut frequency, FrequencyColumn { position, unit }, &name)?,
                Heading::Frequency(None) => {
                    let cause = format!("the unit of column {name} is missing or unknown");
                    return Err(Problem::new(cause, "name it as in freq_ghz or Freq (MHz)"));
                }
                Heading::Field(column) => field_columns.push(column),
                Heading::Other => {}
            }
        }
        let [Some(x), Some(y), Some(z)] = coordinates else {
            let cause = format!("a column is missing for one of the coordinates {}", AXES.join(", "));
            return Err(Problem::new(cause, "export x_mm, y_mm and z_mm"));
        };
        let mut vectors = Vec::new();
        for quantity in Quantity::BOTH {
            vectors.extend(Vector::of(quantity, &field_columns)?);
        }
        if vectors.is_empty() {
            return Err(no_field(names.iter().map(String::as_str), "ex_re and ex_im"));
        }
        Ok(Self { converter: Converter::new([x, y, z], vectors), frequency })
    }

    /// The columns that are read.
    fn positions(&self) -> Vec<usize> {
        let mut positions = self.converter.positions();
        positions.extend(self.frequency.map(|column| column.position));
        positions
    }
}

fn set_once<T>(slot: &mut Option<T>, value: T, name: &str) -> Result<()> {
    match slot.replace(value) {
        Some(_) => Err(Problem::new(format!("column {name} occurs twice"), "remove one")),
        None => Ok(()),
    }
}

/// Sorts rows into a block per frequency.
struct Frequencies<'a> {
    meaning: Meaning,
    columns: &'a Columns,
    /// By the bits of the frequency in GHz, since a float cannot be a key.
    rows: IndexMap<Option<u64>, Collector<'a>>,
}

impl<'a> Frequencies<'a> {
    fn new(meaning: Meaning, columns: &'a Columns) -> Self {
        Self { meaning, columns, rows: IndexMap::new() }
    }

    fn push(&mut self, row: &[Complex64], line: usize) -> Result<()> {
        let at_row = |problem: Problem| problem.at_line(line);
        let ghz = self.meaning.frequency.map(|column| column.ghz_in(row)).transpose().map_err(at_row)?;
        let collector = self.rows.entry(ghz.map(f64::to_bits)).or_insert_with(|| Collector::new(self.columns));
        collector.push(self.meaning.converter.convert(row).map_err(at_row)?, line)
    }

    fn blocks(self) -> Result<Vec<Block>> {
        self.meaning.converter.check_phase()?;
        Ok(self.rows.into_iter().flat_map(|(bits, rows)| rows.blocks(bits.map(f64::from_bits), None)).collect())
    }
}

pub(super) fn read_csv(mut lines: Lines) -> Result<Vec<Block>> {
    // Notes may stand above the header.
    let mut header = String::new();
    while let Some(line) = lines.next_line()? {
        header = String::from_utf8_lossy(line).into_owned();
        if is_header(&header) {
            break;
        }
    }
    let header_line = lines.number;
    let names = names(&header);
    let delimiter = delimiter(&header);
    let meaning = Meaning::of(&names).map_err(|problem| problem.at_line(header_line))?;
    let used = meaning.positions();
    let all_are_used = used.len() == names.len();
    let columns = meaning.converter.columns();
    let mut frequencies = Frequencies::new(meaning, &columns);
    let mut numbers = vec![0.0; names.len()];
    let mut cells = vec![Complex64::ZERO; names.len()];
    while let Some(row) = lines.next_line()? {
        if all_are_used && parse_row(row, &mut numbers).is_ok() {
            for (cell, &number) in cells.iter_mut().zip(&numbers) {
                *cell = number.into();
            }
        } else {
            parse_cells(row, delimiter, &used, &mut cells).map_err(|problem| problem.at_line(lines.number))?;
        }
        frequencies.push(&cells, lines.number)?;
    }
    frequencies.blocks().map_err(|problem| problem.at_line(header_line))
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

pub(super) fn read_parquet(bytes: &[u8]) -> Result<Vec<Block>> {
    // Rows are numbered as they would be in CSV, under a header.
    const FIRST_LINE: usize = 2;
    let table = parquet_columns(bytes, MOST_POINTS)?;
    let names: Vec<String> = table.iter().map(|(name, _)| name.clone()).collect();
    let data: Vec<&Vec<f64>> = table.iter().map(|(_, values)| values).collect();
    // This refuses a file without columns.
    let meaning = Meaning::of(&names)?;
    let columns = meaning.converter.columns();
    let mut frequencies = Frequencies::new(meaning, &columns);
    let mut cells = vec![Complex64::ZERO; names.len()];
    for row in 0..data[0].len() {
        for (cell, column) in cells.iter_mut().zip(&data) {
            *cell = column[row].into();
        }
        frequencies.push(&cells, FIRST_LINE + row)?;
    }
    frequencies.blocks()
}

/// A plane as CSV in this layout, under a one-line note on what it is.
pub(crate) fn write_csv(note: &str, plane: &Plane, freq_ghz: f64) -> String {
    let mut text = format!("# {note}\n{HEADER}\n");
    for (index, u, v) in plane.e.grid.points() {
        let [x, y, z] = plane.e.grid.position_mm(u, v);
        // Writing to a string cannot fail.
        let _ = write!(text, "{x},{y},{z},{freq_ghz}");
        for value in plane.e.at(index).into_iter().chain(plane.h.at(index)) {
            let _ = write!(text, ",{:.5e},{:.5e}", value.re, value.im);
        }
        text.push('\n');
    }
    text
}
