//! `pdchar check` lists every problem of a project's inputs, without computing any density.

use std::path::PathBuf;

use serde_json::json;

use super::console::{Console, table_text};
use super::status::{CommandResult, ExitStatus};
use super::wildcards::one_path;
use crate::assess::check_inputs;
use crate::finding::counted;
use crate::problem::Problems;
use crate::project::{FarUnit, Project};
use crate::report::tables;

#[derive(clap::Args)]
pub(super) struct CheckArguments {
    /// The project file, or its folder
    #[arg(value_name = "PROJECT.toml", value_parser = one_path())]
    project: PathBuf,
    /// Check under these exposure limits, as `run --regime` applies them
    #[arg(long, value_name = "NAME")]
    regime: Option<String>,
    /// Print the problems and the findings as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &CheckArguments, console: &Console) -> CommandResult {
    let mut problems = Problems::default();
    let project = Project::load_partly(&arguments.project, arguments.regime.as_deref(), &mut problems);
    let findings = project.as_ref().map(|project| check_inputs(project, &mut problems)).unwrap_or_default();
    let reading = project.as_ref().map(tables::reading);
    let status = if problems.is_empty() { console.status(&findings) } else { ExitStatus::BadInput };
    if arguments.json {
        console.json(&json!({
            "problems": problems.iter().collect::<Vec<_>>(),
            "findings": findings,
            "reading": reading.map_or(json!([]), |table| table.records()),
            "exit_status": status as u8,
        }))?;
        return Ok(status);
    }

    if let Some(table) = &reading
        && !table.rows.is_empty()
    {
        console.info(table_text(table) + "\n");
    }
    for problem in problems.iter() {
        console.problem(problem);
    }
    console.findings(&findings);
    match &project {
        Some(project) if problems.is_empty() => {
            console.info(format!("{}: the inputs can be used: {}", project.name, count_contents(project)));
        }
        _ => console.notice(counted(problems.iter().len(), "problem")),
    }
    Ok(status)
}

/// Returns a text such as `10 beams, 5 pairs, 2 PD measurements, 6 units`.
fn count_contents(project: &Project) -> String {
    let mut counts = Vec::new();
    if let Some(pd) = &project.pd {
        let codebook = &pd.device.codebook;
        let pairs = codebook.entries.len() - codebook.beams.len();
        counts.push(counted(codebook.beams.len(), "beam"));
        counts.push(counted(pairs, "pair"));
        counts.extend(pd.device.has_states().then(|| counted(pd.device.states.len(), "state")));
        counts.extend((!pd.rules.backoffs.is_empty()).then(|| counted(pd.rules.backoffs.len(), "back-off")));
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
