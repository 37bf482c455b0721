//! CST Studio HDF5 exports: a compound of x, y and z, each of re and im.

use std::sync::Arc;

use super::columns::{field_scale, length_scale, no_length_unit};
use super::hdf5::{Array, Group, Hdf5, six_parts};
use crate::field::export::{Block, Points, Quantity, Values};
use crate::field::plane::AXES;
use crate::field::singles::Singles;
use crate::problem::{Result, damaged};

const DATASETS: [(&str, Quantity); 2] = [("E-Field", Quantity::E), ("H-Field", Quantity::H)];

pub(super) fn recognises(file: &Hdf5) -> bool {
    DATASETS.iter().any(|(name, _)| file.has_dataset(name))
}

pub(super) fn read(file: &Hdf5) -> Result<Vec<Block>> {
    let root = file.root();
    let points = if root.has("Position") { listed_points(&root)? } else { mesh(&root)? };
    let shape = field_shape(&points);
    let points = Arc::new(points);
    let mut blocks = Vec::new();
    for (name, quantity) in DATASETS {
        if !root.has(name) {
            continue;
        }
        let array = root.array(name)?;
        array.check_shape(&shape)?;
        let values = field_values(&array, quantity)?.into();
        blocks.push(Block { quantity: Some(quantity), freq_ghz: None, name: None, points: points.clone(), values });
    }
    Ok(blocks)
}

fn millimetres(array: &Array, member: &[&str]) -> Result<Vec<f64>> {
    let attributes = array.attributes()?;
    let to_mm = length_scale(attributes.text("unit").ok_or_else(no_length_unit)?)?;
    Ok(array.read()?.doubles(member)?.into_iter().map(|length| length * to_mm).collect())
}

fn mesh(root: &Group) -> Result<Points> {
    let lines = |axis| millimetres(&root.array(&format!("Mesh line {axis}"))?, &[]);
    Points::mesh([lines("x")?, lines("y")?, lines("z")?])
}

/// The positions are compounds of x, y and z, or rows of three numbers.
fn listed_points(root: &Group) -> Result<Points> {
    let array = root.array("Position")?;
    let xyz_mm: Vec<[f64; 3]> = if array.is_compound() {
        let x = millimetres(&array, &["x"])?;
        let y = millimetres(&array, &["y"])?;
        let z = millimetres(&array, &["z"])?;
        (0..x.len()).map(|index| [x[index], y[index], z[index]]).collect()
    } else if array.shape.last() == Some(&3) {
        let coordinates = millimetres(&array, &[])?;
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
    Ok(Points::List { xyz_mm, lines })
}

/// The shape of a dataset that holds a field on these points.
fn field_shape(points: &Points) -> Vec<usize> {
    match points {
        Points::Mesh([x, y, z]) => vec![z.len(), y.len(), x.len()],
        Points::List { xyz_mm, .. } => vec![xyz_mm.len()],
    }
}

fn field_values(array: &Array, quantity: Quantity) -> Result<Values> {
    let scale = match array.attributes()?.text("unit") {
        Some(unit) => field_scale(quantity, unit)? as f32,
        // With no unit, a field is in V/m or A/m.
        None => 1.0,
    };
    let elements = array.read()?;
    let mut parts = six_parts(["re", "im"], |axis, member| elements.singles(&[AXES[axis], member]))?;
    for part in &mut parts {
        for value in part {
            *value *= scale;
        }
    }
    Ok(Values::ByPart(parts.map(Singles::from)))
}
