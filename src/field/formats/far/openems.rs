//! openEMS's near-to-far-field results: E at a radius, in the split layout (to v0.0.36) or the compound one.

use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64;

use crate::field::far::{Axes, FarBlock, FarField, Listed, Sample, checked_directions, folded};
use crate::field::formats::frequency;
use crate::field::formats::hdf5::{Array, Group, Hdf5, deferred};
use crate::problem::{Result, damaged};
use crate::units::LIGHT_MM_GHZ;
use crate::units::Unit;

pub(super) const GROUP: &str = "nf2ff";

const MM_PER_METRE: f64 = 1e3;

/// Frequencies are stored in 32 bits, which puts 27.55 GHz at 27.550 001. This keeps seven digits.
const HZ_ROUNDING: f64 = 1e4;

pub(super) fn read(file: &Hdf5) -> Result<Vec<FarBlock>> {
    let mesh = Arc::new(Mesh::read(&file.group("Mesh")?)?);
    let theta_parts = file.group("nf2ff/E_theta/FD")?;
    let phi_parts = file.group("nf2ff/E_phi/FD")?;
    let mut blocks = Vec::new();
    for (position, ghz) in frequencies_ghz(file)?.into_iter().enumerate() {
        let e_theta = Component::find(&theta_parts, position, &mesh)?;
        let e_phi = Component::find(&phi_parts, position, &mesh)?;
        let mesh = mesh.clone();
        let field = deferred(move || mesh.far_field(&e_theta.values(&mesh)?, &e_phi.values(&mesh)?, ghz));
        blocks.push(FarBlock::bare(Some(ghz), field));
    }
    Ok(blocks)
}

fn frequencies_ghz(file: &Hdf5) -> Result<Vec<f64>> {
    let in_ghz = |hertz: f64| frequency::to_ghz((hertz / HZ_ROUNDING).round() * HZ_ROUNDING, Unit::Hz);
    let listed = file.group(GROUP)?.attributes()?.numbers("Frequency");
    let frequencies = listed.and_then(|hertz| hertz.into_iter().map(in_ghz).collect());
    frequencies.ok_or_else(|| damaged("openEMS", "it lists no frequencies"))
}

struct Mesh {
    theta_rad: Vec<f64>,
    phi_rad: Vec<f64>,
    radius_m: f64,
}

impl Mesh {
    fn read(group: &Group) -> Result<Self> {
        let theta = group.array("theta")?;
        let phi = group.array("phi")?;
        checked_directions(theta.len() as f64, phi.len() as f64)?;
        let radius_m = match group.array("r")?.read()?.doubles(&[])?[..] {
            [radius_m] if radius_m > 0.0 => radius_m,
            _ => return Err(damaged("openEMS", "it has no radius")),
        };
        Ok(Self { theta_rad: theta.read()?.doubles(&[])?, phi_rad: phi.read()?.doubles(&[])?, radius_m })
    }

    /// Of θ and of φ.
    fn line_counts(&self) -> [usize; 2] {
        [self.theta_rad.len(), self.phi_rad.len()]
    }

    /// The components have φ fastest.
    fn far_field(&self, e_theta: &[Complex64], e_phi: &[Complex64], ghz: f64) -> Result<FarField> {
        let [_, phi_count] = self.line_counts();
        // E = r E exp(−jkr) / r.
        let to_volts = Complex64::from_polar(self.radius_m, TAU * ghz / LIGHT_MM_GHZ * MM_PER_METRE * self.radius_m);
        let sample = |direction: usize| Sample {
            theta_deg: self.theta_rad[direction / phi_count].to_degrees(),
            phi_deg: self.phi_rad[direction % phi_count].to_degrees(),
            value: [e_theta[direction] * to_volts, e_phi[direction] * to_volts],
            line: None,
        };
        folded(Listed { samples: (0..e_theta.len()).map(sample).collect(), axes: Axes::MODEL })
    }
}

/// The datasets of Eθ or of Eφ at one frequency.
enum Component {
    /// With φ fastest.
    Compound(Array),
    /// With θ fastest.
    Split { real: Array, imaginary: Array },
}

impl Component {
    /// At the frequency with this position in the list.
    fn find(parts: &Group, position: usize, mesh: &Mesh) -> Result<Self> {
        let [theta_count, phi_count] = mesh.line_counts();
        let compound_name = format!("f{position}");
        if parts.has(&compound_name) {
            return shaped(parts, &compound_name, [theta_count, phi_count]).map(Self::Compound);
        }
        let real = shaped(parts, &format!("f{position}_real"), [phi_count, theta_count])?;
        let imaginary = shaped(parts, &format!("f{position}_imag"), [phi_count, theta_count])?;
        Ok(Self::Split { real, imaginary })
    }

    /// With φ fastest, whichever way it is stored.
    fn values(&self, mesh: &Mesh) -> Result<Vec<Complex64>> {
        match self {
            Self::Compound(array) => {
                let elements = array.read()?;
                Ok(complex(elements.doubles(&["r"])?, elements.doubles(&["i"])?))
            }
            Self::Split { real, imaginary } => {
                let [theta_count, phi_count] = mesh.line_counts();
                let theta_fastest = complex(real.read()?.doubles(&[])?, imaginary.read()?.doubles(&[])?);
                let stored_at = |direction: usize| direction % phi_count * theta_count + direction / phi_count;
                Ok((0..theta_fastest.len()).map(|direction| theta_fastest[stored_at(direction)]).collect())
            }
        }
    }
}

fn shaped(group: &Group, name: &str, shape: [usize; 2]) -> Result<Array> {
    let array = group.array(name)?;
    array.check_shape(&shape)?;
    Ok(array)
}

fn complex(real: Vec<f64>, imaginary: Vec<f64>) -> Vec<Complex64> {
    real.into_iter().zip(imaginary).map(|(re, im)| Complex64::new(re, im)).collect()
}
