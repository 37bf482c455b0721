//! Unfolds a module's planes into a flat *net*, like that of a cardboard box, with each plane seen from outside.
//!
//! The largest plane is in the middle. Each neighbour lies on its side of it and keeps the axis that they share, so
//! that a plane which is shifted against the others stands out. The opposite plane is on the far right.

use crate::density::Normal;
use crate::field::{AXES, Grid};

/// The gap between planes, which holds their titles, as a fraction of the longest side of any plane.
const GAP: f64 = 0.17;
/// The least width that a narrow plane takes up, as a fraction of the same length.
const MIN_WIDTH: f64 = 0.28;

type UnitVector = [f64; 3];

/// A plane to be unfolded.
pub(crate) struct NetPlane<'a> {
    pub name: &'a str,
    pub grid: &'a Grid,
    /// The outward normal, if the project gives one.
    pub normal: Option<Normal>,
}

/// The placement of one plane in the net. The net's x runs right and its y runs up, both in mm.
///
/// The fields are keys in the HTML report's data, and the `Debug` text is part of a picture's cache key.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Flap {
    pub name: String,
    /// The plane's position in the device, as in `z = −6 mm`.
    pub position: String,
    /// The sign of the outward normal along the axis that is perpendicular to the plane: 1 or −1.
    pub outward: f64,
    /// The plane's point (u, v) lies at origin + u · along_u + v · along_v in the net.
    pub origin: [f64; 2],
    pub along_u: [f64; 2],
    pub along_v: [f64; 2],
    /// The lowest and highest x, followed by the lowest and highest y.
    pub bounds: [[f64; 2]; 2],
    /// The segments along which other planes cut through this one, each given by the (u, v) of its two ends.
    pub creases: Vec<[[f64; 2]; 2]>,
}

impl Flap {
    /// Converts a point of the plane to a point of the net.
    pub fn place(&self, [u_mm, v_mm]: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| self.origin[axis] + u_mm * self.along_u[axis] + v_mm * self.along_v[axis])
    }

    /// Converts a point of the net to a point of the plane. It is the inverse of `place`.
    pub fn on_plane(&self, [x_mm, y_mm]: [f64; 2]) -> [f64; 2] {
        let from_origin_mm = [x_mm - self.origin[0], y_mm - self.origin[1]];
        [self.along_u, self.along_v].map(|along| from_origin_mm[0] * along[0] + from_origin_mm[1] * along[1])
    }

    fn shift(&mut self, axis: usize, by_mm: f64) {
        self.origin[axis] += by_mm;
        self.bounds[axis] = self.bounds[axis].map(|end| end + by_mm);
    }
}

fn unit_vector(axis: usize, sign: f64) -> UnitVector {
    std::array::from_fn(|component| if component == axis { sign } else { 0.0 })
}

fn reversed(vector: UnitVector) -> UnitVector {
    vector.map(|component| -component)
}

fn cross(a: UnitVector, b: UnitVector) -> UnitVector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// Returns the lowest and highest coordinate of a plane along one of the three axes.
fn extent_mm(grid: &Grid, axis: usize) -> [f64; 2] {
    let [[u_low, u_high], [v_low, v_high]] = grid.bounds_mm();
    [grid.position_mm(u_low, v_low)[axis], grid.position_mm(u_high, v_high)[axis]]
}

/// Returns the sign of the plane's outward normal. If the project gives no normal that is perpendicular to the plane,
/// the outside is taken to face away from the centre of all planes.
fn outward_sign(plane: &NetPlane, all: &[NetPlane]) -> f64 {
    let axis = plane.grid.flat_axis;
    if let Some(normal) = plane.normal.filter(|normal| normal.axis == axis) {
        return normal.sign;
    }
    let middles = all.iter().map(|other| extent_mm(other.grid, axis)).map(|[low, high]| low.midpoint(high));
    let middle_mm = middles.sum::<f64>() / all.len() as f64;
    if plane.grid.offset_mm < middle_mm { -1.0 } else { 1.0 }
}

/// Returns the segments along which the other planes intersect this one.
fn creases(grid: &Grid, all: &[NetPlane]) -> Vec<[[f64; 2]; 2]> {
    let [u_axis, v_axis] = Grid::axes_across(grid.flat_axis);
    let crosses = |first: &Grid, second: &Grid| {
        let [low, high] = extent_mm(first, second.flat_axis);
        (low..=high).contains(&second.offset_mm)
    };
    let mut creases = Vec::new();
    for other in all.iter().map(|plane| plane.grid).filter(|other| other.flat_axis != grid.flat_axis) {
        let shared_axis = if other.flat_axis == u_axis { v_axis } else { u_axis };
        let [grid_low, grid_high] = extent_mm(grid, shared_axis);
        let [other_low, other_high] = extent_mm(other, shared_axis);
        let ends_mm = [grid_low.max(other_low), grid_high.min(other_high)];
        if crosses(grid, other) && crosses(other, grid) && ends_mm[0] < ends_mm[1] {
            let point = |mm| if shared_axis == v_axis { [other.offset_mm, mm] } else { [mm, other.offset_mm] };
            creases.push(ends_mm.map(point));
        }
    }
    creases
}

/// The directions in the device that run right and up in the net.
#[derive(Clone, Copy)]
struct ViewAxes {
    right: UnitVector,
    up: UnitVector,
}

/// Where a plane goes in the net. The positions are filled in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum NetPosition {
    Middle,
    Left,
    Right,
    Opposite,
    Above,
    Below,
}

impl ViewAxes {
    /// Returns the position and the view axes of a plane with this outward normal. `self` is the middle plane's view.
    fn folded(self, outward_normal: UnitVector) -> (NetPosition, Self) {
        let Self { right, up } = self;
        let toward_viewer = cross(right, up);
        let away = reversed(toward_viewer);
        if outward_normal == toward_viewer {
            (NetPosition::Middle, self)
        } else if outward_normal == right {
            (NetPosition::Right, Self { right: away, up })
        } else if outward_normal == reversed(right) {
            (NetPosition::Left, Self { right: toward_viewer, up })
        } else if outward_normal == up {
            (NetPosition::Above, Self { right, up: away })
        } else if outward_normal == reversed(up) {
            (NetPosition::Below, Self { right, up: toward_viewer })
        } else {
            (NetPosition::Opposite, Self { right: reversed(right), up })
        }
    }
}

fn flap_at_origin(plane: &NetPlane, view: ViewAxes, all: &[NetPlane]) -> Flap {
    let grid = plane.grid;
    let [along_u, along_v] = Grid::axes_across(grid.flat_axis).map(|axis| [view.right[axis], view.up[axis]]);
    let offset = super::canvas::tick_label(&grid.offset_mm);
    let mut flap = Flap {
        name: plane.name.to_owned(),
        position: format!("{} = {offset} mm", AXES[grid.flat_axis]),
        outward: outward_sign(plane, all),
        origin: [0.0; 2],
        along_u,
        along_v,
        bounds: [[0.0; 2]; 2],
        creases: creases(grid, all),
    };
    let [[u_low, u_high], [v_low, v_high]] = grid.bounds_mm();
    let one = flap.place([u_low, v_low]);
    let other = flap.place([u_high, v_high]);
    flap.bounds = [0, 1].map(|axis| [one[axis].min(other[axis]), one[axis].max(other[axis])]);
    flap
}

/// Returns the placement of each plane, in the order of the planes.
pub(crate) fn unfold(planes: &[NetPlane]) -> Vec<Flap> {
    let area_mm2 = |plane: &&NetPlane| plane.grid.size_mm().iter().product::<f64>().round();
    // `max_by` takes the last of equal planes, so reversing makes it take the first.
    let Some(middle) = planes.iter().rev().max_by(|a, b| area_mm2(a).total_cmp(&area_mm2(b))) else {
        return Vec::new();
    };
    let outward_normal = |plane: &NetPlane| unit_vector(plane.grid.flat_axis, outward_sign(plane, planes));
    let up = unit_vector(if middle.grid.flat_axis == 1 { 2 } else { 1 }, 1.0);
    let view = ViewAxes { right: cross(up, outward_normal(middle)), up };

    let place = |plane: &NetPlane| {
        let (position, plane_view) = view.folded(outward_normal(plane));
        (position, flap_at_origin(plane, plane_view, planes))
    };
    let (positions, mut flaps): (Vec<_>, Vec<_>) = planes.iter().map(place).unzip();
    let longest_mm = planes.iter().flat_map(|plane| plane.grid.size_mm()).fold(0.0, f64::max);
    spread(&mut flaps, &positions, longest_mm);
    flaps
}

/// Moves each flap outward, past those that are already placed.
fn spread(flaps: &mut [Flap], positions: &[NetPosition], longest_mm: f64) {
    let mut order: Vec<usize> = (0..flaps.len()).collect();
    order.sort_by_key(|&index| positions[index]);
    let mut occupied = flaps[order[0]].bounds;
    for &index in &order[1..] {
        let flap = &mut flaps[index];
        let is_vertical = matches!(positions[index], NetPosition::Above | NetPosition::Below);
        let axis = usize::from(is_vertical);
        let [low, high] = flap.bounds[axis];
        let padding_mm = if is_vertical { 0.0 } else { (MIN_WIDTH * longest_mm - (high - low)).max(0.0) / 2.0 };
        let gap_mm = GAP * longest_mm / if is_vertical { 1.0 } else { 3.0 } + padding_mm;
        // A second plane that faces the viewer, such as one 10 mm from the device, goes to the far left.
        let is_backward = matches!(positions[index], NetPosition::Left | NetPosition::Below | NetPosition::Middle);
        let [start_mm, end_mm] = occupied[axis];
        flap.shift(axis, if is_backward { start_mm - gap_mm - high } else { end_mm + gap_mm - low });
        for (room, [low, high]) in occupied.iter_mut().zip(flap.bounds) {
            *room = [room[0].min(low - padding_mm), room[1].max(high + padding_mm)];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns one face of a box of 60 x 100 x 10 mm. The face reaches 5 mm past the box's edges.
    fn face(flat_axis: usize, sign: f64) -> Grid {
        const HALF_MM: [f64; 3] = [30.0, 50.0, 5.0];
        let [u_mm, v_mm] = Grid::axes_across(flat_axis).map(|axis| vec![-HALF_MM[axis] - 5.0, HALF_MM[axis] + 5.0]);
        Grid { flat_axis, offset_mm: sign * HALF_MM[flat_axis], u_mm, v_mm }
    }

    #[test]
    fn a_box_unfolds_without_overlap_and_is_seen_from_outside() {
        let grids = [face(2, -1.0), face(2, 1.0), face(0, -1.0), face(0, 1.0), face(1, -1.0), face(1, 1.0)];
        let planes: Vec<NetPlane> = grids.iter().map(|grid| NetPlane { name: "", grid, normal: None }).collect();
        let flaps = unfold(&planes);
        for (index, (flap, grid)) in flaps.iter().zip(&grids).enumerate() {
            // Seen from outside, a face is not mirrored.
            let [u, v] = Grid::axes_across(grid.flat_axis).map(|axis| unit_vector(axis, 1.0));
            let turn_in_net = flap.along_u[0] * flap.along_v[1] - flap.along_u[1] * flap.along_v[0];
            assert_eq!(turn_in_net, cross(u, v)[grid.flat_axis] * grid.offset_mm.signum());
            assert_eq!(flap.creases.len(), 4);
            assert_eq!(flap.on_plane(flap.place([3.0, -4.0])).map(f64::round), [3.0, -4.0]);
            for other in &flaps[..index] {
                let is_apart = |axis: usize| {
                    flap.bounds[axis][1] < other.bounds[axis][0] || other.bounds[axis][1] < flap.bounds[axis][0]
                };
                assert!(is_apart(0) || is_apart(1));
            }
        }
        // Seen from behind, +x is on the left. The rear edge of that side lies next to the back, at the same height.
        let [back, _, _, right, ..] = &flaps[..] else { panic!() };
        assert!(right.bounds[0][1] < back.bounds[0][0]);
        assert!(right.place([20.0, -5.0])[0] > right.place([20.0, 5.0])[0]);
        assert_eq!(right.place([20.0, -5.0])[1], back.place([30.0, 20.0])[1]);
    }
}
