//! The only pass over a whole plane. It computes each beam's local density, and each pair's envelope over all phases.

use pulp::Simd;

use super::simd::vectorized;
use super::simd_metric::{OrientedMetric, SimdMetric, norm, norm_envelope, with_reactive};
use super::superposition::{BeamOrPair, ComplexPart, LaneIndex};
use crate::field::{AlignedSamples, LANES};

/// All beams of a batch are formed on this many runs before the next runs are read, so that the ports' fields come from
/// memory once per batch. With ten ports, that block is 120 kB.
const RUNS_AT_ONCE: usize = 16;

/// The local densities of a beam or a pair, as padded arrays. A single beam fills only `first`.
pub(super) struct PlaneDensities {
    pub first: AlignedSamples,
    pub second: AlignedSamples,
    /// An upper bound on the pair's density over all phases.
    pub envelope: AlignedSamples,
}

impl PlaneDensities {
    pub fn new(len: usize) -> Self {
        Self {
            first: AlignedSamples::zeros(len),
            second: AlignedSamples::zeros(len),
            envelope: AlignedSamples::zeros(len),
        }
    }
}

/// Computes the densities of each entry of the batch, which has at least one.
pub(super) fn fill(metric: OrientedMetric, batch: &[BeamOrPair], densities: &mut [PlaneDensities]) {
    vectorized!(fill_all(metric, batch, densities));
}

#[inline(always)]
fn fill_all<S: Simd>(simd: S, metric: OrientedMetric, batch: &[BeamOrPair], densities: &mut [PlaneDensities]) {
    let kernel = metric.in_registers(simd);
    let runs = densities[0].first.len() / LANES;
    for first_run in (0..runs).step_by(RUNS_AT_ONCE) {
        for (beams, PlaneDensities { first, second, envelope }) in batch.iter().zip(&mut *densities) {
            let mut maps = [&mut first[..], &mut second[..], &mut envelope[..]];
            for run in first_run..runs.min(first_run + RUNS_AT_ONCE) {
                for lane in (0..LANES).step_by(S::F32_LANES) {
                    fill_one(simd, kernel, metric.counts_imaginary(), beams, LaneIndex { run, lane }, &mut maps);
                }
            }
        }
    }
}

#[inline(always)]
fn fill_one<S: Simd>(
    simd: S,
    kernel: SimdMetric<S>,
    counts_imaginary: bool,
    beams: &BeamOrPair,
    index: LaneIndex,
    [first_map, second_map, envelope_map]: &mut [&mut [f32]; 3],
) {
    let at = index.run * LANES + index.lane;
    let a = beams.first.fields_at(simd, index);
    let Some(partner) = &beams.second else {
        let mut density = kernel.density(ComplexPart::Real.of_beam(&a));
        if counts_imaginary {
            density = with_reactive(density, norm(ComplexPart::Imaginary.of_beam(&a)));
        }
        density.store(first_map, at);
        return;
    };
    let b = partner.fields_at(simd, index);
    let real = ComplexPart::Real.of_pair(&a, &b);
    let mut first = kernel.density(real.first);
    let mut second = kernel.density(real.second);
    let mut envelope = kernel.envelope(&real.pair);
    if counts_imaginary {
        let imaginary = ComplexPart::Imaginary.of_pair(&a, &b);
        first = with_reactive(first, norm(imaginary.first));
        second = with_reactive(second, norm(imaginary.second));
        envelope = with_reactive(envelope, norm_envelope(&imaginary.pair));
    }
    first.store(first_map, at);
    second.store(second_map, at);
    envelope.store(envelope_map, at);
}
