//! Where each module and each of its surfaces lies against the housing, as stated or as the exports show.

use glam::DVec3;
use indexmap::IndexMap;

use super::description::Device;
use super::housing::Housing;
use crate::field::{direction_text, is_same_direction};
use crate::index::{Per, SectionIndex, StateIndex, SurfaceIndex};
use crate::names::standard_surface;

const OPPOSITE_FACES: [(&str, &str); 3] = [("front", "back"), ("left", "right"), ("top", "bottom")];

/// One band and module in one simulation.
#[derive(Clone, Debug, Default)]
pub(crate) struct ModuleLayout {
    pub housing: Option<Housing>,
    pub stated_position_mm: Option<DVec3>,
    /// The point of the housing that is nearest to the module's strongest fields.
    pub strongest_mm: Option<DVec3>,
    /// The outward normal of each surface, where it is known.
    pub outward: Per<SurfaceIndex, Option<DVec3>>,
}

impl ModuleLayout {
    pub fn position_mm(&self) -> Option<DVec3> {
        self.stated_position_mm.or(self.strongest_mm)
    }

    /// Returns the distance from the module to the side of the housing that faces this way.
    pub fn distance_to_side_mm(&self, outward: DVec3) -> Option<f64> {
        Some(self.housing?.distance_to_side_mm(self.position_mm()?, outward))
    }
}

/// The layouts by section and simulated state. A device without a housing has them too, for the modules' positions.
#[derive(Debug, Default)]
pub(crate) struct DeviceLayout {
    pub modules: IndexMap<(SectionIndex, Option<StateIndex>), ModuleLayout>,
}

impl DeviceLayout {
    /// Returns the outward normal of each surface whose name stands for one direction throughout the device.
    /// With a housing, that includes a name for each of its six faces.
    pub fn directions(&self, device: &Device) -> IndexMap<String, DVec3> {
        let mut found = IndexMap::<&str, Vec<DVec3>>::new();
        for (&(section, _), layout) in &self.modules {
            let names = device.module_of(&device.codebook.sections[section]).surface_names();
            for (name, outward) in names.zip(&layout.outward) {
                found.entry(name).or_default().extend(outward);
            }
        }
        let mut directions = IndexMap::new();
        for (name, all) in found {
            let common = all.first().filter(|&&first| all.iter().all(|&other| is_same_direction(first, other)));
            directions.extend(common.map(|&outward| (name.to_owned(), outward)));
        }
        for face in Housing::FACES.into_iter().filter(|_| device.has_housing()) {
            let name = face_name(device, &directions, face);
            directions.entry(name).or_insert(face);
        }
        directions
    }

    /// Returns the user's name for one of the housing's faces or, failing that, its direction.
    pub fn face_name(&self, device: &Device, face: DVec3) -> String {
        face_name(device, &self.directions(device), face)
    }
}

fn face_name(device: &Device, listed: &IndexMap<String, DVec3>, face: DVec3) -> String {
    let stated = device.shape.surfaces.iter().filter_map(|(name, surface)| Some((name, surface.outward?)));
    let all = listed.iter().map(|(name, &outward)| (name, outward)).chain(stated);
    let name_of = |wanted: DVec3| {
        let facing = all.clone().filter(|&(_, outward)| is_same_direction(outward, wanted));
        facing.map(|(name, _)| name.as_str()).find(|name| device.shape.is_at_evaluation_distance(name))
    };
    let opposite_of = |name: &str| {
        let both_ways = OPPOSITE_FACES.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]);
        both_ways.into_iter().find(|&(one, _)| standard_surface(name) == Some(one)).map(|(_, other)| other)
    };
    name_of(face).or_else(|| opposite_of(name_of(-face)?)).map_or_else(|| direction_text(face), str::to_owned)
}
