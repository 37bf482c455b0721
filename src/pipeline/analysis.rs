//! A whole project: its units computed or recalled, then its limits.

use std::collections::HashMap;
use std::path::Path;

use indexmap::IndexMap;

use super::cache::{Cache, Fingerprint, Key};
use super::evaluate::{UnitResult, density, evaluate, excitations};
use super::jobs::{self, Job, Shard, all_jobs};
use super::load::{load, with_file};
use super::sanity::{self, Surveyed};
use super::views::{self, View};
use crate::field::Grid;
use crate::finding::Finding;
use crate::limits::{
    Acceptances, BeamLimit, Density, Derivation, Judgement, Limit, PdState, Planned, SurfaceWorst, Verdict, derive,
    judge, review, surface_ratios, test_plan,
};
use crate::problem::{Problems, Result};
use crate::project::{Input, Pd, Project, Simulation, Unit};

#[derive(Clone, Copy, Default)]
pub(crate) struct Options<'a> {
    pub units: Option<&'a Cache>,
    /// Pictures are made only where there is a cache for them.
    pub pictures: Option<&'a Cache>,
    /// Told how many more units are done.
    pub progress: Option<&'a (dyn Fn(usize) + Sync)>,
}

#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub(crate) struct Tally {
    pub computed: usize,
    pub reused: usize,
}

/// The PD Char, and all that leads to it.
pub(crate) struct Analysis {
    /// Per entry of the codebook.
    pub densities: Vec<Vec<Density>>,
    pub derivation: Derivation,
    pub plan: Vec<Planned>,
    pub surfaces: Vec<SurfaceWorst>,
    pub views: Vec<View>,
    /// Per unit.
    pub grids: Vec<Grid>,
}

pub(crate) struct Outcome {
    pub pd: Option<Analysis>,
    pub verdict: Verdict,
    /// In words, each thing that stands between this result and `compliant`.
    pub open: Vec<String>,
    /// Errors first.
    pub findings: Vec<Finding>,
    pub inputs: Vec<Input>,
    pub units: Tally,
}

impl Outcome {
    pub fn beam_limits(&self, project: &Project) -> Vec<BeamLimit> {
        let Some((Pd { device, .. }, analysis)) = project.pd.as_ref().zip(self.pd.as_ref()) else { return Vec::new() };
        let row = |limit: &Limit| {
            let (beam_id, paired_with) = device.codebook.ids(limit.entry);
            let (band, module) = (device.band(limit.entry).name.clone(), device.module(limit.entry).name.clone());
            BeamLimit {
                band,
                module,
                beam_id,
                paired_with,
                input_power_limit: limit.rounded,
                provisional: limit.provisional,
            }
        };
        analysis.derivation.limits.iter().map(row).collect()
    }
}

pub(super) struct Finished {
    pub result: UnitResult,
    pub files: Vec<Fingerprint>,
    was_cached: bool,
}

/// All that a unit's result depends on, but for the content of its files.
pub(super) fn settings(pd: &Pd, unit: &Unit) -> impl serde::Serialize {
    let (book, section) = (&pd.device.codebook, &pd.device.codebook.sections[unit.section]);
    let weights: Vec<Vec<_>> = excitations(pd, unit)
        .iter()
        .map(|beam| beam.iter().map(|(source, weight)| (*source, weight.re, weight.im)).collect())
        .collect();
    let entries: Vec<Vec<usize>> = book.entries[section.entries.clone()]
        .iter()
        .map(|entry| entry.beams().map(|beam| beam - section.beams.start).collect())
        .collect();
    let areas: Vec<f64> = pd.device.rules.criteria(unit.ghz).iter().map(|criterion| criterion.area_cm2).collect();
    let in_one_file: Vec<bool> = unit.sources.iter().map(|source| source.paths[0] == source.paths[1]).collect();
    (
        unit.plane_name(&pd.device),
        unit.ghz,
        pd.metric,
        pd.window,
        areas,
        unit.normal,
        unit.slice,
        (unit.block.clone(), unit.convention, unit.is_mid(&pd.device)),
        in_one_file,
        weights,
        entries,
    )
}

fn run_job(pd: &Pd, job: &[usize], options: Options) -> Result<Vec<Finished>, Problems> {
    let (units, mut hashed) = (pd.units(), HashMap::<&Path, Option<Fingerprint>>::new());
    let keys: Vec<Key> = job.iter().map(|&unit| Key::of(&settings(pd, &units[unit]))).collect();
    let mut current = |stored: &[Fingerprint]| -> Option<Vec<Fingerprint>> {
        let fingerprint = |(path, stored)| {
            let afresh = || {
                if Fingerprint::is_unchanged(stored, path) {
                    Some(stored.clone())
                } else {
                    with_file(path, |_| Ok(())).ok().map(|(_, fingerprint)| fingerprint)
                }
            };
            hashed.entry(path).or_insert_with(afresh).clone()
        };
        jobs::files(&units[job[0]]).zip(stored).map(fingerprint).collect()
    };
    let cached: Option<Vec<_>> = keys
        .iter()
        .map(|key| {
            options.units?.get(key, &mut current).map(|(result, files)| Finished { result, files, was_cached: true })
        })
        .collect();
    let finished = match cached {
        Some(all) => all,
        None => {
            // The job is loaded whole, since some checks compare its units.
            let (loaded, mut averagers) = (load(pd, job)?, Vec::new());
            let finish = |((&unit, key), (planes, survey)): ((&usize, &Key), (Vec<_>, _))| {
                let (files, cached) = (
                    loaded.files.clone(),
                    options.units.and_then(|cache| cache.get(key, |_| Some(loaded.files.clone()))),
                );
                let was_cached = cached.is_some();
                let result = cached.map_or_else(
                    || evaluate(pd, &units[unit], &planes, survey, &mut averagers),
                    |(result, _)| Ok(result),
                )?;
                options.units.filter(|_| !was_cached).map_or(Ok(()), |cache| cache.put(key, &files, &result))?;
                Ok(Finished { result, files, was_cached })
            };
            job.iter().zip(&keys).zip(loaded.units).map(finish).collect::<Result<_>>()?
        }
    };
    options.progress.inspect(|progress| progress(job.len()));
    Ok(finished)
}

fn run_jobs(pd: &Pd, jobs: Vec<Job>, options: Options) -> Result<(Vec<Finished>, Tally), Problems> {
    let finished: Vec<Finished> = jobs::run(pd.units(), jobs, |job| run_job(pd, job, options))?
        .into_iter()
        .map(|(_, finished)| finished)
        .collect();
    let reused = finished.iter().filter(|unit| unit.was_cached).count();
    let tally = Tally { computed: finished.len() - reused, reused };
    Ok((finished, tally))
}

/// Puts one share of the units into the cache.
pub(crate) fn compute_shard(pd: &Pd, shard: Shard, options: Options) -> Result<Tally, Problems> {
    run_jobs(pd, all_jobs(pd).into_iter().skip(shard.number - 1).step_by(shard.of).collect(), options)
        .map(|(_, tally)| tally)
}

/// Reads every export, and evaluates no beam.
pub(crate) fn check(project: &Project, problems: &mut Problems) -> Vec<Finding> {
    let mut of_exports = Vec::new();
    if let Some(pd) = &project.pd {
        if let (Simulation::Table(densities), true) = (&pd.simulation, problems.is_empty()) {
            problems.keep(derive(&pd.device, densities, &pd.measurements));
        }
        let surveys = jobs::run(pd.units(), all_jobs(pd), |job| {
            Ok(load(pd, job)?.units.into_iter().map(|(_, survey)| survey).collect())
        });
        let surveys = problems.keep(surveys).unwrap_or_default();
        let surveyed: Vec<Surveyed> =
            surveys.iter().map(|(unit, survey)| Surveyed { unit: &pd.units()[*unit], survey }).collect();
        of_exports = sanity::findings(project, pd, &surveyed);
    }
    // Whether an acceptance matches nothing is known only after a run.
    Acceptances::new(&project.accepted).apply(all_findings(project, of_exports))
}

/// With those of the project itself.
fn all_findings(project: &Project, more: Vec<Finding>) -> Vec<Finding> {
    let mut findings = project.findings.clone();
    findings.extend(more);
    if let Some(sar) = &project.sar {
        findings.extend(sar.findings.iter().cloned());
    }
    findings.into_iter().map(|finding| project.without_folder(finding)).collect()
}

pub(crate) fn analyse(project: &Project, options: Options) -> Result<Outcome, Problems> {
    let mut inputs = project.inputs.clone();
    let mut findings = Vec::new();
    let mut units = Tally::default();
    let mut analysis = None;
    if let Some(pd) = &project.pd {
        let (finished, tally) = run_jobs(pd, all_jobs(pd), options)?;
        let own = analyse_pd(pd, &finished, options)?;
        let surveyed = pd.units().iter().zip(&finished);
        let surveyed: Vec<Surveyed> =
            surveyed.map(|(unit, done)| Surveyed { unit, survey: &done.result.survey }).collect();
        findings.extend(review(&pd.device, &own.densities, &own.derivation));
        findings.extend(sanity::findings(project, pd, &surveyed));
        inputs.extend(export_inputs(project, pd, &finished));
        units = tally;
        analysis = Some(own);
    }
    let state = project.pd.as_ref().zip(analysis.as_mut()).map(|(pd, analysis)| PdState {
        device: &pd.device,
        limits: &analysis.derivation.limits,
        plan: &mut analysis.plan,
    });
    let Judgement { verdict, open, findings } = judge(all_findings(project, findings), &project.accepted, state);
    let findings = findings.into_iter().map(|finding| project.without_folder(finding)).collect();
    Ok(Outcome { pd: analysis, verdict, open, findings, inputs, units })
}

fn analyse_pd(pd: &Pd, finished: &[Finished], options: Options) -> Result<Analysis, Problems> {
    let densities = match &pd.simulation {
        Simulation::Table(densities) => densities.clone(),
        Simulation::Fields(_) => densities(pd, finished),
    };
    let derivation = derive(&pd.device, &densities, &pd.measurements)?;
    let views = match options.pictures {
        Some(cache) => views::for_report(pd, finished, &densities, &derivation, cache)?,
        None => Vec::new(),
    };
    Ok(Analysis {
        plan: test_plan(&pd.device, &densities, &derivation),
        surfaces: surface_ratios(&pd.device, &densities, &derivation.limits),
        grids: finished.iter().map(|unit| unit.result.survey.grid.clone()).collect(),
        densities,
        derivation,
        views,
    })
}

/// Each export once, with its hash.
fn export_inputs(project: &Project, pd: &Pd, finished: &[Finished]) -> Vec<Input> {
    let mut files = IndexMap::new();
    for (unit, finished) in pd.units().iter().zip(finished) {
        files.extend(jobs::files(unit).map(Path::as_os_str).zip(&finished.files));
    }
    files.into_iter().map(|(path, file)| Input { path: project.relative(path), blake3: file.blake3.clone() }).collect()
}

fn densities(pd: &Pd, finished: &[Finished]) -> Vec<Vec<Density>> {
    let mut densities = vec![Vec::new(); pd.device.codebook.entries.len()];
    for (unit, Finished { result, .. }) in pd.units().iter().zip(finished) {
        let criteria = pd.device.rules.criteria(unit.ghz);
        let entries = pd.device.codebook.sections[unit.section].entries.clone();
        for (index, (entry, peaks)) in entries.zip(&result.peaks).enumerate() {
            for (&criterion, worst) in criteria.iter().zip(peaks) {
                let mut own = density(unit, &result.survey.grid, pd.window, criterion, worst);
                if criterion.area_cm2 == pd.device.rules.area_cm2 {
                    own.border_w_m2 = result.borders_w_m2.get(index).copied().flatten();
                }
                densities[entry].push(own);
            }
        }
    }
    densities
}
