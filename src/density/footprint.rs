//! How a window lies on the cells of a lattice when it is centred on a node. That is the same for every area.

use super::clipping::{cell_weights, edges};
use super::correlation::Tap;
use super::lattice::CellsPerSide;
use super::polygon::{Point, U, V, cell_of};
use super::window::{MM2_PER_CM2, Window};

/// A smaller weight is rounding. Our choice.
const NO_WEIGHT: f64 = 1e-12;

/// A window's footprints on one lattice, per turn.
pub(super) struct Footprints {
    pub cells: CellsPerSide,
    pub areas: Vec<Footprint>,
    pub borders: Option<Vec<Footprint>>,
}

impl Footprints {
    pub fn new(window: Window, cells: CellsPerSide) -> Self {
        let areas = window.turns_deg().map(|turn_deg| Footprint::of_area(window, turn_deg, cells)).collect();
        Self { cells, areas, borders: None }
    }

    pub fn with_borders(window: Window, cells: CellsPerSide) -> Self {
        let borders = window.turns_deg().map(|turn_deg| Footprint::of_border(window, turn_deg, cells)).collect();
        Self { borders: Some(borders), ..Self::new(window, cells) }
    }
}

/// Weights on the cells around a node, for each cell that has one.
pub(super) struct Footprint(Vec<WeightedCell>);

struct WeightedCell {
    column: usize,
    row: usize,
    weight: f64,
}

/// A window on the cells around its centre. Lengths are in cells.
struct Placed {
    outline: Vec<Point>,
    /// The same along both axes.
    lines: Vec<f64>,
    area: f64,
}

impl Placed {
    fn new(window: Window, turn_deg: f64, cells: CellsPerSide) -> Self {
        let area = (cells.0 * cells.0) as f64;
        let lines = (0..=2 * cells.reach()).map(|line| line as f64 - cells.reach() as f64).collect();
        Self { outline: window.centred_outline_mm(area / MM2_PER_CM2, turn_deg), lines, area }
    }

    /// `[row][column]`.
    fn zeros(&self) -> Vec<Vec<f64>> {
        vec![vec![0.0; self.lines.len() - 1]; self.lines.len() - 1]
    }

    /// The shares of the way along an edge at which it meets a line, with its two ends, in order.
    fn crossings(&self, from: &Point, to: &Point) -> Vec<f64> {
        let mut shares = vec![0.0, 1.0];
        for axis in [U, V] {
            let at_lines = self.lines.iter().map(|line| (line - from[axis]) / (to[axis] - from[axis]));
            shares.extend(at_lines.filter(|&share| share > 0.0 && share < 1.0));
        }
        shares.sort_by(f64::total_cmp);
        shares
    }
}

impl Footprint {
    /// Gives the window's mean of the cells' values, from their running sums down each column.
    ///
    /// This is summation by parts: only the cells where the covered share changes take part.
    fn of_area(window: Window, turn_deg: f64, cells: CellsPerSide) -> Self {
        let placed = Placed::new(window, turn_deg, cells);
        let mut weights = placed.zeros();
        cell_weights(&placed.outline, &placed.lines, &placed.lines, |cell| {
            let share = cell.corners.iter().sum::<f64>() / placed.area;
            weights[cell.row][cell.column] += share;
            // No window reaches the first row.
            weights[cell.row - 1][cell.column] -= share;
        });
        Self::without_zeros(&weights)
    }

    /// Gives the integral of the cells' values along the window's border, by |du| + |dv|, over the window's area.
    fn of_border(window: Window, turn_deg: f64, cells: CellsPerSide) -> Self {
        let placed = Placed::new(window, turn_deg, cells);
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

    /// For an array of cells whose rows are `stride` apart.
    pub fn taps(&self, stride: usize) -> Vec<Tap> {
        let tap = |cell: &WeightedCell| Tap { offset: cell.row * stride + cell.column, weight: cell.weight as f32 };
        self.0.iter().map(tap).collect()
    }
}
