//! A beam's E and H as weighted sums of exported fields, and their E × H*, a vector of points at a time.
//!
//! With the field a + exp(jφ) b, E × H* is A + B cos φ + C sin φ, where A = Saa + Sbb,
//! B = Sab + Sba, C = j (Sba − Sab) and Sab = Ea × Hb*. So the fields are read once, whatever the
//! number of phases.

use num_complex::Complex32;
use pulp::Simd;

use super::poynting::axes_after;
use super::simd::SimdF32;
use crate::field::FieldLanes;

/// The E or H of one port, with its weight in a beam.
pub(super) struct WeightedField<'a> {
    pub field: &'a [FieldLanes],
    pub weight: Complex32,
}

/// The terms whose sums are a beam's E and H.
pub(super) struct BeamTerms<'a> {
    pub e: Vec<WeightedField<'a>>,
    pub h: Vec<WeightedField<'a>>,
}

/// A beam, or the pair `first + exp(jφ) second`.
pub(super) struct BeamOrPair<'a> {
    pub first: BeamTerms<'a>,
    pub second: Option<BeamTerms<'a>>,
}

/// The position of one SIMD vector of points: those from `lane` on, in one run of `LANES`.
#[derive(Clone, Copy)]
pub(super) struct LaneIndex {
    pub run: usize,
    pub lane: usize,
}

/// A complex number per point.
#[derive(Clone, Copy)]
pub(super) struct SimdPhasor<S: Simd> {
    pub re: SimdF32<S>,
    pub im: SimdF32<S>,
}

/// The x, y and z components of a beam's E and H.
pub(super) struct BeamFields<S: Simd> {
    pub e: [SimdPhasor<S>; 3],
    pub h: [SimdPhasor<S>; 3],
}

impl BeamTerms<'_> {
    #[inline(always)]
    pub fn fields_at<S: Simd>(&self, simd: S, index: LaneIndex) -> BeamFields<S> {
        BeamFields { e: superposed(simd, &self.e, index), h: superposed(simd, &self.h, index) }
    }
}

#[inline(always)]
fn superposed<S: Simd>(simd: S, terms: &[WeightedField], index: LaneIndex) -> [SimdPhasor<S>; 3] {
    let zero = SimdF32::splat(simd, 0.0);
    let mut sums = [SimdPhasor { re: zero, im: zero }; 3];
    for term in terms {
        let parts = &term.field[index.run];
        let weight_re = SimdF32::splat(simd, term.weight.re);
        let weight_im = SimdF32::splat(simd, term.weight.im);
        for axis in 0..3 {
            let re = SimdF32::load(simd, &parts[2 * axis], index.lane);
            let im = SimdF32::load(simd, &parts[2 * axis + 1], index.lane);
            sums[axis].re = sums[axis].re.plus_product(re, weight_re).minus_product(im, weight_im);
            sums[axis].im = sums[axis].im.plus_product(re, weight_im).plus_product(im, weight_re);
        }
    }
    sums
}

/// Returns one component of E × H*.
#[inline(always)]
fn cross<S: Simd>(e: &[SimdPhasor<S>; 3], h: &[SimdPhasor<S>; 3], axis: usize) -> SimdPhasor<S> {
    let (p, q) = axes_after(axis);
    // The component is Ep Hq* − Eq Hp*, where a b* = (Re a Re b + Im a Im b) + j (Im a Re b − Re a Im b).
    let forward_re = (e[p].re * h[q].re).plus_product(e[p].im, h[q].im);
    let forward_im = (e[p].im * h[q].re).minus_product(e[p].re, h[q].im);
    SimdPhasor {
        re: forward_re.minus_product(e[q].re, h[p].re).minus_product(e[q].im, h[p].im),
        im: forward_im.minus_product(e[q].im, h[p].re).plus_product(e[q].re, h[p].im),
    }
}

/// A real vector (x, y, z) per point.
pub(super) type SimdXyz<S> = [SimdF32<S>; 3];

#[inline(always)]
pub(super) fn dot<S: Simd>(a: SimdXyz<S>, b: SimdXyz<S>) -> SimdF32<S> {
    (a[0] * b[0]).plus_product(a[1], b[1]).plus_product(a[2], b[2])
}

/// The real or the imaginary part of a pair's A + B cos φ + C sin φ.
#[derive(Clone, Copy)]
pub(super) struct Sinusoid<S: Simd> {
    pub constant: SimdXyz<S>,
    pub with_cos: SimdXyz<S>,
    pub with_sin: SimdXyz<S>,
}

impl<S: Simd> Sinusoid<S> {
    #[inline(always)]
    pub fn at(&self, [cos, sin]: [SimdF32<S>; 2]) -> SimdXyz<S> {
        let Self { constant: a, with_cos: b, with_sin: c } = *self;
        [
            a[0].plus_product(b[0], cos).plus_product(c[0], sin),
            a[1].plus_product(b[1], cos).plus_product(c[1], sin),
            a[2].plus_product(b[2], cos).plus_product(c[2], sin),
        ]
    }
}

/// The real or the imaginary part of E × H*, for each of two beams and for their pair.
pub(super) struct PairProducts<S: Simd> {
    pub first: SimdXyz<S>,
    pub second: SimdXyz<S>,
    pub pair: Sinusoid<S>,
}

/// Selects the real or the imaginary part. It is a constant in every call, so the other part is never computed.
#[derive(Clone, Copy)]
pub(super) enum ComplexPart {
    Real,
    Imaginary,
}

// The axes are written out, because the fields can stay in registers only with constant indices.
impl ComplexPart {
    #[inline(always)]
    fn of<S: Simd>(self, value: SimdPhasor<S>) -> SimdF32<S> {
        match self {
            Self::Real => value.re,
            Self::Imaginary => value.im,
        }
    }

    #[inline(always)]
    pub fn of_beam<S: Simd>(self, BeamFields { e, h }: &BeamFields<S>) -> SimdXyz<S> {
        [self.of(cross(e, h, 0)), self.of(cross(e, h, 1)), self.of(cross(e, h, 2))]
    }

    /// Returns one component of B and of C.
    #[inline(always)]
    fn cross_terms<S: Simd>(self, a: &BeamFields<S>, b: &BeamFields<S>, axis: usize) -> [SimdF32<S>; 2] {
        let ab = cross(&a.e, &b.h, axis);
        let ba = cross(&b.e, &a.h, axis);
        let j_times_difference = SimdPhasor { re: ab.im - ba.im, im: ba.re - ab.re };
        [self.of(ab) + self.of(ba), self.of(j_times_difference)]
    }

    #[inline(always)]
    pub fn of_pair<S: Simd>(self, a: &BeamFields<S>, b: &BeamFields<S>) -> PairProducts<S> {
        let first = self.of_beam(a);
        let second = self.of_beam(b);
        let [x, y, z] = [self.cross_terms(a, b, 0), self.cross_terms(a, b, 1), self.cross_terms(a, b, 2)];
        let constant = [first[0] + second[0], first[1] + second[1], first[2] + second[2]];
        let pair = Sinusoid { constant, with_cos: [x[0], y[0], z[0]], with_sin: [x[1], y[1], z[1]] };
        PairProducts { first, second, pair }
    }
}
