//! From fields to local power density: S = E × H* / 2 for peak phasors, and its metrics.

use std::str::FromStr;

use num_complex::{Complex32, Complex64};
use pulp::Simd;

use super::simd::{Vector, vectorized};
use super::weights::Weights;
use crate::field::{AXES, Plane, Samples, VectorField};
use crate::names::named_enum;

named_enum! {
    /// The definition of local power density.
    Metric {
        /// The norm of Re S, as in FCC Part 0 filings
        Total = "total",
        /// The outward part of Re S along the normal
        NormalPlus = "n+",
        /// The norm of Re S where it points outward
        TotalPlus = "tot+",
        /// As tot+, with the norm of Im S added in quadrature
        ModulusPlus = "mod+",
    }
}

/// Power leaving within this angle of the surface counts in part.
const GRAZING_DEG: f64 = 5.0;

impl Metric {
    pub fn needs_normal(self) -> bool {
        self != Self::Total
    }

    /// Whether the density is convex in S, which lets the phase search prove its bound.
    pub fn is_convex(self) -> bool {
        matches!(self, Self::Total | Self::NormalPlus)
    }
}

/// A surface's outward normal, as in `+z`.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub(crate) struct Normal {
    pub axis: usize,
    pub sign: f64,
}

impl FromStr for Normal {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().to_lowercase().replace('\u{2212}', "-");
        let normals = (0..3).flat_map(|axis| [1.0, -1.0].map(|sign| Self { axis, sign }));
        normals
            .into_iter()
            .find(|normal| normal.to_string() == text)
            .ok_or_else(|| "write one of +x, -x, +y, -y, +z, -z".to_owned())
    }
}

impl std::fmt::Display for Normal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", if self.sign > 0.0 { '+' } else { '-' }, AXES[self.axis])
    }
}

/// The density in W/m² at one point, written as the definitions read: the plain twin of `Flow`.
pub(crate) fn local_density(e: [Complex64; 3], h: [Complex64; 3], metric: Metric, normal: Normal) -> f64 {
    let s = [(1, 2), (2, 0), (0, 1)].map(|(a, b)| 0.5 * (e[a] * h[b].conj() - e[b] * h[a].conj()));
    let norm = |part: fn(&Complex64) -> f64| s.iter().map(|value| part(value).powi(2)).sum::<f64>().sqrt();
    let (total, outward) = (norm(|value| value.re), normal.sign * s[normal.axis].re);
    let gated = || {
        if outward > 0.0 {
            total * ((outward / total).min(1.0).asin().to_degrees() / GRAZING_DEG).min(1.0)
        } else {
            0.0
        }
    };
    match metric {
        Metric::Total => total,
        Metric::NormalPlus => outward.max(0.0),
        Metric::TotalPlus => gated(),
        Metric::ModulusPlus => gated().hypot(norm(|value| value.im)),
    }
}

/// The power through a plane along its flat axis, in W: net, and without regard to direction.
pub(crate) fn flux(plane: &Plane) -> (f64, f64) {
    let grid = &plane.e.grid;
    let [[u0, u1], [v0, v1]] = grid.bounds_mm();
    let (widths, heights) = (Weights::integral(&grid.u_mm, u0, u1, 1e-3), Weights::integral(&grid.v_mm, v0, v1, 1e-3));
    let mut columns = [Samples::zeros(grid.stride()), Samples::zeros(grid.stride())];
    vectorized!(flux_per_column(plane, &heights.values, &mut columns));
    let scale = 0.5 * f64::from(plane.e.largest) * f64::from(plane.h.largest);
    let [net, gross] = columns
        .map(|sums| scale * sums.iter().zip(&widths.values).map(|(&sum, width)| f64::from(sum) * width).sum::<f64>());
    (net, gross)
}

#[inline(always)]
fn flux_per_column<S: Simd>(simd: S, plane: &Plane, heights: &[f64], [net, gross]: &mut [Samples; 2]) {
    let (a, b, stride) = ((plane.e.grid.flat_axis + 1) % 3, (plane.e.grid.flat_axis + 2) % 3, net.len());
    let (zero, per_e, per_h) = (
        Vector::splat(simd, 0.0),
        Vector::splat(simd, plane.e.largest.recip()),
        Vector::splat(simd, plane.h.largest.recip()),
    );
    for (j, &height) in heights.iter().enumerate() {
        for column in (0..stride).step_by(S::F32_LANES) {
            let (at, mut flow) = (j * stride + column, zero);
            for part in 0..2 {
                let (ea, eb) = (
                    Vector::load(simd, plane.e.part(2 * a + part), at),
                    Vector::load(simd, plane.e.part(2 * b + part), at),
                );
                let (ha, hb) = (
                    Vector::load(simd, plane.h.part(2 * a + part), at),
                    Vector::load(simd, plane.h.part(2 * b + part), at),
                );
                flow = flow + (ea * per_e) * (hb * per_h) - (eb * per_e) * (ha * per_h);
            }
            let flow = flow * Vector::splat(simd, height as f32);
            (Vector::load(simd, net, column) + flow).store(net, column);
            (Vector::load(simd, gross, column) + flow.max(zero - flow)).store(gross, column);
        }
    }
}

/// `out = Σ weight × field`, as six padded arrays.
pub(super) fn superpose(terms: &[(&VectorField, Complex32)], out: &mut [f32]) {
    vectorized!(superposition(terms, out));
}

#[inline(always)]
fn superposition<S: Simd>(simd: S, terms: &[(&VectorField, Complex32)], out: &mut [f32]) {
    let len = out.len() / 6;
    for (axis, component) in out.chunks_exact_mut(2 * len).enumerate() {
        let (out_re, out_im) = component.split_at_mut(len);
        for (index, (field, weight)) in terms.iter().enumerate() {
            let (re, im) = (&field.part(2 * axis)[..len], &field.part(2 * axis + 1)[..len]);
            let (weight_re, weight_im) = (Vector::splat(simd, weight.re), Vector::splat(simd, weight.im));
            for at in (0..len).step_by(S::F32_LANES) {
                let (re, im) = (Vector::load(simd, re, at), Vector::load(simd, im, at));
                let (mut sum_re, mut sum_im) = (re * weight_re - im * weight_im, re * weight_im + im * weight_re);
                if index > 0 {
                    (sum_re, sum_im) =
                        (sum_re + Vector::load(simd, out_re, at), sum_im + Vector::load(simd, out_im, at));
                }
                sum_re.store(out_re, at);
                sum_im.store(out_im, at);
            }
        }
    }
}

/// E × H* of one beam, or of a pair as A + B cos φ + C sin φ, so that fields are combined once.
pub(super) struct Flow {
    metric: Metric,
    normal: Normal,
    is_pair: bool,
    len: usize,
    /// Padded arrays, by real or imaginary part, then A, B or C, then axis.
    terms: Samples,
}

type Triple<S> = [Vector<S>; 3];

#[inline(always)]
fn dot<S: Simd>(a: Triple<S>, b: Triple<S>) -> Vector<S> {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

impl Flow {
    pub fn new(len: usize, metric: Metric, normal: Normal) -> Self {
        let arrays = if metric == Metric::ModulusPlus { 18 } else { 9 };
        Self { metric, normal, is_pair: false, len, terms: Samples::zeros(arrays * len) }
    }

    /// Each beam is twelve padded arrays: the six of E, then the six of H.
    pub fn set(&mut self, first: &[f32], second: Option<&[f32]>) {
        self.is_pair = second.is_some();
        vectorized!(combine(self, first, second));
    }

    /// The local density at a relative phase, which a single beam ignores.
    pub fn density(&self, phase_rad: f64, out: &mut [f32]) {
        vectorized!(density(self, phase_rad, out));
    }

    /// Per point, the most that the density's vector can bend with the phase: the largest
    /// norm of B cos φ + C sin φ, in the components that the metric counts.
    pub fn bend(&self, out: &mut [f32]) {
        vectorized!(bend(self, out));
    }

    #[inline(always)]
    fn arrays(&self, first: usize) -> [&[f32]; 3] {
        let (all, len) = (&self.terms[first * self.len..], self.len);
        [&all[..len], &all[len..][..len], &all[2 * len..][..len]]
    }
}

/// One component of E of `a` cross the conjugate H of `b`, as real and imaginary part.
#[inline(always)]
fn cross<S: Simd>(a: &[Vector<S>; 12], b: &[Vector<S>; 12], axis: usize) -> [Vector<S>; 2] {
    let (p, q) = (2 * ((axis + 1) % 3), 2 * ((axis + 2) % 3));
    let re = (a[p] * b[6 + q] + a[p + 1] * b[7 + q]) - (a[q] * b[6 + p] + a[q + 1] * b[7 + p]);
    let im = (a[p + 1] * b[6 + q] - a[p] * b[7 + q]) - (a[q + 1] * b[6 + p] - a[q] * b[7 + p]);
    [re, im]
}

#[inline(always)]
fn load_beam<S: Simd>(simd: S, beam: &[f32], len: usize, at: usize) -> [Vector<S>; 12] {
    let mut parts = [Vector::splat(simd, 0.0); 12];
    for (index, part) in parts.iter_mut().enumerate() {
        *part = Vector::load(simd, beam, index * len + at);
    }
    parts
}

#[inline(always)]
fn combine<S: Simd>(simd: S, flow: &mut Flow, first: &[f32], second: Option<&[f32]>) {
    let (len, with_imaginary, terms) = (flow.len, flow.metric == Metric::ModulusPlus, &mut *flow.terms);
    for at in (0..len).step_by(S::F32_LANES) {
        let a = load_beam(simd, first, len, at);
        let Some(second) = second else {
            for (axis, [re, im]) in [cross(&a, &a, 0), cross(&a, &a, 1), cross(&a, &a, 2)].into_iter().enumerate() {
                re.store(terms, axis * len + at);
                if with_imaginary {
                    im.store(terms, (9 + axis) * len + at);
                }
            }
            continue;
        };
        let b = load_beam(simd, second, len, at);
        for (axis, pair) in
            [pair_terms(&a, &b, 0), pair_terms(&a, &b, 1), pair_terms(&a, &b, 2)].into_iter().enumerate()
        {
            for (term, [re, im]) in pair.into_iter().enumerate() {
                re.store(terms, (3 * term + axis) * len + at);
                if with_imaginary {
                    im.store(terms, (9 + 3 * term + axis) * len + at);
                }
            }
        }
    }
}

/// With the field a + exp(jφ) b, S = Saa + Sbb + (Sab + Sba) cos φ + j (Sba − Sab) sin φ.
#[inline(always)]
fn pair_terms<S: Simd>(a: &[Vector<S>; 12], b: &[Vector<S>; 12], axis: usize) -> [[Vector<S>; 2]; 3] {
    let (aa, bb, ab, ba) = (cross(a, a, axis), cross(b, b, axis), cross(a, b, axis), cross(b, a, axis));
    [[aa[0] + bb[0], aa[1] + bb[1]], [ab[0] + ba[0], ab[1] + ba[1]], [ab[1] - ba[1], ba[0] - ab[0]]]
}

#[inline(always)]
fn load_triple<S: Simd>(simd: S, arrays: [&[f32]; 3], at: usize) -> Triple<S> {
    [Vector::load(simd, arrays[0], at), Vector::load(simd, arrays[1], at), Vector::load(simd, arrays[2], at)]
}

#[inline(always)]
fn at_phase<S: Simd>(simd: S, terms: &[[&[f32]; 3]; 3], phase: Option<[Vector<S>; 2]>, at: usize) -> Triple<S> {
    let a = load_triple(simd, terms[0], at);
    let Some([cos, sin]) = phase else { return a };
    let (b, c) = (load_triple(simd, terms[1], at), load_triple(simd, terms[2], at));
    [a[0] + b[0] * cos + c[0] * sin, a[1] + b[1] * cos + c[1] * sin, a[2] + b[2] * cos + c[2] * sin]
}

#[inline(always)]
fn density<S: Simd>(simd: S, flow: &Flow, phase_rad: f64, out: &mut [f32]) {
    let (zero, one) = (Vector::splat(simd, 0.0), Vector::splat(simd, 1.0));
    let phase = if flow.is_pair {
        Some([Vector::splat(simd, phase_rad.cos() as f32), Vector::splat(simd, phase_rad.sin() as f32)])
    } else {
        None
    };
    let mut normal = [zero; 3];
    normal[flow.normal.axis] = Vector::splat(simd, flow.normal.sign as f32);
    let (real, out) = ([flow.arrays(0), flow.arrays(3), flow.arrays(6)], &mut out[..flow.len]);
    let imaginary =
        if flow.metric == Metric::ModulusPlus { [flow.arrays(9), flow.arrays(12), flow.arrays(15)] } else { real };
    for at in (0..flow.len).step_by(S::F32_LANES) {
        let s = at_phase(simd, &real, phase, at);
        let value = match flow.metric {
            Metric::Total => dot(s, s).sqrt(),
            Metric::NormalPlus => dot(s, normal).max(zero),
            Metric::TotalPlus | Metric::ModulusPlus => {
                let total = dot(s, s).sqrt();
                let sine = (dot(s, normal).max(zero) / total.max(Vector::splat(simd, f32::MIN_POSITIVE))).min(one);
                // Up to 5 degrees, three terms of the arcsine's series are exact in 32 bits.
                let square = sine * sine;
                let angle =
                    sine * (one + square * (Vector::splat(simd, 1.0 / 6.0) + square * Vector::splat(simd, 0.075)));
                let gated = total * (angle * Vector::splat(simd, GRAZING_DEG.to_radians().recip() as f32)).min(one);
                if flow.metric == Metric::TotalPlus {
                    gated
                } else {
                    let reactive = at_phase(simd, &imaginary, phase, at);
                    (gated * gated + dot(reactive, reactive)).sqrt()
                }
            }
        };
        value.store(out, at);
    }
}

#[inline(always)]
fn bend<S: Simd>(simd: S, flow: &Flow, out: &mut [f32]) {
    let (half, arrays) = (Vector::splat(simd, 0.5), [flow.arrays(3), flow.arrays(6)]);
    for at in (0..flow.len).step_by(S::F32_LANES) {
        let (b, c) = (load_triple(simd, arrays[0], at), load_triple(simd, arrays[1], at));
        let squared = if flow.metric == Metric::NormalPlus {
            let (b, c) = (b[flow.normal.axis], c[flow.normal.axis]);
            b * b + c * c
        } else {
            // The semi-major axis of the ellipse that B and C span.
            let (mean, difference, mixed) = (half * (dot(b, b) + dot(c, c)), half * (dot(b, b) - dot(c, c)), dot(b, c));
            mean + (difference * difference + mixed * mixed).sqrt()
        };
        squared.sqrt().store(out, at);
    }
}
