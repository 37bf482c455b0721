//! Vector arithmetic, with the instructions chosen at run time.
//!
//! Results never add across lanes and never fuse a multiply with an add, so every processor gives
//! the same bits. Shards of one run may land on different machines.

use std::ops::{Add, Div, Mul, Range, Sub};

use pulp::Simd;

use crate::field::LANES;

#[cfg(test)]
thread_local! {
    pub(super) static FORCED: std::cell::Cell<Option<pulp::Arch>> = const { std::cell::Cell::new(None) };
}

#[inline]
pub(super) fn arch() -> pulp::Arch {
    #[cfg(test)]
    if let Some(forced) = FORCED.get() {
        return forced;
    }
    pulp::Arch::new()
}

/// Makes a closure `FnOnce` from the start. Any other kind is called through a shim that is not
/// inlined, which turns every vector instruction into a function call.
#[inline(always)]
pub(super) fn once<T>(closure: impl FnOnce() -> T) -> impl FnOnce() -> T {
    closure
}

/// Calls `kernel(simd, arguments)`, compiled for the widest vectors that this processor has.
macro_rules! vectorized {
    (@on $simd:ident, $call:expr) => {
        pulp::Simd::vectorize($simd, $crate::density::simd::once(#[inline(always)] || $call))
    };
    ($kernel:ident($($argument:expr),*)) => {
        match $crate::density::simd::arch() {
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V4(simd) => vectorized!(@on simd, $kernel(simd, $($argument),*)),
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V3(simd) => vectorized!(@on simd, $kernel(simd, $($argument),*)),
            #[cfg(target_arch = "aarch64")]
            pulp::Arch::Neon(simd) => vectorized!(@on simd, $kernel(simd, $($argument),*)),
            _ => $kernel(pulp::Scalar::new(), $($argument),*),
        }
    };
}
pub(super) use vectorized;

#[derive(Clone, Copy)]
pub(super) struct Vector<S: Simd>(S, S::f32s);

macro_rules! operator {
    ($trait:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd> $trait for Vector<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$instruction(self.1, other.1))
            }
        }
    };
}
operator!(Add, add, add_f32s);
operator!(Sub, sub, sub_f32s);
operator!(Mul, mul, mul_f32s);
operator!(Div, div, div_f32s);

impl<S: Simd> Vector<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: f32) -> Self {
        Self(simd, simd.splat_f32s(value))
    }

    #[inline(always)]
    pub fn load(simd: S, values: &[f32], at: usize) -> Self {
        Self(simd, bytemuck::pod_read_unaligned(bytemuck::cast_slice(&values[at..at + S::F32_LANES])))
    }

    #[inline(always)]
    pub fn store(self, values: &mut [f32], at: usize) {
        values[at..at + S::F32_LANES].copy_from_slice(bytemuck::cast_slice(std::slice::from_ref(&self.1)));
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(self.0, self.0.sqrt_f32s(self.1))
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self(self.0, self.0.max_f32s(self.1, other.1))
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self(self.0, self.0.min_f32s(self.1, other.1))
    }

    #[inline(always)]
    pub fn largest(self) -> f32 {
        self.0.reduce_max_f32s(self.1)
    }
}

/// Rows are worked on this many at a time, which hides the latency of an addition.
pub(super) const TILE: usize = 4;

/// The range widened to whole multiples of `step`.
pub(super) fn widened(range: &Range<usize>, step: usize) -> Range<usize> {
    range.start / step * step..range.end.next_multiple_of(step)
}

/// Some rows and columns of an array.
#[derive(Clone, Debug)]
pub(super) struct Region {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

/// The largest value in each row and in each column of a region.
#[derive(Default)]
pub(super) struct Maxima {
    pub rows: Vec<f32>,
    pub columns: Vec<f32>,
}

impl Maxima {
    /// Looks at whole vectors, so a row's figure may come from just outside the region.
    pub fn scan(&mut self, values: &[f32], stride: usize, region: &Region) {
        self.rows.resize(values.len() / stride, 0.0);
        self.columns.resize(stride, 0.0);
        vectorized!(maxima(self, values, stride, region));
    }

    /// The smallest region that holds every value of at least `floor`.
    pub fn reaching(&self, floor: f32, within: &Region) -> Option<Region> {
        let span = |maxima: &[f32], range: &Range<usize>| {
            let mut reaching = range.clone().filter(|&index| maxima[index] >= floor);
            let first = reaching.next()?;
            Some(first..reaching.next_back().unwrap_or(first) + 1)
        };
        Some(Region { rows: span(&self.rows, &within.rows)?, columns: span(&self.columns, &within.columns)? })
    }
}

#[inline(always)]
fn maxima<S: Simd>(simd: S, maxima: &mut Maxima, values: &[f32], stride: usize, region: &Region) {
    let columns = widened(&region.columns, LANES);
    let tops = &mut maxima.columns[columns.clone()];
    tops.fill(0.0);
    for row in region.rows.clone() {
        let (line, mut top) = (&values[row * stride..][columns.clone()], Vector::splat(simd, 0.0));
        for at in (0..line.len()).step_by(S::F32_LANES) {
            let value = Vector::load(simd, line, at);
            top = top.max(value);
            value.max(Vector::load(simd, tops, at)).store(tops, at);
        }
        maxima.rows[row] = top.largest();
    }
}

/// The index of the largest value in `range`.
pub(super) fn position_of_largest(values: &[f32], range: &Range<usize>) -> usize {
    let top = values[range.clone()].iter().fold(f32::MIN, |top, &value| if value > top { value } else { top });
    range.clone().find(|&index| values[index] == top).unwrap_or(range.start)
}

/// One term of a correlation: an offset into the source array, and its weight.
pub(super) type Tap = (usize, f32);

/// `out[i] = Σ weight × source[i + offset]`, over the region widened to whole tiles and vectors.
pub(super) fn correlate(source: &[f32], taps: &[Tap], stride: usize, region: &Region, out: &mut [f32]) {
    vectorized!(correlation(source, taps, stride, region, out));
}

#[inline(always)]
fn correlation<S: Simd>(simd: S, source: &[f32], taps: &[Tap], stride: usize, region: &Region, out: &mut [f32]) {
    for row in region.rows.clone().step_by(TILE) {
        for column in region.columns.clone().step_by(S::F32_LANES) {
            let (at, mut sums) = (row * stride + column, [Vector::splat(simd, 0.0); TILE]);
            let len = source.len() - at - (TILE - 1) * stride;
            let lines: [&[f32]; TILE] = std::array::from_fn(
                #[inline(always)]
                |line| &source[at + line * stride..][..len],
            );
            for &(offset, weight) in taps {
                for line in 0..TILE {
                    sums[line] = sums[line] + Vector::splat(simd, weight) * Vector::load(simd, lines[line], offset);
                }
            }
            for (line, sum) in sums.into_iter().enumerate() {
                sum.store(out, at + line * stride);
            }
        }
    }
}
