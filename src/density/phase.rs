//! The worst relative phase of a pair, given its peak mean as a function of the phase.
//!
//! An arc of phases lies in the triangle of its ends and its corner, where their tangents meet. At every point of the
//! plane the density on the arc stays under one and the same blend of its values at those three. So does every mean,
//! and so does the peak. Only the arcs where that blend can still win are split.

use std::f64::consts::TAU;

use super::goal::{Goal, PLACEMENT_TOLERANCE_DB};
use super::patch::SLACK;
use super::window::{Peak, Placement, Window};
use crate::units::Db;

/// The bound over all phases is at most this far above the highest bound at a single phase. Our choice.
pub(super) const PHASE_TOLERANCE_DB: f64 = 0.001;

/// The search starts from this many equal arcs. Our choice, which bears only on the speed; it must be at least 3.
const FIRST_ARCS: usize = 4;

/// A flat curve with the greatest possible swing needs about 200. Past this the bound is still one, only less tight.
const MOST_ARCS: usize = 1000;

/// A pair's reported density is at most this far above one that is attained.
pub(crate) fn bound_within_db(window: Window) -> f64 {
    if window == Window::Square { PHASE_TOLERANCE_DB } else { PHASE_TOLERANCE_DB + PLACEMENT_TOLERANCE_DB }
}

/// What a peak is wanted of.
#[derive(Clone, Copy)]
pub(super) enum Probe {
    At(f64),
    /// Of the arc between two phases.
    CornerOf([f64; 2]),
}

#[derive(Clone, Copy)]
pub(super) struct PeakAtPhase {
    pub phase_rad: f64,
    pub peak: Peak,
}

impl PeakAtPhase {
    /// Where both attain the same, this one's phase and placement stay.
    fn joined(self, other: Self) -> Self {
        let phase_rad = if other.peak.attained > self.peak.attained { other.phase_rad } else { self.phase_rad };
        Self { phase_rad, peak: self.peak.joined(other.peak) }
    }
}

#[derive(Clone, Copy)]
struct Arc {
    start: PeakAtPhase,
    end: PeakAtPhase,
    /// No peak on the arc is higher.
    bound: f64,
    /// Where the blend is highest.
    top_rad: f64,
}

impl Arc {
    /// Along the arc the blend is a sinusoid of the angle ψ from its middle: level + swell cos ψ + tilt sin ψ.
    fn new(start: PeakAtPhase, end: PeakAtPhase, corner: f64) -> Self {
        let half_rad = (end.phase_rad - start.phase_rad) / 2.0;
        let (sin, cos) = half_rad.sin_cos();
        let chord = start.peak.bound.midpoint(end.peak.bound);
        // A blend that sags is bounded by one that does not.
        let swell = (corner - chord).max(0.0) * cos / (sin * sin);
        let tilt = (end.peak.bound - start.peak.bound) / (2.0 * sin);
        let top = tilt.atan2(swell).clamp(-half_rad, half_rad);
        let highest = chord + swell * (top.cos() - cos) + tilt * top.sin();
        // Every peak, the corner's among them, may be too low by the slack.
        Self { start, end, bound: highest * SLACK, top_rad: start.phase_rad + half_rad + top }
    }

    /// At the top, but not so near an end that the other part would hardly be shorter.
    fn split_rad(&self) -> f64 {
        let margin_rad = 0.3 * (self.end.phase_rad - self.start.phase_rad);
        self.top_rad.clamp(self.start.phase_rad + margin_rad, self.end.phase_rad - margin_rad)
    }
}

/// The value at an arc's corner with which its blend just reaches `level`, which is above both ends.
fn corner_that_reaches(level: f64, start: PeakAtPhase, end: PeakAtPhase) -> f64 {
    let half_rad = (end.phase_rad - start.phase_rad) / 2.0;
    level + ((level - start.peak.bound) * (level - end.peak.bound)).sqrt() / half_rad.cos()
}

/// Asks for the peak at each phase and corner no more tightly than the search needs it.
struct Prober<F> {
    peak_of: F,
    /// The highest peak of the phases so far, and of the earlier search.
    best: Peak,
}

impl<F: FnMut(Probe, Goal) -> Peak> Prober<F> {
    /// A phase that is well under the best needs no tight bound.
    fn at(&mut self, phase_rad: f64) -> PeakAtPhase {
        let peak = (self.peak_of)(Probe::At(phase_rad), Goal::GapTo(self.best.attained));
        self.best = self.best.joined(peak);
        PeakAtPhase { phase_rad, peak }
    }

    /// An arc whose bound is no higher need not be split.
    fn acceptable_bound(&self) -> f64 {
        self.best.bound * Db(PHASE_TOLERANCE_DB).ratio()
    }

    /// Of the corner it only matters whether the arc must be split.
    fn arc(&mut self, start: PeakAtPhase, end: PeakAtPhase) -> Arc {
        // The arc's bound has the slack once. Twice keeps it acceptable in spite of rounding.
        let level = self.acceptable_bound() / (SLACK * SLACK);
        let goal = Goal::WhetherAbove(corner_that_reaches(level, start, end));
        let corner = (self.peak_of)(Probe::CornerOf([start.phase_rad, end.phase_rad]), goal);
        Arc::new(start, end, corner.bound)
    }
}

/// A bound on the peak over all phases and on the `earlier` one, with the placement and phase of the best one seen.
pub(super) fn search(peak_of: impl FnMut(Probe, Goal) -> Peak, earlier: Option<PeakAtPhase>) -> PeakAtPhase {
    let best = earlier.map_or(Peak::exactly(0.0, Placement::default()), |earlier| earlier.peak);
    let mut prober = Prober { peak_of, best };
    // Another turn of the window most likely peaks at nearly the same phase.
    let start_rad = earlier.map_or(0.0, |earlier| earlier.phase_rad);
    let first: [PeakAtPhase; FIRST_ARCS] =
        std::array::from_fn(|step| prober.at(start_rad + TAU * step as f64 / FIRST_ARCS as f64));
    let ends = first[1..].iter().copied().chain([PeakAtPhase { phase_rad: start_rad + TAU, ..first[0] }]);
    let mut arcs: Vec<Arc> = first.iter().zip(ends).map(|(&start, end)| prober.arc(start, end)).collect();
    loop {
        let mut highest = 0;
        for (index, arc) in arcs.iter().enumerate() {
            if arc.bound > arcs[highest].bound {
                highest = index;
            }
        }
        let arc = arcs[highest];
        if arc.bound <= prober.acceptable_bound() || arcs.len() >= MOST_ARCS {
            let seen = arcs.iter().map(|arc| arc.start);
            let PeakAtPhase { phase_rad, peak } = seen.fold(earlier.unwrap_or(first[0]), PeakAtPhase::joined);
            return PeakAtPhase { phase_rad: phase_rad % TAU, peak: Peak { bound: peak.bound.max(arc.bound), ..peak } };
        }
        let middle = prober.at(arc.split_rad());
        arcs[highest] = prober.arc(arc.start, middle);
        arcs.insert(highest + 1, prober.arc(middle, arc.end));
    }
}
