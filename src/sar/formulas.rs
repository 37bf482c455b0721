//! The formulas and thresholds of a SAR report, each a pure function.

use num_complex::Complex64;

use crate::units::{Db, Dbm};

/// The mass over which SAR is averaged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mass {
    OneGram,
    TenGrams,
}

impl Mass {
    pub const BOTH: [Self; 2] = [Self::OneGram, Self::TenGrams];

    pub fn grams(self) -> u32 {
        [1, 10][self as usize]
    }

    /// FCC thresholds are stated for 1 g, and are this many times higher for 10 g.
    pub fn factor(self) -> f64 {
        [1.0, 2.5][self as usize]
    }

    /// The FCC's limit for the general population: 1 g for head and body, 10 g for extremities.
    pub fn limit_w_kg(self) -> f64 {
        [1.6, 4.0][self as usize]
    }

    /// The highest SAR-to-peak-separation ratio that needs no combined measurement.
    pub fn separation_ratio_limit(self) -> f64 {
        [0.04, 0.10][self as usize]
    }
}

/// The time-averaged power at which SAR meets the target, from a measurement at a duty cycle of 1:`period`.
pub(super) fn plimit(power: Dbm, period: f64, sar_w_kg: f64, target_w_kg: f64) -> Dbm {
    frame_average(power, period).plus(Db::from_ratio(target_w_kg / sar_w_kg))
}

pub(super) fn frame_average(burst: Dbm, period: f64) -> Dbm {
    burst.plus(Db::from_ratio(period.recip()))
}

/// Measured SAR scaled to the tune-up power and to continuous transmission, but never down.
pub(super) fn reported_sar(sar_w_kg: f64, power: Dbm, tune_up: Dbm, period: f64) -> f64 {
    sar_w_kg * tune_up.above(power).ratio().max(1.0) * period
}

/// The largest of repeated measurements over the smallest.
pub(super) fn spread(sars_w_kg: &[f64]) -> f64 {
    largest(sars_w_kg) / sars_w_kg.iter().copied().fold(f64::INFINITY, f64::min)
}

pub(super) fn largest(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}

/// How many repeats the original measurement, which comes first, and those made so far call for.
pub(super) fn repeats_needed(sars_w_kg: &[f64], mass: Mass) -> usize {
    let reaches = |sar: f64, threshold: f64| sar >= threshold * mass.factor() - 1e-12;
    let scatters = |sars: &[f64]| spread(sars) > 1.20 + 1e-12;
    let first_two = &sars_w_kg[..sars_w_kg.len().min(2)];
    if reaches(largest(sars_w_kg), 1.5) && scatters(sars_w_kg) {
        3
    } else if reaches(largest(first_two), 1.45) || reaches(largest(first_two), 0.8) && scatters(first_two) {
        2
    } else {
        usize::from(reaches(sars_w_kg[0], 0.8))
    }
}

/// Reported SAR over this calls for the band's other channels.
pub(super) fn more_channels_threshold_w_kg(band_span_mhz: f64, mass: Mass) -> f64 {
    let one_gram = if band_span_mhz <= 100.0 {
        0.8
    } else if band_span_mhz < 200.0 {
        0.6
    } else {
        0.4
    };
    one_gram * mass.factor()
}

pub(super) fn separation_ratio(sum_w_kg: f64, distance_mm: f64) -> f64 {
    sum_w_kg.powf(1.5) / distance_mm
}

pub(super) fn deviation_pct(measured: f64, target: f64) -> f64 {
    100.0 * (measured - target) / target
}

/// A dipole's SAR at 1 W in the nominal liquid, from the liquid's deviations in percent.
///
/// The polynomials are the sensitivities associated with IEC 62209-2 Annex F and IEEE 1528. They
/// were checked against calibration certificates, not against the standards' text.
pub(super) fn nominal_dipole_sar(
    sar_w_kg: f64,
    input_mw: f64,
    ghz: f64,
    mass: Mass,
    permittivity_pct: f64,
    conductivity_pct: f64,
) -> f64 {
    let sensitivities = match mass {
        Mass::OneGram => [[-7.854e-4, 9.402e-3, -2.742e-2, -0.2026], [9.804e-3, -8.661e-2, 2.981e-2, 0.7829]],
        Mass::TenGrams => [[3.456e-3, -3.531e-2, 7.675e-2, -0.1860], [4.479e-3, -1.586e-2, -0.1972, 0.7717]],
    };
    let [to_permittivity, to_conductivity] =
        sensitivities.map(|terms| terms.iter().fold(0.0, |sum, term| sum * ghz + term));
    per_watt(sar_w_kg, input_mw)
        / (1.0 + (to_permittivity * permittivity_pct + to_conductivity * conductivity_pct) / 100.0)
}

pub(super) fn per_watt(sar_w_kg: f64, input_mw: f64) -> f64 {
    sar_w_kg * 1000.0 / input_mw
}

/// Against 50 Ω, and negative, as certificates print it.
pub(super) fn return_loss(impedance_ohm: Complex64) -> Db {
    Db::from_ratio(((impedance_ohm - 50.0) / (impedance_ohm + 50.0)).norm_sqr().max(1e-30))
}

pub(super) fn root_sum_square(terms: &[f64]) -> f64 {
    terms.iter().map(|term| term * term).sum::<f64>().sqrt()
}

pub(super) fn power_sum(carriers_dbm: &[f64]) -> Dbm {
    Dbm::from_milliwatts(carriers_dbm.iter().map(|&carrier| Dbm(carrier).milliwatts()).sum())
}
