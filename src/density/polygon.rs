//! The exact integral of a bilinear density over a polygon, on any rectilinear grid.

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
    grid: &'a Grid,
    density: &'a [f32],
    /// P at each sample.
    along_u: Vec<f64>,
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
    pub fn new(grid: &'a Grid, density: &'a [f32]) -> Self {
        let mut along_u = vec![0.0; grid.len()];
        for (sums, row) in along_u.chunks_mut(grid.stride()).zip(density.chunks(grid.stride())) {
            // The trapezoid rule, which is exact for a density that is linear between samples.
            let mut total = 0.0;
            for ((sum, values), lines) in sums[1..].iter_mut().zip(row.windows(2)).zip(grid.u_mm.windows(2)) {
                let mean = 0.5 * (f64::from(values[0]) + f64::from(values[1]));
                total += mean * (lines[1] - lines[0]);
                *sum = total;
            }
        }
        Self { grid, density, along_u }
    }

    /// Over an anticlockwise outline, moved by `shift`.
    pub fn integral(&self, outline: &[Point], shift: [f64; 2]) -> f64 {
        let moved = |corner: Point| [corner[U] + shift[U], corner[V] + shift[V]];
        let mut from = moved(outline[outline.len() - 1]);
        let mut cell = [cell_of(&self.grid.u_mm, from[U]), cell_of(&self.grid.v_mm, from[V])];
        let mut total = 0.0;
        for &corner in outline {
            let to = moved(corner);
            total += self.along_edge(&Edge::new(from, to), &mut cell);
            from = to;
        }
        total
    }

    /// The integral of P dv, cell by cell. `cell` follows the edge, and is left at its end.
    fn along_edge(&self, edge: &Edge, cell: &mut [usize; 2]) -> f64 {
        let mut start = 0.0;
        let mut total = 0.0;
        loop {
            let exits = [edge.exit(U, &self.grid.u_mm, cell[U]), edge.exit(V, &self.grid.v_mm, cell[V])];
            let axis = if exits[V] < exits[U] { V } else { U };
            let end = exits[axis].clamp(start, 1.0);
            let middle = 0.5 * (start + end);
            let length = end - start;
            let points = [edge.at(middle - GAUSS * length), edge.at(middle + GAUSS * length)];
            total += 0.5 * length * self.sum_in(*cell, points);
            if exits[axis] >= 1.0 {
                return total * edge.run[V];
            }
            cell[axis] = if edge.run[axis] > 0.0 { cell[axis] + 1 } else { cell[axis] - 1 };
            start = end;
        }
    }

    /// P at two points of one cell, added.
    fn sum_in(&self, [column, row]: [usize; 2], points: [Point; 2]) -> f64 {
        let u_lines = &self.grid.u_mm[column..column + 2];
        let v_lines = &self.grid.v_mm[row..row + 2];
        let half_per_width = 0.5 / (u_lines[1] - u_lines[0]);
        let per_height = 1.0 / (v_lines[1] - v_lines[0]);
        let stride = self.grid.stride();
        // On a mesh row, P is its value at the cell's left corner plus a trapezoid.
        let on_row = |row: usize, across_mm: f64| {
            let corner = row * stride + column;
            let left = f64::from(self.density[corner]);
            let right = f64::from(self.density[corner + 1]);
            self.along_u[corner] + across_mm * (left + across_mm * (right - left) * half_per_width)
        };
        // Between two rows it is linear.
        let value = |[u, v]: Point| {
            let below = on_row(row, u - u_lines[0]);
            let above = on_row(row + 1, u - u_lines[0]);
            below + (above - below) * (v - v_lines[0]) * per_height
        };
        value(points[0]) + value(points[1])
    }
}
