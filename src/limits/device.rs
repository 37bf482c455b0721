//! The device whose limits are derived, and the densities that they are derived from.

use std::collections::BTreeMap;

use super::regime::{Criterion, Rules};
use crate::codebook::{Beam, Codebook, Section};
use crate::index::{BandIndex, ChannelIndex, EntryIndex, ModuleIndex, Per, Span, SurfaceIndex, TypedIndex};
use crate::names::{Kind, named_enum};
use crate::problem::Result;
use crate::table::Figure;
use crate::units::Dbm;

#[derive(Clone, Debug)]
pub(crate) struct Channel {
    pub name: String,
    pub ghz: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Band {
    pub name: String,
    /// There is at least one.
    pub channels: Per<ChannelIndex, Channel>,
    pub sim_power: Dbm,
}

impl Band {
    pub fn find_channel(&self, text: &str) -> Result<ChannelIndex> {
        Kind::Channel.find(text, self.channels.iter().map(|channel| channel.name.as_str())).map(ChannelIndex::new)
    }

    /// The channel named mid, or else the middle one by frequency.
    pub fn mid(&self) -> ChannelIndex {
        if let Ok(named) = self.find_channel("mid") {
            return named;
        }
        let mut order: Vec<ChannelIndex> = self.channels.indices().collect();
        order.sort_by(|&a, &b| self.channels[a].ghz.total_cmp(&self.channels[b].ghz));
        order[(order.len() - 1) / 2]
    }
}

/// A face of the device at which a module is evaluated.
#[derive(Clone, Debug)]
pub(crate) struct Face {
    pub name: String,
    /// Otherwise it is only reported, as a plane at 10 mm is.
    pub sets_limits: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Module {
    pub name: String,
    /// Those that set limits come first. Where they differ by band, these are all of them, in no order.
    pub surfaces: Per<SurfaceIndex, Face>,
    /// The module as it is in each band; empty if it is the same in all. A `SurfaceIndex` counts within a band.
    pub by_band: BTreeMap<BandIndex, Module>,
}

impl Module {
    pub fn new(name: &str, surfaces: Vec<Face>) -> Self {
        Self { name: name.to_owned(), surfaces: surfaces.into(), by_band: BTreeMap::new() }
    }

    pub fn add_band(&mut self, band: BandIndex, in_band: Self) {
        for face in &in_band.surfaces {
            match self.surfaces.find(|known| known.name == face.name) {
                Some(known) => self.surfaces[known].sets_limits |= face.sets_limits,
                None => self.surfaces.push(face.clone()),
            }
        }
        self.by_band.insert(band, in_band);
    }

    pub fn in_band(&self, band: BandIndex) -> &Self {
        self.by_band.get(&band).unwrap_or(self)
    }

    pub fn surface_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.surfaces.iter().map(|surface| surface.name.as_str())
    }

    pub fn find_surface(&self, text: &str) -> Result<SurfaceIndex> {
        Kind::Surface.find(text, self.surface_names()).map(SurfaceIndex::new)
    }

    /// Those of the densities that lie on a surface that sets limits.
    pub fn limiting<'a>(&self, densities: &'a [Density]) -> impl Iterator<Item = &'a Density> + Clone {
        densities.iter().filter(|density| self.surfaces[density.surface].sets_limits)
    }
}

#[derive(Debug)]
pub(crate) struct Device {
    pub bands: Per<BandIndex, Band>,
    pub modules: Per<ModuleIndex, Module>,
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

    pub fn find_band(&self, text: &str) -> Result<BandIndex> {
        Kind::Band.find(text, self.band_names()).map(BandIndex::new)
    }

    pub fn find_module(&self, text: &str) -> Result<ModuleIndex> {
        Kind::Module.find(text, self.module_names()).map(ModuleIndex::new)
    }

    /// An entry's first beam, which gives its band and module.
    pub fn beam(&self, entry: EntryIndex) -> &Beam {
        &self.codebook.beams[self.codebook.entries[entry].first]
    }

    pub fn band(&self, entry: EntryIndex) -> &Band {
        &self.bands[self.beam(entry).band]
    }

    /// With the surfaces that it has in the entry's band.
    pub fn module(&self, entry: EntryIndex) -> &Module {
        let beam = self.beam(entry);
        self.modules[beam.module].in_band(beam.band)
    }

    /// With the surfaces that it has in the section's band.
    pub fn module_of(&self, section: &Section) -> &Module {
        self.modules[section.module].in_band(section.band)
    }

    pub fn channel_name(&self, entry: EntryIndex, channel: ChannelIndex) -> &str {
        &self.band(entry).channels[channel].name
    }

    pub fn surface_name(&self, entry: EntryIndex, surface: SurfaceIndex) -> &str {
        &self.module(entry).surfaces[surface].name
    }

    /// The sections that these entries belong to.
    pub fn sections_of(&self, entries: Span<EntryIndex>) -> impl Iterator<Item = &Section> {
        self.codebook.sections.iter().filter(move |section| entries.contains(section.entries.first()))
    }

    /// `n261 QTM0`.
    pub fn section_name(&self, section: &Section) -> String {
        format!("{} {}", self.bands[section.band].name, self.modules[section.module].name)
    }

    /// `n261 QTM0 pair 26+154`.
    pub fn entry_name(&self, entry: EntryIndex) -> String {
        format!("{} {} {}", self.band(entry).name, self.module(entry).name, self.codebook.label(entry))
    }

    /// `n261 QTM0 pair 26+154 on back`.
    pub fn case_name(&self, entry: EntryIndex, surface: SurfaceIndex) -> String {
        format!("{} on {}", self.entry_name(entry), self.surface_name(entry, surface))
    }
}

/// The peak mean of one beam or pair on one channel, surface and area, at the simulated power.
#[derive(Clone, Debug)]
pub(crate) struct Density {
    pub channel: ChannelIndex,
    pub surface: SurfaceIndex,
    pub criterion: Criterion,
    pub pd_w_m2: f64,
    pub phase_deg: Option<f64>,
    /// The window's centre and turn, where the density came from fields.
    pub position_mm: Option<[f64; 3]>,
    pub turn_deg: Option<f64>,
    pub touches_edge: bool,
    /// The search for the peak gave up, so this may be further above it than the stated tolerance.
    pub is_loose: bool,
    /// The highest mean along the plane's border, for single beams on the mid channel.
    pub border_w_m2: Option<f64>,
}

/// Each beam's and pair's density on every channel, surface and area; of the device, or of whole sections of it.
pub(crate) type Densities = Per<EntryIndex, Vec<Density>>;

impl Density {
    /// A value alone, as another tool's table gives it.
    pub fn given(channel: ChannelIndex, surface: SurfaceIndex, criterion: Criterion, pd_w_m2: f64) -> Self {
        Self {
            channel,
            surface,
            criterion,
            pd_w_m2,
            phase_deg: None,
            position_mm: None,
            turn_deg: None,
            touches_edge: false,
            is_loose: false,
            border_w_m2: None,
        }
    }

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
    #[non_exhaustive]
    pub Purpose {
        /// It sets delta_min.
        Validation = "validation",
        /// It shows that another surface stays under the design target.
        Check = "check",
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Measurement {
    /// The entry of a single beam.
    pub entry: EntryIndex,
    pub channel: ChannelIndex,
    /// By name, since with `simulated_w_m2` it may be one that the module does not list.
    pub surface: String,
    pub criterion: Criterion,
    pub power: Dbm,
    /// Scaled to a duty cycle of 100 %.
    pub measured_w_m2: f64,
    /// How far the last digit of the reading may be from the truth.
    pub half_digit_w_m2: f64,
    /// At which the reading was made.
    pub duty_cycle_pct: f64,
    /// Another tool's figure, to be used instead of ours.
    pub simulated_w_m2: Option<f64>,
    /// What the test plan that the row came from expected.
    pub expected_w_m2: Option<Figure>,
    pub purpose: Purpose,
    pub file: String,
    pub line: usize,
}
