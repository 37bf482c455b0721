//! Derives the scaling factors, delta_min and the limits of each state.

use std::collections::HashMap;

use indexmap::IndexMap;

use super::backoff::largest_backoff;
use super::comparison::Comparison;
use super::group::DeltaGroup;
use super::measurement::{PdMeasurement, Purpose};
use super::power_limit::{PowerLimit, lowest_of_states};
use super::rating::{RatedDensities, RatedDensity, governing, highest, limiting};
use super::rules::PdRules;
use super::validation::{MeasurableCase, due_validations};
use crate::codebook::CodebookEntry;
use crate::device::Device;
use crate::index::{BeamIndex, ComparisonIndex, EntryIndex, GroupIndex, Per, Span, StateIndex, TypedIndex};
use crate::problem::{Problems, Result};
use crate::units::Db;

/// A limit for each beam and pair.
pub(crate) type PowerLimits = Per<EntryIndex, PowerLimit>;

/// The density that sets the limit of each beam and pair in each state.
type GoverningDensities = Per<StateIndex, Per<EntryIndex, RatedDensity>>;

#[derive(Debug)]
pub(crate) struct Derivation {
    /// The rules under which the limits were derived.
    pub rules: PdRules,
    pub by_state: Per<StateIndex, PowerLimits>,
    /// The lowest limit of each beam and pair among the states.
    pub limits: PowerLimits,
    pub groups: Per<GroupIndex, DeltaGroup>,
    pub comparisons: Per<ComparisonIndex, Comparison>,
    /// The validations that are still to be measured.
    pub(super) due: Vec<MeasurableCase>,
    /// A beam has a group in each of its simulations.
    group_of_beam: HashMap<(BeamIndex, Option<StateIndex>), GroupIndex>,
}

/// Derives the limits of the sections that `densities` covers. The limits of one section depend on no other section.
pub(crate) fn derive(
    device: &Device,
    rules: &PdRules,
    densities: &RatedDensities,
    measurements: &[PdMeasurement],
) -> Result<Derivation, Problems> {
    let entries = densities.span();
    let worst = governing_densities(device, densities)?;
    let covered = measurements.iter().filter(|measurement| entries.contains(measurement.entry));
    let comparisons =
        covered.map(|measurement| Comparison::new(device, rules, &densities[measurement.entry], measurement));
    let comparisons = Problems::gather(comparisons)?;
    let due = due_validations(device, rules, densities, measurements);
    let mut derivation = Derivation::without_limits(device, rules, comparisons.into(), due);
    // The loop ends, since each round adds at least one check to delta_min, and limits only fall.
    loop {
        derivation.set_delta_min(device);
        derivation.set_limits(device, entries, &worst);
        if !derivation.include_failed_checks() {
            return Ok(derivation);
        }
    }
}

fn governing_densities(device: &Device, densities: &RatedDensities) -> Result<GoverningDensities, Problems> {
    let in_state = |state| {
        let worst = densities.indexed().map(|(entry, rated)| worst_density(device, state, entry, rated));
        Problems::gather(worst).map(|worst| Per::starting_at(densities.span().first(), worst))
    };
    Ok(Problems::gather(device.states.indices().map(in_state))?.into())
}

fn worst_density(
    device: &Device,
    state: StateIndex,
    entry: EntryIndex,
    densities: &[RatedDensity],
) -> Result<RatedDensity> {
    match governing(limiting(device, state, device.codebook.section_of(entry), densities)) {
        Some(worst) if worst.share_of_target().is_normal() => Ok(worst.clone()),
        _ => {
            let name = device.in_state(device.entry_name(entry), state);
            let cause = format!("the power density of {name} is zero on every surface, so it has no limit");
            Err(device.beam(entry).problem(cause, "check its weights, its exports and the surfaces' normals"))
        }
    }
}

impl Derivation {
    fn without_limits(
        device: &Device,
        rules: &PdRules,
        comparisons: Per<ComparisonIndex, Comparison>,
        due: Vec<MeasurableCase>,
    ) -> Self {
        let mut by_key = IndexMap::new();
        let mut group_of_beam = HashMap::new();
        for (index, section) in device.codebook.sections.indexed() {
            for state in device.simulations_of(index) {
                for beam in section.beams.iter() {
                    let group = DeltaGroup::unmeasured(&device.codebook.beams[beam], index, state, rules);
                    let slot = by_key.entry(group.key());
                    group_of_beam.insert((beam, state), GroupIndex::new(slot.index()));
                    slot.or_insert(group);
                }
            }
        }
        let mut groups: Per<GroupIndex, DeltaGroup> = by_key.into_values().collect();
        for case in &due {
            let beam = device.codebook.entries[case.entry].first;
            groups[group_of_beam[&(beam, case.density.state)]].provisional = true;
        }
        let rules = rules.clone();
        Self { rules, by_state: Per::default(), limits: Per::default(), groups, comparisons, due, group_of_beam }
    }

    fn set_delta_min(&mut self, device: &Device) {
        for group in self.groups.indices() {
            let counts = |(_, comparison): &(ComparisonIndex, &Comparison)| {
                comparison.in_delta_min && self.group_of_measurement(device, &comparison.measurement) == group
            };
            let members = self.comparisons.indexed().filter(counts);
            let deltas = members.filter_map(|(index, comparison)| Some((index, comparison.delta()?)));
            if let Some((set_by, smallest)) = highest(deltas, |(_, delta)| -delta.0) {
                self.groups[group].set_delta_min(smallest, set_by);
            }
        }
    }

    fn set_limits(&mut self, device: &Device, entries: Span<EntryIndex>, worst: &GoverningDensities) {
        let limit = |state, entry| self.limit(device, device.codebook.entries[entry], state, &worst[state][entry]);
        self.by_state = worst.span().map(|state| entries.map(|entry| limit(state, entry)));
        let lowest = entries.iter().filter_map(|entry| lowest_of_states(self.limits_of(entry)));
        self.limits = Per::starting_at(entries.first(), lowest.collect());
        for comparison in self.comparisons.iter_mut() {
            let entry = comparison.measurement.entry;
            comparison.scale_to_limit(device, self.by_state.iter().map(|limits| &limits[entry]));
        }
    }

    /// A check that reaches the design target at its beam's limit joins delta_min. Returns whether any did.
    ///
    /// A back-off is disregarded here. It would otherwise keep the check out, and so raise the limits of other beams.
    fn include_failed_checks(&mut self) -> bool {
        let mut has_any_joined = false;
        for comparison in self.comparisons.iter_mut() {
            let is_a_waiting_check = comparison.measurement.purpose == Purpose::Check && !comparison.in_delta_min;
            if is_a_waiting_check && comparison.fails_without_backoff && comparison.delta().is_some() {
                comparison.in_delta_min = true;
                has_any_joined = true;
            }
        }
        has_any_joined
    }

    /// Returns the group with the smaller correction, or else the smaller delta_min. A missing one is the smallest.
    fn stricter(&self, first: GroupIndex, second: GroupIndex) -> GroupIndex {
        let rank = |group: GroupIndex| (self.groups[group].correction, self.groups[group].delta_min);
        if rank(second) < rank(first) { second } else { first }
    }

    /// Returns the limit of one beam, or of any two beams of a module, whose governing density is `worst`.
    fn limit(&self, device: &Device, beams: CodebookEntry, state: StateIndex, worst: &RatedDensity) -> PowerLimit {
        let group_of = |beam| self.group_of(beam, worst.state);
        let first_group = group_of(beams.first);
        let group = beams.second.map_or(first_group, |partner| self.stricter(first_group, group_of(partner)));
        let correction = self.groups[group].correction;
        let sim_power = device.bands[device.codebook.beams[beams.first].band].sim_power;
        let scaling_factor = worst.share_of_target().recip();
        let corrected = sim_power.plus(Db::from_ratio(scaling_factor) + correction);
        let applied = largest_backoff(&self.rules.backoffs, device, beams, state);
        let backoff = applied.map_or(Db(0.0), |backoff| backoff.amount);
        let unrounded = corrected.plus(Db(-backoff.0));
        PowerLimit {
            beams,
            state,
            worst: worst.clone(),
            sim_power,
            scaling_factor,
            group,
            correction,
            backoff,
            backoff_reason: applied.map(|backoff| backoff.reason.clone()),
            provisional: beams.beams().any(|beam| self.groups[group_of(beam)].provisional),
            unrounded,
            rounded: unrounded.rounded_down(self.rules.round),
            without_backoff: corrected.rounded_down(self.rules.round),
        }
    }

    /// Returns the limit that these densities would give to any beam or two beams of a module. That is its limit in
    /// `state` or, if none is chosen, its lowest in any state.
    pub fn limit_for(
        &self,
        device: &Device,
        beams: CodebookEntry,
        state: Option<StateIndex>,
        densities: &[RatedDensity],
    ) -> Option<PowerLimit> {
        let section = self.groups[self.group_of(beams.first, densities.first()?.state)].section;
        let mut limits = Vec::new();
        for state in device.chosen_states(state) {
            limits.push(self.limit(device, beams, state, governing(limiting(device, state, section, densities))?));
        }
        lowest_of_states(limits.iter())
    }

    /// Returns the limits of the chosen state or, if none is chosen, each beam's and pair's lowest.
    pub fn limits_in(&self, chosen: Option<StateIndex>) -> &PowerLimits {
        chosen.map_or(&self.limits, |state| &self.by_state[state])
    }

    /// Returns the limit of a beam or pair in each state.
    pub fn limits_of(&self, entry: EntryIndex) -> impl Iterator<Item = &PowerLimit> + Clone {
        self.by_state.iter().map(move |limits| &limits[entry])
    }

    /// Returns the group whose delta_min applies to a beam in one of its simulations.
    pub fn group_of(&self, beam: BeamIndex, simulated_state: Option<StateIndex>) -> GroupIndex {
        self.group_of_beam[&(beam, simulated_state)]
    }

    /// A measured pair is counted with its first beam. It never enters delta_min.
    pub fn group_of_measurement(&self, device: &Device, measurement: &PdMeasurement) -> GroupIndex {
        self.group_of(device.codebook.entries[measurement.entry].first, measurement.state)
    }
}

/// Returns the beam or pair with the lowest limit. Of several with the same limit, it returns the first.
pub(crate) fn lowest_entry(limits: &PowerLimits, entries: impl IntoIterator<Item = EntryIndex>) -> Option<EntryIndex> {
    highest(entries, |&entry| -limits[entry].unrounded.0)
}
