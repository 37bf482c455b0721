//! Slow twins of the fast paths, in 64 bits and with no shortcut, for tests and benchmarks.

use num_complex::Complex64;

use super::engine::Excitation;
use super::map::Map;
use super::polygon::cell_weights;
use super::poynting::{Metric, Normal, local_density};
use super::window::{Placement, Window};
use crate::field::Plane;

/// Adds the fields themselves, point by point.
pub(crate) fn local_map(planes: &[Plane], weights: &Excitation, metric: Metric, normal: Normal) -> Map {
    let grid = planes[0].e.grid.as_ref().clone();
    let density = |(index, ..): (usize, f64, f64)| {
        let (mut e, mut h) = ([Complex64::ZERO; 3], [Complex64::ZERO; 3]);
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
    first.iter().copied().chain(second.iter().map(|&(plane, weight)| (plane, weight * turn))).collect()
}

/// Clips the window to each cell.
pub(crate) fn mean(map: &Map, window: Window, area_cm2: f64, at: Placement) -> f64 {
    let (mut integral, columns) = (0.0, map.grid.u_mm.len());
    cell_weights(&window.outline_mm(area_cm2, at), &map.grid.u_mm, &map.grid.v_mm, |i, j, corners| {
        for (offset, weight) in [0, 1, columns, columns + 1].into_iter().zip(corners.as_flattened()) {
            integral += weight * map.values_w_m2[j * columns + i + offset];
        }
    });
    integral / (100.0 * area_cm2)
}

/// Tries `steps` + 1 centres along each axis at each turn, then again around the best, and again.
pub(crate) fn peak(map: &Map, window: Window, area_cm2: f64, steps: u32) -> f64 {
    let mut highest = 0.0;
    for turn_deg in window.turns_deg() {
        let Some(allowed) = window.centres_mm(&map.grid, area_cm2, turn_deg) else { continue };
        let (mut ranges, mut steps) = (allowed, steps);
        for _ in 0..6 {
            let pitch = ranges.map(|[low, high]| (high - low) / f64::from(steps));
            let centres = (0..=steps).flat_map(|i| {
                (0..=steps)
                    .map(move |j| [ranges[0][0] + f64::from(i) * pitch[0], ranges[1][0] + f64::from(j) * pitch[1]])
            });
            let means = centres
                .map(|[u_mm, v_mm]| (mean(map, window, area_cm2, Placement { u_mm, v_mm, turn_deg }), [u_mm, v_mm]));
            let (value, centre) =
                means.fold((-1.0, [0.0; 2]), |best, other| if other.0 > best.0 { other } else { best });
            highest = value.max(highest);
            ranges = [0, 1].map(|axis| {
                [(centre[axis] - pitch[axis]).max(allowed[axis][0]), (centre[axis] + pitch[axis]).min(allowed[axis][1])]
            });
            steps = 4;
        }
    }
    highest
}
