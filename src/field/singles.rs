//! A row of 32-bit numbers that a reader has decoded, or has left where they are in the file's bytes.

use std::ops::{Deref, Range};
use std::sync::Arc;

/// The bytes of a whole file.
pub(super) type FileBytes = Arc<dyn AsRef<[u8]> + Send + Sync>;

/// Leaving the numbers in place saves a copy of every field, and costs nothing for a channel that is not needed.
pub(crate) struct Singles(Store);

enum Store {
    Decoded(Vec<f32>),
    InFile(FileBytes, Range<usize>),
}

impl Singles {
    /// Of little-endian numbers. `None` unless this processor can read them as they lie.
    pub(super) fn in_file(file: FileBytes, bytes: Range<usize>) -> Option<Self> {
        let stored = (*file).as_ref().get(bytes.clone())?;
        let is_aligned = bytemuck::try_cast_slice::<u8, f32>(stored).is_ok();
        (is_aligned && cfg!(target_endian = "little")).then_some(Self(Store::InFile(file, bytes)))
    }
}

impl From<Vec<f32>> for Singles {
    fn from(values: Vec<f32>) -> Self {
        Self(Store::Decoded(values))
    }
}

impl Deref for Singles {
    type Target = [f32];
    #[inline]
    fn deref(&self) -> &[f32] {
        match &self.0 {
            Store::Decoded(values) => values,
            Store::InFile(file, bytes) => bytemuck::cast_slice(&(**file).as_ref()[bytes.clone()]),
        }
    }
}

impl std::fmt::Debug for Singles {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.deref().fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_aligned_numbers_within_the_file_are_left_in_place() {
        let bytes: Vec<u8> = [1.5f32, -2.0, 3.25].into_iter().flat_map(f32::to_le_bytes).collect();
        let file: FileBytes = Arc::new(bytes);
        assert_eq!(*Singles::in_file(file.clone(), 4..12).unwrap(), [-2.0, 3.25]);
        for bytes in [1..9, 4..11, 8..16] {
            assert!(Singles::in_file(file.clone(), bytes.clone()).is_none(), "{bytes:?}");
        }
    }
}
