//! Two-dimensional correlation of an array with a sparse stencil, which gives a window's mean at every node of a
//! uniform mesh.

use pulp::Simd;

use super::region::IndexRect;
use super::simd::{SimdF32, TILE, vectorized};

/// One term of a correlation.
#[derive(Clone, Copy)]
pub(super) struct Tap {
    /// The distance in the source array from the index of the output.
    pub offset: usize,
    pub weight: f32,
}

/// Computes `out[i] = Σ weight × source[i + offset]`, over the region widened to whole tiles and vectors.
pub(super) fn correlate(source: &[f32], taps: &[Tap], stride: usize, region: &IndexRect, out: &mut [f32]) {
    vectorized!(correlation(source, taps, stride, region, out));
}

#[inline(always)]
fn correlation<S: Simd>(simd: S, source: &[f32], taps: &[Tap], stride: usize, region: &IndexRect, out: &mut [f32]) {
    for row in region.rows.clone().step_by(TILE) {
        for column in region.columns.clone().step_by(S::F32_LANES) {
            let at = row * stride + column;
            // The lines are cut to one length, so that one bounds check per tap serves them all.
            let len = source.len() - at - (TILE - 1) * stride;
            let lines: [&[f32]; TILE] = std::array::from_fn(
                #[inline(always)]
                |line| &source[at + line * stride..][..len],
            );
            let mut sums = [SimdF32::splat(simd, 0.0); TILE];
            for &Tap { offset, weight } in taps {
                let weight = SimdF32::splat(simd, weight);
                for line in 0..TILE {
                    sums[line] = sums[line].plus_product(weight, SimdF32::load(simd, lines[line], offset));
                }
            }
            for (line, sum) in sums.into_iter().enumerate() {
                sum.store(out, at + line * stride);
            }
        }
    }
}
