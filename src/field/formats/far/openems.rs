//! Reads the results of openEMS's near-to-far-field transform, which are E at a given radius. Like its near fields,
//! they come in the split layout (up to v0.0.36) or in the compound layout.

use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64;

use crate::field::far::{Axes, FarBlock, FarField, FarFieldSample, checked_direction_count, fold_onto_sphere};
use crate::field::formats::hdf5::{Hdf5Dataset, Hdf5File, Hdf5Group, deferred};
use crate::field::formats::scales::{MM_PER_METRE, rounded_ghz};
use crate::problem::{Result, damaged};
use crate::units::{LIGHT_MM_GHZ, Unit};

pub(super) const GROUP: &str = "nf2ff";

/// Frequencies are stored in 32 bits, which puts 27.55 GHz at 27.550 001. Rounding to this step keeps seven digits.
const HZ_ROUNDING: f64 = 1e4;

pub(super) fn read(file: &Hdf5File) -> Result<Vec<FarBlock>> {
    let mesh = Arc::new(Nf2ffMesh::read(&file.group("Mesh")?)?);
    let theta_parts = file.group("nf2ff/E_theta/FD")?;
    let phi_parts = file.group("nf2ff/E_phi/FD")?;
    let mut blocks = Vec::new();
    for (position, ghz) in frequencies_ghz(file)?.into_iter().enumerate() {
        let e_theta = Nf2ffComponent::find(&theta_parts, position, &mesh)?;
        let e_phi = Nf2ffComponent::find(&phi_parts, position, &mesh)?;
        let mesh = mesh.clone();
        let field = deferred(move || mesh.far_field(&e_theta.values(&mesh)?, &e_phi.values(&mesh)?, ghz));
        blocks.push(FarBlock::unnamed(Some(ghz), field));
    }
    Ok(blocks)
}

fn frequencies_ghz(file: &Hdf5File) -> Result<Vec<f64>> {
    let in_ghz = |hertz: f64| rounded_ghz((hertz / HZ_ROUNDING).round() * HZ_ROUNDING, Unit::Hz);
    let listed = file.group(GROUP)?.attributes()?.numbers("Frequency");
    let frequencies = listed.and_then(|hertz| hertz.into_iter().map(in_ghz).collect());
    frequencies.ok_or_else(|| damaged("openEMS", "it lists no frequencies"))
}

struct Nf2ffMesh {
    theta_rad: Vec<f64>,
    phi_rad: Vec<f64>,
    radius_m: f64,
}

impl Nf2ffMesh {
    fn read(group: &Hdf5Group) -> Result<Self> {
        let theta = group.array("theta")?;
        let phi = group.array("phi")?;
        checked_direction_count(theta.len() as f64, phi.len() as f64)?;
        let radius_m = match group.array("r")?.read()?.f64s(&[])?[..] {
            [radius_m] if radius_m > 0.0 => radius_m,
            _ => return Err(damaged("openEMS", "it has no radius")),
        };
        Ok(Self { theta_rad: theta.read()?.f64s(&[])?, phi_rad: phi.read()?.f64s(&[])?, radius_m })
    }

    /// Returns the numbers of θ and of φ.
    fn line_counts(&self) -> [usize; 2] {
        [self.theta_rad.len(), self.phi_rad.len()]
    }

    /// Builds the far field from Eθ and Eφ at the mesh's radius, each with φ varying fastest.
    fn far_field(&self, e_theta: &[Complex64], e_phi: &[Complex64], ghz: f64) -> Result<FarField> {
        let [_, phi_count] = self.line_counts();
        // The file holds E(r) = F exp(−jkr) / r, so the far field in volts is F = E(r) · r exp(+jkr).
        let to_volts = Complex64::from_polar(self.radius_m, TAU * ghz / LIGHT_MM_GHZ * MM_PER_METRE * self.radius_m);
        let sample = |direction: usize| FarFieldSample {
            theta_deg: self.theta_rad[direction / phi_count].to_degrees(),
            phi_deg: self.phi_rad[direction % phi_count].to_degrees(),
            value: [e_theta[direction] * to_volts, e_phi[direction] * to_volts],
            line: None,
        };
        fold_onto_sphere((0..e_theta.len()).map(sample).collect(), Axes::MODEL)
    }
}

/// The datasets of Eθ or of Eφ at one frequency.
enum Nf2ffComponent {
    /// One dataset of complex numbers, with φ varying fastest.
    Compound(Hdf5Dataset),
    /// A dataset for each part, with θ varying fastest.
    Split { real: Hdf5Dataset, imaginary: Hdf5Dataset },
}

impl Nf2ffComponent {
    /// Opens the datasets of the frequency that has this position in the file's list.
    fn find(parts: &Hdf5Group, position: usize, mesh: &Nf2ffMesh) -> Result<Self> {
        let [theta_count, phi_count] = mesh.line_counts();
        let compound_name = format!("f{position}");
        if parts.has(&compound_name) {
            return parts.array_of_shape(&compound_name, &[theta_count, phi_count]).map(Self::Compound);
        }
        let real = parts.array_of_shape(&format!("f{position}_real"), &[phi_count, theta_count])?;
        let imaginary = parts.array_of_shape(&format!("f{position}_imag"), &[phi_count, theta_count])?;
        Ok(Self::Split { real, imaginary })
    }

    /// Returns the values with φ varying fastest, whichever way they are stored.
    fn values(&self, mesh: &Nf2ffMesh) -> Result<Vec<Complex64>> {
        match self {
            Self::Compound(array) => {
                let elements = array.read()?;
                Ok(complex(elements.f64s(&["r"])?, elements.f64s(&["i"])?))
            }
            Self::Split { real, imaginary } => {
                let [theta_count, phi_count] = mesh.line_counts();
                let theta_fastest = complex(real.read()?.f64s(&[])?, imaginary.read()?.f64s(&[])?);
                let stored_at = |direction: usize| direction % phi_count * theta_count + direction / phi_count;
                Ok((0..theta_fastest.len()).map(|direction| theta_fastest[stored_at(direction)]).collect())
            }
        }
    }
}

fn complex(real: Vec<f64>, imaginary: Vec<f64>) -> Vec<Complex64> {
    real.into_iter().zip(imaginary).map(|(re, im)| Complex64::new(re, im)).collect()
}
