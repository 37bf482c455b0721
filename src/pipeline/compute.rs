//! Computes each unit, or recalls it from the cache.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use serde::Serialize;

use super::cache::{Cache, Fingerprint, Key};
use super::evaluate::{UnitResult, evaluate};
use super::gather::in_parts;
use super::jobs::{self, Job, Shard, all_jobs};
use super::models::{beam_weights, gains};
use super::reading::{refuse_changed_files, with_file};
use crate::density::Normal;
use crate::field::{Convention, Slice};
use crate::index::{PortIndex, UnitIndex};
use crate::model::Method;
use crate::problem::{Problems, Result};
use crate::project::{Pd, Source, Unit};

#[derive(Clone, Copy, Default)]
pub(crate) struct Options<'a> {
    pub units: Option<&'a Cache>,
    /// Pictures are made only where there is a cache for them.
    pub pictures: Option<&'a Cache>,
    /// Told how many more units are done.
    pub progress: Option<&'a (dyn Fn(usize) + Sync)>,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Tally {
    pub computed: usize,
    pub reused: usize,
}

pub(super) struct Finished {
    pub result: UnitResult,
    /// In the order of `Unit::files`.
    pub files: Vec<Fingerprint>,
    was_cached: bool,
}

pub(super) type FinishedUnits = BTreeMap<UnitIndex, Finished>;

impl Tally {
    pub(super) fn of(finished: &FinishedUnits) -> Self {
        let reused = finished.values().filter(|unit| unit.was_cached).count();
        Self { computed: finished.len() - reused, reused }
    }
}

/// All that a unit's result depends on, but for the content of its files.
#[derive(Serialize)]
pub(super) struct Settings {
    plane: String,
    ghz: f64,
    is_mid: bool,
    method: Method,
    areas_cm2: Vec<f64>,
    normal: Option<Normal>,
    slice: Option<Slice>,
    blocks: Vec<Option<String>>,
    convention: Convention,
    is_one_file: Vec<bool>,
    has_parts_apart: bool,
    gains: Vec<f64>,
    /// Per beam: each port, and the real and imaginary part of its weight.
    weights: Vec<Vec<(PortIndex, f64, f64)>>,
    /// Per entry, its beams. They count from the section's first, so that another module's beams do not matter.
    entries: Vec<Vec<usize>>,
}

impl Settings {
    pub fn of(pd: &Pd, unit: &Unit) -> Result<Self> {
        let device = &pd.device;
        let section = unit.section(device);
        let mut weights = Vec::new();
        for beam in beam_weights(device, unit)? {
            weights.push(beam.into_iter().map(|(port, weight)| (port, weight.re, weight.im)).collect());
        }
        let mut entries = Vec::new();
        for entry in device.codebook.entries.within(section.entries) {
            entries.push(entry.beams().map(|beam| section.beams.offset_of(beam)).collect());
        }
        Ok(Self {
            plane: unit.plane_name(device),
            ghz: unit.ghz,
            is_mid: unit.is_mid(device),
            method: pd.method,
            areas_cm2: device.rules.criteria(unit.ghz).iter().map(|criterion| criterion.area_cm2).collect(),
            normal: unit.normal,
            slice: unit.slice,
            blocks: unit.sources.iter().map(|source| source.block.clone()).collect(),
            convention: unit.convention,
            is_one_file: unit.sources.iter().map(Source::is_one_file).collect(),
            has_parts_apart: unit.first_source().imaginary_paths.is_some(),
            gains: gains(device, unit),
            weights,
            entries,
        })
    }
}

pub(super) fn compute(pd: &Pd, jobs: Vec<Job>, options: Options) -> Result<FinishedUnits, Problems> {
    jobs::run(pd, jobs, |job| {
        let finished = finish_job(pd, job, options.units)?;
        if let Some(progress) = options.progress {
            progress(job.units.len());
        }
        Ok(finished)
    })
}

/// Puts one share of the units into the cache.
pub(crate) fn compute_shard(pd: &Pd, shard: Shard, options: Options) -> Result<Tally, Problems> {
    let share = all_jobs(pd).into_iter().skip(shard.number - 1).step_by(shard.of).collect();
    Ok(Tally::of(&compute(pd, share, options)?))
}

fn finish_job(pd: &Pd, job: &Job, cache: Option<&Cache>) -> Result<Vec<Finished>, Problems> {
    let mut keys = BTreeMap::new();
    for &(index, unit) in &job.units {
        keys.insert(index, Key::of(&Settings::of(pd, unit)?));
    }
    let mut finished = match cache {
        Some(cache) => recall_units(job, &keys, cache),
        None => FinishedUnits::new(),
    };
    if finished.len() == keys.len() {
        return Ok(finished.into_values().collect());
    }
    // Every unit is loaded, since some checks compare them. Only those that the cache lacks are evaluated.
    let (worked, files) = in_parts(pd, job, |mut bench| {
        if finished.contains_key(&bench.index) { Ok(Vec::new()) } else { evaluate(&pd.device, &mut bench) }
    })?;
    for ((&index, key), unit) in keys.iter().zip(worked) {
        if let Some(recalled) = finished.get(&index) {
            // The recalled and the computed units of a job must come from the same exports.
            refuse_changed_files(job.first(), &recalled.files, &files)?;
            continue;
        }
        let result = UnitResult::new(unit.survey, unit.per_part.into_iter().flatten().collect());
        if let Some(cache) = cache {
            cache.put(key, &files, &result)?;
        }
        finished.insert(index, Finished { result, files: files.clone(), was_cached: false });
    }
    Ok(finished.into_values().collect())
}

/// Those of its units that the cache has for the files as they are now.
fn recall_units(job: &Job, keys: &BTreeMap<UnitIndex, Key>, cache: &Cache) -> FinishedUnits {
    let mut known = HashMap::<&Path, Option<Fingerprint>>::new();
    let mut current = |stored: &[Fingerprint]| -> Option<Vec<Fingerprint>> {
        let files = job.first().files().zip(stored);
        files.map(|(path, stored)| known.entry(path).or_insert_with(|| fingerprint(path, stored)).clone()).collect()
    };
    let mut recalled = FinishedUnits::new();
    for (&index, key) in keys {
        if let Some((result, files)) = cache.get(key, &mut current) {
            recalled.insert(index, Finished { result, files, was_cached: true });
        }
    }
    recalled
}

/// `None` for a file that cannot be read, which loading will report.
fn fingerprint(path: &Path, stored: &Fingerprint) -> Option<Fingerprint> {
    if stored.is_unchanged(path) {
        return Some(stored.clone());
    }
    let (_, fresh) = with_file(path, |_| Ok(())).ok()?;
    Some(fresh)
}
