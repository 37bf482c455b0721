//! States and back-offs. Beam 0 gives 50 W/m² on the back, 10 on the front and 30 at 10 mm; the target is 5.

use super::*;

const BACK: usize = 0;
const FRONT: usize = 1;
const AT_10_MM: usize = 2;

fn with_states(lists: &[&[usize]]) -> TestDevice {
    let mut device = device(false);
    device.set_states(lists);
    device
}

fn decibels(ratio: f64) -> f64 {
    10.0 * ratio.log10()
}

#[test]
fn a_state_at_10_mm_moves_each_limit_by_its_ratio_of_densities_and_keeps_the_validation_at_2_mm() {
    let derivation = derived(&with_states(&[&[], &[AT_10_MM]]), &[validation(3.0), second_validation(3.0)]);
    // delta_min is 3 dB and the dead band 1 dB, so the correction is 2 dB in both states.
    for (entry, [near_w_m2, far_w_m2]) in [[50.0, 30.0], [5.0, 1.0], [75.0, 30.0]].into_iter().enumerate() {
        assert_close(derivation.nth_in(0, entry).unrounded.0, 6.0 + decibels(5.0 / near_w_m2) + 2.0);
        assert_close(derivation.nth_in(1, entry).unrounded.0, 6.0 + decibels(5.0 / far_w_m2) + 2.0);
        assert!(!derivation.nth_in(1, entry).provisional);
        assert_eq!(derivation.nth(entry).state, StateIndex::new(0));
    }
}

#[test]
fn a_state_at_10_mm_needs_a_check_there_at_its_own_limit() {
    let device = with_states(&[&[], &[AT_10_MM]]);
    let open = judged(&device, &complete());
    let [check] = &open.plan[..] else { panic!("{:?}", open.plan) };
    assert_eq!((check.surface.position(), check.state), (AT_10_MM, Some(StateIndex::new(1))));
    assert_eq!(check.power, open.derivation.nth_in(1, check.entry.position()).rounded);

    // Beam 128 may have 12.98 dBm here. It then gives 5 × 10^0.698 W/m² on the back, which the state does not judge.
    let at_10_mm = measured(check.entry.position(), "back_10mm", (4.0, check.power.0), Purpose::Check);
    let done = judged(&device, &[complete(), vec![at_10_mm]].concat());
    assert_eq!(done.findings(), ["note surface-left-out"]);
    assert_eq!(done.judgement.findings[0].place, "n261 QTM0 back, state s1 (24.9 W/m²)");
}

#[test]
fn a_check_is_judged_at_the_highest_limit_of_the_states_that_judge_its_surface() {
    // Beam 128 may have 6 dBm where the back counts, and 6 + 10 log10(5 / 2) = 9.97 dBm where only the front does.
    let check = measured(1, "front", (1.0, 6.0), Purpose::Check);
    let at_limit_w_m2 = |lists: &[&[usize]]| {
        let derivation = derived(&with_states(lists), std::slice::from_ref(&check));
        derivation.comparisons.iter().next().unwrap().at_limit_w_m2
    };
    assert_close(at_limit_w_m2(&[&[], &[AT_10_MM]]), 1.0);
    assert_close(at_limit_w_m2(&[&[], &[FRONT]]), Db(3.97).ratio());
}

#[test]
fn a_surface_that_no_state_judges_is_a_warning() {
    let places = |lists: &[&[usize]]| {
        let findings = judged(&with_states(lists), &complete()).judgement.findings;
        findings
            .into_iter()
            .filter(|finding| finding.code == "surface-not-judged")
            .map(|finding| finding.place)
            .collect::<Vec<_>>()
    };
    assert_eq!(places(&[&[AT_10_MM]]), ["n261 QTM0 back; n261 QTM0 front"]);
    assert_eq!(places(&[&[AT_10_MM], &[BACK]]), ["n261 QTM0 front"]);
    // The plane at 10 mm is only reported, and stays under the target.
    assert_eq!(places(&[&[BACK, FRONT]]), [""; 0]);
}

#[test]
fn a_back_off_moves_its_beam_and_its_pair_and_nothing_else() {
    let plain = derived(&device(false), &complete());
    let drops_db = |backoffs: &[(Option<usize>, f64)]| {
        let mut device = device(false);
        for &(entry, db) in backoffs {
            device.back_off(entry, None, db);
        }
        let lowered = derived(&device, &complete());
        [0, 1, 2].map(|entry| (1e6 * (plain.nth(entry).unrounded.0 - lowered.nth(entry).unrounded.0)).round() / 1e6)
    };
    assert_eq!(drops_db(&[(Some(0), 1.5)]), [1.5, 0.0, 1.5]);
    assert_eq!(drops_db(&[(Some(1), 1.5)]), [0.0, 1.5, 1.5]);
    assert_eq!(drops_db(&[(Some(2), 1.5)]), [0.0, 0.0, 1.5]);
    assert_eq!(drops_db(&[(None, 0.5), (Some(0), 1.0), (Some(1), 2.0)]), [1.0, 2.0, 2.0]);
}

#[test]
fn a_back_off_neither_hides_a_failed_check_nor_voids_one_that_passed() {
    // Beam 128 measures 6 W/m² on the front at its limit of 6 dBm, which is 4.77 dB above its simulation.
    let failed = [validation(0.2), second_validation(0.2), measured(1, "front", (6.0, 6.0), Purpose::Check)];
    let mut backed_off = device(false);
    backed_off.back_off(Some(1), None, 6.0);
    assert_close(derived(&backed_off, &failed).nth(0).unrounded.0, -4.0 + decibels(2.0 / 6.0) + 1.0);
    // With the back-off, beam 0 exposes the front most, but the check of beam 128 still covers it.
    assert_eq!(judged(&backed_off, &complete()).judgement.verdict, Verdict::Compliant);
}
