//! Finds the plane and the mesh lines of points that lie at any angle, in any order.
//!
//! Three corners of the rectangle give its frame. Whatever the mesh's steps, the point that is farthest from any given
//! point is a corner, the one farthest from that is the opposite corner, and the one farthest from their diagonal is a
//! third.

use glam::{DMat3, DVec2, DVec3};

use super::cluster::CoordinateClusters;
use super::frame::Frame;

/// The mesh directions are ordered and signed by their product with this vector, so that all exports of a plane get the
/// same frame. It favours x over y over z, as planes across an axis do. Its ratios are irrational, so that no usual
/// angle gives a tie.
const PREFERRED: DVec3 = DVec3::new(std::f64::consts::PI, 1.0, std::f64::consts::FRAC_1_PI);

/// The rounding of the corners adds to that of each point. So a point may be this many tolerances off. Our choice.
const FIT_TOLERANCES: f64 = 4.0;

/// The point that fits worst.
pub(super) struct StrayPoint {
    pub index: usize,
    pub off_mm: f64,
}

pub(super) enum Misfit {
    /// The points lie on a line.
    Line,
    NoPlane(StrayPoint),
    NoMesh(StrayPoint),
    TooManyLines,
}

/// The mesh lines of a plane, in the frame whose x and y follow them. The mesh may have holes.
pub(super) struct TiltedMesh {
    pub frame: Frame,
    pub u: CoordinateClusters,
    pub v: CoordinateClusters,
}

impl TiltedMesh {
    pub fn nodes(&self) -> usize {
        self.u.lines.len() * self.v.lines.len()
    }

    fn in_frame(frame: Frame, points_mm: &[DVec3], tolerance_mm: f64) -> Option<Self> {
        let on_plane_mm = projected_mm(frame, points_mm);
        let lines = |axis: usize| CoordinateClusters::of(on_plane_mm.iter().map(|point| point[axis]), tolerance_mm);
        Some(Self { frame, u: lines(0)?, v: lines(1)? })
    }
}

/// Fits a mesh to at least one point. `rounding_mm` is how far rounding may have moved a coordinate.
pub(super) fn fit_mesh(points_mm: &[DVec3], rounding_mm: f64) -> Result<TiltedMesh, Misfit> {
    let tolerance_mm = FIT_TOLERANCES * rounding_mm;
    let farthest_from = |from_mm: DVec3| points_mm[highest(points_mm, |point| point.distance_squared(from_mm)).0];
    // The start does not depend on the order of the points, so neither does the frame.
    let start = points_mm[highest(points_mm, |point| point.dot(PREFERRED)).0];
    let corner = farthest_from(start);
    let opposite = farthest_from(corner);
    let diagonal = (opposite - corner).try_normalize().ok_or(Misfit::Line)?;
    let (third, off_diagonal_mm) = highest(points_mm, |point| (point - corner).cross(diagonal).length());
    if off_diagonal_mm <= tolerance_mm {
        return Err(Misfit::Line);
    }

    let mut sides = [points_mm[third] - corner, points_mm[third] - opposite];
    let normal = sides[0].cross(sides[1]).normalize();
    let (index, off_mm) = highest(points_mm, |point| (point - corner).dot(normal).abs());
    if off_mm > tolerance_mm {
        return Err(Misfit::NoPlane(StrayPoint { index, off_mm }));
    }

    // The longer side gives the more exact direction. If a corner is missing, only one side follows the mesh.
    sides.sort_by(|a, b| b.length().total_cmp(&a.length()));
    let frames = sides.map(|side| frame_along(corner.midpoint(opposite), side.normalize(), normal));
    let mut best: Option<TiltedMesh> = None;
    for mesh in frames.into_iter().filter_map(|frame| TiltedMesh::in_frame(frame, points_mm, tolerance_mm / 2.0)) {
        if mesh.nodes() <= points_mm.len() {
            return Ok(mesh);
        }
        if best.as_ref().is_none_or(|best| mesh.nodes() < best.nodes()) {
            best = Some(mesh);
        }
    }
    let frame = best.as_ref().map_or(frames[0], |mesh| mesh.frame);
    match off_the_mesh(&projected_mm(frame, points_mm), rounding_mm) {
        Some(stray) => Err(Misfit::NoMesh(stray)),
        None => best.ok_or(Misfit::TooManyLines),
    }
}

/// Returns the index of the point with the highest measure, and that measure.
fn highest<P: Copy>(points: &[P], measure: impl Fn(P) -> f64) -> (usize, f64) {
    let mut best = (0, f64::NEG_INFINITY);
    for (index, &point) in points.iter().enumerate() {
        let value = measure(point);
        if value > best.1 {
            best = (index, value);
        }
    }
    best
}

fn frame_along(origin_mm: DVec3, side: DVec3, normal: DVec3) -> Frame {
    let mut directions = [side, normal.cross(side)].map(|direction| direction * direction.dot(PREFERRED).signum());
    directions.sort_by(|a, b| b.dot(PREFERRED).total_cmp(&a.dot(PREFERRED)));
    let [u, v] = directions;
    Frame { origin_mm, axes: DMat3::from_cols(u, v, u.cross(v)) }
}

fn projected_mm(frame: Frame, points_mm: &[DVec3]) -> Vec<DVec2> {
    points_mm.iter().map(|&point| frame.local_point_mm(point).truncate()).collect()
}

/// Finds the point that lies farthest from the mesh lines that start at the plane's edges, unless all lie on them.
/// That tells a mesh with holes from points that form no mesh.
pub(super) fn off_the_mesh(points_mm: &[DVec2], rounding_mm: f64) -> Option<StrayPoint> {
    let low_mm = points_mm.iter().copied().reduce(DVec2::min)?;
    let high_mm = points_mm.iter().copied().reduce(DVec2::max)?;
    let mean_step_mm = ((high_mm - low_mm).element_product() / points_mm.len() as f64).sqrt();
    let lines_mm = [(0, 1), (1, 0)].map(|(along, across)| {
        let from_edge_mm = |point: &DVec2| (point[across] - low_mm[across]).min(high_mm[across] - point[across]);
        let on_edges = points_mm.iter().filter(|point| from_edge_mm(point) <= mean_step_mm / 4.0);
        let mut lines_mm: Vec<f64> = on_edges.map(|point| point[along]).collect();
        lines_mm.sort_by(f64::total_cmp);
        lines_mm
    });
    let off_line_mm = |lines_mm: &[f64], at_mm: f64| {
        let above = lines_mm.partition_point(|&line| line < at_mm);
        let neighbours = &lines_mm[above.saturating_sub(1)..lines_mm.len().min(above + 1)];
        neighbours.iter().map(|line| (line - at_mm).abs()).fold(f64::INFINITY, f64::min)
    };
    let off_node_mm = |point: DVec2| off_line_mm(&lines_mm[0], point.x).hypot(off_line_mm(&lines_mm[1], point.y));
    let (index, off_mm) = highest(points_mm, off_node_mm);
    (off_mm > FIT_TOLERANCES * rounding_mm).then_some(StrayPoint { index, off_mm })
}
