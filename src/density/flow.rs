//! A pair's E × H* on the part of a plane where its peak may lie, and its local density there at any phase.

use std::ops::Range;

use pulp::Simd;

use super::gauge::{Gauge, Triangle, direction, norm, with_reactive};
use super::phase::Probe;
use super::region::{Region, widened};
use super::simd::{Vector, vectorized};
use super::superposition::{Part, Place, Swing, Terms, Triple};
use crate::field::{Grid, LANES, Samples};

/// The x, y and z of one vector at `LANES` points.
type TripleRun = [[f32; LANES]; 3];

/// A pair's A, B and C.
type SwingRun = [TripleRun; 3];

pub(super) struct Flow {
    gauge: Gauge,
    stride: usize,
    real: Samples,
    /// Empty unless the metric counts it.
    imaginary: Samples,
    /// The samples that are of the present pair, in whole runs.
    covered: Region,
    /// A padded array. Outside the samples that were last asked for it holds earlier densities.
    density: Samples,
}

impl Flow {
    pub fn new(grid: &Grid, gauge: Gauge) -> Self {
        let parts = |is_needed: bool| Samples::zeros(if is_needed { 9 * grid.len() } else { 0 });
        Self {
            gauge,
            stride: grid.stride(),
            real: parts(true),
            imaginary: parts(gauge.counts_imaginary()),
            covered: Region::EMPTY,
            density: Samples::zeros(grid.len()),
        }
    }

    /// Before another pair.
    pub fn forget(&mut self) {
        self.covered = Region::EMPTY;
    }

    /// The local density on these samples, or a bound for the corner of an arc.
    pub fn density(&mut self, pair: [&Terms; 2], samples: &Region, probe: Probe) -> &[f32] {
        let samples = Region { rows: samples.rows.clone(), columns: widened(&samples.columns, LANES) };
        if !self.covered.contains(&samples) {
            vectorized!(cover(self, pair, &samples));
            self.covered = samples.clone();
        }
        match probe {
            Probe::At(phase_rad) => vectorized!(at_phase(self, &samples, phase_rad)),
            Probe::CornerOf(arc_rad) => vectorized!(at_corner(self, &samples, arc_rad)),
        }
        &self.density
    }
}

/// Of a row's columns.
#[inline(always)]
fn runs_in(row: usize, columns: &Range<usize>, stride: usize) -> Range<usize> {
    (row * stride + columns.start) / LANES..(row * stride + columns.end) / LANES
}

#[inline(always)]
fn store_triple<S: Simd>([x, y, z]: Triple<S>, run: &mut TripleRun, lane: usize) {
    x.store(&mut run[0], lane);
    y.store(&mut run[1], lane);
    z.store(&mut run[2], lane);
}

#[inline(always)]
fn store<S: Simd>(swing: Swing<S>, runs: &mut [SwingRun], Place { run, lane }: Place) {
    let [constant, with_cos, with_sin] = &mut runs[run];
    store_triple(swing.constant, constant, lane);
    store_triple(swing.with_cos, with_cos, lane);
    store_triple(swing.with_sin, with_sin, lane);
}

#[inline(always)]
fn load_triple<S: Simd>(simd: S, [x, y, z]: &TripleRun, lane: usize) -> Triple<S> {
    [Vector::load(simd, x, lane), Vector::load(simd, y, lane), Vector::load(simd, z, lane)]
}

#[inline(always)]
fn load<S: Simd>(simd: S, runs: &[SwingRun], Place { run, lane }: Place) -> Swing<S> {
    let [constant, with_cos, with_sin] = &runs[run];
    Swing {
        constant: load_triple(simd, constant, lane),
        with_cos: load_triple(simd, with_cos, lane),
        with_sin: load_triple(simd, with_sin, lane),
    }
}

#[inline(always)]
fn cover<S: Simd>(simd: S, flow: &mut Flow, [first, second]: [&Terms; 2], samples: &Region) {
    let real: &mut [SwingRun] = bytemuck::cast_slice_mut(&mut flow.real);
    let imaginary: &mut [SwingRun] = bytemuck::cast_slice_mut(&mut flow.imaginary);
    for row in samples.rows.clone() {
        let known =
            if flow.covered.rows.contains(&row) { runs_in(row, &flow.covered.columns, flow.stride) } else { 0..0 };
        for run in runs_in(row, &samples.columns, flow.stride) {
            if known.contains(&run) {
                continue;
            }
            for lane in (0..LANES).step_by(S::F32_LANES) {
                let place = Place { run, lane };
                let a = first.fields_at(simd, place);
                let b = second.fields_at(simd, place);
                store(Part::Real.of_pair(&a, &b).pair, real, place);
                if !imaginary.is_empty() {
                    store(Part::Imaginary.of_pair(&a, &b).pair, imaginary, place);
                }
            }
        }
    }
}

#[inline(always)]
fn at_phase<S: Simd>(simd: S, flow: &mut Flow, samples: &Region, phase_rad: f64) {
    let meter = flow.gauge.meter(simd);
    let phase = direction(simd, phase_rad, 1.0);
    let real: &[SwingRun] = bytemuck::cast_slice(&flow.real);
    let imaginary: &[SwingRun] = bytemuck::cast_slice(&flow.imaginary);
    let out = &mut flow.density[..];
    for row in samples.rows.clone() {
        for run in runs_in(row, &samples.columns, flow.stride) {
            for lane in (0..LANES).step_by(S::F32_LANES) {
                let place = Place { run, lane };
                let mut value = meter.density(load(simd, real, place).at(phase));
                if !imaginary.is_empty() {
                    value = with_reactive(value, norm(load(simd, imaginary, place).at(phase)));
                }
                value.store(out, run * LANES + lane);
            }
        }
    }
}

#[inline(always)]
fn at_corner<S: Simd>(simd: S, flow: &mut Flow, samples: &Region, arc_rad: [f64; 2]) {
    let meter = flow.gauge.meter(simd);
    let triangle = Triangle::around(simd, arc_rad);
    let real: &[SwingRun] = bytemuck::cast_slice(&flow.real);
    let imaginary: &[SwingRun] = bytemuck::cast_slice(&flow.imaginary);
    let out = &mut flow.density[..];
    for row in samples.rows.clone() {
        for run in runs_in(row, &samples.columns, flow.stride) {
            for lane in (0..LANES).step_by(S::F32_LANES) {
                let place = Place { run, lane };
                let mut value = meter.at_corner(&load(simd, real, place), &triangle);
                if !imaginary.is_empty() {
                    value = with_reactive(value, triangle.norm_at_corner(&load(simd, imaginary, place)));
                }
                value.store(out, run * LANES + lane);
            }
        }
    }
}
