//! The peak mean over a rotating square or a circle.
//!
//! Every turn is screened on the nodes of an even lattice, whatever the mesh. The crests that
//! come close to the best are then integrated exactly and moved to their tops.

use super::parabola::Parabola;
use super::polygon::{Integrator, Point};
use super::screen::{Crest, Screen, UPRIGHT, keep_best};
use super::window::{Focus, MM2_PER_CM2, Peak, Placement, Window};
use crate::field::Grid;

// These five are our choices. Tests hold the result to a search by brute force.

/// Crests within this many cells of each other are at one place.
const SAME_PLACE_CELLS: f64 = 0.5;

/// A crest whose exact mean is below this share of the best is not moved to its top.
const POLISH_MARGIN: f64 = 0.995;
const MOST_POLISHED: usize = 4;

/// A round of polishing that gains less than this share (0.0001 dB) may be the last.
const LEAST_GAIN: f64 = 2e-5;
const MOST_ROUNDS: usize = 12;

pub(super) struct Turned {
    grid: Grid,
    area_mm2: f64,
    pub screen: Screen,
}

impl Turned {
    pub fn new(grid: &Grid, window: Window, area_cm2: f64) -> Self {
        Self { grid: grid.clone(), area_mm2: MM2_PER_CM2 * area_cm2, screen: Screen::new(grid, window, area_cm2) }
    }

    pub fn mean_at(&self, density: &[f32], centre: Point) -> f64 {
        let samples = &self.screen.focus(centre.map(|mm| [mm, mm])).samples;
        let outline_mm = &self.screen.turns[UPRIGHT].outline_mm;
        Integrator::new(&self.grid, density, samples).integral(outline_mm, centre) / self.area_mm2
    }

    /// Where the screen tells no placement from another, the first of the focus stands for all.
    fn crests(&mut self, density: &[f32], focus: &Focus) -> Vec<Crest> {
        let mut crests = self.screen.crests(density, focus).to_vec();
        if crests.is_empty() {
            let turn = focus.per_turn.iter().take_while(|nodes| nodes.is_empty()).count();
            crests.push(Crest { value: 0.0, turn, centre_mm: self.screen.centres(turn, focus).map(|[low, _]| low) });
        }
        crests
    }

    fn as_peak(&self, Crest { value, turn, centre_mm: [u_mm, v_mm] }: Crest) -> Peak {
        Peak { value, placement: Placement { u_mm, v_mm, turn_deg: self.screen.turns[turn].turn_deg } }
    }

    fn exact_means<'a>(&'a self, density: &'a [f32], focus: &'a Focus) -> ExactMeans<'a> {
        let integrator = Integrator::new(&self.grid, density, &focus.samples);
        ExactMeans { integrator, screen: &self.screen, focus, area_mm2: self.area_mm2 }
    }

    /// Nearly the peak, for a tenth of its cost. The screen's error differs from place to place, but hardly between
    /// the turns at one place. So only the best crest of each place is integrated, and none is moved.
    pub fn estimate(&mut self, density: &[f32], focus: &Focus) -> Peak {
        let pitch_mm = self.screen.lattice.pitch_mm;
        let is_beside = |one: &Crest, other: &Crest| {
            (0..2).all(|axis| (one.centre_mm[axis] - other.centre_mm[axis]).abs() < SAME_PLACE_CELLS * pitch_mm)
        };
        let crests = self.crests(density, focus);
        let exact = self.exact_means(density, focus);
        let mut places = Vec::new();
        for crest in crests {
            if !places.iter().any(|earlier| is_beside(earlier, &crest)) {
                places.push(exact.at(crest.turn, crest.centre_mm));
            }
        }
        keep_best(&mut places, 0.0, 1);
        self.as_peak(places[0])
    }

    pub fn peak(&mut self, density: &[f32], focus: &Focus) -> Peak {
        let mut crests = self.crests(density, focus);
        let exact = self.exact_means(density, focus);
        for crest in &mut crests {
            *crest = exact.at(crest.turn, crest.centre_mm);
        }
        keep_best(&mut crests, POLISH_MARGIN, MOST_POLISHED);
        for crest in &mut crests {
            *crest = exact.polished(*crest, self.screen.lattice.pitch_mm);
        }
        keep_best(&mut crests, 0.0, 1);
        self.as_peak(crests[0])
    }
}

/// The exact mean of one density at any placement.
struct ExactMeans<'a> {
    integrator: Integrator<'a>,
    screen: &'a Screen,
    focus: &'a Focus,
    area_mm2: f64,
}

impl ExactMeans<'_> {
    fn at(&self, turn: usize, centre_mm: [f64; 2]) -> Crest {
        let integral = self.integrator.integral(&self.screen.turns[turn].outline_mm, centre_mm);
        // The edges' terms cancel, so rounding can leave a mean of zero slightly negative.
        Crest { value: (integral / self.area_mm2).max(0.0), turn, centre_mm }
    }

    /// Moves a crest uphill along one axis at a time, until that gains next to nothing.
    fn polished(&self, mut best: Crest, pitch_mm: f64) -> Crest {
        let mut step_mm = pitch_mm / 3.0;
        for _ in 0..MOST_ROUNDS {
            let before = best;
            for axis in 0..2 {
                best = self.best_along(axis, best, step_mm);
            }
            // A long step may gain nothing because it overshoots, so it has to shrink first.
            let has_settled = best.value <= before.value * (1.0 + LEAST_GAIN);
            if has_settled && step_mm < pitch_mm / 4.0 {
                break;
            }
            let travelled_mm = |axis: usize| (best.centre_mm[axis] - before.centre_mm[axis]).abs();
            step_mm = travelled_mm(0).max(travelled_mm(1)).clamp(step_mm / 3.0, step_mm);
        }
        best
    }

    /// The best of a crest, a step to either side, and the top of the parabola through the three.
    fn best_along(&self, axis: usize, start: Crest, step_mm: f64) -> Crest {
        let back = self.moved(start, axis, -step_mm);
        let forward = self.moved(start, axis, step_mm);
        let steps_to_top = Parabola([back.value, start.value, forward.value]).summit([-1.0, 1.0]);
        let top = self.moved(start, axis, step_mm * steps_to_top);
        let mut best = start;
        for crest in [back, forward, top] {
            if crest.value > best.value {
                best = crest;
            }
        }
        best
    }

    /// The window stops at the edge of the plane, or of the focus.
    fn moved(&self, start: Crest, axis: usize, by_mm: f64) -> Crest {
        let [low, high] = self.screen.centres(start.turn, self.focus)[axis];
        let mut centre_mm = start.centre_mm;
        centre_mm[axis] = (centre_mm[axis] + by_mm).clamp(low, high);
        if centre_mm == start.centre_mm { start } else { self.at(start.turn, centre_mm) }
    }
}
