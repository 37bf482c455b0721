//! The `[sar]` section.

use super::document::{Section, Value};
use super::settings::{TARGET_ROUNDING, UNCERTAINTIES_DB};
use super::tables::{Schema, Tables};
use crate::finding::{Finding, Severity, counted};
use crate::problem::Problems;
use crate::sar::{self, Characterization, Dsi, Mass, Rules, Selection, Stated};
use crate::table::{Column, Heading, Sheet, Use};
use crate::units::{Db, design_target};

const KEYS: &[&str] = &[
    "measurements",
    "pmax",
    "chosen",
    "design_target_1g_w_kg",
    "design_target_10g_w_kg",
    "limit_1g_w_kg",
    "limit_10g_w_kg",
    "total_uncertainty_db",
    "reserve_margin_db",
    "dsi",
];

const DERIVED: &str = "a result of the SAR Char";

/// What a limit or a target may be. Our choice.
const SARS_W_KG: std::ops::RangeInclusive<f64> = 1e-3..=20.0;

/// What a laboratory records beside a measurement, and a Plimit does not depend on.
fn beside_a_measurement(_: &Sheet, heading: &Heading) -> Option<Use> {
    const RESULTS: &[&str] = &["plimit_dbm", "min_plimit_dbm", "sar_design_target_w_kg"];
    sar::describes_a_test(heading)
        .or_else(|| Use::harmless_among(heading, RESULTS, DERIVED))
        .or_else(|| Use::harmless_among(heading, &["tune_up_dbm"], "a Plimit follows from the measured power"))
}

/// Pmax and the chosen Plimit may come from a whole SAR Char: a filing's, or pdchar's own.
fn beside_a_stated_power(_: &Sheet, heading: &Heading) -> Option<Use> {
    const OF_A_SAR_CHAR: &[&str] = &[
        "plimit_dbm",
        "pmax_dbm",
        "unrounded_dbm",
        "in_force_dbm",
        "reserve_dbm",
        "chosen_dbm",
        "governing_table",
        "relation",
        "equals_min_over_all_dsi",
    ];
    let is_of_its_measurement = sar::MEASUREMENT_COLUMNS.iter().any(|column| column.is_spelt(&heading.text));
    if is_of_its_measurement {
        return Some(Use::Harmless(DERIVED));
    }
    Use::harmless_among(heading, OF_A_SAR_CHAR, DERIVED)
}

/// Reads every key before it gives up on one, so that one pass lists all the mistakes.
pub(super) fn read(value: Value, tables: &mut Tables) -> Option<Characterization> {
    let section = value.section(KEYS)?;
    let targets_w_kg = targets(&section);
    let dsis = dsis(&section);
    let pmax = stated(&section, "pmax", sar::PMAX_COLUMNS, "pmax_dbm", tables);
    let chosen = stated(&section, "chosen", sar::CHOSEN_COLUMNS, "plimit_dbm", tables);
    let rows = with_results(&section, tables)?;
    let reserve_margin = decibels(&section, "reserve_margin_db");
    let rules = Rules { targets_w_kg: targets_w_kg?, reserve_margin, dsis: dsis?, file: value.document.file.clone() };
    value.document.keep(sar::characterize(rules, rows, &pmax?, &chosen?))
}

fn decibels(section: &Section, key: &str) -> Option<Db> {
    section.get(key)?.within(UNCERTAINTIES_DB).map(Db)
}

/// In the order of `Mass::BOTH`. At least one must be known.
fn targets(section: &Section) -> Option<[Option<f64>; 2]> {
    let uncertainty = decibels(section, "total_uncertainty_db");
    let targets_w_kg = Mass::BOTH.map(|mass| target(section, mass, uncertainty));
    if targets_w_kg.iter().all(Option::is_none) {
        section.need(
            "total_uncertainty_db",
            "the uncertainty that sets the design targets; or state design_target_1g_w_kg and design_target_10g_w_kg",
        );
        return None;
    }
    Some(targets_w_kg)
}

/// A mistake in a value is recorded and a stand-in used, since no result is made from it.
fn target(section: &Section, mass: Mass, uncertainty: Option<Db>) -> Option<f64> {
    let grams = mass.grams();
    let stated_limit = section.get(&format!("limit_{grams}g_w_kg")).and_then(|value| value.within(SARS_W_KG));
    let limit = stated_limit.unwrap_or(mass.limit_w_kg());
    let derived = uncertainty.map(|uncertainty| design_target(limit, uncertainty));
    let Some(value) = section.get(&format!("design_target_{grams}g_w_kg")) else { return derived };
    // Without an uncertainty, only the limit bounds a stated target.
    let highest = derived.unwrap_or(limit);
    let Some(stated) = value.within(SARS_W_KG) else { return Some(highest) };
    if stated > TARGET_ROUNDING * highest {
        value.refuse::<()>(
            format!("is {stated}, above the {highest:.4} W/kg that the limit and the uncertainty allow"),
            "lower it, or remove it",
        );
    }
    Some(stated.min(highest))
}

/// The rows that have a result.
fn with_results(section: &Section, tables: &mut Tables) -> Option<Vec<sar::Measurement>> {
    let value = section.need("measurements", "the table of measured SAR")?;
    let sheets = tables
        .all(value, Schema { columns: sar::MEASUREMENT_COLUMNS, other_use: &beside_a_measurement, about: None })?;
    let per_sheet = value.document.keep(Problems::gather(sheets.iter().map(sar::measurements)))?;
    let mut rows = Vec::new();
    let mut without_result = Vec::new();
    for (measured, passed_over) in per_sheet {
        rows.extend(measured);
        without_result.extend(passed_over);
    }
    let message = format!("{} without a result, passed over.", counted(without_result.len(), "row"));
    tables.report(Finding::grouped(Severity::Note, "no-result", &without_result, message));
    if rows.is_empty() {
        return value.refuse("has no row with a result", "add the measured SAR");
    }
    Some(rows)
}

fn stated(section: &Section, key: &str, columns: &[Column], column: &str, tables: &mut Tables) -> Option<Vec<Stated>> {
    let Some(value) = section.get(key) else { return Some(Vec::new()) };
    let sheets = tables.all(value, Schema { columns, other_use: &beside_a_stated_power, about: None })?;
    let per_sheet = Problems::gather(sheets.iter().map(|sheet| sar::stated(sheet, column)));
    Some(value.document.keep(per_sheet)?.concat())
}

fn dsis(section: &Section) -> Option<Vec<Dsi>> {
    let entries = section.need("dsi", "a [sar.dsi.NAME] for each device state")?.entries()?;
    // Collected twice, so that a mistake in one does not hide those in the next.
    let each: Vec<Option<Dsi>> = entries.into_iter().map(dsi).collect();
    each.into_iter().collect()
}

fn optional_name(section: &Section, key: &str) -> Option<String> {
    section.get(key)?.name().map(str::to_owned)
}

/// A list that is left out is empty.
fn optional_names(section: &Section, key: &str) -> Vec<String> {
    match section.get(key) {
        Some(list) => list.names(),
        None => Vec::new(),
    }
}

fn dsi(value: Value) -> Option<Dsi> {
    let section = value.section(&["covers", "same_as", "no_higher_than", "fallback"])?;
    let exposures = optional_names(&section, "covers");
    let same_as = optional_name(&section, "same_as");
    let has_exposures = !exposures.is_empty();
    if has_exposures == same_as.is_some() {
        return value.refuse(
            "needs either covers or same_as",
            "list its exposures, as in covers = [\"head\"], or name the DSI that it copies",
        );
    }
    let fallback = fallback(&section, &exposures);
    let covers = Selection { dsi: Some(value.key.to_owned()), exposures, ..Selection::default() };
    let no_higher_than = optional_names(&section, "no_higher_than");
    Some(Dsi { name: value.key.to_owned(), covers, fallback, same_as, no_higher_than, line: value.line() })
}

/// It covers the DSI's own exposures, unless it lists others.
fn fallback(dsi: &Section, own_exposures: &[String]) -> Option<Selection> {
    let section = dsi.get("fallback")?.section(&["dsi", "covers", "positions", "spacing_mm"])?;
    Some(Selection {
        dsi: optional_name(&section, "dsi"),
        exposures: match section.get("covers") {
            Some(list) => list.names(),
            None => own_exposures.to_vec(),
        },
        positions: optional_names(&section, "positions"),
        spacing_mm: section.get("spacing_mm").and_then(Value::number),
    })
}
