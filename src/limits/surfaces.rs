//! Finds the exposure of each surface with every beam at its limit.

use super::derive::Derivation;
use super::rating::{RatedDensities, RatedDensity, highest};
use crate::codebook::ModuleCodebook;
use crate::device::Device;
use crate::index::{EntryIndex, SurfaceIndex};

/// The beam or pair that exposes one surface of a module most, at its limit.
#[derive(Clone, Debug)]
pub(crate) struct SurfaceWorst {
    pub entry: EntryIndex,
    pub density: RatedDensity,
    pub at_limit_w_m2: f64,
    /// The density at the limit, with the correction for the housing taken out.
    pub expected_w_m2: f64,
    /// The ratio of this exposure to the highest among the module's surfaces that set limits.
    pub ratio: f64,
}

struct SurfaceExposure<'a> {
    entry: EntryIndex,
    density: &'a RatedDensity,
    /// The share of the design target times the limit in mW. The limit is unrounded, so that rounding does not choose
    /// among equal beams.
    score: f64,
}

pub(crate) fn surface_ratios(
    device: &Device,
    densities: &RatedDensities,
    derivation: &Derivation,
) -> Vec<SurfaceWorst> {
    let mut all = Vec::new();
    for section in device.sections_of(densities.span()) {
        let surfaces = &device.module_of(section).surfaces;
        let worst: Vec<SurfaceExposure> =
            surfaces.indices().filter_map(|surface| worst_on(surface, section, densities, derivation)).collect();
        let limiting = worst.iter().filter(|exposure| surfaces[exposure.density.surface].sets_limits);
        let largest = limiting.map(|exposure| exposure.score).fold(0.0, f64::max);
        for SurfaceExposure { entry, density, score } in worst {
            all.push(SurfaceWorst {
                entry,
                density: density.clone(),
                at_limit_w_m2: derivation.at_limit_w_m2(device, entry, density),
                expected_w_m2: derivation.expected_w_m2(device, entry, density),
                ratio: score / largest,
            });
        }
    }
    all
}

fn worst_on<'a>(
    surface: SurfaceIndex,
    section: &ModuleCodebook,
    densities: &'a RatedDensities,
    derivation: &Derivation,
) -> Option<SurfaceExposure<'a>> {
    let mut exposures = Vec::new();
    for entry in section.entries.iter() {
        let limit_mw = derivation.limits[entry].unrounded.milliwatts();
        for density in densities[entry].iter().filter(|density| density.surface == surface) {
            exposures.push(SurfaceExposure { entry, density, score: density.share_of_target() * limit_mw });
        }
    }
    // Every beam that this surface governs is at its target, and only the last bits differ.
    highest(exposures, |exposure| (exposure.score * 1e9).round())
}
