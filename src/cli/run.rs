//! `pdchar run` computes the limits of one project, or of a batch of projects.

use std::path::{Path, PathBuf};

use super::console::Console;
use super::run_arguments::RunArguments;
use super::slurm::Submission;
use super::status::CommandResult;
use super::{batch, single, wildcards};
use crate::project::project_file;

pub(super) fn run(arguments: &RunArguments, console: &Console) -> CommandResult {
    if let Some(submission) = &arguments.after_tasks {
        Submission::at(submission).check_tasks()?;
    }
    // The Python package names exactly one project, so its path is not taken as a pattern.
    let given =
        if arguments.embed_tables { arguments.projects.clone() } else { wildcards::expand(&arguments.projects)? };
    let projects: Vec<PathBuf> = given.iter().map(|path| file_or_as_given(path)).collect();
    match projects.as_slice() {
        [project] if !arguments.envelope => run_alone(project, arguments, console),
        _ => batch::run(&projects, arguments, console),
    }
}

/// Returns the project file in a folder. If there is not exactly one, the path is kept, and loading it reports that.
fn file_or_as_given(path: &Path) -> PathBuf {
    project_file(path).unwrap_or_else(|_| path.to_owned())
}

fn run_alone(project: &Path, arguments: &RunArguments, console: &Console) -> CommandResult {
    let out = arguments.out.clone().unwrap_or_else(|| default_result_folder(project));
    let ran = single::run(project, &out, None, arguments, console);
    if arguments.json {
        console.json(&ran.json)?;
    }
    Ok(ran.status)
}

fn default_result_folder(project: &Path) -> PathBuf {
    match project.file_stem() {
        Some(stem) => project.with_file_name(format!("{}-results", stem.to_string_lossy())),
        // A path without a stem, such as `..`, is not a file, and it is refused before any folder is made.
        None => project.join("results"),
    }
}
