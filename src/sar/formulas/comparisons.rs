//! Comparisons of numbers that the formulas and the checks share.

/// Returns whether a value exceeds a threshold by more than floating-point error. A value on the threshold passes.
pub(crate) fn is_over(value: f64, threshold: f64) -> bool {
    const FLOAT_NOISE: f64 = 1e-9;
    value > threshold + FLOAT_NOISE
}

/// Returns the smallest value, or infinity if there is none.
pub(crate) fn smallest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::INFINITY, f64::min)
}

/// Returns the largest of values that are not negative, or zero if there is none.
pub(crate) fn largest(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}

/// Computes |value / reference − 1|.
pub(crate) fn relative_difference(value: f64, reference: f64) -> f64 {
    (value / reference - 1.0).abs()
}
