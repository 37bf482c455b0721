//! The exemption of a single source under 47 CFR 1.1307(b)(3)(i). All its powers are averaged over time.

use std::f64::consts::TAU;

use crate::names::named_enum;
use crate::units::LIGHT_MM_GHZ;

named_enum! {
    /// A paragraph of the rule. A source is exempt if it meets any one of them.
    CfrParagraph {
        /// The power is at most 1 mW, at any distance.
        A = "A",
        /// The higher of the power and the ERP meets a threshold that is based on SAR.
        B = "B",
        /// The ERP meets a threshold that is based on the limits of power density.
        C = "C",
    }
}

impl CfrParagraph {
    /// Returns the paragraph's threshold, or `None` at a frequency or distance where it does not apply.
    pub fn threshold_mw(self, mhz: f64, distance_mm: f64) -> Option<f64> {
        match self {
            Self::A => Some(1.0),
            Self::B => sar_based_threshold_mw(mhz / 1e3, distance_mm / 10.0),
            Self::C => mpe_based_threshold_mw(mhz, distance_mm / 1e3),
        }
    }
}

/// Computes P = P₂₀ (d / 20 cm)^x up to 20 cm, and P₂₀ beyond, with x = −log10(60 / (P₂₀ √GHz)) and P₂₀ in mW.
fn sar_based_threshold_mw(ghz: f64, distance_cm: f64) -> Option<f64> {
    if !(0.3..=6.0).contains(&ghz) || !(0.5..=40.0).contains(&distance_cm) {
        return None;
    }
    let at_20_cm_mw = if ghz < 1.5 { 2040.0 * ghz } else { 3060.0 };
    let exponent = -(60.0 / (at_20_cm_mw * ghz.sqrt())).log10();
    Some(at_20_cm_mw * (distance_cm.min(20.0) / 20.0).powf(exponent))
}

/// Computes the ERP of the rule's table 1, which applies outside the reactive near field: from a distance of λ / 2π.
fn mpe_based_threshold_mw(mhz: f64, distance_m: f64) -> Option<f64> {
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
