//! Reports the surfaces that states leave out, since nothing then keeps their exposure under the limit.

use super::derive::Derivation;
use super::rating::{RatedDensities, RatedDensity};
use crate::device::{Device, SurfaceRole};
use crate::finding::Findings;
use crate::finding::about_limits::{SURFACE_LEFT_OUT, SURFACE_NOT_JUDGED};
use crate::index::{EntryIndex, SectionIndex, StateIndex, SurfaceIndex};

const JUDGED_IN_NO_STATE: &str = "No state judges these surfaces, so the limits do not keep the exposure there under \
    the exposure limit.";

const OVER_THE_LIMIT: &str = "At the limits of these states, a surface that they do not judge is predicted to be over \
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
                on_surface.any(|density| limit.predicted_w_m2(density) > density.criterion.target_w_m2)
            };
            if !device.states.indices().any(is_judged)
                && (in_module.sets_limits || section.entries.iter().any(exceeds_target))
            {
                let place = format!("{} {}", device.section_name(section), in_module.name);
                findings.record(SURFACE_NOT_JUDGED, place, JUDGED_IN_NO_STATE);
            }
            for state in device.states.indices().filter(|&state| !is_judged(state)) {
                if let Some(w_m2) = highest_over_limit_w_m2(device, state, index, surface, densities, derivation) {
                    let name = device.in_state(format!("{} {}", device.section_name(section), in_module.name), state);
                    findings.record(SURFACE_LEFT_OUT, format!("{name} ({w_m2:.1} W/m²)"), OVER_THE_LIMIT);
                }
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

/// Returns the highest density that is predicted on a surface at the limits of a state, if any exceeds the exposure
/// limit.
fn highest_over_limit_w_m2(
    device: &Device,
    state: StateIndex,
    section: SectionIndex,
    surface: SurfaceIndex,
    densities: &RatedDensities,
    derivation: &Derivation,
) -> Option<f64> {
    let simulated_state = device.simulation_for(state, section);
    let is_there = |density: &&RatedDensity| density.state == simulated_state && density.surface == surface;
    let mut over_limit_w_m2 = Vec::new();
    for entry in device.codebook.sections[section].entries.iter() {
        for density in densities[entry].iter().filter(is_there) {
            let predicted_w_m2 = derivation.by_state[state][entry].predicted_w_m2(density);
            over_limit_w_m2.extend((predicted_w_m2 > density.criterion.limit_w_m2).then_some(predicted_w_m2));
        }
    }
    over_limit_w_m2.into_iter().reduce(f64::max)
}
