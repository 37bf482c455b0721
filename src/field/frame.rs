//! Coordinate systems that are turned or moved against the model's global one, and the names of directions.

use glam::{DMat3, DVec3};
use serde::{Deserialize, Serialize};

pub(crate) const AXES: [&str; 3] = ["x", "y", "z"];

/// Directions within this angle count as equal, which allows for vectors that are typed with two digits. Our choice.
const SAME_DIRECTION_DEG: f64 = 2.0;

/// A right-handed Cartesian coordinate system, given in global coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Frame {
    pub origin_mm: DVec3,
    /// The columns are the unit vectors of the frame's x, y and z axes.
    pub axes: DMat3,
}

impl Frame {
    pub const GLOBAL: Self = Self { origin_mm: DVec3::ZERO, axes: DMat3::IDENTITY };

    /// Returns `None` unless the two axes are perpendicular. They may have any length but zero.
    pub fn new(origin_mm: DVec3, x_axis: DVec3, z_axis: DVec3) -> Option<Self> {
        let given_x = x_axis.try_normalize()?;
        let z = z_axis.try_normalize()?;
        let y = z.cross(given_x).try_normalize()?;
        let x = y.cross(z);
        is_same_direction(x, given_x).then_some(Self { origin_mm, axes: DMat3::from_cols(x, y, z) })
    }

    pub fn global_point_mm(self, local_mm: DVec3) -> DVec3 {
        self.origin_mm + self.axes * local_mm
    }

    pub fn local_point_mm(self, global_mm: DVec3) -> DVec3 {
        self.axes.transpose() * (global_mm - self.origin_mm)
    }

    /// Converts this frame, which is given in the coordinates of `outer`, to global coordinates.
    pub fn within(self, outer: Self) -> Self {
        Self { origin_mm: outer.global_point_mm(self.origin_mm), axes: outer.axes * self.axes }
    }
}

/// Compares two unit vectors.
pub(crate) fn is_same_direction(a: DVec3, b: DVec3) -> bool {
    a.dot(b) >= SAME_DIRECTION_DEG.to_radians().cos()
}

/// Whether two unit vectors point the same way or opposite ways.
pub(crate) fn is_parallel(a: DVec3, b: DVec3) -> bool {
    is_same_direction(a, b) || is_same_direction(a, -b)
}

/// Returns the global axis that a unit vector runs along, in either sense, if it does so to within rounding.
pub(crate) fn axis_along(direction: DVec3) -> Option<usize> {
    // This is the cosine of 0.008°.
    const PARALLEL: f64 = 1.0 - 1e-8;
    (0..AXES.len()).find(|&axis| direction[axis].abs() >= PARALLEL)
}

/// Formats a vector as a project file writes it, as in `[0.7071, 0.7071, 0]`.
pub(crate) fn vector_text(vector: DVec3, decimals: i32) -> String {
    let scale = 10f64.powi(decimals);
    // Adding zero turns −0 into 0.
    let [x, y, z] = ((vector * scale).round() / scale + 0.0).to_array();
    format!("[{x}, {y}, {z}]")
}

/// Names a unit vector by its axis, as in `-z`, or else gives its components.
pub(crate) fn direction_text(direction: DVec3) -> String {
    match axis_along(direction) {
        Some(axis) if direction[axis] > 0.0 => format!("+{}", AXES[axis]),
        Some(axis) => format!("-{}", AXES[axis]),
        None => vector_text(direction, 2),
    }
}
