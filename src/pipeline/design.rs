//! Designs a band's codebook: gives the search the far fields, and answers it with limits from the near fields.

use indexmap::IndexMap;

use super::analysis::{analyse_pd, findings_of_part};
use super::compute::Options;
use super::far::{Visit, told_once};
use super::gather::with_benches;
use super::jobs::{self, jobs};
use super::models::{Bench, weights_on};
use super::progress::Begin;
use crate::coverage::design::{Asked, Drive, Limits, ModuleFields, Plan, Proposal, Task, Wishes, propose};
use crate::finding::Finding;
use crate::index::{GroupIndex, Per, SectionIndex, Span};
use crate::limits::{Density, Derivation, Group, Limit, governing};
use crate::problem::{Problem, Problems, Result};
use crate::project::{FarBand, Pd, Project, Unit};

pub(crate) struct Design {
    pub proposal: Proposal,
    /// Those whose corrections the limits take.
    pub groups: Per<GroupIndex, Group>,
    /// Of the project, and of the band's given codebook.
    pub findings: Vec<Finding>,
}

pub(crate) fn design(project: &Project, pd: &Pd, wishes: Wishes, begin: Begin) -> Result<Design, Problems> {
    let device = &pd.device;
    let far = far_fields_per_port(pd, wishes)?;
    let mut weights = IndexMap::new();
    for unit in &far.units {
        let names = unit.names.iter().map(String::as_str);
        weights
            .insert(unit.section, weights_on(&device.codebook, &device.codebook.sections[unit.section], names, false)?);
    }
    let plan = Plan::new(device, &weights, wishes)?;

    // The given beams come first, since delta_min comes from them.
    let spans: Vec<_> = weights.keys().map(|&section| device.codebook.sections[section].entries).collect();
    let entries = Span::new(spans[0].first(), spans.iter().map(|span| span.len()).sum());
    let mut given = analyse_pd(project, pd, entries, Options::default())?;

    let near = given.surveyed(pd);
    let mut visit = Visit::new(project, pd, &near);
    let mut modules = IndexMap::new();
    let outcome = visit.each_module(far, |unit, loaded| {
        modules.insert(unit.section, ModuleFields { port_names: unit.names.clone(), antennas: loaded.antennas });
        Ok(())
    });
    told_once(pd, outcome)?;
    let far_findings = visit.into_findings();

    let derivation = &given.analysis.derivation;
    let task = Task { device, plan: &plan, transmitter: far.transmitter, weights: &weights, modules: &modules };
    let proposal = propose(&task, &derivation.limits, &NearFields { pd, derivation, begin })?;
    given.findings.extend(far_findings);
    let findings = findings_of_part(project, given.findings, &mut given.analysis);
    Ok(Design { proposal, groups: given.analysis.derivation.groups, findings })
}

/// New weights need each port's own field, near and far.
fn far_fields_per_port(pd: &Pd, wishes: Wishes) -> Result<&FarBand> {
    let device = &pd.device;
    let name = &device.bands[wishes.band].name;
    let Some(far) = pd.far.iter().find(|far| far.band == wishes.band) else {
        let cause = format!("the project has no far fields in {name}, which a design needs");
        return Err(Problem::new(cause, "add [[pd.far_fields]] and [pd.coverage], and a codebook for the band"));
    };
    let limiting = |unit: &&Unit| unit.section(device).band == wishes.band && unit.face(device).sets_limits;
    let near_lines = pd.units().iter().filter(limiting).filter(|unit| unit.per_beam).map(|unit| unit.line);
    let far_lines = far.units.iter().filter(|unit| unit.per_beam).map(|unit| unit.line);
    if let Some(line) = near_lines.chain(far_lines).next() {
        let cause = format!("the exports of {name} on line {line} of the project are per beam, and give no other beam");
        return Err(Problem::new(cause, "export the near and the far fields per {port}"));
    }
    Ok(far)
}

struct NearFields<'a> {
    pd: &'a Pd,
    derivation: &'a Derivation,
    begin: Begin<'a>,
}

impl Limits for NearFields<'_> {
    /// Reads the fields again each time, so that no more than a job's are in memory.
    fn of(&self, doing: &str, asked: &[Asked]) -> Result<Vec<Limit>, Problems> {
        if asked.is_empty() {
            return Ok(Vec::new());
        }
        let pd = self.pd;
        let device = &pd.device;
        let asked_of = |section: SectionIndex| asked.iter().enumerate().filter(move |(_, own)| own.section == section);
        let limiting = jobs(pd, |_, unit| unit.face(device).sets_limits && asked_of(unit.section).next().is_some());
        let units = limiting.iter().flat_map(|job| &job.units);
        let advance = (self.begin)(doing, units.map(|(_, unit)| asked_of(unit.section).count()).sum());

        let on_bench = |mut bench: Bench| {
            let mut densities = Vec::new();
            for (position, own) in asked_of(bench.unit.section) {
                densities.extend(densities_of(&mut bench, &own.drive)?.into_iter().map(|density| (position, density)));
                advance(1);
            }
            Ok(densities)
        };
        let per_unit = jobs::run(pd, limiting, |job| with_benches(pd, job, on_bench))?;
        let mut per_asked: Vec<Vec<Density>> = vec![Vec::new(); asked.len()];
        for (position, density) in per_unit.into_values().flatten() {
            per_asked[position].push(density);
        }
        let limit = |(own, densities): (&Asked, &Vec<Density>)| match governing(densities) {
            Some(worst) => Ok(self.derivation.limit(device, own.like, worst)),
            None => Err(Problem::internal("find a limit", "no surface sets limits")),
        };
        Problems::gather(asked.iter().zip(&per_asked).map(limit))
    }
}

/// One per criterion.
fn densities_of(bench: &mut Bench, drive: &Drive) -> Result<Vec<Density>> {
    let peaks = match drive {
        Drive::Beam(only) => {
            bench.evaluator.drive(only, None);
            bench.peaks()?
        }
        Drive::Pair(first, second) => {
            bench.evaluator.drive(first, Some(second));
            bench.peaks()?
        }
        Drive::AnyOf(ports) => {
            let bounds = bench.criteria.iter().map(|criterion| bench.evaluator.bound(ports, criterion.area_cm2));
            bounds.collect::<Result<_>>()?
        }
    };
    Ok(bench.densities(&peaks))
}
