//! Each surface's exposure once the beams are held to their limits.

use super::derive::Derivation;
use super::rating::{Densities, Density, highest};
use crate::codebook::Section;
use crate::device::Device;
use crate::index::{EntryIndex, SurfaceIndex};

/// The beam or pair that exposes one surface of a module most, at its limit.
#[derive(Clone, Debug)]
pub(crate) struct SurfaceWorst {
    pub entry: EntryIndex,
    pub density: Density,
    pub at_limit_w_m2: f64,
    /// The same with the correction for the housing taken out.
    pub expected_w_m2: f64,
    /// To the worst of the module's surfaces that enter the limit.
    pub ratio: f64,
}

struct Exposure<'a> {
    entry: EntryIndex,
    density: &'a Density,
    /// In proportion to the share of the target at the unrounded limit, so that rounding does not choose among equals.
    size: f64,
}

pub(crate) fn surface_ratios(device: &Device, densities: &Densities, derivation: &Derivation) -> Vec<SurfaceWorst> {
    let mut all = Vec::new();
    for section in device.sections_of(densities.span()) {
        let surfaces = &device.module_of(section).surfaces;
        let worst: Vec<Exposure> =
            surfaces.indices().filter_map(|surface| worst_on(surface, section, densities, derivation)).collect();
        let limiting = worst.iter().filter(|exposure| surfaces[exposure.density.surface].sets_limits);
        let largest = limiting.map(|exposure| exposure.size).fold(0.0, f64::max);
        for Exposure { entry, density, size } in worst {
            all.push(SurfaceWorst {
                entry,
                density: density.clone(),
                at_limit_w_m2: derivation.at_limit_w_m2(device, entry, density),
                expected_w_m2: derivation.expected_w_m2(device, entry, density),
                ratio: size / largest,
            });
        }
    }
    all
}

fn worst_on<'a>(
    surface: SurfaceIndex,
    section: &Section,
    densities: &'a Densities,
    derivation: &Derivation,
) -> Option<Exposure<'a>> {
    let mut exposures = Vec::new();
    for entry in section.entries.iter() {
        let limit_mw = derivation.limits[entry].unrounded.milliwatts();
        for density in densities[entry].iter().filter(|density| density.surface == surface) {
            exposures.push(Exposure { entry, density, size: density.share_of_target() * limit_mw });
        }
    }
    // Every beam that this surface governs is at its target, and only the last bits differ.
    highest(exposures, |exposure| (exposure.size * 1e9).round())
}
