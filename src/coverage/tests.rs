use std::f64::consts::PI;
use std::sync::Arc;

use num_complex::Complex64;

use super::sphere_map::DEEPEST_NULL_DB;
use super::*;
use crate::field::dipole::Dipole;
use crate::field::far::{Axes, FarField, Sphere};
use crate::index::{PortIndex, TypedIndex};
use crate::model::Antenna;
use crate::units::{Db, Dbm, LIGHT_MM_GHZ};

const GHZ: f64 = 28.0;
const HALF_WAVE_MM: f64 = 0.5 * LIGHT_MM_GHZ / GHZ;

/// This relative tolerance allows for far fields being stored as 32-bit floats.
const ROUNDING: f64 = 1e-5;

fn dipole(position_mm: [f64; 3], direction: [f64; 3]) -> Dipole {
    Dipole { position_mm, direction, freq_ghz: GHZ, radiated_w: 1.0 }
}

/// Builds an array whose ports each have 1 W of incident power.
fn antenna(sphere: &Arc<Sphere>, fields: impl IntoIterator<Item = FarField>) -> Antenna {
    Antenna::new(sphere, fields.into_iter().map(|field| (field, 1.0)))
}

fn weights(amplitudes: &[Complex64]) -> Vec<(PortIndex, Complex64)> {
    amplitudes.iter().enumerate().map(|(port, &amplitude)| (PortIndex::new(port), amplitude)).collect()
}

fn angles_deg(step_deg: f64, from_deg: f64, under_deg: f64) -> Vec<f64> {
    (0..).map(|step| from_deg + step_deg * f64::from(step)).take_while(|&angle| angle < under_deg).collect()
}

/// Returns a 5° grid, a 1° grid, a grid without points at the poles, and a graded grid.
fn grids() -> Vec<Arc<Sphere>> {
    let graded_theta =
        [angles_deg(4.0, 0.0, 60.0), angles_deg(1.5, 60.0, 120.0), angles_deg(3.0, 120.0, 181.0)].concat();
    let graded_phi = [angles_deg(2.0, 1.0, 91.0), angles_deg(5.0, 91.0, 360.0)].concat();
    let centred = Sphere::new(angles_deg(3.0, 1.5, 180.0), angles_deg(4.0, 2.0, 360.0), Axes::MODEL);
    let graded = Sphere::new(graded_theta, graded_phi, Axes::MODEL);
    [Sphere::regular(36), Sphere::regular(180), centred, graded].map(Arc::new).into()
}

/// A short dipole has the gain 1.5 sin²θ, with θ measured from its axis, and cos θ is uniform over the sphere. So the
/// gain is under 1.5 (1 − (1 − p)²) over a fraction p of the sphere, and the mean of ln sin²θ is 2 ln 2 − 2.
#[test]
fn a_dipole_has_1_76_dbi_and_its_closed_form_distribution_on_any_grid() {
    // A percentile is the value of one cell, up to 5° wide, so it is less accurate than an integral.
    const INTEGRAL_DB: f64 = 0.01;
    const PERCENTILE_DB: f64 = 0.05;
    let percentile_db = |share: f64| Db::from_ratio(1.5 * (1.0 - (1.0 - share).powi(2))).0;
    for sphere in grids() {
        let field = dipole([3.0, -1.0, 2.0], [0.48, 0.6, 0.64]).far_field(&sphere);
        assert!(Db::from_ratio(field.radiated_w()).0.abs() < INTEGRAL_DB, "{sphere}");
        let gain = antenna(&sphere, [field]).gain(&weights(&[Complex64::ONE]));
        let actual = SphereMap::from_linear(&sphere, &gain).statistics;
        assert!((actual.peak_db - 1.761).abs() < 0.001, "{sphere}: {actual:?}");
        assert!((actual.mean_db - Db::from_ratio(6.0 * (-2f64).exp()).0).abs() < INTEGRAL_DB, "{sphere}: {actual:?}");
        for (actual_db, share) in [(actual.p20_db, 0.2), (actual.p50_db, 0.5), (actual.p85_db, 0.85)] {
            assert!((actual_db - percentile_db(share)).abs() < PERCENTILE_DB, "{sphere}: {actual:?}");
        }
    }
}

/// A Huygens source has the gain 3 ((1 + cos θ) / 2)². N of them, half a wavelength apart along x, multiply that by the
/// array factor sin²(Nψ/2) / sin²(ψ/2), where ψ = π sin θ cos φ + the phase step.
#[test]
fn a_steered_huygens_array_has_its_closed_form() {
    const SOURCES: usize = 4;
    const STEP_RAD: f64 = -1.1;
    let sphere = Arc::new(Sphere::regular(36));
    let source = |position: usize| {
        let local_field = FarField::from_fn(&sphere, |direction| {
            let [theta, phi] = sphere.angles_deg(direction).map(f64::to_radians);
            let volts = (3.0 * 376.730_313 / (2.0 * PI)).sqrt() * (1.0 + theta.cos()) / 2.0;
            [volts * phi.cos(), -volts * phi.sin()].map(Complex64::from)
        });
        local_field.about_the_origin([HALF_WAVE_MM * position as f64, 0.0, 0.0], GHZ)
    };
    let steered: Vec<Complex64> = (0..SOURCES).map(|position| Complex64::cis(STEP_RAD * position as f64)).collect();
    let gain = antenna(&sphere, (0..SOURCES).map(source)).gain(&weights(&steered));
    for (direction, actual) in gain.into_iter().enumerate() {
        let [theta, phi] = sphere.angles_deg(direction).map(f64::to_radians);
        let psi = PI * theta.sin() * phi.cos() + STEP_RAD;
        let array_factor = ((SOURCES as f64 * psi / 2.0).sin() / (psi / 2.0).sin()).powi(2);
        let expected = 0.75 * (1.0 + theta.cos()).powi(2) * array_factor;
        assert!((actual - expected).abs() < ROUNDING * expected.max(1.0), "{actual} for {expected}");
    }
}

/// Two collinear dipoles at a distance d have the mutual resistance R₁₂ = R₁₁ · 3 (sin kd − kd cos kd) / (kd)³.
#[test]
fn ports_radiate_the_most_that_their_mutual_resistance_allows() {
    const INTEGRAL: f64 = 1e-3;
    let sphere = Arc::new(Sphere::regular(90));
    let has_max_efficiency = |dipoles: &[Dipole], expected: f64| {
        let fields = dipoles.iter().map(|dipole| dipole.far_field(&sphere));
        (antenna(&sphere, fields).most_radiated() - expected).abs() < INTEGRAL
    };
    let along_x = |x_mm: f64| dipole([x_mm, 0.0, 0.0], [1.0, 0.0, 0.0]);
    assert!(has_max_efficiency(&[along_x(0.0), along_x(HALF_WAVE_MM)], 1.0 + 3.0 / PI.powi(2)));
    assert!(has_max_efficiency(&[along_x(0.0), along_x(2.0 * HALF_WAVE_MM)], 1.0 + 0.75 / PI.powi(2)));
    assert!(has_max_efficiency(&[along_x(0.0); 3], 3.0));
    assert!(has_max_efficiency(&[along_x(0.0), dipole([0.0; 3], [0.0, 1.0, 0.0])], 1.0));
}

#[test]
fn a_cell_is_weighted_by_its_solid_angle_and_a_null_stays_finite() {
    // The cap within 60° of the pole is a quarter of the sphere.
    let sphere = Arc::new(Sphere::new(angles_deg(10.0, 5.0, 180.0), angles_deg(10.0, 0.0, 360.0), Axes::MODEL));
    let in_the_cap = |direction: usize| if sphere.angles_deg(direction)[0] < 60.0 { 1.0 } else { 0.0 };
    let map = SphereMap::from_linear(&sphere, &Vec::from_iter((0..sphere.len()).map(in_the_cap)));
    assert!((map.statistics.mean_db + 0.75 * DEEPEST_NULL_DB).abs() < 1e-9);
    assert_eq!([map.statistics.p50_db, map.statistics.p85_db], [-DEEPEST_NULL_DB, 0.0]);
    let cdf = map.cdf();
    let last_null = cdf.iter().rfind(|point| point.level_db < 0.0).unwrap();
    assert!((last_null.share - 0.75).abs() < 1e-9 && (cdf[cdf.len() - 1].share - 1.0).abs() < 1e-9);
}

#[test]
fn a_low_duty_cycle_raises_the_sustained_power_up_to_the_maximum() {
    let transmitter = Transmitter { max_power: Dbm(11.0), duty_cycle_pct: 50.0 };
    assert!((transmitter.sustained_power(Dbm(2.0)).0 - 5.0103).abs() < 1e-4);
    assert_eq!(transmitter.sustained_power(Dbm(9.0)), Dbm(11.0));
}

#[test]
fn a_band_has_its_3gpp_requirements_under_any_spelling_of_its_name() {
    assert_eq!(EirpRequirements::of_band("N260"), Some(EirpRequirements { min_peak: Dbm(20.6), min_median: Dbm(8.0) }));
    assert_eq!(EirpRequirements::of_band("ka"), None);
}
