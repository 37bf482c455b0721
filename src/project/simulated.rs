//! Averaged densities from another tool.

use std::collections::HashMap;

use indexmap::IndexSet;

use super::document::{Document, Value};
use super::laboratory::Laboratory;
use super::rows::{AREA, beam_of, channel_of, criterion_of};
use super::stated_figures::{TakenAt, account_for_figures};
use super::surface_columns::{ValueColumn, density_without_surface, is_ratio, other_use, value_columns};
use super::tables::{Schema, Tables};
use crate::device::{Device, PeakDensities, PeakDensity};
use crate::finding::{Finding, Findings, some_of};
use crate::index::{BandIndex, ChannelIndex, EntryIndex, SurfaceIndex};
use crate::limits::{Criterion, Densities, Density, Rules, doubt_pair_densities, governing, limiting};
use crate::names::standard_surface;
use crate::problem::{Problem, Result, quoted};
use crate::table::{Column, Row, Sheet};

const NOT_LISTED: &str = "The table has lower values on these surfaces, which the module does not list. \
    They are left out; add them to the module to report them.";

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

pub(super) struct Simulated {
    /// Not to be used if a problem was recorded.
    pub densities: PeakDensities,
    pub files: Vec<String>,
}

pub(super) fn read(
    value: Value,
    device: &Device,
    rules: &Rules,
    laboratory: &Laboratory,
    codebook_is_whole: bool,
    tables: &mut Tables,
) -> Simulated {
    let mut simulated = Simulated { densities: PeakDensities::default(), files: Vec::new() };
    let schema = Schema {
        columns: COLUMNS,
        other_use: &|sheet, heading| other_use(sheet, heading, device),
        about: Some(device),
    };
    let Some(sheets) = tables.all(value, schema) else { return simulated };
    let mut gathered = Gathered {
        device,
        rules,
        codebook_is_whole,
        found: HashMap::new(),
        unlisted: Vec::new(),
        cases: IndexSet::new(),
    };
    let mut is_read = codebook_is_whole;
    for sheet in &sheets {
        if !simulated.files.contains(&sheet.name) {
            simulated.files.push(sheet.name.clone());
        }
        tables.report(density_without_surface(sheet));
        is_read &= gathered.add_sheet(sheet, value.document);
    }
    tables.report(gathered.account_for_text(&sheets, laboratory));
    if !is_read {
        return simulated;
    }
    let file = simulated.files.join(", ");
    let mut rated = Densities::default();
    for entry in device.codebook.entries.indices() {
        match value.document.keep(gathered.complete(entry).map_err(|problem| problem.in_file(&file))) {
            Some(own) => rated.push(own),
            // Its problem is recorded. The other entries keep their indices.
            None => rated.push(Vec::new()),
        }
    }
    let mut findings = Findings::default();
    gathered.judge_unlisted(&rated, value.document, &mut findings);
    if rated.iter().all(|own| !own.is_empty()) {
        doubt_pair_densities(device, &rated, &mut findings);
    }
    tables.report(findings.into_vec());
    simulated.densities =
        rated.into_iter().map(|of_entry| of_entry.into_iter().map(|density| density.peak).collect()).collect();
    simulated
}

/// What one value is of.
#[derive(PartialEq, Eq, Hash)]
struct Case {
    entry: EntryIndex,
    channel: ChannelIndex,
    surface: SurfaceIndex,
    area_bits: u64,
}

impl Case {
    fn new(entry: EntryIndex, channel: ChannelIndex, surface: SurfaceIndex, criterion: Criterion) -> Self {
        Self { entry, channel, surface, area_bits: criterion.area_cm2.to_bits() }
    }
}

struct Found {
    density: Density,
    line: usize,
}

/// A value on a surface that the module does not list.
struct Unlisted<'a> {
    entry: EntryIndex,
    surface: String,
    share_of_target: f64,
    row: Row<'a>,
}

struct Gathered<'a> {
    device: &'a Device,
    rules: &'a Rules,
    codebook_is_whole: bool,
    found: HashMap<Case, Found>,
    unlisted: Vec<Unlisted<'a>>,
    /// Each sheet's name, with each band, channel and surface that it has values for.
    cases: IndexSet<(&'a str, BandIndex, ChannelIndex, String)>,
}

impl<'a> Gathered<'a> {
    /// Says whether all of it could be read.
    fn add_sheet(&mut self, sheet: &'a Sheet, document: &Document) -> bool {
        let Some(columns) = document.keep(value_columns(sheet, self.device)) else { return false };
        document.keep(sheet.each(|row| self.add_row(row, &columns))).is_some()
    }

    fn account_for_text(&self, sheets: &[Sheet], laboratory: &Laboratory) -> Vec<Finding> {
        let mut findings = Findings::default();
        for sheet in sheets {
            let taken_at = self.taken_at(&sheet.name, laboratory);
            if taken_at.channels.is_empty() {
                continue;
            }
            let mut texts = sheet.free_text();
            // A ratio is often that of a plane at 10 mm, whose densities the table does not give.
            texts.extend(sheet.headings_as_text(|heading| !is_ratio(heading, self.device)));
            for free in &texts {
                account_for_figures(free, &taken_at, self.device, self.rules, &mut findings);
            }
        }
        findings.into_vec()
    }

    /// Simulated densities are those of a continuous signal at `sim_power_dbm`. A sheet's tables share its titles.
    fn taken_at(&self, sheet_name: &str, laboratory: &Laboratory) -> TakenAt<'a> {
        let mut taken_at = TakenAt { duty_cycles_pct: vec![100.0], ..TakenAt::default() };
        taken_at.distances_mm.push(laboratory.evaluation_distance_mm);
        for (_, band, channel, surface) in self.cases.iter().filter(|(name, ..)| *name == sheet_name) {
            let band = &self.device.bands[*band];
            taken_at.powers.push(band.sim_power);
            taken_at.distances_mm.push(laboratory.distance_mm(surface));
            taken_at.channels.push((band.channels[*channel].ghz, band));
        }
        taken_at
    }

    fn add_row(&mut self, row: Row<'a>, columns: &[ValueColumn]) -> Result<()> {
        let Some(entry) = self.entry_of(row)? else { return Ok(()) };
        let band = self.device.band(entry);
        let has_one_channel = band.channels.len() == 1 && !row.sheet.has("channel");
        let channel = if has_one_channel { band.mid() } else { channel_of(row, band, row.name("channel")?)? };
        let criterion = criterion_of(row, self.rules, band.channels[channel].ghz)?;
        for column in columns {
            let name = match &column.surface {
                Some(name) => name,
                None => row.name("surface")?,
            };
            let Some(pd_w_m2) = value_w_m2(row, column, name)? else { continue };
            self.cases.insert((&row.sheet.name, self.device.beam(entry).band, channel, name.to_owned()));
            let Ok(surface) = self.device.module(entry).find_surface(name) else {
                let surface = standard_surface(name).unwrap_or(name).to_owned();
                self.unlisted.push(Unlisted { entry, surface, share_of_target: pd_w_m2 / criterion.target_w_m2, row });
                continue;
            };
            let phase_deg = row.number("worst_phase_deg")?;
            let peak = PeakDensity { phase_deg, ..PeakDensity::given(channel, surface, criterion.area_cm2, pd_w_m2) };
            self.insert(row, entry, Density { peak, criterion })?;
        }
        Ok(())
    }

    fn insert(&mut self, row: Row, entry: EntryIndex, density: Density) -> Result<()> {
        let Density { peak: PeakDensity { channel, surface, pd_w_m2, .. }, criterion } = density;
        let earlier =
            self.found.insert(Case::new(entry, channel, surface, criterion), Found { density, line: row.line() });
        let Some(earlier) = earlier.filter(|earlier| earlier.density.pd_w_m2 != pd_w_m2) else { return Ok(()) };
        let cause = format!(
            "{}, {}, already has another value, on line {}",
            self.device.case_name(entry, surface),
            self.device.channel_name(entry, channel),
            earlier.line
        );
        Err(row.problem(cause, "keep one value per beam, channel and surface; a pair's row needs paired_with"))
    }

    fn entry_of(&self, row: Row) -> Result<Option<EntryIndex>> {
        let codebook = &self.device.codebook;
        let Some(beam) = beam_of(row, self.device, self.codebook_is_whole)? else { return Ok(None) };
        let Some(partner) = row.partner()? else { return Ok(Some(codebook.single(beam))) };
        if self.codebook_is_whole && codebook.beams[beam].paired_with != Some(partner) {
            let cause = format!("the codebook does not pair {} with {partner}", codebook.beams[beam].id);
            return Err(row.problem(cause, "correct the row or the codebook"));
        }
        Ok(codebook.pair_with(beam))
    }

    /// In the order that fields would give.
    fn complete(&self, entry: EntryIndex) -> Result<Vec<Density>> {
        const REMEDY: &str = "add it: every beam and pair of the codebook needs a value on each channel and surface";
        let mut densities = Vec::new();
        let mut missing = Vec::new();
        for (channel, at) in self.device.band(entry).channels.indexed() {
            for (surface, face) in self.device.module(entry).surfaces.indexed() {
                for criterion in self.rules.criteria(at.ghz) {
                    match self.found.get(&Case::new(entry, channel, surface, criterion)) {
                        Some(found) => densities.push(found.density.clone()),
                        None => missing.push(format!("{} at {}, {} cm2", face.name, at.name, criterion.area_cm2)),
                    }
                }
            }
        }
        if missing.is_empty() {
            return Ok(densities);
        }
        let lack = if densities.is_empty() { "from the table".to_owned() } else { format!("on {}", some_of(&missing)) };
        Err(Problem::new(format!("{} is missing {lack}", self.device.entry_name(entry)), REMEDY))
    }

    /// Leaving a surface out is a warning, unless it would have set the limit.
    fn judge_unlisted(&self, densities: &Densities, document: &Document, findings: &mut Findings) {
        for Unlisted { entry, surface, share_of_target, row } in &self.unlisted {
            let module = self.device.module(*entry);
            let worst = governing(limiting(module, &densities[*entry]));
            if worst.is_some_and(|worst| *share_of_target > worst.share_of_target()) {
                let name = self.device.entry_name(*entry);
                let cause = format!("{name} is highest on {surface}, which {} does not list", module.name);
                document.report(row.problem(cause, "add the surface to the module"));
            }
            findings.warn("surface-not-listed", format!("{} {surface}", module.name), NOT_LISTED);
        }
    }
}

/// Among columns per surface a cell may be empty, since the modules have different surfaces.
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
