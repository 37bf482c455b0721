//! Samples on a rectilinear plane, laid out for vector instructions.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use num_complex::Complex64;

use crate::units::LIGHT_MM_GHZ;

pub(crate) const AXES: [&str; 3] = ["x", "y", "z"];

/// Rows are padded with zeros to a multiple of this, the widest vector in use.
pub(crate) const LANES: usize = 16;

/// Positions closer than this are the same; solvers round their coordinates. Our choice.
pub(crate) const SAME_PLACE_MM: f64 = 1e-3;

/// Mesh lines of a plane. `u` runs along a row, and is the first of x, y, z that lies in the plane.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Grid {
    pub flat_axis: usize,
    pub offset_mm: f64,
    pub u_mm: Vec<f64>,
    pub v_mm: Vec<f64>,
}

impl Grid {
    /// The axes of `u` and `v` on a plane across `flat_axis`.
    pub fn axes_across(flat_axis: usize) -> [usize; 2] {
        [[1, 2], [0, 2], [0, 1]][flat_axis]
    }

    pub fn stride(&self) -> usize {
        self.u_mm.len().next_multiple_of(LANES)
    }

    /// The length of one padded array of samples.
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

    /// The lowest and highest `u`, then `v`.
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

    /// Whether any step is over a quarter of the wavelength. Our choice.
    pub fn is_coarse_at(&self, ghz: f64) -> bool {
        let wavelength_mm = LIGHT_MM_GHZ / ghz;
        self.largest_step_mm() > wavelength_mm / 4.0
    }

    /// Each sample's index in a padded array, with its `u` and `v`.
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
    // Far from the origin, six printed digits are coarser than `SAME_PLACE_MM`. Our choice.
    const RELATIVE_ROUNDING: f64 = 1e-5;
    let rounding_mm = SAME_PLACE_MM.max(RELATIVE_ROUNDING * a_mm.abs());
    // Both may have been rounded.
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

/// An array that starts on a cache line, where wide loads run at full speed.
#[derive(Debug)]
pub(crate) struct Samples {
    store: Vec<f32>,
    start: usize,
    len: usize,
}

impl Samples {
    pub fn zeros(len: usize) -> Self {
        let store = vec![0.0; len + LANES];
        let start = store.as_ptr().align_offset(LANES * size_of::<f32>()).min(LANES);
        Self { store, start, len }
    }
}

impl Deref for Samples {
    type Target = [f32];
    #[inline(always)]
    fn deref(&self) -> &[f32] {
        &self.store[self.start..self.start + self.len]
    }
}

impl DerefMut for Samples {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.store[self.start..self.start + self.len]
    }
}

/// The real and imaginary part of x, of y and of z at `LANES` points in a row.
pub(crate) type Run = [[f32; LANES]; 6];

/// At an index into a padded array.
#[inline]
pub(super) fn component(runs: &[Run], index: usize, axis: usize) -> Complex64 {
    let run = &runs[index / LANES];
    let lane = index % LANES;
    Complex64::new(run[2 * axis][lane].into(), run[2 * axis + 1][lane].into())
}

/// E in V/m or H in A/m, as peak phasors with the time factor exp(+jωt).
#[derive(Debug)]
pub(crate) struct VectorField {
    pub grid: Arc<Grid>,
    /// A `Run` after another, so that reading a field is one stream through memory.
    parts: Samples,
    /// The largest magnitude of any part; not finite if any part is not.
    pub largest: f32,
    /// Equal for equal samples, whatever the files' headers say.
    pub fingerprint: u64,
}

impl VectorField {
    /// `fill` is given the runs of the padded plane, all zero.
    pub fn new(grid: &Arc<Grid>, fill: impl FnOnce(&mut [Run])) -> Self {
        let mut parts = Samples::zeros(6 * grid.len());
        fill(bytemuck::cast_slice_mut(&mut parts));
        let Surveyed { largest, fingerprint } = pulp::Arch::new().dispatch(Survey(&parts));
        Self { grid: grid.clone(), parts, largest, fingerprint }
    }

    pub fn from_fn(grid: &Arc<Grid>, field: impl Fn([f64; 3]) -> [Complex64; 3]) -> Self {
        Self::new(grid, |runs| {
            for (index, u, v) in grid.points() {
                let run = &mut runs[index / LANES];
                let lane = index % LANES;
                for (axis, value) in field(grid.position_mm(u, v)).into_iter().enumerate() {
                    run[2 * axis][lane] = value.re as f32;
                    run[2 * axis + 1][lane] = value.im as f32;
                }
            }
        })
    }

    #[inline(always)]
    pub fn runs(&self) -> &[Run] {
        bytemuck::cast_slice(&self.parts)
    }

    /// At an index into a padded array.
    #[inline]
    pub fn at(&self, index: usize) -> [Complex64; 3] {
        let runs = self.runs();
        [component(runs, index, 0), component(runs, index, 1), component(runs, index, 2)]
    }

    /// The position of a cell whose four corners are exactly zero.
    pub fn zero_patch_mm(&self) -> Option<[f64; 3]> {
        let grid = &self.grid;
        let stride = grid.stride();
        let rows = grid.v_mm.len();
        let runs = self.runs();
        let is_zero = |column: usize, row: usize| {
            let index = row * stride + column;
            runs[index / LANES].iter().all(|part| part[index % LANES] == 0.0)
        };
        let is_zero_edge = |column: usize, row: usize| is_zero(column, row) && is_zero(column + 1, row);
        // Every patch has a corner on an odd row, so the even ones need no look.
        for row in (1..rows).step_by(2) {
            if !may_have_zero_sample(&runs[row * stride / LANES..][..stride / LANES], grid.u_mm.len()) {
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

/// Of one row with so many columns. Its first part alone clears almost every row, at a sixth of the reading.
fn may_have_zero_sample(row: &[Run], columns: usize) -> bool {
    let zeros: usize = row.iter().map(|run| run[0].iter().filter(|&&value| value == 0.0).count()).sum();
    let padding = row.len() * LANES - columns;
    zeros > padding
}

/// Works on the bits: as integers NaN sorts above infinity, where `f32::max` would drop it.
struct Survey<'a>(&'a [f32]);

struct Surveyed {
    largest: f32,
    fingerprint: u64,
}

impl pulp::WithSimd for Survey<'_> {
    type Output = Surveyed;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Surveyed {
        const ALL_BUT_THE_SIGN: u32 = 0x7FFF_FFFF;
        // Near 2³² over the golden ratio, which spreads neighbouring indices far apart.
        const SPREAD: u32 = 0x9E37_79B2;
        let mut largest_bits = 0;
        let mut sum = 0u32;
        let mut sum_of_upper_halves = 0u32;
        for (index, value) in self.0.iter().enumerate() {
            let bits = value.to_bits();
            largest_bits = largest_bits.max(bits & ALL_BUT_THE_SIGN);
            // Odd, so that the product loses no bit.
            let weight = (index as u32).wrapping_mul(SPREAD) | 1;
            // The shift keeps changes of sign, the top bit, from cancelling in pairs.
            let mixed = (bits ^ (bits >> 15)).wrapping_mul(weight);
            sum = sum.wrapping_add(mixed);
            sum_of_upper_halves = sum_of_upper_halves.wrapping_add(mixed >> 16);
        }
        let fingerprint = (u64::from(sum) << 32) | u64::from(sum_of_upper_halves);
        Surveyed { largest: f32::from_bits(largest_bits), fingerprint }
    }
}

/// E and H of one port or beam, on one grid.
#[derive(Debug)]
pub(crate) struct Plane {
    pub e: VectorField,
    pub h: VectorField,
}
