//! `pdchar pairs`.

use std::path::PathBuf;

use super::Finish;
use super::console::Console;
use super::plot::{picture_path, save, with_fields};
use crate::names::{Kind, file_safe};
use crate::pipeline::{Options, analyse, pairings};
use crate::problem::Problem;
use crate::project::Project;
use crate::report::plots::{Pairs, Plot};
use crate::report::tables;
use crate::table::Format;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The project file
    #[arg(value_name = "PROJECT.toml")]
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
    let mut project = Project::load(&arguments.project)?;
    let pd = with_fields(&mut project, &arguments.project)?;
    let (band, module) = (
        Kind::Band.find(&arguments.band, pd.device.band_names())?,
        Kind::Module.find(&arguments.module, pd.device.module_names())?,
    );
    let section =
        pd.device.codebook.sections.iter().position(|section| (section.band, section.module) == (band, module));
    pd.restrict(section.ok_or_else(|| Problem::new("the module has no beams in this band", "choose another"))?);
    project.sar = None;
    let outcome = analyse(&project, Options::default())?;
    if let Some((pd, analysis)) = project.pd.as_ref().zip(outcome.pd.as_ref()) {
        let (device, pairings) = (&pd.device, pairings(pd, &analysis.derivation)?);
        let named = || {
            format!("pairs_{}_{}.png", file_safe(&device.bands[band].name), file_safe(&device.modules[module].name))
                .into()
        };
        let picture = arguments.out.clone().unwrap_or_else(named);
        save(&Plot::Pairs(Pairs { device, pairings: &pairings }), &picture)?;
        console.result(&tables::pairs(device, &analysis.derivation.groups, &pairings).encode(Format::Csv)?)?;
        console.aside(format!("Wrote {}", picture.display()));
    }
    // An acceptance may well be for another band or module.
    let findings: Vec<_> = outcome.findings.into_iter().filter(|finding| finding.code != "accept-unused").collect();
    Ok(console.findings(&findings))
}
