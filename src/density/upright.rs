//! The exact peak of the mean over an upright square, among all its placements.
//!
//! As a function of the square's position, the mean of a bilinear density is a quadratic spline
//! in each direction. A spline never exceeds its control points, which bounds every placement.

use std::ops::Range;

use super::patch::{Best, Patch, TOLERANCE, transposed};
use super::region::{Maxima, Region, position_of_largest};
use super::travel::{Position, Travel};
use super::weights::Separable;
use super::window::{Peak, Placement};
use crate::field::Grid;

pub(super) struct Upright {
    u: Travel,
    v: Travel,
    /// The cheap bound: per group of placements, a value that none of them exceeds.
    bounds: Separable,
    /// The spline's control points.
    controls: Separable,
    /// Of `bounds` or of `controls`, whichever was filled last.
    maxima: Maxima,
    /// Room for `mean_at_middle`.
    strip: Vec<f32>,
    density_stride: usize,
}

impl Upright {
    pub fn new(grid: &Grid, side_mm: f64) -> Self {
        let (u, u_weights) = Travel::new(&grid.u_mm, side_mm);
        let (v, v_weights) = Travel::new(&grid.v_mm, side_mm);
        Self {
            u,
            v,
            bounds: Separable::new(&v_weights.envelopes, &u_weights.envelopes, grid),
            controls: Separable::new(&v_weights.controls, &u_weights.controls, grid),
            maxima: Maxima::default(),
            strip: Vec::new(),
            density_stride: grid.stride(),
        }
    }

    pub fn peak(&mut self, density: &[f32]) -> Peak {
        let contenders = self.contenders(density);
        self.controls.apply(density, &contenders);
        self.maxima.scan(&self.controls.out, self.controls.stride, &contenders);

        // The top is most likely at the highest control point, and a good start rules out the most.
        let row = interval_at_largest(&self.maxima.rows, &contenders.rows);
        let column = interval_at_largest(&self.maxima.columns, &contenders.columns);
        let mut best = Best::none();
        self.patch(row, column).climb(&mut best);
        self.search(&contenders, &mut best);

        let placement = Placement { u_mm: self.u.position_mm(best.u), v_mm: self.v.position_mm(best.v), turn_deg: 0.0 };
        Peak { value: best.value.max(0.0).into(), placement }
    }

    /// The control points of the placements that the cheap bound cannot rule out.
    fn contenders(&mut self, density: &[f32]) -> Region {
        let all_groups = self.bounds.whole.clone();
        self.bounds.apply(density, &all_groups);
        self.maxima.scan(&self.bounds.out, self.bounds.stride, &all_groups);

        // A group whose bound is below a mean that is attained cannot hold the peak.
        let row = position_of_largest(&self.maxima.rows, &all_groups.rows);
        let column = position_of_largest(&self.maxima.columns, &all_groups.columns);
        let attained = self.mean_at_middle(density, row, column);
        // Only rounding could rule out the group that attains it. Then none is ruled out.
        let groups = self.maxima.reaching(attained * (1.0 - TOLERANCE), &all_groups).unwrap_or(all_groups);
        Region { rows: self.v.controls(&groups.rows), columns: self.u.controls(&groups.columns) }
    }

    /// The mean at the middle placement of one group.
    fn mean_at_middle(&mut self, density: &[f32], group_row: usize, group_column: usize) -> f32 {
        let along_v = &self.v.middles[group_row];
        let along_u = &self.u.middles[group_column];
        self.strip.clear();
        self.strip.resize(along_u.weights.len(), 0.0);
        for (j, weight) in along_v.weights.iter().enumerate() {
            let line = &density[(along_v.first_line + j) * self.density_stride + along_u.first_line..];
            for (sum, value) in self.strip.iter_mut().zip(line) {
                *sum += weight * value;
            }
        }
        self.strip.iter().zip(&along_u.weights).map(|(sum, weight)| sum * weight).sum()
    }

    /// Searches every patch that may have a control point above the best mean.
    fn search(&self, contenders: &Region, best: &mut Best) {
        let Some(high) = self.maxima.reaching(best.to_beat(), contenders) else { return };
        for row in intervals_governed(&high.rows, &contenders.rows) {
            for column in intervals_governed(&high.columns, &contenders.columns) {
                let can_win = |maxima: &[f32]| maxima[..3].iter().any(|&top| top > best.to_beat());
                if can_win(&self.maxima.rows[row..]) && can_win(&self.maxima.columns[column..]) {
                    self.patch(row, column).search(best);
                }
            }
        }
    }

    /// The spline over one pair of intervals, put in Bézier form along `u` and then along `v`.
    fn patch(&self, row: usize, column: usize) -> Patch {
        let along_u = |j: usize| {
            let controls = &self.controls.out[(row + j) * self.controls.stride + column..][..3];
            self.u.bezier(column, [controls[0], controls[1], controls[2]])
        };
        let [a, b, c] = transposed([along_u(0), along_u(1), along_u(2)]);
        let net = transposed([self.v.bezier(row, a), self.v.bezier(row, b), self.v.bezier(row, c)]);
        Patch { net, u: Position::start_of(column), v: Position::start_of(row), size: 1.0 }
    }
}

/// The interval that has the largest of these control points in its middle, or else at its end.
fn interval_at_largest(maxima: &[f32], controls: &Range<usize>) -> usize {
    let middle = position_of_largest(maxima, controls).clamp(controls.start + 1, controls.end - 2);
    middle - 1
}

/// The intervals that have any of their three control points in `high`, and all in `computed`.
fn intervals_governed(high: &Range<usize>, computed: &Range<usize>) -> Range<usize> {
    let start = high.start.saturating_sub(2).max(computed.start);
    let end = high.end.min(computed.end - 2);
    start..end
}
