//! `pdchar pairs` finds the limit of every pairing of a module's beams.

use std::path::PathBuf;

use super::console::Console;
use super::output_file::OutputFile;
use super::selection::{chosen_state, pd_with_exports};
use super::status::CommandResult;
use super::value_parsers::path_ending_in;
use super::wildcards::one_path;
use crate::assess::pairings;
use crate::names::file_safe;
use crate::problem::Problem;
use crate::project::Project;
use crate::report::plots::{PairingsPlot, Plot};
use crate::report::tables;

#[derive(clap::Args)]
pub(super) struct PairsArguments {
    /// The project file, or its folder
    #[arg(value_name = "PROJECT.toml", value_parser = one_path())]
    project: PathBuf,
    /// The band, as in n261
    #[arg(long)]
    band: String,
    /// The module, as in QTM0
    #[arg(long)]
    module: String,
    /// The state of the device [default: for each pairing, the one in which its limit is lowest]
    #[arg(long, value_name = "NAME")]
    state: Option<String>,
    /// The heat map to write; the table is printed as CSV [default: pairs_BAND_MODULE.png]
    #[arg(long, short, value_name = "FILE.png|svg", value_parser = path_ending_in(&["png", "svg"]))]
    out: Option<PathBuf>,
}

pub(super) fn run(arguments: &PairsArguments, console: &Console) -> CommandResult {
    let project = Project::load(&arguments.project)?;
    let pd = pd_with_exports(&project, &arguments.project)?;
    let device = &pd.device;
    let band = device.find_band(&arguments.band)?;
    let module = device.find_module(&arguments.module)?;
    let state = chosen_state(device, arguments.state.as_deref())?;
    let section = device.codebook.sections.find(|section| section.band == band && section.module == module);
    let section = section.ok_or_else(|| Problem::new("the module has no beams in this band", "choose another"))?;

    let [band_name, module_name] = [&device.bands[band].name, &device.modules[module].name].map(|name| file_safe(name));
    let path = arguments.out.clone().unwrap_or_else(|| format!("pairs_{band_name}_{module_name}.png").into());
    let picture = OutputFile::checked(&path, &project)?;

    let name = device.section_name(&device.codebook.sections[section]);
    let begin = |doing: &str, steps| console.stage(&format!("{name}: {doing}"), steps);
    let pairings = pairings(&project, pd, section, state, &begin)?;
    picture.write_plot(&Plot::Pairs(PairingsPlot { device, pairings: &pairings }))?;
    console.csv(&tables::pairs(pd, &pairings))?;
    console.notice(format!("Wrote {}", path.display()));
    Ok(console.findings(&pairings.findings))
}
