//! `pdchar run`, for one project.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::console::{Console, aligned};
use super::{Finish, Status, batch, slurm};
use crate::finding::{Finding, counted};
use crate::limits::{BeamLimit, Verdict};
use crate::pipeline::{self, Access, Cache, Folder, Options, Outcome, Shard, Tally};
use crate::problem::Problems;
use crate::project::Project;
use crate::report::{self, tables};
use crate::table::Format;

/// Bad input found sooner than this leaves no trace. After longer, finished units are worth keeping.
const WORTH_KEEPING: Duration = Duration::from_secs(10);

/// What to write; `submit` passes these on.
#[derive(clap::Args)]
pub(super) struct Outputs {
    /// Write no plots and no reports
    #[arg(long)]
    pub tables_only: bool,
    /// Formats of the tables, separated by commas; CSV is always written
    #[arg(long, value_delimiter = ',', default_value = "csv")]
    pub format: Vec<Format>,
    /// Compute every unit again, whatever the result folder has kept
    #[arg(long)]
    pub fresh: bool,
}

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The project file. With several, each gets a folder under --out
    #[arg(required = true, value_name = "PROJECT.toml")]
    pub projects: Vec<PathBuf>,
    /// The result folder [default: PROJECT-results, beside the project file]
    #[arg(long, short, value_name = "DIR")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub outputs: Outputs,
    /// Compute only share K of N, counted from 1; a plain run on the folder then writes the results
    #[arg(long, value_name = "K/N")]
    pub shard: Option<Shard>,
    /// Also write the lowest limit per beam over all the projects
    #[arg(long, conflicts_with = "shard")]
    pub envelope: bool,
    /// Print the summary and the findings as JSON
    #[arg(long)]
    pub json: bool,
    /// Run only if every task of this submission succeeded
    #[arg(long, hide = true, value_name = "DIR")]
    after_tasks: Option<PathBuf>,
}

/// What became of one project.
pub(super) struct Ran {
    pub status: Status,
    pub verdict: Option<Verdict>,
    pub limits: Vec<BeamLimit>,
    pub findings: Vec<Finding>,
    pub json: Value,
}

pub(super) fn run(arguments: &Arguments, console: &Console) -> Finish {
    if let Some(submission) = &arguments.after_tasks {
        slurm::Submission::at(submission).check_tasks()?;
    }
    let ([path], false) = (&arguments.projects[..], arguments.envelope) else { return batch::run(arguments, console) };
    let beside = || path.with_file_name(format!("{}-results", path.file_stem().unwrap_or_default().to_string_lossy()));
    let ran = one(path, &arguments.out.clone().unwrap_or_else(beside), arguments, console);
    if arguments.json {
        console.json(&ran.json)?;
    }
    Ok(ran.status)
}

/// Prints the project's summary or its problems, unless JSON was asked for.
pub(super) fn one(path: &Path, out: &Path, arguments: &Arguments, console: &Console) -> Ran {
    let mut ran =
        load(path).and_then(|project| in_folder(&project, out, arguments, console)).unwrap_or_else(|problems| {
            let json = json!({ "problems": problems.iter().collect::<Vec<_>>() });
            Ran { status: console.problems(&problems), verdict: None, limits: Vec::new(), findings: Vec::new(), json }
        });
    ran.json["project"] = path.to_string_lossy().into();
    ran.json["exit_status"] = (ran.status as u8).into();
    ran
}

/// The project, if it is sound and all its files exist.
pub(super) fn load(path: &Path) -> Result<Project, Problems> {
    let project = Project::load(path)?;
    project.pd.as_ref().map_or(Ok(()), pipeline::check_files).map(|()| project)
}

fn in_folder(project: &Project, out: &Path, arguments: &Arguments, console: &Console) -> Result<Ran, Problems> {
    let folder =
        Folder::open(out, if arguments.shard.is_some() { Access::Shared } else { Access::Exclusive }, |line| {
            console.aside(line)
        })?;
    let (started, fresh) = (Instant::now(), arguments.outputs.fresh);
    let units = folder.cache("units", fresh)?;
    let count = project.pd.as_ref().map_or(0, |pd| pd.units().len());
    let progress = console.progress(count.div_ceil(arguments.shard.map_or(1, |shard| shard.of)));
    let advance = |units| progress.advance(units);
    let mut options = Options { units: Some(&units), pictures: None, progress: Some(&advance) };
    if let Some(shard) = arguments.shard {
        let tally =
            project.pd.as_ref().map_or(Ok(Tally::default()), |pd| pipeline::compute_shard(pd, shard, options))?;
        drop(progress);
        if !arguments.json {
            console.say(format!(
                "Shard {} of {}: {}. A run without --shard writes the results.",
                shard.number,
                shard.of,
                work_done(tally)
            ));
        }
        return Ok(Ran {
            status: Status::Done,
            verdict: None,
            limits: Vec::new(),
            findings: Vec::new(),
            json: json!({ "units": tally }),
        });
    }
    let pictures = (!arguments.outputs.tables_only).then(|| folder.cache("pictures", fresh)).transpose()?;
    options.pictures = pictures.as_ref();
    let written = pipeline::analyse(project, options).and_then(|outcome| {
        write(project, &outcome, &folder, &arguments.outputs.format, options.pictures).map(|names| (outcome, names))
    });
    drop(progress);
    let caches = [Some(&units), pictures.as_ref()].into_iter().flatten();
    match written {
        Ok((outcome, (files, kept))) => {
            caches.for_each(Cache::prune);
            kept.iter().for_each(|name| {
                console.aside(format!("A result that had been edited is kept as {}", out.join(name).display()))
            });
            Ok(summarize(project, outcome, (out, &files), arguments.json, console))
        }
        Err(problems) => {
            if started.elapsed() < WORTH_KEEPING {
                caches.for_each(Cache::roll_back);
                folder.abandon();
            }
            Err(problems)
        }
    }
}

/// Returns the names of the files written, and of the edited ones that were set aside.
fn write(
    project: &Project,
    outcome: &Outcome,
    folder: &Folder,
    formats: &[Format],
    pictures: Option<&Cache>,
) -> Result<(Vec<String>, Vec<String>), Problems> {
    let (tables, manifest) = rayon::join(|| tables::all(project, outcome), || report::manifest(project, outcome));
    let mut files = report::table_files(&tables, formats)?;
    if let Some(pictures) = pictures {
        files.extend(report::report_files(project, outcome, &tables, pictures)?);
    }
    let names = files.iter().map(|file| file.name.clone()).chain([pipeline::MANIFEST.to_owned()]).collect();
    Ok((names, folder.publish(files, manifest)?))
}

fn work_done(tally: Tally) -> String {
    format!("{} computed, {} reused", counted(tally.computed, "unit"), tally.reused)
}

fn summarize(
    project: &Project,
    outcome: Outcome,
    (out, files): (&Path, &[String]),
    as_json: bool,
    console: &Console,
) -> Ran {
    let overview =
        project.pd.as_ref().zip(outcome.pd.as_ref()).map(|(pd, analysis)| tables::overview(&pd.device, analysis));
    let (sar, verdict) = (project.sar.as_ref().map(tables::sar_overview), outcome.verdict);
    let planned = outcome.pd.as_ref().map_or(0, |analysis| analysis.plan.len());
    if !as_json {
        console.say(format!("{}: {verdict}\n", project.name));
        overview.iter().for_each(|table| console.say(aligned(table) + "\n"));
        sar.iter().for_each(|table| console.say(format!(" Plimit (dBm)\n{}\n", aligned(table))));
        console.findings(&outcome.findings);
        if !outcome.open.is_empty() {
            console.say(format!("Still open, so the result is {verdict}:\n  {}", outcome.open.join("\n  ")));
        }
        let main = ["limits.csv", "sar_char.csv", "report.html", "report.docx", "pd_char.xlsx"]
            .into_iter()
            .filter(|name| files.iter().any(|file| file == name));
        let main: Vec<&str> = main.collect();
        let work = if outcome.units.computed + outcome.units.reused > 0 {
            format!(" ({})", work_done(outcome.units))
        } else {
            String::new()
        };
        console.say(format!(
            "Results in {}: {} and {} more{work}",
            out.display(),
            main.join(", "),
            files.len() - main.len()
        ));
    }
    let json = json!({
        "name": project.name,
        "verdict": verdict,
        "open": outcome.open,
        "summary": overview.map(|table| table.records()),
        "sar_summary": sar.map(|table| table.records()),
        "findings": outcome.findings,
        "planned_measurements": planned,
        "units": outcome.units,
        "threads": rayon::current_num_threads(),
        "out": out.to_string_lossy(),
        "files": files,
    });
    Ran {
        status: console.status(&outcome.findings),
        verdict: Some(verdict),
        limits: outcome.beam_limits(project),
        findings: outcome.findings,
        json,
    }
}
