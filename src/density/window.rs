//! The averaging windows, and the peak of a density's mean over one.

use std::f64::consts::{PI, TAU};

use super::turned::Turned;
use super::upright::Upright;
use crate::field::{Grid, SAME_PLACE_MM};
use crate::names::named_enum;
use crate::problem::{Problem, Result};

/// Averaging areas outside this range are a wrong unit.
pub(crate) const AREAS_CM2: std::ops::RangeInclusive<f64> = 0.001..=10_000.0;

/// A polygon of this many sides and the circle's area has the circle's mean to about 1e-6.
const CIRCLE_SIDES: usize = 96;

/// A window this close to the plane's edge counts as touching it.
const TOUCHING_MM: f64 = 0.05;

named_enum! {
    /// The shape over which the density is averaged.
    Window {
        /// A square with its sides along the mesh
        Square = "square",
        /// A square turned from 0 to 85 degrees in steps of 5
        Rotating = "rotating",
        /// A circle of the same area
        Circle = "circle",
    }
}

/// Where a window lies: its centre, and its turn from `u` toward `v`.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Placement {
    pub u_mm: f64,
    pub v_mm: f64,
    pub turn_deg: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Peak {
    pub value: f64,
    pub placement: Placement,
}

pub(super) fn side_mm(area_cm2: f64) -> f64 {
    10.0 * area_cm2.sqrt()
}

impl Window {
    pub(super) fn turns_deg(self) -> impl Iterator<Item = f64> + Clone {
        (0..if self == Self::Rotating { 18 } else { 1 }).map(|step| 5.0 * f64::from(step))
    }

    /// The corners, anticlockwise.
    pub fn outline_mm(self, area_cm2: f64, at: Placement) -> Vec<[f64; 2]> {
        let sides = if self == Self::Circle { CIRCLE_SIDES } else { 4 };
        let step = TAU / sides as f64;
        let radius = side_mm(area_cm2) * (2.0 / (sides as f64 * step.sin())).sqrt();
        let corner = |index: usize| {
            let (sin, cos) = (at.turn_deg.to_radians() + (index as f64 + 0.5) * step).sin_cos();
            [at.u_mm + radius * cos, at.v_mm + radius * sin]
        };
        (0..sides).map(corner).collect()
    }

    /// How far the window extends from its centre along either axis.
    pub(super) fn reach_mm(self, area_cm2: f64, turn_deg: f64) -> f64 {
        let (sin, cos) = turn_deg.to_radians().sin_cos();
        side_mm(area_cm2) * if self == Self::Circle { PI.sqrt().recip() } else { (sin + cos) / 2.0 }
    }

    /// The lowest and highest centre along `u` and along `v`, if the window fits at this turn.
    pub(super) fn centres_mm(self, grid: &Grid, area_cm2: f64, turn_deg: f64) -> Option<[[f64; 2]; 2]> {
        let reach = self.reach_mm(area_cm2, turn_deg);
        let fits = grid.size_mm().iter().all(|size| size + SAME_PLACE_MM >= 2.0 * reach);
        fits.then(|| {
            grid.bounds_mm()
                .map(|[low, high]| [(low + reach).min(low.midpoint(high)), (high - reach).max(low.midpoint(high))])
        })
    }

    pub fn touches_edge(self, grid: &Grid, area_cm2: f64, at: Placement) -> bool {
        let reach = self.reach_mm(area_cm2, at.turn_deg) + TOUCHING_MM;
        grid.bounds_mm()
            .iter()
            .zip([at.u_mm, at.v_mm])
            .any(|([low, high], centre)| centre - reach <= *low || centre + reach >= *high)
    }

    /// Refuses a plane on which this window cannot be used.
    pub fn check_fit(self, grid: &Grid, area_cm2: f64) -> Result<()> {
        const MOST_WINDOWS_ACROSS: f64 = 250.0;
        let ([width, height], across) = (grid.size_mm(), 2.0 * self.reach_mm(area_cm2, 0.0));
        let sizes = |relation: &str| {
            format!(
                "the plane, {width:.2} x {height:.2} mm, is {relation} the {area_cm2} cm2 window, {across:.2} mm across"
            )
        };
        if self.centres_mm(grid, area_cm2, 0.0).is_none() {
            return Err(Problem::new(sizes("smaller than"), "export a larger plane, and check the length unit"));
        }
        if self != Self::Square && width.max(height) > MOST_WINDOWS_ACROSS * across {
            return Err(Problem::new(
                sizes(&format!("over the limit of {MOST_WINDOWS_ACROSS} times")),
                "export a smaller plane, and check the length unit",
            ));
        }
        Ok(())
    }
}

/// Finds the peak mean of many densities on one grid.
pub(crate) struct Averager {
    made_for: (Grid, Window, f64),
    upright: Option<Upright>,
    turned: Option<Turned>,
}

impl Averager {
    pub fn new(grid: &Grid, window: Window, area_cm2: f64) -> Result<Self> {
        window.check_fit(grid, area_cm2)?;
        Ok(Self {
            made_for: (grid.clone(), window, area_cm2),
            upright: (window != Window::Circle).then(|| Upright::new(grid, side_mm(area_cm2))),
            turned: (window != Window::Square).then(|| Turned::new(grid, window, area_cm2)),
        })
    }

    pub fn suits(&self, grid: &Grid, window: Window, area_cm2: f64) -> bool {
        (&self.made_for.0, self.made_for.1, self.made_for.2) == (grid, window, area_cm2)
    }

    /// `density` is a padded array of values that are finite and not negative.
    pub fn peak(&mut self, density: &[f32]) -> Peak {
        let peaks = [
            self.turned.as_mut().map(|turned| turned.peak(density)),
            self.upright.as_mut().map(|upright| upright.peak(density)),
        ];
        let none = Peak { value: 0.0, placement: Placement::default() };
        peaks.into_iter().flatten().max_by(|a, b| a.value.total_cmp(&b.value)).unwrap_or(none)
    }

    /// Close enough to `peak` to tell which of two similar densities has the higher one.
    pub(super) fn estimate(&mut self, density: &[f32]) -> f64 {
        match &mut self.turned {
            Some(turned) => turned.estimate(density),
            None => self.peak(density).value,
        }
    }
}
