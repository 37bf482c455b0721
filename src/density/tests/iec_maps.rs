//! The verification data of the 2021 draft of IEC/IEEE 63195-2; see docs/validation.md.

use num_complex::Complex64;

use super::support::{FIRST_PLANE, UP, Z, largest, plane_of};
use crate::density::poynting::axes_after;
use crate::density::{DensityEngine, DensityMap, Metric, Window};
use crate::field::Plane;
use crate::field::dipole::square_grid;

const POINTS_A_SIDE: usize = 101;
const STEP_MM: f64 = 2.0;
const FIRST_LINE_MM: f64 = -100.0;

// These constants are columns of the data. Each component of Re S is followed by its imaginary part, and each local map
// by its means over 1 cm² and 4 cm².
const X: usize = 0;
const Y: usize = 1;
const REAL_S: [usize; 3] = [2, 4, 6];
const LOCAL_MAPS: [(Metric, usize); 3] = [(Metric::NormalPlus, 8), (Metric::TotalPlus, 11), (Metric::ModulusPlus, 14)];

/// The largest error, as a fraction of the peak. Our choice. A square that does not rotate is off by up to 0.89 %, and
/// fails.
const TOLERANCE: f64 = 0.004;

/// The fewest points that must be compared. The data has no mean near the edge, but only a rim may be skipped.
const LEAST_POINTS: usize = 7000;

/// Reads the data, and sorts its rows with x varying fastest, as in a map.
fn rows() -> Vec<Vec<f64>> {
    let text = std::fs::read_to_string("../shared/iec63195/annex_a62.csv").unwrap();
    let numbers = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    let mut rows: Vec<Vec<f64>> = text.lines().skip(1).map(numbers).collect();
    rows.sort_by(|a, b| a[Y].total_cmp(&b[Y]).then(a[X].total_cmp(&b[X])));
    rows
}

/// Returns an E and an H with this Poynting vector, since the data gives only S.
fn fields_with(s: [Complex64; 3]) -> [[Complex64; 3]; 2] {
    // The largest component is safe to divide by.
    let largest_axis = (0..3).max_by(|&a, &b| s[a].norm().total_cmp(&s[b].norm())).unwrap();
    let (p, q) = axes_after(largest_axis);
    let mut e = [Complex64::ZERO; 3];
    e[p] = s[largest_axis];
    e[largest_axis] = -s[p];
    let mut h = [Complex64::ZERO; 3];
    h[q] = Complex64::from(2.0);
    h[largest_axis] = (-2.0 * s[q] / s[largest_axis]).conj();
    [e, h]
}

fn plane(rows: &[Vec<f64>]) -> Plane {
    let line = |mm: f64| ((mm - FIRST_LINE_MM) / STEP_MM) as usize;
    let fields_at = |[x, y, _]: [f64; 3]| {
        let row = &rows[line(y) * POINTS_A_SIDE + line(x)];
        fields_with(REAL_S.map(|column| Complex64::new(row[column], row[column + 1])))
    };
    plane_of(&square_grid(Z, 0.0, POINTS_A_SIDE, STEP_MM), fields_at)
}

fn assert_agrees(name: &str, map: &DensityMap, rows: &[Vec<f64>], column: usize) {
    let mut expected = Vec::new();
    let mut errors = Vec::new();
    for (row, found) in rows.iter().zip(&map.values_w_m2) {
        if !row[column].is_nan() {
            expected.push(row[column]);
            errors.push((found - row[column]).abs());
        }
    }
    let points = errors.len();
    let error = largest(errors) / largest(expected);
    println!("{name}: {points} points, at most {:.3} % of the peak", 100.0 * error);
    assert!(points > LEAST_POINTS && error < TOLERANCE, "{name}");
}

#[test]
#[ignore = "reads ../shared"]
fn the_nine_maps_of_the_iec_verification_data_agree() {
    let rows = rows();
    let planes = [plane(&rows)];
    for (metric, column) in LOCAL_MAPS {
        let mut engine = DensityEngine::new(&planes, metric, UP);
        engine.select(FIRST_PLANE, None);
        let local = engine.local_map(0.0);
        assert_agrees(&format!("{metric}, local"), &local, &rows, column);
        assert_agrees(&format!("{metric}, 1 cm2"), &local.averaged(Window::Rotating, 1.0), &rows, column + 1);
        assert_agrees(&format!("{metric}, 4 cm2"), &local.averaged(Window::Rotating, 4.0), &rows, column + 2);
    }
}
