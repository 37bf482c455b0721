//! `[pd.surfaces]`: where each surface of a module lies, and what its files call it.

use indexmap::{IndexMap, IndexSet};

use super::document::Value;
use crate::density::Normal;
use crate::device::Device;
use crate::field::Slice;
use crate::finding::{Finding, Severity};
use crate::index::{SectionIndex, SurfaceIndex};
use crate::names::{Kind, is_a_slip_for};

/// What `[pd.surfaces]` says of one.
#[derive(Clone, Copy)]
pub(super) struct Geometry<'a> {
    pub normal: Option<Normal>,
    pub slice: Option<Slice>,
    /// What `{surface}` stands for in a path.
    pub file: Option<&'a str>,
}

impl<'a> Geometry<'a> {
    const UNSTATED: Self = Self { normal: None, slice: None, file: None };

    /// A surface is its normal, or a table of its normal, its slice of a volume and its name in paths.
    fn read(value: Value<'a>) -> Self {
        if !value.is_table() {
            return Self { normal: value.parsed(), ..Self::UNSTATED };
        }
        let Some(table) = value.section(&["normal", "slice", "file"]) else { return Self::UNSTATED };
        Self {
            normal: table.get("normal").and_then(Value::parsed),
            slice: table.get("slice").and_then(Value::parsed),
            file: table.get("file").and_then(Value::name),
        }
    }
}

/// One surface of one module in one band.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub section: SectionIndex,
    pub surface: SurfaceIndex,
    pub geometry: Geometry<'a>,
}

pub(super) fn places<'a>(surfaces: Option<Value<'a>>, device: &Device) -> Vec<Place<'a>> {
    let mut stated = IndexMap::new();
    if let Some(entries) = surfaces.and_then(Value::entries) {
        stated.extend(entries.into_iter().map(|value| (value.key, Geometry::read(value))));
    }
    let mut places = Vec::new();
    for (section, own) in device.codebook.sections.indexed() {
        for (surface, face) in device.module_of(own).surfaces.indexed() {
            let position = Kind::Surface.position(&face.name, stated.keys().copied());
            places.push(Place { section, surface, geometry: position.map_or(Geometry::UNSTATED, |at| stated[at]) });
        }
    }
    places
}

/// An entry may be for a surface that no module lists. One that nearly names a listed surface was meant for that.
pub(super) fn misspelt_surfaces(surfaces: Option<Value>, device: &Device) -> Option<Finding> {
    const MESSAGE: &str = "This key of [pd.surfaces] is no module's surface, so nothing under it is used. \
        Correct it, or remove it.";
    let listed: IndexSet<&str> = device.modules.iter().flat_map(|module| module.surface_names()).collect();
    let entries = surfaces.filter(|table| table.is_table())?.entries()?;
    let keys = || entries.iter().map(|entry| entry.key);
    let entry_of = |surface: &str| Kind::Surface.position(surface, keys());
    let mut places = Vec::new();
    for (position, key) in keys().enumerate() {
        if listed.iter().any(|surface| entry_of(surface) == Some(position)) {
            continue;
        }
        if let Some(meant) = listed.iter().find(|surface| is_a_slip_for(key, surface, entry_of(surface).is_none())) {
            places.push(format!("{key} (for {meant}?)"));
        }
    }
    Finding::grouped(Severity::Warning, "surface-misspelt", &places, MESSAGE)
}
