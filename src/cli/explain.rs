//! `pdchar explain`.

use std::path::PathBuf;
use std::str::FromStr;

use super::console::Console;
use super::patterns::one_path;
use super::status::{Finish, Status};
use crate::report;

/// A beam or pair, as `explain` and `plot` name one.
#[derive(clap::Args)]
pub(super) struct Choice {
    /// The band, as in n261
    #[arg(long)]
    pub band: String,
    /// The beam's ID, or a pair's two, as in 18+146
    #[arg(long, value_name = "ID")]
    pub beam: BeamIds,
    /// The pair that the beam belongs to, not the beam alone
    #[arg(long)]
    pair: bool,
}

impl Choice {
    pub fn is_pair(&self) -> bool {
        self.pair || self.beam.partner.is_some()
    }
}

#[derive(Clone, Copy)]
pub(super) struct BeamIds {
    pub id: u32,
    pub partner: Option<u32>,
}

impl FromStr for BeamIds {
    type Err = &'static str;
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let id = |text: &str| text.trim().parse().map_err(|_| "give a beam's ID, as in 18, or a pair's, as in 18+146");
        match text.split_once('+') {
            Some((first, second)) => Ok(Self { id: id(first)?, partner: Some(id(second)?) }),
            None => Ok(Self { id: id(text)?, partner: None }),
        }
    }
}

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A result folder
    #[arg(value_name = "DIR", value_parser = one_path())]
    folder: PathBuf,
    #[command(flatten)]
    choice: Choice,
}

pub(super) fn run(arguments: &Arguments, console: &Console) -> Finish {
    let choice = &arguments.choice;
    let BeamIds { id, partner } = choice.beam;
    let derivation = report::explain(&arguments.folder, &choice.band, id, partner, choice.is_pair())?;
    console.prose(format!("{derivation}\n"))?;
    Ok(Status::Done)
}
