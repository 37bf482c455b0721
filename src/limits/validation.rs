//! Finds the validations that are still due. Each polarization needs one, with a strong beam, on the surface where it
//! is strongest.

use indexmap::IndexMap;

use super::measurement::{PdMeasurement, Purpose};
use super::rating::{RatedDensities, RatedDensity, highest};
use super::rules::PdRules;
use crate::device::{Device, SurfaceRole};
use crate::index::{EntryIndex, SectionIndex};
use crate::units::Db;

/// A beam or a surface this close to the worst may be measured in its place. The value is our choice.
pub(super) const EQUIVALENT_TO_WORST: Db = Db(0.1);

/// A validation needs a beam this close to the strongest, since a weaker one says too little of how the housing affects
/// the beams that get the lowest limits. The value is our choice.
const STRONG_BEAM: Db = Db(3.0);

/// A single beam on one surface, as a laboratory can measure it.
#[derive(Clone, Debug)]
pub(super) struct MeasurableCase {
    pub entry: EntryIndex,
    pub density: RatedDensity,
}

/// Returns the single beams on the mid channel and over the main area, on each surface that sets limits.
///
/// The module's own surfaces count even if no state judges them. So a state that sets its limits farther out keeps
/// the validation that was made near the housing.
fn measurable_cases(
    device: &Device,
    rules: &PdRules,
    index: SectionIndex,
    densities: &RatedDensities,
) -> Vec<MeasurableCase> {
    let section = &device.codebook.sections[index];
    let band = &device.bands[section.band];
    let mid = band.mid();
    let main_area_cm2 = rules.regime.main_area_cm2(band.channels[mid].ghz);
    let sets_limits = |density: &RatedDensity| {
        let in_state = |state| device.density_role(state, index, density) == SurfaceRole::SetsLimits;
        device.module_of(section).surfaces[density.surface].sets_limits || device.states.indices().any(in_state)
    };
    let mut cases = Vec::new();
    for entry in section.singles().iter() {
        for density in &densities[entry] {
            if density.channel == mid && density.area_cm2 == main_area_cm2 && sets_limits(density) {
                cases.push(MeasurableCase { entry, density: density.clone() });
            }
        }
    }
    cases
}

/// Returns the strongest case of each simulation, antenna type and polarization that has no validation there.
pub(super) fn due_validations(
    device: &Device,
    rules: &PdRules,
    densities: &RatedDensities,
    measurements: &[PdMeasurement],
) -> Vec<MeasurableCase> {
    let mut due = Vec::new();
    for (section, _) in device.sections_of(densities.span()) {
        let mut by_polarization = IndexMap::<_, Vec<MeasurableCase>>::new();
        for case in measurable_cases(device, rules, section, densities) {
            let beam = device.codebook.entries[case.entry].first;
            let key = (case.density.state, &device.codebook.beams[beam].ant_type, device.codebook.polarization(beam));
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

/// Whether a measurement validates the polarization that has these `cases`.
fn validates(
    device: &Device,
    measurement: &PdMeasurement,
    cases: &[MeasurableCase],
    strongest: &MeasurableCase,
) -> bool {
    let on_its_surface =
        || cases.iter().filter(|case| device.surface_name(case.entry, case.density.surface) == measurement.surface);
    let is_within =
        |case: &MeasurableCase, margin: Db| case.density.pd_w_m2 * margin.ratio() >= strongest.density.pd_w_m2;
    let is_the_strongest_surface = on_its_surface().any(|case| is_within(case, EQUIVALENT_TO_WORST));
    let is_a_strong_beam = on_its_surface().any(|case| case.entry == measurement.entry && is_within(case, STRONG_BEAM));
    let is_of_this_simulation = measurement.state == strongest.density.state;
    measurement.purpose == Purpose::Validation && is_of_this_simulation && is_the_strongest_surface && is_a_strong_beam
}
