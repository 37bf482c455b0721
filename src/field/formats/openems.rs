//! openEMS frequency-domain dumps, in the split layout (to v0.0.36) and the compound one.

use std::sync::Arc;

use super::columns::not_cartesian;
use super::hdf5::{Array, Hdf5, six_parts};
use crate::field::export::{Block, Points, Quantity, Values};
use crate::problem::{Problem, Result, damaged};

const DUMP_TYPES: &str = "use dump types 10 (E) and 11 (H), with the channels' frequencies and node interpolation";

pub(super) fn read(file: &Hdf5) -> Result<Vec<Block>> {
    if !file.has_group("FieldData/FD") && file.has_group("FieldData/TD") {
        return Err(Problem::new("this is a time-domain dump", DUMP_TYPES));
    }
    let (mesh, data, root) = (file.group("Mesh")?, file.group("FieldData/FD")?, file.root().attributes()?);
    if mesh.has("rho") {
        return Err(not_cartesian("cylindrical"));
    }
    let quantity = match root.numbers("dump_type").as_deref() {
        None => None,
        Some([0.0 | 10.0]) => Some(Quantity::E),
        Some([1.0 | 11.0]) => Some(Quantity::H),
        Some(other) => return Err(Problem::new(format!("dump type {other:?} is neither E nor H"), DUMP_TYPES)),
    };
    let lines = |axis| Ok(mesh.array(axis)?.doubles(&[])?.into_iter().map(|metres| 1e3 * metres).collect::<Vec<f64>>());
    let lines = [lines("x")?, lines("y")?, lines("z")?];
    let counts = lines.each_ref().map(Vec::len);
    let points = Arc::new(Points::mesh(lines)?);
    let frequencies =
        data.attributes()?.numbers("frequency").filter(|list| list.iter().all(|hz| hz.is_finite() && *hz > 0.0));
    let frequencies = frequencies.ok_or_else(|| damaged("openEMS", "it lists no frequencies"))?;
    let is_split = data.has("f0_real");
    // Version 0.2 has no d_order, and looking for one in every dataset takes time.
    let states_order = root.numbers("openEMS_HDF5_version").is_none_or(|version| version > vec![0.25]);
    let block = |(index, hz): (usize, f64)| {
        let parts = if is_split {
            let (real, imaginary) = (data.array(&format!("f{index}_real"))?, data.array(&format!("f{index}_imag"))?);
            let z_fastest = states_order && real.attributes()?.text("d_order") == Some("NXYZ");
            six_parts(|axis, second| component(if second { &imaginary } else { &real }, &[], axis, counts, z_fastest))?
        } else {
            let array = data.array(&format!("f{index}"))?;
            let z_fastest = array.attributes()?.text("d_order") != Some("NZYX");
            six_parts(|axis, second| component(&array, &[if second { "i" } else { "r" }], axis, counts, z_fastest))?
        };
        Ok(Block {
            quantity,
            freq_ghz: Some(hz / 1e9),
            name: None,
            points: points.clone(),
            values: Values::ByPart(parts),
        })
    };
    frequencies.into_iter().enumerate().map(block).collect()
}

/// One component, with x fastest whichever way it is stored.
fn component(
    array: &Array,
    member: &[&str],
    axis: usize,
    [nx, ny, nz]: [usize; 3],
    z_fastest: bool,
) -> Result<Vec<f32>> {
    let shape = if z_fastest { [3, nx, ny, nz] } else { [3, nz, ny, nx] };
    if array.shape != shape {
        return Err(array.wrong_shape(&shape));
    }
    let values = array.singles(member, axis, 3)?;
    if !z_fastest {
        return Ok(values);
    }
    Ok((0..values.len()).map(|index| values[(index % nx * ny + index / nx % ny) * nz + index / (nx * ny)]).collect())
}
