//! Reads one complex component of a field from its columns: a complex number, a real and an imaginary part, or a
//! magnitude and a phase.

use num_complex::Complex64;

use super::columns::ScaledColumn;
use super::scales::{far_field_scale, field_scale, radians_per};
use crate::field::e_and_h::FieldKind;
use crate::problem::{Problem, Result, quoted};

/// The part of a complex number that a column holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ColumnPart {
    /// The whole complex number, as in `1+2j`.
    Whole,
    Real,
    Imaginary,
    Magnitude,
    Phase,
}

/// The field that a column belongs to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FieldDomain {
    /// E in V/m or H in A/m.
    Near(FieldKind),
    /// The far field r E in volts.
    Far,
}

/// A column whose heading names a component of a field.
pub(super) struct FieldColumn {
    pub domain: FieldDomain,
    /// The component: 0, 1, 2 for x, y, z of a near field, and 0, 1 for θ, φ of a far field.
    pub axis: usize,
    pub part: ColumnPart,
    pub position: usize,
    /// The heading as it is shown in messages.
    pub heading: String,
    /// The unit in the heading, which is empty if there is none.
    pub unit: String,
}

impl FieldColumn {
    /// Returns the column with the scale of `unit`. An empty unit means V/m, A/m or V.
    fn in_unit(&self, unit: &str) -> Result<ScaledColumn> {
        let scale = match self.domain {
            _ if unit.is_empty() => Ok(1.0),
            FieldDomain::Near(quantity) => field_scale(quantity, unit),
            FieldDomain::Far => far_field_scale(unit),
        };
        let in_column =
            |problem: Problem| self.problem(&format!("has a wrong unit: {}", problem.cause), problem.remedy);
        Ok(ScaledColumn { position: self.position, scale: scale.map_err(in_column)? })
    }

    fn linear(&self) -> Result<ScaledColumn> {
        self.in_unit(&self.unit)
    }

    fn magnitude(&self) -> Result<MagnitudeColumn> {
        let decibels = self.unit.split_at_checked("dB".len()).filter(|(start, _)| start.eq_ignore_ascii_case("dB"));
        let Some((_, rest)) = decibels else { return Ok(MagnitudeColumn { column: self.linear()?, is_db: false }) };
        let reference = rest.trim_matches(['(', ')', ' ', '/']);
        if reference.is_empty() {
            let example = if self.domain == FieldDomain::Far { "dBV" } else { "dBV/m or dBA/m" };
            return Err(self.problem("is in dB of no stated reference", format!("write it as in {example}")));
        }
        Ok(MagnitudeColumn { column: self.in_unit(reference)?, is_db: true })
    }

    fn phase_rad(&self) -> Result<ScaledColumn> {
        let Some(scale) = radians_per(&self.unit) else {
            return Err(self.problem("does not say degrees or radians", "end its heading in (deg) or (rad)"));
        };
        Ok(ScaledColumn { position: self.position, scale })
    }

    fn problem(&self, cause: &str, remedy: impl Into<String>) -> Problem {
        Problem::new(format!("column {} {cause}", quoted(&self.heading)), remedy)
    }
}

/// A column of magnitudes, on a linear or a decibel scale.
#[derive(Clone, Copy)]
pub(super) struct MagnitudeColumn {
    column: ScaledColumn,
    /// Whether the cells are 20 log10(|field| / reference). The column's scale is then the reference.
    is_db: bool,
}

impl MagnitudeColumn {
    fn value_in(self, row: &[Complex64]) -> Result<f64> {
        let Self { column, is_db } = self;
        if is_db {
            return Ok(column.scale * 10f64.powf(real_cell(row, column.position)? / 20.0));
        }
        let magnitude = real_value(row, column)?;
        if magnitude < 0.0 {
            let cause = format!("the magnitude in column {} is negative", column.position + 1);
            return Err(Problem::new(cause, "if it is in decibels, say so in its heading, as in (dBV/m)"));
        }
        Ok(magnitude)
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
pub(super) fn real_value(row: &[Complex64], column: ScaledColumn) -> Result<f64> {
    Ok(real_cell(row, column.position)? * column.scale)
}

/// The columns that one complex component is read from.
#[derive(Clone, Copy)]
pub(super) enum ComponentColumns {
    Whole(ScaledColumn),
    Parts { real: ScaledColumn, imaginary: ScaledColumn },
    Polar { magnitude: MagnitudeColumn, phase_rad: ScaledColumn },
}

impl ComponentColumns {
    /// Chooses among the columns of one component, or returns `None` if they do not make a complex number. Real and
    /// imaginary parts are preferred, then magnitude and phase. Redundant columns are not read.
    pub fn of(columns: &[&FieldColumn]) -> Result<Option<Self>> {
        let whole = || single_column(columns, ColumnPart::Whole);
        let real = single_column(columns, ColumnPart::Real)?;
        let imaginary = single_column(columns, ColumnPart::Imaginary)?;
        if let (Some(real), Some(imaginary)) = (real, imaginary) {
            return Ok(Some(Self::Parts { real: real.linear()?, imaginary: imaginary.linear()? }));
        }
        if let Some(phase) = single_column(columns, ColumnPart::Phase)? {
            // Beside a phase, a plain `Ex` is the magnitude.
            let Some(magnitude) = single_column(columns, ColumnPart::Magnitude)?.or(whole()?) else { return Ok(None) };
            return Ok(Some(Self::Polar { magnitude: magnitude.magnitude()?, phase_rad: phase.phase_rad()? }));
        }
        whole()?.map(|column| column.linear().map(Self::Whole)).transpose()
    }

    pub fn is_whole(self) -> bool {
        matches!(self, Self::Whole(_))
    }

    /// Returns the columns that are read.
    pub fn columns(self) -> Vec<ScaledColumn> {
        match self {
            Self::Whole(column) => vec![column],
            Self::Parts { real, imaginary } => vec![real, imaginary],
            Self::Polar { magnitude, phase_rad } => vec![magnitude.column, phase_rad],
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

/// Returns the column that holds this part, if there is one. Refuses a second.
fn single_column<'a>(columns: &[&'a FieldColumn], part: ColumnPart) -> Result<Option<&'a FieldColumn>> {
    let mut found = columns.iter().filter(|column| column.part == part);
    let first = found.next().copied();
    match found.next() {
        Some(second) => Err(second.problem("occurs twice", "export each component once")),
        None => Ok(first),
    }
}
