//! The density along a plane's border. A high value there suggests that the true peak lies beyond the plane.

use crate::field::{Grid, SAME_PLACE_MM};

/// Returns the highest mean of a padded array along any edge, over `length_mm` or over the whole edge if that is
/// shorter.
pub(super) fn highest_border_mean(grid: &Grid, density: &[f32], length_mm: f64) -> f64 {
    let stride = grid.stride();
    let mut highest = 0.0;
    for row in [0, grid.v_mm.len() - 1] {
        highest = highest_mean(&grid.u_mm, |column| density[row * stride + column], length_mm).max(highest);
    }
    for column in [0, grid.u_mm.len() - 1] {
        highest = highest_mean(&grid.v_mm, |row| density[row * stride + column], length_mm).max(highest);
    }
    highest
}

/// Returns the highest moving average along one edge. Each segment starts and ends on a mesh line: it is the longest
/// that fits in `length_mm`, and at least one cell.
fn highest_mean(lines_mm: &[f64], value_on: impl Fn(usize) -> f32, length_mm: f64) -> f64 {
    let cell_integral =
        |cell: usize| 0.5 * f64::from(value_on(cell) + value_on(cell + 1)) * (lines_mm[cell + 1] - lines_mm[cell]);
    let last = lines_mm.len() - 1;
    let mut highest = 0.0;
    let mut integral = 0.0;
    let mut end = 0;
    for start in 0..last {
        while end < last && (end == start || lines_mm[end + 1] - lines_mm[start] <= length_mm + SAME_PLACE_MM) {
            integral += cell_integral(end);
            end += 1;
        }
        highest = (integral / (lines_mm[end] - lines_mm[start])).max(highest);
        if end == last {
            break;
        }
        integral -= cell_integral(start);
    }
    highest
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::dipole::square_grid;

    #[test]
    fn a_linear_density_is_highest_on_the_last_segment_of_its_highest_edge() {
        let grid = square_grid(2, 0.0, 21, 2.0);
        for (per_u, per_v) in [(3.0, 1.0), (-3.0, 1.0), (1.0, 3.0), (1.0, -3.0)] {
            let mut density = vec![0.0; grid.len()];
            for (index, u, v) in grid.points() {
                density[index] = (100.0 + per_u * u + per_v * v) as f32;
            }
            // The edge lies 20 mm from the origin, and the middle of the segment 10 mm along the edge.
            assert_eq!(highest_border_mean(&grid, &density, 20.0), 100.0 + 3.0 * 20.0 + 10.0);
        }
    }
}
