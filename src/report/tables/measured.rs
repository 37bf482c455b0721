//! The tables of measurements: made, and still to make.

use super::beams::with_beams;
use crate::limits::{Comparison, Derivation, Device, Group, Planned};
use crate::project::{Pd, Project};
use crate::table::{Cell, Table};

/// A row is empty for a group that has no measurement.
fn compared<'a>(
    name: &str,
    project: &Project,
    device: &Device,
    rows: impl Iterator<Item = Option<&'a Comparison>>,
) -> Table {
    let channel = |row: &Comparison| device.channel_name(row.measurement.entry, row.measurement.channel);
    let source =
        |row: &Comparison| format!("{}, line {}", project.relative(&row.measurement.file), row.measurement.line);
    Table::of(
        name,
        rows,
        &[
            ("surface", &|row| row.map(|row| &row.measurement.surface).into()),
            ("channel", &|row| row.map(channel).into()),
            ("purpose", &|row| row.map(|row| row.measurement.purpose.to_string()).into()),
            ("power_dbm", &|row| Cell::exact(row.map(|row| row.measurement.power.0))),
            ("measured_w_m2", &|row| Cell::digits(row.map(|row| row.measurement.measured_w_m2), 5)),
            ("simulated_w_m2", &|row| Cell::digits(row.and_then(|row| row.simulated_w_m2), 5)),
            ("source", &|row| row.map(source).into()),
        ],
    )
}

pub(super) fn delta_min(project: &Project, device: &Device, derivation: &Derivation) -> Table {
    let groups = &derivation.groups;
    let set_by = |group: &Group| group.set_by.map(|index| &derivation.comparisons[index]);
    let own = Table::of(
        "delta_min",
        groups,
        &[
            ("band", &|group| (&device.bands[group.band].name).into()),
            ("module", &|group| (&device.modules[group.module].name).into()),
            ("ant_type", &|group| (&group.ant_type).into()),
            ("group", &|group| (&group.polarization).into()),
            ("delta_min_db", &|group| Cell::fixed(group.delta_min.map(|delta| delta.0), 4)),
            ("correction_db", &|group| Cell::fixed(group.correction.0, 4)),
            ("branch", &|group| group.branch.to_string().into()),
            ("provisional", &|group| group.provisional.into()),
            ("beam_id", &|group| set_by(group).map(|row| device.beam(row.measurement.entry).id).into()),
        ],
    );
    own.beside(compared("", project, device, groups.iter().map(set_by)))
}

pub(super) fn comparisons(project: &Project, device: &Device, derivation: &Derivation) -> Table {
    let rows = &derivation.comparisons;
    let results = Table::of(
        "",
        rows,
        &[
            ("delta_db", &|row| Cell::fixed(row.delta().map(|delta| delta.0), 4)),
            ("in_delta_min", &|row| row.in_delta_min.into()),
            ("at_limit_w_m2", &|row| Cell::digits(row.at_limit_w_m2, 5)),
            ("design_target_w_m2", &|row| Cell::digits(row.criterion.target_w_m2, 5)),
        ],
    );
    with_beams(
        device,
        rows.iter().map(|row| device.beam(row.measurement.entry)),
        compared("deltas", project, device, rows.iter().map(Some)),
    )
    .beside(results)
}

pub(super) fn test_plan(device: &Device, plan: &[Planned]) -> Table {
    let own = Table::of(
        "test_plan",
        plan,
        &[
            ("surface", &|row| device.surface_name(row.entry, row.surface).into()),
            ("channel", &|row| device.channel_name(row.entry, row.channel).into()),
            ("power_dbm", &|row| Cell::fixed(row.power.0, device.rules.decimals())),
            ("purpose", &|row| row.purpose.to_string().into()),
            ("expected_w_m2", &|row| Cell::digits(row.expected_w_m2, 5)),
            ("due", &|row| if row.is_due_later { "later" } else { "now" }.into()),
        ],
    );
    with_beams(device, plan.iter().map(|row| device.beam(row.entry)), own)
}

/// All that a laboratory must know of these measurements, under the names that a table of measurements has.
pub(crate) fn conditions_to_measure(pd: &Pd, plan: &[&Planned]) -> Table {
    let device = &pd.device;
    let surface = |row: &Planned| device.surface_name(row.entry, row.surface);
    Table::of(
        "test_plan",
        plan.iter().copied(),
        &[
            ("band", &|row| (&device.band(row.entry).name).into()),
            ("module", &|row| (&device.module(row.entry).name).into()),
            ("beam_id", &|row| device.beam(row.entry).id.into()),
            ("surface", &|row| surface(row).into()),
            ("purpose", &|row| row.purpose.to_string().into()),
            ("channel", &|row| device.channel_name(row.entry, row.channel).into()),
            ("freq_ghz", &|row| Cell::exact(device.band(row.entry).channels[row.channel].ghz)),
            ("power_dbm", &|row| Cell::fixed(row.power.0, device.rules.decimals())),
            ("signal", &|_| "CW".into()),
            ("duty_cycle_pct", &|_| Cell::exact(100.0)),
            ("distance_mm", &|row| Cell::exact(pd.laboratory.distance_mm(surface(row)))),
            ("area_cm2", &|_| Cell::exact(device.rules.area_cm2)),
            ("expected_w_m2", &|row| Cell::digits(row.expected_w_m2, 5)),
        ],
    )
}
