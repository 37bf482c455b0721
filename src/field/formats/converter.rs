//! Converts rows whose components come in any form and unit to rows of real and imaginary parts in mm, V/m and A/m.

use num_complex::Complex64;

use super::columns::{NearRowLayout, ScaledColumn};
use super::component::{ColumnPart, ComponentColumns, FieldColumn, FieldDomain, real_value};
use super::refusals::no_phase;
use crate::field::e_and_h::FieldKind;
use crate::field::frame::AXES;
use crate::problem::{Problem, Result};

/// The columns of the three components of E or of H.
pub(super) struct VectorColumns {
    quantity: FieldKind,
    components: [ComponentColumns; 3],
}

impl VectorColumns {
    /// Returns `None` if no column belongs to this field, and refuses a field that is incomplete.
    pub fn of(quantity: FieldKind, columns: &[FieldColumn]) -> Result<Option<Self>> {
        let of_field: Vec<&FieldColumn> =
            columns.iter().filter(|column| column.domain == FieldDomain::Near(quantity)).collect();
        if of_field.is_empty() {
            return Ok(None);
        }
        let mut components = Vec::new();
        for axis in 0..AXES.len() {
            let of_axis: Vec<&FieldColumn> = of_field.iter().copied().filter(|column| column.axis == axis).collect();
            components.extend(ComponentColumns::of(&of_axis)?);
        }
        match components.try_into() {
            Ok(components) => Ok(Some(Self { quantity, components })),
            Err(_) => Err(incomplete(quantity, &of_field)),
        }
    }
}

fn incomplete(quantity: FieldKind, columns: &[&FieldColumn]) -> Problem {
    let headings: Vec<&str> = columns.iter().map(|column| column.heading.as_str()).collect();
    let cause = format!("of {}, the file holds only {}", quantity.letter(), headings.join(", "));
    if columns.iter().all(|column| matches!(column.part, ColumnPart::Real | ColumnPart::Magnitude)) {
        return no_phase(&cause);
    }
    Problem::new(cause, "export all three components, each complex, as two parts, or as magnitude and phase")
}

/// Converts a file's rows to rows of x, y, z and each field's six parts, in mm, V/m and A/m.
pub(super) struct RowConverter {
    coordinates: [ScaledColumn; 3],
    vectors: Vec<VectorColumns>,
    converted: Vec<f64>,
    has_rows: bool,
    /// Whether any cell in a column of whole complex numbers had an imaginary part.
    whole_has_phase: bool,
}

impl RowConverter {
    pub fn new(coordinates: [ScaledColumn; 3], vectors: Vec<VectorColumns>) -> Self {
        let width = coordinates.len() + 6 * vectors.len();
        Self { coordinates, vectors, converted: vec![0.0; width], has_rows: false, whole_has_phase: false }
    }

    /// Returns the layout of the converted rows.
    pub fn output_columns(&self) -> NearRowLayout {
        let quantities: Vec<Option<FieldKind>> = self.vectors.iter().map(|vector| Some(vector.quantity)).collect();
        NearRowLayout::in_order(0, 1.0, &quantities)
    }

    fn components(&self) -> impl Iterator<Item = ComponentColumns> {
        self.vectors.iter().flat_map(|vector| vector.components)
    }

    /// Returns the file's columns that are read.
    pub fn input_columns(&self) -> Vec<ScaledColumn> {
        self.coordinates.into_iter().chain(self.components().flat_map(ComponentColumns::columns)).collect()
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

    /// Refuses columns that should hold complex numbers but are all real. A heading such as `Ex` may also stand over
    /// magnitudes or real parts, and only the values show that.
    pub fn check_phase(&self) -> Result<()> {
        let has_whole = self.components().any(ComponentColumns::is_whole);
        if has_whole && self.has_rows && !self.whole_has_phase {
            return Err(no_phase("no value has an imaginary part"));
        }
        Ok(())
    }
}
