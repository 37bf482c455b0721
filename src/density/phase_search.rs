//! The worst relative phase of a pair, by branch and bound on arcs of phases.
//!
//! Every phase on an arc is a convex combination, with weights a, b and c, of the arc's start, its end and its *apex*,
//! where the tangents at those two meet. `simd_metric.rs` defines the weights, and proves that the local density obeys
//! f ≤ a f(start) + b f(end) + c f(apex), with the same weights at every sample. A window's mean is linear in f, and
//! the maximum of a sum is at most the sum of the maxima. So the peak mean P obeys
//!
//! ```text
//! P ≤ a P(start) + b P(end) + c P(apex).
//! ```
//!
//! The maximum of the right side is the arc's upper bound. The arc with the highest bound is split, until that bound is
//! within the tolerance of the best peak at a single phase.

use std::f64::consts::TAU;

use super::bezier_patch::BOUND_FACTOR;
use super::peak_search::{PLACEMENT_TOLERANCE_DB, StopRule};
use super::window::{PeakBounds, Placement, Window};
use crate::units::Db;

/// The bound over all phases is at most this far above the highest bound at a single phase. Our choice.
pub(super) const PHASE_TOLERANCE_DB: f64 = 0.001;

/// The search starts from this many equal arcs, and needs at least 3. Our choice, which affects only the speed.
const FIRST_ARCS: usize = 4;

/// The search stops at this many arcs, with a bound that is valid but less tight. The hardest case, a peak that is the
/// same at all phases while the local density varies fully, needs about 200.
const MOST_ARCS: usize = 1000;

/// Returns how far a pair's reported density can be above one that is attained.
pub(crate) fn bound_within_db(window: Window) -> f64 {
    if window == Window::Square { PHASE_TOLERANCE_DB } else { PHASE_TOLERANCE_DB + PLACEMENT_TOLERANCE_DB }
}

/// The density of a pair whose peak the search asks for.
#[derive(Clone, Copy)]
pub(super) enum PhaseProbe {
    /// The density at this phase, in radians.
    At(f64),
    /// The values at the apex of the arc between these two phases.
    ApexOf([f64; 2]),
}

#[derive(Clone, Copy)]
pub(super) struct PeakAtPhase {
    pub phase_rad: f64,
    pub peak: PeakBounds,
}

impl PeakAtPhase {
    /// Merges two results. If both attain the same mean, the phase and placement of `self` are kept.
    fn joined(self, other: Self) -> Self {
        let phase_rad = if other.peak.attained > self.peak.attained { other.phase_rad } else { self.phase_rad };
        Self { phase_rad, peak: self.peak.joined(other.peak) }
    }
}

#[derive(Clone, Copy)]
struct PhaseArc {
    start: PeakAtPhase,
    end: PeakAtPhase,
    /// An upper bound on the peak at every phase of the arc.
    bound: f64,
    /// The phase at which the convex combination is highest.
    maximum_rad: f64,
}

impl PhaseArc {
    /// Bounds an arc from the peaks at its ends and its apex.
    ///
    /// With α half the arc's angle and ψ the angle from its middle, the convex combination of the three is the sinusoid
    /// chord + cos_amplitude (cos ψ − cos α) + sin_amplitude sin ψ, where `chord` is the mean of the ends.
    fn new(start: PeakAtPhase, end: PeakAtPhase, apex: f64) -> Self {
        let half_rad = (end.phase_rad - start.phase_rad) / 2.0;
        let (sin, cos) = half_rad.sin_cos();
        let chord = start.peak.bound.midpoint(end.peak.bound);
        // Raising a low apex to the chord keeps the bound valid, and makes the sinusoid concave on the arc.
        let cos_amplitude = (apex - chord).max(0.0) * cos / (sin * sin);
        let sin_amplitude = (end.peak.bound - start.peak.bound) / (2.0 * sin);
        let top = sin_amplitude.atan2(cos_amplitude).clamp(-half_rad, half_rad);
        let highest = chord + cos_amplitude * (top.cos() - cos) + sin_amplitude * top.sin();
        // Each of the three peaks may be too low by the upright search's tolerance.
        Self { start, end, bound: highest * BOUND_FACTOR, maximum_rad: start.phase_rad + half_rad + top }
    }

    /// Returns the phase at which to split: that of the maximum, but far enough from the ends that both parts shrink.
    fn split_rad(&self) -> f64 {
        let margin_rad = 0.3 * (self.end.phase_rad - self.start.phase_rad);
        self.maximum_rad.clamp(self.start.phase_rad + margin_rad, self.end.phase_rad - margin_rad)
    }
}

/// Returns the peak at the apex for which the arc's bound equals `level`, which is above both ends.
///
/// The bound stays within the level L if c (P(apex) − L) ≤ a (L − P(start)) + b (L − P(end)). The inequality of
/// arithmetic and geometric means, with c = 2 cos α √(ab), gives the largest such P(apex).
fn apex_that_reaches(level: f64, start: PeakAtPhase, end: PeakAtPhase) -> f64 {
    let half_rad = (end.phase_rad - start.phase_rad) / 2.0;
    level + ((level - start.peak.bound) * (level - end.peak.bound)).sqrt() / half_rad.cos()
}

/// Requests the peak at each phase and apex, no more tightly than the search needs it.
struct PhaseSampler<F> {
    peak_of: F,
    /// The highest peak of the phases so far, and of the earlier stage.
    best: PeakBounds,
}

impl<F: FnMut(PhaseProbe, StopRule) -> PeakBounds> PhaseSampler<F> {
    /// Returns the peak at a phase. Its bound may be loose if it is well below the best.
    fn at(&mut self, phase_rad: f64) -> PeakAtPhase {
        let peak = (self.peak_of)(PhaseProbe::At(phase_rad), StopRule::HalfwayTo(self.best.attained));
        self.best = self.best.joined(peak);
        PeakAtPhase { phase_rad, peak }
    }

    /// Returns the bound up to which an arc need not be split.
    fn acceptable_bound(&self) -> f64 {
        self.best.bound * Db(PHASE_TOLERANCE_DB).ratio()
    }

    /// Bounds an arc. The peak at the apex is sought only tightly enough to decide whether the arc must be split.
    fn arc(&mut self, start: PeakAtPhase, end: PeakAtPhase) -> PhaseArc {
        // The arc's bound includes the factor once. Dividing by it twice leaves room for rounding.
        let level = self.acceptable_bound() / (BOUND_FACTOR * BOUND_FACTOR);
        let stop_rule = StopRule::WhetherAbove(apex_that_reaches(level, start, end));
        let apex = (self.peak_of)(PhaseProbe::ApexOf([start.phase_rad, end.phase_rad]), stop_rule);
        PhaseArc::new(start, end, apex.bound)
    }
}

/// Returns an upper bound over all phases and the `earlier` stage, with the placement and phase of the best mean found.
pub(super) fn search(
    peak_of: impl FnMut(PhaseProbe, StopRule) -> PeakBounds,
    earlier: Option<PeakAtPhase>,
) -> PeakAtPhase {
    let best = earlier.map_or(PeakBounds::exactly(0.0, Placement::default()), |earlier| earlier.peak);
    let mut sampler = PhaseSampler { peak_of, best };
    // Another rotation of the window most likely peaks at nearly the same phase.
    let start_rad = earlier.map_or(0.0, |earlier| earlier.phase_rad);
    let first: [PeakAtPhase; FIRST_ARCS] =
        std::array::from_fn(|step| sampler.at(start_rad + TAU * step as f64 / FIRST_ARCS as f64));
    let ends = first[1..].iter().copied().chain([PeakAtPhase { phase_rad: start_rad + TAU, ..first[0] }]);
    let mut arcs: Vec<PhaseArc> = first.iter().zip(ends).map(|(&start, end)| sampler.arc(start, end)).collect();
    loop {
        let mut highest = 0;
        for (index, arc) in arcs.iter().enumerate() {
            if arc.bound > arcs[highest].bound {
                highest = index;
            }
        }
        let arc = arcs[highest];
        if arc.bound <= sampler.acceptable_bound() || arcs.len() >= MOST_ARCS {
            let seen = arcs.iter().map(|arc| arc.start);
            let PeakAtPhase { phase_rad, peak } = seen.fold(earlier.unwrap_or(first[0]), PeakAtPhase::joined);
            return PeakAtPhase {
                phase_rad: phase_rad % TAU,
                peak: PeakBounds { bound: peak.bound.max(arc.bound), ..peak },
            };
        }
        let middle = sampler.at(arc.split_rad());
        arcs[highest] = sampler.arc(arc.start, middle);
        arcs.insert(highest + 1, sampler.arc(middle, arc.end));
    }
}
