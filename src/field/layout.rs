//! Places points by their coordinates, in any order, and cuts a plane out of a volume.

use std::str::FromStr;
use std::sync::Arc;

use super::export::{Block, Points, Values};
use super::plane::{AXES, Grid, LANES, SAME_PLACE_MM, VectorField};
use crate::names::named_enum;
use crate::problem::{Problem, Result};
use crate::units::parse_length_mm;

const MOST_LINES: usize = 4096;
const MOST_PLANE_POINTS: usize = 4_000_000;

/// Repeated rows may differ by the rounding of their last digits.
const SAME_VALUE: f32 = 1e-4;

/// A plane of a volume, as in `z=5mm`.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub(crate) struct Slice {
    axis: usize,
    at_mm: f64,
}

impl FromStr for Slice {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let parsed = text.split_once('=').and_then(|(axis, at)| {
            let axis = AXES.iter().position(|name| name.eq_ignore_ascii_case(axis.trim()))?;
            let at = at.replace('\u{2212}', "-");
            Some(Self { axis, at_mm: if at.trim() == "0" { 0.0 } else { parse_length_mm(&at)? } })
        });
        parsed.ok_or_else(|| "write an axis and a length with its unit, as in z=5mm".to_owned())
    }
}

impl std::fmt::Display for Slice {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}={}mm", AXES[self.axis], self.at_mm)
    }
}

named_enum! {
    /// What the points form. Scattered ones are a curved or tilted surface, or a cloud.
    Shape { Line = "line", Plane = "plane", Volume = "volume", Scattered = "scattered" }
}

impl Shape {
    pub fn why_not_a_plane(self) -> Problem {
        let (cause, remedy) = match self {
            Self::Line => ("the points form a line, not a plane", "export a rectangular grid"),
            Self::Volume => ("the points fill a volume, not a plane", "choose a slice, as in z=5mm"),
            _ => (
                "the surface is not a plane across x, y or z",
                "export a rectangular grid, in a coordinate system aligned with it",
            ),
        };
        Problem::new(cause, remedy)
    }
}

/// The mesh lines that the points lie on.
pub(crate) struct Layout {
    pub shape: Shape,
    pub lines_mm: [Vec<f64>; 3],
    /// Per listed point, its line on each axis.
    cells: Option<Vec<[u16; 3]>>,
    tolerance_mm: f64,
}

/// Drops the noise of unit conversions and 32-bit coordinates.
fn tidy(mm: f64) -> f64 {
    (mm * 1e4).round() / 1e4 + 0.0
}

fn too_large(what: String) -> Problem {
    Problem::new(
        format!("{what} are over the limit of {MOST_LINES} lines per axis and {MOST_PLANE_POINTS} points per plane"),
        "export a coarser rectangular grid",
    )
}

/// The distinct values of a coordinate, and each value's index among them.
fn cluster(values: impl Iterator<Item = f64> + Clone, tolerance: f64) -> Option<(Vec<f64>, Vec<u16>)> {
    let mut sorted: Vec<f64> = values.clone().collect();
    sorted.dedup();
    sorted.sort_unstable_by(f64::total_cmp);
    let (mut lines, mut tops) = (Vec::new(), Vec::new());
    for run in sorted.chunk_by(|a, b| b - a <= tolerance) {
        let (low, high) = (run[0], run[run.len() - 1]);
        if lines.len() == MOST_LINES || high - low > 4.0 * tolerance {
            return None;
        }
        lines.push(tidy(run[run.len() / 2]));
        tops.push(high);
    }
    Some((lines, values.map(|value| tops.partition_point(|&top| top < value) as u16).collect()))
}

impl Layout {
    pub fn of(points: &Points) -> Result<Self> {
        let (lines_mm, cells, tolerance_mm) = match points {
            Points::Mesh(lines) => {
                (lines.clone().map(|lines| lines.into_iter().map(tidy).collect()), None, SAME_PLACE_MM)
            }
            Points::List { xyz_mm, .. } => {
                // Six significant digits are the fewest that solvers write.
                let reach = xyz_mm.as_flattened().iter().fold(0.0, |reach: f64, value| reach.max(value.abs()));
                let tolerance = (2.0 * SAME_PLACE_MM).max(2e-5 * reach);
                match [0, 1, 2].map(|axis| cluster(xyz_mm.iter().map(|point| point[axis]), tolerance)) {
                    [Some(x), Some(y), Some(z)] => {
                        let cells = (0..xyz_mm.len()).map(|index| [x.1[index], y.1[index], z.1[index]]).collect();
                        ([x.0, y.0, z.0], Some(cells), tolerance)
                    }
                    axes if axes.iter().flatten().any(|(lines, _)| lines.len() == 1) => {
                        return Err(too_large("the distinct coordinates".to_owned()));
                    }
                    _ => {
                        return Ok(Self {
                            shape: Shape::Scattered,
                            lines_mm: Default::default(),
                            cells: None,
                            tolerance_mm: tolerance,
                        });
                    }
                }
            }
        };
        let counts = lines_mm.each_ref().map(Vec::len);
        let shape = match counts.iter().filter(|&&count| count > 1).count() {
            0 | 1 => Shape::Line,
            2 => Shape::Plane,
            _ if 2 * points.len() <= counts.iter().product() => Shape::Scattered,
            _ => Shape::Volume,
        };
        Ok(Self { shape, lines_mm, cells, tolerance_mm })
    }

    /// The flat axis, and the mesh line on it.
    fn level(&self, slice: Option<Slice>) -> Result<(usize, usize)> {
        let Some(slice) = slice.filter(|_| matches!(self.shape, Shape::Plane | Shape::Volume)) else {
            let flat = self.lines_mm.iter().position(|lines| lines.len() == 1).filter(|_| self.shape == Shape::Plane);
            return flat.map(|axis| (axis, 0)).ok_or_else(|| self.shape.why_not_a_plane());
        };
        let lines = &self.lines_mm[slice.axis];
        if let Some(level) = lines.iter().position(|line| (line - slice.at_mm).abs() <= self.tolerance_mm) {
            return Ok((slice.axis, level));
        }
        // Interpolating phasors between planes would understate the field.
        let above = lines.partition_point(|&line| line < slice.at_mm);
        let near = &lines[above.saturating_sub(1)..lines.len().min(above + 1)];
        let near: Vec<String> = near.iter().map(|&at_mm| Slice { at_mm, ..slice }.to_string()).collect();
        Err(Problem::new(
            format!("the slice {slice} has no samples"),
            format!("use the nearest, {}, or export that plane", near.join(" or ")),
        ))
    }

    fn cut(&self, points: &Points, slice: Option<Slice>) -> Result<Cut> {
        let (flat_axis, level) = self.level(slice)?;
        let [u, v] = Grid::axes_across(flat_axis);
        let (columns, rows) = (self.lines_mm[u].len(), self.lines_mm[v].len());
        if columns.max(rows) > MOST_LINES || columns * rows > MOST_PLANE_POINTS {
            return Err(too_large(format!("{columns} x {rows} points")));
        }
        if columns.min(rows) < 2 {
            return Err(Shape::Line.why_not_a_plane());
        }
        let grid = Grid {
            flat_axis,
            offset_mm: self.lines_mm[flat_axis][level],
            u_mm: self.lines_mm[u].clone(),
            v_mm: self.lines_mm[v].clone(),
        };
        if [&grid.u_mm, &grid.v_mm]
            .iter()
            .any(|lines| !lines.is_sorted_by(|a, b| b - a >= SAME_PLACE_MM && b.abs() < 1e9 && a.abs() < 1e9))
        {
            return Err(Problem::new(
                "the mesh has lines under 1 µm apart, or over 1000 km out",
                "check the length unit of the export",
            ));
        }
        let (mut sources, mut repeats) = (vec![u32::MAX; columns * rows], Vec::new());
        if let Some(cells) = &self.cells {
            for (index, cell) in cells.iter().enumerate().filter(|(_, cell)| usize::from(cell[flat_axis]) == level) {
                let source = &mut sources[usize::from(cell[v]) * columns + usize::from(cell[u])];
                if *source == u32::MAX { *source = index as u32 } else { repeats.push((*source as usize, index)) }
            }
        } else {
            let steps = [1, self.lines_mm[0].len(), self.lines_mm[0].len() * self.lines_mm[1].len()];
            for (j, row) in sources.chunks_mut(columns).enumerate() {
                for (i, source) in row.iter_mut().enumerate() {
                    *source = (level * steps[flat_axis] + j * steps[v] + i * steps[u]) as u32;
                }
            }
        }
        if let Some(hole) = sources.iter().position(|&source| source == u32::MAX) {
            let holes = sources.iter().filter(|&&source| source == u32::MAX).count();
            let first = grid.position_mm(grid.u_mm[hole % columns], grid.v_mm[hole / columns]);
            let cause = format!(
                "the grid has holes: {holes} of {columns} x {rows} points are missing, the first at {first:?} mm"
            );
            let before = sources[..hole].last().map_or(0, |&source| source as usize);
            return Err(points.locate(
                before,
                Problem::new(cause, "export a full rectangular grid, and check that the file is not cut off"),
            ));
        }
        let in_order = sources.is_sorted_by(|a, b| a + 1 == *b);
        Ok(Cut { grid: Arc::new(grid), sources, repeats, in_order })
    }
}

/// Which point of a file goes where on a plane.
struct Cut {
    grid: Arc<Grid>,
    sources: Vec<u32>,
    repeats: Vec<(usize, usize)>,
    in_order: bool,
}

/// Places fields, and remembers how: the files of one surface share their points.
pub(crate) struct Placer {
    slice: Option<Slice>,
    last: Option<(Arc<Points>, Cut)>,
}

impl Placer {
    pub fn new(slice: Option<Slice>) -> Self {
        Self { slice, last: None }
    }

    pub fn place(&mut self, block: &Block) -> Result<VectorField> {
        let known =
            self.last.take().filter(|(points, _)| Arc::ptr_eq(points, &block.points) || *points == block.points);
        let cut = match known {
            Some((_, cut)) => cut,
            None => Layout::of(&block.points)?.cut(&block.points, self.slice)?,
        };
        self.last.insert((block.points.clone(), cut)).1.fill(block)
    }
}

impl Cut {
    fn fill(&self, block: &Block) -> Result<VectorField> {
        let (grid, columns) = (&self.grid, self.grid.u_mm.len());
        let field = VectorField::new(grid, |runs| {
            for (run, sources) in runs.iter_mut().zip(self.sources.chunks(columns).flat_map(|row| row.chunks(LANES))) {
                let first = sources[0] as usize;
                match &block.values {
                    Values::ByPart(parts) if self.in_order => {
                        run.iter_mut().zip(parts).for_each(|(part, values)| match values[first..].first_chunk() {
                            Some(whole) if sources.len() == LANES => *part = *whole,
                            _ => part[..sources.len()].copy_from_slice(&values[first..][..sources.len()]),
                        });
                    }
                    _ => {
                        for (lane, &source) in (0..LANES).zip(sources) {
                            run.iter_mut()
                                .zip(block.parts(source as usize))
                                .for_each(|(part, value)| part[lane] = value);
                        }
                    }
                }
            }
        });
        if !field.largest.is_finite() {
            not_finite(block, self.sources.iter().map(|&source| source as usize))?;
        }
        let agree = |a: usize, b: usize| {
            block.parts(a).iter().zip(block.parts(b)).all(|(a, b)| (a - b).abs() <= SAME_VALUE * field.largest)
        };
        match self.repeats.iter().find(|&&(first, again)| !agree(first, again)) {
            Some(&(_, again)) => {
                let cause = format!(
                    "the point at {:?} mm is repeated with other values",
                    block.points.position_mm(again).map(tidy)
                );
                Err(block
                    .points
                    .locate(again, Problem::new(cause, "export one field at one frequency, each point once")))
            }
            None => Ok(field),
        }
    }
}

/// Refuses the first of these points that has no finite value.
pub(crate) fn not_finite(block: &Block, mut indices: impl Iterator<Item = usize>) -> Result<()> {
    match indices.find(|&index| block.parts(index).iter().any(|part| !part.is_finite())) {
        Some(index) => {
            let cause = format!(
                "the value at {:?} mm is not finite (NaN or infinite)",
                block.points.position_mm(index).map(tidy)
            );
            Err(block.points.locate(
                index,
                Problem::new(cause, "keep the plane inside the solved region and outside metal, and export it again"),
            ))
        }
        None => Ok(()),
    }
}
