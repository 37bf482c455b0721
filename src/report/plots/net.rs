//! A module's planes unfolded into one, each seen from outside the device.
//!
//! The largest plane is the middle. Its neighbours lie on their own sides of it and keep the axis that they share
//! with it, so that a plane which is shifted against the others stands out. The opposite plane is on the right.

use crate::density::Normal;
use crate::field::{AXES, Grid};

/// Between planes, for their titles; and the least room of a narrow one. Shares of the longest side of any plane.
const GAP: f64 = 0.17;
const NARROWEST: f64 = 0.28;

type Vector = [f64; 3];

pub(crate) struct Plane<'a> {
    pub name: &'a str,
    pub grid: &'a Grid,
    /// As the project states it.
    pub normal: Option<Normal>,
}

/// One plane in the net, whose x runs right and whose y runs up, in mm.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Flap {
    pub name: String,
    /// As in `z = −6 mm`.
    pub position: String,
    /// 1 if the outside lies toward higher values of the flat axis, else -1.
    pub outward: f64,
    /// Where u = v = 0 lies, and where a step along each leads.
    pub origin: [f64; 2],
    pub along_u: [f64; 2],
    pub along_v: [f64; 2],
    /// The lowest and highest x, then y.
    pub bounds: [[f64; 2]; 2],
    /// Where the other planes cut through it, from one u and v to another.
    pub creases: Vec<[[f64; 2]; 2]>,
}

impl Flap {
    pub fn place(&self, [u_mm, v_mm]: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| self.origin[axis] + u_mm * self.along_u[axis] + v_mm * self.along_v[axis])
    }

    /// The inverse of `place`.
    pub fn on_plane(&self, [x_mm, y_mm]: [f64; 2]) -> [f64; 2] {
        [self.along_u, self.along_v]
            .map(|along| (x_mm - self.origin[0]) * along[0] + (y_mm - self.origin[1]) * along[1])
    }

    fn shift(&mut self, axis: usize, by_mm: f64) {
        self.origin[axis] += by_mm;
        self.bounds[axis] = self.bounds[axis].map(|end| end + by_mm);
    }
}

fn direction(axis: usize, sign: f64) -> Vector {
    std::array::from_fn(|own| if own == axis { sign } else { 0.0 })
}

fn reversed(vector: Vector) -> Vector {
    vector.map(|part| -part)
}

fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// The lowest and highest position of a plane along any axis.
fn extent_mm(grid: &Grid, axis: usize) -> [f64; 2] {
    let [[u_low, u_high], [v_low, v_high]] = grid.bounds_mm();
    [grid.position_mm(u_low, v_low)[axis], grid.position_mm(u_high, v_high)[axis]]
}

/// Without a normal that fits the plane, outside is away from the middle of all planes.
fn outward(plane: &Plane, all: &[Plane]) -> f64 {
    let axis = plane.grid.flat_axis;
    if let Some(normal) = plane.normal.filter(|normal| normal.axis == axis) {
        return normal.sign;
    }
    let middles = all.iter().map(|other| extent_mm(other.grid, axis)).map(|[low, high]| low.midpoint(high));
    let middle_mm = middles.sum::<f64>() / all.len() as f64;
    if plane.grid.offset_mm < middle_mm { -1.0 } else { 1.0 }
}

fn creases(grid: &Grid, all: &[Plane]) -> Vec<[[f64; 2]; 2]> {
    let [u_axis, v_axis] = Grid::axes_across(grid.flat_axis);
    let crosses = |own: &Grid, other: &Grid| {
        let [low, high] = extent_mm(own, other.flat_axis);
        (low..=high).contains(&other.offset_mm)
    };
    let mut creases = Vec::new();
    for other in all.iter().map(|plane| plane.grid).filter(|other| other.flat_axis != grid.flat_axis) {
        let shared_axis = if other.flat_axis == u_axis { v_axis } else { u_axis };
        let [own_low, own_high] = extent_mm(grid, shared_axis);
        let [other_low, other_high] = extent_mm(other, shared_axis);
        let ends_mm = [own_low.max(other_low), own_high.min(other_high)];
        if crosses(grid, other) && crosses(other, grid) && ends_mm[0] < ends_mm[1] {
            let point =
                |end_mm| if shared_axis == v_axis { [other.offset_mm, end_mm] } else { [end_mm, other.offset_mm] };
            creases.push(ends_mm.map(point));
        }
    }
    creases
}

/// The directions in space that run right and up in the net.
#[derive(Clone, Copy)]
struct Bearing {
    right: Vector,
    up: Vector,
}

/// Where in the net a plane goes, in the order in which the places are filled.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Middle,
    Left,
    Right,
    Opposite,
    Above,
    Below,
}

impl Bearing {
    /// Of a plane that faces `out`, folded into this one, which is the middle's.
    fn folded(self, out: Vector) -> (Side, Self) {
        let Self { right, up } = self;
        let toward_viewer = cross(right, up);
        let away = reversed(toward_viewer);
        if out == toward_viewer {
            (Side::Middle, self)
        } else if out == right {
            (Side::Right, Self { right: away, up })
        } else if out == reversed(right) {
            (Side::Left, Self { right: toward_viewer, up })
        } else if out == up {
            (Side::Above, Self { right, up: away })
        } else if out == reversed(up) {
            (Side::Below, Self { right, up: toward_viewer })
        } else {
            (Side::Opposite, Self { right: reversed(right), up })
        }
    }
}

fn unshifted(plane: &Plane, bearing: Bearing, all: &[Plane]) -> Flap {
    let grid = plane.grid;
    let [along_u, along_v] = Grid::axes_across(grid.flat_axis).map(|axis| [bearing.right[axis], bearing.up[axis]]);
    let offset = super::canvas::tick(&grid.offset_mm);
    let mut flap = Flap {
        name: plane.name.to_owned(),
        position: format!("{} = {offset} mm", AXES[grid.flat_axis]),
        outward: outward(plane, all),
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

/// A flap per plane, in their order.
pub(crate) fn unfold(planes: &[Plane]) -> Vec<Flap> {
    let area_mm2 = |plane: &&Plane| plane.grid.size_mm().iter().product::<f64>().round();
    // Backwards, since `max_by` takes the last of equals.
    let Some(middle) = planes.iter().rev().max_by(|a, b| area_mm2(a).total_cmp(&area_mm2(b))) else {
        return Vec::new();
    };
    let out_of = |plane: &Plane| direction(plane.grid.flat_axis, outward(plane, planes));
    let up = direction(if middle.grid.flat_axis == 1 { 2 } else { 1 }, 1.0);
    let bearing = Bearing { right: cross(up, out_of(middle)), up };

    let mut sides = Vec::new();
    let mut flaps = Vec::new();
    for plane in planes {
        let (side, own_bearing) = bearing.folded(out_of(plane));
        sides.push(side);
        flaps.push(unshifted(plane, own_bearing, planes));
    }
    let longest_mm = planes.iter().flat_map(|plane| plane.grid.size_mm()).fold(0.0, f64::max);
    spread(&mut flaps, &sides, longest_mm);
    flaps
}

/// Moves each flap outward, past those that are placed already.
fn spread(flaps: &mut [Flap], sides: &[Side], longest_mm: f64) {
    let mut order: Vec<usize> = (0..flaps.len()).collect();
    order.sort_by_key(|&index| sides[index]);
    let mut taken = flaps[order[0]].bounds;
    for (count, &index) in order.iter().enumerate().skip(1) {
        let flap = &mut flaps[index];
        let is_vertical = matches!(sides[index], Side::Above | Side::Below);
        let axis = usize::from(is_vertical);
        let [low, high] = flap.bounds[axis];
        let padding_mm = if is_vertical { 0.0 } else { (NARROWEST * longest_mm - (high - low)).max(0.0) / 2.0 };
        let gap_mm = GAP * longest_mm / if is_vertical { 1.0 } else { 3.0 } + padding_mm;
        // A second plane that faces the viewer, as one at 10 mm, goes to the left of all.
        let is_backward = matches!(sides[index], Side::Left | Side::Below) || sides[index] == Side::Middle && count > 0;
        flap.shift(axis, if is_backward { taken[axis][0] - gap_mm - high } else { taken[axis][1] + gap_mm - low });
        for (room, [low, high]) in taken.iter_mut().zip(flap.bounds) {
            *room = [room[0].min(low - padding_mm), room[1].max(high + padding_mm)];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A box of 60 x 100 x 10 mm whose faces reach 5 mm past its edges.
    fn face(flat_axis: usize, sign: f64) -> Grid {
        const HALF_MM: [f64; 3] = [30.0, 50.0, 5.0];
        let [u_mm, v_mm] = Grid::axes_across(flat_axis).map(|axis| vec![-HALF_MM[axis] - 5.0, HALF_MM[axis] + 5.0]);
        Grid { flat_axis, offset_mm: sign * HALF_MM[flat_axis], u_mm, v_mm }
    }

    #[test]
    fn a_box_unfolds_without_overlap_and_is_seen_from_outside() {
        let grids = [face(2, -1.0), face(2, 1.0), face(0, -1.0), face(0, 1.0), face(1, -1.0), face(1, 1.0)];
        let planes: Vec<Plane> = grids.iter().map(|grid| Plane { name: "", grid, normal: None }).collect();
        let flaps = unfold(&planes);
        for (index, (flap, grid)) in flaps.iter().zip(&grids).enumerate() {
            // Seen from outside, a face is not mirrored.
            let [u, v] = Grid::axes_across(grid.flat_axis).map(|axis| direction(axis, 1.0));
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
        // From behind, +x is on the left. The side's edge at the back lies next to the back, at the same height.
        let [back, _, _, right, ..] = &flaps[..] else { panic!() };
        assert!(right.bounds[0][1] < back.bounds[0][0]);
        assert!(right.place([20.0, -5.0])[0] > right.place([20.0, 5.0])[0]);
        assert_eq!(right.place([20.0, -5.0])[1], back.place([30.0, 20.0])[1]);
    }
}
