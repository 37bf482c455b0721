//! The rules under which SAR need not be measured, and the formulas of the FCC's KDB 447498 D01 v06.

use std::ops::RangeInclusive;

use super::mass::Basis;
use crate::names::named_enum;

named_enum! {
    /// Whose exclusion thresholds apply.
    Edition {
        /// FCC KDB 447498 D01 v06
        Fcc = "fcc",
        /// FCC 47 CFR 1.1307(b)(3), in force since 2021
        Cfr = "fcc-1.1307",
        /// ISED RSS-102: issue 5, or the table of --thresholds
        Ised = "ised",
    }
}

// KDB 447498 D01 v06, 4.3.1: its range of distances for its first formula.
const FCC_LEAST_MM: f64 = 5.0;
pub(super) const FCC_NEAR_MM: f64 = 50.0;

/// The highest `fcc_value` that is excluded for 1 g (KDB 447498 D01 v06, 4.3.1).
pub(super) const FCC_MOST_VALUE: f64 = 3.0;

/// Our choice: under this, a frequency is far more likely in GHz than in MHz.
const LOWEST_MHZ: f64 = 10.0;

impl Edition {
    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Fcc => "FCC KDB 447498 D01 v06",
            Self::Cfr => "FCC 47 CFR 1.1307(b)(3)",
            Self::Ised => "ISED RSS-102 issue 5",
        }
    }

    pub(super) fn range_mhz(self) -> RangeInclusive<f64> {
        match self {
            Self::Fcc => 100.0..=6000.0,
            Self::Cfr => LOWEST_MHZ..=100_000.0,
            // Our choice: the table's last row is used up to here.
            Self::Ised => LOWEST_MHZ..=6000.0,
        }
    }
}

/// Farther away, ISED asks for no SAR, but for an evaluation of the field (RSS-102 issue 5, 2.5.2).
pub(super) const ISED_FAR_MM: f64 = 200.0;

/// The EIRP up to which that evaluation is not needed either (RSS-102 issue 5, 2.5.2).
pub(super) fn ised_far_threshold_mw(mhz: f64) -> f64 {
    let watts = match mhz {
        ..20.0 => 1.0,
        20.0..48.0 => 4.49 / mhz.sqrt(),
        48.0..300.0 => 0.6,
        300.0..6000.0 => 1.31e-2 * mhz.powf(0.6834),
        _ => 5.0,
    };
    1e3 * watts
}

/// Beyond 50 mm, each mm adds MHz / 150 mW, and at most 10 mW (KDB 447498 D01 v06).
pub(super) fn fcc_threshold_mw(mhz: f64, distance_mm: f64, basis: Basis) -> f64 {
    let near_mm = distance_mm.clamp(FCC_LEAST_MM, FCC_NEAR_MM);
    let beyond_mm = (distance_mm - FCC_NEAR_MM).max(0.0);
    let near_mw = FCC_MOST_VALUE * basis.factor() * near_mm / (mhz / 1e3).sqrt();
    let beyond_mw = beyond_mm * mhz.min(1500.0) / 150.0;
    near_mw + beyond_mw
}

/// mW / mm × √GHz, which the FCC compares with 3.0 or 7.5 (KDB 447498 D01 v06, 4.3.1).
pub(super) fn fcc_value(power_mw: f64, mhz: f64, distance_mm: f64) -> f64 {
    power_mw / distance_mm.max(FCC_LEAST_MM) * (mhz / 1e3).sqrt()
}

/// The SAR that stands for an excluded transmitter in a sum (KDB 447498 D01 v06).
pub(super) fn fcc_estimate_w_kg(power_mw: f64, mhz: f64, distance_mm: f64, basis: Basis) -> f64 {
    const FAR_W_KG: f64 = 0.4;
    const VALUE_PER_W_KG: f64 = 7.5;
    if distance_mm > FCC_NEAR_MM {
        FAR_W_KG * basis.factor()
    } else {
        fcc_value(power_mw, mhz, distance_mm) / (VALUE_PER_W_KG * basis.factor())
    }
}
