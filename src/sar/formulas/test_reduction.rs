//! The FCC's rules on which further SAR tests a result calls for. Thresholds in W/kg are stated for 1 g.

use super::comparisons::{largest, smallest};
use super::limits::LimitBasis;

/// Above this reported SAR, the influence of the device holder is checked. We chose it after FCC practice.
pub(crate) const HOLDER_CHECK_W_KG: f64 = 1.2;

// These measured SARs, and this ratio between measurements, call for repeats (KDB 865664 D01).
const FIRST_REPEAT_W_KG: f64 = 0.8;
const SECOND_REPEAT_W_KG: f64 = 1.45;
const THIRD_REPEAT_W_KG: f64 = 1.5;
const MAX_REPEAT_RATIO: f64 = 1.20;

/// Computes the largest of repeated measurements over the smallest.
pub(crate) fn repeat_ratio(sars_w_kg: &[f64]) -> f64 {
    largest(sars_w_kg) / smallest(sars_w_kg)
}

/// Returns how many repeats are needed. `sars_w_kg` holds the original measurement, and then the repeats made so far.
pub(crate) fn repeats_needed(sars_w_kg: &[f64], basis: LimitBasis) -> usize {
    const FLOAT_NOISE: f64 = 1e-12;
    let reach = |sars: &[f64], threshold: f64| largest(sars) >= threshold * basis.threshold_factor() - FLOAT_NOISE;
    let scatter = |sars: &[f64]| repeat_ratio(sars) > MAX_REPEAT_RATIO + FLOAT_NOISE;
    let original = &sars_w_kg[..sars_w_kg.len().min(1)];
    let first_two = &sars_w_kg[..sars_w_kg.len().min(2)];

    if reach(sars_w_kg, THIRD_REPEAT_W_KG) && scatter(sars_w_kg) {
        3
    } else if reach(first_two, SECOND_REPEAT_W_KG) || (reach(first_two, FIRST_REPEAT_W_KG) && scatter(first_two)) {
        2
    } else if reach(original, FIRST_REPEAT_W_KG) {
        1
    } else {
        0
    }
}

/// Returns the reported SAR above which the band's other channels must be tested too (KDB 447498 D01 v06).
pub(crate) fn more_channels_threshold_w_kg(band_span_mhz: f64, basis: LimitBasis) -> f64 {
    let one_gram = if band_span_mhz <= 100.0 {
        0.8
    } else if band_span_mhz < 200.0 {
        0.6
    } else {
        0.4
    };
    one_gram * basis.threshold_factor()
}

/// Returns the distance of the full-power test: 1 mm nearer than the proximity sensor triggers (KDB 616217 D04).
pub(crate) fn sensor_test_distance_mm(trigger_mm: f64) -> f64 {
    (trigger_mm - 1.0).max(0.0)
}
