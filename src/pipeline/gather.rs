//! Works through a job part by part, and puts together what the parts gave.

use std::collections::BTreeMap;

use super::cache::Fingerprint;
use super::jobs::Job;
use super::load::{different_grids, load};
use super::models::{Bench, on_benches};
use super::parts::Part;
use super::survey::Survey;
use crate::index::PortIndex;
use crate::problem::{Problems, Result};
use crate::project::{Pd, Unit};

/// What all parts of a job gave for one unit.
pub(super) struct Worked<T> {
    pub per_part: Vec<T>,
    pub survey: Survey,
}

/// All units of a job, and its files in the order of `Unit::files`.
pub(super) type WorkedJob<T> = (Vec<Worked<T>>, Vec<Fingerprint>);

/// Loads a job part by part, and gives each unit of each part to `work`.
pub(super) fn in_parts<T>(
    pd: &Pd,
    job: &Job,
    mut work: impl FnMut(Bench) -> Result<T>,
) -> Result<WorkedJob<T>, Problems> {
    let mut problems = Problems::default();
    let mut ports = Vec::new();
    let mut files = Vec::new();
    let mut units: Vec<Worked<T>> = Vec::new();
    for part in Part::all(&pd.device, job) {
        let Some(loaded) = problems.keep(load(pd, job, &part.ports)) else { continue };
        ports.extend(&part.ports);
        files.extend(loaded.files.iter().cloned());
        for (position, own) in loaded.units.iter().enumerate() {
            match units.get_mut(position) {
                Some(earlier) => {
                    problems.keep(check_same_grid(
                        job.first(),
                        [ports[0], part.ports[0]],
                        &earlier.survey,
                        &own.survey,
                    ));
                    earlier.survey.sources.extend(own.survey.sources.iter().cloned());
                }
                None => units.push(Worked { per_part: Vec::new(), survey: own.survey.clone() }),
            }
        }
        let results = problems.keep(on_benches(pd, job, &part, loaded, &mut work));
        for (unit, result) in units.iter_mut().zip(results.into_iter().flatten()) {
            unit.per_part.push(result);
        }
    }
    for unit in &mut units {
        unit.survey.sources = by_port(&ports, std::mem::take(&mut unit.survey.sources));
    }
    problems.or((units, by_port(&ports, files).concat()))
}

fn by_port<T>(ports: &[PortIndex], items: Vec<T>) -> Vec<T> {
    let sorted: BTreeMap<PortIndex, T> = ports.iter().copied().zip(items).collect();
    sorted.into_values().collect()
}

/// `ports` are one of each survey's.
fn check_same_grid(unit: &Unit, ports: [PortIndex; 2], first: &Survey, other: &Survey) -> Result<()> {
    if other.grid.same_as(&first.grid) {
        return Ok(());
    }
    let [first_file, other_file] = ports.map(|port| &unit.sources[port].paths.e);
    Err(different_grids("the beams", &other.grid, first_file, &first.grid).in_file(other_file.display()))
}
