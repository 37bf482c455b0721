//! The rules under which a weak transmitter needs no SAR test, and the frequencies that each covers.

use std::ops::RangeInclusive;

use crate::names::named_enum;

named_enum! {
/// The rule whose exclusion thresholds apply. The comments on the variants are help text.
    Edition {
        /// FCC KDB 447498 D01 v06
        Fcc = "fcc",
        /// FCC 47 CFR 1.1307(b)(3), in force since 2021
        Cfr = "fcc-1.1307",
        /// ISED RSS-102: issue 5, or the table of --thresholds
        Ised = "ised",
    }
}

/// We chose this bound because a smaller number is far more likely a frequency in GHz than in MHz.
const LOWEST_MHZ: f64 = 10.0;

impl Edition {
    pub fn title(self) -> &'static str {
        match self {
            Self::Fcc => "FCC KDB 447498 D01 v06",
            Self::Cfr => "FCC 47 CFR 1.1307(b)(3)",
            Self::Ised => "ISED RSS-102 issue 5",
        }
    }

    pub fn range_mhz(self) -> RangeInclusive<f64> {
        match self {
            Self::Fcc => 100.0..=6000.0,
            Self::Cfr => LOWEST_MHZ..=100_000.0,
            // The table ends at 5800 MHz. We chose to use its last row up to 6 GHz.
            Self::Ised => LOWEST_MHZ..=6000.0,
        }
    }
}
