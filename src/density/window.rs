//! The shapes of the averaging windows, and where they fit on a plane.

use std::f64::consts::{PI, TAU};

use crate::field::{Grid, SAME_PLACE_MM};
use crate::names::named_enum;
use crate::problem::{Problem, Result};

/// The plausible averaging areas. One outside this range was given in a wrong unit. Our choice.
pub(crate) const AREAS_CM2: std::ops::RangeInclusive<f64> = 0.001..=10_000.0;

/// The circle is a regular polygon of equal area with this many sides, which deviates from it by at most 2.3e-5 of the
/// radius.
const CIRCLE_SIDES: usize = 384;

/// A window this close to the plane's edge counts as touching it. Our choice.
const TOUCHING_MM: f64 = 0.05;

/// The rotating square turns in these steps, up to where it repeats itself at 90°. With them it
/// reproduces the verification data of IEC/IEEE 63195-2; see docs/validation.md.
const ROTATION_STEP_DEG: f64 = 5.0;
const ROTATIONS: u32 = 18;

/// The longest plane for a rotated search, in widths of the window. Our choice, which limits the memory of its lattice.
const MOST_WINDOWS_ACROSS: f64 = 250.0;

pub(super) const MM2_PER_CM2: f64 = 100.0;

named_enum! {
    /// The shape over which the density is averaged.
    #[non_exhaustive]
    pub Window {
        /// A square with its sides along the mesh
        Square = "square",
        /// A square turned from 0 to 85 degrees in steps of 5
        Rotating = "rotating",
        /// A circle of the same area
        Circle = "circle",
    }
}

/// The position of a window: its centre, and its angle of rotation from `u` toward `v`.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Placement {
    pub u_mm: f64,
    pub v_mm: f64,
    pub turn_deg: f64,
}

/// A lower and an upper bound on the highest mean of a density, in that density's unit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PeakBounds {
    /// The lower bound, which the mean at `placement` reaches.
    pub attained: f64,
    pub placement: Placement,
    /// The upper bound, which is what is reported. No mean exceeds it, apart from the rounding of `f32`.
    pub bound: f64,
}

impl PeakBounds {
    pub(super) fn exactly(mean: f64, placement: Placement) -> Self {
        Self { attained: mean, placement, bound: mean }
    }

    /// Returns whether the search stopped before the two bounds were within the stated tolerance.
    pub(super) fn is_loose(self) -> bool {
        // This ratio is 0.002 dB, plus the rounding of `f32`.
        const TIGHT: f64 = 1.0005;
        self.bound > TIGHT * self.attained
    }

    /// Returns the peak over the placements of both. If they attain the same mean, the placement of `self` is kept.
    pub(super) fn joined(self, other: Self) -> Self {
        let higher = if other.attained > self.attained { other } else { self };
        Self { bound: self.bound.max(other.bound), ..higher }
    }
}

/// A rectangle of window centres: the lowest and the highest along `u`, then along `v`, in mm.
pub(super) type CentreRect = [[f64; 2]; 2];

/// Returns the rectangle that holds only this centre.
pub(super) fn single_centre(centre: [f64; 2]) -> CentreRect {
    centre.map(|mm| [mm, mm])
}

/// Returns the side of the square with this area.
pub(super) fn side_mm(area_cm2: f64) -> f64 {
    10.0 * area_cm2.sqrt()
}

impl Window {
    /// Returns the angles of the window's rotations. The first is always 0°.
    pub(super) fn rotations_deg(self) -> impl Iterator<Item = f64> + Clone {
        let rotations = if self == Self::Rotating { ROTATIONS } else { 1 };
        (0..rotations).map(|step| ROTATION_STEP_DEG * f64::from(step))
    }

    /// Returns the window's corners, anticlockwise.
    pub(crate) fn outline_mm(self, area_cm2: f64, at: Placement) -> Vec<[f64; 2]> {
        let sides = if self == Self::Circle { CIRCLE_SIDES } else { 4 };
        let step = TAU / sides as f64;
        // A regular polygon has the area sides × radius² × sin(step) / 2.
        let radius = side_mm(area_cm2) * (2.0 / (sides as f64 * step.sin())).sqrt();
        let corner = |index: usize| {
            let angle = at.turn_deg.to_radians() + (index as f64 + 0.5) * step;
            let (sin, cos) = angle.sin_cos();
            [at.u_mm + radius * cos, at.v_mm + radius * sin]
        };
        (0..sides).map(corner).collect()
    }

    /// Returns the window's corners, measured from its centre.
    pub(super) fn centred_outline_mm(self, area_cm2: f64, turn_deg: f64) -> Vec<[f64; 2]> {
        self.outline_mm(area_cm2, Placement { u_mm: 0.0, v_mm: 0.0, turn_deg })
    }

    /// Returns how far the window extends from its centre along either axis.
    pub(super) fn reach_mm(self, area_cm2: f64, turn_deg: f64) -> f64 {
        let (sin, cos) = turn_deg.to_radians().sin_cos();
        let reach_in_sides = if self == Self::Circle { PI.sqrt().recip() } else { (sin + cos) / 2.0 };
        side_mm(area_cm2) * reach_in_sides
    }

    /// Returns the largest `reach_mm` of all rotations.
    pub(super) fn farthest_reach_mm(self, area_cm2: f64) -> f64 {
        self.rotations_deg().map(|turn_deg| self.reach_mm(area_cm2, turn_deg)).fold(0.0, f64::max)
    }

    /// Returns the centres at which the window lies wholly on the plane, or `None` if it does not fit at this rotation.
    pub(super) fn centres_mm(self, grid: &Grid, area_cm2: f64, turn_deg: f64) -> Option<CentreRect> {
        let reach = self.reach_mm(area_cm2, turn_deg);
        let fits = grid.size_mm().iter().all(|size| size + SAME_PLACE_MM >= 2.0 * reach);
        if !fits {
            return None;
        }
        Some(grid.bounds_mm().map(|[low, high]| {
            // A window that fits only within `SAME_PLACE_MM` stays in the middle.
            let middle = low.midpoint(high);
            [(low + reach).min(middle), (high - reach).max(middle)]
        }))
    }

    pub(crate) fn touches_edge(self, grid: &Grid, area_cm2: f64, at: Placement) -> bool {
        let reach = self.reach_mm(area_cm2, at.turn_deg) + TOUCHING_MM;
        let touches = |centre: f64, [low, high]: [f64; 2]| centre - reach <= low || centre + reach >= high;
        let [u_bounds, v_bounds] = grid.bounds_mm();
        touches(at.u_mm, u_bounds) || touches(at.v_mm, v_bounds)
    }

    /// Refuses a plane on which this window cannot be used.
    pub(crate) fn check_fit(self, grid: &Grid, area_cm2: f64) -> Result<()> {
        let [width, height] = grid.size_mm();
        let across = 2.0 * self.reach_mm(area_cm2, 0.0);
        let sizes = |relation: &str| {
            format!(
                "the plane, {width:.2} x {height:.2} mm, is {relation} the {area_cm2} cm2 window, {across:.2} mm across"
            )
        };
        if self.centres_mm(grid, area_cm2, 0.0).is_none() {
            return Err(Problem::new(sizes("smaller than"), "export a larger plane, and check the length unit"));
        }
        if self != Self::Square && width.max(height) > MOST_WINDOWS_ACROSS * across {
            let cause = sizes(&format!("over the limit of {MOST_WINDOWS_ACROSS} times"));
            return Err(Problem::new(cause, "export a smaller plane, and check the length unit"));
        }
        Ok(())
    }
}
