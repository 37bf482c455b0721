//! Rectangular parts of an array, and the search for the part that holds its high values.

use std::ops::Range;

use pulp::Simd;

use super::simd::{Vector, vectorized};
use crate::field::{Grid, LANES};

/// The range widened to whole multiples of `step`.
pub(super) fn widened(range: &Range<usize>, step: usize) -> Range<usize> {
    let start = range.start / step * step;
    start..range.end.next_multiple_of(step)
}

#[inline(always)]
pub(super) fn covering(a: &Range<usize>, b: &Range<usize>) -> Range<usize> {
    a.start.min(b.start)..a.end.max(b.end)
}

/// Some rows and columns of an array.
#[derive(Clone, Debug)]
pub(super) struct Region {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

impl Region {
    pub const EMPTY: Self = Self { rows: 0..0, columns: 0..0 };

    /// All samples of a grid, without the padding.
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

    /// With one more row or column on every side, as far as `outer` has them.
    pub fn with_ring_inside(&self, outer: &Self) -> Self {
        let grown = |range: &Range<usize>, outer: &Range<usize>| {
            range.start.saturating_sub(1).max(outer.start)..outer.end.min(range.end + 1)
        };
        Self { rows: grown(&self.rows, &outer.rows), columns: grown(&self.columns, &outer.columns) }
    }

    /// Splits a region of corners across its longer side. Both halves have the middle line, so no cell is lost.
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

    /// From cells, each at its first corner, to all their corners.
    pub fn with_far_corners(&self) -> Self {
        Self { rows: self.rows.start..self.rows.end + 1, columns: self.columns.start..self.columns.end + 1 }
    }

    /// From corners to the cells between them.
    pub fn without_far_corners(&self) -> Self {
        Self { rows: self.rows.start..self.rows.end - 1, columns: self.columns.start..self.columns.end - 1 }
    }
}

/// The largest value in each row and in each column of a region.
#[derive(Default)]
pub(super) struct Maxima {
    pub rows: Vec<f32>,
    pub columns: Vec<f32>,
    /// Per column, 1 inside the region and 0 beside it, where an array may hold values of an earlier density.
    inside: Vec<f32>,
}

impl Maxima {
    /// A figure is never below zero.
    pub fn scan(&mut self, values: &[f32], stride: usize, region: &Region) {
        self.rows.resize(values.len() / stride, 0.0);
        self.columns.resize(stride, 0.0);
        self.inside.resize(stride, 0.0);
        self.inside[widened(&region.columns, LANES)].fill(0.0);
        self.inside[region.columns.clone()].fill(1.0);
        vectorized!(maxima(self, values, stride, region));
    }

    /// The smallest region that holds every value of at least `floor`, if there is such a value.
    pub fn reaching(&self, floor: f32, within: &Region) -> Option<Region> {
        let rows = span_reaching(&self.rows, floor, &within.rows)?;
        let columns = span_reaching(&self.columns, floor, &within.columns)?;
        Some(Region { rows, columns })
    }

    pub fn largest(&self, within: &Region) -> f32 {
        self.rows[position_of_largest(&self.rows, &within.rows)]
    }
}

fn span_reaching(maxima: &[f32], floor: f32, within: &Range<usize>) -> Option<Range<usize>> {
    let reaches = |&index: &usize| maxima[index] >= floor;
    let first = within.clone().find(reaches)?;
    let last = within.clone().rfind(reaches)?;
    Some(first..last + 1)
}

#[inline(always)]
fn maxima<S: Simd>(simd: S, maxima: &mut Maxima, values: &[f32], stride: usize, region: &Region) {
    let columns = widened(&region.columns, LANES);
    let column_tops = &mut maxima.columns[columns.clone()];
    column_tops.fill(0.0);
    let inside = &maxima.inside[columns.clone()];
    for row in region.rows.clone() {
        let line = &values[row * stride..][columns.clone()];
        let mut row_top = Vector::splat(simd, 0.0);
        for at in (0..line.len()).step_by(S::F32_LANES) {
            let value = Vector::load(simd, line, at) * Vector::load(simd, inside, at);
            row_top = row_top.max(value);
            let column_top = value.max(Vector::load(simd, column_tops, at));
            column_top.store(column_tops, at);
        }
        maxima.rows[row] = row_top.largest();
    }
}

/// The index of the first of the largest values in `range`.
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

/// Looks at every value, since a loop with no early exit compiles to vector instructions.
#[inline(always)]
pub(super) fn any_is(values: &[f32], test: impl Fn(f32) -> bool) -> bool {
    let mut found = false;
    for &value in values {
        found |= test(value);
    }
    found
}
