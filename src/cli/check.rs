//! `pdchar check`.

use std::path::PathBuf;

use serde_json::json;

use super::console::{Console, aligned};
use super::{Finish, Status};
use crate::finding::counted;
use crate::pipeline;
use crate::problem::Problems;
use crate::project::Project;
use crate::report::tables;
use crate::table::Table;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The project file
    #[arg(value_name = "PROJECT.toml")]
    project: PathBuf,
    /// Print the problems and the findings as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments, console: &Console) -> Finish {
    let mut problems = Problems::default();
    let project = Project::load_partly(&arguments.project, &mut problems);
    let findings = project.as_ref().map(|project| pipeline::check(project, &mut problems)).unwrap_or_default();
    let status = if problems.is_empty() { console.status(&findings) } else { Status::BadInput };
    let reading = project.as_ref().map(tables::reading).filter(|reading| !reading.rows.is_empty());
    if arguments.json {
        console.json(&json!({
            "problems": problems.iter().collect::<Vec<_>>(),
            "findings": findings,
            "reading": reading.as_ref().map_or(json!([]), Table::records),
            "exit_status": status as u8,
        }))?;
        return Ok(status);
    }
    if let Some(reading) = &reading {
        console.say(aligned(reading) + "\n");
    }
    problems.iter().for_each(|problem| console.problem(problem));
    console.findings(&findings);
    let Some(project) = project.filter(|_| problems.is_empty()) else {
        console.aside(counted(problems.iter().len(), "problem"));
        return Ok(status);
    };
    let mut held = Vec::new();
    if let Some(pd) = &project.pd {
        let book = &pd.device.codebook;
        let counts = [
            (book.beams.len(), "beam"),
            (book.entries.len() - book.beams.len(), "pair"),
            (pd.measurements.len(), "PD measurement"),
            (pd.units().len(), "unit"),
        ];
        held.extend(counts.map(|(count, noun)| counted(count, noun)));
    }
    held.extend(project.sar.iter().map(|sar| counted(sar.measurements.len(), "SAR measurement")));
    console.say(format!("{}: the inputs can be used: {}", project.name, held.join(", ")));
    Ok(status)
}
