//! A far field: r E in each direction, in volts, as peak phasors under exp(+jωt).

use std::f64::consts::{PI, TAU};
use std::hash::{DefaultHasher, Hasher};
use std::sync::Arc;

use num_complex::{Complex32, Complex64};

use super::sphere::Sphere;
use crate::field::convention::Convention;
use crate::units::{FREE_SPACE_OHM, LIGHT_MM_GHZ};

/// The θ and the φ part.
pub(crate) type Polarized = [Complex64; 2];

#[derive(Clone, Debug)]
pub(crate) struct FarField {
    pub sphere: Arc<Sphere>,
    /// Stored in 32 bits, and multiplied in 64: the squares of openEMS's values are near the end of that range.
    values: Vec<[Complex32; 2]>,
}

fn narrowed(value: Polarized) -> [Complex32; 2] {
    value.map(|part| Complex32::new(part.re as f32, part.im as f32))
}

impl FarField {
    /// The EIRP is 4π times the radiation intensity, which is |r E|² / 2η.
    const EIRP_W_PER_V2: f64 = 2.0 * PI / FREE_SPACE_OHM;

    pub fn from_fn(sphere: &Arc<Sphere>, value_at: impl FnMut(usize) -> Polarized) -> Self {
        Self { sphere: sphere.clone(), values: (0..sphere.len()).map(value_at).map(narrowed).collect() }
    }

    #[inline(always)]
    pub fn at(&self, direction: usize) -> Polarized {
        let [theta, phi] = self.values[direction];
        [Complex64::new(theta.re.into(), theta.im.into()), Complex64::new(phi.re.into(), phi.im.into())]
    }

    #[inline(always)]
    pub fn eirp_of_w([theta, phi]: Polarized) -> f64 {
        Self::EIRP_W_PER_V2 * (theta.norm_sqr() + phi.norm_sqr())
    }

    /// first* · second, scaled so that of a field with itself it is the EIRP.
    pub fn overlap(first: Polarized, second: Polarized) -> Complex64 {
        Self::EIRP_W_PER_V2 * (first[0].conj() * second[0] + first[1].conj() * second[1])
    }

    pub fn eirp_w(&self, direction: usize) -> f64 {
        Self::eirp_of_w(self.at(direction))
    }

    /// The mean of the EIRP over the sphere.
    pub fn radiated_w(&self) -> f64 {
        self.sphere.mean((0..self.sphere.len()).map(|direction| self.eirp_w(direction)))
    }

    /// The first direction of the highest EIRP.
    pub fn strongest(&self) -> usize {
        let stronger = |best: usize, other: usize| if self.eirp_w(other) > self.eirp_w(best) { other } else { best };
        (0..self.sphere.len()).fold(0, stronger)
    }

    /// A field of this convention, in pdchar's own.
    pub fn converted_from(&self, convention: Convention) -> Self {
        Self::from_fn(&self.sphere, |direction| self.at(direction).map(|part| convention.phasor(part)))
    }

    /// With its phase referred to the model's origin, where it was referred to `centre_mm`: times exp(+jk r̂·centre).
    pub fn about_the_origin(self, centre_mm: [f64; 3], ghz: f64) -> Self {
        if centre_mm == [0.0; 3] {
            return self;
        }
        let rad_per_mm = TAU * ghz / LIGHT_MM_GHZ;
        Self::from_fn(&self.sphere, |direction| {
            let [ahead_mm, ..] = self.sphere.components(direction, centre_mm);
            let lead = Complex64::cis(rad_per_mm * ahead_mm);
            self.at(direction).map(|part| part * lead)
        })
    }

    /// Equal for equal values.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        for part in self.values.as_flattened() {
            hasher.write_u32(part.re.to_bits());
            hasher.write_u32(part.im.to_bits());
        }
        hasher.finish()
    }
}
