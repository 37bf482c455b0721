//! A whole project: its units computed or recalled, then its limits and its verdict.

use std::path::Path;

use indexmap::IndexMap;

use super::compute::{FinishedUnits, Options, Tally, compute};
use super::far;
use super::jobs::jobs;
use super::sanity::{self, Surveyed};
use super::views::{self, Views};
use crate::coverage::Coverage;
use crate::field::Grid;
use crate::finding::Finding;
use crate::index::{EntryIndex, Span, UnitIndex};
use crate::limits::{
    ACCEPT_UNUSED, BeamLimit, Densities, Derivation, Judgement, PdState, Planned, SurfaceWorst, Verdict, derive, judge,
    review, surface_ratios, test_plan,
};
use crate::problem::{Problems, Result};
use crate::project::{Input, Pd, Project, Simulation};

/// The PD Char, and all that leads to it.
pub(crate) struct Analysis {
    pub densities: Densities,
    pub derivation: Derivation,
    pub plan: Vec<Planned>,
    pub surfaces: Vec<SurfaceWorst>,
    pub views: Views,
    pub grids: IndexMap<UnitIndex, Grid>,
    /// `None` for a project without far fields.
    pub coverage: Option<Coverage>,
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
    /// `None` for a project without `[pd]`.
    pub fn with_pd<'a>(&'a self, project: &'a Project) -> Option<(&'a Pd, &'a Analysis)> {
        project.pd.as_ref().zip(self.pd.as_ref())
    }

    pub fn beam_limits(&self, project: &Project) -> Vec<BeamLimit> {
        let Some((Pd { device, .. }, analysis)) = self.with_pd(project) else { return Vec::new() };
        let mut rows = Vec::new();
        for (entry, limit) in analysis.derivation.limits.indexed() {
            rows.push(BeamLimit {
                band: device.band(entry).name.clone(),
                module: device.module(entry).name.clone(),
                beam_id: device.beam(entry).id,
                paired_with: device.codebook.partner_id(entry),
                input_power_limit: limit.rounded,
                provisional: limit.provisional,
            });
        }
        rows
    }
}

/// The PD Char of some sections, before the verdict.
pub(super) struct Unjudged {
    pub analysis: Analysis,
    pub findings: Vec<Finding>,
    finished: FinishedUnits,
}

impl Unjudged {
    pub fn surveyed<'a>(&'a self, pd: &'a Pd) -> Vec<Surveyed<'a>> {
        surveyed(pd, &self.finished)
    }
}

fn surveyed<'a>(pd: &'a Pd, finished: &'a FinishedUnits) -> Vec<Surveyed<'a>> {
    finished.iter().map(|(&unit, done)| Surveyed { unit: &pd.units()[unit], survey: &done.result.survey }).collect()
}

pub(crate) fn analyse(project: &Project, options: Options) -> Result<Outcome, Problems> {
    let mut findings = project.findings.clone();
    let mut inputs = project.inputs.clone();
    let mut units = Tally::default();
    let mut analysis = None;
    if let Some(pd) = &project.pd {
        let mut own = analyse_pd(project, pd, pd.device.codebook.entries.span(), options)?;
        findings.append(&mut own.findings);
        inputs.extend(export_inputs(project, pd, &own.finished));
        if let Some(far) = far::coverage(project, pd, &own.surveyed(pd), &own.analysis.derivation.limits)? {
            findings.extend(far.findings);
            inputs.extend(far.inputs);
            own.analysis.coverage = Some(far.coverage);
        }
        units = Tally::of(&own.finished);
        analysis = Some(own.analysis);
    }
    if let Some(sar) = &project.sar {
        findings.extend(sar.findings.iter().cloned());
    }
    let Judgement { verdict, open, findings } = judged(project, findings, analysis.as_mut());
    Ok(Outcome { pd: analysis, verdict, open, findings, inputs, units })
}

/// Takes accepted checks off the analysis's plan.
fn judged(project: &Project, findings: Vec<Finding>, analysis: Option<&mut Analysis>) -> Judgement {
    let state = project.pd.as_ref().zip(analysis).map(|(pd, analysis)| PdState {
        device: &pd.device,
        limits: &analysis.derivation.limits,
        plan: &mut analysis.plan,
    });
    let judgement = judge(project.without_folder(findings), &project.accepted, state);
    Judgement { findings: project.without_folder(judgement.findings), ..judgement }
}

/// The project's own and these, for an analysis of some sections only.
pub(super) fn findings_of_part(project: &Project, findings: Vec<Finding>, analysis: &mut Analysis) -> Vec<Finding> {
    let mut findings = judged(project, [project.findings.clone(), findings].concat(), Some(analysis)).findings;
    // An acceptance may well be for another band or module.
    findings.retain(|finding| finding.code != ACCEPT_UNUSED);
    findings
}

/// `entries` are those of whole sections.
pub(super) fn analyse_pd(
    project: &Project,
    pd: &Pd,
    entries: Span<EntryIndex>,
    options: Options,
) -> Result<Unjudged, Problems> {
    let device = &pd.device;
    let wanted = jobs(pd, |_, unit| entries.contains(unit.section(device).entries.first()));
    let finished = compute(pd, wanted, options)?;
    let densities = densities(pd, entries, &finished);
    let derivation = derive(device, &densities, &pd.measurements)?;
    let views = match options.pictures {
        Some(cache) => views::for_report(pd, &finished, &densities, &derivation, cache)?,
        None => Views::default(),
    };
    let mut findings = review(device, &densities, &derivation);
    findings.extend(sanity::findings(project, pd, &surveyed(pd, &finished)));
    let analysis = Analysis {
        plan: test_plan(device, &densities, &derivation),
        surfaces: surface_ratios(device, &densities, &derivation),
        grids: finished.iter().map(|(&unit, done)| (unit, done.result.survey.grid.clone())).collect(),
        densities,
        derivation,
        views,
        coverage: None,
    };
    Ok(Unjudged { analysis, findings, finished })
}

fn densities(pd: &Pd, entries: Span<EntryIndex>, finished: &FinishedUnits) -> Densities {
    if let Simulation::Table { densities, .. } = &pd.simulation {
        return entries.map(|entry| densities[entry].clone());
    }
    let mut densities = entries.map(|_| Vec::new());
    for (&unit, done) in finished {
        done.result.add_to(&mut densities, pd, &pd.units()[unit]);
    }
    densities
}

/// Each export once, with its hash.
fn export_inputs(project: &Project, pd: &Pd, finished: &FinishedUnits) -> Vec<Input> {
    let mut files = IndexMap::new();
    for (&unit, done) in finished {
        files.extend(pd.units()[unit].files().map(Path::as_os_str).zip(&done.files));
    }
    files.into_iter().map(|(path, file)| Input { path: project.relative(path), blake3: file.blake3.clone() }).collect()
}
