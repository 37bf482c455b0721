//! The mesh lines of a rectangular plane, and where that plane lies in the device.

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::frame::{AXES, Frame, axis_along, vector_text};
use crate::units::LIGHT_MM_GHZ;

/// The number of `f32` in the widest SIMD vector in use. Rows are padded with zeros to a multiple of it.
pub(crate) const LANES: usize = 16;

/// Positions closer than this count as equal, since solvers round their coordinates. Our choice.
pub(crate) const SAME_PLACE_MM: f64 = 1e-3;

/// Each band and channel may have its own mesh, and a solver moves a plane to the nearest mesh line. Our choice.
pub(crate) const SAME_PLANE_MM: f64 = 0.25;

/// A frame that is fitted to rounded points is less exact than they are. Our choice.
const SAME_TILTED_PLACE_MM: f64 = 1e-2;

/// The coordinate system of a grid's mesh lines, and of the components of the fields on it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum GridFrame {
    Global,
    /// The export was made in this frame, as its file or the project states.
    Local(Frame),
    /// The export's points lie on a tilted plane. The origin is at its centre, and x and y follow its mesh lines.
    Fitted(Frame),
}

impl GridFrame {
    pub fn frame(self) -> Frame {
        match self {
            Self::Global => Frame::GLOBAL,
            Self::Local(frame) | Self::Fitted(frame) => frame,
        }
    }
}

/// The mesh lines of a plane that lies across an axis of its `frame`. `u` is the first of that frame's x, y and z that
/// lies in the plane, and runs along a row. `v` is the other, and numbers the rows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Grid {
    pub frame: GridFrame,
    /// The axis that is normal to the plane: 0 for x, 1 for y, 2 for z.
    pub flat_axis: usize,
    /// The plane's position along its normal axis.
    pub offset_mm: f64,
    pub u_mm: Vec<f64>,
    pub v_mm: Vec<f64>,
}

impl Grid {
    /// Returns a plane across one of the global axes.
    pub fn across(flat_axis: usize, offset_mm: f64, u_mm: Vec<f64>, v_mm: Vec<f64>) -> Self {
        Self { frame: GridFrame::Global, flat_axis, offset_mm, u_mm, v_mm }
    }

    /// Returns the axes of `u` and `v` on a plane that is normal to `flat_axis`.
    pub fn axes_across(flat_axis: usize) -> [usize; 2] {
        [[1, 2], [0, 2], [0, 1]][flat_axis]
    }

    /// Returns the length of a row with its padding.
    pub fn stride(&self) -> usize {
        self.u_mm.len().next_multiple_of(LANES)
    }

    /// Returns the number of samples with the padding of the rows.
    pub fn len(&self) -> usize {
        self.stride() * self.v_mm.len()
    }

    /// Returns the global position of a point of the plane.
    pub fn position_mm(&self, u_mm: f64, v_mm: f64) -> DVec3 {
        let mut local_mm = DVec3::splat(self.offset_mm);
        let [u, v] = Self::axes_across(self.flat_axis);
        local_mm[u] = u_mm;
        local_mm[v] = v_mm;
        self.frame.frame().global_point_mm(local_mm)
    }

    /// Projects a global position onto the plane, and returns its `u` and `v`.
    pub fn coordinates_mm(&self, global_mm: DVec3) -> [f64; 2] {
        let local_mm = self.frame.frame().local_point_mm(global_mm);
        Self::axes_across(self.flat_axis).map(|axis| local_mm[axis])
    }

    /// Returns how far a global position lies from the plane, counted along `flat_direction`.
    pub fn height_mm(&self, global_mm: DVec3) -> f64 {
        self.frame.frame().local_point_mm(global_mm)[self.flat_axis] - self.offset_mm
    }

    /// Returns the global direction of the flat axis. It need not point out of the device.
    pub fn flat_direction(&self) -> DVec3 {
        self.frame.frame().axes.col(self.flat_axis)
    }

    /// Returns the global directions of `u` and `v`.
    pub fn mesh_directions(&self) -> [DVec3; 2] {
        Self::axes_across(self.flat_axis).map(|axis| self.frame.frame().axes.col(axis))
    }

    /// Returns `[[u_min, u_max], [v_min, v_max]]`.
    pub fn bounds_mm(&self) -> [[f64; 2]; 2] {
        [&self.u_mm, &self.v_mm].map(|lines| [lines[0], lines[lines.len() - 1]])
    }

    pub fn size_mm(&self) -> [f64; 2] {
        self.bounds_mm().map(|[low, high]| high - low)
    }

    /// Returns the global positions of the corners, in order around the plane.
    pub fn corners_mm(&self) -> [DVec3; 4] {
        let [[u_low, u_high], [v_low, v_high]] = self.bounds_mm();
        [(u_low, v_low), (u_high, v_low), (u_high, v_high), (u_low, v_high)].map(|(u, v)| self.position_mm(u, v))
    }

    pub fn centre_mm(&self) -> DVec3 {
        let [first, _, opposite, _] = self.corners_mm();
        first.midpoint(opposite)
    }

    /// Returns the global axis that the plane lies across, and its position along it. A tilted plane has none.
    pub fn global_offset_mm(&self) -> Option<(usize, f64)> {
        let axis = axis_along(self.flat_direction())?;
        Some((axis, (self.centre_mm()[axis] * 1e4).round() / 1e4 + 0.0))
    }

    /// Says where the plane lies, as in `z = -6 mm`.
    pub fn location(&self) -> String {
        match self.global_offset_mm() {
            Some((axis, offset_mm)) => format!("{} = {offset_mm} mm", AXES[axis]),
            None => format!("{} mm, across {}", vector_text(self.centre_mm(), 2), self.across_text()),
        }
    }

    /// Returns the sign that makes the first component of `flat_direction` positive, apart from rounding.
    pub fn positive_side(&self) -> f64 {
        let components = self.flat_direction().to_array();
        components.into_iter().find(|component| component.abs() > 1e-3).map_or(1.0, f64::signum)
    }

    /// Names the direction of the plane's positive side, as in `z` or `[0.7071, 0.7071, 0]`.
    pub fn across_text(&self) -> String {
        let direction = self.positive_side() * self.flat_direction();
        axis_along(direction).map_or_else(|| vector_text(direction, 4), |axis| AXES[axis].to_owned())
    }

    /// Whether every corner lies on the other grid's plane, as nearly as two simulations of one surface do.
    pub fn lies_on(&self, other: &Self) -> bool {
        self.corners_mm().into_iter().all(|corner_mm| other.height_mm(corner_mm).abs() <= SAME_PLANE_MM)
    }

    pub fn largest_step_mm(&self) -> f64 {
        let neighbours = self.u_mm.windows(2).chain(self.v_mm.windows(2));
        neighbours.map(|pair| pair[1] - pair[0]).fold(0.0, f64::max)
    }

    /// Returns whether any step is over a quarter of the wavelength. That limit is our choice.
    pub fn is_coarse_at(&self, ghz: f64) -> bool {
        let wavelength_mm = LIGHT_MM_GHZ / ghz;
        self.largest_step_mm() > wavelength_mm / 4.0
    }

    /// Yields each sample's index in a padded array, with its `u` and `v` in mm.
    pub fn points(&self) -> impl Iterator<Item = (usize, f64, f64)> {
        let stride = self.stride();
        self.v_mm.iter().enumerate().flat_map(move |(row, &v)| {
            let row_start = row * stride;
            self.u_mm.iter().enumerate().map(move |(column, &u)| (row_start + column, u, v))
        })
    }

    /// Whether both grids have the same samples in the same order, and the same frame for their fields' components.
    pub fn same_as(&self, other: &Self) -> bool {
        if self.flat_axis != other.flat_axis {
            return false;
        }
        if self.frame == other.frame {
            return same_coordinate(self.offset_mm, other.offset_mm) && self.has_lines_of(other, same_coordinate);
        }
        let mut corners = self.corners_mm().into_iter().zip(other.corners_mm());
        corners.all(|(a, b)| a.distance(b) <= SAME_TILTED_PLACE_MM)
            && self.has_lines_of(other, |a_mm, b_mm| (a_mm - b_mm).abs() <= SAME_TILTED_PLACE_MM)
    }

    fn has_lines_of(&self, other: &Self, is_same: fn(f64, f64) -> bool) -> bool {
        let same_lines = |a_mm: &[f64], b_mm: &[f64]| {
            a_mm.len() == b_mm.len() && a_mm.iter().zip(b_mm).all(|(&a, &b)| is_same(a, b))
        };
        same_lines(&self.u_mm, &other.u_mm) && same_lines(&self.v_mm, &other.v_mm)
    }
}

fn same_coordinate(a_mm: f64, b_mm: f64) -> bool {
    // Far from the origin, six printed digits are coarser than `SAME_PLACE_MM`. Our choice.
    const RELATIVE_ROUNDING: f64 = 1e-5;
    let rounding_mm = SAME_PLACE_MM.max(RELATIVE_ROUNDING * a_mm.abs());
    // Both coordinates may have been rounded.
    (a_mm - b_mm).abs() <= 2.0 * rounding_mm
}

impl std::fmt::Display for Grid {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} x {} points at {}", self.u_mm.len(), self.v_mm.len(), self.location())?;
        if self.frame == GridFrame::Global {
            for (axis, [low, high]) in Self::axes_across(self.flat_axis).into_iter().zip(self.bounds_mm()) {
                write!(f, ", {} from {low} to {high} mm", AXES[axis])?;
            }
            return Ok(());
        }
        for (direction, size_mm) in self.mesh_directions().into_iter().zip(self.size_mm()) {
            write!(f, ", {size_mm:.2} mm along {}", vector_text(direction, 4))?;
        }
        if self.global_offset_mm().is_some() {
            write!(f, ", centred at {} mm", vector_text(self.centre_mm(), 2))?;
        }
        Ok(())
    }
}
