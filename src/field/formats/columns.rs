//! What the columns of a text export mean, and the gathering of its rows into blocks.

use std::sync::Arc;

use super::rows::{Lines, parse_row};
use crate::field::export::{Block, MOST_POINTS, Points, Quantity, Values, checked_count};
use crate::field::plane::AXES;
use crate::names::key;
use crate::problem::{Problem, Result, quoted};
use crate::units::millimetres_per;

/// A column's position in a row, and the factor to mm, V/m or A/m.
type Scaled = (usize, f64);

#[derive(Clone)]
pub(super) struct Columns {
    pub width: usize,
    coordinates: [Scaled; 3],
    fields: Vec<(Option<Quantity>, [Scaled; 6])>,
}

pub(super) fn no_phase(what: &str) -> Problem {
    Problem::new(
        format!("{what}: a real vector or a magnitude has no phase"),
        "export the complex E and H vectors at one frequency",
    )
}

pub(super) fn not_cartesian(system: &str) -> Problem {
    Problem::new(format!("the grid is in {system} coordinates"), "export a plane in Cartesian coordinates")
}

/// V/m or A/m per `unit`.
pub(super) fn field_scale(quantity: Quantity, unit: &str) -> Result<f64> {
    let base = if quantity == Quantity::E { "V/" } else { "A/" };
    let scale = unit.trim().split_once(base).and_then(|(prefix, length)| {
        let prefix = match prefix {
            "" => 1.0,
            "k" => 1e3,
            "m" => 1e-3,
            "u" | "µ" | "μ" => 1e-6,
            _ => return None,
        };
        Some(prefix * 1e3 / millimetres_per(length)?)
    });
    scale.ok_or_else(|| {
        Problem::new(
            format!("{} is not a unit of {}", quoted(unit), quantity.letter()),
            format!("export it in {base}m"),
        )
    })
}

pub(super) fn length_scale(unit: &str) -> Result<f64> {
    millimetres_per(unit).ok_or_else(|| {
        Problem::new(
            format!("the length unit {} is missing or unknown", quoted(unit)),
            "export lengths in mm or m, and say so in the header",
        )
    })
}

impl Columns {
    /// x, y and z from column `first`, then each field's x, y and z as real and imaginary part.
    pub fn in_order(first: usize, to_mm: f64, quantities: &[Option<Quantity>]) -> Self {
        let field = |(index, &quantity): (usize, &Option<Quantity>)| {
            (quantity, std::array::from_fn(|part| (first + 3 + 6 * index + part, 1.0)))
        };
        Self {
            width: first + 3 + 6 * quantities.len(),
            coordinates: [0, 1, 2].map(|axis| (first + axis, to_mm)),
            fields: quantities.iter().enumerate().map(field).collect(),
        }
    }

    /// From labels such as `x`, `ExRe`, `ex_im` or `Re(Ex)`, each with its unit if it has one.
    pub fn by_name(labels: &[(String, Option<String>)]) -> Result<Self> {
        let find = |spellings: &[String]| {
            let mut found = labels.iter().enumerate().filter(|(_, (name, _))| spellings.contains(&key(name)));
            match (found.next(), found.next()) {
                (Some(_), Some((_, (name, _)))) => {
                    Err(Problem::new(format!("column {} occurs twice", quoted(name)), "export one field per file"))
                }
                (first, _) => Ok(first.map(|(position, (_, unit))| (position, unit.as_deref()))),
            }
        };
        let mut columns = Self { width: labels.len(), coordinates: [(0, 0.0); 3], fields: Vec::new() };
        for (slot, axis) in columns.coordinates.iter_mut().zip(AXES) {
            let missing = || Problem::new(format!("there is no column for the {axis} coordinate"), "export x, y and z");
            let (position, unit) = find(&[axis.to_owned()])?.ok_or_else(missing)?;
            *slot = (position, length_scale(unit.unwrap_or_default())?);
        }
        for quantity in Quantity::BOTH {
            let (mut parts, mut missing) = (Vec::new(), Vec::new());
            for (axis, (short, long)) in AXES.iter().flat_map(|axis| [(axis, ("re", "real")), (axis, ("im", "imag"))]) {
                let name = format!("{}{axis}", quantity.letter());
                match find(
                    &[format!("{name}{short}"), format!("{short}{name}"), format!("{name}{long}")]
                        .map(|spelling| key(&spelling)),
                )? {
                    Some((position, unit)) => {
                        parts.push((position, unit.map_or(Ok(1.0), |unit| field_scale(quantity, unit))?))
                    }
                    None => missing.push(format!("{short}({name})")),
                }
            }
            if let Ok(parts) = parts[..].try_into() {
                columns.fields.push((Some(quantity), parts));
            } else if !parts.is_empty() {
                let cause = format!("the field is incomplete: {} missing", missing.join(", "));
                return Err(Problem::new(
                    cause,
                    "export all three components, each with its real and imaginary part (phase)",
                ));
            }
        }
        if columns.fields.is_empty() {
            let names: Vec<&str> = labels.iter().take(12).map(|(name, _)| name.as_str()).collect();
            return Err(no_phase(&format!("the columns are {}", names.join(", "))));
        }
        Ok(columns)
    }

    /// The columns that are read.
    pub fn positions(&self) -> impl Iterator<Item = usize> {
        self.coordinates.iter().chain(self.fields.iter().flat_map(|(_, parts)| parts)).map(|(position, _)| *position)
    }

    /// Reads rows up to the next heading.
    pub fn read(&self, lines: &mut Lines) -> Result<Collector<'_>> {
        let (mut collector, mut values) = (Collector::new(self), vec![0.0; self.width]);
        while let Some(row) = lines.next_row()? {
            if collector.xyz_mm.is_empty() {
                collector.reserve(lines.bytes_left() / row.len().max(2 * self.width));
            }
            parse_row(row, &mut values)
                .and_then(|()| collector.push(&values, lines.number))
                .map_err(|problem| problem.at_line(lines.number))?;
        }
        Ok(collector)
    }
}

pub(super) struct Collector<'a> {
    columns: &'a Columns,
    pub xyz_mm: Vec<[f64; 3]>,
    lines: Vec<u32>,
    fields: Vec<Vec<[f32; 6]>>,
}

impl<'a> Collector<'a> {
    pub fn new(columns: &'a Columns) -> Self {
        Self { columns, xyz_mm: Vec::new(), lines: Vec::new(), fields: vec![Default::default(); columns.fields.len()] }
    }

    fn reserve(&mut self, rows: usize) {
        // Capped, since the rest of the file may belong to other blocks.
        let rows = (rows + rows / 8 + 1).min(1 << 15);
        self.xyz_mm.reserve(rows);
        self.lines.reserve(rows);
        self.fields.iter_mut().for_each(|field| field.reserve(rows));
    }

    #[inline]
    pub fn push(&mut self, values: &[f64], line: usize) -> Result<()> {
        let point = self.columns.coordinates.map(|(position, scale)| values[position] * scale);
        if !point.iter().all(|value| value.is_finite()) {
            return Err(Problem::new("a coordinate is not finite", "export the file again").at_line(line));
        }
        if self.xyz_mm.len() == MOST_POINTS {
            checked_count([MOST_POINTS as f64 + 1.0])?;
        }
        self.xyz_mm.push(point);
        self.lines.push(line as u32);
        for (field, (_, columns)) in self.fields.iter_mut().zip(&self.columns.fields) {
            field.push(std::array::from_fn(|part| (values[columns[part].0] * columns[part].1) as f32));
        }
        Ok(())
    }

    /// Refuses fewer rows than a header announced.
    pub fn expect(&self, count: usize, lines: &Lines) -> Result<()> {
        if self.xyz_mm.len() >= count {
            return Ok(());
        }
        let cause = format!(
            "the file is cut off, or its grid has holes: {} rows, where the header announces {count}",
            self.xyz_mm.len()
        );
        Err(lines.problem(cause, "export or copy it again"))
    }

    pub fn blocks(self, freq_ghz: Option<f64>, name: Option<&str>) -> Vec<Block> {
        let points = Arc::new(Points::List { xyz_mm: self.xyz_mm, lines: self.lines });
        let block = |(values, &(quantity, _))| Block {
            quantity,
            freq_ghz,
            name: name.map(str::to_owned),
            points: points.clone(),
            values: Values::ByPoint(values),
        };
        self.fields.into_iter().zip(&self.columns.fields).map(block).collect()
    }
}
