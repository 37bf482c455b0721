//! A beam's E and H as weighted sums of exported fields, and their E × H*, a vector of points at a time.
//!
//! With the field a + exp(jφ) b, E × H* is A + B cos φ + C sin φ, where A = Saa + Sbb,
//! B = Sab + Sba, C = j (Sba − Sab) and Sab = Ea × Hb*. So the fields are read once, whatever the
//! number of phases.

use num_complex::Complex32;
use pulp::Simd;

use super::poynting::axes_after;
use super::simd::Vector;
use crate::field::Run;

pub(super) struct Term<'a> {
    pub field: &'a [Run],
    pub weight: Complex32,
}

/// What is added up to give a beam.
pub(super) struct Terms<'a> {
    pub e: Vec<Term<'a>>,
    pub h: Vec<Term<'a>>,
}

/// A beam, or the pair `first + exp(jφ) second`.
pub(super) struct Beams<'a> {
    pub first: Terms<'a>,
    pub second: Option<Terms<'a>>,
}

/// The points that one vector holds: those from `lane` on, in one run of `LANES`.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub run: usize,
    pub lane: usize,
}

/// A complex number per point.
#[derive(Clone, Copy)]
pub(super) struct Phasor<S: Simd> {
    pub re: Vector<S>,
    pub im: Vector<S>,
}

/// The x, y and z of a beam's E and H.
pub(super) struct Fields<S: Simd> {
    pub e: [Phasor<S>; 3],
    pub h: [Phasor<S>; 3],
}

impl Terms<'_> {
    #[inline(always)]
    pub fn fields_at<S: Simd>(&self, simd: S, place: Place) -> Fields<S> {
        Fields { e: superposed(simd, &self.e, place), h: superposed(simd, &self.h, place) }
    }
}

#[inline(always)]
fn superposed<S: Simd>(simd: S, terms: &[Term], place: Place) -> [Phasor<S>; 3] {
    let zero = Vector::splat(simd, 0.0);
    let mut sums = [Phasor { re: zero, im: zero }; 3];
    for term in terms {
        let parts = &term.field[place.run];
        let weight_re = Vector::splat(simd, term.weight.re);
        let weight_im = Vector::splat(simd, term.weight.im);
        for axis in 0..3 {
            let re = Vector::load(simd, &parts[2 * axis], place.lane);
            let im = Vector::load(simd, &parts[2 * axis + 1], place.lane);
            sums[axis].re = sums[axis].re.plus_product(re, weight_re).minus_product(im, weight_im);
            sums[axis].im = sums[axis].im.plus_product(re, weight_im).plus_product(im, weight_re);
        }
    }
    sums
}

/// One component of E × H*.
#[inline(always)]
fn cross<S: Simd>(e: &[Phasor<S>; 3], h: &[Phasor<S>; 3], axis: usize) -> Phasor<S> {
    let (p, q) = axes_after(axis);
    // Ep Hq* − Eq Hp*, where a b* is (Re a Re b + Im a Im b) + j (Im a Re b − Re a Im b).
    let forward_re = (e[p].re * h[q].re).plus_product(e[p].im, h[q].im);
    let forward_im = (e[p].im * h[q].re).minus_product(e[p].re, h[q].im);
    Phasor {
        re: forward_re.minus_product(e[q].re, h[p].re).minus_product(e[q].im, h[p].im),
        im: forward_im.minus_product(e[q].im, h[p].re).plus_product(e[q].re, h[p].im),
    }
}

/// An x, a y and a z per point.
pub(super) type Triple<S> = [Vector<S>; 3];

#[inline(always)]
pub(super) fn dot<S: Simd>(a: Triple<S>, b: Triple<S>) -> Vector<S> {
    (a[0] * b[0]).plus_product(a[1], b[1]).plus_product(a[2], b[2])
}

/// One part of a pair's A, B and C.
#[derive(Clone, Copy)]
pub(super) struct Swing<S: Simd> {
    pub constant: Triple<S>,
    pub with_cos: Triple<S>,
    pub with_sin: Triple<S>,
}

impl<S: Simd> Swing<S> {
    #[inline(always)]
    pub fn at(&self, [cos, sin]: [Vector<S>; 2]) -> Triple<S> {
        let Self { constant: a, with_cos: b, with_sin: c } = *self;
        [
            a[0].plus_product(b[0], cos).plus_product(c[0], sin),
            a[1].plus_product(b[1], cos).plus_product(c[1], sin),
            a[2].plus_product(b[2], cos).plus_product(c[2], sin),
        ]
    }
}

/// One part of E × H*, for each of two beams and for their pair.
pub(super) struct Products<S: Simd> {
    pub first: Triple<S>,
    pub second: Triple<S>,
    pub pair: Swing<S>,
}

/// It is a constant in every call, so the other part is never computed.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Real,
    Imaginary,
}

// Written out per axis: with constant indices the fields can stay in registers.
impl Part {
    #[inline(always)]
    fn of<S: Simd>(self, value: Phasor<S>) -> Vector<S> {
        match self {
            Self::Real => value.re,
            Self::Imaginary => value.im,
        }
    }

    #[inline(always)]
    pub fn of_beam<S: Simd>(self, Fields { e, h }: &Fields<S>) -> Triple<S> {
        [self.of(cross(e, h, 0)), self.of(cross(e, h, 1)), self.of(cross(e, h, 2))]
    }

    /// One component of B and of C.
    #[inline(always)]
    fn mixed<S: Simd>(self, a: &Fields<S>, b: &Fields<S>, axis: usize) -> [Vector<S>; 2] {
        let ab = cross(&a.e, &b.h, axis);
        let ba = cross(&b.e, &a.h, axis);
        let j_times_difference = Phasor { re: ab.im - ba.im, im: ba.re - ab.re };
        [self.of(ab) + self.of(ba), self.of(j_times_difference)]
    }

    #[inline(always)]
    pub fn of_pair<S: Simd>(self, a: &Fields<S>, b: &Fields<S>) -> Products<S> {
        let first = self.of_beam(a);
        let second = self.of_beam(b);
        let [x, y, z] = [self.mixed(a, b, 0), self.mixed(a, b, 1), self.mixed(a, b, 2)];
        let constant = [first[0] + second[0], first[1] + second[1], first[2] + second[2]];
        Products { first, second, pair: Swing { constant, with_cos: [x[0], y[0], z[0]], with_sin: [x[1], y[1], z[1]] } }
    }
}
