//! `pdchar pairs`: the limit of every combination of one beam from each polarization group.

use indexmap::IndexMap;

use super::assessment::{assess_sections, findings_of_sections};
use crate::codebook::{Beam, Codebook, CodebookEntry, ModuleCodebook};
use crate::evaluate::{BeginProgress, EvaluationOptions, with_part_of_each_job};
use crate::exports::{JobPart, jobs};
use crate::finding::{Finding, counted};
use crate::index::{BeamIndex, GroupIndex, Per, SectionIndex, StateIndex};
use crate::limits::{DeltaGroup, PowerLimit, RatedDensity, governing, rate};
use crate::problem::{Problem, Problems, Result};
use crate::project::{PdProject, Project};

/// This many pairings take minutes even on small planes, and leave the heat map four pixels for each beam.
const MOST_PAIRINGS: usize = 512 * 512;

/// The beams of one polarization group.
pub(crate) struct PolarizationBeams {
    pub name: String,
    pub beams: Vec<BeamIndex>,
}

pub(crate) struct Pairings {
    pub section: SectionIndex,
    pub rows: PolarizationBeams,
    pub columns: PolarizationBeams,
    /// The limits of the pairings run row by row.
    pub limits: Vec<PowerLimit>,
    /// The limits take the delta_min corrections of these groups.
    pub groups: Per<GroupIndex, DeltaGroup>,
    /// The findings concern the project, and the pairs that the codebook has in this section.
    pub findings: Vec<Finding>,
}

/// Finds the limits in `state` or, if none is chosen, each pairing's lowest limit in any state.
pub(crate) fn pairings(
    project: &Project,
    pd: &PdProject,
    index: SectionIndex,
    state: Option<StateIndex>,
    begin: BeginProgress,
) -> Result<Pairings, Problems> {
    let device = &pd.device;
    let section = &device.codebook.sections[index];
    let [rows, columns] = polarizations(&device.codebook, section)?;
    check_size(&device.codebook, &rows, &columns)?;
    // The codebook's beams are assessed first, since delta_min comes from their measurements.
    let mut findings = Vec::new();
    let (_, mut existing) = assess_sections(pd, section.entries, EvaluationOptions::default(), &mut findings)?;
    let findings = findings_of_sections(project, findings, &mut existing);

    let mut pairs = Vec::new();
    for &row in &rows.beams {
        pairs.extend(columns.beams.iter().map(|&column| CodebookEntry::pair(row, column)));
    }
    let workload = pd.workload();
    let limiting = jobs(&workload, |_, unit| unit.section == index && unit.sets_limits(device, state));
    let units: usize = limiting.iter().map(|job| job.units.len()).sum();
    let advance = begin(&format!("trying {}", counted(pairs.len(), "pairing")), units * pairs.len());
    let per_unit = with_part_of_each_job(&workload, &limiting, JobPart::whole, |mut loaded| {
        loaded.drive_each(&pairs, |loaded, _| {
            let peaks = loaded.peaks()?;
            advance(1);
            let per_area = rate(device, index, &pd.rules, &loaded.densities(&peaks))?;
            Ok(governing(&per_area).cloned())
        })
    })?;
    let mut limits = Vec::new();
    for (position, &pair) in pairs.iter().enumerate() {
        let densities: Vec<RatedDensity> = per_unit.iter().flat_map(|per_pair| per_pair[position].clone()).collect();
        let limit = existing.derivation.limit_for(device, pair, state, &densities);
        limits.push(limit.ok_or_else(|| Problem::internal("pair the beams", "no surface sets limits"))?);
    }
    Ok(Pairings { section: index, rows, columns, limits, groups: existing.derivation.groups, findings })
}

fn check_size(codebook: &Codebook, rows: &PolarizationBeams, columns: &PolarizationBeams) -> Result<()> {
    let [down, across] = [rows.beams.len(), columns.beams.len()];
    let count = down * across;
    if count <= MOST_PAIRINGS {
        return Ok(());
    }
    let cause = format!("{down} x {across} beams make {count} pairings, over the limit of {MOST_PAIRINGS}");
    let remedy = "try the beams in portions, each with a codebook of its own; `run` takes the whole codebook";
    Err(Problem::new(cause, remedy).in_file(&codebook.beams[rows.beams[0]].file))
}

fn polarizations(codebook: &Codebook, section: &ModuleCodebook) -> Result<[PolarizationBeams; 2]> {
    let mut groups = IndexMap::<String, Vec<BeamIndex>>::new();
    for beam in section.beams.iter() {
        groups.entry(group_name(&codebook.beams[beam])?).or_default().push(beam);
    }
    let groups: Vec<_> = groups.into_iter().map(|(name, beams)| PolarizationBeams { name, beams }).collect();
    groups.try_into().map_err(|groups: Vec<PolarizationBeams>| {
        let cause = format!("the module has {} polarization groups, not two", groups.len());
        Problem::new(cause, "correct the column group").in_file(&codebook.beams[section.beams.first()].file)
    })
}

/// Without a column `group`, the lower ID of each pair is taken to be AG0.
fn group_name(beam: &Beam) -> Result<String> {
    match beam.paired_with {
        _ if !beam.group.is_empty() => Ok(beam.group.clone()),
        Some(other) if beam.id < other => Ok("AG0".to_owned()),
        Some(_) => Ok("AG1".to_owned()),
        None => {
            let cause = format!("beam {} has no polarization group", beam.id);
            Err(beam.problem(cause, "add the column group to the codebook"))
        }
    }
}
