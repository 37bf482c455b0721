//! The state of the rotated search's branch and bound: the candidates that may still hold the peak, and the bounds so
//! far.

use super::peak_search::StopRule;
use super::polygon::{AreaIntegrator, PointUv};
use super::rotations::{RotationId, WindowRotations};
use super::window::{CentreRect, PeakBounds, Placement};

/// A rectangle of centres at one rotation, which may hold the peak.
#[derive(Clone, Copy)]
pub(super) struct CandidateRect {
    pub rotation: RotationId,
    pub centres: CentreRect,
    /// An upper bound on the means at these centres.
    pub bound: f64,
    /// An upper bound K on |∂²M/∂u²| + |∂²M/∂v²| of the mean M at these centres; see `lattice_bound.rs`.
    pub curvature: f64,
}

impl CandidateRect {
    pub fn unexamined(rotation: RotationId, centres: CentreRect) -> Self {
        Self { rotation, centres, bound: f64::INFINITY, curvature: f64::INFINITY }
    }
}

/// Returns the smallest rectangle that holds the centres of all candidates, of which there is at least one.
pub(super) fn joint_centres(candidates: &[CandidateRect]) -> CentreRect {
    let mut joint = candidates[0].centres;
    for candidate in &candidates[1..] {
        for (joint, [low, high]) in joint.iter_mut().zip(candidate.centres) {
            *joint = [joint[0].min(low), joint[1].max(high)];
        }
    }
    joint
}

/// The search for the peak of one density.
pub(super) struct SearchState<'a> {
    pub rotations: &'a WindowRotations,
    pub density: &'a [f32],
    stop_rule: StopRule,
    /// The best mean found so far, and an upper bound on all placements that have been pruned.
    pub peak: PeakBounds,
}

impl<'a> SearchState<'a> {
    /// Starts from the mean zero at any placement, since no mean is lower.
    pub fn new(rotations: &'a WindowRotations, density: &'a [f32], stop_rule: StopRule, start: Placement) -> Self {
        Self { rotations, density, stop_rule, peak: PeakBounds::exactly(0.0, start) }
    }

    pub fn acceptable_bound(&self) -> f64 {
        self.stop_rule.acceptable_bound(self.peak.attained)
    }

    /// Returns the exact mean at a placement, and keeps it if it is the best so far.
    pub fn evaluate(&mut self, integrator: &AreaIntegrator, rotation: RotationId, centre: PointUv) -> f64 {
        let mean = self.rotations.exact_mean(integrator, rotation, centre);
        self.peak = self.peak.joined(PeakBounds::exactly(mean, self.rotations.placement(rotation, centre)));
        mean
    }

    /// Records that placements whose means are at most `bound` are discarded.
    pub fn prune(&mut self, bound: f64) {
        self.peak.bound = self.peak.bound.max(bound);
    }

    /// Prunes placements with this upper bound if the stop rule allows it, and returns whether it did.
    pub fn try_prune(&mut self, bound: f64) -> bool {
        let is_acceptable = bound <= self.acceptable_bound();
        if is_acceptable {
            self.prune(bound);
        }
        is_acceptable
    }
}
