//! The rotations at which a window fits on a plane, and the exact mean at any placement.

use super::polygon::{AreaIntegrator, PointUv, U, V, cell_of, edges};
use super::region::IndexRect;
use super::window::{CentreRect, MM2_PER_CM2, Placement, Window};
use crate::field::Grid;

/// An index into `WindowRotations::all`.
#[derive(Clone, Copy)]
pub(super) struct RotationId(pub usize);

/// A rotation at which the window fits on the plane.
pub(super) struct Rotation {
    /// The position among all of the window's rotations, including those that do not fit.
    pub step: usize,
    pub turn_deg: f64,
    outline_mm: Vec<PointUv>,
    /// The centres at which the window lies wholly on the plane.
    pub allowed: CentreRect,
}

/// The rotations of one window on one grid. A circle has a single rotation.
pub(super) struct WindowRotations {
    pub grid: Grid,
    pub area_cm2: f64,
    /// The farthest that the window extends from its centre along an axis, at any rotation.
    reach_mm: f64,
    pub all: Vec<Rotation>,
}

impl WindowRotations {
    /// Leaves out the rotating square at 0°, for which the upright search gives the tighter result.
    pub fn new(grid: &Grid, window: Window, area_cm2: f64) -> Self {
        let skipped = usize::from(window == Window::Rotating);
        let mut all = Vec::new();
        for (step, turn_deg) in window.rotations_deg().enumerate().skip(skipped) {
            let Some(allowed) = window.centres_mm(grid, area_cm2, turn_deg) else { continue };
            all.push(Rotation { step, turn_deg, outline_mm: window.centred_outline_mm(area_cm2, turn_deg), allowed });
        }
        Self { grid: grid.clone(), area_cm2, reach_mm: window.farthest_reach_mm(area_cm2), all }
    }

    pub fn placement(&self, rotation: RotationId, [u_mm, v_mm]: PointUv) -> Placement {
        Placement { u_mm, v_mm, turn_deg: self.all[rotation.0].turn_deg }
    }

    /// Returns the samples that the window can cover from these centres, at any rotation.
    pub fn samples_under(&self, centres: CentreRect) -> IndexRect {
        let lines = |lines: &[f64], [low_mm, high_mm]: [f64; 2]| {
            cell_of(lines, low_mm - self.reach_mm)..cell_of(lines, high_mm + self.reach_mm) + 2
        };
        IndexRect { columns: lines(&self.grid.u_mm, centres[U]), rows: lines(&self.grid.v_mm, centres[V]) }
    }

    /// Returns an integrator that is valid for these centres, at any rotation.
    pub fn integrator<'a>(&'a self, density: &'a [f32], centres: CentreRect) -> AreaIntegrator<'a> {
        AreaIntegrator::new(&self.grid, density, &self.samples_under(centres))
    }

    pub fn exact_mean(&self, integrator: &AreaIntegrator, rotation: RotationId, centre: PointUv) -> f64 {
        self.per_area(integrator.integral(&self.all[rotation.0].outline_mm, centre))
    }

    /// Returns an upper bound on the means at these centres: the integral over the area that the window sweeps, divided
    /// by the window's area.
    ///
    /// The bound holds because each placement lies inside the swept area, and the density is never negative.
    pub fn swept_bound(&self, integrator: &AreaIntegrator, rotation: RotationId, centres: CentreRect) -> f64 {
        let [[u_low, u_high], [v_low, v_high]] = centres;
        let mut swept = Vec::new();
        for (from, to) in edges(&self.all[rotation.0].outline_mm) {
            // The swept area is the Minkowski sum of the window and the rectangle of centres: each edge of the
            // anticlockwise outline moves outward as far as the centres allow.
            let u_mm = if to[V] > from[V] { u_high } else { u_low };
            let v_mm = if to[U] < from[U] { v_high } else { v_low };
            swept.extend([from, to].map(|corner| [corner[U] + u_mm, corner[V] + v_mm]));
        }
        swept.dedup();
        self.per_area(integrator.integral(&swept, [0.0; 2]))
    }

    fn per_area(&self, integral: f64) -> f64 {
        // The edges' terms cancel, so rounding can leave a mean of zero slightly negative.
        (integral / (MM2_PER_CM2 * self.area_cm2)).max(0.0)
    }
}
