//! The stencils that integrate over a window's area, and along its border, when the window is centred on a lattice
//! node.
//!
//! The lattice scales with the window, so one set of stencils serves every averaging area.

use super::clipping::cell_weights;
use super::correlation::Tap;
use super::lattice::CellsPerSide;
use super::polygon::{PointUv, U, V, cell_of, edges};
use super::window::{MM2_PER_CM2, Window};

/// A smaller weight is a rounding error, and is dropped. Our choice.
const NO_WEIGHT: f64 = 1e-12;

/// A window's stencils on one lattice, with one entry per rotation.
pub(super) struct LatticeStencils {
    pub cells: CellsPerSide,
    pub areas: Vec<Stencil>,
    pub borders: Option<Vec<Stencil>>,
}

impl LatticeStencils {
    pub fn new(window: Window, cells: CellsPerSide) -> Self {
        let areas = window.rotations_deg().map(|turn_deg| Stencil::of_area(window, turn_deg, cells)).collect();
        Self { cells, areas, borders: None }
    }

    pub fn with_borders(window: Window, cells: CellsPerSide) -> Self {
        let borders = window.rotations_deg().map(|turn_deg| Stencil::of_border(window, turn_deg, cells)).collect();
        Self { borders: Some(borders), ..Self::new(window, cells) }
    }
}

/// The nonzero weights of the lattice cells around a node.
pub(super) struct Stencil(Vec<WeightedCell>);

struct WeightedCell {
    column: usize,
    row: usize,
    weight: f64,
}

/// A window's outline on the lattice cells around its centre. Lengths are in cells.
struct WindowOnLattice {
    outline: Vec<PointUv>,
    /// The lattice lines, which are the same along both axes.
    lines: Vec<f64>,
    area: f64,
}

impl WindowOnLattice {
    fn new(window: Window, turn_deg: f64, cells: CellsPerSide) -> Self {
        let area = (cells.0 * cells.0) as f64;
        let lines = (0..=2 * cells.reach()).map(|line| line as f64 - cells.reach() as f64).collect();
        Self { outline: window.centred_outline_mm(area / MM2_PER_CM2, turn_deg), lines, area }
    }

    /// Returns a weight of zero for each cell, indexed `[row][column]`.
    fn zeros(&self) -> Vec<Vec<f64>> {
        vec![vec![0.0; self.lines.len() - 1]; self.lines.len() - 1]
    }

    /// Returns the fractions of an edge's length at which it crosses a lattice line, with 0 and 1, in ascending order.
    fn crossings(&self, from: &PointUv, to: &PointUv) -> Vec<f64> {
        let mut fractions = vec![0.0, 1.0];
        for axis in [U, V] {
            let at_lines = self.lines.iter().map(|line| (line - from[axis]) / (to[axis] - from[axis]));
            fractions.extend(at_lines.filter(|&fraction| fraction > 0.0 && fraction < 1.0));
        }
        fractions.sort_by(f64::total_cmp);
        fractions
    }
}

impl Stencil {
    /// Returns the stencil that gives the window's mean of the cells' values, when it is applied to their cumulative
    /// sums along each column.
    ///
    /// This is summation by parts, as with a summed-area table: a cell has a weight only where the covered fraction
    /// changes from one row to the next, which is along the window's border.
    fn of_area(window: Window, turn_deg: f64, cells: CellsPerSide) -> Self {
        let placed = WindowOnLattice::new(window, turn_deg, cells);
        let mut weights = placed.zeros();
        cell_weights(&placed.outline, &placed.lines, &placed.lines, |cell| {
            let fraction = cell.corners.iter().sum::<f64>() / placed.area;
            weights[cell.row][cell.column] += fraction;
            // No window reaches the first row.
            weights[cell.row - 1][cell.column] -= fraction;
        });
        Self::without_zeros(&weights)
    }

    /// Returns the stencil that gives (1/A) ∮ G (|du| + |dv|) around the window of area A, for the cells' values G.
    fn of_border(window: Window, turn_deg: f64, cells: CellsPerSide) -> Self {
        let placed = WindowOnLattice::new(window, turn_deg, cells);
        let mut weights = placed.zeros();
        for (from, to) in edges(&placed.outline) {
            let length = (to[U] - from[U]).abs() + (to[V] - from[V]).abs();
            for piece in placed.crossings(from, to).windows(2) {
                let middle = piece[0].midpoint(piece[1]);
                let cell = |axis: usize| cell_of(&placed.lines, from[axis] + middle * (to[axis] - from[axis]));
                weights[cell(V)][cell(U)] += length * (piece[1] - piece[0]) / placed.area;
            }
        }
        Self::without_zeros(&weights)
    }

    fn without_zeros(weights: &[Vec<f64>]) -> Self {
        let mut cells = Vec::new();
        for (row, in_row) in weights.iter().enumerate() {
            for (column, &weight) in in_row.iter().enumerate() {
                if weight.abs() > NO_WEIGHT {
                    cells.push(WeightedCell { column, row, weight });
                }
            }
        }
        Self(cells)
    }

    /// Returns the taps for an array of cells whose rows are `stride` apart.
    pub fn taps(&self, stride: usize) -> Vec<Tap> {
        let tap = |cell: &WeightedCell| Tap { offset: cell.row * stride + cell.column, weight: cell.weight as f32 };
        self.0.iter().map(tap).collect()
    }
}
