//! The device as a whole, and the names by which messages refer to its parts.

use super::band::Band;
use super::module::Module;
use crate::codebook::{Beam, Codebook, ModuleCodebook};
use crate::index::{BandIndex, ChannelIndex, EntryIndex, ModuleIndex, Per, Span, SurfaceIndex, TypedIndex};
use crate::names::NameKind;
use crate::problem::Result;

#[derive(Debug)]
pub(crate) struct Device {
    pub bands: Per<BandIndex, Band>,
    pub modules: Per<ModuleIndex, Module>,
    pub codebook: Codebook,
}

impl Device {
    pub fn band_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.bands.iter().map(|band| band.name.as_str())
    }

    pub fn module_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.modules.iter().map(|module| module.name.as_str())
    }

    pub fn find_band(&self, text: &str) -> Result<BandIndex> {
        NameKind::Band.find(text, self.band_names()).map(BandIndex::new)
    }

    pub fn find_module(&self, text: &str) -> Result<ModuleIndex> {
        NameKind::Module.find(text, self.module_names()).map(ModuleIndex::new)
    }

    /// Returns the first beam of a beam or pair, which determines its band and module.
    pub fn beam(&self, entry: EntryIndex) -> &Beam {
        &self.codebook.beams[self.codebook.entries[entry].first]
    }

    pub fn band(&self, entry: EntryIndex) -> &Band {
        &self.bands[self.beam(entry).band]
    }

    /// Returns the module of a beam or pair, with the surfaces that it has in that band.
    pub fn module(&self, entry: EntryIndex) -> &Module {
        let beam = self.beam(entry);
        self.modules[beam.module].in_band(beam.band)
    }

    /// Returns the module of a section, with the surfaces that it has in that band.
    pub fn module_of(&self, section: &ModuleCodebook) -> &Module {
        self.modules[section.module].in_band(section.band)
    }

    pub fn channel_name(&self, entry: EntryIndex, channel: ChannelIndex) -> &str {
        &self.band(entry).channels[channel].name
    }

    pub fn surface_name(&self, entry: EntryIndex, surface: SurfaceIndex) -> &str {
        &self.module(entry).surfaces[surface].name
    }

    /// Returns the sections of the codebook that these beams and pairs make up.
    pub fn sections_of(&self, entries: Span<EntryIndex>) -> impl Iterator<Item = &ModuleCodebook> {
        self.codebook.sections.iter().filter(move |section| entries.contains(section.entries.first()))
    }

    /// Returns a name such as `n261 QTM0`.
    pub fn section_name(&self, section: &ModuleCodebook) -> String {
        format!("{} {}", self.bands[section.band].name, self.modules[section.module].name)
    }

    /// Returns a name such as `n261 QTM0 pair 26+154`.
    pub fn entry_name(&self, entry: EntryIndex) -> String {
        format!("{} {} {}", self.band(entry).name, self.module(entry).name, self.codebook.label(entry))
    }

    /// Returns a name such as `n261 QTM0 pair 26+154 on back`.
    pub fn case_name(&self, entry: EntryIndex, surface: SurfaceIndex) -> String {
        format!("{} on {}", self.entry_name(entry), self.surface_name(entry, surface))
    }
}
