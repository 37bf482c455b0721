//! The worst relative phase of a pair, given its peak mean as a function of the phase.

use std::f64::consts::TAU;

use super::upright;
use super::window::Peak;

/// A pair's reported density is at most this far above the highest one found.
pub(crate) const PHASE_TOLERANCE_DB: f64 = 0.001;

const SWEEP_STEPS: usize = 72;

fn allowance() -> f64 {
    10f64.powf(PHASE_TOLERANCE_DB / 10.0)
}

/// A bound on the peak over all phases, with the placement and phase of the best one seen.
///
/// No placement's mean bends down faster than `bend` per rad². So between two phases it stays
/// under their chord plus a parabola, and only arcs where that can still win are split.
pub(super) fn bounded(bend: f64, mut peak_at: impl FnMut(f64) -> Peak) -> (Peak, f64) {
    // A flat curve with the greatest possible bend needs about 300.
    const MOST_PHASES: usize = 2000;
    let slack = 1.0 + f64::from(upright::TOLERANCE);
    let mut seen: Vec<(f64, Peak)> =
        [0.0, TAU / 3.0, 2.0 * TAU / 3.0].into_iter().map(|phase| (phase, peak_at(phase))).collect();
    seen.push((TAU, seen[0].1));
    loop {
        let arcs = seen
            .windows(2)
            .map(|ends| arc_top((ends[0].0, ends[0].1.value), (ends[1].0, ends[1].1.value), bend * slack));
        let (arc, (phase, bound)) =
            arcs.enumerate().fold((0, (0.0, f64::MIN)), |top, arc| if arc.1.1 > top.1.1 { arc } else { top });
        let (best_phase, best) =
            seen.iter().fold(seen[0], |best, &other| if other.1.value > best.1.value { other } else { best });
        if bound * slack <= best.value * allowance() || seen.len() > MOST_PHASES {
            return (Peak { value: bound * slack, ..best }, best_phase);
        }
        seen.insert(arc + 1, (phase, peak_at(phase)));
    }
}

/// Where the bound between two phases is highest, and how high.
fn arc_top((start, at_start): (f64, f64), (end, at_end): (f64, f64), bend: f64) -> (f64, f64) {
    let (bulge, rise) = (0.5 * bend * (end - start).powi(2), at_end - at_start);
    let share = if bulge > 0.0 { (0.5 + 0.5 * rise / bulge).clamp(0.0, 1.0) } else { f64::from(rise > 0.0) };
    (start + share * (end - start), at_start + share * rise + bulge * share * (1.0 - share))
}

/// The phases of the crests that come near the highest, from a sweep and a climb on each.
pub(super) fn crests(mut value_at: impl FnMut(f64) -> f64) -> Vec<f64> {
    const NEAR: f64 = 0.95;
    let step = TAU / SWEEP_STEPS as f64;
    let swept: Vec<f64> = (0..SWEEP_STEPS).map(|index| value_at(index as f64 * step)).collect();
    let top = swept.iter().copied().fold(0.0, f64::max);
    let is_crest = |&index: &usize| {
        let (before, after) = (swept[(index + SWEEP_STEPS - 1) % SWEEP_STEPS], swept[(index + 1) % SWEEP_STEPS]);
        swept[index] >= NEAR * top && swept[index] > before && swept[index] >= after
    };
    let climb = |index: usize| {
        let mut best = (index as f64 * step, swept[index]);
        for reach in [step / 2.0, step / 4.0, step / 8.0] {
            let sides = [best.0 - reach, best.0 + reach].map(|phase| (phase, value_at(phase)));
            best = sides.into_iter().fold(best, |best, side| if side.1 > best.1 { side } else { best });
        }
        best.0.rem_euclid(TAU)
    };
    let crests: Vec<f64> = (0..SWEEP_STEPS).filter(is_crest).map(climb).collect();
    if crests.is_empty() { vec![0.0] } else { crests }
}

/// The highest of the crests, raised by the tolerance that `bounded` allows itself.
pub(super) fn highest(crests: &[f64], mut peak_at: impl FnMut(f64) -> Peak) -> (Peak, f64) {
    let first = (peak_at(crests[0]), crests[0]);
    let (peak, phase) = crests[1..]
        .iter()
        .map(|&phase| (peak_at(phase), phase))
        .fold(first, |best, other| if other.0.value > best.0.value { other } else { best });
    (Peak { value: peak.value * allowance(), ..peak }, phase)
}
