//! The far fields of a project, by band and module.

use std::path::{Path, PathBuf};

use super::unit::source_noun;
use crate::codebook::{Beam, Section};
use crate::coverage::Transmitter;
use crate::device::{Band, Device};
use crate::field::Convention;
use crate::index::{BandIndex, ChannelIndex, Per, PortIndex, SectionIndex, TypedIndex};

#[derive(Debug)]
pub(crate) struct FarBand {
    pub band: BandIndex,
    pub transmitter: Transmitter,
    /// One for each module that has beams in the band.
    pub units: Vec<FarUnit>,
}

/// The far fields of one module in one band.
#[derive(Debug)]
pub(crate) struct FarUnit {
    pub section: SectionIndex,
    /// Of its `[[pd.far_fields]]` in the project file.
    pub line: usize,
    pub convention: Convention,
    pub per_beam: bool,
    /// Of the ports, or of the section's beams in their order.
    pub names: Per<PortIndex, String>,
    pub channels: Per<ChannelIndex, Per<PortIndex, FarSource>>,
}

/// The far field of one port or beam on one channel.
#[derive(Debug)]
pub(crate) struct FarSource {
    pub path: PathBuf,
    /// Which far field of its file it is.
    pub block: Option<String>,
    /// Per active port, if the project states it.
    pub stated_w: Option<f64>,
    /// These two are an index's.
    pub indexed_w: Option<f64>,
    pub centre_mm: Option<[f64; 3]>,
}

impl FarUnit {
    pub fn section<'a>(&self, device: &'a Device) -> &'a Section {
        &device.codebook.sections[self.section]
    }

    pub fn band<'a>(&self, device: &'a Device) -> &'a Band {
        &device.bands[self.section(device).band]
    }

    /// Returns the beam that an export is of, or `None` if the exports are per port.
    pub fn beam<'a>(&self, device: &'a Device, source: PortIndex) -> Option<&'a Beam> {
        self.per_beam.then(|| &device.codebook.beams.within(self.section(device).beams)[source.position()])
    }

    pub fn source_noun(&self) -> &'static str {
        source_noun(self.per_beam)
    }

    pub fn sources(&self) -> impl Iterator<Item = (ChannelIndex, PortIndex, &FarSource)> {
        let of_channel = |(channel, sources): (ChannelIndex, _)| {
            Per::indexed(sources).map(move |(port, source)| (channel, port, source))
        };
        self.channels.indexed().flat_map(of_channel)
    }

    /// A file comes once for each far field that is read from it.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.sources().map(|(.., source)| source.path.as_path())
    }
}
