//! Rectangular parts of an array, and the search for the part that holds its high values.

use std::ops::Range;

use pulp::Simd;

use super::simd::{SimdF32, vectorized};
use crate::field::{Grid, LANES};

/// Widens a range to whole multiples of `step`.
pub(super) fn widened(range: &Range<usize>, step: usize) -> Range<usize> {
    let start = range.start / step * step;
    start..range.end.next_multiple_of(step)
}

/// A rectangle of rows and columns in an array.
#[derive(Clone, Debug)]
pub(super) struct IndexRect {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

impl IndexRect {
    pub const EMPTY: Self = Self { rows: 0..0, columns: 0..0 };

    /// Returns all samples of a grid, without the padding.
    pub fn of(grid: &Grid) -> Self {
        Self { rows: 0..grid.v_mm.len(), columns: 0..grid.u_mm.len() }
    }

    pub fn contains(&self, other: &Self) -> bool {
        let holds = |outer: &Range<usize>, inner: &Range<usize>| outer.start <= inner.start && inner.end <= outer.end;
        holds(&self.rows, &other.rows) && holds(&self.columns, &other.columns)
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty() || self.columns.is_empty()
    }

    /// Adds one row or column on every side, as far as `outer` has them.
    pub fn grown_within(&self, outer: &Self) -> Self {
        let grown = |range: &Range<usize>, outer: &Range<usize>| {
            range.start.saturating_sub(1).max(outer.start)..outer.end.min(range.end + 1)
        };
        Self { rows: grown(&self.rows, &outer.rows), columns: grown(&self.columns, &outer.columns) }
    }

    /// Splits a region of cell corners across its longer side. Both halves have the middle line, so no cell is lost.
    pub fn halves(&self) -> [Self; 2] {
        let halved = |lines: &Range<usize>| {
            let middle = lines.start + lines.len() / 2;
            [lines.start..middle + 1, middle..lines.end]
        };
        if self.rows.len() > self.columns.len() {
            halved(&self.rows).map(|rows| Self { rows, columns: self.columns.clone() })
        } else {
            halved(&self.columns).map(|columns| Self { rows: self.rows.clone(), columns })
        }
    }

    /// Converts a region of cells, each indexed by its first corner, to the region of all their corners.
    pub fn with_far_corners(&self) -> Self {
        Self { rows: self.rows.start..self.rows.end + 1, columns: self.columns.start..self.columns.end + 1 }
    }

    /// Converts a region of corners to the region of the cells between them.
    pub fn without_far_corners(&self) -> Self {
        Self { rows: self.rows.start..self.rows.end - 1, columns: self.columns.start..self.columns.end - 1 }
    }
}

/// The largest value in each row and in each column of a region.
#[derive(Default)]
pub(super) struct RegionMaxima {
    pub rows: Vec<f32>,
    pub columns: Vec<f32>,
    /// A mask per column: 1 inside the region, and 0 beside it, where the array may hold stale values.
    inside: Vec<f32>,
}

impl RegionMaxima {
    /// Computes the maxima of a region. A maximum below zero is stored as zero.
    pub fn scan(&mut self, values: &[f32], stride: usize, region: &IndexRect) {
        self.rows.resize(values.len() / stride, 0.0);
        self.columns.resize(stride, 0.0);
        self.inside.resize(stride, 0.0);
        self.inside[widened(&region.columns, LANES)].fill(0.0);
        self.inside[region.columns.clone()].fill(1.0);
        vectorized!(maxima(self, values, stride, region));
    }

    /// Returns the bounding box of all values of at least `cutoff`, or `None` if there is no such value.
    pub fn reaching(&self, cutoff: f32, within: &IndexRect) -> Option<IndexRect> {
        let rows = span_reaching(&self.rows, cutoff, &within.rows)?;
        let columns = span_reaching(&self.columns, cutoff, &within.columns)?;
        Some(IndexRect { rows, columns })
    }

    /// Returns the column and the row of the largest of the `values`, which must be those that were scanned last.
    pub fn argmax(&self, values: &[f32], stride: usize, within: &IndexRect) -> [usize; 2] {
        let row = position_of_largest(&self.rows, &within.rows);
        [position_of_largest(&values[row * stride..], &within.columns), row]
    }

    pub fn largest(&self, within: &IndexRect) -> f32 {
        self.rows[position_of_largest(&self.rows, &within.rows)]
    }
}

fn span_reaching(maxima: &[f32], cutoff: f32, within: &Range<usize>) -> Option<Range<usize>> {
    let reaches = |&index: &usize| maxima[index] >= cutoff;
    let first = within.clone().find(reaches)?;
    let last = within.clone().rfind(reaches)?;
    Some(first..last + 1)
}

#[inline(always)]
fn maxima<S: Simd>(simd: S, maxima: &mut RegionMaxima, values: &[f32], stride: usize, region: &IndexRect) {
    let columns = widened(&region.columns, LANES);
    let column_tops = &mut maxima.columns[columns.clone()];
    column_tops.fill(0.0);
    let inside = &maxima.inside[columns.clone()];
    for row in region.rows.clone() {
        let line = &values[row * stride..][columns.clone()];
        let mut row_top = SimdF32::splat(simd, 0.0);
        for at in (0..line.len()).step_by(S::F32_LANES) {
            let value = SimdF32::load(simd, line, at) * SimdF32::load(simd, inside, at);
            row_top = row_top.max(value);
            let column_top = value.max(SimdF32::load(simd, column_tops, at));
            column_top.store(column_tops, at);
        }
        maxima.rows[row] = row_top.largest();
    }
}

/// Returns the index of the largest value in `range`, or of the first among equals.
pub(super) fn position_of_largest(values: &[f32], range: &Range<usize>) -> usize {
    let mut position = range.start;
    let mut largest = f32::MIN;
    for (index, &value) in range.clone().zip(&values[range.clone()]) {
        if value > largest {
            position = index;
            largest = value;
        }
    }
    position
}

/// Returns whether any value passes the test. It has no early exit, so that it compiles to vector instructions.
#[inline(always)]
pub(super) fn any_value(values: &[f32], test: impl Fn(f32) -> bool) -> bool {
    let mut found = false;
    for &value in values {
        found |= test(value);
    }
    found
}
