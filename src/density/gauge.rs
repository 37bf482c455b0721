//! From E × H* to a metric's local density, and to bounds on it, a vector of points at a time.
//!
//! With r = ‖Re S‖, n = Re S · normal, the elevation θ = asin(n / r) and the grazing angle θ₀:
//! `total` is r, `n+` is max(n, 0), and `tot+` is the lower of r and the *ramp* r max(θ, 0) / θ₀.

use pulp::Simd;

use super::poynting::{GRAZING_DEG, Metric, Normal};
use super::simd::Vector;
use super::superposition::{Swing, Triple, dot};

#[derive(Clone, Copy)]
pub(super) struct Gauge {
    pub metric: Metric,
    pub normal: Normal,
}

/// An arc of phases, as points (cos φ, sin φ). It lies in the triangle of its ends and its corner, where the tangents
/// at the ends meet. S is linear in these points, so every S on the arc is one and the same blend of those three.
#[derive(Clone, Copy)]
pub(super) struct Triangle<S: Simd> {
    start: [Vector<S>; 2],
    end: [Vector<S>; 2],
    corner: [Vector<S>; 2],
    /// 1 / (2 cos α), for half the arc's angle α. The root of the product of the ends' shares in a blend is
    /// the corner's share times this.
    ends_per_corner: Vector<S>,
    /// Times the radius of S's ellipse, this covers what the ramp lacks of being convex.
    ramp_allowance: Vector<S>,
}

#[inline(always)]
pub(super) fn direction<S: Simd>(simd: S, phase_rad: f64, radius: f64) -> [Vector<S>; 2] {
    let (sin, cos) = phase_rad.sin_cos();
    [Vector::splat(simd, (radius * cos) as f32), Vector::splat(simd, (radius * sin) as f32)]
}

impl<S: Simd> Triangle<S> {
    /// Of an arc of up to a third of a turn.
    #[inline(always)]
    pub fn around(simd: S, [start_rad, end_rad]: [f64; 2]) -> Self {
        let half_rad = (end_rad - start_rad) / 2.0;
        // The ramp is convex in n and in the tangential norm, but falls with the latter, by at most this slope.
        let grazing_rad = GRAZING_DEG.to_radians();
        let slope = (grazing_rad.sin() - grazing_rad * grazing_rad.cos()) / grazing_rad;
        // A blend's mean distance from the three is at most its corner's share times this many radii.
        let distance = (2.0 + 1.0 / (1.0 + half_rad.cos())) * half_rad.tan();
        Self {
            start: direction(simd, start_rad, 1.0),
            end: direction(simd, end_rad, 1.0),
            corner: direction(simd, start_rad + half_rad, half_rad.cos().recip()),
            ends_per_corner: Vector::splat(simd, (0.5 / half_rad.cos()) as f32),
            ramp_allowance: Vector::splat(simd, (slope * distance) as f32),
        }
    }

    /// The norm is convex, so its value at the corner does for it what `Meter::at_corner` does for a metric.
    #[inline(always)]
    pub fn norm_at_corner(&self, swing: &Swing<S>) -> Vector<S> {
        norm(swing.at(self.corner))
    }
}

#[inline(always)]
pub(super) fn norm<S: Simd>(vector: Triple<S>) -> Vector<S> {
    dot(vector, vector).sqrt()
}

/// `mod+` from its two parts. This is convex and rises with each, so it carries their bounds over.
#[inline(always)]
pub(super) fn with_reactive<S: Simd>(leaving: Vector<S>, reactive: Vector<S>) -> Vector<S> {
    (leaving * leaving + reactive * reactive).sqrt()
}

/// No phase has a larger norm. With D = B cos φ + C sin φ, ‖A + D‖² is ‖A‖² + 2 A · D + ‖D‖².
#[inline(always)]
pub(super) fn norm_ceiling<S: Simd>(&Swing { constant: a, with_cos: b, with_sin: c }: &Swing<S>) -> Vector<S> {
    let along_b = dot(a, b);
    let along_c = dot(a, c);
    let along = (along_b * along_b + along_c * along_c).sqrt();
    (dot(a, a) + (along + along) + (dot(b, b) + dot(c, c))).sqrt()
}

/// A gauge's constants as vectors. It reads the real part of E × H*, which for `mod+` gives its `tot+`.
#[derive(Clone, Copy)]
pub(super) struct Meter<S: Simd> {
    simd: S,
    metric: Metric,
    normal: Triple<S>,
}

impl Gauge {
    pub fn counts_imaginary(self) -> bool {
        self.metric == Metric::ModulusPlus
    }

    #[inline(always)]
    pub fn meter<S: Simd>(self, simd: S) -> Meter<S> {
        let mut normal = [Vector::splat(simd, 0.0); 3];
        normal[self.normal.axis] = Vector::splat(simd, self.normal.sign as f32);
        Meter { simd, metric: self.metric, normal }
    }
}

/// The two values whose lower is `tot+`.
#[derive(Clone, Copy)]
struct Sides<S: Simd> {
    total: Vector<S>,
    ramp: Vector<S>,
}

impl<S: Simd> Meter<S> {
    #[inline(always)]
    fn constant(self, value: f32) -> Vector<S> {
        Vector::splat(self.simd, value)
    }

    #[inline(always)]
    fn outward(self, s: Triple<S>) -> Vector<S> {
        dot(s, self.normal).max(self.constant(0.0))
    }

    #[inline(always)]
    fn sides(self, s: Triple<S>) -> Sides<S> {
        let one = self.constant(1.0);
        let total = norm(s);
        let outward = self.outward(s);
        let sine = (outward / total.max(self.constant(f32::MIN_POSITIVE))).min(one);
        // asin x = x + x³/6 + 3x⁵/40 + …. Up to 5°, these three terms are exact in 32 bits.
        // Beyond, their sum stays above the ramp's tangent at 5°, and so above the total.
        let square = sine * sine;
        let higher_terms = self.constant(1.0 / 6.0) + square * self.constant(0.075);
        let per_grazing = self.constant(GRAZING_DEG.to_radians().recip() as f32);
        Sides { total, ramp: outward * (one + square * higher_terms) * per_grazing }
    }

    #[inline(always)]
    pub fn density(self, s: Triple<S>) -> Vector<S> {
        match self.metric {
            Metric::Total => norm(s),
            Metric::NormalPlus => self.outward(s),
            Metric::TotalPlus | Metric::ModulusPlus => {
                let Sides { total, ramp } = self.sides(s);
                total.min(ramp)
            }
        }
    }

    /// The most that any phase sends outward.
    #[inline(always)]
    fn outward_ceiling(self, swing: &Swing<S>) -> Vector<S> {
        let b = dot(swing.with_cos, self.normal);
        let c = dot(swing.with_sin, self.normal);
        (dot(swing.constant, self.normal) + (b * b + c * c).sqrt()).max(self.constant(0.0))
    }

    /// No phase has a higher density.
    #[inline(always)]
    pub fn ceiling(self, swing: &Swing<S>) -> Vector<S> {
        match self.metric {
            Metric::Total => norm_ceiling(swing),
            Metric::NormalPlus => self.outward_ceiling(swing),
            Metric::TotalPlus | Metric::ModulusPlus => {
                // θ / θ₀ is at most sin θ / sin θ₀ up to θ₀, and beyond it that ratio is over 1.
                let per_sine = self.constant(GRAZING_DEG.to_radians().sin().recip() as f32);
                norm_ceiling(swing).min(self.outward_ceiling(swing) * per_sine)
            }
        }
    }

    /// A value for the triangle's corner, such that on the arc the density never exceeds the blend of this and its
    /// values at the ends. For a convex metric that is the density at the corner.
    #[inline(always)]
    pub fn at_corner(self, swing: &Swing<S>, triangle: &Triangle<S>) -> Vector<S> {
        if self.metric.is_convex() {
            return self.density(swing.at(triangle.corner));
        }
        let zero = self.constant(0.0);
        let start = self.sides(swing.at(triangle.start));
        let end = self.sides(swing.at(triangle.end));
        let corner = self.sides(swing.at(triangle.corner));
        let radius = (dot(swing.with_cos, swing.with_cos) + dot(swing.with_sin, swing.with_sin)).sqrt();
        // Where all three flow inward, so does every blend, and the ramp is zero on the whole arc.
        let allowance = (start.ramp + end.ramp + corner.ramp).if_positive(radius * triangle.ramp_allowance, zero);
        let by_ramp = corner.ramp + allowance;

        // Each side bounds the density, and one that is the lower at both ends meets it there.
        let start_lead = start.ramp - start.total;
        let end_lead = end.ramp - end.total;
        let by_one_side = (start_lead + end_lead).if_positive(corner.total, by_ramp);
        // Otherwise each side overshoots at one end. The lower overshoot is at most their geometric mean.
        let overshoots = (zero - start_lead * end_lead).max(zero);
        let by_both = corner.total.max(by_ramp) + overshoots.sqrt() * triangle.ends_per_corner;
        overshoots.if_positive(by_both, by_one_side)
    }
}
