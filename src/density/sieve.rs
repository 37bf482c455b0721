//! Rules out, for any window, most of a plane: the centres at which no mean can reach one that is attained.
//!
//! Centres are taken in groups, and every window of a group lies in one box. For a density f that is never negative,
//! a window of area A in that box, and any level τ:
//!
//! ```text
//! mean ≤ τ + (1 / A) ∬ max(f − τ, 0) over the box
//! ```
//!
//! A high level suits a broad density, and the level 0 a sharp one. Both bounds are proven.

use pulp::Simd;

use super::polygon::Point;
use super::region::{Maxima, Region, position_of_largest, widened};
use super::simd::{Vector, vectorized};
use super::weights::{Separable, Weights};
use super::window::{Centres, Window, side_mm};
use crate::field::{Grid, LANES, Samples};

// These three are our choices. They bear on the speed and not on the result.

/// The length of a group, as a share of the window's side.
const GROUP_LENGTH: f64 = 0.1;

/// Shares of the mean that is attained.
const LEVELS: [f32; 2] = [0.6, 0.9];

/// Up to this many groups are not worth another level.
const FEW_GROUPS: usize = 64;

/// Covers the rounding of 32-bit sums, and a window that overhangs the plane by the rounding of its coordinates.
const SLACK: f64 = 1e-3;

/// Evenly spaced groups of centres along one axis.
#[derive(Clone, Copy)]
struct Groups {
    low_mm: f64,
    length_mm: f64,
    count: usize,
}

impl Groups {
    fn new(lines: &[f64], [low_mm, high_mm]: [f64; 2], side_mm: f64) -> Self {
        // More groups than mesh lines would tell no more.
        let count = (((high_mm - low_mm) / (GROUP_LENGTH * side_mm)).ceil() as usize).clamp(1, lines.len());
        Self { low_mm, length_mm: (high_mm - low_mm) / count as f64, count }
    }

    fn position_mm(self, groups: f64) -> f64 {
        self.low_mm + groups * self.length_mm
    }

    /// Per group, of the integral across its box, over the window's side.
    fn boxes(self, lines: &[f64], reach_mm: f64, side_mm: f64) -> Vec<Weights> {
        let across = |group: usize| {
            let from_mm = (self.position_mm(group as f64) - reach_mm).max(lines[0]);
            let to_mm = (self.position_mm(group as f64 + 1.0) + reach_mm).min(lines[lines.len() - 1]);
            Weights::integral(lines, from_mm, to_mm, side_mm.recip())
        };
        (0..self.count).map(across).collect()
    }
}

pub(super) struct Sieve {
    grid: Grid,
    allowed: Centres,
    along_u: Groups,
    along_v: Groups,
    boxes: Separable,
    maxima: Maxima,
    /// Room for max(f − τ, 0).
    excess: Samples,
}

/// The placements that are left.
pub(super) struct Sifted {
    pub centres: Centres,
    /// A little under the highest mean that is known to be attained.
    pub floor: f32,
}

/// Above zero, so that no part of the plane without any density is left.
fn floor_under(attained: f64) -> f32 {
    ((attained * (1.0 - SLACK)) as f32).max(f32::MIN_POSITIVE)
}

impl Sieve {
    /// `allowed` are the centres of the upright window, which fits wherever a turned one does.
    pub fn new(grid: &Grid, window: Window, area_cm2: f64, allowed: Centres) -> Self {
        let side_mm = side_mm(area_cm2);
        let reach_mm = window.farthest_reach_mm(area_cm2);
        let along_u = Groups::new(&grid.u_mm, allowed[0], side_mm);
        let along_v = Groups::new(&grid.v_mm, allowed[1], side_mm);
        let rows = along_v.boxes(&grid.v_mm, reach_mm, side_mm);
        let columns = along_u.boxes(&grid.u_mm, reach_mm, side_mm);
        Self {
            grid: grid.clone(),
            allowed,
            along_u,
            along_v,
            boxes: Separable::new(&rows, &columns, grid),
            maxima: Maxima::default(),
            excess: Samples::zeros(grid.len()),
        }
    }

    /// The centres at which the mean of `ceiling` may reach what is attained; `None` if there is none.
    ///
    /// `attained_at` gives any mean that the result will not fall below. It is offered likely centres to take one at.
    pub fn sift(&mut self, ceiling: &[f32], mut attained_at: impl FnMut(Point) -> f64) -> Option<Sifted> {
        let whole = Region::of(&self.grid);
        self.maxima.scan(ceiling, self.grid.stride(), &whole);
        let mut floor = floor_under(attained_at(self.hottest(ceiling, &whole)));
        // No mean is above the highest of its samples.
        let mut groups = self.boxes.touching(&self.maxima.reaching(floor, &whole)?);

        self.boxes.apply(ceiling, &groups);
        self.maxima.scan(&self.boxes.out, self.boxes.stride, &groups);
        floor = floor.max(floor_under(attained_at(self.middle_of_fullest(&groups))));
        groups = self.maxima.reaching(floor, &groups)?;

        for share in LEVELS {
            if groups.rows.len() * groups.columns.len() > FEW_GROUPS {
                groups = self.above_level(ceiling, &groups, share * floor, floor)?;
            }
        }
        let range_mm =
            |axis: Groups, own: std::ops::Range<usize>| [own.start, own.end].map(|end| axis.position_mm(end as f64));
        Some(Sifted { centres: [range_mm(self.along_u, groups.columns), range_mm(self.along_v, groups.rows)], floor })
    }

    /// The allowed centre nearest to the highest sample.
    fn hottest(&self, ceiling: &[f32], whole: &Region) -> Point {
        let row = position_of_largest(&self.maxima.rows, &whole.rows);
        let column = position_of_largest(&ceiling[row * self.grid.stride()..], &whole.columns);
        let [[u_low, u_high], [v_low, v_high]] = self.allowed;
        [self.grid.u_mm[column].clamp(u_low, u_high), self.grid.v_mm[row].clamp(v_low, v_high)]
    }

    fn middle_of_fullest(&self, groups: &Region) -> Point {
        let row = position_of_largest(&self.maxima.rows, &groups.rows);
        let column = position_of_largest(&self.boxes.out[row * self.boxes.stride..], &groups.columns);
        [self.along_u.position_mm(column as f64 + 0.5), self.along_v.position_mm(row as f64 + 0.5)]
    }

    /// Between samples max(f − τ, 0) is convex in f, so it stays under the interpolation of its samples.
    fn above_level(&mut self, ceiling: &[f32], groups: &Region, level: f32, floor: f32) -> Option<Region> {
        let samples = self.boxes.samples_of(groups);
        vectorized!(excess_over(ceiling, level, &samples, self.grid.stride(), &mut self.excess));
        self.boxes.apply(&self.excess, groups);
        self.maxima.scan(&self.boxes.out, self.boxes.stride, groups);
        self.maxima.reaching(floor - level, groups)
    }
}

#[inline(always)]
fn excess_over<S: Simd>(simd: S, density: &[f32], level: f32, samples: &Region, stride: usize, out: &mut [f32]) {
    let level = Vector::splat(simd, level);
    let zero = Vector::splat(simd, 0.0);
    for row in samples.rows.clone() {
        for column in widened(&samples.columns, LANES).step_by(S::F32_LANES) {
            let at = row * stride + column;
            (Vector::load(simd, density, at) - level).max(zero).store(out, at);
        }
    }
}
