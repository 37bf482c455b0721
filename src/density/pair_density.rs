//! A pair's local density at any phase, on the part of the plane where its peak may lie.
//!
//! The coefficients of E × H* = A + B cos φ + C sin φ (see `superposition.rs`) are computed once per sample and stored,
//! so that each further phase costs only the evaluation of that sum.

use std::ops::Range;

use pulp::Simd;

use super::phase_search::PhaseProbe;
use super::region::{IndexRect, widened};
use super::simd::{SimdF32, vectorized};
use super::simd_metric::{ArcTriangle, OrientedMetric, direction, norm, with_reactive};
use super::superposition::{BeamTerms, ComplexPart, LaneIndex, SimdXyz, Sinusoid};
use crate::field::{AlignedSamples, Grid, LANES};

/// The x, y and z components of a vector at `LANES` points.
type XyzRun = [[f32; LANES]; 3];

/// A pair's A, B and C at `LANES` points.
type SinusoidRun = [XyzRun; 3];

pub(super) struct PairDensity {
    metric: OrientedMetric,
    stride: usize,
    /// The real parts of A, B and C, as one `SinusoidRun` after another.
    real: AlignedSamples,
    /// The imaginary parts likewise. This is empty unless the metric counts reactive power.
    imaginary: AlignedSamples,
    /// The samples, in whole runs, whose coefficients are those of the current pair.
    stored: IndexRect,
    /// The result, as a padded array. It holds stale values outside the samples that were last requested.
    density: AlignedSamples,
}

impl PairDensity {
    pub fn new(grid: &Grid, metric: OrientedMetric) -> Self {
        let parts = |is_needed: bool| AlignedSamples::zeros(if is_needed { 9 * grid.len() } else { 0 });
        Self {
            metric,
            stride: grid.stride(),
            real: parts(true),
            imaginary: parts(metric.counts_imaginary()),
            stored: IndexRect::EMPTY,
            density: AlignedSamples::zeros(grid.len()),
        }
    }

    /// Discards the stored coefficients. This must be called before another pair is evaluated.
    pub fn clear(&mut self) {
        self.stored = IndexRect::EMPTY;
    }

    /// Returns the local density on these samples at one phase, or the value that bounds an arc at its apex.
    pub fn density(&mut self, beams: [&BeamTerms; 2], samples: &IndexRect, probe: PhaseProbe) -> &[f32] {
        let samples = IndexRect { rows: samples.rows.clone(), columns: widened(&samples.columns, LANES) };
        if !self.stored.contains(&samples) {
            vectorized!(store_coefficients(self, beams, &samples));
            self.stored = samples.clone();
        }
        match probe {
            PhaseProbe::At(phase_rad) => vectorized!(at_phase(self, &samples, phase_rad)),
            PhaseProbe::ApexOf(arc_rad) => vectorized!(at_apex(self, &samples, arc_rad)),
        }
        &self.density
    }
}

/// Returns the indices of the runs that hold these columns of a row.
#[inline(always)]
fn runs_in(row: usize, columns: &Range<usize>, stride: usize) -> Range<usize> {
    (row * stride + columns.start) / LANES..(row * stride + columns.end) / LANES
}

#[inline(always)]
fn store_xyz<S: Simd>([x, y, z]: SimdXyz<S>, run: &mut XyzRun, lane: usize) {
    x.store(&mut run[0], lane);
    y.store(&mut run[1], lane);
    z.store(&mut run[2], lane);
}

#[inline(always)]
fn store<S: Simd>(sinusoid: Sinusoid<S>, runs: &mut [SinusoidRun], LaneIndex { run, lane }: LaneIndex) {
    let [constant, with_cos, with_sin] = &mut runs[run];
    store_xyz(sinusoid.constant, constant, lane);
    store_xyz(sinusoid.with_cos, with_cos, lane);
    store_xyz(sinusoid.with_sin, with_sin, lane);
}

#[inline(always)]
fn load_xyz<S: Simd>(simd: S, [x, y, z]: &XyzRun, lane: usize) -> SimdXyz<S> {
    [SimdF32::load(simd, x, lane), SimdF32::load(simd, y, lane), SimdF32::load(simd, z, lane)]
}

#[inline(always)]
fn load<S: Simd>(simd: S, runs: &[SinusoidRun], LaneIndex { run, lane }: LaneIndex) -> Sinusoid<S> {
    let [constant, with_cos, with_sin] = &runs[run];
    Sinusoid {
        constant: load_xyz(simd, constant, lane),
        with_cos: load_xyz(simd, with_cos, lane),
        with_sin: load_xyz(simd, with_sin, lane),
    }
}

/// Computes and stores A, B and C on those of the samples that lack them.
#[inline(always)]
fn store_coefficients<S: Simd>(simd: S, pair: &mut PairDensity, [first, second]: [&BeamTerms; 2], samples: &IndexRect) {
    let real: &mut [SinusoidRun] = bytemuck::cast_slice_mut(&mut pair.real);
    let imaginary: &mut [SinusoidRun] = bytemuck::cast_slice_mut(&mut pair.imaginary);
    for row in samples.rows.clone() {
        let known =
            if pair.stored.rows.contains(&row) { runs_in(row, &pair.stored.columns, pair.stride) } else { 0..0 };
        for run in runs_in(row, &samples.columns, pair.stride) {
            if known.contains(&run) {
                continue;
            }
            for lane in (0..LANES).step_by(S::F32_LANES) {
                let index = LaneIndex { run, lane };
                let a = first.fields_at(simd, index);
                let b = second.fields_at(simd, index);
                store(ComplexPart::Real.of_pair(&a, &b).pair, real, index);
                if !imaginary.is_empty() {
                    store(ComplexPart::Imaginary.of_pair(&a, &b).pair, imaginary, index);
                }
            }
        }
    }
}

#[inline(always)]
fn at_phase<S: Simd>(simd: S, pair: &mut PairDensity, samples: &IndexRect, phase_rad: f64) {
    let kernel = pair.metric.in_registers(simd);
    let phase = direction(simd, phase_rad, 1.0);
    let real: &[SinusoidRun] = bytemuck::cast_slice(&pair.real);
    let imaginary: &[SinusoidRun] = bytemuck::cast_slice(&pair.imaginary);
    let out = &mut pair.density[..];
    for row in samples.rows.clone() {
        for run in runs_in(row, &samples.columns, pair.stride) {
            for lane in (0..LANES).step_by(S::F32_LANES) {
                let index = LaneIndex { run, lane };
                let mut value = kernel.density(load(simd, real, index).at(phase));
                if !imaginary.is_empty() {
                    value = with_reactive(value, norm(load(simd, imaginary, index).at(phase)));
                }
                value.store(out, run * LANES + lane);
            }
        }
    }
}

#[inline(always)]
fn at_apex<S: Simd>(simd: S, pair: &mut PairDensity, samples: &IndexRect, arc_rad: [f64; 2]) {
    let kernel = pair.metric.in_registers(simd);
    let triangle = ArcTriangle::around(simd, arc_rad);
    let real: &[SinusoidRun] = bytemuck::cast_slice(&pair.real);
    let imaginary: &[SinusoidRun] = bytemuck::cast_slice(&pair.imaginary);
    let out = &mut pair.density[..];
    for row in samples.rows.clone() {
        for run in runs_in(row, &samples.columns, pair.stride) {
            for lane in (0..LANES).step_by(S::F32_LANES) {
                let index = LaneIndex { run, lane };
                let mut value = kernel.at_apex(&load(simd, real, index), &triangle);
                if !imaginary.is_empty() {
                    value = with_reactive(value, triangle.norm_at_apex(&load(simd, imaginary, index)));
                }
                value.store(out, run * LANES + lane);
            }
        }
    }
}
