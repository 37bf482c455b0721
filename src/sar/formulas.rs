//! The formulas of a SAR report, each a pure function.

use num_complex::Complex64;

use super::mass::Mass;
use crate::units::{Db, Dbm};

/// The time-averaged power at which SAR meets the target, from a measurement at a duty cycle of 1:`period`.
pub(super) fn plimit(power: Dbm, period: f64, sar_w_kg: f64, target_w_kg: f64) -> Dbm {
    frame_average(power, period).plus(Db::from_ratio(target_w_kg / sar_w_kg))
}

pub(super) fn frame_average(burst: Dbm, period: f64) -> Dbm {
    burst.plus(Db::from_ratio(period.recip()))
}

/// The factor that scales SAR to the tune-up power, but never down.
pub(super) fn to_tune_up(power: Dbm, tune_up: Dbm) -> f64 {
    tune_up.above(power).ratio().max(1.0)
}

/// The largest of repeated measurements over the smallest.
pub(super) fn spread(sars_w_kg: &[f64]) -> f64 {
    let smallest = sars_w_kg.iter().copied().fold(f64::INFINITY, f64::min);
    largest(sars_w_kg) / smallest
}

pub(super) fn largest(sars_w_kg: &[f64]) -> f64 {
    sars_w_kg.iter().copied().fold(0.0, f64::max)
}

/// The SAR-to-peak-location separation ratio, SPLSR, of KDB 447498 D01 v06.
pub(super) fn separation_ratio(sum_w_kg: f64, distance_mm: f64) -> f64 {
    sum_w_kg.powf(1.5) / distance_mm
}

pub(super) fn deviation_pct(measured: f64, target: f64) -> f64 {
    100.0 * (measured - target) / target
}

/// How far a measured liquid is from the nominal one.
pub(super) struct LiquidDeviation {
    pub permittivity_pct: f64,
    pub conductivity_pct: f64,
}

/// A dipole's SAR in the nominal liquid, from its SAR in the measured one.
///
/// The polynomials are the sensitivities associated with IEC 62209-2 Annex F and IEEE 1528. They
/// were checked against calibration certificates, not against the standards' text.
pub(super) fn in_nominal_liquid(sar_w_kg: f64, ghz: f64, mass: Mass, deviation: LiquidDeviation) -> f64 {
    let to_permittivity = match mass {
        Mass::OneGram => cubic([-7.854e-4, 9.402e-3, -2.742e-2, -0.2026], ghz),
        Mass::TenGrams => cubic([3.456e-3, -3.531e-2, 7.675e-2, -0.1860], ghz),
    };
    let to_conductivity = match mass {
        Mass::OneGram => cubic([9.804e-3, -8.661e-2, 2.981e-2, 0.7829], ghz),
        Mass::TenGrams => cubic([4.479e-3, -1.586e-2, -0.1972, 0.7717], ghz),
    };
    let excess_pct = to_permittivity * deviation.permittivity_pct + to_conductivity * deviation.conductivity_pct;
    sar_w_kg / (1.0 + excess_pct / 100.0)
}

/// a x³ + b x² + c x + d
fn cubic([a, b, c, d]: [f64; 4], x: f64) -> f64 {
    ((a * x + b) * x + c) * x + d
}

pub(super) fn per_watt(sar_w_kg: f64, input_mw: f64) -> f64 {
    sar_w_kg * 1000.0 / input_mw
}

/// Against 50 Ω, and negative, as certificates print it.
pub(super) fn return_loss(impedance_ohm: Complex64) -> Db {
    const SYSTEM_OHM: f64 = 50.0;
    // Keeps the logarithm of a perfect match finite.
    const LEAST_REFLECTED: f64 = 1e-30;
    let reflection = (impedance_ohm - SYSTEM_OHM) / (impedance_ohm + SYSTEM_OHM);
    Db::from_ratio(reflection.norm_sqr().max(LEAST_REFLECTED))
}

pub(super) fn root_sum_square(terms: &[f64]) -> f64 {
    terms.iter().map(|term| term * term).sum::<f64>().sqrt()
}

pub(super) fn power_sum(carriers_dbm: &[f64]) -> Dbm {
    Dbm::from_milliwatts(carriers_dbm.iter().map(|&carrier| Dbm(carrier).milliwatts()).sum())
}
