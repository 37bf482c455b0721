//! What the columns of a text export mean, and the gathering of its rows into blocks.

use std::sync::Arc;

use super::rows::{Lines, parse_row};
use super::seven_digits;
use crate::field::export::{Block, MOST_POINTS, Points, Quantity, Values, checked_count};
use crate::field::plane::AXES;
use crate::names::key;
use crate::problem::{Problem, Result, quoted};
use crate::units::millimetres_per;

/// A message lists at most this many of a file's columns.
const MOST_NAMES_SHOWN: usize = 12;

/// A column's name, and its unit if it has one.
pub(super) type Label = (String, Option<String>);

#[derive(Clone, Copy)]
pub(super) struct Column {
    /// In a row, from 0.
    pub position: usize,
    /// The factor to mm, V/m or A/m.
    pub scale: f64,
}

impl Column {
    #[inline(always)]
    fn value_in(self, row: &[f64]) -> f64 {
        row[self.position] * self.scale
    }
}

#[derive(Clone)]
struct FieldColumns {
    /// `None` where the format does not say.
    quantity: Option<Quantity>,
    /// The real and imaginary part of x, of y and of z.
    parts: [Column; 6],
}

#[derive(Clone)]
pub(super) struct Columns {
    pub width: usize,
    coordinates: [Column; 3],
    fields: Vec<FieldColumns>,
}

pub(super) fn no_phase(what: &str) -> Problem {
    Problem::new(
        format!("{what}: a real vector or a magnitude has no phase"),
        "export the complex E and H vectors at one frequency",
    )
}

/// The names alone do not show whether the values are complex, so the cause does not say.
pub(super) fn no_field<'a>(names: impl Iterator<Item = &'a str>, expected: &str) -> Problem {
    let shown: Vec<&str> = names.take(MOST_NAMES_SHOWN).collect();
    Problem::new(
        format!("no column is known as a component of E or H: the file has {}", shown.join(", ")),
        format!("export the complex components, named as in {expected}"),
    )
}

pub(super) fn not_cartesian(system: &str) -> Problem {
    Problem::new(format!("the grid is in {system} coordinates"), "export a plane in Cartesian coordinates")
}

/// V/m or A/m per `unit`.
pub(super) fn field_scale(quantity: Quantity, unit: &str) -> Result<f64> {
    let base = match quantity {
        Quantity::E => "V/",
        Quantity::H => "A/",
    };
    scale_per_metre(unit, base).ok_or_else(|| {
        let cause = format!("{} is not a unit of {}", quoted(unit), quantity.letter());
        Problem::new(cause, format!("export it in {base}m"))
    })
}

/// Reads a unit such as `kV/cm` as a prefix, the base `V/` and a length.
fn scale_per_metre(unit: &str, base: &str) -> Option<f64> {
    let (prefix, length) = unit.trim().split_once(base)?;
    Some(prefix_factor(prefix)? * 1e3 / millimetres_per(length)?)
}

fn prefix_factor(prefix: &str) -> Option<f64> {
    match prefix {
        "" => Some(1.0),
        "k" => Some(1e3),
        "m" => Some(1e-3),
        "u" | "µ" | "μ" => Some(1e-6),
        _ => None,
    }
}

/// Volts per `unit`. V/m is refused, since it needs a distance.
pub(super) fn far_field_scale(unit: &str) -> Result<f64> {
    unit.trim().strip_suffix(['V', 'v']).and_then(prefix_factor).ok_or_else(|| {
        let cause = format!("{} is not a unit of r E", quoted(unit));
        Problem::new(cause, "export the field times the distance, in V; at 1 m, that is the same number as V/m")
    })
}

/// Millimetres per `unit`.
pub(super) fn length_scale(unit: &str) -> Result<f64> {
    millimetres_per(unit).ok_or_else(|| unknown_length_unit(unit))
}

pub(super) fn no_length_unit() -> Problem {
    unknown_length_unit("")
}

fn unknown_length_unit(unit: &str) -> Problem {
    Problem::new(
        format!("the length unit {} is missing or unknown", quoted(unit)),
        "export lengths in mm or m, and say so in the header",
    )
}

impl Columns {
    /// x, y and z from column `first`, then each field's x, y and z as real and imaginary part.
    pub fn in_order(first: usize, to_mm: f64, quantities: &[Option<Quantity>]) -> Self {
        let coordinates = [0, 1, 2].map(|axis| Column { position: first + axis, scale: to_mm });
        let mut width = first + coordinates.len();
        let mut fields = Vec::new();
        for &quantity in quantities {
            let parts = std::array::from_fn(|part| Column { position: width + part, scale: 1.0 });
            width += parts.len();
            fields.push(FieldColumns { quantity, parts });
        }
        Self { width, coordinates, fields }
    }

    /// x, y and z, then a real vector, whose values stand for both parts.
    pub fn of_one_part(to_mm: f64, quantity: Option<Quantity>) -> Self {
        let coordinates = [0, 1, 2].map(|position| Column { position, scale: to_mm });
        let parts = [3, 3, 4, 4, 5, 5].map(|position| Column { position, scale: 1.0 });
        Self { width: 6, coordinates, fields: vec![FieldColumns { quantity, parts }] }
    }

    /// From labels such as `x`, `ExRe`, `ex_im` or `Re(Ex)`, each with its unit if it has one.
    pub fn by_name(labels: &[Label]) -> Result<Self> {
        let coordinates = [coordinate(labels, "x")?, coordinate(labels, "y")?, coordinate(labels, "z")?];
        let mut fields = Vec::new();
        for quantity in Quantity::BOTH {
            if let Some(parts) = field_parts(labels, quantity)? {
                fields.push(FieldColumns { quantity: Some(quantity), parts });
            }
        }
        if fields.is_empty() {
            return Err(no_field(labels.iter().map(|(name, _)| name.as_str()), "ExRe and ExIm"));
        }
        Ok(Self { width: labels.len(), coordinates, fields })
    }

    /// Reads rows up to the next heading.
    pub fn read(&self, lines: &mut Lines) -> Result<Collector<'_>> {
        let mut collector = Collector::new(self);
        if let Some(first) = lines.clone().next_row()? {
            // A value takes at least a digit and a separator.
            collector.reserve(lines.bytes_left() / first.len().max(2 * self.width));
        }
        let mut values = vec![0.0; self.width];
        let mut fast = seven_digits::Reader::new(self.width);
        loop {
            let numbers = if let Some(row) = fast.row_at(lines.rest()) {
                lines.pass_line(row.bytes);
                row.numbers
            } else if let Some(row) = lines.next_row()? {
                parse_row(row, &mut values).map_err(|problem| problem.at_line(lines.number))?;
                &values
            } else {
                break;
            };
            collector.push(numbers, lines.number).map_err(|problem| problem.at_line(lines.number))?;
        }
        Ok(collector)
    }
}

/// A column found by its name.
struct Found<'a> {
    position: usize,
    unit: Option<&'a str>,
}

/// The column whose name has one of these spellings. Refuses a second.
fn find<'a>(labels: &'a [Label], spellings: &[String]) -> Result<Option<Found<'a>>> {
    let mut found = None;
    for (position, (name, unit)) in labels.iter().enumerate() {
        if !spellings.contains(&key(name)) {
            continue;
        }
        if found.is_some() {
            return Err(Problem::new(format!("column {} occurs twice", quoted(name)), "export one field per file"));
        }
        found = Some(Found { position, unit: unit.as_deref() });
    }
    Ok(found)
}

fn coordinate(labels: &[Label], axis: &str) -> Result<Column> {
    let Some(Found { position, unit }) = find(labels, &[axis.to_owned()])? else {
        return Err(Problem::new(format!("there is no column for the {axis} coordinate"), "export x, y and z"));
    };
    let scale = length_scale(unit.ok_or_else(no_length_unit)?)?;
    Ok(Column { position, scale })
}

/// All six parts of a field, or `None` if the file has none of them.
fn field_parts(labels: &[Label], quantity: Quantity) -> Result<Option<[Column; 6]>> {
    let mut parts = Vec::new();
    let mut missing = Vec::new();
    for axis in AXES {
        let name = format!("{}{axis}", quantity.letter());
        for (short, long) in [("re", "real"), ("im", "imag")] {
            let spellings = [format!("{name}{short}"), format!("{short}{name}"), format!("{name}{long}")];
            match find(labels, &spellings.map(|spelling| key(&spelling)))? {
                Some(Found { position, unit: Some(unit) }) => {
                    parts.push(Column { position, scale: field_scale(quantity, unit)? });
                }
                // With no unit, a field is in V/m or A/m.
                Some(Found { position, unit: None }) => parts.push(Column { position, scale: 1.0 }),
                None => missing.push(format!("{short}({name})")),
            }
        }
    }
    if parts.is_empty() {
        return Ok(None);
    }
    match parts.try_into() {
        Ok(all_six) => Ok(Some(all_six)),
        Err(_) => Err(Problem::new(
            format!("the field is incomplete: {} missing", missing.join(", ")),
            "export all three components, each with its real and imaginary part (phase)",
        )),
    }
}

/// The rows read so far.
pub(super) struct Collector<'a> {
    columns: &'a Columns,
    pub xyz_mm: Vec<[f64; 3]>,
    /// Per point, its line in the file.
    lines: Vec<u32>,
    /// Per field of `columns`, the six parts at each point.
    fields: Vec<Vec<[f32; 6]>>,
}

impl<'a> Collector<'a> {
    pub fn new(columns: &'a Columns) -> Self {
        Self { columns, xyz_mm: Vec::new(), lines: Vec::new(), fields: vec![Vec::new(); columns.fields.len()] }
    }

    fn reserve(&mut self, estimated_rows: usize) {
        // Capped, since the rest of the file may belong to other blocks. Our choice.
        const MOST_RESERVED: usize = 1 << 15;
        let rows = (estimated_rows + estimated_rows / 8 + 1).min(MOST_RESERVED);
        self.xyz_mm.reserve(rows);
        self.lines.reserve(rows);
        for field in &mut self.fields {
            field.reserve(rows);
        }
    }

    #[inline]
    pub fn push(&mut self, values: &[f64], line: usize) -> Result<()> {
        let point = self.columns.coordinates.map(|column| column.value_in(values));
        if !point.iter().all(|value| value.is_finite()) {
            return Err(Problem::new("a coordinate is not finite", "export the file again").at_line(line));
        }
        if self.xyz_mm.len() == MOST_POINTS {
            // Fails, in the words that a header with too many points gets.
            checked_count([MOST_POINTS as f64 + 1.0])?;
        }
        self.xyz_mm.push(point);
        self.lines.push(line as u32);
        for (field, columns) in self.fields.iter_mut().zip(&self.columns.fields) {
            field.push(std::array::from_fn(|part| columns.parts[part].value_in(values) as f32));
        }
        Ok(())
    }

    /// Refuses fewer rows than a header announced.
    pub fn expect(&self, count: usize, lines: &Lines) -> Result<()> {
        let rows = self.xyz_mm.len();
        if rows >= count {
            return Ok(());
        }
        let cause =
            format!("the file is cut off, or its grid has holes: {rows} rows, where the header announces {count}");
        Err(lines.problem(cause, "export or copy it again"))
    }

    pub fn blocks(self, freq_ghz: Option<f64>, name: Option<&str>) -> Vec<Block> {
        let points = Arc::new(Points::List { xyz_mm: self.xyz_mm, lines: self.lines });
        let mut blocks = Vec::new();
        for (values, columns) in self.fields.into_iter().zip(&self.columns.fields) {
            blocks.push(Block {
                quantity: columns.quantity,
                freq_ghz,
                name: name.map(str::to_owned),
                points: points.clone(),
                values: Values::ByPoint(values).into(),
            });
        }
        blocks
    }
}
