//! One pattern of weights, slid over an array: a window's mean at every point of an even mesh.

use pulp::Simd;

use super::region::Region;
use super::simd::{TILE, Vector, vectorized};

/// One term of a correlation.
#[derive(Clone, Copy)]
pub(super) struct Tap {
    /// Into the source array.
    pub offset: usize,
    pub weight: f32,
}

/// `out[i] = Σ weight × source[i + offset]`, over the region widened to whole tiles and vectors.
pub(super) fn correlate(source: &[f32], taps: &[Tap], stride: usize, region: &Region, out: &mut [f32]) {
    vectorized!(correlation(source, taps, stride, region, out));
}

#[inline(always)]
fn correlation<S: Simd>(simd: S, source: &[f32], taps: &[Tap], stride: usize, region: &Region, out: &mut [f32]) {
    for row in region.rows.clone().step_by(TILE) {
        for column in region.columns.clone().step_by(S::F32_LANES) {
            let at = row * stride + column;
            // The lines are cut to one length, so that one bounds check per tap serves them all.
            let len = source.len() - at - (TILE - 1) * stride;
            let lines: [&[f32]; TILE] = std::array::from_fn(
                #[inline(always)]
                |line| &source[at + line * stride..][..len],
            );
            let mut sums = [Vector::splat(simd, 0.0); TILE];
            for &Tap { offset, weight } in taps {
                let weight = Vector::splat(simd, weight);
                for line in 0..TILE {
                    sums[line] = sums[line].plus_product(weight, Vector::load(simd, lines[line], offset));
                }
            }
            for (line, sum) in sums.into_iter().enumerate() {
                sum.store(out, at + line * stride);
            }
        }
    }
}
