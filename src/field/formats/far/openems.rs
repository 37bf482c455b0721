//! openEMS's near-to-far-field results: E at a radius, in the split layout (to v0.0.36) or the compound one.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::field::far::{Axes, FarBlock, Listed, Sample, folded};
use crate::field::formats::frequency;
use crate::field::formats::hdf5::{Array, Group, Hdf5};
use crate::problem::{Result, damaged};
use crate::units::LIGHT_MM_GHZ;
use crate::units::Unit;

pub(super) const GROUP: &str = "nf2ff";

const MM_PER_METRE: f64 = 1e3;

/// Frequencies are stored in 32 bits, which puts 27.55 GHz at 27.550 001. This keeps seven digits.
const HZ_ROUNDING: f64 = 1e4;

pub(super) fn read(file: &Hdf5) -> Result<Vec<FarBlock>> {
    let mesh = file.group("Mesh")?;
    let theta_rad = mesh.array("theta")?.doubles(&[])?;
    let phi_rad = mesh.array("phi")?.doubles(&[])?;
    let radius_m = match mesh.array("r")?.doubles(&[])?[..] {
        [radius_m] if radius_m > 0.0 => radius_m,
        _ => return Err(damaged("openEMS", "it has no radius")),
    };
    let counts = Counts { theta: theta_rad.len(), phi: phi_rad.len() };
    let theta_parts = file.group("nf2ff/E_theta/FD")?;
    let phi_parts = file.group("nf2ff/E_phi/FD")?;

    let mut blocks = Vec::new();
    for (position, ghz) in frequencies_ghz(file)?.into_iter().enumerate() {
        let e_theta = counts.component(&theta_parts, position)?;
        let e_phi = counts.component(&phi_parts, position)?;
        // E = r E exp(−jkr) / r.
        let to_volts = Complex64::from_polar(radius_m, TAU * ghz / LIGHT_MM_GHZ * MM_PER_METRE * radius_m);
        let sample = |direction: usize| Sample {
            theta_deg: theta_rad[direction / counts.phi].to_degrees(),
            phi_deg: phi_rad[direction % counts.phi].to_degrees(),
            value: [e_theta[direction] * to_volts, e_phi[direction] * to_volts],
            line: None,
        };
        let samples = (0..e_theta.len()).map(sample).collect();
        blocks.push(FarBlock::bare(Some(ghz), folded(Listed { samples, axes: Axes::MODEL })?));
    }
    Ok(blocks)
}

fn frequencies_ghz(file: &Hdf5) -> Result<Vec<f64>> {
    let in_ghz = |hertz: f64| frequency::to_ghz((hertz / HZ_ROUNDING).round() * HZ_ROUNDING, Unit::Hz);
    let listed = file.group(GROUP)?.attributes()?.numbers("Frequency");
    let frequencies = listed.and_then(|hertz| hertz.into_iter().map(in_ghz).collect());
    frequencies.ok_or_else(|| damaged("openEMS", "it lists no frequencies"))
}

/// Of the mesh lines.
struct Counts {
    theta: usize,
    phi: usize,
}

impl Counts {
    /// At the frequency with this position in the list, with φ fastest whichever way it is stored.
    fn component(&self, parts: &Group, position: usize) -> Result<Vec<Complex64>> {
        let compound_name = format!("f{position}");
        if parts.has(&compound_name) {
            let array = shaped(parts, &compound_name, [self.theta, self.phi])?;
            return Ok(complex(array.doubles(&["r"])?, array.doubles(&["i"])?));
        }
        let real = shaped(parts, &format!("f{position}_real"), [self.phi, self.theta])?;
        let imaginary = shaped(parts, &format!("f{position}_imag"), [self.phi, self.theta])?;
        let theta_fastest = complex(real.doubles(&[])?, imaginary.doubles(&[])?);
        let stored_at = |direction: usize| direction % self.phi * self.theta + direction / self.phi;
        Ok((0..theta_fastest.len()).map(|direction| theta_fastest[stored_at(direction)]).collect())
    }
}

fn shaped<'a>(group: &Group<'a>, name: &str, shape: [usize; 2]) -> Result<Array<'a>> {
    let array = group.array(name)?;
    if array.shape == shape { Ok(array) } else { Err(array.wrong_shape(&shape)) }
}

fn complex(real: Vec<f64>, imaginary: Vec<f64>) -> Vec<Complex64> {
    real.into_iter().zip(imaginary).map(|(re, im)| Complex64::new(re, im)).collect()
}
