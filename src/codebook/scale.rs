//! The units in which codebooks give a port's size and phase, and their conversion. None is guessed.

use crate::names::named_enum;
use crate::units::{Db, Unit};

named_enum! {
    /// What a column such as `Amplitude` holds.
    Amplitude {
        /// Power, as in an HFSS modal design
        Watts = "watts",
        /// Voltage, as in an HFSS terminal design
        Volts = "volts",
    }
}

/// The project's word on what a codebook does not state.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stated {
    pub amplitude: Option<Amplitude>,
    pub phase_bits: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum SizeUnit {
    Power,
    Voltage,
    Decibels,
    /// In dB under full power.
    Attenuation,
    /// Power or voltage.
    Unstated,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum PhaseUnit {
    Degrees,
    Radians,
    /// The state of a phase shifter.
    Code,
    Unstated,
}

/// The cause and the remedy.
pub(super) type Refusal = (String, &'static str);

const SAY_WHICH: &str = "name the column relative_power, or state amplitude = \"watts\" or \"volts\" beside `codebook`";

impl SizeUnit {
    /// `suffix` is the cell's own unit, as in `1W`, or empty.
    pub fn relative_power(self, value: f64, suffix: &str, stated: Option<Amplitude>) -> Result<f64, Refusal> {
        let of_the_cell = match suffix {
            "" => None,
            "W" | "w" => Some((Self::Power, 1.0)),
            "mW" | "mw" => Some((Self::Power, 1e-3)),
            "V" | "v" => Some((Self::Voltage, 1.0)),
            "mV" | "mv" => Some((Self::Voltage, 1e-3)),
            "dB" | "db" if self == Self::Attenuation => None,
            "dB" | "db" => Some((Self::Decibels, 1.0)),
            _ => return Err((format!("the unit {suffix} is not W, V or dB"), "give a ratio to full power")),
        };
        let of_the_column = match (self, stated) {
            (Self::Unstated, Some(Amplitude::Watts)) => Self::Power,
            (Self::Unstated, Some(Amplitude::Volts)) => Self::Voltage,
            (own, _) => own,
        };
        let (unit, factor) = of_the_cell.unwrap_or((of_the_column, 1.0));
        if of_the_column != Self::Unstated && unit != of_the_column {
            return Err((format!("a weight is in {suffix}, but its column is not"), "correct one of them"));
        }
        let value = factor * value;
        match unit {
            Self::Power => Ok(value),
            Self::Voltage if value < 0.0 => Err(("a voltage is negative".into(), "give its sign as 180° of phase")),
            Self::Voltage => Ok(value * value),
            Self::Decibels => Ok(Db(value).ratio()),
            Self::Attenuation if value < 0.0 => Err(("an attenuation is negative".into(), "head the column gain (dB)")),
            Self::Attenuation => Ok(Db(-value).ratio()),
            Self::Unstated => Err(("the column amplitude could hold voltage or power".into(), SAY_WHICH)),
        }
    }
}

impl PhaseUnit {
    /// `suffix` is the cell's own unit, as in `45deg`, or empty.
    pub fn degrees(self, value: f64, suffix: &str, phase_bits: Option<u32>) -> Result<f64, Refusal> {
        let of_the_column = if self == Self::Unstated && phase_bits.is_some() { Self::Code } else { self };
        let unit = match Unit::with_symbol(suffix) {
            _ if suffix.is_empty() => of_the_column,
            Some(Unit::Degrees) => Self::Degrees,
            Some(Unit::Radians) => Self::Radians,
            _ => return Err((format!("the unit {suffix} is not deg or rad"), "give the phase in degrees")),
        };
        if of_the_column != Self::Unstated && unit != of_the_column {
            return Err((format!("a phase is in {suffix}, but its column is not"), "correct one of them"));
        }
        // Codes may stand under an angle's heading by mistake, but nobody writes a code as `3deg`.
        let phase_bits = phase_bits.filter(|_| suffix.is_empty());
        match (unit, phase_bits) {
            // Phases that look like anything else have a warning.
            (Self::Degrees | Self::Unstated, None) => Ok(value),
            (Self::Radians, None) => Ok(value.to_degrees()),
            (Self::Code, Some(bits)) => degrees_of_code(value, bits),
            (Self::Code, None) => {
                Err(("the phases are a shifter's codes".into(), "state its phase_bits beside `codebook`"))
            }
            (_, Some(_)) => {
                let remedy = "name the column phase_code, or remove phase_bits";
                Err(("phase_bits is stated, but the phases are headed as angles".into(), remedy))
            }
        }
    }
}

fn degrees_of_code(code: f64, bits: u32) -> Result<f64, Refusal> {
    let states = 2f64.powf(bits.into());
    if code.fract() != 0.0 || !(0.0..states).contains(&code) {
        let cause = format!("the phase {code} is no code of a {bits}-bit shifter, which has 0 to {}", states - 1.0);
        return Err((cause, "correct it, or phase_bits"));
    }
    Ok(360.0 * code / states)
}
