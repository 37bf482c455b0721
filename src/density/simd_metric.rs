//! The local density of each metric, and two upper bounds on a pair's density, for one SIMD vector of points at a time.
//!
//! Here S is the real part of the Poynting vector, r = ‖S‖, n is its component along the outward normal, and t the norm
//! of its tangential part. θ = asin(n / r) is its elevation above the surface, and θ₀ = 5° the grazing angle.
//!
//! ```text
//! total = r        n+ = max(n, 0)        tot+ = min(r, T), with the taper T = r max(θ, 0) / θ₀
//! ```
//!
//! A pair has S = A + B cos φ + C sin φ. `SimdMetric::envelope` bounds its density over all phases φ, and
//! `SimdMetric::at_apex` over an arc of phases.

use pulp::Simd;

use super::poynting::{GRAZING_DEG, Metric, Normal};
use super::simd::SimdF32;
use super::superposition::{SimdXyz, Sinusoid, dot};

/// A metric, with the outward normal of the surface on which it is evaluated.
#[derive(Clone, Copy)]
pub(super) struct OrientedMetric {
    pub metric: Metric,
    pub normal: Normal,
}

/// The triangle that encloses an arc of phases on the unit circle of the points (cos φ, sin φ).
///
/// Its vertices are the arc's start, its end, and the *apex*, where the tangents at those two meet. Let α be half the
/// arc's angle. The point at the angle ψ from the arc's middle is the convex combination a·start + b·end + c·apex, with
///
/// ```text
/// a = (1 − cos(α − ψ)) / (2 sin²α)      b = (1 − cos(α + ψ)) / (2 sin²α)      c = 1 − a − b = 2 cos α √(ab)
/// ```
///
/// S is an affine function of the point, so S = a S(start) + b S(end) + c S(apex), with the same weights at every
/// sample.
#[derive(Clone, Copy)]
pub(super) struct ArcTriangle<S: Simd> {
    start: [SimdF32<S>; 2],
    end: [SimdF32<S>; 2],
    apex: [SimdF32<S>; 2],
    /// The ratio √(ab) / c, which is 1 / (2 cos α) everywhere on the arc.
    mean_weight_ratio: SimdF32<S>,
    /// The product L D in step 2 of the proof at `SimdMetric::at_apex`.
    taper_allowance: SimdF32<S>,
}

/// Returns the point radius × (cos φ, sin φ).
#[inline(always)]
pub(super) fn direction<S: Simd>(simd: S, phase_rad: f64, radius: f64) -> [SimdF32<S>; 2] {
    let (sin, cos) = phase_rad.sin_cos();
    [SimdF32::splat(simd, (radius * cos) as f32), SimdF32::splat(simd, (radius * sin) as f32)]
}

impl<S: Simd> ArcTriangle<S> {
    /// Returns the triangle around an arc of at most 120°.
    #[inline(always)]
    pub fn around(simd: S, [start_rad, end_rad]: [f64; 2]) -> Self {
        let half_rad = (end_rad - start_rad) / 2.0;
        // The Lipschitz constant L and the distance D are derived at `SimdMetric::at_apex`.
        let grazing_rad = GRAZING_DEG.to_radians();
        let lipschitz = (grazing_rad.sin() - grazing_rad * grazing_rad.cos()) / grazing_rad;
        let distance = (2.0 + 1.0 / (1.0 + half_rad.cos())) * half_rad.tan();
        Self {
            start: direction(simd, start_rad, 1.0),
            end: direction(simd, end_rad, 1.0),
            apex: direction(simd, start_rad + half_rad, half_rad.cos().recip()),
            mean_weight_ratio: SimdF32::splat(simd, (0.5 / half_rad.cos()) as f32),
            taper_allowance: SimdF32::splat(simd, (lipschitz * distance) as f32),
        }
    }

    /// Returns the norm at the apex. The norm is convex, so this value bounds it as `SimdMetric::at_apex` bounds a
    /// metric.
    #[inline(always)]
    pub fn norm_at_apex(&self, sinusoid: &Sinusoid<S>) -> SimdF32<S> {
        norm(sinusoid.at(self.apex))
    }
}

#[inline(always)]
pub(super) fn norm<S: Simd>(vector: SimdXyz<S>) -> SimdF32<S> {
    dot(vector, vector).sqrt()
}

/// Returns `mod+` from `tot+` and ‖Im S‖. The function is convex and rises with both, so it turns their envelopes, or
/// their apex values, into that of `mod+`.
#[inline(always)]
pub(super) fn with_reactive<S: Simd>(total_plus: SimdF32<S>, reactive: SimdF32<S>) -> SimdF32<S> {
    (total_plus * total_plus + reactive * reactive).sqrt()
}

/// Returns an upper bound on ‖A + B cos φ + C sin φ‖ over all φ.
///
/// With P = B cos φ + C sin φ, the squared norm is ‖A‖² + 2 A · P + ‖P‖². By the Cauchy–Schwarz inequality,
/// A · P ≤ √((A · B)² + (A · C)²) and ‖P‖² ≤ ‖B‖² + ‖C‖².
#[inline(always)]
pub(super) fn norm_envelope<S: Simd>(&Sinusoid { constant: a, with_cos: b, with_sin: c }: &Sinusoid<S>) -> SimdF32<S> {
    let along_b = dot(a, b);
    let along_c = dot(a, c);
    let along = (along_b * along_b + along_c * along_c).sqrt();
    (dot(a, a) + (along + along) + (dot(b, b) + dot(c, c))).sqrt()
}

/// An `OrientedMetric` in SIMD registers. It takes only the real part of E × H*, so for `mod+` it gives `tot+`.
#[derive(Clone, Copy)]
pub(super) struct SimdMetric<S: Simd> {
    simd: S,
    metric: Metric,
    normal: SimdXyz<S>,
}

impl OrientedMetric {
    pub fn counts_imaginary(self) -> bool {
        self.metric == Metric::ModulusPlus
    }

    #[inline(always)]
    pub fn in_registers<S: Simd>(self, simd: S) -> SimdMetric<S> {
        let mut normal = [SimdF32::splat(simd, 0.0); 3];
        normal[self.normal.axis] = SimdF32::splat(simd, self.normal.sign as f32);
        SimdMetric { simd, metric: self.metric, normal }
    }
}

/// The norm r and the taper T, of which `tot+` is the lower.
#[derive(Clone, Copy)]
struct TotalPlusBranches<S: Simd> {
    total: SimdF32<S>,
    taper: SimdF32<S>,
}

impl<S: Simd> SimdMetric<S> {
    #[inline(always)]
    fn constant(self, value: f32) -> SimdF32<S> {
        SimdF32::splat(self.simd, value)
    }

    /// Returns max(n, 0).
    #[inline(always)]
    fn outward(self, s: SimdXyz<S>) -> SimdF32<S> {
        dot(s, self.normal).max(self.constant(0.0))
    }

    #[inline(always)]
    fn branches(self, s: SimdXyz<S>) -> TotalPlusBranches<S> {
        let one = self.constant(1.0);
        let total = norm(s);
        let outward = self.outward(s);
        let sine = (outward / total.max(self.constant(f32::MIN_POSITIVE))).min(one);
        // With x = sin θ, T = n (asin x / x) / θ₀, and asin x / x = 1 + x²/6 + 3x⁴/40 + …. Up to θ₀ these three terms
        // are exact in `f32`. Beyond θ₀ they keep T above its tangent at θ₀, and so above r.
        let square = sine * sine;
        let higher_terms = self.constant(1.0 / 6.0) + square * self.constant(0.075);
        let per_grazing = self.constant(GRAZING_DEG.to_radians().recip() as f32);
        TotalPlusBranches { total, taper: outward * (one + square * higher_terms) * per_grazing }
    }

    #[inline(always)]
    pub fn density(self, s: SimdXyz<S>) -> SimdF32<S> {
        match self.metric {
            Metric::Total => norm(s),
            Metric::NormalPlus => self.outward(s),
            Metric::TotalPlus | Metric::ModulusPlus => {
                let TotalPlusBranches { total, taper } = self.branches(s);
                total.min(taper)
            }
        }
    }

    /// Returns the maximum of `n+` over all phases, which is the mean of its sinusoid plus the amplitude.
    #[inline(always)]
    fn outward_envelope(self, sinusoid: &Sinusoid<S>) -> SimdF32<S> {
        let b = dot(sinusoid.with_cos, self.normal);
        let c = dot(sinusoid.with_sin, self.normal);
        (dot(sinusoid.constant, self.normal) + (b * b + c * c).sqrt()).max(self.constant(0.0))
    }

    /// Returns the *envelope*: an upper bound on the density over all phases.
    #[inline(always)]
    pub fn envelope(self, sinusoid: &Sinusoid<S>) -> SimdF32<S> {
        match self.metric {
            Metric::Total => norm_envelope(sinusoid),
            Metric::NormalPlus => self.outward_envelope(sinusoid),
            Metric::TotalPlus | Metric::ModulusPlus => {
                // tot+ ≤ n / sin θ₀. Up to θ₀, θ / θ₀ ≤ sin θ / sin θ₀ since the sine is concave. Beyond it,
                // n / sin θ₀ ≥ r.
                let per_sine = self.constant(GRAZING_DEG.to_radians().sin().recip() as f32);
                norm_envelope(sinusoid).min(self.outward_envelope(sinusoid) * per_sine)
            }
        }
    }

    /// Returns a value F for the apex such that, everywhere on the arc, the density f obeys
    ///
    /// ```text
    /// f ≤ a f(start) + b f(end) + c F,      with the weights a, b and c of ArcTriangle.
    /// ```
    ///
    /// `total` and `n+` are convex in S, so F = f(apex) by Jensen's inequality. `tot+` = min(r, T) is not convex. Its
    /// proof bounds r and T separately, with Σ w x standing for a x(start) + b x(end) + c x(apex):
    ///
    /// 1. The norm is convex, so r ≤ Σ w r.
    /// 2. Continue T beyond θ₀ along its tangent, which leaves min(r, T) unchanged. T is then convex in (n, t). It
    ///    falls as t rises, with the Lipschitz constant L = (sin θ₀ − θ₀ cos θ₀) / θ₀. Since n = Σ w n and t ≤ Σ w t,
    ///    it follows that T ≤ Σ w T + L (Σ w t − t).
    /// 3. Moving the point (cos φ, sin φ) by a distance d changes t by at most ρ d, with ρ = √(‖B‖² + ‖C‖²). The
    ///    weighted distance Σ w d from a point of the arc to the vertices is at most c D, with
    ///    D = (2 + 1 / (1 + cos α)) tan α. Of that sum, the apex contributes at most c tan α, and the two ends at most
    ///    c tan α / cos(α/2), where 1 / cos(α/2) ≤ 1 + 1 / (1 + cos α). So T ≤ Σ w T + c L D ρ, which is Σ w T with
    ///    the apex's value raised to T′ = T(apex) + L D ρ.
    /// 4. If r is the lower branch at both ends, step 1 is the claim with F = r(apex). If T is, step 3 is the claim
    ///    with F = T′.
    /// 5. Otherwise the branches cross on the arc. Let δ = |T − r|. In the bounds of steps 1 and 3, the terms of the
    ///    ends exceed a f(start) + b f(end) by a δ(start) in one, and by b δ(end) in the other. The smaller excess is
    ///    at most their geometric mean, and √(ab) = c / (2 cos α). So
    ///    F = max(r(apex), T′) + √(δ(start) δ(end)) / (2 cos α).
    #[inline(always)]
    pub fn at_apex(self, sinusoid: &Sinusoid<S>, triangle: &ArcTriangle<S>) -> SimdF32<S> {
        if self.metric.is_convex() {
            return self.density(sinusoid.at(triangle.apex));
        }
        let zero = self.constant(0.0);
        let start = self.branches(sinusoid.at(triangle.start));
        let end = self.branches(sinusoid.at(triangle.end));
        let apex = self.branches(sinusoid.at(triangle.apex));
        let radius = (dot(sinusoid.with_cos, sinusoid.with_cos) + dot(sinusoid.with_sin, sinusoid.with_sin)).sqrt();
        // Step 3. If no vertex has power flowing outward, T is zero on the whole arc and needs no allowance.
        let allowance = (start.taper + end.taper + apex.taper).if_positive(radius * triangle.taper_allowance, zero);
        let by_taper = apex.taper + allowance;

        // Step 4 applies where T − r has the same sign at both ends.
        let start_gap = start.taper - start.total;
        let end_gap = end.taper - end.total;
        let by_one_branch = (start_gap + end_gap).if_positive(apex.total, by_taper);
        // Step 5 applies where the signs differ.
        let gap_product = (zero - start_gap * end_gap).max(zero);
        let by_both = apex.total.max(by_taper) + gap_product.sqrt() * triangle.mean_weight_ratio;
        gap_product.if_positive(by_both, by_one_branch)
    }
}
