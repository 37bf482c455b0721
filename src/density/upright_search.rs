//! The peak mean over an upright square, whose sides run along the mesh, among all its placements.
//!
//! As a function of the square's centre, the mean of a bilinear density is a quadratic spline along each axis. Every
//! value of a spline is a convex combination of nearby control points, so only the patches with a control point above
//! the best mean need to be searched.

use std::ops::Range;

use super::bezier_patch::{BestMean, BezierPatch, transposed};
use super::peak_search::{PeakSearch, SearchDomain, StopRule};
use super::polygon::{PointUv, U, V};
use super::region::{IndexRect, RegionMaxima, position_of_largest};
use super::separable::SeparableSums;
use super::spline_axis::{SplineAxis, SplinePosition};
use super::window::{CentreRect, PeakBounds, Placement, single_centre};
use crate::field::Grid;

pub(super) struct UprightSearch {
    u: SplineAxis,
    v: SplineAxis,
    /// The spline's control points.
    controls: SeparableSums,
    maxima: RegionMaxima,
}

impl UprightSearch {
    pub fn new(grid: &Grid, side_mm: f64) -> Self {
        let (u, u_weights) = SplineAxis::new(&grid.u_mm, side_mm);
        let (v, v_weights) = SplineAxis::new(&grid.v_mm, side_mm);
        let controls = SeparableSums::new(&v_weights, &u_weights, grid);
        Self { u, v, controls, maxima: RegionMaxima::default() }
    }

    fn domain_of(&self, controls: IndexRect) -> SearchDomain<Self> {
        SearchDomain { samples: self.controls.samples_of(&controls), placements: controls }
    }

    fn controls_of(&self, [u_mm, v_mm]: CentreRect) -> IndexRect {
        IndexRect { rows: self.v.controls(v_mm), columns: self.u.controls(u_mm) }
    }

    /// Searches every patch that may have a control point above the best mean.
    fn search(&self, computed: &IndexRect, best: &mut BestMean) {
        let Some(high) = self.maxima.reaching(best.to_beat(), computed) else { return };
        for row in intervals_using(&high.rows, &computed.rows) {
            for column in intervals_using(&high.columns, &computed.columns) {
                let can_win = |maxima: &[f32]| maxima[..3].iter().any(|&top| top > best.to_beat());
                if can_win(&self.maxima.rows[row..]) && can_win(&self.maxima.columns[column..]) {
                    self.patch(row, column).search(best);
                }
            }
        }
    }

    /// Returns the spline over one interval of each axis, converted to Bézier form along `u` and then along `v`.
    fn patch(&self, row: usize, column: usize) -> BezierPatch {
        let along_u = |j: usize| {
            let controls = &self.controls.out[(row + j) * self.controls.stride + column..][..3];
            self.u.bezier(column, [controls[0], controls[1], controls[2]])
        };
        let [a, b, c] = transposed([along_u(0), along_u(1), along_u(2)]);
        let net = transposed([self.v.bezier(row, a), self.v.bezier(row, b), self.v.bezier(row, c)]);
        BezierPatch { net, u: SplinePosition::start_of(column), v: SplinePosition::start_of(row), size: 1.0 }
    }
}

impl PeakSearch for UprightSearch {
    /// The control points of the placements' spline intervals.
    type Placements = IndexRect;

    fn domain(&self, centres: CentreRect) -> Option<SearchDomain<Self>> {
        Some(self.domain_of(self.controls_of(centres)))
    }

    fn narrowed(&mut self, envelope: &[f32], domain: &SearchDomain<Self>, cutoff: f32) -> Option<SearchDomain<Self>> {
        let computed = &domain.placements;
        self.controls.apply(envelope, computed);
        self.maxima.scan(&self.controls.out, self.controls.stride, computed);
        let high = self.maxima.reaching(cutoff, computed)?;
        let controls_of = |intervals: Range<usize>| intervals.start..intervals.end + 2;
        Some(self.domain_of(IndexRect {
            rows: controls_of(intervals_using(&high.rows, &computed.rows)),
            columns: controls_of(intervals_using(&high.columns, &computed.columns)),
        }))
    }

    fn samples_near(&self, centre: PointUv) -> IndexRect {
        self.controls.samples_of(&self.controls_of(single_centre(centre)))
    }

    fn mean_near(&mut self, density: &[f32], centre: PointUv) -> f64 {
        self.controls.apply(density, &self.controls_of(single_centre(centre)));
        let u = self.u.position_of(centre[U]);
        let v = self.v.position_of(centre[V]);
        self.patch(v.interval, u.interval).value_at(u.fraction, v.fraction).into()
    }

    /// Ignores the stop rule, since the exact peak costs so little.
    fn peak(&mut self, density: &[f32], domain: &SearchDomain<Self>, _: StopRule) -> PeakBounds {
        let computed = &domain.placements;
        self.controls.apply(density, computed);
        self.maxima.scan(&self.controls.out, self.controls.stride, computed);

        // The peak is most likely near the highest control point, and a good first mean prunes the most.
        let row = interval_at_largest(&self.maxima.rows, &computed.rows);
        let column = interval_at_largest(&self.maxima.columns, &computed.columns);
        let mut best = BestMean::none();
        self.patch(row, column).climb(&mut best);
        self.search(computed, &mut best);

        let placement = Placement { u_mm: self.u.position_mm(best.u), v_mm: self.v.position_mm(best.v), turn_deg: 0.0 };
        PeakBounds::exactly(best.value.max(0.0).into(), placement)
    }
}

/// Returns the interval whose middle control point is the largest, or the nearest interval if the largest is at an end.
fn interval_at_largest(maxima: &[f32], controls: &Range<usize>) -> usize {
    let middle = position_of_largest(maxima, controls).clamp(controls.start + 1, controls.end - 2);
    middle - 1
}

/// Returns the intervals that have any of their three control points in `high`, and all in `computed`.
fn intervals_using(high: &Range<usize>, computed: &Range<usize>) -> Range<usize> {
    let start = high.start.saturating_sub(2).max(computed.start);
    let end = high.end.min(computed.end - 2);
    start..end
}
