//! The exact integral of a bilinear density f over a polygon, on any rectilinear grid.
//!
//! Let P(u, v) = ∫ f du be the antiderivative along u. By Green's theorem, ∬ f du dv = ∮ P dv around the polygon.
//! Within one mesh cell P is a cubic along any straight edge, which two-point Gauss–Legendre quadrature integrates
//! exactly.

use super::region::IndexRect;
use crate::field::Grid;

/// A position's `u` and `v`, in mm.
pub(super) type PointUv = [f64; 2];

/// The indices of the two axes in a `PointUv`.
pub(super) const U: usize = 0;
pub(super) const V: usize = 1;

/// The distance of the two Gauss–Legendre nodes from the middle of an interval, as a fraction of its length: 1 / (2√3).
const GAUSS_NODE: f64 = 0.288_675_134_594_812_9;

/// Returns the cell that holds `at`. The first and the last cell extend outward without end.
pub(super) fn cell_of(lines: &[f64], at: f64) -> usize {
    lines.partition_point(|&line| line <= at).clamp(1, lines.len() - 1) - 1
}

/// Returns the edges of a polygon: each corner with the next, and the last with the first.
pub(super) fn edges(outline: &[PointUv]) -> impl Iterator<Item = (&PointUv, &PointUv)> {
    outline.iter().zip(outline.iter().cycle().skip(1))
}

/// Integrates one density over polygons that lie within one region of its samples.
pub(super) struct AreaIntegrator<'a> {
    /// The mesh lines of the region.
    u_mm: &'a [f64],
    v_mm: &'a [f64],
    /// The density from the region's first sample on, in rows of `stride`.
    density: &'a [f32],
    stride: usize,
    /// P at each sample of the region, without padding.
    row_integrals: Vec<f64>,
    /// The reciprocals of the cells' widths and heights.
    per_width: Vec<f64>,
    per_height: Vec<f64>,
}

/// A side of a polygon: the points `from + t × delta`, for t from 0 to 1.
struct PolygonEdge {
    from: PointUv,
    delta: [f64; 2],
    t_per_mm: [f64; 2],
}

impl PolygonEdge {
    fn new(from: PointUv, to: PointUv) -> Self {
        let delta = [to[U] - from[U], to[V] - from[V]];
        Self { from, delta, t_per_mm: [1.0 / delta[U], 1.0 / delta[V]] }
    }

    fn at(&self, t: f64) -> PointUv {
        [self.from[U] + t * self.delta[U], self.from[V] + t * self.delta[V]]
    }

    /// Returns the cell that the edge enters after `cell`, along one axis.
    fn next(&self, axis: usize, cell: usize) -> usize {
        if self.delta[axis] > 0.0 { cell + 1 } else { cell - 1 }
    }

    /// Returns the `t` at which the edge leaves a cell along one axis. An edge never leaves the outermost cells
    /// outward.
    fn exit(&self, axis: usize, lines: &[f64], cell: usize) -> f64 {
        if self.delta[axis] > 0.0 && cell + 2 < lines.len() {
            (lines[cell + 1] - self.from[axis]) * self.t_per_mm[axis]
        } else if self.delta[axis] < 0.0 && cell > 0 {
            (lines[cell] - self.from[axis]) * self.t_per_mm[axis]
        } else {
            f64::INFINITY
        }
    }
}

impl<'a> AreaIntegrator<'a> {
    pub fn new(grid: &'a Grid, density: &'a [f32], samples: &IndexRect) -> Self {
        let u_mm = &grid.u_mm[samples.columns.clone()];
        let v_mm = &grid.v_mm[samples.rows.clone()];
        let stride = grid.stride();
        let density = &density[samples.rows.start * stride + samples.columns.start..];
        let mut row_integrals = vec![0.0; u_mm.len() * v_mm.len()];
        for (sums, row) in row_integrals.chunks_mut(u_mm.len()).zip(density.chunks(stride)) {
            // The trapezoid rule is exact, since the density is linear between samples.
            let mut total = 0.0;
            for ((sum, values), lines) in sums[1..].iter_mut().zip(row.windows(2)).zip(u_mm.windows(2)) {
                let mean = 0.5 * (f64::from(values[0]) + f64::from(values[1]));
                total += mean * (lines[1] - lines[0]);
                *sum = total;
            }
        }
        let per_step = |lines: &[f64]| lines.windows(2).map(|ends| (ends[1] - ends[0]).recip()).collect();
        Self { u_mm, v_mm, density, stride, row_integrals, per_width: per_step(u_mm), per_height: per_step(v_mm) }
    }

    /// Integrates over an anticlockwise outline that is moved by `shift`.
    pub fn integral(&self, outline: &[PointUv], shift: [f64; 2]) -> f64 {
        let moved = |corner: PointUv| [corner[U] + shift[U], corner[V] + shift[V]];
        let mut from = moved(outline[outline.len() - 1]);
        let mut cell = [cell_of(self.u_mm, from[U]), cell_of(self.v_mm, from[V])];
        let mut total = 0.0;
        for &corner in outline {
            let to = moved(corner);
            total += self.along_edge(&PolygonEdge::new(from, to), &mut cell);
            from = to;
        }
        total
    }

    /// Integrates P dv along an edge, cell by cell. The column and row follow the edge, and are left at its end.
    fn along_edge(&self, edge: &PolygonEdge, [column, row]: &mut [usize; 2]) -> f64 {
        let mut u_exit = edge.exit(U, self.u_mm, *column);
        let mut v_exit = edge.exit(V, self.v_mm, *row);
        let mut start = 0.0;
        let mut total = 0.0;
        loop {
            let exit = if v_exit < u_exit { v_exit } else { u_exit };
            let end = exit.clamp(start, 1.0);
            let middle = 0.5 * (start + end);
            let length = end - start;
            let p = self.antiderivative(*column, *row);
            total +=
                length * (p.at(edge.at(middle - GAUSS_NODE * length)) + p.at(edge.at(middle + GAUSS_NODE * length)));
            if exit >= 1.0 {
                return 0.5 * total * edge.delta[V];
            }
            if v_exit < u_exit {
                *row = edge.next(V, *row);
                v_exit = edge.exit(V, self.v_mm, *row);
            } else {
                *column = edge.next(U, *column);
                u_exit = edge.exit(U, self.u_mm, *column);
            }
            start = end;
        }
    }

    #[inline(always)]
    fn antiderivative(&self, column: usize, row: usize) -> CellAntiderivative {
        CellAntiderivative {
            corner: [self.u_mm[column], self.v_mm[row]],
            per_height: self.per_height[row],
            below: self.on_row(column, row),
            above: self.on_row(column, row + 1),
        }
    }

    /// Returns P along a cell's side on a mesh row: its value at the left corner, plus the area of a trapezoid.
    #[inline(always)]
    fn on_row(&self, column: usize, row: usize) -> RowPolynomial {
        let ends = &self.density[row * self.stride + column..][..2];
        let left = f64::from(ends[0]);
        let right = f64::from(ends[1]);
        [self.row_integrals[row * self.u_mm.len() + column], left, 0.5 * (right - left) * self.per_width[column]]
    }
}

/// The coefficients of 1, of the distance from a cell's left side, and of its square.
type RowPolynomial = [f64; 3];

/// The antiderivative P within one cell. It is quadratic along u, and linear along v.
struct CellAntiderivative {
    corner: PointUv,
    per_height: f64,
    below: RowPolynomial,
    above: RowPolynomial,
}

impl CellAntiderivative {
    #[inline(always)]
    fn at(&self, [u, v]: PointUv) -> f64 {
        let across_mm = u - self.corner[U];
        let value = |[constant, linear, square]: RowPolynomial| constant + across_mm * (linear + across_mm * square);
        let below = value(self.below);
        let above = value(self.above);
        below + (above - below) * (v - self.corner[V]) * self.per_height
    }
}
