//! Conversions of transmit power, and the scaling of SAR with it. SAR is proportional to the time-averaged power.

use crate::units::{Db, Dbm};

/// SAR may be measured at most this far under the tune-up power (KDB 447498 D01 v06).
pub(crate) const MAX_UNDER_TUNE_UP_DB: f64 = 2.0;

/// The gain of a half-wave dipole: ERP = EIRP − 2.15 dB.
pub(crate) const DIPOLE_GAIN: Db = Db(2.15);

/// Computes Plimit, the time-averaged power at which SAR equals the design target, from a measurement at a duty cycle
/// of 1:`period`: Plimit = power − 10 log10(period) + 10 log10(target / SAR).
pub(crate) fn plimit_for_target(power: Dbm, period: f64, sar_w_kg: f64, target_w_kg: f64) -> Dbm {
    frame_average(power, period).plus(Db::from_ratio(target_w_kg / sar_w_kg))
}

/// Computes the time-averaged power at a duty cycle of 1:`period`: burst power − 10 log10(period).
pub(crate) fn frame_average(burst: Dbm, period: f64) -> Dbm {
    burst.plus(Db::from_ratio(period.recip()))
}

/// Computes the factor that scales SAR up to the tune-up power, and never down: max(1, 10^((tune-up − power) / 10)).
pub(crate) fn tune_up_factor(power: Dbm, tune_up: Dbm) -> f64 {
    tune_up.above(power).ratio().max(1.0)
}

/// Computes reported SAR: measured SAR × tune-up factor × duty cycle factor.
pub(crate) fn reported_sar([measured_w_kg, power_factor, duty_factor]: [f64; 3]) -> f64 {
    measured_w_kg * power_factor * duty_factor
}

/// Adds the powers of carriers in mW: 10 log10(Σ 10^(carrier / 10)).
pub(crate) fn total_power(carriers_dbm: &[f64]) -> Dbm {
    Dbm::from_milliwatts(carriers_dbm.iter().map(|&carrier| Dbm(carrier).milliwatts()).sum())
}
