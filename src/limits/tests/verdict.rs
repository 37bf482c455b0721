//! Findings, acceptances and the verdict.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::*;
use crate::finding::{FindingKind, Findings, Severity};

fn some_kind(severity: Severity) -> FindingKind {
    FindingKind { code: "some", severity, remedy: "".into(), is_about_sar: false }
}

#[test]
fn the_verdict_is_compliant_only_with_nothing_open() {
    let device = device(false);
    let measurements = complete();
    let expected: [(Verdict, &[&str]); 4] = [
        (Verdict::Provisional, &["3 of 3 limits provisional", "3 measurements to make (test_plan.csv)"]),
        (Verdict::Provisional, &["3 of 3 limits provisional", "2 measurements to make (test_plan.csv)"]),
        (Verdict::Provisional, &["1 measurement to make (test_plan.csv)"]),
        (Verdict::Compliant, &[]),
    ];
    for (count, (verdict, open)) in expected.into_iter().enumerate() {
        let judgement = judged(&device, &measurements[..count]).judgement;
        assert_eq!(judgement.verdict, verdict);
        assert_eq!(judgement.open, open);
    }
    let all = [Verdict::Compliant, Verdict::Provisional, Verdict::NotCompliant];
    assert_eq!(all.map(|verdict| verdict.to_string()), ["compliant", "provisional", "not compliant"]);
    let with = |severity| judge(vec![some_kind(severity).at("here", "")], &[], None);
    assert_eq!(with(Severity::Note).verdict, Verdict::Compliant);
    assert_eq!(with(Severity::Warning).verdict, Verdict::Provisional);
    assert_eq!(with(Severity::Warning).open, ["1 warning to resolve or accept (some)"]);
    assert_eq!(with(Severity::Error).verdict, Verdict::NotCompliant);
    assert_eq!(with(Severity::Error).open, ["1 error to correct (some)"]);
}

#[test]
fn a_check_can_be_accepted_and_a_validation_cannot() {
    let device = device(false);
    let densities = densities(&device);
    let accepted = [accept("plan-open", None), accept("provisional", None)];
    let unmeasured = Judged::new(&device, &densities, &[], &accepted);
    assert_eq!(
        unmeasured.findings(),
        ["warning provisional", "warning plan-open", "warning accept-unused", "note plan-open"]
    );
    assert!(unmeasured.judgement.findings[2].message.contains("A missing validation cannot be accepted"));
    assert_eq!(unmeasured.plan.iter().map(|row| row.purpose).collect::<Vec<_>>(), [Purpose::Validation; 2]);

    let validated = |place| Judged::new(&device, &densities, &complete()[..2], &[accept("plan-open", Some(place))]);
    assert_eq!(validated("QTM0 front").judgement.verdict, Verdict::Compliant);
    assert_eq!(validated("QTM0 back").findings(), ["warning plan-open", "warning accept-unused"]);
}

#[test]
fn an_acceptance_covers_only_its_places_and_no_error() {
    let places = ["n261 QTM1 beam 2 on +x", "n261 QTM10 beam 2 on +x", "n260 QTM1 beam 22 on -x"].map(String::from);
    let still_open = |severity, place| {
        let finding = some_kind(severity).at_each(&places, "Look.").unwrap();
        let findings = judge(vec![finding], &[accept("some", place)], None).findings;
        let open = findings.iter().filter(|finding| finding.severity != Severity::Note && finding.code == "some");
        let open: Vec<&String> = open.flat_map(|finding| &finding.places).collect();
        let is_unused = findings.iter().any(|finding| finding.code == "accept-unused");
        (places.each_ref().map(|place| open.contains(&place)), is_unused)
    };
    assert_eq!(still_open(Severity::Warning, None), ([false; 3], false));
    assert_eq!(still_open(Severity::Warning, Some("n261 qtm1")), ([false, true, true], false));
    assert_eq!(still_open(Severity::Warning, Some("beam 22; QTM10")), ([true, false, false], false));
    assert_eq!(still_open(Severity::Warning, Some("-x")), ([true, true, false], false));
    assert_eq!(still_open(Severity::Warning, Some("?")), ([true; 3], true));
    assert_eq!(still_open(Severity::Error, None), ([true; 3], true));

    let note =
        &judge(vec![some_kind(Severity::Warning).at("here", "Look.")], &[accept("some", None)], None).findings[0];
    assert_eq!((note.message.as_str(), note.accepted.as_deref()), ("Look. Accepted: Reviewed.", Some("Reviewed.")));
}

/// Returns the findings if beam 0 gives this density on the plane at 10 mm, which sets no limit.
fn with_far_plane(device: &TestDevice, w_m2: f64, measurements: &[PdMeasurement]) -> Vec<String> {
    let densities = densities_of(device, [[50.0, 10.0, w_m2], [5.0, 2.0, 1.0], [75.0, 15.0, 1.0]]);
    Judged::new(device, &densities, measurements, &[]).findings()
}

#[test]
fn anything_over_the_exposure_limit_is_an_error() {
    let mut device = device(false);
    // Beam 0 may have −4 dBm, a tenth of the simulated power.
    assert_eq!(with_far_plane(&device, 99.0, &complete()), ["warning surface-over-target"]);
    assert_eq!(with_far_plane(&device, 101.0, &complete()), ["error over-limit"]);
    // A device that measures 0.5 dB above its simulation does so on that plane too.
    let hotter = [complete(), vec![validation(-0.5)]].concat();
    assert_eq!(with_far_plane(&device, 95.0, &hotter), ["error over-limit"]);

    let on_unlisted = |simulated_w_m2: f64| {
        let mut measurement = measured(0, "left", (simulated_w_m2, 6.0), Purpose::Validation);
        measurement.simulated_w_m2 = Some(simulated_w_m2);
        with_far_plane(&device, 1.0, &[complete(), vec![measurement]].concat())
    };
    assert_eq!(on_unlisted(49.0), [""; 0]);
    assert_eq!(on_unlisted(51.0), ["warning surface-over-target"]);
    assert_eq!(on_unlisted(101.0), ["error over-limit", "warning surface-over-target"]);

    // A limit that the housing's loss has raised puts the simulation over 10 W/m², but not the device.
    device.margins().stated_target_w_m2 = Some(9.0);
    let lossy = [validation(5.0), second_validation(5.0), complete()[2].clone()];
    assert_eq!(with_far_plane(&device, 1.0, &lossy), [""; 0]);
}

#[test]
fn implausible_measurements_and_planes_are_warnings() {
    let device = device(false);
    let with_delta = |delta_db| {
        let check = measured(1, "front", (0.1, 6.0), Purpose::Check);
        judged(&device, &[validation(delta_db), second_validation(9.0), check]).findings()
    };
    assert_eq!(with_delta(5.9), [""; 0]);
    assert_eq!(with_delta(6.1), ["warning large-delta"]);

    let with_given = |simulated_w_m2| {
        let mut measurements = complete();
        measurements[0] = measured(0, "back", (5.0, -4.0), Purpose::Validation);
        measurements[0].simulated_w_m2 = Some(simulated_w_m2);
        judged(&device, &measurements).findings()
    };
    assert_eq!(with_given(55.0), [""; 0]);
    assert_eq!(with_given(57.0), ["warning simulated-differs"]);
    assert_eq!(with_given(5.5), ["note simulated-at-measured-power"]);

    let with_borders = |borders_w_m2: [f64; 3]| {
        let mut densities = densities(&device);
        for (density, border_w_m2) in densities[EntryIndex::new(0)].iter_mut().zip(borders_w_m2) {
            density.peak.border_w_m2 = Some(border_w_m2);
        }
        Judged::new(&device, &densities, &complete(), &[]).findings()
    };
    assert_eq!(with_borders([49.0, 49.0, 99.0]), [""; 0]);
    assert_eq!(with_borders([1.0, 51.0, 1.0]), ["warning plane-misses-peak"]);
}

fn codes(check: impl FnOnce(&mut Findings)) -> Vec<&'static str> {
    let mut findings = Findings::default();
    check(&mut findings);
    findings.into_vec().iter().map(|finding| finding.code).collect()
}

#[test]
fn implausible_settings_are_warnings() {
    type Change = fn(&mut TestDevice);
    // A target of 5 W/m² leaves 3.01 dB.
    let cases: [(Change, &[&str]); 8] = [
        (|device| device.margins().txagc_uncertainty = Db(3.0), &[]),
        (|device| device.margins().txagc_uncertainty = Db(3.1), &["dead-band-too-wide"]),
        (|device| device.margins().total_uncertainty = Some(Db(1.0)), &[]),
        (|device| device.margins().total_uncertainty = Some(Db(0.9)), &["dead-band-too-wide"]),
        (|device| device.rules.regime.limits[0].area_cm2 = 1.0, &[]),
        (|device| device.rules.regime.limits[0].area_cm2 = 4.1, &["area-too-large"]),
        (
            |device| device.device.bands[BandIndex::new(0)].channels[ChannelIndex::new(0)].ghz = 28.4,
            &["channel-outside-band"],
        ),
        (|device| device.device.bands[BandIndex::new(0)].name = "NR Band 260".into(), &["channel-outside-band"]),
    ];
    for (index, (change, expected)) in cases.into_iter().enumerate() {
        let mut device = device(false);
        change(&mut device);
        assert_eq!(codes(|findings| check_settings(&device, &device.rules, findings)), expected, "case {index}");
    }
}

#[test]
fn a_pair_lies_between_its_stronger_beam_and_both_in_phase() {
    let device = device(false);
    // Beams of 36 and 4 W/m² give 64 in phase.
    let cases: [(f64, &[&str]); 4] =
        [(35.0, &["pair-below-beam"]), (35.5, &[]), (80.0, &[]), (81.0, &["pair-above-beams"])];
    for (pair_w_m2, expected) in cases {
        let densities = densities_of(&device, [[36.0, 1.0, 1.0], [4.0, 1.0, 1.0], [pair_w_m2, 1.0, 1.0]]);
        assert_eq!(codes(|findings| check_pair_densities(&device, &densities, findings)), expected, "{pair_w_m2}");
    }
}

/// Every warning is accepted here, so that only the rules on errors stand between a device and `compliant`.
#[test]
fn compliant_implies_that_nothing_measured_or_simulated_is_over_the_exposure_limit() {
    let values = prop::array::uniform3(prop::array::uniform3(1.0..30.0));
    let extra = (0..2usize, 0..3usize, -6.0..6.0, any::<bool>());
    // An empty list of surfaces stands for the module's own.
    let states = prop::collection::vec(prop::sample::subsequence(vec![0, 1, 2], 0..=2), 0..3);
    let backoffs = prop::collection::vec((prop::option::of(0..3usize), any::<bool>(), 0.0..3.0), 0..3);
    let strategy = (values, 4.0..10.0, 0.0..3.0, -4.0..4.0, prop::collection::vec(extra, 0..3), states, backoffs);
    let seed = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let mut runner =
        TestRunner::new_with_rng(Config { cases: 2000, failure_persistence: None, ..Config::default() }, seed);
    let verdicts = std::cell::RefCell::new(Vec::new());
    let outcome = runner.run(&strategy, |(values, target_w_m2, dead_band_db, loss_db, extra, mut states, backoffs)| {
        let mut device = device(false);
        if states.is_empty() {
            states.push(Vec::new());
        } else {
            device.set_states(&Vec::from_iter(states.iter().map(Vec::as_slice)));
        }
        for (entry, is_of_first_state, db) in backoffs {
            device.back_off(entry, is_of_first_state.then_some(0), db);
        }
        device.margins().stated_target_w_m2 = Some(target_w_m2);
        device.margins().txagc_uncertainty = Db(dead_band_db);
        let cases = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2)];
        let validations = cases.map(|(entry, surface)| (entry, surface, loss_db, false));
        let measure = |(entry, surface, delta_db, is_check): (usize, usize, f64, bool)| {
            let purpose = if is_check { Purpose::Check } else { Purpose::Validation };
            let at_3_dbm = values[entry][surface] / Db(3.0 + delta_db).ratio();
            measured(entry, SURFACES[surface], (at_3_dbm, 3.0), purpose)
        };
        let measurements: Vec<PdMeasurement> = validations.into_iter().chain(extra).map(measure).collect();
        let densities = densities_of(&device, values);
        let first = Judged::new(&device, &densities, &measurements, &[]).judgement.findings;
        let open = first.iter().filter(|finding| finding.severity != Severity::Note);
        let accepted: Vec<Acceptance> = open.map(|finding| accept(finding.code, None)).collect();
        let judged = Judged::new(&device, &densities, &measurements, &accepted);
        verdicts.borrow_mut().push(judged.judgement.verdict);
        if judged.judgement.verdict != Verdict::Compliant {
            return Ok(());
        }
        for (state, listed) in states.iter().enumerate() {
            let limit_dbm = |entry: usize| judged.derivation.nth_in(state, entry).rounded.0;
            for surface in (0..SURFACES.len()).filter(|surface| listed.is_empty() || listed.contains(surface)) {
                for measurement in measurements.iter().filter(|measurement| measurement.surface == SURFACES[surface]) {
                    let gain = Db(limit_dbm(measurement.entry.position()) - 3.0);
                    prop_assert!(measurement.measured_w_m2 * gain.ratio() <= 10.000_001);
                }
                // The device lies under its simulation by no more than the validations show.
                for (entry, simulated_w_m2) in values.iter().enumerate() {
                    prop_assert!(simulated_w_m2[surface] * Db(limit_dbm(entry) - 6.0 - loss_db).ratio() <= 10.000_001);
                }
            }
        }
        Ok(())
    });
    outcome.unwrap();
    for verdict in [Verdict::Compliant, Verdict::NotCompliant] {
        assert!(verdicts.borrow().iter().filter(|found| **found == verdict).count() > 200, "too few are {verdict}");
    }
}

#[test]
fn the_housing_is_relied_on_only_beyond_the_dead_band() {
    let device = device(false);
    let lossy = [validation(3.0), second_validation(3.0), complete()[2].clone()];
    // The limit rises by 2 dB and the device counts as 2 dB lower, not 3: a tenth of the simulation remains.
    assert_eq!(with_far_plane(&device, 100.0, &lossy), ["warning surface-over-target"]);
    assert_eq!(with_far_plane(&device, 101.0, &lossy), ["error over-limit"]);
}

#[test]
fn a_surface_that_only_a_measurement_knows_is_judged_without_the_correction() {
    let device = device(false);
    let with_left = |simulated_w_m2: f64| {
        let mut left = measured(0, "left", (simulated_w_m2 / 2.0, 6.0), Purpose::Validation);
        left.simulated_w_m2 = Some(simulated_w_m2);
        let check = complete()[2].clone();
        judged(&device, &[validation(3.0), second_validation(3.0), check, left]).findings()
    };
    assert_eq!(with_left(49.0), [""; 0]);
    assert_eq!(with_left(51.0), ["warning surface-over-target"]);
}

#[test]
fn a_check_without_a_simulation_must_stay_under_the_target() {
    let device = device(false);
    let with_left = |w_m2| {
        let left = measured(0, "left", (w_m2, -4.0), Purpose::Check);
        judged(&device, &[complete(), vec![left]].concat())
    };
    assert_eq!(with_left(4.9).findings(), [""; 0]);
    let over = with_left(5.1);
    assert_eq!(over.findings(), ["error check-over-target"]);
    assert_eq!(over.judgement.findings[0].places, ["n261 QTM0 beam 0, left"]);
    assert!(over.judgement.findings[0].message.contains("not simulated"));
}

#[test]
fn findings_name_their_groups_and_their_peaks_at_the_edge() {
    let device = device(true);
    let mut densities = densities(&device);
    // Only the first of these governs a limit.
    densities[EntryIndex::new(2)][0].peak.touches_edge = true;
    densities[EntryIndex::new(0)][1].peak.touches_edge = true;
    densities[EntryIndex::new(0)][0].peak.is_loose = true;
    let findings = Judged::new(&device, &densities, &[validation(0.0)], &[]).judgement.findings;
    let places = |code| &findings.iter().find(|finding| finding.code == code).unwrap().places;
    assert_eq!(places("provisional"), &["n261 QTM0 AG1"]);
    assert_eq!(places("bound-loose"), &["n261 QTM0 beam 0 on back"]);
    assert_eq!(places("peak-at-edge"), &["n261 QTM0 pair 0+128 on back"]);
    assert_eq!(device.section_name(device.codebook.sections.iter().next().unwrap()), "n261 QTM0");
    assert!(device.find_band("261").is_ok() && device.find_module("QTM#0").is_ok());
}
