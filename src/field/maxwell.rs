//! Do E and H belong together, at this frequency and time factor?
//!
//! Around any loop in the plane, with k = 2π / λ, the plane's normal n and the time factor exp(+jωt):
//!
//! ```text
//! ∮ E · dl = −jk ∬ ηH · n dA    (Faraday)
//! ∮ ηH · dl = jk ∬ E · n dA     (Ampère, in air)
//! ```
//!
//! So the tangential parts of each field predict the normal part of the other. Integrals, unlike
//! derivatives, average out the noise of a finite-element export. All thresholds are our choice.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::plane::{Grid, Plane, Run, VectorField, component};
use super::slip::{Fit, Slip, diagnose};
use crate::units::FREE_SPACE_OHM;
use crate::units::LIGHT_MM_GHZ;

/// In wavelengths: long enough to average noise, and short enough to follow the field.
const LOOP_SIDE: f64 = 0.2;

/// In wavelengths. Around a smaller loop, the circulation drowns in the noise of the samples.
const SHORTEST_SIDE: f64 = 0.025;

/// In wavelengths. Simpson's rule is then within 5 % for a wave that runs along the plane.
const LONGEST_STEP: f64 = 0.25;

/// The loops cover the neighbourhood of the strongest field, which is what sets a limit.
const LOOPS_PER_AXIS: usize = 10;

/// Fewer loops could agree by chance.
const FEWEST_LOOPS: usize = 9;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Agreement {
    Holds,
    /// The grid is too coarse or too small, or the normal parts vanish.
    CannotTell,
    Broken(Slip),
}

pub(crate) fn agreement(plane: &Plane, ghz: f64) -> Agreement {
    let Some(sums) = Sums::over_loops(plane, ghz) else { return Agreement::CannotTell };
    let faraday = sums.faraday.unless_vanishing(sums.whole);
    let ampere = sums.ampere.unless_vanishing(sums.whole);
    if faraday.is_none() && ampere.is_none() {
        return Agreement::CannotTell;
    }
    match diagnose(faraday, ampere) {
        None => Agreement::Holds,
        Some(_) if sums.is_real => Agreement::Broken(Slip::NoImaginaryParts),
        Some(slip) => Agreement::Broken(slip),
    }
}

/// For exports that record no frequency: the one at which both laws give normal parts of the right size.
pub(crate) fn apparent_ghz(plane: &Plane) -> Option<f64> {
    let mut ghz = first_guess_ghz(&plane.e.grid);
    // Each estimate gives loops of a better size for the next.
    for _ in 0..3 {
        let sums = Sums::over_loops(plane, ghz)?;
        ghz /= (sums.faraday.size() * sums.ampere.size()).sqrt();
        if !ghz.is_normal() {
            return None;
        }
    }
    // An estimate from a part that vanishes is noise.
    let sums = Sums::over_loops(plane, ghz)?;
    sums.faraday.unless_vanishing(sums.whole).and(sums.ampere.unless_vanishing(sums.whole)).and(Some(ghz))
}

/// As `apparent_ghz`, in one step. It is rough, but there is one on a grid that is too coarse for the test.
pub(crate) fn rough_ghz(plane: &Plane) -> Option<f64> {
    let guess_ghz = first_guess_ghz(&plane.e.grid);
    let sums = Sums::over_loops(plane, guess_ghz)?;
    let faraday = sums.faraday.unless_vanishing(sums.whole)?;
    let ampere = sums.ampere.unless_vanishing(sums.whole)?;
    Some(guess_ghz / (faraday.size() * ampere.size()).sqrt()).filter(|ghz| ghz.is_normal())
}

/// Ten samples per wavelength, for which the loops have two cells to a side.
fn first_guess_ghz(grid: &Grid) -> f64 {
    LIGHT_MM_GHZ / (10.0 * grid.largest_step_mm())
}

/// One side of a loop: an even number of cells along an axis.
struct Side {
    first: usize,
    /// Of the mean along the side, per mesh line, by Simpson's rule.
    weights: Vec<f64>,
    length_mm: f64,
}

impl Side {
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

    /// Of one component, along this side. The side's line 0 is at the index `origin`, and its lines are `step` apart.
    #[inline(always)]
    fn mean(&self, runs: &[Run], axis: usize, origin: usize, step: usize) -> Complex64 {
        let mut mean = Complex64::ZERO;
        for (offset, weight) in self.weights.iter().enumerate() {
            mean += weight * component(runs, origin + (self.first + offset) * step, axis);
        }
        mean
    }
}

/// The sides of the loops along one axis, around the line `centre`.
fn sides(lines_mm: &[f64], centre: usize, wavelength_mm: f64) -> Vec<Side> {
    let all_cells = lines_mm.len() - 1;
    let centre_cell = centre.min(all_cells - 1);
    let step_mm = lines_mm[centre_cell + 1] - lines_mm[centre_cell];
    let wanted_pairs = (LOOP_SIDE * wavelength_mm / (2.0 * step_mm)).round() as usize;
    let cells = 2 * wanted_pairs.min(all_cells / 4).max(1);
    let pitch = (cells / 2).max(2);
    let covered = (cells + (LOOPS_PER_AXIS - 1) * pitch).min(all_cells);
    let start = centre.saturating_sub(covered / 2).min(all_cells - covered);
    let mut sides = Vec::new();
    for first in (start..).step_by(pitch).take_while(|first| first + cells <= start + covered) {
        let side = Side::new(lines_mm, first, cells);
        let mut steps = lines_mm[first..=first + cells].windows(2).map(|pair| pair[1] - pair[0]);
        if side.length_mm >= SHORTEST_SIDE * wavelength_mm && steps.all(|step| step <= LONGEST_STEP * wavelength_mm) {
            sides.push(side);
        }
    }
    sides
}

/// The column and row of the strongest E, among about 16 x 16 samples.
fn strongest(field: &VectorField) -> (usize, usize) {
    let grid = &field.grid;
    let some_of = |lines: &[f64]| (0..lines.len()).step_by(lines.len().div_ceil(16));
    let mut best = (0, 0);
    let mut highest = 0.0;
    for row in some_of(&grid.v_mm) {
        for column in some_of(&grid.u_mm) {
            let size = squared_norm(field.at(row * grid.stride() + column));
            if size > highest {
                highest = size;
                best = (column, row);
            }
        }
    }
    best
}

fn squared_norm(vector: [Complex64; 3]) -> f64 {
    vector.iter().map(Complex64::norm_sqr).sum()
}

/// Of one field on one loop.
struct Means {
    /// The circulation over the area, which is the mean of the curl's normal part, per mm.
    curl: Complex64,
    normal: Complex64,
}

fn means(field: &VectorField, along_u: &Side, along_v: &Side) -> Means {
    let grid = &field.grid;
    let stride = grid.stride();
    let runs = field.runs();
    let [u, v] = Grid::axes_across(grid.flat_axis);
    let u_on_row = |row: usize| along_u.mean(runs, u, row * stride, 1);
    let v_on_column = |column: usize| along_v.mean(runs, v, column, stride);
    let dv_du = (v_on_column(along_u.last()) - v_on_column(along_u.first)) / along_u.length_mm;
    let du_dv = (u_on_row(along_v.last()) - u_on_row(along_v.first)) / along_v.length_mm;
    // Across y the axes are x, z, y, which is a left-handed order.
    let handedness = if grid.flat_axis == 1 { -1.0 } else { 1.0 };
    let mut normal = Complex64::ZERO;
    for (offset, weight) in along_v.weights.iter().enumerate() {
        normal += weight * along_u.mean(runs, grid.flat_axis, (along_v.first + offset) * stride, 1);
    }
    Means { curl: handedness * (dv_du - du_dv), normal }
}

struct Sums {
    faraday: Fit,
    ampere: Fit,
    /// |E|² + |ηH|², over the loops' corners.
    whole: f64,
    /// E or H has no imaginary part on any loop.
    is_real: bool,
}

impl Sums {
    fn over_loops(plane: &Plane, ghz: f64) -> Option<Self> {
        let grid = &plane.e.grid;
        let wavelength_mm = LIGHT_MM_GHZ / ghz;
        let jk = Complex64::new(0.0, std::f64::consts::TAU / wavelength_mm);
        let (column, row) = strongest(&plane.e);
        let sides_u = sides(&grid.u_mm, column, wavelength_mm);
        let sides_v = sides(&grid.v_mm, row, wavelength_mm);
        if sides_u.len() * sides_v.len() < FEWEST_LOOPS {
            return None;
        }
        let mut sums = Self { faraday: Fit::default(), ampere: Fit::default(), whole: 0.0, is_real: false };
        let mut is_e_real = true;
        let mut is_h_real = true;
        for along_v in &sides_v {
            for along_u in &sides_u {
                let e = means(&plane.e, along_u, along_v);
                let h = means(&plane.h, along_u, along_v);
                sums.faraday.add(-e.curl / jk, FREE_SPACE_OHM * h.normal);
                sums.ampere.add(FREE_SPACE_OHM * h.curl / jk, e.normal);
                let corner = along_v.first * grid.stride() + along_u.first;
                sums.whole +=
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

    fn changed(field: &VectorField, change: impl Fn(usize, Complex64) -> Complex64) -> VectorField {
        VectorField::new(&field.grid, |runs| {
            for (index, ..) in field.grid.points() {
                for axis in 0..3 {
                    let value = change(3 * index + axis, field.at(index)[axis]);
                    let run = &mut runs[index / LANES];
                    run[2 * axis][index % LANES] = value.re as f32;
                    run[2 * axis + 1][index % LANES] = value.im as f32;
                }
            }
        })
    }

    fn grids() -> Vec<Arc<Grid>> {
        let graded: Vec<f64> = (-18..=18).map(|line| f64::from(line) * (0.5 + 0.03 * f64::from(line).abs())).collect();
        let mut grids = vec![Arc::new(Grid { flat_axis: 2, offset_mm: 4.0, u_mm: graded.clone(), v_mm: graded })];
        for flat_axis in 0..3 {
            grids.extend(
                [(25, 2.4), (41, 1.0), (121, 0.2)].map(|(points, step)| square_grid(flat_axis, 7.0, points, step)),
            );
        }
        grids
    }

    #[test]
    fn a_dipole_obeys_both_laws_on_any_plane_and_shows_its_frequency() {
        for grid in grids() {
            let plane = dipole(&grid, 1.0);
            assert_eq!(agreement(&plane, GHZ), Agreement::Holds, "{grid}");
            assert!((apparent_ghz(&plane).unwrap() / GHZ - 1.0).abs() < 0.03, "{grid}");
        }
    }

    #[test]
    fn each_slip_is_named() {
        type Change = fn(Complex64) -> Complex64;
        let cases: [(Change, Change, Slip); 5] = [
            (|e| e.conj(), |h| h.conj(), Slip::TimeFactor),
            (|e| e, |h| h.conj(), Slip::OneConjugated),
            (|e| e.re.into(), |h| h.re.into(), Slip::NoImaginaryParts),
            (|e| e, |h| h / 2f64.sqrt(), Slip::ScaledH),
            (|e| e, |h| h * Complex64::cis(0.8), Slip::PhaseApart),
        ];
        for grid in grids() {
            let sound = dipole(&grid, 1.0);
            for (of_e, of_h, slip) in cases {
                let spoilt = Plane { e: changed(&sound.e, |_, e| of_e(e)), h: changed(&sound.h, |_, h| of_h(h)) };
                assert_eq!(agreement(&spoilt, GHZ), Agreement::Broken(slip), "{grid}");
            }
            assert_eq!(agreement(&sound, 0.72 * GHZ), Agreement::Broken(Slip::Wavelength), "{grid}");
            let tangential =
                |field| changed(field, |part, value| if part % 3 == grid.flat_axis { Complex64::ZERO } else { value });
            let flat = Plane { e: tangential(&sound.e), h: tangential(&sound.h) };
            assert_eq!(agreement(&flat, GHZ), Agreement::Broken(Slip::NoNormalParts), "{grid}");
            let mixed = Plane { e: sound.e, h: dipole(&grid, -4.0).h };
            assert!(matches!(agreement(&mixed, GHZ), Agreement::Broken(_)), "{grid}");
        }
    }

    #[test]
    fn noise_on_a_fine_grid_raises_no_alarm() {
        let sound = dipole(&square_grid(2, 5.0, 121, 0.2), 1.0);
        let noisy = |field| changed(field, |index, value| value * (1.0 + 0.1 * ((index * index) as f64).sin()));
        assert_eq!(agreement(&Plane { e: noisy(&sound.e), h: noisy(&sound.h) }, GHZ), Agreement::Holds);
    }

    #[test]
    fn a_coarse_grid_and_a_wave_along_the_normal_cannot_tell() {
        assert_eq!(agreement(&dipole(&square_grid(2, 5.0, 15, 3.0), 1.0), GHZ), Agreement::CannotTell);
        let grid = square_grid(2, 5.0, 25, 1.0);
        let uniform = |vector: [f64; 3]| VectorField::from_fn(&grid, |_| vector.map(Complex64::from));
        let wave = Plane { e: uniform([FREE_SPACE_OHM, 0.0, 0.0]), h: uniform([0.0, 1.0, 0.0]) };
        assert_eq!(agreement(&wave, GHZ), Agreement::CannotTell);
    }
}
