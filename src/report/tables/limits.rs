//! The tables of `input.power.limit`.

use super::codebook::with_beams;
use super::densities::{phase, positions};
use crate::assess::{Pairings, PdResults};
use crate::codebook::ModuleCodebook;
use crate::index::{EntryIndex, GroupIndex, Per};
use crate::limits::{DeltaGroup, PowerLimit};
use crate::project::PdProject;
use crate::table::{Cell, Table};

pub(crate) fn limits<'a>(
    name: &str,
    pd: &PdProject,
    groups: &Per<GroupIndex, DeltaGroup>,
    limits: impl Iterator<Item = &'a PowerLimit> + Clone,
) -> Table {
    let device = &pd.device;
    let beams = &device.codebook.beams;
    let band = |limit: &PowerLimit| &device.bands[beams[limit.beams.first].band];
    let module = |limit: &PowerLimit| {
        let beam = &beams[limit.beams.first];
        device.modules[beam.module].in_band(beam.band)
    };
    let decimals = pd.rules.decimals();
    let columns = Table::of(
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
    let keyed = with_beams(device, limits.clone().map(|limit| &beams[limit.beams.first]), columns);
    keyed.beside(positions(limits.map(|limit| &limit.worst)))
}

pub(crate) fn pairs(pd: &PdProject, pairings: &Pairings) -> Table {
    let in_codebook =
        Table::of("", &pairings.limits, &[("in_codebook", &|row| pd.device.codebook.lists(row.beams).into())]);
    limits("pairs", pd, &pairings.groups, pairings.limits.iter()).beside(in_codebook)
}

/// The limits of one band and module.
struct LimitRange<'a> {
    all: &'a [PowerLimit],
    lowest: EntryIndex,
    highest: EntryIndex,
}

/// Returns the range of the limits in each band and module, for the terminal and the top of the page.
pub(crate) fn overview(PdResults { pd, derivation, .. }: &PdResults) -> Table {
    let device = &pd.device;
    let limits = &derivation.limits;
    let decimals = pd.rules.decimals();
    let by_limit = |a: &EntryIndex, b: &EntryIndex| limits[*a].unrounded.0.total_cmp(&limits[*b].unrounded.0);
    let range = |section: &ModuleCodebook| {
        let lowest = derivation.lowest(section.entries)?;
        let highest = section.entries.iter().max_by(by_limit)?;
        Some(LimitRange { all: limits.within(section.entries), lowest, highest })
    };
    let delta_min_db = |row: &LimitRange| {
        let deltas = row.all.iter().filter_map(|limit| derivation.groups[limit.group].delta_min);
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

pub(crate) fn equations(results: &PdResults) -> Table {
    Table::of(
        "equations",
        &results.derivation.groups,
        &[
            ("group", &|group| group.name(&results.pd.device).into()),
            ("delta_min_db", &|group| Cell::fixed(group.delta_min.map(|delta| delta.0), 2)),
            ("condition", &|group| group.branch.condition().into()),
            ("input_power_limit", &|group| group.branch.equation().into()),
            ("correction_db", &|group| Cell::fixed(group.correction.0, 4)),
        ],
    )
}
