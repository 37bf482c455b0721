//! Sim4Life MATLAB exports: `Axis0` to `Axis2` in metres, and an N x 3 `Snapshot` per frequency.

use std::sync::Arc;

use matfile::{MatFile, NumericData};

use super::columns::no_phase;
use super::hdf5::{Hdf5, six_parts};
use crate::field::export::{Block, Points, Values};
use crate::problem::{Problem, Result, damaged};

fn missing(name: &str) -> Problem {
    Problem::new(
        format!("the variable {name} is missing, or holds no floating-point numbers"),
        "export the field with Sim4Life's MATLAB exporter",
    )
}

/// Cell-centred data lists the edges of its cells, node data the nodes themselves.
fn block(name: String, axes_m: &[Vec<f64>; 3], parts: [Vec<f32>; 6]) -> Result<Block> {
    let nodes = axes_m.clone().map(|axis| axis.into_iter().map(|metres| 1e3 * metres).collect::<Vec<f64>>());
    let centres = nodes.clone().map(|axis| {
        if axis.len() > 1 { axis.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect() } else { axis }
    });
    let fits =
        |lines: &[Vec<f64>; 3]| lines.iter().map(|axis| axis.len() as f64).product::<f64>() == parts[0].len() as f64;
    let lines = [nodes, centres].into_iter().find(fits).ok_or_else(|| {
        Problem::new(
            format!("{name} has {} rows, which fits neither the nodes nor the cells of the axes", parts[0].len()),
            "export the field again",
        )
    })?;
    Ok(Block {
        quantity: None,
        freq_ghz: None,
        name: Some(name),
        points: Arc::new(Points::mesh(lines)?),
        values: Values::ByPart(parts),
    })
}

fn snapshots(exists: impl Fn(&str) -> bool) -> impl Iterator<Item = String> {
    (0..).map(|index| format!("Snapshot{index}")).take_while(move |name| exists(name))
}

fn not_a_vector(name: &str) -> Problem {
    no_phase(&format!("{name} is not an N x 3 array of complex numbers"))
}

pub(super) fn read_v5(bytes: &[u8]) -> Result<Vec<Block>> {
    let file = MatFile::parse(bytes).map_err(|_| damaged("MAT", "it does not parse"))?;
    let widen = |values: &Vec<f32>| values.iter().map(|&value| f64::from(value)).collect::<Vec<f64>>();
    let numbers = |name: &str| match file.find_by_name(name).map(|array| (array.data(), array.size())) {
        Some((NumericData::Double { real, imag }, size)) => Ok((real.clone(), imag.clone(), size)),
        Some((NumericData::Single { real, imag }, size)) => Ok((widen(real), imag.as_ref().map(widen), size)),
        _ => Err(missing(name)),
    };
    let axes = [numbers("Axis0")?.0, numbers("Axis1")?.0, numbers("Axis2")?.0];
    numbers("Snapshot0")?;
    let read = |name: String| {
        let (real, imaginary, size) = numbers(&name)?;
        let count = real.len() / 3;
        let imaginary = imaginary
            .filter(|values| values.len() == real.len() && size[..] == [count, 3])
            .ok_or_else(|| not_a_vector(&name))?;
        let column = |axis: usize, second| {
            Ok((if second { &imaginary } else { &real })[axis * count..][..count]
                .iter()
                .map(|&value| value as f32)
                .collect())
        };
        block(name, &axes, six_parts(column)?)
    };
    snapshots(|name| file.find_by_name(name).is_some()).map(read).collect()
}

/// MAT version 7.3 is HDF5, with the dimensions reversed.
pub(super) fn read_v73(file: &Hdf5) -> Result<Vec<Block>> {
    let root = file.root();
    let axis = |name| if root.has(name) { root.array(name)?.doubles(&[]) } else { Err(missing(name)) };
    let axes = [axis("Axis0")?, axis("Axis1")?, axis("Axis2")?];
    let read = |name: String| {
        let array = root.array(&name)?;
        if !array.is_compound() || array.shape != [3, array.len() / 3] {
            return Err(not_a_vector(&name));
        }
        block(name, &axes, six_parts(|axis, second| array.singles(&[if second { "imag" } else { "real" }], axis, 3))?)
    };
    snapshots(|name| root.has(name)).map(read).collect()
}
