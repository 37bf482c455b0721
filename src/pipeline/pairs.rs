//! The limit of every combination of a beam from each polarization group.

use indexmap::IndexMap;

use super::evaluate::{Evaluator, density};
use super::jobs::{self, all_jobs};
use super::load::load;
use crate::codebook::Entry;
use crate::density::Member;
use crate::limits::{Density, Derivation, Limit, governing};
use crate::problem::{Problem, Problems, Result};
use crate::project::Pd;

pub(crate) struct Pairings {
    /// The beams of each group, and its name.
    pub groups: [(String, Vec<usize>); 2],
    /// Row by row: each beam of the first group with every beam of the second.
    pub limits: Vec<(Entry, Limit)>,
}

/// Without a column `group`, the lower ID of each pair is taken to be AG0.
fn groups(pd: &Pd) -> Result<[(String, Vec<usize>); 2]> {
    let mut groups = IndexMap::<String, Vec<usize>>::new();
    for (index, beam) in pd.device.codebook.beams.iter().enumerate() {
        let name = match (beam.group.as_str(), beam.paired_with) {
            ("", None) => {
                return Err(beam.problem(
                    format!("beam {} has no polarization group", beam.id),
                    "add the column group to the codebook",
                ));
            }
            ("", Some(other)) => format!("AG{}", u8::from(beam.id > other)),
            (name, _) => name.to_owned(),
        };
        groups.entry(name).or_default().push(index);
    }
    let count = groups.len();
    Vec::from_iter(groups).try_into().map_err(|_| {
        Problem::new(format!("the module has {count} polarization groups, not two"), "correct the column group")
            .in_file(&pd.device.codebook.beams[0].file)
    })
}

/// For a project that is restricted to one band and module.
pub(crate) fn pairings(pd: &Pd, derivation: &Derivation) -> Result<Pairings, Problems> {
    let (units, groups) = (pd.units(), groups(pd)?);
    let entries: Vec<Entry> = groups[0]
        .1
        .iter()
        .flat_map(|&a| groups[1].1.iter().map(move |&b| Entry { first: a.min(b), second: Some(a.max(b)) }))
        .collect();
    let mut limiting = all_jobs(pd);
    limiting.iter_mut().for_each(|job| job.retain(|&unit| units[unit].surface < pd.device.module(0).limiting_surfaces));
    limiting.retain(|job| !job.is_empty());
    let per_unit = jobs::run(units, limiting, |job| {
        Problems::gather(job.iter().zip(load(pd, job)?.units).map(
            |(&unit, (planes, survey))| -> Result<Vec<Vec<Density>>> {
                let mut evaluator = Evaluator::new(pd, &units[unit], &planes)?;
                let criteria = evaluator.criteria.clone();
                let of_entry = |&entry: &Entry| {
                    evaluator.select(entry);
                    evaluator
                        .worst(Member::Pair)
                        .iter()
                        .zip(&criteria)
                        .map(|(worst, &criterion)| density(&units[unit], &survey.grid, pd.window, criterion, worst))
                        .collect()
                };
                Ok(entries.iter().map(of_entry).collect())
            },
        ))
    })?;
    let limit = |(index, &entry): (usize, &Entry)| {
        let worst = governing(per_unit.iter().flat_map(|(_, densities)| &densities[index]))?;
        Some((entry, derivation.limit(&pd.device, entry.first, entry, worst)))
    };
    Ok(Pairings { limits: entries.iter().enumerate().filter_map(limit).collect(), groups })
}
