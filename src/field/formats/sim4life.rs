//! Sim4Life MATLAB exports: `Axis0` to `Axis2` in metres, and an N x 3 `Snapshot` per frequency.

use std::sync::Arc;

use matfile::NumericData;

use super::columns::no_phase;
use super::hdf5::{Hdf5, deferred, six_parts};
use super::mat_v5::Variables;
use crate::field::deferred::Deferred;
use crate::field::export::{Block, Points, Values};
use crate::field::singles::Singles;
use crate::problem::{Problem, Result};

pub(super) fn read_v5(bytes: &[u8]) -> Result<Vec<Block>> {
    let file = Variables::parse(bytes)?;
    file.check_none_lost_like("Snapshot0")?;
    let axis = |name| Variable::find(&file, name).map(|variable| variable.real);
    let axes_m = [axis("Axis0")?, axis("Axis1")?, axis("Axis2")?];
    if file.find("Snapshot0").is_none() {
        return Err(missing("Snapshot0"));
    }
    let mut blocks = Vec::new();
    for name in snapshots(|name| file.find(name).is_some()) {
        let Variable { real, imaginary, size } = Variable::find(&file, &name)?;
        let rows = real.len() / 3;
        let imaginary = match imaginary {
            Some(imaginary) if imaginary.len() == real.len() && size == [rows, 3] => imaginary,
            Some(_) => return Err(not_a_vector(&name)),
            None => return Err(not_complex(&name)),
        };
        // MATLAB stores one column after another.
        let parts = six_parts([&real, &imaginary], |axis, values| {
            let column = &values[axis * rows..][..rows];
            let singles: Vec<f32> = column.iter().map(|&value| value as f32).collect();
            Ok(Singles::from(singles))
        })?;
        blocks.push(block(name, &axes_m, rows, Values::ByPart(parts).into())?);
    }
    Ok(blocks)
}

/// MAT version 7.3 is HDF5, with the dimensions reversed.
pub(super) fn read_v73(file: &Hdf5) -> Result<Vec<Block>> {
    let root = file.root();
    let axis = |name| if root.has(name) { root.array(name)?.read()?.doubles(&[]) } else { Err(missing(name)) };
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
            six_parts(["real", "imag"], |axis, member| elements.singles_along(axis, &[member])).map(Values::ByPart)
        });
        blocks.push(block(name, &axes_m, rows, values)?);
    }
    Ok(blocks)
}

/// An array of floats in a MAT file of version 5.
struct Variable<'a> {
    real: Vec<f64>,
    imaginary: Option<Vec<f64>>,
    size: &'a [usize],
}

impl<'a> Variable<'a> {
    fn find(file: &'a Variables, name: &str) -> Result<Self> {
        let array = file.find(name).ok_or_else(|| missing(name))?;
        let size = array.size();
        match array.data() {
            NumericData::Double { real, imag } => Ok(Self { real: real.clone(), imaginary: imag.clone(), size }),
            NumericData::Single { real, imag } => {
                Ok(Self { real: widened(real), imaginary: imag.as_deref().map(widened), size })
            }
            _ => Err(missing(name)),
        }
    }
}

fn widened(singles: &[f32]) -> Vec<f64> {
    singles.iter().map(|&single| f64::from(single)).collect()
}

/// `Snapshot0`, `Snapshot1` and so on, up to the first that does not exist.
fn snapshots(exists: impl Fn(&str) -> bool) -> impl Iterator<Item = String> {
    (0..).map(|index| format!("Snapshot{index}")).take_while(move |name| exists(name))
}

fn block(name: String, axes_m: &[Vec<f64>; 3], rows: usize, values: Deferred<Values>) -> Result<Block> {
    let Some(lines_mm) = mesh_lines_mm(axes_m, rows) else {
        let cause = format!("{name} has {rows} rows, which fits neither the nodes nor the cells of the axes");
        return Err(Problem::new(cause, "export the field again"));
    };
    let points = Arc::new(Points::mesh(lines_mm)?);
    Ok(Block { quantity: None, freq_ghz: None, name: Some(name), points, values })
}

/// Cell-centred data lists the edges of its cells, node data the nodes themselves. Only the number
/// of rows tells which it is.
fn mesh_lines_mm(axes_m: &[Vec<f64>; 3], rows: usize) -> Option<[Vec<f64>; 3]> {
    let nodes = axes_m.each_ref().map(|axis| axis.iter().map(|metres| 1e3 * metres).collect::<Vec<f64>>());
    let centres = nodes.each_ref().map(|edges| cell_centres(edges));
    // In floating point, the product cannot overflow.
    let points = |lines: &[Vec<f64>; 3]| lines.iter().map(|axis| axis.len() as f64).product::<f64>();
    [nodes, centres].into_iter().find(|lines| points(lines) == rows as f64)
}

/// The flat axis of a plane has no cells, and keeps its one line.
fn cell_centres(edges: &[f64]) -> Vec<f64> {
    if edges.len() <= 1 {
        return edges.to_vec();
    }
    edges.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect()
}

fn missing(name: &str) -> Problem {
    Problem::new(
        format!("the variable {name} is missing, or holds no floating-point numbers"),
        "export the field with Sim4Life's MATLAB exporter",
    )
}

fn not_complex(name: &str) -> Problem {
    no_phase(&format!("{name} is not complex"))
}

fn not_a_vector(name: &str) -> Problem {
    Problem::new(format!("{name} is not an N x 3 array"), "export all three components of the field")
}
