//! The last stage of the rotated search: branch and bound on rectangles of centres, with exact means at their corners.
//!
//! The rectangle with the highest upper bound is halved until that bound is acceptable. A rectangle has the lower of
//! two bounds:
//!
//! - The mean is at most the highest mean at a corner plus K h² / 8, where h is the longer side and K bounds the mean's
//!   curvature. This is step 2 of the proof in `lattice_bound.rs`.
//! - The mean is at most `WindowRotations::swept_bound`. This is the tighter bound where a narrow spot fits the window
//!   with room to spare, since the mean is then constant although K is large.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::candidate::{CandidateRect, SearchState, joint_centres};
use super::polygon::{AreaIntegrator, U, V};

/// A candidate that waits to be halved. These are ordered by their upper bounds.
struct QueuedCandidate {
    candidate: CandidateRect,
    /// The exact means at the corners, indexed `[end along u][end along v]`.
    corners: [[f64; 2]; 2],
}

struct Bisection<'a, 'b> {
    integrator: AreaIntegrator<'a>,
    state: &'b mut SearchState<'a>,
    /// The priority queue, which yields the highest upper bound first.
    queue: BinaryHeap<QueuedCandidate>,
}

/// Halves the candidates, of which there is at least one, until `state` holds a bound on all their means.
pub(super) fn bisect(state: &mut SearchState, candidates: &[CandidateRect], most_halvings: usize) {
    let integrator = state.rotations.integrator(state.density, joint_centres(candidates));
    let mut bisection = Bisection { integrator, state, queue: BinaryHeap::new() };
    for &candidate in candidates {
        if !bisection.state.try_prune(candidate.bound) {
            let [u_ends, v_ends] = candidate.centres;
            let mut mean_at = |centre| bisection.state.evaluate(&bisection.integrator, candidate.rotation, centre);
            let corners = u_ends.map(|u_mm| v_ends.map(|v_mm| mean_at([u_mm, v_mm])));
            bisection.enqueue(candidate, corners);
        }
    }
    let mut halvings = 0;
    while let Some(highest) = bisection.queue.pop() {
        // No rectangle in the queue has a higher bound, so this bound covers them all.
        let bound = highest.candidate.bound;
        if bound <= bisection.state.acceptable_bound() || halvings == most_halvings {
            return bisection.state.prune(bound);
        }
        bisection.halve(&highest);
        halvings += 1;
    }
}

impl Bisection<'_, '_> {
    /// Tightens the bound that a rectangle inherits, and queues the rectangle unless it can then be pruned.
    fn enqueue(&mut self, mut candidate: CandidateRect, corners: [[f64; 2]; 2]) {
        let [width_mm, height_mm] = candidate.centres.map(|[low, high]| high - low);
        let highest_corner = corners.into_iter().flatten().fold(0.0, f64::max);
        let interpolation_error = candidate.curvature * width_mm.max(height_mm).powi(2) / 8.0;
        candidate.bound = candidate.bound.min(highest_corner + interpolation_error);
        if self.state.try_prune(candidate.bound) {
            return;
        }
        let swept = self.state.rotations.swept_bound(&self.integrator, candidate.rotation, candidate.centres);
        candidate.bound = candidate.bound.min(swept);
        if !self.state.try_prune(candidate.bound) {
            self.queue.push(QueuedCandidate { candidate, corners });
        }
    }

    /// Splits a rectangle across its longer side.
    fn halve(&mut self, &QueuedCandidate { candidate, corners: [left, right] }: &QueuedCandidate) {
        let [u_low, u_high] = candidate.centres[U];
        let [v_low, v_high] = candidate.centres[V];
        let part = |u_ends, v_ends| CandidateRect { centres: [u_ends, v_ends], ..candidate };
        let mut mean_at = |centre| self.state.evaluate(&self.integrator, candidate.rotation, centre);
        if u_high - u_low >= v_high - v_low {
            let u_mm = u_low.midpoint(u_high);
            let middle = [v_low, v_high].map(|v_mm| mean_at([u_mm, v_mm]));
            self.enqueue(part([u_low, u_mm], [v_low, v_high]), [left, middle]);
            self.enqueue(part([u_mm, u_high], [v_low, v_high]), [middle, right]);
        } else {
            let v_mm = v_low.midpoint(v_high);
            let [on_left, on_right] = [u_low, u_high].map(|u_mm| mean_at([u_mm, v_mm]));
            self.enqueue(part([u_low, u_high], [v_low, v_mm]), [[left[0], on_left], [right[0], on_right]]);
            self.enqueue(part([u_low, u_high], [v_mm, v_high]), [[on_left, left[1]], [on_right, right[1]]]);
        }
    }
}

impl Ord for QueuedCandidate {
    fn cmp(&self, other: &Self) -> Ordering {
        self.candidate.bound.total_cmp(&other.candidate.bound)
    }
}

impl PartialOrd for QueuedCandidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for QueuedCandidate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for QueuedCandidate {}
