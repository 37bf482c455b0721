//! The power below which SAR need not be measured, by each regulator's rule.

use super::mass::Mass;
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

// KDB 447498 D01 v06, 4.3.1: its range of frequencies, and of distances for its first formula.
const FCC_LOWEST_MHZ: f64 = 100.0;
const FCC_HIGHEST_MHZ: f64 = 6000.0;
const FCC_LEAST_MM: f64 = 5.0;
pub(super) const FCC_NEAR_MM: f64 = 50.0;

/// The highest `fcc_value` that is excluded for 1 g (KDB 447498 D01 v06, 4.3.1).
const FCC_MOST_VALUE: f64 = 3.0;

/// Our choice: the table's last row is used up to here.
const ISED_HIGHEST_MHZ: f64 = 6000.0;

/// The frequencies of the rows of `ISED_MW`.
const ISED_MHZ: [f64; 7] = [300.0, 450.0, 835.0, 1900.0, 2450.0, 3500.0, 5800.0];

/// The columns of `ISED_MW` are for 5 to 50 mm.
const ISED_STEP_MM: f64 = 5.0;
const ISED_DISTANCES: usize = 10;

/// The exemption limits of RSS-102 issue 5, as printed in the SAR report of FCC ID QRI-CMSMART4GWW.
const ISED_MW: [[u16; ISED_DISTANCES]; ISED_MHZ.len()] = [
    [71, 101, 132, 162, 193, 223, 254, 284, 315, 345],
    [52, 70, 88, 106, 123, 141, 159, 177, 195, 213],
    [17, 30, 42, 55, 67, 80, 92, 105, 117, 130],
    [7, 10, 18, 34, 60, 99, 153, 225, 316, 431],
    [4, 7, 15, 30, 52, 83, 123, 173, 235, 309],
    [2, 6, 16, 32, 55, 86, 124, 170, 225, 290],
    [1, 6, 15, 27, 41, 56, 71, 85, 97, 106],
];

impl Edition {
    pub fn title(self) -> &'static str {
        match self {
            Self::Fcc => "FCC KDB 447498 D01 v06",
            Self::Ised => "ISED RSS-102 issue 5",
        }
    }

    pub(super) fn covers(self, mhz: f64) -> bool {
        match self {
            Self::Fcc => (FCC_LOWEST_MHZ..=FCC_HIGHEST_MHZ).contains(&mhz),
            Self::Ised => mhz <= ISED_HIGHEST_MHZ,
        }
    }

    pub(super) fn threshold_mw(self, mhz: f64, distance_mm: f64, mass: Mass) -> f64 {
        match self {
            Self::Fcc => fcc_threshold_mw(mhz, distance_mm, mass),
            Self::Ised => mass.factor() * ised_threshold_mw(mhz, distance_mm),
        }
    }
}

/// Beyond 50 mm, each mm adds MHz / 150 mW, and at most 10 mW (KDB 447498 D01 v06).
fn fcc_threshold_mw(mhz: f64, distance_mm: f64, mass: Mass) -> f64 {
    let near_mm = distance_mm.clamp(FCC_LEAST_MM, FCC_NEAR_MM);
    let beyond_mm = (distance_mm - FCC_NEAR_MM).max(0.0);
    let near_mw = FCC_MOST_VALUE * mass.factor() * near_mm / (mhz / 1e3).sqrt();
    let beyond_mw = beyond_mm * mhz.min(1500.0) / 150.0;
    near_mw + beyond_mw
}

/// For 1 g, and linear in frequency. Between two distances the nearer, stricter one holds, by our choice.
fn ised_threshold_mw(mhz: f64, distance_mm: f64) -> f64 {
    let whole_steps = (distance_mm / ISED_STEP_MM) as usize;
    let column = whole_steps.clamp(1, ISED_DISTANCES) - 1;
    let upper = ISED_MHZ.partition_point(|&listed| listed <= mhz).clamp(1, ISED_MHZ.len() - 1);
    let lower = upper - 1;
    let share = ((mhz - ISED_MHZ[lower]) / (ISED_MHZ[upper] - ISED_MHZ[lower])).clamp(0.0, 1.0);
    f64::from(ISED_MW[lower][column]) * (1.0 - share) + f64::from(ISED_MW[upper][column]) * share
}

/// mW / mm × √GHz, which the FCC compares with 3.0 or 7.5 (KDB 447498 D01 v06, 4.3.1).
pub(super) fn fcc_value(power_mw: f64, mhz: f64, distance_mm: f64) -> f64 {
    power_mw / distance_mm.max(FCC_LEAST_MM) * (mhz / 1e3).sqrt()
}

/// The SAR that stands for an excluded transmitter in a sum (KDB 447498 D01 v06).
pub(super) fn fcc_estimate_w_kg(power_mw: f64, mhz: f64, distance_mm: f64, mass: Mass) -> f64 {
    const FAR_W_KG: f64 = 0.4;
    const VALUE_PER_W_KG: f64 = 7.5;
    if distance_mm > FCC_NEAR_MM {
        FAR_W_KG * mass.factor()
    } else {
        fcc_value(power_mw, mhz, distance_mm) / (VALUE_PER_W_KG * mass.factor())
    }
}
