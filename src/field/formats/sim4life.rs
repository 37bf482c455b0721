//! Reads Sim4Life's MATLAB exports. `Axis0` to `Axis2` hold the mesh in metres, and `Snapshot0`, `Snapshot1` and so on
//! hold an N x 3 array for each frequency.

use std::sync::Arc;

use matfile::NumericData;

use super::hdf5::{Hdf5File, deferred, six_parts};
use super::mat_v5::MatVariables;
use super::refusals::no_phase;
use crate::field::deferred::LazyField;
use crate::field::export::{ExportFrame, ExportPoints, FieldBlock, FieldValues};
use crate::field::f32_array::F32Array;
use crate::problem::{Problem, Result};

pub(super) fn read_v5(bytes: &[u8]) -> Result<Vec<FieldBlock>> {
    let file = MatVariables::parse(bytes)?;
    file.check_none_lost_like("Snapshot0")?;
    let axis = |name| MatFloatArray::find(&file, name).map(|variable| variable.real);
    let axes_m = [axis("Axis0")?, axis("Axis1")?, axis("Axis2")?];
    if file.find("Snapshot0").is_none() {
        return Err(missing("Snapshot0"));
    }
    let mut blocks = Vec::new();
    for name in snapshots(|name| file.find(name).is_some()) {
        let MatFloatArray { real, imaginary, size } = MatFloatArray::find(&file, &name)?;
        let rows = real.len() / 3;
        let imaginary = match imaginary {
            Some(imaginary) if imaginary.len() == real.len() && size == [rows, 3] => imaginary,
            Some(_) => return Err(not_a_vector(&name)),
            None => return Err(not_complex(&name)),
        };
        // MATLAB stores one column after another.
        let parts = six_parts([&real, &imaginary], |axis, values| {
            let column = &values[axis * rows..][..rows];
            Ok(F32Array::from(column.iter().map(|&value| value as f32).collect::<Vec<_>>()))
        })?;
        blocks.push(block(name, &axes_m, rows, FieldValues::ByPart(parts).into())?);
    }
    Ok(blocks)
}

/// Reads a MAT file of version 7.3, which is HDF5 with the dimensions reversed.
pub(super) fn read_v73(file: &Hdf5File) -> Result<Vec<FieldBlock>> {
    let root = file.root();
    let axis = |name| if root.has(name) { root.array(name)?.read()?.f64s(&[]) } else { Err(missing(name)) };
    let axes_m = [axis("Axis0")?, axis("Axis1")?, axis("Axis2")?];
    let mut blocks = Vec::new();
    for name in snapshots(|name| root.has(name)) {
        let array = root.array(&name)?;
        if !array.is_compound() {
            return Err(not_complex(&name));
        }
        if array.shape != [3, array.len() / 3] {
            return Err(not_a_vector(&name));
        }
        let rows = array.len() / 3;
        let values = deferred(move || {
            let elements = array.read()?;
            six_parts(["real", "imag"], |axis, member| elements.component_f32s(axis, &[member]))
                .map(FieldValues::ByPart)
        });
        blocks.push(block(name, &axes_m, rows, values)?);
    }
    Ok(blocks)
}

/// An array of floats in a MAT file of version 5.
struct MatFloatArray<'a> {
    real: Vec<f64>,
    imaginary: Option<Vec<f64>>,
    size: &'a [usize],
}

impl<'a> MatFloatArray<'a> {
    fn find(file: &'a MatVariables, name: &str) -> Result<Self> {
        let array = file.find(name).ok_or_else(|| missing(name))?;
        let size = array.size();
        match array.data() {
            NumericData::Double { real, imag } => Ok(Self { real: real.clone(), imaginary: imag.clone(), size }),
            NumericData::Single { real, imag } => {
                Ok(Self { real: to_f64s(real), imaginary: imag.as_deref().map(to_f64s), size })
            }
            _ => Err(missing(name)),
        }
    }
}

fn to_f64s(singles: &[f32]) -> Vec<f64> {
    singles.iter().map(|&single| f64::from(single)).collect()
}

/// Yields `Snapshot0`, `Snapshot1` and so on, up to the first that does not exist.
fn snapshots(exists: impl Fn(&str) -> bool) -> impl Iterator<Item = String> {
    (0..).map(|index| format!("Snapshot{index}")).take_while(move |name| exists(name))
}

fn block(name: String, axes_m: &[Vec<f64>; 3], rows: usize, values: LazyField<FieldValues>) -> Result<FieldBlock> {
    let Some(lines_mm) = mesh_lines_mm(axes_m, rows) else {
        let cause = format!("{name} has {rows} rows, which fits neither the nodes nor the cells of the axes");
        return Err(Problem::new(cause, "export the field again"));
    };
    let points = Arc::new(ExportPoints::mesh(lines_mm)?);
    Ok(FieldBlock { quantity: None, freq_ghz: None, name: Some(name), points, values, frame: ExportFrame::Model })
}

/// Returns the positions of the samples along each axis. The axes list the nodes for node data, but the cells' edges
/// for cell-centred data, and only the number of rows tells which it is.
fn mesh_lines_mm(axes_m: &[Vec<f64>; 3], rows: usize) -> Option<[Vec<f64>; 3]> {
    let nodes = axes_m.each_ref().map(|axis| axis.iter().map(|metres| 1e3 * metres).collect::<Vec<f64>>());
    let centres = nodes.each_ref().map(|edges| cell_centres(edges));
    // In floating point, the product cannot overflow.
    let points = |lines: &[Vec<f64>; 3]| lines.iter().map(|axis| axis.len() as f64).product::<f64>();
    [nodes, centres].into_iter().find(|lines| points(lines) == rows as f64)
}

/// Returns the centres between the edges. The normal axis of a plane has no cells, and keeps its one line.
fn cell_centres(edges: &[f64]) -> Vec<f64> {
    if edges.len() <= 1 {
        return edges.to_vec();
    }
    edges.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect()
}

fn missing(name: &str) -> Problem {
    let cause = format!("the variable {name} is missing, or holds no floating-point numbers");
    Problem::new(cause, "export the field with Sim4Life's MATLAB exporter")
}

fn not_complex(name: &str) -> Problem {
    no_phase(&format!("{name} is not complex"))
}

fn not_a_vector(name: &str) -> Problem {
    Problem::new(format!("{name} is not an N x 3 array"), "export all three components of the field")
}
