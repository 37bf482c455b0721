//! Each bound against the plain twins, on wide planes with far-apart peaks of nearly equal height.

use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64 as C;
use proptest::prelude::*;

use super::support::*;
use crate::density::averager::Averager;
use crate::density::engine::{Engine, Member};
use crate::density::flow::Flow;
use crate::density::gauge::Gauge;
use crate::density::overview::{self, Overview};
use crate::density::phase::{PHASE_TOLERANCE_DB, Probe};
use crate::density::poynting::Metric;
use crate::density::region::Region;
use crate::density::sieve::Sieve;
use crate::density::superposition::{Beams, Term, Terms};
use crate::density::window::{Placement, Window};
use crate::density::{Map, plain};
use crate::field::{Grid, Plane, VectorField};
use crate::units::FREE_SPACE_OHM;

const FIRST: &[(usize, C)] = &[(0, C::ONE)];
const SECOND: &[(usize, C)] = &[(1, C::ONE)];

/// The rounding of 32 bits, as a share of the largest density. The ramp of `tot+` is eleven times as steep.
const LOCAL_ROUNDING: f64 = 1e-5;

/// Under this, a wave runs inward and has no peak to speak of. One of 1 V/m carries 1.3e-3 W/m².
const FAINTEST_W_M2: f64 = 1e-6;

/// A plane wave per port, under one Gaussian.
#[derive(Clone, Debug)]
struct Spot {
    centre_mm: [f64; 2],
    widths_mm: [f64; 2],
    /// Per port: the wave's elevation above the plane, its azimuth, and its phase.
    waves: [[f64; 3]; 2],
    /// Of the second port's amplitude to the first's.
    balance: f64,
    /// How far its peak is from that of the others.
    lead: f64,
}

fn spot(centre_mm: [f64; 2]) -> impl Strategy<Value = Spot> {
    // Half of the waves graze the plane, where `tot+` has its kinks.
    let wave = || (prop_oneof![-0.05..0.15, 0.15..1.5], 0.0..0.8, 0.0..TAU).prop_map(<[f64; 3]>::from);
    let parts = ([-6.0..6.0, -6.0..6.0], [5.0..22.0, 5.0..22.0], [wave(), wave()], 0.1..1.0, 0.99..1.01);
    parts.prop_map(move |(shift_mm, widths_mm, waves, balance, lead)| Spot {
        centre_mm: [centre_mm[0] + shift_mm[0], centre_mm[1] + shift_mm[1]],
        widths_mm,
        waves,
        balance,
        lead,
    })
}

/// One in a corner, one at an edge, and one in the open.
fn spots() -> impl Strategy<Value = [Spot; 3]> {
    [spot([4.0, 4.0]), spot([108.0, 14.0]), spot([58.0, 52.0])]
}

fn grid() -> Arc<Grid> {
    let lines = |count: u32, step_mm: f64| (0..count).map(|line| step_mm * f64::from(line)).collect();
    Arc::new(Grid { flat_axis: Z, offset_mm: 0.0, u_mm: lines(45, 2.6), v_mm: lines(27, 2.9) })
}

impl Spot {
    /// E and H of one port.
    fn field(&self, port: usize, [x, y, _]: [f64; 3]) -> [[C; 3]; 2] {
        let spread = ((x - self.centre_mm[0]) / self.widths_mm[0]).hypot((y - self.centre_mm[1]) / self.widths_mm[1]);
        let [elevation, azimuth, phase] = self.waves[port];
        let size = C::from_polar([1.0, self.balance][port] * (-spread * spread).exp(), phase);
        let e = [-azimuth.sin(), azimuth.cos(), 0.0];
        let h = [-elevation.sin() * azimuth.cos(), -elevation.sin() * azimuth.sin(), elevation.cos()];
        [e.map(|part| size * part), h.map(|part| size * part / FREE_SPACE_OHM)]
    }
}

/// The two ports, of spots with these amplitudes.
fn planes(spots: &[(&Spot, f64)]) -> Vec<Plane> {
    let grid = grid();
    let field = |port: usize, kind: usize| {
        VectorField::from_fn(&grid, |at| {
            [0, 1, 2].map(|axis| spots.iter().map(|(spot, size)| spot.field(port, at)[kind][axis] * size).sum())
        })
    };
    (0..2).map(|port| Plane { e: field(port, 0), h: field(port, 1) }).collect()
}

/// With each spot scaled, so that alone it would peak within 1 % of the others.
fn rivals(spots: &[Spot], peak_w_m2: impl Fn(&[Plane]) -> f64) -> Vec<Plane> {
    let amplitude = |spot: &Spot| {
        let alone_w_m2 = peak_w_m2(&planes(&[(spot, 1.0)]));
        if alone_w_m2 > FAINTEST_W_M2 { (spot.lead / alone_w_m2).sqrt() } else { 1.0 }
    };
    planes(&spots.iter().map(|spot| (spot, amplitude(spot))).collect::<Vec<_>>())
}

fn terms(plane: &Plane) -> Terms<'_> {
    let term = |field| vec![Term { field: VectorField::runs(field), weight: 1.0.into() }];
    Terms { e: term(&plane.e), h: term(&plane.h) }
}

fn plain_pair(planes: &[Plane], metric: Metric, phase_rad: f64) -> Map {
    plain::local_map(planes, &plain::pair(FIRST, SECOND, phase_rad.to_degrees()), metric, UP)
}

/// A padded array of E × H* as densities, for which the half is that of peak phasors.
fn unpadded(values: &[f32]) -> Vec<f64> {
    grid().points().map(|(index, ..)| 0.5 * f64::from(values[index])).collect()
}

/// The plain search, over the surroundings of each spot in turn, so that it cannot settle on the second highest.
fn plain_peak(map: &Map, window: Window) -> f64 {
    let around = |[columns, rows]: [std::ops::Range<usize>; 2]| {
        let u_mm = map.grid.u_mm[columns.clone()].to_vec();
        let grid = Grid { u_mm, v_mm: map.grid.v_mm[rows.clone()].to_vec(), ..map.grid };
        let row = |row: usize| &map.values_w_m2[row * map.grid.u_mm.len()..][columns.clone()];
        let part = Map { grid, values_w_m2: rows.flat_map(row).copied().collect() };
        plain::peak(&part, window, AREA_CM2, 5)
    };
    largest([[0..15, 0..14], [29..45, 0..16], [12..33, 9..27]].map(around))
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn no_phase_exceeds_the_ceiling(spots in spots(), metric in any_of(&METRICS)) {
        let planes = planes(&spots.each_ref().map(|spot| (spot, 1.0)));
        let mut overviews = [Overview::new(grid().len())];
        let pair = Beams { first: terms(&planes[0]), second: Some(terms(&planes[1])) };
        overview::fill(Gauge { metric, normal: UP }, &[pair], &mut overviews);
        let ceiling = unpadded(&overviews[0].ceiling);
        let rounding = LOCAL_ROUNDING * largest(ceiling.iter().copied());
        for step in 0..24 {
            let map = plain_pair(&planes, metric, TAU * f64::from(step) / 24.0);
            prop_assert!(map.values_w_m2.iter().zip(&ceiling).all(|(value, ceiling)| *value <= ceiling + rounding));
        }
    }

    #[test]
    fn on_an_arc_the_density_stays_under_the_blend_of_its_ends_and_its_corner(
        spots in spots(),
        start in 0.0..TAU,
        half in prop_oneof![0.01..0.2f64, 0.2..TAU / 6.0],
    ) {
        let planes = planes(&spots.each_ref().map(|spot| (spot, 1.0)));
        let arc = [start, start + 2.0 * half];
        for metric in METRICS {
            let mut flow = Flow::new(&grid(), Gauge { metric, normal: UP });
            let pair = [terms(&planes[0]), terms(&planes[1])];
            let corner = unpadded(flow.density(pair.each_ref(), &Region::of(&grid()), Probe::CornerOf(arc)));
            let [first, last] = arc.map(|phase| plain_pair(&planes, metric, phase).values_w_m2);
            let rounding = LOCAL_ROUNDING * plain_pair(&planes, Metric::Total, start).largest();
            for from_middle in [-0.9, -0.5, -0.1, 0.3, 0.7].map(|share: f64| share * half) {
                // The shares in which the three blend to the point (cos, sin) of this phase.
                let of_corner = (from_middle.cos() - half.cos()) / (half.cos().recip() - half.cos());
                let of_last = (1.0 - of_corner + from_middle.sin() / half.sin()) / 2.0;
                let of_first = 1.0 - of_corner - of_last;
                let values = plain_pair(&planes, metric, start + half + from_middle).values_w_m2;
                for (point, value) in values.into_iter().enumerate() {
                    let blend = of_first * first[point] + of_corner * corner[point] + of_last * last[point];
                    prop_assert!(value <= blend + rounding, "{metric:?}: {value} over {blend}");
                }
            }
        }
    }

    #[test]
    fn the_sieve_keeps_every_placement_that_reaches_the_floor(
        spots in spots(),
        window in any_of(&WINDOWS),
        floor_w_m2 in 0.5..0.99,
        background in prop_oneof![Just(0.0), 0.0..8.0],
    ) {
        // The background makes the peaks broad and low, which is what the sieve's levels are for.
        let planes = rivals(&spots, |planes| worst(planes, Metric::Total, window, FIRST, None).pd_w_m2);
        let mut map = plain::local_map(&planes, FIRST, Metric::Total, UP);
        map.values_w_m2.iter_mut().for_each(|value| *value += background);
        let density = padded(&map);
        let allowed = window.centres_mm(&map.grid, AREA_CM2, 0.0).unwrap();
        let floor_w_m2 = floor_w_m2 + background;
        let sifted = Sieve::new(&map.grid, window, AREA_CM2, allowed).sift(&density, |_| floor_w_m2).unwrap();
        let mut ruled_out = 0;
        for turn_deg in window.turns_deg().step_by(9) {
            let [u_range, v_range] = window.centres_mm(&map.grid, AREA_CM2, turn_deg).unwrap();
            for step in 0..31 * 19 {
                let u_mm = u_range[0] + (u_range[1] - u_range[0]) * f64::from(step % 31) / 30.0;
                let v_mm = v_range[0] + (v_range[1] - v_range[0]) * f64::from(step / 31) / 18.0;
                let is_kept = |([low, high], mm): ([f64; 2], f64)| (low - 1e-9..=high + 1e-9).contains(&mm);
                if !sifted.centres.into_iter().zip([u_mm, v_mm]).all(is_kept) {
                    ruled_out += 1;
                    let at = Placement { u_mm, v_mm, turn_deg };
                    prop_assert!(plain::mean(&map, window, AREA_CM2, at) < floor_w_m2);
                }
            }
        }
        prop_assume!(ruled_out > 0);
    }

    #[test]
    fn the_highest_of_rival_peaks_is_found(spots in spots(), metric in any_of(&METRICS), window in any_of(&WINDOWS)) {
        let planes = rivals(&spots, |planes| worst(planes, metric, window, FIRST, None).pd_w_m2);
        let found = worst(&planes, metric, window, FIRST, None);
        let map = plain::local_map(&planes, FIRST, metric, UP);
        prop_assume!(map.largest() > FAINTEST_W_M2);
        let above_db = decibels(found.pd_w_m2, plain::mean(&map, window, AREA_CM2, found.placement));
        prop_assert!((-UPRIGHT_DB..allowance_db(window) + UPRIGHT_DB).contains(&above_db), "{above_db} dB");
        prop_assert!(decibels(plain_peak(&map, window), found.pd_w_m2) < UPRIGHT_DB);
    }

    #[test]
    fn the_highest_of_rival_peaks_is_found_though_each_has_its_own_phase(
        spots in spots(),
        metric in any_of(&METRICS),
        window in any_of(&WINDOWS),
    ) {
        let planes = rivals(&spots, |planes| worst(planes, metric, window, FIRST, Some(SECOND)).pd_w_m2);
        let found = worst(&planes, metric, window, FIRST, Some(SECOND));
        prop_assume!(plain_pair(&planes, metric, 0.0).largest() > FAINTEST_W_M2);
        let at_found = plain_pair(&planes, metric, found.phase_deg.unwrap().to_radians());
        let above_db = decibels(found.pd_w_m2, plain::mean(&at_found, window, AREA_CM2, found.placement));
        let most_db = PHASE_TOLERANCE_DB + allowance_db(window) + UPRIGHT_DB;
        prop_assert!((-UPRIGHT_DB..most_db).contains(&above_db), "{above_db} dB");

        // As a single beam at each phase, which knows no ceiling and no arc, and which the test above holds.
        let beams = (0..120).map(|step| plain::pair(FIRST, SECOND, 3.0 * f64::from(step)));
        let peaks_w_m2 = beams.map(|beam| worst(&planes, metric, window, &beam, None).pd_w_m2);
        let missed_db = decibels(largest(peaks_w_m2), found.pd_w_m2);
        prop_assert!(missed_db < allowance_db(window) + ROUNDING_DB, "{missed_db} dB");
    }

    #[test]
    fn a_result_depends_on_nothing_that_was_evaluated_before(spots in spots(), window in any_of(&WINDOWS)) {
        let planes: Vec<Plane> = spots.iter().flat_map(|spot| planes(&[(spot, 1.0)])).collect();
        let beams: Vec<[(usize, C); 1]> = (0..planes.len()).map(|port| [(port, C::ONE)]).collect();
        let mut averager = Averager::new(&grid(), window, AREA_CM2).unwrap();
        let mut engine = Engine::new(&planes, Metric::TotalPlus, UP);
        engine.select_all(beams.chunks(2).map(|pair| (&pair[0][..], Some(&pair[1][..]))));
        for (position, pair) in beams.chunks(2).enumerate() {
            engine.choose(position);
            let alone = worst(&planes, Metric::TotalPlus, window, &pair[0], Some(&pair[1]));
            prop_assert_eq!(engine.worst(&mut averager), alone);
            engine.member = Member::First;
            prop_assert_eq!(engine.worst(&mut averager), worst(&planes, Metric::TotalPlus, window, &pair[0], None));
        }
    }
}

#[test]
fn a_pair_that_sends_nothing_outward_has_no_density() {
    let inward =
        Spot { centre_mm: [50.0; 2], widths_mm: [20.0; 2], waves: [[-1.0, 0.0, 0.0]; 2], balance: 0.5, lead: 1.0 };
    for window in WINDOWS {
        assert_eq!(worst(&planes(&[(&inward, 1.0)]), Metric::NormalPlus, window, FIRST, Some(SECOND)).pd_w_m2, 0.0);
    }
}
