//! Whether lines of θ and φ cover the sphere. They may be graded.

use super::sphere::SAME_ANGLE_DEG;
use crate::problem::{Problem, Result};

/// Lines further apart than this are separate cuts. Our choice.
const WIDEST_STEP_DEG: f64 = 30.0;

/// A step that is over this many times as wide as both its neighbours is a hole. Our choice.
const MOST_GRADING: f64 = 3.0;

const WHOLE_SPHERE: &str = "export the whole sphere, as theta from 0° to 180° and phi from 0° to 360°, \
    in steps of 5° or less. Theta counts from +z; it is not the elevation";

/// The lines are those of a `Sphere`, and neither list is empty.
pub(super) fn check_whole(theta_deg: &[f64], phi_deg: &[f64]) -> Result<()> {
    if let Some([from, to]) = hole(&through_the_poles(theta_deg)) {
        let from = from.clamp(0.0, 180.0);
        // A hole across the north pole is the step from the last line to the first.
        let gap = if to > 360.0 { [0.0, to - 360.0] } else { [from, to.min(180.0)] };
        return Err(not_whole("theta", gap));
    }
    match hole(phi_deg) {
        Some(gap) => Err(not_whole("phi", gap)),
        None => Ok(()),
    }
}

fn not_whole(angle: &str, [from, to]: [f64; 2]) -> Problem {
    let cause = format!("this is a cut or a part of a sphere: it has no {angle} between {from:.1}° and {to:.1}°");
    Problem::new(cause, WHOLE_SPHERE)
}

/// Down one side of a great circle and up the other, so that a gap at a pole is a step like any other.
fn through_the_poles(theta_deg: &[f64]) -> Vec<f64> {
    let between_the_poles = theta_deg.iter().filter(|&&theta| theta > 0.0 && theta < 180.0);
    let far_side = between_the_poles.rev().map(|theta| 360.0 - theta);
    theta_deg.iter().copied().chain(far_side).collect()
}

/// The two ends of the first hole among rising angles around a circle.
fn hole(angles_deg: &[f64]) -> Option<[f64; 2]> {
    let count = angles_deg.len();
    let next_deg = |index: usize| angles_deg.get(index + 1).copied().unwrap_or(angles_deg[0] + 360.0);
    let step_deg = |index: usize| next_deg(index % count) - angles_deg[index % count];
    let is_hole = |&index: &usize| {
        let widest_neighbour_deg = step_deg(index + count - 1).max(step_deg(index + 1));
        step_deg(index) > WIDEST_STEP_DEG.min(MOST_GRADING * widest_neighbour_deg) + SAME_ANGLE_DEG
    };
    (0..count).find(is_hole).map(|index| [angles_deg[index], next_deg(index)])
}
