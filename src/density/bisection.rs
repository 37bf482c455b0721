//! The last stage of the search for a turned window's peak: rectangles of centres are halved, with exact means.
//!
//! In a rectangle whose longer side is h, no mean exceeds the highest corner's by more than K h² / 8. That is of no
//! use where a narrow spot fits the window with room to spare, since the mean is then level and K is large. There the
//! integral over all that the window sweeps is the better bound.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::contender::{Contender, Standing, TurnId, Turns, joint_centres};
use super::polygon::{Integrator, Point, U, V};

struct Rectangle {
    contender: Contender,
    /// The exact means at its corners: `[end along u][end along v]`.
    corners: [[f64; 2]; 2],
}

struct Bisection<'a> {
    turns: &'a Turns,
    integrator: Integrator<'a>,
    standing: &'a mut Standing,
    /// The one with the highest bound comes first.
    open: BinaryHeap<Rectangle>,
}

/// Retires all the contenders, of which there is at least one.
pub(super) fn settle(
    turns: &Turns,
    density: &[f32],
    contenders: &[Contender],
    most_halvings: usize,
    standing: &mut Standing,
) {
    let integrator = turns.integrator(density, joint_centres(contenders));
    let mut bisection = Bisection { turns, integrator, standing, open: BinaryHeap::new() };
    for &contender in contenders {
        if !bisection.standing.settles(contender.bound) {
            let [u_ends, v_ends] = contender.centres;
            let corners = u_ends.map(|u_mm| v_ends.map(|v_mm| bisection.mean(contender.turn, [u_mm, v_mm])));
            bisection.enter(contender, corners);
        }
    }
    let mut halvings = 0;
    while let Some(highest) = bisection.open.pop() {
        // No open rectangle has a higher bound, so retiring this one retires them all.
        let bound = highest.contender.bound;
        if bound <= bisection.standing.acceptable_bound() || halvings == most_halvings {
            return bisection.standing.retire(bound);
        }
        bisection.halve(&highest);
        halvings += 1;
    }
}

impl Bisection<'_> {
    fn mean(&mut self, turn: TurnId, centre: Point) -> f64 {
        let mean = self.turns.exact_mean(&self.integrator, turn, centre);
        self.standing.attain(mean, self.turns.placement(turn, centre));
        mean
    }

    /// Bounds a rectangle, and keeps it open unless that settles it. The bound that it inherits still holds.
    fn enter(&mut self, mut contender: Contender, corners: [[f64; 2]; 2]) {
        let [width_mm, height_mm] = contender.centres.map(|[low, high]| high - low);
        let highest_corner = corners.into_iter().flatten().fold(0.0, f64::max);
        let bulge = contender.curvature * width_mm.max(height_mm).powi(2) / 8.0;
        contender.bound = contender.bound.min(highest_corner + bulge);
        if self.standing.settles(contender.bound) {
            return;
        }
        let swept_bound = self.turns.swept_bound(&self.integrator, contender.turn, contender.centres);
        contender.bound = contender.bound.min(swept_bound);
        if !self.standing.settles(contender.bound) {
            self.open.push(Rectangle { contender, corners });
        }
    }

    /// Splits a rectangle across its longer side.
    fn halve(&mut self, &Rectangle { contender, corners: [left, right] }: &Rectangle) {
        let [u_low, u_high] = contender.centres[U];
        let [v_low, v_high] = contender.centres[V];
        let part = |u_ends, v_ends| Contender { centres: [u_ends, v_ends], ..contender };
        if u_high - u_low >= v_high - v_low {
            let u_mm = u_low.midpoint(u_high);
            let middle = [v_low, v_high].map(|v_mm| self.mean(contender.turn, [u_mm, v_mm]));
            self.enter(part([u_low, u_mm], [v_low, v_high]), [left, middle]);
            self.enter(part([u_mm, u_high], [v_low, v_high]), [middle, right]);
        } else {
            let v_mm = v_low.midpoint(v_high);
            let [on_left, on_right] = [u_low, u_high].map(|u_mm| self.mean(contender.turn, [u_mm, v_mm]));
            self.enter(part([u_low, u_high], [v_low, v_mm]), [[left[0], on_left], [right[0], on_right]]);
            self.enter(part([u_low, u_high], [v_mm, v_high]), [[on_left, left[1]], [on_right, right[1]]]);
        }
    }
}

impl Ord for Rectangle {
    fn cmp(&self, other: &Self) -> Ordering {
        self.contender.bound.total_cmp(&other.contender.bound)
    }
}

impl PartialOrd for Rectangle {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Rectangle {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Rectangle {}
