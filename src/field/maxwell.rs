//! Checks that E and H on a plane obey Maxwell's equations, at a given frequency and with the time factor exp(+jωt).
//!
//! Around any loop in the plane, with k = 2π / λ, the impedance of free space η and the plane's normal n:
//!
//! ```text
//! ∮ E · dl = −jk ∬ ηH · n dA    (Faraday)
//! ∮ ηH · dl = jk ∬ E · n dA     (Ampère, in air)
//! ```
//!
//! So the tangential components of each field predict the normal component of the other. Integrals, unlike
//! derivatives, average out the noise of a finite-element export. All thresholds are our choice.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::diagnosis::{ExportMistake, LawFit, diagnose};
use super::grid::Grid;
use super::plane::{FieldLanes, Plane, VectorField, component};
use crate::units::{FREE_SPACE_OHM, LIGHT_MM_GHZ};

/// The side of a loop is long enough to average out noise, and short enough to follow the field.
const LOOP_SIDE_WAVELENGTHS: f64 = 0.2;

/// Around a loop with a shorter side than this, the circulation is lost in the noise of the samples.
const MIN_SIDE_WAVELENGTHS: f64 = 0.025;

/// Up to this mesh step, Simpson's rule is within 5 % for a wave that travels along the plane.
const MAX_STEP_WAVELENGTHS: f64 = 0.25;

/// The loops cover the neighbourhood of the strongest field, since that is where a power limit is decided.
const LOOPS_PER_AXIS: usize = 10;

/// Fewer loops could agree by chance.
const MIN_LOOPS: usize = 9;

/// The outcome of checking a plane against Faraday's and Ampère's laws.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum MaxwellAgreement {
    Holds,
    /// The grid is too coarse or too small, or the normal components vanish.
    CannotTell,
    Broken(ExportMistake),
}

pub(crate) fn agreement(plane: &Plane, ghz: f64) -> MaxwellAgreement {
    let Some(sums) = LoopSums::over_loops(plane, ghz) else { return MaxwellAgreement::CannotTell };
    let (faraday, ampere) = sums.significant_fits();
    if faraday.is_none() && ampere.is_none() {
        return MaxwellAgreement::CannotTell;
    }
    match diagnose(faraday, ampere) {
        None => MaxwellAgreement::Holds,
        Some(_) if sums.is_real => MaxwellAgreement::Broken(ExportMistake::NoImaginaryParts),
        Some(mistake) => MaxwellAgreement::Broken(mistake),
    }
}

/// Estimates the frequency of an export that records none: the one at which both laws predict normal components of
/// the right amplitude.
pub(crate) fn apparent_ghz(plane: &Plane) -> Option<f64> {
    let mut ghz = first_guess_ghz(&plane.e.grid);
    // Each estimate gives loops of a better size for the next.
    for _ in 0..3 {
        ghz = LoopSums::over_loops(plane, ghz)?.corrected_ghz(ghz)?;
    }
    LoopSums::over_loops(plane, ghz)?.are_both_significant().then_some(ghz)
}

/// Estimates the frequency in a single step. That is rougher than `estimate_ghz`, but also works on a grid that is too
/// coarse for the check.
pub(crate) fn rough_ghz(plane: &Plane) -> Option<f64> {
    let guess_ghz = first_guess_ghz(&plane.e.grid);
    LoopSums::over_loops(plane, guess_ghz).filter(LoopSums::are_both_significant)?.corrected_ghz(guess_ghz)
}

/// Returns the frequency with ten mesh steps per wavelength, at which a loop has two cells to a side.
fn first_guess_ghz(grid: &Grid) -> f64 {
    LIGHT_MM_GHZ / (10.0 * grid.largest_step_mm())
}

/// One side of a rectangular loop, which spans an even number of mesh cells along an axis.
struct LoopSide {
    /// The index of the mesh line at which the side starts.
    first: usize,
    /// The weight of each mesh line in the mean along the side, by Simpson's rule for unequal steps.
    weights: Vec<f64>,
    length_mm: f64,
}

impl LoopSide {
    fn new(lines_mm: &[f64], first: usize, cells: usize) -> Self {
        let length_mm = lines_mm[first + cells] - lines_mm[first];
        let mut weights = vec![0.0; cells + 1];
        for cell in (0..cells).step_by(2) {
            let before = lines_mm[first + cell + 1] - lines_mm[first + cell];
            let after = lines_mm[first + cell + 2] - lines_mm[first + cell + 1];
            let sixth = (before + after) / (6.0 * length_mm);
            weights[cell] += sixth * (2.0 - after / before);
            weights[cell + 1] += sixth * (before + after).powi(2) / (before * after);
            weights[cell + 2] += sixth * (2.0 - before / after);
        }
        Self { first, weights, length_mm }
    }

    fn last(&self) -> usize {
        self.first + self.weights.len() - 1
    }

    /// Returns the mean of one component along this side. Mesh line i is at the sample index `origin + i * step`.
    #[inline(always)]
    fn mean(&self, chunks: &[FieldLanes], axis: usize, origin: usize, step: usize) -> Complex64 {
        let mut mean = Complex64::ZERO;
        for (offset, weight) in self.weights.iter().enumerate() {
            mean += weight * component(chunks, origin + (self.first + offset) * step, axis);
        }
        mean
    }
}

/// Returns the sides of the loops along one axis, around the mesh line `centre`. Unusable sides are left out.
fn sides(lines_mm: &[f64], centre: usize, wavelength_mm: f64) -> Vec<LoopSide> {
    let all_cells = lines_mm.len() - 1;
    let centre_cell = centre.min(all_cells - 1);
    let step_mm = lines_mm[centre_cell + 1] - lines_mm[centre_cell];
    let ideal_pairs = (LOOP_SIDE_WAVELENGTHS * wavelength_mm / (2.0 * step_mm)).round() as usize;
    let cells = 2 * ideal_pairs.min(all_cells / 4).max(1);
    let pitch = (cells / 2).max(2);
    let covered = (cells + (LOOPS_PER_AXIS - 1) * pitch).min(all_cells);
    let start = centre.saturating_sub(covered / 2).min(all_cells - covered);
    let mut sides = Vec::new();
    for first in (start..).step_by(pitch).take_while(|first| first + cells <= start + covered) {
        let side = LoopSide::new(lines_mm, first, cells);
        let mut steps = lines_mm[first..=first + cells].windows(2).map(|pair| pair[1] - pair[0]);
        if side.length_mm >= MIN_SIDE_WAVELENGTHS * wavelength_mm
            && steps.all(|step| step <= MAX_STEP_WAVELENGTHS * wavelength_mm)
        {
            sides.push(side);
        }
    }
    sides
}

/// Returns the column and row of the strongest field, searching a subgrid of about 16 x 16 samples.
fn strongest_sample(field: &VectorField) -> (usize, usize) {
    let grid = &field.grid;
    let subsampled = |lines: &[f64]| (0..lines.len()).step_by(lines.len().div_ceil(16));
    let mut best = (0, 0);
    let mut highest = 0.0;
    for row in subsampled(&grid.v_mm) {
        for column in subsampled(&grid.u_mm) {
            let squared = squared_norm(field.at(row * grid.stride() + column));
            if squared > highest {
                highest = squared;
                best = (column, row);
            }
        }
    }
    best
}

fn squared_norm(vector: [Complex64; 3]) -> f64 {
    vector.iter().map(Complex64::norm_sqr).sum()
}

/// The means of one field over the area of one loop.
struct LoopMeans {
    /// The circulation divided by the area in mm², which by Stokes' theorem is the mean normal component of the curl.
    curl: Complex64,
    /// The mean normal component of the field.
    normal: Complex64,
}

fn loop_means(field: &VectorField, along_u: &LoopSide, along_v: &LoopSide) -> LoopMeans {
    let grid = &field.grid;
    let stride = grid.stride();
    let chunks = field.runs();
    let [u, v] = Grid::axes_across(grid.flat_axis);
    let u_on_row = |row: usize| along_u.mean(chunks, u, row * stride, 1);
    let v_on_column = |column: usize| along_v.mean(chunks, v, column, stride);
    let dv_du = (v_on_column(along_u.last()) - v_on_column(along_u.first)) / along_u.length_mm;
    let du_dv = (u_on_row(along_v.last()) - u_on_row(along_v.first)) / along_v.length_mm;
    // On a plane normal to y, the axes u, v and n are x, z and y, which is a left-handed order.
    let handedness = if grid.flat_axis == 1 { -1.0 } else { 1.0 };
    let mut normal = Complex64::ZERO;
    for (offset, weight) in along_v.weights.iter().enumerate() {
        normal += weight * along_u.mean(chunks, grid.flat_axis, (along_v.first + offset) * stride, 1);
    }
    LoopMeans { curl: handedness * (dv_du - du_dv), normal }
}

/// The comparison of predicted and exported normal components, summed over all loops.
struct LoopSums {
    faraday: LawFit,
    ampere: LawFit,
    /// Σ (|E|² + |ηH|²), sampled at one corner of each loop.
    total_squared: f64,
    /// Whether E or H has no imaginary part on any loop.
    is_real: bool,
}

impl LoopSums {
    /// Returns the fits of Faraday's and Ampère's law, each unless its normal component is too small to judge.
    fn significant_fits(&self) -> (Option<LawFit>, Option<LawFit>) {
        (self.faraday.if_significant(self.total_squared), self.ampere.if_significant(self.total_squared))
    }

    /// A frequency that is estimated from a vanishing component is only noise.
    fn are_both_significant(&self) -> bool {
        matches!(self.significant_fits(), (Some(_), Some(_)))
    }

    /// Both predictions scale as 1 / k. So, given the frequency that was assumed for these sums, the true one is
    /// f = f_assumed / √(Faraday's ratio · Ampère's ratio).
    fn corrected_ghz(&self, assumed_ghz: f64) -> Option<f64> {
        Some(assumed_ghz / (self.faraday.ratio() * self.ampere.ratio()).sqrt()).filter(|ghz| ghz.is_normal())
    }

    /// Returns `None` if too few loops fit on the plane.
    fn over_loops(plane: &Plane, ghz: f64) -> Option<Self> {
        let grid = &plane.e.grid;
        let wavelength_mm = LIGHT_MM_GHZ / ghz;
        let jk = Complex64::new(0.0, std::f64::consts::TAU / wavelength_mm);
        let (column, row) = strongest_sample(&plane.e);
        let sides_u = sides(&grid.u_mm, column, wavelength_mm);
        let sides_v = sides(&grid.v_mm, row, wavelength_mm);
        if sides_u.len() * sides_v.len() < MIN_LOOPS {
            return None;
        }
        let mut sums =
            Self { faraday: LawFit::default(), ampere: LawFit::default(), total_squared: 0.0, is_real: false };
        let mut is_e_real = true;
        let mut is_h_real = true;
        for along_v in &sides_v {
            for along_u in &sides_u {
                let e = loop_means(&plane.e, along_u, along_v);
                let h = loop_means(&plane.h, along_u, along_v);
                sums.faraday.add(-e.curl / jk, FREE_SPACE_OHM * h.normal);
                sums.ampere.add(FREE_SPACE_OHM * h.curl / jk, e.normal);
                let corner = along_v.first * grid.stride() + along_u.first;
                sums.total_squared +=
                    squared_norm(plane.e.at(corner)) + FREE_SPACE_OHM.powi(2) * squared_norm(plane.h.at(corner));
                is_e_real &= e.curl.im == 0.0 && e.normal.im == 0.0;
                is_h_real &= h.curl.im == 0.0 && h.normal.im == 0.0;
            }
        }
        sums.is_real = is_e_real || is_h_real;
        Some(sums)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::field::LANES;
    use crate::field::dipole::{Dipole, square_grid};

    const GHZ: f64 = 28.0;

    fn dipole(grid: &Arc<Grid>, x_mm: f64) -> Plane {
        Dipole { position_mm: [x_mm, 0.5, -0.3], direction: [0.48, 0.6, 0.64], freq_ghz: GHZ, radiated_w: 1.0 }.on(grid)
    }

    fn map_values(field: &VectorField, change: impl Fn(usize, Complex64) -> Complex64) -> VectorField {
        VectorField::new(&field.grid, |chunks| {
            for (index, ..) in field.grid.points() {
                for axis in 0..3 {
                    let value = change(3 * index + axis, field.at(index)[axis]);
                    let chunk = &mut chunks[index / LANES];
                    chunk[2 * axis][index % LANES] = value.re as f32;
                    chunk[2 * axis + 1][index % LANES] = value.im as f32;
                }
            }
        })
    }

    fn grids() -> Vec<Arc<Grid>> {
        let graded: Vec<f64> = (-18..=18).map(|line| f64::from(line) * (0.5 + 0.03 * f64::from(line).abs())).collect();
        let mut grids = vec![Arc::new(Grid::across(2, 4.0, graded.clone(), graded))];
        for flat_axis in 0..3 {
            let sizes = [(25, 2.4), (41, 1.0), (121, 0.2)];
            grids.extend(sizes.map(|(points, step_mm)| square_grid(flat_axis, 7.0, points, step_mm)));
        }
        grids
    }

    #[test]
    fn a_dipole_obeys_both_laws_on_any_plane_and_its_frequency_is_recovered() {
        for grid in grids() {
            let plane = dipole(&grid, 1.0);
            assert_eq!(agreement(&plane, GHZ), MaxwellAgreement::Holds, "{grid}");
            assert!((apparent_ghz(&plane).unwrap() / GHZ - 1.0).abs() < 0.03, "{grid}");
        }
    }

    #[test]
    fn each_mistake_is_diagnosed() {
        type Change = fn(Complex64) -> Complex64;
        let cases: [(Change, Change, ExportMistake); 5] = [
            (|e| e.conj(), |h| h.conj(), ExportMistake::TimeFactor),
            (|e| e, |h| h.conj(), ExportMistake::OneConjugated),
            (|e| e.re.into(), |h| h.re.into(), ExportMistake::NoImaginaryParts),
            (|e| e, |h| h / 2f64.sqrt(), ExportMistake::ScaledH),
            (|e| e, |h| h * Complex64::cis(0.8), ExportMistake::PhaseApart),
        ];
        for grid in grids() {
            let correct = dipole(&grid, 1.0);
            for (change_e, change_h, mistake) in cases {
                let faulty = Plane {
                    e: map_values(&correct.e, |_, e| change_e(e)),
                    h: map_values(&correct.h, |_, h| change_h(h)),
                };
                assert_eq!(agreement(&faulty, GHZ), MaxwellAgreement::Broken(mistake), "{grid}");
            }
            assert_eq!(agreement(&correct, 0.72 * GHZ), MaxwellAgreement::Broken(ExportMistake::Wavelength), "{grid}");
            let tangential = |field| {
                map_values(field, |part, value| if part % 3 == grid.flat_axis { Complex64::ZERO } else { value })
            };
            let flat = Plane { e: tangential(&correct.e), h: tangential(&correct.h) };
            assert_eq!(agreement(&flat, GHZ), MaxwellAgreement::Broken(ExportMistake::NoNormalParts), "{grid}");
            let mixed = Plane { e: correct.e, h: dipole(&grid, -4.0).h };
            assert!(matches!(agreement(&mixed, GHZ), MaxwellAgreement::Broken(_)), "{grid}");
        }
    }

    #[test]
    fn noise_on_a_fine_grid_raises_no_alarm() {
        let correct = dipole(&square_grid(2, 5.0, 121, 0.2), 1.0);
        let noisy = |field| map_values(field, |index, value| value * (1.0 + 0.1 * ((index * index) as f64).sin()));
        assert_eq!(agreement(&Plane { e: noisy(&correct.e), h: noisy(&correct.h) }, GHZ), MaxwellAgreement::Holds);
    }

    #[test]
    fn the_check_is_inconclusive_on_a_coarse_grid_and_for_a_wave_along_the_normal() {
        assert_eq!(agreement(&dipole(&square_grid(2, 5.0, 15, 3.0), 1.0), GHZ), MaxwellAgreement::CannotTell);
        let grid = square_grid(2, 5.0, 25, 1.0);
        let uniform = |vector: [f64; 3]| VectorField::from_fn(&grid, |_| vector.map(Complex64::from));
        let wave = Plane { e: uniform([FREE_SPACE_OHM, 0.0, 0.0]), h: uniform([0.0, 1.0, 0.0]) };
        assert_eq!(agreement(&wave, GHZ), MaxwellAgreement::CannotTell);
    }
}
