//! `pdchar init`.

use std::f64::consts::FRAC_1_SQRT_2;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::console::Console;
use super::status::{Finish, Status};
use crate::field::dipole::{Dipole, square_grid};
use crate::field::formats::neutral;
use crate::problem::Problem;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The folder to write into; no file in it is replaced
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Add the fields of an array of ideal dipoles, so that the project runs as it is
    #[arg(long)]
    example: bool,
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

pub(super) fn run(arguments: &Arguments, console: &Console) -> Finish {
    let folder = &arguments.folder;
    let project = folder.join("device.toml");
    let mut files = vec![
        NewFile { path: project.clone(), text: project_text(arguments.example) },
        NewFile { path: folder.join("codebook.csv"), text: include_str!("templates/codebook.csv").to_owned() },
    ];
    if arguments.example {
        files.extend(example_fields(folder));
    }
    if let Some(file) = files.iter().find(|file| file.path.symlink_metadata().is_ok()) {
        let problem = Problem::new("the file exists already", "choose another folder");
        return Err(problem.in_file(file.path.display()).into());
    }
    for file in &files {
        file.create().map_err(|error| Problem::unwritable(&file.path, &error))?;
    }
    let next = if arguments.example {
        "Next: pdchar run"
    } else {
        "Fill it in, replace the sample codebook, and then: pdchar check"
    };
    console.say(format!("Wrote {0}. {next} {0}", project.display()));
    Ok(Status::Done)
}

fn project_text(is_example: bool) -> String {
    const TEMPLATE: &str = include_str!("templates/device.toml");
    if is_example {
        return TEMPLATE.replace("{name}", "Example: four crossed dipoles (simulated)");
    }
    let mut text = TEMPLATE.replace("{name}", "My handset");
    // Powers and uncertainties have no defaults, and a template's values would act as such.
    for key in ["sim_power_dbm", "total_uncertainty_db", "txagc_uncertainty_db", "power_dbm"] {
        text = text.replace(&format!("\n{key} ="), &format!("\n# {key} ="));
    }
    text
}

/// The fields that the project in templates/ names.
fn example_fields(folder: &Path) -> Vec<NewFile> {
    const NOTE: &str = "Simulated: the exact field of a Hertzian dipole that radiates 1 W.";
    const MESH_LINES: usize = 25;
    const STEP_MM: f64 = 2.0;
    // At z = -6 mm and at x = 12 mm.
    let back = square_grid(2, -6.0, MESH_LINES, STEP_MM);
    let right = square_grid(0, 12.0, MESH_LINES, STEP_MM);
    let mut files = Vec::new();
    for (surface, grid) in [("back", back), ("right", right)] {
        for (channel, freq_ghz) in [("low", 27.55), ("mid", 27.925), ("high", 28.3)] {
            for port in 1..=8 {
                let plane = example_dipole(port, freq_ghz).on(&grid);
                files.push(NewFile {
                    path: folder.join(format!("fields/n261/QTM0/port{port}_{channel}_{surface}.csv")),
                    text: neutral::write_csv(NOTE, &plane, freq_ghz),
                });
            }
        }
    }
    files
}

/// Four crossed dipoles in a row along y: ports 1 to 4 are one polarization, and 5 to 8 the other.
fn example_dipole(port: u8, freq_ghz: f64) -> Dipole {
    const PITCH_MM: f64 = 5.0;
    let place_in_row = f64::from((port - 1) % 4);
    let y_mm = (place_in_row - 1.5) * PITCH_MM;
    // Slanted polarizations, which couple through each plane and so have a worst phase.
    let slant = if port <= 4 { FRAC_1_SQRT_2 } else { -FRAC_1_SQRT_2 };
    Dipole { position_mm: [0.0, y_mm, 0.0], direction: [FRAC_1_SQRT_2, slant, 0.0], freq_ghz, radiated_w: 1.0 }
}
