//! Slow twins of the fast paths, in 64 bits and with no shortcut, for tests and benchmarks.

use num_complex::Complex64;

use super::clipping::cell_weights;
use super::engine::Excitation;
use super::map::Map;
use super::poynting::{Metric, Normal, local_density};
use super::window::{MM2_PER_CM2, Peak, Placement, Window};
use crate::field::Plane;

/// Adds the fields themselves, point by point.
pub(crate) fn local_map(planes: &[Plane], weights: &Excitation, metric: Metric, normal: Normal) -> Map {
    let grid = planes[0].e.grid.as_ref().clone();
    let density = |(index, ..): (usize, f64, f64)| {
        let mut e = [Complex64::ZERO; 3];
        let mut h = [Complex64::ZERO; 3];
        for &(plane, weight) in weights {
            for axis in 0..3 {
                e[axis] += weight * planes[plane].e.at(index)[axis];
                h[axis] += weight * planes[plane].h.at(index)[axis];
            }
        }
        local_density(e, h, metric, normal)
    };
    Map { values_w_m2: grid.points().map(density).collect(), grid }
}

/// The weights of `first + exp(jφ) second`.
pub(crate) fn pair(first: &Excitation, second: &Excitation, phase_deg: f64) -> Vec<(usize, Complex64)> {
    let turn = Complex64::cis(phase_deg.to_radians());
    let turned = second.iter().map(|&(plane, weight)| (plane, weight * turn));
    first.iter().copied().chain(turned).collect()
}

/// Clips the window to each cell.
pub(crate) fn mean(map: &Map, window: Window, area_cm2: f64, at: Placement) -> f64 {
    let mut integral = 0.0;
    cell_weights(&window.outline_mm(area_cm2, at), &map.grid.u_mm, &map.grid.v_mm, |cell| {
        for (index, weight) in cell.indexed(map.grid.u_mm.len()) {
            integral += weight * map.values_w_m2[index];
        }
    });
    integral / (MM2_PER_CM2 * area_cm2)
}

/// Tries `steps` + 1 centres along each axis at each turn, then again around the best, and again.
pub(crate) fn peak(map: &Map, window: Window, area_cm2: f64, steps: u32) -> f64 {
    const ROUNDS: usize = 6;
    let mut highest = 0.0;
    for turn_deg in window.turns_deg() {
        let Some([u_allowed, v_allowed]) = window.centres_mm(&map.grid, area_cm2, turn_deg) else { continue };
        let mut along_u = Sweep { range: u_allowed, steps };
        let mut along_v = Sweep { range: v_allowed, steps };
        for _ in 0..ROUNDS {
            let mut best = Peak::exactly(-1.0, Placement::default());
            for u_mm in along_u.centres() {
                for v_mm in along_v.centres() {
                    let placement = Placement { u_mm, v_mm, turn_deg };
                    let value = mean(map, window, area_cm2, placement);
                    assert!(!value.is_nan(), "the mean at {placement:?} is NaN");
                    if value > best.attained {
                        best = Peak::exactly(value, placement);
                    }
                }
            }
            highest = best.attained.max(highest);
            along_u = along_u.around(best.placement.u_mm, u_allowed);
            along_v = along_v.around(best.placement.v_mm, v_allowed);
        }
    }
    highest
}

/// Evenly spaced centres along one axis.
#[derive(Clone, Copy)]
struct Sweep {
    range: [f64; 2],
    steps: u32,
}

impl Sweep {
    fn pitch(self) -> f64 {
        let [low, high] = self.range;
        (high - low) / f64::from(self.steps)
    }

    fn centres(self) -> impl Iterator<Item = f64> {
        let [low, _] = self.range;
        (0..=self.steps).map(move |step| low + f64::from(step) * self.pitch())
    }

    /// A sweep of half the pitch, between a centre's two neighbours.
    fn around(self, centre: f64, [lowest, highest]: [f64; 2]) -> Self {
        Self { range: [(centre - self.pitch()).max(lowest), (centre + self.pitch()).min(highest)], steps: 4 }
    }
}
