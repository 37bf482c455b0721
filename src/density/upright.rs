//! The exact peak of the mean over an upright square, among all its placements.
//!
//! As a function of the square's position, the mean of a bilinear density is a quadratic spline
//! in each direction. A spline never exceeds its control points, which bounds every placement.

use std::ops::Range;

use super::finder::{Finder, Focus};
use super::goal::Goal;
use super::patch::{Best, Patch, transposed};
use super::polygon::{Point, U, V};
use super::region::{Maxima, Region, position_of_largest};
use super::travel::{Position, Travel};
use super::weights::Separable;
use super::window::{Centres, Peak, Placement, only};
use crate::field::Grid;

pub(super) struct Upright {
    u: Travel,
    v: Travel,
    /// The spline's control points.
    controls: Separable,
    maxima: Maxima,
}

impl Upright {
    pub fn new(grid: &Grid, side_mm: f64) -> Self {
        let (u, u_weights) = Travel::new(&grid.u_mm, side_mm);
        let (v, v_weights) = Travel::new(&grid.v_mm, side_mm);
        let controls = Separable::new(&v_weights, &u_weights, grid);
        Self { u, v, controls, maxima: Maxima::default() }
    }

    fn focus_on(&self, controls: Region) -> Focus<Region> {
        Focus { samples: self.controls.samples_of(&controls), placements: controls }
    }

    fn controls_of(&self, [u_mm, v_mm]: Centres) -> Region {
        Region { rows: self.v.controls(v_mm), columns: self.u.controls(u_mm) }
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

impl Finder for Upright {
    /// Their control points.
    type Placements = Region;

    fn focus(&self, centres: Centres) -> Option<Focus<Region>> {
        Some(self.focus_on(self.controls_of(centres)))
    }

    fn narrowed(&mut self, ceiling: &[f32], focus: &Focus<Region>, floor: f32) -> Option<Focus<Region>> {
        let contenders = &focus.placements;
        self.controls.apply(ceiling, contenders);
        self.maxima.scan(&self.controls.out, self.controls.stride, contenders);
        let high = self.maxima.reaching(floor, contenders)?;
        let controls_of = |intervals: Range<usize>| intervals.start..intervals.end + 2;
        Some(self.focus_on(Region {
            rows: controls_of(intervals_governed(&high.rows, &contenders.rows)),
            columns: controls_of(intervals_governed(&high.columns, &contenders.columns)),
        }))
    }

    fn samples_near(&self, centre: Point) -> Region {
        self.controls.samples_of(&self.controls_of(only(centre)))
    }

    fn mean_near(&mut self, density: &[f32], centre: Point) -> f64 {
        self.controls.apply(density, &self.controls_of(only(centre)));
        let u = self.u.position_of(centre[U]);
        let v = self.v.position_of(centre[V]);
        self.patch(v.interval, u.interval).value_at(u.share, v.share).into()
    }

    /// The exact peak costs so little that it is found whatever the goal.
    fn peak(&mut self, density: &[f32], focus: &Focus<Region>, _: Goal) -> Peak {
        let contenders = &focus.placements;
        self.controls.apply(density, contenders);
        self.maxima.scan(&self.controls.out, self.controls.stride, contenders);

        // The top is most likely at the highest control point, and a good start rules out the most.
        let row = interval_at_largest(&self.maxima.rows, &contenders.rows);
        let column = interval_at_largest(&self.maxima.columns, &contenders.columns);
        let mut best = Best::none();
        self.patch(row, column).climb(&mut best);
        self.search(contenders, &mut best);

        let placement = Placement { u_mm: self.u.position_mm(best.u), v_mm: self.v.position_mm(best.v), turn_deg: 0.0 };
        Peak::exactly(best.value.max(0.0).into(), placement)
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
