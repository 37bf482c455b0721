use num_complex::Complex64 as C;

use super::*;
use crate::density::Metric;
use crate::field::dipole::{Dipole, square_grid};
use crate::finding::Severity;
use crate::problem::Problems;
use crate::units::{FREE_SPACE_OHM, LIGHT_MM_GHZ};

type Vectors = Vec<[C; 3]>;

fn lines_mm(count: u32) -> Vec<f64> {
    (0..count).map(f64::from).collect()
}

/// Returns E and H of one port on 41 x 31 points. Its wave runs along +z and has the density `density_w_m2(u, v)`.
fn wave(density_w_m2: impl Fn(f64, f64) -> f64) -> (Vectors, Vectors) {
    let mut e = Vec::new();
    let mut h = Vec::new();
    for u_mm in lines_mm(41) {
        for v_mm in lines_mm(31) {
            let v_m = (2.0 * FREE_SPACE_OHM * density_w_m2(u_mm, v_mm)).sqrt();
            e.push([C::from(v_m), C::ZERO, C::ZERO]);
            h.push([C::ZERO, C::from(v_m / FREE_SPACE_OHM), C::ZERO]);
        }
    }
    (e, h)
}

fn surface(e: &[[C; 3]], h: &[[C; 3]]) -> Result<Surface, Problems> {
    Surface::new(e, h, &lines_mm(41), &lines_mm(31), "+z")
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Problems>, cause: &str) {
    let problems = result.unwrap_err();
    assert!(problems.iter().any(|problem| problem.cause.contains(cause)), "{problems}");
}

#[test]
fn arrays_are_read_with_v_fastest() {
    // The mean of a linear density is its value at the window's centre, here in the corner at (30, 10).
    let (e, h) = wave(|u_mm, v_mm| 100.0 + 2.0 * u_mm - v_mm);
    let peak = surface(&e, &h).unwrap().peak(&[C::ONE]).unwrap();
    assert!((peak.pd_w_m2 - 150.0).abs() < 1e-3, "{peak:?}");
    assert!((peak.u_mm - 30.0).abs() < 1e-6 && (peak.v_mm - 10.0).abs() < 1e-6, "{peak:?}");
    assert!(peak.at_edge);
    assert_eq!(peak.phase_deg, None);
    // Along v = 0, the last 20 mm have a mean of 160. Along u = 40, the first 20 mm have 170.
    assert!((peak.border_w_m2.unwrap() - 170.0).abs() < 1e-3, "{peak:?}");
}

#[test]
fn a_peak_inside_the_plane_is_not_at_its_edge() {
    let (e, h) = wave(|u_mm, v_mm| 100.0 - (u_mm - 22.0).abs() - (v_mm - 14.0).abs());
    let peak = surface(&e, &h).unwrap().peak(&[C::ONE]).unwrap();
    // The mean distance from the centre is a quarter of the side, along each axis.
    assert!((peak.pd_w_m2 - 90.0).abs() < 1e-3, "{peak:?}");
    assert!(!peak.at_edge);
}

#[test]
fn weights_are_amplitudes_in_the_order_of_the_ports() {
    let (weak_e, weak_h) = wave(|_, _| 1.0);
    let (strong_e, strong_h) = wave(|_, _| 9.0);
    let mut surface = surface(&[weak_e, strong_e].concat(), &[weak_h, strong_h].concat()).unwrap();
    let half = C::from(0.5);
    for (weights, expected_w_m2) in [([C::ONE, C::ZERO], 1.0), ([C::ZERO, half], 2.25), ([C::ONE, -C::ONE], 4.0)] {
        let peak = surface.peak(&weights).unwrap();
        assert!((peak.pd_w_m2 / expected_w_m2 - 1.0).abs() < 1e-5, "{weights:?}: {peak:?}");
    }
    assert_eq!(surface.peak(&[C::ZERO; 2]).unwrap().pd_w_m2, 0.0);
    let pair = surface.pair_peak(&[C::ONE, C::ZERO], &[C::ZERO, -C::ONE]).unwrap();
    assert!((16.0 - 1e-4..16.01).contains(&pair.pd_w_m2), "{pair:?}");
    assert!((pair.phase_deg.unwrap() - 180.0).abs() < 2.0, "{pair:?}");
}

#[test]
fn bad_arrays_are_problems() {
    let (e, h) = wave(|_, _| 1.0);
    assert_refused(surface(&[], &[]), "0 vectors");
    assert_refused(surface(&e[1..], &h[1..]), "1270 vectors");
    assert_refused(surface(&e, &[h.clone(), h.clone()].concat()), "h 2542");
    assert_refused(surface(&h, &e), "given as H");
    for value in [f64::NAN, f64::INFINITY, 1e300] {
        let mut invalid = e.clone();
        invalid[700][2].im = value;
        assert_refused(surface(&invalid, &h), "not finite");
    }
    assert_refused(surface(&vec![[C::ZERO; 3]; e.len()], &h), "zero everywhere");
    assert_refused(Surface::new(&e, &h, &lines_mm(41), &lines_mm(31), "up"), "the normal");
    for lines in [&[][..], &[0.0], &[1.0, 0.0], &[0.0, 0.0], &[0.0, f64::NAN], &[0.0, f64::INFINITY]] {
        assert_refused(Surface::new(&e, &h, lines, &lines_mm(31), "+z"), "u_mm");
    }
}

#[test]
fn bad_weights_and_areas_are_problems() {
    let (e, h) = wave(|_, _| 1.0);
    let valid = || surface(&e, &h).unwrap();
    assert_refused(valid().peak(&[]), "0 weights for 1 ports");
    assert_refused(valid().pair_peak(&[C::ONE], &[C::from(f64::NAN)]), "not finite");
    assert_refused(valid().peak(&[C::from(1e200)]), "not finite");
    assert_refused(valid().pair_peak(&[C::from(1e200)], &[C::ONE]), "not finite");
    for area_cm2 in [0.0, -4.0, f64::NAN] {
        assert_refused(valid().with_area_cm2(area_cm2).peak(&[C::ONE]), "the area");
    }
    assert_refused(valid().with_area_cm2(16.0).peak(&[C::ONE]), "window");
}

/// Returns a plane of 48 mm whose ports are two dipoles 5 mm behind it. `change` alters E and H at each point.
fn dipoles(freq_ghz: [f64; 2], step_mm: f64, change: impl Fn([C; 3], [C; 3]) -> ([C; 3], [C; 3])) -> Surface {
    let grid = square_grid(2, 5.0, (48.0 / step_mm) as usize + 1, step_mm);
    let mut e = Vec::new();
    let mut h = Vec::new();
    for (x_mm, freq_ghz) in [-3.0, 2.0].into_iter().zip(freq_ghz) {
        let dipole = Dipole { position_mm: [x_mm, 0.5, 0.0], direction: [0.6, 0.8, 0.0], freq_ghz, radiated_w: 0.004 };
        let plane = dipole.on(&grid);
        for column in 0..grid.u_mm.len() {
            for row in 0..grid.v_mm.len() {
                let index = row * grid.stride() + column;
                let (changed_e, changed_h) = change(plane.e.at(index), plane.h.at(index));
                e.push(changed_e);
                h.push(changed_h);
            }
        }
    }
    Surface::new(&e, &h, &grid.u_mm, &grid.v_mm, "+z").unwrap()
}

fn findings_text(surface: &Surface, freq_ghz: Option<f64>) -> String {
    let findings = surface.findings(freq_ghz).unwrap();
    findings.iter().map(|finding| format!("{}: {}\n", finding.code, finding.message)).collect()
}

#[test]
fn correct_arrays_have_no_finding_except_for_a_coarse_grid() {
    for ghz in [24.5, 28.0, 39.0, 60.0] {
        let wavelength_mm = LIGHT_MM_GHZ / ghz;
        for step in [0.04, 0.1, 0.2, 0.24, 0.28, 0.35, 0.45, 0.6] {
            let surface = dipoles([ghz; 2], step * wavelength_mm, |e, h| (e, h));
            for stated_ghz in [Some(ghz), None] {
                let codes = Vec::from_iter(surface.findings(stated_ghz).unwrap().into_iter().map(|found| found.code));
                let expected: &[&str] = if step < 0.25 { &[] } else { &["coarse-grid"] };
                assert_eq!(codes, expected, "{ghz} GHz, steps of {step} wavelengths, stated {stated_ghz:?}");
            }
        }
    }
}

#[test]
fn each_mistake_in_the_arrays_is_named_with_or_without_the_frequency() {
    type Change = fn([C; 3], [C; 3]) -> ([C; 3], [C; 3]);
    let cases: [(Change, &str); 5] = [
        (|e, h| (e.map(|part| part.conj()), h.map(|part| part.conj())), "Conjugate both arrays"),
        (|e, h| (e, h.map(|part| part.conj())), "One of them is conjugated"),
        (|e, h| (e, h.map(|part| part / 2f64.sqrt())), "H is too large or too small"),
        (|e, h| (e.map(|part| part.re.into()), h.map(|part| part.re.into())), "imaginary parts are missing"),
        (|e, h| ([e[0], e[1], C::ZERO], [h[0], h[1], C::ZERO]), "along the plane's normal are zero"),
    ];
    for stated_ghz in [Some(28.0), None] {
        for step_mm in [0.5, 1.0, 2.0] {
            for (change, expected) in cases {
                let found = findings_text(&dipoles([28.0; 2], step_mm, change), stated_ghz);
                assert!(found.contains(expected), "{expected} at {step_mm} mm, stated {stated_ghz:?}: {found}");
            }
        }
        assert!(findings_text(&dipoles([28.0, 39.0], 1.0, |e, h| (e, h)), stated_ghz).contains("another wavelength"));
    }
}

#[test]
fn equal_ports_zeros_and_inward_flux_are_findings() {
    let (mut e, h) = wave(|_, _| 1.0);
    let twice = surface(&[e.clone(), e.clone()].concat(), &[h.clone(), h.clone()].concat()).unwrap();
    assert!(findings_text(&twice, None).starts_with("duplicate-field"));

    let inward = || Surface::new(&e, &h, &lines_mm(41), &lines_mm(31), "-z").unwrap();
    for (metric, severity) in [(Metric::Total, Severity::Warning), (Metric::NormalPlus, Severity::Error)] {
        let findings = inward().with_metric(metric).findings(None).unwrap();
        let kinds = Vec::from_iter(findings.iter().map(|found| (found.code, found.severity)));
        assert_eq!(kinds, [("flux-against-normal", severity)]);
    }
    assert_refused(inward().findings(Some(28e9)), "the frequency");

    e[..3 * 31].fill([C::ZERO; 3]);
    assert!(findings_text(&surface(&e, &h).unwrap(), None).contains("zero-patch"));
}
