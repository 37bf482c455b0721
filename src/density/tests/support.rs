use std::f64::consts::PI;
use std::fmt::Debug;

use num_complex::Complex64;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::density::averager::Averager;
use crate::density::engine::{Engine, Excitation, Worst};
use crate::density::goal::PLACEMENT_TOLERANCE_DB;
use crate::density::map::Map;
use crate::density::poynting::{Metric, Normal};
use crate::density::window::Window;
use crate::field::Plane;
use crate::units::Db;

/// Sums of a few hundred 32-bit terms.
pub const ROUNDING_DB: f64 = 2e-5;

/// The upright square's proven tolerance, and rounding.
pub const UPRIGHT_DB: f64 = 1.3e-4;

/// How far a beam's reported density may be above the mean at its reported placement.
pub fn allowance_db(window: Window) -> f64 {
    if window == Window::Square { 0.0 } else { PLACEMENT_TOLERANCE_DB }
}

pub const AREA_CM2: f64 = 4.0;
pub const Z: usize = 2;
pub const UP: Normal = Normal { axis: Z, sign: 1.0 };
pub const METRICS: [Metric; 4] = [Metric::Total, Metric::NormalPlus, Metric::TotalPlus, Metric::ModulusPlus];
pub const WINDOWS: [Window; 3] = [Window::Square, Window::Rotating, Window::Circle];

/// The beam that is the first plane as it is.
pub const FIRST_PLANE: &Excitation = &[(0, Complex64::ONE)];

/// How far `value` is above `reference`.
pub fn decibels(value: f64, reference: f64) -> f64 {
    Db::from_ratio(value / reference).0
}

/// Fails on NaN, which `f64::max` would drop, and on no values at all.
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.into_iter().collect();
    assert!(!values.iter().any(|value| value.is_nan()), "a value is NaN");
    values.into_iter().reduce(f64::max).expect("there are no values")
}

/// The worst case of a beam or a pair over `AREA_CM2`.
pub fn worst(
    planes: &[Plane],
    metric: Metric,
    window: Window,
    first: &Excitation,
    second: Option<&Excitation>,
) -> Worst {
    let mut averager = Averager::new(&planes[0].e.grid, window, AREA_CM2).unwrap();
    let mut engine = Engine::new(planes, metric, UP);
    engine.select(first, second);
    engine.worst(&mut averager)
}

/// Lines from −`half_mm` to `half_mm`, whose steps vary by up to `grading`.
pub fn graded(half_mm: f64, count: usize, grading: f64) -> Vec<f64> {
    let at = |t: f64| half_mm * (t + grading * (PI * t).sin() / PI);
    (0..count).map(|index| at(2.0 * index as f64 / (count - 1) as f64 - 1.0)).collect()
}

/// A map as the kernels take it.
pub fn padded(map: &Map) -> Vec<f32> {
    let mut density = vec![0.0; map.grid.len()];
    for ((index, ..), &value) in map.grid.points().zip(&map.values_w_m2) {
        density[index] = value as f32;
    }
    density
}

pub fn any_of<T: Clone + Debug + 'static>(all: &[T]) -> impl Strategy<Value = T> + use<T> {
    prop::sample::select(all.to_vec())
}

/// PROPTEST_CASES asks for more.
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
