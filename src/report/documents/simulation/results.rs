//! The simulated PD of every beam and pair, and the ratios between the surfaces.

use indexmap::IndexMap;

use crate::codebook::ModuleCodebook;
use crate::device::PeakDensity;
use crate::index::{ChannelIndex, EntryIndex, StateIndex};
use crate::limits::{RatedDensity, highest};
use crate::problem::Result;
use crate::report::contents::PdReport;
use crate::report::docx::blocks::{TableBuilder, highlighted_if, introduction, numbered_labels, with_references};
use crate::report::docx::pd_setup::worst_case_maps;
use crate::report::docx::pd_tables::{SectionInState, state_or_all, surface_names};
use crate::report::docx::phrases::{as_given, capitalized, fixed, four_digits, or_dash};
use crate::report::wording;
use crate::word::WordBlock;

/// One table of results: a band and module in one simulation, on one channel and over one area.
struct ChannelResults<'a> {
    section: &'a ModuleCodebook,
    state: Option<StateIndex>,
    channel: ChannelIndex,
    area_cm2: f64,
    /// Each beam and pair has its density on each surface.
    rows: IndexMap<EntryIndex, Vec<&'a RatedDensity>>,
}

impl<'a> ChannelResults<'a> {
    fn all(pd: &PdReport<'a>) -> Vec<Self> {
        let mut tables = IndexMap::new();
        for (index, section) in pd.device.codebook.sections.indexed() {
            for entry in section.entries.iter() {
                for density in &pd.results.densities[entry] {
                    let PeakDensity { state, channel, area_cm2, .. } = density.peak;
                    let empty = || Self { section, state, channel, area_cm2, rows: IndexMap::new() };
                    let table = tables.entry((index, state, channel, area_cm2.to_bits())).or_insert_with(empty);
                    table.rows.entry(entry).or_default().push(density);
                }
            }
        }
        tables.into_values().collect()
    }

    fn worst(&self) -> Option<(EntryIndex, &'a RatedDensity)> {
        let all = self.rows.iter().flat_map(|(&entry, row)| row.iter().map(move |&density| (entry, density)));
        highest(all, |(_, density)| density.pd_w_m2)
    }
}

pub(super) fn results(pd: &PdReport) -> Result<Vec<WordBlock>> {
    let tables = ChannelResults::all(pd);
    let labels = numbered_labels("results", tables.len());
    let mut explained = ", at the simulated power. The worst surface of each row is marked.".to_owned();
    if pd.device.codebook.entries.iter().any(|entry| entry.second.is_some()) {
        explained += " A row with two beam IDs is a beam pair, at the worst phase for each surface.";
    }
    let mut blocks =
        vec![introduction("highest", " gives the highest PD of each band, module and channel."), summary(pd, &tables)];
    blocks.extend(worst_case_maps(pd)?);
    blocks.push(with_references("The PD of every beam on every surface is given in ", &labels, &explained));
    blocks.extend(tables.iter().zip(labels).map(|(results, label)| table(pd, results, label)));
    Ok(blocks)
}

fn summary(pd: &PdReport, tables: &[ChannelResults]) -> WordBlock {
    let device = pd.device;
    let has_several_areas = wording::averaging_areas_cm2(pd.results.pd).len() > 1;
    TableBuilder::new("highest", "Highest simulated PD", tables.iter().filter_map(ChannelResults::worst))
        .column("Band", |&(entry, _)| device.band(entry).name.clone())
        .column("Module", |&(entry, _)| device.module(entry).name.clone())
        .column("State", |(_, density)| state_or_all(device, density.state))
        .column("Channel", |&(entry, density)| capitalized(device.channel_name(entry, density.channel)))
        .column("Area (cm²)", |(_, density)| as_given(has_several_areas.then_some(density.area_cm2)))
        .column("Power (dBm)", |&(entry, _)| as_given(device.band(entry).sim_power.0))
        .column("Beam ID", |&(entry, _)| device.codebook.ids(entry))
        .column("Surface", |&(entry, density)| capitalized(device.surface_name(entry, density.surface)))
        .column("PD (W/m²)", |(_, density)| four_digits(density.pd_w_m2))
        .build()
}

fn table(pd: &PdReport, results: &ChannelResults, label: String) -> WordBlock {
    let device = pd.device;
    let band = &device.bands[results.section.band];
    let channel = &band.channels[results.channel];
    let caption = format!(
        "Simulated PD of {}, channel {} ({} GHz), over {} cm² at {} dBm per port (W/m²)",
        device.in_state(device.section_name(results.section), results.state),
        channel.name,
        as_given(channel.ghz),
        as_given(results.area_cm2),
        as_given(band.sim_power.0)
    );
    let mut table = TableBuilder::new(label, caption, &results.rows)
        .column("Beam ID", |&(&entry, _)| device.beam(entry).id.to_string())
        .column("Paired with", |&(&entry, _)| or_dash(device.codebook.partner_id(entry)));
    for name in surface_names(pd) {
        table = table.column(capitalized(name), |&(&entry, row)| {
            let on_surface = row.iter().find(|density| device.surface_name(entry, density.surface) == name);
            let pd_w_m2 = on_surface.map(|density| density.pd_w_m2);
            let is_worst = pd_w_m2 == row.iter().map(|density| density.pd_w_m2).reduce(f64::max);
            highlighted_if(is_worst, four_digits(pd_w_m2))
        });
    }
    table.build()
}

/// The beam or pair whose PD on one surface is highest in proportion to the PD that sets its limit.
struct SurfaceRatio<'a> {
    state: StateIndex,
    entry: EntryIndex,
    density: &'a RatedDensity,
    ratio: f64,
}

fn highest_ratio<'a>(pd: &PdReport<'a>, row: SectionInState, surface: &str) -> Option<SurfaceRatio<'a>> {
    let simulated_state = pd.device.simulation_for(row.state, row.index);
    let mut ratios = Vec::new();
    for entry in row.section.entries.iter() {
        let worst = &pd.derivation.by_state[row.state][entry].worst;
        for density in &pd.results.densities[entry] {
            if density.state == simulated_state && pd.device.surface_name(entry, density.surface) == surface {
                let ratio = density.share_of_target() / worst.share_of_target();
                ratios.push(SurfaceRatio { state: row.state, entry, density, ratio });
            }
        }
    }
    highest(ratios, |candidate| candidate.ratio)
}

pub(super) fn ratios(pd: &PdReport) -> Vec<WordBlock> {
    let device = pd.device;
    let names = surface_names(pd);
    let of_section = |row| names.iter().filter_map(move |name| highest_ratio(pd, row, name));
    let surface = |row: &SurfaceRatio| device.surface_name(row.entry, row.density.surface);
    let rows = SectionInState::all(device).flat_map(of_section);
    let table = TableBuilder::new("ratios", "Highest ratio of each surface to the worst surface", rows)
        .column("State", |row| or_dash(device.state_name(row.state)))
        .column("Band", |row| device.band(row.entry).name.clone())
        .column("Module", |row| device.module(row.entry).name.clone())
        .column("Surface", |row| capitalized(surface(row)))
        .column("Distance (mm)", |row| as_given(device.shape.distance_mm(surface(row))))
        .column("Ratio (%)", |row| fixed(100.0 * row.ratio, 1))
        .column("Beam ID", |row| device.codebook.ids(row.entry))
        .column("Channel", |row| capitalized(device.channel_name(row.entry, row.density.channel)));
    let mut explained = " compares the surfaces. Each PD of a beam or beam pair is divided by its highest on any \
        channel and on any surface that enters its limit. The table gives the largest such ratio of each surface, and \
        where it occurs."
        .to_owned();
    if !pd.rules.regime.is_fcc() {
        explained += " Each PD is first taken in proportion to the exposure limit for its channel and averaging area.";
    }
    vec![introduction("ratios", &explained), table.build()]
}
