//! `pdchar run`, for several projects: a folder each, a summary, and their envelope.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::console::{Console, aligned};
use super::run::{Arguments, Ran, one};
use super::{Finish, Status};
use crate::codebook::label;
use crate::finding::{Finding, Severity, count};
use crate::limits::envelope;
use crate::names::file_safe;
use crate::pipeline::{Access, Folder};
use crate::problem::{Problem, Result};
use crate::report::{self, tables};
use crate::table::{Cell, Table};

/// Each project's file stem or, where stems repeat, as much of its path as tells it apart.
fn variant_names(projects: &[PathBuf]) -> Result<Vec<String>> {
    let parts = |path: &PathBuf| -> Vec<String> {
        let whole =
            path.canonicalize().ok().filter(|_| !path.is_symlink()).unwrap_or_else(|| path.clone()).with_extension("");
        whole.iter().map(|part| part.to_string_lossy().into_owned()).collect()
    };
    let parts: Vec<Vec<String>> = projects.iter().map(parts).collect();
    let name = |own: &Vec<String>, depth: usize| own[own.len().saturating_sub(depth)..].join("-");
    let distinct = |own: &Vec<String>| {
        (1..=own.len())
            .find(|&depth| {
                parts
                    .iter()
                    .filter(|other| name(other, depth).to_lowercase() == name(own, depth).to_lowercase())
                    .count()
                    == 1
            })
            .map(|depth| name(own, depth))
    };
    let twice = |path: &Path| Problem::new("the project is given twice", "give each once").in_file(path.display());
    parts.iter().zip(projects).map(|(own, path)| distinct(own).ok_or_else(|| twice(path))).collect()
}

pub(super) fn run(arguments: &Arguments, console: &Console) -> Finish {
    let out = arguments
        .out
        .as_ref()
        .ok_or_else(|| Problem::new("several projects, or an envelope, need a result folder", "give --out DIR"))?;
    let names = variant_names(&arguments.projects)?;
    let folder = arguments
        .shard
        .is_none()
        .then(|| Folder::open(out, Access::Exclusive, |line| console.aside(line)))
        .transpose()?;
    let each = |(path, name): (&PathBuf, &String)| {
        let ran = one(path, &out.join(file_safe(name)), arguments, console);
        if !arguments.json {
            console.say("");
        }
        ran
    };
    let ran: Vec<Ran> = arguments.projects.iter().zip(&names).map(each).collect();
    let (mut status, mut findings) = (ran.iter().map(|ran| ran.status).max().unwrap_or(Status::Done), Vec::new());
    let mut written = vec![summary(&arguments.projects, &names, &ran)];
    if arguments.envelope && status == Status::BadInput {
        console.problem(&Problem::new(
            "there is no envelope, since it would leave out a project and could be too high",
            "correct that project and run again",
        ));
    } else if arguments.envelope {
        let lowest = envelope(&ran.iter().map(|ran| ran.limits.clone()).collect::<Vec<_>>());
        let partial: Vec<String> = lowest
            .iter()
            .filter(|lowest| lowest.variants < ran.len())
            .map(|lowest| format!("{} {}", lowest.row.band, label(lowest.row.beam_id, lowest.row.paired_with)))
            .collect();
        findings.extend(Finding::grouped(
            Severity::Warning,
            "beams-differ",
            &partial,
            "Not every variant has these beams; the envelope is over those that do. Check the codebooks.",
        ));
        written.push(tables::envelope(&lowest, &names));
    }
    status = status.max(if arguments.json { console.status(&findings) } else { console.findings(&findings) });
    if let Some(folder) = folder {
        let description = [("variants".to_owned(), written[0].records()), ("findings".to_owned(), json!(findings))];
        folder.publish(report::table_files(&written, &arguments.outputs.format)?, description.into_iter().collect())?;
        if !arguments.json {
            let files: Vec<String> = written.iter().map(|table| format!("{}.csv", table.name)).collect();
            console.say(format!("{}\n\nResults in {}: {}", aligned(&written[0]), out.display(), files.join(", ")));
        }
    }
    if arguments.json {
        console.json(&json!({ "projects": ran.into_iter().map(|ran| ran.json).collect::<Vec<_>>(), "findings": findings, "exit_status": status as u8 }))?;
    }
    Ok(status)
}

fn summary(projects: &[PathBuf], names: &[String], ran: &[Ran]) -> Table {
    let limit = |ran: &Ran, pick: fn(f64, f64) -> f64| {
        Cell::fixed(ran.limits.iter().map(|limit| limit.input_power_limit.0).reduce(pick), 2)
    };
    Table::of(
        "summary",
        projects.iter().zip(names).zip(ran),
        &[
            ("variant", &|((_, name), _)| (*name).into()),
            ("status", &|(_, ran)| {
                ran.verdict.map_or_else(|| "bad input".to_owned(), |verdict| verdict.to_string()).into()
            }),
            ("limits", &|(_, ran)| ran.limits.len().into()),
            ("lowest_dbm", &|(_, ran)| limit(ran, f64::min)),
            ("highest_dbm", &|(_, ran)| limit(ran, f64::max)),
            ("errors", &|(_, ran)| count(&ran.findings, Severity::Error).into()),
            ("warnings", &|(_, ran)| count(&ran.findings, Severity::Warning).into()),
            ("folder", &|((_, name), _)| file_safe(name).into()),
            ("project", &|((path, _), _)| path.display().to_string().into()),
        ],
    )
}
