//! Maps of the density, local or averaged, for pictures.

use super::polygon::{Integrator, cell_of, cell_weights};
use super::simd::{Region, TILE, correlate};
use super::window::{Placement, Window};
use crate::field::{Grid, LANES, SAME_PLACE_MM, Samples};

/// A picture needs no more lines than this along an axis.
const PICTURE_LINES: usize = 160;

/// Values row by row, without padding. NaN marks a point that has none.
#[derive(Clone, Debug)]
pub(crate) struct Map {
    pub grid: Grid,
    pub values_w_m2: Vec<f64>,
}

/// At most `most` of the lines, the outer two among them.
fn thinned(lines: &[f64], most: usize) -> Vec<f64> {
    let kept = lines.len().min(most);
    (0..kept).map(|index| lines[index * (lines.len() - 1) / (kept - 1)]).collect()
}

fn even_step(lines: &[f64]) -> Option<f64> {
    let step = (lines[lines.len() - 1] - lines[0]) / (lines.len() - 1) as f64;
    lines
        .iter()
        .enumerate()
        .all(|(index, line)| (lines[0] + index as f64 * step - line).abs() <= SAME_PLACE_MM)
        .then_some(step)
}

impl Map {
    pub fn largest(&self) -> f64 {
        self.values_w_m2.iter().copied().fold(0.0, f64::max)
    }

    /// The cell that holds a position along `u` or `v`, and the share of the way across it.
    pub fn locate(lines: &[f64], at_mm: f64) -> (usize, f64) {
        let cell = cell_of(lines, at_mm);
        (cell, (at_mm - lines[cell]) / (lines[cell + 1] - lines[cell]))
    }

    pub fn interpolated(&self, (i, across): (usize, f64), (j, up): (usize, f64)) -> f64 {
        let row = |j: usize| {
            let pair = &self.values_w_m2[j * self.grid.u_mm.len() + i..][..2];
            pair[0] + across * (pair[1] - pair[0])
        };
        row(j) + up * (row(j + 1) - row(j))
    }

    fn thinned_grid(&self, most: usize) -> Grid {
        Grid { u_mm: thinned(&self.grid.u_mm, most), v_mm: thinned(&self.grid.v_mm, most), ..self.grid }
    }

    /// The same map on at most `most` lines along each axis.
    pub fn thinned(&self, most: usize) -> Self {
        let grid = self.thinned_grid(most);
        let value = |(_, u, v)| self.interpolated(Self::locate(&self.grid.u_mm, u), Self::locate(&self.grid.v_mm, v));
        Self { values_w_m2: grid.points().map(value).collect(), grid }
    }

    /// The values over the largest as a padded array, with room for reading past the end.
    fn padded(&self) -> (Samples, f64) {
        let (mut density, scale) = (
            Samples::zeros(self.grid.len() + TILE * self.grid.stride() + LANES),
            self.largest().max(f64::MIN_POSITIVE),
        );
        self.grid
            .points()
            .zip(&self.values_w_m2)
            .for_each(|((index, ..), value)| density[index] = (value / scale) as f32);
        (density, scale)
    }

    /// The mean over the window centred on each sample, at the worst of the turns that fit there.
    pub fn averaged(&self, window: Window, area_cm2: f64) -> Self {
        let is_small = self.grid.u_mm.len().max(self.grid.v_mm.len()) <= PICTURE_LINES;
        match (even_step(&self.grid.u_mm), even_step(&self.grid.v_mm)) {
            (Some(u_step), Some(v_step)) if is_small => self.averaged_evenly(window, area_cm2, [u_step, v_step]),
            _ => self.averaged_plainly(window, area_cm2),
        }
    }

    /// For any mesh, and the plain twin of `averaged_evenly`.
    pub(crate) fn averaged_plainly(&self, window: Window, area_cm2: f64) -> Self {
        let ((density, scale), grid) = (self.padded(), self.thinned_grid(PICTURE_LINES));
        let (integrator, mut values_w_m2) =
            (Integrator::new(&self.grid, &density), vec![f64::NAN; grid.u_mm.len() * grid.v_mm.len()]);
        for turn_deg in window.turns_deg() {
            let Some([u_range, v_range]) = window.centres_mm(&grid, area_cm2, turn_deg) else { continue };
            let outline = window.outline_mm(area_cm2, Placement { turn_deg, ..Placement::default() });
            for ((_, u, v), value) in
                grid.points().zip(&mut values_w_m2).filter(|((_, u, v), _)| within(*u, u_range) && within(*v, v_range))
            {
                *value = value.max(scale * integrator.integral(&outline, [u, v]) / (100.0 * area_cm2));
            }
        }
        Self { grid, values_w_m2 }
    }

    /// On an even mesh the weights of a turn are the same at every sample.
    fn averaged_evenly(&self, window: Window, area_cm2: f64, steps: [f64; 2]) -> Self {
        let ((density, scale), grid, stride) = (self.padded(), self.grid.clone(), self.grid.stride());
        let (mut means, mut values_w_m2) = (Samples::zeros(density.len()), vec![f64::NAN; self.values_w_m2.len()]);
        for turn_deg in window.turns_deg() {
            let reach =
                steps.map(|step| ((window.reach_mm(area_cm2, turn_deg) - SAME_PLACE_MM) / step).ceil() as usize);
            let corners = Region {
                columns: 0..grid.u_mm.len().saturating_sub(2 * reach[0]),
                rows: 0..grid.v_mm.len().saturating_sub(2 * reach[1]),
            };
            if corners.columns.is_empty() || corners.rows.is_empty() {
                continue;
            }
            let [u, v] = [0, 1].map(|axis| {
                (0..=2 * reach[axis]).map(|line| (line as f64 - reach[axis] as f64) * steps[axis]).collect::<Vec<_>>()
            });
            let mut weights = vec![0.0; v.len() * stride];
            cell_weights(
                &window.outline_mm(area_cm2, Placement { turn_deg, ..Placement::default() }),
                &u,
                &v,
                |i, j, corners| {
                    for (offset, weight) in [0, 1, stride, stride + 1].into_iter().zip(corners.as_flattened()) {
                        weights[j * stride + i + offset] += (weight / (100.0 * area_cm2)) as f32;
                    }
                },
            );
            let taps: Vec<_> = weights.into_iter().enumerate().filter(|(_, weight)| *weight != 0.0).collect();
            correlate(&density, &taps, stride, &corners, &mut means);
            for j in corners.rows.clone() {
                let row = &mut values_w_m2[(j + reach[1]) * grid.u_mm.len() + reach[0]..];
                row.iter_mut()
                    .zip(&means[j * stride..][corners.columns.clone()])
                    .for_each(|(value, &mean)| *value = value.max(scale * f64::from(mean)));
            }
        }
        Self { grid, values_w_m2 }
    }
}

fn within(at: f64, [low, high]: [f64; 2]) -> bool {
    (low - SAME_PLACE_MM..=high + SAME_PLACE_MM).contains(&at)
}
