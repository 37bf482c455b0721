//! Which validations are still due: one per polarization, with a strong beam, on the surface where it is strongest.

use indexmap::IndexMap;

use super::measurement::{Measurement, Purpose};
use super::rating::{Densities, Density, highest, limiting};
use super::regime::Rules;
use crate::codebook::Section;
use crate::device::Device;
use crate::index::EntryIndex;
use crate::units::Db;

/// Our choice: a beam or a surface this close to the worst stands for the worst.
pub(super) const AS_GOOD: Db = Db(0.1);

/// A weaker beam says too little of how the housing treats the beams that set the lowest limits. Our choice.
const STRONG_BEAM: Db = Db(3.0);

/// A single beam on one surface, as a laboratory can measure it.
#[derive(Clone, Debug)]
pub(super) struct Case {
    pub entry: EntryIndex,
    pub density: Density,
}

/// On the mid channel, over the project's own area, and on the surfaces that enter the limit.
pub(super) fn measurable_cases(device: &Device, rules: &Rules, section: &Section, densities: &Densities) -> Vec<Case> {
    let mid = device.bands[section.band].mid();
    let module = device.module_of(section);
    let mut cases = Vec::new();
    for entry in section.singles().iter() {
        for density in limiting(module, &densities[entry]) {
            let is_main_area = density.criterion.area_cm2 == rules.area_cm2;
            if density.channel == mid && is_main_area {
                cases.push(Case { entry, density: density.clone() });
            }
        }
    }
    cases
}

/// The strongest case of each antenna type and polarization that has not been validated there.
pub(super) fn still_due(
    device: &Device,
    rules: &Rules,
    densities: &Densities,
    measurements: &[Measurement],
) -> Vec<Case> {
    let mut due = Vec::new();
    for section in device.sections_of(densities.span()) {
        let mut by_polarization = IndexMap::<_, Vec<Case>>::new();
        for case in measurable_cases(device, rules, section, densities) {
            let beam = device.codebook.entries[case.entry].first;
            let key = (&device.codebook.beams[beam].ant_type, device.codebook.polarization(beam));
            by_polarization.entry(key).or_default().push(case);
        }
        for cases in by_polarization.values() {
            let Some(strongest) = highest(cases, |case| case.density.pd_w_m2) else { continue };
            if !measurements.iter().any(|measurement| validates(device, measurement, cases, strongest)) {
                due.push(strongest.clone());
            }
        }
    }
    due
}

/// `cases` are those of one polarization.
fn validates(device: &Device, measurement: &Measurement, cases: &[Case], strongest: &Case) -> bool {
    let on_its_surface =
        || cases.iter().filter(|case| device.surface_name(case.entry, case.density.surface) == measurement.surface);
    let is_within = |case: &Case, margin: Db| case.density.pd_w_m2 * margin.ratio() >= strongest.density.pd_w_m2;
    let is_the_strongest_surface = on_its_surface().any(|case| is_within(case, AS_GOOD));
    let is_a_strong_beam = on_its_surface().any(|case| case.entry == measurement.entry && is_within(case, STRONG_BEAM));
    measurement.purpose == Purpose::Validation && is_the_strongest_surface && is_a_strong_beam
}
