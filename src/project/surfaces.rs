//! `[pd.surfaces]`: where each surface of a module lies, and what its files call it.

use indexmap::{IndexMap, IndexSet};

use super::toml_reader::TomlValue;
use crate::density::Normal;
use crate::device::Device;
use crate::field::Slice;
use crate::finding::Finding;
use crate::finding::about_project::SURFACE_MISSPELT;
use crate::index::{SectionIndex, StateIndex, SurfaceIndex};
use crate::names::{NameKind, is_a_typo_of};

/// What `[pd.surfaces]` says of one surface.
#[derive(Clone, Copy, Default)]
pub(super) struct SurfaceGeometry<'a> {
    pub normal: Option<Normal>,
    pub slice: Option<Slice>,
    /// What `{surface}` stands for in a path.
    pub file: Option<&'a str>,
}

impl<'a> SurfaceGeometry<'a> {
    /// Reads a normal alone, or a table with the normal, the slice of a volume and the name in paths.
    fn read(value: TomlValue<'a>) -> Self {
        if !value.is_table() {
            return Self { normal: value.parsed(), ..Self::default() };
        }
        let Some(table) = value.section(&["normal", "slice", "file"]) else { return Self::default() };
        Self {
            normal: table.get("normal").and_then(TomlValue::parsed),
            slice: table.get("slice").and_then(TomlValue::parsed),
            file: table.get("file").and_then(TomlValue::name),
        }
    }
}

/// One surface of one module in one band.
#[derive(Clone, Copy)]
pub(super) struct ModulePlane<'a> {
    pub device: &'a Device,
    pub section: SectionIndex,
    /// The state that was simulated, or `None` if all states share the exports.
    pub state: Option<StateIndex>,
    pub surface: SurfaceIndex,
    pub name: &'a str,
    pub geometry: SurfaceGeometry<'a>,
}

pub(super) fn planes<'a>(surfaces: Option<TomlValue<'a>>, device: &'a Device) -> Vec<ModulePlane<'a>> {
    let entries = surfaces.and_then(TomlValue::entries).unwrap_or_default();
    let stated: IndexMap<_, _> = entries.into_iter().map(|value| (value.key, SurfaceGeometry::read(value))).collect();
    let mut planes = Vec::new();
    for (section, module_codebook) in device.codebook.sections.indexed() {
        for (surface, face) in device.module_of(module_codebook).surfaces.indexed() {
            let position = NameKind::Surface.position(&face.name, stated.keys().copied());
            let geometry = position.map(|position| stated[position]).unwrap_or_default();
            planes.push(ModulePlane { device, section, state: None, surface, name: &face.name, geometry });
        }
    }
    planes
}

/// Warns of a key that nearly names a listed surface. Any other key may be for a surface that no module lists.
pub(super) fn misspelt_surfaces(surfaces: Option<TomlValue>, device: &Device) -> Option<Finding> {
    let listed: IndexSet<&str> = device.modules.iter().flat_map(|module| module.surface_names()).collect();
    let entries = surfaces.filter(|table| table.is_table())?.entries()?;
    let keys = || entries.iter().map(|entry| entry.key);
    let entry_of = |surface: &str| NameKind::Surface.position(surface, keys());
    let mut places = Vec::new();
    for (position, key) in keys().enumerate() {
        if listed.iter().any(|surface| entry_of(surface) == Some(position)) {
            continue;
        }
        if let Some(meant) = listed.iter().find(|surface| is_a_typo_of(key, surface, entry_of(surface).is_none())) {
            places.push(format!("{key} (for {meant}?)"));
        }
    }
    SURFACE_MISSPELT.at_each(&places, "This key of [pd.surfaces] is no module's surface, so nothing under it is used.")
}
