//! The interface of the upright and the rotated search, and the rules that tell a search when to stop.

use super::polygon::PointUv;
use super::region::IndexRect;
use super::window::{CentreRect, PeakBounds};

/// The rotated search's upper bound is at most this far above a mean that is attained. Our choice.
pub(super) const PLACEMENT_TOLERANCE_DB: f64 = 0.001;

/// The ratio 10^(`PLACEMENT_TOLERANCE_DB` / 10), rounded down.
const TOLERANCE_RATIO: f64 = 1.000_230_2;

/// How tight a search must make its upper bound. The bound is valid under every rule.
#[derive(Clone, Copy)]
pub(super) enum StopRule {
    /// The search bounds the peak to within the tolerance, or shows that it does not beat this mean, which is attained
    /// elsewhere.
    PeakAbove(f64),
    /// The search bounds the peak to within the tolerance. If the peak is below this mean, a bound halfway between the
    /// two is enough.
    HalfwayTo(f64),
    /// The search only decides whether the peak is above this value.
    WhetherAbove(f64),
}

impl StopRule {
    /// Returns the upper bound up to which placements may be pruned. It never falls as `attained` rises, so what was
    /// pruned once need not be revisited.
    pub fn acceptable_bound(self, attained: f64) -> f64 {
        let tightest = attained * TOLERANCE_RATIO;
        match self {
            Self::PeakAbove(best_elsewhere) => tightest.max(best_elsewhere * TOLERANCE_RATIO),
            Self::HalfwayTo(best_elsewhere) => tightest.max(attained.midpoint(best_elsewhere)),
            // The answer is known, so any bound will do that is finite.
            Self::WhetherAbove(value) if attained > value => f64::MAX,
            Self::WhetherAbove(value) => tightest.max(value),
        }
    }
}

/// The placements that a search is confined to. There is at least one.
pub(super) struct SearchDomain<F: PeakSearch> {
    pub placements: F::Placements,
    /// The samples of the density that the search reads.
    pub samples: IndexRect,
}

/// A search for the placement with the highest mean. Every density is a padded array of values that are finite and not
/// negative.
pub(super) trait PeakSearch: Sized {
    /// The search's representation of a set of placements.
    type Placements;

    /// Returns the placements with these centres that lie wholly on the plane, or `None` if there is none.
    fn domain(&self, centres: CentreRect) -> Option<SearchDomain<Self>>;

    /// Removes placements at which the mean of `envelope` is below `cutoff`. Returns `None` if none is left.
    fn narrowed(&mut self, envelope: &[f32], domain: &SearchDomain<Self>, cutoff: f32) -> Option<SearchDomain<Self>>;

    /// Returns the samples that `mean_near` reads.
    fn samples_near(&self, centre: PointUv) -> IndexRect;

    /// Returns the mean at a placement on the plane that is as near to this centre as possible.
    fn mean_near(&mut self, density: &[f32], centre: PointUv) -> f64;

    /// Returns the best mean found in the domain, and an upper bound on all its means.
    fn peak(&mut self, density: &[f32], domain: &SearchDomain<Self>, stop_rule: StopRule) -> PeakBounds;
}
