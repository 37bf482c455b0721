//! The maximum of one biquadratic piece of the upright square's mean, by branch and bound.
//!
//! A Bézier patch is a convex combination of its nine control values, so the largest of them is an upper bound on it.
//! Subdivision brings the control values closer to the surface. A patch is subdivided until its bound is within the
//! tolerance of the best mean found.

use super::region::any_value;
use super::spline_axis::SplinePosition;

/// No placement exceeds the reported peak by more than this fraction (0.0001 dB). Our choice, well above the rounding
/// of `f32` sums.
const TOLERANCE: f32 = 2.5e-5;

/// The factor that turns the upright search's peak into an upper bound.
pub(super) const BOUND_FACTOR: f64 = 1.0 + TOLERANCE as f64;

/// A parabola from t = 0 to 1 in Bézier form: its start, its control value and its end.
type BezierCurve = [f32; 3];

/// A biquadratic in Bézier form, as three curves side by side.
type ControlNet = [BezierCurve; 3];

/// The highest mean found so far.
pub(super) struct BestMean {
    pub value: f32,
    pub u: SplinePosition,
    pub v: SplinePosition,
}

impl BestMean {
    /// Returns a value that any mean beats.
    pub fn none() -> Self {
        Self { value: -1.0, u: SplinePosition::start_of(0), v: SplinePosition::start_of(0) }
    }

    /// Returns the level that a patch's bound must exceed for the patch to be searched.
    pub fn to_beat(&self) -> f32 {
        self.value * (1.0 + TOLERANCE)
    }
}

/// The window's mean as a function of its centre, over all or a square part of one spline interval along each axis.
pub(super) struct BezierPatch {
    /// The control values, indexed `[v][u]`.
    pub net: ControlNet,
    /// The start of the patch along each axis.
    pub u: SplinePosition,
    pub v: SplinePosition,
    /// The side of the patch, as a fraction of the intervals.
    pub size: f32,
}

impl BezierPatch {
    /// Returns the mean at these fractions of the patch's sides.
    pub fn value_at(&self, u: f32, v: f32) -> f32 {
        value_at(section(self.net, u), v)
    }

    /// Raises `best` by coordinate ascent. This usually finds the maximum, and `search` then proves it.
    pub fn climb(&self, best: &mut BestMean) {
        let mut u = 0.5;
        let mut v = 0.5;
        for _ in 0..2 {
            u = argmax(section(transposed(self.net), v));
            v = argmax(section(self.net, u));
        }
        let value = self.value_at(u, v);
        if value > best.value {
            *best = BestMean { value, u: self.u.advanced(u * self.size), v: self.v.advanced(v * self.size) };
        }
    }

    /// Raises `best` until nothing in the patch beats it by more than `TOLERANCE`.
    pub fn search(&self, best: &mut BestMean) {
        // Each halving brings the control values four times closer to the surface. Below this size, rounding dominates.
        const SMALLEST: f32 = 1.0 / 1024.0;
        if !self.can_beat(best) || self.size < SMALLEST {
            return;
        }
        let is_whole = self.size == 1.0;
        if is_whole || self.has_corner_above(best.value) {
            self.climb(best);
        }
        let size = self.size / 2.0;
        for (i, half) in split(self.net).into_iter().enumerate() {
            for (j, net) in split(half).into_iter().enumerate() {
                let u = self.u.advanced(i as f32 * size);
                let v = self.v.advanced(j as f32 * size);
                Self { net, u, v, size }.search(best);
            }
        }
    }

    fn can_beat(&self, best: &BestMean) -> bool {
        any_value(self.net.as_flattened(), |control| control > best.to_beat())
    }

    /// The corners of a net lie on the surface, so each is a mean that is attained.
    fn has_corner_above(&self, value: f32) -> bool {
        let [first, _, last] = self.net;
        [first[0], first[2], last[0], last[2]].iter().any(|&corner| corner > value)
    }
}

#[inline]
pub(super) fn transposed([a, b, c]: ControlNet) -> ControlNet {
    [[a[0], b[0], c[0]], [a[1], b[1], c[1]], [a[2], b[2], c[2]]]
}

fn value_at([start, control, end]: BezierCurve, t: f32) -> f32 {
    let slope = 2.0 * (control - start);
    let quadratic = start - control + end - control;
    start + t * (slope + t * quadratic)
}

/// Returns the curve that runs across the net's three curves at their parameter `t`.
fn section([a, b, c]: ControlNet, t: f32) -> BezierCurve {
    [value_at(a, t), value_at(b, t), value_at(c, t)]
}

/// Returns the `t` at which a curve is highest.
fn argmax([start, control, end]: BezierCurve) -> f32 {
    if control > start && control > end {
        (control - start) / (control - start + control - end)
    } else if end > start {
        1.0
    } else {
        0.0
    }
}

/// Splits a curve at t = 1/2 by de Casteljau's algorithm.
fn halves([start, control, end]: BezierCurve) -> [BezierCurve; 2] {
    let left = 0.5 * (start + control);
    let right = 0.5 * (control + end);
    let middle = 0.5 * (left + right);
    [[start, left, middle], [middle, right, end]]
}

/// Splits each of the net's curves in two. Both halves are transposed, so a second split is along the other axis.
fn split([a, b, c]: ControlNet) -> [ControlNet; 2] {
    let [a_low, a_high] = halves(a);
    let [b_low, b_high] = halves(b);
    let [c_low, c_high] = halves(c);
    [transposed([a_low, b_low, c_low]), transposed([a_high, b_high, c_high])]
}
