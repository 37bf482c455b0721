//! The grid of a rectilinear plane, and the complex fields on it, stored for SIMD instructions.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use num_complex::Complex64;

use crate::units::LIGHT_MM_GHZ;

pub(crate) const AXES: [&str; 3] = ["x", "y", "z"];

/// The number of `f32` in the widest SIMD vector in use. Rows are padded with zeros to a multiple of it.
pub(crate) const LANES: usize = 16;

/// Positions closer than this count as equal, since solvers round their coordinates. Our choice.
pub(crate) const SAME_PLACE_MM: f64 = 1e-3;

/// The mesh lines of a plane. `u` is the first of x, y and z that lies in the plane, and runs along a row. `v` is the
/// other, and numbers the rows.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Grid {
    /// The axis that is normal to the plane: 0 for x, 1 for y, 2 for z.
    pub flat_axis: usize,
    /// The plane's position along its normal axis.
    pub offset_mm: f64,
    pub u_mm: Vec<f64>,
    pub v_mm: Vec<f64>,
}

impl Grid {
    /// Returns the axes of `u` and `v` on a plane that is normal to `flat_axis`.
    pub fn axes_across(flat_axis: usize) -> [usize; 2] {
        [[1, 2], [0, 2], [0, 1]][flat_axis]
    }

    /// Returns the length of a row with its padding.
    pub fn stride(&self) -> usize {
        self.u_mm.len().next_multiple_of(LANES)
    }

    /// Returns the number of samples with the padding of the rows.
    pub fn len(&self) -> usize {
        self.stride() * self.v_mm.len()
    }

    pub fn position_mm(&self, u_mm: f64, v_mm: f64) -> [f64; 3] {
        let mut position = [self.offset_mm; 3];
        let [u, v] = Self::axes_across(self.flat_axis);
        position[u] = u_mm;
        position[v] = v_mm;
        position
    }

    /// Returns `[[u_min, u_max], [v_min, v_max]]`.
    pub fn bounds_mm(&self) -> [[f64; 2]; 2] {
        [&self.u_mm, &self.v_mm].map(|lines| [lines[0], lines[lines.len() - 1]])
    }

    pub fn size_mm(&self) -> [f64; 2] {
        self.bounds_mm().map(|[low, high]| high - low)
    }

    pub fn largest_step_mm(&self) -> f64 {
        let neighbours = self.u_mm.windows(2).chain(self.v_mm.windows(2));
        neighbours.map(|pair| pair[1] - pair[0]).fold(0.0, f64::max)
    }

    /// Returns whether any step is over a quarter of the wavelength. That limit is our choice.
    pub fn is_coarse_at(&self, ghz: f64) -> bool {
        let wavelength_mm = LIGHT_MM_GHZ / ghz;
        self.largest_step_mm() > wavelength_mm / 4.0
    }

    /// Yields each sample's index in a padded array, with its `u` and `v` in mm.
    pub fn points(&self) -> impl Iterator<Item = (usize, f64, f64)> {
        let stride = self.stride();
        self.v_mm.iter().enumerate().flat_map(move |(row, &v)| {
            let row_start = row * stride;
            self.u_mm.iter().enumerate().map(move |(column, &u)| (row_start + column, u, v))
        })
    }

    pub fn same_as(&self, other: &Self) -> bool {
        self.flat_axis == other.flat_axis
            && same_coordinate(self.offset_mm, other.offset_mm)
            && same_lines(&self.u_mm, &other.u_mm)
            && same_lines(&self.v_mm, &other.v_mm)
    }
}

fn same_coordinate(a_mm: f64, b_mm: f64) -> bool {
    // Far from the origin, six printed digits are coarser than `POSITION_TOLERANCE_MM`. Our choice.
    const RELATIVE_ROUNDING: f64 = 1e-5;
    let rounding_mm = SAME_PLACE_MM.max(RELATIVE_ROUNDING * a_mm.abs());
    // Both coordinates may have been rounded.
    (a_mm - b_mm).abs() <= 2.0 * rounding_mm
}

fn same_lines(a_mm: &[f64], b_mm: &[f64]) -> bool {
    a_mm.len() == b_mm.len() && a_mm.iter().zip(b_mm).all(|(&a, &b)| same_coordinate(a, b))
}

impl std::fmt::Display for Grid {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let columns = self.u_mm.len();
        let rows = self.v_mm.len();
        write!(f, "{columns} x {rows} points at {} = {} mm", AXES[self.flat_axis], self.offset_mm)?;
        for (axis, [low, high]) in Self::axes_across(self.flat_axis).into_iter().zip(self.bounds_mm()) {
            write!(f, ", {} from {low} to {high} mm", AXES[axis])?;
        }
        Ok(())
    }
}

/// An array of `f32` that starts on a cache line, where SIMD loads run at full speed.
#[derive(Debug)]
pub(crate) struct AlignedSamples {
    storage: Vec<f32>,
    start: usize,
    len: usize,
}

impl AlignedSamples {
    pub fn zeros(len: usize) -> Self {
        let storage = vec![0.0; len + LANES];
        let start = storage.as_ptr().align_offset(LANES * size_of::<f32>()).min(LANES);
        Self { storage, start, len }
    }
}

impl Deref for AlignedSamples {
    type Target = [f32];
    #[inline(always)]
    fn deref(&self) -> &[f32] {
        &self.storage[self.start..self.start + self.len]
    }
}

impl DerefMut for AlignedSamples {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.storage[self.start..self.start + self.len]
    }
}

/// A field at `LANES` consecutive points of a row: Re x, Im x, Re y, Im y, Re z and Im z, each as one SIMD vector.
pub(crate) type FieldLanes = [[f32; LANES]; 6];

/// Returns the component along `axis` at an index into the padded plane.
#[inline]
pub(super) fn component(chunks: &[FieldLanes], index: usize, axis: usize) -> Complex64 {
    let chunk = &chunks[index / LANES];
    let lane = index % LANES;
    Complex64::new(chunk[2 * axis][lane].into(), chunk[2 * axis + 1][lane].into())
}

/// E in V/m or H in A/m, as peak phasors with the time factor exp(+jωt).
#[derive(Debug)]
pub(crate) struct VectorField {
    pub grid: Arc<Grid>,
    /// The `FieldChunk`s, one after another, so that reading a field is one stream through memory.
    parts: AlignedSamples,
    /// The largest absolute value of any real or imaginary part. It is not finite if any part is not.
    pub largest: f32,
    /// A hash of the samples, which finds duplicate exports even if their headers differ.
    pub fingerprint: u64,
}

impl VectorField {
    /// Creates a field whose values `fill` writes into the zeroed chunks of the padded plane.
    pub fn new(grid: &Arc<Grid>, fill: impl FnOnce(&mut [FieldLanes])) -> Self {
        let mut parts = AlignedSamples::zeros(6 * grid.len());
        fill(bytemuck::cast_slice_mut(&mut parts));
        let (largest, fingerprint) = pulp::Arch::new().dispatch(MaxAndHashKernel(&parts));
        Self { grid: grid.clone(), parts, largest, fingerprint }
    }

    pub fn from_fn(grid: &Arc<Grid>, field: impl Fn([f64; 3]) -> [Complex64; 3]) -> Self {
        Self::new(grid, |chunks| {
            for (index, u, v) in grid.points() {
                let chunk = &mut chunks[index / LANES];
                let lane = index % LANES;
                for (axis, value) in field(grid.position_mm(u, v)).into_iter().enumerate() {
                    chunk[2 * axis][lane] = value.re as f32;
                    chunk[2 * axis + 1][lane] = value.im as f32;
                }
            }
        })
    }

    #[inline(always)]
    pub fn runs(&self) -> &[FieldLanes] {
        bytemuck::cast_slice(&self.parts)
    }

    /// Returns the complex vector at an index into the padded plane.
    #[inline]
    pub fn at(&self, index: usize) -> [Complex64; 3] {
        let chunks = self.runs();
        [component(chunks, index, 0), component(chunks, index, 1), component(chunks, index, 2)]
    }

    /// Finds a mesh cell at whose four corners the field is exactly zero, and returns the position of one corner.
    pub fn zero_patch_mm(&self) -> Option<[f64; 3]> {
        let grid = &self.grid;
        let stride = grid.stride();
        let rows = grid.v_mm.len();
        let chunks = self.runs();
        let is_zero = |column: usize, row: usize| {
            let index = row * stride + column;
            chunks[index / LANES].iter().all(|part| part[index % LANES] == 0.0)
        };
        let is_zero_edge = |column: usize, row: usize| is_zero(column, row) && is_zero(column + 1, row);
        // Every cell has a corner on an odd row, so the even rows need not be searched.
        for row in (1..rows).step_by(2) {
            if !may_have_zero_sample(&chunks[row * stride / LANES..][..stride / LANES], grid.u_mm.len()) {
                continue;
            }
            for column in 0..grid.u_mm.len() - 1 {
                if !is_zero_edge(column, row) {
                    continue;
                }
                let is_zero_before = is_zero_edge(column, row - 1);
                let is_zero_after = row + 1 < rows && is_zero_edge(column, row + 1);
                if is_zero_before || is_zero_after {
                    return Some(grid.position_mm(grid.u_mm[column], grid.v_mm[row]));
                }
            }
        }
        None
    }
}

/// Returns false if no sample of the row can be zero. It reads only Re x, a sixth of the data, which rules out almost
/// every row.
fn may_have_zero_sample(row: &[FieldLanes], columns: usize) -> bool {
    let zeros: usize = row.iter().map(|chunk| chunk[0].iter().filter(|&&value| value == 0.0).count()).sum();
    let padding = row.len() * LANES - columns;
    zeros > padding
}

/// Computes a field's `largest` and `fingerprint` in one pass.
///
/// It compares bit patterns as integers, which sorts NaN above infinity. `f32::max` would drop a NaN.
struct MaxAndHashKernel<'a>(&'a [f32]);

impl pulp::WithSimd for MaxAndHashKernel<'_> {
    type Output = (f32, u64);

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> (f32, u64) {
        const ALL_BUT_THE_SIGN: u32 = 0x7FFF_FFFF;
        // This is close to 2³² divided by the golden ratio, so it spreads consecutive indices far apart.
        const SPREAD: u32 = 0x9E37_79B2;
        let mut largest_bits = 0;
        let mut sum = 0u32;
        let mut sum_of_upper_halves = 0u32;
        for (index, value) in self.0.iter().enumerate() {
            let bits = value.to_bits();
            largest_bits = largest_bits.max(bits & ALL_BUT_THE_SIGN);
            // The weight is odd, so the product loses no bit.
            let weight = (index as u32).wrapping_mul(SPREAD) | 1;
            // The shift keeps two changes of sign, which is the top bit, from cancelling each other.
            let mixed = (bits ^ (bits >> 15)).wrapping_mul(weight);
            sum = sum.wrapping_add(mixed);
            sum_of_upper_halves = sum_of_upper_halves.wrapping_add(mixed >> 16);
        }
        let fingerprint = (u64::from(sum) << 32) | u64::from(sum_of_upper_halves);
        (f32::from_bits(largest_bits), fingerprint)
    }
}

/// E and H of one port or beam, on one grid.
#[derive(Debug)]
pub(crate) struct Plane {
    pub e: VectorField,
    pub h: VectorField,
}
