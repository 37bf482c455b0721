//! Checks that the values of θ and φ cover the whole sphere. Their steps need not be equal.

use super::sphere::ANGLE_TOLERANCE_DEG;
use crate::problem::{Problem, Result};

/// Angles further apart than this belong to separate pattern cuts. Our choice.
const MAX_STEP_DEG: f64 = 30.0;

/// A step that is over this many times as wide as both its neighbours is a gap. Our choice.
const MAX_STEP_RATIO: f64 = 3.0;

const EXPORT_WHOLE_SPHERE: &str = "export the whole sphere, as theta from 0° to 180° and phi from 0° to 360°, \
    in steps of 5° or less. Theta counts from +z; it is not the elevation";

/// Refuses angles that leave a gap. Both lists must be folded and sorted as in a `SphereGrid`, and not be empty.
pub(super) fn check_no_gaps(theta_deg: &[f64], phi_deg: &[f64]) -> Result<()> {
    if let Some([from, to]) = first_gap(&great_circle_angles(theta_deg)) {
        let from = from.clamp(0.0, 180.0);
        // A gap across the north pole is the step from the last angle to the first.
        let gap = if to > 360.0 { [0.0, to - 360.0] } else { [from, to.min(180.0)] };
        return Err(partial_sphere("theta", gap));
    }
    match first_gap(phi_deg) {
        Some(gap) => Err(partial_sphere("phi", gap)),
        None => Ok(()),
    }
}

fn partial_sphere(angle: &str, [from, to]: [f64; 2]) -> Problem {
    let cause = format!("this is a cut or a part of a sphere: it has no {angle} between {from:.1}° and {to:.1}°");
    Problem::new(cause, EXPORT_WHOLE_SPHERE)
}

/// Continues θ down one side of a great circle and up the other, so that a gap at a pole is a step like any other.
fn great_circle_angles(theta_deg: &[f64]) -> Vec<f64> {
    let between_the_poles = theta_deg.iter().filter(|&&theta| theta > 0.0 && theta < 180.0);
    let far_side = between_the_poles.rev().map(|theta| 360.0 - theta);
    theta_deg.iter().copied().chain(far_side).collect()
}

/// Returns the two ends of the first gap among ascending angles around a circle.
fn first_gap(angles_deg: &[f64]) -> Option<[f64; 2]> {
    let count = angles_deg.len();
    let next_deg = |index: usize| angles_deg.get(index + 1).copied().unwrap_or(angles_deg[0] + 360.0);
    let step_deg = |index: usize| next_deg(index % count) - angles_deg[index % count];
    let is_gap = |&index: &usize| {
        let widest_neighbour_deg = step_deg(index + count - 1).max(step_deg(index + 1));
        step_deg(index) > MAX_STEP_DEG.min(MAX_STEP_RATIO * widest_neighbour_deg) + ANGLE_TOLERANCE_DEG
    };
    (0..count).find(is_gap).map(|index| [angles_deg[index], next_deg(index)])
}
