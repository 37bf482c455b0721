//! The tables of simulated power densities.

use std::collections::HashSet;

use rayon::prelude::*;

use super::codebook::{with_beams, with_states};
use crate::assess::PdResults;
use crate::device::Device;
use crate::index::{EntryIndex, Span, StateIndex, TypedIndex};
use crate::limits::{RatedDensities, RatedDensity, SurfaceWorst};
use crate::table::{Cell, Table};

/// The row and column of each cell that a document highlights.
pub(crate) type HighlightedCells = HashSet<(usize, usize)>;

/// Formats the worst phase to a tenth of a degree, so that 359.96° becomes 0.0°.
pub(super) fn phase(density: &RatedDensity) -> Cell {
    Cell::fixed(density.phase_deg.map(|phase| ((phase * 10.0).round() / 10.0).rem_euclid(360.0)), 1)
}

pub(super) fn positions<'a>(densities: impl IntoIterator<Item = &'a RatedDensity>) -> Table {
    let along =
        |density: &RatedDensity, axis: usize| Cell::fixed(density.position_mm.map(|position| position[axis]), 2);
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

/// This is by far the longest table, so its sections are formatted in parallel.
pub(crate) fn densities(device: &Device, densities: &RatedDensities) -> Table {
    let sections = device.codebook.sections.iter().as_slice().par_iter();
    let tables = sections.map(|section| densities_of(device, section.entries, densities));
    let empty = || densities_of(device, Span::new(EntryIndex::new(0), 0), densities);
    tables.reduce(empty, Table::above)
}

fn densities_of(device: &Device, entries: Span<EntryIndex>, densities: &RatedDensities) -> Table {
    let rows = entries.iter().flat_map(|entry| densities[entry].iter().map(move |density| (entry, density)));
    let columns = Table::of(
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
    let keyed = with_beams(device, rows.clone().map(|(entry, _)| device.beam(entry)), columns);
    let table = keyed.beside(positions(rows.clone().map(|(_, density)| density)));
    with_states(device, rows.map(|(_, density)| density.state), table)
}

pub(crate) fn surface_ratios(device: &Device, rows: &[SurfaceWorst]) -> Table {
    let columns = Table::of(
        "surface_ratios",
        rows,
        &[
            ("paired_with", &|row| device.codebook.partner_id(row.entry).into()),
            ("surface", &|row| device.surface_name(row.entry, row.density.surface).into()),
            ("in_limit", &|row| row.sets_limits.into()),
            ("channel", &|row| device.channel_name(row.entry, row.density.channel).into()),
            ("area_cm2", &|row| Cell::exact(row.density.criterion.area_cm2)),
            ("at_limit_w_m2", &|row| Cell::digits(row.at_limit_w_m2, 5)),
            ("ratio", &|row| Cell::fixed(row.ratio, 4)),
            // The test plan has another quantity under this released name, so the documents show the next column.
            ("expected_w_m2", &|row| Cell::digits(row.predicted_w_m2, 5)),
            ("predicted_w_m2", &|row| Cell::digits(row.predicted_w_m2, 5)),
        ],
    );
    let keyed = with_beams(device, rows.iter().map(|row| device.beam(row.entry)), columns);
    with_states(device, rows.iter().map(|row| row.state), keyed)
}

/// Returns the predicted PD at the limits, with a row per state and beam or pair, and a column per surface.
/// The highest single beam of each band and module is highlighted on each surface.
pub(crate) fn pd_at_limit(results: &PdResults) -> (Table, HighlightedCells) {
    let device = &results.pd.device;
    let codebook = &device.codebook;
    let entries = codebook.entries.span();
    let rows = device.states.indices().flat_map(|state| entries.iter().map(move |entry| (state, entry)));
    let partners =
        Table::of("pd_at_limit", rows.clone(), &[("paired_with", &|&(_, entry)| codebook.partner_id(entry).into())]);
    let keyed = with_beams(device, rows.clone().map(|(_, entry)| device.beam(entry)), partners);
    let mut table = with_states(device, rows.clone().map(|(state, _)| state), keyed);
    let mut highlighted = HighlightedCells::new();
    for surface in results.surface_names() {
        for state in device.states.indices() {
            let first_row = state.position() * entries.len();
            for highest in
                codebook.sections.iter().filter_map(|section| results.highest_single(state, section, surface))
            {
                highlighted.insert((first_row + entries.offset_of(highest), table.columns.len()));
            }
        }
        let predicted =
            |&(state, entry): &(StateIndex, EntryIndex)| Cell::fixed(results.predicted_w_m2(state, entry, surface), 3);
        table = table.beside(Table::of("", rows.clone(), &[(&format!("{surface} (W/m²)"), &predicted)]));
    }
    (table, highlighted)
}
