//! The housing: a plane at the wrong distance and a forgotten face are named, and the document gives the distances.

use crate::support::*;

fn without_the_top(scratch: &Scratch) {
    scratch.edit("device.toml", ", \"top\"]", "]");
    for name in scratch.snapshot("fields").keys().filter(|name| name.ends_with("_top.csv")) {
        std::fs::remove_file(scratch.path(&format!("fields/{name}"))).unwrap();
    }
}

#[test]
fn a_plane_over_a_quarter_millimetre_from_its_distance_is_named() {
    let scratch = Scratch::corner_example();
    scratch.run().exits(0);
    assert_eq!(scratch.doubts(), [""; 0]);

    scratch.restate("min_mm", "[-20, -30, -5.75]");
    scratch.run().exits(0);
    assert_eq!(scratch.doubts(), [""; 0]);
    scratch.restate("min_mm", "[-20, -30, -5.7]");
    scratch.run().exits(0);
    assert_eq!(scratch.places("distance-differs"), "n261 QTM0 back (2.30 mm outside, for 2 mm)");
    scratch.pdchar("check device.toml").exits(0).says("distance-differs");
    scratch.restate("back", "{ normal = '-z', distance_mm = 2.3 }");
    scratch.run().exits(0);
    assert_eq!(scratch.doubts(), [""; 0]);

    // The corner comes 3 / √2 mm nearer to its plane.
    scratch.restate("max_mm", "[23, 30, 6]");
    scratch.run().exits(0);
    let cutting = "n261 QTM0 corner (0.12 mm inside, for 2 mm); n261 QTM0 right (1.00 mm inside, for 2 mm)";
    assert_eq!(scratch.places("distance-differs"), cutting);
}

#[test]
fn a_surfaces_distance_is_the_one_that_the_laboratory_is_held_to() {
    let scratch = Scratch::example();
    scratch.restate("back", "{ normal = '-z', distance_mm = 5 }");
    scratch.write("lab.csv", "band,beam_id,surface,distance_mm,measured_w_m2\nn261,2,back,2,5\nn261,130,back,5,6\n");
    scratch.set("measurements = 'lab.csv'");
    scratch.run().exits(0);
    let places = scratch.places("condition-differs");
    assert!(places.contains("line 2") && !places.contains("line 3"), "{places}");
}

#[test]
fn a_near_face_without_a_surface_is_named_wherever_the_position_comes_from() {
    let scratch = Scratch::corner_example();
    // The plane 10 mm above the top is only reported, and so does not stand in for it.
    without_the_top(&scratch);
    scratch.run().exits(0);
    assert_eq!(scratch.places("face-not-evaluated"), "n261 QTM0 top (facing +y, 7 mm away)");

    scratch.edit("device.toml", "position_mm = [13, 23, 0]", "");
    scratch.run().exits(0);
    assert_eq!(scratch.doubts(), ["face-not-evaluated"]);
    assert!(scratch.places("face-not-evaluated").starts_with("n261 QTM0 top (facing +y"));

    // The project names no left face, but has one on the right.
    scratch.restate("min_mm", "[-5, -30, -6]");
    scratch.append("[[accept]]\ncode = 'face-not-evaluated'\nwhere = 'QTM0 top'\nreason = 'Made up.'");
    scratch.run().exits(0);
    assert_eq!(scratch.doubts(), ["face-not-evaluated"]);
    assert!(scratch.places("face-not-evaluated").starts_with("n261 QTM0 left (facing -x"));
}

#[test]
fn a_position_far_from_the_fields_cannot_hide_a_face() {
    let scratch = Scratch::corner_example();
    without_the_top(&scratch);
    scratch.restate("position_mm", "[13, 3, 0]");
    scratch.run().exits(0);
    assert_eq!(scratch.doubts(), ["face-not-evaluated"]);
    for elsewhere in ["[13, -3, 0]", "[13, 23, 10]"] {
        scratch.restate("position_mm", elsewhere);
        scratch.run().exits(0);
        assert_eq!(scratch.doubts(), ["position-differs", "face-not-evaluated"]);
    }
}

#[test]
fn a_farther_plane_stands_for_its_face_only_in_a_state_that_lists_it() {
    let scratch = Scratch::corner_example();
    without_the_top(&scratch);
    scratch.edit("device.toml", "reported_surfaces = [\"top_10mm\"]", "");
    scratch.edit("device.toml", "\"right\"]", "\"right\", \"top_10mm\"]");
    scratch.run().exits(0);
    assert_eq!(scratch.doubts(), ["face-not-evaluated"]);
    scratch.pdchar("init found --from fields").exits(0);
    assert!(scratch.read("found/device.toml").contains("\"top_10mm\""));
    scratch.append("[pd.states.apart]\nsurfaces = ['front', 'back', 'corner', 'right', 'top_10mm']");
    scratch.run().exits(0);
    assert_eq!(scratch.doubts(), [""; 0]);
}

#[test]
fn a_plane_that_is_askew_is_held_to_its_distance_over_the_whole_face() {
    // Turned by 1° about the housing's upper edge, the plane is 60 mm × sin 1° = 1.05 mm farther out at the lower one.
    let scratch = Scratch::corner_example();
    let frame = "origin_mm = [0, -0.14, -0.525], x_axis = [1, 0, 0], y_axis = [0, 0.99985, 0.01745]";
    scratch.restate("back", &format!("{{ normal = '-z', {frame} }}"));
    scratch.run().exits(0);
    assert_eq!(scratch.places("distance-differs"), "n261 QTM0 back (3.05 mm outside, for 2 mm)");
}

#[test]
fn the_faces_of_a_table_of_densities_are_checked_from_what_is_stated() {
    let scratch = Scratch::example_as_a_table();
    scratch.append("[pd.housing]\nmin_mm = [-40, -60, -4]\nmax_mm = [10, 60, 4]");
    scratch.run().exits(0).says("The faces were not checked");
    scratch.edit("device.toml", "[pd.modules.QTM0]", "[pd.modules.QTM0]\nposition_mm = [0, 0, 0]");
    scratch.pdchar("run device.toml --out out").exits(0);
    assert_eq!(scratch.places("face-not-evaluated"), "n261 QTM0 front (facing +z, 4 mm away)");
}

#[test]
fn a_state_with_its_own_exports_may_have_its_own_housing() {
    let scratch = Scratch::example();
    scratch.add_a_lid();
    scratch.append("housing = { min_mm = [-40, -60, -3], max_mm = [10, 60, 30] }");
    scratch.append("[pd.housing]\nmin_mm = [-40, -60, -4]\nmax_mm = [10, 60, 30]");
    scratch.pdchar("run device.toml --out out").exits(0);
    assert_eq!(scratch.places("distance-differs"), "n261 QTM0 back, state closed (3.00 mm outside, for 2 mm)");
    scratch.edit("device.toml", "{state}/", "open/");
    scratch.run().exits(2).says("closed has a housing of its own, but no exports of its own");
}

#[test]
fn a_housing_that_is_no_box_in_millimetres_is_refused() {
    let scratch = Scratch::example();
    scratch.append("[pd.housing]\nmin_mm = [0, 0, 0]\nmax_mm = [1, 1, 1]");
    let cases = [
        ("[0.036, 0.048, 0.008]", "housing measures 0.036 mm along x"),
        ("[36, -48, 8]", "housing has max_mm at or below min_mm in y"),
        ("[36, 48]", "max_mm is not a list of three numbers"),
        ("[36, 48, nan]", "max_mm is not a finite number"),
    ];
    for (corner, message) in cases {
        scratch.restate("max_mm", corner);
        scratch.run().exits(2).says(message);
    }
}

#[test]
fn the_document_gives_each_planes_distance_and_the_reason_for_each_no() {
    let scratch = Scratch::corner_example();
    scratch.pdchar("run device.toml --out out").exits(0);
    let xml = scratch.document_xml("out/report.docx");
    // The module lies at x = 13 and y = 23 mm, the left face at x = −20 mm, and the bottom at y = −30 mm.
    let expected = ["No, 33\u{A0}mm", "No, 53\u{A0}mm", "40 × 60 × 12 mm", "[0.707, 0.707, 0] for Corner", ">10.00<"];
    for text in expected {
        assert!(xml.contains(text), "{text}");
    }
}
