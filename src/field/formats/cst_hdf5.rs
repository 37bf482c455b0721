//! Reads CST Studio's HDF5 exports. Each element of a field is a compound of `x`, `y` and `z`, each with `re` and `im`.

use std::sync::Arc;

use super::hdf5::{Hdf5Dataset, Hdf5File, Hdf5Group, six_parts};
use super::scales::{field_scale, length_scale, no_length_unit};
use crate::field::e_and_h::FieldKind;
use crate::field::export::{ExportFrame, ExportPoints, FieldBlock, FieldValues};
use crate::field::f32_array::F32Array;
use crate::field::frame::AXES;
use crate::problem::{Result, damaged};

const DATASETS: [(&str, FieldKind); 2] = [("E-Field", FieldKind::E), ("H-Field", FieldKind::H)];

pub(super) fn recognises(file: &Hdf5File) -> bool {
    DATASETS.iter().any(|(name, _)| file.has_dataset(name))
}

pub(super) fn read(file: &Hdf5File) -> Result<Vec<FieldBlock>> {
    let root = file.root();
    let points = if root.has("Position") { listed_points(&root)? } else { mesh(&root)? };
    let shape = field_shape(&points);
    let points = Arc::new(points);
    let mut blocks = Vec::new();
    for (name, quantity) in DATASETS {
        if !root.has(name) {
            continue;
        }
        let values = field_values(&root.array_of_shape(name, &shape)?, quantity)?.into();
        blocks.push(FieldBlock {
            quantity: Some(quantity),
            freq_ghz: None,
            name: None,
            points: points.clone(),
            values,
            frame: ExportFrame::Model,
        });
    }
    Ok(blocks)
}

fn lengths_mm(array: &Hdf5Dataset, member: &[&str]) -> Result<Vec<f64>> {
    let attributes = array.attributes()?;
    let to_mm = length_scale(attributes.text("unit").ok_or_else(no_length_unit)?)?;
    Ok(array.read()?.f64s(member)?.into_iter().map(|length| length * to_mm).collect())
}

fn mesh(root: &Hdf5Group) -> Result<ExportPoints> {
    let lines = |axis| lengths_mm(&root.array(&format!("Mesh line {axis}"))?, &[]);
    ExportPoints::mesh([lines("x")?, lines("y")?, lines("z")?])
}

/// Reads the `Position` dataset, which holds compounds of x, y and z, or rows of three numbers.
fn listed_points(root: &Hdf5Group) -> Result<ExportPoints> {
    let array = root.array("Position")?;
    let xyz_mm: Vec<[f64; 3]> = if array.is_compound() {
        let x = lengths_mm(&array, &["x"])?;
        let y = lengths_mm(&array, &["y"])?;
        let z = lengths_mm(&array, &["z"])?;
        (0..x.len()).map(|index| [x[index], y[index], z[index]]).collect()
    } else if array.shape.last() == Some(&3) {
        let coordinates = lengths_mm(&array, &[])?;
        let (rows, _) = coordinates.as_chunks();
        rows.to_vec()
    } else {
        return Err(array.wrong_shape(&[array.len() / 3, 3]));
    };
    if !xyz_mm.as_flattened().iter().all(|value| value.is_finite()) {
        return Err(damaged("CST", "a position is not finite"));
    }
    // The file has no lines, so a message gives the point's number instead.
    let lines = (1..=xyz_mm.len() as u32).collect();
    Ok(ExportPoints::List { xyz_mm, lines })
}

/// Returns the shape that a field's dataset must have for these points.
fn field_shape(points: &ExportPoints) -> Vec<usize> {
    match points {
        ExportPoints::Mesh([x, y, z]) => vec![z.len(), y.len(), x.len()],
        ExportPoints::List { xyz_mm, .. } => vec![xyz_mm.len()],
    }
}

fn field_values(array: &Hdf5Dataset, quantity: FieldKind) -> Result<FieldValues> {
    let scale = match array.attributes()?.text("unit") {
        Some(unit) => field_scale(quantity, unit)? as f32,
        // With no unit, a field is in V/m or A/m.
        None => 1.0,
    };
    let elements = array.read()?;
    let mut parts = six_parts(["re", "im"], |axis, member| elements.f32s(&[AXES[axis], member]))?;
    for value in parts.iter_mut().flatten() {
        *value *= scale;
    }
    Ok(FieldValues::ByPart(parts.map(F32Array::from)))
}
