//! Lists every file that a project reads, so that no command overwrites one.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::loading::Project;
use crate::problem::{Problem, Problems};

/// The files of one project or several: the project files, their tables, pictures and templates, and their exports.
#[derive(Default)]
pub(crate) struct InputFiles(Vec<PathBuf>);

fn size_bytes(path: &Path) -> Option<u64> {
    path.metadata().ok().map(|file| file.len())
}

impl InputFiles {
    pub fn of(project: &Project) -> Self {
        let mut files = Self::default();
        files.add(project);
        files
    }

    pub fn add(&mut self, project: &Project) {
        self.0.extend(project.inputs.iter().map(|input| project.folder.join(&input.path)));
        if let Some(pd) = &project.pd {
            let mut seen = HashSet::new();
            let distinct = pd.workload().export_files().filter(|path| seen.insert(path.as_os_str()));
            self.0.extend(distinct.map(Path::to_owned));
        }
    }

    /// Refuses each input that is also one of `outputs`, even through a link or under another spelling.
    /// `consequence` ends the sentence that says so.
    pub fn refuse_replacing(&self, outputs: &[PathBuf], consequence: &str, remedy: &str) -> Result<(), Problems> {
        let resolved: HashSet<PathBuf> = outputs.iter().filter_map(|output| output.canonicalize().ok()).collect();
        if resolved.is_empty() {
            return Ok(());
        }
        // Resolving thousands of exports is slow on a network drive, and a file's size rules most of them out.
        let sizes: HashSet<u64> = resolved.iter().filter_map(|output| size_bytes(output)).collect();
        let is_an_output = |input: &&PathBuf| {
            size_bytes(input).is_some_and(|size| sizes.contains(&size))
                && input.canonicalize().is_ok_and(|path| resolved.contains(&path))
        };
        let refusal = Problem::new(format!("the project reads this file, {consequence}"), remedy);
        Problems::unless_empty(self.0.iter().filter(is_an_output).map(|input| refusal.clone().in_file(input.display())))
    }
}
