//! The `[sar]` section.

use super::settings::{TARGET_ROUNDING, UNCERTAINTIES_DB};
use super::table_declaration::{DECLARATION_KEYS, TableDeclaration};
use super::table_loader::{TableLoader, TableSchema};
use super::toml_reader::{TomlSection, TomlValue, all_or_none};
use crate::problem::Problems;
use crate::sar::{self, Dsi, Mass, MeasurementFilter, SarChar, SarGlossary, SarRules, StatedPower};
use crate::table::{Column, ColumnUse, Glossary, Heading, Sheet};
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

/// The plausible range of a limit or a target, which is our choice.
const SARS_W_KG: std::ops::RangeInclusive<f64> = 1e-3..=20.0;

/// The declaration of a table of measurements may give these columns one value for all rows.
const CONSTANT_COLUMNS: [&str; 6] = ["exposure", "dsi", "mass_g", "band", "antenna", "duty_cycle"];

/// Pmax and the chosen Plimit may come from a whole SAR Char, a filing's or pdchar's, whose other columns are harmless.
fn other_use(_: &Sheet, heading: &Heading) -> Option<ColumnUse> {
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
    let is_of_its_measurement =
        sar::measurement_glossary().columns().iter().any(|column| column.is_spelt(&heading.text));
    if is_of_its_measurement {
        return Some(ColumnUse::Harmless(DERIVED));
    }
    ColumnUse::harmless_among(heading, OF_A_SAR_CHAR, DERIVED)
}

/// Reads every key before it gives up on one, so that one pass lists all the mistakes.
pub(super) fn read(value: TomlValue, tables: &mut TableLoader) -> Option<SarChar> {
    let section = value.section(KEYS)?;
    let targets_w_kg = targets(&section);
    let dsis = dsis(&section);
    let pmax = read_powers(&section, "pmax", sar::PMAX_COLUMNS, "pmax_dbm", tables);
    let chosen = read_powers(&section, "chosen", sar::CHOSEN_COLUMNS, "plimit_dbm", tables);
    let rows = read_measurements(&section, tables)?;
    let reserve_margin = decibels(&section, "reserve_margin_db");
    let targets_w_kg = targets_w_kg?;
    let [_, target_10g_w_kg] = targets_w_kg;
    let rules = SarRules {
        limits_w_kg: Mass::BOTH.map(|mass| limit(&section, mass)),
        targets_w_kg,
        trunk_target_10g_w_kg: target_10g_w_kg.map(|of_an_extremity| trunk_target(&section, of_an_extremity)),
        total_uncertainty: decibels(&section, "total_uncertainty_db"),
        reserve_margin,
        dsis: dsis?,
        file: value.document.file.clone(),
    };
    value.document.keep(sar::characterize(rules, rows, &pmax?, &chosen?))
}

fn decibels(section: &TomlSection, key: &str) -> Option<Db> {
    section.get(key)?.within(UNCERTAINTIES_DB).map(Db)
}

/// Returns the design targets in the order of `Mass::BOTH`. At least one must be known.
fn targets(section: &TomlSection) -> Option<[Option<f64>; 2]> {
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

/// A value with a mistake is replaced by a fallback. That is safe, since a project with a mistake gives no result.
fn target(section: &TomlSection, mass: Mass, uncertainty: Option<Db>) -> Option<f64> {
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

fn limit(section: &TomlSection, mass: Mass) -> f64 {
    let stated = section.get(&format!("limit_{}g_w_kg", mass.grams())).and_then(|value| value.within(SARS_W_KG));
    stated.unwrap_or(mass.limit_w_kg())
}

/// Returns the 10 g target of head and trunk.
fn trunk_target(section: &TomlSection, target_10g_w_kg: f64) -> f64 {
    let limit = limit(section, Mass::TenGrams);
    let trunk_limit = sar::trunk_limit_w_kg(limit);
    match decibels(section, "total_uncertainty_db") {
        Some(uncertainty) => target_10g_w_kg.min(design_target(trunk_limit, uncertainty)),
        None if target_10g_w_kg <= trunk_limit => target_10g_w_kg,
        None => target_10g_w_kg * trunk_limit / limit,
    }
}

/// Reads the rows that have a result.
fn read_measurements(section: &TomlSection, tables: &mut TableLoader) -> Option<Vec<sar::SarMeasurement>> {
    let value = section.need("measurements", "the table of measured SAR")?;
    let sheets = read_printed_tables(value, &sar::measurement_glossary(), &CONSTANT_COLUMNS, tables)?;
    let mut rows = Vec::new();
    for (measured, findings) in value.document.keep(Problems::gather(sheets.iter().map(sar::read_measurements)))? {
        rows.extend(measured);
        tables.report(findings);
    }
    if rows.is_empty() {
        return value.refuse("has no row with a result", "add the measured SAR");
    }
    Some(rows)
}

/// Reads tables as SAR reports print them. A declaration may give each of `constants` one value for all rows.
pub(super) fn read_printed_tables(
    value: TomlValue,
    glossary: &SarGlossary,
    constants: &[&str],
    tables: &mut TableLoader,
) -> Option<Vec<Sheet>> {
    let schema = TableSchema { columns: glossary.columns(), other_use: &|_, _| None, device: None };
    tables.read_all_with(value, &[&DECLARATION_KEYS, constants].concat(), &|tables, declaration| {
        let Some(values) = constant_columns(declaration, constants) else { return vec![None] };
        tables.read_pattern_with(declaration, &declaration.pattern, &|tables, mut origin| {
            origin.declared.values.clone_from(&values);
            let sheets = value.document.keep(Sheet::read_printed(&origin, glossary))?;
            tables.record_sheets(declaration.value, sheets, schema)
        })
    })
}

/// Returns each column to which the declaration gives a value, with that value.
fn constant_columns(declaration: &TableDeclaration, constants: &[&str]) -> Option<Vec<(String, String)>> {
    let mut values = Vec::new();
    for &key in constants {
        if let Some(stated) = declaration.get(key) {
            values.push((key.to_owned(), stated.name()?.to_owned()));
        }
    }
    Some(values)
}

fn read_powers(
    section: &TomlSection,
    key: &str,
    columns: &[Column],
    column: &str,
    tables: &mut TableLoader,
) -> Option<Vec<StatedPower>> {
    let Some(value) = section.get(key) else { return Some(Vec::new()) };
    let sheets = tables.read_all(value, TableSchema { columns, other_use: &other_use, device: None })?;
    let per_sheet = Problems::gather(sheets.iter().map(|sheet| sar::read_stated_powers(sheet, column)));
    Some(value.document.keep(per_sheet)?.concat())
}

fn dsis(section: &TomlSection) -> Option<Vec<Dsi>> {
    let entries = section.need("dsi", "a [sar.dsi.NAME] for each device state")?.entries()?;
    all_or_none(entries.into_iter().map(dsi))
}

fn optional_name(section: &TomlSection, key: &str) -> Option<String> {
    section.get(key)?.name().map(str::to_owned)
}

fn dsi(value: TomlValue) -> Option<Dsi> {
    let section = value.section(&["description", "covers", "same_as", "no_higher_than", "fallback"])?;
    let exposures = section.names("covers");
    let same_as = optional_name(&section, "same_as");
    let has_exposures = !exposures.is_empty();
    if has_exposures == same_as.is_some() {
        return value.refuse(
            "needs either covers or same_as",
            "list its exposures, as in covers = [\"head\"], or name the DSI that it copies",
        );
    }
    let fallback = fallback(&section, &exposures);
    let covers = MeasurementFilter { dsi: Some(value.key.to_owned()), exposures, ..MeasurementFilter::default() };
    let no_higher_than = section.names("no_higher_than");
    let description = section.get("description").and_then(TomlValue::prose);
    Some(Dsi { name: value.key.to_owned(), description, covers, fallback, same_as, no_higher_than, line: value.line() })
}

/// A fallback covers the exposures of its DSI, unless it lists others.
fn fallback(dsi: &TomlSection, dsi_exposures: &[String]) -> Option<MeasurementFilter> {
    let section = dsi.get("fallback")?.section(&["dsi", "covers", "positions", "spacing_mm"])?;
    Some(MeasurementFilter {
        dsi: optional_name(&section, "dsi"),
        exposures: section.get("covers").map_or_else(|| dsi_exposures.to_vec(), TomlValue::names),
        positions: section.names("positions"),
        spacing_mm: section.get("spacing_mm").and_then(TomlValue::number),
    })
}
