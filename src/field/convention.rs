//! Converts an export's phasors to the convention that pdchar computes in: peak values and exp(+jωt).

use std::f32::consts::SQRT_2;
use std::str::FromStr;

use num_complex::Complex64;

use super::plane::VectorField;
use crate::names::named_enum;
use crate::units::normalized;

named_enum! {
    /// Whether the magnitude of a phasor is a peak or an RMS value.
    Phasors {
        /// The amplitude of the oscillation
        Peak = "peak",
        /// Its root mean square
        Rms = "rms",
    }
}

named_enum! {
    /// The time dependence that a phasor stands for. Engineers write exp(+jωt), and physicists exp(−iωt).
    TimeFactor { Plus = "exp(+jwt)", Minus = "exp(-jwt)" }
}

impl FromStr for TimeFactor {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let plain = normalized(text).replace('ω', "w").replace("omega", "w").replace('i', "j");
        let exponent: String = plain.chars().filter(|character| "+-jwt".contains(*character)).collect();
        match exponent.as_str() {
            "+jwt" | "jwt" => Ok(Self::Plus),
            "-jwt" => Ok(Self::Minus),
            _ => Err("write exp(+jwt) or exp(-jwt)".to_owned()),
        }
    }
}

/// The way in which an export defines its phasors.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub(crate) struct Convention {
    pub phasors: Phasors,
    pub time_factor: TimeFactor,
}

impl Convention {
    /// The convention that pdchar computes in.
    pub const INTERNAL: Self = Self { phasors: Phasors::Peak, time_factor: TimeFactor::Plus };

    /// Returns the factors that convert the real and the imaginary part. A change of time factor is a conjugation.
    fn gains(self) -> [f32; 2] {
        let real_gain = if self.phasors == Phasors::Rms { SQRT_2 } else { 1.0 };
        let imaginary_gain = if self.time_factor == TimeFactor::Minus { -real_gain } else { real_gain };
        [real_gain, imaginary_gain]
    }

    /// Converts a phasor from this convention to the internal one.
    pub fn phasor(self, exported: Complex64) -> Complex64 {
        let [real_gain, imaginary_gain] = self.gains().map(f64::from);
        Complex64::new(real_gain * exported.re, imaginary_gain * exported.im)
    }

    /// Converts a field from this convention to the internal one.
    pub fn convert(self, field: VectorField) -> VectorField {
        if self == Self::INTERNAL {
            return field;
        }
        let [real_gain, imaginary_gain] = self.gains();
        VectorField::new(&field.grid, |chunks| {
            for (chunk, exported) in chunks.iter_mut().zip(field.runs()) {
                for real in [0, 2, 4] {
                    chunk[real] = exported[real].map(|value| real_gain * value);
                    chunk[real + 1] = exported[real + 1].map(|value| imaginary_gain * value);
                }
            }
        })
    }
}
