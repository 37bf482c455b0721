use super::shared;
use crate::support::*;

fn lg(name: &str) -> String {
    shared(&format!("filings/lg-v600/{name}"))
}

/// The filing's 12 validated beams, on the mid channel and on the two surfaces that it prints.
fn lg_project(validation: &str) -> Scratch {
    let scratch = Scratch::new();
    let rows = scratch.table(&lg("validation.csv"));
    let beams: std::collections::BTreeSet<String> = rows
        .iter()
        .map(|row| cells(row, &["band", "beam_id", "module", "ant_type"]).replace(' ', ",") + "\n")
        .collect();
    scratch.write("codebook.csv", format!("band,beam_id,module,ant_type\n{}", String::from_iter(beams)));
    let modules = [("QTM0", "right"), ("QTM1", "right"), ("QTM2", "left")]
        .map(|(name, side)| format!("[pd.modules.{name}]\nsurfaces = ['back', '{side}']\n"))
        .concat();
    let settings = "sim_power_dbm = 6\ntotal_uncertainty_db = 2.8\ntxagc_uncertainty_db = 2.8\nbands.n261.channels_ghz.mid = 27.925\nbands.n260.channels_ghz.mid = 38.5";
    scratch.write(
        "device.toml",
        format!(
            "[pd]\ncodebook = 'codebook.csv'\nsimulated = '{0}'\nmeasurements = '{0}'\n{settings}\n{modules}",
            lg(validation)
        ),
    );
    scratch
}

#[test]
#[ignore = "reads ../shared"]
fn lgs_delta_min_and_mid_channel_limits_come_out_of_its_table_clean_or_as_filed() {
    for validation in ["validation.csv", "as-filed/validation.tsv"] {
        let scratch = lg_project(validation);
        scratch.run().exits(0);
        // This codebook has only the validated beams, without their partners.
        assert_eq!(scratch.doubts(), ["no-pairs"]);
        let printed = records(&scratch.read(&lg("delta_min.csv")).replace("printed_delta_min_db", "delta_min_db"));
        let error = worst_error_db(
            &scratch.table("out/delta_min.csv"),
            &printed,
            &["band", "module", "ant_type"],
            "delta_min_db",
        );
        println!("delta_min: {error:.4} dB");
        assert!(printed.len() == 6 && error < TOLERANCE_DB);

        let (filed, mut equal) = (scratch.table(&lg("limits.csv")), Vec::new());
        for ours in scratch.table("out/limits.csv") {
            let filed = filed.iter().find(|row| cells(row, LIMIT_KEY) == cells(&ours, LIMIT_KEY)).unwrap();
            let above = number(&ours, "unrounded_dbm") - number(filed, "input_power_limit_dbm");
            assert!(above > -TOLERANCE_DB);
            equal.extend((above < TOLERANCE_DB).then(|| cells(&ours, &["band", "beam_id"])));
        }
        assert_eq!(equal, ["n261 44", "n260 40", "n260 18", "n260 164", "n260 157"]);
    }
}

#[test]
#[ignore = "reads ../shared"]
fn lgs_codebook_is_the_same_clean_as_shipped_and_as_filed() {
    let shipped = repository("codebooks/lg-v600/*.csv");
    let as_filed = format!(
        "{}', '{}', '{}",
        lg("as-filed/codebook_n261_qtm1.tsv"),
        shipped.replace('*', "n260*"),
        shipped.replace('*', "n261_QTM[02]")
    );
    let beams = [lg("codebook.csv"), shipped, as_filed].map(|codebook| {
        let scratch = lg_project("validation.csv");
        // A stand-in density for every beam and pair: only the codebook is under test.
        let rows = scratch
            .table(&lg("limits.csv"))
            .iter()
            .map(|row| cells(row, LIMIT_KEY).replace(' ', ",") + ",2,1,1\n")
            .collect::<String>();
        scratch.write("pd.csv", format!("W/m2\nband,module,beam_id,paired_with,back,left,right\n{rows}"));
        scratch.edit("device.toml", &format!("simulated = '{}'", lg("validation.csv")), "simulated = 'pd.csv'");
        scratch.edit("device.toml", "measurements =", "#");
        scratch.edit("device.toml", "'codebook.csv'", &format!("['{codebook}']"));
        scratch.run().exits(0);
        scratch.read("out/beams.csv")
    });
    assert!(beams[0].lines().count() == 181 && beams[1] == beams[0] && beams[2] == beams[0]);
}

#[test]
#[ignore = "reads ../shared"]
fn lgs_limits_and_checks_load_as_filed() {
    let scratch = lg_project("validation.csv");
    let limits = scratch.table(&lg("limits.csv"));
    let in_table_4_19 = limits.iter().filter(|row| cells(row, &["band", "module"]) == "n261 QTM0");
    let clean = in_table_4_19.map(|row| format!("{} {}\n", cells(row, LIMIT_KEY), row["input_power_limit_dbm"]));
    let clean = clean.collect::<String>().replace(' ', ",");
    scratch.write("clean.csv", format!("band,module,beam_id,paired_with,input_power_limit_dbm\n{clean}"));
    let filed = lg("as-filed/limits_n261_qtm0.tsv");
    scratch.pdchar_with("diff --deny=warnings clean.csv", &[&filed]).exits(0).says("No change in 45 limits");

    // A stand-in density for every beam and pair: only the reading of table 4-17 is under test.
    let rows = limits.iter().map(|row| cells(row, LIMIT_KEY).replace(' ', ",") + ",40,1,1\n").collect::<String>();
    scratch.write("pd.csv", format!("W/m2\nband,module,beam_id,paired_with,back,left,right\n{rows}"));
    scratch.edit("device.toml", &format!("simulated = '{}'", lg("validation.csv")), "simulated = 'pd.csv'");
    scratch.edit("device.toml", &lg("validation.csv"), &lg("as-filed/other_surfaces_n261.tsv"));
    scratch.edit("device.toml", "'codebook.csv'", &format!("'{}'", lg("codebook.csv")));
    scratch.run().exits(0);
    let found = scratch.table("out/deltas.csv");
    let expected = scratch.table(&lg("other_surfaces.csv"));
    let expected: Vec<&Record> = expected.iter().filter(|row| row["band"] == "n261").collect();
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        let case = ["module", "beam_id", "surface"];
        assert_eq!(cells(found, &case), cells(expected, &case));
        assert_eq!(found["purpose"], "check");
        assert_eq!(number(found, "power_dbm"), number(expected, "input_power_limit_dbm"));
        assert_eq!(number(found, "measured_w_m2"), number(expected, "measured_w_m2"));
    }
}

#[test]
#[ignore = "reads ../shared"]
fn lgs_validations_and_checks_raise_no_doubt_about_their_values() {
    let scratch = lg_project("validation.csv");
    let validations = scratch.table(&lg("validation.csv"));
    let limits = scratch.table(&lg("limits.csv"));
    let limit_dbm = |row: &Record| {
        let is_its_beam = |own: &&Record| cells(own, LIMIT_KEY) == cells(row, &["band", "module", "beam_id"]) + " ";
        number(limits.iter().find(is_its_beam).unwrap(), "input_power_limit_dbm")
    };
    // The filing prints its simulation at each beam's limit, and it is scaled to 6 dBm. No limit is compared here.
    let mut densities = "band,beam_id,surface,pd_w_m2\n".to_owned();
    let mut beams = std::collections::BTreeSet::new();
    for row in scratch.table(&lg("scaled_pd.csv")) {
        let pd_w_m2 = number(&row, "pd_w_m2").max(0.005) * 10f64.powf((6.0 - limit_dbm(&row)) / 10.0);
        densities += &format!("{},{pd_w_m2}\n", cells(&row, &["band", "beam_id", "surface"]).replace(' ', ","));
        beams.insert(cells(&row, &["band", "beam_id", "module"]).replace(' ', ",") + ",patch\n");
    }
    // One side of each module is printed only for the validated beams. The others get a stand-in there.
    for beam in &beams {
        let [band, beam_id, module, _] = beam.split(',').collect::<Vec<_>>()[..] else { unreachable!() };
        let side = [("QTM0", "right"), ("QTM1", "back"), ("QTM2", "left")].iter().find(|it| it.0 == module).unwrap().1;
        let case = format!("{band} {beam_id} {side}");
        let validated = validations.iter().find(|row| cells(row, &["band", "beam_id", "surface"]) == case);
        densities += &format!("{band},{beam_id},{side},{}\n", validated.map_or("0.1", |row| &row["simulated_w_m2"]));
    }
    scratch.write("pd.csv", densities);
    scratch.write("codebook.csv", format!("band,beam_id,module,ant_type\n{}", String::from_iter(beams)));
    let mut checks = "band,beam_id,surface,input.power.limit (dBm),measured_w_m2\n".to_owned();
    for row in scratch.table(&lg("other_surfaces.csv")).iter().filter(|row| !row["measured_w_m2"].is_empty()) {
        let columns = ["band", "beam_id", "surface", "input_power_limit_dbm", "measured_w_m2"];
        checks += &(cells(row, &columns).replace(' ', ",") + "\n");
    }
    scratch.write("checks.csv", checks);
    let validation = format!("'{}'", lg("validation.csv"));
    scratch.edit("device.toml", &format!("simulated = {validation}"), "simulated = 'pd.csv'");
    scratch.edit("device.toml", &validation, &format!("[{validation}, 'checks.csv']"));
    let project = scratch.read("device.toml");
    let modules = "[pd.modules.QTM0]\nsurfaces = ['back', 'right', 'front', 'left']\n\
        [pd.modules.QTM1]\nsurfaces = ['back', 'right', 'front', 'left', 'top']\n\
        [pd.modules.QTM2]\nsurfaces = ['back', 'right', 'front', 'left', 'top']\n";
    scratch.write("device.toml", project.split("[pd.modules").next().unwrap().to_owned() + modules);
    scratch.run().exits(0);

    let deltas = scratch.table("out/deltas.csv");
    assert_eq!((validations.len(), deltas.iter().filter(|row| !row["delta_db"].is_empty()).count()), (24, 24 + 15));
    // This codebook has no partners.
    assert_eq!(scratch.doubts(), ["no-pairs"], "{}", scratch.read("out/findings.csv"));
    assert!(scratch.table("out/delta_min.csv").iter().all(|group| group["provisional"] == "false"));
}

/// Works out a filing's table without the columns that give the answers away, and holds our
/// verdict on each row to the one given there. Returns the counts of yes and no.
fn verdicts(command: &str, name: &str) -> (usize, usize) {
    let scratch = Scratch::new();
    let (text, mut stripped) =
        (scratch.read(&shared(&format!("filings/{name}.csv"))), csv::Writer::from_path(scratch.path("t.csv")).unwrap());
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
    let rows: Vec<csv::StringRecord> = reader.records().map(Result::unwrap).collect();
    for row in &rows {
        stripped
            .write_record(
                row.iter()
                    .zip(&rows[0])
                    .filter(|(_, name)| !name.contains("computed") && !name.contains("agrees"))
                    .map(|(cell, _)| cell),
            )
            .unwrap();
    }
    drop(stripped);
    let ran = scratch.pdchar(&format!("sar {command} t.csv"));
    let whole = scratch.pdchar_with(&format!("sar {command}"), &[&shared(&format!("filings/{name}.csv"))]);
    scratch.write("again.csv", &ran.stdout);
    for printed in [whole.stderr, scratch.pdchar(&format!("sar {command} again.csv")).stderr] {
        assert!(!printed.contains("column-not-read"), "{name}: {printed}");
    }
    let ours: Vec<String> = ran.records().iter().map(|row| row["agrees"].clone()).collect();
    assert_eq!(ours, records(&text).iter().map(|row| row["agrees"].clone()).collect::<Vec<_>>(), "{name}");
    let [yes, no] = ["yes", "no"].map(|verdict| ours.iter().filter(|own| *own == verdict).count());
    // One of LG's rows prints a target that is too high.
    let ran = ran.exits(i32::from(no > 0 || name.starts_with("lg")));
    let unexpected = ["not-checked", "column-not-read", "unit-assumed", "keys-differ", "limit-raised"];
    for code in unexpected.map(|code| format!("warning [{code}]")) {
        assert!(!ran.stderr.contains(&code), "{name}: {}", ran.stderr);
    }
    (yes, no)
}

#[test]
#[ignore = "reads ../shared"]
fn the_filings_sar_arithmetic_agrees_except_where_it_is_wrong() {
    let cases = [
        ("plimit --target-1g 1.13 --target-10g 2.83", "lg-v600/sar_measurements", (465, 0)),
        ("reported", "samsung-a405/reported_sar", (101, 0)),
        ("simultaneous", "samsung-a405/simultaneous", (6, 0)),
        ("exclusion", "samsung-a405/exclusion", (2, 0)),
        ("tissue", "samsung-a405/tissue_checks", (40, 0)),
        ("system-check", "samsung-a405/system_checks", (32, 0)),
        ("dipole", "dipole-certificates/dipole_sar", (24, 0)),
        ("dipole", "dipole-certificates/return_loss", (12, 0)),
        ("proximity", "dipole-certificates/proximity", (6, 0)),
        ("reported", "biotronik-smart4g/reported_sar", (27, 1)),
        ("reported", "biotronik-smart4g/repeatability", (5, 0)),
        ("power-sum", "biotronik-smart4g/frame_average", (0, 12)),
        ("system-check", "biotronik-smart4g/system_checks", (4, 4)),
        ("tissue", "biotronik-smart4g/tissue_checks", (20, 0)),
        ("exclusion", "biotronik-smart4g/exclusion_fcc", (12, 0)),
        ("exclusion --rule ised", "biotronik-smart4g/exclusion_ised", (0, 12)),
        ("uncertainty", "biotronik-smart4g/uncertainty_budget", (26, 1)),
    ];
    for (command, name, counts) in cases {
        assert_eq!(verdicts(command, name), counts, "{name}");
    }
    for (command, name) in [("reported", "reported_sar"), ("simultaneous", "simultaneous")] {
        let [table, summary] = [name, "summary"].map(|name| shared(&format!("filings/samsung-a405/{name}.csv")));
        let rows = Scratch::new()
            .pdchar_with(&format!("sar {command} --summary"), &[&table, "--printed", &summary])
            .exits(0)
            .records();
        assert_eq!(rows.iter().filter(|row| row["agrees"] == "yes").count(), 10);
    }
}

#[test]
#[ignore = "reads ../shared"]
fn sar_tables_as_filed_give_what_their_transcriptions_give() {
    let cases = [
        ("plimit --target-1g 1.13 --target-10g 2.83", "lg-v600", "plimit_a1", "sar_measurements", "plimit_dbm"),
        ("reported", "samsung-a405", "results_gsm850", "reported_sar", "reported_sar_w_kg"),
        ("power-sum", "biotronik-smart4g", "powers", "frame_average", "frame_power_dbm"),
        ("system-check", "biotronik-smart4g", "system_checks", "system_checks", "delta_pct"),
    ];
    for (command, filing, as_filed, clean, result) in cases {
        let path = shared(&format!("filings/{filing}/as-filed/{as_filed}.tsv"));
        let ran = Scratch::new().pdchar_with(&format!("sar {command}"), &[&path]);
        assert!(!ran.stderr.contains("warning"), "{as_filed}: {}", ran.stderr);
        let expected = Scratch::new().table(&shared(&format!("filings/{filing}/{clean}.csv")));
        let found = ran.records();
        assert!(found.len() >= 6);
        for (found, expected) in found.iter().zip(&expected) {
            assert!((number(found, result) - number(expected, &format!("computed_{result}"))).abs() < 0.006);
            assert_eq!(found["agrees"], expected["agrees"], "{as_filed}");
        }
    }
}
