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

    /// All allowed placements with one of these centres. `None` if there is none.
    fn focus(&self, centres: Centres) -> Option<Focus<Self::Placements>>;

    /// The focus without the placements at which the mean of `ceiling` stays under `floor`. `None` if that leaves none.
    fn narrowed(
        &mut self,
        ceiling: &[f32],
        focus: &Focus<Self::Placements>,
        floor: f32,
    ) -> Option<Focus<Self::Placements>>;

    /// The samples that `mean_near` reads.
    fn samples_near(&self, centre: Point) -> Region;

    /// The mean at an allowed placement that lies as near to this centre as it can.
    fn mean_near(&mut self, density: &[f32], centre: Point) -> f64;

    fn peak(&mut self, density: &[f32], focus: &Focus<Self::Placements>, goal: Goal) -> Peak;
}
