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

const SARS_W_KG: std::ops::RangeInclusive<f64> = 1e-3..=20.0;

/// What a laboratory records beside a measurement, and a Plimit does not depend on.
fn beside_a_measurement(_: &Sheet, heading: &Heading) -> Option<Use> {
    sar::describes_a_test(heading)
        .or_else(|| Use::harmless_among(heading, &["plimit_dbm", "min_plimit_dbm", "sar_design_target_w_kg"], DERIVED))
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
    Use::harmless_among(heading, OF_A_SAR_CHAR, DERIVED).or(is_of_its_measurement.then_some(Use::Harmless(DERIVED)))
}

pub(super) fn read(value: Value, tables: &mut Tables) -> Option<Characterization> {
    let section = value.section(KEYS)?;
    let uncertainty = section.get("total_uncertainty_db").and_then(|value| value.within(UNCERTAINTIES_DB)).map(Db);
    let targets_w_kg = Mass::BOTH.map(|mass| target(&section, mass, uncertainty));
    if targets_w_kg == [None; 2] {
        section.need(
            "total_uncertainty_db",
            "the uncertainty that sets the design targets; or state design_target_1g_w_kg and design_target_10g_w_kg",
        );
    }
    let dsis = section
        .need("dsi", "a [sar.dsi.NAME] for each device state")
        .and_then(Value::entries)
        .map(|entries| entries.into_iter().map(dsi).collect::<Vec<_>>());
    let (pmax, chosen) = (
        stated(&section, "pmax", sar::PMAX_COLUMNS, "pmax_dbm", tables),
        stated(&section, "chosen", sar::CHOSEN_COLUMNS, "plimit_dbm", tables),
    );
    let schema = Schema { columns: sar::MEASUREMENT_COLUMNS, other_use: &beside_a_measurement };
    let sheets = tables.all(section.need("measurements", "the table of measured SAR")?, schema)?;
    let (rows, without_result): (Vec<_>, Vec<_>) =
        value.document.keep(Problems::gather(sheets.iter().map(sar::measurements)))?.into_iter().unzip();
    let (rows, without_result) = (rows.concat(), without_result.concat());
    let message = format!("{} without a result, passed over.", counted(without_result.len(), "row"));
    tables.report(Finding::grouped(Severity::Note, "no-result", &without_result, message));
    if rows.is_empty() {
        return section.get("measurements")?.refuse("has no row with a result", "add the measured SAR");
    }
    let rules = Rules {
        targets_w_kg,
        reserve_margin: section.get("reserve_margin_db").and_then(|value| value.within(UNCERTAINTIES_DB)).map(Db),
        dsis: dsis?.into_iter().collect::<Option<_>>().filter(|_| targets_w_kg != [None; 2])?,
        file: value.document.file.clone(),
    };
    value.document.keep(sar::characterize(rules, rows, &pmax?, &chosen?))
}

fn target(section: &Section, mass: Mass, uncertainty: Option<Db>) -> Option<f64> {
    let limit = section
        .get(&format!("limit_{}g_w_kg", mass.grams()))
        .and_then(|value| value.within(SARS_W_KG))
        .unwrap_or(mass.limit_w_kg());
    let highest = design_target(limit, uncertainty.unwrap_or(Db(0.0)));
    let Some(value) = section.get(&format!("design_target_{}g_w_kg", mass.grams())) else {
        return uncertainty.map(|_| highest);
    };
    let stated = value.within(SARS_W_KG).unwrap_or(highest);
    if stated > TARGET_ROUNDING * highest {
        value.refuse::<()>(
            format!("is {stated}, above the {highest:.4} W/kg that the limit and the uncertainty allow"),
            "lower it, or remove it",
        );
    }
    Some(stated.min(highest))
}

fn stated(section: &Section, key: &str, columns: &[Column], column: &str, tables: &mut Tables) -> Option<Vec<Stated>> {
    let Some(value) = section.get(key) else { return Some(Vec::new()) };
    let sheets = tables.all(value, Schema { columns, other_use: &beside_a_stated_power })?;
    Some(value.document.keep(Problems::gather(sheets.iter().map(|sheet| sar::stated(sheet, column))))?.concat())
}

fn dsi(value: Value) -> Option<Dsi> {
    let section = value.section(&["covers", "same_as", "no_higher_than", "fallback"])?;
    let names = |section: &Section, key| section.get(key).map(Value::names).unwrap_or_default();
    let (exposures, same_as) =
        (names(&section, "covers"), section.get("same_as").and_then(Value::name).map(str::to_owned));
    if exposures.is_empty() == same_as.is_none() {
        return value.refuse(
            "needs either covers or same_as",
            "list its exposures, as in covers = [\"head\"], or name the DSI that it copies",
        );
    }
    let fallback = section
        .get("fallback")
        .and_then(|value| value.section(&["dsi", "covers", "positions", "spacing_mm"]))
        .map(|rows| Selection {
            dsi: rows.get("dsi").and_then(Value::name).map(str::to_owned),
            exposures: rows.get("covers").map_or_else(|| exposures.clone(), Value::names),
            positions: names(&rows, "positions"),
            spacing_mm: rows.get("spacing_mm").and_then(Value::number),
        });
    let covers = Selection { dsi: Some(value.key.to_owned()), exposures, ..Selection::default() };
    Some(Dsi {
        name: value.key.to_owned(),
        covers,
        fallback,
        same_as,
        no_higher_than: names(&section, "no_higher_than"),
        line: value.line(),
    })
}
