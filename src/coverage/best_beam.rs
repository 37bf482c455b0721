//! Tracks the best of many beams in each direction.

use std::sync::Arc;

use super::sphere_map::SphereMap;
use crate::field::far::Sphere;

/// The highest linear EIRP or gain so far in each direction. `Id` identifies the beam that gives it, where needed.
#[derive(Clone)]
pub(super) struct BestBeamMap<Id = ()> {
    sphere: Arc<Sphere>,
    /// The highest value in each direction. It is empty until a beam is included.
    values: Vec<f64>,
    /// The beam that gives each of the `values`.
    pub best_ids: Vec<Id>,
}

impl<Id: Copy> BestBeamMap<Id> {
    pub fn new(sphere: &Arc<Sphere>) -> Self {
        Self { sphere: sphere.clone(), values: Vec::new(), best_ids: Vec::new() }
    }

    /// Includes a beam whose value in each direction is `scale` × `gain`. In a tie, the earlier beam stays the best.
    pub fn include(&mut self, id: Id, gain: &[f64], scale: f64) {
        self.values.resize(gain.len(), 0.0);
        self.best_ids.resize(gain.len(), id);
        for (direction, gain) in gain.iter().enumerate() {
            if scale * gain > self.values[direction] {
                self.values[direction] = scale * gain;
                self.best_ids[direction] = id;
            }
        }
    }

    /// Returns the highest values in decibels, or `None` if no beam was included.
    pub fn map(&self) -> Option<SphereMap> {
        (!self.values.is_empty()).then(|| SphereMap::from_linear(&self.sphere, &self.values))
    }
}
