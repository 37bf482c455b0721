use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use num_complex::Complex64;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::field::dipole::{Dipole, FREE_SPACE_OHM, square_grid};
use crate::field::{Grid, Plane, VectorField};
use crate::units::Db;

/// Sums of a few hundred 32-bit terms.
const ROUNDING_DB: f64 = 2e-5;
/// The upright square's proven tolerance, and rounding.
const UPRIGHT_DB: f64 = 1.3e-4;
/// What the screening of turned windows may miss.
const SCREENING_DB: f64 = 0.003;

const UP: Normal = Normal { axis: 2, sign: 1.0 };
const METRICS: [Metric; 4] = [Metric::Total, Metric::NormalPlus, Metric::TotalPlus, Metric::ModulusPlus];
const WINDOWS: [Window; 3] = [Window::Square, Window::Rotating, Window::Circle];
const ONE: Complex64 = Complex64::ONE;

type Weights = Vec<(usize, Complex64)>;

fn decibels(a: f64, b: f64) -> f64 {
    Db::from_ratio(a / b).0
}

/// A wave of 100 V/m, tilted from +z toward +x, with E in the plane of incidence or along y.
fn plane_wave(grid: &Arc<Grid>, tilt_deg: f64, along_y: bool) -> Plane {
    let (sin, cos) = tilt_deg.to_radians().sin_cos();
    let (e, h) = if along_y { ([0.0, 1.0, 0.0], [-cos, 0.0, sin]) } else { ([cos, 0.0, -sin], [0.0, 1.0, 0.0]) };
    let field = |direction: [f64; 3], size: f64| {
        VectorField::from_fn(grid, |[x, ..]| direction.map(|part| size * part * Complex64::cis(-0.587 * sin * x)))
    };
    Plane { e: field(e, 100.0), h: field(h, 100.0 / FREE_SPACE_OHM) }
}

const WAVE_W_M2: f64 = 100.0 * 100.0 / (2.0 * FREE_SPACE_OHM);

fn worst(
    planes: &[Plane],
    (metric, window): (Metric, Window),
    first: &[(usize, Complex64)],
    second: Option<&[(usize, Complex64)]>,
) -> Worst {
    let mut engine = Engine::new(planes, metric, UP);
    engine.select(first, second);
    engine.worst(&mut Averager::new(&planes[0].e.grid, window, 4.0).unwrap())
}

#[test]
fn a_plane_wave_has_its_textbook_density_under_every_metric_and_window() {
    let grid = square_grid(2, 0.0, 17, 2.0);
    for (tilt_deg, gate) in [(0.0, 1.0), (60.0, 1.0), (87.0, 0.6), (120.0, 0.0)] {
        let expected = [1.0, f64::cos(f64::to_radians(tilt_deg)).max(0.0), gate, gate];
        for ((metric, share), window) in
            METRICS.into_iter().zip(expected).flat_map(|case| WINDOWS.map(|window| (case, window)))
        {
            let found = worst(&[plane_wave(&grid, tilt_deg, false)], (metric, window), &[(0, ONE)], None).pd_w_m2;
            assert!((found / WAVE_W_M2 - share).abs() < 1e-5, "{metric} {window} at {tilt_deg}: {found}");
        }
    }
}

#[test]
fn equal_beams_give_four_times_one_if_co_polarized_and_twice_if_crossed() {
    let grid = square_grid(2, 0.0, 13, 2.0);
    let planes = [plane_wave(&grid, 0.0, false), plane_wave(&grid, 0.0, true)];
    for metric in METRICS {
        let co = worst(&planes, (metric, Window::Square), &[(0, ONE)], Some(&[(0, Complex64::cis(1.0))]));
        let crossed = worst(&planes, (metric, Window::Square), &[(0, ONE)], Some(&[(1, ONE)]));
        for (found, times) in [(co, 4.0), (crossed, 2.0)] {
            let above = decibels(found.pd_w_m2, times * WAVE_W_M2);
            assert!((-ROUNDING_DB..PHASE_TOLERANCE_DB + ROUNDING_DB).contains(&above), "{metric}: {above} dB");
        }
        assert!((co.phase_deg.unwrap() - (TAU - 1.0).to_degrees()).abs() < 2.0, "{co:?}");
    }
}

#[test]
fn a_dipoles_flux_through_a_square_is_its_closed_form() {
    // Re S = 3P sin²θ / 8πr², at any distance. A dipole along the normal of a square of half side a
    // at height h sends (Ω − ∫cos²θ dΩ) × 3P / 8π through it.
    let (a, h) = (10.0f64, 6.0f64);
    let corner = (2.0 * a * a + h * h).sqrt();
    let solid_angle = 4.0 * (a * a / (h * corner)).atan();
    let cos_squared = solid_angle / 3.0 + 8.0 * a * a * h / (3.0 * corner * (a * a + h * h));
    let expected_w = 3.0 / (8.0 * PI) * (solid_angle - cos_squared);
    let dipole = Dipole { position_mm: [0.0; 3], direction: [0.0, 0.0, 1.0], freq_ghz: 28.0, radiated_w: 1.0 };
    let plane = [dipole.on(&square_grid(2, h, 101, 0.2))];
    // The trapezoid rule on 0.2 mm steps.
    const SAMPLING_DB: f64 = 0.001;
    assert!(decibels(flux(&plane[0]).0, expected_w).abs() < SAMPLING_DB);
    assert!(
        decibels(worst(&plane, (Metric::NormalPlus, Window::Square), &[(0, ONE)], None).pd_w_m2 * 4e-4, expected_w)
            .abs()
            < SAMPLING_DB
    );
}

#[test]
fn a_dipole_sends_all_its_power_through_a_box_around_it() {
    let dipole = Dipole { position_mm: [1.0, -2.0, 0.5], direction: [0.6, 0.0, 0.8], freq_ghz: 28.0, radiated_w: 2.0 };
    let face = |axis, sign: f64| sign * flux(&dipole.on(&square_grid(axis, 8.0 * sign, 81, 0.2))).0;
    assert!(decibels((0..3).map(|axis| face(axis, 1.0) + face(axis, -1.0)).sum(), 2.0).abs() < 0.001);
}

#[test]
fn a_window_that_does_not_fit_is_refused_and_one_that_just_fits_is_not() {
    assert!(Averager::new(&square_grid(2, 0.0, 11, 1.99), Window::Square, 4.0).is_err());
    assert!(Averager::new(&square_grid(2, 0.0, 12, 2.0), Window::Circle, 4.0).is_err());
    for window in [Window::Square, Window::Rotating] {
        let found =
            worst(&[plane_wave(&square_grid(2, 0.0, 2, 20.0), 0.0, true)], (Metric::Total, window), &[(0, ONE)], None);
        assert!(decibels(found.pd_w_m2, WAVE_W_M2).abs() < ROUNDING_DB);
    }
}

/// Four dipoles under a plane, and two beams on them.
#[derive(Debug)]
struct Scene {
    dipoles: Vec<Dipole>,
    grid: Arc<Grid>,
    beams: [Weights; 2],
}

impl Scene {
    fn planes(&self) -> Vec<Plane> {
        self.dipoles.iter().map(|dipole| dipole.on(&self.grid)).collect()
    }
}

/// Lines from −`half` to `half`, whose steps vary by up to `grading`.
fn graded(half: f64, count: usize, grading: f64) -> Vec<f64> {
    let at = |t: f64| half * (t + grading * (PI * t).sin() / PI);
    (0..count).map(|index| at(2.0 * index as f64 / (count - 1) as f64 - 1.0)).collect()
}

fn scene() -> impl Strategy<Value = Scene> {
    let dipole = (-14.0..14.0, -14.0..14.0, -9.0..-4.0, 0.0..TAU, 0.0..PI).prop_map(
        |(x, y, z, azimuth, polar): (f64, f64, f64, f64, f64)| Dipole {
            position_mm: [x, y, z],
            direction: [polar.sin() * azimuth.cos(), polar.sin() * azimuth.sin(), polar.cos()],
            freq_ghz: 28.0,
            radiated_w: 1e-3,
        },
    );
    let lines = || {
        (11.5..20.0, 12..28usize, prop_oneof![Just(0.0), -0.6..0.6])
            .prop_map(|(half, count, grading)| graded(half, count, grading))
    };
    let beam = || {
        prop::collection::vec((0.1..1.0, 0.0..TAU), 4).prop_map(|weights| {
            weights.into_iter().map(|(size, phase)| Complex64::from_polar(size, phase)).enumerate().collect()
        })
    };
    (prop::collection::vec(dipole, 4), lines(), lines(), [beam(), beam()]).prop_map(|(dipoles, u_mm, v_mm, beams)| {
        Scene { dipoles, grid: Arc::new(Grid { flat_axis: 2, offset_mm: 0.0, u_mm, v_mm }), beams }
    })
}

fn any_of<T: Clone + std::fmt::Debug + 'static>(all: &[T]) -> impl Strategy<Value = T> + use<T> {
    prop::sample::select(all.to_vec())
}

/// PROPTEST_CASES asks for more.
fn seeded() -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").map_or(24, |cases| cases.parse().unwrap());
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(63195),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn local_density_equals_its_plain_twin(scene in scene(), metric in any_of(&METRICS), phase_deg in 0.0..360.0) {
        let (planes, [first, second]) = (scene.planes(), &scene.beams);
        let mut engine = Engine::new(&planes, metric, UP);
        engine.select(first, Some(second));
        for (member, weights) in [(Member::Pair, plain::pair(first, second, phase_deg)), (Member::First, first.clone()), (Member::Second, second.clone())] {
            engine.member = member;
            let (fast, slow) = (engine.local_map(phase_deg), plain::local_map(&planes, &weights, metric, UP));
            let error = fast.values_w_m2.iter().zip(&slow.values_w_m2).fold(0.0, |error: f64, (a, b)| error.max((a - b).abs()));
            prop_assert!(error < 2e-5 * slow.largest(), "{error} of {}", slow.largest());
        }
    }

    #[test]
    fn the_peak_is_attained_and_no_placement_beats_it(scene in scene(), metric in any_of(&METRICS), window in any_of(&WINDOWS)) {
        let planes = scene.planes();
        let (found, map) = (worst(&planes, (metric, window), &scene.beams[0], None), plain::local_map(&planes, &scene.beams[0], metric, UP));
        prop_assert!(decibels(found.pd_w_m2, plain::mean(&map, window, 4.0, found.placement)).abs() < 2.0 * ROUNDING_DB);
        let missed = decibels(plain::peak(&map, window, 4.0, if window == Window::Rotating { 7 } else { 20 }), found.pd_w_m2);
        prop_assert!(missed < if window == Window::Square { UPRIGHT_DB } else { SCREENING_DB }, "{missed} dB");
    }

    #[test]
    fn no_sampled_phase_exceeds_the_worst_case(scene in scene(), metric in any_of(&METRICS), window in any_of(&WINDOWS)) {
        let (planes, [first, second]) = (scene.planes(), &scene.beams);
        let found = worst(&planes, (metric, window), first, Some(second));
        let at = |phase_deg: f64| worst(&planes, (metric, window), &plain::pair(first, second, phase_deg), None).pd_w_m2;
        let phases = (0..90).map(|step| 4.0 * f64::from(step)).chain((-8..=8).map(|step| found.phase_deg.unwrap() + 0.4 * f64::from(step)));
        let above = decibels(found.pd_w_m2, phases.map(at).fold(0.0, f64::max));
        let least = if window == Window::Square { -ROUNDING_DB } else { -SCREENING_DB };
        prop_assert!((least..PHASE_TOLERANCE_DB + 2.0 * ROUNDING_DB).contains(&above), "{above} dB");
    }

    #[test]
    fn more_power_scales_the_density_and_a_common_phase_changes_nothing(scene in scene(), metric in any_of(&METRICS), gain_db in -280.0..280.0, phase in 0.0..TAU) {
        let (planes, factor) = (scene.planes(), Complex64::from_polar(Db(gain_db).ratio().sqrt(), phase));
        let changed = scene.beams.clone().map(|beam| beam.into_iter().map(|(plane, weight)| (plane, weight * factor)).collect::<Weights>());
        for (is_pair, tolerance_db) in [(false, UPRIGHT_DB), (true, PHASE_TOLERANCE_DB)] {
            let of = |[first, second]: &[Weights; 2]| worst(&planes, (metric, Window::Square), first, is_pair.then_some(second)).pd_w_m2;
            prop_assert!((decibels(of(&changed), of(&scene.beams)) - gain_db).abs() < tolerance_db);
        }
    }

    #[test]
    fn a_graded_mesh_agrees_with_a_uniform_one(scene in scene(), window in any_of(&WINDOWS)) {
        let on = |grading: f64| {
            let grid = Arc::new(Grid { u_mm: graded(16.0, 81, grading), v_mm: graded(15.0, 75, -grading), flat_axis: 2, offset_mm: 0.0 });
            let planes: Vec<Plane> = scene.dipoles.iter().map(|dipole| dipole.on(&grid)).collect();
            worst(&planes, (Metric::Total, window), &scene.beams[0], Some(&scene.beams[1])).pd_w_m2
        };
        // Steps of up to 0.6 mm sample the same field differently.
        prop_assert!(decibels(on(0.5), on(0.0)).abs() < 0.01);
    }

    #[test]
    fn every_instruction_set_gives_the_same_bits(scene in scene(), metric in any_of(&METRICS), window in any_of(&WINDOWS[..2])) {
        let planes = scene.planes();
        let with = |arch| {
            simd::FORCED.set(arch);
            worst(&planes, (metric, window), &scene.beams[0], Some(&scene.beams[1]))
        };
        let scalar = with(Some(pulp::Arch::Scalar));
        #[cfg(target_arch = "x86_64")]
        prop_assert_eq!(scalar, with(pulp::x86::V3::try_new().map(pulp::Arch::V3)));
        prop_assert_eq!(scalar, with(None));
    }

    #[test]
    fn an_averaged_map_equals_its_plain_twin(scene in scene(), window in any_of(&WINDOWS), area_cm2 in 0.5..4.0) {
        let planes = Scene { grid: square_grid(2, 0.0, 21, 1.7), ..scene }.planes();
        let map = plain::local_map(&planes, &[(0, ONE), (1, ONE)], Metric::Total, UP);
        let (fast, slow) = (map.averaged(window, area_cm2), map.averaged_plainly(window, area_cm2));
        prop_assert!(slow.largest() > 0.0);
        for (a, b) in fast.values_w_m2.iter().zip(&slow.values_w_m2) {
            prop_assert!(a.is_nan() && b.is_nan() || (a - b).abs() < 1e-5 * slow.largest(), "{a} {b}");
        }
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_nine_maps_of_the_iec_verification_data_agree() {
    let text = std::fs::read_to_string("../shared/iec63195/annex_a62.csv").unwrap();
    let mut rows: Vec<Vec<f64>> =
        text.lines().skip(1).map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect()).collect();
    rows.sort_by(|a, b| a[1].total_cmp(&b[1]).then(a[0].total_cmp(&b[0])));
    let grid = square_grid(2, 0.0, 101, 2.0);
    // The data gives S, so E and H are chosen to have that product.
    let fields = |[x, y, _]: [f64; 3]| {
        let row = &rows[((y + 100.0) / 2.0) as usize * 101 + ((x + 100.0) / 2.0) as usize];
        let s = [2, 4, 6].map(|column| Complex64::new(row[column], row[column + 1]));
        let lead = (0..3).max_by(|&a, &b| s[a].norm().total_cmp(&s[b].norm())).unwrap();
        let (p, q, mut e, mut h) = ((lead + 1) % 3, (lead + 2) % 3, [Complex64::ZERO; 3], [Complex64::ZERO; 3]);
        (e[p], e[lead], h[q], h[lead]) = (s[lead], -s[p], 2.0 * ONE, (-2.0 * s[q] / s[lead]).conj());
        [e, h]
    };
    let plane = [Plane {
        e: VectorField::from_fn(&grid, |at| fields(at)[0]),
        h: VectorField::from_fn(&grid, |at| fields(at)[1]),
    }];
    for (metric, first_column) in [(Metric::NormalPlus, 8), (Metric::TotalPlus, 11), (Metric::ModulusPlus, 14)] {
        let mut engine = Engine::new(&plane, metric, UP);
        engine.select(&[(0, ONE)], None);
        let local = engine.local_map(0.0);
        for (offset, map) in
            [local.clone(), local.averaged(Window::Rotating, 1.0), local.averaged(Window::Rotating, 4.0)]
                .into_iter()
                .enumerate()
        {
            let expected = rows.iter().map(|row| row[first_column + offset]);
            let peak = expected.clone().fold(0.0, f64::max);
            let errors: Vec<f64> = expected
                .zip(&map.values_w_m2)
                .filter(|(expected, _)| !expected.is_nan())
                .map(|(expected, found)| (found - expected).abs() / peak)
                .collect();
            println!(
                "{metric}, map {offset}: {} points, at most {:.3} % of the peak",
                errors.len(),
                100.0 * errors.iter().copied().fold(0.0, f64::max)
            );
            assert!(errors.len() > 7000 && errors.iter().all(|&error| error < 0.004));
        }
    }
}
