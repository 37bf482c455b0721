//! The device whose limits are derived, and the densities that they are derived from.

use super::regime::{Criterion, Rules};
use crate::codebook::{Beam, Codebook, Section};
use crate::names::{Kind, named_enum};
use crate::units::Dbm;

#[derive(Clone, Debug)]
pub(crate) struct Channel {
    pub name: String,
    pub ghz: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Band {
    pub name: String,
    pub channels: Vec<Channel>,
    pub sim_power: Dbm,
}

impl Band {
    pub fn channel_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.channels.iter().map(|channel| channel.name.as_str())
    }

    /// The channel named mid, or else the middle one by frequency.
    pub fn mid(&self) -> usize {
        Kind::Channel.position("mid", self.channel_names()).unwrap_or_else(|| {
            let mut order: Vec<usize> = (0..self.channels.len()).collect();
            order.sort_by(|&a, &b| self.channels[a].ghz.total_cmp(&self.channels[b].ghz));
            order[(order.len() - 1) / 2]
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Module {
    pub name: String,
    /// Those that enter the limit, then those that are only reported.
    pub surfaces: Vec<String>,
    pub limiting_surfaces: usize,
}

impl Module {
    pub fn surface_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.surfaces.iter().map(String::as_str)
    }
}

#[derive(Debug)]
pub(crate) struct Device {
    pub bands: Vec<Band>,
    pub modules: Vec<Module>,
    pub codebook: Codebook,
    pub rules: Rules,
}

impl Device {
    pub fn band_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.bands.iter().map(|band| band.name.as_str())
    }

    pub fn module_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.modules.iter().map(|module| module.name.as_str())
    }

    /// An entry's first beam, which gives its band and module.
    pub fn beam(&self, entry: usize) -> &Beam {
        &self.codebook.beams[self.codebook.entries[entry].first]
    }

    pub fn band(&self, entry: usize) -> &Band {
        &self.bands[self.beam(entry).band]
    }

    pub fn module(&self, entry: usize) -> &Module {
        &self.modules[self.beam(entry).module]
    }

    /// `n261 QTM0`.
    pub fn section_name(&self, section: &Section) -> String {
        format!("{} {}", self.bands[section.band].name, self.modules[section.module].name)
    }

    /// `n261 QTM0 pair 26+154`.
    pub fn entry_name(&self, entry: usize) -> String {
        format!("{} {} {}", self.band(entry).name, self.module(entry).name, self.codebook.label(entry))
    }

    /// `n261 QTM0 pair 26+154 on back`.
    pub fn case_name(&self, entry: usize, surface: usize) -> String {
        format!("{} on {}", self.entry_name(entry), self.module(entry).surfaces[surface])
    }

    pub fn singles(&self, section: &Section) -> std::ops::Range<usize> {
        section.entries.start..section.entries.start + section.beams.len()
    }
}

/// The peak mean of one beam or pair on one channel, surface and area, at the simulated power.
#[derive(Clone, Debug)]
pub(crate) struct Density {
    pub channel: usize,
    pub surface: usize,
    pub criterion: Criterion,
    pub pd_w_m2: f64,
    pub phase_deg: Option<f64>,
    /// The window's centre and turn, where the density came from fields.
    pub position_mm: Option<[f64; 3]>,
    pub turn_deg: Option<f64>,
    pub touches_edge: bool,
    /// The highest mean along the plane's border, for single beams on the mid channel.
    pub border_w_m2: Option<f64>,
}

impl Density {
    pub fn share_of_target(&self) -> f64 {
        self.pd_w_m2 / self.criterion.target_w_m2
    }
}

/// The item with the highest score; of equals, the first.
pub(super) fn highest<T>(items: impl IntoIterator<Item = T>, score: impl Fn(&T) -> f64) -> Option<T> {
    items.into_iter().reduce(|best, other| if score(&other) > score(&best) { other } else { best })
}

/// The density that comes nearest to its target.
pub(crate) fn governing<'a>(densities: impl IntoIterator<Item = &'a Density>) -> Option<&'a Density> {
    highest(densities, |density| density.share_of_target())
}

named_enum! {
    /// Why a beam is measured.
    Purpose { Validation = "validation", Check = "check" }
}

#[derive(Clone, Debug)]
pub(crate) struct Measurement {
    /// The entry of a single beam.
    pub entry: usize,
    pub channel: usize,
    pub surface: String,
    pub criterion: Criterion,
    pub power: Dbm,
    pub measured_w_m2: f64,
    /// Another tool's figure, to be used instead of ours.
    pub simulated_w_m2: Option<f64>,
    pub purpose: Purpose,
    pub file: String,
    pub line: usize,
}
