//! Planes at any angle: turning a whole device changes no density and no limit.

use std::fmt::Write;

use glam::{DMat3, DVec3, EulerRot};
use proptest::prelude::*;

use crate::support::*;

const SETTINGS: [&str; 4] = [
    "metric = 'total'\nwindow = 'square'",
    "metric = 'tot+'\nwindow = 'rotating'",
    "metric = 'tot+'\nwindow = 'square'",
    "metric = 'total'\nwindow = 'rotating'",
];

/// The surfaces of the example, with the names of their normals.
const NORMALS: [(&str, &str, DVec3); 2] = [("back", "-z", DVec3::NEG_Z), ("right", "+x", DVec3::X)];

#[derive(Clone, Copy, Debug)]
struct Motion {
    turn: DMat3,
    shift_mm: DVec3,
}

impl Motion {
    fn new([x_deg, y_deg, z_deg]: [f64; 3], shift_mm: [f64; 3]) -> Self {
        let turn = DMat3::from_euler(EulerRot::XYZ, x_deg.to_radians(), y_deg.to_radians(), z_deg.to_radians());
        Self { turn, shift_mm: shift_mm.into() }
    }

    fn oblique() -> Self {
        Self::new([30.0, 20.0, 50.0], [11.0, -7.0, 23.0])
    }

    fn moved_mm(self, point_mm: DVec3) -> DVec3 {
        self.turn * point_mm + self.shift_mm
    }

    /// Rewrites the exports in global coordinates, with six digits and each in another order.
    fn apply_to_exports(self, scratch: &Scratch) {
        for name in scratch.snapshot("fields").keys().map(|name| format!("fields/{name}")) {
            scratch.edit_rows(&name, |row| {
                let position_mm = self.moved_mm(DVec3::from_slice(row));
                position_mm.write_to_slice(row);
                // E and H start in these columns, with the real and the imaginary parts in turn.
                for first in [4, 5, 10, 11] {
                    let columns = [first, first + 2, first + 4];
                    let turned = self.turn * DVec3::from(columns.map(|column| row[column]));
                    columns.into_iter().zip(turned.to_array()).for_each(|(column, value)| row[column] = value);
                }
                row.iter_mut().for_each(|value| *value = format!("{value:.5e}").parse().unwrap());
                true
            });
            let text = scratch.read(&name);
            let mut lines: Vec<&str> = text.lines().collect();
            lines[2..].sort_by_cached_key(|line| *blake3::hash(line.as_bytes()).as_bytes());
            scratch.write(&name, lines.join("\n") + "\n");
        }
    }

    fn state_normals(self, scratch: &Scratch) {
        for (surface, _, normal) in NORMALS {
            scratch.restate(surface, &format!("{{ normal = {:.4} }}", self.turn * normal));
        }
    }

    /// Declares that the exports, as they are, were made in a frame that has moved with the device.
    fn state_frames(self, scratch: &Scratch) {
        let Self { turn, shift_mm } = self;
        let frame = format!("origin_mm = {shift_mm}, x_axis = {}, z_axis = {}", turn.x_axis, turn.z_axis);
        for (surface, normal, _) in NORMALS {
            scratch.restate(surface, &format!("{{ normal = '{normal}', {frame} }}"));
        }
    }
}

/// The example on one channel and a graded mesh, so that no axis of a plane could be taken for another.
fn graded_example(settings: &str) -> Scratch {
    let scratch = Scratch::example();
    scratch.restate("channels_ghz", "{ mid = 27.925 }");
    for name in scratch.snapshot("fields").keys().map(|name| format!("fields/{name}")) {
        if name.contains("_mid_") {
            scratch.edit_rows(&name, |row| ![-22.0, -18.0, 20.0].contains(&row[1]) && row[0] != -22.0);
        } else {
            std::fs::remove_file(scratch.path(&name)).unwrap();
        }
    }
    scratch.set(settings);
    scratch
}

struct Outcome {
    densities: Vec<Record>,
    limits: Vec<Record>,
    doubts: Vec<String>,
}

impl Outcome {
    fn of(scratch: &Scratch) -> Self {
        scratch.run().exits(0);
        Self {
            densities: scratch.table("out/pd.csv"),
            limits: scratch.table("out/limits.csv"),
            doubts: scratch.doubts(),
        }
    }

    #[track_caller]
    fn assert_is_moved(&self, original: &Self, motion: Motion) {
        assert!(worst_error_db(&self.densities, &original.densities, PD_KEY, "pd_w_m2") < TOLERANCE_DB);
        assert!(worst_error_db(&self.limits, &original.limits, LIMIT_KEY, "unrounded_dbm") < TOLERANCE_DB);
        assert_eq!(self.doubts, original.doubts);
        // The first beam is one dipole, which has a single peak on the back.
        let position_mm =
            |outcome: &Self| DVec3::from(["x_mm", "y_mm", "z_mm"].map(|axis| number(&outcome.densities[0], axis)));
        assert!(position_mm(self).distance(motion.moved_mm(position_mm(original))) < 0.3);
    }
}

#[test]
fn a_device_at_any_angle_has_the_same_densities_and_limits_in_global_and_in_local_coordinates() {
    let angle_deg = || prop_oneof![3 => -180.0..180.0, 1 => (-4..4).prop_map(|steps| 45.0 * f64::from(steps))];
    for settings in SETTINGS {
        let original = Outcome::of(&graded_example(settings));
        let motions = ([angle_deg(), angle_deg(), angle_deg()], [-90.0..90.0, -90.0..90.0, -90.0..90.0]);
        let holds = |(angles_deg, shift_mm)| {
            let motion = Motion::new(angles_deg, shift_mm);
            let scratch = graded_example(settings);
            motion.state_frames(&scratch);
            Outcome::of(&scratch).assert_is_moved(&original, motion);
            motion.apply_to_exports(&scratch);
            motion.state_normals(&scratch);
            Outcome::of(&scratch).assert_is_moved(&original, motion);
            Ok(())
        };
        runner(4).run(&motions, holds).unwrap();
    }
}

/// Rewrites the example's exports as a Feko request that has moved with the device.
fn as_feko_request(scratch: &Scratch, Motion { turn, shift_mm }: Motion) {
    for (name, bytes) in scratch.snapshot("fields") {
        let text = String::from_utf8(bytes).unwrap();
        let rows: Vec<Vec<f64>> =
            text.lines().filter_map(|line| line.split(',').map(|cell| cell.parse().ok()).collect()).collect();
        for (field, first) in [("E", 4), ("H", 10)] {
            let vector = |vector: DVec3| format!("({}, {}, {})", vector.x, vector.y, vector.z);
            let mut file =
                format!("##File Type: Near Field\n#Frequency: 2.7925E+10\n#Origin: {}\n", vector(shift_mm / 1e3));
            writeln!(file, "#U-Vector: {}\n#V-Vector: {}", vector(turn.x_axis), vector(turn.y_axis)).unwrap();
            for (axis, name) in ["X", "Y", "Z"].into_iter().enumerate() {
                let lines: std::collections::BTreeSet<u64> = rows.iter().map(|row| row[axis].to_bits()).collect();
                writeln!(file, "#No. of {name} Samples: {}", lines.len()).unwrap();
            }
            let columns = ["x", "y", "z"].map(|axis| format!("\"Re({field}{axis})\" \"Im({field}{axis})\"")).join(" ");
            writeln!(file, "#No. of Header Lines: 1\n# \"X\" \"Y\" \"Z\" {columns}").unwrap();
            for row in &rows {
                let numbers = row[..3].iter().map(|mm| mm / 1e3).chain(row[first..first + 6].iter().copied());
                writeln!(file, "{}", Vec::from_iter(numbers.map(|number| format!("{number:E}"))).join(" ")).unwrap();
            }
            scratch.write(&format!("fields/{}", name.replace(".csv", &format!("_{field}.txt"))), file);
        }
        std::fs::remove_file(scratch.path(&format!("fields/{name}"))).unwrap();
    }
    scratch.edit("device.toml", "{surface}.csv", "{surface}_{field}.txt");
}

#[test]
fn a_turned_feko_request_brings_its_frame_and_takes_a_normal_in_either() {
    let scratch = graded_example("metric = 'n+'");
    let original = Outcome::of(&scratch);
    as_feko_request(&scratch, Motion::oblique());
    // Such a project once had to accept its frame.
    scratch.append("[[accept]]\ncode = 'local-frame'\nreason = 'The normals are in the frame of the request.'");
    Outcome::of(&scratch).assert_is_moved(&original, Motion::oblique());
    Motion::oblique().state_normals(&scratch);
    Outcome::of(&scratch).assert_is_moved(&original, Motion::oblique());
    Motion::oblique().state_frames(&scratch);
    scratch.run().exits(2).says("the file states its own frame, and the project states one too");
}

#[test]
fn the_normal_is_checked_against_the_points_and_gives_the_side() {
    let scratch = Scratch::corner_example();
    scratch.restate("corner", "{ normal = [1, 0.7, 0] }");
    scratch.run().exits(0);
    assert!(scratch.places("flux-against-normal").contains("across [0.7071, 0.7071, 0], which is 10° away"));
    scratch.set("metric = 'n+'");
    scratch.run().exits(2).says("the normal of n261 QTM0 corner is [0.8192, 0.5735, 0], but the plane lies across");
    scratch.restate("corner", "[-1, -1, 0]");
    scratch.run().exits(1).says("The net flux does not run along the declared normal");
}

#[test]
fn the_physics_test_names_its_mistakes_on_a_tilted_plane() {
    let scratch = Scratch::corner_example();
    scratch.spoil("port1_mid_corner", |e, h| (e.conj(), h.conj()));
    // Without their parts along [1, 1, 0], the x and y components are each other's negative.
    scratch.edit_rows(&export(2, "mid", "corner"), |row| {
        for x in [4, 5, 10, 11] {
            row[x] = (row[x] - row[x + 2]) / 2.0;
            row[x + 2] = -row[x];
        }
        true
    });
    scratch.run().exits(0).says("the other time factor").says("The parts along the plane's normal are zero");
}

#[test]
fn a_mistake_in_a_frame_or_a_normal_is_named() {
    let scratch = Scratch::example();
    let cases = [
        ("{ normal = [0, 0, 0] }", "normal has the length zero"),
        ("{ normal = [1, 1] }", "normal is not a list of three numbers"),
        ("{ normal = 'xy' }", "or a vector"),
        ("{ origin_mm = [0, 0, 0], x_axis = [1, 0, 0] }", "back lacks z_axis"),
        ("{ x_axis = [1, 0, 0], z_axis = [0, 0, 1] }", "back lacks origin_mm"),
        ("{ origin_mm = [0, 0, 0], x_axis = [1, 0, 1], z_axis = '+z' }", "back has 45° between x_axis and z_axis"),
        ("{ origin_mm = [0, 0, 0], x_axis = [0, 0, 2], z_axis = '+z' }", "back has 0° between x_axis and z_axis"),
        ("{ distance_mm = -2 }", "distance_mm is -2, outside 0 to 200"),
    ];
    for (surface, message) in cases {
        scratch.restate("back", surface);
        scratch.run().exits(2).says(message).says("device.toml, line");
    }
}

#[test]
fn inspect_gives_the_same_figures_on_a_tilted_plane() {
    let scratch = graded_example("");
    let file = export(1, "mid", "back");
    let inspect = |normal: &str| {
        scratch.pdchar_with(&format!("inspect {file} --json --metric tot+ --normal"), &[normal]).exits(0).json()
    };
    let original = inspect("-z");
    Motion::oblique().apply_to_exports(&scratch);
    let turned = inspect(&format!("{:.3}", Motion::oblique().turn * DVec3::NEG_Z));
    for key in ["peak_local_w_m2", "peak_average_w_m2", "net_power_w"] {
        assert!((turned[key].as_f64().unwrap() / original[key].as_f64().unwrap() - 1.0).abs() < 1e-3, "{key}");
    }
    assert_eq!([&turned["shape"], &turned["physics"]], ["plane", "pass"]);
}

#[test]
fn init_finds_tilted_planes_and_keeps_the_users_names() {
    let names = [
        ["Corner_2mm", "Corner_10mm", "Back_2mm"],
        ["TopRightCorner", "lid", "back"],
        ["Corner_2mm", "Corner_10mm", "Lid 2mm"],
    ];
    for [corner, farther, back] in names {
        let scratch = Scratch::corner_example();
        for (name, bytes) in scratch.snapshot("fields") {
            let Some((start, surface)) = name.split_once("_mid_") else { continue };
            let renamed = match surface {
                "corner.csv" => corner,
                "top_10mm.csv" => farther,
                "back.csv" => back,
                _ => continue,
            };
            scratch.write(&format!("exports/{start}_{renamed}.csv"), bytes);
        }
        scratch.write("new/codebook.csv", scratch.read("codebook.csv"));
        scratch.pdchar("init new --from exports").exits(0).says("Every file is used");
        let project = scratch.read("new/device.toml");
        assert!(project.contains(&format!("\n{corner} = [0.7071, 0.7071, 0] ")), "{project}");
        assert!(project.contains(&format!("\n{farther} = \"+y\" ")), "{project}");
        scratch.fill_in("new/device.toml");
        scratch.edit("new/device.toml", "# metric = \"total\"", "metric = \"n+\"");
        scratch.pdchar("run new --out out --tables-only").exits(0);
    }
}
