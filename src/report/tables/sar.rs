//! The tables of the SAR Char.

use super::settings::settings_table;
use crate::project::Project;
use crate::report::wording;
use crate::sar::{Plimit, SarChar};
use crate::table::{Cell, Table};
use crate::units::Dbm;

/// Returns the columns that describe a measurement. `rows` are indices into all measurements.
fn measurement_columns(project: &Project, sar: &SarChar, rows: impl Iterator<Item = usize>) -> Table {
    Table::of(
        "",
        rows.map(|index| &sar.measurements[index]).map(|(row, _)| row),
        &[
            ("exposure", &|row| (&row.exposure).into()),
            ("position", &|row| (&row.position).into()),
            ("spacing_mm", &|row| Cell::exact(row.spacing_mm)),
            ("channel", &|row| (&row.channel).into()),
            ("mode", &|row| (&row.mode).into()),
            ("mass_g", &|row| row.mass.grams().into()),
            ("power_dbm", &|row| Cell::exact(row.power.0)),
            ("duty_cycle_pct", &|row| Cell::digits(100.0 / row.period, 4)),
            ("sar_w_kg", &|row| Cell::exact(row.sar_w_kg)),
            ("source", &|row| format!("{}, line {}", project.relative(&row.file), row.line).into()),
        ],
    )
}

pub(crate) fn sar_limits(project: &Project, sar: &SarChar) -> Table {
    let power = |power: Option<Dbm>| Cell::fixed(power.map(|power| power.0), 2);
    let limits = Table::of(
        "sar_char",
        &sar.limits,
        &[
            ("antenna", &|cell| (&cell.antenna).into()),
            ("band", &|cell| (&cell.band).into()),
            ("dsi", &|cell| (&cell.dsi).into()),
            ("plimit_dbm", &|cell| Cell::fixed(cell.rounded.0, 1)),
            ("unrounded_dbm", &|cell| Cell::fixed(cell.unrounded.0, 4)),
            ("pmax_dbm", &|cell| power(cell.pmax)),
            ("chosen_dbm", &|cell| power(cell.chosen)),
            ("in_force_dbm", &|cell| power(Some(cell.in_force))),
            ("reserve_dbm", &|cell| power(cell.reserve)),
        ],
    );
    limits.beside(measurement_columns(project, sar, sar.limits.iter().map(|cell| cell.governing)))
}

pub(crate) fn sar_measurements(project: &Project, sar: &SarChar) -> Table {
    let limits = Table::of(
        "sar_plimits",
        &sar.measurements,
        &[
            ("antenna", &|(row, _)| (&row.antenna).into()),
            ("band", &|(row, _)| (&row.band).into()),
            ("dsi", &|(row, _)| row.dsi.as_ref().into()),
            ("plimit_dbm", &|(_, plimit)| Cell::fixed(plimit.0, 3)),
        ],
    );
    limits.beside(measurement_columns(project, sar, 0..sar.measurements.len()))
}

/// Returns the SAR Char as filings print it, with a row per antenna and band, and a column per DSI.
pub(crate) fn sar_overview(sar: &SarChar) -> Table {
    // Each transmitter has a cell per DSI, in the order of the DSIs.
    let transmitters = sar.limits.chunks(sar.rules.dsis.len());
    let mut table = Table::of(
        "sar_overview",
        transmitters.clone(),
        &[("antenna", &|cells| (&cells[0].antenna).into()), ("band", &|cells| (&cells[0].band).into())],
    );
    for (index, dsi) in sar.rules.dsis.iter().enumerate() {
        let plimit = |cells: &&[Plimit]| Cell::fixed(cells[index].rounded.0, 1);
        table = table.beside(Table::of("", transmitters.clone(), &[(&format!("DSI {}", dsi.name), &plimit)]));
    }
    let pmax = |cells: &&[Plimit]| Cell::fixed(cells.iter().filter_map(|cell| Some(cell.pmax?.0)).reduce(f64::max), 1);
    table.beside(Table::of("", transmitters, &[("pmax_dbm", &pmax)]))
}

pub(crate) fn sar_settings(sar: &SarChar) -> Table {
    let [target_1g_w_kg, target_10g_w_kg] = sar.rules.targets_w_kg;
    let trunk_target_w_kg = sar.rules.trunk_target_10g_w_kg.filter(|_| sar.has_trunk_rows_over_10_g());
    let settings = vec![
        ("Design target, 1 g (W/kg)", Cell::digits(target_1g_w_kg, 4)),
        ("Design target, 10 g (W/kg)", Cell::digits(target_10g_w_kg, 4)),
        ("Design target, 10 g of head or trunk (W/kg)", Cell::digits(trunk_target_w_kg, 4)),
        ("Reserve margin (dB)", Cell::exact(sar.rules.reserve_margin.map(|margin| margin.0))),
    ];
    settings_table("sar_settings", settings)
}

pub(crate) fn device_states(sar: &SarChar) -> Table {
    Table::of(
        "dsi",
        &sar.rules.dsis,
        &[
            ("dsi", &|dsi| (&dsi.name).into()),
            ("covers", &|dsi| dsi.covers.exposures.join(", ").into()),
            ("same_as", &|dsi| dsi.same_as.as_ref().into()),
            ("no_higher_than", &|dsi| dsi.no_higher_than.join(", ").into()),
            ("fallback", &|dsi| dsi.fallback.as_ref().map(wording::sar_selection).into()),
            ("description", &|dsi| dsi.description.as_ref().into()),
        ],
    )
}
