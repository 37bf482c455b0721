//! An array of `f32` that is either decoded into a vector or read in place from the bytes of a file.

use std::ops::{Deref, Range};
use std::sync::Arc;

/// The bytes of a whole file.
pub(super) type FileBytes = Arc<dyn AsRef<[u8]> + Send + Sync>;

/// An array of `f32`. Reading it in place saves a copy of every field, and costs nothing for an unused channel.
pub(crate) struct F32Array(F32Storage);

enum F32Storage {
    Decoded(Vec<f32>),
    InFile(FileBytes, Range<usize>),
}

impl F32Array {
    /// Borrows little-endian numbers from a file. Returns `None` if they are misaligned or out of bounds, or if this
    /// processor is big-endian.
    pub(super) fn in_file(file: FileBytes, bytes: Range<usize>) -> Option<Self> {
        let stored = (*file).as_ref().get(bytes.clone())?;
        let is_aligned = bytemuck::try_cast_slice::<u8, f32>(stored).is_ok();
        (is_aligned && cfg!(target_endian = "little")).then_some(Self(F32Storage::InFile(file, bytes)))
    }
}

impl From<Vec<f32>> for F32Array {
    fn from(values: Vec<f32>) -> Self {
        Self(F32Storage::Decoded(values))
    }
}

impl Deref for F32Array {
    type Target = [f32];
    #[inline]
    fn deref(&self) -> &[f32] {
        match &self.0 {
            F32Storage::Decoded(values) => values,
            F32Storage::InFile(file, bytes) => bytemuck::cast_slice(&(**file).as_ref()[bytes.clone()]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_aligned_numbers_within_the_file_are_left_in_place() {
        let bytes: Vec<u8> = [1.5f32, -2.0, 3.25].into_iter().flat_map(f32::to_le_bytes).collect();
        let file: FileBytes = Arc::new(bytes);
        assert_eq!(*F32Array::in_file(file.clone(), 4..12).unwrap(), [-2.0, 3.25]);
        for bytes in [1..9, 4..11, 8..16] {
            assert!(F32Array::in_file(file.clone(), bytes.clone()).is_none(), "{bytes:?}");
        }
    }
}
