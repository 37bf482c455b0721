//! The report's maps and phase curves. Which ones it needs is known only after all units, so they
//! take a second pass over the files.

use std::collections::BTreeMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::cache::{Cache, Key};
use super::compute::{FinishedUnits, Settings};
use super::film::{FRAMES_OF_A_PAIR, Film, Sampling};
use super::gather::in_parts;
use super::jobs::{self, Job, jobs};
use super::models::Bench;
use super::reading::refuse_changed_files;
use crate::density::{Map, Placement};
use crate::field::Grid;
use crate::index::{EntryIndex, Per, UnitIndex};
use crate::limits::{Densities, Density, Derivation, governing};
use crate::problem::{Problem, Problems, Result};
use crate::project::{Pd, Unit};

/// A plot shows no more samples than this along an axis.
const PICTURE_LINES: usize = 100;
const CURVE_STEP_DEG: usize = 5;

/// As many as a colour scale has.
const HIGHEST_LEVEL: f64 = 255.0;

/// Of all films together. At two or three bits each, they leave a page under 10 MB.
const MOST_SAMPLES: f64 = 16e6;

/// A local map in 256 levels.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Picture {
    pub grid: Grid,
    pub largest_w_m2: f64,
    /// A byte per sample, row by row, in Base64.
    pub levels: String,
    pub placement: Placement,
}

impl Picture {
    pub fn map(&self) -> Result<Map> {
        let levels = BASE64_STANDARD.decode(&self.levels).map_err(|error| Problem::internal("draw a map", error))?;
        let values_w_m2 =
            levels.into_iter().map(|level| f64::from(level) / HIGHEST_LEVEL * self.largest_w_m2).collect();
        Ok(Map { grid: self.grid.clone(), values_w_m2 })
    }
}

/// The highest beam or pair of a module on one surface.
#[derive(Clone, Debug)]
pub(crate) struct View {
    pub entry: EntryIndex,
    pub density: Density,
    pub picture: Picture,
}

/// A pair's peak mean at one phase.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Step {
    pub pd_w_m2: f32,
    pub placement: Placement,
}

/// A beam or pair on every surface of its module, on the channel that sets its limit.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scene {
    /// In the order of the surfaces.
    pub films: Vec<(UnitIndex, Film)>,
    /// On the surface that sets the limit, at even steps of phase from 0; empty for a single beam.
    pub curve: Vec<Step>,
}

/// Empty where there are no fields, or only tables are written.
#[derive(Default)]
pub(crate) struct Views {
    pub highest: Vec<View>,
    pub scenes: Per<EntryIndex, Scene>,
    /// Those of the films.
    pub grids: IndexMap<UnitIndex, Grid>,
}

/// A beam or pair whose limit is set on the unit's channel.
struct Filmed<'a> {
    entry: EntryIndex,
    worst: &'a Density,
}

/// What the report wants of one unit.
struct Wish<'a> {
    /// If no channel is higher on this surface.
    highest: Option<(EntryIndex, &'a Density)>,
    filmed: Vec<Filmed<'a>>,
    sampling: Sampling,
}

/// What the cache keeps of a unit.
#[derive(Default, Serialize, Deserialize)]
struct Painted {
    highest: Option<Picture>,
    /// By their place in `Wish::filmed`, each with its curve if this is the surface that sets its limit.
    films: BTreeMap<usize, (Film, Vec<Step>)>,
}

pub(super) fn for_report(
    pd: &Pd,
    finished: &FinishedUnits,
    densities: &Densities,
    derivation: &Derivation,
    cache: &Cache,
) -> Result<Views, Problems> {
    if pd.units().is_empty() {
        return Ok(Views::default());
    }
    let grid = |unit: UnitIndex| &finished[&unit].result.survey.grid;
    let mut samples = 0;
    for (index, unit) in pd.units().indexed() {
        let frames: usize = filmed(pd, unit, derivation).iter().map(Filmed::frames).sum();
        samples += frames * grid(index).points().count();
    }
    let share_of_lines = (MOST_SAMPLES / samples as f64).sqrt();
    let wish = |index| Wish::new(pd, &pd.units()[index], grid(index), share_of_lines, densities, derivation);
    let painter = Painter { pd, finished, wishes: pd.units().span().map(wish), cache };

    let is_wanted = |wish: &Wish| wish.highest.is_some() || !wish.filmed.is_empty();
    let wanted = jobs(pd, |unit, _| is_wanted(&painter.wishes[unit]));
    let mut views = Views { scenes: densities.span().map(|_| Scene::default()), ..Views::default() };
    for (unit, painted) in jobs::run(pd, wanted, |job| painter.paint(job))? {
        let wish = &painter.wishes[unit];
        views.grids.insert(unit, wish.sampling.of(grid(unit)));
        if let Some(((entry, density), picture)) = wish.highest.zip(painted.highest) {
            views.highest.push(View { entry, density: density.clone(), picture });
        }
        for (filmed, (film, curve)) in wish.filmed.iter().zip(painted.films.into_values()) {
            views.scenes[filmed.entry].films.push((unit, film));
            views.scenes[filmed.entry].curve.extend(curve);
        }
    }
    for scene in views.scenes.iter_mut() {
        scene.films.sort_by_key(|(unit, _)| pd.units()[*unit].surface);
    }
    Ok(views)
}

fn filmed<'a>(pd: &Pd, unit: &Unit, derivation: &'a Derivation) -> Vec<Filmed<'a>> {
    let all =
        unit.section(&pd.device).entries.iter().map(|entry| Filmed { entry, worst: &derivation.limits[entry].worst });
    all.filter(|filmed| filmed.worst.channel == unit.channel).collect()
}

impl Filmed<'_> {
    fn frames(&self) -> usize {
        if self.worst.phase_deg.is_some() { FRAMES_OF_A_PAIR } else { 1 }
    }

    fn has_curve_on(&self, unit: &Unit) -> bool {
        self.worst.phase_deg.is_some() && self.worst.surface == unit.surface
    }
}

impl<'a> Wish<'a> {
    fn new(
        pd: &Pd,
        unit: &Unit,
        grid: &Grid,
        share_of_lines: f64,
        densities: &'a Densities,
        derivation: &'a Derivation,
    ) -> Self {
        let entries = unit.section(&pd.device).entries;
        let on_surface = |entry: EntryIndex| densities[entry].iter().filter(|density| density.surface == unit.surface);
        let worst = governing(entries.iter().flat_map(on_surface));
        let entry = entries
            .iter()
            .find(|&entry| on_surface(entry).any(|own| worst.is_some_and(|worst| std::ptr::eq(own, worst))));
        let hot_spot_mm = match worst.and_then(|worst| worst.position_mm) {
            Some(position_mm) => Grid::axes_across(grid.flat_axis).map(|axis| position_mm[axis]),
            None => grid.bounds_mm().map(|[low, high]| low.midpoint(high)),
        };
        Self {
            highest: entry.zip(worst.filter(|worst| worst.channel == unit.channel)),
            filmed: filmed(pd, unit, derivation),
            sampling: Sampling::new(grid, share_of_lines, hot_spot_mm),
        }
    }
}

struct Painter<'a> {
    pd: &'a Pd,
    finished: &'a FinishedUnits,
    wishes: Per<UnitIndex, Wish<'a>>,
    cache: &'a Cache,
}

impl Painter<'_> {
    fn key(&self, index: UnitIndex) -> Result<Key> {
        let unit = &self.pd.units()[index];
        let wish = &self.wishes[index];
        let entries = unit.section(&self.pd.device).entries;
        let case = |entry, density: &Density| {
            (entries.offset_of(entry), density.criterion.area_cm2, density.phase_deg, density.pd_w_m2)
        };
        let highest = wish.highest.map(|(entry, density)| case(entry, density));
        let filmed: Vec<_> =
            wish.filmed.iter().map(|own| (case(own.entry, own.worst), own.has_curve_on(unit))).collect();
        Ok(Key::of(&(Settings::of(self.pd, unit)?, highest, filmed, &wish.sampling)))
    }

    /// One per unit of the job.
    fn paint(&self, job: &Job) -> Result<Vec<Painted>, Problems> {
        let mut recalled = Vec::new();
        for &(index, _) in &job.units {
            let files = &self.finished[&index].files;
            recalled.extend(self.cache.get(&self.key(index)?, |_| Some(files.clone())).map(|(painted, _)| painted));
        }
        if recalled.len() == job.units.len() {
            return Ok(recalled);
        }
        let (worked, files) = in_parts(self.pd, job, |mut bench| self.paint_part(&mut bench))?;
        let mut all = Vec::new();
        for (&(index, unit), own) in job.units.iter().zip(worked) {
            // A picture must show the very field that set the limit.
            refuse_changed_files(unit, &self.finished[&index].files, &files)?;
            let mut painted = Painted::default();
            for part in own.per_part {
                painted.highest = painted.highest.or(part.highest);
                painted.films.extend(part.films);
            }
            self.cache.put(&self.key(index)?, &files, &painted)?;
            all.push(painted);
        }
        Ok(all)
    }

    /// What the unit's wish has of the beams that the bench serves.
    fn paint_part(&self, bench: &mut Bench) -> Result<Painted> {
        let wish = &self.wishes[bench.index];
        let entries = &self.pd.device.codebook.entries;
        let mut painted = Painted::default();
        if let Some((entry, density)) = wish.highest.filter(|(entry, _)| bench.serves(entries[*entry])) {
            bench.drive(entries[entry]);
            painted.highest = Some(picture(bench, density)?);
        }
        for (position, filmed) in wish.filmed.iter().enumerate() {
            if !bench.serves(entries[filmed.entry]) {
                continue;
            }
            bench.drive(entries[filmed.entry]);
            let film = film(bench, filmed, &wish.sampling)?;
            let curve = if filmed.has_curve_on(bench.unit) { curve(bench, filmed.worst)? } else { Vec::new() };
            painted.films.insert(position, (film, curve));
        }
        Ok(painted)
    }
}

/// A single beam has no phase, and any will do.
fn phase_deg(density: &Density) -> f64 {
    density.phase_deg.unwrap_or(0.0)
}

fn picture(bench: &mut Bench, density: &Density) -> Result<Picture> {
    let placement = bench.evaluator.peak_at_phase(density.criterion.area_cm2, phase_deg(density))?.placement;
    let map = bench.evaluator.local_map(phase_deg(density)).thinned(PICTURE_LINES);
    let largest_w_m2 = map.largest();
    let levels: Vec<u8> =
        map.values_w_m2.iter().map(|value| (HIGHEST_LEVEL * value / largest_w_m2 + 0.5) as u8).collect();
    Ok(Picture { grid: map.grid, largest_w_m2, levels: BASE64_STANDARD.encode(levels), placement })
}

fn film(bench: &mut Bench, filmed: &Filmed, Sampling { columns, rows }: &Sampling) -> Result<Film> {
    let mut values_w_m2 = Vec::new();
    for frame in 0..filmed.frames() {
        let turn_deg = 360.0 * frame as f64 / filmed.frames() as f64;
        values_w_m2.extend(bench.evaluator.local_w_m2(phase_deg(filmed.worst) + turn_deg, columns, rows));
    }
    Film::new(&values_w_m2, columns.len(), filmed.worst.pd_w_m2)
}

fn curve(bench: &mut Bench, worst: &Density) -> Result<Vec<Step>> {
    let mut curve = Vec::new();
    for phase_deg in (0..360).step_by(CURVE_STEP_DEG) {
        let peak = bench.evaluator.peak_at_phase(worst.criterion.area_cm2, f64::from(phase_deg))?;
        curve.push(Step { pd_w_m2: peak.pd_w_m2 as f32, placement: peak.placement });
    }
    Ok(curve)
}
