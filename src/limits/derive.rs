//! Scaling factors, delta_min and the limits.

use indexmap::IndexMap;

use super::comparison::Comparison;
use super::device::{Density, Device, Measurement, governing, highest};
use super::group::Group;
use super::validation::{Case, still_due};
use crate::codebook::Entry;
use crate::problem::{Problems, Result};
use crate::units::{Db, Dbm};

#[derive(Clone, Debug)]
pub(crate) struct Limit {
    pub entry: usize,
    pub worst: Density,
    pub scaling_factor: f64,
    /// The group whose correction applies.
    pub group: usize,
    pub provisional: bool,
    pub unrounded: Dbm,
    pub rounded: Dbm,
}

#[derive(Debug)]
pub(crate) struct Derivation {
    /// One per entry of the codebook.
    pub limits: Vec<Limit>,
    pub groups: Vec<Group>,
    pub comparisons: Vec<Comparison>,
    /// The validations that are still to be measured.
    pub(super) due: Vec<Case>,
    group_of_beam: Vec<usize>,
}

/// `densities` holds, per entry of the codebook, its density on every channel and surface.
pub(crate) fn derive(
    device: &Device,
    densities: &[Vec<Density>],
    measurements: &[Measurement],
) -> Result<Derivation, Problems> {
    let worst = Problems::gather(densities.iter().enumerate().map(|(entry, own)| worst_density(device, entry, own)))?;
    let compare = |measurement: &Measurement| Comparison::new(device, &densities[measurement.entry], measurement);
    let comparisons = Problems::gather(measurements.iter().map(compare))?;
    let mut derivation = Derivation::without_limits(device, comparisons, still_due(device, densities, measurements));
    // Each round takes in at least one more check, and limits only fall.
    loop {
        derivation.set_delta_min(device);
        derivation.set_limits(device, &worst);
        if !derivation.take_in_failed_checks() {
            return Ok(derivation);
        }
    }
}

fn worst_density(device: &Device, entry: usize, densities: &[Density]) -> Result<Density> {
    let limiting = densities.iter().filter(|density| density.surface < device.module(entry).limiting_surfaces);
    match governing(limiting) {
        Some(worst) if worst.pd_w_m2.is_normal() && worst.share_of_target().is_normal() => Ok(worst.clone()),
        _ => {
            let name = device.entry_name(entry);
            let cause = format!("the power density of {name} is zero on every surface, so it has no limit");
            Err(device.beam(entry).problem(cause, "check its weights, its exports and the surfaces' normals"))
        }
    }
}

impl Derivation {
    fn without_limits(device: &Device, comparisons: Vec<Comparison>, due: Vec<Case>) -> Self {
        let mut groups = IndexMap::new();
        let mut group_of_beam = Vec::new();
        for beam in &device.codebook.beams {
            let own = Group::unmeasured(beam, device.rules.delta_min_per_group);
            let slot = groups.entry(own.key());
            group_of_beam.push(slot.index());
            slot.or_insert(own);
        }
        let mut groups: Vec<Group> = groups.into_values().collect();
        for (index, group) in groups.iter_mut().enumerate() {
            group.provisional =
                due.iter().any(|case| group_of_beam[device.codebook.entries[case.entry].first] == index);
        }
        Self { limits: Vec::new(), groups, comparisons, due, group_of_beam }
    }

    fn set_delta_min(&mut self, device: &Device) {
        for (index, group) in self.groups.iter_mut().enumerate() {
            let counts = |(_, comparison): &(usize, &Comparison)| {
                let beam = device.codebook.entries[comparison.measurement.entry].first;
                comparison.in_delta_min && self.group_of_beam[beam] == index
            };
            let members = self.comparisons.iter().enumerate().filter(counts);
            if let Some((set_by, smallest)) = highest(members, |(_, comparison)| -comparison.delta.0) {
                group.set_delta_min(smallest.delta, set_by, device.rules.txagc_uncertainty);
            }
        }
    }

    fn set_limits(&mut self, device: &Device, worst: &[Density]) {
        let limit = |(entry, worst)| self.limit(device, entry, device.codebook.entries[entry], worst);
        self.limits = worst.iter().enumerate().map(limit).collect();
        for comparison in &mut self.comparisons {
            let measurement = &comparison.measurement;
            let gain = self.limits[measurement.entry].rounded.above(measurement.power);
            comparison.at_limit_w_m2 = measurement.measured_w_m2 * gain.ratio();
        }
    }

    /// A check that reaches the design target at its beam's limit joins delta_min. Says whether any did.
    fn take_in_failed_checks(&mut self) -> bool {
        let mut has_any_joined = false;
        for comparison in &mut self.comparisons {
            if !comparison.in_delta_min && comparison.reaches_target() {
                comparison.in_delta_min = true;
                has_any_joined = true;
            }
        }
        has_any_joined
    }

    /// The smaller correction decides, then the smaller delta_min, with none the smallest.
    fn stricter(&self, first: usize, second: usize) -> usize {
        let rank = |group: usize| (self.groups[group].correction, self.groups[group].delta_min);
        if rank(second) < rank(first) { second } else { first }
    }

    /// The limit of these beams together, which lie in the band and module of `entry`.
    pub fn limit(&self, device: &Device, entry: usize, beams: Entry, worst: &Density) -> Limit {
        let own = self.group_of_beam[beams.first];
        let group = beams.second.map_or(own, |partner| self.stricter(own, self.group_of_beam[partner]));
        let scaling_factor = worst.share_of_target().recip();
        let headroom = Db::from_ratio(scaling_factor) + self.groups[group].correction;
        let unrounded = device.band(entry).sim_power.plus(headroom);
        Limit {
            entry,
            worst: worst.clone(),
            scaling_factor,
            group,
            provisional: beams.beams().any(|beam| self.groups[self.group_of_beam[beam]].provisional),
            unrounded,
            rounded: unrounded.rounded_down(device.rules.round),
        }
    }
}
