//! The device as a whole, and the names by which messages refer to its parts.

use std::collections::BTreeSet;

use super::band::Band;
use super::module::Module;
use super::shape::DeviceShape;
use super::state::DeviceState;
use crate::codebook::{Beam, BeamIds, Codebook, ModuleCodebook};
use crate::index::{
    BandIndex, ChannelIndex, EntryIndex, ModuleIndex, Per, SectionIndex, Span, StateIndex, SurfaceIndex, TypedIndex,
};
use crate::names::NameKind;
use crate::problem::{Problem, Result};

#[derive(Debug)]
pub(crate) struct Device {
    pub bands: Per<BandIndex, Band>,
    pub modules: Per<ModuleIndex, Module>,
    pub codebook: Codebook,
    pub shape: DeviceShape,
    /// A device has at least one state.
    pub states: Per<StateIndex, DeviceState>,
    /// The sections whose exports differ from state to state.
    pub simulated_per_state: BTreeSet<SectionIndex>,
}

impl Device {
    /// Returns a device with one unnamed state.
    pub fn new(bands: Per<BandIndex, Band>, modules: Per<ModuleIndex, Module>, codebook: Codebook) -> Self {
        let states = vec![DeviceState::unnamed()].into();
        Self { bands, modules, codebook, shape: DeviceShape::default(), states, simulated_per_state: BTreeSet::new() }
    }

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

    /// Returns a beam of a band or, if `is_pair`, the pair that the beam is in.
    pub fn find_entry(&self, band: BandIndex, BeamIds { id, partner }: BeamIds, is_pair: bool) -> Result<EntryIndex> {
        let codebook = &self.codebook;
        let band_name = &self.bands[band].name;
        let what = if is_pair { "pair with beam" } else { "beam" };
        let missing = || Problem::new(format!("{band_name} has no {what} {id}"), "choose one from the codebook");
        let beam = codebook.beam(band, id).ok_or_else(missing)?;
        let entry = if is_pair { codebook.pair_with(beam).ok_or_else(missing)? } else { codebook.single(beam) };
        if let Some(partner) = partner
            && codebook.beams[beam].paired_with != Some(partner)
        {
            let remedy = format!("did you mean {}?", codebook.label(entry));
            return Err(Problem::new(format!("{band_name} has no pair {id}+{partner}"), remedy));
        }
        Ok(entry)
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
    pub fn sections_of(&self, entries: Span<EntryIndex>) -> impl Iterator<Item = (SectionIndex, &ModuleCodebook)> {
        self.codebook.sections.indexed().filter(move |(_, section)| entries.contains(section.entries.first()))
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
