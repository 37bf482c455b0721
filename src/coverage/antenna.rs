//! One module on one channel: its ports' far fields, and the gain of any weights.

use std::sync::Arc;

use num_complex::Complex64;

use crate::field::far::{FarField, Polarized, Sphere};
use crate::index::{Per, PortIndex};
use crate::model::Weights;

pub(crate) struct Antenna {
    pub sphere: Arc<Sphere>,
    /// Each for 1 W of incident power, so that an EIRP in watts is a realized gain.
    ports: Per<PortIndex, FarField>,
}

impl Antenna {
    /// Each port's far field, all on this sphere and about one origin, with the incident power behind it in watts.
    pub fn new(sphere: &Arc<Sphere>, ports: impl IntoIterator<Item = (FarField, f64)>) -> Self {
        let for_one_watt = |(field, incident_w): (FarField, f64)| {
            let scale = incident_w.sqrt().recip();
            FarField::from_fn(sphere, |direction| field.at(direction).map(|part| part * scale))
        };
        Self { sphere: sphere.clone(), ports: ports.into_iter().map(for_one_watt).collect() }
    }

    pub fn port(&self, port: PortIndex) -> &FarField {
        &self.ports[port]
    }

    /// Per direction, a beam's EIRP over the incident power of one port at full power.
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

    /// The largest share of what they are fed that the ports radiate under any weights: the largest eigenvalue
    /// of the matrix of their radiated power. A passive antenna stays under 1.
    pub fn most_radiated(&self) -> f64 {
        let row = |first: &FarField| self.ports.iter().map(|second| self.overlap(first, second)).collect();
        largest_eigenvalue(&self.ports.iter().map(row).collect::<Vec<Vec<Complex64>>>())
    }

    /// The mean of first* · second over the sphere. Of a port with itself, it is the share that the port radiates.
    fn overlap(&self, first: &FarField, second: &FarField) -> Complex64 {
        let shares = self.sphere.shares.iter().enumerate();
        shares.map(|(direction, share)| share * FarField::overlap(first.at(direction), second.at(direction))).sum()
    }
}

/// Of a Hermitian matrix without negative eigenvalues, by power iteration. It comes from below.
fn largest_eigenvalue(matrix: &[Vec<Complex64>]) -> f64 {
    // Enough to leave behind any eigenvalue that is 5 % smaller.
    const STEPS: usize = 200;
    let length = |vector: &[Complex64]| vector.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
    // Phases that no symmetry of an array can cancel.
    let mut vector: Vec<Complex64> = (0..matrix.len()).map(|port| Complex64::cis((port * port) as f64)).collect();
    for _ in 0..STEPS {
        let scale = length(&vector).recip();
        let times_vector = |row: &Vec<Complex64>| row.iter().zip(&vector).map(|(a, b)| a * b * scale).sum();
        vector = matrix.iter().map(times_vector).collect();
    }
    length(&vector)
}
