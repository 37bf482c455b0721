//! The highest point of one biquadratic piece of the upright square's mean.
//!
//! In Bézier form a piece never exceeds its nine control values, and halving it brings them closer
//! to the surface. So a piece is halved until it is beaten, or shown to hold nothing higher.

use super::region::any_is;
use super::travel::Position;

/// No placement exceeds the peak by more than this share (0.0001 dB). Our choice, well above the
/// rounding of 32-bit sums.
const TOLERANCE: f32 = 2.5e-5;

/// Times this, the peak is a bound.
pub(super) const SLACK: f64 = 1.0 + TOLERANCE as f64;

/// A parabola from t = 0 to 1 in Bézier form: its start, its control value and its end.
type Curve = [f32; 3];

/// A biquadratic in Bézier form, as three curves side by side.
type Net = [Curve; 3];

/// The highest mean found so far.
pub(super) struct Best {
    pub value: f32,
    pub u: Position,
    pub v: Position,
}

impl Best {
    /// Any mean beats it.
    pub fn none() -> Self {
        Self { value: -1.0, u: Position::start_of(0), v: Position::start_of(0) }
    }

    pub fn to_beat(&self) -> f32 {
        self.value * (1.0 + TOLERANCE)
    }
}

/// The mean over a square part of one pair of intervals.
pub(super) struct Patch {
    /// Indexed `[v][u]`.
    pub net: Net,
    /// Where the part starts.
    pub u: Position,
    pub v: Position,
    /// Its side, as a share of the intervals.
    pub size: f32,
}

impl Patch {
    /// At these shares of its sides.
    pub fn value_at(&self, u: f32, v: f32) -> f32 {
        value_at(section(self.net, u), v)
    }

    /// Goes uphill along one direction at a time. This finds the top, and `search` proves it.
    pub fn climb(&self, best: &mut Best) {
        let mut u = 0.5;
        let mut v = 0.5;
        for _ in 0..2 {
            u = summit(section(transposed(self.net), v));
            v = summit(section(self.net, u));
        }
        let value = self.value_at(u, v);
        if value > best.value {
            *best = Best { value, u: self.u.advanced(u * self.size), v: self.v.advanced(v * self.size) };
        }
    }

    /// Raises `best` until nothing in the patch beats it by more than `TOLERANCE`.
    pub fn search(&self, best: &mut Best) {
        // Each halving brings the net four times closer to the surface; past this, rounding rules.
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

    fn can_beat(&self, best: &Best) -> bool {
        any_is(self.net.as_flattened(), |control| control > best.to_beat())
    }

    /// The corners of a net lie on the surface, so each is a mean that is attained.
    fn has_corner_above(&self, value: f32) -> bool {
        let [first, _, last] = self.net;
        [first[0], first[2], last[0], last[2]].iter().any(|&corner| corner > value)
    }
}

#[inline]
pub(super) fn transposed([a, b, c]: Net) -> Net {
    [[a[0], b[0], c[0]], [a[1], b[1], c[1]], [a[2], b[2], c[2]]]
}

fn value_at([start, control, end]: Curve, t: f32) -> f32 {
    let slope = 2.0 * (control - start);
    let bend = start - control + end - control;
    start + t * (slope + t * bend)
}

/// The curve across the net's three curves, where each is at `t`.
fn section([a, b, c]: Net, t: f32) -> Curve {
    [value_at(a, t), value_at(b, t), value_at(c, t)]
}

/// The `t` at which a curve is highest.
fn summit([start, control, end]: Curve) -> f32 {
    if control > start && control > end {
        (control - start) / (control - start + control - end)
    } else if end > start {
        1.0
    } else {
        0.0
    }
}

/// De Casteljau's construction at t = 1/2.
fn halves([start, control, end]: Curve) -> [Curve; 2] {
    let left = 0.5 * (start + control);
    let right = 0.5 * (control + end);
    let middle = 0.5 * (left + right);
    [[start, left, middle], [middle, right, end]]
}

/// The net cut in two along its curves. Each half is transposed, so a second cut goes the other way.
fn split([a, b, c]: Net) -> [Net; 2] {
    let [a_low, a_high] = halves(a);
    let [b_low, b_high] = halves(b);
    let [c_low, c_high] = halves(c);
    [transposed([a_low, b_low, c_low]), transposed([a_high, b_high, c_high])]
}
