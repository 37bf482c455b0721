//! The peak of a density's mean over a window, by the searches that suit the window.

use super::polygon::Point;
use super::region::Region;
use super::sieve::Sieve;
use super::turned::Turned;
use super::upright::Upright;
use super::window::{Centres, Focus, Peak, Placement, Window, side_mm};
use crate::field::Grid;
use crate::problem::{Problem, Result};

/// Finds the peak mean of many densities on one grid.
pub(crate) struct Averager {
    /// A rotating square is first searched upright. That search is proven, and gives the other a mean to beat.
    pub(super) searches: Vec<Search>,
    /// Of a density that is zero everywhere.
    pub(super) nothing: Peak,
}

pub(super) struct Search {
    pub sieve: Sieve,
    pub finder: Finder,
}

pub(super) enum Finder {
    Upright(Upright),
    Turned(Turned),
}

impl Averager {
    pub fn new(grid: &Grid, window: Window, area_cm2: f64) -> Result<Self> {
        window.check_fit(grid, area_cm2)?;
        let allowed = window.centres_mm(grid, area_cm2, 0.0);
        let allowed = allowed.ok_or_else(|| Problem::internal("place the window", "it does not fit"))?;
        let search = |&window: &Window| {
            let finder = match window {
                Window::Square => Finder::Upright(Upright::new(grid, side_mm(area_cm2))),
                Window::Rotating | Window::Circle => Finder::Turned(Turned::new(grid, window, area_cm2)),
            };
            Search { sieve: Sieve::new(grid, window, area_cm2, allowed), finder }
        };
        let windows: &[Window] = if window == Window::Rotating { &[Window::Square, window] } else { &[window] };
        let [u_mm, v_mm] = allowed.map(|[low, high]| low.midpoint(high));
        let nothing = Peak { value: 0.0, placement: Placement { u_mm, v_mm, turn_deg: 0.0 } };
        Ok(Self { searches: windows.iter().map(search).collect(), nothing })
    }

    /// `density` is a padded array of values that are finite and not negative.
    pub fn peak(&mut self, density: &[f32]) -> Peak {
        let mut best: Option<Peak> = None;
        for Search { sieve, finder } in &mut self.searches {
            let attained_at = |centre| best.map_or_else(|| finder.mean_at(density, centre), |best| best.value);
            let Some(sifted) = sieve.sift(density, attained_at) else { continue };
            let peak = finder.peak(density, &finder.focus(sifted.centres));
            if best.is_none_or(|best| peak.value > best.value) {
                best = Some(peak);
            }
        }
        best.unwrap_or(self.nothing)
    }
}

impl Finder {
    /// On every placement with one of these centres.
    pub fn focus(&self, centres: Centres) -> Focus {
        match self {
            Self::Upright(upright) => upright.focus(centres),
            Self::Turned(turned) => turned.screen.focus(centres),
        }
    }

    /// Without the placements at which the mean of `ceiling` stays under `floor`. `None` if that leaves none.
    pub fn narrowed(&mut self, ceiling: &[f32], focus: &Focus, floor: f32) -> Option<Focus> {
        match self {
            Self::Upright(upright) => upright.narrowed(ceiling, focus, floor),
            Self::Turned(turned) => turned.screen.narrowed(ceiling, focus, floor),
        }
    }

    /// Those that `mean_at` reads.
    pub fn samples_at(&self, centre: Point) -> Region {
        self.focus(centre.map(|mm| [mm, mm])).samples
    }

    /// Of the window as it stands upright.
    pub fn mean_at(&mut self, density: &[f32], centre: Point) -> f64 {
        match self {
            Self::Upright(upright) => upright.mean_at(density, centre),
            Self::Turned(turned) => turned.mean_at(density, centre),
        }
    }

    pub fn peak(&mut self, density: &[f32], focus: &Focus) -> Peak {
        match self {
            Self::Upright(upright) => upright.peak(density, focus),
            Self::Turned(turned) => turned.peak(density, focus),
        }
    }
}
