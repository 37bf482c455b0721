use super::derive::correction;
use super::*;
use crate::codebook::{Beam, Codebook};
use crate::finding::Severity;
use crate::problem::Problems;
use crate::units::{Db, Dbm};

/// Beams 0 and 128 and their pair, with a design target of 5 W/m² and u = 1 dB.
fn device(per_group: bool) -> Device {
    let beam =
        |id, other, group: &str| Beam { id, paired_with: Some(other), group: group.to_owned(), ..Beam::default() };
    Device {
        bands: vec![Band {
            name: "n261".into(),
            channels: vec![Channel { name: "mid".into(), ghz: 28.0 }],
            sim_power: Dbm(6.0),
        }],
        modules: vec![Module {
            name: "QTM0".into(),
            surfaces: ["back", "front", "back_10mm"].map(String::from).into(),
            limiting_surfaces: 2,
        }],
        codebook: Codebook::new(vec![beam(0, 128, "AG0"), beam(128, 0, "AG1")], &mut Problems::default()),
        rules: Rules {
            regime: Regime::Fcc,
            area_cm2: 4.0,
            stated_target_w_m2: Some(5.0),
            total_uncertainty: None,
            txagc_uncertainty: Db(1.0),
            delta_min_per_group: per_group,
            round: Db(0.01),
        },
    }
}

fn densities(device: &Device) -> Vec<Vec<Density>> {
    let criterion = device.rules.criteria(28.0)[0];
    let density = |(surface, pd_w_m2)| Density {
        channel: 0,
        surface,
        criterion,
        pd_w_m2,
        phase_deg: None,
        position_mm: None,
        turn_deg: None,
        touches_edge: false,
    };
    [[50.0, 10.0, 60.0], [5.0, 2.0, 1.0], [100.0, 15.0, 30.0]]
        .map(|values| values.into_iter().enumerate().map(density).collect())
        .into()
}

fn measured(
    device: &Device,
    entry: usize,
    surface: &str,
    (measured_w_m2, power_dbm): (f64, f64),
    purpose: Purpose,
) -> Measurement {
    let (criterion, surface, power) = (device.rules.criteria(28.0)[0], surface.to_owned(), Dbm(power_dbm));
    Measurement {
        entry,
        channel: 0,
        surface,
        criterion,
        power,
        measured_w_m2,
        simulated_w_m2: None,
        purpose,
        file: "m.csv".into(),
        line: 2,
    }
}

/// Beam 0 on the back, `delta_db` under its simulated 50 W/m².
fn validation(device: &Device, delta_db: f64) -> Measurement {
    measured(device, 0, "back", (50.0 / Db(delta_db).ratio(), 6.0), Purpose::Validation)
}

fn derived(device: &Device, measurements: &[Measurement]) -> Derivation {
    derive(device, &densities(device), measurements).unwrap()
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-9, "{found} is not {expected}");
}

#[test]
fn each_branch_of_the_rule_gives_its_limit() {
    let device = device(false);
    // 6 dBm + 10 log10(5 / 50) is −4 dBm.
    for (delta_db, branch, limit) in [
        (2.5, Branch::Above, -2.5),
        (0.7, Branch::Within, -4.0),
        (-0.7, Branch::Within, -4.0),
        (-3.0, Branch::Below, -6.0),
    ] {
        let derivation = derived(&device, &[validation(&device, delta_db + 1.0), validation(&device, delta_db)]);
        assert_eq!((derivation.groups[0].branch, derivation.limits[0].provisional), (branch, false));
        assert_close(derivation.limits[0].unrounded.0, limit);
    }
    assert_eq!(correction(Db(1.0), Db(1.0)), (Branch::Within, Db(0.0)));
}

#[test]
fn measurements_are_compared_at_equal_power() {
    let device = device(false);
    let mut measurement = measured(&device, 0, "back", (2.5, -4.0), Purpose::Validation);
    // Ours, another tool's at the simulated power, and another tool's at the row's.
    for simulated in [None, Some(50.0), Some(5.0)] {
        measurement.simulated_w_m2 = simulated;
        assert_close(derived(&device, &[measurement.clone()]).groups[0].delta_min.unwrap().0, Db::from_ratio(2.0).0);
    }
}

#[test]
fn a_pair_takes_the_smaller_delta_of_its_groups_and_is_provisional_if_either_is() {
    let device = device(true);
    let second = measured(&device, 1, "back", (5.0 / Db(2.0).ratio(), 6.0), Purpose::Validation);
    let corrections = |derivation: &Derivation| {
        derivation
            .limits
            .iter()
            .map(|limit| (derivation.groups[limit.group].correction.0.round(), limit.provisional))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        corrections(&derived(&device, &[validation(&device, 4.0), second])),
        [(3.0, false), (1.0, false), (1.0, false)]
    );
    assert_eq!(corrections(&derived(&device, &[validation(&device, 4.0)])), [(3.0, false), (0.0, true), (0.0, true)]);
}

#[test]
fn a_check_changes_delta_min_only_if_it_reaches_the_target() {
    let device = device(false);
    // With delta_min = 6 dB beam 128 may have 11 dBm, where it gives 2 × 10^0.5 W/m² on the front.
    let with_check = |w_m2| {
        derived(&device, &[validation(&device, 6.0), measured(&device, 1, "front", (w_m2, 11.0), Purpose::Check)])
    };
    assert_close(with_check(4.9).limits[1].unrounded.0, 11.0);
    let joined = with_check(2.0 * Db(5.0).ratio());
    assert_close(joined.groups[0].delta_min.unwrap().0, 0.0);
    assert_close(joined.limits[1].unrounded.0, 6.0);
    assert_eq!(joined.findings.iter().map(|finding| finding.code).collect::<Vec<_>>(), ["check-joined"]);
}

#[test]
fn a_check_that_still_reaches_the_target_is_an_error() {
    let device = device(false);
    // delta = −3 dB lowers the limit by only 2 dB, and this surface governs.
    let derivation = derived(&device, &[measured(&device, 1, "back", (10.0, 6.0), Purpose::Check)]);
    assert_eq!((derivation.findings[0].severity, derivation.findings[0].code), (Severity::Error, "check-over-target"));
    assert!(derivation.limits[1].provisional);
}

#[test]
fn the_plan_asks_for_validation_and_then_for_the_other_surfaces() {
    let device = device(false);
    let plan = |measurements: &[Measurement]| {
        let plan = test_plan(&device, &densities(&device), &derived(&device, measurements));
        plan.iter().map(|row| (row.purpose, row.entry, row.surface, row.expected_w_m2.round())).collect::<Vec<_>>()
    };
    // At their limits, beam 0 puts 1 W/m² on the front and beam 128 puts 2.
    let check = (Purpose::Check, 1, 1, 2.0);
    assert_eq!(plan(&[]), [(Purpose::Validation, 0, 0, 50.0), (Purpose::Validation, 1, 0, 5.0), check]);
    assert_eq!(plan(&[validation(&device, 0.0), measured(&device, 0, "front", (1.0, -4.0), Purpose::Check)]), [check]);
    assert_eq!(plan(&[validation(&device, 0.0), measured(&device, 1, "front", (1.0, 6.0), Purpose::Check)]), []);
}

#[test]
fn a_further_surface_is_reported_but_sets_no_limit() {
    let device = device(false);
    let derivation = derived(&device, &[]);
    assert_eq!(derivation.limits[0].worst.surface, 0);
    for (surface, ratio) in surface_ratios(&device, &densities(&device), &derivation.limits).iter().zip([1.0, 0.4, 1.2])
    {
        assert_close(surface.ratio, ratio);
    }
}

#[test]
fn icnirp_adds_the_small_area_above_30_ghz() {
    let limits = |regime, ghz| {
        let rules = Rules { regime, stated_target_w_m2: None, ..device(false).rules };
        rules
            .criteria(ghz)
            .iter()
            .map(|criterion| (criterion.area_cm2, (criterion.limit_w_m2 * 10.0).round() / 10.0))
            .collect::<Vec<_>>()
    };
    assert_eq!(limits(Regime::Icnirp, 30.0), [(4.0, 30.1)]);
    assert_eq!(limits(Regime::Icnirp, 39.0), [(4.0, 28.8), (1.0, 57.5)]);
    assert_eq!(limits(Regime::IcnirpOccupational, 28.0), [(4.0, 152.5)]);
    assert_eq!(limits(Regime::FccOccupational, 39.0), [(4.0, 50.0)]);
}
