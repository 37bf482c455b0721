//! The report's chapter on the SAR Char.

use super::description::{Chapter, Figure, Listing};
use super::plots::{Marks, Plot};
use super::tables;
use crate::problem::Result;
use crate::sar::{Characterization, Selection};
use crate::table::{Cell, Table};

// Of each result table, the columns that fit a page.
const CELLS: &[&str] = &[
    "antenna",
    "band",
    "dsi",
    "plimit_dbm",
    "chosen_dbm",
    "pmax_dbm",
    "in_force_dbm",
    "reserve_dbm",
    "exposure",
    "position",
    "sar_w_kg",
];
const MEASUREMENTS: &[&str] = &[
    "antenna",
    "band",
    "dsi",
    "exposure",
    "position",
    "spacing_mm",
    "mass_g",
    "power_dbm",
    "duty_cycle_pct",
    "sar_w_kg",
    "plimit_dbm",
];

const ON_CELLS: &str = "The power in force is the lowest of Plimit, the chosen value and Pmax. \
    Each row ends with the measurement that governs it.";

pub(super) fn chart<'a>(sar: &Characterization) -> Figure<'a> {
    Figure::new("sar_char", "Plimit per band and DSI, against Pmax.", Plot::Marks(Marks::of_sar(sar)))
}

pub(super) fn describe<'a>(sar: &Characterization, tables: &'a [Table]) -> Result<Chapter<'a>> {
    let blocks = [
        settings(sar).into(),
        device_states(sar).into(),
        Listing::of("Plimit (dBm)", tables::sar_overview(sar)).into(),
        ON_CELLS.into(),
        Listing::of_result("SAR Char", tables, "sar_char")?.showing(CELLS)?.into(),
        Listing::of_result("SAR measurements", tables, "sar_plimits")?.showing(MEASUREMENTS)?.into(),
    ];
    Ok(Chapter::new("SAR Char", blocks))
}

fn settings<'a>(sar: &Characterization) -> Listing<'a> {
    let [target_1g_w_kg, target_10g_w_kg] = sar.rules.targets_w_kg;
    let trunk_target_w_kg = sar.rules.trunk_target_10g_w_kg.filter(|_| sar.has_trunk_rows_over_10_g());
    let settings = vec![
        ("Design target, 1 g (W/kg)", Cell::digits(target_1g_w_kg, 4)),
        ("Design target, 10 g (W/kg)", Cell::digits(target_10g_w_kg, 4)),
        ("Design target, 10 g of head or trunk (W/kg)", Cell::digits(trunk_target_w_kg, 4)),
        ("Reserve margin (dB)", Cell::exact(sar.rules.reserve_margin.map(|margin| margin.0))),
    ];
    Listing::of_settings("SAR design targets", "sar_settings", settings)
}

fn device_states<'a>(sar: &Characterization) -> Listing<'a> {
    let table = Table::of(
        "dsi",
        &sar.rules.dsis,
        &[
            ("dsi", &|dsi| (&dsi.name).into()),
            ("covers", &|dsi| dsi.covers.exposures.join(", ").into()),
            ("same_as", &|dsi| dsi.same_as.as_ref().into()),
            ("no_higher_than", &|dsi| dsi.no_higher_than.join(", ").into()),
            ("fallback", &|dsi| dsi.fallback.as_ref().map(in_words).into()),
        ],
    );
    Listing::of("Device states", table)
}

pub(super) fn in_words(rows: &Selection) -> String {
    let mut words = rows.exposures.join(", ");
    if let Some(dsi) = &rows.dsi {
        words += &format!(" of DSI {dsi}");
    }
    if !rows.positions.is_empty() {
        words += &format!(" on {}", rows.positions.join(", "));
    }
    if let Some(spacing_mm) = rows.spacing_mm {
        words += &format!(" at {spacing_mm} mm");
    }
    words
}
