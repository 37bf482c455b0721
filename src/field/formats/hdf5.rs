//! Reads groups, attributes and floating-point datasets from HDF5 files. This is the only module that uses the HDF5
//! library, whose interface still changes often.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use hdf5_pure::{AttrValue, ChunkCacheConfig, Dataset, Datatype, DatatypeByteOrder, FileAccessProperties, Layout};

use crate::field::deferred::LazyField;
use crate::field::export::{MAX_POINTS, checked_point_count};
use crate::field::f32_array::F32Array;
use crate::problem::{Problem, Result, damaged, decoding};

const SIGNATURE: &[u8] = b"\x89HDF\r\n\x1A\n";

/// The signature stands at the start of the file, or after a user block whose size is a power of two.
const SIGNATURE_OFFSETS: [usize; 4] = [0, 512, 1024, 2048];

/// `is_hdf5` needs no more than this much of a file's start.
pub(super) const HEAD_BYTES: u64 = 4096;

/// A point has at most six parts of 8 bytes each.
const MAX_BYTES_PER_POINT: f64 = 48.0;

pub(super) fn is_hdf5(bytes: &[u8]) -> bool {
    let is_signed_at = |offset: usize| bytes.get(offset..).is_some_and(|rest| rest.starts_with(SIGNATURE));
    SIGNATURE_OFFSETS.into_iter().any(is_signed_at)
}

fn unreadable(error: impl std::fmt::Display) -> Problem {
    damaged("HDF5", error)
}

/// Defers `read` until the field is needed. The library may panic on a damaged file then too, so the call is guarded.
pub(super) fn deferred<T>(read: impl Fn() -> Result<T> + Send + Sync + 'static) -> LazyField<T> {
    LazyField::Packed(Box::new(move || decoding("HDF5", &read)))
}

/// The library's file, wrapped so that an `F32Array` can borrow its bytes.
struct OwnedHdf5File(hdf5_pure::File);

impl AsRef<[u8]> for OwnedHdf5File {
    fn as_ref(&self) -> &[u8] {
        self.0.as_bytes()
    }
}

/// An open HDF5 file, which is held in memory.
pub(super) struct Hdf5File {
    file: Arc<OwnedHdf5File>,
}

impl Hdf5File {
    pub fn open(bytes: Vec<u8>) -> Result<Self> {
        // Datasets are read whole, so a cache of chunks would only take memory for each of them.
        let access = FileAccessProperties::new().with_chunk_cache(ChunkCacheConfig::disabled());
        let file = hdf5_pure::File::from_bytes_with_options(bytes, access).map_err(unreadable)?;
        Ok(Self { file: Arc::new(OwnedHdf5File(file)) })
    }

    pub fn has_group(&self, path: &str) -> bool {
        self.file.0.group(path).is_ok()
    }

    pub fn has_dataset(&self, path: &str) -> bool {
        self.file.0.dataset(path).is_ok()
    }

    pub fn root(&self) -> Hdf5Group<'_> {
        Hdf5Group { group: self.file.0.root(), file: &self.file, datasets: None }
    }

    pub fn group(&self, path: &str) -> Result<Hdf5Group<'_>> {
        let group = self.file.0.group(path).map_err(|error| unreadable(format!("{path}: {error}")))?;
        Ok(Hdf5Group { group, file: &self.file, datasets: None })
    }
}

pub(super) struct Hdf5Attributes(HashMap<String, AttrValue>);

impl Hdf5Attributes {
    /// Returns an attribute's numbers, whether they are stored as floats or as integers.
    pub fn numbers(&self, name: &str) -> Option<Vec<f64>> {
        let value = self.0.get(name)?;
        let from_integers = || Some(value.to_i64s()?.into_iter().map(|integer| integer as f64).collect());
        value.to_f64s().or_else(from_integers)
    }

    /// Returns an attribute's string, or the first of a list of strings, without its padding.
    pub fn text(&self, name: &str) -> Option<&str> {
        let value = self.0.get(name)?;
        let text = value.as_str().or_else(|| Some(value.as_strings()?.first()?))?;
        Some(text.trim_end_matches('\0'))
    }
}

pub(super) struct Hdf5Group<'a> {
    group: hdf5_pure::Group,
    file: &'a Arc<OwnedHdf5File>,
    /// All the group's datasets by name, if `open_all` has opened them.
    datasets: Option<HashMap<String, Arc<Dataset>>>,
}

impl Hdf5Group<'_> {
    pub fn attributes(&self) -> Result<Hdf5Attributes> {
        self.group.attrs().map(Hdf5Attributes).map_err(unreadable)
    }

    /// Opens all the group's datasets at once. That is faster if most are needed, since opening one by name lists the
    /// whole group.
    pub fn open_all(self) -> Result<Self> {
        let datasets = self.group.iter_datasets().map_err(unreadable)?;
        Ok(Self { datasets: Some(datasets.map(|(name, dataset)| (name, Arc::new(dataset))).collect()), ..self })
    }

    fn dataset(&self, name: &str) -> Result<Arc<Dataset>> {
        match &self.datasets {
            Some(all) => all.get(name).cloned().ok_or_else(|| unreadable(format!("it has no dataset {name}"))),
            None => self.group.dataset(name).map(Arc::new).map_err(|error| unreadable(format!("{name}: {error}"))),
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.dataset(name).is_ok()
    }

    /// Opens a dataset and checks its size, without reading its elements yet.
    pub fn array(&self, name: &str) -> Result<Hdf5Dataset> {
        let dataset = self.dataset(name)?;
        let shape = dataset.shape().map_err(unreadable)?;
        // In floating point, the product of a damaged shape cannot overflow.
        let elements: f64 = shape.iter().map(|&extent| extent as f64).product();
        // A point may take an element for each of x, y and z.
        checked_point_count([elements / 3.0])?;
        let element_size = dataset.element_size().map_err(unreadable)? as usize;
        if element_size == 0 || elements * element_size as f64 > MAX_BYTES_PER_POINT * MAX_POINTS as f64 {
            return Err(unreadable(format!("{name} has elements of {element_size} bytes")));
        }
        let datatype = dataset.datatype().map_err(unreadable)?;
        let shape = shape.into_iter().map(|extent| extent as usize).collect();
        Ok(Hdf5Dataset { name: name.to_owned(), shape, dataset, datatype, element_size, file: self.file.clone() })
    }

    /// Opens a dataset that must have this shape.
    pub fn array_of_shape(&self, name: &str, shape: &[usize]) -> Result<Hdf5Dataset> {
        let array = self.array(name)?;
        array.check_shape(shape)?;
        Ok(array)
    }
}

/// A dataset's bytes: a range of the file if they are stored contiguously, and otherwise an unpacked copy.
enum DatasetBytes<'a> {
    InFile(&'a Arc<OwnedHdf5File>, Range<usize>),
    Unpacked(Vec<u8>),
}

impl DatasetBytes<'_> {
    fn bytes(&self) -> &[u8] {
        match self {
            Self::InFile(file, bytes) => &file.0.as_bytes()[bytes.clone()],
            Self::Unpacked(bytes) => bytes,
        }
    }

    /// Borrows a range of the dataset's bytes as `f32`, if they can be read in place.
    fn in_place(&self, part: &Range<usize>) -> Option<F32Array> {
        let Self::InFile(file, bytes) = self else { return None };
        F32Array::in_file(Arc::<OwnedHdf5File>::clone(file), bytes.start + part.start..bytes.start + part.end)
    }
}

/// A dataset of floats, or of compounds of floats.
///
/// In its methods and those of `DatasetElements`, a `path` names a member of a compound, level by level. It is empty
/// for a plain float.
pub(super) struct Hdf5Dataset {
    name: String,
    pub shape: Vec<usize>,
    dataset: Arc<Dataset>,
    datatype: Datatype,
    element_size: usize,
    file: Arc<OwnedHdf5File>,
}

impl Hdf5Dataset {
    pub fn len(&self) -> usize {
        self.shape.iter().product()
    }

    pub fn attributes(&self) -> Result<Hdf5Attributes> {
        self.dataset.attrs().map(Hdf5Attributes).map_err(unreadable)
    }

    pub fn is_compound(&self) -> bool {
        matches!(self.datatype, Datatype::Compound { .. })
    }

    fn float_at(&self, path: &[&str]) -> Result<FloatLayout> {
        let fits = |float: &FloatLayout| float.offset.saturating_add(float.width) <= self.element_size;
        FloatLayout::find(&self.datatype, path).filter(fits).ok_or_else(|| {
            let cause = format!("dataset {} has no floating-point member {path:?}", self.name);
            Problem::new(cause, "export the complex field again")
        })
    }

    pub fn check_shape(&self, expected: &[usize]) -> Result<()> {
        if self.shape == expected { Ok(()) } else { Err(self.wrong_shape(expected)) }
    }

    pub fn wrong_shape(&self, expected: &[usize]) -> Problem {
        let cause = format!("dataset {} has the shape {:?}, where the mesh needs {expected:?}", self.name, self.shape);
        Problem::new(cause, "export the field again")
    }

    /// Reads the elements. If the dataset is compressed, this is the step that takes memory.
    pub fn read(&self) -> Result<DatasetElements<'_>> {
        let stored = match self.contiguous_range() {
            Some(bytes) => DatasetBytes::InFile(&self.file, bytes),
            None => DatasetBytes::Unpacked(self.dataset.read_raw().map_err(unreadable)?),
        };
        if stored.bytes().len() != self.len() * self.element_size {
            return Err(unreadable(format!("{} is shorter than its shape", self.name)));
        }
        Ok(DatasetElements { array: self, stored })
    }

    fn contiguous_range(&self) -> Option<Range<usize>> {
        let Ok(Layout::Contiguous { address: Some(start), size }) = self.dataset.layout() else { return None };
        let file = self.file.0.as_bytes();
        let bytes = start as usize..start.checked_add(size)? as usize;
        // After a user block, addresses do not count from the file's start.
        (file.starts_with(SIGNATURE) && bytes.end <= file.len()).then_some(bytes)
    }
}

/// The elements of a dataset, ready to be converted to numbers.
pub(super) struct DatasetElements<'a> {
    array: &'a Hdf5Dataset,
    stored: DatasetBytes<'a>,
}

impl DatasetElements<'_> {
    pub fn f64s(&self, path: &[&str]) -> Result<Vec<f64>> {
        let float = self.array.float_at(path)?;
        Ok(self.stored.bytes().chunks_exact(self.array.element_size).map(|element| float.read(element)).collect())
    }

    pub fn f32s(&self, path: &[&str]) -> Result<Vec<f32>> {
        Ok(self.decode_f32s(self.stored.bytes(), self.array.float_at(path)?))
    }

    /// Returns one component from a dataset that holds all x values, then all y values, then all z values.
    pub fn component_f32s(&self, axis: usize, path: &[&str]) -> Result<F32Array> {
        let float = self.array.float_at(path)?;
        let third = self.array.len() / 3 * self.array.element_size;
        let part = axis * third..(axis + 1) * third;
        let in_place = if self.is_little_endian_f32(float) { self.stored.in_place(&part) } else { None };
        Ok(in_place.unwrap_or_else(|| self.decode_f32s(&self.stored.bytes()[part], float).into()))
    }

    fn is_little_endian_f32(&self, float: FloatLayout) -> bool {
        self.array.element_size == size_of::<f32>() && !float.is_big_endian
    }

    fn decode_f32s(&self, bytes: &[u8], float: FloatLayout) -> Vec<f32> {
        // This loop compiles to a copy.
        if self.is_little_endian_f32(float) {
            let (words, _) = bytes.as_chunks();
            return words.iter().map(|&word| f32::from_le_bytes(word)).collect();
        }
        bytes.chunks_exact(self.array.element_size).map(|element| float.read(element) as f32).collect()
    }
}

/// Where and how a float is stored within an element.
#[derive(Clone, Copy)]
struct FloatLayout {
    offset: usize,
    /// The float's size, which is 4 or 8 bytes.
    width: usize,
    is_big_endian: bool,
}

impl FloatLayout {
    fn find(mut datatype: &Datatype, path: &[&str]) -> Option<Self> {
        let mut offset: usize = 0;
        for name in path {
            let Datatype::Compound { members, .. } = datatype else { return None };
            let member = members.iter().find(|member| member.name.eq_ignore_ascii_case(name))?;
            offset = offset.checked_add(member.byte_offset as usize)?;
            datatype = &member.datatype;
        }
        let Datatype::FloatingPoint { size: width @ (4 | 8), byte_order, .. } = datatype else { return None };
        Some(Self { offset, width: *width as usize, is_big_endian: *byte_order == DatatypeByteOrder::BigEndian })
    }

    fn read(self, element: &[u8]) -> f64 {
        let Self { offset, width, is_big_endian } = self;
        let mut bytes = [0; 8];
        bytes[..width].copy_from_slice(&element[offset..offset + width]);
        if is_big_endian {
            bytes[..width].reverse();
        }
        let bits = u64::from_le_bytes(bytes);
        if width == 8 { f64::from_bits(bits) } else { f32::from_bits(bits as u32).into() }
    }
}

/// Reads Re x, Im x, Re y, Im y, Re z and Im z. `read` is given the axis, and `real` or `imaginary` to tell it where
/// that part is stored.
pub(super) fn six_parts<S: Copy, P>([real, imaginary]: [S; 2], read: impl Fn(usize, S) -> Result<P>) -> Result<[P; 6]> {
    Ok([read(0, real)?, read(0, imaginary)?, read(1, real)?, read(1, imaginary)?, read(2, real)?, read(2, imaginary)?])
}
