//! The peak of a density's mean over a window, by the searches that suit the window.

use super::finder::Finder;
use super::goal::Goal;
use super::patch;
use super::sieve::Sieve;
use super::turned::Turned;
use super::upright::Upright;
use super::window::{Peak, Placement, Window, side_mm};
use crate::field::Grid;
use crate::problem::{Problem, Result};

/// Finds the peak mean of many densities on one grid.
pub(crate) struct Averager {
    /// A rotating square has both. It is first searched upright, which gives the other search a mean to beat.
    pub(super) upright: Option<Search<Upright>>,
    pub(super) turned: Option<Search<Turned>>,
    /// Of a density that is zero everywhere.
    pub(super) nothing: Peak,
}

pub(super) struct Search<F: Finder> {
    pub sieve: Sieve,
    pub finder: F,
}

impl Averager {
    pub fn new(grid: &Grid, window: Window, area_cm2: f64) -> Result<Self> {
        window.check_fit(grid, area_cm2)?;
        let allowed = window.centres_mm(grid, area_cm2, 0.0);
        let allowed = allowed.ok_or_else(|| Problem::internal("place the window", "it does not fit"))?;
        let sieve = |window| Sieve::new(grid, window, area_cm2, allowed);
        let upright = (window != Window::Circle).then(|| Upright::new(grid, side_mm(area_cm2)));
        let turned = if window == Window::Square { None } else { Turned::new(grid, window, area_cm2) };
        let [u_mm, v_mm] = allowed.map(|[low, high]| low.midpoint(high));
        Ok(Self {
            upright: upright.map(|finder| Search { sieve: sieve(Window::Square), finder }),
            turned: turned.map(|finder| Search { sieve: sieve(window), finder }),
            nothing: Peak::exactly(0.0, Placement { u_mm, v_mm, turn_deg: 0.0 }),
        })
    }

    /// `density` is a padded array of values that are finite and not negative.
    pub fn peak(&mut self, density: &[f32]) -> Peak {
        let mut best = self.upright.as_mut().and_then(|upright| upright.peak(density, None));
        if let Some(turned) = &mut self.turned {
            // The result must be an upper bound, so the upright square's peak is raised by its tolerance.
            let upright = best.map(|peak| Peak { bound: peak.bound * patch::SLACK, ..peak });
            best = turned.peak(density, upright);
        }
        best.unwrap_or(self.nothing)
    }
}

impl<F: Finder> Search<F> {
    /// The peak over this search's placements and those of the earlier one.
    fn peak(&mut self, density: &[f32], earlier: Option<Peak>) -> Option<Peak> {
        let Self { sieve, finder } = self;
        let attained_at = |centre| earlier.map_or_else(|| finder.mean_near(density, centre), |peak| peak.attained);
        let Some(focus) = sieve.sift(density, attained_at).and_then(|sifted| finder.focus(sifted.centres)) else {
            return earlier;
        };
        let Some(earlier) = earlier else { return Some(finder.peak(density, &focus, Goal::PeakOver(0.0))) };
        Some(earlier.joined(finder.peak(density, &focus, Goal::PeakOver(earlier.attained))))
    }
}
