//! The tables of the measurements that have been made, and of those that are planned.

use super::codebook::{with_beams, with_states};
use crate::device::Device;
use crate::limits::{Comparison, DeltaGroup, Derivation, PlanItem, Purpose};
use crate::project::{PdProject, Project};
use crate::table::{Cell, Table};

/// Returns the columns that describe a measurement. A row is `None` for a group that has none.
fn measurement_columns<'a>(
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

pub(crate) fn delta_min(project: &Project, device: &Device, derivation: &Derivation) -> Table {
    let groups = &derivation.groups;
    let set_by = |group: &DeltaGroup| group.set_by.map(|index| &derivation.comparisons[index]);
    let group_columns = Table::of(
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
    let table = group_columns.beside(measurement_columns("", project, device, groups.iter().map(set_by)));
    with_states(device, groups.iter().map(|group| group.state), table)
}

pub(crate) fn deltas(project: &Project, device: &Device, derivation: &Derivation) -> Table {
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
    let measured = measurement_columns("deltas", project, device, rows.iter().map(Some));
    let keyed = with_beams(device, rows.iter().map(|row| device.beam(row.measurement.entry)), measured);
    let partners =
        Table::of("", rows, &[("paired_with", &|row| device.codebook.partner_id(row.measurement.entry).into())]);
    with_states(device, rows.iter().map(Comparison::state), keyed.beside(results)).beside(partners)
}

/// Selects the rows of the table `deltas` that were measured for one purpose. Returns `None` if there are none.
pub(crate) fn deltas_for(purpose: Purpose, deltas: &Table, derivation: &Derivation) -> Option<Table> {
    let name = if purpose == Purpose::Check { "checks".to_owned() } else { purpose.to_string() };
    let all = deltas.rows.iter().zip(&derivation.comparisons);
    let selected = all.filter(|(_, comparison)| comparison.measurement.purpose == purpose);
    let rows: Vec<_> = selected.map(|(row, _)| row.clone()).collect();
    (!rows.is_empty()).then(|| Table { name, columns: deltas.columns.clone(), rows })
}

pub(crate) fn test_plan(PdProject { device, rules, .. }: &PdProject, plan: &[PlanItem]) -> Table {
    let columns = Table::of(
        "test_plan",
        plan,
        &[
            ("surface", &|row| device.surface_name(row.entry, row.surface).into()),
            ("channel", &|row| device.channel_name(row.entry, row.channel).into()),
            ("power_dbm", &|row| Cell::fixed(row.power.0, rules.decimals())),
            ("purpose", &|row| row.purpose.to_string().into()),
            ("expected_w_m2", &|row| Cell::digits(row.expected_w_m2, 5)),
            ("due", &|row| if row.is_due_later { "later" } else { "now" }.into()),
            ("area_cm2", &|row| Cell::exact(row.area_cm2)),
        ],
    );
    let keyed = with_beams(device, plan.iter().map(|row| device.beam(row.entry)), columns);
    with_states(device, plan.iter().map(|row| row.state), keyed)
}

/// Returns what a laboratory must know to make these measurements, under the column names of a table of measurements.
pub(crate) fn conditions_to_measure(pd: &PdProject, plan: &[&PlanItem]) -> Table {
    let PdProject { device, rules, .. } = pd;
    let surface = |row: &PlanItem| device.surface_name(row.entry, row.surface);
    let columns = Table::of(
        "test_plan",
        plan.iter().copied(),
        &[
            ("surface", &|row| surface(row).into()),
            ("purpose", &|row| row.purpose.to_string().into()),
            ("channel", &|row| device.channel_name(row.entry, row.channel).into()),
            ("freq_ghz", &|row| Cell::exact(device.band(row.entry).channels[row.channel].ghz)),
            ("power_dbm", &|row| Cell::fixed(row.power.0, rules.decimals())),
            ("signal", &|_| "CW".into()),
            ("duty_cycle_pct", &|_| Cell::exact(100.0)),
            ("distance_mm", &|row| Cell::exact(pd.device.shape.distance_mm(surface(row)))),
            ("area_cm2", &|row| Cell::exact(row.area_cm2)),
            ("expected_w_m2", &|row| Cell::digits(row.expected_w_m2, 5)),
        ],
    );
    let keyed = with_beams(device, plan.iter().map(|row| device.beam(row.entry)), columns);
    with_states(device, plan.iter().map(|row| row.state), keyed)
}
