//! Setting up a project: `init --from`, patterns, powers in watts, surfaces by band, and folders as projects.

use std::fs;

use crate::support::*;

const CHANNELS: [(&str, f64); 3] = [("low", 27.55), ("mid", 27.925), ("high", 28.3)];
const PATH: &str = "fields/{band}/{module}/port{port}_{channel}_{surface}.csv";

/// One of the example's exports.
struct Export {
    port: u32,
    channel: &'static str,
    ghz: f64,
    surface: &'static str,
    /// x, y and z in mm, the frequency, and the six parts of E and of H.
    rows: Vec<Vec<f64>>,
}

fn exports(scratch: &Scratch) -> Vec<Export> {
    let mut all = Vec::new();
    for surface in ["back", "right"] {
        for (channel, ghz) in CHANNELS {
            for port in 1..=8 {
                let text = scratch.read(&export(port, channel, surface));
                let rows = text.lines().filter_map(|line| line.split(',').map(|cell| cell.parse().ok()).collect());
                all.push(Export { port, channel, ghz, surface, rows: rows.collect() });
            }
        }
    }
    all
}

impl Export {
    fn place(row: &[f64]) -> String {
        format!("{:e} {:e} {:e}", row[0] * 1e-3, row[1] * 1e-3, row[2] * 1e-3)
    }

    fn parts<'a>(row: &'a [f64], field: &str) -> &'a [f64] {
        if field.eq_ignore_ascii_case("e") { &row[4..10] } else { &row[10..16] }
    }

    /// As HFSS's calculator writes it: the whole vector, or from `first` every `step`th part.
    fn fld(&self, field: &str, heading: &str, first: usize, step: usize) -> String {
        let mut text = format!("X, Y, Z, {heading}\n");
        for row in &self.rows {
            let parts = Self::parts(row, field).iter().skip(first).step_by(step);
            let parts: Vec<String> = parts.map(|part| format!("{part:e}")).collect();
            text += &format!("{}  {}\n", Self::place(row), parts.join(" "));
        }
        text
    }

    fn complex_fld(&self, field: &str) -> String {
        let q = field.to_uppercase();
        self.fld(field, &format!("Complex Vector data \"<{q}x,{q}y,{q}z>\""), 0, 1)
    }

    /// As one request of a Feko file. Both of the example's planes have 25 by 25 points.
    fn feko(&self, field: &str, request: &str) -> String {
        let [x, z] = if self.surface == "back" { [25, 1] } else { [1, 25] };
        let headings = ["x", "y", "z"].map(|axis| format!("\"Re({field}{axis})\" \"Im({field}{axis})\""));
        let mut text = format!(
            "#Request Name: {request}\n#Frequency: {:e}\n#Coordinate System: Cartesian\n#No. of X Samples: {x}\n\
             #No. of Y Samples: 25\n#No. of Z Samples: {z}\n#No. of Header Lines: 1\n# \"X\" \"Y\" \"Z\" {}\n",
            self.ghz * 1e9,
            headings.join(" ")
        );
        for row in &self.rows {
            let parts: Vec<String> = Self::parts(row, field).iter().map(|part| format!("{part:e}")).collect();
            text += &format!("{} {}\n", Self::place(row), parts.join(" "));
        }
        text + "\n"
    }
}

/// The example, with the densities of its own plain files in `clean`.
fn example() -> Scratch {
    let scratch = Scratch::example();
    scratch.pdchar("run device.toml --out clean --tables-only").exits(0);
    scratch
}

/// The same fields must give the same densities under any name.
#[track_caller]
fn assert_same_densities(scratch: &Scratch, folder: &str) {
    let found = scratch.table(&format!("{folder}/pd.csv"));
    let expected = scratch.table("clean/pd.csv");
    assert_eq!(found.len(), expected.len());
    assert!(worst_error_db(&found, &expected, PD_KEY, "pd_w_m2") < 1e-4);
}

fn write_flds(scratch: &Scratch, name: impl Fn(&Export, &str) -> String) {
    for export in exports(scratch) {
        for field in ["E", "H"] {
            scratch.write(&format!("sim/{}", name(&export, field)), export.complex_fld(field));
        }
    }
}

fn hfss_name(export: &Export, field: &str) -> String {
    let number = if export.surface == "back" { 2 } else { 4 };
    format!("Port{:02}_{:.0}MHz_S{number}_{field}.fld", export.port, export.ghz * 1e3)
}

fn init(scratch: &Scratch) -> Ran {
    scratch.write("new/codebook.csv", scratch.read("codebook.csv"));
    scratch.pdchar("init new --from sim")
}

#[track_caller]
fn assert_runs_once_filled_in(scratch: &Scratch) {
    scratch.fill_in("new/device.toml");
    scratch.pdchar("run new --tables-only").exits(0);
    assert_same_densities(scratch, "new/device-results");
}

#[test]
fn init_writes_the_project_and_a_run_refuses_until_the_powers_are_there() {
    let scratch = example();
    write_flds(&scratch, hfss_name);
    scratch.write("sim/notes.txt", "Exported on Monday.");
    scratch.write("sim/Port01_27550MHz_S2_E - Copy.fld", scratch.read("sim/Port01_27550MHz_S2_E.fld"));
    // The dipoles lie at the origin, so power leaves through z = -6 mm downward, and through x = 12 mm to the right.
    init(&scratch)
        .exits(0)
        .says("../sim/Port{port:02}_{freq_mhz}MHz_{surface}_{field}.fld")
        .says("n261: low 27.55 GHz, mid 27.925 GHz, high 28.3 GHz")
        .says("back (\"S2\"): at z = -6 mm; outward normal -z")
        .says("right (\"S4\"): at x = 12 mm; outward normal +x")
        .says("notes.txt: the format is not recognised")
        .says("E - Copy.fld: it holds one of E and H");
    assert_eq!(scratch.read("new/codebook.csv"), scratch.read("codebook.csv"));
    let refused = scratch.pdchar("run new").exits(2);
    refused
        .says("lacks sim_power_dbm")
        .says("total_uncertainty_db")
        .says("txagc_uncertainty_db")
        .says("either power_dbm");
    assert_runs_once_filled_in(&scratch);

    let filled = scratch.read("new/device.toml");
    scratch.pdchar("init new --from sim").exits(2).says("exists already");
    assert_eq!(scratch.read("new/device.toml"), filled);
}

#[test]
fn init_takes_other_namings() {
    let namings: [fn(&Export, &str) -> String; 4] = [
        |own, field| {
            let field = field.to_lowercase();
            // Windows allows no double quote in a name.
            let new = if cfg!(windows) { "'new'" } else { "\"new\"" };
            format!("run {{2}} {new}/{} 2mm/{field}-field (f={}) [{}].txt", own.surface, own.ghz, own.port)
        },
        |own, field| format!("qtm0_N261/{field}field/{}_{:.3}GHz_p{}.fld", own.surface, own.ghz, own.port),
        |own, field| format!("top_level/28GHz/{}/{}_{}_{field}.fld", own.surface, own.port, own.ghz),
        |own, field| {
            let ghz = own.ghz.to_string().replace('.', "p");
            format!("{}_{ghz}GHz_{}_port{}_{field}.fld", own.channel.to_uppercase(), own.surface, own.port)
        },
    ];
    for naming in namings {
        let scratch = example();
        write_flds(&scratch, naming);
        init(&scratch).exits(0).says("Every file is used");
        assert_runs_once_filled_in(&scratch);
    }
}

#[test]
fn init_leaves_open_a_frequency_that_no_file_gives() {
    let scratch = example();
    write_flds(&scratch, |own, field| format!("port{}_{}_{}_{field}.fld", own.port, own.channel, own.surface));
    init(&scratch).exits(0).says("power_dbm, channels_ghz");
    scratch.pdchar("check new").exits(2).says("n261 lacks channels_ghz");
    let channels = "channels_ghz = { low = 27.55, mid = 27.925, high = 28.3 }";
    scratch.edit("new/device.toml", "# channels_ghz = { low = ?, mid = ?, high = ? }", channels);
    assert_runs_once_filled_in(&scratch);
}

#[test]
fn init_refuses_what_is_ambiguous_and_writes_nothing() {
    let scratch = Scratch::example();
    write_flds(&scratch, |own, field| format!("old/{}", hfss_name(own, field)));
    write_flds(&scratch, |own, field| format!("new/{}", hfss_name(own, field)));
    init(&scratch).exits(2).says("both seem to be of n261 QTM0 back").says("`path`");

    fs::remove_dir_all(scratch.path("sim")).unwrap();
    write_flds(&scratch, |own, field| format!("{}_{}GHz_{}_{field}.fld", own.port + 20, own.ghz, own.surface));
    init(&scratch).exits(2).says("could be a port or a beam");

    fs::remove_dir_all(scratch.path("sim")).unwrap();
    write_flds(&scratch, hfss_name);
    scratch.edit("codebook.csv", "n261,4,QTM0", "n261,4,QTM1");
    init(&scratch).exits(2).says("give no module").says("`modules`");
    scratch.edit("codebook.csv", "n261,4,QTM1", "n257,4,QTM0");
    init(&scratch).exits(2).says("27.55 GHz is in n261 and n257").says("`bands`");
    assert!(!scratch.path("new/device.toml").exists());
}

#[test]
fn init_keeps_a_surface_whose_files_are_all_damaged() {
    let scratch = Scratch::example();
    write_flds(&scratch, hfss_name);
    for name in scratch.snapshot("sim").keys().filter(|name| name.contains("S4")) {
        scratch.write(&format!("sim/{name}"), "");
    }
    init(&scratch).exits(0).says("S4_E.fld is in the project, but cannot be used");
    scratch.fill_in("new/device.toml");
    scratch.pdchar("run new").exits(2).says("the file is empty");
}

#[test]
fn init_finds_the_shipped_handset() {
    let scratch = Scratch::new();
    let ran = scratch.pdchar_with("init . --from", &[&repository("simdata/handset/fields")]).exits(0);
    ran.says("{band}/{module}/port{port}/{surface}_{field}.h5").says("port_power.csv").says("Put the codebook");
    let read = |path: &str| scratch.read(path).parse::<toml::Table>().unwrap()["pd"].clone();
    let written = read("device.toml");
    let shipped = read(&repository("simdata/handset/device.toml"));
    assert_eq!(written["bands"], shipped["bands"]);
    assert_eq!(written["surfaces"], shipped["surfaces"]);
}

#[test]
fn real_and_imaginary_parts_may_have_their_own_files() {
    let scratch = example();
    for export in exports(&scratch) {
        for field in ["E", "H"] {
            for (first, part) in ["Real", "Imag"].into_iter().enumerate() {
                let heading = format!("Vector data \"{part}(<{field}x,{field}y,{field}z>)\"");
                let name = hfss_name(&export, &format!("{field}_{part}"));
                scratch.write(&format!("sim/{name}"), export.fld(field, &heading, first, 2));
            }
        }
    }
    init(&scratch).exits(0).says("{field}_{part:Real|Imag}.fld").says("Every file is used");
    assert_runs_once_filled_in(&scratch);
    // The cache must notice a change to an imaginary part alone.
    scratch.write("sim/Port01_27550MHz_S2_H_Imag.fld", "");
    scratch.pdchar("run new --tables-only").exits(2).says("Port01_27550MHz_S2_H_Imag.fld");
}

#[test]
fn one_file_may_hold_every_port() {
    let scratch = example();
    for ports in exports(&scratch).chunks(8) {
        for (field, kind) in [("E", "Electric"), ("H", "Magnetic")] {
            let mut text = format!("##File Type: {kind} near field\n##File Format: 4\n\n");
            for export in ports {
                text += &export.feko(field, &format!("Port{}", export.port));
            }
            let name = format!("{}_{}.{}fe", ports[0].channel, ports[0].surface, field.to_lowercase());
            scratch.write(&name, text);
        }
    }
    scratch.edit("device.toml", PATH, "{channel}_{surface}.{field:efe|hfe}");
    scratch.run().exits(2).says("needs either {port} or {beam}");
    scratch.append("block = 'Port{port}'");
    scratch.run().exits(0);
    assert_same_densities(&scratch, "out");
    assert!(!scratch.finding_codes().contains(&"duplicate-field".to_owned()));

    // The same files under other blocks are other work.
    scratch.edit("device.toml", "'Port{port}'", "'Port{port}0'");
    scratch.run().exits(2).says("Port10");
    scratch.edit("device.toml", "'Port{port}0'", "{ low = 'Port{port}', mid = 'Port{port}' }");
    scratch.run().exits(2).says("would read ports 1 and 2 from the same field");
}

#[test]
fn a_port_may_be_named_with_its_mode() {
    let scratch = example();
    let mut codebook = csv::Writer::from_writer(Vec::new());
    let columns = ["band", "beam_id", "module", "paired_with", "ports", "relative_power", "phase_deg"];
    codebook.write_record(columns).unwrap();
    for mut beam in scratch.table("codebook.csv") {
        beam.insert("ports".to_owned(), beam["ports"].replace(';', ":1;") + ":1");
        codebook.write_record(columns.map(|column| &beam[column])).unwrap();
    }
    scratch.write("codebook.csv", codebook.into_inner().unwrap());
    scratch.run().exits(2).says("{port:nomode} gives 1");
    scratch.edit("device.toml", "port{port}", "port{port:nomode}");
    scratch.run().exits(0);
    assert_same_densities(&scratch, "out");

    write_flds(&scratch, |own, field| format!("Port{}_1_{}GHz_{}_{field}.fld", own.port, own.ghz, own.surface));
    init(&scratch).exits(0).says("Port{port:_}_");
    assert_runs_once_filled_in(&scratch);

    scratch.edit("codebook.csv", "2:1;3:1,", "2:1;2:2,");
    scratch.run().exits(2).says("would read ports 2:1 and 2:2 from the same field");
}

#[test]
fn powers_may_be_in_watts() {
    let scratch = example();
    // 6 dBm is 3.981 mW. Twice that, from twice the drive, gives the same densities.
    scratch.edit("device.toml", "sim_power_dbm = 6.0", "sim_power_w = 0.007962143");
    scratch.edit("device.toml", "\npower_dbm = 30.0", "\npower_w = 2");
    scratch.run().exits(0);
    assert_same_densities(&scratch, "out");
    scratch.set("sim_power_dbm = 6.0");
    scratch.run().exits(2).says("sim_power_w and sim_power_dbm are both given");
}

#[test]
fn a_module_may_have_other_surfaces_in_another_band() {
    let scratch = example();
    // The same fields under a second band's name, so that the first band's densities are the reference.
    let codebook = scratch.read("codebook.csv");
    let (_, rows) = codebook.split_once('\n').unwrap();
    scratch.write("codebook.csv", codebook.clone() + &rows.replace("n261", "n257"));
    let band = "[pd.bands.n257]\nchannels_ghz = { low = 27.55, mid = 27.925, high = 28.3 }\n[pd.surfaces]";
    scratch.edit("device.toml", "[pd.surfaces]", band);
    scratch.edit("device.toml", "fields/{band}", "fields/n261");
    scratch.edit("device.toml", "[\"back\", \"right\"]", "{ n261 = ['back', 'right'] }");
    scratch.run().exits(2).says("QTM0 has beams in n257, but no surfaces there");
    scratch.edit("device.toml", "'right'] }", "'right'], n257 = ['right'] }");
    scratch.pdchar("run device.toml --out out").exits(0);

    let in_n257 = |name: &str| scratch.table(name).into_iter().filter(|row| row["band"] == "n257").collect::<Vec<_>>();
    let on_right: Vec<Record> =
        scratch.table("clean/pd.csv").into_iter().filter(|row| row["surface"] == "right").collect();
    assert_eq!(in_n257("out/pd.csv").len(), on_right.len());
    assert!(worst_error_db(&in_n257("out/pd.csv"), &on_right, &PD_KEY[1..], "pd_w_m2") < 1e-4);
    for (table, column) in [("limits", "worst_surface"), ("test_plan", "surface"), ("surface_ratios", "surface")] {
        let rows = in_n257(&format!("out/{table}.csv"));
        assert!(!rows.is_empty() && rows.iter().all(|row| row[column] == "right"), "{table}");
    }
    assert!(!scratch.finding_codes().contains(&"planes-differ".to_owned()));
}

#[test]
fn one_wrong_letter_is_one_error_with_the_nearest_names() {
    for (wrong, nearest) in
        [("fields/{band}/{module}/prot", "\"port1_low_back.csv\""), ("feilds/{band}/{module}/port", "\"fields\"")]
    {
        let scratch = Scratch::example();
        scratch.edit("device.toml", "fields/{band}/{module}/port", wrong);
        for command in ["check .", "run .", "plot . --band n261 --beam 2 -o map.png"] {
            let ran = scratch.pdchar(command).exits(2).says("All 48 files");
            let ran = ran.says(&format!("nearest names are {nearest}"));
            assert_eq!(ran.stderr.matches("error:").count(), 1, "{}", ran.stderr);
        }
    }
}

#[test]
fn a_pair_may_be_named_as_the_summary_prints_it() {
    let scratch = example();
    let explained = |beam: &str| scratch.pdchar(&format!("explain clean --band n261 --beam {beam}"));
    let expected = explained("2 --pair").exits(0).says("pair 2+130").stdout;
    assert_eq!(explained("2+130").exits(0).stdout, expected);
    assert_eq!(explained("130+2").exits(0).stdout, expected);
    explained("2+131").exits(2).says("did you mean 2+130?");
    let plotted = |beam: &str| scratch.pdchar(&format!("plot . --band n261 -o map.svg --phase 90 --beam {beam}"));
    plotted("2+130").exits(0);
    assert!(scratch.read("map.svg").contains("2+130"));
    plotted("2+131").exits(2).says("has no pair 2+131");
    plotted("2").exits(2).says("--phase needs a pair");
}

#[test]
fn a_folder_stands_for_its_one_project() {
    let scratch = Scratch::example();
    fs::rename(scratch.path("device.toml"), scratch.path("phone.toml")).unwrap();
    scratch.pdchar("run . --tables-only").exits(0);
    assert!(scratch.path("phone-results/limits.csv").exists());
    scratch.write("tablet.toml", scratch.read("phone.toml"));
    scratch.pdchar("check .").exits(2).says("several projects");
    scratch.pdchar("run fields").exits(2).says("holds no project file");
}

#[test]
fn an_input_among_the_results_is_refused_before_anything_moves() {
    let scratch = Scratch::example();
    scratch.write("other.toml", scratch.read("device.toml"));
    scratch.run().exits(0);
    scratch.pdchar("run other.toml device.toml --out both --tables-only").exits(0);
    let runs = [("out", "run . --out out"), ("both/other", "run other.toml device.toml --out both")];
    for (folder, command) in runs {
        let plan = format!("{folder}/test_plan.csv");
        scratch.edit(&plan, "expected_w_m2", "measured_w_m2");
        scratch.write("device.toml", scratch.read("other.toml"));
        scratch.set(&format!("measurements = '{plan}'"));
        let before = scratch.snapshot(folder);
        scratch.pdchar(command).exits(2).says("test_plan.csv: the project reads this file");
        assert!(scratch.snapshot(folder) == before);
    }
    // Under a name of its own it may lie there.
    fs::rename(scratch.path("out/test_plan.csv"), scratch.path("out/measured.csv")).unwrap();
    scratch.edit("device.toml", "both/other/test_plan.csv", "out/measured.csv");
    scratch.run().exits(0);
    assert!(!scratch.table("out/deltas.csv").is_empty());
}
