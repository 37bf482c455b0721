//! A cheap first bound for any window, which discards the centres whose mean cannot reach one that is attained.
//!
//! The centres are divided into groups, and all windows of a group lie inside one box. For any level τ, the density
//! obeys f ≤ τ + max(f − τ, 0). The last term is never negative, so its integral over a window of area A is at most
//! that over the box:
//!
//! ```text
//! mean ≤ τ + (1/A) ∬ max(f − τ, 0) over the box
//! ```
//!
//! The level 0 gives the tighter bound for a narrow spot, and a high level for a broad density.

use pulp::Simd;

use super::polygon::PointUv;
use super::region::{IndexRect, RegionMaxima, widened};
use super::separable::{LineWeights, SeparableSums};
use super::simd::{SimdF32, vectorized};
use super::window::{CentreRect, Window, side_mm};
use crate::field::{AlignedSamples, Grid, LANES};

// These three constants are our choices. They affect the speed and not the result.

/// The length of a group, as a fraction of the window's side.
const GROUP_LENGTH: f64 = 0.1;

/// The levels τ after 0, as fractions of the mean that is attained.
const LEVELS: [f32; 2] = [0.6, 0.9];

/// Another level is tried only while more groups than this remain.
const FEW_GROUPS: usize = 64;

/// The relative margin for the rounding of `f32` sums, and for a window that overhangs the plane by the rounding of its
/// coordinates.
const ROUNDING_MARGIN: f64 = 1e-3;

/// Evenly spaced groups of centres along one axis.
#[derive(Clone, Copy)]
struct CentreGroups {
    low_mm: f64,
    length_mm: f64,
    count: usize,
}

impl CentreGroups {
    fn new(lines: &[f64], [low_mm, high_mm]: [f64; 2], side_mm: f64) -> Self {
        // More groups than mesh lines would not tighten the bound.
        let count = (((high_mm - low_mm) / (GROUP_LENGTH * side_mm)).ceil() as usize).clamp(1, lines.len());
        Self { low_mm, length_mm: (high_mm - low_mm) / count as f64, count }
    }

    fn position_mm(self, groups: f64) -> f64 {
        self.low_mm + groups * self.length_mm
    }

    fn range_mm(self, groups: std::ops::Range<usize>) -> [f64; 2] {
        [groups.start, groups.end].map(|end| self.position_mm(end as f64))
    }

    /// Returns, for each group, the weights of the integral across its box, divided by the window's side.
    fn boxes(self, lines: &[f64], reach_mm: f64, side_mm: f64) -> Vec<LineWeights> {
        let across = |group: usize| {
            let from_mm = (self.position_mm(group as f64) - reach_mm).max(lines[0]);
            let to_mm = (self.position_mm(group as f64 + 1.0) + reach_mm).min(lines[lines.len() - 1]);
            LineWeights::integral(lines, from_mm, to_mm, side_mm.recip())
        };
        (0..self.count).map(across).collect()
    }
}

pub(super) struct Prefilter {
    grid: Grid,
    allowed: CentreRect,
    along_u: CentreGroups,
    along_v: CentreGroups,
    boxes: SeparableSums,
    maxima: RegionMaxima,
    /// The buffer for max(f − τ, 0).
    excess: AlignedSamples,
}

/// The centres that the prefilter could not discard.
pub(super) struct RemainingCentres {
    pub centres: CentreRect,
    /// The cutoff: a value slightly below the highest mean that is known to be attained.
    pub cutoff: f32,
}

/// Returns the cutoff, below which placements are discarded, for a mean that is attained. It is above zero, so that
/// areas without any density are discarded.
fn cutoff_below(attained: f64) -> f32 {
    ((attained * (1.0 - ROUNDING_MARGIN)) as f32).max(f32::MIN_POSITIVE)
}

impl Prefilter {
    /// Takes as `allowed` the centres of the upright window, which fits wherever a rotated one does.
    pub fn new(grid: &Grid, window: Window, area_cm2: f64, allowed: CentreRect) -> Self {
        let side_mm = side_mm(area_cm2);
        let reach_mm = window.farthest_reach_mm(area_cm2);
        let along_u = CentreGroups::new(&grid.u_mm, allowed[0], side_mm);
        let along_v = CentreGroups::new(&grid.v_mm, allowed[1], side_mm);
        let rows = along_v.boxes(&grid.v_mm, reach_mm, side_mm);
        let columns = along_u.boxes(&grid.u_mm, reach_mm, side_mm);
        Self {
            grid: grid.clone(),
            allowed,
            along_u,
            along_v,
            boxes: SeparableSums::new(&rows, &columns, grid),
            maxima: RegionMaxima::default(),
            excess: AlignedSamples::zeros(grid.len()),
        }
    }

    /// Returns the centres at which the mean of `envelope` may reach a mean that is attained, or `None` if there is
    /// none.
    ///
    /// `envelope` is the density or an upper bound on it. `attained_at` is called with promising centres, and returns
    /// any mean that the final peak is known to reach.
    pub fn apply(&mut self, envelope: &[f32], mut attained_at: impl FnMut(PointUv) -> f64) -> Option<RemainingCentres> {
        let whole = IndexRect::of(&self.grid);
        self.maxima.scan(envelope, self.grid.stride(), &whole);
        let mut cutoff = cutoff_below(attained_at(self.centre_at_highest_sample(envelope, &whole)));
        // No mean is above the highest of its samples.
        let mut groups = self.boxes.touching(&self.maxima.reaching(cutoff, &whole)?);

        self.boxes.apply(envelope, &groups);
        self.maxima.scan(&self.boxes.out, self.boxes.stride, &groups);
        cutoff = cutoff.max(cutoff_below(attained_at(self.centre_of_highest_box(&groups))));
        groups = self.maxima.reaching(cutoff, &groups)?;

        for fraction in LEVELS {
            if groups.rows.len() * groups.columns.len() > FEW_GROUPS {
                groups = self.above_level(envelope, &groups, fraction * cutoff, cutoff)?;
            }
        }
        let centres = [self.along_u.range_mm(groups.columns), self.along_v.range_mm(groups.rows)];
        Some(RemainingCentres { centres, cutoff })
    }

    /// Returns the allowed centre nearest to the highest sample.
    fn centre_at_highest_sample(&self, envelope: &[f32], whole: &IndexRect) -> PointUv {
        let [column, row] = self.maxima.argmax(envelope, self.grid.stride(), whole);
        let [[u_low, u_high], [v_low, v_high]] = self.allowed;
        [self.grid.u_mm[column].clamp(u_low, u_high), self.grid.v_mm[row].clamp(v_low, v_high)]
    }

    fn centre_of_highest_box(&self, groups: &IndexRect) -> PointUv {
        let [column, row] = self.maxima.argmax(&self.boxes.out, self.boxes.stride, groups);
        [self.along_u.position_mm(column as f64 + 0.5), self.along_v.position_mm(row as f64 + 0.5)]
    }

    /// Returns the groups whose bound with τ = `level` reaches the cutoff.
    ///
    /// max(f − τ, 0) is convex in f, so between samples it is at most the interpolation of its values at the samples.
    fn above_level(&mut self, envelope: &[f32], groups: &IndexRect, level: f32, cutoff: f32) -> Option<IndexRect> {
        let samples = self.boxes.samples_of(groups);
        vectorized!(excess_over(envelope, level, &samples, self.grid.stride(), &mut self.excess));
        self.boxes.apply(&self.excess, groups);
        self.maxima.scan(&self.boxes.out, self.boxes.stride, groups);
        self.maxima.reaching(cutoff - level, groups)
    }
}

#[inline(always)]
fn excess_over<S: Simd>(simd: S, density: &[f32], level: f32, samples: &IndexRect, stride: usize, out: &mut [f32]) {
    let level = SimdF32::splat(simd, level);
    let zero = SimdF32::splat(simd, 0.0);
    for row in samples.rows.clone() {
        for column in widened(&samples.columns, LANES).step_by(S::F32_LANES) {
            let at = row * stride + column;
            (SimdF32::load(simd, density, at) - level).max(zero).store(out, at);
        }
    }
}
