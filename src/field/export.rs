//! The content of a near-field export, converted to mm, V/m and A/m but not yet arranged on a plane.

use std::sync::Arc;

use num_complex::Complex64;

use super::deferred::LazyField;
use super::e_and_h::FieldKind;
use super::export_format::ExportFormat;
use super::f32_array::F32Array;
use super::frame::Frame;
use crate::problem::{Problem, Result};

/// The limit on the points of one field in a file, which may fill a volume. Our choice.
pub(crate) const MAX_POINTS: usize = 32_000_000;

/// The positions at which an export gives a field.
#[derive(PartialEq)]
pub(crate) enum ExportPoints {
    /// Every node of a mesh with these lines along x, y and z, in mm. The points are ordered with x varying fastest.
    Mesh([Vec<f64>; 3]),
    /// Positions in any order, each with the number of its line in the file.
    List { xyz_mm: Vec<[f64; 3]>, lines: Vec<u32> },
}

fn are_mesh_lines(lines: &[f64]) -> bool {
    let are_increasing = lines.is_sorted_by(|a, b| a < b);
    let are_finite = lines.iter().all(|line| line.is_finite());
    !lines.is_empty() && are_increasing && are_finite
}

impl ExportPoints {
    pub fn mesh(lines_mm: [Vec<f64>; 3]) -> Result<Self> {
        if !lines_mm.iter().all(|lines| are_mesh_lines(lines)) {
            let cause = "the mesh lines are missing, not finite or not increasing";
            return Err(Problem::new(cause, "export the field again"));
        }
        checked_point_count(lines_mm.iter().map(|lines| lines.len() as f64))?;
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

    /// Adds the point's line in the file to a problem, if it has one.
    pub fn locate(&self, index: usize, problem: Problem) -> Problem {
        match self {
            Self::Mesh(_) => problem,
            Self::List { lines, .. } => problem.at_line(lines[index] as usize),
        }
    }
}

/// Multiplies the counts that a header declares, and refuses too many points before any memory is allocated.
pub(crate) fn checked_point_count(per_axis: impl IntoIterator<Item = f64>) -> Result<usize> {
    let count: f64 = per_axis.into_iter().product();
    if (0.0..=MAX_POINTS as f64).contains(&count) {
        return Ok(count as usize);
    }
    let cause = format!("{count:.0} points are over the limit of {MAX_POINTS} per field");
    Err(Problem::new(cause, "export the evaluation plane alone, or a coarser grid"))
}

/// Returns the problem for a file, of near or of far fields, that ends after its header.
pub(super) fn no_values() -> Problem {
    Problem::new("the file has a header but no values, as if it were cut off", "export it again")
}

/// A field's values, in the order of the file's points. A point has six parts: Re x, Im x, Re y, Im y, Re z and Im z.
pub(crate) enum FieldValues {
    /// An array for each part, as binary formats store them.
    ByPart([F32Array; 6]),
    /// The six parts of each point together, as text formats list them.
    ByPoint(Vec<[f32; 6]>),
}

impl FieldValues {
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
pub(crate) struct FieldBlock {
    /// Whether this is E or H. It is `None` if the format does not say.
    pub quantity: Option<FieldKind>,
    pub freq_ghz: Option<f64>,
    /// The name that distinguishes the block from others at the same frequency.
    pub name: Option<String>,
    pub points: Arc<ExportPoints>,
    pub values: LazyField<FieldValues>,
    pub frame: ExportFrame,
}

/// All the near fields in one file.
pub(crate) struct Export {
    pub format: ExportFormat,
    pub blocks: Vec<FieldBlock>,
}

/// The coordinate system of a block's positions and components, as far as its file says.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) enum ExportFrame {
    /// The model's global coordinates.
    Model,
    /// The model's coordinates, obtained by adding the origin that the file states.
    Shifted,
    /// A system with turned axes, which the file states.
    Turned(Frame),
    /// A local system, of which the file gives only the name. The text describes it for the user.
    Local(String),
}

impl ExportFrame {
    pub const SHIFTED: &str = "The request has an origin of its own. Its rows were taken to count from there, \
        so the origin was added: positions and slices are the model's.";
    pub const TURNED: &str = "The request has axes of its own. Its rows, a slice, and a normal such as +z that fits \
        the plane were taken in that frame. Positions in the results are the model's.";
}
