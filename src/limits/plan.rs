//! What to measure next.

use super::derive::Derivation;
use super::measurement::Purpose;
use super::rating::{Densities, highest};
use super::validation::{AS_GOOD, Case, measurable_cases};
use crate::codebook::Section;
use crate::device::Device;
use crate::index::{ChannelIndex, EntryIndex, SurfaceIndex};
use crate::units::Dbm;

#[derive(Clone, Debug)]
pub(crate) struct Planned {
    pub entry: EntryIndex,
    pub channel: ChannelIndex,
    pub surface: SurfaceIndex,
    pub power: Dbm,
    pub purpose: Purpose,
    pub expected_w_m2: f64,
    /// A check is made at its beam's final limit, so it waits while that is provisional.
    pub is_due_later: bool,
}

impl Planned {
    fn new(device: &Device, case: &Case, power: Dbm, purpose: Purpose) -> Self {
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

    /// `n261 QTM0 beam 26 on front (check)`.
    pub(super) fn name(&self, device: &Device) -> String {
        format!("{} ({})", device.case_name(self.entry, self.surface), self.purpose)
    }
}

pub(crate) fn test_plan(device: &Device, densities: &Densities, derivation: &Derivation) -> Vec<Planned> {
    device
        .sections_of(densities.span())
        .flat_map(|section| of_section(device, section, densities, derivation))
        .collect()
}

fn of_section(device: &Device, section: &Section, densities: &Densities, derivation: &Derivation) -> Vec<Planned> {
    let sim_power = device.bands[section.band].sim_power;
    let mut plan = Vec::new();
    for case in derivation.due.iter().filter(|case| section.entries.contains(case.entry)) {
        plan.push(Planned::new(device, case, sim_power, Purpose::Validation));
    }
    let cases = measurable_cases(device, &derivation.rules, section, densities);
    for surface in device.module_of(section).surfaces.indices() {
        if plan.iter().any(|planned| planned.surface == surface) {
            continue;
        }
        let on_surface: Vec<&Case> = cases.iter().filter(|case| case.density.surface == surface).collect();
        if let Some(case) = check_due(device, derivation, &on_surface) {
            let limit = &derivation.limits[case.entry];
            let check = Planned::new(device, case, limit.rounded, Purpose::Check);
            plan.push(Planned { is_due_later: limit.provisional, ..check });
        }
    }
    plan
}

/// The beam that exposes a surface most at its limit, unless the surface is in delta_min or has had that check.
fn check_due<'a>(device: &Device, derivation: &Derivation, on_surface: &[&'a Case]) -> Option<&'a Case> {
    let exposure = |case: &Case| derivation.at_limit_w_m2(device, case.entry, &case.density);
    let worst = highest(on_surface.iter().copied(), |case| exposure(case))?;
    let surface = device.surface_name(worst.entry, worst.density.surface);
    for comparison in derivation.comparisons.iter().filter(|comparison| comparison.measurement.surface == surface) {
        let Some(measured) = on_surface.iter().find(|case| case.entry == comparison.measurement.entry) else {
            continue;
        };
        if comparison.in_delta_min || exposure(measured) * AS_GOOD.ratio() >= exposure(worst) {
            return None;
        }
    }
    Some(worst)
}
