//! What `[[pd.fields]]` and `[[pd.far_fields]]` have in common.

use indexmap::IndexSet;

use super::document::{Section, Value};
use crate::codebook::Beam;
use crate::field::Convention;
use crate::names::Kind;

/// The names that an entry is for; none means all.
pub(super) struct Covered(Vec<String>);

impl Covered {
    pub fn read<'a>(fields: &Section, key: &str, kind: Kind, names: impl Iterator<Item = &'a str>) -> Self {
        let Some(listed) = fields.get(key) else { return Self(Vec::new()) };
        let names: IndexSet<&str> = names.collect();
        let known = |item: Value| item.keep(kind.find(item.name()?, names.iter().copied()));
        Self(listed.items().into_iter().filter_map(known).map(|position| names[position].to_owned()).collect())
    }

    pub fn includes(&self, name: &str) -> bool {
        self.0.is_empty() || self.0.iter().any(|own| own == name)
    }
}

/// The beams' IDs, or the ports that they use. `entry` is the one that names their exports.
pub(super) fn source_names(entry: Value, beams: &[Beam], per_beam: bool) -> Vec<String> {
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
    // Shorter names first, so that port 10 follows port 9.
    ports.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    ports.dedup();
    ports
}

/// What a section states, and `otherwise` for the rest.
pub(super) fn convention(section: &Section, otherwise: Convention) -> Convention {
    Convention {
        phasors: section.get("phasors").and_then(Value::choice).unwrap_or(otherwise.phasors),
        time_factor: section.get("time_factor").and_then(Value::parsed).unwrap_or(otherwise.time_factor),
    }
}
