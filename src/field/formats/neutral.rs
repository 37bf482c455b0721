//! The layout for any other solver: named columns in CSV or Parquet.

use std::fmt::Write;

use indexmap::IndexMap;

use super::columns::{Collector, Columns};
use super::rows::{Lines, parse_row};
use crate::field::export::{Block, MOST_POINTS};
use crate::field::plane::Plane;
use crate::names::key;
use crate::problem::{Problem, Result, quoted};
use crate::table::parquet_columns;

const HEADER: &str = "x_mm,y_mm,z_mm,freq_ghz,ex_re,ex_im,ey_re,ey_im,ez_re,ez_im,hx_re,hx_im,hy_re,hy_im,hz_re,hz_im";

fn names(line: &str) -> Vec<String> {
    line.split([',', ';', '\t']).map(key).collect()
}

fn is_header(line: &str) -> bool {
    let names = names(line);
    ["x", "y", "z"].iter().all(|axis| names.iter().any(|name| name.starts_with(axis) && name.len() <= 3))
}

pub(super) fn recognises(head: &str) -> bool {
    head.lines().any(is_header)
}

/// Sorts rows into a block per frequency.
struct Frequencies<'a> {
    columns: &'a Columns,
    position: Option<usize>,
    rows: IndexMap<Option<u64>, Collector<'a>>,
}

fn columns(names: &[String]) -> Result<Columns> {
    let label = |name: &String| match name.split_at_checked(1) {
        Some((axis @ ("x" | "y" | "z"), unit)) if unit.len() <= 2 => (axis.to_owned(), Some(unit.to_owned())),
        _ => (name.clone(), None),
    };
    if let Some(name) = names.iter().find(|name| name.starts_with("freq") && *name != "freqghz") {
        return Err(Problem::new(format!("the unit of column {name} is not GHz"), "give the frequency as freq_ghz"));
    }
    Columns::by_name(&names.iter().map(label).collect::<Vec<_>>())
}

impl<'a> Frequencies<'a> {
    fn new(columns: &'a Columns, names: &[String]) -> Self {
        Self { columns, position: names.iter().position(|name| name == "freqghz"), rows: IndexMap::new() }
    }

    fn push(&mut self, values: &[f64], line: usize) -> Result<()> {
        let ghz = self.position.map(|position| values[position]);
        if ghz.is_some_and(|ghz| !ghz.is_finite() || ghz <= 0.0) {
            return Err(Problem::new("freq_ghz is not a positive number", "correct the value").at_line(line));
        }
        self.rows.entry(ghz.map(f64::to_bits)).or_insert_with(|| Collector::new(self.columns)).push(values, line)
    }

    fn blocks(self) -> Vec<Block> {
        self.rows.into_iter().flat_map(|(ghz, rows)| rows.blocks(ghz.map(f64::from_bits), None)).collect()
    }
}

pub(super) fn read_csv(mut lines: Lines) -> Result<Vec<Block>> {
    let mut heading = String::new();
    while let Some(line) = lines.next_line()? {
        heading = String::from_utf8_lossy(line).into_owned();
        if is_header(&heading) {
            break;
        }
    }
    let (header, delimiter) =
        (names(&heading), *b";\t".iter().find(|&&mark| heading.contains(char::from(mark))).unwrap_or(&b','));
    let columns = columns(&header).map_err(|problem| problem.at_line(lines.number))?;
    let (mut frequencies, mut values) = (Frequencies::new(&columns, &header), vec![0.0; columns.width]);
    let used: Vec<usize> = columns.positions().chain(frequencies.position).collect();
    while let Some(row) = lines.next_line()? {
        let is_plain = used.len() == columns.width && parse_row(row, &mut values).is_ok();
        if !is_plain {
            parse_cells(row, delimiter, &used, &mut values).map_err(|problem| problem.at_line(lines.number))?;
        }
        frequencies.push(&values, lines.number)?;
    }
    Ok(frequencies.blocks())
}

/// For rows with other columns too, such as an index or a label.
fn parse_cells(row: &[u8], delimiter: u8, used: &[usize], values: &mut [f64]) -> Result<()> {
    let cells: Vec<&[u8]> = row.split(|&byte| byte == delimiter).collect();
    if cells.len() != values.len() {
        let cause = format!("the row has {} cells, the header {}", cells.len(), values.len());
        return Err(Problem::new(
            cause,
            "check that the file is not cut off; decimal commas need semicolons between cells",
        ));
    }
    used.iter().try_for_each(|&position| {
        let text = String::from_utf8_lossy(cells[position]);
        let number = text.trim().trim_matches('"').replace(',', ".").replace('\u{2212}', "-").parse();
        let refuse = |_| {
            Problem::new(
                format!("{} in column {} is not a number", quoted(text.trim()), position + 1),
                "give a plain number",
            )
        };
        number.map(|number| values[position] = number).map_err(refuse)
    })
}

pub(super) fn read_parquet(bytes: &[u8]) -> Result<Vec<Block>> {
    let (header, data): (Vec<String>, Vec<Vec<f64>>) =
        parquet_columns(bytes, MOST_POINTS)?.into_iter().map(|(name, values)| (key(&name), values)).unzip();
    let columns = columns(&header)?;
    let (mut frequencies, mut values) = (Frequencies::new(&columns, &header), vec![0.0; columns.width]);
    for row in 0..data[0].len() {
        values.iter_mut().zip(&data).for_each(|(value, column)| *value = column[row]);
        frequencies.push(&values, row + 2)?;
    }
    Ok(frequencies.blocks())
}

/// A plane as CSV in this layout, under a one-line note on what it is.
pub(crate) fn write_csv(note: &str, plane: &Plane, freq_ghz: f64) -> String {
    let mut text = format!("# {note}\n{HEADER}\n");
    for (index, u, v) in plane.e.grid.points() {
        let [x, y, z] = plane.e.grid.position_mm(u, v);
        let _ = write!(text, "{x},{y},{z},{freq_ghz}");
        for value in plane.e.at(index).into_iter().chain(plane.h.at(index)) {
            let _ = write!(text, ",{:.5e},{:.5e}", value.re, value.im);
        }
        text.push('\n');
    }
    text
}
