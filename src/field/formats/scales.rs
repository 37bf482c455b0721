//! Converts the units that exports state to those that pdchar computes in: mm, GHz, radians, V/m, A/m and V.

use crate::field::e_and_h::FieldKind;
use crate::names::key;
use crate::problem::{Problem, Result, quoted};
use crate::units::{Dimension, Unit, millimetres_per, split_quantity};

pub(super) const MM_PER_METRE: f64 = 1e3;

/// Returns the factor from `unit` to V/m for E, or to A/m for H.
pub(super) fn field_scale(quantity: FieldKind, unit: &str) -> Result<f64> {
    let base = match quantity {
        FieldKind::E => "V/",
        FieldKind::H => "A/",
    };
    scale_per_metre(unit, base).ok_or_else(|| {
        let cause = format!("{} is not a unit of {}", quoted(unit), quantity.letter());
        Problem::new(cause, format!("export it in {base}m"))
    })
}

/// Reads a unit such as `kV/cm` as a prefix, the base `V/` and a length.
fn scale_per_metre(unit: &str, base: &str) -> Option<f64> {
    let (prefix, length) = unit.trim().split_once(base)?;
    Some(prefix_factor(prefix)? * 1e3 / millimetres_per(length)?)
}

fn prefix_factor(prefix: &str) -> Option<f64> {
    match prefix {
        "" => Some(1.0),
        "k" => Some(1e3),
        "m" => Some(1e-3),
        "u" | "µ" | "μ" => Some(1e-6),
        _ => None,
    }
}

/// Returns the factor from `unit` to volts. V/m is refused, since converting it would need a distance.
pub(super) fn far_field_scale(unit: &str) -> Result<f64> {
    unit.trim().strip_suffix(['V', 'v']).and_then(prefix_factor).ok_or_else(|| {
        let cause = format!("{} is not a unit of r E", quoted(unit));
        Problem::new(cause, "export the field times the distance, in V; at 1 m, that is the same number as V/m")
    })
}

/// Returns the factor from `unit` to millimetres.
pub(super) fn length_scale(unit: &str) -> Result<f64> {
    millimetres_per(unit).ok_or_else(|| unknown_length_unit(unit))
}

/// Parses a length as HFSS writes it: `2mm`, or a bare number in metres. Returns the length in millimetres, and the
/// millimetres per unit in which it was written.
pub(super) fn parse_hfss_length(text: &str) -> Option<(f64, f64)> {
    let (value, unit) = split_quantity(text)?;
    let to_mm = if unit.is_empty() { MM_PER_METRE } else { millimetres_per(unit)? };
    Some((value * to_mm, to_mm))
}

pub(super) fn no_length_unit() -> Problem {
    unknown_length_unit("")
}

fn unknown_length_unit(unit: &str) -> Problem {
    let cause = format!("the length unit {} is missing or unknown", quoted(unit));
    Problem::new(cause, "export lengths in mm or m, and say so in the header")
}

pub(super) fn radians_per(unit: &str) -> Option<f64> {
    Unit::with_symbol(unit)?.convert(1.0, Unit::Radians)
}

/// Parses a unit of frequency, ignoring brackets and letter case.
pub(super) fn frequency_unit(text: &str) -> Option<Unit> {
    Unit::named(&key(text)).filter(|unit| unit.dimension() == Dimension::Frequency)
}

/// Converts a frequency to GHz, or returns `None` unless it is positive. It is rounded to the nearest hertz, so that
/// 0.02755 THz gives the same number as 27.55 GHz.
pub(super) fn rounded_ghz(number: f64, unit: Unit) -> Option<f64> {
    let hertz = unit.convert(number, Unit::Hz)?.round();
    Unit::Hz.convert(hertz, Unit::Ghz).filter(|ghz| ghz.is_finite() && *ghz > 0.0)
}
