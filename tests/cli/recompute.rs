//! A reviewer who has only the documents can recompute every limit, and finds every simulated density.

use std::collections::HashMap;

use regex::bytes::Regex;

use crate::support::*;

struct DocumentTable {
    caption: String,
    rows: Vec<Record>,
}

fn text_of(xml: &str) -> String {
    let texts = Regex::new("(?-u)<w:t [^>]*>([^<]*)").unwrap();
    texts.captures_iter(xml.as_bytes()).map(|found| String::from_utf8_lossy(&found[1]).into_owned()).collect()
}

/// Returns the tables whose caption has these words. A table that continues beside itself is unfolded.
fn tables(xml: &str, words: &str) -> Vec<DocumentTable> {
    let mut tables = Vec::new();
    for (before, table) in xml.split("</w:tbl>").filter_map(|piece| piece.split_once("<w:tbl>")) {
        let caption = text_of(before.rsplit("<w:p>").next().unwrap());
        let cells = |line: &str| Vec::from_iter(line.split("<w:tc>").skip(1).map(text_of));
        let mut lines = table.split("<w:tr>").skip(1).map(cells);
        let headings = lines.next().unwrap();
        let width =
            headings.iter().skip(1).position(|heading| *heading == headings[0]).map_or(headings.len(), |at| at + 1);
        let record = |row: &[String]| Record::from_iter(headings.iter().cloned().zip(row.iter().cloned()));
        let rows = lines.flat_map(|line| Vec::from_iter(line.chunks(width).map(record))).collect();
        tables.extend(caption.contains(words).then_some(DocumentTable { caption, rows }));
    }
    tables
}

fn between<'a>(text: &'a str, before: &str, after: &str) -> Option<&'a str> {
    Some(text.split_once(before)?.1.split_once(after)?.0)
}

fn figure(row: &Record, heading: &str) -> Option<f64> {
    row.get(heading)?.parse().ok()
}

/// Returns the correction of a beam, from its row of the codebook, its group's Δmin, and the equations.
fn correction_db(xml: &str, section: &str, state: Option<&str>, beam: &str) -> f64 {
    let uncertainty_db: f64 = between(&text_of(xml), "is u = ", " dB").unwrap().parse().unwrap();
    let codebook = tables(xml, &format!("Codebook of {section}")).remove(0).rows;
    let listed = codebook.iter().find(|row| row["Beam ID"] == beam).unwrap();
    let is_its_group = |group: &&Record| {
        let agrees = |heading: &str| group.get(heading).is_none_or(|name| *name == listed[heading]);
        let is_its_state = group.get("State").is_none_or(|name| Some(name.as_str()) == state);
        cells(group, &["Band", "Module"]) == section && agrees("Antenna type") && agrees("Polarization") && is_its_state
    };
    let groups = tables(xml, "Δmin of each group").remove(0).rows;
    let delta_min_db = number(groups.iter().find(is_its_group).unwrap(), "Δmin (dB)");
    delta_min_db - delta_min_db.clamp(-uncertainty_db, uncertainty_db)
}

fn assert_every_limit_follows_from_the_document(scratch: &Scratch, filed: &str) {
    let xml = scratch.document_xml("out/report.docx");
    let mut recomputed = HashMap::new();
    let mut corrections_db = HashMap::new();
    for DocumentTable { caption, rows } in tables(&xml, ", from P = ") {
        let name = between(&caption, "input.power.limit of ", ", from").unwrap().trim_end_matches(" (provisional)");
        let (section, state) = name.split_once(" in the state ").map_or((name, None), |(a, b)| (a, Some(b)));
        let power_dbm: f64 = between(&caption, "P = ", " dBm").unwrap().parse().unwrap();
        let common_target = between(&caption, "PD_design_target = ", " W").map(|text| text.parse().unwrap());
        for row in rows {
            let target_w_m2 = figure(&row, "Target (W/m²)").or(common_target).unwrap();
            let factor = target_w_m2 / number(&row, "Simulated PD (W/m²)");
            assert!((number(&row, "Scaling factor s") / factor - 1.0).abs() < 0.002);
            let beams = [&row["Beam ID"], &row["Paired with"]].into_iter().filter(|beam| *beam != "–");
            let of_beam = |beam: &String| {
                let compute = || correction_db(&xml, section, state, beam);
                *corrections_db.entry(format!("{name} {beam}")).or_insert_with(compute)
            };
            let correction_db = beams.map(of_beam).reduce(f64::min).unwrap();
            let backoff_db = figure(&row, "Back-off (dB)").unwrap_or(0.0);
            let limit_dbm = power_dbm + 10.0 * factor.log10() + correction_db - backoff_db;
            assert!((limit_dbm - number(&row, "input.power.limit (dBm)")).abs() < 0.02, "{caption} {row:?}");
            let partner = row["Paired with"].replace('–', "");
            recomputed.insert(format!("{section} {} {partner} {}", row["Beam ID"], state.unwrap_or("")), limit_dbm);
        }
    }
    let filed = scratch.table(filed);
    assert_eq!(recomputed.len(), filed.len());
    for row in filed {
        let key = format!("{} {}", cells(&row, LIMIT_KEY), row.get("state").map_or("", String::as_str));
        assert!((recomputed[&key] - number(&row, "input_power_limit_dbm")).abs() < 0.02, "{key}");
    }
}

fn assert_every_density_is_in_the_simulation_report(scratch: &Scratch) {
    let mut printed = HashMap::new();
    for table in tables(&scratch.document_xml("out/simulation_report.docx"), "per port (W/m²)") {
        let case = between(&table.caption, "Simulated PD of ", " (").unwrap();
        let area = between(&table.caption, "over ", " cm²").unwrap();
        for mut row in table.rows {
            let [beam, partner] = ["Beam ID", "Paired with"].map(|key| row.remove(key).unwrap().replace('–', ""));
            for (surface, value) in row {
                let key = format!("{case} {area} {beam} {partner} {}", surface.to_lowercase());
                printed.insert(key, value.parse::<f64>().unwrap());
            }
        }
    }
    let densities = scratch.table("out/pd.csv");
    assert_eq!(printed.len(), densities.len());
    for row in densities {
        let state = row.get("state").map_or(String::new(), |name| format!(", state {name}"));
        let rest = cells(&row, &["channel", "area_cm2", "beam_id", "paired_with", "surface"]);
        let key = format!("{}{state}, channel {rest}", cells(&row, &["band", "module"]));
        assert!((printed[&key] / number(&row, "pd_w_m2") - 1.0).abs() < 6e-4, "{key}");
    }
}

#[test]
fn the_handsets_limits_and_densities_are_all_in_its_documents() {
    let scratch = Scratch::handset();
    scratch.run_with_reports().exits(0);
    assert_every_limit_follows_from_the_document(&scratch, "out/limits.csv");
    assert_every_density_is_in_the_simulation_report(&scratch);
}

#[test]
fn so_are_those_of_a_device_with_states_a_backoff_and_targets_that_differ_by_channel() {
    let scratch = Scratch::example();
    scratch.add_a_lid();
    scratch.set("regime = 'icnirp-2020'\ndelta_min_per_group = true");
    scratch.append("[[pd.backoff]]\ndb = 1.5\nstate = 'closed'\nreason = 'Made up.'");
    scratch.play_laboratory(0.6);
    scratch.run_with_reports().exits(0);
    assert_every_limit_follows_from_the_document(&scratch, "out/state_limits.csv");
    assert_every_density_is_in_the_simulation_report(&scratch);
}
