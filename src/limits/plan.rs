//! The test plan: the validations and checks that are still to be measured.

use super::derive::Derivation;
use super::measurement::Purpose;
use super::rating::{RatedDensities, highest};
use super::validation::{EQUIVALENT_TO_WORST, MeasurableCase, measurable_cases};
use crate::codebook::ModuleCodebook;
use crate::device::Device;
use crate::index::{ChannelIndex, EntryIndex, SurfaceIndex};
use crate::units::Dbm;

#[derive(Clone, Debug)]
pub(crate) struct PlanItem {
    pub entry: EntryIndex,
    pub channel: ChannelIndex,
    pub surface: SurfaceIndex,
    pub power: Dbm,
    pub purpose: Purpose,
    pub expected_w_m2: f64,
    /// A check is made at its beam's final limit, so it waits while that is provisional.
    pub is_due_later: bool,
}

impl PlanItem {
    fn new(device: &Device, case: &MeasurableCase, power: Dbm, purpose: Purpose) -> Self {
        let gain = power.above(device.band(case.entry).sim_power);
        Self {
            entry: case.entry,
            channel: case.density.channel,
            surface: case.density.surface,
            power,
            purpose,
            expected_w_m2: case.density.pd_w_m2 * gain.ratio(),
            is_due_later: false,
        }
    }

    /// Returns a name such as `n261 QTM0 beam 26 on front (check)`.
    pub(super) fn name(&self, device: &Device) -> String {
        format!("{} ({})", device.case_name(self.entry, self.surface), self.purpose)
    }
}

pub(crate) fn test_plan(device: &Device, densities: &RatedDensities, derivation: &Derivation) -> Vec<PlanItem> {
    let sections = device.sections_of(densities.span());
    sections.flat_map(|section| plan_section(device, section, densities, derivation)).collect()
}

fn plan_section(
    device: &Device,
    section: &ModuleCodebook,
    densities: &RatedDensities,
    derivation: &Derivation,
) -> Vec<PlanItem> {
    let sim_power = device.bands[section.band].sim_power;
    let mut plan = Vec::new();
    for case in derivation.due.iter().filter(|case| section.entries.contains(case.entry)) {
        plan.push(PlanItem::new(device, case, sim_power, Purpose::Validation));
    }
    let cases = measurable_cases(device, &derivation.rules, section, densities);
    for surface in device.module_of(section).surfaces.indices() {
        if plan.iter().any(|planned| planned.surface == surface) {
            continue;
        }
        let on_surface: Vec<&MeasurableCase> = cases.iter().filter(|case| case.density.surface == surface).collect();
        if let Some(case) = check_due(device, derivation, &on_surface) {
            let limit = &derivation.limits[case.entry];
            let check = PlanItem::new(device, case, limit.rounded, Purpose::Check);
            plan.push(PlanItem { is_due_later: limit.provisional, ..check });
        }
    }
    plan
}

/// Returns the beam that exposes a surface most at its limit. No check is due if the surface already counts for
/// delta_min, or if an equivalent beam has been measured on it.
fn check_due<'a>(
    device: &Device,
    derivation: &Derivation,
    on_surface: &[&'a MeasurableCase],
) -> Option<&'a MeasurableCase> {
    let exposure = |case: &MeasurableCase| derivation.at_limit_w_m2(device, case.entry, &case.density);
    let worst = highest(on_surface.iter().copied(), |case| exposure(case))?;
    let surface = device.surface_name(worst.entry, worst.density.surface);
    for comparison in derivation.comparisons.iter().filter(|comparison| comparison.measurement.surface == surface) {
        let Some(measured) = on_surface.iter().find(|case| case.entry == comparison.measurement.entry) else {
            continue;
        };
        if comparison.in_delta_min || exposure(measured) * EQUIVALENT_TO_WORST.ratio() >= exposure(worst) {
            return None;
        }
    }
    Some(worst)
}
