//! A beam's E and H as weighted sums of exported fields, a vector of points at a time.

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
            sums[axis].re = sums[axis].re + (re * weight_re - im * weight_im);
            sums[axis].im = sums[axis].im + (re * weight_im + im * weight_re);
        }
    }
    sums
}

/// a b*
#[inline(always)]
fn times_conjugate<S: Simd>(a: Phasor<S>, b: Phasor<S>) -> Phasor<S> {
    Phasor { re: a.re * b.re + a.im * b.im, im: a.im * b.re - a.re * b.im }
}

/// One component of E × H*.
#[inline(always)]
pub(super) fn cross<S: Simd>(e: &[Phasor<S>; 3], h: &[Phasor<S>; 3], axis: usize) -> Phasor<S> {
    let (p, q) = axes_after(axis);
    let forward = times_conjugate(e[p], h[q]);
    let backward = times_conjugate(e[q], h[p]);
    Phasor { re: forward.re - backward.re, im: forward.im - backward.im }
}
