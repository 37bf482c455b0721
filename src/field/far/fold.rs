//! Puts a file's directions, in any order and range, on one sphere. A direction that is given twice counts once.

use std::sync::Arc;

use super::holes::check_whole;
use super::pattern::{FarField, Polarized};
use super::sphere::{Axes, SAME_ANGLE_DEG, Sphere};
use crate::field::cluster::{Clusters, MOST_LINES};
use crate::problem::{Problem, Result};

/// Two values for one direction may differ by this share of the largest, as a chamber's do. Our choice.
const MOST_DISAGREEMENT: f64 = 0.05;

/// No antenna's r E comes near this, and its square still fits in 32 bits.
const LARGEST_V: f64 = 1e18;

/// Two turns. Our choice.
const LARGEST_ANGLE_DEG: f64 = 720.0;

/// No grid within the limit of lines has more.
pub(crate) const MOST_DIRECTIONS: usize = MOST_LINES * MOST_LINES;

const COARSER_STEPS: &str = "export the far field in steps of 1° to 5°";

/// The number of directions that a header declares, refused before anything is allocated for it.
pub(crate) fn checked_directions(theta_lines: f64, phi_lines: f64) -> Result<usize> {
    if theta_lines.max(phi_lines) <= MOST_LINES as f64 {
        return Ok((theta_lines * phi_lines) as usize);
    }
    let cause = format!("{theta_lines} x {phi_lines} directions are over the limit of {MOST_LINES} lines per angle");
    Err(Problem::new(cause, COARSER_STEPS))
}

/// For a file that declares no counts.
pub(crate) fn too_many_directions() -> Problem {
    Problem::new(format!("the far field is over the limit of {MOST_DIRECTIONS} directions"), COARSER_STEPS)
}

/// One row of a file.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    pub theta_deg: f64,
    pub phi_deg: f64,
    /// r E in volts.
    pub value: Polarized,
    /// `None` in a binary file.
    pub line: Option<usize>,
}

/// The rows of one far field, and the frame of their angles.
pub(crate) struct Listed {
    pub samples: Vec<Sample>,
    pub axes: Axes,
}

impl Sample {
    fn problem(&self, fault: &str, remedy: &str) -> Problem {
        let cause = format!("at theta {:.2}°, phi {:.2}°, {fault}", self.theta_deg, self.phi_deg);
        Problem { line: self.line, ..Problem::new(cause, remedy) }
    }

    fn check(&self) -> Result<()> {
        if ![self.theta_deg, self.phi_deg].iter().all(|angle| angle.abs() <= LARGEST_ANGLE_DEG) {
            return Err(self.problem("an angle is not within two turns", "check the angles and their unit"));
        }
        if !self.value.iter().all(|part| part.l1_norm() < LARGEST_V) {
            return Err(self.problem("the field is not finite, or far too large", "export the file again"));
        }
        Ok(())
    }

    /// With θ within 0 to 180 and φ from 0 to under 360. Beyond a pole θ̂ and φ̂ both point the other way,
    /// so E(−θ, φ) = −E(θ, φ + 180°).
    fn on_one_sphere(mut self) -> Self {
        self.theta_deg = within_a_turn(self.theta_deg);
        if self.theta_deg > 180.0 + SAME_ANGLE_DEG {
            self.theta_deg = 360.0 - self.theta_deg;
            self.phi_deg += 180.0;
            self.value = self.value.map(|part| -part);
        } else if self.theta_deg > 180.0 - SAME_ANGLE_DEG {
            self.theta_deg = 180.0;
        }
        self.phi_deg = within_a_turn(self.phi_deg);
        self
    }

    /// θ = −180° and 180° are one pole, with the same θ̂ and φ̂, so neither is beyond it.
    fn is_beyond_a_pole(&self) -> bool {
        within_a_turn(self.theta_deg) > 180.0 + SAME_ANGLE_DEG
    }

    /// At a pole, all φ are one direction, and only θ̂ and φ̂ turn.
    fn turned_about_the_pole(&self, phi_deg: f64) -> Polarized {
        let sense = if self.theta_deg == 0.0 { 1.0 } else { -1.0 };
        let (sin, cos) = (sense * (phi_deg - self.phi_deg)).to_radians().sin_cos();
        let [theta, phi] = self.value;
        [theta * cos + phi * sin, phi * cos - theta * sin]
    }
}

/// From 0 to under 360, and exactly 0 next to either.
fn within_a_turn(angle_deg: f64) -> f64 {
    let wrapped_deg = angle_deg.rem_euclid(360.0);
    if (SAME_ANGLE_DEG..360.0 - SAME_ANGLE_DEG).contains(&wrapped_deg) { wrapped_deg } else { 0.0 }
}

fn size_v([theta, phi]: Polarized) -> f64 {
    (theta.norm_sqr() + phi.norm_sqr()).sqrt()
}

/// Some programs keep θ̂ and φ̂ of the near side beyond a pole. That changes the sign alone, and no power.
fn disagreement_v(a: Polarized, b: Polarized) -> f64 {
    size_v([a[0] - b[0], a[1] - b[1]]).min(size_v([a[0] + b[0], a[1] + b[1]]))
}

pub(crate) fn folded(Listed { mut samples, axes }: Listed) -> Result<FarField> {
    samples.iter().try_for_each(Sample::check)?;
    let largest_v = samples.iter().map(|sample| size_v(sample.value)).fold(0.0, f64::max);
    if samples.is_empty() {
        return Err(Problem::new("the file has a header but no values, as if it were cut off", "export it again"));
    }
    // Of two values for one direction the first is kept, so those that need no folding go first.
    samples.sort_by_key(Sample::is_beyond_a_pole);
    let samples: Vec<Sample> = samples.into_iter().map(Sample::on_one_sphere).collect();
    let theta = lines_of(samples.iter().map(|sample| sample.theta_deg))?;
    let phi = lines_of(samples.iter().map(|sample| sample.phi_deg))?;
    check_whole(&theta.lines, &phi.lines)?;
    // Each pole may be given once only.
    if theta.lines.len().saturating_sub(2) * phi.lines.len() > 2 * samples.len() {
        return Err(no_grid());
    }
    if !(largest_v as f32).is_normal() {
        return Err(Problem::new("the far field is zero everywhere", "check that the port is driven"));
    }

    let sphere = Arc::new(Sphere::new(theta.lines, phi.lines, axes));
    let mut placed: Vec<Option<&Sample>> = vec![None; sphere.len()];
    for (index, sample) in samples.iter().enumerate() {
        let direction = sphere.direction(theta.line_of_point[index].into(), phi.line_of_point[index].into());
        let first = placed[direction].get_or_insert(sample);
        if disagreement_v(first.value, sample.value) > MOST_DISAGREEMENT * largest_v {
            return Err(given_twice(first, sample));
        }
    }
    let values = (0..sphere.len()).map(|direction| value_at(&sphere, &placed, direction));
    let values = values.collect::<Result<Vec<Polarized>>>()?;
    Ok(FarField::from_fn(&sphere, |direction| values[direction]))
}

fn lines_of(angles_deg: impl Iterator<Item = f64> + Clone) -> Result<Clusters> {
    Clusters::of(angles_deg, SAME_ANGLE_DEG).ok_or_else(no_grid)
}

fn no_grid() -> Problem {
    Problem::new(
        format!("the directions form no grid of theta and phi, of at most {MOST_LINES} lines each"),
        "export every combination of some theta and some phi, over the whole sphere",
    )
}

fn given_twice(first: &Sample, again: &Sample) -> Problem {
    let fault = match first.line {
        Some(line) => format!("the field differs from that on line {line}, which is for the same direction"),
        None => "two different fields are given for one direction".to_owned(),
    };
    again.problem(&fault, "export one port or beam per file, and give each frequency its own block or column")
}

fn value_at(sphere: &Sphere, placed: &[Option<&Sample>], direction: usize) -> Result<Polarized> {
    if let Some(sample) = placed[direction] {
        return Ok(sample.value);
    }
    let [theta_deg, phi_deg] = sphere.angles_deg(direction);
    let ring_length = sphere.phi_deg.len();
    let ring = &placed[direction - direction % ring_length..][..ring_length];
    match ring.iter().flatten().next() {
        Some(sample) if theta_deg == 0.0 || theta_deg == 180.0 => Ok(sample.turned_about_the_pole(phi_deg)),
        _ => Err(Problem::new(
            format!("this is a part of a sphere: it has no value at theta {theta_deg}°, phi {phi_deg}°"),
            "check that the file is not cut off, and export the whole sphere",
        )),
    }
}
