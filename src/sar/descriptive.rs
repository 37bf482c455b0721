//! Columns that say which test a row is about, and enter no calculation.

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
    "room",
    "tissue",
    "liquid",
    "temperature_c",
    "dipole",
    "serial",
    "power_drift_db",
    "area_scan_sar_w_kg",
];

pub(crate) fn describes_a_test(heading: &Heading) -> Option<Use> {
    Use::harmless_among(heading, OF_THE_SIGNAL, "describes the signal")
        .or_else(|| Use::harmless_among(heading, OF_THE_SETUP, "describes the setup"))
}
