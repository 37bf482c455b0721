//! An upper bound on the means of a rotated window, from estimates at the nodes of one lattice.
//!
//! # Claim
//!
//! Let f be the density, continued beyond the plane's edge with its value on the edge. Let M(c) be its mean over the
//! window of area A, at one rotation and centred on c. Let M̃ be the same mean after f is replaced by its average f̄
//! over each lattice cell; at the nodes, that is one correlation. If the centre stays in one lattice cell of pitch p,
//! then
//!
//! ```text
//! M ≤ (bilinear interpolation of M̃ at the cell's nodes) + K p² / 4,      K = (1/A) ∮ G (|du| + |dv|).
//! ```
//!
//! The integral runs around the window's border. G is a local Lipschitz constant of f: it bounds |∂f/∂u| and |∂f/∂v| in
//! the 2 x 2 lattice cells that a point of the border can enter while the centre moves within its cell. The
//! interpolation is highest at a corner, so the highest estimate plus K p² / 4 bounds every mean.
//!
//! # Proof
//!
//! The proof uses the error bound of linear interpolation: if g is zero at both ends of an interval of length h, and
//! |g″| ≤ B, then |g| ≤ B h² / 8 on the interval.
//!
//! 1. **Curvature.** By Green's theorem, ∂²M/∂u² = (1/A) ∮ ∂f/∂u dv and ∂²M/∂v² = −(1/A) ∮ ∂f/∂v du. Hence
//!    max |∂²M/∂u²| + max |∂²M/∂v²| ≤ K over the cell.
//! 2. **Interpolation.** Take a rectangle of centres in the cell, with the longer side h. By the error bound, applied
//!    once along each axis, M exceeds the bilinear interpolation of its values at the corners by at most K h² / 8.
//! 3. **Estimate.** In a lattice cell with the first corner (u₀, v₀), let m(v) be the mean of f along the row at v.
//!    Define P = ∫ (f − m) du from u₀, and Q = ∫ (m − f̄) dv from v₀, so that f − f̄ = ∂P/∂u + ∂Q/∂v. P is zero on the
//!    cell's left and right sides, and Q on its lower and upper sides, so each is continuous along its axis from cell
//!    to cell. Also |∂²P/∂u²| = |∂f/∂u| ≤ G and |∂²Q/∂v²| = |m′| ≤ G, so |P| and |Q| are at most G p² / 8. By Green's
//!    theorem, |M − M̃| = (1/A) |∮ P dv − Q du| ≤ K p² / 8 at each node.
//! 4. Step 2 with h = p and step 3 add up to the claim.

use std::ops::Range;

use pulp::Simd;

use super::candidate::CandidateRect;
use super::correlation::{Tap, correlate};
use super::lattice::{CellsPerSide, Lattice};
use super::polygon::{PointUv, U, V};
use super::region::{IndexRect, RegionMaxima};
use super::rotations::WindowRotations;
use super::separable::SeparableSums;
use super::simd::{SimdF32, vectorized};
use super::slopes::CellSlopes;
use super::stencil::{LatticeStencils, Stencil};
use super::window::CentreRect;
use crate::field::{AlignedSamples, LANES};

/// The allowance for the rounding of an estimate in `f32`, as a fraction of the cumulative sums that it is made of. Our
/// choice; it is tested, not proven. The test uses a uniform density, whose sums all round the same way.
const ROUNDING: f64 = 2.0 * f32::EPSILON as f64;

/// A value per lattice cell, and its correlation with the stencil of a rotation.
struct StencilFilter {
    cells: SeparableSums,
    /// The stencil of each rotation that fits.
    taps: Vec<Vec<Tap>>,
    /// The correlation at the nodes of the candidate that was examined last.
    at_nodes: AlignedSamples,
    maxima: RegionMaxima,
}

impl StencilFilter {
    /// Takes the stencils of all of the window's rotations, whether they fit or not.
    fn new(cells: SeparableSums, rotations: &WindowRotations, stencils: &[Stencil]) -> Self {
        let taps = rotations.all.iter().map(|rotation| stencils[rotation.step].taps(cells.stride)).collect();
        Self { taps, at_nodes: AlignedSamples::zeros(cells.out.len() + LANES), cells, maxima: RegionMaxima::default() }
    }

    fn correlate(&mut self, candidate: &CandidateRect, nodes: &IndexRect) {
        correlate(&self.cells.out, &self.taps[candidate.rotation.0], self.cells.stride, nodes, &mut self.at_nodes);
    }

    fn highest(&mut self, nodes: &IndexRect) -> f64 {
        self.maxima.scan(&self.at_nodes, self.cells.stride, nodes);
        self.maxima.largest(nodes).into()
    }
}

/// Bounds the means of candidates on one lattice.
pub(super) struct LatticeBound {
    lattice: Lattice,
    cells_per_side: CellsPerSide,
    /// The filter whose cells hold the cumulative sums of f̄ along each column, and whose nodes hold the estimates M̃.
    means: StencilFilter,
    /// The filter whose cells hold G, and whose nodes hold K p for the cell of centres that starts there. Without it,
    /// each candidate keeps the K from a coarser lattice.
    curvatures: Option<StencilFilter>,
    /// The most that rounding may have lowered an estimate of the current density.
    rounding: f64,
}

/// A candidate with its bound from this lattice, and the nodes around its centres.
pub(super) struct ExaminedRect {
    nodes: IndexRect,
    pub candidate: CandidateRect,
    pub highest_estimate: f64,
}

impl LatticeBound {
    pub fn new(rotations: &WindowRotations, stencils: &LatticeStencils) -> Self {
        let lattice = Lattice::new(&rotations.grid, rotations.area_cm2, stencils.cells);
        let means = StencilFilter::new(lattice.cell_means(&rotations.grid), rotations, &stencils.areas);
        let filter_along = |borders| StencilFilter::new(lattice.swept_mesh_cells(&rotations.grid), rotations, borders);
        let curvatures = stencils.borders.as_deref().map(filter_along);
        Self { lattice, cells_per_side: stencils.cells, means, curvatures, rounding: 0.0 }
    }

    fn cells_under(&self, centres: CentreRect) -> IndexRect {
        self.lattice.cells_under(&self.lattice.nodes_around(centres))
    }

    /// Returns the samples that are read to bound these centres.
    pub fn samples_under(&self, centres: CentreRect) -> IndexRect {
        let cells = self.cells_under(centres);
        match &self.curvatures {
            // The slopes need all the samples that the cell means need, and more.
            Some(curvatures) => curvatures.cells.samples_of(&cells).with_far_corners(),
            None => self.means.cells.samples_of(&cells),
        }
    }

    /// Computes the cells' values, after which candidates among these centres can be examined.
    pub fn prepare(&mut self, density: &[f32], slopes: &CellSlopes, centres: CentreRect) {
        let cells = self.cells_under(centres);
        let sums = &mut self.means.cells;
        sums.apply(density, &cells);
        vectorized!(accumulate_columns(&mut sums.out, sums.stride, &cells));
        let totals = &sums.out[(cells.rows.end - 1) * sums.stride..][cells.columns.clone()];
        // A mean averages the columns' errors, so one high column counts only by its fraction of the window's side.
        let highest = totals.iter().copied().fold(0.0, f32::max);
        let spread_over_a_side = totals.iter().sum::<f32>() / self.cells_per_side.0 as f32;
        self.rounding = ROUNDING * f64::from(highest.min(spread_over_a_side));
        if let Some(curvatures) = &mut self.curvatures {
            curvatures.cells.apply_maximum(&slopes.per_mm, &cells);
        }
    }

    /// Estimates the mean at each node around a candidate, and bounds the candidate. The estimates are kept until the
    /// next call.
    pub fn examine(&mut self, candidate: &CandidateRect) -> ExaminedRect {
        let nodes = self.lattice.nodes_around(candidate.centres);
        self.means.correlate(candidate, &nodes);
        self.clamp_outer_nodes(&nodes, candidate.centres);
        if let Some(curvatures) = &mut self.curvatures {
            curvatures.correlate(candidate, &nodes.without_far_corners());
        }
        self.bounded(candidate, nodes)
    }

    /// Returns the coordinate of the centre that a node's estimate belongs to, after `clamp_outer_nodes`.
    fn centre_mm(&self, axis: usize, node: usize, centres: CentreRect) -> f64 {
        let [low_mm, high_mm] = centres[axis];
        self.lattice.node_mm(axis, node).clamp(low_mm, high_mm)
    }

    /// Replaces the estimates at nodes outside the centres by their interpolation at the outermost centres.
    ///
    /// The bound holds for the interpolation, so it stays valid. It becomes tighter where the mean rises toward the
    /// plane's edge, which a window may not cross.
    fn clamp_outer_nodes(&mut self, nodes: &IndexRect, centres: CentreRect) {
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
                interpolate_ends(estimates, ends, 1, along_u);
            }
        }
        if along_v != [0.0; 2] {
            for column in nodes.columns.clone() {
                let ends = [nodes.rows.start, nodes.rows.end - 1].map(|row| row * stride + column);
                interpolate_ends(estimates, ends, stride, along_v);
            }
        }
    }

    /// Bounds the part of `whole` whose centres lie between these nodes.
    fn bounded(&mut self, whole: &CandidateRect, nodes: IndexRect) -> ExaminedRect {
        let pitch_mm = self.lattice.pitch_mm;
        let curvature = match &mut self.curvatures {
            Some(curvatures) => curvatures.highest(&nodes.without_far_corners()) / pitch_mm,
            None => whole.curvature,
        };
        let highest_estimate = self.means.highest(&nodes);
        let ends_mm = |axis: usize, nodes: &Range<usize>| {
            [nodes.start, nodes.end - 1].map(|node| self.centre_mm(axis, node, whole.centres))
        };
        let candidate = CandidateRect {
            rotation: whole.rotation,
            centres: [ends_mm(U, &nodes.columns), ends_mm(V, &nodes.rows)],
            bound: whole.bound.min(highest_estimate + self.margin(curvature)),
            curvature,
        };
        ExaminedRect { nodes, candidate, highest_estimate }
    }

    /// Returns K p² / 4 plus the rounding. No mean in a lattice cell exceeds the highest estimate at its nodes by more.
    fn margin(&self, curvature: f64) -> f64 {
        curvature * self.lattice.pitch_mm.powi(2) / 4.0 + self.rounding
    }

    /// Returns the centre with the highest estimate. This must be called straight after `examine`.
    pub fn likeliest_centre(&self, ExaminedRect { nodes, candidate, .. }: &ExaminedRect) -> PointUv {
        let [column, row] = self.means.maxima.argmax(&self.means.at_nodes, self.means.cells.stride, nodes);
        [self.centre_mm(U, column, candidate.centres), self.centre_mm(V, row, candidate.centres)]
    }

    /// Adds to `kept` the parts of a candidate in which a mean may exceed `cutoff`. This must be called straight after
    /// `examine`.
    ///
    /// A part spans at most `most_cells` along either axis. Each thus gets the K of its own surroundings, and a steep
    /// spot does not loosen the bound of distant placements.
    pub fn keep_above(&mut self, cutoff: f64, whole: &ExaminedRect, most_cells: usize, kept: &mut Vec<CandidateRect>) {
        let ExaminedRect { nodes, candidate, .. } = whole;
        let least_estimate = ((cutoff - self.margin(candidate.curvature)) as f32).next_down();
        let Some(high) = self.means.maxima.reaching(least_estimate, nodes) else { return };
        // A node is a corner of the cells on both sides of it.
        let remaining = high.grown_within(nodes);
        if remaining.rows.len().max(remaining.columns.len()) <= most_cells + 1 {
            kept.push(self.bounded(candidate, remaining).candidate);
            return;
        }
        for half in remaining.halves() {
            let half = self.bounded(candidate, half);
            self.keep_above(cutoff, &half, most_cells, kept);
        }
    }
}

/// Interpolates the first and the last value of a line toward their inner neighbours, each by its fraction of a step.
fn interpolate_ends(values: &mut [f32], [first, last]: [usize; 2], step: usize, [of_first, of_last]: [f32; 2]) {
    let at_first = values[first] + of_first * (values[first + step] - values[first]);
    let at_last = values[last] + of_last * (values[last - step] - values[last]);
    values[first] = at_first;
    values[last] = at_last;
}

#[inline(always)]
fn accumulate_columns<S: Simd>(simd: S, values: &mut [f32], stride: usize, cells: &IndexRect) {
    for column in cells.columns.clone().step_by(S::F32_LANES) {
        let mut sum = SimdF32::splat(simd, 0.0);
        for row in cells.rows.clone() {
            sum = sum + SimdF32::load(simd, values, row * stride + column);
            sum.store(values, row * stride + column);
        }
    }
}
