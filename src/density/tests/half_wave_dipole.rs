//! The peak mean over an upright square beside a half-wave dipole, as up to six laboratories found it.
//!
//! `half_wave_dipole.csv` condenses the intercomparison in the annex of IEEE Std 2889-2021 (3DS-CST,
//! NITech, SCAU, IT'IS, UniSt, NICT), as published in akapet00/thermal-dosimetry-surrogate,
//! `data/raw/pDeltaT.xlsx` at b6af186 (MIT). That file does not state the power; 10 mW fits.
//! The last column is not the laboratories': it is the closed form for the thin dipole used here.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use serde::Deserialize;

use super::support::{FIRST_PLANE, UP, Z, decibels, largest, plane_of};
use crate::density::{Averager, DensityEngine, Metric, Window};
use crate::field::dipole::square_grid;
use crate::units::{FREE_SPACE_OHM, LIGHT_MM_GHZ};

const RADIATED_W: f64 = 0.01;
const RADIATION_OHM: f64 = 73.08;

/// The plane is 32 mm wide, so that the larger square can hold either tip of the longest dipole.
const POINTS_A_SIDE: usize = 161;
const STEP_MM: f64 = 0.2;

/// A bilinear mean is off by about step² / 12 times the curvature along each of two axes, and the
/// density curves on the scale of the distance. At the nearest, 2 mm, that is 0.17 %.
const SAMPLING_DB: f64 = 0.007;

#[derive(Debug, Deserialize)]
struct IntercomparisonRow {
    freq_ghz: f64,
    /// The plane's distance from the dipole's axis.
    distance_mm: f64,
    metric: Metric,
    area_cm2: f64,
    median_w_m2: f64,
    lowest_w_m2: f64,
    highest_w_m2: f64,
    closed_form_w_m2: f64,
}

impl IntercomparisonRow {
    /// Returns the spread among the laboratories. A thin wire is one more model of the dipole, so it may differ from
    /// their median by as much as they differ from each other.
    fn spread_db(&self) -> f64 {
        decibels(self.highest_w_m2, self.lowest_w_m2)
    }

    fn found_w_m2(&self) -> f64 {
        let grid = square_grid(Z, self.distance_mm, POINTS_A_SIDE, STEP_MM);
        let planes = [plane_of(&grid, |point| thin_dipole_fields(point, self.freq_ghz))];
        let mut averager = Averager::new(&grid, Window::Square, self.area_cm2).unwrap();
        let mut engine = DensityEngine::new(&planes, self.metric, UP);
        engine.select(FIRST_PLANE, None);
        engine.worst(&mut averager).pd_w_m2
    }
}

/// Returns E and H of a thin half-wave dipole along x with the current I cos kx.
///
/// Its exact field is that of a spherical wave g = exp(−jkR) / R from each tip. With ρ the distance from the axis, and
/// sums over the tips, Ex = −jηI/4π Σ g, Eρ = jηI/4πρ Σ (x − x_tip) g, and Hφ = jI/4πρ Σ R g.
fn thin_dipole_fields(point_mm: [f64; 3], freq_ghz: f64) -> [[Complex64; 3]; 2] {
    let [x, y, z] = point_mm.map(|mm| 1e-3 * mm);
    let rho = y.hypot(z);
    let wavelength = 1e-3 * LIGHT_MM_GHZ / freq_ghz;
    let peak_current = (2.0 * RADIATED_W / RADIATION_OHM).sqrt();
    let strength = Complex64::i() * peak_current / (4.0 * PI);
    let mut e_axial = Complex64::ZERO;
    let mut e_radial = Complex64::ZERO;
    let mut h_around = Complex64::ZERO;
    for tip in [-wavelength / 4.0, wavelength / 4.0] {
        let distance = rho.hypot(x - tip);
        let wave = strength * Complex64::cis(-TAU * distance / wavelength) / distance;
        e_axial -= FREE_SPACE_OHM * wave;
        e_radial += FREE_SPACE_OHM * wave * (x - tip) / rho;
        h_around += wave * distance / rho;
    }
    let (cos, sin) = (y / rho, z / rho);
    [[e_axial, e_radial * cos, e_radial * sin], [Complex64::ZERO, -h_around * sin, h_around * cos]]
}

#[test]
fn a_half_wave_dipole_agrees_with_its_closed_form_and_with_six_laboratories() {
    let mut table = csv::Reader::from_reader(include_str!("half_wave_dipole.csv").as_bytes());
    let cases: Vec<IntercomparisonRow> = table.deserialize().map(Result::unwrap).collect();
    assert_eq!(cases.len(), 80);
    for area_cm2 in [1.0, 4.0] {
        let mut from_closed_form = Vec::new();
        let mut from_median = Vec::new();
        for case in cases.iter().filter(|case| case.area_cm2 == area_cm2) {
            let found_w_m2 = case.found_w_m2();
            let closed_form_db = decibels(found_w_m2, case.closed_form_w_m2).abs();
            let median_db = decibels(found_w_m2, case.median_w_m2).abs();
            assert!(closed_form_db < SAMPLING_DB, "{found_w_m2} W/m2 for {case:?}");
            assert!(median_db < case.spread_db(), "{found_w_m2} W/m2 for {case:?}");
            from_closed_form.push(closed_form_db);
            from_median.push(median_db);
        }
        println!(
            "{area_cm2} cm2: within {:.4} dB of the closed form and {:.3} dB of the median",
            largest(from_closed_form),
            largest(from_median)
        );
    }
}
