//! Pseudorandom numbers that are the same in every run, on every machine.

/// A generator with a fixed seed, which reads the extendable output of BLAKE3.
pub(crate) struct SeededRandom(blake3::OutputReader);

impl SeededRandom {
    pub fn new() -> Self {
        Self(blake3::Hasher::new().update(b"pdchar").finalize_xof())
    }

    /// Returns a number in `0..bound`, or 0 if that range is empty.
    pub fn below(&mut self, bound: usize) -> usize {
        let mut bytes = [0; 4];
        self.0.fill(&mut bytes);
        u32::from_le_bytes(bytes) as usize % bound.max(1)
    }

    /// Shuffles by the Fisher–Yates algorithm.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}
