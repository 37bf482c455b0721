//! `pdchar plot`.

use std::path::{Path, PathBuf};

use super::console::Console;
use super::explain::Choice;
use super::{Finish, Status, within};
use crate::names::Kind;
use crate::pipeline::{Query, on_demand};
use crate::problem::{Problem, Problems, Result};
use crate::project::{Pd, Project};
use crate::report::plots::{Maps, Panel, Plot};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The project file
    #[arg(value_name = "PROJECT.toml")]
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
    #[arg(long, requires = "pair", allow_hyphen_values = true, value_name = "DEGREES", value_parser = within(-360.0..=360.0))]
    phase: Option<f64>,
    /// Draw the mean over the window, not the local density
    #[arg(long, alias = "average")]
    averaged: bool,
    /// Use a colour scale of 30 dB
    #[arg(long)]
    db: bool,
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

pub(super) fn save(plot: &Plot, path: &Path) -> Result<()> {
    let bytes = if has_extension(path, "svg") { plot.svg()?.into_bytes() } else { plot.png()?.bytes() };
    // Written aside, so that a full disk does not cost the earlier picture.
    let draft = path.with_added_extension(format!("{}.tmp", std::process::id()));
    let written = std::fs::write(&draft, bytes).and_then(|()| std::fs::rename(&draft, path));
    written.inspect_err(|_| drop(std::fs::remove_file(&draft))).map_err(|error| Problem::unwritable(path, &error))
}

pub(super) fn with_fields<'a>(project: &'a mut Project, path: &Path) -> Result<&'a mut Pd, Problems> {
    let none = || {
        Problem::new("the project has no field exports, which this command needs", "use a project with [[pd.fields]]")
            .in_file(path.display())
    };
    Ok(project.pd.as_mut().filter(|pd| !pd.units().is_empty()).ok_or_else(none)?)
}

pub(super) fn run(arguments: &Arguments, console: &Console) -> Finish {
    let mut project = Project::load(&arguments.project)?;
    let pd = &*with_fields(&mut project, &arguments.project)?;
    let (device, Choice { band, beam, pair }) = (&pd.device, &arguments.choice);
    let band = Kind::Band.find(band, device.band_names())?;
    let entry = device.codebook.beam(band, *beam).and_then(|beam| device.codebook.entry(beam, *pair));
    let missing = || {
        Problem::new(
            format!("{} has no {} {beam}", device.bands[band].name, if *pair { "pair with beam" } else { "beam" }),
            "choose one from the codebook",
        )
    };
    let entry = entry.ok_or_else(missing)?;
    let query = Query {
        entry,
        surface: arguments
            .surface
            .as_ref()
            .map(|name| Kind::Surface.find(name, device.module(entry).surface_names()))
            .transpose()?,
        channel: arguments
            .channel
            .as_ref()
            .map(|name| Kind::Channel.find(name, device.bands[band].channel_names()))
            .transpose()?,
        phase_deg: arguments.phase,
        averaged: arguments.averaged,
    };
    let panels = on_demand(pd, &query)?
        .into_iter()
        .map(|(density, placement, map)| Panel::new(pd, entry, &density, placement, map));
    save(&Plot::Maps(Maps::new(pd, entry, panels.collect(), arguments.averaged, arguments.db)), &arguments.out)?;
    console.say(format!("Wrote {}", arguments.out.display()));
    Ok(Status::Done)
}
