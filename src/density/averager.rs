//! Finds the highest mean of a density over a window, by running the searches that the window needs.

use super::bezier_patch;
use super::peak_search::{PeakSearch, StopRule};
use super::prefilter::Prefilter;
use super::rotated_search::RotatedSearch;
use super::upright_search::UprightSearch;
use super::window::{PeakBounds, Placement, Window, side_mm};
use crate::field::Grid;
use crate::problem::{Problem, Result};

/// Finds the peak mean of many densities on one grid.
pub(crate) struct Averager {
    /// The search for the upright square, which a circle lacks. For a rotating square it runs first, and gives the
    /// rotated search a mean to beat.
    pub(super) upright: Option<SearchStage<UprightSearch>>,
    /// The search for a circle, or for the other rotations of a rotating square.
    pub(super) rotated: Option<SearchStage<RotatedSearch>>,
    /// The result for a density that is zero everywhere.
    pub(super) zero_peak: PeakBounds,
}

/// A peak search, with the prefilter that selects its centres.
pub(super) struct SearchStage<F: PeakSearch> {
    pub prefilter: Prefilter,
    pub search: F,
}

impl Averager {
    pub fn new(grid: &Grid, window: Window, area_cm2: f64) -> Result<Self> {
        window.check_fit(grid, area_cm2)?;
        let allowed = window.centres_mm(grid, area_cm2, 0.0);
        let allowed = allowed.ok_or_else(|| Problem::internal("place the window", "it does not fit"))?;
        let prefilter = |window| Prefilter::new(grid, window, area_cm2, allowed);
        let upright = (window != Window::Circle).then(|| UprightSearch::new(grid, side_mm(area_cm2)));
        let rotated = if window == Window::Square { None } else { RotatedSearch::new(grid, window, area_cm2) };
        let [u_mm, v_mm] = allowed.map(|[low, high]| low.midpoint(high));
        Ok(Self {
            upright: upright.map(|search| SearchStage { prefilter: prefilter(Window::Square), search }),
            rotated: rotated.map(|search| SearchStage { prefilter: prefilter(window), search }),
            zero_peak: PeakBounds::exactly(0.0, Placement { u_mm, v_mm, turn_deg: 0.0 }),
        })
    }

    /// Returns the peak mean of `density`, a padded array of values that are finite and not negative.
    pub fn peak(&mut self, density: &[f32]) -> PeakBounds {
        let mut best = self.upright.as_mut().and_then(|upright| upright.peak(density, None));
        if let Some(rotated) = &mut self.rotated {
            // The result must be an upper bound, so the upright square's peak is raised by its tolerance.
            let upright = best.map(|peak| PeakBounds { bound: peak.bound * bezier_patch::BOUND_FACTOR, ..peak });
            best = rotated.peak(density, upright);
        }
        best.unwrap_or(self.zero_peak)
    }
}

impl<F: PeakSearch> SearchStage<F> {
    /// Returns the peak over the placements of this stage and of the `earlier` one.
    fn peak(&mut self, density: &[f32], earlier: Option<PeakBounds>) -> Option<PeakBounds> {
        let Self { prefilter, search } = self;
        let attained_at = |centre| earlier.map_or_else(|| search.mean_near(density, centre), |peak| peak.attained);
        let domain = prefilter.apply(density, attained_at).and_then(|remaining| search.domain(remaining.centres));
        let Some(domain) = domain else { return earlier };
        let Some(earlier) = earlier else { return Some(search.peak(density, &domain, StopRule::PeakAbove(0.0))) };
        Some(earlier.joined(search.peak(density, &domain, StopRule::PeakAbove(earlier.attained))))
    }
}
