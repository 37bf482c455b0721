//! The tables of `input.power.limit`.

use super::codebook::{with_beams, with_states};
use super::densities::{phase, positions};
use crate::assess::{Pairings, PdResults};
use crate::codebook::ModuleCodebook;
use crate::index::{EntryIndex, GroupIndex, Per};
use crate::limits::{DeltaGroup, PowerLimit, PowerLimits, lowest_entry};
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
    let backoffs = Table::of(
        "",
        limits.clone(),
        &[
            ("backoff_db", &|limit| Cell::fixed(limit.backoff.0, 4)),
            ("backoff_reason", &|limit| limit.backoff_reason.as_deref().into()),
        ],
    );
    let table = keyed.beside(positions(limits.clone().map(|limit| &limit.worst))).beside(backoffs);
    with_states(device, limits.map(|limit| limit.state), table)
}

/// Returns only what a modem is programmed with: each beam's and pair's limit, in each state.
pub(crate) fn modem_limits(PdResults { pd, derivation, .. }: &PdResults) -> Table {
    let device = &pd.device;
    let rows = derivation.by_state.iter().flat_map(PowerLimits::indexed);
    let decimals = pd.rules.decimals();
    let columns = Table::of(
        "modem_limits",
        rows.clone(),
        &[
            ("paired_with", &|&(entry, _)| device.codebook.partner_id(entry).into()),
            ("input_power_limit_dbm", &|(_, limit)| Cell::fixed(limit.rounded.0, decimals)),
        ],
    );
    let keyed = with_beams(device, rows.clone().map(|(entry, _)| device.beam(entry)), columns);
    with_states(device, rows.map(|(_, limit)| limit.state), keyed)
}

pub(crate) fn pairs(pd: &PdProject, pairings: &Pairings) -> Table {
    let in_codebook =
        Table::of("", &pairings.limits, &[("in_codebook", &|row| pd.device.codebook.lists(row.beams).into())]);
    limits("pairs", pd, &pairings.groups, pairings.limits.iter()).beside(in_codebook)
}

/// The limits of one band and module in one state.
struct LimitRange<'a> {
    all: &'a [PowerLimit],
    lowest_entry: EntryIndex,
    lowest: &'a PowerLimit,
    highest: &'a PowerLimit,
}

impl<'a> LimitRange<'a> {
    fn of(limits: &'a PowerLimits, section: &ModuleCodebook) -> Option<Self> {
        let all = limits.within(section.entries);
        let lowest_entry = lowest_entry(limits, section.entries.iter())?;
        let highest = all.iter().max_by(|a, b| a.unrounded.0.total_cmp(&b.unrounded.0))?;
        Some(Self { all, lowest_entry, lowest: &limits[lowest_entry], highest })
    }
}

/// Returns the range of the limits in each state, band and module, for the terminal and the top of the page.
pub(crate) fn overview(PdResults { pd, derivation, .. }: &PdResults) -> Table {
    let device = &pd.device;
    let decimals = pd.rules.decimals();
    let mut rows = Vec::new();
    for limits in &derivation.by_state {
        rows.extend(device.codebook.sections.iter().filter_map(|section| LimitRange::of(limits, section)));
    }
    let delta_min_db = |row: &LimitRange| {
        let deltas = row.all.iter().filter_map(|limit| derivation.groups[limit.group].delta_min);
        deltas.map(|delta| delta.0).reduce(f64::min)
    };
    let table = Table::of(
        "overview",
        &rows,
        &[
            ("band", &|row| (&device.band(row.lowest_entry).name).into()),
            ("module", &|row| (&device.module(row.lowest_entry).name).into()),
            ("limits", &|row| row.all.len().into()),
            ("delta_min_db", &|row| Cell::fixed(delta_min_db(row), 2)),
            ("lowest_dbm", &|row| Cell::fixed(row.lowest.rounded.0, decimals)),
            ("highest_dbm", &|row| Cell::fixed(row.highest.rounded.0, decimals)),
            ("worst", &|row| device.codebook.label(row.lowest_entry).into()),
            ("worst_surface", &|row| device.surface_name(row.lowest_entry, row.lowest.worst.surface).into()),
            ("provisional", &|row| row.all.iter().any(|limit| limit.provisional).into()),
        ],
    );
    with_states(device, rows.iter().map(|row| row.lowest.state), table)
}

pub(crate) fn equations(results: &PdResults) -> Table {
    let groups = &results.derivation.groups;
    let table = Table::of(
        "equations",
        groups,
        &[
            ("group", &|group| group.name(&results.pd.device).into()),
            ("delta_min_db", &|group| Cell::fixed(group.delta_min.map(|delta| delta.0), 2)),
            ("condition", &|group| group.branch.condition().into()),
            ("input_power_limit", &|group| group.branch.equation().into()),
            ("correction_db", &|group| Cell::fixed(group.correction.0, 4)),
        ],
    );
    if results.pd.rules.common(|margins| margins.txagc_uncertainty).is_some() {
        return table;
    }
    table.beside(Table::of("", groups, &[("txagc_uncertainty_db", &|group| Cell::exact(group.txagc_uncertainty.0))]))
}
