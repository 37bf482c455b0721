//! `pdchar explain`.

use std::path::PathBuf;

use super::console::Console;
use super::status::{Finish, Status};
use crate::report;

/// A beam or pair, as `explain` and `plot` name one.
#[derive(clap::Args)]
pub(super) struct Choice {
    /// The band, as in n261
    #[arg(long)]
    pub band: String,
    /// The beam's ID
    #[arg(long, value_name = "ID")]
    pub beam: u32,
    /// The pair that the beam belongs to, not the beam alone
    #[arg(long)]
    pub pair: bool,
}

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A result folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    #[command(flatten)]
    choice: Choice,
}

pub(super) fn run(arguments: &Arguments, console: &Console) -> Finish {
    let Choice { band, beam, pair } = &arguments.choice;
    let derivation = report::explain(&arguments.folder, band, *beam, *pair)?;
    console.result(format!("{derivation}\n").as_bytes())?;
    Ok(Status::Done)
}
