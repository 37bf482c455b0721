//! Each surface's exposure once the beams are held to their limits.

use super::derive::Limit;
use super::device::{Density, Device, highest};

/// The simulated density with the beam or pair at its limit.
pub(crate) fn at_limit(device: &Device, limit: &Limit, density: &Density) -> f64 {
    density.pd_w_m2 * limit.rounded.above(device.band(limit.entry).sim_power).ratio()
}

/// The beam or pair that exposes one surface of a module most, at its limit.
#[derive(Clone, Debug)]
pub(crate) struct SurfaceWorst {
    pub entry: usize,
    pub density: Density,
    pub at_limit_w_m2: f64,
    /// To the worst of the module's surfaces that enter the limit.
    pub ratio: f64,
}

pub(crate) fn surface_ratios(device: &Device, densities: &[Vec<Density>], limits: &[Limit]) -> Vec<SurfaceWorst> {
    let mut all = Vec::new();
    for section in &device.codebook.sections {
        let module = &device.modules[section.module];
        let worst_on = |surface: usize| {
            let cases =
                section.entries.clone().flat_map(|entry| densities[entry].iter().map(move |density| (entry, density)));
            // The unrounded limit, so that rounding does not choose among equals.
            let share = |&(entry, density): &(usize, &Density)| {
                density.share_of_target() * limits[entry].unrounded.milliwatts()
            };
            let (entry, density) =
                highest(cases.filter(|(_, density)| density.surface == surface), |case| (share(case) * 1e9).round())?;
            Some(SurfaceWorst {
                entry,
                density: density.clone(),
                at_limit_w_m2: at_limit(device, &limits[entry], density),
                ratio: share(&(entry, density)),
            })
        };
        let mut surfaces: Vec<SurfaceWorst> = (0..module.surfaces.len()).filter_map(worst_on).collect();
        let worst = surfaces.iter().take(module.limiting_surfaces).fold(0.0, |worst, surface| surface.ratio.max(worst));
        surfaces.iter_mut().for_each(|surface| surface.ratio /= worst);
        all.append(&mut surfaces);
    }
    all
}
