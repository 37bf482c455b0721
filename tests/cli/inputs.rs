//! The ways in which the same device can be given.

use crate::support::*;

/// The example, and its limits before `change`, which must leave them as they are.
#[track_caller]
fn assert_same_limits(change: impl Fn(&Scratch)) {
    let scratch = Scratch::example();
    scratch.write("m.csv", MEASUREMENTS);
    scratch.set("measurements = 'm.csv'");
    scratch.pdchar("run device.toml --out clean --tables-only").exits(0);
    change(&scratch);
    scratch.run().exits(0);
    assert_eq!(scratch.doubts(), [""; 0]);
    assert!(
        worst_error_db(
            &scratch.table("out/limits.csv"),
            &scratch.table("clean/limits.csv"),
            &LIMIT_KEY[2..],
            "unrounded_dbm"
        ) < 0.001
    );
}

#[test]
fn a_runs_own_densities_read_back() {
    assert_same_limits(|scratch| scratch.use_table("clean/pd.csv"));
}

#[test]
fn a_runs_own_beams_and_deltas_read_back() {
    assert_same_limits(|scratch| {
        scratch.edit("device.toml", "\"codebook.csv\"", "'clean/beams.csv'");
        scratch.edit("device.toml", "'m.csv'", "'clean/deltas.csv'");
    });
}

#[test]
fn rms_values_with_the_other_time_factor() {
    assert_same_limits(|scratch| {
        scratch.spoil("", |e, h| (e.conj() / 2f64.sqrt(), h.conj() / 2f64.sqrt()));
        scratch.set("phasors = 'rms'");
        scratch.append("time_factor = 'exp(-iωt)'");
    });
}

#[test]
fn headings_that_the_project_explains() {
    assert_same_limits(|scratch| {
        let text = "밴드,beam_id,surface,측정값,Probe\nn261,2,back,5,E2\nn261,130,back,6,E2\n";
        scratch.write("m.csv", encoding_rs::EUC_KR.encode(text).0);
        let columns = "{ '밴드' = 'band', '측정값' = 'measured_w_m2' }";
        let declaration = format!("{{ path = 'm.csv', encoding = 'cp949', columns = {columns}, ignore = ['Probe'] }}");
        scratch.edit("device.toml", "'m.csv'", &declaration);
        scratch
            .pdchar("check device.toml")
            .exits(0)
            .says("측정값")
            .says("1 is 1 W/m², from the project")
            .says("ignored");
    });
}

#[test]
fn densities_with_a_column_per_surface_as_filed() {
    assert_same_limits(|scratch| {
        let mut text = "Table 2. PD of Ant J\nNo.;Module;Beam ID_1;Beam ID_2;Channel;4cm² PD (mW/cm²);;;max ratio\n;;;;;S2 (Back);S4;Top;Back\n".to_owned();
        for (index, both) in scratch.table("clean/pd.csv").chunks(2).enumerate() {
            let [back, right] =
                [0, 1].map(|surface| (number(&both[surface], "pd_w_m2") / 10.0).to_string().replace('.', ","));
            let module = if index == 0 { "QTM#0" } else { "" };
            text += &format!(
                "{index};{module};{};{back};{right};-;100%\n",
                cells(&both[0], &["beam_id", "paired_with", "channel"]).replace(' ', ";").to_uppercase()
            );
        }
        scratch.write("filed.csv", text);
        scratch.use_table("filed.csv");
    });
}

#[test]
fn a_5g_wizard_codebook() {
    assert_same_limits(|scratch| {
        let row = |beam: &Record| {
            cells(beam, &["beam_id", "ports", "relative_power", "phase_deg", "paired_with"])
                .replacen(' ', " module1 ", 1)
                .replace(' ', ",")
                + "\n"
        };
        scratch.write(
            "w.csv",
            format!(
                "Beam_ID,Module_Name,Ant_Feed,Amplitude,Phase,Paired_With\n{}",
                scratch.table("codebook.csv").iter().map(row).collect::<String>()
            ),
        );
        scratch.edit("device.toml", "\"codebook.csv\"", "{ path = 'w.csv', module = 'QTM0', amplitude = 'watts' }");
    });
}

#[test]
fn an_antenna_type_in_several_spellings_has_one_delta_min() {
    assert_same_limits(|scratch| {
        scratch.edit("codebook.csv", "0,QTM0,dipole,AG0,128", "0,ＱＴＭ0,Dipole.,AG0 (V),128");
        scratch.edit("codebook.csv", "dipole,AG1", "ｄｉｐｏｌｅ,AG1");
        scratch.edit("m.csv", "measured_w_m2", "Measured W M2");
    });
}

#[test]
fn a_project_written_on_windows() {
    assert_same_limits(|scratch| {
        scratch.edit(
            "device.toml",
            "\"fields/{band}/{module}/port{port}_{channel}_{surface}.csv\"",
            r"'fields\{band}\{module}\port{port}_{channel}_{surface}.csv'",
        );
        let text = format!("\u{FEFF}{}", scratch.read("device.toml").replace('\n', "\r\n"));
        scratch.write("device.toml", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    });
}

#[test]
fn a_table_of_powers_and_a_slice_of_a_volume() {
    assert_same_limits(|scratch| {
        for (port, channel) in (1..=8).flat_map(|port| ["low", "mid", "high"].map(|channel| (port, channel))) {
            let name = export(port, channel, "back");
            scratch.edit_rows(&name, |row| {
                row[4..].iter_mut().for_each(|value| *value *= f64::from(port));
                true
            });
            let plane = scratch.read(&name);
            scratch.write(&name, plane.clone() + &plane.splitn(3, '\n').last().unwrap().replace(",-6,2", ",-9,2"));
        }
        scratch.write(
            "p.csv",
            format!("port,incident_w\n{}", (1..=8).map(|port| format!("{port},{}\n", port * port)).collect::<String>()),
        );
        let back = "[[pd.fields]]\nsurfaces = ['back']\nslice = 'z=-6mm'\npower = 'p.csv'\npath = 'fields/n261/QTM0/port{port}_{channel}_back.csv'\n";
        scratch.edit("device.toml", "[[pd.fields]]\n", &format!("{back}[[pd.fields]]\nsurfaces = 'right'\n"));
    });
}

#[test]
fn exports_per_beam_need_no_weights() {
    let scratch = Scratch::example();
    scratch.run().exits(0);
    let per_port = scratch.table("out/limits.csv");
    // Beams 0 and 128 are ports 2 and 6 alone.
    scratch.write("codebook.csv", "beam_id,paired_with\n2,6\n6,2\n");
    scratch.edit("device.toml", "port{port}", "port{beam}");
    scratch.run().exits(0);
    let limits = |rows: &[Record], picked: [usize; 3]| picked.map(|row| rows[row]["unrounded_dbm"].clone());
    assert_eq!(limits(&scratch.table("out/limits.csv"), [0, 1, 2]), limits(&per_port, [0, 5, 10]));
}

#[test]
fn large_exports_per_beam_are_taken_a_pair_at_a_time_and_give_the_same() {
    let scratch = Scratch::example();
    scratch.write("codebook.csv", "beam_id,paired_with\n1,7\n2,6\n3,\n6,2\n7,1\n");
    scratch.edit("device.toml", "port{port}", "port{beam}");
    scratch.pdchar("run device.toml --out together").exits(0);
    // The size of the first beam's file stands for all.
    let first = export(1, "mid", "back");
    scratch.write(&first, scratch.read(&first) + &format!("{}\n", " ".repeat(999)).repeat(4200));
    scratch.pdchar("run device.toml --out apart").exits(0);
    let mut together = scratch.results("together");
    together.retain(|name, _| name.ends_with(".csv") || name.ends_with(".png"));
    let apart = scratch.results("apart");
    assert!(together.iter().all(|(name, bytes)| apart[name] == *bytes));
    assert_eq!(scratch.pdchar("run device.toml --out apart --json").json()["units"]["computed"], 0);

    scratch.edit_rows(&export(3, "mid", "back"), |row| row[0] < 15.0);
    scratch.run().exits(2).says("the beams lie on different grids").says("port3_mid_back.csv 20 x 25 points");
}

#[test]
fn an_empty_power_among_other_powers_is_refused_also_without_a_column_of_bands() {
    let scratch = Scratch::example();
    scratch.write("lab.csv", "beam_id,surface,power_dbm,measured_w_m2\n2,back,3,2.5\n130,back,,6\n");
    scratch.set("measurements = 'lab.csv'");
    scratch.run().exits(2).says("power_dbm is empty");
}

#[test]
fn names_stay_text_in_every_output() {
    let scratch = Scratch::example();
    scratch.run().exits(0);
    scratch.edit("device.toml", "Example: four", "</script><script>alert(1)</script> 안테나 天线");
    scratch.edit("device.toml", "{module}", "QTM0");
    scratch.edit("device.toml", "modules.QTM0", "modules.'=1+1/../../<b>x'");
    scratch.edit("codebook.csv", "QTM0", "=1+1/../../<b>x");
    scratch.append("[report]\nmodel = '<script>alert(1)</script> 안테나 天线'");
    scratch.pdchar("run device.toml --out odd").exits(0);
    let files = scratch.results("odd");
    assert!(
        files.keys().all(|name| !name.contains("..") && name.matches('/').count() <= 1)
            && files.keys().any(|name| name.starts_with("plots/map_"))
    );
    let page = scratch.read("odd/report.html");
    let document = scratch.document_xml("odd/report.docx");
    for text in [&page, &document] {
        assert!(text.contains("안테나 天线") && !text.contains("<b>x") && !text.contains("<script>alert"));
    }
    assert!(
        files
            .iter()
            .filter(|(name, _)| name.ends_with(".csv"))
            .all(|(_, bytes)| !String::from_utf8_lossy(bytes).replace('"', "").contains(",=1+1"))
    );
    scratch.pdchar("diff odd odd/pd_char.xlsx#limits").exits(0);
    scratch.pdchar("explain odd --band n261 --beam 0").exits(0).says("n261 =1+1/../../<b>x beam 0");
}
