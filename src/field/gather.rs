//! Maps each sample of a plane to the point of the file that supplies it, and gathers the values by that map.

use std::sync::Arc;

use glam::DMat3;

use super::cluster::round_coordinate;
use super::export::{ExportPoints, FieldValues};
use super::frame::Frame;
use super::grid::{Grid, LANES};
use super::plane::{FieldLanes, VectorField};
use crate::problem::{Problem, Result};

/// The source index of a sample for which the file has no point.
const HOLE: u32 = u32::MAX;

/// The indices of two points of a file that have the same position.
pub(super) struct RepeatedPoint {
    pub first: usize,
    pub again: usize,
}

/// The correspondence between the samples of a plane and the points of a file.
pub(super) struct GatherMap {
    pub grid: Arc<Grid>,
    /// For each sample, row by row, the index of its point in the file.
    sources: Vec<u32>,
    pub repeats: Vec<RepeatedPoint>,
    /// Whether the sources are consecutive points of the file, which allows copying in bulk.
    is_contiguous: bool,
    /// For a tilted plane, this matrix turns the file's vectors into the grid's frame.
    rotation: Option<DMat3>,
}

impl GatherMap {
    fn new(grid: Grid, sources: Vec<u32>, repeats: Vec<RepeatedPoint>) -> Self {
        let is_contiguous = sources.is_sorted_by(|a, b| a + 1 == *b);
        Self { grid: Arc::new(grid), sources, repeats, is_contiguous, rotation: None }
    }

    /// Makes `fill` turn the vectors into this frame, which is given in the file's coordinates.
    pub fn turning_into(self, frame: Option<Frame>) -> Self {
        Self { rotation: frame.map(|frame| frame.axes.transpose()), ..self }
    }

    /// Builds the map for a full mesh with x varying fastest. `plane_line` is the plane's mesh line on its normal axis.
    pub fn of_mesh(grid: Grid, plane_line: usize, [x_lines, y_lines, _]: &[Vec<f64>; 3]) -> Self {
        let steps = [1, x_lines.len(), x_lines.len() * y_lines.len()];
        let [u, v] = Grid::axes_across(grid.flat_axis);
        let first = plane_line * steps[grid.flat_axis];
        let mut sources = vec![HOLE; grid.u_mm.len() * grid.v_mm.len()];
        for (j, row) in sources.chunks_mut(grid.u_mm.len()).enumerate() {
            for (i, source) in row.iter_mut().enumerate() {
                *source = (first + j * steps[v] + i * steps[u]) as u32;
            }
        }
        Self::new(grid, sources, Vec::new())
    }

    /// Builds the map for listed points, given each point's mesh line on each axis. Refuses a grid with holes.
    pub fn of_list(grid: Grid, plane_line: usize, lines_of_point: &[[u16; 3]], points: &ExportPoints) -> Result<Self> {
        let [u, v] = Grid::axes_across(grid.flat_axis);
        let columns = grid.u_mm.len();
        let mut sources = vec![HOLE; columns * grid.v_mm.len()];
        let mut repeats = Vec::new();
        for (point, lines) in lines_of_point.iter().enumerate() {
            if usize::from(lines[grid.flat_axis]) != plane_line {
                continue;
            }
            let source = &mut sources[usize::from(lines[v]) * columns + usize::from(lines[u])];
            if *source == HOLE {
                *source = point as u32;
            } else {
                repeats.push(RepeatedPoint { first: *source as usize, again: point });
            }
        }
        check_no_holes(&grid, &sources, points)?;
        Ok(Self::new(grid, sources, repeats))
    }

    /// Returns the indices of the file's points that lie on the plane.
    pub fn sources(&self) -> impl Iterator<Item = usize> {
        self.sources.iter().map(|&source| source as usize)
    }

    pub fn fill(&self, values: &FieldValues) -> VectorField {
        // Every row starts a new chunk, and its last chunk may be short.
        let sources_of_chunks = self.sources.chunks(self.grid.u_mm.len()).flat_map(|row| row.chunks(LANES));
        VectorField::new(&self.grid, |chunks| {
            let chunk_sources = chunks.iter_mut().zip(sources_of_chunks);
            match values {
                FieldValues::ByPart(parts) if self.is_contiguous => {
                    let parts = parts.each_ref().map(|part| &part[..]);
                    chunk_sources.for_each(|(chunk, sources)| copy_contiguous(parts, sources, chunk));
                }
                _ => chunk_sources.for_each(|(chunk, sources)| gather(values, sources, chunk)),
            }
            if let Some(rotation) = self.rotation {
                turn(rotation, chunks);
            }
        })
    }
}

fn check_no_holes(grid: &Grid, sources: &[u32], points: &ExportPoints) -> Result<()> {
    let Some(hole) = sources.iter().position(|&source| source == HOLE) else { return Ok(()) };
    let holes = sources.iter().filter(|&&source| source == HOLE).count();
    let columns = grid.u_mm.len();
    let rows = grid.v_mm.len();
    let first = grid.position_mm(grid.u_mm[hole % columns], grid.v_mm[hole / columns]).to_array().map(round_coordinate);
    let cause =
        format!("the grid has holes: {holes} of {columns} x {rows} points are missing, the first at {first:?} mm");
    let problem = Problem::new(cause, "export a full rectangular grid, and check that the file is not cut off");
    // The message names the line of the sample before the hole, or else that of the file's first point.
    let nearby_point = if hole == 0 { 0 } else { sources[hole - 1] as usize };
    Err(points.locate(nearby_point, problem))
}

/// Multiplies the real and the imaginary part of each vector by the matrix.
fn turn(matrix: DMat3, chunks: &mut [FieldLanes]) {
    let rows = [0, 1, 2].map(|axis| matrix.row(axis).as_vec3());
    for chunk in chunks {
        for part in 0..2 {
            let [x, y, z] = [0, 1, 2].map(|axis| chunk[2 * axis + part]);
            for (axis, row) in rows.iter().enumerate() {
                chunk[2 * axis + part] =
                    std::array::from_fn(|lane| row.x * x[lane] + row.y * y[lane] + row.z * z[lane]);
            }
        }
    }
}

#[inline]
fn copy_contiguous(parts: [&[f32]; 6], sources: &[u32], chunk: &mut FieldLanes) {
    let first = sources[0] as usize;
    let len = sources.len();
    for (lanes, values) in chunk.iter_mut().zip(parts) {
        match values[first..].first_chunk() {
            // A copy of constant length compiles to vector moves, without a call to memcpy.
            Some(whole) if len == LANES => *lanes = *whole,
            _ => lanes[..len].copy_from_slice(&values[first..][..len]),
        }
    }
}

#[inline]
fn gather(values: &FieldValues, sources: &[u32], chunk: &mut FieldLanes) {
    for (lane, &source) in (0..LANES).zip(sources) {
        for (lanes, value) in chunk.iter_mut().zip(values.parts(source as usize)) {
            lanes[lane] = value;
        }
    }
}
