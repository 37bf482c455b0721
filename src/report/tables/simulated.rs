//! The tables of densities and of the limits that follow from them.

use rayon::prelude::*;

use super::beams::with_beams;
use crate::codebook::Section;
use crate::index::{EntryIndex, GroupIndex, Per, Span, TypedIndex};
use crate::limits::{Densities, Density, Device, Group, Limit, SurfaceWorst};
use crate::pipeline::{Analysis, Pairings};
use crate::project::Pd;
use crate::table::{Cell, Table};

/// To a tenth of a degree, on which 359.96 is 0.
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

pub(super) fn limits<'a>(
    name: &str,
    pd: &Pd,
    groups: &Per<GroupIndex, Group>,
    limits: impl Iterator<Item = &'a Limit> + Clone,
) -> Table {
    let device = &pd.device;
    let beams = &device.codebook.beams;
    let band = |limit: &Limit| &device.bands[beams[limit.beams.first].band];
    let module = |limit: &Limit| {
        let beam = &beams[limit.beams.first];
        device.modules[beam.module].in_band(beam.band)
    };
    let decimals = pd.rules.decimals();
    let own = Table::of(
        name,
        limits.clone(),
        &[
            ("paired_with", &|limit| limit.beams.second.map(|second| beams[second].id).into()),
            ("input_power_limit_dbm", &|limit| Cell::fixed(limit.rounded.0, decimals)),
            ("unrounded_dbm", &|limit| Cell::fixed(limit.unrounded.0, 4)),
            ("scaling_factor", &|limit| Cell::digits(limit.scaling_factor, 6)),
            ("pd_w_m2", &|limit| Cell::digits(limit.worst.pd_w_m2, 6)),
            ("worst_channel", &|limit| (&band(limit).channels[limit.worst.channel].name).into()),
            ("worst_surface", &|limit| (&module(limit).surfaces[limit.worst.surface].name).into()),
            ("worst_phase_deg", &|limit| phase(&limit.worst)),
            ("delta_min_db", &|limit| Cell::fixed(groups[limit.group].delta_min.map(|delta| delta.0), 4)),
            ("correction_db", &|limit| Cell::fixed(groups[limit.group].correction.0, 4)),
            ("provisional", &|limit| limit.provisional.into()),
            ("area_cm2", &|limit| Cell::exact(limit.worst.criterion.area_cm2)),
            ("design_target_w_m2", &|limit| Cell::digits(limit.worst.criterion.target_w_m2, 6)),
            ("sim_power_dbm", &|limit| Cell::exact(band(limit).sim_power.0)),
            ("ant_type", &|limit| (&groups[limit.group].ant_type).into()),
            ("delta_min_group", &|limit| (&groups[limit.group].polarization).into()),
        ],
    );
    let keyed = with_beams(device, limits.clone().map(|limit| &beams[limit.beams.first]), own);
    keyed.beside(positions(limits.map(|limit| &limit.worst)))
}

/// By far the longest table, so its sections are written side by side.
pub(super) fn densities(device: &Device, densities: &Densities) -> Table {
    let sections = device.codebook.sections.iter().as_slice().par_iter();
    let tables = sections.map(|section| densities_of(device, section.entries, densities));
    let headings_alone = || densities_of(device, Span::new(EntryIndex::new(0), 0), densities);
    tables.reduce(headings_alone, Table::above)
}

fn densities_of(device: &Device, entries: Span<EntryIndex>, densities: &Densities) -> Table {
    let rows = entries.iter().flat_map(|entry| densities[entry].iter().map(move |density| (entry, density)));
    let own = Table::of(
        "pd",
        rows.clone(),
        &[
            ("paired_with", &|&(entry, _)| device.codebook.partner_id(entry).into()),
            ("channel", &|&(entry, density)| device.channel_name(entry, density.channel).into()),
            ("surface", &|&(entry, density)| device.surface_name(entry, density.surface).into()),
            ("pd_w_m2", &|(_, density)| Cell::digits(density.pd_w_m2, 6)),
            ("worst_phase_deg", &|(_, density)| phase(density)),
            ("area_cm2", &|(_, density)| Cell::exact(density.criterion.area_cm2)),
        ],
    );
    let keyed = with_beams(device, rows.clone().map(|(entry, _)| device.beam(entry)), own);
    keyed.beside(positions(rows.map(|(_, density)| density)))
}

pub(super) fn surfaces(device: &Device, rows: &[SurfaceWorst]) -> Table {
    let own = Table::of(
        "surface_ratios",
        rows,
        &[
            ("paired_with", &|row| device.codebook.partner_id(row.entry).into()),
            ("surface", &|row| device.surface_name(row.entry, row.density.surface).into()),
            ("in_limit", &|row| device.module(row.entry).surfaces[row.density.surface].sets_limits.into()),
            ("channel", &|row| device.channel_name(row.entry, row.density.channel).into()),
            ("area_cm2", &|row| Cell::exact(row.density.criterion.area_cm2)),
            ("at_limit_w_m2", &|row| Cell::digits(row.at_limit_w_m2, 5)),
            ("ratio", &|row| Cell::fixed(row.ratio, 4)),
            ("expected_w_m2", &|row| Cell::digits(row.expected_w_m2, 5)),
        ],
    );
    with_beams(device, rows.iter().map(|row| device.beam(row.entry)), own)
}

pub(crate) fn pairs(pd: &Pd, pairings: &Pairings) -> Table {
    let device = &pd.device;
    let marks = Table::of("", &pairings.limits, &[("in_codebook", &|limit| device.codebook.lists(limit.beams).into())]);
    limits("pairs", pd, &pairings.groups, pairings.limits.iter()).beside(marks)
}

/// The range of one section's limits.
struct Range<'a> {
    all: &'a [Limit],
    lowest: EntryIndex,
    highest: EntryIndex,
}

/// Per band and module: what the terminal shows, and what a report opens with.
pub(crate) fn overview(device: &Device, analysis: &Analysis) -> Table {
    let limits = &analysis.derivation.limits;
    let decimals = device.rules.decimals();
    let by_limit = |a: &EntryIndex, b: &EntryIndex| limits[*a].unrounded.0.total_cmp(&limits[*b].unrounded.0);
    let range = |section: &Section| {
        let lowest = analysis.derivation.lowest(section.entries)?;
        let highest = section.entries.iter().max_by(by_limit)?;
        Some(Range { all: limits.within(section.entries), lowest, highest })
    };
    let delta_min_db = |row: &Range| {
        let deltas = row.all.iter().filter_map(|limit| analysis.derivation.groups[limit.group].delta_min);
        deltas.map(|delta| delta.0).reduce(f64::min)
    };
    Table::of(
        "overview",
        device.codebook.sections.iter().filter_map(range),
        &[
            ("band", &|row| (&device.band(row.lowest).name).into()),
            ("module", &|row| (&device.module(row.lowest).name).into()),
            ("limits", &|row| row.all.len().into()),
            ("delta_min_db", &|row| Cell::fixed(delta_min_db(row), 2)),
            ("lowest_dbm", &|row| Cell::fixed(limits[row.lowest].rounded.0, decimals)),
            ("highest_dbm", &|row| Cell::fixed(limits[row.highest].rounded.0, decimals)),
            ("worst", &|row| device.codebook.label(row.lowest).into()),
            ("worst_surface", &|row| device.surface_name(row.lowest, limits[row.lowest].worst.surface).into()),
            ("provisional", &|row| row.all.iter().any(|limit| limit.provisional).into()),
        ],
    )
}
