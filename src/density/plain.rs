//! The plain twins of the fast paths: reference implementations in `f64` with no shortcuts, for tests and benchmarks.

use num_complex::Complex64;

use super::clipping::cell_weights;
use super::engine::PlaneWeights;
use super::map::DensityMap;
use super::polygon::{PointUv, U, V};
use super::poynting::{Metric, Normal, local_density};
use super::window::{CentreRect, MM2_PER_CM2, Placement, Window};
use crate::field::Plane;

/// Returns a beam's local density, by adding the ports' fields point by point.
pub(crate) fn local_map(planes: &[Plane], weights: &PlaneWeights, metric: Metric, normal: Normal) -> DensityMap {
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
    DensityMap { values_w_m2: grid.points().map(density).collect(), grid }
}

/// Returns the weights of `first + exp(jφ) second`.
pub(crate) fn pair(first: &PlaneWeights, second: &PlaneWeights, phase_deg: f64) -> Vec<(usize, Complex64)> {
    let phasor = Complex64::cis(phase_deg.to_radians());
    let shifted = second.iter().map(|&(plane, weight)| (plane, weight * phasor));
    first.iter().copied().chain(shifted).collect()
}

/// Returns the mean at one placement, by clipping the window to each cell.
pub(crate) fn mean(map: &DensityMap, window: Window, area_cm2: f64, at: Placement) -> f64 {
    let mut integral = 0.0;
    cell_weights(&window.outline_mm(area_cm2, at), &map.grid.u_mm, &map.grid.v_mm, |cell| {
        for (index, weight) in cell.indexed(map.grid.u_mm.len()) {
            integral += weight * map.values_w_m2[index];
        }
    });
    integral / (MM2_PER_CM2 * area_cm2)
}

/// Finds the peak mean by brute force: `steps` + 1 centres along each axis at each rotation, then five refinements.
pub(crate) fn peak(map: &DensityMap, window: Window, area_cm2: f64, steps: u32) -> f64 {
    let mut highest = 0.0;
    for turn_deg in window.rotations_deg() {
        let Some(allowed) = window.centres_mm(&map.grid, area_cm2, turn_deg) else { continue };
        let mean_at = |[u_mm, v_mm]: PointUv| mean(map, window, area_cm2, Placement { u_mm, v_mm, turn_deg });
        let (best_mean, _) = sweep(allowed, &[steps, 4, 4, 4, 4, 4], mean_at);
        highest = best_mean.max(highest);
    }
    highest
}

/// Returns the highest mean of a grid search, and its centre. The first round covers the `allowed` centres, and each
/// later round covers one step to either side of the best centre so far.
pub(super) fn sweep(allowed: CentreRect, round_steps: &[u32], mean_at: impl Fn(PointUv) -> f64) -> (f64, PointUv) {
    let mut best_mean = -1.0;
    let mut best_centre = [0.0; 2];
    let mut centres = allowed;
    for &steps in round_steps {
        for centre in spread_over(centres, steps) {
            let mean = mean_at(centre);
            assert!(!mean.is_nan(), "the mean at {centre:?} is NaN");
            if mean > best_mean {
                (best_mean, best_centre) = (mean, centre);
            }
        }
        centres = [U, V].map(|axis| {
            let step_mm = (centres[axis][1] - centres[axis][0]) / f64::from(steps);
            [(best_centre[axis] - step_mm).max(allowed[axis][0]), (best_centre[axis] + step_mm).min(allowed[axis][1])]
        });
    }
    (best_mean, best_centre)
}

/// Returns `steps` + 1 evenly spaced centres along each axis.
pub(super) fn spread_over([along_u, along_v]: CentreRect, steps: u32) -> impl Iterator<Item = PointUv> {
    let at = move |[low, high]: [f64; 2], step: u32| low + (high - low) * f64::from(step) / f64::from(steps);
    (0..=steps).flat_map(move |i| (0..=steps).map(move |j| [at(along_u, i), at(along_v, j)]))
}
