//! The weight of each sample in the integral of a bilinear density over a convex polygon.
//!
//! The polygon is clipped to each mesh cell, and the moments of the piece give the weights of the cell's four corners.

use std::ops::Range;

use super::polygon::{PointUv, U, V, cell_of, edges};

/// The weights of one cell's corners in the integral.
pub(super) struct CellWeights {
    pub column: usize,
    pub row: usize,
    /// The weights in mm² of the lower left, lower right, upper left and upper right corner.
    pub corners: [f64; 4],
}

impl CellWeights {
    /// Returns each corner's index in an array whose rows are `stride` apart, with its weight.
    pub fn indexed(&self, stride: usize) -> impl Iterator<Item = (usize, f64)> {
        let first = self.row * stride + self.column;
        [first, first + 1, first + stride, first + stride + 1].into_iter().zip(self.corners)
    }
}

/// Visits each cell that the outline enters, on a mesh with the lines `u` and `v`.
pub(super) fn cell_weights(outline: &[PointUv], u: &[f64], v: &[f64], mut visit: impl FnMut(CellWeights)) {
    for row in cells_spanned(outline, V, v) {
        let strip = clipped(outline, V, v[row], v[row + 1]);
        for column in cells_spanned(&strip, U, u) {
            let piece = clipped(&strip, U, u[column], u[column + 1]);
            let moments = PolygonMoments::of(&piece, [u[column], v[row]]);
            // With x and y running from 0 to 1 across the cell, the bilinear basis functions of its corners are
            // (1 − x)(1 − y), x(1 − y), (1 − x)y and xy.
            let width = u[column + 1] - u[column];
            let height = v[row + 1] - v[row];
            let x = moments.x / width;
            let y = moments.y / height;
            let xy = moments.xy / (width * height);
            visit(CellWeights { column, row, corners: [moments.area - x - y + xy, x - xy, y - xy, xy] });
        }
    }
}

fn cells_spanned(outline: &[PointUv], axis: usize, lines: &[f64]) -> Range<usize> {
    let coordinates = outline.iter().map(|corner| corner[axis]);
    let low = coordinates.clone().fold(f64::MAX, f64::min);
    let high = coordinates.fold(f64::MIN, f64::max);
    cell_of(lines, low)..cell_of(lines, high) + 1
}

/// Returns the part of a convex outline between `low` and `high` along one axis.
fn clipped(outline: &[PointUv], axis: usize, low: f64, high: f64) -> Vec<PointUv> {
    let above_low = part_inside(outline, |corner| corner[axis] - low);
    part_inside(&above_low, |corner| high - corner[axis])
}

/// Returns the part of the outline in the half-plane where `depth` is not negative (Sutherland–Hodgman clipping).
fn part_inside(outline: &[PointUv], depth: impl Fn(&PointUv) -> f64) -> Vec<PointUv> {
    let mut kept = Vec::with_capacity(outline.len() + 1);
    for (from, to) in edges(outline) {
        let from_depth = depth(from);
        let to_depth = depth(to);
        if from_depth >= 0.0 {
            kept.push(*from);
        }
        let crosses = from_depth * to_depth < 0.0;
        if crosses {
            let t = from_depth / (from_depth - to_depth);
            kept.push([from[U] + t * (to[U] - from[U]), from[V] + t * (to[V] - from[V])]);
        }
    }
    kept
}

/// The integrals of 1, x, y and xy over an outline.
#[derive(Default)]
struct PolygonMoments {
    area: f64,
    x: f64,
    y: f64,
    xy: f64,
}

impl PolygonMoments {
    /// Measures x and y from `origin`. Each edge adds the moments of the signed triangle that it forms with the origin.
    fn of(outline: &[PointUv], origin: PointUv) -> Self {
        let mut sums = Self::default();
        for (from, to) in edges(outline) {
            let (x0, y0) = (from[U] - origin[U], from[V] - origin[V]);
            let (x1, y1) = (to[U] - origin[U], to[V] - origin[V]);
            let twice_area = x0 * y1 - x1 * y0;
            sums.area += twice_area * 0.5;
            sums.x += twice_area * ((x0 + x1) / 6.0);
            sums.y += twice_area * ((y0 + y1) / 6.0);
            sums.xy += twice_area * ((x0 * y1 + x1 * y0 + 2.0 * (x0 * y0 + x1 * y1)) / 24.0);
        }
        sums
    }
}
