//! From densities and measurements to limits and the test plan.

use super::*;
use crate::index::ComparisonIndex;
use crate::limits::group::correction;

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
        let derivation = derived(&device, &[second_validation(delta_db + 1.0), validation(delta_db)]);
        assert_eq!((derivation.first_group().branch, derivation.nth(0).provisional), (branch, false));
        assert_close(derivation.nth(0).unrounded.0, limit);
    }
    for edge in [1.0, -1.0] {
        assert_eq!(correction(Db(edge), Db(1.0)), (Branch::Within, Db(0.0)));
    }
}

#[test]
fn measurements_are_compared_at_equal_power() {
    let device = device(false);
    let mut measurement = measured(0, "back", (2.5, -4.0), Purpose::Validation);
    // The cases are the project's simulation, and another tool's at the simulated power and at the row's power.
    for simulated in [None, Some(50.0), Some(5.0)] {
        measurement.simulated_w_m2 = simulated;
        let delta = derived(&device, &[measurement.clone()]).comparisons[ComparisonIndex::new(0)].delta();
        assert_close(delta.unwrap().0, Db::from_ratio(2.0).0);
    }
}

#[test]
fn a_pair_takes_the_smaller_delta_of_its_groups_and_is_provisional_if_either_is() {
    let device = device(true);
    let second = second_validation(2.0);
    let corrections = |derivation: &Derivation| {
        let summary = |limit: &PowerLimit| (derivation.groups[limit.group].correction.0.round(), limit.provisional);
        derivation.limits.iter().map(summary).collect::<Vec<_>>()
    };
    assert_eq!(corrections(&derived(&device, &[validation(4.0), second])), [(3.0, false), (1.0, false), (1.0, false)]);
    assert_eq!(corrections(&derived(&device, &[validation(4.0)])), [(3.0, false), (0.0, true), (0.0, true)]);
}

#[test]
fn a_check_changes_delta_min_only_if_it_reaches_the_target() {
    let device = device(false);
    // With delta_min = 6 dB beam 128 may have 11 dBm, where it gives 2 × 10^0.5 W/m² on the front.
    let with_check = |w_m2| {
        let check = measured(1, "front", (w_m2, 11.0), Purpose::Check);
        judged(&device, &[validation(6.0), second_validation(6.0), check])
    };
    assert_close(with_check(4.9).derivation.nth(1).unrounded.0, 11.0);
    let joined = with_check(2.0 * Db(5.0).ratio());
    assert_close(joined.derivation.first_group().delta_min.unwrap().0, 0.0);
    assert_close(joined.derivation.nth(1).unrounded.0, 6.0);
    assert_eq!(joined.findings(), ["note check-joined"]);
}

#[test]
fn a_check_that_still_reaches_the_target_is_an_error() {
    let device = device(false);
    // delta = −3 dB lowers the limit by only 2 dB, and this surface governs.
    let judged = judged(&device, &[measured(1, "back", (10.0, 6.0), Purpose::Check)]);
    assert_eq!(judged.findings(), ["error check-over-target", "warning provisional", "warning plan-open"]);
    assert_eq!(judged.judgement.verdict, Verdict::NotCompliant);
}

#[test]
fn the_plan_asks_for_validation_and_then_for_the_other_surfaces() {
    let device = device(false);
    let plan = |measurements: &[PdMeasurement]| {
        let plan = test_plan(&device, &densities(&device), &derived(&device, measurements));
        let summary =
            |row: &PlanItem| (row.purpose, row.entry.position(), row.surface.position(), row.expected_w_m2.round());
        plan.iter().map(summary).collect::<Vec<_>>()
    };
    // At their limits, beam 0 puts 1 W/m² on the front and beam 128 puts 2.
    let check = (Purpose::Check, 1, 1, 2.0);
    assert_eq!(plan(&[]), [(Purpose::Validation, 0, 0, 50.0), (Purpose::Validation, 1, 0, 5.0), check]);
    assert_eq!(plan(&[validation(0.0)]), [(Purpose::Validation, 1, 0, 5.0), check]);
    let mut measurements = complete();
    assert_eq!(plan(&measurements), []);
    // A check of a weaker beam does not stand for the worst, but a validation on that surface does.
    measurements[2] = measured(0, "front", (1.0, -4.0), Purpose::Check);
    assert_eq!(plan(&measurements), [check]);
    measurements[2].purpose = Purpose::Validation;
    assert_eq!(plan(&measurements), []);
}

#[test]
fn a_further_surface_is_reported_but_sets_no_limit() {
    let device = device(false);
    let densities = densities_of(&device, [[50.0, 10.0, 60.0], [5.0, 2.0, 1.0], [100.0, 15.0, 30.0]]);
    let judged = Judged::new(&device, &densities, &complete(), &[]);
    assert_eq!(judged.derivation.nth(0).worst.surface.position(), 0);
    let ratios = surface_ratios(&device, &densities, &judged.derivation);
    assert_eq!(ratios.len(), 3);
    for (surface, ratio) in ratios.iter().zip([1.0, 0.4, 1.2]) {
        assert_close(surface.ratio, ratio);
    }
    assert_eq!(judged.findings(), ["warning surface-over-target"]);
}

#[test]
fn until_each_polarization_is_validated_where_it_is_strongest_limits_only_fall() {
    let device = device(false);
    let on = |entry, surface, w_m2| measured(entry, surface, (w_m2, 6.0), Purpose::Validation);
    let as_check = PdMeasurement { purpose: Purpose::Check, ..second_validation(4.0) };
    for partial in [
        vec![validation(4.0)],
        vec![validation(4.0), as_check],
        vec![on(0, "front", 4.0), on(1, "front", 0.8)],
        vec![on(0, "back_10mm", 12.0), second_validation(4.0)],
    ] {
        let derivation = derived(&device, &partial);
        let limit = derivation.nth(0);
        assert!(limit.provisional, "{partial:?}");
        assert_close(limit.unrounded.0, -4.0);
    }
    assert_close(derived(&device, &[validation(-3.0)]).nth(0).unrounded.0, -6.0);
}

#[test]
fn a_surface_within_a_tenth_of_a_decibel_of_the_strongest_validates_too() {
    let device = device(false);
    let measurements = [validation(0.0), measured(1, "front", (5.0, 6.0), Purpose::Validation)];
    for (front_w_m2, provisional) in [(4.9, false), (4.8, true)] {
        let densities = densities_of(&device, [[50.0, 10.0, 1.0], [5.0, front_w_m2, 1.0], [75.0, 15.0, 1.0]]);
        assert_eq!(derive(&device, &device.rules, &densities, &measurements).unwrap().nth(0).provisional, provisional);
    }
}

#[test]
fn without_a_column_group_the_two_beams_of_a_pair_are_the_two_polarizations() {
    let mut device = device(false);
    for beam in device.device.codebook.beams.iter_mut() {
        beam.group.clear();
    }
    assert!(derived(&device, &[validation(0.0)]).nth(0).provisional);
    assert!(!derived(&device, &complete()).nth(0).provisional);
}

#[test]
fn icnirp_adds_the_small_area_above_30_ghz() {
    let limits = |regime, ghz| {
        let rules = PdRules { regime: Regime::built_in(regime, 4.0), ..device(false).rules };
        let summary = |criterion: &Criterion| (criterion.area_cm2, (criterion.limit_w_m2 * 10.0).round() / 10.0);
        rules.criteria(only_section(), ghz).iter().map(summary).collect::<Vec<_>>()
    };
    assert_eq!(limits(BuiltInRegime::Icnirp, 30.0), [(4.0, 30.1)]);
    assert_eq!(limits(BuiltInRegime::Icnirp, 39.0), [(4.0, 28.8), (1.0, 57.5)]);
    assert_eq!(limits(BuiltInRegime::IcnirpOccupational, 28.0), [(4.0, 152.5)]);
    assert_eq!(limits(BuiltInRegime::FccOccupational, 39.0), [(4.0, 50.0)]);
}

#[test]
fn the_small_area_has_twice_the_target() {
    let rules = PdRules { regime: Regime::built_in(BuiltInRegime::Icnirp, 4.0), ..device(false).rules };
    assert_eq!(
        rules.criteria(only_section(), 39.0).iter().map(|criterion| criterion.target_w_m2).collect::<Vec<_>>(),
        [5.0, 10.0]
    );
}

#[test]
fn limits_are_printed_with_the_digits_of_their_step() {
    for (step_db, decimals) in [(1.0, 2), (0.07, 2), (0.25, 2), (0.125, 3), (0.0625, 4)] {
        assert_eq!(PdRules { round: Db(step_db), ..device(false).rules }.decimals(), decimals, "{step_db}");
    }
}

#[test]
fn the_mid_channel_is_the_one_so_named_or_the_lower_middle_one() {
    let mid = |channels: &[(&str, f64)]| {
        let channels = channels.iter().map(|&(name, ghz)| Channel { name: name.into(), ghz }).collect();
        Band { name: "n261".into(), channels, sim_power: Dbm(6.0) }.mid().position()
    };
    assert_eq!(mid(&[("a", 27.6), ("b", 27.7), ("Middle", 28.3)]), 2);
    assert_eq!(mid(&[("a", 28.3), ("b", 27.6), ("c", 28.0)]), 2);
    assert_eq!(mid(&[("a", 28.3), ("b", 27.6), ("c", 28.0), ("d", 27.8)]), 3);
    assert_eq!(mid(&[("a", 28.3)]), 0);
}

#[test]
fn a_validation_is_planned_and_compared_on_its_channel_surface_and_area() {
    let mut device = device(false);
    device.device.bands[BandIndex::new(0)].channels.push(Channel { name: "high".into(), ghz: 28.3 });
    let mut densities = densities(&device);
    let of_beam = &mut densities[EntryIndex::new(0)];
    let mid = of_beam[0].clone();
    let on_high =
        RatedDensity { peak: PeakDensity { channel: ChannelIndex::new(1), pd_w_m2: 60.0, ..mid.peak }, ..mid };
    let on_small_area = RatedDensity {
        criterion: Criterion { area_cm2: 1.0, ..mid.criterion },
        peak: PeakDensity { area_cm2: 1.0, pd_w_m2: 70.0, ..mid.peak },
    };
    // These come first, so that a comparison that ignored the channel or the area would pick one of them.
    of_beam.splice(0..0, [on_high, on_small_area]);
    for (channel, surface, simulated_w_m2) in [(0, "back", 50.0), (1, "back", 60.0), (0, "front", 10.0)] {
        let mut measurement = measured(0, surface, (1.0, 6.0), Purpose::Validation);
        measurement.channel = ChannelIndex::new(channel);
        let derivation = derive(&device, &device.rules, &densities, &[measurement]).unwrap();
        assert_close(derivation.comparisons[ComparisonIndex::new(0)].simulated_w_m2.unwrap(), simulated_w_m2);
    }
    let planned = &Judged::new(&device, &densities, &[], &[]).plan[0];
    assert_eq!(device.channel_name(planned.entry, planned.channel), "mid");
    assert_close(planned.expected_w_m2, 50.0);
}

#[test]
fn another_tools_figure_is_scaled_even_where_it_differs() {
    let device = device(false);
    let mut measurement = measured(0, "back", (2.5, -4.0), Purpose::Validation);
    measurement.simulated_w_m2 = Some(100.0);
    let derivation = derived(&device, &[measurement]);
    assert_close(derivation.comparisons[ComparisonIndex::new(0)].simulated_w_m2.unwrap(), 10.0);
}

#[test]
fn a_density_of_zero_gives_no_limit_and_no_delta() {
    let device = device(false);
    let silent_beam = densities_of(&device, [[0.0, 0.0, 1.0], [5.0, 2.0, 1.0], [75.0, 15.0, 30.0]]);
    let problems = derive(&device, &device.rules, &silent_beam, &[]).unwrap_err().to_string();
    assert!(problems.contains("n261 QTM0 beam 0 is zero on every surface"), "{problems}");
    let silent_back = densities_of(&device, [[0.0, 1.0, 1.0], [5.0, 2.0, 1.0], [75.0, 15.0, 30.0]]);
    let problems = derive(&device, &device.rules, &silent_back, &[validation(0.0)]).unwrap_err().to_string();
    assert!(problems.starts_with("m.csv, line 2: the simulated density"), "{problems}");
}

#[test]
fn of_equals_the_first_surface_governs_and_the_first_beam_is_named() {
    let device = device(true);
    let densities = densities_of(&device, [[50.0, 50.0, 1.0], [7.0, 2.0, 1.0], [77.0, 15.0, 30.0]]);
    let derivation = derive(&device, &device.rules, &densities, &[]).unwrap();
    assert_eq!(derivation.nth(0).worst.surface.position(), 0);
    assert_eq!(derivation.nth(2).group, derivation.nth(0).group);
    // At 10 mm the pair is highest, though by less than one unit of share times milliwatts.
    let worst = surface_ratios(&device, &densities, &derivation);
    assert_eq!(worst.iter().map(|surface| surface.entry.position()).collect::<Vec<_>>(), [0, 0, 2]);
}

#[test]
fn each_branch_states_its_own_rule() {
    let stated = [Branch::Above, Branch::Within, Branch::Below]
        .map(|branch| (branch.condition(), branch.equation().strip_prefix("P + 10 log10(s)").unwrap()));
    let rules =
        [("delta_min > u", " + delta_min − u"), ("−u ≤ delta_min ≤ u", ""), ("delta_min < −u", " + delta_min + u")];
    assert_eq!(stated, rules);
}

#[test]
fn the_worst_beam_of_a_surface_is_told_from_one_that_is_nearly_as_bad() {
    let device = device(false);
    // On the front, the beams give 10 and 11 % of what they give on the back.
    let densities = densities_of(&device, [[50.0, 5.0, 1.0], [50.0, 5.5, 1.0], [100.0, 10.0, 1.0]]);
    let derivation = derive(&device, &device.rules, &densities, &[]).unwrap();
    let worst = surface_ratios(&device, &densities, &derivation);
    assert_eq!(worst[1].entry, EntryIndex::new(1));
    assert_close(worst[1].ratio, 0.11);
}
