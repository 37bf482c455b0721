//! The placements of a turned window that may yet hold the peak, and what a search has shown of the others.

use super::clipping::edges;
use super::goal::Goal;
use super::polygon::{Integrator, Point, U, V, cell_of};
use super::region::Region;
use super::window::{Centres, MM2_PER_CM2, Peak, Placement, Window};
use crate::field::Grid;

/// An index into the turns of `Turns`.
#[derive(Clone, Copy)]
pub(super) struct TurnId(pub usize);

/// A turn at which the window fits on the plane.
pub(super) struct Turn {
    /// Its position among all of the window's turns, of which some may not fit.
    pub step: usize,
    pub turn_deg: f64,
    outline_mm: Vec<Point>,
    pub allowed: Centres,
}

/// The turns of a window on one grid, and the exact mean at each.
pub(super) struct Turns {
    pub grid: Grid,
    pub area_cm2: f64,
    /// How far the window extends from its centre, at any turn.
    reach_mm: f64,
    pub all: Vec<Turn>,
}

impl Turns {
    /// The rotating square's turn by 0° is left out, since the search for the upright square is the tighter.
    pub fn new(grid: &Grid, window: Window, area_cm2: f64) -> Self {
        let skipped = usize::from(window == Window::Rotating);
        let mut all = Vec::new();
        for (step, turn_deg) in window.turns_deg().enumerate().skip(skipped) {
            let Some(allowed) = window.centres_mm(grid, area_cm2, turn_deg) else { continue };
            all.push(Turn { step, turn_deg, outline_mm: window.centred_outline_mm(area_cm2, turn_deg), allowed });
        }
        Self { grid: grid.clone(), area_cm2, reach_mm: window.farthest_reach_mm(area_cm2), all }
    }

    pub fn placement(&self, turn: TurnId, [u_mm, v_mm]: Point) -> Placement {
        Placement { u_mm, v_mm, turn_deg: self.all[turn.0].turn_deg }
    }

    /// The samples that the window covers at any turn and any of these centres.
    pub fn samples_under(&self, centres: Centres) -> Region {
        let lines = |lines: &[f64], [low_mm, high_mm]: [f64; 2]| {
            cell_of(lines, low_mm - self.reach_mm)..cell_of(lines, high_mm + self.reach_mm) + 2
        };
        Region { columns: lines(&self.grid.u_mm, centres[U]), rows: lines(&self.grid.v_mm, centres[V]) }
    }

    /// The integrator serves any turn at any of these centres.
    pub fn integrator<'a>(&'a self, density: &'a [f32], centres: Centres) -> Integrator<'a> {
        Integrator::new(&self.grid, density, &self.samples_under(centres))
    }

    pub fn exact_mean(&self, integrator: &Integrator, turn: TurnId, centre: Point) -> f64 {
        self.per_area(integrator.integral(&self.all[turn.0].outline_mm, centre))
    }

    /// The integral over all that the window covers from any of these centres, divided by the window's area.
    /// No mean there is higher, since the density is never negative.
    pub fn swept_bound(
        &self,
        integrator: &Integrator,
        turn: TurnId,
        [[u_low, u_high], [v_low, v_high]]: Centres,
    ) -> f64 {
        let mut swept = Vec::new();
        for (from, to) in edges(&self.all[turn.0].outline_mm) {
            // Each edge moves outward as far as the centres allow. The outline runs anticlockwise.
            let u_mm = if to[V] > from[V] { u_high } else { u_low };
            let v_mm = if to[U] < from[U] { v_high } else { v_low };
            swept.extend([from, to].map(|corner| [corner[U] + u_mm, corner[V] + v_mm]));
        }
        swept.dedup();
        self.per_area(integrator.integral(&swept, [0.0; 2]))
    }

    fn per_area(&self, integral: f64) -> f64 {
        // The edges' terms cancel, so rounding can leave a mean of zero slightly negative.
        (integral / (MM2_PER_CM2 * self.area_cm2)).max(0.0)
    }
}

/// A rectangle of centres at one turn.
#[derive(Clone, Copy)]
pub(super) struct Contender {
    pub turn: TurnId,
    pub centres: Centres,
    /// No mean at these centres is higher.
    pub bound: f64,
    /// K of docs/method.md, per mm². It bounds how fast the mean bends as the window moves among these centres.
    pub curvature: f64,
}

impl Contender {
    pub fn unexamined(turn: TurnId, centres: Centres) -> Self {
        Self { turn, centres, bound: f64::INFINITY, curvature: f64::INFINITY }
    }
}

/// The smallest rectangle that holds the centres of all. There is at least one.
pub(super) fn joint_centres(contenders: &[Contender]) -> Centres {
    let mut joint = contenders[0].centres;
    for contender in &contenders[1..] {
        for (joint, [low, high]) in joint.iter_mut().zip(contender.centres) {
            *joint = [joint[0].min(low), joint[1].max(high)];
        }
    }
    joint
}

/// A search under way. Its peak's bound holds for all placements but those that still contend.
pub(super) struct Standing {
    pub goal: Goal,
    pub peak: Peak,
}

impl Standing {
    pub fn acceptable_bound(&self) -> f64 {
        self.goal.acceptable_bound(self.peak.attained)
    }

    /// Takes note of an exact mean.
    pub fn attain(&mut self, mean: f64, placement: Placement) {
        self.peak = self.peak.joined(Peak::exactly(mean, placement));
    }

    /// Gives up placements whose means do not exceed `bound`.
    pub fn retire(&mut self, bound: f64) {
        self.peak.bound = self.peak.bound.max(bound);
    }

    /// Retires the placements with this bound if the goal allows it, and tells whether it did.
    pub fn settles(&mut self, bound: f64) -> bool {
        let is_acceptable = bound <= self.acceptable_bound();
        if is_acceptable {
            self.retire(bound);
        }
        is_acceptable
    }
}
