//! `pdchar plot`.

use std::path::{Path, PathBuf};

use super::console::Console;
use super::explain::{BeamIds, Choice};
use super::patterns::one_path;
use super::replace::OutputFile;
use super::status::{Finish, Status};
use super::values::within;
use crate::assess::{PlotRequest, SurfaceMap, plot_maps};
use crate::device::Device;
use crate::index::EntryIndex;
use crate::problem::{Problem, Result};
use crate::project::{Pd, Project};
use crate::report::plots::{Maps, Panel, Plot};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The project file, or its folder
    #[arg(value_name = "PROJECT.toml", value_parser = one_path())]
    project: PathBuf,
    #[command(flatten)]
    choice: Choice,
    /// One surface [default: all of the module's, on one colour scale]
    #[arg(long)]
    surface: Option<String>,
    /// The channel [default: the worst on each surface]
    #[arg(long)]
    channel: Option<String>,
    /// The pair's relative phase [default: the worst]
    #[arg(long, allow_hyphen_values = true)]
    #[arg(value_name = "DEGREES", value_parser = within(-360.0..=360.0))]
    phase: Option<f64>,
    /// Draw the mean over the window, not the local density
    #[arg(long, alias = "average")]
    averaged: bool,
    /// Use a colour scale of 30 dB [default for several surfaces]
    #[arg(long)]
    db: bool,
    /// Use a linear colour scale [default for one surface]
    #[arg(long, conflicts_with = "db")]
    linear: bool,
    /// The picture to write
    #[arg(long, short, value_name = "FILE.png|svg", value_parser = picture_path)]
    out: PathBuf,
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

pub(super) fn picture_path(text: &str) -> Result<PathBuf, String> {
    let path = PathBuf::from(text);
    if has_extension(&path, "png") || has_extension(&path, "svg") {
        Ok(path)
    } else {
        Err("the name must end in .png or .svg".to_owned())
    }
}

pub(super) fn save(plot: &Plot, file: &OutputFile) -> Result<()> {
    let bytes = if has_extension(file.path(), "svg") { plot.svg()?.into_bytes() } else { plot.png()?.bytes()? };
    file.replace(&bytes)
}

pub(super) fn with_fields<'a>(project: &'a Project, path: &Path) -> Result<&'a Pd> {
    match &project.pd {
        Some(pd) if !pd.units().is_empty() => Ok(pd),
        _ => {
            let cause = "the project has no field exports, which this command needs";
            Err(Problem::new(cause, "use a project with [[pd.fields]]").in_file(path.display()))
        }
    }
}

fn chosen_entry(device: &Device, choice: &Choice) -> Result<EntryIndex> {
    let band = device.find_band(&choice.band)?;
    let band_name = &device.bands[band].name;
    let BeamIds { id, partner } = choice.beam;
    let entry = match device.codebook.beam(band, id) {
        Some(beam) if choice.is_pair() => device.codebook.pair_with(beam),
        Some(beam) => Some(device.codebook.single(beam)),
        None => None,
    };
    let Some(entry) = entry else {
        let what = if choice.is_pair() { "pair with beam" } else { "beam" };
        return Err(Problem::new(format!("{band_name} has no {what} {id}"), "choose one from the codebook"));
    };
    if let Some(partner) = partner
        && device.codebook.beam(band, id).is_some_and(|beam| device.codebook.beams[beam].paired_with != Some(partner))
    {
        let remedy = format!("did you mean {}?", device.codebook.label(entry));
        return Err(Problem::new(format!("{band_name} has no pair {id}+{partner}"), remedy));
    }
    Ok(entry)
}

pub(super) fn run(arguments: &Arguments, console: &Console) -> Finish {
    if arguments.phase.is_some() && !arguments.choice.is_pair() {
        return Err(Problem::new("--phase needs a pair", "add --pair, or name both beams, as in --beam 18+146").into());
    }
    let project = Project::load(&arguments.project)?;
    let pd = with_fields(&project, &arguments.project)?;
    let entry = chosen_entry(&pd.device, &arguments.choice)?;
    let query = PlotRequest {
        entry,
        surface: arguments.surface.as_ref().map(|name| pd.device.module(entry).find_surface(name)).transpose()?,
        channel: arguments.channel.as_ref().map(|name| pd.device.band(entry).find_channel(name)).transpose()?,
        phase_deg: arguments.phase,
        averaged: arguments.averaged,
    };
    let picture = OutputFile::checked(&arguments.out, &project)?;
    let panel = |SurfaceMap { density, placement, map }| Panel::new(pd, entry, &density, placement, map);
    let panels: Vec<Panel> = plot_maps(pd, &query)?.into_iter().map(panel).collect();
    // On a linear scale that suits the strongest surface, the others are black.
    let in_decibels = arguments.db || panels.len() > 1 && !arguments.linear;
    save(&Plot::Maps(Maps::new(pd, entry, panels, arguments.averaged, in_decibels)), &picture)?;
    console.say(format!("Wrote {}", arguments.out.display()));
    Ok(Status::Done)
}
