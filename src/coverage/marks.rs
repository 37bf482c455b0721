//! What 3GPP asks of a handset's EIRP. It is tested at full power, so these are marks on a plot and never verdicts.

use crate::names::Fr2Band;
use crate::units::Dbm;

/// Of power class 3, the handheld one. A device of several bands is allowed a little less.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Marks {
    pub least_peak: Dbm,
    /// At the 50th percentile of the sphere.
    pub least_median: Dbm,
}

impl Marks {
    /// The figures are from sources that quote these tables.
    pub const SOURCE: &str = "3GPP TS 38.101-2, tables 6.2.1.3-1 and 6.2.1.3-3, power class 3";

    /// `None` for a name that is no FR2 band's.
    pub fn of_band(name: &str) -> Option<Self> {
        let marks = |peak_dbm, median_dbm| Some(Self { least_peak: Dbm(peak_dbm), least_median: Dbm(median_dbm) });
        match Fr2Band::named(name)?.name {
            "n257" | "n258" | "n261" => marks(22.4, 11.5),
            "n259" => marks(18.7, 5.8),
            "n260" => marks(20.6, 8.0),
            "n262" => marks(16.0, 2.9),
            "n263" => marks(14.1, 2.3),
            _ => None,
        }
    }
}
