//! The only module that knows the HDF5 library, whose interface still changes often.

use std::borrow::Cow;

use hdf5_pure::{AttrValue, Datatype, DatatypeByteOrder, Layout};

use crate::field::export::{MOST_POINTS, checked_count};
use crate::problem::{Problem, Result, damaged};

const SIGNATURE: &[u8] = b"\x89HDF\r\n\x1A\n";

/// The signature stands at the start, or after a user block of a power of two.
pub(super) fn is_hdf5(bytes: &[u8]) -> bool {
    [0, 512, 1024, 2048].iter().any(|&at| bytes.get(at..).is_some_and(|rest| rest.starts_with(SIGNATURE)))
}

fn unreadable(error: impl std::fmt::Display) -> Problem {
    damaged("HDF5", error)
}

pub(super) struct Hdf5(hdf5_pure::File);

pub(super) struct Group<'a>(hdf5_pure::Group, &'a hdf5_pure::File);

impl Hdf5 {
    pub fn open(bytes: Vec<u8>) -> Result<Self> {
        hdf5_pure::File::from_bytes(bytes).map(Self).map_err(unreadable)
    }

    pub fn has_group(&self, path: &str) -> bool {
        self.0.group(path).is_ok()
    }

    pub fn has_dataset(&self, path: &str) -> bool {
        self.0.dataset(path).is_ok()
    }

    pub fn root(&self) -> Group<'_> {
        Group(self.0.root(), &self.0)
    }

    pub fn group(&self, path: &str) -> Result<Group<'_>> {
        self.0.group(path).map(|group| Group(group, &self.0)).map_err(|error| unreadable(format!("{path}: {error}")))
    }
}

pub(super) struct Attributes(std::collections::HashMap<String, AttrValue>);

impl Attributes {
    pub fn numbers(&self, name: &str) -> Option<Vec<f64>> {
        let value = self.0.get(name)?;
        value.to_f64s().or_else(|| Some(value.to_i64s()?.into_iter().map(|whole| whole as f64).collect()))
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        let value = self.0.get(name)?;
        Some(value.as_str().or_else(|| value.as_strings()?.first().map(String::as_str))?.trim_end_matches('\0'))
    }
}

impl<'a> Group<'a> {
    pub fn attributes(&self) -> Result<Attributes> {
        self.0.attrs().map(Attributes).map_err(unreadable)
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.dataset(name).is_ok()
    }

    /// Plainly stored data is borrowed from the file, which saves a copy of every field.
    fn bytes_of(&self, dataset: &hdf5_pure::Dataset) -> Result<Cow<'a, [u8]>> {
        let file = self.1.as_bytes();
        let borrowed = match dataset.layout() {
            // After a user block, addresses do not count from the file's start.
            Ok(Layout::Contiguous { address: Some(start), size }) if file.starts_with(SIGNATURE) => {
                file.get(start as usize..).and_then(|rest| rest.get(..size as usize))
            }
            _ => None,
        };
        borrowed
            .map_or_else(|| dataset.read_raw().map(Cow::Owned).map_err(unreadable), |bytes| Ok(Cow::Borrowed(bytes)))
    }

    pub fn array(&self, name: &str) -> Result<Array<'a>> {
        let dataset = self.0.dataset(name).map_err(|error| unreadable(format!("{name}: {error}")))?;
        let shape = dataset.shape().map_err(unreadable)?;
        let elements: f64 = shape.iter().map(|&extent| extent as f64).product();
        checked_count([elements / 3.0])?;
        let size = dataset.element_size().map_err(unreadable)? as usize;
        if size == 0 || elements * size as f64 > 48.0 * MOST_POINTS as f64 {
            return Err(unreadable(format!("{name} has elements of {size} bytes")));
        }
        let (datatype, bytes) = (dataset.datatype().map_err(unreadable)?, self.bytes_of(&dataset)?);
        if bytes.len() != elements as usize * size {
            return Err(unreadable(format!("{name} is shorter than its shape")));
        }
        Ok(Array {
            name: name.to_owned(),
            shape: shape.into_iter().map(|extent| extent as usize).collect(),
            dataset,
            datatype,
            size,
            bytes,
        })
    }
}

/// A dataset of floats, or of compounds of floats.
pub(super) struct Array<'a> {
    name: String,
    pub shape: Vec<usize>,
    dataset: hdf5_pure::Dataset,
    datatype: Datatype,
    size: usize,
    bytes: Cow<'a, [u8]>,
}

impl Array<'_> {
    pub fn len(&self) -> usize {
        self.bytes.len() / self.size
    }

    pub fn attributes(&self) -> Result<Attributes> {
        self.dataset.attrs().map(Attributes).map_err(unreadable)
    }

    pub fn is_compound(&self) -> bool {
        matches!(self.datatype, Datatype::Compound { .. })
    }

    /// The offset and width of the float at `path` within an element, and whether it is big-endian.
    fn member(&self, path: &[&str]) -> Result<(usize, usize, bool)> {
        let found = path.iter().try_fold((0, &self.datatype), |(offset, datatype), name| match datatype {
            Datatype::Compound { members, .. } => {
                let member = members.iter().find(|member| member.name.eq_ignore_ascii_case(name))?;
                Some((usize::checked_add(offset, member.byte_offset as usize)?, &member.datatype))
            }
            _ => None,
        });
        match found {
            Some((offset, Datatype::FloatingPoint { size: width @ (4 | 8), byte_order, .. }))
                if offset.saturating_add(*width as usize) <= self.size =>
            {
                Ok((offset, *width as usize, *byte_order == DatatypeByteOrder::BigEndian))
            }
            _ => Err(Problem::new(
                format!("dataset {} has no floating-point member {path:?}", self.name),
                "export the complex field again",
            )),
        }
    }

    pub fn doubles(&self, path: &[&str]) -> Result<Vec<f64>> {
        let member = self.member(path)?;
        Ok(self.bytes.chunks_exact(self.size).map(|element| float(element, member)).collect())
    }

    /// One of `parts` equal runs of the elements.
    pub fn singles(&self, path: &[&str], part: usize, parts: usize) -> Result<Vec<f32>> {
        let run = self.len() / parts * self.size;
        let bytes = &self.bytes[part * run..][..run];
        Ok(match self.member(path)? {
            (0, 4, false) if self.size == 4 => {
                bytes.as_chunks().0.iter().map(|&single| f32::from_le_bytes(single)).collect()
            }
            member => bytes.chunks_exact(self.size).map(|element| float(element, member) as f32).collect(),
        })
    }

    pub fn wrong_shape(&self, expected: &[usize]) -> Problem {
        Problem::new(
            format!("dataset {} has the shape {:?}, where the mesh needs {expected:?}", self.name, self.shape),
            "export the field again",
        )
    }
}

fn float(element: &[u8], (offset, width, big_endian): (usize, usize, bool)) -> f64 {
    let mut bytes = [0; 8];
    bytes[..width].copy_from_slice(&element[offset..offset + width]);
    if big_endian {
        bytes[..width].reverse();
    }
    if width == 8 { f64::from_le_bytes(bytes) } else { f32::from_bits(u64::from_le_bytes(bytes) as u32).into() }
}

/// Six parts, from a reader of each.
pub(super) fn six_parts(read: impl Fn(usize, bool) -> Result<Vec<f32>>) -> Result<[Vec<f32>; 6]> {
    Ok([read(0, false)?, read(0, true)?, read(1, false)?, read(1, true)?, read(2, false)?, read(2, true)?])
}
