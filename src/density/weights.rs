//! Weighted sums of a density that separate into one along rows and one along columns.

use std::ops::Range;

use pulp::Simd;

use super::simd::{Region, TILE, Vector, vectorized, widened};
use crate::field::{LANES, Samples};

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
            let (a, b) = (from.clamp(low, high), to.clamp(low, high));
            let toward_high = (a.midpoint(b) - low) / (high - low);
            values[cell - first] += scale * (b - a) * (1.0 - toward_high);
            values[cell - first + 1] += scale * (b - a) * toward_high;
        }
        values[0] += scale * (to.min(lines[0]) - from).max(0.0);
        values[end - first] += scale * (to - from.max(lines[last])).max(0.0);
        Self { first, values }
    }

    pub fn span(&self) -> Range<usize> {
        self.first..self.first + self.values.len()
    }

    pub fn at(&self, line: usize) -> f64 {
        self.values.get(line.wrapping_sub(self.first)).copied().unwrap_or(0.0)
    }

    /// New weights from the given ones, line by line.
    pub fn merged(parts: &[Self], value: impl Fn(usize) -> f64) -> Self {
        let span = joint_span(parts);
        Self { first: span.start, values: span.map(value).collect() }
    }
}

fn joint_span(parts: &[Weights]) -> Range<usize> {
    parts.iter().map(Weights::span).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0)
}

/// `out[k][l] = Σ rows[k][j] × density[j][i] × columns[l][i]`, skipping the zeros of both.
pub(super) struct Separable {
    rows: Samples,
    columns: Samples,
    row_spans: Vec<Range<usize>>,
    column_spans: Vec<Range<usize>>,
    /// The density's rows, and its stride.
    input: (usize, usize),
    strips: Samples,
    pub out: Samples,
    pub stride: usize,
    pub whole: Region,
}

impl Separable {
    pub fn new(rows: &[Weights], columns: &[Weights], input_rows: usize, input_stride: usize) -> Self {
        let (height, stride) = (rows.len().next_multiple_of(TILE), columns.len().next_multiple_of(LANES));
        let mut sums = Self {
            rows: Samples::zeros(height * input_rows),
            columns: Samples::zeros(input_stride * stride),
            row_spans: rows.chunks(TILE).map(joint_span).collect(),
            column_spans: columns.chunks(LANES).map(joint_span).collect(),
            input: (input_rows, input_stride),
            strips: Samples::zeros(TILE * input_stride),
            out: Samples::zeros(height * stride),
            stride,
            whole: Region { rows: 0..rows.len(), columns: 0..columns.len() },
        };
        for (k, weights) in rows.iter().enumerate() {
            weights.span().for_each(|j| sums.rows[k * input_rows + j] = weights.at(j) as f32);
        }
        for (l, weights) in columns.iter().enumerate() {
            weights.span().for_each(|i| sums.columns[i * stride + l] = weights.at(i) as f32);
        }
        sums
    }

    /// Fills `out` over the region, widened to whole tiles and vectors.
    pub fn apply(&mut self, density: &[f32], region: &Region) {
        vectorized!(apply(self, density, region));
    }
}

#[inline(always)]
fn apply<S: Simd>(simd: S, sums: &mut Separable, density: &[f32], region: &Region) {
    let (input_rows, input_stride) = sums.input;
    let (rows, columns) = (widened(&region.rows, TILE), widened(&region.columns, LANES));
    let spans = &sums.column_spans[columns.start / LANES..columns.end / LANES];
    let needed =
        spans.iter().fold(input_stride..0, |needed, span| needed.start.min(span.start)..needed.end.max(span.end));
    for row in rows.step_by(TILE) {
        for at in widened(&needed, S::F32_LANES).step_by(S::F32_LANES) {
            let tile = product(
                simd,
                &sums.rows[row * input_rows..],
                input_rows,
                &density[at..],
                input_stride,
                &sums.row_spans[row / TILE],
            );
            for (line, sum) in tile.into_iter().enumerate() {
                sum.store(&mut sums.strips, line * input_stride + at);
            }
        }
        for at in columns.clone().step_by(S::F32_LANES) {
            let tile = product(
                simd,
                &sums.strips,
                input_stride,
                &sums.columns[at..],
                sums.stride,
                &sums.column_spans[at / LANES],
            );
            for (line, sum) in tile.into_iter().enumerate() {
                sum.store(&mut sums.out, (row + line) * sums.stride + at);
            }
        }
    }
}

/// A tile of rows of `left` times the first vector of columns of `right`, summed over `span`.
#[inline(always)]
fn product<S: Simd>(
    simd: S,
    left: &[f32],
    left_stride: usize,
    right: &[f32],
    right_stride: usize,
    span: &Range<usize>,
) -> [Vector<S>; TILE] {
    let (start, len) = (span.start, span.len());
    let lines = [
        &left[start..][..len],
        &left[left_stride + start..][..len],
        &left[2 * left_stride + start..][..len],
        &left[3 * left_stride + start..][..len],
    ];
    let mut sums = [Vector::splat(simd, 0.0); TILE];
    for term in 0..len {
        let values = Vector::load(simd, right, (start + term) * right_stride);
        for (sum, line) in sums.iter_mut().zip(lines) {
            *sum = *sum + Vector::splat(simd, line[term]) * values;
        }
    }
    sums
}
