//! The fast path from the ports' fields to local density.
//!
//! With the field a + exp(jφ) b, E × H* is A + B cos φ + C sin φ, where A = Saa + Sbb,
//! B = Sab + Sba and C = j (Sba − Sab). So the fields are read once, whatever the number of phases.

use num_complex::Complex32;
use pulp::Simd;

use super::poynting::{GRAZING_DEG, Metric, Normal};
use super::simd::{Vector, vectorized};
use crate::field::{LANES, Run, Samples};

/// A beam's E, then its H, as a weighted sum of fields.
pub(super) type Terms<'a> = [Vec<(&'a [Run], Complex32)>; 2];

/// A pair, or one of its beams alone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Member {
    First,
    Second,
    Pair,
}

/// The x, y and z of a vector at `LANES` points.
type Vectors = [[f32; LANES]; 3];
type Triple<S> = [Vector<S>; 3];

/// The real or the imaginary part of E × H*, run by run: of each beam, and the pair's A, B and C.
struct Part([Samples; 3]);

impl Part {
    fn new(len: usize) -> Self {
        Self([3, 3, 9].map(|arrays| Samples::zeros(arrays * len)))
    }

    #[inline(always)]
    fn of(&self, member: Member) -> &[Vectors] {
        bytemuck::cast_slice(&self.0[member as usize])
    }

    #[inline(always)]
    fn members_mut(&mut self) -> [&mut [Vectors]; 3] {
        let [first, second, pair] = &mut self.0;
        [bytemuck::cast_slice_mut(first), bytemuck::cast_slice_mut(second), bytemuck::cast_slice_mut(pair)]
    }
}

pub(super) struct Flow {
    metric: Metric,
    normal: Normal,
    real: Part,
    /// Empty unless the metric counts it.
    imaginary: Part,
}

impl Flow {
    pub fn new(len: usize, metric: Metric, normal: Normal) -> Self {
        Self {
            metric,
            normal,
            real: Part::new(len),
            imaginary: Part::new(if metric == Metric::ModulusPlus { len } else { 0 }),
        }
    }

    pub fn set(&mut self, first: &Terms, second: Option<&Terms>) {
        vectorized!(combine(self, first, second));
    }

    /// The local density as a padded array. A single beam ignores the phase.
    pub fn density(&self, member: Member, phase_rad: f64, out: &mut [f32]) {
        vectorized!(density(self, member, phase_rad, out));
    }

    /// Per point, the most that the pair's vector can bend with the phase: the largest norm of
    /// B cos φ + C sin φ, in the components that the metric counts.
    pub fn bend(&self, out: &mut [f32]) {
        vectorized!(bend(self, out));
    }
}

#[inline(always)]
fn dot<S: Simd>(a: Triple<S>, b: Triple<S>) -> Vector<S> {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
fn load<S: Simd>(simd: S, vectors: &Vectors, lane: usize) -> Triple<S> {
    [
        Vector::load(simd, &vectors[0], lane),
        Vector::load(simd, &vectors[1], lane),
        Vector::load(simd, &vectors[2], lane),
    ]
}

#[inline(always)]
fn superposed<S: Simd>(simd: S, terms: &[(&[Run], Complex32)], run: usize, lane: usize) -> [Vector<S>; 6] {
    let mut sum = [Vector::splat(simd, 0.0); 6];
    for (field, weight) in terms {
        let (parts, weight_re, weight_im) =
            (&field[run], Vector::splat(simd, weight.re), Vector::splat(simd, weight.im));
        for real in [0, 2, 4] {
            let (re, im) = (Vector::load(simd, &parts[real], lane), Vector::load(simd, &parts[real + 1], lane));
            sum[real] = sum[real] + (re * weight_re - im * weight_im);
            sum[real + 1] = sum[real + 1] + (re * weight_im + im * weight_re);
        }
    }
    sum
}

/// One component of E × H*, as its real and imaginary part.
#[inline(always)]
fn cross<S: Simd>(e: &[Vector<S>; 6], h: &[Vector<S>; 6], axis: usize) -> [Vector<S>; 2] {
    let (p, q) = (2 * ((axis + 1) % 3), 2 * ((axis + 2) % 3));
    let re = (e[p] * h[q] + e[p + 1] * h[q + 1]) - (e[q] * h[p] + e[q + 1] * h[p + 1]);
    let im = (e[p + 1] * h[q] - e[p] * h[q + 1]) - (e[q + 1] * h[p] - e[q] * h[p + 1]);
    [re, im]
}

#[inline(always)]
fn combine<S: Simd>(simd: S, flow: &mut Flow, first: &Terms, second: Option<&Terms>) {
    let mut parts = [flow.real.members_mut(), flow.imaginary.members_mut()];
    for run in 0..parts[0][0].len() {
        for lane in (0..LANES).step_by(S::F32_LANES) {
            let a = [superposed(simd, &first[0], run, lane), superposed(simd, &first[1], run, lane)];
            #[expect(clippy::manual_map, reason = "a closure would be compiled without the vector instructions")]
            let b = match second {
                Some(second) => {
                    Some([superposed(simd, &second[0], run, lane), superposed(simd, &second[1], run, lane)])
                }
                None => None,
            };
            store_component::<S, 0>(&mut parts, &a, b.as_ref(), run, lane);
            store_component::<S, 1>(&mut parts, &a, b.as_ref(), run, lane);
            store_component::<S, 2>(&mut parts, &a, b.as_ref(), run, lane);
        }
    }
}

type Fields<S> = [[Vector<S>; 6]; 2];

#[inline(always)]
fn store_component<S: Simd, const AXIS: usize>(
    parts: &mut [[&mut [Vectors]; 3]; 2],
    a: &Fields<S>,
    b: Option<&Fields<S>>,
    run: usize,
    lane: usize,
) {
    for (part, [first, second, pair]) in parts.iter_mut().enumerate() {
        let Some(first) = first.get_mut(run) else { continue };
        let aa = cross(&a[0], &a[1], AXIS)[part];
        aa.store(&mut first[AXIS], lane);
        if let Some(b) = b {
            let (bb, ab, ba) = (cross(&b[0], &b[1], AXIS)[part], cross(&a[0], &b[1], AXIS), cross(&b[0], &a[1], AXIS));
            let pair = &mut pair[3 * run..][..3];
            bb.store(&mut second[run][AXIS], lane);
            (aa + bb).store(&mut pair[0][AXIS], lane);
            (ab[part] + ba[part]).store(&mut pair[1][AXIS], lane);
            if part == 0 { ab[1] - ba[1] } else { ba[0] - ab[0] }.store(&mut pair[2][AXIS], lane);
        }
    }
}

/// `phase` is the cosine and sine of a pair's.
#[inline(always)]
fn at_phase<S: Simd>(simd: S, part: &[Vectors], phase: Option<[Vector<S>; 2]>, run: usize, lane: usize) -> Triple<S> {
    let Some([cos, sin]) = phase else { return load(simd, &part[run], lane) };
    let terms = &part[3 * run..][..3];
    let (a, b, c) = (load(simd, &terms[0], lane), load(simd, &terms[1], lane), load(simd, &terms[2], lane));
    [a[0] + b[0] * cos + c[0] * sin, a[1] + b[1] * cos + c[1] * sin, a[2] + b[2] * cos + c[2] * sin]
}

#[inline(always)]
fn density<S: Simd>(simd: S, flow: &Flow, member: Member, phase_rad: f64, out: &mut [f32]) {
    let (zero, one, (sin, cos)) = (Vector::splat(simd, 0.0), Vector::splat(simd, 1.0), phase_rad.sin_cos());
    let phase = (member == Member::Pair).then_some([Vector::splat(simd, cos as f32), Vector::splat(simd, sin as f32)]);
    let mut normal = [zero; 3];
    normal[flow.normal.axis] = Vector::splat(simd, flow.normal.sign as f32);
    let (real, imaginary) = (flow.real.of(member), flow.imaginary.of(member));
    for (run, out) in out.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        for lane in (0..LANES).step_by(S::F32_LANES) {
            let s = at_phase(simd, real, phase, run, lane);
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
                        let reactive = at_phase(simd, imaginary, phase, run, lane);
                        (gated * gated + dot(reactive, reactive)).sqrt()
                    }
                }
            };
            value.store(out, lane);
        }
    }
}

#[inline(always)]
fn bend<S: Simd>(simd: S, flow: &Flow, out: &mut [f32]) {
    let half = Vector::splat(simd, 0.5);
    for (terms, out) in flow.real.of(Member::Pair).chunks_exact(3).zip(out.as_chunks_mut::<LANES>().0) {
        for lane in (0..LANES).step_by(S::F32_LANES) {
            let (b, c) = (load(simd, &terms[1], lane), load(simd, &terms[2], lane));
            let squared = if flow.metric == Metric::NormalPlus {
                let (b, c) = (b[flow.normal.axis], c[flow.normal.axis]);
                b * b + c * c
            } else {
                // The semi-major axis of the ellipse that B and C span.
                let (mean, difference, mixed) =
                    (half * (dot(b, b) + dot(c, c)), half * (dot(b, b) - dot(c, c)), dot(b, c));
                mean + (difference * difference + mixed * mixed).sqrt()
            };
            squared.sqrt().store(out, lane);
        }
    }
}
