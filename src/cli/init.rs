//! `pdchar init` writes a new project: a blank one, an example, or one that is inferred from a folder of exports.

use std::f64::consts::FRAC_1_SQRT_2;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::console::Console;
use super::status::{CommandResult, ExitStatus};
use super::{init_from, project_text};
use crate::disk::check_name;
use crate::field::dipole::{Dipole, square_grid};
use crate::field::far::Sphere;
use crate::field::formats::{far, neutral};
use crate::problem::{Problem, Result};
use crate::project::PROJECT_FILE;

#[derive(clap::Args)]
pub(super) struct InitArguments {
    /// The folder to write into; no file in it is replaced
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Add the near and far fields of an array of ideal dipoles, so that the project runs as it is
    #[arg(long)]
    example: bool,
    /// Work out the project from this folder of field exports. A codebook.csv in DIR gives the names
    #[arg(long, value_name = "EXPORTS", conflicts_with = "example")]
    from: Option<PathBuf>,
}

struct NewFile {
    path: PathBuf,
    text: String,
}

impl NewFile {
    fn create(&self) -> std::io::Result<()> {
        if let Some(folder) = self.path.parent() {
            fs::create_dir_all(folder)?;
        }
        File::create_new(&self.path)?.write_all(self.text.as_bytes())
    }
}

pub(super) fn run(arguments: &InitArguments, console: &Console) -> CommandResult {
    let folder = &arguments.folder;
    let project = folder.join(PROJECT_FILE);
    let codebook = folder.join("codebook.csv");
    // These checks come before the exports are read, which may take minutes.
    check_name(folder)?;
    refuse_existing(&project)?;
    let next_steps = match &arguments.from {
        Some(exports) => {
            let draft = init_from::draft(folder, exports, &codebook)?;
            create_all(&[NewFile { path: project.clone(), text: draft.text }])?;
            console.info(draft.summary.join("\n"));
            draft.next_steps
        }
        None if arguments.example => {
            let mut files = with_sample_codebook(&project, project_text::example(), codebook);
            files.extend(example_fields(folder));
            files.extend(example_far_fields(folder));
            create_all(&files)?;
            "Next: pdchar run".to_owned()
        }
        None => {
            create_all(&with_sample_codebook(&project, project_text::blank(), codebook))?;
            "Fill it in, replace the sample codebook, and then: pdchar check".to_owned()
        }
    };
    console.info(format!("Wrote {0}. {next_steps} {0}", project.display()));
    Ok(ExitStatus::Done)
}

fn with_sample_codebook(project: &Path, text: String, codebook: PathBuf) -> Vec<NewFile> {
    vec![
        NewFile { path: project.to_owned(), text },
        NewFile { path: codebook, text: include_str!("templates/codebook.csv").to_owned() },
    ]
}

fn refuse_existing(path: &Path) -> Result<()> {
    let problem = Problem::new("the file exists already", "choose another folder");
    if path.symlink_metadata().is_ok() { Err(problem.in_file(path.display())) } else { Ok(()) }
}

/// Creates the files, or none of them if any exists already.
fn create_all(files: &[NewFile]) -> Result<()> {
    files.iter().try_for_each(|file| refuse_existing(&file.path))?;
    files.iter().try_for_each(|file| file.create().map_err(|error| Problem::unwritable(&file.path, &error)))
}

const EXAMPLE_CHANNELS_GHZ: [(&str, f64); 3] = [("low", 27.55), ("mid", 27.925), ("high", 28.3)];

/// Returns the near-field exports that the example project names.
fn example_fields(folder: &Path) -> Vec<NewFile> {
    const NOTE: &str = "Simulated: the exact field of a Hertzian dipole that radiates 0.6 W of the 1 W that it is fed.";
    const MESH_LINES: usize = 25;
    const STEP_MM: f64 = 2.0;
    // The planes lie at z = -6 mm and at x = 12 mm.
    let back = square_grid(2, -6.0, MESH_LINES, STEP_MM);
    let right = square_grid(0, 12.0, MESH_LINES, STEP_MM);
    let mut files = Vec::new();
    for (surface, grid) in [("back", back), ("right", right)] {
        for (channel, freq_ghz) in EXAMPLE_CHANNELS_GHZ {
            for port in 1..=8 {
                let plane = example_dipole(port, freq_ghz).on(&grid);
                let path = folder.join(format!("fields/n261/QTM0/port{port}_{channel}_{surface}.csv"));
                files.push(NewFile { path, text: neutral::write_csv(NOTE, &plane, freq_ghz) });
            }
        }
    }
    files
}

/// Returns the far fields of the same dipoles, in one file per port.
fn example_far_fields(folder: &Path) -> Vec<NewFile> {
    const NOTE: &str = "Simulated: r E, in volts, of a Hertzian dipole that radiates 0.6 W of the 1 W that it is fed.";
    // Each step is 5°.
    const STEPS: u16 = 36;
    let sphere = Arc::new(Sphere::regular(STEPS));
    let file = |port: u8| {
        let fields = EXAMPLE_CHANNELS_GHZ.map(|(_, ghz)| (ghz, example_dipole(port, ghz).far_field(&sphere)));
        let path = folder.join(format!("far/n261/QTM0/port{port}.csv"));
        NewFile { path, text: far::neutral::write_csv(NOTE, &fields) }
    };
    (1..=8).map(file).collect()
}

/// The example has four crossed dipoles in a row along y. Ports 1 to 4 are one polarization, and 5 to 8 the other.
fn example_dipole(port: u8, freq_ghz: f64) -> Dipole {
    const PITCH_MM: f64 = 5.0;
    // Neighbours that are in phase raise each other's radiated power. With more than this, the row would radiate more
    // than it is fed.
    const RADIATED_W: f64 = 0.6;
    let place_in_row = f64::from((port - 1) % 4);
    let y_mm = (place_in_row - 1.5) * PITCH_MM;
    // The polarizations are slanted, so that they interfere on each plane and a pair has a worst phase.
    let slant = if port <= 4 { FRAC_1_SQRT_2 } else { -FRAC_1_SQRT_2 };
    Dipole { position_mm: [0.0, y_mm, 0.0], direction: [FRAC_1_SQRT_2, slant, 0.0], freq_ghz, radiated_w: RADIATED_W }
}
