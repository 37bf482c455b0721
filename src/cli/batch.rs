//! `pdchar run`, for several projects: a folder each, a summary, and their envelope.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};

use super::console::{Console, aligned};
use super::run_arguments::Arguments;
use super::single;
use super::status::{Finish, Status};
use super::summary::Ran;
use crate::codebook::label;
use crate::finding::about_limits::BEAMS_DIFFER;
use crate::finding::{Finding, Severity, count};
use crate::limits::{BeamLimit, envelope};
use crate::names::folder_safe;
use crate::problem::{Problem, Problems, Result};
use crate::project::{InputFiles, Project};
use crate::report::{self, tables};
use crate::store::{Access, Folder, Manifest};
use crate::table::{Cell, Table};

/// One project of the batch.
struct Variant<'a> {
    project: &'a Path,
    name: String,
    ran: Ran,
}

/// What is written of the batch as a whole.
struct Overall {
    summary: Table,
    envelope: Option<Table>,
    findings: Vec<Finding>,
}

pub(super) fn run(projects: &[PathBuf], arguments: &Arguments, console: &Console) -> Finish {
    let Some(out) = &arguments.out else {
        return Err(Problem::new("several projects, or an envelope, need a result folder", "give --out DIR").into());
    };
    let names = variant_names(projects)?;
    check_inputs(projects, &names, out)?;
    // Shards run side by side, and write nothing of the whole.
    let folder = match arguments.shard {
        Some(_) => None,
        None => Some(Folder::open(out, Access::Exclusive, None, |line| console.aside(line))?),
    };
    let mut variants = Vec::new();
    let mut status = Status::Done;
    for (project, name) in projects.iter().zip(names) {
        let ran = single::run(project, &out.join(folder_safe(&name)), folder.as_ref(), arguments, console);
        if !arguments.json {
            console.say("");
        }
        status = status.max(ran.status);
        variants.push(Variant { project, name, ran });
    }

    let overall = Overall::of(&variants, arguments.envelope, console);
    status = status.max(console.status(&overall.findings));
    if !arguments.json {
        console.findings(&overall.findings);
    }
    if let Some(folder) = folder {
        overall.publish(&folder, out, arguments, console)?;
    }
    if arguments.json {
        let projects: Vec<&Value> = variants.iter().map(|variant| &variant.ran.json).collect();
        console.json(&json!({ "projects": projects, "findings": overall.findings, "exit_status": status as u8 }))?;
    }
    Ok(status)
}

/// One project may read what another's run would replace, so all are held to all before the first runs.
fn check_inputs(projects: &[PathBuf], names: &[String], out: &Path) -> Result<(), Problems> {
    let mut inputs = InputFiles::default();
    for path in projects {
        // Its problems are told when its turn comes.
        if let Some(project) = Project::load_partly(path, &mut Problems::default()) {
            inputs.add(&project);
        }
    }
    let folders = names.iter().map(|name| out.join(folder_safe(name))).chain([out.to_owned()]);
    Problems::gather(folders.map(|folder| Folder::check_inputs(&folder, &inputs)))?;
    Ok(())
}

impl Overall {
    fn of(variants: &[Variant], wants_envelope: bool, console: &Console) -> Self {
        let mut overall = Self { summary: summary(variants), envelope: None, findings: Vec::new() };
        if !wants_envelope {
            return overall;
        }
        if variants.iter().any(|variant| variant.ran.status == Status::BadInput) {
            console.problem(&Problem::new(
                "there is no envelope, since it would leave out a project and could be too high",
                "correct that project and run again",
            ));
        } else {
            overall.add_envelope(variants);
        }
        overall
    }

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

    fn publish(&self, folder: &Folder, out: &Path, arguments: &Arguments, console: &Console) -> Result<(), Problems> {
        let mut tables = vec![self.summary.clone()];
        if let Some(envelope) = &self.envelope {
            tables.push(envelope.clone());
        }
        let mut manifest = Map::new();
        manifest.insert("variants".to_owned(), self.summary.records());
        manifest.insert("findings".to_owned(), json!(self.findings));
        let outputs = report::table_files(&tables, &arguments.outputs.format)?;
        console.displaced(&folder.publish(outputs, &Manifest::new(manifest)?)?);
        if !arguments.json {
            let files: Vec<String> = tables.iter().map(|table| format!("{}.csv", table.name)).collect();
            console.say(format!("{}\n\nResults in {}: {}", aligned(&self.summary), out.display(), files.join(", ")));
        }
        Ok(())
    }
}

impl Variant<'_> {
    fn status_in_words(&self) -> String {
        match self.ran.verdict {
            Some(verdict) => verdict.to_string(),
            None => "bad input".to_owned(),
        }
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
            ("status", &|variant| variant.status_in_words().into()),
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

/// Each project's file stem or, where stems repeat, as much of its path as tells it apart.
fn variant_names(projects: &[PathBuf]) -> Result<Vec<String>> {
    let all: Vec<Vec<String>> = projects.iter().map(|project| path_parts(project)).collect();
    let mut names = Vec::new();
    for (project, own) in projects.iter().zip(&all) {
        let Some(name) = shortest_distinct_name(own, &all) else {
            return Err(Problem::new("the project is given twice", "give each once").in_file(project.display()));
        };
        names.push(name);
    }
    Ok(names)
}

/// The folders and the stem. A link keeps its own name, and a missing file its path as given.
fn path_parts(project: &Path) -> Vec<String> {
    let whole = match project.canonicalize() {
        Ok(resolved) if !project.is_symlink() => resolved,
        _ => project.to_owned(),
    };
    whole.with_extension("").iter().map(|part| part.to_string_lossy().into_owned()).collect()
}

fn shortest_distinct_name(own: &[String], all: &[Vec<String>]) -> Option<String> {
    for depth in 1..=own.len() {
        let name = last_parts(own, depth);
        // Some file systems ignore letter case.
        let namesakes = all.iter().filter(|other| last_parts(other, depth).to_lowercase() == name.to_lowercase());
        if namesakes.count() == 1 {
            return Some(name);
        }
    }
    None
}

fn last_parts(parts: &[String], depth: usize) -> String {
    let first = parts.len().saturating_sub(depth);
    parts[first..].join("-")
}
