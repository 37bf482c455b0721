//! The exact integral of a bilinear density over a polygon, on any rectilinear grid.

use crate::field::Grid;

/// The cell that holds `at`; the outer cells extend without end.
pub(super) fn cell_of(lines: &[f64], at: f64) -> usize {
    lines.partition_point(|&line| line <= at).clamp(1, lines.len() - 1) - 1
}

/// Green's theorem turns the area integral into one of P dv around the outline, where P is the
/// density's integral along `u`. Within a cell P is a cubic along any edge.
pub(super) struct Integrator<'a> {
    grid: &'a Grid,
    density: &'a [f32],
    along_u: Vec<f64>,
}

impl<'a> Integrator<'a> {
    pub fn new(grid: &'a Grid, density: &'a [f32]) -> Self {
        let mut along_u = vec![0.0; grid.len()];
        for (sums, row) in along_u.chunks_mut(grid.stride()).zip(density.chunks(grid.stride())) {
            let mut total = 0.0;
            for ((sum, values), lines) in sums[1..].iter_mut().zip(row.windows(2)).zip(grid.u_mm.windows(2)) {
                total += 0.5 * (f64::from(values[0]) + f64::from(values[1])) * (lines[1] - lines[0]);
                *sum = total;
            }
        }
        Self { grid, density, along_u }
    }

    /// Over an anticlockwise outline, moved by `shift`.
    pub fn integral(&self, outline: &[[f64; 2]], shift: [f64; 2]) -> f64 {
        let moved = |corner: &[f64; 2]| [corner[0] + shift[0], corner[1] + shift[1]];
        let mut from = moved(&outline[outline.len() - 1]);
        let mut cell = [cell_of(&self.grid.u_mm, from[0]), cell_of(&self.grid.v_mm, from[1])];
        outline.iter().map(moved).map(|to| self.edge(std::mem::replace(&mut from, to), to, &mut cell)).sum()
    }

    fn edge(&self, from: [f64; 2], to: [f64; 2], cell: &mut [usize; 2]) -> f64 {
        const GAUSS: f64 = 0.288_675_134_594_812_9;
        let (lines, run) = ([&self.grid.u_mm, &self.grid.v_mm], [to[0] - from[0], to[1] - from[1]]);
        let per_mm = [1.0 / run[0], 1.0 / run[1]];
        let exit = |axis: usize, cell: usize| match run[axis] {
            forward if forward > 0.0 && cell + 2 < lines[axis].len() => {
                (lines[axis][cell + 1] - from[axis]) * per_mm[axis]
            }
            backward if backward < 0.0 && cell > 0 => (lines[axis][cell] - from[axis]) * per_mm[axis],
            _ => f64::INFINITY,
        };
        let (mut start, mut total) = (0.0, 0.0);
        loop {
            let exits = [exit(0, cell[0]), exit(1, cell[1])];
            let axis = usize::from(exits[1] < exits[0]);
            let end = exits[axis].clamp(start, 1.0);
            let (middle, length) = (0.5 * (start + end), end - start);
            let points = [middle - GAUSS * length, middle + GAUSS * length]
                .map(|t| [from[0] + t * run[0], from[1] + t * run[1]]);
            total += 0.5 * length * self.sum_in(*cell, points);
            if exits[axis] >= 1.0 {
                return total * run[1];
            }
            cell[axis] = if run[axis] > 0.0 { cell[axis] + 1 } else { cell[axis] - 1 };
            start = end;
        }
    }

    /// P at two points of one cell, added.
    fn sum_in(&self, [i, j]: [usize; 2], points: [[f64; 2]; 2]) -> f64 {
        let (u, v, stride) = (&self.grid.u_mm[i..i + 2], &self.grid.v_mm[j..j + 2], self.grid.stride());
        let (half_per_width, per_height) = (0.5 / (u[1] - u[0]), 1.0 / (v[1] - v[0]));
        let row = |at: usize, x: f64| {
            let (left, right) = (f64::from(self.density[at]), f64::from(self.density[at + 1]));
            self.along_u[at] + x * (left + x * (right - left) * half_per_width)
        };
        let value = |[x, y]: [f64; 2]| {
            let (low, high) = (row(j * stride + i, x - u[0]), row((j + 1) * stride + i, x - u[0]));
            low + (high - low) * (y - v[0]) * per_height
        };
        value(points[0]) + value(points[1])
    }
}

/// The part of a convex outline between `low` and `high` along one axis.
pub(super) fn clipped(outline: &[[f64; 2]], axis: usize, low: f64, high: f64) -> Vec<[f64; 2]> {
    let keep = |outline: &[[f64; 2]], bound: f64, sign: f64| {
        let mut kept = Vec::with_capacity(outline.len() + 1);
        for (a, b) in outline.iter().zip(outline.iter().cycle().skip(1)) {
            let (inside_a, inside_b) = (sign * (a[axis] - bound), sign * (b[axis] - bound));
            if inside_a >= 0.0 {
                kept.push(*a);
            }
            if inside_a * inside_b < 0.0 {
                let t = inside_a / (inside_a - inside_b);
                kept.push([a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])]);
            }
        }
        kept
    };
    keep(&keep(outline, low, 1.0), high, -1.0)
}

/// The integrals of 1, x, y and xy over an outline, with x and y measured from `origin`.
fn moments(outline: &[[f64; 2]], origin: [f64; 2]) -> [f64; 4] {
    let mut sums = [0.0; 4];
    for (a, b) in outline.iter().zip(outline.iter().cycle().skip(1)) {
        let (x0, y0, x1, y1) = (a[0] - origin[0], a[1] - origin[1], b[0] - origin[0], b[1] - origin[1]);
        let terms = [0.5, (x0 + x1) / 6.0, (y0 + y1) / 6.0, (x0 * y1 + x1 * y0 + 2.0 * (x0 * y0 + x1 * y1)) / 24.0];
        sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += (x0 * y1 - x1 * y0) * term);
    }
    sums
}

/// For each cell that the outline enters: its column and row, and the weights of its corners
/// `[[lower left, lower right], [upper left, upper right]]` in the integral of a bilinear density.
pub(super) fn cell_weights(
    outline: &[[f64; 2]],
    u: &[f64],
    v: &[f64],
    mut visit: impl FnMut(usize, usize, [[f64; 2]; 2]),
) {
    let cells = |outline: &[[f64; 2]], axis: usize, lines: &[f64]| {
        let (low, high) = outline
            .iter()
            .fold((f64::MAX, f64::MIN), |(low, high), corner| (low.min(corner[axis]), high.max(corner[axis])));
        cell_of(lines, low)..cell_of(lines, high) + 1
    };
    for j in cells(outline, 1, v) {
        let strip = clipped(outline, 1, v[j], v[j + 1]);
        for i in cells(&strip, 0, u) {
            let (width, height) = (u[i + 1] - u[i], v[j + 1] - v[j]);
            let [area, x, y, xy] = moments(&clipped(&strip, 0, u[i], u[i + 1]), [u[i], v[j]]);
            let (x, y, xy) = (x / width, y / height, xy / (width * height));
            visit(i, j, [[area - x - y + xy, x - xy], [y - xy, xy]]);
        }
    }
}
