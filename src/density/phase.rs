//! The worst relative phase of a pair, given its peak mean as a function of the phase.
//!
//! An arc of phases lies in the triangle of its ends and its corner, where their tangents meet. At every point of the
//! plane the density on the arc stays under one and the same blend of its values at those three. So does every mean,
//! and so does the peak. Only the arcs where that blend can still win are split.

use std::f64::consts::TAU;

use super::patch;
use super::window::Peak;

/// A pair's reported density is at most this far above the highest one found. Our choice.
pub(crate) const PHASE_TOLERANCE_DB: f64 = 0.001;

/// The search starts from this many equal arcs. Our choice, which bears only on the speed; it must be at least 3.
const FIRST_ARCS: usize = 4;

/// A flat curve with the greatest possible swing needs about 200. Past this the bound is still one, only less tight.
const MOST_ARCS: usize = 1000;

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
    pub fn with_value(self, value: f64) -> Self {
        Self { peak: Peak { value, ..self.peak }, ..self }
    }
}

pub(super) fn allowance() -> f64 {
    10f64.powf(PHASE_TOLERANCE_DB / 10.0)
}

/// The first of the highest.
pub(super) fn best_of(seen: impl IntoIterator<Item = PeakAtPhase>) -> Option<PeakAtPhase> {
    seen.into_iter().reduce(|best, other| if other.peak.value > best.peak.value { other } else { best })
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
    fn new(start: PeakAtPhase, end: PeakAtPhase, peak_of: &mut impl FnMut(Probe) -> Peak) -> Self {
        let corner = peak_of(Probe::CornerOf([start.phase_rad, end.phase_rad])).value;
        let half_rad = (end.phase_rad - start.phase_rad) / 2.0;
        let (sin, cos) = half_rad.sin_cos();
        let chord = start.peak.value.midpoint(end.peak.value);
        // A blend that sags is bounded by one that does not.
        let swell = (corner - chord).max(0.0) * cos / (sin * sin);
        let tilt = (end.peak.value - start.peak.value) / (2.0 * sin);
        let top = tilt.atan2(swell).clamp(-half_rad, half_rad);
        let highest = chord + swell * (top.cos() - cos) + tilt * top.sin();
        // Every peak, the corner's among them, may be this much too low.
        let slack = 1.0 + f64::from(patch::TOLERANCE);
        Self { start, end, bound: highest * slack, top_rad: start.phase_rad + half_rad + top }
    }

    /// At the top, but not so near an end that the other part would hardly be shorter.
    fn split_rad(&self) -> f64 {
        let margin_rad = 0.3 * (self.end.phase_rad - self.start.phase_rad);
        self.top_rad.clamp(self.start.phase_rad + margin_rad, self.end.phase_rad - margin_rad)
    }
}

pub(super) struct Searched {
    /// Once around, in order.
    seen: Vec<PeakAtPhase>,
    best: PeakAtPhase,
    bound: f64,
}

pub(super) fn search(mut peak_of: impl FnMut(Probe) -> Peak) -> Searched {
    let first: [PeakAtPhase; FIRST_ARCS] = std::array::from_fn(|step| {
        let phase_rad = TAU * step as f64 / FIRST_ARCS as f64;
        PeakAtPhase { phase_rad, peak: peak_of(Probe::At(phase_rad)) }
    });
    let ends = first[1..].iter().copied().chain([PeakAtPhase { phase_rad: TAU, ..first[0] }]);
    let mut arcs: Vec<Arc> = first.iter().zip(ends).map(|(&start, end)| Arc::new(start, end, &mut peak_of)).collect();
    loop {
        let mut best = arcs[0].start;
        let mut highest = 0;
        for (index, arc) in arcs.iter().enumerate() {
            if arc.start.peak.value > best.peak.value {
                best = arc.start;
            }
            if arc.bound > arcs[highest].bound {
                highest = index;
            }
        }
        let arc = arcs[highest];
        if arc.bound <= best.peak.value * allowance() || arcs.len() >= MOST_ARCS {
            return Searched { seen: arcs.iter().map(|arc| arc.start).collect(), best, bound: arc.bound };
        }
        let phase_rad = arc.split_rad();
        let middle = PeakAtPhase { phase_rad, peak: peak_of(Probe::At(phase_rad)) };
        arcs[highest] = Arc::new(arc.start, middle, &mut peak_of);
        arcs.insert(highest + 1, Arc::new(middle, arc.end, &mut peak_of));
    }
}

impl Searched {
    /// A bound on the peak over all phases, with the placement and phase of the best one seen.
    pub fn bounded(&self) -> PeakAtPhase {
        self.best.with_value(self.bound)
    }

    /// The phases seen that top their neighbours and reach this share of the best, which is the first of them.
    pub fn crests_rad(&self, share: f64) -> Vec<f64> {
        let count = self.seen.len();
        let value = |index: usize| self.seen[index % count].peak.value;
        let mut crests_rad = vec![self.best.phase_rad];
        for (index, own) in self.seen.iter().enumerate() {
            let is_crest = value(index) > value(index + count - 1) && value(index) >= value(index + 1);
            if is_crest && value(index) >= share * self.best.peak.value && own.phase_rad != self.best.phase_rad {
                crests_rad.push(own.phase_rad);
            }
        }
        crests_rad
    }
}
