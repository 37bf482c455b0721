//! Finds the mesh that an export's points lie on, whatever their order, and extracts a plane from it.

use std::str::FromStr;
use std::sync::Arc;

use super::box_faces;
use super::cluster::{CoordinateClusters, MAX_MESH_LINES, round_coordinate};
use super::export::{ExportPoints, FieldBlock, FieldValues};
use super::gather::{GatherMap, RepeatedPoint};
use super::plane::{AXES, Grid, SAME_PLACE_MM, VectorField};
use crate::names::named_enum;
use crate::problem::{Problem, Result};
use crate::units::parse_length_mm;

/// The limit on the points of a plane, which bounds its memory. Our choice.
const MAX_PLANE_POINTS: usize = 4_000_000;

/// A coordinate beyond 1000 km has a wrong unit. Our choice.
const MAX_COORDINATE_MM: f64 = 1e9;

/// The rounding error of a coordinate, relative to the largest one. Solvers write at least six significant digits.
const COORDINATE_ROUNDING: f64 = 2e-5;

/// Two rows for one point may differ by this fraction of the largest value, which allows for rounding. Our choice.
const REPEAT_TOLERANCE: f32 = 1e-4;

/// The user's choice of a plane within a volume, as in `z=5mm`.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub(crate) struct Slice {
    axis: usize,
    at_mm: f64,
}

impl Slice {
    fn parse(text: &str) -> Option<Self> {
        let (axis, length) = text.split_once('=')?;
        let axis = AXES.iter().position(|name| name.eq_ignore_ascii_case(axis.trim()))?;
        let length = length.replace('\u{2212}', "-");
        // Zero needs no unit.
        let at_mm = if length.trim() == "0" { 0.0 } else { parse_length_mm(&length)? };
        Some(Self { axis, at_mm })
    }
}

impl FromStr for Slice {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        Self::parse(text).ok_or_else(|| "write an axis and a length with its unit, as in z=5mm".to_owned())
    }
}

impl std::fmt::Display for Slice {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}={}mm", AXES[self.axis], self.at_mm)
    }
}

named_enum! {
    /// The shape that an export's points form. `Box` means the six faces of a volume, and `Scattered` a curved or
    /// tilted surface or a point cloud.
    Shape { Line = "line", Plane = "plane", Volume = "volume", Box = "box", Scattered = "scattered" }
}

impl Shape {
    fn of(lines_mm: &[Vec<f64>; 3], points: usize) -> Self {
        let counts = lines_mm.each_ref().map(Vec::len);
        let dimensions = counts.iter().filter(|&&count| count > 1).count();
        match dimensions {
            0 | 1 => Self::Line,
            2 => Self::Plane,
            // A tilted or curved surface occupies at most half the nodes of the mesh that its coordinates span.
            _ if 2 * points <= counts.iter().product() => Self::Scattered,
            _ => Self::Volume,
        }
    }

    /// Returns the problem to report when points of this shape cannot be evaluated as a plane.
    pub fn why_not_a_plane(self) -> Problem {
        let (cause, remedy) = match self {
            Self::Line => ("the points form a line, not a plane", "export a rectangular grid"),
            Self::Volume => ("the points fill a volume, not a plane", "choose a slice, as in z=5mm"),
            Self::Box => ("the points lie on the faces of a box", "choose a face with a slice, as in z=5mm"),
            Self::Plane | Self::Scattered => (
                "the surface is not a plane across x, y or z",
                "export a rectangular grid, in a coordinate system aligned with it",
            ),
        };
        Problem::new(cause, remedy)
    }
}

/// The mesh lines that the points lie on.
pub(crate) struct MeshLayout {
    pub shape: Shape,
    pub lines_mm: [Vec<f64>; 3],
    /// For each point, the index of its mesh line on each axis. It is `None` for a full mesh and for points on no mesh.
    lines_of_point: Option<Vec<[u16; 3]>>,
    tolerance_mm: f64,
}

/// A plane of the mesh, given by its normal axis and the index of its mesh line on that axis.
struct MeshPlane {
    axis: usize,
    line: usize,
}

impl MeshLayout {
    pub fn of(points: &ExportPoints) -> Result<Self> {
        match points {
            ExportPoints::Mesh(lines) => {
                let lines_mm = lines.each_ref().map(|lines| lines.iter().copied().map(round_coordinate).collect());
                let shape = Shape::of(&lines_mm, points.len());
                Ok(Self { shape, lines_mm, lines_of_point: None, tolerance_mm: SAME_PLACE_MM })
            }
            ExportPoints::List { xyz_mm, .. } => Self::of_list(xyz_mm),
        }
    }

    fn of_list(xyz_mm: &[[f64; 3]]) -> Result<Self> {
        let farthest_mm = xyz_mm.as_flattened().iter().map(|mm| mm.abs()).fold(0.0, f64::max);
        let tolerance_mm = (2.0 * SAME_PLACE_MM).max(COORDINATE_ROUNDING * farthest_mm);
        let clusters =
            [0, 1, 2].map(|axis| CoordinateClusters::of(xyz_mm.iter().map(|point| point[axis]), tolerance_mm));
        let is_flat = clusters.iter().flatten().any(|axis| axis.lines.len() == 1);
        match clusters {
            [Some(x), Some(y), Some(z)] => {
                let lines_of = |point: usize| [x.line_of_point[point], y.line_of_point[point], z.line_of_point[point]];
                let lines_of_point: Vec<[u16; 3]> = (0..xyz_mm.len()).map(lines_of).collect();
                let lines_mm = [x.lines, y.lines, z.lines];
                let is_box = box_faces::is_box(&lines_mm, &lines_of_point);
                let shape = if is_box { Shape::Box } else { Shape::of(&lines_mm, xyz_mm.len()) };
                Ok(Self { shape, lines_mm, lines_of_point: Some(lines_of_point), tolerance_mm })
            }
            _ if is_flat => Err(too_large("the distinct coordinates")),
            _ => Ok(Self { shape: Shape::Scattered, lines_mm: Default::default(), lines_of_point: None, tolerance_mm }),
        }
    }

    /// Returns the plane that the slice selects, or without a slice the only plane that there is.
    fn plane(&self, slice: Option<Slice>) -> Result<MeshPlane> {
        let flat_axis = self.lines_mm.iter().position(|lines| lines.len() == 1);
        match (self.shape, slice, flat_axis) {
            (Shape::Plane | Shape::Volume, Some(slice), _) => self.sampled_plane(slice),
            (Shape::Box, Some(slice), _) => self.box_face(slice),
            (Shape::Plane, None, Some(axis)) => Ok(MeshPlane { axis, line: 0 }),
            _ => Err(self.shape.why_not_a_plane()),
        }
    }

    fn box_face(&self, slice: Slice) -> Result<MeshPlane> {
        let lines = &self.lines_mm[slice.axis];
        let faces = [0, lines.len() - 1];
        if let Some(line) = faces.into_iter().find(|&line| (lines[line] - slice.at_mm).abs() <= self.tolerance_mm) {
            return Ok(MeshPlane { axis: slice.axis, line });
        }
        let [low, high] = faces.map(|line| Slice { at_mm: lines[line], ..slice });
        let cause = format!("the points lie on the faces of a box, and {slice} is not one of them");
        Err(Problem::new(cause, format!("use {low} or {high}, or export that plane")))
    }

    /// Returns whether the points lie on the faces of a box, but do not cover all six.
    pub fn is_open_box(&self) -> bool {
        let Some(lines_of_point) = &self.lines_of_point else { return false };
        self.shape == Shape::Box && !box_faces::is_closed(&self.lines_mm, lines_of_point)
    }

    fn sampled_plane(&self, slice: Slice) -> Result<MeshPlane> {
        let lines = &self.lines_mm[slice.axis];
        if let Some(line) = lines.iter().position(|line| (line - slice.at_mm).abs() <= self.tolerance_mm) {
            return Ok(MeshPlane { axis: slice.axis, line });
        }
        // Interpolating phasors between planes would understate the field.
        let above = lines.partition_point(|&line| line < slice.at_mm);
        let nearest_mm = &lines[above.saturating_sub(1)..lines.len().min(above + 1)];
        let nearest: Vec<String> = nearest_mm.iter().map(|&at_mm| Slice { at_mm, ..slice }.to_string()).collect();
        let remedy = format!("use the nearest, {}, or export that plane", nearest.join(" or "));
        Err(Problem::new(format!("the slice {slice} has no samples"), remedy))
    }

    fn grid(&self, plane: &MeshPlane) -> Result<Grid> {
        let [u_mm, v_mm] = Grid::axes_across(plane.axis).map(|axis| &self.lines_mm[axis]);
        let columns = u_mm.len();
        let rows = v_mm.len();
        if columns.max(rows) > MAX_MESH_LINES || columns * rows > MAX_PLANE_POINTS {
            return Err(too_large(&format!("{columns} x {rows} points")));
        }
        if columns.min(rows) < 2 {
            return Err(Shape::Line.why_not_a_plane());
        }
        if !is_plausible(u_mm) || !is_plausible(v_mm) {
            let cause = "the mesh has lines under 1 µm apart, or over 1000 km out";
            return Err(Problem::new(cause, "check the length unit of the export"));
        }
        let offset_mm = self.lines_mm[plane.axis][plane.line];
        Ok(Grid { flat_axis: plane.axis, offset_mm, u_mm: u_mm.clone(), v_mm: v_mm.clone() })
    }

    fn gather_map(&self, points: &ExportPoints, slice: Option<Slice>) -> Result<GatherMap> {
        let plane = self.plane(slice)?;
        let grid = self.grid(&plane)?;
        match &self.lines_of_point {
            Some(lines_of_point) => GatherMap::of_list(grid, plane.line, lines_of_point, points),
            None => Ok(GatherMap::of_mesh(grid, plane.line, &self.lines_mm)),
        }
    }
}

fn is_plausible(lines_mm: &[f64]) -> bool {
    let are_apart = lines_mm.windows(2).all(|pair| pair[1] - pair[0] >= SAME_PLACE_MM);
    are_apart && lines_mm.iter().all(|line| line.abs() < MAX_COORDINATE_MM)
}

fn too_large(what: &str) -> Problem {
    let limit = format!("{MAX_MESH_LINES} lines per axis and {MAX_PLANE_POINTS} points per plane");
    Problem::new(format!("{what} are over the limit of {limit}"), "export a coarser rectangular grid")
}

/// Extracts the plane that a slice selects from one block after another.
pub(crate) struct PlaneExtractor {
    slice: Option<Slice>,
    /// The last block's points and their map. The exports of one surface share their points, so it is mostly reused.
    cached: Option<(Arc<ExportPoints>, GatherMap)>,
}

impl PlaneExtractor {
    pub fn new(slice: Option<Slice>) -> Self {
        Self { slice, cached: None }
    }

    /// Returns the block's field on the plane. Refuses values that are not finite, and repeated points that disagree.
    pub fn place(&mut self, block: &FieldBlock) -> Result<VectorField> {
        let gather_map = match self.cached.take() {
            Some((points, gather_map)) if Arc::ptr_eq(&points, &block.points) || points == block.points => gather_map,
            _ => MeshLayout::of(&block.points)?.gather_map(&block.points, self.slice)?,
        };
        let (_, gather_map) = self.cached.insert((block.points.clone(), gather_map));
        let values = block.values.get()?;
        let field = gather_map.fill(&values);
        if !field.largest.is_finite() {
            not_finite(&block.points, &values, gather_map.sources())?;
        }
        check_repeats(&block.points, &values, &gather_map.repeats, REPEAT_TOLERANCE * field.largest)?;
        Ok(field)
    }
}

/// Refuses the first repeated point whose values differ by more than `tolerance`.
fn check_repeats(points: &ExportPoints, values: &FieldValues, repeats: &[RepeatedPoint], tolerance: f32) -> Result<()> {
    for &RepeatedPoint { first, again } in repeats {
        let agree = values.parts(first).iter().zip(values.parts(again)).all(|(a, b)| (a - b).abs() <= tolerance);
        if !agree {
            let position = points.position_mm(again).map(round_coordinate);
            let cause = format!("the point at {position:?} mm is repeated with other values");
            let remedy = "export one field at one frequency, each point once";
            return Err(points.locate(again, Problem::new(cause, remedy)));
        }
    }
    Ok(())
}

/// Refuses the first of these points at which a value is NaN or infinite.
pub(crate) fn not_finite(
    points: &ExportPoints,
    values: &FieldValues,
    indices: impl Iterator<Item = usize>,
) -> Result<()> {
    for index in indices {
        if values.parts(index).iter().any(|part| !part.is_finite()) {
            let position = points.position_mm(index).map(round_coordinate);
            let cause = format!("the value at {position:?} mm is not finite (NaN or infinite)");
            let remedy = "keep the plane inside the solved region and outside metal, and export it again";
            return Err(points.locate(index, Problem::new(cause, remedy)));
        }
    }
    Ok(())
}
