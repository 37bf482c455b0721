//! Averaged densities from another tool: a row per value, or a column per surface.

use std::collections::HashMap;

use indexmap::IndexSet;

use super::document::Value;
use super::measurements::{AREA, MEASURED, beam_of, channel_of, criterion_of};
use super::tables::{Schema, Tables};
use crate::codebook::describes_a_beam;
use crate::finding::{Finding, Findings, Severity, some_of};
use crate::limits::{Density, Device, doubt_pair_densities};
use crate::names::{Kind, standard_surface};
use crate::problem::{Problem, Result, quoted};
use crate::table::{Column, Heading, OWN_OUTPUT, Row, Sheet, Use};
use crate::units::{Dbm, DensityUnit, density_unit, normalized};

const COLUMNS: &[Column] = &[
    Column::BAND.or_else("the project's only band"),
    Column::MODULE.or_absent(),
    Column::BEAM,
    Column::PAIRED,
    Column::CHANNEL.key(),
    Column::SURFACE.or_absent(),
    AREA,
    Column {
        may_span: true,
        ..Column::optional("pd_w_m2", &["simulated", "simulatedpd", "powerdensity", "avgpd", "4cm2pd", "4cm2avgpd"])
    },
    Column::optional("worst_phase_deg", &[]),
];

/// A column of densities: its position, W/m² per unit, and its surface unless the row gives it.
type Values = (usize, f64, Option<String>);

struct Gathered<'a> {
    device: &'a Device,
    /// By entry, channel, surface and area, with the row's line.
    found: HashMap<(usize, usize, usize, u64), (Density, usize)>,
    /// Values on surfaces that the module does not list, as shares of their target.
    unlisted: Vec<(usize, String, f64, Row<'a>)>,
}

pub(super) struct Simulated {
    /// Per entry of the codebook; empty if a table has a problem.
    pub densities: Vec<Vec<Density>>,
    pub tables: Vec<String>,
}

pub(super) fn read(value: Value, device: &Device, codebook_is_whole: bool, tables: &mut Tables) -> Simulated {
    let schema = Schema { columns: COLUMNS, other_use: &|sheet, heading| other_use(sheet, heading, device) };
    let Some(sheets) = tables.all(value, schema) else {
        return Simulated { densities: Vec::new(), tables: Vec::new() };
    };
    let sim_powers: Vec<Dbm> = device.bands.iter().map(|band| band.sim_power).collect();
    for sheet in &sheets {
        tables.doubt_stated_conditions(sheet, &sim_powers);
        tables.report(density_without_surface(sheet));
    }
    let densities = densities(value, &sheets, device, codebook_is_whole, tables);
    if !densities.is_empty() && densities.iter().all(|own| !own.is_empty()) {
        let mut findings = Findings::default();
        doubt_pair_densities(device, &densities, &mut findings);
        tables.report(findings.into_vec());
    }
    Simulated { densities, tables: sheets.into_iter().map(|sheet| sheet.name).collect() }
}

fn other_use(sheet: &Sheet, heading: &Heading, device: &Device) -> Option<Use> {
    if is_ratio(heading) {
        return Some(Use::Harmless("a ratio to the worst surface"));
    }
    if MEASURED.is_spelt(&heading.text) {
        return Some(Use::Harmless("measured, not simulated"));
    }
    let surface = surface_of(heading, device).filter(|_| !sheet.has("surface"));
    surface
        .map(Use::Surface)
        .or_else(|| describes_a_beam(heading))
        .or_else(|| Use::harmless_among(heading, &["x_mm", "y_mm", "z_mm", "turn_deg", "at_edge"], OWN_OUTPUT))
}

/// Filed tables repeat the surfaces' names over their ratios to the worst.
fn is_ratio(heading: &Heading) -> bool {
    let says_ratio = |text: &str| {
        normalized(text).split(|c: char| !c.is_alphabetic()).any(|word| ["ratio", "ratios", "maxratio"].contains(&word))
    };
    let has_unit = |text: &str| matches!(density_unit(text), DensityUnit::Known { .. });
    let is_under_ratio = says_ratio(&heading.above) && !has_unit(&heading.above);
    heading.renamed.is_none() && !has_unit(&heading.text) && (says_ratio(&heading.text) || is_under_ratio)
}

/// The surface that a heading such as `Back (W/m2)` or `pd_back_w_m2` names.
fn surface_of(heading: &Heading, device: &Device) -> Option<String> {
    let stem = heading.stem();
    let words = stem.split(['_', ' ']).filter(|word| !word.eq_ignore_ascii_case("pd"));
    let name = words.collect::<Vec<_>>().join(" ");
    let listed = device.modules.iter().find_map(|module| {
        Kind::Surface.position(&name, module.surface_names()).map(|surface| module.surfaces[surface].as_str())
    });
    listed.or_else(|| standard_surface(&name)).map(str::to_owned)
}

/// In a table with a column per surface, one more column of densities belongs to none.
fn density_without_surface(sheet: &Sheet) -> Option<Finding> {
    let position = sheet.position("pd_w_m2").filter(|_| !sheet.has("surface"))?;
    let place = format!("{}, column {}", sheet.name, quoted(&sheet.headings[position].text));
    let message = "This column names no surface, and was not read. Name its surface, or list it under `ignore`.";
    Some(Finding::warning("column-not-read", place, message))
}

fn densities(
    value: Value,
    sheets: &[Sheet],
    device: &Device,
    codebook_is_whole: bool,
    tables: &mut Tables,
) -> Vec<Vec<Density>> {
    let mut gathered = Gathered { device, found: HashMap::new(), unlisted: Vec::new() };
    let mut is_read = codebook_is_whole;
    for sheet in sheets {
        let columns = value.document.keep(value_columns(sheet, device));
        is_read &= columns
            .and_then(|columns| value.document.keep(sheet.each(|row| gathered.add(row, &columns, codebook_is_whole))))
            .is_some();
    }
    if !is_read {
        return Vec::new();
    }
    let file = sheets.iter().map(|sheet| sheet.name.as_str()).collect::<Vec<_>>().join(", ");
    let densities: Vec<Vec<Density>> = (0..device.codebook.entries.len())
        .map(|entry| {
            value.document.keep(gathered.complete(entry).map_err(|problem| problem.in_file(&file))).unwrap_or_default()
        })
        .collect();
    let mut ignored = IndexSet::new();
    for (entry, surface, share, row) in &gathered.unlisted {
        let module = device.module(*entry);
        let limiting = densities[*entry].iter().filter(|density| density.surface < module.limiting_surfaces);
        if !densities[*entry].is_empty() && limiting.map(Density::share_of_target).all(|listed| *share > listed) {
            let cause =
                format!("{} is highest on {surface}, which {} does not list", device.entry_name(*entry), module.name);
            value.document.report(row.problem(cause, "add the surface to the module"));
        }
        ignored.insert(format!("{} {surface}", module.name));
    }
    let message = "The table has lower values on these surfaces, which the module does not list. They are left out; add them to the module to report them.";
    tables.report(Finding::grouped(Severity::Warning, "surface-not-listed", &Vec::from_iter(ignored), message));
    densities
}

fn value_columns(sheet: &Sheet, device: &Device) -> Result<Vec<Values>> {
    if !sheet.has("band") && device.bands.len() > 1 {
        return Err(sheet.problem("the column band is missing, and the project has several", "add the column"));
    }
    if sheet.has("surface") {
        let position = sheet.position("pd_w_m2").ok_or_else(|| {
            sheet.problem("the column pd_w_m2 is missing", "add the column, or rename the one that holds it")
        })?;
        return Ok(vec![(position, sheet.density_scale(position)?, None)]);
    }
    let mut columns = Vec::new();
    for (position, heading) in sheet.headings.iter().enumerate() {
        if heading.is_unknown()
            && let Some(Use::Surface(surface)) = other_use(sheet, heading, device)
        {
            columns.push((position, sheet.density_scale(position)?, Some(surface)));
        }
    }
    if columns.is_empty() {
        return Err(sheet.problem(
            "there is neither a column surface nor a column per surface",
            "add surface and pd_w_m2, or headings such as Back (W/m2)",
        ));
    }
    Ok(columns)
}

impl<'a> Gathered<'a> {
    fn add(&mut self, row: Row<'a>, columns: &[Values], codebook_is_whole: bool) -> Result<()> {
        let device = self.device;
        let Some(entry) = self.entry_of(row, codebook_is_whole)? else { return Ok(()) };
        let (band, module) = (device.band(entry), device.module(entry));
        let channel = if band.channels.len() == 1 && !row.sheet.has("channel") {
            0
        } else {
            channel_of(row, band, row.name("channel")?)?
        };
        let criterion = criterion_of(row, device, band.channels[channel].ghz)?;
        for (position, scale, surface) in columns {
            let name = surface.as_deref().map_or_else(|| row.name("surface"), Ok)?;
            let figure = row.figure_at(*position)?;
            let Some(figure) = (if surface.is_some() { figure } else { Some(row.need("pd_w_m2", figure)?) }) else {
                continue;
            };
            if figure.value < 0.0 {
                return Err(row.problem(
                    format!("the density on {} is negative", quoted(name)),
                    "give linear values, not decibels",
                ));
            }
            let pd_w_m2 = figure.value * scale;
            let Some(surface) = Kind::Surface.position(name, module.surface_names()) else {
                self.unlisted.push((
                    entry,
                    standard_surface(name).unwrap_or(name).to_owned(),
                    pd_w_m2 / criterion.target_w_m2,
                    row,
                ));
                continue;
            };
            let phase_deg = row.number("worst_phase_deg")?;
            let density = Density {
                channel,
                surface,
                criterion,
                pd_w_m2,
                phase_deg,
                position_mm: None,
                turn_deg: None,
                touches_edge: false,
                border_w_m2: None,
            };
            let earlier =
                self.found.insert((entry, channel, surface, criterion.area_cm2.to_bits()), (density, row.line()));
            if let Some((_, line)) = earlier.filter(|(earlier, _)| earlier.pd_w_m2 != pd_w_m2) {
                let cause = format!(
                    "{} on {}, {}, already has another value, on line {line}",
                    device.entry_name(entry),
                    module.surfaces[surface],
                    band.channels[channel].name
                );
                return Err(
                    row.problem(cause, "keep one value per beam, channel and surface; a pair's row needs paired_with")
                );
            }
        }
        Ok(())
    }

    fn entry_of(&self, row: Row, codebook_is_whole: bool) -> Result<Option<usize>> {
        let (book, Some(beam)) = (&self.device.codebook, beam_of(row, self.device, codebook_is_whole)?) else {
            return Ok(None);
        };
        let partner = row.partner()?;
        if let Some(partner) =
            partner.filter(|&partner| codebook_is_whole && Some(partner) != book.beams[beam].paired_with)
        {
            return Err(row.problem(
                format!("the codebook does not pair {} with {partner}", book.beams[beam].id),
                "correct the row or the codebook",
            ));
        }
        Ok(book.entry(beam, partner.is_some()))
    }

    /// In the order that fields would give.
    fn complete(&self, entry: usize) -> Result<Vec<Density>> {
        let (device, mut densities, mut missing) = (self.device, Vec::new(), Vec::new());
        for (channel, at) in device.band(entry).channels.iter().enumerate() {
            for (surface, name) in device.module(entry).surfaces.iter().enumerate() {
                for criterion in device.rules.criteria(at.ghz) {
                    match self.found.get(&(entry, channel, surface, criterion.area_cm2.to_bits())) {
                        Some((density, _)) => densities.push(density.clone()),
                        None => missing.push(format!("{name} at {}, {} cm2", at.name, criterion.area_cm2)),
                    }
                }
            }
        }
        let remedy = "add it: every beam and pair of the codebook needs a value on each channel and surface";
        match (densities.is_empty(), missing.is_empty()) {
            (_, true) => Ok(densities),
            (true, _) => Err(Problem::new(format!("{} is missing from the table", device.entry_name(entry)), remedy)),
            _ => Err(Problem::new(format!("{} is missing on {}", device.entry_name(entry), some_of(&missing)), remedy)),
        }
    }
}
