//! The report's chapter on the SAR Char.

use super::chapters::{chapter, owned, result, settings_table};
use super::description::{Block, Chapter, Figure};
use super::plots::{Marks, Plot};
use super::tables;
use crate::sar::{Characterization, Selection};
use crate::table::{Cell, Table};

pub(super) const METHOD: &str = "For a duty cycle of 1:N, Plimit = measured power − 10 log10(N) + 10 log10(design target / measured SAR). \
    The SAR Char is the lowest Plimit per antenna, band and DSI, rounded down to 0.1 dB.";

fn in_words(rows: &Selection) -> String {
    let parts = [
        Some(rows.exposures.join(", ")),
        rows.dsi.as_ref().map(|dsi| format!("of DSI {dsi}")),
        (!rows.positions.is_empty()).then(|| format!("on {}", rows.positions.join(", "))),
        rows.spacing_mm.map(|spacing| format!("at {spacing} mm")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

pub(super) fn describe<'a>(sar: &Characterization, tables: &'a [Table]) -> Chapter<'a> {
    let settings = settings_table(
        "sar_settings",
        vec![
            ("Design target, 1 g (W/kg)", Cell::digits(sar.rules.targets_w_kg[0], 4)),
            ("Design target, 10 g (W/kg)", Cell::digits(sar.rules.targets_w_kg[1], 4)),
            ("Reserve margin (dB)", Cell::exact(sar.rules.reserve_margin.map(|margin| margin.0))),
        ],
    );
    let states = Table::of(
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
    let chart = Figure::new(
        "sar_char".to_owned(),
        "Plimit per band and DSI, against Pmax.".to_owned(),
        true,
        Plot::Marks(Marks::of_sar(sar)),
    );
    let cells = [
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
    let rows = [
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
    chapter("SAR Char", [
        Block::Table(owned("SAR design targets", settings)),
        Block::Table(owned("Device states", states)),
        Block::Table(owned("Plimit (dBm)", tables::sar_overview(sar))),
        Block::Figures(vec![chart]),
        "The power in force is the lowest of Plimit, the chosen value and Pmax. Each row ends with the measurement that governs it.".into(),
        Block::Table(result(tables, "sar_char", "SAR Char").showing(&cells)),
        Block::Table(result(tables, "sar_plimits", "SAR measurements").showing(&rows)),
    ])
}
