//! The exact field of a Hertzian dipole: the source of the example, the tests and the benchmarks.

use std::f64::consts::PI;
use std::sync::Arc;

use num_complex::Complex64;

use super::{Grid, Plane, VectorField};
use crate::units::LIGHT_MM_GHZ;

pub(crate) const FREE_SPACE_OHM: f64 = 376.730_313_412;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Dipole {
    pub position_mm: [f64; 3],
    /// A unit vector along the current.
    pub direction: [f64; 3],
    pub freq_ghz: f64,
    pub radiated_w: f64,
}

impl Dipole {
    /// Peak E and H, with every near-field term. The moment follows from P = η k² |Il|² / 12π.
    fn at(&self, point_mm: [f64; 3]) -> [[Complex64; 3]; 2] {
        let k = 2e3 * PI * self.freq_ghz / LIGHT_MM_GHZ;
        let moment = (12.0 * PI * self.radiated_w / FREE_SPACE_OHM).sqrt() / k;
        let offset = [0, 1, 2].map(|axis| 1e-3 * (point_mm[axis] - self.position_mm[axis]));
        let r = offset.iter().map(|part| part * part).sum::<f64>().sqrt();
        let (n, p) = (offset.map(|part| part / r), self.direction);
        let along: f64 = (0..3).map(|axis| n[axis] * p[axis]).sum();
        let wave = Complex64::i() * k * moment / (4.0 * PI * r) * Complex64::cis(-k * r);
        let near = 1.0 / Complex64::new(0.0, k * r);
        let e = [0, 1, 2].map(|a| {
            FREE_SPACE_OHM * wave * (n[a] * along - p[a] + (3.0 * n[a] * along - p[a]) * (near + near * near))
        });
        let h = [(1, 2), (2, 0), (0, 1)].map(|(a, b)| wave * (1.0 + near) * (p[a] * n[b] - p[b] * n[a]));
        [e, h]
    }

    pub fn on(&self, grid: &Arc<Grid>) -> Plane {
        let [e, h] = [0, 1].map(|quantity| VectorField::from_fn(grid, |point| self.at(point)[quantity]));
        Plane { e, h }
    }
}

/// A square plane centred on its flat axis, with `points` a side.
pub(crate) fn square_grid(flat_axis: usize, offset_mm: f64, points: usize, step_mm: f64) -> Arc<Grid> {
    let lines: Vec<f64> = (0..points).map(|index| (index as f64 - (points - 1) as f64 / 2.0) * step_mm).collect();
    Arc::new(Grid { flat_axis, offset_mm, u_mm: lines.clone(), v_mm: lines })
}
