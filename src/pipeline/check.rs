//! Reads every export, and evaluates no beam.

use super::far;
use super::gather::in_parts;
use super::jobs::{self, all_jobs};
use super::sanity::{self, Surveyed};
use crate::finding::Finding;
use crate::limits::{Acceptances, derive};
use crate::problem::Problems;
use crate::project::{Pd, Project, Simulation};

pub(crate) fn check(project: &Project, problems: &mut Problems) -> Vec<Finding> {
    let mut findings = project.findings.clone();
    if let Some(pd) = &project.pd {
        findings.extend(check_simulation(project, pd, problems));
    }
    if let Some(sar) = &project.sar {
        findings.extend(sar.findings.iter().cloned());
    }
    // Whether an acceptance matches nothing is known only after a run.
    Acceptances::new(&project.accepted).apply(project.without_folder(findings))
}

fn check_simulation(project: &Project, pd: &Pd, problems: &mut Problems) -> Vec<Finding> {
    if let Simulation::Table { densities, .. } = &pd.simulation
        && problems.is_empty()
    {
        problems.keep(derive(&pd.device, densities, &pd.measurements));
    }
    let surveys = jobs::run(pd, all_jobs(pd), |job| {
        let (units, _) = in_parts(pd, job, |_| Ok(()))?;
        Ok(units.into_iter().map(|unit| unit.survey).collect())
    });
    let surveys = problems.keep(surveys);
    let surveyed: Vec<Surveyed> =
        surveys.iter().flatten().map(|(&unit, survey)| Surveyed { unit: &pd.units()[unit], survey }).collect();
    let mut findings = sanity::findings(project, pd, &surveyed);
    findings.extend(problems.keep(far::check(project, pd, &surveyed)).into_iter().flatten());
    findings
}
