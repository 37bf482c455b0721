//! One complex component from its columns: whole, as two parts, or as magnitude and phase.

use num_complex::Complex64;

use super::columns::{Column, Columns, far_field_scale, field_scale, no_phase};
use crate::field::export::Quantity;
use crate::field::plane::AXES;
use crate::problem::{Problem, Result, quoted};
use crate::units::Unit;

/// What a column holds of a component.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Piece {
    Whole,
    Real,
    Imaginary,
    Magnitude,
    Phase,
}

/// What a component is of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Measure {
    /// In V/m or A/m.
    Near(Quantity),
    /// r E, in V.
    Far,
}

/// A column that holds something of a field.
pub(super) struct FieldColumn {
    pub measure: Measure,
    pub axis: usize,
    pub piece: Piece,
    pub position: usize,
    /// As written, for messages.
    pub heading: String,
    /// Empty if the heading has none.
    pub unit: String,
}

impl FieldColumn {
    /// With no unit, a field is in that of its measure.
    fn in_unit(&self, unit: &str) -> Result<Column> {
        let scale = match self.measure {
            _ if unit.is_empty() => Ok(1.0),
            Measure::Near(quantity) => field_scale(quantity, unit),
            Measure::Far => far_field_scale(unit),
        };
        let in_column =
            |problem: Problem| self.problem(&format!("has a wrong unit: {}", problem.cause), problem.remedy);
        Ok(Column { position: self.position, scale: scale.map_err(in_column)? })
    }

    fn linear(&self) -> Result<Column> {
        self.in_unit(&self.unit)
    }

    fn magnitude(&self) -> Result<Magnitude> {
        match self.unit.split_at_checked("dB".len()) {
            Some((start, rest)) if start.eq_ignore_ascii_case("dB") => {
                let reference = rest.trim_matches(['(', ')', ' ', '/']);
                if reference.is_empty() {
                    let example = if self.measure == Measure::Far { "dBV" } else { "dBV/m or dBA/m" };
                    return Err(self.problem("is in dB of no stated reference", format!("write it as in {example}")));
                }
                Ok(Magnitude::Decibels(self.in_unit(reference)?))
            }
            _ => Ok(Magnitude::Linear(self.linear()?)),
        }
    }

    fn phase_rad(&self) -> Result<Column> {
        let Some(scale) = radians_per(&self.unit) else {
            return Err(self.problem("does not say degrees or radians", "end its heading in (deg) or (rad)"));
        };
        Ok(Column { position: self.position, scale })
    }

    fn problem(&self, cause: &str, remedy: impl Into<String>) -> Problem {
        Problem::new(format!("column {} {cause}", quoted(&self.heading)), remedy)
    }
}

pub(super) fn radians_per(unit: &str) -> Option<f64> {
    Unit::with_symbol(unit)?.convert(1.0, Unit::Radians)
}

#[derive(Clone, Copy)]
pub(super) enum Magnitude {
    Linear(Column),
    /// 20 log10 of the field over the column's unit.
    Decibels(Column),
}

impl Magnitude {
    fn value_in(self, row: &[Complex64]) -> Result<f64> {
        match self {
            Self::Decibels(column) => Ok(column.scale * 10f64.powf(real_cell(row, column.position)? / 20.0)),
            Self::Linear(column) => {
                let magnitude = real_value(row, column)?;
                if magnitude < 0.0 {
                    let cause = format!("the magnitude in column {} is negative", column.position + 1);
                    return Err(Problem::new(cause, "if it is in decibels, say so in its heading, as in (dBV/m)"));
                }
                Ok(magnitude)
            }
        }
    }
}

#[inline]
fn real_cell(row: &[Complex64], position: usize) -> Result<f64> {
    if row[position].im != 0.0 {
        let cause = format!("column {} holds a complex number, where its heading promises a real one", position + 1);
        return Err(Problem::new(cause, "correct the heading, or export the file again"));
    }
    Ok(row[position].re)
}

#[inline]
pub(super) fn real_value(row: &[Complex64], column: Column) -> Result<f64> {
    Ok(real_cell(row, column.position)? * column.scale)
}

#[derive(Clone, Copy)]
pub(super) enum Component {
    Whole(Column),
    Parts { real: Column, imaginary: Column },
    Polar { magnitude: Magnitude, phase_rad: Column },
}

impl Component {
    /// From the columns of one component. Those that only restate it, such as a magnitude beside both parts, are
    /// left alone. `None` if they do not make a complex number.
    pub fn of(columns: &[&FieldColumn]) -> Result<Option<Self>> {
        let whole = || only(columns, Piece::Whole);
        let real = only(columns, Piece::Real)?;
        let imaginary = only(columns, Piece::Imaginary)?;
        if let (Some(real), Some(imaginary)) = (real, imaginary) {
            return Ok(Some(Self::Parts { real: real.linear()?, imaginary: imaginary.linear()? }));
        }
        if let Some(phase) = only(columns, Piece::Phase)? {
            // Beside a phase, a plain `Ex` is the magnitude.
            let Some(magnitude) = only(columns, Piece::Magnitude)?.or(whole()?) else { return Ok(None) };
            return Ok(Some(Self::Polar { magnitude: magnitude.magnitude()?, phase_rad: phase.phase_rad()? }));
        }
        match whole()? {
            Some(whole) => Ok(Some(Self::Whole(whole.linear()?))),
            None => Ok(None),
        }
    }

    pub fn is_whole(self) -> bool {
        matches!(self, Self::Whole(_))
    }

    /// Those that it is read from.
    pub fn columns(self) -> Vec<Column> {
        match self {
            Self::Whole(column) => vec![column],
            Self::Parts { real, imaginary } => vec![real, imaginary],
            Self::Polar { magnitude: Magnitude::Linear(size) | Magnitude::Decibels(size), phase_rad } => {
                vec![size, phase_rad]
            }
        }
    }

    #[inline]
    pub fn value_in(self, row: &[Complex64]) -> Result<Complex64> {
        match self {
            Self::Whole(column) => Ok(row[column.position] * column.scale),
            Self::Parts { real, imaginary } => Ok(Complex64::new(real_value(row, real)?, real_value(row, imaginary)?)),
            Self::Polar { magnitude, phase_rad } => {
                Ok(Complex64::from_polar(magnitude.value_in(row)?, real_value(row, phase_rad)?))
            }
        }
    }
}

fn only<'a>(columns: &[&'a FieldColumn], piece: Piece) -> Result<Option<&'a FieldColumn>> {
    let mut found = columns.iter().filter(|column| column.piece == piece);
    let first = found.next().copied();
    match found.next() {
        Some(second) => Err(second.problem("occurs twice", "export each component once")),
        None => Ok(first),
    }
}

/// E or H.
pub(super) struct Vector {
    quantity: Quantity,
    components: [Component; 3],
}

impl Vector {
    /// `None` if no column is of this field.
    pub fn of(quantity: Quantity, columns: &[FieldColumn]) -> Result<Option<Self>> {
        let own: Vec<&FieldColumn> =
            columns.iter().filter(|column| column.measure == Measure::Near(quantity)).collect();
        if own.is_empty() {
            return Ok(None);
        }
        let mut components = Vec::new();
        for axis in 0..AXES.len() {
            let of_axis: Vec<&FieldColumn> = own.iter().copied().filter(|column| column.axis == axis).collect();
            components.extend(Component::of(&of_axis)?);
        }
        match components.try_into() {
            Ok(components) => Ok(Some(Self { quantity, components })),
            Err(_) => Err(incomplete(quantity, &own)),
        }
    }
}

fn incomplete(quantity: Quantity, columns: &[&FieldColumn]) -> Problem {
    let headings: Vec<&str> = columns.iter().map(|column| column.heading.as_str()).collect();
    let cause = format!("of {}, the file holds only {}", quantity.letter(), headings.join(", "));
    if columns.iter().all(|column| matches!(column.piece, Piece::Real | Piece::Magnitude)) {
        return no_phase(&cause);
    }
    Problem::new(cause, "export all three components, each complex, as two parts, or as magnitude and phase")
}

/// Turns a file's rows into rows of x, y, z and each field's six parts, in mm, V/m and A/m.
pub(super) struct Converter {
    coordinates: [Column; 3],
    vectors: Vec<Vector>,
    converted: Vec<f64>,
    has_rows: bool,
    /// Whether any cell of a whole component had an imaginary part.
    whole_has_phase: bool,
}

impl Converter {
    pub fn new(coordinates: [Column; 3], vectors: Vec<Vector>) -> Self {
        let width = coordinates.len() + 6 * vectors.len();
        Self { coordinates, vectors, converted: vec![0.0; width], has_rows: false, whole_has_phase: false }
    }

    /// Of the converted rows.
    pub fn columns(&self) -> Columns {
        let quantities: Vec<Option<Quantity>> = self.vectors.iter().map(|vector| Some(vector.quantity)).collect();
        Columns::in_order(0, 1.0, &quantities)
    }

    fn components(&self) -> impl Iterator<Item = Component> {
        self.vectors.iter().flat_map(|vector| vector.components)
    }

    /// The file's columns that are read.
    pub fn positions(&self) -> Vec<usize> {
        let mut columns = self.coordinates.to_vec();
        columns.extend(self.components().flat_map(Component::columns));
        columns.iter().map(|column| column.position).collect()
    }

    pub fn convert(&mut self, row: &[Complex64]) -> Result<&[f64]> {
        let (position_mm, parts) = self.converted.split_at_mut(AXES.len());
        for (mm, column) in position_mm.iter_mut().zip(self.coordinates) {
            *mm = real_value(row, column)?;
        }
        let components = self.vectors.iter().flat_map(|vector| &vector.components);
        for (pair, component) in parts.chunks_exact_mut(2).zip(components) {
            let value = component.value_in(row)?;
            pair.copy_from_slice(&[value.re, value.im]);
            self.whole_has_phase |= component.is_whole() && value.im != 0.0;
        }
        self.has_rows = true;
        Ok(&self.converted)
    }

    /// A column of whole values may as well be of magnitudes or real parts. Only the values tell.
    pub fn check_phase(&self) -> Result<()> {
        let has_whole = self.components().any(Component::is_whole);
        if has_whole && self.has_rows && !self.whole_has_phase {
            return Err(no_phase("no value has an imaginary part"));
        }
        Ok(())
    }
}

/// Reads `1`, `2i`, `1+2i`, `1+2j` and `(1+2j)`.
pub(super) fn parse_complex(text: &[u8]) -> Option<Complex64> {
    let text = match text {
        // A spreadsheet's (1.5) means -1.5, so only a complex number may be in brackets.
        [b'(', inside @ .., b')'] if matches!(inside.last(), Some(b'i' | b'j')) => inside,
        _ => text,
    };
    let (first, used) = fast_float2::parse_partial::<f64, _>(text).ok()?;
    let second = match &text[used..] {
        [] => return Some(Complex64::new(first, 0.0)),
        [b'i' | b'j'] => return Some(Complex64::new(0.0, first)),
        // Older NumPy writes a negative part as +-2j.
        [b'+', second @ .., b'i' | b'j'] => second,
        [second @ .., b'i' | b'j'] if second.starts_with(b"-") => second,
        _ => return None,
    };
    Some(Complex64::new(first, fast_float2::parse(second).ok()?))
}
