//! The test plan: the validations and checks that are still to be measured.

use super::derive::Derivation;
use super::measurement::Purpose;
use super::power_limit::PowerLimit;
use super::rating::{RatedDensities, RatedDensity, highest};
use super::validation::EQUIVALENT_TO_WORST;
use crate::device::{Device, SurfaceRole};
use crate::index::{ChannelIndex, EntryIndex, SectionIndex, StateIndex, SurfaceIndex};
use crate::units::Dbm;

#[derive(Clone, Debug)]
pub(crate) struct PlanItem {
    pub entry: EntryIndex,
    /// The state to measure in. A validation that all states share has none.
    pub state: Option<StateIndex>,
    pub channel: ChannelIndex,
    pub surface: SurfaceIndex,
    pub area_cm2: f64,
    is_over_main_area: bool,
    pub power: Dbm,
    pub purpose: Purpose,
    pub expected_w_m2: f64,
    /// A check is made at its beam's final limit, so it waits while that is provisional.
    pub is_due_later: bool,
}

impl PlanItem {
    fn validation(device: &Device, entry: EntryIndex, density: &RatedDensity) -> Self {
        Self {
            entry,
            state: density.state,
            channel: density.channel,
            surface: density.surface,
            area_cm2: density.area_cm2,
            is_over_main_area: true,
            power: device.band(entry).sim_power,
            purpose: Purpose::Validation,
            expected_w_m2: density.pd_w_m2,
            is_due_later: false,
        }
    }

    fn check(device: &Device, beam: &BeamAtLimit, is_over_main_area: bool) -> Self {
        Self {
            state: Some(beam.limit.state),
            is_over_main_area,
            power: beam.limit.rounded,
            purpose: Purpose::Check,
            expected_w_m2: beam.exposure_w_m2,
            is_due_later: beam.limit.provisional,
            ..Self::validation(device, beam.entry, beam.density)
        }
    }

    /// Returns a name such as `n261 QTM0 beam 26 on front (check)`.
    pub(super) fn name(&self, device: &Device) -> String {
        let case = device.in_state(device.case_name(self.entry, self.surface), self.state);
        let area = if self.is_over_main_area { String::new() } else { format!(" over {} cm2", self.area_cm2) };
        format!("{case} ({}{area})", self.purpose)
    }
}

/// One surface of one simulation of a section.
#[derive(Clone, Copy)]
struct PlannedSurface {
    section: SectionIndex,
    simulated_state: Option<StateIndex>,
    surface: SurfaceIndex,
}

impl PlannedSurface {
    fn has(self, density: &RatedDensity) -> bool {
        density.state == self.simulated_state && density.surface == self.surface
    }
}

/// The channel and the averaging area of a check.
#[derive(Clone, Copy)]
struct CheckCondition {
    channel: ChannelIndex,
    area_cm2: f64,
}

/// A single beam on one surface, at its highest limit among the states in which that surface sets limits.
struct BeamAtLimit<'a> {
    entry: EntryIndex,
    density: &'a RatedDensity,
    limit: &'a PowerLimit,
    exposure_w_m2: f64,
    without_backoff_w_m2: f64,
}

struct Planner<'a> {
    device: &'a Device,
    densities: &'a RatedDensities,
    derivation: &'a Derivation,
}

pub(crate) fn test_plan(device: &Device, densities: &RatedDensities, derivation: &Derivation) -> Vec<PlanItem> {
    let planner = Planner { device, densities, derivation };
    let mut plan = Vec::new();
    for (index, section) in device.sections_of(densities.span()) {
        let due = Vec::from_iter(derivation.due.iter().filter(|case| section.entries.contains(case.entry)));
        plan.extend(due.iter().map(|case| PlanItem::validation(device, case.entry, &case.density)));
        for simulated_state in device.simulations_of(index) {
            for surface in device.module_of(section).surfaces.indices() {
                let at = PlannedSurface { section: index, simulated_state, surface };
                let has_a_validation_due = due.iter().any(|case| at.has(&case.density));
                plan.extend(planner.checks(at, has_a_validation_due));
            }
        }
    }
    plan
}

impl<'a> Planner<'a> {
    /// A validation is made over the main area, so it stands in for that check of its surface.
    fn checks(&self, at: PlannedSurface, has_a_validation_due: bool) -> Vec<PlanItem> {
        let mut checks = Vec::new();
        for (position, condition) in self.conditions(at).into_iter().enumerate() {
            let is_over_main_area = position == 0;
            if is_over_main_area && has_a_validation_due {
                continue;
            }
            let beams = self.beams_at_limit(at, condition);
            checks.extend(self.check_due(&beams).map(|beam| PlanItem::check(self.device, beam, is_over_main_area)));
        }
        checks
    }

    /// Returns the main area on the mid channel, and then each other area over which this surface sets a limit.
    fn conditions(&self, at: PlannedSurface) -> Vec<CheckCondition> {
        let section = &self.device.codebook.sections[at.section];
        let band = &self.device.bands[section.band];
        let mid = band.mid();
        let areas_on_mid_cm2 = self.derivation.rules.regime.areas_cm2(band.channels[mid].ghz);
        let mut conditions = vec![CheckCondition { channel: mid, area_cm2: areas_on_mid_cm2[0] }];
        let limits = self.derivation.by_state.iter().flat_map(|limits| limits.within(section.entries));
        for worst in limits.map(|limit| &limit.worst).filter(|worst| at.has(worst)) {
            if conditions.iter().all(|condition| condition.area_cm2 != worst.area_cm2) {
                let channel = if areas_on_mid_cm2.contains(&worst.area_cm2) { mid } else { worst.channel };
                conditions.push(CheckCondition { channel, area_cm2: worst.area_cm2 });
            }
        }
        conditions
    }

    /// Returns no beam if the surface sets limits in no state.
    fn beams_at_limit(&self, at: PlannedSurface, condition: CheckCondition) -> Vec<BeamAtLimit<'a>> {
        let is_wanted = |density: &&RatedDensity| {
            at.has(density) && density.channel == condition.channel && density.area_cm2 == condition.area_cm2
        };
        let at_limit = |entry: EntryIndex| {
            let density = self.densities[entry].iter().find(is_wanted)?;
            let sets_limits = |limit: &&PowerLimit| {
                self.device.density_role(limit.state, at.section, density) == SurfaceRole::SetsLimits
            };
            let limits = self.derivation.limits_of(entry).filter(sets_limits);
            let limit = highest(limits.clone(), |limit| limit.rounded.0)?;
            let without_backoff = highest(limits, |limit| limit.without_backoff.0)?.without_backoff;
            let without_backoff_w_m2 = density.pd_w_m2 * without_backoff.above(limit.sim_power).ratio();
            Some(BeamAtLimit {
                entry,
                density,
                limit,
                exposure_w_m2: limit.at_limit_w_m2(density),
                without_backoff_w_m2,
            })
        };
        self.device.codebook.sections[at.section].singles().iter().filter_map(at_limit).collect()
    }

    /// Returns the beam that exposes a surface most at its limit. No check is due if the surface already counts for
    /// delta_min, or if an equivalent beam has been measured on it. A later back-off of that beam voids no check.
    fn check_due<'b>(&self, beams: &'b [BeamAtLimit<'a>]) -> Option<&'b BeamAtLimit<'a>> {
        let worst = highest(beams, |beam| beam.exposure_w_m2)?;
        let most_without_backoff_w_m2 = beams.iter().map(|beam| beam.without_backoff_w_m2).fold(0.0, f64::max);
        let is_equivalent = |beam: &BeamAtLimit| {
            beam.exposure_w_m2 * EQUIVALENT_TO_WORST.ratio() >= worst.exposure_w_m2
                || beam.without_backoff_w_m2 * EQUIVALENT_TO_WORST.ratio() >= most_without_backoff_w_m2
        };
        let surface = self.device.surface_name(worst.entry, worst.density.surface);
        // A measurement for compliance cannot lower a limit as a check does, and so stands in for none.
        for comparison in
            self.derivation.comparisons.iter().filter(|row| row.measurement.purpose != Purpose::Compliance)
        {
            let measurement = &comparison.measurement;
            let is_the_same_case = measurement.surface == surface
                && measurement.state == worst.density.state
                && measurement.area_cm2 == worst.density.area_cm2;
            let measured = beams.iter().find(|beam| is_the_same_case && beam.entry == measurement.entry);
            if measured.is_some_and(|beam| comparison.in_delta_min || is_equivalent(beam)) {
                return None;
            }
        }
        Some(worst)
    }
}
