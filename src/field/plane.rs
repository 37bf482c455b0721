//! Samples on a rectilinear plane, laid out for vector instructions.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use num_complex::Complex64;

use crate::units::LIGHT_MM_GHZ;

pub(crate) const AXES: [&str; 3] = ["x", "y", "z"];

/// Rows are padded with zeros to a multiple of this, the widest vector in use.
pub(crate) const LANES: usize = 16;

/// Positions closer than this are the same; solvers round their coordinates.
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
        (position[u], position[v]) = (u_mm, v_mm);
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
        self.u_mm.windows(2).chain(self.v_mm.windows(2)).fold(0.0, |largest, pair| largest.max(pair[1] - pair[0]))
    }

    /// Whether any step is over a quarter of the wavelength.
    pub fn is_coarse_at(&self, ghz: f64) -> bool {
        self.largest_step_mm() > LIGHT_MM_GHZ / ghz / 4.0
    }

    /// Each sample's index in a padded array, with its `u` and `v`.
    pub fn points(&self) -> impl Iterator<Item = (usize, f64, f64)> {
        let row = move |(j, &v): (usize, &f64)| {
            self.u_mm.iter().enumerate().map(move |(i, &u)| (j * self.stride() + i, u, v))
        };
        self.v_mm.iter().enumerate().flat_map(row)
    }

    pub fn same_as(&self, other: &Self) -> bool {
        let close = |a: &f64, b: &f64| (a - b).abs() <= 2.0 * SAME_PLACE_MM.max(1e-5 * a.abs());
        let same = |a: &[f64], b: &[f64]| a.len() == b.len() && a.iter().zip(b).all(|(a, b)| close(a, b));
        self.flat_axis == other.flat_axis
            && close(&self.offset_mm, &other.offset_mm)
            && same(&self.u_mm, &other.u_mm)
            && same(&self.v_mm, &other.v_mm)
    }
}

impl std::fmt::Display for Grid {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let ([u, v], [[u0, u1], [v0, v1]]) =
            (Self::axes_across(self.flat_axis).map(|axis| AXES[axis]), self.bounds_mm());
        let (columns, rows, flat) = (self.u_mm.len(), self.v_mm.len(), AXES[self.flat_axis]);
        write!(
            f,
            "{columns} x {rows} points at {flat} = {} mm, {u} from {u0} to {u1} mm, {v} from {v0} to {v1} mm",
            self.offset_mm
        )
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
        let (largest, fingerprint) = pulp::Arch::new().dispatch(Survey(&parts));
        Self { grid: grid.clone(), parts, largest, fingerprint }
    }

    pub fn from_fn(grid: &Arc<Grid>, field: impl Fn([f64; 3]) -> [Complex64; 3]) -> Self {
        Self::new(grid, |runs| {
            for (index, u, v) in grid.points() {
                let parts = field(grid.position_mm(u, v)).into_iter().flat_map(|value| [value.re, value.im]);
                runs[index / LANES].iter_mut().zip(parts).for_each(|(part, value)| part[index % LANES] = value as f32);
            }
        })
    }

    #[inline(always)]
    pub fn runs(&self) -> &[Run] {
        bytemuck::cast_slice(&self.parts)
    }

    /// At an index into a padded array.
    pub fn at(&self, index: usize) -> [Complex64; 3] {
        [0, 1, 2].map(|axis| self.component(index, axis))
    }

    #[inline]
    pub fn component(&self, index: usize, axis: usize) -> Complex64 {
        let run = &self.runs()[index / LANES];
        let lane = index % LANES;
        Complex64::new(run[2 * axis][lane].into(), run[2 * axis + 1][lane].into())
    }

    /// The position of a cell whose four corners are exactly zero.
    pub fn zero_patch_mm(&self) -> Option<[f64; 3]> {
        let (grid, stride) = (&self.grid, self.grid.stride());
        let runs = self.runs();
        let is_zero = |index: usize| runs[index / LANES].iter().all(|part| part[index % LANES] == 0.0);
        // Every patch has a corner on an odd row, so the even ones need no look.
        for j in (1..grid.v_mm.len()).step_by(2) {
            for i in (0..grid.u_mm.len() - 1).filter(|i| is_zero(j * stride + i)) {
                let pair = |j: usize| j < grid.v_mm.len() && is_zero(j * stride + i) && is_zero(j * stride + i + 1);
                if pair(j) && (pair(j - 1) || pair(j + 1)) {
                    return Some(grid.position_mm(grid.u_mm[i], grid.v_mm[j]));
                }
            }
        }
        None
    }
}

/// Works on the bits: as integers NaN sorts above infinity, where `f32::max` would drop it.
struct Survey<'a>(&'a [f32]);

impl pulp::WithSimd for Survey<'_> {
    type Output = (f32, u64);

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> (f32, u64) {
        let (mut largest, mut sums) = (0, [0u32; 2]);
        for (index, value) in self.0.iter().enumerate() {
            let bits = value.to_bits();
            largest = largest.max(bits & 0x7FFF_FFFF);
            // The shift keeps changes of sign, the top bit, from cancelling in pairs.
            let mixed = (bits ^ (bits >> 15)).wrapping_mul((index as u32).wrapping_mul(0x9E37_79B2) | 1);
            sums = [sums[0].wrapping_add(mixed), sums[1].wrapping_add(mixed >> 16)];
        }
        (f32::from_bits(largest), u64::from(sums[0]) << 32 | u64::from(sums[1]))
    }
}

/// E and H of one port or beam, on one grid.
#[derive(Debug)]
pub(crate) struct Plane {
    pub e: VectorField,
    pub h: VectorField,
}
