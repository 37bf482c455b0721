//! The best of many beams in each direction.

use std::sync::Arc;

use super::map::SphereMap;
use crate::field::far::Sphere;

/// `Name` tells the beams apart, where that matters.
#[derive(Clone)]
pub(super) struct Best<Name = ()> {
    sphere: Arc<Sphere>,
    /// Both per direction, and empty before the first offer.
    values: Vec<f64>,
    names: Vec<Name>,
}

impl<Name: Copy> Best<Name> {
    pub fn new(sphere: &Arc<Sphere>) -> Self {
        Self { sphere: sphere.clone(), values: Vec::new(), names: Vec::new() }
    }

    /// A beam that gives `scale` times its gain. Of equals, the first stays.
    pub fn offer(&mut self, name: Name, gain: &[f64], scale: f64) {
        self.values.resize(gain.len(), 0.0);
        self.names.resize(gain.len(), name);
        for (direction, gain) in gain.iter().enumerate() {
            if scale * gain > self.values[direction] {
                self.values[direction] = scale * gain;
                self.names[direction] = name;
            }
        }
    }

    /// `None` if no beam was offered.
    pub fn map(&self) -> Option<SphereMap> {
        (!self.values.is_empty()).then(|| SphereMap::of_linear(&self.sphere, &self.values))
    }

    /// Per direction.
    pub fn into_names(self) -> Vec<Name> {
        self.names
    }
}
