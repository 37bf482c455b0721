//! The reported PD of each surface: reported = highest density at the limits × total uncertainty × share.

use indexmap::IndexMap;

use crate::device::{Device, SurfaceRole};
use crate::index::{ChannelIndex, EntryIndex, SectionIndex, StateIndex};
use crate::limits::{Criterion, Derivation, RatedDensities};
use crate::units::Db;

/// The density of one beam or pair on one surface, at its limit.
#[derive(Clone, Copy)]
pub(crate) struct DensityAtLimit {
    pub entry: EntryIndex,
    pub channel: ChannelIndex,
    pub criterion: Criterion,
    pub pd_w_m2: f64,
    /// Whether a measurement gives the density. Otherwise it is the predicted one.
    pub is_measured: bool,
}

impl DensityAtLimit {
    fn share_of_limit(self) -> f64 {
        self.pd_w_m2 / self.criterion.limit_w_m2
    }
}

#[derive(Clone)]
pub(crate) struct ReportedPd {
    pub state: StateIndex,
    pub section: SectionIndex,
    /// A measured face may be one that the module does not list.
    pub surface: String,
    /// The density that is nearest to its exposure limit, of all beams, pairs, channels and averaging areas.
    pub highest: DensityAtLimit,
    pub uncertainty: Db,
    pub share_pct: f64,
}

impl ReportedPd {
    pub fn reported_w_m2(&self) -> f64 {
        self.highest.pd_w_m2 * self.uncertainty.ratio() * self.share_pct / 100.0
    }

    pub fn share_of_limit(&self) -> f64 {
        self.reported_w_m2() / self.highest.criterion.limit_w_m2
    }

    pub(super) fn place(&self, device: &Device) -> String {
        let name = device.section_name(&device.codebook.sections[self.section]);
        device.in_state(format!("{name} {}", self.surface), self.state)
    }
}

/// Leaves out the surfaces that a state does not judge.
pub(super) fn reported_pd(
    device: &Device,
    densities: &RatedDensities,
    derivation: &Derivation,
    share_pct: f64,
) -> Vec<ReportedPd> {
    let mut rows = Vec::new();
    for state in device.states.indices() {
        for section in device.codebook.sections.indices() {
            for (surface, highest) in highest_per_surface(device, densities, derivation, state, section) {
                let uncertainty = derivation.rules.total_uncertainty(section, highest.criterion);
                rows.push(ReportedPd { state, section, surface: surface.to_owned(), highest, uncertainty, share_pct });
            }
        }
    }
    rows
}

/// The simulation is no bound on a weak face, so a measurement of any purpose outranks it where it is higher.
fn highest_per_surface<'a>(
    device: &'a Device,
    densities: &RatedDensities,
    derivation: &'a Derivation,
    state: StateIndex,
    section: SectionIndex,
) -> IndexMap<&'a str, DensityAtLimit> {
    let entries = device.codebook.sections[section].entries;
    let limits = &derivation.by_state[state];
    let mut by_surface = IndexMap::new();
    let mut keep_if_higher = |surface: &'a str, candidate: DensityAtLimit| {
        let highest = by_surface.entry(surface).or_insert(candidate);
        if candidate.share_of_limit() > highest.share_of_limit() {
            *highest = candidate;
        }
    };
    for entry in entries.iter() {
        for density in &densities[entry] {
            if device.density_role(state, section, density) != SurfaceRole::NotJudged {
                let predicted = DensityAtLimit {
                    entry,
                    channel: density.channel,
                    criterion: density.criterion,
                    pd_w_m2: limits[entry].predicted_w_m2(density),
                    is_measured: false,
                };
                keep_if_higher(device.surface_name(entry, density.surface), predicted);
            }
        }
    }
    for comparison in &derivation.comparisons {
        let measurement = &comparison.measurement;
        if entries.contains(measurement.entry) && measurement.is_judged_in(device, state) {
            let measured = DensityAtLimit {
                entry: measurement.entry,
                channel: measurement.channel,
                criterion: comparison.criterion,
                pd_w_m2: measurement.at_power_w_m2(limits[measurement.entry].rounded),
                is_measured: true,
            };
            keep_if_higher(&measurement.surface, measured);
        }
    }
    by_surface
}
