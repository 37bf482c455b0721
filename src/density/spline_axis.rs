//! The mean over an upright square as a function of its centre along one axis.
//!
//! The density is linear between mesh lines, so its moving average is a quadratic spline, with a knot wherever a side
//! of the square crosses a mesh line. Each control point of the spline is a weighted sum of the samples.

use std::ops::Range;

use super::polygon::cell_of;
use super::separable::LineWeights;
use crate::field::SAME_PLACE_MM;

/// A position of the square's centre: an interval between knots, and a fraction of the way across it.
#[derive(Clone, Copy)]
pub(super) struct SplinePosition {
    pub interval: usize,
    pub fraction: f32,
}

impl SplinePosition {
    pub fn start_of(interval: usize) -> Self {
        Self { interval, fraction: 0.0 }
    }

    pub fn advanced(self, fraction: f32) -> Self {
        Self { fraction: self.fraction + fraction, ..self }
    }
}

/// The knots of the spline along one axis.
pub(super) struct SplineAxis {
    /// The centres, in mm, at which a side of the square crosses a mesh line or touches the plane's edge.
    knots: Vec<f64>,
    /// For each knot, the fraction of the way from the control point before it to the one after it at which its value
    /// lies.
    knot_ratios: Vec<f32>,
}

impl SplineAxis {
    /// Returns the axis and the weights of its control points: the first knot, one point per interval, and the last
    /// knot.
    pub fn new(lines: &[f64], side_mm: f64) -> (Self, Vec<LineWeights>) {
        // The plane may be narrower than the square by the rounding of its coordinates.
        let half_mm = side_mm.min(lines[lines.len() - 1] - lines[0]) / 2.0;
        let mean_at = |centre_mm| LineWeights::integral(lines, centre_mm - half_mm, centre_mm + half_mm, 0.5 / half_mm);
        let knots = knots(lines, half_mm);
        let controls = controls(&knots, mean_at);
        let knot_ratios = knot_ratios(&knots);
        (Self { knots, knot_ratios }, controls)
    }

    /// Returns the control points for all centres in this range. Interval `k` depends on those from `k` to `k + 2`.
    pub fn controls(&self, [low_mm, high_mm]: [f64; 2]) -> Range<usize> {
        cell_of(&self.knots, low_mm)..cell_of(&self.knots, high_mm) + 3
    }

    /// Converts the three control points of an interval to its Bézier form.
    #[inline]
    pub fn bezier(&self, interval: usize, [before, control, after]: [f32; 3]) -> [f32; 3] {
        let at_start = before + (control - before) * self.knot_ratios[interval];
        let at_end = control + (after - control) * self.knot_ratios[interval + 1];
        [at_start, control, at_end]
    }

    pub fn position_of(&self, centre_mm: f64) -> SplinePosition {
        let interval = cell_of(&self.knots, centre_mm);
        let start = self.knots[interval];
        let length = self.knots[interval + 1] - start;
        // A square with no room to move has an interval without a length.
        let fraction = if length > 0.0 { ((centre_mm - start) / length).clamp(0.0, 1.0) } else { 0.0 };
        SplinePosition { interval, fraction: fraction as f32 }
    }

    pub fn position_mm(&self, at: SplinePosition) -> f64 {
        let start = self.knots[at.interval];
        let end = self.knots[at.interval + 1];
        start + f64::from(at.fraction) * (end - start)
    }
}

/// Returns the lowest and the highest centre, and between them every centre that puts a side on a mesh line.
fn knots(lines: &[f64], half_mm: f64) -> Vec<f64> {
    let low = lines[0] + half_mm;
    let high = lines[lines.len() - 1] - half_mm;
    let crossings = lines.iter().flat_map(|line| [line - half_mm, line + half_mm]);
    let inner = crossings.filter(|knot| knot - low > SAME_PLACE_MM && high - knot > SAME_PLACE_MM);
    let mut knots = vec![low];
    knots.extend(inner);
    knots.sort_by(f64::total_cmp);
    knots.dedup_by(|later, earlier| *later - *earlier < SAME_PLACE_MM);
    // This knot is added after the duplicates are removed, so that a square with no room to move has one interval.
    knots.push(high);
    knots
}

fn controls(knots: &[f64], mean_at: impl Fn(f64) -> LineWeights) -> Vec<LineWeights> {
    let at_knots: Vec<LineWeights> = knots.iter().map(|&knot| mean_at(knot)).collect();
    let intervals = knots.len() - 1;
    let mut controls = vec![at_knots[0].clone()];
    for interval in 0..intervals {
        let (start, end) = (&at_knots[interval], &at_knots[interval + 1]);
        let middle = mean_at(knots[interval].midpoint(knots[interval + 1]));
        // A parabola's middle lies halfway between its chord and its control point.
        let control = |line| 2.0 * middle.at(line) - start.at(line).midpoint(end.at(line));
        let lines = start.first.min(end.first)..start.span().end.max(end.span().end);
        controls.push(LineWeights { first: lines.start, values: lines.map(control).collect() });
    }
    controls.push(at_knots[intervals].clone());
    controls
}

/// Computes `SplineAxis::knot_ratios`. The spline's slope is continuous, so a knot divides the line between two control
/// points in the ratio of their intervals' lengths.
fn knot_ratios(knots: &[f64]) -> Vec<f32> {
    let mut knot_ratios = vec![0.0];
    for three in knots.windows(3) {
        knot_ratios.push(((three[1] - three[0]) / (three[2] - three[0])) as f32);
    }
    knot_ratios.push(1.0);
    knot_ratios
}
