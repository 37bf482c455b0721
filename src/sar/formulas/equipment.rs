//! The formulas and tolerances for a SAR laboratory's tissue-simulating liquids, system checks and dipoles.

use num_complex::Complex64;

use super::limits::Mass;
use crate::units::Db;

// These tolerances are those of KDB 865664 D01.
pub(crate) const LIQUID_TOLERANCE_PCT: f64 = 5.0;
pub(crate) const SYSTEM_TOLERANCE_PCT: f64 = 10.0;
pub(crate) const WORST_RETURN_LOSS_DB: f64 = -20.0;

pub(crate) fn deviation_pct([measured, target]: [f64; 2]) -> f64 {
    100.0 * (measured - target) / target
}

/// The deviation of a measured liquid from the nominal one.
pub(crate) struct LiquidDeviation {
    pub permittivity_pct: f64,
    pub conductivity_pct: f64,
}

/// Corrects a dipole's SAR from the measured liquid to the nominal one: SAR / (1 + (cε Δε + cσ Δσ) / 100), with the
/// deviations Δε and Δσ in percent.
///
/// The sensitivities cε and cσ are the polynomials in GHz associated with IEC 62209-2 Annex F and IEEE 1528. They
/// were checked against calibration certificates, not against the standards' text.
pub(crate) fn in_nominal_liquid(sar_w_kg: f64, ghz: f64, mass: Mass, deviation: LiquidDeviation) -> f64 {
    let (permittivity_terms, conductivity_terms) = match mass {
        Mass::OneGram => ([-7.854e-4, 9.402e-3, -2.742e-2, -0.2026], [9.804e-3, -8.661e-2, 2.981e-2, 0.7829]),
        Mass::TenGrams => ([3.456e-3, -3.531e-2, 7.675e-2, -0.1860], [4.479e-3, -1.586e-2, -0.1972, 0.7717]),
    };
    let by_permittivity_pct = cubic(permittivity_terms, ghz) * deviation.permittivity_pct;
    let by_conductivity_pct = cubic(conductivity_terms, ghz) * deviation.conductivity_pct;
    sar_w_kg / (1.0 + (by_permittivity_pct + by_conductivity_pct) / 100.0)
}

/// Evaluates a x³ + b x² + c x + d.
fn cubic([a, b, c, d]: [f64; 4], x: f64) -> f64 {
    ((a * x + b) * x + c) * x + d
}

/// Normalizes SAR to an input power of 1 W.
pub(crate) fn per_watt(sar_w_kg: f64, input_mw: f64) -> f64 {
    sar_w_kg * 1000.0 / input_mw
}

/// Computes 20 log10 |(Z − 50 Ω) / (Z + 50 Ω)|. The result is negative, as calibration certificates print it.
pub(crate) fn return_loss(impedance_ohm: Complex64) -> Db {
    const SYSTEM_OHM: f64 = 50.0;
    // This floor keeps the logarithm of a perfect match finite.
    const LEAST_REFLECTED: f64 = 1e-30;
    let reflection = (impedance_ohm - SYSTEM_OHM) / (impedance_ohm + SYSTEM_OHM);
    Db::from_ratio(reflection.norm_sqr().max(LEAST_REFLECTED))
}
