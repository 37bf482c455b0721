//! `pdchar init`.

use std::io::Write;
use std::path::PathBuf;

use super::console::Console;
use super::{Finish, Status};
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

/// The fields that the project in templates/ names: four crossed dipoles in a row, radiating 1 W each.
fn example_fields() -> Vec<(String, String)> {
    const PITCH_MM: f64 = 5.0;
    let mut files = Vec::new();
    for (surface, grid) in [("back", square_grid(2, -6.0, 25, 2.0)), ("right", square_grid(0, 12.0, 25, 2.0))] {
        for (channel, freq_ghz) in [("low", 27.55), ("mid", 27.925), ("high", 28.3)] {
            for port in 0..8u8 {
                let position_mm = [0.0, (f64::from(port % 4) - 1.5) * PITCH_MM, 0.0];
                // Slanted polarizations, which couple through each plane and so have a worst phase.
                let direction =
                    [1.0, if port < 4 { 1.0 } else { -1.0 }, 0.0].map(|part| part * std::f64::consts::FRAC_1_SQRT_2);
                let plane = Dipole { position_mm, direction, freq_ghz, radiated_w: 1.0 }.on(&grid);
                let text = neutral::write_csv(
                    "Simulated: the exact field of a Hertzian dipole that radiates 1 W.",
                    &plane,
                    freq_ghz,
                );
                files.push((format!("fields/n261/QTM0/port{}_{channel}_{surface}.csv", port + 1), text));
            }
        }
    }
    files
}

pub(super) fn run(arguments: &Arguments, console: &Console) -> Finish {
    let name = if arguments.example { "Example: four crossed dipoles (simulated)" } else { "My handset" };
    let mut project = include_str!("templates/device.toml").replace("{name}", name);
    if !arguments.example {
        // Powers and uncertainties have no defaults, and a template's values would act as such.
        for key in ["sim_power_dbm", "total_uncertainty_db", "txagc_uncertainty_db", "power_dbm"] {
            project = project.replace(&format!("\n{key} ="), &format!("\n# {key} ="));
        }
    }
    let mut files = vec![
        ("device.toml".to_owned(), project),
        ("codebook.csv".to_owned(), include_str!("templates/codebook.csv").to_owned()),
    ];
    files.extend(if arguments.example { example_fields() } else { Vec::new() });
    let files: Vec<(PathBuf, String)> =
        files.into_iter().map(|(name, text)| (arguments.folder.join(name), text)).collect();
    if let Some((path, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
        return Err(Problem::new("the file exists already", "choose another folder").in_file(path.display()).into());
    }
    for (path, text) in &files {
        let created =
            path.parent().map_or(Ok(()), std::fs::create_dir_all).and_then(|()| std::fs::File::create_new(path));
        created
            .and_then(|mut file| file.write_all(text.as_bytes()))
            .map_err(|error| Problem::unwritable(path, &error))?;
    }
    let next = if arguments.example {
        "Next: pdchar run"
    } else {
        "Fill it in, replace the sample codebook, and then: pdchar check"
    };
    console.say(format!("Wrote {0}. {next} {0}", files[0].0.display()));
    Ok(Status::Done)
}
