//! What the searches for the peak of an upright and of a turned window have in common.

use super::goal::Goal;
use super::polygon::Point;
use super::region::Region;
use super::window::{Centres, Peak};

/// The placements that a search is confined to. There is at least one.
pub(super) struct Focus<Placements> {
    pub placements: Placements,
    /// The search reads no other sample.
    pub samples: Region,
}

/// A `density` is a padded array of values that are finite and not negative.
pub(super) trait Finder {
    type Placements;

    /// On every placement with one of these centres, if there is any.
    fn focus(&self, centres: Centres) -> Option<Focus<Self::Placements>>;

    /// Without the placements at which the mean of `ceiling` stays under `floor`. `None` if that leaves none.
    fn narrowed(
        &mut self,
        ceiling: &[f32],
        focus: &Focus<Self::Placements>,
        floor: f32,
    ) -> Option<Focus<Self::Placements>>;

    /// Those that `mean_near` reads.
    fn samples_near(&self, centre: Point) -> Region;

    /// At some placement that is allowed, as near to this centre as may be.
    fn mean_near(&mut self, density: &[f32], centre: Point) -> f64;

    fn peak(&mut self, density: &[f32], focus: &Focus<Self::Placements>, goal: Goal) -> Peak;
}
