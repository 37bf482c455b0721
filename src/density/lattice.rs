//! The even lattices on which turned windows are screened, whatever the mesh.
//!
//! A lattice scales with the window, and a node is a corner of its cells. All lattices start at the plane's first
//! corner, and each divides the cells of the one before.

use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

use super::polygon::{Point, U, V, cell_of};
use super::region::Region;
use super::simd::TILE;
use super::weights::{Separable, Weights};
use super::window::{Centres, side_mm};
use crate::field::Grid;

/// A position within this share of a cell from a node is on that node, but for rounding.
const ON_A_NODE: f64 = 1e-9;

/// How many cells of a lattice make up the side of a square of the window's area.
#[derive(Clone, Copy)]
pub(super) struct CellsPerSide(pub usize);

impl CellsPerSide {
    /// The cells from a node to beyond any window that is centred on it.
    pub fn reach(self) -> usize {
        (self.0 as f64 * FRAC_1_SQRT_2).ceil() as usize + 1
    }
}

/// The cells start `reach` before the plane, so a node's index is also that of the first cell of its footprint.
pub(super) struct Lattice {
    /// Of node (0, 0).
    origin_mm: Point,
    pub pitch_mm: f64,
    reach: usize,
}

impl Lattice {
    pub fn new(grid: &Grid, area_cm2: f64, cells: CellsPerSide) -> Self {
        let pitch_mm = side_mm(area_cm2) / cells.0 as f64;
        Self { origin_mm: [grid.u_mm[0], grid.v_mm[0]], pitch_mm, reach: cells.reach() }
    }

    /// Along `U` or `V`.
    pub fn node_mm(&self, axis: usize, node: usize) -> f64 {
        self.origin_mm[axis] + node as f64 * self.pitch_mm
    }

    /// The corners of the cells that hold these centres: at least two nodes along each axis.
    pub fn nodes_around(&self, centres: Centres) -> Region {
        let nodes = |axis: usize| {
            let [low, high] = centres[axis].map(|mm| (mm - self.origin_mm[axis]) / self.pitch_mm);
            let first = (low + ON_A_NODE) as usize;
            let last = ((high + (1.0 - ON_A_NODE)) as usize).max(first + 1);
            first..last + 1
        };
        Region { columns: nodes(U), rows: nodes(V) }
    }

    /// The cells of the footprints at these nodes.
    pub fn cells_under(&self, nodes: &Region) -> Region {
        let cells = |nodes: &Range<usize>| nodes.start..nodes.end - 1 + 2 * self.reach;
        Region { rows: cells(&nodes.rows), columns: cells(&nodes.columns) }
    }

    /// Gives each cell's mean of a density.
    pub fn cell_means(&self, grid: &Grid) -> Separable {
        self.per_cell(grid, |lines, start_mm| {
            Weights::integral(lines, start_mm, start_mm + self.pitch_mm, self.pitch_mm.recip())
        })
    }

    /// Selects for each cell the mesh cells that it sweeps over when it moves on by one cell along either axis.
    pub fn swept_mesh_cells(&self, grid: &Grid) -> Separable {
        self.per_cell(grid, |lines, start_mm| {
            let first = cell_of(lines, start_mm);
            let last = cell_of(lines, start_mm + 2.0 * self.pitch_mm);
            Weights { first, values: vec![1.0; last - first + 1] }
        })
    }

    /// `weights` is given the mesh lines of one axis, and where a cell starts along it.
    fn per_cell(&self, grid: &Grid, weights: impl Fn(&[f64], f64) -> Weights) -> Separable {
        let along = |axis: usize, lines: &[f64]| -> Vec<Weights> {
            // A correlation reads whole tiles of rows.
            let cells = (grid.size_mm()[axis] / self.pitch_mm) as usize + 2 * self.reach + TILE;
            let start_mm = |cell: usize| self.node_mm(axis, cell) - self.reach as f64 * self.pitch_mm;
            (0..cells).map(|cell| weights(lines, start_mm(cell))).collect()
        };
        Separable::new(&along(V, &grid.v_mm), &along(U, &grid.u_mm), grid)
    }
}
