//! The mean over an upright square as the square travels along one direction.
//!
//! The density is linear between mesh lines, so the mean is a quadratic spline of the position.
//! Each value of that spline, and each control point, is a weighted sum of the samples.

use std::ops::Range;

use super::weights::Weights;
use crate::field::SAME_PLACE_MM;

/// The cheap bound covers the placements within this share of the side at once. Our choice,
/// which bears on the speed and not on the guarantee.
const GROUP_LENGTH: f64 = 0.08;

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

/// The weights of the mean at one position, in the density's precision.
pub(super) struct Mean {
    pub first_line: usize,
    pub weights: Vec<f32>,
}

/// The square's positions along one direction.
pub(super) struct Travel {
    /// Positions of its centre at which an edge crosses a mesh line.
    knots: Vec<f64>,
    /// Where each knot's value lies between the two control points around it.
    blends: Vec<f32>,
    /// Runs of the intervals between knots.
    groups: Vec<Range<usize>>,
    /// Per group, the mean at its middle.
    pub middles: Vec<Mean>,
}

pub(super) struct SplineWeights {
    /// Of the first knot, of each interval's control point, and of the last knot.
    pub controls: Vec<Weights>,
    /// Per group, weights that none of its placements exceeds.
    pub envelopes: Vec<Weights>,
}

impl Travel {
    pub fn new(lines: &[f64], side_mm: f64) -> (Self, SplineWeights) {
        // The plane may be narrower than the square by the rounding of its coordinates.
        let half_mm = side_mm.min(lines[lines.len() - 1] - lines[0]) / 2.0;
        let mean_at = |centre: f64| Weights::integral(lines, centre - half_mm, centre + half_mm, 0.5 / half_mm);
        let knots = knots(lines, half_mm);
        let groups = groups(&knots, GROUP_LENGTH * side_mm);

        let at_knots: Vec<Weights> = knots.iter().map(|&knot| mean_at(knot)).collect();
        let controls = controls(&knots, &at_knots, mean_at);
        let envelopes = groups.iter().map(|group| envelope(group, &at_knots, &controls)).collect();

        let middle = |group: &Range<usize>| {
            let mean = mean_at(knots[group.start].midpoint(knots[group.end]));
            Mean { first_line: mean.first, weights: mean.values.iter().map(|&weight| weight as f32).collect() }
        };
        let middles = groups.iter().map(middle).collect();
        let blends = blends(&knots);
        (Self { knots, blends, groups, middles }, SplineWeights { controls, envelopes })
    }

    /// The control points of these groups. Interval `k` is governed by those from `k` to `k + 2`.
    pub fn controls(&self, groups: &Range<usize>) -> Range<usize> {
        let first = &self.groups[groups.start];
        let last = &self.groups[groups.end - 1];
        first.start..last.end + 2
    }

    /// Three control points as the Bézier form of the interval that they govern.
    #[inline]
    pub fn bezier(&self, interval: usize, [before, own, after]: [f32; 3]) -> [f32; 3] {
        let at_start = before + (own - before) * self.blends[interval];
        let at_end = own + (after - own) * self.blends[interval + 1];
        [at_start, own, at_end]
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

fn groups(knots: &[f64], length_mm: f64) -> Vec<Range<usize>> {
    let mut groups: Vec<Range<usize>> = Vec::new();
    for interval in 0..knots.len() - 1 {
        match groups.last_mut() {
            Some(group) if knots[interval] - knots[group.start] < length_mm => group.end = interval + 1,
            _ => groups.push(interval..interval + 1),
        }
    }
    groups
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

/// Each line's largest weight among a group's knots and control points. No density is negative,
/// so the sum with these weights is at least the mean at any placement of the group.
fn envelope(group: &Range<usize>, at_knots: &[Weights], controls: &[Weights]) -> Weights {
    let at_knots = &at_knots[group.start..=group.end];
    let controls = &controls[group.start + 1..=group.end];
    Weights::merged(at_knots, |line| {
        let mut largest = 0.0;
        for weights in at_knots.iter().chain(controls) {
            largest = weights.at(line).max(largest);
        }
        largest
    })
}
