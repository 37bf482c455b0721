//! Columns that say which test a row is about, and enter no calculation.

use crate::names::key;
use crate::table::{Heading, Use};

const OF_THE_SIGNAL: &[&str] = &[
    "band",
    "mode",
    "service",
    "technology",
    "modulation",
    "channel",
    "ch",
    "freq_mhz",
    "frequency_mhz",
    "mhz",
    "bandwidth_mhz",
    "rb_size",
    "rb_offset",
    "antenna",
    "dsi",
    "equipment_class",
    "power_back_off",
];

const OF_THE_SETUP: &[&str] = &[
    "exposure",
    "position",
    "test_position",
    "direction",
    "spacing",
    "spacing_mm",
    "mass_g",
    "room",
    "tissue",
    "liquid",
    "temperature_c",
    "dipole",
    "serial",
    "power_drift_db",
    "area_scan_sar_w_kg",
    "freq_band_mhz",
];

/// Columns in which filings show their working. The calculations work all of it out again.
const OF_THE_WORKING: &[&str] = &[
    "c_permittivity",
    "c_conductivity",
    "delta_sar_pct",
    "expanded_uncertainty_pct",
    "loss_factor",
    "group",
    "other_basis",
    "splsr_required",
    "inputs_are_highest",
    "repeated",
];

pub(super) fn shows_working(heading: &Heading) -> Option<Use> {
    const WHY: &str = "a filing's own working";
    let is_implied = key(&heading.text).starts_with("implied");
    Use::harmless_among(heading, OF_THE_WORKING, WHY).or(is_implied.then_some(Use::Harmless(WHY)))
}

pub(crate) fn describes_a_test(heading: &Heading) -> Option<Use> {
    Use::harmless_among(heading, OF_THE_SIGNAL, "describes the signal")
        .or_else(|| Use::harmless_among(heading, OF_THE_SETUP, "describes the setup"))
}
