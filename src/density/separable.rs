//! Weighted sums of a density that separate into one along rows and one along columns.

use std::ops::Range;

use pulp::Simd;

use super::polygon::cell_of;
use super::region::{IndexRect, widened};
use super::simd::{SimdF32, TILE, vectorized};
use crate::field::{AlignedSamples, Grid, LANES};

/// The weight of each mesh line in one sum. It is zero outside `first..first + values.len()`.
#[derive(Clone, Debug)]
pub(super) struct LineWeights {
    pub first: usize,
    pub values: Vec<f64>,
}

impl LineWeights {
    /// Returns the weights of `scale` times the integral of the linear interpolant from `from` to `to`. Beyond the
    /// outer lines the interpolant is constant.
    pub fn integral(lines: &[f64], from: f64, to: f64, scale: f64) -> Self {
        let last = lines.len() - 1;
        let first = cell_of(lines, from);
        let end = lines.partition_point(|&line| line < to).clamp(first + 1, last);
        let mut values = vec![0.0; end - first + 1];
        for cell in first..end {
            let (low, high) = (lines[cell], lines[cell + 1]);
            let start = from.clamp(low, high);
            let stop = to.clamp(low, high);
            // A straight line's integral is its value at the middle times the length.
            let toward_high = (start.midpoint(stop) - low) / (high - low);
            values[cell - first] += scale * (stop - start) * (1.0 - toward_high);
            values[cell - first + 1] += scale * (stop - start) * toward_high;
        }
        let length_below = (to.min(lines[0]) - from).max(0.0);
        let length_above = (to - from.max(lines[last])).max(0.0);
        values[0] += scale * length_below;
        values[end - first] += scale * length_above;
        Self { first, values }
    }

    pub fn span(&self) -> Range<usize> {
        self.first..self.first + self.values.len()
    }

    pub fn at(&self, line: usize) -> f64 {
        if self.span().contains(&line) { self.values[line - self.first] } else { 0.0 }
    }
}

/// The sums `out[k][l] = Σ rows[k][j] × density[j][i] × columns[l][i]`, computed without the zero weights.
pub(super) struct SeparableSums {
    rows: AlignedSamples,
    /// The weights of the columns, transposed so that one vector holds neighbouring values of `l`.
    columns: AlignedSamples,
    /// For each `k` the range of `j` that have a weight, and for each `l` the range of `i`. Both rise with their index.
    row_lines: Vec<Range<usize>>,
    column_lines: Vec<Range<usize>>,
    density_rows: usize,
    density_stride: usize,
    /// The sums over `j`, for one tile of `k`.
    strips: AlignedSamples,
    pub out: AlignedSamples,
    pub stride: usize,
}

impl SeparableSums {
    /// Prepares the sums for densities on `grid`.
    pub fn new(rows: &[LineWeights], columns: &[LineWeights], grid: &Grid) -> Self {
        let density_rows = grid.v_mm.len();
        let density_stride = grid.stride();
        // A tile or a vector may start at the last row or column.
        let height = rows.len() + TILE;
        let stride = (columns.len() + LANES).next_multiple_of(LANES);
        let mut sums = Self {
            rows: AlignedSamples::zeros(height * density_rows),
            columns: AlignedSamples::zeros(density_stride * stride),
            row_lines: rows.iter().map(LineWeights::span).collect(),
            column_lines: columns.iter().map(LineWeights::span).collect(),
            density_rows,
            density_stride,
            strips: AlignedSamples::zeros(TILE * density_stride),
            out: AlignedSamples::zeros(height * stride),
            stride,
        };
        for (k, weights) in rows.iter().enumerate() {
            for j in weights.span() {
                sums.rows[k * density_rows + j] = weights.at(j) as f32;
            }
        }
        for (l, weights) in columns.iter().enumerate() {
            for i in weights.span() {
                sums.columns[i * stride + l] = weights.at(i) as f32;
            }
        }
        sums
    }

    /// Returns the samples that these sums depend on.
    pub fn samples_of(&self, sums: &IndexRect) -> IndexRect {
        let rows = lines_of(&self.row_lines, sums.rows.clone());
        IndexRect { rows, columns: lines_of(&self.column_lines, sums.columns.clone()) }
    }

    /// Returns the sums that depend on any of these samples.
    pub fn touching(&self, samples: &IndexRect) -> IndexRect {
        let sums = |all: &[Range<usize>], lines: &Range<usize>| {
            all.partition_point(|span| span.end <= lines.start)..all.partition_point(|span| span.start < lines.end)
        };
        IndexRect { rows: sums(&self.row_lines, &samples.rows), columns: sums(&self.column_lines, &samples.columns) }
    }

    /// Fills `out` over the region. The density must be valid on `samples_of(region)`, and only finite elsewhere.
    pub fn apply(&mut self, density: &[f32], region: &IndexRect) {
        vectorized!(apply(SumOfTerms, self, density, region));
    }

    /// Works like `apply`, but takes the largest term in place of each sum. No weight or value may be negative.
    pub fn apply_maximum(&mut self, values: &[f32], region: &IndexRect) {
        vectorized!(apply(LargestTerm, self, values, region));
    }
}

/// The operation that combines the terms weight × value, starting from zero.
trait Reduction: Copy {
    fn with_term<S: Simd>(self, so_far: SimdF32<S>, weight: SimdF32<S>, value: SimdF32<S>) -> SimdF32<S>;
}

#[derive(Clone, Copy)]
struct SumOfTerms;

#[derive(Clone, Copy)]
struct LargestTerm;

impl Reduction for SumOfTerms {
    #[inline(always)]
    fn with_term<S: Simd>(self, so_far: SimdF32<S>, weight: SimdF32<S>, value: SimdF32<S>) -> SimdF32<S> {
        so_far.plus_product(weight, value)
    }
}

impl Reduction for LargestTerm {
    #[inline(always)]
    fn with_term<S: Simd>(self, so_far: SimdF32<S>, weight: SimdF32<S>, value: SimdF32<S>) -> SimdF32<S> {
        so_far.max(weight * value)
    }
}

/// Returns the mesh lines that a range of sums depends on.
#[inline(always)]
fn lines_of(all: &[Range<usize>], sums: Range<usize>) -> Range<usize> {
    all[sums.start].start..all[sums.end - 1].end
}

/// Computes two matrix products, a tile of rows at a time so that the strips stay in the cache. The last tile or vector
/// may write finite but meaningless values beyond the region.
#[inline(always)]
fn apply<S: Simd>(simd: S, reduction: impl Reduction, sums: &mut SeparableSums, density: &[f32], region: &IndexRect) {
    let SeparableSums { density_rows, density_stride, .. } = *sums;
    let needed = lines_of(&sums.column_lines, region.columns.clone());
    for row in region.rows.clone().step_by(TILE) {
        // strips = rows × density
        let span = lines_of(&sums.row_lines, row..region.rows.end.min(row + TILE));
        for at in widened(&needed, S::F32_LANES).step_by(S::F32_LANES) {
            let left = StridedMatrix { values: &sums.rows[row * density_rows..], stride: density_rows };
            let right = StridedMatrix { values: density, stride: density_stride };
            for (line, sum) in product(simd, reduction, left, right, at, &span).into_iter().enumerate() {
                sum.store(&mut sums.strips, line * density_stride + at);
            }
        }
        // out = strips × columns
        for at in region.columns.clone().step_by(S::F32_LANES) {
            let span = lines_of(&sums.column_lines, at..region.columns.end.min(at + S::F32_LANES));
            let left = StridedMatrix { values: &sums.strips, stride: density_stride };
            let right = StridedMatrix { values: &sums.columns, stride: sums.stride };
            for (line, sum) in product(simd, reduction, left, right, at, &span).into_iter().enumerate() {
                sum.store(&mut sums.out, (row + line) * sums.stride + at);
            }
        }
    }
}

/// A matrix whose rows start `stride` values apart.
struct StridedMatrix<'a> {
    values: &'a [f32],
    stride: usize,
}

/// Multiplies a tile of rows of `left` by the vector of columns of `right` that starts at `at`, over the terms in
/// `span`.
#[inline(always)]
fn product<S: Simd>(
    simd: S,
    reduction: impl Reduction,
    left: StridedMatrix,
    right: StridedMatrix,
    at: usize,
    span: &Range<usize>,
) -> [SimdF32<S>; TILE] {
    let start = span.start;
    let len = span.len();
    // The lines are cut to the loop's length, so that they need no bounds check inside it.
    let lines = [
        &left.values[start..][..len],
        &left.values[left.stride + start..][..len],
        &left.values[2 * left.stride + start..][..len],
        &left.values[3 * left.stride + start..][..len],
    ];
    let mut sums = [SimdF32::splat(simd, 0.0); TILE];
    // All rows have the same length, so one bounds check of `at` serves them all.
    let mut rows = &right.values[start * right.stride..];
    for term in 0..len {
        let row;
        (row, rows) = rows.split_at(right.stride);
        let values = SimdF32::load(simd, row, at);
        for (sum, line) in sums.iter_mut().zip(lines) {
            *sum = reduction.with_term(*sum, SimdF32::splat(simd, line[term]), values);
        }
    }
    sums
}
