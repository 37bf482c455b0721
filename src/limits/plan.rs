//! What to measure next.

use super::derive::Derivation;
use super::device::{Density, Device, Purpose, highest};
use super::surfaces::at_limit;
use crate::codebook::Section;
use crate::units::{Db, Dbm};

/// A check of a beam this close to the surface's worst stands for the worst.
const AS_GOOD: Db = Db(0.1);

#[derive(Clone, Debug)]
pub(crate) struct Planned {
    pub entry: usize,
    pub channel: usize,
    pub surface: usize,
    pub power: Dbm,
    pub purpose: Purpose,
    pub expected_w_m2: f64,
}

pub(crate) fn test_plan(device: &Device, densities: &[Vec<Density>], derivation: &Derivation) -> Vec<Planned> {
    device.codebook.sections.iter().flat_map(|section| of_section(device, section, densities, derivation)).collect()
}

fn of_section(device: &Device, section: &Section, densities: &[Vec<Density>], derivation: &Derivation) -> Vec<Planned> {
    let (band, module) = (&device.bands[section.band], &device.modules[section.module]);
    let mid = band.mid();
    let measurable = |density: &&Density| {
        density.channel == mid
            && density.surface < module.limiting_surfaces
            && density.criterion.area_cm2 == device.rules.area_cm2
    };
    let cases: Vec<(usize, &Density)> = device
        .singles(section)
        .flat_map(|entry| densities[entry].iter().filter(measurable).map(move |density| (entry, density)))
        .collect();
    let planned = |&(entry, density): &(usize, &Density), power: Dbm, purpose| {
        let expected_w_m2 = density.pd_w_m2 * power.above(band.sim_power).ratio();
        Planned { entry, channel: mid, surface: density.surface, power, purpose, expected_w_m2 }
    };

    // As in filings, each polarization group's strongest beam is validated.
    let kind = |entry: usize| (&device.beam(entry).ant_type, &device.beam(entry).group);
    let unmeasured =
        device.singles(section).filter(|&entry| derivation.groups[derivation.group_of(device, entry)].provisional);
    let kinds: indexmap::IndexSet<_> = unmeasured.map(kind).collect();
    let strongest =
        |wanted| highest(cases.iter().filter(|(entry, _)| kind(*entry) == wanted), |(_, density)| density.pd_w_m2);
    let mut plan: Vec<Planned> = kinds
        .into_iter()
        .filter_map(strongest)
        .map(|case| planned(case, band.sim_power, Purpose::Validation))
        .collect();

    let exposure = |&&(entry, density): &&(usize, &Density)| at_limit(device, &derivation.limits[entry], density);
    for (surface, name) in module.surfaces.iter().enumerate().take(module.limiting_surfaces) {
        let on_surface = cases.iter().filter(|(_, density)| density.surface == surface);
        let Some(worst) = highest(on_surface.clone(), exposure) else { continue };
        let is_near_worst = |entry| {
            on_surface.clone().any(|case| case.0 == entry && exposure(&case) * AS_GOOD.ratio() >= exposure(&worst))
        };
        let is_covered = derivation.comparisons.iter().any(|comparison| {
            let measurement = &comparison.measurement;
            section.entries.contains(&measurement.entry)
                && measurement.surface == *name
                && (comparison.in_delta_min || is_near_worst(measurement.entry))
        });
        if !is_covered && plan.iter().all(|planned| planned.surface != surface) {
            plan.push(planned(worst, derivation.limits[worst.0].rounded, Purpose::Check));
        }
    }
    plan
}
