//! The parts that the entries `[[pd.fields]]` and `[[pd.far_fields]]` have in common.

use indexmap::IndexSet;

use super::toml_reader::{TomlSection, TomlValue};
use crate::codebook::{Beam, ModuleCodebook};
use crate::device::Device;
use crate::field::Convention;
use crate::names::NameKind;

/// The bands, modules, surfaces or states that an entry covers. An empty list covers all of them.
pub(super) struct NameFilter(Vec<String>);

impl NameFilter {
    pub fn read<'a>(entry: &TomlSection, key: &str, kind: NameKind, names: impl Iterator<Item = &'a str>) -> Self {
        let Some(listed) = entry.get(key) else { return Self(Vec::new()) };
        let names: IndexSet<&str> = names.collect();
        let known = |item: TomlValue| item.keep(kind.find(item.name()?, names.iter().copied()));
        Self(listed.items().into_iter().filter_map(known).map(|position| names[position].to_owned()).collect())
    }

    pub fn covers_all(&self) -> bool {
        self.0.is_empty()
    }

    pub fn includes(&self, name: &str) -> bool {
        self.covers_all() || self.0.iter().any(|listed| listed == name)
    }
}

/// The bands and modules that an entry covers.
pub(super) struct SectionFilter {
    bands: NameFilter,
    modules: NameFilter,
}

impl SectionFilter {
    pub fn read(entry: &TomlSection, device: &Device) -> Self {
        let bands = NameFilter::read(entry, "bands", NameKind::Band, device.band_names());
        Self { bands, modules: NameFilter::read(entry, "modules", NameKind::Module, device.module_names()) }
    }

    pub fn includes(&self, section: &ModuleCodebook, device: &Device) -> bool {
        self.bands.includes(&device.bands[section.band].name) && self.modules.includes(&device.module_of(section).name)
    }
}

/// Returns the names that the exports go by: the beams' IDs, or the ports that the beams use.
pub(super) fn source_names(entry: TomlValue, beams: &[Beam], per_beam: bool) -> Vec<String> {
    if per_beam {
        return beams.iter().map(|beam| beam.id.to_string()).collect();
    }
    if let Some(beam) = beams.iter().find(|beam| beam.weights.is_empty()) {
        let cause = format!("beam {} has no ports, which exports per port need", beam.id);
        let remedy = "give every beam its ports, relative_power and phase_deg, or use exports per {beam}";
        entry.document.report(beam.problem(cause, remedy));
    }
    let weights = beams.iter().flat_map(|beam| &beam.weights);
    let mut ports: Vec<String> = weights.map(|weight| weight.port.clone()).collect();
    // Shorter names come first, so that port 10 follows port 9.
    ports.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    ports.dedup();
    ports
}

/// Refuses an entry whose path does not say whether its files hold ports or beams.
pub(super) fn refuse_unclear_source<T>(entry: TomlValue) -> Option<T> {
    let remedy = "say whether each file holds one port or one beam; if it holds several, put that in block";
    entry.refuse("needs either {port} or {beam} in its path", remedy)
}

/// Reads the phasor convention that a section states, and takes the rest from `defaults`.
pub(super) fn convention(section: &TomlSection, defaults: Convention) -> Convention {
    Convention {
        phasors: section.get("phasors").and_then(TomlValue::choice).unwrap_or(defaults.phasors),
        time_factor: section.get("time_factor").and_then(TomlValue::parsed).unwrap_or(defaults.time_factor),
    }
}
