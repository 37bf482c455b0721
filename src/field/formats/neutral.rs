//! The layout for any other solver: named columns in CSV or Parquet.

use std::fmt::Write;

use indexmap::IndexMap;

use super::columns::{Collector, Column, length_scale, no_field};
use super::component::{Converter, Vector};
use super::named_rows::{FrequencyColumn, NamedRows, names, set_once};
use super::neutral_headings::Heading;
use super::rows::Lines;
use crate::field::export::{Block, Quantity};
use crate::field::plane::{AXES, Plane};
use crate::problem::{Problem, Result};

const HEADER: &str = "x_mm,y_mm,z_mm,freq_ghz,ex_re,ex_im,ey_re,ey_im,ez_re,ez_im,hx_re,hx_im,hy_re,hy_im,hz_re,hz_im";

pub(super) fn recognises(head: &str) -> bool {
    head.lines().any(is_header)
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
            let name = &names[position];
            match heading {
                Heading::Coordinate { axis, unit } => {
                    set_once(&mut coordinates[axis], Column { position, scale: length_scale(&unit)? }, name)?;
                }
                Heading::Frequency(unit) => {
                    set_once(&mut frequency, FrequencyColumn::new(name, unit, position)?, name)?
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

pub(super) fn read_csv(lines: Lines) -> Result<Vec<Block>> {
    read(&NamedRows::of_text(lines, is_header)?)
}

pub(super) fn read_parquet(bytes: &[u8]) -> Result<Vec<Block>> {
    read(&NamedRows::of_parquet(bytes)?)
}

/// A block per frequency.
fn read(rows: &NamedRows) -> Result<Vec<Block>> {
    let mut meaning = Meaning::of(&rows.names).map_err(|problem| rows.at_header(problem))?;
    let columns = meaning.converter.columns();
    // By the bits of the frequency in GHz, since a float cannot be a key.
    let mut by_frequency = IndexMap::<Option<u64>, Collector>::new();
    rows.each(&meaning.positions(), |row, line| {
        let ghz = meaning.frequency.map(|column| column.ghz_in(row)).transpose()?;
        let collector = by_frequency.entry(ghz.map(f64::to_bits)).or_insert_with(|| Collector::new(&columns));
        collector.push(meaning.converter.convert(row)?, line)
    })?;
    meaning.converter.check_phase().map_err(|problem| rows.at_header(problem))?;
    Ok(by_frequency.into_iter().flat_map(|(bits, rows)| rows.blocks(bits.map(f64::from_bits), None)).collect())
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
