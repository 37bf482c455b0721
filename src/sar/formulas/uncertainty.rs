//! The arithmetic of an uncertainty budget, after IEEE 1528.

use crate::names::key;

/// The coverage factor k of the expanded uncertainty. k = 2 covers about 95 %.
pub(crate) const COVERAGE_FACTOR: f64 = 2.0;

/// Above this expanded uncertainty, measured SAR cannot be compared with the limit as it stands.
pub(crate) const MAX_EXPANDED_PCT: f64 = 30.0;

/// Returns the divisor of a named distribution: its half width over its standard deviation.
/// A normal distribution has none, since its divisor is the coverage factor at which the value was stated.
pub(crate) fn distribution_divisor(distribution: &str) -> Option<f64> {
    match key(distribution).as_str() {
        "rectangular" | "rect" | "r" => Some(3f64.sqrt()),
        "triangular" | "t" => Some(6f64.sqrt()),
        "ushaped" | "u" => Some(2f64.sqrt()),
        _ => None,
    }
}

/// Combines standard uncertainties, each of which is value × |sensitivity| / divisor: √(Σ u²).
pub(crate) fn root_sum_square(terms: &[f64]) -> f64 {
    terms.iter().map(|term| term * term).sum::<f64>().sqrt()
}
