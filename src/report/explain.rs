//! The derivation of one limit, from the numbers in a result folder.

use std::path::Path;

use clap::ValueEnum;
use indexmap::IndexSet;
use serde_json::Value;

use super::stored::Stored;
use crate::codebook::label;
use crate::density::PHASE_TOLERANCE_DB;
use crate::limits::Branch;
use crate::names::Kind;
use crate::problem::{Problem, Result};
use crate::table::{Row, Sheet};
use crate::units::Db;

const LIMITS: &[&str] = &[
    "band",
    "module",
    "beam_id",
    "paired_with",
    "input_power_limit_dbm",
    "unrounded_dbm",
    "scaling_factor",
    "pd_w_m2",
    "worst_channel",
    "worst_surface",
    "worst_phase_deg",
    "correction_db",
    "provisional",
    "area_cm2",
    "design_target_w_m2",
    "sim_power_dbm",
    "ant_type",
    "delta_min_group",
    "x_mm",
    "y_mm",
    "z_mm",
    "turn_deg",
    "at_edge",
];
const DELTA_MIN: &[&str] = &[
    "band",
    "module",
    "ant_type",
    "group",
    "delta_min_db",
    "branch",
    "provisional",
    "beam_id",
    "surface",
    "channel",
    "power_dbm",
    "measured_w_m2",
    "simulated_w_m2",
    "source",
];
const DENSITIES: &[&str] = &["band", "beam_id", "paired_with", "channel", "surface", "pd_w_m2", "area_cm2"];
const BEAMS: &[&str] = &["band", "beam_id", "ports", "relative_power", "phase_deg"];

fn cell<'a>(row: Row<'a>, column: &str) -> &'a str {
    row.sheet.position(column).map_or("", |position| row.verbatim(position))
}

fn agree(a: Row, b: Row, columns: &[&str]) -> bool {
    columns.iter().all(|column| cell(a, column) == cell(b, column))
}

fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

fn find_limit<'a>(limits: &'a Sheet, band: &str, beam: u32, pair: bool) -> Result<Row<'a>> {
    let bands: IndexSet<&str> = limits.rows().map(|row| cell(row, "band")).collect();
    let (band, id) = (bands[Kind::Band.find(band, bands.iter().copied())?], beam.to_string());
    let is_wanted = |&row: &Row| {
        cell(row, "band") == band
            && cell(row, "paired_with").is_empty() != pair
            && [cell(row, "beam_id"), cell(row, "paired_with")].contains(&id.as_str())
    };
    let missing = || {
        Problem::new(
            format!("{band} has no {} {beam}", if pair { "pair with beam" } else { "beam" }),
            "choose a row of this table",
        )
        .in_file(&limits.name)
    };
    limits.rows().find(is_wanted).ok_or_else(missing)
}

pub(crate) fn explain(folder: &Path, band: &str, beam: u32, pair: bool) -> Result<String> {
    let stored = Stored::open(folder)?;
    let (limits, settings) = (stored.table("limits.csv", LIMITS)?, &stored.manifest["pd"]);
    let row = find_limit(&limits, band, beam, pair)?;
    let of = |column| cell(row, column);
    let name = label(row.whole("beam_id")?.unwrap_or(beam), row.partner()?);
    let provisional = if of("provisional") == "true" { " (provisional)" } else { "" };
    let mut lines = vec![format!(
        "{} {} {name}: input.power.limit = {} dBm{provisional}",
        of("band"),
        of("module"),
        of("input_power_limit_dbm")
    )];

    lines.push(format!("\n1. Simulated PD at {} dBm per port, in W/m²", of("sim_power_dbm")));
    let densities = stored.table("pd.csv", DENSITIES)?;
    let own: Vec<Row> =
        densities.rows().filter(|&other| agree(row, other, &["band", "beam_id", "paired_with"])).collect();
    for on_channel in own.chunk_by(|&a, &b| agree(a, b, &["channel"])) {
        let value = |&other: &Row| {
            let governs = cell(other, "channel") == of("worst_channel")
                && cell(other, "surface") == of("worst_surface")
                && agree(row, other, &["area_cm2"]);
            let area = if agree(own[0], other, &["area_cm2"]) {
                String::new()
            } else {
                format!(" ({} cm²)", cell(other, "area_cm2"))
            };
            format!(
                "{}{area} {}{}",
                cell(other, "surface"),
                cell(other, "pd_w_m2"),
                if governs { " <- governs" } else { "" }
            )
        };
        lines.push(format!(
            "   {}: {}",
            cell(on_channel[0], "channel"),
            on_channel.iter().map(value).collect::<Vec<_>>().join(", ")
        ));
    }

    let ghz = &settings["bands"][of("band")]["channels_ghz"][of("worst_channel")];
    lines.push(format!("\n2. Governing case: PD = {} W/m² over {} cm²", of("pd_w_m2"), of("area_cm2")));
    lines.push(format!("   channel {} ({ghz} GHz), surface {}", of("worst_channel"), of("worst_surface")));
    lines.extend(origin(&stored, row)?);

    let (target, factor) = (of("design_target_w_m2"), of("scaling_factor"));
    let factor_db = Db::from_ratio(row.number("scaling_factor")?.unwrap_or(1.0)).0;
    lines.push(format!(
        "\n3. Scaling factor: s = design target / PD = {target} / {} = {factor}, or {factor_db:.4} dB",
        of("pd_w_m2")
    ));
    lines.push(match &settings["design_target_w_m2"] {
        Value::Null => format!(
            "   the target is the {} limit less {} dB of total uncertainty",
            plain(&settings["regime"]),
            settings["total_uncertainty_db"]
        ),
        _ => "   the target is stated in the project".to_owned(),
    });

    let groups = stored.table("delta_min.csv", DELTA_MIN)?;
    let group = groups.rows().find(|&group| {
        agree(row, group, &["band", "module", "ant_type"]) && cell(group, "group") == of("delta_min_group")
    });
    let group = group.ok_or_else(|| groups.problem("the limit's group is missing", "run again"))?;
    let (set, branch) =
        (|column| cell(group, column), Branch::from_str(cell(group, "branch"), false).unwrap_or(Branch::Unmeasured));
    if branch == Branch::Unmeasured {
        lines.push("\n4. Housing influence: there is no measurement yet, and so no delta_min".to_owned());
    } else {
        lines.push(format!("\n4. Housing influence: delta_min = {} dB", set("delta_min_db")));
        lines.push(format!(
            "   10 log10(simulated / measured) = 10 log10({} / {})",
            set("simulated_w_m2"),
            set("measured_w_m2")
        ));
        lines.push(format!(
            "   of beam {} on {}, channel {}, at {} dBm ({})",
            set("beam_id"),
            set("surface"),
            set("channel"),
            set("power_dbm"),
            set("source")
        ));
        if set("provisional") == "true" {
            lines.push(
                "   held to at most 0 dB until each polarization is validated on its strongest surface".to_owned(),
            );
        }
    }
    lines.push(format!(
        "\n5. Branch: {}, with the TxAGC uncertainty u = {} dB",
        branch.condition(),
        settings["txagc_uncertainty_db"]
    ));
    lines.push(format!("   limit = {}, a correction of {} dB", branch.equation(), of("correction_db")));
    let sum = format!("{} + {factor_db:.4} + {}", of("sim_power_dbm"), of("correction_db")).replace("+ -", "- ");
    lines.push(format!("\n6. Limit: {sum} = {} dBm", of("unrounded_dbm")));
    lines.push(format!("   rounded down to {} dB: {} dBm", settings["round_db"], of("input_power_limit_dbm")));
    Ok(lines.join("\n"))
}

/// The position, phase and files of the governing case.
fn origin(stored: &Stored, row: Row) -> Result<Vec<String>> {
    let (settings, of) = (&stored.manifest["pd"], |column| cell(row, column));
    let keys = [("band", "band"), ("module", "module"), ("channel", "worst_channel"), ("surface", "worst_surface")];
    let Some(unit) = settings["units"]
        .as_array()
        .into_iter()
        .flatten()
        .find(|unit| keys.iter().all(|(key, column)| unit[key] == of(column)))
    else {
        return Ok(settings["simulated"]
            .as_array()
            .into_iter()
            .flatten()
            .map(|table| format!("   taken from {}", plain(table)))
            .collect());
    };
    let turn = if of("turn_deg").is_empty() { String::new() } else { format!(", turned {}°", of("turn_deg")) };
    let edge = if of("at_edge") == "true" { "; it touches the plane's edge" } else { "" };
    let (metric, window) = (plain(&settings["metric"]), plain(&settings["window"]));
    let mut lines = vec![format!(
        "   metric {metric}, {window} window centred at x = {}, y = {}, z = {} mm{turn}{edge}",
        of("x_mm"),
        of("y_mm"),
        of("z_mm")
    )];
    if !of("paired_with").is_empty() {
        // Format 1 folders may say "bound" of any window.
        let guarantee = if settings["phase_guarantee"] == "sweep" {
            "found by a refined sweep".to_owned()
        } else if window == "square" {
            format!("PD is a bound within {PHASE_TOLERANCE_DB} dB")
        } else {
            "found by a search that is tested, with no proof".to_owned()
        };
        lines.push(format!(
            "   worst phase of beam {} against beam {}: {}° ({guarantee})",
            of("paired_with"),
            of("beam_id"),
            of("worst_phase_deg")
        ));
    }
    let beams = stored.table("beams.csv", BEAMS)?;
    for beam in beams.rows().filter(|&beam| {
        agree(row, beam, &["band"]) && [of("beam_id"), of("paired_with")].contains(&cell(beam, "beam_id"))
    }) {
        let files = |source: &str| {
            let [e, h] = ["e", "h"].map(|field| plain(&unit["sources"][source][field]));
            if e == h { e } else { format!("{e}, {h}") }
        };
        let id = cell(beam, "beam_id");
        if unit["per"] == "beam" {
            lines.push(format!("   beam {id}: {}", files(id)));
            continue;
        }
        for ((port, power), phase) in
            beam.list("ports").into_iter().zip(beam.list("relative_power")).zip(beam.list("phase_deg"))
        {
            lines.push(format!("   beam {id}, port {port} (power {power}, {phase}°): {}", files(port)));
        }
    }
    Ok(lines)
}
