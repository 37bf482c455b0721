//! A reduction of limits that the engineer decides on, with its reason.

use std::sync::Arc;

use crate::codebook::CodebookEntry;
use crate::device::Device;
use crate::index::{BandIndex, ModuleIndex, StateIndex};
use crate::units::Db;

/// One `[[pd.backoff]]`. A band, module or state that is `None` stands for all of them.
#[derive(Clone, Debug)]
pub(crate) struct Backoff {
    pub band: Option<BandIndex>,
    pub module: Option<ModuleIndex>,
    pub state: Option<StateIndex>,
    /// The beams and pairs that it names. An empty list stands for all of them.
    pub entries: Vec<CodebookEntry>,
    /// The limits fall by this much, which is never negative.
    pub amount: Db,
    pub reason: Arc<str>,
}

impl Backoff {
    /// Returns a text such as `18, 22+150`, or `None` if it names no beams.
    pub fn beam_ids(&self, device: &Device) -> Option<String> {
        let ids = |&beams: &CodebookEntry| device.codebook.ids_of(beams);
        (!self.entries.is_empty()).then(|| Vec::from_iter(self.entries.iter().map(ids)).join(", "))
    }

    /// A beam's back-off holds for every pair that the beam is in, but a pair's back-off not for its single beams.
    fn holds_for(&self, device: &Device, beams: CodebookEntry, state: StateIndex) -> bool {
        let first = &device.codebook.beams[beams.first];
        let includes = |named: &CodebookEntry| named.beams().all(|beam| beams.beams().any(|other| other == beam));
        self.band.is_none_or(|band| band == first.band)
            && self.module.is_none_or(|module| module == first.module)
            && self.state.is_none_or(|named| named == state)
            && (self.entries.is_empty() || self.entries.iter().any(includes))
    }
}

/// Back-offs do not add up: of those that hold for a beam or pair, the largest counts.
pub(super) fn largest_backoff<'a>(
    backoffs: &'a [Backoff],
    device: &Device,
    beams: CodebookEntry,
    state: StateIndex,
) -> Option<&'a Backoff> {
    let holding = backoffs.iter().filter(|backoff| backoff.holds_for(device, beams, state));
    holding.reduce(|largest, other| if other.amount > largest.amount { other } else { largest })
}
