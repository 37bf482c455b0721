//! `pdchar pairs`.

use std::path::PathBuf;

use super::console::Console;
use super::patterns::one_path;
use super::plot::{picture_path, save, with_fields};
use super::replace::OutputFile;
use super::status::Finish;
use crate::assess::pairings;
use crate::names::file_safe;
use crate::problem::Problem;
use crate::project::Project;
use crate::report::plots::{Pairs, Plot};
use crate::report::tables;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The project file, or its folder
    #[arg(value_name = "PROJECT.toml", value_parser = one_path())]
    project: PathBuf,
    /// The band, as in n261
    #[arg(long)]
    band: String,
    /// The module, as in QTM0
    #[arg(long)]
    module: String,
    /// The heat map to write; the table is printed as CSV [default: pairs_BAND_MODULE.png]
    #[arg(long, short, value_name = "FILE.png|svg", value_parser = picture_path)]
    out: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments, console: &Console) -> Finish {
    let project = Project::load(&arguments.project)?;
    let pd = with_fields(&project, &arguments.project)?;
    let device = &pd.device;
    let band = device.find_band(&arguments.band)?;
    let module = device.find_module(&arguments.module)?;
    let section = device.codebook.sections.find(|section| section.band == band && section.module == module);
    let section = section.ok_or_else(|| Problem::new("the module has no beams in this band", "choose another"))?;

    let path = match &arguments.out {
        Some(path) => path.clone(),
        None => {
            let band = file_safe(&device.bands[band].name);
            let module = file_safe(&device.modules[module].name);
            format!("pairs_{band}_{module}.png").into()
        }
    };
    let picture = OutputFile::checked(&path, &project)?;

    let name = device.section_name(&device.codebook.sections[section]);
    let begin = |doing: &str, steps| console.stage(&format!("{name}: {doing}"), steps);
    let pairings = pairings(&project, pd, section, &begin)?;
    save(&Plot::Pairs(Pairs { device, pairings: &pairings }), &picture)?;
    console.csv(&tables::pairs(pd, &pairings))?;
    console.aside(format!("Wrote {}", path.display()));
    Ok(console.findings(&pairings.findings))
}
