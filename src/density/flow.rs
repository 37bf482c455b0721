//! The fast path from the ports' fields to local density.
//!
//! With the field a + exp(jφ) b, E × H* is A + B cos φ + C sin φ, where A = Saa + Sbb,
//! B = Sab + Sba, C = j (Sba − Sab) and Sab = Ea × Hb*. So the fields are read once, whatever the
//! number of phases.

use pulp::Simd;

use super::poynting::{GRAZING_DEG, Metric, Normal};
use super::simd::{Vector, vectorized};
use super::superposition::{Fields, Phasor, Place, Terms, cross};
use crate::field::{LANES, Samples};

/// A pair, or one of its beams alone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Member {
    First,
    Second,
    Pair,
}

/// The x, y and z of a beam's E × H* at `LANES` points.
type BeamRun = [[f32; LANES]; 3];

/// The same of a pair's A, B and C.
type PairRun = [BeamRun; 3];

/// An x, a y and a z per point.
type Triple<S> = [Vector<S>; 3];

/// E × H* over a plane, for two beams and their pair.
pub(super) struct Flow {
    metric: Metric,
    normal: Normal,
    real: Products,
    /// Empty unless the metric counts it.
    imaginary: Products,
}

impl Flow {
    pub fn new(len: usize, metric: Metric, normal: Normal) -> Self {
        let imaginary_len = if metric == Metric::ModulusPlus { len } else { 0 };
        Self { metric, normal, real: Products::new(len), imaginary: Products::new(imaginary_len) }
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

/// The real or the imaginary part of E × H*, run by run.
struct Products {
    first: Samples,
    second: Samples,
    pair: Samples,
}

impl Products {
    fn new(len: usize) -> Self {
        Self { first: Samples::zeros(3 * len), second: Samples::zeros(3 * len), pair: Samples::zeros(9 * len) }
    }

    #[inline(always)]
    fn writer(&mut self) -> Writer<'_> {
        Writer {
            first: bytemuck::cast_slice_mut(&mut self.first),
            second: bytemuck::cast_slice_mut(&mut self.second),
            pair: bytemuck::cast_slice_mut(&mut self.pair),
        }
    }

    #[inline(always)]
    fn reader<S: Simd>(&self, member: Member, cos: Vector<S>, sin: Vector<S>) -> Reader<'_, S> {
        match member {
            Member::First => Reader::Beam(bytemuck::cast_slice(&self.first)),
            Member::Second => Reader::Beam(bytemuck::cast_slice(&self.second)),
            Member::Pair => Reader::Pair { runs: bytemuck::cast_slice(&self.pair), cos, sin },
        }
    }
}

#[derive(Clone, Copy)]
enum Part {
    Real,
    Imaginary,
}

impl Part {
    /// The part is a constant in every call, so the other one is never computed.
    #[inline(always)]
    fn of<S: Simd>(self, value: Phasor<S>) -> Vector<S> {
        match self {
            Self::Real => value.re,
            Self::Imaginary => value.im,
        }
    }
}

struct Writer<'a> {
    first: &'a mut [BeamRun],
    second: &'a mut [BeamRun],
    pair: &'a mut [PairRun],
}

impl Writer<'_> {
    /// Written out per axis: with constant indices the fields can stay in registers.
    #[inline(always)]
    fn store<S: Simd>(&mut self, part: Part, a: &Fields<S>, b: Option<&Fields<S>>, place: Place) {
        self.store_component::<S, 0>(part, a, b, place);
        self.store_component::<S, 1>(part, a, b, place);
        self.store_component::<S, 2>(part, a, b, place);
    }

    #[inline(always)]
    fn store_component<S: Simd, const AXIS: usize>(
        &mut self,
        part: Part,
        a: &Fields<S>,
        b: Option<&Fields<S>>,
        Place { run, lane }: Place,
    ) {
        let aa = part.of(cross(&a.e, &a.h, AXIS));
        aa.store(&mut self.first[run][AXIS], lane);
        let Some(b) = b else { return };
        let bb = part.of(cross(&b.e, &b.h, AXIS));
        bb.store(&mut self.second[run][AXIS], lane);

        let ab = cross(&a.e, &b.h, AXIS);
        let ba = cross(&b.e, &a.h, AXIS);
        let j_times_difference = Phasor { re: ab.im - ba.im, im: ba.re - ab.re };
        let [constant, with_cos, with_sin] = &mut self.pair[run];
        (aa + bb).store(&mut constant[AXIS], lane);
        (part.of(ab) + part.of(ba)).store(&mut with_cos[AXIS], lane);
        part.of(j_times_difference).store(&mut with_sin[AXIS], lane);
    }
}

#[inline(always)]
fn combine<S: Simd>(simd: S, flow: &mut Flow, first: &Terms, second: Option<&Terms>) {
    let mut real = flow.real.writer();
    let mut imaginary = flow.imaginary.writer();
    let counts_imaginary = !imaginary.first.is_empty();
    for run in 0..real.first.len() {
        for lane in (0..LANES).step_by(S::F32_LANES) {
            let place = Place { run, lane };
            let a = first.fields_at(simd, place);
            #[expect(clippy::manual_map, reason = "a closure would be compiled without the vector instructions")]
            let b = match second {
                Some(second) => Some(second.fields_at(simd, place)),
                None => None,
            };
            real.store(Part::Real, &a, b.as_ref(), place);
            if counts_imaginary {
                imaginary.store(Part::Imaginary, &a, b.as_ref(), place);
            }
        }
    }
}

/// Gives one part of E × H*, for a beam or for the pair at one phase.
enum Reader<'a, S: Simd> {
    Beam(&'a [BeamRun]),
    Pair { runs: &'a [PairRun], cos: Vector<S>, sin: Vector<S> },
}

impl<S: Simd> Reader<'_, S> {
    #[inline(always)]
    fn at(&self, simd: S, Place { run, lane }: Place) -> Triple<S> {
        match *self {
            Self::Beam(runs) => load(simd, &runs[run], lane),
            Self::Pair { runs, cos, sin } => {
                let [constant, with_cos, with_sin] = &runs[run];
                let a = load(simd, constant, lane);
                let b = load(simd, with_cos, lane);
                let c = load(simd, with_sin, lane);
                [a[0] + b[0] * cos + c[0] * sin, a[1] + b[1] * cos + c[1] * sin, a[2] + b[2] * cos + c[2] * sin]
            }
        }
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, [x, y, z]: &BeamRun, lane: usize) -> Triple<S> {
    [Vector::load(simd, x, lane), Vector::load(simd, y, lane), Vector::load(simd, z, lane)]
}

#[inline(always)]
fn dot<S: Simd>(a: Triple<S>, b: Triple<S>) -> Vector<S> {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
fn density<S: Simd>(simd: S, flow: &Flow, member: Member, phase_rad: f64, out: &mut [f32]) {
    let (sin, cos) = phase_rad.sin_cos();
    let cos = Vector::splat(simd, cos as f32);
    let sin = Vector::splat(simd, sin as f32);
    let real = flow.real.reader(member, cos, sin);
    let imaginary = flow.imaginary.reader(member, cos, sin);
    let zero = Vector::splat(simd, 0.0);
    let mut normal = [zero; 3];
    normal[flow.normal.axis] = Vector::splat(simd, flow.normal.sign as f32);
    let (out_runs, _) = out.as_chunks_mut::<LANES>();
    for (run, out) in out_runs.iter_mut().enumerate() {
        for lane in (0..LANES).step_by(S::F32_LANES) {
            let place = Place { run, lane };
            let s = real.at(simd, place);
            let value = match flow.metric {
                Metric::Total => dot(s, s).sqrt(),
                Metric::NormalPlus => dot(s, normal).max(zero),
                Metric::TotalPlus => total_plus(simd, s, normal),
                Metric::ModulusPlus => {
                    let leaving = total_plus(simd, s, normal);
                    let reactive = imaginary.at(simd, place);
                    (leaving * leaving + dot(reactive, reactive)).sqrt()
                }
            };
            value.store(out, lane);
        }
    }
}

/// The norm of `s`, times its elevation above the surface as a share of `GRAZING_DEG`, at most 1.
#[inline(always)]
fn total_plus<S: Simd>(simd: S, s: Triple<S>, normal: Triple<S>) -> Vector<S> {
    let one = Vector::splat(simd, 1.0);
    let total = dot(s, s).sqrt();
    let outward = dot(s, normal).max(Vector::splat(simd, 0.0));
    let never_zero = total.max(Vector::splat(simd, f32::MIN_POSITIVE));
    let sine = (outward / never_zero).min(one);

    // asin x = x + x³/6 + 3x⁵/40 + …. Up to 5°, these three terms are exact in 32 bits.
    // Beyond, their sum still rises, so the share is 1 as it should be.
    let square = sine * sine;
    let higher_terms = Vector::splat(simd, 1.0 / 6.0) + square * Vector::splat(simd, 0.075);
    let elevation_rad = sine * (one + square * higher_terms);

    let share = elevation_rad * Vector::splat(simd, GRAZING_DEG.to_radians().recip() as f32);
    total * share.min(one)
}

#[inline(always)]
fn bend<S: Simd>(simd: S, flow: &Flow, out: &mut [f32]) {
    let half = Vector::splat(simd, 0.5);
    let runs: &[PairRun] = bytemuck::cast_slice(&flow.real.pair);
    let (out_runs, _) = out.as_chunks_mut::<LANES>();
    for ([_, with_cos, with_sin], out) in runs.iter().zip(out_runs) {
        for lane in (0..LANES).step_by(S::F32_LANES) {
            let b = load(simd, with_cos, lane);
            let c = load(simd, with_sin, lane);
            let squared = if flow.metric == Metric::NormalPlus {
                let axis = flow.normal.axis;
                b[axis] * b[axis] + c[axis] * c[axis]
            } else {
                // ‖B cos φ + C sin φ‖² = mean + difference × cos 2φ + mixed × sin 2φ.
                let mean = half * (dot(b, b) + dot(c, c));
                let difference = half * (dot(b, b) - dot(c, c));
                let mixed = dot(b, c);
                mean + (difference * difference + mixed * mixed).sqrt()
            };
            squared.sqrt().store(out, lane);
        }
    }
}
