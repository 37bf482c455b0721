//! The density along a plane's border, which tells whether the peak lies beyond it.

use crate::field::{Grid, SAME_PLACE_MM};

/// The highest mean along any edge over `length_mm`, or over the whole edge if that is shorter.
/// `density` is a padded array.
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

/// Stretches start and end on mesh lines, so each is the longest that `length_mm` holds, and at least a cell.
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
    fn a_ramp_is_highest_over_the_last_stretch_of_its_highest_edge() {
        let grid = square_grid(2, 0.0, 21, 2.0);
        for (per_u, per_v) in [(3.0, 1.0), (-3.0, 1.0), (1.0, 3.0), (1.0, -3.0)] {
            let mut density = vec![0.0; grid.len()];
            for (index, u, v) in grid.points() {
                density[index] = (100.0 + per_u * u + per_v * v) as f32;
            }
            // The edge lies 20 mm out, and the stretch's middle 10 mm along it.
            assert_eq!(highest_border_mean(&grid, &density, 20.0), 100.0 + 3.0 * 20.0 + 10.0);
        }
    }
}
