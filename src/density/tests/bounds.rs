//! Tests each upper bound against the plain twins, on wide planes with distant peaks of nearly equal height.

use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64 as C;
use proptest::prelude::*;

use super::support::*;
use crate::density::pair_density::PairDensity;
use crate::density::phase_search::{PHASE_TOLERANCE_DB, PhaseProbe};
use crate::density::plane_densities::{self, PlaneDensities};
use crate::density::prefilter::Prefilter;
use crate::density::region::IndexRect;
use crate::density::simd_metric::OrientedMetric;
use crate::density::superposition::{BeamOrPair, BeamTerms, WeightedField};
use crate::density::{Averager, DensityEngine, DensityMap, Metric, PairMember, Placement, Window, plain};
use crate::field::{Grid, Plane, VectorField};
use crate::units::FREE_SPACE_OHM;

/// The rounding of `f32`, as a fraction of the largest density. The taper of `tot+` amplifies it eleven times.
const LOCAL_ROUNDING: f64 = 1e-5;

/// A density below this belongs to a wave that runs inward, and has no meaningful peak. 1 V/m carries 1.3e-3 W/m².
const FAINTEST_W_M2: f64 = 1e-6;

/// One plane wave per port, both with the same Gaussian amplitude profile.
#[derive(Clone, Debug)]
struct Spot {
    centre_mm: [f64; 2],
    widths_mm: [f64; 2],
    /// For each port, the wave's elevation above the plane, its azimuth and its phase, in radians.
    waves: [[f64; 3]; 2],
    /// The ratio of the second port's amplitude to the first's.
    balance: f64,
    /// The peak mean in W/m² to which `equalized` scales this spot.
    peak: f64,
}

fn spot(centre_mm: [f64; 2]) -> impl Strategy<Value = Spot> {
    // Half of the waves graze the plane, where `tot+` has its kinks.
    let wave = || (prop_oneof![-0.05..0.15, 0.15..1.5], 0.0..0.8, 0.0..TAU).prop_map(<[f64; 3]>::from);
    let parts = ([-6.0..6.0, -6.0..6.0], [5.0..22.0, 5.0..22.0], [wave(), wave()], 0.1..1.0, 0.99..1.01);
    parts.prop_map(move |(shift_mm, widths_mm, waves, balance, peak)| Spot {
        centre_mm: [centre_mm[0] + shift_mm[0], centre_mm[1] + shift_mm[1]],
        widths_mm,
        waves,
        balance,
        peak,
    })
}

/// Generates three spots: one in a corner, one at an edge, and one in the interior.
fn spots() -> impl Strategy<Value = [Spot; 3]> {
    [spot([4.0, 4.0]), spot([108.0, 14.0]), spot([58.0, 52.0])]
}

fn grid() -> Arc<Grid> {
    let lines = |count: u32, step_mm: f64| (0..count).map(|line| step_mm * f64::from(line)).collect();
    grid_of(lines(45, 2.6), lines(27, 2.9))
}

impl Spot {
    /// Returns E and H of one port.
    fn field(&self, port: usize, [x, y, _]: [f64; 3]) -> [[C; 3]; 2] {
        let spread = ((x - self.centre_mm[0]) / self.widths_mm[0]).hypot((y - self.centre_mm[1]) / self.widths_mm[1]);
        let [elevation, azimuth, phase] = self.waves[port];
        let size = C::from_polar([1.0, self.balance][port] * (-spread * spread).exp(), phase);
        let e = [-azimuth.sin(), azimuth.cos(), 0.0];
        let h = [-elevation.sin() * azimuth.cos(), -elevation.sin() * azimuth.sin(), elevation.cos()];
        [e.map(|part| size * part), h.map(|part| size * part / FREE_SPACE_OHM)]
    }
}

/// Returns the planes of the two ports, for spots with these amplitudes.
fn planes(spots: &[(&Spot, f64)]) -> Vec<Plane> {
    let grid = grid();
    let field = |port: usize, e_or_h: usize| {
        VectorField::from_fn(&grid, |at| {
            [0, 1, 2].map(|axis| spots.iter().map(|(spot, size)| spot.field(port, at)[e_or_h][axis] * size).sum())
        })
    };
    (0..2).map(|port| Plane { e: field(port, 0), h: field(port, 1) }).collect()
}

/// Returns the planes with each spot scaled so that, alone, it would peak within 1 % of 1 W/m².
fn equalized(spots: &[Spot], peak_w_m2: impl Fn(&[Plane]) -> f64) -> Vec<Plane> {
    let amplitude = |spot: &Spot| {
        let alone_w_m2 = peak_w_m2(&planes(&[(spot, 1.0)]));
        if alone_w_m2 > FAINTEST_W_M2 { (spot.peak / alone_w_m2).sqrt() } else { 1.0 }
    };
    planes(&spots.iter().map(|spot| (spot, amplitude(spot))).collect::<Vec<_>>())
}

fn terms(plane: &Plane) -> BeamTerms<'_> {
    let term = |field| vec![WeightedField { field: VectorField::runs(field), weight: 1.0.into() }];
    BeamTerms { e: term(&plane.e), h: term(&plane.h) }
}

fn plain_pair(planes: &[Plane], metric: Metric, phase_rad: f64) -> DensityMap {
    plain::local_map(planes, &plain::pair(FIRST_PLANE, SECOND_PLANE, phase_rad.to_degrees()), metric, UP)
}

/// Converts a padded array of E × H* to densities, with the factor ½ of peak phasors.
fn unpadded(values: &[f32]) -> Vec<f64> {
    grid().points().map(|(index, ..)| 0.5 * f64::from(values[index])).collect()
}

/// Runs the plain search around each spot in turn, so that it cannot converge on the second highest.
fn plain_peak(map: &DensityMap, window: Window) -> f64 {
    let around = |[columns, rows]: [std::ops::Range<usize>; 2]| {
        let u_mm = map.grid.u_mm[columns.clone()].to_vec();
        let grid = Grid { u_mm, v_mm: map.grid.v_mm[rows.clone()].to_vec(), ..map.grid };
        let row = |row: usize| &map.values_w_m2[row * map.grid.u_mm.len()..][columns.clone()];
        let part = DensityMap { grid, values_w_m2: rows.flat_map(row).copied().collect() };
        plain::peak(&part, window, AREA_CM2, 5)
    };
    largest([[0..15, 0..14], [29..45, 0..16], [12..33, 9..27]].map(around))
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn no_phase_exceeds_the_envelope(spots in spots(), metric in any_of(&METRICS)) {
        let planes = planes(&spots.each_ref().map(|spot| (spot, 1.0)));
        let mut densities = [PlaneDensities::new(grid().len())];
        let pair = BeamOrPair { first: terms(&planes[0]), second: Some(terms(&planes[1])) };
        plane_densities::fill(OrientedMetric { metric, normal: UP }, &[pair], &mut densities);
        let envelope = unpadded(&densities[0].envelope);
        let rounding = LOCAL_ROUNDING * largest(envelope.iter().copied());
        for step in 0..24 {
            let map = plain_pair(&planes, metric, TAU * f64::from(step) / 24.0);
            prop_assert!(map.values_w_m2.iter().zip(&envelope).all(|(value, envelope)| *value <= envelope + rounding));
        }
    }

    #[test]
    fn on_an_arc_the_density_is_at_most_the_convex_combination_of_its_ends_and_its_apex(
        spots in spots(),
        start in 0.0..TAU,
        half in prop_oneof![0.01..0.2f64, 0.2..TAU / 6.0],
    ) {
        let planes = planes(&spots.each_ref().map(|spot| (spot, 1.0)));
        let arc = [start, start + 2.0 * half];
        for metric in METRICS {
            let mut kernel = PairDensity::new(&grid(), OrientedMetric { metric, normal: UP });
            let pair = [terms(&planes[0]), terms(&planes[1])];
            let apex = unpadded(kernel.density(pair.each_ref(), &IndexRect::of(&grid()), PhaseProbe::ApexOf(arc)));
            let [first, last] = arc.map(|phase| plain_pair(&planes, metric, phase).values_w_m2);
            let rounding = LOCAL_ROUNDING * plain_pair(&planes, Metric::Total, start).largest();
            for from_middle in [-0.9, -0.5, -0.1, 0.3, 0.7].map(|share: f64| share * half) {
                // These are the weights of the convex combination that gives the point (cos φ, sin φ).
                let of_apex = (from_middle.cos() - half.cos()) / (half.cos().recip() - half.cos());
                let of_last = (1.0 - of_apex + from_middle.sin() / half.sin()) / 2.0;
                let of_first = 1.0 - of_apex - of_last;
                let values = plain_pair(&planes, metric, start + half + from_middle).values_w_m2;
                for (point, value) in values.into_iter().enumerate() {
                    let combination = of_first * first[point] + of_apex * apex[point] + of_last * last[point];
                    prop_assert!(value <= combination + rounding, "{metric:?}: {value} over {combination}");
                }
            }
        }
    }

    #[test]
    fn the_prefilter_keeps_every_placement_that_reaches_the_cutoff(
        spots in spots(),
        window in any_of(&WINDOWS),
        cutoff_w_m2 in 0.5..0.99,
        background in prop_oneof![Just(0.0), 0.0..8.0],
    ) {
        // The background makes the peaks broad and low, which exercises the prefilter's levels above zero.
        let planes = equalized(&spots, |planes| worst(planes, Metric::Total, window, FIRST_PLANE, None).pd_w_m2);
        let mut map = plain::local_map(&planes, FIRST_PLANE, Metric::Total, UP);
        map.values_w_m2.iter_mut().for_each(|value| *value += background);
        let density = padded(&map);
        let allowed = window.centres_mm(&map.grid, AREA_CM2, 0.0).unwrap();
        let cutoff_w_m2 = cutoff_w_m2 + background;
        let remaining = Prefilter::new(&map.grid, window, AREA_CM2, allowed).apply(&density, |_| cutoff_w_m2).unwrap();
        let mut ruled_out = 0;
        for turn_deg in window.rotations_deg().step_by(9) {
            for [u_mm, v_mm] in plain::spread_over(window.centres_mm(&map.grid, AREA_CM2, turn_deg).unwrap(), 30) {
                let is_kept = |([low, high], mm): ([f64; 2], f64)| (low - 1e-9..=high + 1e-9).contains(&mm);
                if !remaining.centres.into_iter().zip([u_mm, v_mm]).all(is_kept) {
                    ruled_out += 1;
                    let at = Placement { u_mm, v_mm, turn_deg };
                    prop_assert!(plain::mean(&map, window, AREA_CM2, at) < cutoff_w_m2);
                }
            }
        }
        prop_assume!(ruled_out > 0);
    }

    #[test]
    fn the_highest_of_three_peaks_is_found(spots in spots(), metric in any_of(&METRICS), window in any_of(&WINDOWS)) {
        let planes = equalized(&spots, |planes| worst(planes, metric, window, FIRST_PLANE, None).pd_w_m2);
        let found = worst(&planes, metric, window, FIRST_PLANE, None);
        let map = plain::local_map(&planes, FIRST_PLANE, metric, UP);
        prop_assume!(map.largest() > FAINTEST_W_M2);
        let above_db = decibels(found.pd_w_m2, plain::mean(&map, window, AREA_CM2, found.placement));
        prop_assert!((-UPRIGHT_DB..allowance_db(window) + UPRIGHT_DB).contains(&above_db), "{above_db} dB");
        prop_assert!(decibels(plain_peak(&map, window), found.pd_w_m2) < UPRIGHT_DB);
    }

    #[test]
    fn the_highest_of_three_peaks_is_found_though_their_worst_phases_differ(
        spots in spots(),
        metric in any_of(&METRICS),
        window in any_of(&WINDOWS),
    ) {
        let planes = equalized(&spots, |planes| worst(planes, metric, window, FIRST_PLANE, Some(SECOND_PLANE)).pd_w_m2);
        let found = worst(&planes, metric, window, FIRST_PLANE, Some(SECOND_PLANE));
        prop_assume!(plain_pair(&planes, metric, 0.0).largest() > FAINTEST_W_M2);
        let at_found = plain_pair(&planes, metric, found.phase_deg.unwrap().to_radians());
        let above_db = decibels(found.pd_w_m2, plain::mean(&at_found, window, AREA_CM2, found.placement));
        let most_db = PHASE_TOLERANCE_DB + allowance_db(window) + UPRIGHT_DB;
        prop_assert!((-UPRIGHT_DB..most_db).contains(&above_db), "{above_db} dB");

        // The reference is a single beam at each phase. It uses no envelope and no arc, and the test above checks it.
        let beams = (0..120).map(|step| plain::pair(FIRST_PLANE, SECOND_PLANE, 3.0 * f64::from(step)));
        let peaks_w_m2 = beams.map(|beam| worst(&planes, metric, window, &beam, None).pd_w_m2);
        let missed_db = decibels(largest(peaks_w_m2), found.pd_w_m2);
        prop_assert!(missed_db < allowance_db(window) + ROUNDING_DB, "{missed_db} dB");
    }

    #[test]
    fn a_result_depends_on_nothing_that_was_evaluated_before(spots in spots(), window in any_of(&WINDOWS)) {
        let planes: Vec<Plane> = spots.iter().flat_map(|spot| planes(&[(spot, 1.0)])).collect();
        let beams: Vec<[(usize, C); 1]> = (0..planes.len()).map(|port| [(port, C::ONE)]).collect();
        let mut averager = Averager::new(&grid(), window, AREA_CM2).unwrap();
        let mut engine = DensityEngine::new(&planes, Metric::TotalPlus, UP);
        engine.select_all(beams.chunks(2).map(|pair| (&pair[0][..], Some(&pair[1][..]))));
        for (position, pair) in beams.chunks(2).enumerate() {
            engine.select_in_batch(position);
            let alone = worst(&planes, Metric::TotalPlus, window, &pair[0], Some(&pair[1]));
            prop_assert_eq!(engine.worst(&mut averager), alone);
            engine.member = PairMember::First;
            prop_assert_eq!(engine.worst(&mut averager), worst(&planes, Metric::TotalPlus, window, &pair[0], None));
        }
    }
}

#[test]
fn a_pair_that_sends_nothing_outward_has_no_density() {
    let inward =
        Spot { centre_mm: [50.0; 2], widths_mm: [20.0; 2], waves: [[-1.0, 0.0, 0.0]; 2], balance: 0.5, peak: 1.0 };
    let planes = planes(&[(&inward, 1.0)]);
    for window in WINDOWS {
        assert_eq!(worst(&planes, Metric::NormalPlus, window, FIRST_PLANE, Some(SECOND_PLANE)).pd_w_m2, 0.0);
    }
}
