//! The SAR test exclusion of the FCC's KDB 447498 D01 v06, section 4.3.1.

use super::limits::LimitBasis;

/// A smaller distance counts as this one.
const MIN_DISTANCE_MM: f64 = 5.0;

/// The exclusion value applies up to this distance.
pub(crate) const NEAR_MM: f64 = 50.0;

/// Computes the exclusion value: power in mW / distance in mm × √(frequency in GHz).
pub(crate) fn exclusion_value(power_mw: f64, mhz: f64, distance_mm: f64) -> f64 {
    power_mw / distance_mm.max(MIN_DISTANCE_MM) * (mhz / 1e3).sqrt()
}

/// Returns the highest exclusion value that needs no test: 3.0 for 1 g, and 7.5 for an extremity.
pub(crate) fn max_exclusion_value(basis: LimitBasis) -> f64 {
    3.0 * basis.threshold_factor()
}

/// Returns whether an exclusion value passes once it is rounded to a tenth, as the KDB prescribes.
pub(crate) fn passes_when_rounded(value: f64, basis: LimitBasis) -> bool {
    (10.0 * value).round() <= 10.0 * max_exclusion_value(basis)
}

/// Rounds a power to whole mW, as the KDB prescribes. We chose never to round it to zero.
pub(crate) fn rounded_mw(power_mw: f64) -> f64 {
    if power_mw < 0.5 { power_mw } else { power_mw.round() }
}

/// Computes the highest power that needs no test. Up to 50 mm, that is the power with the highest exclusion value.
/// Each further mm adds MHz / 150 mW, and at most 10 mW.
pub(crate) fn threshold_mw(mhz: f64, distance_mm: f64, basis: LimitBasis) -> f64 {
    let near_mm = distance_mm.clamp(MIN_DISTANCE_MM, NEAR_MM);
    let beyond_mm = (distance_mm - NEAR_MM).max(0.0);
    let near_mw = max_exclusion_value(basis) * near_mm / (mhz / 1e3).sqrt();
    let beyond_mw = beyond_mm * mhz.min(1500.0) / 150.0;
    near_mw + beyond_mw
}

/// Estimates the SAR of an excluded transmitter, for sums. Up to 50 mm it is the exclusion value / 7.5, or / 18.75 for
/// an extremity. Beyond 50 mm it is 0.4 W/kg, or 1.0 W/kg for an extremity.
pub(crate) fn estimated_sar_w_kg(power_mw: f64, mhz: f64, distance_mm: f64, basis: LimitBasis) -> f64 {
    let factor = basis.threshold_factor();
    if distance_mm > NEAR_MM { 0.4 * factor } else { exclusion_value(power_mw, mhz, distance_mm) / (7.5 * factor) }
}
