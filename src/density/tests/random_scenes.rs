//! Tests the fast paths against their plain twins, and against laws that hold for any field.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use num_complex::Complex64;
use proptest::prelude::*;

use super::support::*;
use crate::density::phase_search::PHASE_TOLERANCE_DB;
use crate::density::{Averager, DensityEngine, Metric, PairMember, Window, plain, simd};
use crate::field::dipole::{Dipole, square_grid};
use crate::field::{Grid, Plane};
use crate::units::Db;

/// The difference between two meshes with steps of up to 0.6 mm that sample the same field.
const MESH_DB: f64 = 0.01;
/// The rounding of `f32` in a local density, as a fraction of the map's largest value.
const LOCAL_ROUNDING: f64 = 2e-5;
/// The rounding of `f32` in a mean of given densities, as a fraction of the largest mean.
const MEAN_ROUNDING: f64 = 1e-5;

type RandomBeam = Vec<(usize, Complex64)>;

/// Four dipoles under a plane, and two beams on them.
#[derive(Debug)]
struct DipoleScene {
    dipoles: Vec<Dipole>,
    grid: Arc<Grid>,
    first: RandomBeam,
    second: RandomBeam,
}

impl DipoleScene {
    fn planes(&self) -> Vec<Plane> {
        self.planes_on(&self.grid)
    }

    fn planes_on(&self, grid: &Arc<Grid>) -> Vec<Plane> {
        self.dipoles.iter().map(|dipole| dipole.on(grid)).collect()
    }
}

fn scaled(beam: &RandomBeam, factor: Complex64) -> RandomBeam {
    beam.iter().map(|&(plane, weight)| (plane, weight * factor)).collect()
}

fn dipole() -> impl Strategy<Value = Dipole> {
    (-14.0..14.0, -14.0..14.0, -9.0..-4.0, 0.0..TAU, 0.0..PI).prop_map(|(x, y, z, azimuth, polar)| Dipole {
        position_mm: [x, y, z],
        direction: [polar.sin() * azimuth.cos(), polar.sin() * azimuth.sin(), polar.cos()],
        freq_ghz: 28.0,
        radiated_w: 1e-3,
    })
}

fn lines() -> impl Strategy<Value = Vec<f64>> {
    let grading = prop_oneof![Just(0.0), -0.6..0.6];
    (11.5..20.0, 12..28usize, grading).prop_map(|(half_mm, count, grading)| graded(half_mm, count, grading))
}

fn beam() -> impl Strategy<Value = RandomBeam> {
    let weight = (0.1..1.0, 0.0..TAU).prop_map(|(size, phase)| Complex64::from_polar(size, phase));
    prop::collection::vec(weight, 4).prop_map(|weights| weights.into_iter().enumerate().collect())
}

fn scene() -> impl Strategy<Value = DipoleScene> {
    let dipoles = prop::collection::vec(dipole(), 4);
    let grid = (lines(), lines()).prop_map(|(u_mm, v_mm)| grid_of(u_mm, v_mm));
    let parts = (dipoles, grid, beam(), beam());
    parts.prop_map(|(dipoles, grid, first, second)| DipoleScene { dipoles, grid, first, second })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn local_density_equals_its_plain_twin(scene in scene(), metric in any_of(&METRICS), phase_deg in 0.0..360.0) {
        let planes = scene.planes();
        let mut engine = DensityEngine::new(&planes, metric, UP);
        engine.select(&scene.first, Some(&scene.second));
        let pair = plain::pair(&scene.first, &scene.second, phase_deg);
        let members = [PairMember::Pair, PairMember::First, PairMember::Second];
        for (member, beam) in members.into_iter().zip([&pair, &scene.first, &scene.second]) {
            engine.member = member;
            let fast = engine.local_map(phase_deg);
            let slow = plain::local_map(&planes, beam, metric, UP);
            let error = largest(fast.values_w_m2.iter().zip(&slow.values_w_m2).map(|(a, b)| (a - b).abs()));
            prop_assert!(error < LOCAL_ROUNDING * slow.largest(), "{error} of {}", slow.largest());
        }
    }

    #[test]
    fn the_peak_is_attained_and_no_placement_beats_it(
        scene in scene(),
        metric in any_of(&METRICS),
        window in any_of(&WINDOWS),
    ) {
        let planes = scene.planes();
        let found = worst(&planes, metric, window, &scene.first, None);
        let map = plain::local_map(&planes, &scene.first, metric, UP);
        let above_db = decibels(found.pd_w_m2, plain::mean(&map, window, AREA_CM2, found.placement));
        let most_db = allowance_db(window) + 2.0 * ROUNDING_DB;
        prop_assert!((-2.0 * ROUNDING_DB..most_db).contains(&above_db), "{above_db} dB");

        // The rotating square is searched at 18 rotations, so fewer steps keep the test short.
        let steps = if window == Window::Rotating { 7 } else { 20 };
        let missed_db = decibels(plain::peak(&map, window, AREA_CM2, steps), found.pd_w_m2);
        prop_assert!(missed_db.is_finite() && missed_db < UPRIGHT_DB, "{missed_db} dB");
    }

    #[test]
    fn no_sampled_phase_exceeds_the_worst_case(
        scene in scene(),
        metric in any_of(&METRICS),
        window in any_of(&WINDOWS),
    ) {
        let planes = scene.planes();
        let found = worst(&planes, metric, window, &scene.first, Some(&scene.second));
        let at_phase = |phase_deg: f64| {
            let pair = plain::pair(&scene.first, &scene.second, phase_deg);
            worst(&planes, metric, window, &pair, None).pd_w_m2
        };
        let all_round = (0..90).map(|step| 4.0 * f64::from(step));
        let near_found = (-8..=8).map(|step| found.phase_deg.unwrap() + 0.4 * f64::from(step));
        let above_db = decibels(found.pd_w_m2, largest(all_round.chain(near_found).map(at_phase)));
        // The densities at the sampled phases are bounds themselves.
        let least_db = -allowance_db(window) - ROUNDING_DB;
        let most_db = PHASE_TOLERANCE_DB + allowance_db(window) + 2.0 * ROUNDING_DB;
        prop_assert!((least_db..most_db).contains(&above_db), "{above_db} dB");
    }

    #[test]
    fn more_power_scales_the_density_and_a_common_phase_changes_nothing(
        scene in scene(),
        metric in any_of(&METRICS),
        gain_db in -280.0..280.0,
        phase_rad in 0.0..TAU,
    ) {
        let planes = scene.planes();
        let factor = Complex64::from_polar(Db(gain_db).ratio().sqrt(), phase_rad);
        let first = scaled(&scene.first, factor);
        let second = scaled(&scene.second, factor);
        let density = |first, second| worst(&planes, metric, Window::Square, first, second).pd_w_m2;

        let beam_gain_db = decibels(density(&first, None), density(&scene.first, None));
        prop_assert!((beam_gain_db - gain_db).abs() < UPRIGHT_DB);
        let pair_gain_db = decibels(density(&first, Some(&second)), density(&scene.first, Some(&scene.second)));
        prop_assert!((pair_gain_db - gain_db).abs() < PHASE_TOLERANCE_DB);
    }

    #[test]
    fn a_graded_mesh_agrees_with_a_uniform_one(scene in scene(), window in any_of(&WINDOWS)) {
        let with_grading = |grading: f64| {
            let planes = scene.planes_on(&grid_of(graded(16.0, 81, grading), graded(15.0, 75, -grading)));
            worst(&planes, Metric::Total, window, &scene.first, Some(&scene.second)).pd_w_m2
        };
        prop_assert!(decibels(with_grading(0.5), with_grading(0.0)).abs() < MESH_DB);
    }

    #[test]
    fn every_instruction_set_gives_the_same_bits(
        scene in scene(),
        metric in any_of(&METRICS),
        window in any_of(&[Window::Square, Window::Rotating]),
    ) {
        let planes = scene.planes();
        let with = |arch| {
            simd::FORCED.set(arch);
            worst(&planes, metric, window, &scene.first, Some(&scene.second))
        };
        let scalar = with(Some(pulp::Arch::Scalar));
        #[cfg(target_arch = "x86_64")]
        prop_assert_eq!(scalar, with(pulp::x86::V3::try_new().map(pulp::Arch::V3)));
        prop_assert_eq!(scalar, with(None));
    }

    #[test]
    fn an_averaged_map_equals_its_plain_twin(scene in scene(), window in any_of(&WINDOWS), area_cm2 in 0.5..4.0) {
        let planes = scene.planes_on(&square_grid(Z, 0.0, 21, 1.7));
        let map = plain::local_map(&planes, &[(0, Complex64::ONE), (1, Complex64::ONE)], Metric::Total, UP);
        let fast = map.averaged(window, area_cm2);
        let slow = map.averaged_plainly(window, area_cm2);
        prop_assert!(slow.largest() > 0.0);
        prop_assert_eq!(fast.values_w_m2.len(), slow.values_w_m2.len());
        for (a, b) in fast.values_w_m2.iter().zip(&slow.values_w_m2) {
            let fits_in_neither = a.is_nan() && b.is_nan();
            prop_assert!(fits_in_neither || (a - b).abs() < MEAN_ROUNDING * slow.largest(), "{a} {b}");
        }
    }

    #[test]
    fn no_beam_exceeds_the_bound_of_its_ports_and_one_port_attains_it(scene in scene(), metric in any_of(&METRICS)) {
        let planes = scene.planes();
        let mut averager = Averager::new(&scene.grid, Window::Square, AREA_CM2).unwrap();
        let mut bound_w_m2 = |metric, beam: &[(usize, Complex64)]| {
            let sizes: Vec<(usize, f64)> = beam.iter().map(|&(plane, weight)| (plane, weight.norm())).collect();
            DensityEngine::new(&planes, metric, UP).bound_for_any_weights(&mut averager, &sizes).pd_w_m2
        };
        // As a pair, two halves of the beam are tried at every phase between them.
        let (first, second) = scene.first.split_at(2);
        let found = worst(&planes, metric, Window::Square, first, Some(second));
        prop_assert!(decibels(found.pd_w_m2, bound_w_m2(metric, &scene.first)) < PHASE_TOLERANCE_DB + UPRIGHT_DB);
        let alone = worst(&planes, Metric::Total, Window::Square, &first[..1], None);
        prop_assert!(decibels(alone.pd_w_m2, bound_w_m2(Metric::Total, &first[..1])).abs() < UPRIGHT_DB);
    }
}

/// Two copies of one port give four times its density in phase, which is the most that they can.
#[test]
fn the_bound_of_two_equal_ports_is_attained() {
    let dipole = Dipole { position_mm: [1.0, 2.0, -3.0], direction: [0.6, 0.0, 0.8], freq_ghz: 28.0, radiated_w: 1e-3 };
    let grid = square_grid(Z, 0.0, 25, 1.0);
    let planes = [dipole.on(&grid), dipole.on(&grid)];
    let mut averager = Averager::new(&grid, Window::Square, AREA_CM2).unwrap();
    let bound =
        DensityEngine::new(&planes, Metric::Total, UP).bound_for_any_weights(&mut averager, &[(0, 1.0), (1, 1.0)]);
    let alone = worst(&planes, Metric::Total, Window::Square, FIRST_PLANE, None);
    assert!(decibels(bound.pd_w_m2, 4.0 * alone.pd_w_m2).abs() < UPRIGHT_DB);
}
