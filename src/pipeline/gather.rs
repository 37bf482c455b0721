//! Works through a job part by part, and puts together what the parts gave.

use std::collections::BTreeMap;

use super::cache::Fingerprint;
use super::jobs::Job;
use super::load::{different_grids, load};
use super::models::{Bench, on_benches};
use super::parts::Part;
use super::reading::Reader;
use super::survey::Survey;
use crate::index::{PortIndex, UnitIndex};
use crate::problem::{Problems, Result};
use crate::project::{Pd, Unit};

/// What all parts of a job gave for one unit.
pub(super) struct Worked<T> {
    pub per_part: Vec<T>,
    pub survey: Survey,
}

/// All units of a job, and its files in the order of `Unit::files`.
pub(super) type WorkedJob<T> = (Vec<Worked<T>>, Vec<Fingerprint>);

/// A unit's `Worked` so far.
struct Gathered<T> {
    worked: Worked<T>,
    /// In the order in which they were read, as are the survey's sources.
    ports: Vec<PortIndex>,
}

impl<T> Gathered<T> {
    fn on_the_grid_of(survey: &Survey) -> Self {
        let survey = Survey { grid: survey.grid.clone(), sources: Vec::new() };
        Self { worked: Worked { per_part: Vec::new(), survey }, ports: Vec::new() }
    }

    fn add(&mut self, unit: &Unit, part: &Part, survey: &Survey) -> Result<()> {
        self.ports.extend(&part.ports);
        self.worked.survey.sources.extend(survey.sources.iter().cloned());
        check_same_grid(unit, [self.ports[0], part.ports[0]], &self.worked.survey, survey)
    }

    fn in_order_of_ports(self) -> Worked<T> {
        let Self { mut worked, ports } = self;
        let sources: BTreeMap<PortIndex, _> = ports.into_iter().zip(worked.survey.sources).collect();
        worked.survey.sources = sources.into_values().collect();
        worked
    }
}

/// Loads a job part by part, and gives each unit of each part to `work`.
pub(super) fn in_parts<T>(pd: &Pd, job: &Job, work: impl FnMut(Bench) -> Result<T>) -> Result<WorkedJob<T>, Problems> {
    in_these_parts(pd, job, Part::all(&pd.device, job), work)
}

/// Loads every export of a job, and gives each of its units to `work`.
pub(super) fn with_benches<T>(pd: &Pd, job: &Job, work: impl FnMut(Bench) -> Result<T>) -> Result<Vec<T>, Problems> {
    with_part(pd, job, Part::whole(job), work)
}

/// Loads one part of a job, and gives each of its units to `work`.
pub(super) fn with_part<T>(
    pd: &Pd,
    job: &Job,
    part: Part,
    work: impl FnMut(Bench) -> Result<T>,
) -> Result<Vec<T>, Problems> {
    let (units, _) = in_these_parts(pd, job, vec![part], work)?;
    Ok(units.into_iter().flat_map(|unit| unit.per_part).collect())
}

fn in_these_parts<T>(
    pd: &Pd,
    job: &Job,
    parts: Vec<Part>,
    mut work: impl FnMut(Bench) -> Result<T>,
) -> Result<WorkedJob<T>, Problems> {
    let mut problems = Problems::default();
    let mut reader = Reader::default();
    let mut files = BTreeMap::<PortIndex, Vec<Fingerprint>>::new();
    let mut units = BTreeMap::<UnitIndex, Gathered<T>>::new();
    for part in parts.into_iter().flat_map(|part| part.sized_down(job)) {
        let Some(loaded) = problems.keep(load(pd, job, &part, &mut reader)) else { continue };
        files.extend(part.ports.iter().copied().zip(loaded.files.iter().cloned()));
        for ((index, unit), own) in part.units(job).zip(&loaded.units) {
            let gathered = units.entry(index).or_insert_with(|| Gathered::on_the_grid_of(&own.survey));
            problems.keep(gathered.add(unit, &part, &own.survey));
        }
        let results = problems.keep(on_benches(pd, job, &part, loaded, &mut work));
        for ((index, _), result) in part.units(job).zip(results.into_iter().flatten()) {
            units.entry(index).and_modify(|gathered| gathered.worked.per_part.push(result));
        }
    }
    let worked = units.into_values().map(Gathered::in_order_of_ports).collect();
    problems.or((worked, files.into_values().flatten().collect()))
}

/// `ports` are one of each survey's.
fn check_same_grid(unit: &Unit, ports: [PortIndex; 2], first: &Survey, other: &Survey) -> Result<()> {
    if other.grid.same_as(&first.grid) {
        return Ok(());
    }
    let [first_file, other_file] = ports.map(|port| &unit.sources[port].paths.e);
    Err(different_grids("the beams", &other.grid, first_file, &first.grid).in_file(other_file.display()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pipeline::evaluate::evaluate;
    use crate::pipeline::jobs::all_jobs;
    use crate::project::Project;

    fn handset() -> Pd {
        Project::load("simdata/handset/device.toml".as_ref()).unwrap().pd.unwrap()
    }

    fn outcome(pd: &Pd, job: &Job, parts: Vec<Part>) -> Result<serde_json::Value, Problems> {
        let (worked, files) = in_these_parts(pd, job, parts, |mut bench| evaluate(&pd.device, &mut bench))?;
        let units: Vec<_> = worked.iter().map(|unit| (&unit.per_part, &unit.survey)).collect();
        let hashes: Vec<_> = files.iter().map(|file| &file.blake3).collect();
        Ok(serde_json::json!([units, hashes]))
    }

    #[test]
    fn channels_read_one_by_one_give_what_they_give_together() {
        let pd = handset();
        let job = &all_jobs(&pd)[0];
        let one_by_one = Part::whole(job).per_unit(job);
        assert_eq!(one_by_one.len(), 3);
        assert_eq!(outcome(&pd, job, one_by_one).unwrap(), outcome(&pd, job, vec![Part::whole(job)]).unwrap());
    }

    #[test]
    fn channels_read_one_by_one_cannot_share_a_field() {
        let pd = handset();
        let [(low, unit), (mid, _), ..] = all_jobs(&pd)[0].units[..] else { panic!("there are three channels") };
        let nearby = Unit { ghz: unit.ghz + 0.01, ..unit.clone() };
        let job = Job { units: vec![(low, unit), (mid, &nearby)] };
        let problems = outcome(&pd, &job, Part::whole(&job).per_unit(&job)).unwrap_err();
        assert!(problems.iter().all(|problem| problem.cause.contains("one field would serve for both")), "{problems}");
    }
}
