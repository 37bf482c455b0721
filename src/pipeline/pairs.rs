//! The limit of every combination of a beam from each polarization group.

use indexmap::IndexMap;

use super::analysis::{Unjudged, analyse_pd, findings_of_part};
use super::compute::Options;
use super::gather::with_benches;
use super::jobs::{self, jobs};
use super::models::Bench;
use super::progress::{Advance, Begin};
use crate::codebook::{Beam, Codebook, Entry, Section};
use crate::finding::{Finding, counted};
use crate::index::{BeamIndex, GroupIndex, Per, SectionIndex};
use crate::limits::{Density, Group, Limit, governing};
use crate::problem::{Problem, Problems, Result};
use crate::project::{Pd, Project};

/// Our choice. So many take minutes on the smallest planes, and the heat map then has four pixels for each beam.
const MOST_PAIRINGS: usize = 512 * 512;

/// The beams of one polarization group.
pub(crate) struct Side {
    pub name: String,
    pub beams: Vec<BeamIndex>,
}

pub(crate) struct Pairings {
    pub section: SectionIndex,
    pub rows: Side,
    pub columns: Side,
    /// Row by row.
    pub limits: Vec<Limit>,
    /// Those whose corrections the limits take.
    pub groups: Per<GroupIndex, Group>,
    /// Of the project, and of this section's own limits.
    pub findings: Vec<Finding>,
}

pub(crate) fn pairings(project: &Project, pd: &Pd, index: SectionIndex, begin: Begin) -> Result<Pairings, Problems> {
    let device = &pd.device;
    let section = &device.codebook.sections[index];
    let [rows, columns] = sides(&device.codebook, section)?;
    check_size(&device.codebook, &rows, &columns)?;
    // The codebook's own beams come first, since delta_min comes from them.
    let Unjudged { mut analysis, findings, .. } = analyse_pd(project, pd, section.entries, Options::default())?;
    let findings = findings_of_part(project, findings, &mut analysis);

    let mut pairs = Vec::new();
    for &row in &rows.beams {
        pairs.extend(columns.beams.iter().map(|&column| Entry::pair(row, column)));
    }
    let limiting = jobs(pd, |_, unit| unit.section == index && unit.face(device).sets_limits);
    let units: usize = limiting.iter().map(|job| job.units.len()).sum();
    let advance = begin(&format!("trying {}", counted(pairs.len(), "pairing")), units * pairs.len());
    let on_bench = |bench: Bench| worst_densities(bench, &pairs, &advance);
    let per_unit = jobs::run(pd, limiting, |job| with_benches(pd, job, on_bench))?;
    let mut limits = Vec::new();
    for (position, &pair) in pairs.iter().enumerate() {
        let worst = governing(per_unit.values().flat_map(|per_pair| &per_pair[position]));
        let worst = worst.ok_or_else(|| Problem::internal("pair the beams", "no surface sets limits"))?;
        limits.push(analysis.derivation.limit(device, pair, worst));
    }
    Ok(Pairings { section: index, rows, columns, limits, groups: analysis.derivation.groups, findings })
}

fn check_size(codebook: &Codebook, rows: &Side, columns: &Side) -> Result<()> {
    let [down, across] = [rows.beams.len(), columns.beams.len()];
    let count = down * across;
    if count <= MOST_PAIRINGS {
        return Ok(());
    }
    let cause = format!("{down} x {across} beams make {count} pairings, over the limit of {MOST_PAIRINGS}");
    let remedy = "try the beams in portions, each with a codebook of its own; `run` takes the whole codebook";
    Err(Problem::new(cause, remedy).in_file(&codebook.beams[rows.beams[0]].file))
}

/// Per pair, the density that governs among this unit's criteria.
fn worst_densities(mut bench: Bench, pairs: &[Entry], advance: &Advance) -> Result<Vec<Option<Density>>> {
    bench.each(pairs, |bench, _| {
        let peaks = bench.peaks()?;
        advance(1);
        Ok(governing(&bench.densities(&peaks)).cloned())
    })
}

fn sides(codebook: &Codebook, section: &Section) -> Result<[Side; 2]> {
    let mut groups = IndexMap::<String, Vec<BeamIndex>>::new();
    for beam in section.beams.iter() {
        groups.entry(group_name(&codebook.beams[beam])?).or_default().push(beam);
    }
    let sides: Vec<Side> = groups.into_iter().map(|(name, beams)| Side { name, beams }).collect();
    sides.try_into().map_err(|sides: Vec<Side>| {
        let cause = format!("the module has {} polarization groups, not two", sides.len());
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
