//! The exact integral of a bilinear density over a polygon, on any rectilinear grid.

use super::region::Region;
use crate::field::Grid;

/// A position's `u` and `v`, in mm.
pub(super) type Point = [f64; 2];

/// Indices into a `Point`.
pub(super) const U: usize = 0;
pub(super) const V: usize = 1;

/// 1 / (2√3). The mean of two values this share of a piece's length from its middle is the exact
/// mean of any cubic over the piece (Gauss–Legendre).
const GAUSS: f64 = 0.288_675_134_594_812_9;

/// The cell that holds `at`; the outer cells extend without end.
pub(super) fn cell_of(lines: &[f64], at: f64) -> usize {
    lines.partition_point(|&line| line <= at).clamp(1, lines.len() - 1) - 1
}

/// Green's theorem turns the area integral into one of P dv around the outline, where P is the
/// density's integral along `u`. Within a cell P is a cubic along any edge.
pub(super) struct Integrator<'a> {
    /// The lines of the samples that outlines stay within.
    u_mm: &'a [f64],
    v_mm: &'a [f64],
    /// From the first of those samples on, in rows of `stride`.
    density: &'a [f32],
    stride: usize,
    /// P at each of those samples, without padding.
    along_u: Vec<f64>,
    /// Per cell, 1 over its width and over its height.
    per_width: Vec<f64>,
    per_height: Vec<f64>,
}

/// A side of an outline: the points `from + t × run`, for t from 0 to 1.
struct Edge {
    from: Point,
    run: [f64; 2],
    t_per_mm: [f64; 2],
}

impl Edge {
    fn new(from: Point, to: Point) -> Self {
        let run = [to[U] - from[U], to[V] - from[V]];
        Self { from, run, t_per_mm: [1.0 / run[U], 1.0 / run[V]] }
    }

    fn at(&self, t: f64) -> Point {
        [self.from[U] + t * self.run[U], self.from[V] + t * self.run[V]]
    }

    /// The cell that follows along one axis.
    fn next(&self, axis: usize, cell: usize) -> usize {
        if self.run[axis] > 0.0 { cell + 1 } else { cell - 1 }
    }

    /// The `t` at which the edge leaves a cell along one axis. It never leaves the outer cells outward.
    fn exit(&self, axis: usize, lines: &[f64], cell: usize) -> f64 {
        if self.run[axis] > 0.0 && cell + 2 < lines.len() {
            (lines[cell + 1] - self.from[axis]) * self.t_per_mm[axis]
        } else if self.run[axis] < 0.0 && cell > 0 {
            (lines[cell] - self.from[axis]) * self.t_per_mm[axis]
        } else {
            f64::INFINITY
        }
    }
}

impl<'a> Integrator<'a> {
    pub fn new(grid: &'a Grid, density: &'a [f32], samples: &Region) -> Self {
        let u_mm = &grid.u_mm[samples.columns.clone()];
        let v_mm = &grid.v_mm[samples.rows.clone()];
        let stride = grid.stride();
        let density = &density[samples.rows.start * stride + samples.columns.start..];
        let mut along_u = vec![0.0; u_mm.len() * v_mm.len()];
        for (sums, row) in along_u.chunks_mut(u_mm.len()).zip(density.chunks(stride)) {
            // The trapezoid rule, which is exact for a density that is linear between samples.
            let mut total = 0.0;
            for ((sum, values), lines) in sums[1..].iter_mut().zip(row.windows(2)).zip(u_mm.windows(2)) {
                let mean = 0.5 * (f64::from(values[0]) + f64::from(values[1]));
                total += mean * (lines[1] - lines[0]);
                *sum = total;
            }
        }
        let per_step = |lines: &[f64]| lines.windows(2).map(|ends| (ends[1] - ends[0]).recip()).collect();
        Self { u_mm, v_mm, density, stride, along_u, per_width: per_step(u_mm), per_height: per_step(v_mm) }
    }

    /// Over an anticlockwise outline, moved by `shift`.
    pub fn integral(&self, outline: &[Point], shift: [f64; 2]) -> f64 {
        let moved = |corner: Point| [corner[U] + shift[U], corner[V] + shift[V]];
        let mut from = moved(outline[outline.len() - 1]);
        let mut cell = [cell_of(self.u_mm, from[U]), cell_of(self.v_mm, from[V])];
        let mut total = 0.0;
        for &corner in outline {
            let to = moved(corner);
            total += self.along_edge(&Edge::new(from, to), &mut cell);
            from = to;
        }
        total
    }

    /// The integral of P dv, cell by cell. `cell` follows the edge, and is left at its end.
    fn along_edge(&self, edge: &Edge, [column, row]: &mut [usize; 2]) -> f64 {
        let mut u_exit = edge.exit(U, self.u_mm, *column);
        let mut v_exit = edge.exit(V, self.v_mm, *row);
        let mut start = 0.0;
        let mut total = 0.0;
        loop {
            let exit = if v_exit < u_exit { v_exit } else { u_exit };
            let end = exit.clamp(start, 1.0);
            let middle = 0.5 * (start + end);
            let length = end - start;
            let patch = self.patch(*column, *row);
            total += length * (patch.at(edge.at(middle - GAUSS * length)) + patch.at(edge.at(middle + GAUSS * length)));
            if exit >= 1.0 {
                return 0.5 * total * edge.run[V];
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
    fn patch(&self, column: usize, row: usize) -> Patch {
        Patch {
            corner: [self.u_mm[column], self.v_mm[row]],
            per_height: self.per_height[row],
            below: self.on_row(column, row),
            above: self.on_row(column, row + 1),
        }
    }

    /// On a mesh row, P is its value at the cell's left corner plus a trapezoid.
    #[inline(always)]
    fn on_row(&self, column: usize, row: usize) -> Quadratic {
        let ends = &self.density[row * self.stride + column..][..2];
        let left = f64::from(ends[0]);
        let right = f64::from(ends[1]);
        [self.along_u[row * self.u_mm.len() + column], left, 0.5 * (right - left) * self.per_width[column]]
    }
}

/// The coefficients of 1, of the distance from a cell's left side, and of its square.
type Quadratic = [f64; 3];

/// P within one cell. Between the cell's two rows it is linear.
struct Patch {
    corner: Point,
    per_height: f64,
    below: Quadratic,
    above: Quadratic,
}

impl Patch {
    #[inline(always)]
    fn at(&self, [u, v]: Point) -> f64 {
        let across_mm = u - self.corner[U];
        let value = |[constant, linear, square]: Quadratic| constant + across_mm * (linear + across_mm * square);
        let below = value(self.below);
        let above = value(self.above);
        below + (above - below) * (v - self.corner[V]) * self.per_height
    }
}
