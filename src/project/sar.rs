//! The `[sar]` section.

use super::document::{Section, Value};
use super::settings::{TARGET_ROUNDING, UNCERTAINTIES_DB};
use super::tables::{self, Declaration, Schema, Tables};
use crate::problem::Problems;
use crate::sar::{self, Characterization, Dsi, Mass, Rules, Selection, Stated, TRUNK_10G_LIMIT_W_KG};
use crate::table::{Column, Glossary, Heading, Sheet, Use};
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

/// Beside its path, a table of measurements may state these for all its rows.
const OF_ALL_ROWS: [&str; 6] = ["exposure", "dsi", "mass_g", "band", "antenna", "duty_cycle"];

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
    let is_of_its_measurement = sar::measurement_topic().columns().iter().any(|column| column.is_spelt(&heading.text));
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
    let targets_w_kg = targets_w_kg?;
    let [_, target_10g_w_kg] = targets_w_kg;
    let rules = Rules {
        targets_w_kg,
        trunk_target_10g_w_kg: target_10g_w_kg.map(|of_an_extremity| trunk_target(&section, of_an_extremity)),
        total_uncertainty: decibels(&section, "total_uncertainty_db"),
        reserve_margin,
        dsis: dsis?,
        file: value.document.file.clone(),
    };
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
    let limit = limit(section, mass);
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

fn limit(section: &Section, mass: Mass) -> f64 {
    let stated = section.get(&format!("limit_{}g_w_kg", mass.grams())).and_then(|value| value.within(SARS_W_KG));
    stated.unwrap_or(mass.limit_w_kg())
}

/// Over 10 g, head and trunk may have half of what an extremity may. A limit of up to 2 W/kg is theirs already.
fn trunk_target(section: &Section, target_10g_w_kg: f64) -> f64 {
    let limit = limit(section, Mass::TenGrams);
    let trunk_limit = limit.min(TRUNK_10G_LIMIT_W_KG.max(limit / 2.0));
    match decibels(section, "total_uncertainty_db") {
        Some(uncertainty) => target_10g_w_kg.min(design_target(trunk_limit, uncertainty)),
        None if target_10g_w_kg <= trunk_limit => target_10g_w_kg,
        None => target_10g_w_kg * trunk_limit / limit,
    }
}

/// The rows that have a result.
fn with_results(section: &Section, tables: &mut Tables) -> Option<Vec<sar::Measurement>> {
    let value = section.need("measurements", "the table of measured SAR")?;
    let sheets = tables.each_declaration(value, &[&tables::KEYS[..], &OF_ALL_ROWS].concat(), &as_printed)?;
    let mut rows = Vec::new();
    for (measured, findings) in value.document.keep(Problems::gather(sheets.iter().map(sar::measurements)))? {
        rows.extend(measured);
        tables.report(findings);
    }
    if rows.is_empty() {
        return value.refuse("has no row with a result", "add the measured SAR");
    }
    Some(rows)
}

fn as_printed(tables: &mut Tables, declaration: &Declaration) -> Vec<Option<Sheet>> {
    let Some(values) = of_all_rows(declaration) else { return vec![None] };
    let topic = sar::measurement_topic();
    let schema = Schema { columns: topic.columns(), other_use: &|_, _| None, about: None };
    tables.each_file(declaration, &declaration.pattern, &|tables, mut origin| {
        origin.declared.values.clone_from(&values);
        let sheets = declaration.value.document.keep(Sheet::read_printed(&origin, &topic))?;
        tables.account_for(declaration.value, sheets, schema)
    })
}

/// Each column that the declaration gives a value, and that value.
fn of_all_rows(declaration: &Declaration) -> Option<Vec<(String, String)>> {
    let mut values = Vec::new();
    for key in OF_ALL_ROWS {
        if let Some(stated) = declaration.section.as_ref().and_then(|section| section.get(key)) {
            values.push((key.to_owned(), stated.name()?.to_owned()));
        }
    }
    Some(values)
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
