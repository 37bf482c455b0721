//! `pdchar check`.

use std::path::PathBuf;

use serde_json::json;

use super::console::{Console, aligned};
use super::patterns::one_path;
use super::status::{Finish, Status};
use crate::assess::check_inputs;
use crate::finding::counted;
use crate::problem::Problems;
use crate::project::{FarUnit, Project};
use crate::report::tables;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The project file, or its folder
    #[arg(value_name = "PROJECT.toml", value_parser = one_path())]
    project: PathBuf,
    /// Print the problems and the findings as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments, console: &Console) -> Finish {
    let mut problems = Problems::default();
    let project = Project::load_partly(&arguments.project, &mut problems);
    let mut findings = Vec::new();
    let mut reading = None;
    if let Some(project) = &project {
        findings = check_inputs(project, &mut problems);
        reading = Some(tables::reading(project));
    }
    let status = if problems.is_empty() { console.status(&findings) } else { Status::BadInput };
    if arguments.json {
        let reading = match &reading {
            Some(table) => table.records(),
            None => json!([]),
        };
        console.json(&json!({
            "problems": problems.iter().collect::<Vec<_>>(),
            "findings": findings,
            "reading": reading,
            "exit_status": status as u8,
        }))?;
        return Ok(status);
    }

    if let Some(table) = &reading
        && !table.rows.is_empty()
    {
        console.say(aligned(table) + "\n");
    }
    for problem in problems.iter() {
        console.problem(problem);
    }
    console.findings(&findings);
    match &project {
        Some(project) if problems.is_empty() => {
            console.say(format!("{}: the inputs can be used: {}", project.name, contents(project)));
        }
        _ => console.aside(counted(problems.iter().len(), "problem")),
    }
    Ok(status)
}

/// As in `10 beams, 5 pairs, 2 PD measurements, 6 units`.
fn contents(project: &Project) -> String {
    let mut counts = Vec::new();
    if let Some(pd) = &project.pd {
        let codebook = &pd.device.codebook;
        let pairs = codebook.entries.len() - codebook.beams.len();
        counts.push(counted(codebook.beams.len(), "beam"));
        counts.push(counted(pairs, "pair"));
        counts.push(counted(pd.measurements.len(), "PD measurement"));
        counts.push(counted(pd.units().len(), "unit"));
        let far_fields = pd.workload().far_units().flat_map(FarUnit::sources).count();
        if far_fields > 0 {
            counts.push(counted(far_fields, "far field"));
        }
    }
    if let Some(sar) = &project.sar {
        counts.push(counted(sar.measurements.len(), "SAR measurement"));
    }
    counts.join(", ")
}
