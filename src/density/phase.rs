//! The worst relative phase of a pair, given its peak mean as a function of the phase.

use std::f64::consts::TAU;

use super::patch;
use super::window::Peak;

/// A pair's reported density is at most this far above the highest one found. Our choice.
pub(crate) const PHASE_TOLERANCE_DB: f64 = 0.001;

/// Steps of 5°. Our choice.
const SWEEP_STEPS: usize = 72;

#[derive(Clone, Copy)]
pub(super) struct PeakAtPhase {
    pub phase_rad: f64,
    pub peak: Peak,
}

impl PeakAtPhase {
    fn with_value(self, value: f64) -> Self {
        Self { peak: Peak { value, ..self.peak }, ..self }
    }
}

fn allowance() -> f64 {
    10f64.powf(PHASE_TOLERANCE_DB / 10.0)
}

/// The first of the highest. There is at least one.
fn best_of(seen: &[PeakAtPhase]) -> PeakAtPhase {
    let mut best = seen[0];
    for &other in &seen[1..] {
        if other.peak.value > best.peak.value {
            best = other;
        }
    }
    best
}

/// A bound on the peak over all phases, with the placement and phase of the best one seen.
///
/// No placement's mean bends down faster than `bend` per rad². So between two phases it stays
/// under their chord plus a parabola, and only arcs where that can still win are split.
pub(super) fn bounded(bend: f64, mut peak_at: impl FnMut(f64) -> Peak) -> PeakAtPhase {
    // A flat curve with the greatest possible bend needs about 300.
    const MOST_PHASES: usize = 2000;
    // Every peak, the bend among them, may be this much too low.
    let slack = 1.0 + f64::from(patch::TOLERANCE);
    let mut evaluate = |phase_rad| PeakAtPhase { phase_rad, peak: peak_at(phase_rad) };
    let mut seen = Vec::from([0.0, TAU / 3.0, 2.0 * TAU / 3.0].map(&mut evaluate));
    seen.push(PeakAtPhase { phase_rad: TAU, ..seen[0] });
    loop {
        let (arc, top) = highest_arc(&seen, bend * slack);
        let bound = top.value * slack;
        let best = best_of(&seen);
        if bound <= best.peak.value * allowance() || seen.len() > MOST_PHASES {
            return best.with_value(bound);
        }
        seen.insert(arc + 1, evaluate(top.phase_rad));
    }
}

/// A point of a curve over the phase.
#[derive(Clone, Copy)]
struct Point {
    phase_rad: f64,
    value: f64,
}

/// The index of the arc whose bound is highest, and the top of that bound.
fn highest_arc(seen: &[PeakAtPhase], bend: f64) -> (usize, Point) {
    let mut highest = 0;
    let mut highest_top = Point { phase_rad: 0.0, value: f64::MIN };
    for (arc, ends) in seen.windows(2).enumerate() {
        let top = arc_top(ends[0], ends[1], bend);
        if top.value > highest_top.value {
            highest = arc;
            highest_top = top;
        }
    }
    (highest, highest_top)
}

/// Where the bound between two phases is highest, and how high.
fn arc_top(start: PeakAtPhase, end: PeakAtPhase, bend: f64) -> Point {
    let length = end.phase_rad - start.phase_rad;
    let rise = end.peak.value - start.peak.value;
    let bulge = 0.5 * bend * length.powi(2);
    let share = if bulge > 0.0 {
        (0.5 + 0.5 * rise / bulge).clamp(0.0, 1.0)
    } else if rise > 0.0 {
        1.0
    } else {
        0.0
    };
    let chord = start.peak.value + share * rise;
    Point { phase_rad: start.phase_rad + share * length, value: chord + bulge * share * (1.0 - share) }
}

/// The phases of the crests that come near the highest, from a sweep and a climb on each.
pub(super) fn crests(mut value_at: impl FnMut(f64) -> f64) -> Vec<f64> {
    // Our choice.
    const NEAR: f64 = 0.95;
    let step = TAU / SWEEP_STEPS as f64;
    let swept: Vec<f64> = (0..SWEEP_STEPS).map(|index| value_at(index as f64 * step)).collect();
    let top = swept.iter().copied().fold(0.0, f64::max);
    let mut crests = Vec::new();
    for (index, &value) in swept.iter().enumerate() {
        let before = swept[(index + SWEEP_STEPS - 1) % SWEEP_STEPS];
        let after = swept[(index + 1) % SWEEP_STEPS];
        if value >= NEAR * top && value > before && value >= after {
            let start = Point { phase_rad: index as f64 * step, value };
            crests.push(climb(start, step, &mut value_at));
        }
    }
    // A flat curve has no crest, and any phase is its worst.
    if crests.is_empty() { vec![0.0] } else { crests }
}

/// The phase of a crest's top, to within a sixteenth of the sweep's step.
fn climb(start: Point, step: f64, mut value_at: impl FnMut(f64) -> f64) -> f64 {
    let mut best = start;
    for reach in [step / 2.0, step / 4.0, step / 8.0] {
        for phase_rad in [best.phase_rad - reach, best.phase_rad + reach] {
            let value = value_at(phase_rad);
            if value > best.value {
                best = Point { phase_rad, value };
            }
        }
    }
    best.phase_rad.rem_euclid(TAU)
}

/// The highest of the crests, raised by the tolerance that `bounded` allows itself.
pub(super) fn highest(crests: &[f64], mut peak_at: impl FnMut(f64) -> Peak) -> PeakAtPhase {
    let seen: Vec<_> = crests.iter().map(|&phase_rad| PeakAtPhase { phase_rad, peak: peak_at(phase_rad) }).collect();
    let best = best_of(&seen);
    best.with_value(best.peak.value * allowance())
}
