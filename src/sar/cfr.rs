//! The exemptions of one source under 47 CFR 1.1307(b)(3)(i). All its powers are averages over time.

use std::f64::consts::TAU;

use crate::units::LIGHT_MM_GHZ;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Part {
    /// By the power alone, at any distance.
    A,
    /// By the higher of the power and the ERP, from SAR.
    B,
    /// By the ERP, from the limits of power density.
    C,
}

impl Part {
    pub fn name(self) -> &'static str {
        match self {
            Self::A => "A",
            Self::B => "B",
            Self::C => "C",
        }
    }

    /// `None` where this part does not apply.
    pub fn threshold_mw(self, mhz: f64, distance_mm: f64) -> Option<f64> {
        match self {
            Self::A => Some(1.0),
            Self::B => from_sar_mw(mhz / 1e3, distance_mm / 10.0),
            Self::C => from_power_density_mw(mhz, distance_mm / 1e3),
        }
    }
}

fn from_sar_mw(ghz: f64, distance_cm: f64) -> Option<f64> {
    if !(0.3..=6.0).contains(&ghz) || !(0.5..=40.0).contains(&distance_cm) {
        return None;
    }
    let at_20_cm_mw = if ghz < 1.5 { 2040.0 * ghz } else { 3060.0 };
    let exponent = -(60.0 / (at_20_cm_mw * ghz.sqrt())).log10();
    Some(at_20_cm_mw * (distance_cm.min(20.0) / 20.0).powf(exponent))
}

/// The rule's table 1, which holds outside the reactive near field.
fn from_power_density_mw(mhz: f64, distance_m: f64) -> Option<f64> {
    let wavelength_m = LIGHT_MM_GHZ / mhz;
    if distance_m < wavelength_m / TAU {
        return None;
    }
    let watts_at_1_m = match mhz {
        0.0..1.34 => 1920.0,
        1.34..30.0 => 3450.0 / (mhz * mhz),
        30.0..300.0 => 3.83,
        300.0..1500.0 => 0.0128 * mhz,
        _ => 19.2,
    };
    Some(1e3 * watts_at_1_m * distance_m * distance_m)
}
