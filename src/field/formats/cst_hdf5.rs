//! CST Studio HDF5 exports: a compound of x, y and z, each of re and im.

use std::sync::Arc;

use super::columns::{field_scale, length_scale};
use super::hdf5::{Array, Group, Hdf5, six_parts};
use crate::field::export::{Block, Points, Quantity, Values};
use crate::field::plane::AXES;
use crate::problem::{Result, damaged};

const FIELDS: [(&str, Quantity); 2] = [("E-Field", Quantity::E), ("H-Field", Quantity::H)];

pub(super) fn recognises(file: &Hdf5) -> bool {
    FIELDS.iter().any(|(name, _)| file.has_dataset(name))
}

fn millimetres(array: &Array, member: &[&str]) -> Result<Vec<f64>> {
    let to_mm = length_scale(array.attributes()?.text("unit").unwrap_or_default())?;
    Ok(array.doubles(member)?.into_iter().map(|length| length * to_mm).collect())
}

/// The points, and the shape that a field on them has.
fn points(root: &Group) -> Result<(Points, Vec<usize>)> {
    if !root.has("Position") {
        let lines = |axis| millimetres(&root.array(&format!("Mesh line {axis}"))?, &[]);
        let lines = [lines("x")?, lines("y")?, lines("z")?];
        let shape = lines.iter().rev().map(Vec::len).collect();
        return Ok((Points::mesh(lines)?, shape));
    }
    let array = root.array("Position")?;
    let xyz_mm: Vec<[f64; 3]> = if array.is_compound() {
        let (x, y, z) = (millimetres(&array, &["x"])?, millimetres(&array, &["y"])?, millimetres(&array, &["z"])?);
        (0..x.len()).map(|index| [x[index], y[index], z[index]]).collect()
    } else if array.shape.last() == Some(&3) {
        millimetres(&array, &[])?.as_chunks().0.to_vec()
    } else {
        return Err(array.wrong_shape(&[array.len() / 3, 3]));
    };
    if !xyz_mm.as_flattened().iter().all(|value| value.is_finite()) {
        return Err(damaged("CST", "a position is not finite"));
    }
    let count = xyz_mm.len();
    Ok((Points::List { xyz_mm, lines: (1..=count as u32).collect() }, vec![count]))
}

pub(super) fn read(file: &Hdf5) -> Result<Vec<Block>> {
    let root = file.root();
    let (points, shape) = points(&root)?;
    let points = Arc::new(points);
    let block = |&(name, quantity): &(&str, Quantity)| {
        let array = root.array(name)?;
        if array.shape != shape {
            return Err(array.wrong_shape(&shape));
        }
        let scale = array.attributes()?.text("unit").map_or(Ok(1.0), |unit| field_scale(quantity, unit))? as f32;
        let mut parts = six_parts(|axis, second| array.singles(&[AXES[axis], if second { "im" } else { "re" }], 0, 1))?;
        parts.iter_mut().flatten().for_each(|value| *value *= scale);
        Ok(Block {
            quantity: Some(quantity),
            freq_ghz: None,
            name: None,
            points: points.clone(),
            values: Values::ByPart(parts),
        })
    };
    FIELDS.iter().filter(|(name, _)| root.has(name)).map(block).collect()
}
