//! The outward normal as a user states it, and the side of a plane that it stands for.

use std::str::FromStr;

use glam::DVec3;

use super::poynting::Normal;
use crate::field::{Frame, Grid, GridFrame, is_same_direction, vector_text};

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub(crate) enum StatedNormal {
    /// A name such as `+z`.
    Axis(Normal),
    /// A unit vector in global coordinates.
    Vector(DVec3),
}

impl StatedNormal {
    /// Returns `None` for a vector of length zero.
    pub fn along(vector: DVec3) -> Option<Self> {
        vector.try_normalize().map(Self::Vector)
    }

    pub fn direction(self) -> DVec3 {
        match self {
            Self::Axis(Normal { axis, sign }) => sign * DVec3::AXES[axis],
            Self::Vector(direction) => direction,
        }
    }

    /// Converts a normal that is stated in a local frame to global coordinates.
    pub fn given_in(self, frame: Frame) -> Self {
        Self::Vector(frame.axes * self.direction())
    }

    /// Returns the normal in the grid's frame, or `None` if it is not perpendicular to the plane.
    ///
    /// Where a file states its own frame, a name such as `+z` is taken in that frame if it fits there.
    pub fn on(self, grid: &Grid) -> Option<Normal> {
        if let (Self::Axis(named), GridFrame::Local(_)) = (self, grid.frame)
            && named.axis == grid.flat_axis
        {
            return Some(named);
        }
        let fits = |&sign: &f64| is_same_direction(self.direction(), sign * grid.flat_direction());
        [1.0, -1.0].into_iter().find(fits).map(|sign| Normal { axis: grid.flat_axis, sign })
    }

    /// Describes a normal that does not fit a plane. The text goes on from "the normal is".
    pub fn misfit(self, grid: &Grid) -> String {
        let angle_deg = self.direction().dot(grid.flat_direction()).abs().acos().to_degrees();
        format!("{self}, but the plane lies across {}, which is {angle_deg:.0}° away", grid.across_text())
    }
}

impl FromStr for StatedNormal {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        if let Ok(named) = text.parse() {
            return Ok(Self::Axis(named));
        }
        let plain = text.replace('\u{2212}', "-");
        let parts = plain.trim().trim_start_matches('[').trim_end_matches(']').split(',');
        let numbers: Option<Vec<f64>> = parts.map(|part| part.trim().parse().ok()).collect();
        let vector = numbers.and_then(|numbers| <[f64; 3]>::try_from(numbers).ok());
        let remedy = "write one of +x, -x, +y, -y, +z, -z, or a vector, as in [1, 1, 0]";
        vector.and_then(|vector| Self::along(vector.into())).ok_or_else(|| remedy.to_owned())
    }
}

impl std::fmt::Display for StatedNormal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Axis(named) => named.fmt(f),
            Self::Vector(direction) => f.write_str(&vector_text(*direction, 4)),
        }
    }
}
