//! The bound of turned windows against the plain twins, on fields that are too rough for any lattice.

use std::f64::consts::{SQRT_2, TAU};
use std::sync::Arc;

use num_complex::Complex64 as C;
use proptest::prelude::*;

use super::support::*;
use crate::density::bisection;
use crate::density::contender::{Contender, Standing, TurnId, Turns};
use crate::density::footprint::Footprints;
use crate::density::goal::{Goal, PLACEMENT_TOLERANCE_DB};
use crate::density::lattice::CellsPerSide;
use crate::density::phase::PHASE_TOLERANCE_DB;
use crate::density::polygon::Point;
use crate::density::poynting::Metric;
use crate::density::region::Region;
use crate::density::screen::Screen;
use crate::density::slopes::Slopes;
use crate::density::window::{Centres, Peak, Placement, Window, side_mm};
use crate::density::{Map, plain};
use crate::field::{Grid, Plane, VectorField};
use crate::units::{Db, FREE_SPACE_OHM};

const TURNED_WINDOWS: [Window; 2] = [Window::Rotating, Window::Circle];
const SECOND_PLANE: &[(usize, C)] = &[(1, C::ONE)];

/// The amplitude of a wave that leaves the plane at right angles.
#[derive(Clone, Debug)]
enum Texture {
    /// Four narrow spots that just fit a window with this centre and turn.
    Spots { centre_mm: Point, turn_deg: f64, inset_mm: f64, width_mm: f64 },
    /// One spot that fits the window with room to spare, so that many placements have the same mean.
    Spike { width_mm: f64 },
    /// Each sample on its own.
    Noise { seed: f64 },
    /// A straight edge between nothing and a field that rises along it.
    Step { direction_rad: f64 },
}

impl Texture {
    fn amplitude(&self, window: Window, [u_mm, v_mm]: Point) -> f64 {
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

fn spots() -> impl Strategy<Value = Texture> {
    let parts = ([-1.5..1.5, -1.5..1.5], 1..18u8, 0.3..1.3, 0.4..1.0);
    parts.prop_map(|(centre_mm, step, inset_mm, width_mm)| Texture::Spots {
        centre_mm,
        turn_deg: 5.0 * f64::from(step),
        inset_mm,
        width_mm,
    })
}

fn texture() -> impl Strategy<Value = Texture> {
    let noise = (0.0..TAU).prop_map(|seed| Texture::Noise { seed });
    let step = (0.0..TAU).prop_map(|direction_rad| Texture::Step { direction_rad });
    let spike = (0.3..2.0).prop_map(|width_mm| Texture::Spike { width_mm });
    prop_oneof![spots(), spike, noise, step]
}

/// Wide enough for every turn, with steps from 0.1 to 1.5 mm.
fn grid() -> impl Strategy<Value = Arc<Grid>> {
    let lines = || (16.0..17.5, 40..70usize, prop_oneof![Just(0.0), -0.8..0.8]);
    let lines = || lines().prop_map(|(half_mm, count, grading)| graded(half_mm, count, grading));
    (lines(), lines()).prop_map(|(u_mm, v_mm)| Arc::new(Grid { flat_axis: Z, offset_mm: 0.0, u_mm, v_mm }))
}

fn plane(grid: &Arc<Grid>, amplitude: impl Fn(Point) -> C) -> Plane {
    let e = VectorField::from_fn(grid, |[x, y, _]| [amplitude([x, y]), C::ZERO, C::ZERO]);
    let h = VectorField::from_fn(grid, |[x, y, _]| [C::ZERO, amplitude([x, y]) / FREE_SPACE_OHM, C::ZERO]);
    Plane { e, h }
}

fn map_of(planes: &[Plane], weights: &[(usize, C)]) -> Map {
    plain::local_map(planes, weights, Metric::Total, UP)
}

/// `steps` + 1 centres along each axis.
fn spread_over([[u_low, u_high], [v_low, v_high]]: Centres, steps: u32) -> impl Iterator<Item = Point> {
    let at = move |low: f64, high: f64, step: u32| low + (high - low) * f64::from(step) / f64::from(steps);
    (0..=steps).flat_map(move |i| (0..=steps).map(move |j| [at(u_low, u_high, i), at(v_low, v_high, j)]))
}

/// The plain mean at the best of many placements. Clipping is too slow to try them all, so integration picks it.
fn best_of_a_sweep(map: &Map, window: Window, steps: u32) -> f64 {
    let density = padded(map);
    let turns = Turns::new(&map.grid, window, AREA_CM2);
    let integrator = turns.integrator(&density, map.grid.bounds_mm());
    let mut best = Peak::exactly(-1.0, Placement::default());
    for (turn, allowed) in turns.all.iter().enumerate().map(|(index, turn)| (TurnId(index), turn.allowed)) {
        let mut centres = allowed;
        for _ in 0..2 {
            let mean =
                |centre| Peak::exactly(turns.exact_mean(&integrator, turn, centre), turns.placement(turn, centre));
            let top = spread_over(centres, steps).map(mean).reduce(Peak::joined).unwrap();
            best = best.joined(top);
            let around = |axis: usize, top_mm: f64| {
                let pitch_mm = (centres[axis][1] - centres[axis][0]) / f64::from(steps);
                [(top_mm - pitch_mm).max(allowed[axis][0]), (top_mm + pitch_mm).min(allowed[axis][1])]
            };
            centres = [around(0, top.placement.u_mm), around(1, top.placement.v_mm)];
        }
    }
    plain::mean(map, window, AREA_CM2, best.placement)
}

/// A rectangle among the allowed centres, with its start and its size given as shares of them.
fn part_of(allowed: Centres, starts: [f64; 2], size: f64) -> Centres {
    [0, 1].map(|axis| {
        let [low, high] = allowed[axis];
        let start = low + starts[axis] * (high - low);
        [start, high.min(start + size * (high - low))]
    })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn no_mean_exceeds_the_bound_of_any_screen(
        grid in grid(),
        texture in texture(),
        window in any_of(&TURNED_WINDOWS),
        parts in prop::collection::vec((0..17usize, [0.0..1.0, 0.0..1.0], prop_oneof![Just(0.0), 0.0..0.3]), 12),
    ) {
        let map = map_of(&[plane(&grid, |at| texture.amplitude(window, at).into())], FIRST_PLANE);
        let density = padded(&map);
        let turns = Turns::new(&grid, window, AREA_CM2);
        let integrator = turns.integrator(&density, grid.bounds_mm());
        let mut slopes = Slopes::new(&grid);
        slopes.measure(&density, &Region::of(&grid));
        let lattices = [Footprints::with_borders(window, CellsPerSide(8)), Footprints::new(window, CellsPerSide(24))];
        let mut screens = lattices.map(|footprints| Screen::new(&turns, &footprints));
        for (turn, starts, size) in parts {
            let turn = TurnId(turn % turns.all.len());
            let mut contender = Contender::unexamined(turn, part_of(turns.all[turn.0].allowed, starts, size));
            let means = spread_over(contender.centres, 6).map(|centre| turns.exact_mean(&integrator, turn, centre));
            let highest = largest(means);
            let rounding = 1e-12 * map.largest();
            prop_assert!(highest <= turns.swept_bound(&integrator, turn, contender.centres) + rounding);
            for screen in &mut screens {
                screen.lay_out(&density, &slopes, contender.centres);
                contender = screen.examine(&Contender { bound: f64::INFINITY, ..contender }).contender;
                prop_assert!(highest <= contender.bound, "{highest} over {}", contender.bound);
            }

            // The curvature bounds the second differences along the two axes together.
            let [[u_low, u_high], [v_low, v_high]] = contender.centres;
            let step_mm = (u_high - u_low).min(v_high - v_low) / 2.0;
            let mean = |i: f64, j: f64| turns.exact_mean(&integrator, turn, [u_low + i * step_mm, v_low + j * step_mm]);
            let along_u = mean(0.0, 1.0) - 2.0 * mean(1.0, 1.0) + mean(2.0, 1.0);
            let along_v = mean(1.0, 0.0) - 2.0 * mean(1.0, 1.0) + mean(1.0, 2.0);
            let most = contender.curvature * step_mm * step_mm + rounding;
            prop_assert!(along_u.abs() + along_v.abs() <= most);
        }
    }

    #[test]
    fn a_beams_bound_is_nearly_attained_and_no_placement_beats_it(
        grid in grid(),
        texture in texture(),
        window in any_of(&TURNED_WINDOWS),
    ) {
        let planes = [plane(&grid, |at| texture.amplitude(window, at).into())];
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
        textures in [texture(), texture()],
        window in any_of(&TURNED_WINDOWS),
        rad_per_mm in 0.0..0.3f64,
    ) {
        // The second beam is tilted, so that each place has its own worst phase.
        let first = plane(&grid, |at| textures[0].amplitude(window, at).into());
        let second = plane(&grid, |at| C::from_polar(textures[1].amplitude(window, at), 1.0 + rad_per_mm * at[0]));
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

    /// An even density has no curvature, so the allowance for rounding alone keeps the bound above it.
    #[test]
    fn the_rounding_of_long_running_sums_is_allowed_for(
        level in 0.5..2.0f32,
        (cells, length_mm) in prop_oneof![(Just(16), 30.0..4000.0), (Just(96), 30.0..400.0)],
        window in any_of(&TURNED_WINDOWS),
    ) {
        let grid = Grid { flat_axis: Z, offset_mm: 0.0, u_mm: vec![0.0, 11.0, 30.0], v_mm: vec![0.0, 13.0, length_mm] };
        let density = vec![level; grid.len()];
        let turns = Turns::new(&grid, window, AREA_CM2);
        let allowed = turns.all[0].allowed;
        let mut screen = Screen::new(&turns, &Footprints::with_borders(window, CellsPerSide(cells)));
        screen.lay_out(&density, &Slopes::new(&grid), allowed);
        for centre in spread_over(allowed, 8) {
            let bound = screen.examine(&Contender::unexamined(TurnId(0), centre.map(|mm| [mm, mm]))).contender.bound;
            prop_assert!(bound >= level.into());
        }
    }
}

proptest! {
    // Such spots leave most of the plane in contention, which is slow in a build for tests.
    #![proptest_config(ProptestConfig { cases: seeded().cases.div_ceil(6), ..seeded() })]

    #[test]
    fn spots_that_just_fit_beat_a_broad_lobe_that_is_a_little_weaker(
        spots in spots(),
        window in any_of(&TURNED_WINDOWS),
        lobe_share in 0.85..0.998,
    ) {
        let lines = |count: u32| (0..count).map(|line| 0.5 * f64::from(line) - 17.0).collect();
        let grid = Arc::new(Grid { flat_axis: Z, offset_mm: 0.0, u_mm: lines(170), v_mm: lines(70) });
        let lobe = |[u_mm, v_mm]: Point| (-((u_mm - 50.0).hypot(v_mm) / 12.0).powi(2)).exp().into();
        let planes = [plane(&grid, |at| spots.amplitude(window, at).into()), plane(&grid, lobe)];
        let Texture::Spots { centre_mm: [u_mm, v_mm], turn_deg, .. } = spots else { unreachable!() };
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
    let lines_mm = graded(17.0, 35, 0.0);
    let grid = Arc::new(Grid { flat_axis: Z, offset_mm: 0.0, u_mm: lines_mm.clone(), v_mm: lines_mm });
    // The density 1000 − r² bends by 2 along each axis, and so does its mean.
    let map =
        Map { values_w_m2: grid.points().map(|(_, u, v)| 1000.0 - u * u - v * v).collect(), grid: (*grid).clone() };
    let at_the_top = plain::mean(&map, Window::Circle, AREA_CM2, Placement::default());
    let turns = Turns::new(&grid, Window::Circle, AREA_CM2);
    let contender = Contender { curvature: 4.0, ..Contender::unexamined(TurnId(0), [[-2.3, 5.0], [-4.1, 3.0]]) };
    for (most_halvings, is_loose) in [(2, true), (1000, false)] {
        let mut standing = Standing { goal: Goal::PeakOver(0.0), peak: Peak::exactly(0.0, Placement::default()) };
        bisection::settle(&turns, &padded(&map), &[contender], most_halvings, &mut standing);
        assert!(standing.peak.bound >= at_the_top);
        assert_eq!(standing.peak.is_loose(), is_loose);
    }
}

#[test]
fn the_tightest_goal_is_the_stated_tolerance() {
    let allowance = Goal::PeakOver(0.0).acceptable_bound(1.0);
    assert!((Db(0.99 * PLACEMENT_TOLERANCE_DB).ratio()..=Db(PLACEMENT_TOLERANCE_DB).ratio()).contains(&allowance));
}
