//! Places points by their coordinates, in any order, and cuts a plane out of a volume.

use std::str::FromStr;
use std::sync::Arc;

use super::cluster::{Clusters, MOST_LINES, tidy};
use super::cut::{Cut, Repeat};
use super::export::{Block, Points, Values};
use super::hollow;
use super::plane::{AXES, Grid, SAME_PLACE_MM, VectorField};
use crate::names::named_enum;
use crate::problem::{Problem, Result};
use crate::units::parse_length_mm;

/// Our choice, which bounds the memory of a plane.
const MOST_PLANE_POINTS: usize = 4_000_000;

/// A coordinate beyond 1000 km has a wrong unit. Our choice.
const FARTHEST_MM: f64 = 1e9;

/// The rounding of a coordinate, as a share of the largest. Six significant digits are the fewest
/// that solvers write.
const COORDINATE_ROUNDING: f64 = 2e-5;

/// Repeated rows may differ by the rounding of their last digits: this share of the largest value.
/// Our choice.
const SAME_VALUE: f32 = 1e-4;

/// A plane of a volume, as in `z=5mm`.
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
    /// What the points form. A box is the faces of a volume. Scattered ones are a curved or tilted surface, or a cloud.
    Shape { Line = "line", Plane = "plane", Volume = "volume", Box = "box", Scattered = "scattered" }
}

impl Shape {
    fn of(lines_mm: &[Vec<f64>; 3], points: usize) -> Self {
        let counts = lines_mm.each_ref().map(Vec::len);
        let dimensions = counts.iter().filter(|&&count| count > 1).count();
        match dimensions {
            0 | 1 => Self::Line,
            2 => Self::Plane,
            // A surface that is tilted or curved takes at most half the crossings of its lines.
            _ if 2 * points <= counts.iter().product() => Self::Scattered,
            _ => Self::Volume,
        }
    }

    pub fn why_not_a_plane(self) -> Problem {
        match self {
            Self::Line => Problem::new("the points form a line, not a plane", "export a rectangular grid"),
            Self::Volume => Problem::new("the points fill a volume, not a plane", "choose a slice, as in z=5mm"),
            Self::Box => {
                Problem::new("the points lie on the faces of a box", "choose a face with a slice, as in z=5mm")
            }
            Self::Plane | Self::Scattered => Problem::new(
                "the surface is not a plane across x, y or z",
                "export a rectangular grid, in a coordinate system aligned with it",
            ),
        }
    }
}

/// The mesh lines that the points lie on.
pub(crate) struct Layout {
    pub shape: Shape,
    pub lines_mm: [Vec<f64>; 3],
    /// For listed points, each one's line on each axis.
    lines_of_point: Option<Vec<[u16; 3]>>,
    tolerance_mm: f64,
}

/// A plane of a layout: its flat axis, and the index of its mesh line on that axis.
struct Level {
    axis: usize,
    line: usize,
}

impl Layout {
    pub fn of(points: &Points) -> Result<Self> {
        match points {
            Points::Mesh(lines) => {
                let lines_mm = lines.each_ref().map(|lines| lines.iter().copied().map(tidy).collect());
                let shape = Shape::of(&lines_mm, points.len());
                Ok(Self { shape, lines_mm, lines_of_point: None, tolerance_mm: SAME_PLACE_MM })
            }
            Points::List { xyz_mm, .. } => Self::of_list(xyz_mm),
        }
    }

    fn of_list(xyz_mm: &[[f64; 3]]) -> Result<Self> {
        let farthest_mm = xyz_mm.as_flattened().iter().map(|mm| mm.abs()).fold(0.0, f64::max);
        let tolerance_mm = (2.0 * SAME_PLACE_MM).max(COORDINATE_ROUNDING * farthest_mm);
        let clusters = [0, 1, 2].map(|axis| Clusters::of(xyz_mm.iter().map(|point| point[axis]), tolerance_mm));
        let is_flat = clusters.iter().flatten().any(|axis| axis.lines.len() == 1);
        match clusters {
            [Some(x), Some(y), Some(z)] => {
                let lines_of = |point: usize| [x.line_of_point[point], y.line_of_point[point], z.line_of_point[point]];
                let lines_of_point: Vec<[u16; 3]> = (0..xyz_mm.len()).map(lines_of).collect();
                let lines_mm = [x.lines, y.lines, z.lines];
                let is_box = hollow::is_box(&lines_mm, &lines_of_point);
                let shape = if is_box { Shape::Box } else { Shape::of(&lines_mm, xyz_mm.len()) };
                Ok(Self { shape, lines_mm, lines_of_point: Some(lines_of_point), tolerance_mm })
            }
            _ if is_flat => Err(too_large("the distinct coordinates")),
            _ => Ok(Self { shape: Shape::Scattered, lines_mm: Default::default(), lines_of_point: None, tolerance_mm }),
        }
    }

    fn level(&self, slice: Option<Slice>) -> Result<Level> {
        let flat_axis = self.lines_mm.iter().position(|lines| lines.len() == 1);
        match (self.shape, slice, flat_axis) {
            (Shape::Plane | Shape::Volume, Some(slice), _) => self.level_of(slice),
            (Shape::Box, Some(slice), _) => self.face_of(slice),
            (Shape::Plane, None, Some(axis)) => Ok(Level { axis, line: 0 }),
            _ => Err(self.shape.why_not_a_plane()),
        }
    }

    fn face_of(&self, slice: Slice) -> Result<Level> {
        let lines = &self.lines_mm[slice.axis];
        let faces = [0, lines.len() - 1];
        if let Some(line) = faces.into_iter().find(|&line| (lines[line] - slice.at_mm).abs() <= self.tolerance_mm) {
            return Ok(Level { axis: slice.axis, line });
        }
        let [low, high] = faces.map(|line| Slice { at_mm: lines[line], ..slice });
        Err(Problem::new(
            format!("the points lie on the faces of a box, and {slice} is not one of them"),
            format!("use {low} or {high}, or export that plane"),
        ))
    }

    pub fn is_open_box(&self) -> bool {
        let Some(lines_of_point) = &self.lines_of_point else { return false };
        self.shape == Shape::Box && !hollow::is_closed(&self.lines_mm, lines_of_point)
    }

    fn level_of(&self, slice: Slice) -> Result<Level> {
        let lines = &self.lines_mm[slice.axis];
        if let Some(line) = lines.iter().position(|line| (line - slice.at_mm).abs() <= self.tolerance_mm) {
            return Ok(Level { axis: slice.axis, line });
        }
        // Interpolating phasors between planes would understate the field.
        let above = lines.partition_point(|&line| line < slice.at_mm);
        let nearest_mm = &lines[above.saturating_sub(1)..lines.len().min(above + 1)];
        let nearest: Vec<String> = nearest_mm.iter().map(|&at_mm| Slice { at_mm, ..slice }.to_string()).collect();
        Err(Problem::new(
            format!("the slice {slice} has no samples"),
            format!("use the nearest, {}, or export that plane", nearest.join(" or ")),
        ))
    }

    fn grid(&self, level: &Level) -> Result<Grid> {
        let [u_mm, v_mm] = Grid::axes_across(level.axis).map(|axis| &self.lines_mm[axis]);
        let columns = u_mm.len();
        let rows = v_mm.len();
        if columns.max(rows) > MOST_LINES || columns * rows > MOST_PLANE_POINTS {
            return Err(too_large(&format!("{columns} x {rows} points")));
        }
        if columns.min(rows) < 2 {
            return Err(Shape::Line.why_not_a_plane());
        }
        if !is_plausible(u_mm) || !is_plausible(v_mm) {
            return Err(Problem::new(
                "the mesh has lines under 1 µm apart, or over 1000 km out",
                "check the length unit of the export",
            ));
        }
        let offset_mm = self.lines_mm[level.axis][level.line];
        Ok(Grid { flat_axis: level.axis, offset_mm, u_mm: u_mm.clone(), v_mm: v_mm.clone() })
    }

    fn cut(&self, points: &Points, slice: Option<Slice>) -> Result<Cut> {
        let level = self.level(slice)?;
        let grid = self.grid(&level)?;
        match &self.lines_of_point {
            Some(lines_of_point) => Cut::of_list(grid, level.line, lines_of_point, points),
            None => Ok(Cut::of_mesh(grid, level.line, &self.lines_mm)),
        }
    }
}

fn is_plausible(lines_mm: &[f64]) -> bool {
    let are_apart = lines_mm.windows(2).all(|pair| pair[1] - pair[0] >= SAME_PLACE_MM);
    are_apart && lines_mm.iter().all(|line| line.abs() < FARTHEST_MM)
}

fn too_large(what: &str) -> Problem {
    Problem::new(
        format!("{what} are over the limit of {MOST_LINES} lines per axis and {MOST_PLANE_POINTS} points per plane"),
        "export a coarser rectangular grid",
    )
}

/// Places fields, and remembers how: the files of one surface share their points.
pub(crate) struct Placer {
    slice: Option<Slice>,
    last: Option<Placed>,
}

struct Placed {
    points: Arc<Points>,
    cut: Cut,
}

impl Placer {
    pub fn new(slice: Option<Slice>) -> Self {
        Self { slice, last: None }
    }

    pub fn place(&mut self, block: &Block) -> Result<VectorField> {
        let cut = match self.last.take() {
            Some(last) if Arc::ptr_eq(&last.points, &block.points) || last.points == block.points => last.cut,
            _ => Layout::of(&block.points)?.cut(&block.points, self.slice)?,
        };
        let Placed { cut, .. } = self.last.insert(Placed { points: block.points.clone(), cut });
        let values = block.values.get()?;
        let field = cut.fill(&values);
        if !field.largest.is_finite() {
            not_finite(&block.points, &values, cut.sources())?;
        }
        check_repeats(&block.points, &values, &cut.repeats, SAME_VALUE * field.largest)?;
        Ok(field)
    }
}

/// Refuses the first repeated point whose values differ by more than `tolerance`.
fn check_repeats(points: &Points, values: &Values, repeats: &[Repeat], tolerance: f32) -> Result<()> {
    for &Repeat { first, again } in repeats {
        let agree = values.parts(first).iter().zip(values.parts(again)).all(|(a, b)| (a - b).abs() <= tolerance);
        if !agree {
            let position = points.position_mm(again).map(tidy);
            let cause = format!("the point at {position:?} mm is repeated with other values");
            let remedy = "export one field at one frequency, each point once";
            return Err(points.locate(again, Problem::new(cause, remedy)));
        }
    }
    Ok(())
}

/// Refuses the first of these points that has no finite value.
pub(crate) fn not_finite(points: &Points, values: &Values, indices: impl Iterator<Item = usize>) -> Result<()> {
    for index in indices {
        if values.parts(index).iter().any(|part| !part.is_finite()) {
            let position = points.position_mm(index).map(tidy);
            let cause = format!("the value at {position:?} mm is not finite (NaN or infinite)");
            let remedy = "keep the plane inside the solved region and outside metal, and export it again";
            return Err(points.locate(index, Problem::new(cause, remedy)));
        }
    }
    Ok(())
}
