//! Maps and phase curves. Which ones a report needs is known only after all units, so they
//! take a second pass over the files.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};

use super::analysis::{Finished, settings};
use super::cache::{Cache, Key};
use super::evaluate::{Evaluator, density};
use super::jobs;
use super::load::load;
use crate::density::{Map, Placement, Worst};
use crate::field::Grid;
use crate::limits::{Density, Derivation, governing};
use crate::problem::{Problem, Problems, Result};
use crate::project::{Pd, Unit};

const PICTURE_LINES: usize = 100;
const CURVE_STEP_DEG: usize = 5;

/// A local map in 256 levels, as many as a colour scale has.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Picture {
    pub grid: Grid,
    pub largest_w_m2: f64,
    /// A byte per sample, row by row, in Base64.
    pub levels: String,
    pub placement: Placement,
    /// A pair's peak mean at even steps of phase from 0; empty for a single beam.
    pub curve_w_m2: Vec<f32>,
}

impl Picture {
    pub fn map(&self) -> Map {
        let levels = BASE64_STANDARD.decode(&self.levels).unwrap_or_default();
        Map {
            grid: self.grid.clone(),
            values_w_m2: levels.into_iter().map(|level| f64::from(level) / 255.0 * self.largest_w_m2).collect(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct View {
    pub entry: usize,
    pub density: Density,
    pub picture: Picture,
    /// This is where the entry's limit is set.
    pub governs: bool,
    /// No beam or pair of the module is higher on this surface.
    pub is_surface_worst: bool,
}

struct Wish<'a> {
    entry: usize,
    density: &'a Density,
    governs: bool,
    is_surface_worst: bool,
}

fn wishes<'a>(pd: &Pd, unit: &Unit, densities: &'a [Vec<Density>], derivation: &'a Derivation) -> Vec<Wish<'a>> {
    let entries = pd.device.codebook.sections[unit.section].entries.clone();
    let on_surface = |entry: usize| densities[entry].iter().filter(|density| density.surface == unit.surface);
    let surface_worst = governing(entries.clone().flat_map(on_surface));
    let cases = entries.flat_map(|entry| {
        on_surface(entry).filter(|density| density.channel == unit.channel).map(move |density| (entry, density))
    });
    let wish = |(entry, density): (usize, &'a Density)| {
        let worst = &derivation.limits[entry].worst;
        let governs =
            (worst.channel, worst.surface, worst.criterion) == (density.channel, density.surface, density.criterion);
        Wish {
            entry,
            density,
            governs,
            is_surface_worst: surface_worst.is_some_and(|worst| std::ptr::eq(worst, density)),
        }
    };
    cases.map(wish).filter(|wish| wish.governs || wish.is_surface_worst).collect()
}

fn picture(pd: &Pd, evaluator: &mut Evaluator, wish: &Wish) -> Picture {
    evaluator.select(pd.device.codebook.entries[wish.entry]);
    let averager = &mut evaluator.averagers
        [evaluator.criteria.iter().position(|criterion| *criterion == wish.density.criterion).unwrap_or_default()];
    let (engine, phase_deg) = (&mut evaluator.engine, wish.density.phase_deg);
    let phases = (0..360).step_by(CURVE_STEP_DEG).filter(|_| wish.governs && phase_deg.is_some());
    let curve_w_m2 = phases.map(|phase| engine.at_phase(averager, phase as f64).pd_w_m2 as f32).collect();
    let map = engine.local_map(phase_deg.unwrap_or_default()).thinned(PICTURE_LINES);
    let (largest_w_m2, placement) = (map.largest(), engine.at_phase(averager, phase_deg.unwrap_or_default()).placement);
    let levels: Vec<u8> = map.values_w_m2.iter().map(|value| (255.0 * value / largest_w_m2 + 0.5) as u8).collect();
    Picture { grid: map.grid, largest_w_m2, levels: BASE64_STANDARD.encode(levels), placement, curve_w_m2 }
}

/// Every entry where its limit is set, and the worst entry of every surface.
pub(super) fn for_report(
    pd: &Pd,
    finished: &[Finished],
    densities: &[Vec<Density>],
    derivation: &Derivation,
    cache: &Cache,
) -> Result<Vec<View>, Problems> {
    let units = pd.units();
    let wished: Vec<Vec<Wish>> = units.iter().map(|unit| wishes(pd, unit, densities, derivation)).collect();
    let key = |unit: usize| {
        let first = pd.device.codebook.sections[units[unit].section].entries.start;
        Key::of(&(
            settings(pd, &units[unit]),
            wished[unit]
                .iter()
                .map(|wish| (wish.entry - first, wish.density.criterion.area_cm2, wish.governs))
                .collect::<Vec<_>>(),
        ))
    };
    let pictures =
        jobs::run(units, jobs::jobs(units, (0..units.len()).filter(|&unit| !wished[unit].is_empty())), |job| {
            let files = &finished[job[0]].files;
            let cached = job.iter().map(|&unit| {
                cache.get::<Vec<Picture>>(&key(unit), |_| Some(files.clone())).map(|(pictures, _)| pictures)
            });
            if let Some(all) = cached.collect() {
                return Ok(all);
            }
            let loaded = load(pd, job)?;
            if let Some((path, _)) = jobs::files(&units[job[0]])
                .zip(loaded.files.iter().zip(files))
                .find(|(_, (now, before))| now.blake3 != before.blake3)
            {
                return Err(Problem::new("the file changed during the run", "run again when the export is finished")
                    .in_file(path.display())
                    .into());
            }
            Problems::gather(job.iter().zip(&loaded.units).map(|(&unit, (planes, _))| {
                let mut evaluator = Evaluator::new(pd, &units[unit], planes)?;
                let pictures: Vec<Picture> =
                    wished[unit].iter().map(|wish| picture(pd, &mut evaluator, wish)).collect();
                cache.put(&key(unit), files, &pictures).map(|()| pictures)
            }))
        })?;
    let view = |(wish, picture): (&Wish, Picture)| View {
        entry: wish.entry,
        density: wish.density.clone(),
        picture,
        governs: wish.governs,
        is_surface_worst: wish.is_surface_worst,
    };
    Ok(pictures.into_iter().flat_map(|(unit, pictures)| wished[unit].iter().zip(pictures)).map(view).collect())
}

/// The maps that `pdchar plot` asks for.
pub(crate) struct Query {
    pub entry: usize,
    pub surface: Option<usize>,
    pub channel: Option<usize>,
    pub phase_deg: Option<f64>,
    pub averaged: bool,
}

/// One map per surface, each on the worst of the wanted channels.
pub(crate) fn on_demand(pd: &Pd, query: &Query) -> Result<Vec<(Density, Placement, Map)>, Problems> {
    let (units, entry) = (pd.units(), pd.device.codebook.entries[query.entry]);
    let is_wanted = |&index: &usize| {
        let unit = &units[index];
        unit.section == pd.device.codebook.section_of(entry.first)
            && query.surface.is_none_or(|surface| surface == unit.surface)
            && query.channel.is_none_or(|channel| channel == unit.channel)
    };
    let mapped = jobs::run(units, jobs::jobs(units, (0..units.len()).filter(is_wanted)), |job| {
        Problems::gather(job.iter().zip(load(pd, job)?.units).map(|(&unit, (planes, survey))| -> Result<_> {
            let mut evaluator = Evaluator::new(pd, &units[unit], &planes)?;
            evaluator.select(entry);
            let Evaluator { engine, averagers, criteria, .. } = &mut evaluator;
            let mut each = Vec::new();
            for (averager, &criterion) in averagers.iter_mut().zip(criteria.iter()) {
                let worst: Worst = match query.phase_deg {
                    Some(phase_deg) => engine.at_phase(averager, phase_deg),
                    None => engine.worst(averager),
                };
                each.push((
                    density(&units[unit], &survey.grid, pd.window, criterion, &worst),
                    worst.placement,
                    engine.local_map(worst.phase_deg.unwrap_or_default()),
                ));
            }
            Ok(each)
        }))
    })?;
    let mut maps: Vec<_> = mapped.into_iter().flat_map(|(_, each)| each).collect();
    maps.sort_by(|(a, ..), (b, ..)| {
        a.surface.cmp(&b.surface).then(b.share_of_target().total_cmp(&a.share_of_target()))
    });
    maps.dedup_by_key(|(density, ..)| density.surface);
    for (density, _, map) in maps.iter_mut().filter(|_| query.averaged) {
        *map = map.averaged(pd.window, density.criterion.area_cm2);
    }
    Ok(maps)
}
