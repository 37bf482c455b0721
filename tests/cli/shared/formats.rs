use super::shared;
use crate::support::*;

fn inspect(words: &str) -> Ran {
    finish(
        std::process::Command::new(PROGRAM)
            .args(["inspect", "--json"])
            .args(words.split(' '))
            .current_dir(shared("formats")),
    )
}

#[test]
#[ignore = "reads ../shared"]
fn the_solvers_own_files_give_their_known_peaks() {
    let wave = "feko/planewave_z.efe feko/planewave_z.hfe";
    let gun = "hfss/rfgun_2856MHz_E.dat hfss/rfgun_2856MHz_H.dat";
    let cases = [
        ("hfss/kk_nf_E.fld hfss/kk_nf_H.fld", 2601, Some(130.723), Some(Ok(62.376))),
        (gun, 4113, Some(1.46489e8), Some(Err("volume"))),
        (&format!("{gun} --slice x=0mm"), 4113, None, Some(Err("smaller than"))),
        ("cst/cavity_pointlist_E.txt cst/cavity_pointlist_H.txt", 33 * 129, Some(0.0), Some(Ok(0.0))),
        (
            "cst/ear_26GHz_TE_surface_E.txt cst/ear_26GHz_TE_surface_H.txt",
            21768,
            Some(24.3188),
            Some(Err("not a plane")),
        ),
        (wave, 1331, Some(1.32721e-3), None),
        (&format!("{wave} --slice z=0mm"), 1331, Some(1.32721e-3), Some(Ok(1.32721e-3))),
        (&format!("{wave} --slice x=-0.4m"), 1331, Some(1.32721e-3), Some(Ok(1.32721e-3))),
        ("feko/plate_plane.efe feko/plate_plane.hfe", 121, Some(1.46236e-3), None),
        ("feko/panel_line.efe feko/panel_line.hfe", 15, None, Some(Err("a line"))),
    ];
    for (files, points, local, average) in cases {
        let found = inspect(files).exits(0).json();
        let can_tell = files.contains("kk_nf") || files.contains("plate_plane");
        assert_eq!(found["physics"], if can_tell { "pass" } else { "cannot tell" }, "{files}");
        // The known values have five or six digits.
        let holds = |key: &str, expected: f64| (found[key].as_f64().unwrap() - expected).abs() <= 1e-5 * expected;
        assert!(found["points"] == points && local.is_none_or(|local| holds("peak_local_w_m2", local)), "{found}");
        match average {
            Some(Ok(average)) => assert!(holds("peak_average_w_m2", average), "{found}"),
            Some(Err(why)) => assert!(
                found["peak_average_w_m2"].is_null() && found["no_average"].as_str().unwrap().contains(why),
                "{found}"
            ),
            None => {}
        }
    }
}

#[test]
#[ignore = "reads ../shared"]
fn a_finite_element_export_shows_its_frequency_and_fails_at_another() {
    let files = "hfss/kk_nf_E.fld hfss/kk_nf_H.fld";
    assert!((inspect(files).json()["apparent_freq_ghz"].as_f64().unwrap() / 2.5 - 1.0).abs() < 0.02);
    assert_eq!(inspect(&format!("{files} --freq-ghz 2.5")).json()["physics"], "pass");
    inspect(&format!("{files} --freq-ghz 3")).exits(0).says("another wavelength");
}

#[test]
#[ignore = "reads ../shared"]
fn the_solvers_unusable_files_are_refused() {
    inspect("hfss/kk_nf_E_30mm.fld hfss/kk_nf_H.fld").exits(2).says("different grids or planes");
    inspect("hfss/locust_cylindrical_nan.fld").exits(2).says("no phase").says("cylindrical");
    inspect("feko/array_spherical.efe").exits(2).says("spherical coordinates");
    inspect("openems/patch_timedomain_E_xp.h5").exits(2).says("time-domain").says("dump types 10");
    inspect("comsol/patch_Ex_plane.txt").exits(2).says("only emw.Ex");
}

#[test]
#[ignore = "reads ../shared"]
fn the_5g_wizards_own_codebook_loads() {
    let scratch = Scratch::example();
    scratch.edit(
        "device.toml",
        "\"codebook.csv\"",
        &format!("{{ path = '{}', module = 'QTM0' }}", shared("formats/hfss/wizard_codebook.csv")),
    );
    scratch.pdchar("check device.toml").exits(0).says("10 beams, 5 pairs");
}
