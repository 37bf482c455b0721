//! The one pass over a whole plane: each beam's local density, and for each pair a ceiling over all phases.

use pulp::Simd;

use super::gauge::{Gauge, Meter, norm, norm_ceiling, with_reactive};
use super::simd::vectorized;
use super::superposition::{Beams, Part, Place};
use crate::field::{LANES, Samples};

/// All beams of a batch are formed on this many runs before the next are read, so that the ports' fields come from
/// memory once per batch. With ten ports these are 120 kB.
const RUNS_AT_ONCE: usize = 16;

/// Padded arrays. A beam without a partner has only the first.
pub(super) struct Overview {
    pub first: Samples,
    pub second: Samples,
    pub ceiling: Samples,
}

impl Overview {
    pub fn new(len: usize) -> Self {
        Self { first: Samples::zeros(len), second: Samples::zeros(len), ceiling: Samples::zeros(len) }
    }
}

/// An overview for each of the batch, of which there is at least one.
pub(super) fn fill(gauge: Gauge, batch: &[Beams], overviews: &mut [Overview]) {
    vectorized!(fill_all(gauge, batch, overviews));
}

#[inline(always)]
fn fill_all<S: Simd>(simd: S, gauge: Gauge, batch: &[Beams], overviews: &mut [Overview]) {
    let meter = gauge.meter(simd);
    let runs = overviews[0].first.len() / LANES;
    for first_run in (0..runs).step_by(RUNS_AT_ONCE) {
        for (beams, Overview { first, second, ceiling }) in batch.iter().zip(&mut *overviews) {
            let mut maps = [&mut first[..], &mut second[..], &mut ceiling[..]];
            for run in first_run..runs.min(first_run + RUNS_AT_ONCE) {
                for lane in (0..LANES).step_by(S::F32_LANES) {
                    fill_one(simd, meter, gauge.counts_imaginary(), beams, Place { run, lane }, &mut maps);
                }
            }
        }
    }
}

#[inline(always)]
fn fill_one<S: Simd>(
    simd: S,
    meter: Meter<S>,
    counts_imaginary: bool,
    beams: &Beams,
    place: Place,
    [first_map, second_map, ceiling_map]: &mut [&mut [f32]; 3],
) {
    let at = place.run * LANES + place.lane;
    let a = beams.first.fields_at(simd, place);
    let Some(partner) = &beams.second else {
        let mut density = meter.density(Part::Real.of_beam(&a));
        if counts_imaginary {
            density = with_reactive(density, norm(Part::Imaginary.of_beam(&a)));
        }
        density.store(first_map, at);
        return;
    };
    let b = partner.fields_at(simd, place);
    let real = Part::Real.of_pair(&a, &b);
    let mut first = meter.density(real.first);
    let mut second = meter.density(real.second);
    let mut ceiling = meter.ceiling(&real.pair);
    if counts_imaginary {
        let imaginary = Part::Imaginary.of_pair(&a, &b);
        first = with_reactive(first, norm(imaginary.first));
        second = with_reactive(second, norm(imaginary.second));
        ceiling = with_reactive(ceiling, norm_ceiling(&imaginary.pair));
    }
    first.store(first_map, at);
    second.store(second_map, at);
    ceiling.store(ceiling_map, at);
}
