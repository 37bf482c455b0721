//! Chooses the beams and pairs to measure for Part 1.

use indexmap::IndexMap;

use crate::device::Device;
use crate::index::{EntryIndex, StateIndex};
use crate::limits::{Derivation, lowest_entry};

/// A beam or pair to be measured at its limit, on the surface and the channel that set that limit.
pub(crate) struct ComplianceTest {
    pub state: StateIndex,
    pub entry: EntryIndex,
}

/// Returns for each state, band and module the beam with the lowest limit in each polarization, and the lowest pair.
pub(super) fn compliance_tests(device: &Device, derivation: &Derivation) -> Vec<ComplianceTest> {
    let codebook = &device.codebook;
    let mut tests = Vec::new();
    for (state, limits) in derivation.by_state.indexed() {
        for section in &codebook.sections {
            let mut by_polarization = IndexMap::<_, Vec<EntryIndex>>::new();
            for entry in section.entries.iter() {
                let beams = codebook.entries[entry];
                let polarization = beams.second.is_none().then(|| codebook.polarization(beams.first));
                by_polarization.entry(polarization).or_default().push(entry);
            }
            let lowest = by_polarization.into_values().filter_map(|entries| lowest_entry(limits, entries));
            tests.extend(lowest.map(|entry| ComplianceTest { state, entry }));
        }
    }
    tests
}
