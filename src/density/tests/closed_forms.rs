//! Tests against plane waves and Hertzian dipoles, whose densities are known exactly.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use num_complex::Complex64;

use super::support::*;
use crate::density::phase_search::PHASE_TOLERANCE_DB;
use crate::density::{Averager, Metric, Window, flux};
use crate::field::dipole::{Dipole, square_grid};
use crate::field::{Grid, Plane, VectorField};
use crate::units::FREE_SPACE_OHM;

/// The error of the trapezoid rule on steps of 0.2 mm.
const SAMPLING_DB: f64 = 0.001;

const WAVE_V_M: f64 = 100.0;
const WAVE_W_M2: f64 = WAVE_V_M * WAVE_V_M / (2.0 * FREE_SPACE_OHM);

/// The direction of E.
enum EDirection {
    InPlaneOfIncidence,
    AlongY,
}

/// Returns a wave at 28 GHz, tilted from +z toward +x.
fn plane_wave(grid: &Arc<Grid>, tilt_deg: f64, polarization: EDirection) -> Plane {
    const K_PER_MM: f64 = 0.587;
    let (sin, cos) = tilt_deg.to_radians().sin_cos();
    let field = |direction: [f64; 3], size: f64| {
        VectorField::from_fn(grid, |[x, ..]| direction.map(|part| size * part * Complex64::cis(-K_PER_MM * sin * x)))
    };
    let e = |direction| field(direction, WAVE_V_M);
    let h = |direction| field(direction, WAVE_V_M / FREE_SPACE_OHM);
    match polarization {
        EDirection::InPlaneOfIncidence => Plane { e: e([cos, 0.0, -sin]), h: h([0.0, 1.0, 0.0]) },
        EDirection::AlongY => Plane { e: e([0.0, 1.0, 0.0]), h: h([-cos, 0.0, sin]) },
    }
}

#[test]
fn a_plane_wave_has_its_textbook_density_under_every_metric_and_window() {
    const ROUNDING: f64 = 1e-5;
    let grid = square_grid(Z, 0.0, 17, 2.0);
    // At 87° the wave leaves 3° above the surface, where 5° would count in full.
    for (tilt_deg, share_leaving) in [(0.0, 1.0), (60.0, 1.0), (87.0, 0.6), (120.0, 0.0)] {
        let planes = [plane_wave(&grid, tilt_deg, EDirection::InPlaneOfIncidence)];
        for metric in METRICS {
            let share = match metric {
                Metric::Total => 1.0,
                Metric::NormalPlus => tilt_deg.to_radians().cos().max(0.0),
                Metric::TotalPlus | Metric::ModulusPlus => share_leaving,
            };
            for window in WINDOWS {
                let found = worst(&planes, metric, window, FIRST_PLANE, None).pd_w_m2;
                // The rotated search reports an upper bound, which includes an allowance for rounding.
                let most_above = if window == Window::Square { ROUNDING } else { 4.0 * ROUNDING };
                assert!(
                    (-ROUNDING..most_above).contains(&(found / WAVE_W_M2 - share)),
                    "{metric} {window} at {tilt_deg}: {found}"
                );
            }
        }
    }
}

#[test]
fn equal_beams_give_four_times_one_if_co_polarized_and_twice_if_crossed() {
    const LEAD_RAD: f64 = 1.0;
    // cos²(φ/2) stays within the phase tolerance of its top for 1.7° either way.
    const FLAT_TOP_DEG: f64 = 2.0;
    let grid = square_grid(Z, 0.0, 13, 2.0);
    let planes = [EDirection::InPlaneOfIncidence, EDirection::AlongY].map(|along| plane_wave(&grid, 0.0, along));
    for metric in METRICS {
        let co = worst(&planes, metric, Window::Square, FIRST_PLANE, Some(&[(0, Complex64::cis(LEAD_RAD))]));
        let crossed = worst(&planes, metric, Window::Square, FIRST_PLANE, Some(SECOND_PLANE));
        for (found, times) in [(co, 4.0), (crossed, 2.0)] {
            let above = decibels(found.pd_w_m2, times * WAVE_W_M2);
            assert!((-ROUNDING_DB..PHASE_TOLERANCE_DB + ROUNDING_DB).contains(&above), "{metric}: {above} dB");
        }
        let in_phase_deg = (TAU - LEAD_RAD).to_degrees();
        assert!((co.phase_deg.unwrap() - in_phase_deg).abs() < FLAT_TOP_DEG, "{co:?}");
    }
}

#[test]
fn a_dipoles_flux_through_a_square_is_its_closed_form() {
    // Re S = 3P sin²θ / 8πr², at any distance. A dipole along the normal of a square of half side a
    // at height h sends (Ω − ∫cos²θ dΩ) × 3P / 8π through it.
    let a: f64 = 10.0;
    let h: f64 = 6.0;
    let corner = (2.0 * a * a + h * h).sqrt();
    let solid_angle = 4.0 * (a * a / (h * corner)).atan();
    let cos_squared = solid_angle / 3.0 + 8.0 * a * a * h / (3.0 * corner * (a * a + h * h));
    let expected_w = 3.0 / (8.0 * PI) * (solid_angle - cos_squared);

    let dipole = Dipole { position_mm: [0.0; 3], direction: [0.0, 0.0, 1.0], freq_ghz: 28.0, radiated_w: 1.0 };
    let planes = [dipole.on(&square_grid(Z, h, 101, 0.2))];
    let (net_w, _) = flux(&planes[0]);
    assert!(decibels(net_w, expected_w).abs() < SAMPLING_DB);

    // The window is as large as the plane.
    let mean_w_m2 = worst(&planes, Metric::NormalPlus, Window::Square, FIRST_PLANE, None).pd_w_m2;
    let area_m2 = 1e-4 * AREA_CM2;
    assert!(decibels(mean_w_m2 * area_m2, expected_w).abs() < SAMPLING_DB);
}

#[test]
fn a_dipole_sends_all_its_power_through_a_box_around_it() {
    let dipole = Dipole { position_mm: [1.0, -2.0, 0.5], direction: [0.6, 0.0, 0.8], freq_ghz: 28.0, radiated_w: 2.0 };
    let mut outward_w = 0.0;
    for axis in 0..3 {
        for sign in [1.0, -1.0] {
            let (net_w, _) = flux(&dipole.on(&square_grid(axis, 8.0 * sign, 81, 0.2)));
            outward_w += sign * net_w;
        }
    }
    assert!(decibels(outward_w, dipole.radiated_w).abs() < SAMPLING_DB);
}

#[test]
fn a_window_that_does_not_fit_is_refused_and_one_that_just_fits_is_not() {
    assert!(Averager::new(&square_grid(Z, 0.0, 11, 1.99), Window::Square, AREA_CM2).is_err());
    assert!(Averager::new(&square_grid(Z, 0.0, 12, 2.0), Window::Circle, AREA_CM2).is_err());
    let planes = [plane_wave(&square_grid(Z, 0.0, 2, 20.0), 0.0, EDirection::AlongY)];
    for window in [Window::Square, Window::Rotating] {
        let found = worst(&planes, Metric::Total, window, FIRST_PLANE, None);
        assert!(decibels(found.pd_w_m2, WAVE_W_M2).abs() < ROUNDING_DB);
    }
}
