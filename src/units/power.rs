//! Powers in dBm and power ratios in dB.

use std::ops::{Add, Sub};

/// A power in decibels above one milliwatt.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Dbm(pub f64);

/// A ratio of powers in decibels.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Db(pub f64);

impl Dbm {
    /// The powers that a transmitter may have. A value outside this range indicates a wrong unit.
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

    /// Returns the ratio of this power to `other`.
    pub(crate) fn above(self, other: Self) -> Db {
        Db(self.0 - other.0)
    }

    /// Returns the highest multiple of `step` that is not above this power.
    pub(crate) fn rounded_down(self, step: Db) -> Self {
        // Without the 1e-10, an exact 25 that was computed as 24.999999999999996 would lose a step.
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

/// Returns the highest value that a design may aim at: limit / 10^(uncertainty / 10).
pub(crate) fn design_target(limit: f64, uncertainty: Db) -> f64 {
    limit / uncertainty.ratio()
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
}
