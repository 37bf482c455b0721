//! The antenna array of one module on one channel, which gives the gain pattern of any port weights.

use std::sync::Arc;

use num_complex::Complex64;

use super::evaluator::Weights;
use crate::field::far::{FarField, Polarized, Sphere};
use crate::index::{Per, PortIndex};

/// The far fields of a module's ports on one channel.
pub(crate) struct Antenna {
    pub sphere: Arc<Sphere>,
    /// Each port's far field for 1 W of incident power, so that its EIRP in watts equals its realized gain.
    pub ports: Per<PortIndex, FarField>,
}

impl Antenna {
    /// Takes each port's far field with the incident power in watts that produced it. All the fields must be sampled on
    /// `sphere` and share one phase reference point.
    pub fn new(sphere: &Arc<Sphere>, ports: impl IntoIterator<Item = (FarField, f64)>) -> Self {
        let normalized_to_1_w = |(field, incident_w): (FarField, f64)| {
            let scale = incident_w.sqrt().recip();
            FarField::from_fn(sphere, |direction| field.at(direction).map(|component| component * scale))
        };
        Self { sphere: sphere.clone(), ports: ports.into_iter().map(normalized_to_1_w).collect() }
    }

    /// Returns a beam's gain in each direction: its EIRP divided by the incident power of one port at full power.
    pub fn gain(&self, weights: &Weights) -> Vec<f64> {
        let mut sums: Vec<Polarized> = vec![[Complex64::ZERO; 2]; self.sphere.len()];
        for &(port, amplitude) in weights {
            let field = &self.ports[port];
            for (direction, sum) in sums.iter_mut().enumerate() {
                let [theta, phi] = field.at(direction);
                sum[0] += amplitude * theta;
                sum[1] += amplitude * phi;
            }
        }
        sums.into_iter().map(FarField::eirp_of_w).collect()
    }

    /// Returns the gain of a single beam or a pair. The two beams of a pair carry different signals, so their powers
    /// add.
    pub fn combined_gain(&self, first: &Weights, second: Option<&Weights>) -> Vec<f64> {
        let gain = self.gain(first);
        let Some(second) = second else { return gain };
        gain.into_iter().zip(self.gain(second)).map(|(first, second)| first + second).collect()
    }

    /// Returns the highest ratio of radiated to incident power that any weights reach. A passive antenna stays under 1.
    ///
    /// Weights w radiate wᴴ M w, where M is the matrix of the ports' overlaps, so the ratio is M's largest eigenvalue.
    pub fn most_radiated(&self) -> f64 {
        let row = |first: &FarField| self.ports.iter().map(|second| self.overlap(first, second)).collect();
        largest_eigenvalue(&self.ports.iter().map(row).collect::<Vec<Vec<Complex64>>>())
    }

    /// Returns the mean of conj(first) · second over the sphere, in units of gain. The overlap of a port with itself is
    /// the fraction of its incident power that it radiates.
    fn overlap(&self, first: &FarField, second: &FarField) -> Complex64 {
        let shares = self.sphere.shares.iter().enumerate();
        shares.map(|(direction, share)| share * FarField::overlap(first.at(direction), second.at(direction))).sum()
    }
}

/// Finds the largest eigenvalue of a positive semidefinite Hermitian matrix by power iteration, which converges from
/// below.
fn largest_eigenvalue(matrix: &[Vec<Complex64>]) -> f64 {
    // An eigenvalue that is 5 % smaller decays by 0.95²⁰⁰ ≈ 4e-5 against the largest.
    const ITERATIONS: usize = 200;
    let norm = |vector: &[Complex64]| vector.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
    // The start has quadratic phases, so that no symmetry of an array makes it orthogonal to the eigenvector.
    let mut vector: Vec<Complex64> = (0..matrix.len()).map(|port| Complex64::cis((port * port) as f64)).collect();
    for _ in 0..ITERATIONS {
        let scale = norm(&vector).recip();
        let times_vector = |row: &Vec<Complex64>| row.iter().zip(&vector).map(|(a, b)| a * b * scale).sum();
        vector = matrix.iter().map(times_vector).collect();
    }
    norm(&vector)
}
