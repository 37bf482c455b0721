//! Weighted sums of a density that separate into one along rows and one along columns.

use std::ops::Range;

use pulp::Simd;

use super::region::{Region, covering, widened};
use super::simd::{TILE, Vector, vectorized};
use crate::field::{Grid, LANES, Samples};

/// The weight of each mesh line in one sum; zero outside `first..first + values.len()`.
#[derive(Clone, Debug)]
pub(super) struct Weights {
    pub first: usize,
    pub values: Vec<f64>,
}

impl Weights {
    /// The integral of the linear interpolant from `from` to `to`, times `scale`.
    /// Beyond the outer lines the interpolant is constant.
    pub fn integral(lines: &[f64], from: f64, to: f64, scale: f64) -> Self {
        let last = lines.len() - 1;
        let first = lines.partition_point(|&line| line <= from).clamp(1, last) - 1;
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

    /// New weights from the given ones, line by line.
    pub fn merged(parts: &[Self], value: impl Fn(usize) -> f64) -> Self {
        let span = joint_span(parts);
        Self { first: span.start, values: span.map(value).collect() }
    }
}

/// There is at least one part.
fn joint_span(parts: &[Weights]) -> Range<usize> {
    let mut joint = parts[0].span();
    for part in &parts[1..] {
        joint = covering(&joint, &part.span());
    }
    joint
}

/// `out[k][l] = Σ rows[k][j] × density[j][i] × columns[l][i]`, skipping the zeros of both.
pub(super) struct Separable {
    rows: Samples,
    /// Transposed, so that one vector holds neighbouring values of `l`.
    columns: Samples,
    /// Per `k`, the `j` that have a weight; and per `l`, the `i`. Both rise with their index.
    row_lines: Vec<Range<usize>>,
    column_lines: Vec<Range<usize>>,
    density_rows: usize,
    density_stride: usize,
    /// The sums over `j`, for one tile of `k`.
    strips: Samples,
    pub out: Samples,
    pub stride: usize,
}

impl Separable {
    /// For densities on `grid`.
    pub fn new(rows: &[Weights], columns: &[Weights], grid: &Grid) -> Self {
        let density_rows = grid.v_mm.len();
        let density_stride = grid.stride();
        // A tile or a vector may start at the last row or column.
        let height = rows.len() + TILE;
        let stride = (columns.len() + LANES).next_multiple_of(LANES);
        let mut sums = Self {
            rows: Samples::zeros(height * density_rows),
            columns: Samples::zeros(density_stride * stride),
            row_lines: rows.iter().map(Weights::span).collect(),
            column_lines: columns.iter().map(Weights::span).collect(),
            density_rows,
            density_stride,
            strips: Samples::zeros(TILE * density_stride),
            out: Samples::zeros(height * stride),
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

    /// The samples that these sums depend on.
    pub fn samples_of(&self, sums: &Region) -> Region {
        let rows = lines_of(&self.row_lines, sums.rows.clone());
        Region { rows, columns: lines_of(&self.column_lines, sums.columns.clone()) }
    }

    /// The sums that depend on any of these samples.
    pub fn touching(&self, samples: &Region) -> Region {
        let sums = |all: &[Range<usize>], lines: &Range<usize>| {
            all.partition_point(|own| own.end <= lines.start)..all.partition_point(|own| own.start < lines.end)
        };
        Region { rows: sums(&self.row_lines, &samples.rows), columns: sums(&self.column_lines, &samples.columns) }
    }

    /// Fills `out` over the region. The density need only be right on `samples_of` it, and finite elsewhere.
    pub fn apply(&mut self, density: &[f32], region: &Region) {
        vectorized!(apply(Sum, self, density, region));
    }

    /// As `apply`, with the largest term in place of each sum. No weight or value is negative.
    pub fn apply_maximum(&mut self, values: &[f32], region: &Region) {
        vectorized!(apply(Maximum, self, values, region));
    }
}

/// How the terms weight × value are gathered, starting from zero.
trait Gathering: Copy {
    fn with_term<S: Simd>(self, so_far: Vector<S>, weight: Vector<S>, value: Vector<S>) -> Vector<S>;
}

#[derive(Clone, Copy)]
struct Sum;

#[derive(Clone, Copy)]
struct Maximum;

impl Gathering for Sum {
    #[inline(always)]
    fn with_term<S: Simd>(self, so_far: Vector<S>, weight: Vector<S>, value: Vector<S>) -> Vector<S> {
        so_far.plus_product(weight, value)
    }
}

impl Gathering for Maximum {
    #[inline(always)]
    fn with_term<S: Simd>(self, so_far: Vector<S>, weight: Vector<S>, value: Vector<S>) -> Vector<S> {
        so_far.max(weight * value)
    }
}

/// The lines that some of the sums depend on.
#[inline(always)]
fn lines_of(all: &[Range<usize>], sums: Range<usize>) -> Range<usize> {
    all[sums.start].start..all[sums.end - 1].end
}

/// Two matrix products, a tile of rows at a time so that the strips stay in the cache.
/// What a last tile or vector writes beyond the region is finite, and means nothing.
#[inline(always)]
fn apply<S: Simd>(simd: S, gathering: impl Gathering, sums: &mut Separable, density: &[f32], region: &Region) {
    let Separable { density_rows, density_stride, .. } = *sums;
    let needed = lines_of(&sums.column_lines, region.columns.clone());
    for row in region.rows.clone().step_by(TILE) {
        // strips = rows × density
        let span = lines_of(&sums.row_lines, row..region.rows.end.min(row + TILE));
        for at in widened(&needed, S::F32_LANES).step_by(S::F32_LANES) {
            let left = Matrix { values: &sums.rows[row * density_rows..], stride: density_rows };
            let right = Matrix { values: density, stride: density_stride };
            for (line, sum) in product(simd, gathering, left, right, at, &span).into_iter().enumerate() {
                sum.store(&mut sums.strips, line * density_stride + at);
            }
        }
        // out = strips × columns
        for at in region.columns.clone().step_by(S::F32_LANES) {
            let span = lines_of(&sums.column_lines, at..region.columns.end.min(at + S::F32_LANES));
            let left = Matrix { values: &sums.strips, stride: density_stride };
            let right = Matrix { values: &sums.columns, stride: sums.stride };
            for (line, sum) in product(simd, gathering, left, right, at, &span).into_iter().enumerate() {
                sum.store(&mut sums.out, (row + line) * sums.stride + at);
            }
        }
    }
}

/// Rows that start `stride` values apart.
struct Matrix<'a> {
    values: &'a [f32],
    stride: usize,
}

/// A tile of rows of `left` times the vector of columns of `right` that starts `at`, summed over `span`.
#[inline(always)]
fn product<S: Simd>(
    simd: S,
    gathering: impl Gathering,
    left: Matrix,
    right: Matrix,
    at: usize,
    span: &Range<usize>,
) -> [Vector<S>; TILE] {
    let start = span.start;
    let len = span.len();
    // Cut to the loop's length, the lines need no bounds check inside it.
    let lines = [
        &left.values[start..][..len],
        &left.values[left.stride + start..][..len],
        &left.values[2 * left.stride + start..][..len],
        &left.values[3 * left.stride + start..][..len],
    ];
    let mut sums = [Vector::splat(simd, 0.0); TILE];
    // Rows of one length need one check of `at` for all of them.
    let mut rows = &right.values[start * right.stride..];
    for term in 0..len {
        let row;
        (row, rows) = rows.split_at(right.stride);
        let values = Vector::load(simd, row, at);
        for (sum, line) in sums.iter_mut().zip(lines) {
            *sum = gathering.with_term(*sum, Vector::splat(simd, line[term]), values);
        }
    }
    sums
}
