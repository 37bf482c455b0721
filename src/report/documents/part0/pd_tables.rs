//! The leading columns and the order of surfaces that the tables of the PD Char share.

use crate::codebook::ModuleCodebook;
use crate::device::Device;
use crate::limits::DeltaGroup;
use crate::report::contents::PdReport;
use crate::report::docx::blocks::TableBuilder;
use crate::report::docx::phrases::{capitalized, fixed};

const HANDSET_FACES: [&str; 6] = ["front", "back", "left", "right", "top", "bottom"];

fn face_position(name: &str) -> Option<usize> {
    HANDSET_FACES.iter().position(|face| face.eq_ignore_ascii_case(name))
}

/// Returns the surfaces of all modules. The faces of a handset come first, in their usual order.
pub(super) fn surface_names<'a>(pd: &PdReport<'a>) -> Vec<&'a str> {
    let mut names = Vec::from_iter(pd.results.surface_names());
    names.sort_by_key(|name| face_position(name).unwrap_or(HANDSET_FACES.len()));
    names
}

/// Returns `surface_names`. If they are all faces of a handset, it adds the other faces, as a reviewer looks for them.
pub(super) fn surface_names_with_all_faces<'a>(pd: &PdReport<'a>) -> Vec<&'a str> {
    let mut names = surface_names(pd);
    if names.iter().all(|name| face_position(name).is_some()) {
        let others = HANDSET_FACES.into_iter().filter(|face| names.iter().all(|name| !name.eq_ignore_ascii_case(face)));
        names.extend(Vec::from_iter(others));
        names.sort_by_key(|name| face_position(name));
    }
    names
}

/// Starts a table with a row per band and module.
pub(super) fn per_section<'a>(device: &'a Device, label: &str, caption: &str) -> TableBuilder<&'a ModuleCodebook> {
    TableBuilder::new(label, caption, &device.codebook.sections)
        .column("Band", |section| device.bands[section.band].name.clone())
        .column("Module", |section| device.modules[section.module].name.clone())
}

/// Starts a table with a row per group of beams that share a Δmin.
pub(super) fn per_group<'a>(pd: &PdReport<'a>, label: &str, caption: &str) -> TableBuilder<&'a DeltaGroup> {
    TableBuilder::new(label, caption, &pd.derivation.groups)
        .column("Band", |group| pd.device.bands[group.band].name.clone())
        .column("Module", |group| pd.device.modules[group.module].name.clone())
        .column("Antenna type", |group| capitalized(&group.ant_type))
        .column("Polarization", |group| group.polarization.clone())
        .column("Δmin (dB)", |group| fixed(group.delta_min.map(|delta| delta.0), 2))
}
