//! The formulas of KDB 447498 D01 v06 for transmitters that send at the same time.

use super::limits::LimitBasis;

/// The total exposure ratio, Σ SAR / SAR limit + Σ power density / its limit, may be at most this.
pub(crate) const MAX_TOTAL_EXPOSURE_RATIO: f64 = 1.0;

/// Adds SARs or exposure ratios. The floor at zero matters only for the low end of a rounding range.
pub(crate) fn exposure_sum(terms: &[f64]) -> f64 {
    terms.iter().sum::<f64>().max(0.0)
}

/// Computes the SAR to peak location separation ratio of two transmitters: SPLSR = (SAR₁ + SAR₂)^1.5 / distance.
pub(crate) fn splsr([one_w_kg, other_w_kg, distance_mm]: [f64; 3]) -> f64 {
    (one_w_kg + other_w_kg).powf(1.5) / distance_mm
}

/// Returns the highest SPLSR at which two transmitters need not be measured together.
pub(crate) fn max_splsr(basis: LimitBasis) -> f64 {
    if basis == LimitBasis::TenGramsOfExtremity { 0.10 } else { 0.04 }
}
