//! Converts a weight's magnitude to relative power and its phase to degrees. An ambiguous magnitude is refused.

use crate::names::named_enum;
use crate::problem::{Problem, Result};
use crate::units::{Db, Unit};

named_enum! {
    /// The unit of a column such as `Amplitude`, whose heading does not tell it.
    AmplitudeUnit {
        /// Power, as in an HFSS modal design
        Watts = "watts",
        /// Voltage, as in an HFSS terminal design
        Volts = "volts",
    }
}

/// The project's `amplitude` and `phase_bits`, which supply the units that a codebook's headings leave open.
#[derive(Clone, Copy, Default)]
pub(crate) struct WeightUnits {
    pub amplitude: Option<AmplitudeUnit>,
    pub phase_bits: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum MagnitudeUnit {
    Power,
    Voltage,
    Decibels,
    /// The value is in dB below full power.
    Attenuation,
    /// The heading does not say whether the value is a power or a voltage.
    Unspecified,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum PhaseUnit {
    Degrees,
    Radians,
    /// The value is the number of a phase shifter's state.
    Code,
    Unspecified,
}

const SPECIFY_AMPLITUDE: &str =
    "name the column relative_power, or state amplitude = \"watts\" or \"volts\" beside `codebook`";

impl MagnitudeUnit {
    /// Converts a magnitude to a linear ratio to full power. `suffix` is the unit in the cell, as in `1W`, or empty.
    pub fn relative_power(self, value: f64, suffix: &str, amplitude: Option<AmplitudeUnit>) -> Result<f64> {
        let cell_unit = match suffix {
            "" => None,
            "W" | "w" => Some((Self::Power, 1.0)),
            "mW" | "mw" => Some((Self::Power, 1e-3)),
            "V" | "v" => Some((Self::Voltage, 1.0)),
            "mV" | "mv" => Some((Self::Voltage, 1e-3)),
            "dB" | "db" if self == Self::Attenuation => None,
            "dB" | "db" => Some((Self::Decibels, 1.0)),
            _ => {
                return Err(Problem::new(format!("the unit {suffix} is not W, V or dB"), "give a ratio to full power"));
            }
        };
        let column_unit = match (self, amplitude) {
            (Self::Unspecified, Some(AmplitudeUnit::Watts)) => Self::Power,
            (Self::Unspecified, Some(AmplitudeUnit::Volts)) => Self::Voltage,
            (unit, _) => unit,
        };
        let (unit, factor) = cell_unit.unwrap_or((column_unit, 1.0));
        if column_unit != Self::Unspecified && unit != column_unit {
            return Err(Problem::new(format!("a weight is in {suffix}, but its column is not"), "correct one of them"));
        }
        let value = factor * value;
        let refuse = |cause: &str, remedy: &str| Err(Problem::new(cause, remedy));
        match unit {
            Self::Power => Ok(value),
            Self::Voltage if value < 0.0 => refuse("a voltage is negative", "give its sign as 180° of phase"),
            Self::Voltage => Ok(value * value),
            Self::Decibels => Ok(Db(value).ratio()),
            Self::Attenuation if value < 0.0 => refuse("an attenuation is negative", "head the column gain (dB)"),
            Self::Attenuation => Ok(Db(-value).ratio()),
            Self::Unspecified => refuse("the column amplitude could hold voltage or power", SPECIFY_AMPLITUDE),
        }
    }
}

impl PhaseUnit {
    /// Converts a phase to degrees. `suffix` is the unit in the cell, as in `45deg`, or empty.
    pub fn degrees(self, value: f64, suffix: &str, phase_bits: Option<u32>) -> Result<f64> {
        let column_unit = if self == Self::Unspecified && phase_bits.is_some() { Self::Code } else { self };
        let unit = match Unit::with_symbol(suffix) {
            _ if suffix.is_empty() => column_unit,
            Some(Unit::Degrees) => Self::Degrees,
            Some(Unit::Radians) => Self::Radians,
            _ => return Err(Problem::new(format!("the unit {suffix} is not deg or rad"), "give the phase in degrees")),
        };
        if column_unit != Self::Unspecified && unit != column_unit {
            return Err(Problem::new(format!("a phase is in {suffix}, but its column is not"), "correct one of them"));
        }
        // Codes may stand under the heading of an angle by mistake, but nobody writes a code as `3deg`.
        let phase_bits = phase_bits.filter(|_| suffix.is_empty());
        let refuse = |cause: &str, remedy: &str| Err(Problem::new(cause, remedy));
        match (unit, phase_bits) {
            // The plausibility check warns if these phases do not look like degrees.
            (Self::Degrees | Self::Unspecified, None) => Ok(value),
            (Self::Radians, None) => Ok(value.to_degrees()),
            (Self::Code, Some(bits)) => degrees_of_code(value, bits),
            (Self::Code, None) => refuse("the phases are a shifter's codes", "state its phase_bits beside `codebook`"),
            (_, Some(_)) => {
                let remedy = "name the column phase_code, or remove phase_bits";
                refuse("phase_bits is stated, but the phases are headed as angles", remedy)
            }
        }
    }
}

fn degrees_of_code(code: f64, bits: u32) -> Result<f64> {
    let states = 2f64.powf(bits.into());
    if code.fract() != 0.0 || !(0.0..states).contains(&code) {
        let cause = format!("the phase {code} is no code of a {bits}-bit shifter, which has 0 to {}", states - 1.0);
        return Err(Problem::new(cause, "correct it, or phase_bits"));
    }
    Ok(360.0 * code / states)
}
