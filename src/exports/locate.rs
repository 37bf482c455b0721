//! Locates each module and its surfaces against the housing, from what the project states and the exports show.

use glam::DVec3;
use indexmap::IndexMap;

use super::survey::SurveyedUnit;
use crate::device::{Device, DeviceLayout, ModuleLayout};
use crate::index::{SectionIndex, StateIndex};
use crate::project::Workload;

/// Covers the sections that these units are of or, if the densities come from a table, all sections.
pub(crate) fn locate_modules(workload: &Workload, units: &[SurveyedUnit]) -> DeviceLayout {
    let device = workload.device;
    let mut layout = DeviceLayout::default();
    for section in device.codebook.sections.indices() {
        for state in device.simulations_of(section) {
            let is_of_module =
                |surveyed: &&SurveyedUnit| (surveyed.unit.section, surveyed.unit.state) == (section, state);
            let of_module: Vec<SurveyedUnit> = units.iter().filter(is_of_module).copied().collect();
            if !of_module.is_empty() || workload.units.is_empty() {
                layout.modules.insert((section, state), locate_module(device, section, state, &of_module));
            }
        }
    }
    layout
}

fn locate_module(
    device: &Device,
    section: SectionIndex,
    state: Option<StateIndex>,
    units: &[SurveyedUnit],
) -> ModuleLayout {
    let housing = device.housing_in(state);
    let section = &device.codebook.sections[section];
    let outward = device.module_of(section).surfaces.indexed().map(|(index, surface)| {
        let Some(SurveyedUnit { unit, survey }) = units.iter().find(|surveyed| surveyed.unit.surface == index) else {
            return device.shape.surface(&surface.name).outward;
        };
        let stated = || Some(unit.normal?.on(&survey.grid)?.sign * survey.grid.flat_direction());
        housing.map(|housing| housing.outward_normal(&survey.grid)).or_else(stated)
    });
    let strongest_mm = housing.zip(strongest_fields_mm(units)).map(|(housing, at_mm)| housing.nearest_point_mm(at_mm));
    ModuleLayout {
        housing,
        stated_position_mm: device.modules[section.module].position_mm,
        strongest_mm,
        outward: outward.collect(),
    }
}

/// Returns the mean, over the ports or beams, of the position at which each has its strongest field on any surface.
fn strongest_fields_mm(units: &[SurveyedUnit]) -> Option<DVec3> {
    let mut by_source = IndexMap::<_, (DVec3, f64)>::new();
    for SurveyedUnit { unit, survey } in units {
        for (source, export) in unit.sources.iter().zip(&survey.sources) {
            let Some((position_mm, e_v_m)) = export.strongest_e else { continue };
            let at_one_watt = e_v_m / source.incident_w.sqrt();
            let strongest = by_source.entry((unit.per_beam, &source.name)).or_insert((position_mm, at_one_watt));
            if at_one_watt > strongest.1 {
                *strongest = (position_mm, at_one_watt);
            }
        }
    }
    let sum_mm: DVec3 = by_source.values().map(|(position_mm, _)| position_mm).sum();
    (!by_source.is_empty()).then(|| sum_mm / by_source.len() as f64)
}
