//! The tables of the SAR Char.

use crate::project::Project;
use crate::sar::{Characterization, Plimit};
use crate::table::{Cell, Table};
use crate::units::Dbm;

fn sar_measured(name: &str, project: &Project, sar: &Characterization, rows: impl Iterator<Item = usize>) -> Table {
    Table::of(
        name,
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

pub(super) fn sar_char(project: &Project, sar: &Characterization) -> Table {
    let power = |power: Option<Dbm>| Cell::fixed(power.map(|power| power.0), 2);
    let own = Table::of(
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
    own.beside(sar_measured("", project, sar, sar.limits.iter().map(|cell| cell.governing)))
}

pub(super) fn plimits(project: &Project, sar: &Characterization) -> Table {
    let own = Table::of(
        "sar_plimits",
        &sar.measurements,
        &[
            ("antenna", &|(row, _)| (&row.antenna).into()),
            ("band", &|(row, _)| (&row.band).into()),
            ("dsi", &|(row, _)| row.dsi.as_ref().into()),
            ("plimit_dbm", &|(_, plimit)| Cell::fixed(plimit.0, 3)),
        ],
    );
    own.beside(sar_measured("", project, sar, 0..sar.measurements.len()))
}

/// The SAR Char as filings print it: a row per antenna and band, a column per DSI.
pub(crate) fn sar_overview(sar: &Characterization) -> Table {
    // Each transmitter has a cell per DSI, in the order of the DSIs.
    let transmitters = sar.limits.chunks(sar.rules.dsis.len());
    let first_cells = sar.limits.iter().step_by(sar.rules.dsis.len());
    let mut table = Table::of(
        "sar_overview",
        first_cells,
        &[("antenna", &|cell| (&cell.antenna).into()), ("band", &|cell| (&cell.band).into())],
    );
    for (index, dsi) in sar.rules.dsis.iter().enumerate() {
        let plimit = |cells: &&[Plimit]| Cell::fixed(cells[index].rounded.0, 1);
        table = table.beside(Table::of("", transmitters.clone(), &[(&format!("DSI {}", dsi.name), &plimit)]));
    }
    let pmax = |cells: &&[Plimit]| Cell::fixed(cells.iter().filter_map(|cell| Some(cell.pmax?.0)).reduce(f64::max), 1);
    table.beside(Table::of("", transmitters, &[("pmax_dbm", &pmax)]))
}
