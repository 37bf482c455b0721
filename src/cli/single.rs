//! Runs one project into one result folder.

use std::path::Path;
use std::time::{Duration, Instant};

use serde_json::json;

use super::console::{Console, Progress};
use super::run_arguments::Arguments;
use super::status::Status;
use super::summary::{Ran, Summary, work_done};
use crate::assess::{Results, assess};
use crate::disk;
use crate::evaluate::{EvaluationOptions, Shard, UnitCounts, evaluate_shard};
use crate::exports::check_files;
use crate::problem::Problems;
use crate::project::{InputFiles, Project};
use crate::report::{self, tables};
use crate::store::{Access, Cache, Displaced, Folder, MANIFEST, Manifest};
use crate::table::Table;

/// Bad input found sooner than this leaves no trace. After longer, finished units are worth keeping. Our choice.
const WORTH_KEEPING: Duration = Duration::from_secs(10);

/// Prints the project's problems or, unless JSON was asked for, its summary.
/// `batch` is the folder of the batch that the project is a variant of.
pub(super) fn run(path: &Path, out: &Path, batch: Option<&Folder>, arguments: &Arguments, console: &Console) -> Ran {
    let mut ran = match try_run(path, out, batch, arguments, console) {
        Ok(ran) => ran,
        Err(problems) => {
            let status = console.problems(&problems);
            Ran::without_results(status, json!({ "problems": problems.iter().collect::<Vec<_>>() }))
        }
    };
    ran.json["project"] = path.to_string_lossy().into();
    ran.json["exit_status"] = (ran.status as u8).into();
    ran
}

/// The project, if it is sound and all its files exist.
pub(super) fn load(path: &Path) -> Result<Project, Problems> {
    let project = Project::load(path)?;
    if let Some(pd) = &project.pd {
        check_files(&pd.workload())?;
    }
    Ok(project)
}

fn try_run(
    path: &Path,
    out: &Path,
    batch: Option<&Folder>,
    arguments: &Arguments,
    console: &Console,
) -> Result<Ran, Problems> {
    let project = load(path)?;
    let run = Run { project: &project, out, batch, arguments, console };
    match arguments.shard {
        Some(shard) => run.shard(shard),
        None => run.whole(),
    }
}

struct Run<'a> {
    project: &'a Project,
    out: &'a Path,
    batch: Option<&'a Folder>,
    arguments: &'a Arguments,
    console: &'a Console,
}

/// An outcome whose files are in the result folder.
struct Published<'a> {
    outcome: Results<'a>,
    tables: Vec<Table>,
    files: Vec<String>,
    displaced: Displaced,
}

impl Run<'_> {
    fn open(&self, access: Access) -> Result<Folder, Problems> {
        Folder::check_inputs(self.out, &InputFiles::of(self.project))?;
        Ok(Folder::open(self.out, access, self.batch, |line| self.console.aside(line))?)
    }

    /// A bar for one of so many equal shares of the units.
    fn progress(&self, shares: usize) -> Progress {
        let units = match &self.project.pd {
            Some(pd) => pd.units().len(),
            None => 0,
        };
        self.console.progress(units.div_ceil(shares))
    }

    /// Computes a share of the units, and writes no results.
    fn shard(&self, shard: Shard) -> Result<Ran, Problems> {
        let folder = self.open(Access::Shared)?;
        let units = folder.cache("units", self.arguments.outputs.fresh)?;
        let progress = self.progress(shard.of);
        let advance = |done| progress.advance(done);
        let options = EvaluationOptions { cache: Some(&units), progress: Some(&advance) };
        let tally = match &self.project.pd {
            Some(pd) => evaluate_shard(&pd.workload(), shard, options)?,
            None => UnitCounts::default(),
        };
        // The bar must be gone before anything is printed.
        drop(progress);
        if !self.arguments.json {
            let Shard { number, of } = shard;
            let work = work_done(tally);
            self.console.say(format!("Shard {number} of {of}: {work}. A run without --shard writes the results."));
        }
        Ok(Ran::without_results(Status::Done, json!({ "units": tally })))
    }

    fn whole(&self) -> Result<Ran, Problems> {
        let outputs = &self.arguments.outputs;
        let folder = self.open(Access::Exclusive)?;
        let started = Instant::now();
        let units = folder.cache("units", outputs.fresh)?;
        let pictures = if outputs.tables_only { None } else { Some(folder.cache("pictures", outputs.fresh)?) };
        let mut caches = vec![&units];
        if let Some(pictures) = &pictures {
            caches.push(pictures);
        }
        match self.compute_and_publish(&folder, &units, pictures.as_ref()) {
            Ok(published) => {
                for cache in caches {
                    cache.prune();
                }
                Ok(self.report(published))
            }
            Err(problems) => {
                if started.elapsed() < WORTH_KEEPING {
                    for cache in caches {
                        cache.roll_back();
                    }
                    folder.abandon();
                }
                Err(problems)
            }
        }
    }

    /// Without `pictures`, only the tables are written.
    fn compute_and_publish(
        &self,
        folder: &Folder,
        units: &Cache,
        pictures: Option<&Cache>,
    ) -> Result<Published<'_>, Problems> {
        let project = self.project;
        let progress = self.progress(1);
        let advance = |done| progress.advance(done);
        let options = EvaluationOptions { cache: Some(units), progress: Some(&advance) };
        let outcome = assess(project, options, pictures)?;

        let manifest = || Manifest::new(report::manifest(project, &outcome));
        let (tables, manifest) = rayon::join(|| tables::all(project, &outcome), manifest);
        let manifest = manifest?;
        let mut outputs = report::table_files(&tables, &self.arguments.outputs.format)?;
        outputs.extend(report::plan_file(project, &outcome)?);
        if let Some(pictures) = pictures {
            outputs.extend(report::report_files(project, &outcome, &tables, &manifest, pictures)?);
        }
        let mut files: Vec<String> = outputs.iter().map(|output| output.name.clone()).collect();
        files.push(MANIFEST.to_owned());
        let displaced = folder.publish(outputs, &manifest)?;
        Ok(Published { outcome, tables, files, displaced })
    }

    fn report(&self, published: Published) -> Ran {
        let Published { outcome, tables, files, displaced } = published;
        self.console.displaced(&displaced);
        let summary = Summary::new(self.project, &outcome, self.out, &files);
        if !self.arguments.json {
            summary.print(self.console);
        }
        let mut for_excel = files.iter().filter(|name| name.ends_with(".csv") || name.ends_with(".xlsx"));
        if for_excel.any(|name| disk::is_too_long_for_excel(&self.out.join(name))) {
            let longest = disk::LONGEST_PATH_FOR_EXCEL;
            self.console
                .aside(format!("Excel may not open a path of over {longest} characters. Choose a shorter --out."));
        }
        let mut json = summary.json();
        if self.arguments.embed_tables {
            json["tables"] = tables.iter().map(|table| (table.name.clone(), table.records())).collect();
        }
        Ran {
            status: self.console.status(&outcome.findings),
            verdict: Some(outcome.verdict),
            limits: outcome.beam_limits(),
            findings: outcome.findings,
            json,
        }
    }
}
