//! Finds the part of a project that a command is to work on.

use std::path::Path;
use std::str::FromStr;

use crate::device::Device;
use crate::index::EntryIndex;
use crate::problem::{Problem, Result};
use crate::project::{PdProject, Project};

/// A beam or pair, as `explain` and `plot` name one.
#[derive(clap::Args)]
pub(super) struct BeamChoice {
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

impl BeamChoice {
    pub fn is_pair(&self) -> bool {
        self.pair || self.beam.partner.is_some()
    }

    /// Returns the chosen beam or pair of the device's codebook.
    pub fn find_entry(&self, device: &Device) -> Result<EntryIndex> {
        let codebook = &device.codebook;
        let band = device.find_band(&self.band)?;
        let band_name = &device.bands[band].name;
        let BeamIds { id, partner } = self.beam;
        let what = if self.is_pair() { "pair with beam" } else { "beam" };
        let missing = || Problem::new(format!("{band_name} has no {what} {id}"), "choose one from the codebook");
        let beam = codebook.beam(band, id).ok_or_else(missing)?;
        let entry = if self.is_pair() { codebook.pair_with(beam).ok_or_else(missing)? } else { codebook.single(beam) };
        if let Some(partner) = partner
            && codebook.beams[beam].paired_with != Some(partner)
        {
            let remedy = format!("did you mean {}?", codebook.label(entry));
            return Err(Problem::new(format!("{band_name} has no pair {id}+{partner}"), remedy));
        }
        Ok(entry)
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

/// Returns the project's `[pd]` section, which must have field exports. `path` is the project's file.
pub(super) fn pd_with_exports<'a>(project: &'a Project, path: &Path) -> Result<&'a PdProject> {
    let cause = "the project has no field exports, which this command needs";
    let pd = project.pd.as_ref().filter(|pd| !pd.units().is_empty());
    pd.ok_or_else(|| Problem::new(cause, "use a project with [[pd.fields]]").in_file(path.display()))
}
