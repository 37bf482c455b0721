//! The minimum EIRP that 3GPP requires of a handset. 3GPP tests it at full power and not at the exposure limits, so
//! pdchar only marks it on plots, and no verdict depends on it.

use crate::names::Fr2Band;
use crate::units::Dbm;

/// The requirements of one band for power class 3 (handheld devices). A multi-band device is allowed a little less.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct EirpRequirements {
    pub min_peak: Dbm,
    /// The spherical coverage requirement: the minimum EIRP at the 50th percentile of the sphere.
    pub min_median: Dbm,
}

impl EirpRequirements {
    /// The tables that define the figures. The figures were taken from sources that quote them.
    pub const SOURCE: &str = "3GPP TS 38.101-2, tables 6.2.1.3-1 and 6.2.1.3-3, power class 3";

    /// Returns `None` if the name is not that of an FR2 band.
    pub fn of_band(name: &str) -> Option<Self> {
        let at_least = |peak_dbm, median_dbm| Some(Self { min_peak: Dbm(peak_dbm), min_median: Dbm(median_dbm) });
        match Fr2Band::named(name)?.name {
            "n257" | "n258" | "n261" => at_least(22.4, 11.5),
            "n259" => at_least(18.7, 5.8),
            "n260" => at_least(20.6, 8.0),
            "n262" => at_least(16.0, 2.9),
            "n263" => at_least(14.1, 2.3),
            _ => None,
        }
    }
}
