//! The report's maps and phase curves. Which ones it needs is known only after all units, so they
//! take a second pass over the files.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};

use super::cache::{Cache, Fingerprint, Key};
use super::compute::{FinishedUnits, Settings};
use super::jobs::{self, Job, jobs};
use super::models::{Bench, with_benches};
use crate::density::{Map, Placement};
use crate::field::Grid;
use crate::index::{EntryIndex, Per, UnitIndex};
use crate::limits::{Densities, Density, Derivation, governing};
use crate::problem::{Problem, Problems, Result};
use crate::project::{Pd, Unit};

/// A page shows no more samples than this along an axis.
const PICTURE_LINES: usize = 100;
const CURVE_STEP_DEG: usize = 5;

/// As many as a colour scale has.
const HIGHEST_LEVEL: f64 = 255.0;

/// A local map in 256 levels.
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
    pub fn map(&self) -> Result<Map> {
        let levels = BASE64_STANDARD.decode(&self.levels).map_err(|error| Problem::internal("draw a map", error))?;
        let values_w_m2 =
            levels.into_iter().map(|level| f64::from(level) / HIGHEST_LEVEL * self.largest_w_m2).collect();
        Ok(Map { grid: self.grid.clone(), values_w_m2 })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct View {
    pub entry: EntryIndex,
    pub density: Density,
    pub picture: Picture,
    /// This is where the entry's limit is set.
    pub governs: bool,
    /// No beam or pair of the module is higher on this surface.
    pub is_surface_worst: bool,
}

/// A view that has no picture yet.
struct Wish<'a> {
    entry: EntryIndex,
    density: &'a Density,
    governs: bool,
    is_surface_worst: bool,
}

/// Every entry where its limit is set, and the worst entry of every surface.
pub(super) fn for_report(
    pd: &Pd,
    finished: &FinishedUnits,
    densities: &Densities,
    derivation: &Derivation,
    cache: &Cache,
) -> Result<Vec<View>, Problems> {
    let wishes = pd.units().iter().map(|unit| wishes(pd, unit, densities, derivation)).collect();
    let painter = Painter { pd, finished, wishes, cache };
    let wanted = jobs(pd, |unit, _| !painter.wishes[unit].is_empty());
    let mut views = Vec::new();
    for (unit, pictures) in jobs::run(pd, wanted, |job| painter.pictures(job))? {
        for (&Wish { entry, density, governs, is_surface_worst }, picture) in painter.wishes[unit].iter().zip(pictures)
        {
            views.push(View { entry, density: density.clone(), picture, governs, is_surface_worst });
        }
    }
    Ok(views)
}

fn wishes<'a>(pd: &Pd, unit: &Unit, densities: &'a Densities, derivation: &Derivation) -> Vec<Wish<'a>> {
    let entries = unit.section(&pd.device).entries;
    let on_surface = |entry: EntryIndex| densities[entry].iter().filter(|density| density.surface == unit.surface);
    let surface_worst = governing(entries.iter().flat_map(on_surface));
    let mut wishes = Vec::new();
    for entry in entries.iter() {
        let worst = &derivation.limits[entry].worst;
        for density in on_surface(entry).filter(|density| density.channel == unit.channel) {
            let governs = density.is_at(worst.channel, worst.surface, worst.criterion);
            let is_surface_worst = surface_worst.is_some_and(|worst| std::ptr::eq(worst, density));
            if governs || is_surface_worst {
                wishes.push(Wish { entry, density, governs, is_surface_worst });
            }
        }
    }
    wishes
}

struct Painter<'a> {
    pd: &'a Pd,
    finished: &'a FinishedUnits,
    wishes: Per<UnitIndex, Vec<Wish<'a>>>,
    cache: &'a Cache,
}

impl Painter<'_> {
    fn key(&self, index: UnitIndex) -> Result<Key> {
        let unit = &self.pd.units()[index];
        let entries = unit.section(&self.pd.device).entries;
        let described = |wish: &Wish| (entries.offset_of(wish.entry), wish.density.criterion.area_cm2, wish.governs);
        let wishes: Vec<_> = self.wishes[index].iter().map(described).collect();
        Ok(Key::of(&(Settings::of(self.pd, unit)?, wishes)))
    }

    /// Per unit of the job, a picture per wish.
    fn pictures(&self, job: &Job) -> Result<Vec<Vec<Picture>>, Problems> {
        let mut recalled = Vec::new();
        for &(index, _) in &job.units {
            let files = &self.finished[&index].files;
            recalled.extend(self.cache.get(&self.key(index)?, |_| Some(files.clone())).map(|(pictures, _)| pictures));
        }
        if recalled.len() == job.units.len() {
            return Ok(recalled);
        }
        with_benches(self.pd, job, |mut bench| {
            let files = &self.finished[&bench.index].files;
            refuse_changed_file(&bench, files)?;
            let wishes = &self.wishes[bench.index];
            let pictures = wishes.iter().map(|wish| picture(self.pd, &mut bench, wish)).collect::<Result<Vec<_>>>()?;
            self.cache.put(&self.key(bench.index)?, files, &pictures)?;
            Ok(pictures)
        })
    }
}

/// A picture must show the very field that set the limit.
fn refuse_changed_file(bench: &Bench, before: &[Fingerprint]) -> Result<()> {
    for (path, (now, before)) in bench.unit.files().zip(bench.files.iter().zip(before)) {
        if now.blake3 != before.blake3 {
            let problem = Problem::new("the file changed during the run", "run again when the export is finished");
            return Err(problem.in_file(path.display()));
        }
    }
    Ok(())
}

fn picture(pd: &Pd, bench: &mut Bench, wish: &Wish) -> Result<Picture> {
    let area_cm2 = wish.density.criterion.area_cm2;
    bench.drive(pd.device.codebook.entries[wish.entry]);
    let evaluator = &mut bench.evaluator;
    let mut curve_w_m2 = Vec::new();
    if wish.governs && wish.density.phase_deg.is_some() {
        for phase_deg in (0..360).step_by(CURVE_STEP_DEG) {
            curve_w_m2.push(evaluator.peak_at_phase(area_cm2, f64::from(phase_deg))?.pd_w_m2 as f32);
        }
    }
    // A single beam has no phase, and any will do.
    let phase_deg = wish.density.phase_deg.unwrap_or(0.0);
    let placement = evaluator.peak_at_phase(area_cm2, phase_deg)?.placement;
    let map = evaluator.local_map(phase_deg).thinned(PICTURE_LINES);
    let largest_w_m2 = map.largest();
    let levels: Vec<u8> =
        map.values_w_m2.iter().map(|value| (HIGHEST_LEVEL * value / largest_w_m2 + 0.5) as u8).collect();
    Ok(Picture { grid: map.grid, largest_w_m2, levels: BASE64_STANDARD.encode(levels), placement, curve_w_m2 })
}
