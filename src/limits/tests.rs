use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::group::correction;
use super::*;
use crate::codebook::{Beam, Codebook};
use crate::finding::{Finding, Findings, Severity};
use crate::index::{
    BandIndex, ChannelIndex, ComparisonIndex, EntryIndex, GroupIndex, ModuleIndex, SurfaceIndex, TypedIndex,
};
use crate::problem::Problems;
use crate::units::{Db, Dbm};

const SURFACES: [&str; 3] = ["back", "front", "back_10mm"];

fn beam(id: u32, partner: u32, group: &str) -> Beam {
    Beam {
        band: BandIndex::new(0),
        module: ModuleIndex::new(0),
        id,
        ant_type: String::new(),
        group: group.to_owned(),
        paired_with: Some(partner),
        is_pairing_stated: true,
        feeds: None,
        weights: Vec::new(),
        file: "codebook.csv".into(),
        line: 2,
    }
}

/// Beams 0 and 128 and their pair, with a design target of 5 W/m² and u = 1 dB.
fn device(per_group: bool) -> Device {
    let channels = vec![Channel { name: "mid".into(), ghz: 28.0 }].into();
    let face = |name: &str| Face { name: name.to_owned(), sets_limits: name != "back_10mm" };
    Device {
        bands: vec![Band { name: "n261".into(), channels, sim_power: Dbm(6.0) }].into(),
        modules: vec![Module::new("QTM0", SURFACES.into_iter().map(face).collect())].into(),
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

/// Per beam and pair, on the back, the front and at 10 mm.
fn densities(device: &Device) -> Densities {
    densities_of(device, [[50.0, 10.0, 30.0], [5.0, 2.0, 1.0], [75.0, 15.0, 30.0]])
}

fn densities_of(device: &Device, values: [[f64; 3]; 3]) -> Densities {
    let criterion = device.rules.criteria(28.0)[0];
    let density =
        |(surface, pd_w_m2)| Density::given(ChannelIndex::new(0), SurfaceIndex::new(surface), criterion, pd_w_m2);
    values.into_iter().map(|values| values.into_iter().enumerate().map(density).collect()).collect()
}

fn measured(
    device: &Device,
    entry: usize,
    surface: &str,
    (measured_w_m2, power_dbm): (f64, f64),
    purpose: Purpose,
) -> Measurement {
    Measurement {
        entry: EntryIndex::new(entry),
        channel: ChannelIndex::new(0),
        surface: surface.to_owned(),
        criterion: device.rules.criteria(28.0)[0],
        power: Dbm(power_dbm),
        measured_w_m2,
        simulated_w_m2: None,
        purpose,
        file: "m.csv".into(),
        line: 2,
    }
}

impl Derivation {
    /// 0 and 1 are the beams, and 2 is their pair.
    fn nth(&self, entry: usize) -> &Limit {
        &self.limits[EntryIndex::new(entry)]
    }

    fn first_group(&self) -> &Group {
        &self.groups[GroupIndex::new(0)]
    }
}

/// Beam 0 on the back, `delta_db` under its simulated 50 W/m².
fn validation(device: &Device, delta_db: f64) -> Measurement {
    measured(device, 0, "back", (50.0 / Db(delta_db).ratio(), 6.0), Purpose::Validation)
}

/// Beam 128 on the back, `delta_db` under its simulated 5 W/m².
fn second_validation(device: &Device, delta_db: f64) -> Measurement {
    measured(device, 1, "back", (5.0 / Db(delta_db).ratio(), 6.0), Purpose::Validation)
}

/// Both polarizations validated, and the front checked.
fn complete(device: &Device) -> Vec<Measurement> {
    let check = measured(device, 1, "front", (1.0, 6.0), Purpose::Check);
    vec![validation(device, 0.0), second_validation(device, 0.0), check]
}

fn accept(code: &str, place: Option<&str>) -> Acceptance {
    Acceptance { code: code.into(), place: place.map(Into::into), reason: "Reviewed.".into(), source: "p.toml".into() }
}

struct Judged {
    derivation: Derivation,
    plan: Vec<Planned>,
    judgement: Judgement,
}

impl Judged {
    fn new(device: &Device, densities: &Densities, measurements: &[Measurement], accepted: &[Acceptance]) -> Self {
        let derivation = derive(device, densities, measurements).unwrap();
        let mut plan = test_plan(device, densities, &derivation);
        let state = PdState { device, limits: &derivation.limits, plan: &mut plan };
        let judgement = judge(review(device, densities, &derivation), accepted, Some(state));
        Self { derivation, plan, judgement }
    }

    /// As `error over-limit`.
    fn findings(&self) -> Vec<String> {
        self.judgement.findings.iter().map(|finding| format!("{} {}", finding.severity, finding.code)).collect()
    }
}

fn judged(device: &Device, measurements: &[Measurement]) -> Judged {
    Judged::new(device, &densities(device), measurements, &[])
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
        let derivation = derived(&device, &[second_validation(&device, delta_db + 1.0), validation(&device, delta_db)]);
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
    let mut measurement = measured(&device, 0, "back", (2.5, -4.0), Purpose::Validation);
    // Ours, another tool's at the simulated power, and another tool's at the row's.
    for simulated in [None, Some(50.0), Some(5.0)] {
        measurement.simulated_w_m2 = simulated;
        assert_close(
            derived(&device, &[measurement.clone()]).comparisons[ComparisonIndex::new(0)].delta.0,
            Db::from_ratio(2.0).0,
        );
    }
}

#[test]
fn a_pair_takes_the_smaller_delta_of_its_groups_and_is_provisional_if_either_is() {
    let device = device(true);
    let second = second_validation(&device, 2.0);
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
        let check = measured(&device, 1, "front", (w_m2, 11.0), Purpose::Check);
        judged(&device, &[validation(&device, 6.0), second_validation(&device, 6.0), check])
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
    let judged = judged(&device, &[measured(&device, 1, "back", (10.0, 6.0), Purpose::Check)]);
    assert_eq!(judged.findings(), ["error check-over-target", "warning provisional", "warning plan-open"]);
    assert_eq!(judged.judgement.verdict, Verdict::NotCompliant);
}

#[test]
fn the_plan_asks_for_validation_and_then_for_the_other_surfaces() {
    let device = device(false);
    let plan = |measurements: &[Measurement]| {
        let plan = test_plan(&device, &densities(&device), &derived(&device, measurements));
        plan.iter()
            .map(|row| (row.purpose, row.entry.position(), row.surface.position(), row.expected_w_m2.round()))
            .collect::<Vec<_>>()
    };
    // At their limits, beam 0 puts 1 W/m² on the front and beam 128 puts 2.
    let check = (Purpose::Check, 1, 1, 2.0);
    assert_eq!(plan(&[]), [(Purpose::Validation, 0, 0, 50.0), (Purpose::Validation, 1, 0, 5.0), check]);
    assert_eq!(plan(&[validation(&device, 0.0)]), [(Purpose::Validation, 1, 0, 5.0), check]);
    let mut measurements = complete(&device);
    assert_eq!(plan(&measurements), []);
    // A check of a weaker beam does not stand for the worst, but a validation on that surface does.
    measurements[2] = measured(&device, 0, "front", (1.0, -4.0), Purpose::Check);
    assert_eq!(plan(&measurements), [check]);
    measurements[2].purpose = Purpose::Validation;
    assert_eq!(plan(&measurements), []);
}

#[test]
fn a_further_surface_is_reported_but_sets_no_limit() {
    let device = device(false);
    let densities = densities_of(&device, [[50.0, 10.0, 60.0], [5.0, 2.0, 1.0], [100.0, 15.0, 30.0]]);
    let judged = Judged::new(&device, &densities, &complete(&device), &[]);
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
    let on = |entry, surface, w_m2| measured(&device, entry, surface, (w_m2, 6.0), Purpose::Validation);
    let as_check = Measurement { purpose: Purpose::Check, ..second_validation(&device, 4.0) };
    for partial in [
        vec![validation(&device, 4.0)],
        vec![validation(&device, 4.0), as_check],
        vec![on(0, "front", 4.0), on(1, "front", 0.8)],
        vec![on(0, "back_10mm", 12.0), second_validation(&device, 4.0)],
    ] {
        let derivation = derived(&device, &partial);
        let limit = derivation.nth(0);
        assert!(limit.provisional, "{partial:?}");
        assert_close(limit.unrounded.0, -4.0);
    }
    assert_close(derived(&device, &[validation(&device, -3.0)]).nth(0).unrounded.0, -6.0);
}

#[test]
fn a_surface_within_a_tenth_of_a_decibel_of_the_strongest_validates_too() {
    let device = device(false);
    let measurements = [validation(&device, 0.0), measured(&device, 1, "front", (5.0, 6.0), Purpose::Validation)];
    for (front_w_m2, provisional) in [(4.9, false), (4.8, true)] {
        let densities = densities_of(&device, [[50.0, 10.0, 1.0], [5.0, front_w_m2, 1.0], [75.0, 15.0, 1.0]]);
        assert_eq!(derive(&device, &densities, &measurements).unwrap().nth(0).provisional, provisional);
    }
}

#[test]
fn without_a_column_group_the_two_beams_of_a_pair_are_the_two_polarizations() {
    let mut device = device(false);
    for beam in device.codebook.beams.iter_mut() {
        beam.group.clear();
    }
    assert!(derived(&device, &[validation(&device, 0.0)]).nth(0).provisional);
    assert!(!derived(&device, &complete(&device)).nth(0).provisional);
}

#[test]
fn the_verdict_is_compliant_only_with_nothing_open() {
    let device = device(false);
    let measurements = complete(&device);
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
    let with = |severity| judge(vec![Finding::new(severity, "some", "here", "")], &[], None);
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

    let validated =
        |place| Judged::new(&device, &densities, &complete(&device)[..2], &[accept("plan-open", Some(place))]);
    assert_eq!(validated("QTM0 front").judgement.verdict, Verdict::Compliant);
    assert_eq!(validated("QTM0 back").findings(), ["warning plan-open", "warning accept-unused"]);
}

#[test]
fn an_acceptance_covers_its_own_places_and_no_error() {
    let places = ["n261 QTM1 beam 2 on +x", "n261 QTM10 beam 2 on +x", "n260 QTM1 beam 22 on -x"].map(String::from);
    let still_open = |severity, place| {
        let finding = Finding::grouped(severity, "some", &places, "Look.").unwrap();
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

    let note = &judge(vec![Finding::warning("some", "here", "Look.")], &[accept("some", None)], None).findings[0];
    assert_eq!((note.message.as_str(), note.accepted.as_deref()), ("Look. Accepted: Reviewed.", Some("Reviewed.")));
}

#[test]
fn anything_over_the_exposure_limit_is_an_error() {
    let mut device = device(false);
    // Beam 0 may have −4 dBm, a tenth of the simulated power.
    let with_far_plane = |device: &Device, w_m2, measurements: &[Measurement]| {
        let densities = densities_of(device, [[50.0, 10.0, w_m2], [5.0, 2.0, 1.0], [75.0, 15.0, 1.0]]);
        Judged::new(device, &densities, measurements, &[]).findings()
    };
    assert_eq!(with_far_plane(&device, 99.0, &complete(&device)), ["warning surface-over-target"]);
    assert_eq!(with_far_plane(&device, 101.0, &complete(&device)), ["error over-limit"]);
    // A device that measures 0.5 dB above its simulation does so on that plane too.
    let hotter = [complete(&device), vec![validation(&device, -0.5)]].concat();
    assert_eq!(with_far_plane(&device, 95.0, &hotter), ["error over-limit"]);

    let on_unlisted = |simulated_w_m2: f64| {
        let mut measurement = measured(&device, 0, "left", (simulated_w_m2, 6.0), Purpose::Validation);
        measurement.simulated_w_m2 = Some(simulated_w_m2);
        with_far_plane(&device, 1.0, &[complete(&device), vec![measurement]].concat())
    };
    assert_eq!(on_unlisted(49.0), [""; 0]);
    assert_eq!(on_unlisted(51.0), ["warning surface-over-target"]);
    assert_eq!(on_unlisted(101.0), ["error over-limit", "warning surface-over-target"]);

    // A limit that the housing's loss has raised puts the simulation over 10 W/m², but not the device.
    device.rules.stated_target_w_m2 = Some(9.0);
    let lossy = [validation(&device, 5.0), second_validation(&device, 5.0), complete(&device)[2].clone()];
    assert_eq!(with_far_plane(&device, 1.0, &lossy), [""; 0]);
}

#[test]
fn doubtful_measurements_and_planes_are_warnings() {
    let device = device(false);
    let with_delta = |delta_db| {
        let check = measured(&device, 1, "front", (0.1, 6.0), Purpose::Check);
        judged(&device, &[validation(&device, delta_db), second_validation(&device, 9.0), check]).findings()
    };
    assert_eq!(with_delta(5.9), [""; 0]);
    assert_eq!(with_delta(6.1), ["warning large-delta"]);

    let with_given = |simulated_w_m2| {
        let mut measurements = complete(&device);
        measurements[0] = measured(&device, 0, "back", (5.0, -4.0), Purpose::Validation);
        measurements[0].simulated_w_m2 = Some(simulated_w_m2);
        judged(&device, &measurements).findings()
    };
    assert_eq!(with_given(55.0), [""; 0]);
    assert_eq!(with_given(57.0), ["warning simulated-differs"]);
    assert_eq!(with_given(5.5), ["note simulated-at-measured-power"]);

    let with_borders = |borders_w_m2: [f64; 3]| {
        let mut densities = densities(&device);
        for (density, border_w_m2) in densities[EntryIndex::new(0)].iter_mut().zip(borders_w_m2) {
            density.border_w_m2 = Some(border_w_m2);
        }
        Judged::new(&device, &densities, &complete(&device), &[]).findings()
    };
    assert_eq!(with_borders([49.0, 49.0, 99.0]), [""; 0]);
    assert_eq!(with_borders([1.0, 51.0, 1.0]), ["warning plane-misses-peak"]);
}

fn codes(doubt: impl FnOnce(&mut Findings)) -> Vec<&'static str> {
    let mut findings = Findings::default();
    doubt(&mut findings);
    findings.into_vec().iter().map(|finding| finding.code).collect()
}

#[test]
fn doubtful_settings_are_warnings() {
    type Change = fn(&mut Device);
    // A target of 5 W/m² leaves 3.01 dB.
    let cases: [(Change, &[&str]); 8] = [
        (|device| device.rules.txagc_uncertainty = Db(3.0), &[]),
        (|device| device.rules.txagc_uncertainty = Db(3.1), &["dead-band-too-wide"]),
        (|device| device.rules.total_uncertainty = Some(Db(1.0)), &[]),
        (|device| device.rules.total_uncertainty = Some(Db(0.9)), &["dead-band-too-wide"]),
        (|device| device.rules.area_cm2 = 1.0, &[]),
        (|device| device.rules.area_cm2 = 4.1, &["area-too-large"]),
        (|device| device.bands[BandIndex::new(0)].channels[ChannelIndex::new(0)].ghz = 28.4, &["channel-outside-band"]),
        (|device| device.bands[BandIndex::new(0)].name = "NR Band 260".into(), &["channel-outside-band"]),
    ];
    for (index, (change, expected)) in cases.into_iter().enumerate() {
        let mut device = device(false);
        change(&mut device);
        assert_eq!(codes(|findings| doubt_settings(&device, findings)), expected, "case {index}");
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
        assert_eq!(codes(|findings| doubt_pair_densities(&device, &densities, findings)), expected, "{pair_w_m2}");
    }
}

/// Every warning is accepted here, so that only the rules on errors stand between a device and `compliant`.
#[test]
fn compliant_implies_that_nothing_measured_or_simulated_is_over_the_exposure_limit() {
    let values = prop::array::uniform3(prop::array::uniform3(1.0..30.0));
    let extra = (0..2usize, 0..3usize, -6.0..6.0, any::<bool>());
    let strategy = (values, 4.0..10.0, 0.0..3.0, -4.0..4.0, prop::collection::vec(extra, 0..3));
    let seed = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let mut runner =
        TestRunner::new_with_rng(Config { cases: 2000, failure_persistence: None, ..Config::default() }, seed);
    let verdicts = std::cell::RefCell::new(Vec::new());
    let outcome = runner.run(&strategy, |(values, target_w_m2, dead_band_db, loss_db, extra)| {
        let mut device = device(false);
        device.rules.stated_target_w_m2 = Some(target_w_m2);
        device.rules.txagc_uncertainty = Db(dead_band_db);
        let validations = [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(entry, surface)| (entry, surface, loss_db, false));
        let measure = |(entry, surface, delta_db, is_check): (usize, usize, f64, bool)| {
            let purpose = if is_check { Purpose::Check } else { Purpose::Validation };
            let at_3_dbm = values[entry][surface] / Db(3.0 + delta_db).ratio();
            measured(&device, entry, SURFACES[surface], (at_3_dbm, 3.0), purpose)
        };
        let measurements: Vec<Measurement> = validations.into_iter().chain(extra).map(measure).collect();
        let densities = densities_of(&device, values);
        let first = Judged::new(&device, &densities, &measurements, &[]).judgement.findings;
        let accepted: Vec<Acceptance> = first
            .iter()
            .filter(|finding| finding.severity != Severity::Note)
            .map(|finding| accept(finding.code, None))
            .collect();
        let judged = Judged::new(&device, &densities, &measurements, &accepted);
        verdicts.borrow_mut().push(judged.judgement.verdict);
        if judged.judgement.verdict != Verdict::Compliant {
            return Ok(());
        }
        let limit_dbm = |entry: usize| judged.derivation.nth(entry).rounded.0;
        for measurement in &measurements {
            prop_assert!(
                measurement.measured_w_m2 * Db(limit_dbm(measurement.entry.position()) - 3.0).ratio() <= 10.000_001
            );
        }
        // The device lies under its simulation by no more than the validations show.
        for (entry, own) in values.iter().enumerate() {
            for simulated_w_m2 in own {
                prop_assert!(simulated_w_m2 * Db(limit_dbm(entry) - 6.0 - loss_db).ratio() <= 10.000_001);
            }
        }
        Ok(())
    });
    outcome.unwrap();
    for verdict in [Verdict::Compliant, Verdict::NotCompliant] {
        assert!(verdicts.borrow().iter().filter(|own| **own == verdict).count() > 200, "too few are {verdict}");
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
