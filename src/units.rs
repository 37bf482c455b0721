//! Powers, ratios and their rounding. Other quantities carry their unit as a suffix.

use std::ops::{Add, Sub};

/// The speed of light in mm·GHz, so that a wavelength in mm is this over a frequency in GHz.
pub(crate) const LIGHT_MM_GHZ: f64 = 299.792_458;

/// A power in decibels above one milliwatt.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Dbm(pub f64);

/// A ratio of powers in decibels.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Db(pub f64);

impl Dbm {
    /// Powers outside this range are a wrong unit, not a transmitter.
    pub(crate) const PLAUSIBLE: std::ops::RangeInclusive<f64> = -60.0..=70.0;

    pub(crate) fn from_milliwatts(milliwatts: f64) -> Self {
        Self(Db::from_ratio(milliwatts).0)
    }

    pub(crate) fn milliwatts(self) -> f64 {
        Db(self.0).ratio()
    }

    pub(crate) fn watts(self) -> f64 {
        1e-3 * self.milliwatts()
    }

    pub(crate) fn plus(self, gain: Db) -> Self {
        Self(self.0 + gain.0)
    }

    pub(crate) fn above(self, other: Self) -> Db {
        Db(self.0 - other.0)
    }

    /// The highest multiple of `step` that is not above this power.
    pub(crate) fn rounded_down(self, step: Db) -> Self {
        // Without the allowance an exact 25 that arrives as 24.999999999999996 loses a step.
        Self((self.0 / step.0 + 1e-10).floor() * step.0)
    }
}

impl Db {
    pub fn from_ratio(ratio: f64) -> Self {
        Self(10.0 * ratio.log10())
    }

    pub fn ratio(self) -> f64 {
        10f64.powf(self.0 / 10.0)
    }
}

impl Add for Db {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Db {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

/// The highest value a design may aim at: the limit less the total uncertainty.
pub(crate) fn design_target(limit: f64, uncertainty: Db) -> f64 {
    limit / uncertainty.ratio()
}

pub(crate) fn millimetres_per(unit: &str) -> Option<f64> {
    Some(match unit.trim().to_lowercase().as_str() {
        "m" | "meter" | "metre" => 1e3,
        "cm" => 10.0,
        "mm" => 1.0,
        "um" | "µm" | "μm" => 1e-3,
        "nm" => 1e-6,
        "in" | "inch" => 25.4,
        "mil" => 0.0254,
        "ft" => 304.8,
        _ => return None,
    })
}

/// Splits `2.5mm` into 2.5 and `mm`; the unit may be empty.
pub(crate) fn split_quantity(text: &str) -> Option<(f64, &str)> {
    let text = text.trim();
    let (value, used) = fast_float2::parse_partial::<f64, _>(text).ok()?;
    value.is_finite().then(|| (value, text[used..].trim()))
}

pub(crate) fn parse_length_mm(text: &str) -> Option<f64> {
    let (value, unit) = split_quantity(text)?;
    Some(value * millimetres_per(unit)?)
}

/// A frequency with or without a unit; a bare number is in Hz.
pub(crate) fn parse_frequency_ghz(text: &str) -> Option<f64> {
    let (value, unit) = split_quantity(text)?;
    let per_ghz = match unit.to_lowercase().as_str() {
        "" | "hz" => 1e9,
        "khz" => 1e6,
        "mhz" => 1e3,
        "ghz" => 1.0,
        _ => return None,
    };
    (value > 0.0).then_some(value / per_ghz)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_goes_down_on_both_sides_of_zero() {
        for (value, rounded) in [(1.239, 1.23), (-1.231, -1.24), (25.0 - 4e-15, 25.0)] {
            assert!((Dbm(value).rounded_down(Db(0.01)).0 - rounded).abs() < 1e-12);
        }
    }

    #[test]
    fn quantities_need_a_known_unit() {
        assert_eq!(parse_length_mm("-0.5 in"), Some(-12.7));
        assert_eq!(parse_length_mm("5"), None);
        assert_eq!(parse_frequency_ghz("5.800000e+09"), Some(5.8));
        assert_eq!(parse_frequency_ghz("6GHz"), Some(6.0));
        assert_eq!(parse_frequency_ghz("nan"), None);
    }
}
