//! The mean over an upright square as the square travels along one direction.
//!
//! The density is linear between mesh lines, so the mean is a quadratic spline of the position.
//! Each value of that spline, and each control point, is a weighted sum of the samples.

use std::ops::Range;

use super::polygon::cell_of;
use super::weights::Weights;
use crate::field::SAME_PLACE_MM;

/// A place of the square's centre: an interval between knots, and a share of the way across it.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub interval: usize,
    pub share: f32,
}

impl Position {
    pub fn start_of(interval: usize) -> Self {
        Self { interval, share: 0.0 }
    }

    pub fn advanced(self, share: f32) -> Self {
        Self { share: self.share + share, ..self }
    }
}

/// The square's positions along one direction.
pub(super) struct Travel {
    /// Positions of its centre at which an edge crosses a mesh line.
    knots: Vec<f64>,
    /// Where each knot's value lies between the two control points around it.
    blends: Vec<f32>,
}

/// The weights of the mean over a side that is centred here.
fn mean_weights(lines: &[f64], side_mm: f64, centre_mm: f64) -> Weights {
    let half_mm = half_side_mm(lines, side_mm);
    Weights::integral(lines, centre_mm - half_mm, centre_mm + half_mm, 0.5 / half_mm)
}

/// The plane may be narrower than the square by the rounding of its coordinates.
fn half_side_mm(lines: &[f64], side_mm: f64) -> f64 {
    side_mm.min(lines[lines.len() - 1] - lines[0]) / 2.0
}

impl Travel {
    /// With the weights of the first knot, of each interval's control point, and of the last knot.
    pub fn new(lines: &[f64], side_mm: f64) -> (Self, Vec<Weights>) {
        let mean_at = |centre_mm: f64| mean_weights(lines, side_mm, centre_mm);
        let knots = knots(lines, half_side_mm(lines, side_mm));
        let at_knots: Vec<Weights> = knots.iter().map(|&knot| mean_at(knot)).collect();
        let controls = controls(&knots, &at_knots, mean_at);
        let blends = blends(&knots);
        (Self { knots, blends }, controls)
    }

    /// The control points of all centres in this range. Interval `k` is governed by those from `k` to `k + 2`.
    pub fn controls(&self, [low_mm, high_mm]: [f64; 2]) -> Range<usize> {
        cell_of(&self.knots, low_mm)..cell_of(&self.knots, high_mm) + 3
    }

    /// Three control points as the Bézier form of the interval that they govern.
    #[inline]
    pub fn bezier(&self, interval: usize, [before, own, after]: [f32; 3]) -> [f32; 3] {
        let at_start = before + (own - before) * self.blends[interval];
        let at_end = own + (after - own) * self.blends[interval + 1];
        [at_start, own, at_end]
    }

    pub fn position_of(&self, centre_mm: f64) -> Position {
        let interval = cell_of(&self.knots, centre_mm);
        let start = self.knots[interval];
        let length = self.knots[interval + 1] - start;
        // A square with no room to move has an interval without a length.
        let share = if length > 0.0 { ((centre_mm - start) / length).clamp(0.0, 1.0) } else { 0.0 };
        Position { interval, share: share as f32 }
    }

    pub fn position_mm(&self, at: Position) -> f64 {
        let start = self.knots[at.interval];
        let end = self.knots[at.interval + 1];
        start + f64::from(at.share) * (end - start)
    }
}

/// The two ends of the travel, and between them every centre that puts an edge on a mesh line.
fn knots(lines: &[f64], half_mm: f64) -> Vec<f64> {
    let low = lines[0] + half_mm;
    let high = lines[lines.len() - 1] - half_mm;
    let crossings = lines.iter().flat_map(|line| [line - half_mm, line + half_mm]);
    let inner = crossings.filter(|knot| knot - low > SAME_PLACE_MM && high - knot > SAME_PLACE_MM);
    let mut knots = vec![low];
    knots.extend(inner);
    knots.sort_by(f64::total_cmp);
    knots.dedup_by(|later, earlier| *later - *earlier < SAME_PLACE_MM);
    // Added last, so that a square with no room to move still has one interval.
    knots.push(high);
    knots
}

fn controls(knots: &[f64], at_knots: &[Weights], mean_at: impl Fn(f64) -> Weights) -> Vec<Weights> {
    let intervals = knots.len() - 1;
    let mut controls = vec![at_knots[0].clone()];
    for interval in 0..intervals {
        let ends = &at_knots[interval..interval + 2];
        let middle = mean_at(knots[interval].midpoint(knots[interval + 1]));
        // A parabola's middle lies halfway between its chord and its control point.
        let control = |line| 2.0 * middle.at(line) - ends[0].at(line).midpoint(ends[1].at(line));
        controls.push(Weights::merged(ends, control));
    }
    controls.push(at_knots[intervals].clone());
    controls
}

/// The spline's slope is continuous, so a knot divides the line between two control points as it
/// divides their two intervals.
fn blends(knots: &[f64]) -> Vec<f32> {
    let mut blends = vec![0.0];
    for three in knots.windows(3) {
        blends.push(((three[1] - three[0]) / (three[2] - three[0])) as f32);
    }
    blends.push(1.0);
    blends
}
