//! Runs several projects, each into its own folder, and writes their summary and their envelope.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};

use super::console::{Console, table_text};
use super::run_arguments::RunArguments;
use super::single;
use super::status::{CommandResult, ExitStatus};
use super::summary::RunOutcome;
use crate::codebook::label;
use crate::finding::about_limits::BEAMS_DIFFER;
use crate::finding::{Finding, Severity, count};
use crate::limits::{BeamLimit, envelope};
use crate::names::folder_safe;
use crate::problem::{Problem, Problems, Result};
use crate::project::{InputFiles, Project};
use crate::report::{self, tables};
use crate::store::{LockMode, Manifest, ResultFolder};
use crate::table::{Cell, Table};

/// One project of the batch.
struct Variant<'a> {
    project: &'a Path,
    name: String,
    ran: RunOutcome,
}

/// The results of the batch as a whole.
struct BatchResults {
    summary: Table,
    envelope: Option<Table>,
    findings: Vec<Finding>,
}

pub(super) fn run(projects: &[PathBuf], arguments: &RunArguments, console: &Console) -> CommandResult {
    let Some(out) = &arguments.out else {
        return Err(Problem::new("several projects, or an envelope, need a result folder", "give --out DIR").into());
    };
    let names = variant_names(projects)?;
    check_inputs(projects, &names, out)?;
    // Shards run concurrently and write neither a summary nor an envelope, so they do not lock the batch's folder.
    let folder = match arguments.shard {
        Some(_) => None,
        None => Some(ResultFolder::open(out, LockMode::Exclusive, None, |line| console.notice(line))?),
    };
    let mut variants = Vec::new();
    let mut status = ExitStatus::Done;
    for (project, name) in projects.iter().zip(names) {
        let ran = single::run(project, &out.join(folder_safe(&name)), folder.as_ref(), arguments, console);
        if !arguments.json {
            console.info("");
        }
        status = status.max(ran.status);
        variants.push(Variant { project, name, ran });
    }

    let mut results = BatchResults { summary: summary(&variants), envelope: None, findings: Vec::new() };
    if arguments.envelope && status == ExitStatus::BadInput {
        let cause = "there is no envelope, since it would leave out a project and could be too high";
        console.problem(&Problem::new(cause, "correct that project and run again"));
    } else if arguments.envelope {
        results.add_envelope(&variants);
    }
    status = status.max(console.status(&results.findings));
    if !arguments.json {
        console.findings(&results.findings);
    }
    if let Some(folder) = folder {
        results.publish(&folder, out, arguments, console)?;
    }
    if arguments.json {
        let projects: Vec<&Value> = variants.iter().map(|variant| &variant.ran.json).collect();
        console.json(&json!({ "projects": projects, "findings": results.findings, "exit_status": status as u8 }))?;
    }
    Ok(status)
}

/// One project may read a file that another's run would replace. So the inputs of all projects are checked against all
/// the result folders before the first run starts.
fn check_inputs(projects: &[PathBuf], names: &[String], out: &Path) -> Result<(), Problems> {
    let mut inputs = InputFiles::default();
    for path in projects {
        // A project's problems are reported when it is run.
        if let Some(project) = Project::load_partly(path, None, &mut Problems::default()) {
            inputs.add(&project);
        }
    }
    let folders = names.iter().map(|name| out.join(folder_safe(name))).chain([out.to_owned()]);
    Problems::gather(folders.map(|folder| ResultFolder::check_inputs(&folder, &inputs)))?;
    Ok(())
}

impl BatchResults {
    fn add_envelope(&mut self, variants: &[Variant]) {
        let limits: Vec<Vec<BeamLimit>> = variants.iter().map(|variant| variant.ran.limits.clone()).collect();
        let names: Vec<String> = variants.iter().map(|variant| variant.name.clone()).collect();
        let lowest = envelope(&limits);
        self.envelope = Some(tables::envelope(&lowest, &names));

        let not_in_all: Vec<String> = lowest
            .iter()
            .filter(|lowest| lowest.variants < variants.len())
            .map(|lowest| format!("{} {}", lowest.row.band, label(lowest.row.beam_id, lowest.row.paired_with)))
            .collect();
        let cause = "Not every variant has these beams; the envelope is over those that do.";
        self.findings.extend(BEAMS_DIFFER.at_each(&not_in_all, cause));
    }

    fn publish(
        &self,
        folder: &ResultFolder,
        out: &Path,
        arguments: &RunArguments,
        console: &Console,
    ) -> Result<(), Problems> {
        let tables: Vec<Table> = std::iter::once(&self.summary).chain(&self.envelope).cloned().collect();
        let mut manifest = Map::new();
        manifest.insert("variants".to_owned(), self.summary.records());
        manifest.insert("findings".to_owned(), json!(self.findings));
        let outputs = report::table_files(&tables, &arguments.outputs.format)?;
        console.displaced(&folder.publish(outputs, &Manifest::new(manifest)?)?);
        if !arguments.json {
            let files: Vec<String> = tables.iter().map(|table| format!("{}.csv", table.name)).collect();
            console.info(format!(
                "{}\n\nResults in {}: {}",
                table_text(&self.summary),
                out.display(),
                files.join(", ")
            ));
        }
        Ok(())
    }
}

impl Variant<'_> {
    fn status_text(&self) -> String {
        self.ran.verdict.map_or_else(|| "bad input".to_owned(), |verdict| verdict.to_string())
    }

    fn limits_dbm(&self) -> impl Iterator<Item = f64> {
        self.ran.limits.iter().map(|limit| limit.input_power_limit.0)
    }
}

fn summary(variants: &[Variant]) -> Table {
    Table::of(
        "summary",
        variants,
        &[
            ("variant", &|variant| (&variant.name).into()),
            ("status", &|variant| variant.status_text().into()),
            ("limits", &|variant| variant.ran.limits.len().into()),
            ("lowest_dbm", &|variant| Cell::fixed(variant.limits_dbm().reduce(f64::min), 2)),
            ("highest_dbm", &|variant| Cell::fixed(variant.limits_dbm().reduce(f64::max), 2)),
            ("errors", &|variant| count(&variant.ran.findings, Severity::Error).into()),
            ("warnings", &|variant| count(&variant.ran.findings, Severity::Warning).into()),
            ("folder", &|variant| folder_safe(&variant.name).into()),
            ("project", &|variant| variant.project.display().to_string().into()),
        ],
    )
}

/// Names each project by its file stem or, if stems repeat, by as much of its path as makes it unique.
fn variant_names(projects: &[PathBuf]) -> Result<Vec<String>> {
    let all_parts: Vec<Vec<String>> = projects.iter().map(|project| path_parts(project)).collect();
    let mut names = Vec::new();
    for (project, parts) in projects.iter().zip(&all_parts) {
        let Some(name) = shortest_distinct_name(parts, &all_parts) else {
            return Err(Problem::new("the project is given twice", "give each once").in_file(project.display()));
        };
        names.push(name);
    }
    Ok(names)
}

/// Returns the folders and the stem of a project's path. A link keeps its name, and a missing file its given path.
fn path_parts(project: &Path) -> Vec<String> {
    let path = match project.canonicalize() {
        Ok(resolved) if !project.is_symlink() => resolved,
        _ => project.to_owned(),
    };
    path.with_extension("").iter().map(|part| part.to_string_lossy().into_owned()).collect()
}

fn shortest_distinct_name(parts: &[String], all_parts: &[Vec<String>]) -> Option<String> {
    for depth in 1..=parts.len() {
        let name = last_parts(parts, depth);
        // Some file systems ignore letter case.
        let same_named =
            all_parts.iter().filter(|other| last_parts(other, depth).to_lowercase() == name.to_lowercase());
        if same_named.count() == 1 {
            return Some(name);
        }
    }
    None
}

fn last_parts(parts: &[String], depth: usize) -> String {
    let first = parts.len().saturating_sub(depth);
    parts[first..].join("-")
}
