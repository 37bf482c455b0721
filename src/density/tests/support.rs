//! Tolerances, fixtures and strategies that the tests of the density share.

use std::f64::consts::PI;
use std::fmt::Debug;
use std::sync::Arc;

use num_complex::Complex64;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::density::engine::PlaneWeights;
use crate::density::peak_search::PLACEMENT_TOLERANCE_DB;
use crate::density::{Averager, DensityEngine, DensityMap, Metric, Normal, Window, WorstCase};
use crate::field::{Grid, Plane, VectorField};
use crate::units::Db;

/// The rounding of a sum of a few hundred `f32` terms.
pub const ROUNDING_DB: f64 = 2e-5;

/// The upright search's proven tolerance, plus rounding.
pub const UPRIGHT_DB: f64 = 1.3e-4;

/// Returns how far a beam's reported density may be above the mean at its reported placement.
pub fn allowance_db(window: Window) -> f64 {
    if window == Window::Square { 0.0 } else { PLACEMENT_TOLERANCE_DB }
}

pub const AREA_CM2: f64 = 4.0;
pub const Z: usize = 2;
pub const UP: Normal = Normal { axis: Z, sign: 1.0 };
pub const METRICS: [Metric; 4] = [Metric::Total, Metric::NormalPlus, Metric::TotalPlus, Metric::ModulusPlus];
pub const WINDOWS: [Window; 3] = [Window::Square, Window::Rotating, Window::Circle];

/// The beams that drive only the first or only the second plane, with a weight of 1.
pub const FIRST_PLANE: &PlaneWeights = &[(0, Complex64::ONE)];
pub const SECOND_PLANE: &PlaneWeights = &[(1, Complex64::ONE)];

/// Returns a grid in the plane z = 0.
pub fn grid_of(u_mm: Vec<f64>, v_mm: Vec<f64>) -> Arc<Grid> {
    Arc::new(Grid::across(Z, 0.0, u_mm, v_mm))
}

/// Samples a function that gives E and H at a position in mm.
pub fn plane_of(grid: &Arc<Grid>, e_and_h: impl Fn([f64; 3]) -> [[Complex64; 3]; 2]) -> Plane {
    Plane { e: VectorField::from_fn(grid, |at| e_and_h(at)[0]), h: VectorField::from_fn(grid, |at| e_and_h(at)[1]) }
}

/// Returns how far `value` is above `reference`, in dB.
pub fn decibels(value: f64, reference: f64) -> f64 {
    Db::from_ratio(value / reference).0
}

/// Returns the largest value. It panics on NaN, which `f64::max` would drop, and if there are no values.
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.into_iter().collect();
    assert!(!values.iter().any(|value| value.is_nan()), "a value is NaN");
    values.into_iter().reduce(f64::max).expect("there are no values")
}

/// Returns the worst case of a beam or a pair over `AREA_CM2`.
pub fn worst(
    planes: &[Plane],
    metric: Metric,
    window: Window,
    first: &PlaneWeights,
    second: Option<&PlaneWeights>,
) -> WorstCase {
    let mut averager = Averager::new(&planes[0].e.grid, window, AREA_CM2).unwrap();
    let mut engine = DensityEngine::new(planes, metric, UP);
    engine.select(first, second);
    engine.worst(&mut averager)
}

/// Returns mesh lines from −`half_mm` to `half_mm`, whose steps vary by up to the fraction `grading`.
pub fn graded(half_mm: f64, count: usize, grading: f64) -> Vec<f64> {
    let at = |t: f64| half_mm * (t + grading * (PI * t).sin() / PI);
    (0..count).map(|index| at(2.0 * index as f64 / (count - 1) as f64 - 1.0)).collect()
}

/// Converts a map to a padded array.
pub fn padded(map: &DensityMap) -> Vec<f32> {
    let mut density = vec![0.0; map.grid.len()];
    for ((index, ..), &value) in map.grid.points().zip(&map.values_w_m2) {
        density[index] = value as f32;
    }
    density
}

pub fn any_of<T: Clone + Debug + 'static>(all: &[T]) -> impl Strategy<Value = T> + use<T> {
    prop::sample::select(all.to_vec())
}

/// Returns a configuration with a fixed seed and 24 cases, or as many as PROPTEST_CASES asks for.
pub fn seeded() -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").map_or(24, |cases| cases.parse().unwrap());
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(63195),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    }
}
