//! A proven bound on the means of a turned window, from its estimates at the nodes of one lattice.
//!
//! An estimate takes the density as even within each cell. With the pitch p and the curvature K it errs by at most
//! K p² / 8, and between nodes the mean bulges by at most as much again. docs/method.md has the proof.

use std::ops::Range;

use pulp::Simd;

use super::contender::{Contender, Turns};
use super::correlation::{Tap, correlate};
use super::footprint::{Footprint, Footprints};
use super::lattice::{CellsPerSide, Lattice};
use super::polygon::{Point, U, V};
use super::region::{Maxima, Region, position_of_largest};
use super::simd::{Vector, vectorized};
use super::slopes::Slopes;
use super::weights::Separable;
use super::window::Centres;
use crate::field::{LANES, Samples};

/// The rounding of an estimate in 32 bits, as a share of the running sums that it is made of. Our choice. An even
/// density is the hardest case, since its sums all round the same way, and a test holds it to this.
const ROUNDING: f64 = 2.0 * f32::EPSILON as f64;

/// A figure per cell, slid under a footprint for each turn.
struct Layer {
    cells: Separable,
    /// Per turn.
    taps: Vec<Vec<Tap>>,
    /// The result for the contender that was examined last.
    at_nodes: Samples,
    maxima: Maxima,
}

impl Layer {
    /// `footprints` has all of the window's turns, whether they fit or not.
    fn new(cells: Separable, turns: &Turns, footprints: &[Footprint]) -> Self {
        let taps = turns.all.iter().map(|turn| footprints[turn.step].taps(cells.stride)).collect();
        Self { taps, at_nodes: Samples::zeros(cells.out.len() + LANES), cells, maxima: Maxima::default() }
    }

    fn slide(&mut self, contender: &Contender, nodes: &Region) {
        correlate(&self.cells.out, &self.taps[contender.turn.0], self.cells.stride, nodes, &mut self.at_nodes);
    }

    fn highest(&mut self, nodes: &Region) -> f64 {
        self.maxima.scan(&self.at_nodes, self.cells.stride, nodes);
        self.maxima.largest(nodes).into()
    }
}

pub(super) struct Screen {
    lattice: Lattice,
    cells_per_side: CellsPerSide,
    /// Its cells hold running sums of their means down each column, and its nodes the estimates.
    means: Layer,
    /// Its cells hold their steepest slopes. At a node is the curvature times the pitch, for the cell of centres
    /// that starts there. Without this layer each contender keeps the curvature that a coarser screen gave it.
    bends: Option<Layer>,
    /// What rounding may take from an estimate of the present density.
    rounding: f64,
}

/// What a screen shows of some of a contender's centres.
pub(super) struct Screened {
    nodes: Region,
    pub contender: Contender,
    pub highest_estimate: f64,
}

impl Screen {
    pub fn new(turns: &Turns, footprints: &Footprints) -> Self {
        let lattice = Lattice::new(&turns.grid, turns.area_cm2, footprints.cells);
        let means = Layer::new(lattice.cell_means(&turns.grid), turns, &footprints.areas);
        let bends_along = |borders| Layer::new(lattice.swept_mesh_cells(&turns.grid), turns, borders);
        let bends = footprints.borders.as_deref().map(bends_along);
        Self { lattice, cells_per_side: footprints.cells, means, bends, rounding: 0.0 }
    }

    fn cells_under(&self, centres: Centres) -> Region {
        self.lattice.cells_under(&self.lattice.nodes_around(centres))
    }

    /// The samples that are read when these centres are screened.
    pub fn samples_under(&self, centres: Centres) -> Region {
        let cells = self.cells_under(centres);
        match &self.bends {
            // The slopes are taken in all mesh cells that the means enter, and in more.
            Some(bends) => bends.cells.samples_of(&cells).with_far_corners(),
            None => self.means.cells.samples_of(&cells),
        }
    }

    /// Makes ready to examine contenders among these centres.
    pub fn lay_out(&mut self, density: &[f32], slopes: &Slopes, centres: Centres) {
        let cells = self.cells_under(centres);
        let sums = &mut self.means.cells;
        sums.apply(density, &cells);
        vectorized!(add_down_columns(&mut sums.out, sums.stride, &cells));
        let totals = &sums.out[(cells.rows.end - 1) * sums.stride..][cells.columns.clone()];
        // A mean averages the columns' errors, so one high column counts only by its share of a side.
        let highest = totals.iter().copied().fold(0.0, f32::max);
        let spread_over_a_side = totals.iter().sum::<f32>() / self.cells_per_side.0 as f32;
        self.rounding = ROUNDING * f64::from(highest.min(spread_over_a_side));
        if let Some(bends) = &mut self.bends {
            bends.cells.apply_maximum(&slopes.per_mm, &cells);
        }
    }

    /// Estimates the mean at each node around a contender, and bounds it. The estimates stay until the next call.
    pub fn examine(&mut self, contender: &Contender) -> Screened {
        let nodes = self.lattice.nodes_around(contender.centres);
        self.means.slide(contender, &nodes);
        self.pull_in_outer_nodes(&nodes, contender.centres);
        if let Some(bends) = &mut self.bends {
            bends.slide(contender, &nodes.without_far_corners());
        }
        self.bounded(contender, nodes)
    }

    /// The centre that a node's estimate belongs to, once the outer nodes are pulled in.
    fn centre_mm(&self, axis: usize, node: usize, centres: Centres) -> f64 {
        let [low_mm, high_mm] = centres[axis];
        self.lattice.node_mm(axis, node).clamp(low_mm, high_mm)
    }

    /// A window may not leave the plane, and the mean often rises that way. So the estimates at nodes beyond the
    /// centres give way to their interpolation at the last centres, which the bound holds for just as well.
    fn pull_in_outer_nodes(&mut self, nodes: &Region, centres: Centres) {
        let overhangs = |axis: usize, nodes: &Range<usize>| {
            [nodes.start, nodes.end - 1].map(|node| {
                let overhang_mm = self.lattice.node_mm(axis, node) - self.centre_mm(axis, node, centres);
                (overhang_mm.abs() / self.lattice.pitch_mm) as f32
            })
        };
        let along_u = overhangs(U, &nodes.columns);
        let along_v = overhangs(V, &nodes.rows);
        let stride = self.means.cells.stride;
        let estimates = &mut self.means.at_nodes;
        if along_u != [0.0; 2] {
            for row in nodes.rows.clone() {
                let ends = [nodes.columns.start, nodes.columns.end - 1].map(|column| row * stride + column);
                pull_in(estimates, ends, 1, along_u);
            }
        }
        if along_v != [0.0; 2] {
            for column in nodes.columns.clone() {
                let ends = [nodes.rows.start, nodes.rows.end - 1].map(|row| row * stride + column);
                pull_in(estimates, ends, stride, along_v);
            }
        }
    }

    /// Bounds the part of `whole` whose centres lie between these nodes.
    fn bounded(&mut self, whole: &Contender, nodes: Region) -> Screened {
        let pitch_mm = self.lattice.pitch_mm;
        let curvature = match &mut self.bends {
            Some(bends) => bends.highest(&nodes.without_far_corners()) / pitch_mm,
            None => whole.curvature,
        };
        let highest_estimate = self.means.highest(&nodes);
        let ends_mm = |axis: usize, nodes: &Range<usize>| {
            [nodes.start, nodes.end - 1].map(|node| self.centre_mm(axis, node, whole.centres))
        };
        let contender = Contender {
            turn: whole.turn,
            centres: [ends_mm(U, &nodes.columns), ends_mm(V, &nodes.rows)],
            bound: whole.bound.min(highest_estimate + self.margin(curvature)),
            curvature,
        };
        Screened { nodes, contender, highest_estimate }
    }

    /// K p² / 4 and the rounding. In a lattice cell, no mean exceeds the highest estimate at its corners by more.
    fn margin(&self, curvature: f64) -> f64 {
        curvature * self.lattice.pitch_mm.powi(2) / 4.0 + self.rounding
    }

    /// The centre with the highest estimate. Call this straight after `examine`.
    pub fn likeliest_centre(&self, Screened { nodes, contender, .. }: &Screened) -> Point {
        let row = position_of_largest(&self.means.maxima.rows, &nodes.rows);
        let column = position_of_largest(&self.means.at_nodes[row * self.means.cells.stride..], &nodes.columns);
        [self.centre_mm(U, column, contender.centres), self.centre_mm(V, row, contender.centres)]
    }

    /// Adds to `kept` the parts of a contender outside which no mean exceeds `floor`, straight after `examine`.
    ///
    /// A part spans at most `most_cells` along either axis. So each has the curvature of its own surroundings, and a
    /// steep spot does not keep far-off placements in contention.
    pub fn keep_parts_above(&mut self, floor: f64, screened: &Screened, most_cells: usize, kept: &mut Vec<Contender>) {
        let Screened { nodes, contender, .. } = screened;
        let least_estimate = ((floor - self.margin(contender.curvature)) as f32).next_down();
        let Some(high) = self.means.maxima.reaching(least_estimate, nodes) else { return };
        // A node is a corner of the cells on both sides of it.
        let left = high.with_ring_inside(nodes);
        if left.rows.len().max(left.columns.len()) <= most_cells + 1 {
            kept.push(self.bounded(contender, left).contender);
            return;
        }
        for half in left.halves() {
            let half = self.bounded(contender, half);
            self.keep_parts_above(floor, &half, most_cells, kept);
        }
    }
}

/// Moves each of the two `ends` of a line of values toward its neighbour, by its share of a step.
fn pull_in(values: &mut [f32], [first, last]: [usize; 2], step: usize, [of_first, of_last]: [f32; 2]) {
    let at_first = values[first] + of_first * (values[first + step] - values[first]);
    let at_last = values[last] + of_last * (values[last - step] - values[last]);
    values[first] = at_first;
    values[last] = at_last;
}

#[inline(always)]
fn add_down_columns<S: Simd>(simd: S, values: &mut [f32], stride: usize, cells: &Region) {
    for column in cells.columns.clone().step_by(S::F32_LANES) {
        let mut sum = Vector::splat(simd, 0.0);
        for row in cells.rows.clone() {
            sum = sum + Vector::load(simd, values, row * stride + column);
            sum.store(values, row * stride + column);
        }
    }
}
