//! Derives the scaling factors, delta_min and the limits.

use indexmap::IndexMap;

use super::comparison::Comparison;
use super::group::DeltaGroup;
use super::measurement::PdMeasurement;
use super::rating::{RatedDensities, RatedDensity, governing, highest, limiting};
use super::regime::PdRules;
use super::validation::{MeasurableCase, due_validations};
use crate::codebook::CodebookEntry;
use crate::device::Device;
use crate::index::{BeamIndex, ComparisonIndex, EntryIndex, GroupIndex, Per, Span, TypedIndex};
use crate::problem::{Problems, Result};
use crate::units::{Db, Dbm};

/// The `input.power.limit` of one beam or pair, with the values that it was derived from.
#[derive(Clone, Debug)]
pub(crate) struct PowerLimit {
    pub beams: CodebookEntry,
    pub worst: RatedDensity,
    pub scaling_factor: f64,
    /// The group whose correction applies.
    pub group: GroupIndex,
    pub provisional: bool,
    pub unrounded: Dbm,
    pub rounded: Dbm,
}

#[derive(Debug)]
pub(crate) struct Derivation {
    /// The rules under which the limits were derived.
    pub rules: PdRules,
    pub limits: Per<EntryIndex, PowerLimit>,
    pub groups: Per<GroupIndex, DeltaGroup>,
    pub comparisons: Per<ComparisonIndex, Comparison>,
    /// The validations that are still to be measured.
    pub(super) due: Vec<MeasurableCase>,
    group_of_beam: Per<BeamIndex, GroupIndex>,
}

/// Derives the limits of the sections that `densities` covers. The limits of one section depend on no other section.
pub(crate) fn derive(
    device: &Device,
    rules: &PdRules,
    densities: &RatedDensities,
    measurements: &[PdMeasurement],
) -> Result<Derivation, Problems> {
    let entries = densities.span();
    let worst = Problems::gather(densities.indexed().map(|(entry, rated)| worst_density(device, entry, rated)))?;
    let worst = Per::starting_at(entries.first(), worst);
    let covered = measurements.iter().filter(|measurement| entries.contains(measurement.entry));
    let comparisons =
        covered.map(|measurement| Comparison::new(device, rules, &densities[measurement.entry], measurement));
    let comparisons = Problems::gather(comparisons)?;
    let due = due_validations(device, rules, densities, measurements);
    let mut derivation = Derivation::without_limits(device, rules, comparisons.into(), due);
    // The loop ends, since each round adds at least one check to delta_min, and limits only fall.
    loop {
        derivation.set_delta_min(device);
        derivation.set_limits(device, &worst);
        if !derivation.include_failed_checks() {
            return Ok(derivation);
        }
    }
}

fn worst_density(device: &Device, entry: EntryIndex, densities: &[RatedDensity]) -> Result<RatedDensity> {
    match governing(limiting(device.module(entry), densities)) {
        Some(worst) if worst.share_of_target().is_normal() => Ok(worst.clone()),
        _ => {
            let name = device.entry_name(entry);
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
        let mut group_of_beam = Per::default();
        for beam in &device.codebook.beams {
            let group = DeltaGroup::unmeasured(beam, rules.delta_min_per_group);
            let slot = by_key.entry(group.key());
            group_of_beam.push(GroupIndex::new(slot.index()));
            slot.or_insert(group);
        }
        let mut groups: Per<GroupIndex, DeltaGroup> = by_key.into_values().collect();
        for case in &due {
            let beam = device.codebook.entries[case.entry].first;
            groups[group_of_beam[beam]].provisional = true;
        }
        Self { rules: rules.clone(), limits: Per::default(), groups, comparisons, due, group_of_beam }
    }

    fn set_delta_min(&mut self, device: &Device) {
        for group in self.groups.indices() {
            let counts = |(_, comparison): &(ComparisonIndex, &Comparison)| {
                comparison.in_delta_min && self.group_of_measurement(device, &comparison.measurement) == group
            };
            let members = self.comparisons.indexed().filter(counts);
            let deltas = members.filter_map(|(index, comparison)| Some((index, comparison.delta()?)));
            if let Some((set_by, smallest)) = highest(deltas, |(_, delta)| -delta.0) {
                self.groups[group].set_delta_min(smallest, set_by, self.rules.txagc_uncertainty);
            }
        }
    }

    fn set_limits(&mut self, device: &Device, worst: &Per<EntryIndex, RatedDensity>) {
        self.limits = worst.span().map(|entry| self.limit(device, device.codebook.entries[entry], &worst[entry]));
        for comparison in self.comparisons.iter_mut() {
            let measurement = &comparison.measurement;
            let gain = self.limits[measurement.entry].rounded.above(measurement.power);
            comparison.at_limit_w_m2 = measurement.measured_w_m2 * gain.ratio();
        }
    }

    /// A check that reaches the design target at its beam's limit joins delta_min. Returns whether any did.
    fn include_failed_checks(&mut self) -> bool {
        let mut has_any_joined = false;
        for comparison in self.comparisons.iter_mut() {
            if !comparison.in_delta_min && comparison.reaches_target() && comparison.delta().is_some() {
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
    pub fn limit(&self, device: &Device, beams: CodebookEntry, worst: &RatedDensity) -> PowerLimit {
        let first_group = self.group_of_beam[beams.first];
        let group = beams.second.map_or(first_group, |partner| self.stricter(first_group, self.group_of_beam[partner]));
        let sim_power = device.bands[device.codebook.beams[beams.first].band].sim_power;
        let scaling_factor = worst.share_of_target().recip();
        let unrounded = sim_power.plus(Db::from_ratio(scaling_factor) + self.groups[group].correction);
        PowerLimit {
            beams,
            worst: worst.clone(),
            scaling_factor,
            group,
            provisional: beams.beams().any(|beam| self.groups[self.group_of_beam[beam]].provisional),
            unrounded,
            rounded: unrounded.rounded_down(self.rules.round),
        }
    }

    /// Returns the gain from the simulated power to an entry's limit.
    pub fn gain_to_limit(&self, device: &Device, entry: EntryIndex) -> Db {
        self.limits[entry].rounded.above(device.band(entry).sim_power)
    }

    /// Returns the simulated density with the beam or pair at its limit.
    pub fn at_limit_w_m2(&self, device: &Device, entry: EntryIndex, density: &RatedDensity) -> f64 {
        density.pd_w_m2 * self.gain_to_limit(device, entry).ratio()
    }

    /// Returns the density that the device is expected to give at its limit. The limit's correction makes up for the
    /// housing, which the simulation lacks, so it is taken out again.
    pub fn expected_w_m2(&self, device: &Device, entry: EntryIndex, density: &RatedDensity) -> f64 {
        let correction = self.groups[self.limits[entry].group].correction;
        self.at_limit_w_m2(device, entry, density) / correction.ratio()
    }

    /// Returns the beam or pair with the lowest limit. Of several with the same limit, it returns the first.
    pub fn lowest(&self, entries: Span<EntryIndex>) -> Option<EntryIndex> {
        highest(entries.iter(), |&entry| -self.limits[entry].unrounded.0)
    }

    /// Returns the group whose delta_min a beam's measurements count for.
    pub fn group_of(&self, beam: BeamIndex) -> GroupIndex {
        self.group_of_beam[beam]
    }

    /// A measurement is always of a single beam.
    pub fn group_of_measurement(&self, device: &Device, measurement: &PdMeasurement) -> GroupIndex {
        self.group_of(device.codebook.entries[measurement.entry].first)
    }
}
