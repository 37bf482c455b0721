//! What a solver's file holds, in common units but not yet placed on a plane.

use std::sync::Arc;

use num_complex::Complex64;

use super::deferred::Deferred;
use super::export_format::ExportFormat;
use super::singles::Singles;
use crate::problem::{Problem, Result};

/// The most points of one field in a file, as of a volume. Our choice.
pub(crate) const MOST_POINTS: usize = 32_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    E,
    H,
}

impl Quantity {
    pub const BOTH: [Self; 2] = [Self::E, Self::H];

    pub fn letter(self) -> &'static str {
        match self {
            Self::E => "E",
            Self::H => "H",
        }
    }
}

#[derive(Debug, PartialEq)]
pub(crate) enum Points {
    /// Every combination of these mesh lines, x fastest.
    Mesh([Vec<f64>; 3]),
    /// Positions in any order, and the line of the file that each is on.
    List { xyz_mm: Vec<[f64; 3]>, lines: Vec<u32> },
}

fn are_mesh_lines(lines: &[f64]) -> bool {
    let are_increasing = lines.is_sorted_by(|a, b| a < b);
    let are_finite = lines.iter().all(|line| line.is_finite());
    !lines.is_empty() && are_increasing && are_finite
}

impl Points {
    pub fn mesh(lines_mm: [Vec<f64>; 3]) -> Result<Self> {
        if !lines_mm.iter().all(|lines| are_mesh_lines(lines)) {
            let cause = "the mesh lines are missing, not finite or not increasing";
            return Err(Problem::new(cause, "export the field again"));
        }
        checked_count(lines_mm.iter().map(|lines| lines.len() as f64))?;
        Ok(Self::Mesh(lines_mm))
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Mesh(lines) => lines.iter().map(Vec::len).product(),
            Self::List { xyz_mm, .. } => xyz_mm.len(),
        }
    }

    pub fn position_mm(&self, index: usize) -> [f64; 3] {
        match self {
            Self::Mesh([x, y, z]) => {
                let row = index / x.len();
                let layer = row / y.len();
                [x[index % x.len()], y[row % y.len()], z[layer]]
            }
            Self::List { xyz_mm, .. } => xyz_mm[index],
        }
    }

    pub fn locate(&self, index: usize, problem: Problem) -> Problem {
        match self {
            Self::Mesh(_) => problem,
            Self::List { lines, .. } => problem.at_line(lines[index] as usize),
        }
    }
}

/// The number of points that a header declares, refused before anything is allocated for it.
pub(crate) fn checked_count(per_axis: impl IntoIterator<Item = f64>) -> Result<usize> {
    let count: f64 = per_axis.into_iter().product();
    if (0.0..=MOST_POINTS as f64).contains(&count) {
        return Ok(count as usize);
    }
    Err(Problem::new(
        format!("{count:.0} points are over the limit of {MOST_POINTS} per field"),
        "export the evaluation plane alone, or a coarser grid",
    ))
}

/// The real and imaginary part of x, of y and of z, as the file has them.
#[derive(Debug)]
pub(crate) enum Values {
    ByPart([Singles; 6]),
    ByPoint(Vec<[f32; 6]>),
}

impl Values {
    #[inline]
    pub fn parts(&self, index: usize) -> [f32; 6] {
        match self {
            Self::ByPart(parts) => parts.each_ref().map(|part| part[index]),
            Self::ByPoint(points) => points[index],
        }
    }

    pub fn at(&self, index: usize) -> [Complex64; 3] {
        let parts = self.parts(index);
        [0, 2, 4].map(|real| Complex64::new(parts[real].into(), parts[real + 1].into()))
    }
}

/// One vector field at one frequency.
#[derive(Debug)]
pub(crate) struct Block {
    /// `None` where the format does not say.
    pub quantity: Option<Quantity>,
    pub freq_ghz: Option<f64>,
    /// Tells apart blocks that the frequency does not.
    pub name: Option<String>,
    pub points: Arc<Points>,
    pub values: Deferred<Values>,
}

#[derive(Debug)]
pub(crate) struct Export {
    pub format: ExportFormat,
    pub blocks: Vec<Block>,
    pub frame: Frame,
}

/// The coordinates that an export's positions are in.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Frame {
    Model,
    /// The model's, once the origin that the file states had been added.
    Shifted,
    /// Its own, described in words, which may be turned against the model's.
    Local(String),
}

impl Frame {
    pub const SHIFTED: &str = "The request has an origin of its own. Its rows were taken to count from there, \
        so the origin was added: positions and slices are the model's.";
    pub const LOCAL: &str = "The export is in a frame of its own. Positions, slices and normals are taken in that \
        frame; check the declared normal, or export in the global one.";
}
