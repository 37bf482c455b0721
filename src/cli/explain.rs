//! `pdchar explain` shows how one limit was derived.

use std::path::PathBuf;

use super::console::Console;
use super::selection::BeamChoice;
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
    /// The state of the device [default: the one in which the limit is lowest]
    #[arg(long, value_name = "NAME")]
    state: Option<String>,
}

pub(super) fn run(arguments: &ExplainArguments, console: &Console) -> CommandResult {
    let choice = &arguments.choice;
    let state = arguments.state.as_deref();
    let derivation = report::explain(&arguments.folder, &choice.band, choice.beam, choice.is_pair(), state)?;
    console.print_text(format!("{derivation}\n"))?;
    Ok(ExitStatus::Done)
}
