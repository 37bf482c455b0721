//! The only module that knows the HDF5 library, whose interface still changes often.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use hdf5_pure::{AttrValue, ChunkCacheConfig, Dataset, Datatype, DatatypeByteOrder, FileAccessProperties, Layout};

use crate::field::deferred::Deferred;
use crate::field::export::{MOST_POINTS, checked_count};
use crate::field::singles::Singles;
use crate::problem::{Problem, Result, damaged, decoding};

const SIGNATURE: &[u8] = b"\x89HDF\r\n\x1A\n";

/// The signature stands at the start, or after a user block of a power of two.
const SIGNATURE_OFFSETS: [usize; 4] = [0, 512, 1024, 2048];

/// Enough of a file's start for `is_hdf5`.
pub(super) const HEAD_BYTES: u64 = 4096;

/// Six parts of 8 bytes each.
const MOST_BYTES_PER_POINT: f64 = 48.0;

pub(super) fn is_hdf5(bytes: &[u8]) -> bool {
    let is_signed_at = |offset: usize| bytes.get(offset..).is_some_and(|rest| rest.starts_with(SIGNATURE));
    SIGNATURE_OFFSETS.into_iter().any(is_signed_at)
}

fn unreadable(error: impl std::fmt::Display) -> Problem {
    damaged("HDF5", error)
}

/// Puts off reading until a field is asked for. The library may panic on a damaged file then too.
pub(super) fn deferred<T>(read: impl Fn() -> Result<T> + Send + Sync + 'static) -> Deferred<T> {
    Deferred::Packed(Box::new(move || decoding("HDF5", &read)))
}

struct File(hdf5_pure::File);

impl AsRef<[u8]> for File {
    fn as_ref(&self) -> &[u8] {
        self.0.as_bytes()
    }
}

pub(super) struct Hdf5 {
    file: Arc<File>,
}

impl Hdf5 {
    pub fn open(bytes: Vec<u8>) -> Result<Self> {
        // Datasets are read whole, so a cache of chunks would only take memory for each of them.
        let access = FileAccessProperties::new().with_chunk_cache(ChunkCacheConfig::disabled());
        let file = hdf5_pure::File::from_bytes_with_options(bytes, access).map_err(unreadable)?;
        Ok(Self { file: Arc::new(File(file)) })
    }

    pub fn has_group(&self, path: &str) -> bool {
        self.file.0.group(path).is_ok()
    }

    pub fn has_dataset(&self, path: &str) -> bool {
        self.file.0.dataset(path).is_ok()
    }

    pub fn root(&self) -> Group<'_> {
        Group { group: self.file.0.root(), file: &self.file, opened: None }
    }

    pub fn group(&self, path: &str) -> Result<Group<'_>> {
        let group = self.file.0.group(path).map_err(|error| unreadable(format!("{path}: {error}")))?;
        Ok(Group { group, file: &self.file, opened: None })
    }
}

pub(super) struct Attributes(HashMap<String, AttrValue>);

impl Attributes {
    /// Whether they are stored as floats or as integers.
    pub fn numbers(&self, name: &str) -> Option<Vec<f64>> {
        let value = self.0.get(name)?;
        if let Some(floats) = value.to_f64s() {
            return Some(floats);
        }
        let integers = value.to_i64s()?;
        Some(integers.into_iter().map(|integer| integer as f64).collect())
    }

    /// A string, or the first of a list, without its padding.
    pub fn text(&self, name: &str) -> Option<&str> {
        let value = self.0.get(name)?;
        let text = match value.as_str() {
            Some(text) => text,
            None => value.as_strings()?.first()?,
        };
        Some(text.trim_end_matches('\0'))
    }
}

pub(super) struct Group<'a> {
    group: hdf5_pure::Group,
    file: &'a Arc<File>,
    /// All its datasets, if they were opened together.
    opened: Option<HashMap<String, Arc<Dataset>>>,
}

impl Group<'_> {
    pub fn attributes(&self) -> Result<Attributes> {
        self.group.attrs().map(Attributes).map_err(unreadable)
    }

    /// For a group whose datasets are all wanted: opening one by its name lists the whole group again.
    pub fn opened(self) -> Result<Self> {
        let datasets = self.group.iter_datasets().map_err(unreadable)?;
        Ok(Self { opened: Some(datasets.map(|(name, dataset)| (name, Arc::new(dataset))).collect()), ..self })
    }

    fn dataset(&self, name: &str) -> Result<Arc<Dataset>> {
        match &self.opened {
            Some(all) => all.get(name).cloned().ok_or_else(|| unreadable(format!("it has no dataset {name}"))),
            None => self.group.dataset(name).map(Arc::new).map_err(|error| unreadable(format!("{name}: {error}"))),
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.dataset(name).is_ok()
    }

    /// Checks the dataset's size, and reads none of its elements yet.
    pub fn array(&self, name: &str) -> Result<Array> {
        let dataset = self.dataset(name)?;
        let shape = dataset.shape().map_err(unreadable)?;
        // In floating point, the product of a damaged shape cannot overflow.
        let elements: f64 = shape.iter().map(|&extent| extent as f64).product();
        // A point may take an element for each of x, y and z.
        checked_count([elements / 3.0])?;
        let element_size = dataset.element_size().map_err(unreadable)? as usize;
        if element_size == 0 || elements * element_size as f64 > MOST_BYTES_PER_POINT * MOST_POINTS as f64 {
            return Err(unreadable(format!("{name} has elements of {element_size} bytes")));
        }
        let datatype = dataset.datatype().map_err(unreadable)?;
        let shape = shape.into_iter().map(|extent| extent as usize).collect();
        Ok(Array { name: name.to_owned(), shape, dataset, datatype, element_size, file: self.file.clone() })
    }
}

/// A dataset's bytes.
enum Stored<'a> {
    Plainly(&'a Arc<File>, Range<usize>),
    Unpacked(Vec<u8>),
}

impl Stored<'_> {
    fn bytes(&self) -> &[u8] {
        match self {
            Self::Plainly(file, bytes) => &file.0.as_bytes()[bytes.clone()],
            Self::Unpacked(bytes) => bytes,
        }
    }

    /// `part` counts from the dataset's first byte.
    fn in_place(&self, part: &Range<usize>) -> Option<Singles> {
        let Self::Plainly(file, bytes) = self else { return None };
        Singles::in_file(Arc::<File>::clone(file), bytes.start + part.start..bytes.start + part.end)
    }
}

/// A dataset of floats, or of compounds of floats. A path names a member of a compound, level by
/// level, and is empty for a plain float.
pub(super) struct Array {
    name: String,
    pub shape: Vec<usize>,
    dataset: Arc<Dataset>,
    datatype: Datatype,
    element_size: usize,
    file: Arc<File>,
}

impl Array {
    pub fn len(&self) -> usize {
        self.shape.iter().product()
    }

    pub fn attributes(&self) -> Result<Attributes> {
        self.dataset.attrs().map(Attributes).map_err(unreadable)
    }

    pub fn is_compound(&self) -> bool {
        matches!(self.datatype, Datatype::Compound { .. })
    }

    fn float_at(&self, path: &[&str]) -> Result<Float> {
        match Float::find(&self.datatype, path) {
            Some(float) if float.offset.saturating_add(float.width) <= self.element_size => Ok(float),
            _ => Err(Problem::new(
                format!("dataset {} has no floating-point member {path:?}", self.name),
                "export the complex field again",
            )),
        }
    }

    pub fn check_shape(&self, expected: &[usize]) -> Result<()> {
        if self.shape == expected { Ok(()) } else { Err(self.wrong_shape(expected)) }
    }

    pub fn wrong_shape(&self, expected: &[usize]) -> Problem {
        Problem::new(
            format!("dataset {} has the shape {:?}, where the mesh needs {expected:?}", self.name, self.shape),
            "export the field again",
        )
    }

    /// This is the step that takes memory, if the dataset is compressed.
    pub fn read(&self) -> Result<Elements<'_>> {
        let stored = match self.plainly_stored() {
            Some(bytes) => Stored::Plainly(&self.file, bytes),
            None => Stored::Unpacked(self.dataset.read_raw().map_err(unreadable)?),
        };
        if stored.bytes().len() != self.len() * self.element_size {
            return Err(unreadable(format!("{} is shorter than its shape", self.name)));
        }
        Ok(Elements { array: self, stored })
    }

    fn plainly_stored(&self) -> Option<Range<usize>> {
        let Ok(Layout::Contiguous { address: Some(start), size }) = self.dataset.layout() else { return None };
        let file = self.file.0.as_bytes();
        let bytes = start as usize..start.checked_add(size)? as usize;
        // After a user block, addresses do not count from the file's start.
        (file.starts_with(SIGNATURE) && bytes.end <= file.len()).then_some(bytes)
    }
}

/// The content of an `Array`.
pub(super) struct Elements<'a> {
    array: &'a Array,
    stored: Stored<'a>,
}

impl Elements<'_> {
    pub fn doubles(&self, path: &[&str]) -> Result<Vec<f64>> {
        let float = self.array.float_at(path)?;
        Ok(self.stored.bytes().chunks_exact(self.array.element_size).map(|element| float.read(element)).collect())
    }

    pub fn singles(&self, path: &[&str]) -> Result<Vec<f32>> {
        Ok(self.decoded(self.stored.bytes(), self.array.float_at(path)?))
    }

    /// Of a dataset that holds every x, then every y, then every z.
    pub fn singles_along(&self, axis: usize, path: &[&str]) -> Result<Singles> {
        let float = self.array.float_at(path)?;
        let third = self.array.len() / 3 * self.array.element_size;
        let part = axis * third..(axis + 1) * third;
        let in_place = if self.is_plain_single(float) { self.stored.in_place(&part) } else { None };
        Ok(in_place.unwrap_or_else(|| self.decoded(&self.stored.bytes()[part], float).into()))
    }

    fn is_plain_single(&self, float: Float) -> bool {
        self.array.element_size == size_of::<f32>() && !float.is_big_endian
    }

    fn decoded(&self, bytes: &[u8], float: Float) -> Vec<f32> {
        // This loop compiles to a copy.
        if self.is_plain_single(float) {
            let (singles, _) = bytes.as_chunks();
            return singles.iter().map(|&single| f32::from_le_bytes(single)).collect();
        }
        bytes.chunks_exact(self.array.element_size).map(|element| float.read(element) as f32).collect()
    }
}

/// Where and how a float is stored within an element.
#[derive(Clone, Copy)]
struct Float {
    offset: usize,
    /// 4 or 8 bytes.
    width: usize,
    is_big_endian: bool,
}

impl Float {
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

/// The real and imaginary part of x, of y and of z. `read` is given the axis, and `real` or
/// `imaginary` to tell it where that part is.
pub(super) fn six_parts<Source: Copy, Part>(
    [real, imaginary]: [Source; 2],
    read: impl Fn(usize, Source) -> Result<Part>,
) -> Result<[Part; 6]> {
    Ok([read(0, real)?, read(0, imaginary)?, read(1, real)?, read(1, imaginary)?, read(2, real)?, read(2, imaginary)?])
}
