//! Tests the rotated search against the plain twins, on fields that vary faster than any lattice resolves.

use std::f64::consts::{SQRT_2, TAU};
use std::sync::Arc;

use num_complex::Complex64 as C;
use proptest::prelude::*;

use super::support::*;
use crate::density::candidate::{CandidateRect, SearchState};
use crate::density::lattice::CellsPerSide;
use crate::density::lattice_bound::LatticeBound;
use crate::density::peak_search::{PLACEMENT_TOLERANCE_DB, StopRule};
use crate::density::phase_search::PHASE_TOLERANCE_DB;
use crate::density::polygon::PointUv;
use crate::density::region::IndexRect;
use crate::density::rotations::{RotationId, WindowRotations};
use crate::density::slopes::CellSlopes;
use crate::density::stencil::LatticeStencils;
use crate::density::window::{CentreRect, PeakBounds, Placement, Window, side_mm, single_centre};
use crate::density::{DensityMap, Metric, bisection, plain};
use crate::field::{Grid, Plane};
use crate::units::{Db, FREE_SPACE_OHM};

const ROTATED_WINDOWS: [Window; 2] = [Window::Rotating, Window::Circle];

/// The amplitude of a wave that leaves the plane at right angles.
#[derive(Clone, Debug)]
enum AmplitudePattern {
    /// Four narrow spots that just fit a window with this centre and rotation.
    Spots { centre_mm: PointUv, turn_deg: f64, inset_mm: f64, width_mm: f64 },
    /// One spot that fits the window with room to spare, so that many placements have the same mean.
    Spike { width_mm: f64 },
    /// An independent random value at each sample.
    Noise { seed: f64 },
    /// A straight edge between no field and a field that rises along the edge.
    Step { direction_rad: f64 },
}

impl AmplitudePattern {
    fn amplitude(&self, window: Window, [u_mm, v_mm]: PointUv) -> f64 {
        match *self {
            Self::Spots { centre_mm, turn_deg, inset_mm, width_mm } => {
                let circle_mm = Window::Circle.reach_mm(AREA_CM2, 0.0) - inset_mm;
                let square_mm = (side_mm(AREA_CM2) / 2.0 - inset_mm) * SQRT_2;
                let radius_mm = if window == Window::Circle { circle_mm } else { square_mm };
                let spot = |corner: f64| {
                    let (sin, cos) = (turn_deg + 45.0 + 90.0 * corner).to_radians().sin_cos();
                    let off_mm = (u_mm - centre_mm[0] - radius_mm * cos).hypot(v_mm - centre_mm[1] - radius_mm * sin);
                    (-(off_mm / width_mm).powi(2)).exp()
                };
                [0.0, 1.0, 2.0, 3.0].map(spot).iter().sum()
            }
            Self::Spike { width_mm } => (-(u_mm.hypot(v_mm) / width_mm).powi(2)).exp(),
            Self::Noise { seed } => (1e4 * (seed + 12.3 * u_mm + 45.6 * v_mm).sin()).fract().abs(),
            Self::Step { direction_rad } => {
                let (sin, cos) = direction_rad.sin_cos();
                let is_lit = u_mm * cos + v_mm * sin > 0.0;
                if is_lit { 1.0 + 0.02 * (v_mm * cos - u_mm * sin) } else { 0.0 }
            }
        }
    }
}

fn spots() -> impl Strategy<Value = AmplitudePattern> {
    let parts = ([-1.5..1.5, -1.5..1.5], 1..18u8, 0.3..1.3, 0.4..1.0);
    parts.prop_map(|(centre_mm, step, inset_mm, width_mm)| AmplitudePattern::Spots {
        centre_mm,
        turn_deg: 5.0 * f64::from(step),
        inset_mm,
        width_mm,
    })
}

fn pattern() -> impl Strategy<Value = AmplitudePattern> {
    let noise = (0.0..TAU).prop_map(|seed| AmplitudePattern::Noise { seed });
    let step = (0.0..TAU).prop_map(|direction_rad| AmplitudePattern::Step { direction_rad });
    let spike = (0.3..2.0).prop_map(|width_mm| AmplitudePattern::Spike { width_mm });
    prop_oneof![spots(), spike, noise, step]
}

/// Generates a grid that is wide enough for every rotation, with steps from 0.1 to 1.5 mm.
fn grid() -> impl Strategy<Value = Arc<Grid>> {
    let lines = || (16.0..17.5, 40..70usize, prop_oneof![Just(0.0), -0.8..0.8]);
    let lines = || lines().prop_map(|(half_mm, count, grading)| graded(half_mm, count, grading));
    (lines(), lines()).prop_map(|(u_mm, v_mm)| grid_of(u_mm, v_mm))
}

fn plane(grid: &Arc<Grid>, amplitude: impl Fn(PointUv) -> C) -> Plane {
    let e_and_h = |e: C| [[e, C::ZERO, C::ZERO], [C::ZERO, e / FREE_SPACE_OHM, C::ZERO]];
    plane_of(grid, |[x, y, _]| e_and_h(amplitude([x, y])))
}

fn map_of(planes: &[Plane], weights: &[(usize, C)]) -> DensityMap {
    plain::local_map(planes, weights, Metric::Total, UP)
}

/// Returns the plain mean at the best of many placements. Clipping is too slow to try them all, so `AreaIntegrator`
/// picks the placement.
fn best_of_a_sweep(map: &DensityMap, window: Window, steps: u32) -> f64 {
    let density = padded(map);
    let rotations = WindowRotations::new(&map.grid, window, AREA_CM2);
    let integrator = rotations.integrator(&density, map.grid.bounds_mm());
    let mut best = PeakBounds::exactly(-1.0, Placement::default());
    for (rotation, allowed) in
        rotations.all.iter().enumerate().map(|(index, rotation)| (RotationId(index), rotation.allowed))
    {
        let (mean, centre) =
            plain::sweep(allowed, &[steps; 2], |centre| rotations.exact_mean(&integrator, rotation, centre));
        best = best.joined(PeakBounds::exactly(mean, rotations.placement(rotation, centre)));
    }
    plain::mean(map, window, AREA_CM2, best.placement)
}

/// Returns a rectangle of the allowed centres, whose start and size are given as fractions of their ranges.
fn part_of(allowed: CentreRect, starts: [f64; 2], size: f64) -> CentreRect {
    [0, 1].map(|axis| {
        let [low, high] = allowed[axis];
        let start = low + starts[axis] * (high - low);
        [start, high.min(start + size * (high - low))]
    })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn no_mean_exceeds_the_bound_of_any_lattice(
        grid in grid(),
        pattern in pattern(),
        window in any_of(&ROTATED_WINDOWS),
        parts in prop::collection::vec((0..17usize, [0.0..1.0, 0.0..1.0], prop_oneof![Just(0.0), 0.0..0.3]), 12),
    ) {
        let map = map_of(&[plane(&grid, |at| pattern.amplitude(window, at).into())], FIRST_PLANE);
        let density = padded(&map);
        let rotations = WindowRotations::new(&grid, window, AREA_CM2);
        let integrator = rotations.integrator(&density, grid.bounds_mm());
        let mut slopes = CellSlopes::new(&grid);
        slopes.measure(&density, &IndexRect::of(&grid));
        let coarse = LatticeStencils::with_borders(window, CellsPerSide(8));
        let fine = LatticeStencils::new(window, CellsPerSide(24));
        let mut lattices = [coarse, fine].map(|stencils| LatticeBound::new(&rotations, &stencils));
        for (rotation, starts, size) in parts {
            let rotation = RotationId(rotation % rotations.all.len());
            let centres = part_of(rotations.all[rotation.0].allowed, starts, size);
            let mut candidate = CandidateRect::unexamined(rotation, centres);
            let mean_at = |centre| rotations.exact_mean(&integrator, rotation, centre);
            let highest = largest(plain::spread_over(centres, 6).map(mean_at));
            let rounding = 1e-12 * map.largest();
            prop_assert!(highest <= rotations.swept_bound(&integrator, rotation, candidate.centres) + rounding);
            for lattice in &mut lattices {
                lattice.prepare(&density, &slopes, candidate.centres);
                candidate = lattice.examine(&CandidateRect { bound: f64::INFINITY, ..candidate }).candidate;
                prop_assert!(highest <= candidate.bound, "{highest} over {}", candidate.bound);
            }

            // The curvature bounds the second differences along the two axes together.
            let [[u_low, u_high], [v_low, v_high]] = candidate.centres;
            let step_mm = (u_high - u_low).min(v_high - v_low) / 2.0;
            let mean = |i: f64, j: f64| mean_at([u_low + i * step_mm, v_low + j * step_mm]);
            let along_u = mean(0.0, 1.0) - 2.0 * mean(1.0, 1.0) + mean(2.0, 1.0);
            let along_v = mean(1.0, 0.0) - 2.0 * mean(1.0, 1.0) + mean(1.0, 2.0);
            let most = candidate.curvature * step_mm * step_mm + rounding;
            prop_assert!(along_u.abs() + along_v.abs() <= most);
        }
    }

    #[test]
    fn a_beams_bound_is_nearly_attained_and_no_placement_beats_it(
        grid in grid(),
        pattern in pattern(),
        window in any_of(&ROTATED_WINDOWS),
    ) {
        let planes = [plane(&grid, |at| pattern.amplitude(window, at).into())];
        let found = worst(&planes, Metric::Total, window, FIRST_PLANE, None);
        let map = map_of(&planes, FIRST_PLANE);
        let above_db = decibels(found.pd_w_m2, plain::mean(&map, window, AREA_CM2, found.placement));
        prop_assert!((-ROUNDING_DB..PLACEMENT_TOLERANCE_DB + ROUNDING_DB).contains(&above_db), "{above_db} dB");
        prop_assert!(!found.is_loose);
        let missed_db = decibels(best_of_a_sweep(&map, window, 24), found.pd_w_m2);
        prop_assert!(missed_db < ROUNDING_DB, "{missed_db} dB");
    }

    #[test]
    fn a_pairs_bound_is_nearly_attained_and_no_phase_or_placement_beats_it(
        grid in grid(),
        patterns in [pattern(), pattern()],
        window in any_of(&ROTATED_WINDOWS),
        rad_per_mm in 0.0..0.3f64,
    ) {
        // The second beam is tilted, so that each place has its own worst phase.
        let first = plane(&grid, |at| patterns[0].amplitude(window, at).into());
        let second = plane(&grid, |at| C::from_polar(patterns[1].amplitude(window, at), 1.0 + rad_per_mm * at[0]));
        let planes = [first, second];
        let found = worst(&planes, Metric::Total, window, FIRST_PLANE, Some(SECOND_PLANE));
        let found_deg = found.phase_deg.unwrap();
        let map_at = |phase_deg| map_of(&planes, &plain::pair(FIRST_PLANE, SECOND_PLANE, phase_deg));
        let above_db = decibels(found.pd_w_m2, plain::mean(&map_at(found_deg), window, AREA_CM2, found.placement));
        let most_db = PHASE_TOLERANCE_DB + PLACEMENT_TOLERANCE_DB + ROUNDING_DB;
        prop_assert!((-ROUNDING_DB..most_db).contains(&above_db), "{above_db} dB");
        for from_found_deg in [-120.0, -40.0, -4.0, 0.0, 4.0, 40.0, 120.0, 180.0] {
            let missed_db = decibels(best_of_a_sweep(&map_at(found_deg + from_found_deg), window, 8), found.pd_w_m2);
            prop_assert!(missed_db < ROUNDING_DB, "{missed_db} dB");
        }
    }

    /// A uniform density has no curvature, so only the allowance for rounding keeps the bound above it.
    #[test]
    fn the_rounding_of_long_running_sums_is_allowed_for(
        level in 0.5..2.0f32,
        (cells, length_mm) in prop_oneof![(Just(16), 30.0..4000.0), (Just(96), 30.0..400.0)],
        window in any_of(&ROTATED_WINDOWS),
    ) {
        let grid = grid_of(vec![0.0, 11.0, 30.0], vec![0.0, 13.0, length_mm]);
        let density = vec![level; grid.len()];
        let rotations = WindowRotations::new(&grid, window, AREA_CM2);
        let allowed = rotations.all[0].allowed;
        let mut lattice = LatticeBound::new(&rotations, &LatticeStencils::with_borders(window, CellsPerSide(cells)));
        lattice.prepare(&density, &CellSlopes::new(&grid), allowed);
        for centre in plain::spread_over(allowed, 8) {
            let examined = lattice.examine(&CandidateRect::unexamined(RotationId(0), single_centre(centre)));
            prop_assert!(examined.candidate.bound >= level.into());
        }
    }
}

proptest! {
    // Such spots let the search prune little of the plane, which is slow in a build for tests.
    #![proptest_config(ProptestConfig { cases: seeded().cases.div_ceil(6), ..seeded() })]

    #[test]
    fn spots_that_just_fit_beat_a_broad_lobe_that_is_a_little_weaker(
        spots in spots(),
        window in any_of(&ROTATED_WINDOWS),
        lobe_share in 0.85..0.998,
    ) {
        let lines = |count: u32| (0..count).map(|line| 0.5 * f64::from(line) - 17.0).collect();
        let grid = grid_of(lines(170), lines(70));
        let lobe = |[u_mm, v_mm]: PointUv| (-((u_mm - 50.0).hypot(v_mm) / 12.0).powi(2)).exp().into();
        let planes = [plane(&grid, |at| spots.amplitude(window, at).into()), plane(&grid, lobe)];
        let AmplitudePattern::Spots { centre_mm: [u_mm, v_mm], turn_deg, .. } = spots else { unreachable!() };
        let on_spots = Placement { u_mm, v_mm, turn_deg: if window == Window::Circle { 0.0 } else { turn_deg } };
        let on_lobe = Placement { u_mm: 50.0, ..Placement::default() };
        let mean = |weights: &[(usize, C)], at| plain::mean(&map_of(&planes, weights), window, AREA_CM2, at);
        let lobe_power = lobe_share * mean(FIRST_PLANE, on_spots) / mean(SECOND_PLANE, on_lobe);
        let both = [(0, C::ONE), (1, f64::sqrt(lobe_power).into())];
        let as_a_beam = worst(&planes, Metric::Total, window, &both, None);
        let as_a_pair = worst(&planes, Metric::Total, window, &both[..1], Some(&both[1..]));
        prop_assert!(decibels(mean(&both, on_spots), as_a_beam.pd_w_m2.min(as_a_pair.pd_w_m2)) < ROUNDING_DB);
    }
}

#[test]
fn a_bisection_that_is_cut_short_still_gives_a_bound_and_says_that_it_is_loose() {
    let grid = grid_of(graded(17.0, 35, 0.0), graded(17.0, 35, 0.0));
    // The density 1000 − r² has a second derivative of −2 along each axis, and so does its mean.
    let map = DensityMap {
        values_w_m2: grid.points().map(|(_, u, v)| 1000.0 - u * u - v * v).collect(),
        grid: (*grid).clone(),
    };
    let density = padded(&map);
    let at_the_top = plain::mean(&map, Window::Circle, AREA_CM2, Placement::default());
    let rotations = WindowRotations::new(&grid, Window::Circle, AREA_CM2);
    let candidate =
        CandidateRect { curvature: 4.0, ..CandidateRect::unexamined(RotationId(0), [[-2.3, 5.0], [-4.1, 3.0]]) };
    for (most_halvings, is_loose) in [(2, true), (1000, false)] {
        let mut state = SearchState::new(&rotations, &density, StopRule::PeakAbove(0.0), Placement::default());
        bisection::bisect(&mut state, &[candidate], most_halvings);
        assert!(state.peak.bound >= at_the_top);
        assert_eq!(state.peak.is_loose(), is_loose);
    }
}

#[test]
fn the_tightest_stop_rule_is_the_stated_tolerance() {
    let allowance = StopRule::PeakAbove(0.0).acceptable_bound(1.0);
    assert!((Db(0.99 * PLACEMENT_TOLERANCE_DB).ratio()..=Db(PLACEMENT_TOLERANCE_DB).ratio()).contains(&allowance));
}
