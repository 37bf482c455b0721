//! The leading columns and the order of surfaces that the tables of the PD Char share.

use glam::DVec3;
use indexmap::IndexMap;

use super::blocks::TableBuilder;
use super::phrases::{capitalized, fixed, or_dash};
use crate::codebook::ModuleCodebook;
use crate::device::Device;
use crate::index::{SectionIndex, StateIndex};
use crate::limits::DeltaGroup;
use crate::report::contents::PdReport;

const HANDSET_FACES: [&str; 6] = ["front", "back", "left", "right", "top", "bottom"];

fn face_position(name: &str) -> Option<usize> {
    HANDSET_FACES.iter().position(|face| face.eq_ignore_ascii_case(name))
}

/// Returns the surfaces of all modules. The faces of a handset come first, in their usual order.
pub(crate) fn surface_names<'a>(pd: &PdReport<'a>) -> Vec<&'a str> {
    let mut names = Vec::from_iter(pd.results.surface_names());
    names.sort_by_key(|name| face_position(name).unwrap_or(HANDSET_FACES.len()));
    names
}

/// Returns `surface_names` and the other faces, as a reviewer looks for them. With a housing, `directions` names those.
/// Without one, they are known only if all surfaces are faces of a handset.
pub(crate) fn surface_names_with_all_faces<'a>(
    pd: &PdReport<'a>,
    directions: &'a IndexMap<String, DVec3>,
) -> Vec<&'a str> {
    let mut names = surface_names(pd);
    if pd.device.has_housing() {
        names.extend(Vec::from_iter(directions.keys().map(String::as_str).filter(|name| !names.contains(name))));
    } else if names.iter().all(|name| face_position(name).is_some()) {
        let others = HANDSET_FACES.into_iter().filter(|face| names.iter().all(|name| !name.eq_ignore_ascii_case(face)));
        names.extend(Vec::from_iter(others));
    }
    names.sort_by_key(|name| face_position(name).unwrap_or(HANDSET_FACES.len()));
    names
}

/// Starts a table with a row per band and module.
pub(crate) fn per_section<'a>(device: &'a Device, label: &str, caption: &str) -> TableBuilder<&'a ModuleCodebook> {
    TableBuilder::new(label, caption, &device.codebook.sections)
        .column("Band", |section| device.bands[section.band].name.clone())
        .column("Module", |section| device.modules[section.module].name.clone())
}

/// One band and module in one state.
#[derive(Clone, Copy)]
pub(crate) struct SectionInState<'a> {
    pub state: StateIndex,
    pub index: SectionIndex,
    pub section: &'a ModuleCodebook,
}

impl<'a> SectionInState<'a> {
    /// Returns the sections of the first state, then those of the next.
    pub fn all(device: &'a Device) -> impl Iterator<Item = Self> {
        let sections = &device.codebook.sections;
        device
            .states
            .indices()
            .flat_map(move |state| sections.indexed().map(move |(index, section)| Self { state, index, section }))
    }

    pub fn name(self, device: &Device) -> String {
        let name = device.section_name(self.section);
        device.state_name(self.state).map_or(name.clone(), |state| format!("{name} in the state {state}"))
    }
}

/// Starts a table with a row per state, band and module.
pub(crate) fn per_state_and_section<'a>(
    device: &'a Device,
    label: &str,
    caption: &str,
) -> TableBuilder<SectionInState<'a>> {
    TableBuilder::new(label, caption, SectionInState::all(device))
        .column("State", |row| or_dash(device.state_name(row.state)))
        .column("Band", |row| device.bands[row.section.band].name.clone())
        .column("Module", |row| device.modules[row.section.module].name.clone())
}

/// Starts a table with a row per group of beams that share a Δmin.
pub(crate) fn per_group<'a>(pd: &PdReport<'a>, label: &str, caption: &str) -> TableBuilder<&'a DeltaGroup> {
    TableBuilder::new(label, caption, &pd.derivation.groups)
        .column("Band", |group| pd.device.bands[group.band].name.clone())
        .column("Module", |group| pd.device.modules[group.module].name.clone())
        .column("State", |group| state_or_all(pd.device, group.state))
        .column("Antenna type", |group| capitalized(&group.ant_type))
        .column("Polarization", |group| group.polarization.clone())
        .column("Δmin (dB)", |group| fixed(group.delta_min.map(|delta| delta.0), 2))
}

/// Names the state of a simulation. The cell is empty, and so its column left out, if no simulation differs by state.
pub(crate) fn state_or_all(device: &Device, simulated: Option<StateIndex>) -> String {
    let shared = if device.simulated_per_state.is_empty() { "" } else { "All" };
    device.state_name(simulated).unwrap_or(shared).to_owned()
}
