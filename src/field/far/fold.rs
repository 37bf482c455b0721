//! Folds the directions that a file lists, in any order and range of angles, onto one grid over the sphere.
//!
//! The grid has 0° ≤ θ ≤ 180° and 0° ≤ φ < 360°. A direction that is listed twice counts once, and a pole need be
//! listed at only one φ.

use std::sync::Arc;

use super::gaps::check_no_gaps;
use super::pattern::{FarField, Polarized};
use super::sphere::{ANGLE_TOLERANCE_DEG, Axes, Sphere};
use crate::field::cluster::{CoordinateClusters, MAX_MESH_LINES};
use crate::field::export::no_values;
use crate::problem::{Problem, Result};

/// Two values for one direction may differ by this fraction of the largest field, as measured ones do. Our choice.
const REPEAT_TOLERANCE: f64 = 0.05;

/// No antenna's r E comes near this, and its square still fits in 32 bits.
const MAX_FIELD_V: f64 = 1e18;

/// An angle beyond two full turns has a wrong unit. Our choice.
const MAX_ANGLE_DEG: f64 = 720.0;

/// The number of directions in the largest grid that is allowed.
pub(crate) const MAX_DIRECTIONS: usize = MAX_MESH_LINES * MAX_MESH_LINES;

const USE_COARSER_STEPS: &str = "export the far field in steps of 1° to 5°";

/// Multiplies the counts that a header declares, and refuses too many directions before any memory is allocated.
pub(crate) fn checked_direction_count(theta_lines: f64, phi_lines: f64) -> Result<usize> {
    if theta_lines.max(phi_lines) <= MAX_MESH_LINES as f64 {
        return Ok((theta_lines * phi_lines) as usize);
    }
    let cause =
        format!("{theta_lines} x {phi_lines} directions are over the limit of {MAX_MESH_LINES} lines per angle");
    Err(Problem::new(cause, USE_COARSER_STEPS))
}

/// Returns the problem to report when a file that declares no counts turns out to be too large.
pub(crate) fn too_many_directions() -> Problem {
    Problem::new(format!("the far field is over the limit of {MAX_DIRECTIONS} directions"), USE_COARSER_STEPS)
}

/// The far field in one direction, with the angles as the file gives them.
#[derive(Clone, Copy)]
pub(crate) struct FarFieldSample {
    pub theta_deg: f64,
    pub phi_deg: f64,
    /// The field times the distance, r E, in volts.
    pub value: Polarized,
    /// The line in the file, or `None` for a binary file.
    pub line: Option<usize>,
}

impl FarFieldSample {
    fn problem(&self, fault: &str, remedy: &str) -> Problem {
        let cause = format!("at theta {:.2}°, phi {:.2}°, {fault}", self.theta_deg, self.phi_deg);
        Problem { line: self.line, ..Problem::new(cause, remedy) }
    }

    fn check(&self) -> Result<()> {
        if ![self.theta_deg, self.phi_deg].iter().all(|angle| angle.abs() <= MAX_ANGLE_DEG) {
            return Err(self.problem("an angle is not within two turns", "check the angles and their unit"));
        }
        if !self.value.iter().all(|part| part.l1_norm() < MAX_FIELD_V) {
            return Err(self.problem("the field is not finite, or far too large", "export the file again"));
        }
        Ok(())
    }

    /// Returns the same sample with 0° ≤ θ ≤ 180° and 0° ≤ φ < 360°. Beyond a pole, θ̂ and φ̂ both point the other way,
    /// so E(−θ, φ) = −E(θ, φ + 180°).
    fn folded(mut self) -> Self {
        self.theta_deg = wrap_to_360(self.theta_deg);
        if self.theta_deg > 180.0 + ANGLE_TOLERANCE_DEG {
            self.theta_deg = 360.0 - self.theta_deg;
            self.phi_deg += 180.0;
            self.value = self.value.map(|part| -part);
        } else if self.theta_deg > 180.0 - ANGLE_TOLERANCE_DEG {
            self.theta_deg = 180.0;
        }
        self.phi_deg = wrap_to_360(self.phi_deg);
        self
    }

    /// Returns whether folding flips the sample. θ = −180° and θ = 180° are one pole with the same θ̂ and φ̂, so
    /// neither is flipped.
    fn is_beyond_a_pole(&self) -> bool {
        wrap_to_360(self.theta_deg) > 180.0 + ANGLE_TOLERANCE_DEG
    }

    /// Expresses a sample at a pole for another φ. There all φ are one direction, and only θ̂ and φ̂ rotate.
    fn rotated_about_the_pole(&self, phi_deg: f64) -> Polarized {
        let sense = if self.theta_deg == 0.0 { 1.0 } else { -1.0 };
        let (sin, cos) = (sense * (phi_deg - self.phi_deg)).to_radians().sin_cos();
        let [theta, phi] = self.value;
        [theta * cos + phi * sin, phi * cos - theta * sin]
    }
}

/// Wraps an angle into [0°, 360°). One that is within the tolerance of either end becomes exactly 0.
fn wrap_to_360(angle_deg: f64) -> f64 {
    let wrapped_deg = angle_deg.rem_euclid(360.0);
    if (ANGLE_TOLERANCE_DEG..360.0 - ANGLE_TOLERANCE_DEG).contains(&wrapped_deg) { wrapped_deg } else { 0.0 }
}

fn magnitude_v([theta, phi]: Polarized) -> f64 {
    (theta.norm_sqr() + phi.norm_sqr()).sqrt()
}

/// Returns min(|a − b|, |a + b|). Some programs do not flip θ̂ and φ̂ beyond a pole, which changes the field's sign but
/// not its power.
fn disagreement_v(a: Polarized, b: Polarized) -> f64 {
    magnitude_v([a[0] - b[0], a[1] - b[1]]).min(magnitude_v([a[0] + b[0], a[1] + b[1]]))
}

/// Assembles a far field from samples whose angles are measured in `axes`. They must cover the whole sphere.
pub(crate) fn fold_onto_sphere(mut samples: Vec<FarFieldSample>, axes: Axes) -> Result<FarField> {
    samples.iter().try_for_each(FarFieldSample::check)?;
    let largest_v = samples.iter().map(|sample| magnitude_v(sample.value)).fold(0.0, f64::max);
    if samples.is_empty() {
        return Err(no_values());
    }
    // Of two values for one direction the first is kept, so those that need no folding go first.
    samples.sort_by_key(FarFieldSample::is_beyond_a_pole);
    let samples: Vec<FarFieldSample> = samples.into_iter().map(FarFieldSample::folded).collect();
    let theta = cluster_angles(samples.iter().map(|sample| sample.theta_deg))?;
    let phi = cluster_angles(samples.iter().map(|sample| sample.phi_deg))?;
    check_no_gaps(&theta.lines, &phi.lines)?;
    // A grid that would be more than half empty is refused before it is allocated. The poles do not count, since each
    // may be listed only once.
    if theta.lines.len().saturating_sub(2) * phi.lines.len() > 2 * samples.len() {
        return Err(no_grid());
    }
    if !(largest_v as f32).is_normal() {
        return Err(Problem::new("the far field is zero everywhere", "check that the port is driven"));
    }

    let sphere = Arc::new(Sphere::new(theta.lines, phi.lines, axes));
    let mut sample_at: Vec<Option<&FarFieldSample>> = vec![None; sphere.len()];
    for (index, sample) in samples.iter().enumerate() {
        let direction = sphere.direction(theta.line_of_point[index].into(), phi.line_of_point[index].into());
        let first = sample_at[direction].get_or_insert(sample);
        if disagreement_v(first.value, sample.value) > REPEAT_TOLERANCE * largest_v {
            return Err(conflicting_repeat(first, sample));
        }
    }
    let values = (0..sphere.len()).map(|direction| value_at(&sphere, &sample_at, direction));
    let values = values.collect::<Result<Vec<Polarized>>>()?;
    Ok(FarField::from_fn(&sphere, |direction| values[direction]))
}

fn cluster_angles(angles_deg: impl Iterator<Item = f64> + Clone) -> Result<CoordinateClusters> {
    CoordinateClusters::of(angles_deg, ANGLE_TOLERANCE_DEG).ok_or_else(no_grid)
}

fn no_grid() -> Problem {
    let cause = format!("the directions form no grid of theta and phi, of at most {MAX_MESH_LINES} lines each");
    Problem::new(cause, "export every combination of some theta and some phi, over the whole sphere")
}

fn conflicting_repeat(first: &FarFieldSample, again: &FarFieldSample) -> Problem {
    let fault = match first.line {
        Some(line) => format!("the field differs from that on line {line}, which is for the same direction"),
        None => "two different fields are given for one direction".to_owned(),
    };
    again.problem(&fault, "export one port or beam per file, and give each frequency its own block or column")
}

/// Returns the field in one direction of the grid. At a pole, a missing φ is filled in from one that is listed.
fn value_at(sphere: &Sphere, sample_at: &[Option<&FarFieldSample>], direction: usize) -> Result<Polarized> {
    if let Some(sample) = sample_at[direction] {
        return Ok(sample.value);
    }
    let [theta_deg, phi_deg] = sphere.angles_deg(direction);
    let ring_length = sphere.phi_deg.len();
    let ring = &sample_at[direction - direction % ring_length..][..ring_length];
    let is_pole = theta_deg == 0.0 || theta_deg == 180.0;
    let Some(sample) = ring.iter().flatten().next().filter(|_| is_pole) else {
        let cause = format!("this is a part of a sphere: it has no value at theta {theta_deg}°, phi {phi_deg}°");
        return Err(Problem::new(cause, "check that the file is not cut off, and export the whole sphere"));
    };
    Ok(sample.rotated_about_the_pole(phi_deg))
}
