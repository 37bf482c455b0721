//! What a project states about the device's shape: its housing, and where its surfaces lie.

use glam::DVec3;
use indexmap::IndexMap;

use super::housing::Housing;
use crate::names::NameKind;
use crate::units::{Unit, quantities};

/// The distance at which FCC Part 0 filings evaluate, such as that of FCC ID ZNFV600VM.
pub(crate) const USUAL_DISTANCE_MM: f64 = 2.0;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct StatedSurface {
    /// The outward normal, in global coordinates.
    pub outward: Option<DVec3>,
    /// The distance from the housing.
    pub distance_mm: Option<f64>,
}

#[derive(Debug)]
pub(crate) struct DeviceShape {
    pub housing: Option<Housing>,
    pub evaluation_distance_mm: f64,
    /// These may include surfaces that no module lists.
    pub surfaces: IndexMap<String, StatedSurface>,
}

impl Default for DeviceShape {
    fn default() -> Self {
        Self { housing: None, evaluation_distance_mm: USUAL_DISTANCE_MM, surfaces: IndexMap::new() }
    }
}

impl DeviceShape {
    pub fn surface(&self, name: &str) -> StatedSurface {
        let position = NameKind::Surface.position(name, self.surfaces.keys().map(String::as_str));
        position.map(|position| self.surfaces[position]).unwrap_or_default()
    }

    /// Returns how far a surface is meant to lie from the housing. Unless the project states that, a name such as
    /// `back_10mm` does. Any other surface lies at the evaluation distance.
    pub fn distance_mm(&self, surface: &str) -> f64 {
        self.surface(surface).distance_mm.or(length_in_name_mm(surface)).unwrap_or(self.evaluation_distance_mm)
    }

    /// Whether a surface is named as a farther plane of some face, as `back_10mm` is.
    pub fn is_a_farther_plane(&self, surface: &str) -> bool {
        length_in_name_mm(surface).is_some() && self.distance_mm(surface) > self.evaluation_distance_mm
    }

    pub fn is_at_evaluation_distance(&self, surface: &str) -> bool {
        self.distance_mm(surface) == self.evaluation_distance_mm
    }
}

fn length_in_name_mm(surface: &str) -> Option<f64> {
    // A name such as `z=-6mm` gives a coordinate, and no distance.
    if surface.contains('=') {
        return None;
    }
    // Names of files write 2.5 as 2p5.
    let mut name = surface.to_owned();
    for (at, _) in surface.match_indices('p') {
        let is_digit = |character: char| character.is_ascii_digit();
        if surface[..at].ends_with(is_digit) && surface[at + 1..].starts_with(is_digit) {
            name.replace_range(at..=at, ".");
        }
    }
    quantities(&name).iter().find_map(|length| length.value_in(Unit::Millimetres)).map(f64::abs)
}
