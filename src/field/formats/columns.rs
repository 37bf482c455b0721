//! The positions and units of the columns in a near-field text export, and the collection of its rows into blocks.

use std::sync::Arc;

use super::refusals::{malformed, no_field};
use super::rows::{LineCursor, parse_row};
use super::scales::{field_scale, length_scale, no_length_unit};
use super::seven_digits;
use crate::field::e_and_h::FieldKind;
use crate::field::export::{ExportFrame, ExportPoints, FieldBlock, FieldValues, MAX_POINTS, checked_point_count};
use crate::field::frame::AXES;
use crate::names::key;
use crate::problem::{Problem, Result, quoted};

/// A column's name, and its unit if it has one.
pub(super) type ColumnLabel = (String, Option<String>);

/// A column of numbers, with the factor that converts its unit.
#[derive(Clone, Copy)]
pub(super) struct ScaledColumn {
    /// The column's index in a row, counted from 0.
    pub position: usize,
    /// The factor from the file's unit to the one that pdchar computes in, such as mm, V/m or A/m.
    pub scale: f64,
}

impl ScaledColumn {
    #[inline(always)]
    fn value_in(self, row: &[f64]) -> f64 {
        row[self.position] * self.scale
    }
}

/// The six columns of E or of H.
struct VectorPartColumns {
    /// Whether this is E or H. It is `None` if the format does not say.
    quantity: Option<FieldKind>,
    /// The columns of Re x, Im x, Re y, Im y, Re z and Im z.
    parts: [ScaledColumn; 6],
}

/// The layout of a row that holds a position and the real and imaginary parts of one or more fields.
pub(super) struct NearRowLayout {
    /// The number of values in a row.
    pub width: usize,
    coordinates: [ScaledColumn; 3],
    fields: Vec<VectorPartColumns>,
}

impl NearRowLayout {
    /// Describes rows with x, y and z from column `first` on, followed by the six parts of each field.
    pub fn in_order(first: usize, to_mm: f64, quantities: &[Option<FieldKind>]) -> Self {
        let coordinates = [0, 1, 2].map(|axis| ScaledColumn { position: first + axis, scale: to_mm });
        let mut width = first + coordinates.len();
        let mut fields = Vec::new();
        for &quantity in quantities {
            let parts = std::array::from_fn(|part| ScaledColumn { position: width + part, scale: 1.0 });
            width += parts.len();
            fields.push(VectorPartColumns { quantity, parts });
        }
        Self { width, coordinates, fields }
    }

    /// Describes rows with x, y and z followed by a real vector. Each of its values fills both the real and the
    /// imaginary part.
    pub fn of_one_part(to_mm: f64, quantity: Option<FieldKind>) -> Self {
        let coordinates = [0, 1, 2].map(|position| ScaledColumn { position, scale: to_mm });
        let parts = [3, 3, 4, 4, 5, 5].map(|position| ScaledColumn { position, scale: 1.0 });
        Self { width: 6, coordinates, fields: vec![VectorPartColumns { quantity, parts }] }
    }

    /// Finds the columns by labels such as `x`, `ExRe`, `ex_im` or `Re(Ex)`.
    pub fn by_name(labels: &[ColumnLabel]) -> Result<Self> {
        let coordinates = [coordinate(labels, "x")?, coordinate(labels, "y")?, coordinate(labels, "z")?];
        let mut fields = Vec::new();
        for quantity in FieldKind::BOTH {
            if let Some(parts) = field_parts(labels, quantity)? {
                fields.push(VectorPartColumns { quantity: Some(quantity), parts });
            }
        }
        if fields.is_empty() {
            return Err(no_field(labels.iter().map(|(name, _)| name.as_str()), "ExRe and ExIm"));
        }
        Ok(Self { width: labels.len(), coordinates, fields })
    }

    /// Reads rows up to the next heading.
    pub fn read(&self, lines: &mut LineCursor) -> Result<RowCollector<'_>> {
        let mut collector = RowCollector::new(self);
        if let Some(first) = lines.clone().next_row()? {
            // A value takes at least a digit and a separator.
            collector.reserve(lines.rest().len() / first.len().max(2 * self.width));
        }
        let mut values = vec![0.0; self.width];
        let mut fast_parser = seven_digits::BatchRowParser::new(self.width);
        loop {
            let numbers = if let Some(row) = fast_parser.row_at(lines.rest()) {
                lines.skip_line(row.bytes);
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

/// Returns the position and the unit of the column whose name has one of these spellings. Refuses a second match.
fn find_column<'a>(labels: &'a [ColumnLabel], spellings: &[String]) -> Result<Option<(usize, Option<&'a str>)>> {
    let mut found = None;
    for (position, (name, unit)) in labels.iter().enumerate() {
        if !spellings.contains(&key(name)) {
            continue;
        }
        if found.is_some() {
            return Err(Problem::new(format!("column {} occurs twice", quoted(name)), "export one field per file"));
        }
        found = Some((position, unit.as_deref()));
    }
    Ok(found)
}

fn coordinate(labels: &[ColumnLabel], axis: &str) -> Result<ScaledColumn> {
    let Some((position, unit)) = find_column(labels, &[axis.to_owned()])? else {
        return Err(Problem::new(format!("there is no column for the {axis} coordinate"), "export x, y and z"));
    };
    let scale = length_scale(unit.ok_or_else(no_length_unit)?)?;
    Ok(ScaledColumn { position, scale })
}

/// Returns the columns of all six parts of a field, or `None` if the file has none of them.
fn field_parts(labels: &[ColumnLabel], quantity: FieldKind) -> Result<Option<[ScaledColumn; 6]>> {
    let mut parts = Vec::new();
    let mut missing = Vec::new();
    for axis in AXES {
        let name = format!("{}{axis}", quantity.letter());
        for (short, long) in [("re", "real"), ("im", "imag")] {
            let spellings = [format!("{name}{short}"), format!("{short}{name}"), format!("{name}{long}")];
            let Some((position, unit)) = find_column(labels, &spellings.map(|spelling| key(&spelling)))? else {
                missing.push(format!("{short}({name})"));
                continue;
            };
            // With no unit, a field is in V/m or A/m.
            let scale = unit.map_or(Ok(1.0), |unit| field_scale(quantity, unit))?;
            parts.push(ScaledColumn { position, scale });
        }
    }
    if parts.is_empty() {
        return Ok(None);
    }
    let Ok(all_six) = parts.try_into() else {
        let cause = format!("the field is incomplete: {} missing", missing.join(", "));
        return Err(Problem::new(cause, "export all three components, each with its real and imaginary part (phase)"));
    };
    Ok(Some(all_six))
}

/// Collects the positions and field values of the rows that are read.
pub(super) struct RowCollector<'a> {
    columns: &'a NearRowLayout,
    pub xyz_mm: Vec<[f64; 3]>,
    /// For each point, its line in the file.
    lines: Vec<u32>,
    /// For each field of `columns`, the six parts at each point.
    fields: Vec<Vec<[f32; 6]>>,
}

impl<'a> RowCollector<'a> {
    pub fn new(columns: &'a NearRowLayout) -> Self {
        Self { columns, xyz_mm: Vec::new(), lines: Vec::new(), fields: vec![Vec::new(); columns.fields.len()] }
    }

    fn reserve(&mut self, estimated_rows: usize) {
        // The reservation is capped, since the rest of the file may belong to other blocks. Our choice.
        const MAX_RESERVED_ROWS: usize = 1 << 15;
        let rows = (estimated_rows + estimated_rows / 8 + 1).min(MAX_RESERVED_ROWS);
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
            return Err(malformed("a coordinate is not finite").at_line(line));
        }
        if self.xyz_mm.len() == MAX_POINTS {
            // This always fails, with the same message as for a header that declares too many points.
            checked_point_count([MAX_POINTS as f64 + 1.0])?;
        }
        self.xyz_mm.push(point);
        self.lines.push(line as u32);
        for (field, columns) in self.fields.iter_mut().zip(&self.columns.fields) {
            field.push(std::array::from_fn(|part| columns.parts[part].value_in(values) as f32));
        }
        Ok(())
    }

    /// Refuses fewer rows than a header announced.
    pub fn check_row_count(&self, count: usize, lines: &LineCursor) -> Result<()> {
        let rows = self.xyz_mm.len();
        if rows >= count {
            return Ok(());
        }
        let cause =
            format!("the file is cut off, or its grid has holes: {rows} rows, where the header announces {count}");
        Err(lines.problem(cause, "export or copy it again"))
    }

    /// Returns a block for each field in the rows.
    pub fn into_blocks(self, freq_ghz: Option<f64>, name: Option<&str>) -> Vec<FieldBlock> {
        let points = Arc::new(ExportPoints::List { xyz_mm: self.xyz_mm, lines: self.lines });
        let mut blocks = Vec::new();
        for (values, columns) in self.fields.into_iter().zip(&self.columns.fields) {
            let name = name.map(str::to_owned);
            let values = FieldValues::ByPoint(values).into();
            blocks.push(FieldBlock {
                quantity: columns.quantity,
                freq_ghz,
                name,
                points: points.clone(),
                values,
                frame: ExportFrame::Model,
            });
        }
        blocks
    }
}
