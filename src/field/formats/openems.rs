//! openEMS frequency-domain dumps, in the split layout (to v0.0.36) and the compound one.

use std::sync::Arc;

use super::columns::not_cartesian;
use super::hdf5::{Array, Attributes, Elements, Group, Hdf5, deferred, six_parts};
use crate::field::deferred::Deferred;
use crate::field::export::{Block, Points, Quantity, Values};
use crate::field::singles::Singles;
use crate::problem::{Problem, Result, damaged};

const DUMP_TYPES: &str = "use dump types 10 (E) and 11 (H), with the channels' frequencies and node interpolation";

pub(super) fn read(file: &Hdf5) -> Result<Vec<Block>> {
    let data = file.group("FieldData/FD");
    if data.is_err() && file.has_group("FieldData/TD") {
        return Err(Problem::new("this is a time-domain dump", DUMP_TYPES));
    }
    let mesh = file.group("Mesh")?.opened()?;
    let data = data?.opened()?;
    let root = file.root().attributes()?;
    if mesh.has("rho") {
        return Err(not_cartesian("cylindrical"));
    }
    let quantity = quantity(&root)?;
    let lines = [lines_mm(&mesh, "x")?, lines_mm(&mesh, "y")?, lines_mm(&mesh, "z")?];
    let counts = lines.each_ref().map(Vec::len);
    let points = Arc::new(Points::mesh(lines)?);
    let frequencies_hz = frequencies_hz(&data)?;

    let is_split = data.has("f0_real");
    // Version 0.2 has no d_order, and looking for one in every dataset takes time.
    let states_order = root.numbers("openEMS_HDF5_version").is_none_or(|version| version > vec![0.25]);
    let dump = Dump { data, counts, states_order };
    let mut blocks = Vec::new();
    for (index, hz) in frequencies_hz.into_iter().enumerate() {
        let values = if is_split { dump.split_values(index)? } else { dump.compound_values(index)? };
        blocks.push(Block { quantity, freq_ghz: Some(hz / 1e9), name: None, points: points.clone(), values });
    }
    Ok(blocks)
}

/// `None` for a file that does not state its dump type.
fn quantity(root: &Attributes) -> Result<Option<Quantity>> {
    match root.numbers("dump_type").as_deref() {
        None => Ok(None),
        Some([0.0 | 10.0]) => Ok(Some(Quantity::E)),
        Some([1.0 | 11.0]) => Ok(Some(Quantity::H)),
        Some(other) => Err(Problem::new(format!("dump type {other:?} is neither E nor H"), DUMP_TYPES)),
    }
}

fn lines_mm(mesh: &Group, axis: &str) -> Result<Vec<f64>> {
    let lines_m = mesh.array(axis)?.read()?.doubles(&[])?;
    Ok(lines_m.into_iter().map(|metres| 1e3 * metres).collect())
}

fn frequencies_hz(data: &Group) -> Result<Vec<f64>> {
    match data.attributes()?.numbers("frequency") {
        Some(list) if list.iter().all(|hz| hz.is_finite() && *hz > 0.0) => Ok(list),
        _ => Err(damaged("openEMS", "it lists no frequencies")),
    }
}

/// The axis along which a dataset's neighbouring elements lie.
#[derive(Clone, Copy)]
enum Fastest {
    X,
    Z,
}

struct Dump<'a> {
    data: Group<'a>,
    /// Of the mesh lines along x, y and z.
    counts: [usize; 3],
    /// Whether the split datasets may have a `d_order`.
    states_order: bool,
}

impl Dump<'_> {
    /// A dataset for the real parts and one for the imaginary, with x fastest unless they say otherwise.
    fn split_values(&self, frequency: usize) -> Result<Deferred<Values>> {
        let real = self.data.array(&format!("f{frequency}_real"))?;
        let imaginary = self.data.array(&format!("f{frequency}_imag"))?;
        let is_z_fastest = self.states_order && real.attributes()?.text("d_order") == Some("NXYZ");
        let order = Order { fastest: if is_z_fastest { Fastest::Z } else { Fastest::X }, counts: self.counts };
        order.check(&real)?;
        order.check(&imaginary)?;
        Ok(deferred(move || {
            let sources = [&real.read()?, &imaginary.read()?];
            six_parts(sources, |axis, elements| order.component(elements, &[], axis)).map(Values::ByPart)
        }))
    }

    /// One dataset of complex numbers, with z fastest unless it says otherwise.
    fn compound_values(&self, frequency: usize) -> Result<Deferred<Values>> {
        let array = self.data.array(&format!("f{frequency}"))?;
        let is_x_fastest = array.attributes()?.text("d_order") == Some("NZYX");
        let order = Order { fastest: if is_x_fastest { Fastest::X } else { Fastest::Z }, counts: self.counts };
        order.check(&array)?;
        Ok(deferred(move || {
            let elements = array.read()?;
            six_parts(["r", "i"], |axis, member| order.component(&elements, &[member], axis)).map(Values::ByPart)
        }))
    }
}

/// How a dataset lays out the points of the mesh.
#[derive(Clone, Copy)]
struct Order {
    fastest: Fastest,
    counts: [usize; 3],
}

impl Order {
    fn check(self, array: &Array) -> Result<()> {
        let [nx, ny, nz] = self.counts;
        match self.fastest {
            Fastest::X => array.check_shape(&[3, nz, ny, nx]),
            Fastest::Z => array.check_shape(&[3, nx, ny, nz]),
        }
    }

    /// One component, with x fastest whichever way it is stored.
    fn component(self, elements: &Elements, member: &[&str], axis: usize) -> Result<Singles> {
        let values = elements.singles_along(axis, member)?;
        match self.fastest {
            Fastest::X => Ok(values),
            Fastest::Z => Ok(with_x_fastest(&values, self.counts).into()),
        }
    }
}

fn with_x_fastest(z_fastest: &[f32], [nx, ny, nz]: [usize; 3]) -> Vec<f32> {
    let mut values = Vec::with_capacity(z_fastest.len());
    for z in 0..nz {
        for y in 0..ny {
            values.extend((0..nx).map(|x| z_fastest[(x * ny + y) * nz + z]));
        }
    }
    values
}
