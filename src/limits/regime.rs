//! Exposure limits and design targets.

use crate::names::named_enum;
use crate::problem::{Problem, Result};
use crate::units::{Db, design_target};

/// The averaging area of FCC Part 0 filings, and the main one of ICNIRP 2020.
pub(crate) const STANDARD_AREA_CM2: f64 = 4.0;

/// 47 CFR 1.1310, table 1: 1.0 mW/cm² for the general population, from 1.5 to 100 GHz.
const FCC_W_M2: f64 = 10.0;

/// ICNIRP 2020, table 6: 55 / f^0.177 W/m² for the general public's local exposure, with f from 6 to 300 GHz.
const ICNIRP_W_M2_AT_1_GHZ: f64 = 55.0;
const ICNIRP_EXPONENT: f64 = 0.177;

/// A note to that table: above 30 GHz, the mean over 1 cm² may not exceed twice the limit for 4 cm².
const SMALL_AREA_ABOVE_GHZ: f64 = 30.0;
const SMALL_AREA_CM2: f64 = 1.0;
const SMALL_AREA_FACTOR: f64 = 2.0;

/// In both tables, the occupational limit is five times the public one.
const OCCUPATIONAL_FACTOR: f64 = 5.0;

named_enum! {
    /// The rules that set the exposure limit.
    Regime {
        Fcc = "fcc",
        FccOccupational = "fcc-occupational",
        Icnirp = "icnirp-2020",
        IcnirpOccupational = "icnirp-2020-occupational",
    }
}

impl Regime {
    pub fn is_icnirp(self) -> bool {
        matches!(self, Self::Icnirp | Self::IcnirpOccupational)
    }

    /// Returns the exposure limit for the mean over the standard area.
    fn limit_w_m2(self, ghz: f64) -> f64 {
        let icnirp_w_m2 = || ICNIRP_W_M2_AT_1_GHZ / ghz.powf(ICNIRP_EXPONENT);
        match self {
            Self::Fcc => FCC_W_M2,
            Self::FccOccupational => OCCUPATIONAL_FACTOR * FCC_W_M2,
            Self::Icnirp => icnirp_w_m2(),
            Self::IcnirpOccupational => OCCUPATIONAL_FACTOR * icnirp_w_m2(),
        }
    }
}

/// An averaging area, with the exposure limit and the design target for the mean over it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Criterion {
    pub area_cm2: f64,
    pub limit_w_m2: f64,
    pub target_w_m2: f64,
}

impl Criterion {
    pub(super) fn not_evaluated(self) -> Problem {
        Problem::internal("apply the rules", format!("the evaluation has no density over {} cm2", self.area_cm2))
    }
}

/// The project's settings that turn power densities into limits.
#[derive(Clone, Debug)]
pub(crate) struct PdRules {
    pub regime: Regime,
    pub area_cm2: f64,
    pub stated_target_w_m2: Option<f64>,
    /// The uncertainty may be absent only if the target is stated.
    pub total_uncertainty: Option<Db>,
    pub txagc_uncertainty: Db,
    pub delta_min_per_group: bool,
    pub round: Db,
}

impl PdRules {
    /// Returns the highest design target that the limit and the uncertainty allow.
    pub fn highest_target_w_m2(&self, ghz: f64) -> f64 {
        let limit_w_m2 = self.regime.limit_w_m2(ghz);
        self.total_uncertainty.map_or(limit_w_m2, |uncertainty| design_target(limit_w_m2, uncertainty))
    }

    /// Returns the criteria that apply at a frequency. That of the project's main area comes first.
    pub fn criteria(&self, ghz: f64) -> Vec<Criterion> {
        let limit_w_m2 = self.regime.limit_w_m2(ghz);
        let highest_w_m2 = self.highest_target_w_m2(ghz);
        let target_w_m2 = self.stated_target_w_m2.map_or(highest_w_m2, |stated| stated.min(highest_w_m2));
        let mut criteria = vec![Criterion { area_cm2: self.area_cm2, limit_w_m2, target_w_m2 }];
        if self.regime.is_icnirp() && ghz > SMALL_AREA_ABOVE_GHZ {
            criteria.push(Criterion {
                area_cm2: SMALL_AREA_CM2,
                limit_w_m2: SMALL_AREA_FACTOR * limit_w_m2,
                target_w_m2: SMALL_AREA_FACTOR * target_w_m2,
            });
        }
        criteria
    }

    /// Returns the criterion for the averaging area that a table's row states. The rules must use that area.
    pub fn criterion(&self, ghz: f64, area_cm2: f64) -> Result<Criterion> {
        self.criteria(ghz).into_iter().find(|criterion| criterion.area_cm2 == area_cm2).ok_or_else(|| {
            let cause = format!("the project does not average over {area_cm2} cm2 at {ghz} GHz");
            Problem::new(cause, "correct the row, or the project's area_cm2 and regime")
        })
    }

    /// Returns the number of decimals, from two to four, that show every multiple of `round` exactly.
    pub fn decimals(&self) -> usize {
        for decimals in [2, 3] {
            let scaled = self.round.0 * 10f64.powi(decimals);
            if (scaled - scaled.round()).abs() < 1e-9 {
                return decimals as usize;
            }
        }
        4
    }
}
