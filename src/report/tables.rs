//! The result tables. Their names and columns are an interface: add to them, never take away.

use crate::codebook::{Beam, Entry, Weight};
use crate::finding::Finding;
use crate::limits::{BeamLimit, Change, Comparison, Density, Device, Group, Limit, Lowest};
use crate::pipeline::{Analysis, Outcome, Pairings};
use crate::project::Project;
use crate::sar::{Characterization, Plimit};
use crate::table::{Cell, Table};
use crate::units::Dbm;

pub(crate) fn all(project: &Project, outcome: &Outcome) -> Vec<Table> {
    let mut tables = Vec::new();
    if let Some((pd, analysis)) = project.pd.as_ref().zip(outcome.pd.as_ref()) {
        let device = &pd.device;
        let rows = analysis.derivation.limits.iter().map(|limit| (device.codebook.entries[limit.entry], limit));
        tables.extend([
            limits("limits", device, &analysis.derivation.groups, rows),
            densities(device, analysis),
            delta_min(project, device, analysis),
            comparisons(project, device, analysis),
            test_plan(device, analysis),
            surfaces(device, analysis),
            codebook(device),
        ]);
    }
    tables.extend(project.sar.iter().flat_map(|sar| [sar_char(project, sar), sar_rows(project, sar)]));
    tables.push(reading(project));
    tables.push(findings(&outcome.findings));
    tables
}

/// Puts `band`, `module` and `beam_id` of each row's beam before the table's own columns.
fn with_beams<'a>(device: &Device, beams: impl IntoIterator<Item = &'a Beam>, table: Table) -> Table {
    let keys = Table::of(
        &table.name,
        beams,
        &[
            ("band", &|beam| (&device.bands[beam.band].name).into()),
            ("module", &|beam| (&device.modules[beam.module].name).into()),
            ("beam_id", &|beam| beam.id.into()),
        ],
    );
    keys.beside(table)
}

fn phase(density: &Density) -> Cell {
    Cell::fixed(density.phase_deg.map(|phase| ((phase * 10.0).round() / 10.0).rem_euclid(360.0)), 1)
}

fn positions<'a>(densities: impl IntoIterator<Item = &'a Density>) -> Table {
    let along = |density: &Density, axis: usize| Cell::fixed(density.position_mm.map(|position| position[axis]), 2);
    Table::of(
        "",
        densities,
        &[
            ("x_mm", &|density| along(density, 0)),
            ("y_mm", &|density| along(density, 1)),
            ("z_mm", &|density| along(density, 2)),
            ("turn_deg", &|density| Cell::exact(density.turn_deg)),
            ("at_edge", &|density| density.position_mm.map(|_| density.touches_edge).into()),
        ],
    )
}

fn limits<'a>(
    name: &str,
    device: &Device,
    groups: &[Group],
    rows: impl Iterator<Item = (Entry, &'a Limit)> + Clone,
) -> Table {
    let (beams, decimals) = (&device.codebook.beams, device.rules.decimals());
    let own = Table::of(
        name,
        rows.clone(),
        &[
            ("paired_with", &|(entry, _)| entry.second.map(|second| beams[second].id).into()),
            ("input_power_limit_dbm", &|(_, limit)| Cell::fixed(limit.rounded.0, decimals)),
            ("unrounded_dbm", &|(_, limit)| Cell::fixed(limit.unrounded.0, 4)),
            ("scaling_factor", &|(_, limit)| Cell::digits(limit.scaling_factor, 6)),
            ("pd_w_m2", &|(_, limit)| Cell::digits(limit.worst.pd_w_m2, 6)),
            ("worst_channel", &|(_, limit)| (&device.band(limit.entry).channels[limit.worst.channel].name).into()),
            ("worst_surface", &|(_, limit)| (&device.module(limit.entry).surfaces[limit.worst.surface]).into()),
            ("worst_phase_deg", &|(_, limit)| phase(&limit.worst)),
            ("delta_min_db", &|(_, limit)| Cell::fixed(groups[limit.group].delta_min.map(|delta| delta.0), 4)),
            ("correction_db", &|(_, limit)| Cell::fixed(groups[limit.group].correction.0, 4)),
            ("provisional", &|(_, limit)| limit.provisional.into()),
            ("area_cm2", &|(_, limit)| Cell::exact(limit.worst.criterion.area_cm2)),
            ("design_target_w_m2", &|(_, limit)| Cell::digits(limit.worst.criterion.target_w_m2, 6)),
            ("sim_power_dbm", &|(_, limit)| Cell::exact(device.band(limit.entry).sim_power.0)),
            ("ant_type", &|(_, limit)| (&groups[limit.group].ant_type).into()),
            ("delta_min_group", &|(_, limit)| (&groups[limit.group].polarization).into()),
        ],
    );
    with_beams(device, rows.clone().map(|(entry, _)| &beams[entry.first]), own)
        .beside(positions(rows.map(|(_, limit)| &limit.worst)))
}

fn densities(device: &Device, analysis: &Analysis) -> Table {
    let rows = || {
        analysis.densities.iter().enumerate().flat_map(|(entry, own)| own.iter().map(move |density| (entry, density)))
    };
    let own = Table::of(
        "pd",
        rows(),
        &[
            ("paired_with", &|(entry, _)| device.codebook.ids(*entry).1.into()),
            ("channel", &|(entry, density)| (&device.band(*entry).channels[density.channel].name).into()),
            ("surface", &|(entry, density)| (&device.module(*entry).surfaces[density.surface]).into()),
            ("pd_w_m2", &|(_, density)| Cell::digits(density.pd_w_m2, 6)),
            ("worst_phase_deg", &|(_, density)| phase(density)),
            ("area_cm2", &|(_, density)| Cell::exact(density.criterion.area_cm2)),
        ],
    );
    with_beams(device, rows().map(|(entry, _)| device.beam(entry)), own)
        .beside(positions(rows().map(|(_, density)| density)))
}

fn compared<'a>(
    name: &str,
    project: &Project,
    device: &Device,
    rows: impl IntoIterator<Item = Option<&'a Comparison>>,
) -> Table {
    Table::of(
        name,
        rows,
        &[
            ("surface", &|row| row.map(|row| &row.measurement.surface).into()),
            ("channel", &|row| {
                row.map(|row| &device.band(row.measurement.entry).channels[row.measurement.channel].name).into()
            }),
            ("purpose", &|row| row.map(|row| row.measurement.purpose.to_string()).into()),
            ("power_dbm", &|row| Cell::exact(row.map(|row| row.measurement.power.0))),
            ("measured_w_m2", &|row| Cell::digits(row.map(|row| row.measurement.measured_w_m2), 5)),
            ("simulated_w_m2", &|row| Cell::digits(row.map(|row| row.simulated_w_m2), 5)),
            ("source", &|row| {
                row.map(|row| format!("{}, line {}", project.relative(&row.measurement.file), row.measurement.line))
                    .into()
            }),
        ],
    )
}

fn delta_min(project: &Project, device: &Device, analysis: &Analysis) -> Table {
    let groups = &analysis.derivation.groups;
    let set_by = |group: &Group| group.set_by.map(|index| &analysis.derivation.comparisons[index]);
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

fn comparisons(project: &Project, device: &Device, analysis: &Analysis) -> Table {
    let rows = &analysis.derivation.comparisons;
    let results = Table::of(
        "",
        rows,
        &[
            ("delta_db", &|row| Cell::fixed(row.delta.0, 4)),
            ("in_delta_min", &|row| row.in_delta_min.into()),
            ("at_limit_w_m2", &|row| Cell::digits(row.at_limit_w_m2, 5)),
            ("design_target_w_m2", &|row| Cell::digits(row.measurement.criterion.target_w_m2, 5)),
        ],
    );
    with_beams(
        device,
        rows.iter().map(|row| device.beam(row.measurement.entry)),
        compared("deltas", project, device, rows.iter().map(Some)),
    )
    .beside(results)
}

fn test_plan(device: &Device, analysis: &Analysis) -> Table {
    let own = Table::of(
        "test_plan",
        &analysis.plan,
        &[
            ("surface", &|row| (&device.module(row.entry).surfaces[row.surface]).into()),
            ("channel", &|row| (&device.band(row.entry).channels[row.channel].name).into()),
            ("power_dbm", &|row| Cell::fixed(row.power.0, device.rules.decimals())),
            ("purpose", &|row| row.purpose.to_string().into()),
            ("expected_w_m2", &|row| Cell::digits(row.expected_w_m2, 5)),
        ],
    );
    with_beams(device, analysis.plan.iter().map(|row| device.beam(row.entry)), own)
}

fn surfaces(device: &Device, analysis: &Analysis) -> Table {
    let own = Table::of(
        "surface_ratios",
        &analysis.surfaces,
        &[
            ("paired_with", &|row| device.codebook.ids(row.entry).1.into()),
            ("surface", &|row| (&device.module(row.entry).surfaces[row.density.surface]).into()),
            ("in_limit", &|row| (row.density.surface < device.module(row.entry).limiting_surfaces).into()),
            ("channel", &|row| (&device.band(row.entry).channels[row.density.channel].name).into()),
            ("area_cm2", &|row| Cell::exact(row.density.criterion.area_cm2)),
            ("at_limit_w_m2", &|row| Cell::digits(row.at_limit_w_m2, 5)),
            ("ratio", &|row| Cell::fixed(row.ratio, 4)),
        ],
    );
    with_beams(device, analysis.surfaces.iter().map(|row| device.beam(row.entry)), own)
}

fn codebook(device: &Device) -> Table {
    let list = |beam: &Beam, item: fn(&Weight) -> String| {
        Cell::from(beam.weights.iter().map(item).collect::<Vec<_>>().join(";"))
    };
    let own = Table::of(
        "beams",
        &device.codebook.beams,
        &[
            ("ant_type", &|beam| (&beam.ant_type).into()),
            ("group", &|beam| (&beam.group).into()),
            ("paired_with", &|beam| beam.paired_with.into()),
            ("feeds", &|beam| beam.feeds.into()),
            ("ports", &|beam| list(beam, |weight| weight.port.clone())),
            ("relative_power", &|beam| list(beam, |weight| weight.relative_power.to_string())),
            ("phase_deg", &|beam| list(beam, |weight| weight.phase_deg.to_string())),
        ],
    );
    with_beams(device, &device.codebook.beams, own)
}

fn sar_measured(name: &str, project: &Project, sar: &Characterization, rows: impl Iterator<Item = usize>) -> Table {
    Table::of(
        name,
        rows.map(|index| &sar.measurements[index].0),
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

fn sar_char(project: &Project, sar: &Characterization) -> Table {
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

fn sar_rows(project: &Project, sar: &Characterization) -> Table {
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

pub(crate) fn reading(project: &Project) -> Table {
    Table::of(
        "reading",
        &project.reading,
        &[
            ("table", &|row| project.relative(&row.table).into()),
            ("heading", &|row| (&row.heading).into()),
            ("status", &|row| row.status.to_string().into()),
            ("taken_as", &|row| (&row.taken_as).into()),
            ("detail", &|row| (&row.detail).into()),
        ],
    )
}

fn findings(findings: &[Finding]) -> Table {
    Table::of(
        "findings",
        findings,
        &[
            ("severity", &|finding| finding.severity.to_string().into()),
            ("code", &|finding| finding.code.into()),
            ("where", &|finding| (&finding.place).into()),
            ("message", &|finding| (&finding.message).into()),
        ],
    )
}

pub(crate) fn pairs(device: &Device, groups: &[Group], pairings: &Pairings) -> Table {
    let marks = Table::of(
        "",
        &pairings.limits,
        &[("in_codebook", &|(entry, _)| device.codebook.entries.contains(entry).into())],
    );
    limits("pairs", device, groups, pairings.limits.iter().map(|(entry, limit)| (*entry, limit))).beside(marks)
}

/// A limit from any table, with at least two decimals.
fn listed_limit(limit: Option<Dbm>) -> Cell {
    let text = limit.map(|limit| format!("{:.4}", limit.0)).unwrap_or_default();
    Cell::fixed(limit.map(|limit| limit.0), 4 - text.bytes().rev().take(2).take_while(|&digit| digit == b'0').count())
}

fn listed<'a>(name: &str, rows: impl Iterator<Item = &'a BeamLimit>) -> Table {
    Table::of(
        name,
        rows,
        &[
            ("band", &|row| (&row.band).into()),
            ("module", &|row| (&row.module).into()),
            ("beam_id", &|row| row.beam_id.into()),
            ("paired_with", &|row| row.paired_with.into()),
        ],
    )
}

pub(crate) fn changes(changes: &[Change]) -> Table {
    listed("diff", changes.iter().map(|change| change.row)).beside(Table::of(
        "",
        changes,
        &[
            ("reference_dbm", &|change| listed_limit(change.reference)),
            ("other_dbm", &|change| listed_limit(change.other)),
            ("change_db", &|change| Cell::fixed(change.rise().map(|rise| rise.0), 3)),
        ],
    ))
}

pub(crate) fn envelope(lowest: &[Lowest], variants: &[String]) -> Table {
    listed("envelope", lowest.iter().map(|lowest| &lowest.row)).beside(Table::of(
        "",
        lowest,
        &[
            ("input_power_limit_dbm", &|lowest| listed_limit(Some(lowest.row.input_power_limit))),
            ("provisional", &|lowest| lowest.row.provisional.into()),
            ("variant", &|lowest| (&variants[lowest.variant]).into()),
            ("variants", &|lowest| lowest.variants.into()),
        ],
    ))
}

/// Per band and module: what the terminal shows, and what a report opens with.
pub(crate) fn overview(device: &Device, analysis: &Analysis) -> Table {
    let (derivation, decimals) = (&analysis.derivation, device.rules.decimals());
    let by_limit = |a: &&Limit, b: &&Limit| a.unrounded.0.total_cmp(&b.unrounded.0);
    let rows = device.codebook.sections.iter().filter_map(|section| {
        let limits = &derivation.limits[section.entries.clone()];
        Some((limits, limits.iter().min_by(by_limit)?, limits.iter().max_by(by_limit)?))
    });
    let delta_min = |limits: &[Limit]| {
        limits.iter().filter_map(|limit| derivation.groups[limit.group].delta_min).map(|delta| delta.0).reduce(f64::min)
    };
    Table::of(
        "overview",
        rows,
        &[
            ("band", &|(_, lowest, _)| (&device.band(lowest.entry).name).into()),
            ("module", &|(_, lowest, _)| (&device.module(lowest.entry).name).into()),
            ("limits", &|(limits, ..)| limits.len().into()),
            ("delta_min_db", &|(limits, ..)| Cell::fixed(delta_min(limits), 2)),
            ("lowest_dbm", &|(_, lowest, _)| Cell::fixed(lowest.rounded.0, decimals)),
            ("highest_dbm", &|(.., highest)| Cell::fixed(highest.rounded.0, decimals)),
            ("worst", &|(_, lowest, _)| device.codebook.label(lowest.entry).into()),
            ("worst_surface", &|(_, lowest, _)| (&device.module(lowest.entry).surfaces[lowest.worst.surface]).into()),
            ("provisional", &|(limits, ..)| limits.iter().any(|limit| limit.provisional).into()),
        ],
    )
}

/// The SAR Char as filings print it: a row per antenna and band, a column per DSI.
pub(crate) fn sar_overview(sar: &Characterization) -> Table {
    let transmitters = || sar.limits.chunks(sar.rules.dsis.len());
    let keys = Table::of(
        "sar_overview",
        transmitters(),
        &[("antenna", &|cells| (&cells[0].antenna).into()), ("band", &|cells| (&cells[0].band).into())],
    );
    let per_dsi = sar.rules.dsis.iter().enumerate().map(|(index, dsi)| {
        Table::of(
            "",
            transmitters(),
            &[(&format!("DSI {}", dsi.name), &|cells| Cell::fixed(cells[index].rounded.0, 1))],
        )
    });
    let pmax = |cells: &&[Plimit]| Cell::fixed(cells.iter().filter_map(|cell| Some(cell.pmax?.0)).reduce(f64::max), 1);
    per_dsi.fold(keys, Table::beside).beside(Table::of("", transmitters(), &[("pmax_dbm", &pmax)]))
}
