//! Finds the exposure of each surface in each state, with every beam at its limit.

use super::derive::Derivation;
use super::power_limit::PowerLimit;
use super::rating::{RatedDensities, RatedDensity, highest};
use crate::device::{Device, SurfaceRole};
use crate::index::{EntryIndex, SectionIndex, StateIndex};

/// The beam or pair that exposes one surface of a module most, at its limit in one state.
#[derive(Clone, Debug)]
pub(crate) struct SurfaceWorst {
    pub state: StateIndex,
    pub entry: EntryIndex,
    pub density: RatedDensity,
    pub sets_limits: bool,
    pub at_limit_w_m2: f64,
    /// The density at the limit, with the correction for the housing taken out.
    pub predicted_w_m2: f64,
    /// The ratio of this exposure to the highest among the module's surfaces that set limits.
    pub ratio: f64,
}

struct SurfaceExposure<'a> {
    entry: EntryIndex,
    density: &'a RatedDensity,
    limit: &'a PowerLimit,
    role: SurfaceRole,
    /// The share of the design target times the limit in mW. The limit is unrounded, so that rounding does not choose
    /// among equal beams.
    score: f64,
}

/// Leaves out the surfaces that a state does not judge.
pub(crate) fn surface_ratios(
    device: &Device,
    densities: &RatedDensities,
    derivation: &Derivation,
) -> Vec<SurfaceWorst> {
    let mut all = Vec::new();
    for state in device.states.indices() {
        for (section, _) in device.sections_of(densities.span()) {
            let worst = worst_per_surface(device, state, section, densities, derivation);
            let limiting = worst.iter().filter(|exposure| exposure.role == SurfaceRole::SetsLimits);
            let largest = limiting.map(|exposure| exposure.score).fold(0.0, f64::max);
            for SurfaceExposure { entry, density, limit, role, score } in worst {
                all.push(SurfaceWorst {
                    state,
                    entry,
                    density: density.clone(),
                    sets_limits: role == SurfaceRole::SetsLimits,
                    at_limit_w_m2: limit.at_limit_w_m2(density),
                    predicted_w_m2: limit.predicted_w_m2(density),
                    ratio: score / largest,
                });
            }
        }
    }
    all
}

fn worst_per_surface<'a>(
    device: &Device,
    state: StateIndex,
    index: SectionIndex,
    densities: &'a RatedDensities,
    derivation: &'a Derivation,
) -> Vec<SurfaceExposure<'a>> {
    let section = &device.codebook.sections[index];
    let mut per_surface = device.module_of(section).surfaces.span().map(|_| Vec::new());
    for entry in section.entries.iter() {
        let limit = &derivation.by_state[state][entry];
        let limit_mw = limit.unrounded.milliwatts();
        for density in &densities[entry] {
            let role = device.density_role(state, index, density);
            if role != SurfaceRole::NotJudged {
                let score = density.share_of_target() * limit_mw;
                per_surface[density.surface].push(SurfaceExposure { entry, density, limit, role, score });
            }
        }
    }
    // Every beam that a surface governs is at its target, and only the last bits differ.
    let worst = |exposures: Vec<SurfaceExposure<'a>>| highest(exposures, |exposure| (exposure.score * 1e9).round());
    per_surface.into_iter().filter_map(worst).collect()
}
