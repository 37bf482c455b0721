//! The Lipschitz constant of a bilinear density in each mesh cell: the largest of |∂f/∂u| and |∂f/∂v| there.

use pulp::Simd;

use super::region::IndexRect;
use super::simd::vectorized;
use crate::field::{AlignedSamples, Grid};

pub(super) struct CellSlopes {
    /// The reciprocals of the cells' widths and heights.
    per_width: Vec<f32>,
    per_height: Vec<f32>,
    stride: usize,
    /// The slopes as a padded array, with each cell at its first corner. Cells that were not measured last hold stale
    /// values.
    pub per_mm: AlignedSamples,
}

impl CellSlopes {
    pub fn new(grid: &Grid) -> Self {
        let per_step = |lines: &[f64]| lines.windows(2).map(|ends| (ends[1] - ends[0]).recip() as f32).collect();
        Self {
            per_width: per_step(&grid.u_mm),
            per_height: per_step(&grid.v_mm),
            stride: grid.stride(),
            per_mm: AlignedSamples::zeros(grid.len()),
        }
    }

    /// Computes the slopes of the cells between these samples.
    pub fn measure(&mut self, density: &[f32], samples: &IndexRect) {
        vectorized!(measure(self, density, samples));
    }
}

/// Takes the steepest of each cell's four sides. ∂f/∂u is linear in v, and ∂f/∂v in u, so both are largest on a side.
#[inline(always)]
fn measure<S: Simd>(_: S, slopes: &mut CellSlopes, density: &[f32], samples: &IndexRect) {
    let cells = samples.columns.len() - 1;
    let per_width = &slopes.per_width[samples.columns.start..][..cells];
    for row in samples.rows.start..samples.rows.end - 1 {
        let first = row * slopes.stride + samples.columns.start;
        let lower_left = &density[first..][..cells];
        let lower_right = &density[first + 1..][..cells];
        let upper_left = &density[first + slopes.stride..][..cells];
        let upper_right = &density[first + slopes.stride + 1..][..cells];
        let per_height = slopes.per_height[row];
        let steepest = &mut slopes.per_mm[first..][..cells];
        for cell in 0..cells {
            let lower = (lower_right[cell] - lower_left[cell]).abs();
            let upper = (upper_right[cell] - upper_left[cell]).abs();
            let left = (upper_left[cell] - lower_left[cell]).abs();
            let right = (upper_right[cell] - lower_right[cell]).abs();
            steepest[cell] = (lower.max(upper) * per_width[cell]).max(left.max(right) * per_height);
        }
    }
}
