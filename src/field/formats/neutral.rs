//! The layout for any other solver: named columns in CSV or Parquet.

use std::fmt::Write;

use indexmap::IndexMap;

use super::columns::{Collector, Columns, Label};
use super::rows::{Lines, parse_row};
use crate::field::export::{Block, MOST_POINTS};
use crate::field::plane::{AXES, Plane};
use crate::names::key;
use crate::problem::{Problem, Result, quoted};
use crate::table::parquet_columns;

const HEADER: &str = "x_mm,y_mm,z_mm,freq_ghz,ex_re,ex_im,ey_re,ey_im,ez_re,ez_im,hx_re,hx_im,hy_re,hy_im,hz_re,hz_im";

/// `freq_ghz`, as `key` spells it.
const FREQUENCY_COLUMN: &str = "freqghz";

/// As in `mm`. A longer name that starts with x, y or z is not a coordinate.
const LONGEST_UNIT: usize = 2;

pub(super) fn recognises(head: &str) -> bool {
    head.lines().any(is_header)
}

fn names(line: &str) -> Vec<String> {
    line.split([',', ';', '\t']).map(key).collect()
}

/// Splits a coordinate's name, such as `xmm`, into its axis and its unit.
fn coordinate(name: &str) -> Option<(&str, &str)> {
    let (axis, unit) = name.split_at_checked(1)?;
    (AXES.contains(&axis) && unit.len() <= LONGEST_UNIT).then_some((axis, unit))
}

fn is_header(line: &str) -> bool {
    let names = names(line);
    let axes: Vec<&str> = names.iter().filter_map(|name| coordinate(name)).map(|(axis, _)| axis).collect();
    AXES.iter().all(|axis| axes.contains(axis))
}

fn label(name: &str) -> Label {
    match coordinate(name) {
        Some((axis, unit)) => (axis.to_owned(), Some(unit.to_owned())),
        None => (name.to_owned(), None),
    }
}

fn columns(names: &[String]) -> Result<Columns> {
    if let Some(name) = names.iter().find(|name| name.starts_with("freq") && *name != FREQUENCY_COLUMN) {
        return Err(Problem::new(format!("the unit of column {name} is not GHz"), "give the frequency as freq_ghz"));
    }
    let labels: Vec<Label> = names.iter().map(|name| label(name)).collect();
    Columns::by_name(&labels)
}

/// Sorts rows into a block per frequency.
struct Frequencies<'a> {
    columns: &'a Columns,
    /// Of the frequency's column, if there is one.
    position: Option<usize>,
    /// By the bits of the frequency in GHz, since a float cannot be a key.
    rows: IndexMap<Option<u64>, Collector<'a>>,
}

impl<'a> Frequencies<'a> {
    fn new(columns: &'a Columns, names: &[String]) -> Self {
        let position = names.iter().position(|name| name == FREQUENCY_COLUMN);
        Self { columns, position, rows: IndexMap::new() }
    }

    fn push(&mut self, values: &[f64], line: usize) -> Result<()> {
        let ghz = self.position.map(|position| values[position]);
        if ghz.is_some_and(|ghz| !ghz.is_finite() || ghz <= 0.0) {
            return Err(Problem::new("freq_ghz is not a positive number", "correct the value").at_line(line));
        }
        let collector = self.rows.entry(ghz.map(f64::to_bits)).or_insert_with(|| Collector::new(self.columns));
        collector.push(values, line)
    }

    fn blocks(self) -> Vec<Block> {
        self.rows.into_iter().flat_map(|(bits, rows)| rows.blocks(bits.map(f64::from_bits), None)).collect()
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
    let names = names(&header);
    let delimiter = delimiter(&header);
    let columns = columns(&names).map_err(|problem| problem.at_line(lines.number))?;
    let mut frequencies = Frequencies::new(&columns, &names);
    let used: Vec<usize> = columns.positions().chain(frequencies.position).collect();
    let all_are_used = used.len() == columns.width;
    let mut values = vec![0.0; columns.width];
    while let Some(row) = lines.next_line()? {
        let is_parsed = all_are_used && parse_row(row, &mut values).is_ok();
        if !is_parsed {
            parse_cells(row, delimiter, &used, &mut values).map_err(|problem| problem.at_line(lines.number))?;
        }
        frequencies.push(&values, lines.number)?;
    }
    Ok(frequencies.blocks())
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

/// For rows with other columns too, such as an index or a label.
fn parse_cells(row: &[u8], delimiter: u8, used: &[usize], values: &mut [f64]) -> Result<()> {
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
        let Ok(number) = plain.parse() else {
            let cause = format!("{} in column {} is not a number", quoted(cell.trim()), position + 1);
            return Err(Problem::new(cause, "give a plain number"));
        };
        values[position] = number;
    }
    Ok(())
}

pub(super) fn read_parquet(bytes: &[u8]) -> Result<Vec<Block>> {
    // Rows are numbered as they would be in CSV, under a header.
    const FIRST_LINE: usize = 2;
    let (names, data): (Vec<String>, Vec<Vec<f64>>) =
        parquet_columns(bytes, MOST_POINTS)?.into_iter().map(|(name, values)| (key(&name), values)).unzip();
    // This refuses a file without columns.
    let columns = columns(&names)?;
    let mut frequencies = Frequencies::new(&columns, &names);
    let mut values = vec![0.0; columns.width];
    for row in 0..data[0].len() {
        for (value, column) in values.iter_mut().zip(&data) {
            *value = column[row];
        }
        frequencies.push(&values, FIRST_LINE + row)?;
    }
    Ok(frequencies.blocks())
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
