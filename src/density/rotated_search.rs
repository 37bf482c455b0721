//! The peak mean over a rotated square or a circle, with a proven upper bound on all placements.
//!
//! The search is a branch and bound on rectangles of centres at each rotation. `lattice_bound.rs` prunes them on ever
//! finer lattices, and `bisection.rs` resolves the rest with exact means. A circle is a polygon with one rotation.

use std::sync::LazyLock;

use super::bisection;
use super::candidate::{CandidateRect, SearchState, joint_centres};
use super::lattice::CellsPerSide;
use super::lattice_bound::LatticeBound;
use super::peak_search::{PeakSearch, SearchDomain, StopRule};
use super::polygon::{PointUv, U, V};
use super::region::IndexRect;
use super::rotations::{RotationId, WindowRotations};
use super::slopes::CellSlopes;
use super::stencil::LatticeStencils;
use super::window::{CentreRect, PeakBounds, Window, side_mm, single_centre};
use crate::field::Grid;

/// A lattice after the first is skipped if it has more cells than this along the plane. Our choice, which limits the
/// memory.
const MOST_CELLS_ACROSS: f64 = 2048.0;

/// Bisection stops after this many halvings, with an upper bound that may be loose. Our choice, which limits the time.
const MOST_HALVINGS: usize = 200_000;

// These three constants are our choices, which affect only the speed.

/// The most cells that a candidate spans when it is passed on to a finer lattice.
const CELLS_FOR_NEXT_LATTICE: usize = 7;

/// The most cells that a candidate spans in the domain of a pair, where each candidate costs time at every phase.
const CELLS_FOR_A_PAIR: usize = 30;

/// The most cells that a candidate spans before bisection, which is faster with a more local bound on the curvature.
const CELLS_FOR_BISECTION: usize = 3;

/// Returns the stencils of each lattice, from coarse to fine. The lattices are our choice, which affects only the
/// speed.
fn stencils(window: Window) -> &'static [LatticeStencils] {
    fn on_each_lattice(window: Window) -> [LatticeStencils; 3] {
        [
            LatticeStencils::with_borders(window, CellsPerSide(16)),
            // This lattice subdivides the first, so the first's bound on the curvature holds on it too.
            LatticeStencils::new(window, CellsPerSide(48)),
            // A narrower strip along the border gives bisection a tighter bound on the curvature.
            LatticeStencils::with_borders(window, CellsPerSide(96)),
        ]
    }
    static OF_SQUARES: LazyLock<[LatticeStencils; 3]> = LazyLock::new(|| on_each_lattice(Window::Rotating));
    static OF_CIRCLE: LazyLock<[LatticeStencils; 3]> = LazyLock::new(|| on_each_lattice(Window::Circle));
    if window == Window::Circle { &*OF_CIRCLE } else { &*OF_SQUARES }
}

pub(super) struct RotatedSearch {
    rotations: WindowRotations,
    slopes: CellSlopes,
    /// The bound on each lattice, from coarse to fine.
    lattices: Vec<LatticeBound>,
}

impl RotatedSearch {
    /// Returns `None` if the window fits at none of the rotations that this search covers.
    pub fn new(grid: &Grid, window: Window, area_cm2: f64) -> Option<Self> {
        let rotations = WindowRotations::new(grid, window, area_cm2);
        if rotations.all.is_empty() {
            return None;
        }
        let [width_mm, height_mm] = grid.size_mm();
        let sides_across = width_mm.max(height_mm) / side_mm(area_cm2);
        let mut lattices = Vec::new();
        for stencils in stencils(window) {
            if lattices.is_empty() || sides_across * stencils.cells.0 as f64 <= MOST_CELLS_ACROSS {
                lattices.push(LatticeBound::new(&rotations, stencils));
            }
        }
        Some(Self { rotations, slopes: CellSlopes::new(grid), lattices })
    }

    fn domain_of(&self, candidates: Vec<CandidateRect>) -> Option<SearchDomain<Self>> {
        if candidates.is_empty() {
            return None;
        }
        // The coarsest lattice reaches farthest.
        let samples = self.lattices[0].samples_under(joint_centres(&candidates));
        Some(SearchDomain { placements: candidates, samples })
    }

    /// Returns the nearest centre at which the first rotation fits on the plane.
    fn allowed_near(&self, centre: PointUv) -> PointUv {
        let allowed = self.rotations.all[0].allowed;
        [U, V].map(|axis| centre[axis].clamp(allowed[axis][0], allowed[axis][1]))
    }
}

/// Replaces the candidates by those of their parts that one lattice cannot prune, with the highest bound first.
fn prune(lattice: &mut LatticeBound, state: &mut SearchState, candidates: &mut Vec<CandidateRect>, most_cells: usize) {
    for candidate in &std::mem::take(candidates) {
        if state.try_prune(candidate.bound) {
            continue;
        }
        let examined = lattice.examine(candidate);
        if state.try_prune(examined.candidate.bound) {
            continue;
        }
        if examined.highest_estimate > state.peak.attained {
            let centre = lattice.likeliest_centre(&examined);
            let integrator = state.rotations.integrator(state.density, single_centre(centre));
            state.evaluate(&integrator, candidate.rotation, centre);
        }
        if !state.try_prune(examined.candidate.bound) {
            let cutoff = state.acceptable_bound();
            lattice.keep_above(cutoff, &examined, most_cells, candidates);
            state.prune(cutoff);
        }
    }
    candidates.retain(|candidate| !state.try_prune(candidate.bound));
    candidates.sort_by(|one, other| other.bound.total_cmp(&one.bound));
}

impl PeakSearch for RotatedSearch {
    type Placements = Vec<CandidateRect>;

    fn domain(&self, centres: CentreRect) -> Option<SearchDomain<Self>> {
        let mut candidates = Vec::new();
        for (index, rotation) in self.rotations.all.iter().enumerate() {
            let common = |axis: usize| {
                [centres[axis][0].max(rotation.allowed[axis][0]), centres[axis][1].min(rotation.allowed[axis][1])]
            };
            let centres = [common(U), common(V)];
            if centres.iter().all(|[low, high]| low <= high) {
                candidates.push(CandidateRect::unexamined(RotationId(index), centres));
            }
        }
        self.domain_of(candidates)
    }

    fn narrowed(&mut self, envelope: &[f32], domain: &SearchDomain<Self>, cutoff: f32) -> Option<SearchDomain<Self>> {
        self.slopes.measure(envelope, &domain.samples);
        let lattice = &mut self.lattices[0];
        lattice.prepare(envelope, &self.slopes, joint_centres(&domain.placements));
        let mut kept = Vec::new();
        for candidate in &domain.placements {
            let examined = lattice.examine(candidate);
            lattice.keep_above(cutoff.into(), &examined, CELLS_FOR_A_PAIR, &mut kept);
        }
        // The envelope's bounds on the curvature do not hold for the density at a phase, so they are dropped.
        self.domain_of(kept.iter().map(|part| CandidateRect::unexamined(part.rotation, part.centres)).collect())
    }

    fn samples_near(&self, centre: PointUv) -> IndexRect {
        self.rotations.samples_under(single_centre(self.allowed_near(centre)))
    }

    fn mean_near(&mut self, density: &[f32], centre: PointUv) -> f64 {
        let centre = self.allowed_near(centre);
        self.rotations.exact_mean(&self.rotations.integrator(density, single_centre(centre)), RotationId(0), centre)
    }

    fn peak(&mut self, density: &[f32], domain: &SearchDomain<Self>, stop_rule: StopRule) -> PeakBounds {
        let mut candidates = domain.placements.clone();
        let anywhere = self.rotations.placement(candidates[0].rotation, candidates[0].centres.map(|[low, _]| low));
        let mut state = SearchState::new(&self.rotations, density, stop_rule, anywhere);
        self.slopes.measure(density, &domain.samples);
        let last = self.lattices.len() - 1;
        for (index, lattice) in self.lattices.iter_mut().enumerate() {
            let most_cells = if index == last { CELLS_FOR_BISECTION } else { CELLS_FOR_NEXT_LATTICE };
            lattice.prepare(density, &self.slopes, joint_centres(&candidates));
            prune(lattice, &mut state, &mut candidates, most_cells);
            if candidates.is_empty() {
                return state.peak;
            }
        }
        bisection::bisect(&mut state, &candidates, MOST_HALVINGS);
        state.peak
    }
}
