//! The peak of a density's mean over a window, by the search that suits the window.

use super::turned::Turned;
use super::upright::Upright;
use super::window::{Peak, Window, side_mm};
use crate::field::Grid;
use crate::problem::Result;

/// Finds the peak mean of many densities on one grid.
pub(crate) struct Averager {
    search: Search,
}

#[expect(clippy::large_enum_variant, reason = "there is only one per averaging area")]
enum Search {
    Square(Upright),
    /// The upright search is proven, and keeps the result from falling below the square's.
    Rotating(Upright, Turned),
    Circle(Turned),
}

impl Averager {
    pub fn new(grid: &Grid, window: Window, area_cm2: f64) -> Result<Self> {
        window.check_fit(grid, area_cm2)?;
        let upright = || Upright::new(grid, side_mm(area_cm2));
        let turned = || Turned::new(grid, window, area_cm2);
        let search = match window {
            Window::Square => Search::Square(upright()),
            Window::Rotating => Search::Rotating(upright(), turned()),
            Window::Circle => Search::Circle(turned()),
        };
        Ok(Self { search })
    }

    /// `density` is a padded array of values that are finite and not negative.
    pub fn peak(&mut self, density: &[f32]) -> Peak {
        match &mut self.search {
            Search::Square(upright) => upright.peak(density),
            Search::Circle(turned) => turned.peak(density),
            Search::Rotating(upright, turned) => {
                let turned = turned.peak(density);
                let upright = upright.peak(density);
                if turned.value.total_cmp(&upright.value).is_gt() { turned } else { upright }
            }
        }
    }

    /// Close enough to `peak` to tell which of two similar densities has the higher one.
    pub(super) fn estimate(&mut self, density: &[f32]) -> f64 {
        match &mut self.search {
            Search::Square(upright) => upright.peak(density).value,
            Search::Rotating(_, turned) | Search::Circle(turned) => turned.estimate(density),
        }
    }
}
