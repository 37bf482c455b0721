//! `simulated`: a table of averaged densities from another tool, which takes the place of field exports.

use std::collections::{BTreeSet, HashMap};

use indexmap::IndexSet;

use super::row_keys::{AREA, TableContext, beam_of, channel_of, criterion_of};
use super::state_tables::{StateSheet, read_state_sheets, state_of};
use super::stated_quantities::AssumedConditions;
use super::surface_columns::{ValueColumn, density_without_surface, is_ratio, other_use, value_columns};
use super::table_loader::{TableLoader, TableSchema};
use super::toml_reader::{TomlDocument, TomlValue};
use crate::device::{PeakDensities, PeakDensity};
use crate::finding::about_project::SURFACE_NOT_LISTED;
use crate::finding::{Finding, Findings, some_of};
use crate::index::{BandIndex, ChannelIndex, EntryIndex, SectionIndex, StateIndex, SurfaceIndex};
use crate::limits::{Criterion, RatedDensities, RatedDensity, check_pair_densities, governing};
use crate::names::standard_surface;
use crate::problem::{Problem, Result, quoted};
use crate::table::{Column, Heading, Row, Sheet};

const COLUMNS: &[Column] = &[
    Column::BAND.or_else("the project's only band"),
    Column::MODULE.or_absent(),
    Column::BEAM,
    Column::PAIRED,
    Column::CHANNEL.key().or_else("the band's only channel"),
    Column::SURFACE.or_absent(),
    AREA,
    Column {
        may_span: true,
        ..Column::optional("pd_w_m2", &["simulated", "simulatedpd", "powerdensity", "avgpd", "4cm2pd", "4cm2avgpd"])
    },
    Column::optional("worst_phase_deg", &[]),
];

/// Where the simulated densities come from.
#[derive(Debug)]
pub(crate) enum Simulation {
    /// They are computed from the field exports that the units of work list.
    Fields,
    /// Another tool has computed them. They are incomplete if a problem was recorded.
    Table {
        densities: PeakDensities,
        files: Vec<String>,
        /// The sections that have densities for each state.
        per_state: BTreeSet<SectionIndex>,
    },
}

pub(super) fn read(value: TomlValue, context: TableContext, tables: &mut TableLoader) -> Simulation {
    let device = context.device;
    let other_use = |sheet: &Sheet, heading: &Heading| other_use(sheet, heading, device);
    let schema = TableSchema { columns: COLUMNS, other_use: &other_use, device: Some(device) };
    let Some(sheets) = read_state_sheets(value, schema, device, tables) else { return without_densities(Vec::new()) };
    let names: IndexSet<String> = sheets.iter().map(|table| table.sheet.name.clone()).collect();
    let files = Vec::from_iter(names);
    let mut collector = DensityCollector {
        context,
        listed: HashMap::new(),
        unlisted: Vec::new(),
        cases: IndexSet::new(),
        has_states: HashMap::new(),
    };
    let mut is_read = context.codebook_is_complete;
    for StateSheet { sheet, state } in &sheets {
        tables.report(density_without_surface(sheet));
        is_read &= collector.add_sheet(sheet, *state, value.document);
    }
    tables.report(collector.check_texts(&sheets));
    if !is_read {
        return without_densities(files);
    }

    let mut rated = RatedDensities::default();
    for entry in device.codebook.entries.indices() {
        let of_entry = collector.densities_of(entry).map_err(|problem| problem.in_file(files.join(", ")));
        // An entry with a problem stays empty, so that the others keep their indices.
        rated.push(value.document.keep(of_entry).unwrap_or_default());
    }
    let mut findings = Findings::default();
    collector.check_unlisted(&rated, value.document, &mut findings);
    if rated.iter().all(|of_entry| !of_entry.is_empty()) {
        check_pair_densities(device, &rated, &mut findings);
    }
    tables.report(findings.into_vec());
    let peaks = |of_entry: Vec<RatedDensity>| of_entry.into_iter().map(|density| density.peak).collect();
    let per_state = collector.has_states.into_iter().filter(|&(_, has_states)| has_states).map(|(section, _)| section);
    Simulation::Table { densities: rated.into_iter().map(peaks).collect(), files, per_state: per_state.collect() }
}

fn without_densities(files: Vec<String>) -> Simulation {
    Simulation::Table { densities: PeakDensities::default(), files, per_state: BTreeSet::new() }
}

/// Identifies one value of the table.
#[derive(PartialEq, Eq, Hash)]
struct DensityKey {
    entry: EntryIndex,
    state: Option<StateIndex>,
    channel: ChannelIndex,
    surface: SurfaceIndex,
    area_bits: u64,
}

impl DensityKey {
    fn new(
        entry: EntryIndex,
        state: Option<StateIndex>,
        channel: ChannelIndex,
        surface: SurfaceIndex,
        criterion: Criterion,
    ) -> Self {
        Self { entry, state, channel, surface, area_bits: criterion.area_cm2.to_bits() }
    }
}

struct ListedDensity {
    density: RatedDensity,
    line: usize,
}

/// A value on a surface that the module does not list.
struct UnlistedDensity<'a> {
    entry: EntryIndex,
    state: Option<StateIndex>,
    surface: String,
    share_of_target: f64,
    row: Row<'a>,
}

struct DensityCollector<'a> {
    context: TableContext<'a>,
    listed: HashMap<DensityKey, ListedDensity>,
    unlisted: Vec<UnlistedDensity<'a>>,
    /// Each sheet's name, with each band, channel and surface that it has values for.
    cases: IndexSet<(&'a str, BandIndex, ChannelIndex, String)>,
    /// Whether the rows of each section name a state.
    has_states: HashMap<SectionIndex, bool>,
}

impl<'a> DensityCollector<'a> {
    /// Returns whether the whole sheet could be read.
    fn add_sheet(&mut self, sheet: &'a Sheet, state_in_path: Option<StateIndex>, document: &TomlDocument) -> bool {
        let Some(columns) = document.keep(value_columns(sheet, self.context.device)) else { return false };
        document.keep(sheet.each(|row| self.add_row(row, state_in_path, &columns))).is_some()
    }

    fn check_texts(&self, sheets: &[StateSheet]) -> Vec<Finding> {
        let mut findings = Findings::default();
        for StateSheet { sheet, .. } in sheets {
            let assumed = self.assumed_conditions(&sheet.name);
            if assumed.channels.is_empty() {
                continue;
            }
            let mut texts = sheet.free_text();
            // A ratio is often that of a plane at 10 mm, whose densities the table does not give.
            texts.extend(sheet.headings_as_text(|heading| !is_ratio(heading, self.context.device)));
            for free in &texts {
                assumed.check_text(free, &mut findings);
            }
        }
        findings.into_vec()
    }

    /// Simulated densities are those of a continuous signal at `sim_power_dbm`. A sheet's tables share its titles.
    fn assumed_conditions(&self, sheet_name: &str) -> AssumedConditions<'a> {
        let mut assumed = AssumedConditions::new(self.context);
        assumed.duty_cycles_pct.push(100.0);
        for (_, band, channel, surface) in self.cases.iter().filter(|(name, ..)| *name == sheet_name) {
            let band = &self.context.device.bands[*band];
            assumed.powers.push(band.sim_power);
            assumed.add_surface(surface);
            assumed.channels.push((band.channels[*channel].ghz, band));
        }
        assumed
    }

    fn add_row(&mut self, row: Row<'a>, state_in_path: Option<StateIndex>, columns: &[ValueColumn]) -> Result<()> {
        let Some(entry) = self.entry_of(row)? else { return Ok(()) };
        let device = self.context.device;
        let state = state_of(row, state_in_path, device)?;
        if *self.has_states.entry(device.codebook.section_of(entry)).or_insert(state.is_some()) != state.is_some() {
            let cause = "some rows of this band and module name a state, and others do not";
            return Err(row.problem(cause, "give the state in all of them, or in none"));
        }
        let band = device.band(entry);
        let has_one_channel = band.channels.len() == 1 && !row.sheet.has("channel");
        let channel = if has_one_channel { band.mid() } else { channel_of(row, band, row.name("channel")?)? };
        let criterion = criterion_of(row, self.context, entry, channel)?;
        for column in columns {
            let name = match &column.surface {
                Some(name) => name,
                None => row.name("surface")?,
            };
            let Some(pd_w_m2) = value_w_m2(row, column, name)? else { continue };
            self.cases.insert((&row.sheet.name, device.beam(entry).band, channel, name.to_owned()));
            let Ok(surface) = device.module(entry).find_surface(name) else {
                let surface = standard_surface(name).unwrap_or(name).to_owned();
                self.unlisted.push(UnlistedDensity {
                    entry,
                    state,
                    surface,
                    share_of_target: pd_w_m2 / criterion.target_w_m2,
                    row,
                });
                continue;
            };
            let phase_deg = row.number("worst_phase_deg")?;
            let peak =
                PeakDensity { state, phase_deg, ..PeakDensity::given(channel, surface, criterion.area_cm2, pd_w_m2) };
            self.insert(row, entry, RatedDensity { peak, criterion })?;
        }
        Ok(())
    }

    fn insert(&mut self, row: Row, entry: EntryIndex, density: RatedDensity) -> Result<()> {
        let RatedDensity { peak: PeakDensity { state, channel, surface, pd_w_m2, .. }, criterion } = density;
        let key = DensityKey::new(entry, state, channel, surface, criterion);
        let earlier = self.listed.insert(key, ListedDensity { density, line: row.line() });
        let Some(earlier) = earlier.filter(|earlier| earlier.density.pd_w_m2 != pd_w_m2) else { return Ok(()) };
        let device = self.context.device;
        let case = format!("{}, {}", device.case_name(entry, surface), device.channel_name(entry, channel));
        let cause = format!("{case}, already has another value, on line {}", earlier.line);
        Err(row.problem(cause, "keep one value per beam, channel and surface; a pair's row needs paired_with"))
    }

    fn entry_of(&self, row: Row) -> Result<Option<EntryIndex>> {
        let codebook = &self.context.device.codebook;
        let Some(beam) = beam_of(row, self.context)? else { return Ok(None) };
        let Some(partner) = row.partner()? else { return Ok(Some(codebook.single(beam))) };
        if self.context.codebook_is_complete && codebook.beams[beam].paired_with != Some(partner) {
            let cause = format!("the codebook does not pair {} with {partner}", codebook.beams[beam].id);
            return Err(row.problem(cause, "correct the row or the codebook"));
        }
        Ok(codebook.pair_with(beam))
    }

    /// Returns an entry's densities, in the order in which an evaluation of fields gives them.
    fn densities_of(&self, entry: EntryIndex) -> Result<Vec<RatedDensity>> {
        let device = self.context.device;
        if self.has_states.get(&device.codebook.section_of(entry)) != Some(&true) {
            return self.densities_in(entry, None);
        }
        let per_state = device.states_with_exports().map(|state| self.densities_in(entry, Some(state)));
        Ok(per_state.collect::<Result<Vec<_>>>()?.concat())
    }

    fn densities_in(&self, entry: EntryIndex, state: Option<StateIndex>) -> Result<Vec<RatedDensity>> {
        const REMEDY: &str = "add it: every beam and pair of the codebook needs a value on each channel and surface";
        let TableContext { device, rules, .. } = self.context;
        let mut densities = Vec::new();
        let mut missing = Vec::new();
        for (channel, at) in device.band(entry).channels.indexed() {
            for (surface, face) in device.module(entry).surfaces.indexed() {
                for criterion in rules.criteria(device.codebook.section_of(entry), at.ghz) {
                    match self.listed.get(&DensityKey::new(entry, state, channel, surface, criterion)) {
                        Some(listed) => densities.push(listed.density.clone()),
                        None => missing.push(format!("{} at {}, {} cm2", face.name, at.name, criterion.area_cm2)),
                    }
                }
            }
        }
        if missing.is_empty() {
            return Ok(densities);
        }
        let lack = if densities.is_empty() { "from the table".to_owned() } else { format!("on {}", some_of(&missing)) };
        Err(Problem::new(format!("{} is missing {lack}", device.in_state(device.entry_name(entry), state)), REMEDY))
    }

    /// Leaving a surface out is a warning, unless it would have set the limit.
    fn check_unlisted(&self, densities: &RatedDensities, document: &TomlDocument, findings: &mut Findings) {
        for UnlistedDensity { entry, state, surface, share_of_target, row } in &self.unlisted {
            let module = self.context.device.module(*entry);
            let of_state = densities[*entry].iter().filter(|density| density.state == *state);
            let worst = governing(of_state.filter(|density| module.surfaces[density.surface].sets_limits));
            if worst.is_some_and(|worst| *share_of_target > worst.share_of_target()) {
                let name = self.context.device.entry_name(*entry);
                let cause = format!("{name} is highest on {surface}, which {} does not list", module.name);
                document.report(row.problem(cause, "add the surface to the module"));
            }
            let cause = "The table has lower values on these surfaces, which the module does not list.";
            findings.record(SURFACE_NOT_LISTED, format!("{} {surface}", module.name), cause);
        }
    }
}

/// Reads one density. In a column per surface a cell may be empty, since the modules have different surfaces.
fn value_w_m2(row: Row, column: &ValueColumn, surface: &str) -> Result<Option<f64>> {
    match row.figure_at(column.position)? {
        None if column.surface.is_some() => Ok(None),
        None => Err(row.missing("pd_w_m2")),
        Some(figure) if figure.value < 0.0 => {
            let cause = format!("the density on {} is negative", quoted(surface));
            Err(row.problem(cause, "give linear values, not decibels"))
        }
        Some(figure) => Ok(Some(figure.value * column.w_m2_per_unit)),
    }
}
