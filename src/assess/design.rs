//! `pdchar design`: gives the codebook search a band's far fields, and computes the limits that the search asks for.

use indexmap::IndexMap;

use super::assessment::{assess_sections, findings_of_sections};
use crate::coverage::design::{Asked, Drive, Limits, ModuleFields, Plan, Proposal, Task, Wishes, propose};
use crate::density::Worst;
use crate::evaluate::{BeginProgress, EvaluationOptions, UnitEvaluator, beam_weights, with_part_of_each_job};
use crate::exports::{FarFieldReader, JobPart, jobs};
use crate::finding::Finding;
use crate::index::{GroupIndex, Per, SectionIndex, Span};
use crate::limits::{Density, Derivation, Group, Limit, governing, rate};
use crate::problem::{Problem, Problems, Result};
use crate::project::{FarBand, Pd, Project, Unit};

pub(crate) struct DesignedCodebook {
    pub proposal: Proposal,
    /// The proposed beams' limits take the delta_min corrections of these groups.
    pub groups: Per<GroupIndex, Group>,
    /// The findings concern the project, and the band's existing codebook.
    pub findings: Vec<Finding>,
}

pub(crate) fn design(
    project: &Project,
    pd: &Pd,
    options: Wishes,
    begin: BeginProgress,
) -> Result<DesignedCodebook, Problems> {
    let device = &pd.device;
    let far = far_fields_per_port(pd, options)?;
    let mut weights = IndexMap::new();
    for unit in &far.units {
        weights.insert(unit.section, beam_weights(&device.codebook, unit.section(device), &unit.names, false)?);
    }
    let plan = Plan::new(device, &weights, options)?;

    // The existing beams are assessed first, since delta_min comes from their measurements.
    let spans: Vec<_> = weights.keys().map(|&section| device.codebook.sections[section].entries).collect();
    let entries = Span::new(spans[0].first(), spans.iter().map(|span| span.len()).sum());
    let mut findings = Vec::new();
    let (evaluation, mut existing) = assess_sections(pd, entries, EvaluationOptions::default(), &mut findings)?;

    let workload = pd.workload();
    let near = evaluation.surveyed(&workload);
    let mut far_fields = FarFieldReader::new(&workload, &near);
    let mut modules = IndexMap::new();
    let outcome = far_fields.each_module(far, |unit, loaded| {
        modules.insert(unit.section, ModuleFields { port_names: unit.names.clone(), antennas: loaded.antennas });
        Ok(())
    });
    outcome.map_err(|found| far_fields.summarize_missing(&found))?;
    findings.extend(far_fields.into_findings());

    let derivation = &existing.derivation;
    let task = Task { device, plan: &plan, transmitter: far.transmitter, weights: &weights, modules: &modules };
    let proposal = propose(&task, &derivation.limits, &NearFieldLimits { pd, derivation, begin })?;
    let findings = findings_of_sections(project, findings, &mut existing);
    Ok(DesignedCodebook { proposal, groups: existing.derivation.groups, findings })
}

/// Returns the band's far fields. New weights need the near and the far field of each single port.
fn far_fields_per_port(pd: &Pd, options: Wishes) -> Result<&FarBand> {
    let device = &pd.device;
    let name = &device.bands[options.band].name;
    let Some(far) = pd.far.iter().find(|far| far.band == options.band) else {
        let cause = format!("the project has no far fields in {name}, which a design needs");
        return Err(Problem::new(cause, "add [[pd.far_fields]] and [pd.coverage], and a codebook for the band"));
    };
    let limiting = |unit: &&Unit| unit.section(device).band == options.band && unit.face(device).sets_limits;
    let near_lines = pd.units().iter().filter(limiting).filter(|unit| unit.per_beam).map(|unit| unit.line);
    let far_lines = far.units.iter().filter(|unit| unit.per_beam).map(|unit| unit.line);
    if let Some(line) = near_lines.chain(far_lines).next() {
        let cause = format!("the exports of {name} on line {line} of the project are per beam, and give no other beam");
        return Err(Problem::new(cause, "export the near and the far fields per {port}"));
    }
    Ok(far)
}

/// Computes the limits of candidate beams from the near fields.
struct NearFieldLimits<'a> {
    pd: &'a Pd,
    derivation: &'a Derivation,
    begin: BeginProgress<'a>,
}

impl Limits for NearFieldLimits<'_> {
    /// Reads the exports again at each call, so that no thread holds more than one job's fields.
    fn of(&self, doing: &str, asked: &[Asked]) -> Result<Vec<Limit>, Problems> {
        if asked.is_empty() {
            return Ok(Vec::new());
        }
        let pd = self.pd;
        let device = &pd.device;
        let asked_of =
            |section: SectionIndex| asked.iter().enumerate().filter(move |(_, candidate)| candidate.section == section);
        let workload = pd.workload();
        let limiting =
            jobs(&workload, |_, unit| unit.face(device).sets_limits && asked_of(unit.section).next().is_some());
        let units = limiting.iter().flat_map(|job| &job.units);
        let advance = (self.begin)(doing, units.map(|(_, unit)| asked_of(unit.section).count()).sum());

        let per_unit = with_part_of_each_job(&workload, &limiting, JobPart::whole, |mut loaded| {
            let mut densities = Vec::new();
            for (position, candidate) in asked_of(loaded.unit.section) {
                let peaks = peak_per_area(&mut loaded, &candidate.drive)?;
                densities.push((position, rate(loaded.unit.band(device), &pd.rules, &loaded.densities(&peaks))?));
                advance(1);
            }
            Ok(densities)
        })?;
        let mut per_candidate: Vec<Vec<Density>> = vec![Vec::new(); asked.len()];
        for (position, densities) in per_unit.into_iter().flatten() {
            per_candidate[position].extend(densities);
        }
        let limit = |(candidate, densities): (&Asked, &Vec<Density>)| match governing(densities) {
            Some(worst) => Ok(self.derivation.limit(device, candidate.like, worst)),
            None => Err(Problem::internal("find a limit", "no surface sets limits")),
        };
        Problems::gather(asked.iter().zip(&per_candidate).map(limit))
    }
}

fn peak_per_area(loaded: &mut UnitEvaluator, drive: &Drive) -> Result<Vec<Worst>> {
    match drive {
        Drive::Beam(weights) => loaded.evaluator.drive(weights, None),
        Drive::Pair(first, second) => loaded.evaluator.drive(first, Some(second)),
        Drive::AnyOf(ports) => {
            return loaded.areas_cm2.iter().map(|&area_cm2| loaded.evaluator.bound(ports, area_cm2)).collect();
        }
    }
    loaded.peaks()
}
