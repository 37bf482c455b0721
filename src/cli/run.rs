//! `pdchar run`.

use std::path::{Path, PathBuf};

use super::console::Console;
use super::run_arguments::Arguments;
use super::slurm::Submission;
use super::status::Finish;
use super::{batch, patterns, single};
use crate::project::project_file;

pub(super) fn run(arguments: &Arguments, console: &Console) -> Finish {
    if let Some(submission) = &arguments.after_tasks {
        Submission::at(submission).check_tasks()?;
    }
    // The Python package names one project, and takes no pattern for it.
    let given =
        if arguments.embed_tables { arguments.projects.clone() } else { patterns::expanded(&arguments.projects)? };
    let projects: Vec<PathBuf> = given.iter().map(|path| file_or_as_given(path)).collect();
    match projects.as_slice() {
        [project] if !arguments.envelope => run_alone(project, arguments, console),
        _ => batch::run(&projects, arguments, console),
    }
}

/// A folder without one project is refused when it is loaded, as any other bad input is.
fn file_or_as_given(path: &Path) -> PathBuf {
    project_file(path).unwrap_or_else(|_| path.to_owned())
}

fn run_alone(project: &Path, arguments: &Arguments, console: &Console) -> Finish {
    let out = match &arguments.out {
        Some(out) => out.clone(),
        None => folder_beside(project),
    };
    let ran = single::run(project, &out, None, arguments, console);
    if arguments.json {
        console.json(&ran.json)?;
    }
    Ok(ran.status)
}

fn folder_beside(project: &Path) -> PathBuf {
    match project.file_stem() {
        Some(stem) => project.with_file_name(format!("{}-results", stem.to_string_lossy())),
        // Such a path, as `..`, is no file, and is refused before any folder is made.
        None => project.join("results"),
    }
}
