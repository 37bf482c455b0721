//! Exposure limits and design targets.

use crate::names::named_enum;
use crate::units::{Db, design_target};

/// The averaging area of FCC Part 0 filings, and the main one of ICNIRP 2020.
pub(crate) const STANDARD_AREA_CM2: f64 = 4.0;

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

    /// Over 4 cm².
    fn limit_w_m2(self, ghz: f64) -> f64 {
        let public = if self.is_icnirp() { 55.0 / ghz.powf(0.177) } else { 10.0 };
        if matches!(self, Self::FccOccupational | Self::IcnirpOccupational) { 5.0 * public } else { public }
    }
}

/// The mean over this area may reach this much.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Criterion {
    pub area_cm2: f64,
    pub limit_w_m2: f64,
    pub target_w_m2: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Rules {
    pub regime: Regime,
    pub area_cm2: f64,
    pub stated_target_w_m2: Option<f64>,
    /// May be absent only where the target is stated.
    pub total_uncertainty: Option<Db>,
    pub txagc_uncertainty: Db,
    pub delta_min_per_group: bool,
    pub round: Db,
}

impl Rules {
    /// The highest design target that the limit and the uncertainty allow.
    pub fn highest_target_w_m2(&self, ghz: f64) -> f64 {
        design_target(self.regime.limit_w_m2(ghz), self.total_uncertainty.unwrap_or(Db(0.0)))
    }

    /// The project's own area comes first.
    pub fn criteria(&self, ghz: f64) -> Vec<Criterion> {
        let target_w_m2 = self.highest_target_w_m2(ghz).min(self.stated_target_w_m2.unwrap_or(f64::INFINITY));
        let main = Criterion { area_cm2: self.area_cm2, limit_w_m2: self.regime.limit_w_m2(ghz), target_w_m2 };
        let small = Criterion { area_cm2: 1.0, limit_w_m2: 2.0 * main.limit_w_m2, target_w_m2: 2.0 * target_w_m2 };
        if self.regime.is_icnirp() && ghz > 30.0 { vec![main, small] } else { vec![main] }
    }

    /// The decimals that show every multiple of `round` exactly.
    pub fn decimals(&self) -> usize {
        let shows = |&decimals: &i32| {
            let scaled = self.round.0 * 10f64.powi(decimals);
            (scaled - scaled.round()).abs() < 1e-9
        };
        (2..4).find(shows).unwrap_or(4) as usize
    }
}
