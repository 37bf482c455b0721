//! The uniform square lattices on which the rotated search bounds its means. They are independent of the mesh.
//!
//! A lattice's pitch is a fixed fraction of the window's side, and its *nodes* are the corners of its cells. All
//! lattices start at the plane's first corner, and each subdivides the cells of the coarser one before it.

use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

use super::polygon::{PointUv, U, V, cell_of};
use super::region::IndexRect;
use super::separable::{LineWeights, SeparableSums};
use super::simd::TILE;
use super::window::{CentreRect, side_mm};
use crate::field::Grid;

/// A position within this fraction of a cell from a node counts as on that node, which absorbs rounding.
const ON_A_NODE: f64 = 1e-9;

/// The number of lattice cells along the side of a square of the window's area.
#[derive(Clone, Copy)]
pub(super) struct CellsPerSide(pub usize);

impl CellsPerSide {
    /// Returns a number of cells that reaches from a node to beyond any window centred on it.
    pub fn reach(self) -> usize {
        (self.0 as f64 * FRAC_1_SQRT_2).ceil() as usize + 1
    }
}

/// A lattice over one plane. Its cells start `reach` cells before the plane, so a node has the same index as the first
/// cell of its stencil.
pub(super) struct Lattice {
    /// The position of node (0, 0).
    origin_mm: PointUv,
    pub pitch_mm: f64,
    reach: usize,
}

impl Lattice {
    pub fn new(grid: &Grid, area_cm2: f64, cells: CellsPerSide) -> Self {
        let pitch_mm = side_mm(area_cm2) / cells.0 as f64;
        Self { origin_mm: [grid.u_mm[0], grid.v_mm[0]], pitch_mm, reach: cells.reach() }
    }

    /// Returns a node's coordinate along `U` or `V`.
    pub fn node_mm(&self, axis: usize, node: usize) -> f64 {
        self.origin_mm[axis] + node as f64 * self.pitch_mm
    }

    /// Returns the nodes of the cells that hold these centres. There are at least two along each axis.
    pub fn nodes_around(&self, centres: CentreRect) -> IndexRect {
        let nodes = |axis: usize| {
            let [low, high] = centres[axis].map(|mm| (mm - self.origin_mm[axis]) / self.pitch_mm);
            let first = (low + ON_A_NODE) as usize;
            let last = ((high + (1.0 - ON_A_NODE)) as usize).max(first + 1);
            first..last + 1
        };
        IndexRect { columns: nodes(U), rows: nodes(V) }
    }

    /// Returns the cells that the stencils at these nodes cover.
    pub fn cells_under(&self, nodes: &IndexRect) -> IndexRect {
        let cells = |nodes: &Range<usize>| nodes.start..nodes.end - 1 + 2 * self.reach;
        IndexRect { rows: cells(&nodes.rows), columns: cells(&nodes.columns) }
    }

    /// Returns the sums that give a density's mean over each lattice cell.
    pub fn cell_means(&self, grid: &Grid) -> SeparableSums {
        self.per_cell(grid, |lines, start_mm| {
            LineWeights::integral(lines, start_mm, start_mm + self.pitch_mm, self.pitch_mm.recip())
        })
    }

    /// Returns weights of 1 that select, for each lattice cell, the mesh cells under the 2 x 2 lattice cells that start
    /// there. A point of the cell stays within those while it moves up to one pitch along each axis.
    pub fn swept_mesh_cells(&self, grid: &Grid) -> SeparableSums {
        self.per_cell(grid, |lines, start_mm| {
            let first = cell_of(lines, start_mm);
            let last = cell_of(lines, start_mm + 2.0 * self.pitch_mm);
            LineWeights { first, values: vec![1.0; last - first + 1] }
        })
    }

    /// Builds one sum per lattice cell. `weights` takes the mesh lines of one axis, and the cell's start along it.
    fn per_cell(&self, grid: &Grid, weights: impl Fn(&[f64], f64) -> LineWeights) -> SeparableSums {
        let along = |axis: usize, lines: &[f64]| -> Vec<LineWeights> {
            // A correlation reads whole tiles of rows.
            let cells = (grid.size_mm()[axis] / self.pitch_mm) as usize + 2 * self.reach + TILE;
            let start_mm = |cell: usize| self.node_mm(axis, cell) - self.reach as f64 * self.pitch_mm;
            (0..cells).map(|cell| weights(lines, start_mm(cell))).collect()
        };
        SeparableSums::new(&along(V, &grid.v_mm), &along(U, &grid.u_mm), grid)
    }
}
