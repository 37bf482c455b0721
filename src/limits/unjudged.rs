//! Warns of surfaces that every state leaves out, since nothing then keeps their exposure under the limit.

use super::derive::Derivation;
use super::rating::RatedDensities;
use crate::device::{Device, SurfaceRole};
use crate::finding::Findings;
use crate::finding::about_limits::SURFACE_NOT_JUDGED;
use crate::index::EntryIndex;

const JUDGED_IN_NO_STATE: &str = "No state judges these surfaces, so the limits do not keep the exposure there under \
    the exposure limit.";

/// One of a module's `surfaces` must be judged in some state. Any other surface matters only if it exceeds the design
/// target, by the simulation or by a measurement.
pub(super) fn review_unjudged_surfaces(
    device: &Device,
    densities: &RatedDensities,
    derivation: &Derivation,
    findings: &mut Findings,
) {
    for (index, section) in device.sections_of(densities.span()) {
        for (surface, in_module) in device.module_of(section).surfaces.indexed() {
            let is_judged = |state| device.surface_role(state, index, surface) != SurfaceRole::NotJudged;
            let exceeds_target = |entry: EntryIndex| {
                let limit = &derivation.limits[entry];
                let mut on_surface = densities[entry].iter().filter(|density| density.surface == surface);
                on_surface.any(|density| limit.expected_w_m2(density) > density.criterion.target_w_m2)
            };
            if !device.states.indices().any(is_judged)
                && (in_module.sets_limits || section.entries.iter().any(exceeds_target))
            {
                let place = format!("{} {}", device.section_name(section), in_module.name);
                findings.record(SURFACE_NOT_JUDGED, place, JUDGED_IN_NO_STATE);
            }
        }
    }
    for row in derivation.comparisons.iter().filter(|row| row.judged_in.is_none() && row.reaches_target()) {
        let measurement = &row.measurement;
        let section = &device.codebook.sections[device.codebook.section_of(measurement.entry)];
        let place = format!("{} {}", device.section_name(section), measurement.surface);
        findings.record(SURFACE_NOT_JUDGED, device.in_state(place, measurement.state), JUDGED_IN_NO_STATE);
    }
}
