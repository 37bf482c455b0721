//! `pdchar explain` shows how one limit was derived.

use std::path::PathBuf;

use super::console::Console;
use super::selection::{BeamChoice, BeamIds};
use super::status::{CommandResult, ExitStatus};
use super::wildcards::one_path;
use crate::report;

#[derive(clap::Args)]
pub(super) struct ExplainArguments {
    /// A result folder
    #[arg(value_name = "DIR", value_parser = one_path())]
    folder: PathBuf,
    #[command(flatten)]
    choice: BeamChoice,
}

pub(super) fn run(arguments: &ExplainArguments, console: &Console) -> CommandResult {
    let choice = &arguments.choice;
    let BeamIds { id, partner } = choice.beam;
    let derivation = report::explain(&arguments.folder, &choice.band, id, partner, choice.is_pair())?;
    console.print_text(format!("{derivation}\n"))?;
    Ok(ExitStatus::Done)
}
