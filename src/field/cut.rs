//! Which point of a file goes where on a plane, and the copying of its values there.

use std::sync::Arc;

use super::export::{Points, Values};
use super::plane::{Grid, LANES, Run, VectorField};
use crate::problem::{Problem, Result};

/// Marks a sample that no point of the file lies on.
const HOLE: u32 = u32::MAX;

/// Two points of a file at one place.
pub(super) struct Repeat {
    pub first: usize,
    pub again: usize,
}

pub(super) struct Cut {
    grid: Arc<Grid>,
    /// Per sample, row by row, the index of its point in the file.
    sources: Vec<u32>,
    pub repeats: Vec<Repeat>,
    /// Whether the samples follow one another in the file.
    in_order: bool,
}

impl Cut {
    fn new(grid: Grid, sources: Vec<u32>, repeats: Vec<Repeat>) -> Self {
        let in_order = sources.is_sorted_by(|a, b| a + 1 == *b);
        Self { grid: Arc::new(grid), sources, repeats, in_order }
    }

    /// From a full mesh with x fastest. `level` is the plane's line on its flat axis.
    pub fn of_mesh(grid: Grid, level: usize, [x_lines, y_lines, _]: &[Vec<f64>; 3]) -> Self {
        let steps = [1, x_lines.len(), x_lines.len() * y_lines.len()];
        let [u, v] = Grid::axes_across(grid.flat_axis);
        let first = level * steps[grid.flat_axis];
        let mut sources = vec![HOLE; grid.u_mm.len() * grid.v_mm.len()];
        for (j, row) in sources.chunks_mut(grid.u_mm.len()).enumerate() {
            for (i, source) in row.iter_mut().enumerate() {
                *source = (first + j * steps[v] + i * steps[u]) as u32;
            }
        }
        Self::new(grid, sources, Vec::new())
    }

    /// From listed points, given each one's line on each axis. Refuses a grid with holes.
    pub fn of_list(grid: Grid, level: usize, lines_of_point: &[[u16; 3]], points: &Points) -> Result<Self> {
        let [u, v] = Grid::axes_across(grid.flat_axis);
        let columns = grid.u_mm.len();
        let mut sources = vec![HOLE; columns * grid.v_mm.len()];
        let mut repeats = Vec::new();
        for (point, lines) in lines_of_point.iter().enumerate() {
            if usize::from(lines[grid.flat_axis]) != level {
                continue;
            }
            let source = &mut sources[usize::from(lines[v]) * columns + usize::from(lines[u])];
            if *source == HOLE {
                *source = point as u32;
            } else {
                repeats.push(Repeat { first: *source as usize, again: point });
            }
        }
        check_no_holes(&grid, &sources, points)?;
        Ok(Self::new(grid, sources, repeats))
    }

    /// The points of the file that are on the plane.
    pub fn sources(&self) -> impl Iterator<Item = usize> {
        self.sources.iter().map(|&source| source as usize)
    }

    pub fn fill(&self, values: &Values) -> VectorField {
        // Every row starts a new run, and its last run may be short.
        let sources_of_runs = self.sources.chunks(self.grid.u_mm.len()).flat_map(|row| row.chunks(LANES));
        VectorField::new(&self.grid, |runs| {
            let each_run = runs.iter_mut().zip(sources_of_runs);
            match values {
                Values::ByPart(parts) if self.in_order => {
                    let parts = parts.each_ref().map(|part| &part[..]);
                    each_run.for_each(|(run, sources)| copy_in_order(parts, sources, run));
                }
                _ => each_run.for_each(|(run, sources)| gather(values, sources, run)),
            }
        })
    }
}

fn check_no_holes(grid: &Grid, sources: &[u32], points: &Points) -> Result<()> {
    let Some(hole) = sources.iter().position(|&source| source == HOLE) else { return Ok(()) };
    let holes = sources.iter().filter(|&&source| source == HOLE).count();
    let columns = grid.u_mm.len();
    let rows = grid.v_mm.len();
    let first = grid.position_mm(grid.u_mm[hole % columns], grid.v_mm[hole / columns]);
    let problem = Problem::new(
        format!("the grid has holes: {holes} of {columns} x {rows} points are missing, the first at {first:?} mm"),
        "export a full rectangular grid, and check that the file is not cut off",
    );
    // Name the line of the sample before the hole, or else the file's first.
    let nearby_point = if hole == 0 { 0 } else { sources[hole - 1] as usize };
    Err(points.locate(nearby_point, problem))
}

#[inline]
fn copy_in_order(parts: [&[f32]; 6], sources: &[u32], run: &mut Run) {
    let first = sources[0] as usize;
    let len = sources.len();
    for (lanes, values) in run.iter_mut().zip(parts) {
        match values[first..].first_chunk() {
            // A copy of a constant length needs no call.
            Some(whole) if len == LANES => *lanes = *whole,
            _ => lanes[..len].copy_from_slice(&values[first..][..len]),
        }
    }
}

#[inline]
fn gather(values: &Values, sources: &[u32], run: &mut Run) {
    for (lane, &source) in (0..LANES).zip(sources) {
        for (lanes, value) in run.iter_mut().zip(values.parts(source as usize)) {
            lanes[lane] = value;
        }
    }
}
