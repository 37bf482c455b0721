//! The even lattice on which turned windows are screened, and their weights on it.
//!
//! The lattice scales with the window, so the weights are the same for every area and mesh. A node
//! is a corner of its cells.

use std::ops::Range;
use std::sync::LazyLock;

use super::clipping::cell_weights;
use super::correlation::Tap;
use super::region::Region;
use super::simd::TILE;
use super::weights::{Separable, Weights};
use super::window::{Centres, MM2_PER_CM2, Window, side_mm};
use crate::field::Grid;

/// Lattice cells per side. With this fraction the upright edges cut their cells with the same
/// error as turned ones do on average, so that the screen favours no turn. Our choice.
const CELLS_PER_SIDE: f64 = 16.42;

/// Cells from a node to beyond any window near it: half the diagonal is 11.6.
const REACH: usize = 13;

/// No window is centred within 8 cells of the plane's edge, so the sums may stop this many short.
const CELLS_NEVER_READ: usize = 4;

/// A smaller change of coverage from one cell to the next is rounding. Our choice.
const NO_CHANGE: f32 = 1e-9;

/// How much of each cell around a node a window covers, as a share of the window; `[row][column]`.
type Coverage = [[f64; 2 * REACH]; 2 * REACH];

pub(super) struct Lattice {
    /// The `u` and `v` of node (0, 0), the plane's first corner.
    origin_mm: [f64; 2],
    pub pitch_mm: f64,
}

impl Lattice {
    pub fn new(grid: &Grid, area_cm2: f64) -> Self {
        Self { origin_mm: [grid.u_mm[0], grid.v_mm[0]], pitch_mm: side_mm(area_cm2) / CELLS_PER_SIDE }
    }

    #[inline]
    pub fn node_mm(&self, column: usize, row: usize) -> [f64; 2] {
        let [u_mm, v_mm] = self.origin_mm;
        [u_mm + column as f64 * self.pitch_mm, v_mm + row as f64 * self.pitch_mm]
    }

    /// The nodes within half a cell of these ranges of `u` and `v`.
    pub fn nodes_near(&self, [u_range, v_range]: Centres) -> Region {
        let nodes = |origin: f64, [low, high]: [f64; 2]| -> Range<usize> {
            let nearest = |mm: f64| ((mm - origin) / self.pitch_mm).round() as usize;
            nearest(low)..nearest(high) + 1
        };
        let [u_mm, v_mm] = self.origin_mm;
        Region { columns: nodes(u_mm, u_range), rows: nodes(v_mm, v_range) }
    }

    /// The centres within a cell of these nodes.
    pub fn centres_near(&self, nodes: &Region) -> Centres {
        let [u_low, v_low] = self.node_mm(nodes.columns.start - 1, nodes.rows.start - 1);
        let [u_high, v_high] = self.node_mm(nodes.columns.end, nodes.rows.end);
        [[u_low, u_high], [v_low, v_high]]
    }

    /// The cells that windows of this reach enter from these nodes, and the row before them.
    pub fn cells_under(&self, nodes: &Region, reach_mm: f64) -> Region {
        let reach = (reach_mm / self.pitch_mm).ceil() as usize;
        let cells = |nodes: &Range<usize>| nodes.start + REACH - reach..nodes.end - 1 + REACH + reach;
        let rows = cells(&nodes.rows);
        Region { rows: rows.start - 1..rows.end, columns: cells(&nodes.columns) }
    }

    /// Gives each cell's mean. The cells start `REACH` before the plane, so a node's index is also that of the first
    /// cell of its coverage.
    pub fn cell_means(&self, grid: &Grid) -> Separable {
        let cells = |size_mm: f64| (size_mm / self.pitch_mm) as usize + 2 * REACH - CELLS_NEVER_READ;
        let one_cell = |lines: &[f64], cell: usize| {
            let start_mm = lines[0] + (cell as f64 - REACH as f64) * self.pitch_mm;
            Weights::integral(lines, start_mm, start_mm + self.pitch_mm, self.pitch_mm.recip())
        };
        let [width_mm, height_mm] = grid.size_mm();
        // A correlation reads whole tiles of rows.
        let rows: Vec<Weights> = (0..cells(height_mm) + TILE).map(|row| one_cell(&grid.v_mm, row)).collect();
        let columns: Vec<Weights> = (0..cells(width_mm)).map(|column| one_cell(&grid.u_mm, column)).collect();
        Separable::new(&rows, &columns, grid)
    }
}

/// Per turn of the window.
pub(super) fn coverages(window: Window) -> &'static [Coverage] {
    static SQUARES: LazyLock<Vec<Coverage>> = LazyLock::new(|| every_turn(Window::Rotating));
    static CIRCLE: LazyLock<Vec<Coverage>> = LazyLock::new(|| every_turn(Window::Circle));
    if window == Window::Circle { &CIRCLE } else { &SQUARES }
}

fn every_turn(window: Window) -> Vec<Coverage> {
    // Any area gives the same shares.
    const AREA_CM2: f64 = 1.0;
    let line_mm = |line: usize| (line as f64 - REACH as f64) * side_mm(AREA_CM2) / CELLS_PER_SIDE;
    let lines: Vec<f64> = (0..=2 * REACH).map(line_mm).collect();
    let coverage_at = |turn_deg| {
        let mut coverage = [[0.0; 2 * REACH]; 2 * REACH];
        cell_weights(&window.centred_outline_mm(AREA_CM2, turn_deg), &lines, &lines, |cell| {
            let covered_mm2: f64 = cell.corners.iter().sum();
            coverage[cell.row][cell.column] = covered_mm2 / (MM2_PER_CM2 * AREA_CM2);
        });
        coverage
    };
    window.turns_deg().map(coverage_at).collect()
}

/// Summation by parts: on running sums down the columns, only the cells where the coverage changes take part.
pub(super) fn taps(coverage: &Coverage, stride: usize) -> Vec<Tap> {
    // No window reaches the first row of its coverage, nor beyond the last.
    let rows_after = coverage[1..].iter().chain(&[[0.0; 2 * REACH]]);
    let mut taps = Vec::new();
    for (j, (row, after)) in coverage.iter().zip(rows_after).enumerate() {
        for (i, (share, share_after)) in row.iter().zip(after).enumerate() {
            let weight = (share - share_after) as f32;
            if weight.abs() > NO_CHANGE {
                taps.push(Tap { offset: j * stride + i, weight });
            }
        }
    }
    taps
}
