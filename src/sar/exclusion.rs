//! The power below which SAR need not be measured.

use super::formulas::Mass;
use crate::names::named_enum;

named_enum! {
    /// Whose exclusion thresholds apply.
    Edition {
        /// FCC KDB 447498 D01 v06
        Fcc = "fcc",
        /// ISED RSS-102 issue 5
        Ised = "ised",
    }
}

const ISED_MHZ: [f64; 7] = [300.0, 450.0, 835.0, 1900.0, 2450.0, 3500.0, 5800.0];

/// For 5 to 50 mm in steps of 5, as printed in the SAR report of FCC ID QRI-CMSMART4GWW.
const ISED_MW: [[u16; 10]; 7] = [
    [71, 101, 132, 162, 193, 223, 254, 284, 315, 345],
    [52, 70, 88, 106, 123, 141, 159, 177, 195, 213],
    [17, 30, 42, 55, 67, 80, 92, 105, 117, 130],
    [7, 10, 18, 34, 60, 99, 153, 225, 316, 431],
    [4, 7, 15, 30, 52, 83, 123, 173, 235, 309],
    [2, 6, 16, 32, 55, 86, 124, 170, 225, 290],
    [1, 6, 15, 27, 41, 56, 71, 85, 97, 106],
];

pub(super) const FCC_NEAR_MM: f64 = 50.0;
const LEAST_MM: f64 = 5.0;

impl Edition {
    pub fn title(self) -> &'static str {
        match self {
            Self::Fcc => "FCC KDB 447498 D01 v06",
            Self::Ised => "ISED RSS-102 issue 5",
        }
    }

    pub(super) fn covers(self, mhz: f64) -> bool {
        mhz <= 6000.0 && (self == Self::Ised || mhz >= 100.0)
    }

    pub(super) fn threshold_mw(self, mhz: f64, distance_mm: f64, mass: Mass) -> f64 {
        match self {
            Self::Fcc => {
                let near = 3.0 * mass.factor() * distance_mm.clamp(LEAST_MM, FCC_NEAR_MM) / (mhz / 1e3).sqrt();
                near + (distance_mm - FCC_NEAR_MM).max(0.0) * mhz.min(1500.0) / 150.0
            }
            Self::Ised => {
                // Between two distances the nearer, stricter one holds.
                let column = ((distance_mm / LEAST_MM) as usize).clamp(1, 10) - 1;
                let row = ISED_MHZ.partition_point(|&listed| listed <= mhz).clamp(1, 6) - 1;
                let share = ((mhz - ISED_MHZ[row]) / (ISED_MHZ[row + 1] - ISED_MHZ[row])).clamp(0.0, 1.0);
                mass.factor()
                    * (f64::from(ISED_MW[row][column]) * (1.0 - share) + f64::from(ISED_MW[row + 1][column]) * share)
            }
        }
    }
}

/// mW / mm × √GHz, which the FCC compares with 3.0 or 7.5.
pub(super) fn fcc_value(power_mw: f64, mhz: f64, distance_mm: f64) -> f64 {
    power_mw / distance_mm.max(LEAST_MM) * (mhz / 1e3).sqrt()
}

/// The SAR that stands for an excluded transmitter in a sum.
pub(super) fn fcc_estimate_w_kg(power_mw: f64, mhz: f64, distance_mm: f64, mass: Mass) -> f64 {
    if distance_mm > FCC_NEAR_MM {
        0.4 * mass.factor()
    } else {
        fcc_value(power_mw, mhz, distance_mm) / (7.5 * mass.factor())
    }
}
