//! Reads openEMS's frequency-domain dumps.
//!
//! Up to v0.0.36, a frequency has one dataset of real parts and one of imaginary parts: the split layout. Later
//! versions write one dataset of complex numbers: the compound layout.

use std::sync::Arc;

use super::hdf5::{DatasetElements, Hdf5Attributes, Hdf5Dataset, Hdf5File, Hdf5Group, deferred, six_parts};
use super::refusals::not_cartesian;
use crate::field::deferred::LazyField;
use crate::field::e_and_h::FieldKind;
use crate::field::export::{ExportFrame, ExportPoints, FieldBlock, FieldValues};
use crate::field::f32_array::F32Array;
use crate::problem::{Problem, Result, damaged};

const USE_DUMP_TYPES: &str = "use dump types 10 (E) and 11 (H), with the channels' frequencies and node interpolation";

pub(super) fn read(file: &Hdf5File) -> Result<Vec<FieldBlock>> {
    let data = file.group("FieldData/FD");
    if data.is_err() && file.has_group("FieldData/TD") {
        return Err(Problem::new("this is a time-domain dump", USE_DUMP_TYPES));
    }
    let mesh = file.group("Mesh")?.open_all()?;
    let data = data?.open_all()?;
    let root = file.root().attributes()?;
    if mesh.has("rho") {
        return Err(not_cartesian("cylindrical"));
    }
    let quantity = quantity(&root)?;
    let lines = [lines_mm(&mesh, "x")?, lines_mm(&mesh, "y")?, lines_mm(&mesh, "z")?];
    let counts = lines.each_ref().map(Vec::len);
    let points = Arc::new(ExportPoints::mesh(lines)?);
    let frequencies_hz = frequencies_hz(&data)?;

    let is_split = data.has("f0_real");
    // Version 0.2 of the format has no `d_order` attribute, and looking for one in every dataset takes time.
    let may_have_d_order = root.numbers("openEMS_HDF5_version").is_none_or(|version| version > vec![0.25]);
    let dump = OpenEmsDump { data, counts, may_have_d_order };
    let mut blocks = Vec::new();
    for (index, hz) in frequencies_hz.into_iter().enumerate() {
        let values = if is_split { dump.split_values(index)? } else { dump.compound_values(index)? };
        blocks.push(FieldBlock {
            quantity,
            freq_ghz: Some(hz / 1e9),
            name: None,
            points: points.clone(),
            values,
            frame: ExportFrame::Model,
        });
    }
    Ok(blocks)
}

/// Returns whether the dump is of E or H, or `None` if the file does not state its dump type.
fn quantity(root: &Hdf5Attributes) -> Result<Option<FieldKind>> {
    match root.numbers("dump_type").as_deref() {
        None => Ok(None),
        Some([0.0 | 10.0]) => Ok(Some(FieldKind::E)),
        Some([1.0 | 11.0]) => Ok(Some(FieldKind::H)),
        Some(other) => Err(Problem::new(format!("dump type {other:?} is neither E nor H"), USE_DUMP_TYPES)),
    }
}

fn lines_mm(mesh: &Hdf5Group, axis: &str) -> Result<Vec<f64>> {
    let lines_m = mesh.array(axis)?.read()?.f64s(&[])?;
    Ok(lines_m.into_iter().map(|metres| 1e3 * metres).collect())
}

fn frequencies_hz(data: &Hdf5Group) -> Result<Vec<f64>> {
    match data.attributes()?.numbers("frequency") {
        Some(list) if list.iter().all(|hz| hz.is_finite() && *hz > 0.0) => Ok(list),
        _ => Err(damaged("openEMS", "it lists no frequencies")),
    }
}

/// The datasets of a dump, with what is needed to interpret them.
struct OpenEmsDump<'a> {
    data: Hdf5Group<'a>,
    /// The numbers of mesh lines along x, y and z.
    counts: [usize; 3],
    /// Whether split datasets may have a `d_order` attribute, which states their storage order.
    may_have_d_order: bool,
}

impl OpenEmsDump<'_> {
    /// Opens the split datasets of the frequency with this index. They have x varying fastest unless they say
    /// otherwise.
    fn split_values(&self, frequency: usize) -> Result<LazyField<FieldValues>> {
        let real = self.data.array(&format!("f{frequency}_real"))?;
        let imaginary = self.data.array(&format!("f{frequency}_imag"))?;
        let is_z_fastest = self.may_have_d_order && real.attributes()?.text("d_order") == Some("NXYZ");
        let order = StorageOrder { is_z_fastest, counts: self.counts };
        order.check(&real)?;
        order.check(&imaginary)?;
        Ok(deferred(move || {
            let sources = [&real.read()?, &imaginary.read()?];
            six_parts(sources, |axis, elements| order.component(elements, &[], axis)).map(FieldValues::ByPart)
        }))
    }

    /// Opens the compound dataset of the frequency with this index. It has z varying fastest unless it says otherwise.
    fn compound_values(&self, frequency: usize) -> Result<LazyField<FieldValues>> {
        let array = self.data.array(&format!("f{frequency}"))?;
        let is_z_fastest = array.attributes()?.text("d_order") != Some("NZYX");
        let order = StorageOrder { is_z_fastest, counts: self.counts };
        order.check(&array)?;
        Ok(deferred(move || {
            let elements = array.read()?;
            six_parts(["r", "i"], |axis, member| order.component(&elements, &[member], axis)).map(FieldValues::ByPart)
        }))
    }
}

/// The order in which a dataset stores the points of the mesh.
#[derive(Clone, Copy)]
struct StorageOrder {
    /// Whether z varies fastest. Otherwise x does.
    is_z_fastest: bool,
    counts: [usize; 3],
}

impl StorageOrder {
    fn check(self, array: &Hdf5Dataset) -> Result<()> {
        let [nx, ny, nz] = self.counts;
        array.check_shape(&if self.is_z_fastest { [3, nx, ny, nz] } else { [3, nz, ny, nx] })
    }

    /// Returns one component with x varying fastest, whichever way it is stored.
    fn component(self, elements: &DatasetElements, member: &[&str], axis: usize) -> Result<F32Array> {
        let values = elements.component_f32s(axis, member)?;
        Ok(if self.is_z_fastest { with_x_fastest(&values, self.counts).into() } else { values })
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
