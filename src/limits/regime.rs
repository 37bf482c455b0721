//! A regulator's exposure limits: the built-in ones, and those that a project states.

use crate::names::named_enum;

/// The averaging area of FCC Part 0 filings, and the main one of ICNIRP 2020.
pub(crate) const STANDARD_AREA_CM2: f64 = 4.0;

/// 47 CFR 1.1310, table 1: 1.0 mW/cm² for the general population, from 1.5 to 100 GHz.
const FCC_W_M2: f64 = 10.0;

/// ICNIRP 2020, table 6: 55 / f^0.177 W/m² for the general public's local exposure, with f from 6 to 300 GHz.
const ICNIRP_W_M2_AT_1_GHZ: f64 = 55.0;
const ICNIRP_EXPONENT: f64 = -0.177;

/// A note to that table: above 30 GHz, the mean over 1 cm² may not exceed twice the limit for 4 cm².
const SMALL_AREA_ABOVE_GHZ: f64 = 30.0;
const SMALL_AREA_CM2: f64 = 1.0;
const SMALL_AREA_FACTOR: f64 = 2.0;

/// In both tables, the occupational limit is five times the public one.
const OCCUPATIONAL_FACTOR: f64 = 5.0;

named_enum! {
    /// The regimes that need no `[pd.regimes]`.
    BuiltInRegime {
        Fcc = "fcc",
        FccOccupational = "fcc-occupational",
        Icnirp = "icnirp-2020",
        IcnirpOccupational = "icnirp-2020-occupational",
    }
}

/// A limit of `w_m2` · f^`ghz_exponent` on the mean over an area, with f in GHz.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub(crate) struct ExposureLimit {
    pub w_m2: f64,
    pub ghz_exponent: f64,
    pub area_cm2: f64,
    /// The limit holds for `above_ghz` < f ≤ `up_to_ghz`.
    pub above_ghz: Option<f64>,
    pub up_to_ghz: Option<f64>,
}

impl ExposureLimit {
    fn at_all_frequencies(w_m2: f64, ghz_exponent: f64, area_cm2: f64) -> Self {
        Self { w_m2, ghz_exponent, area_cm2, above_ghz: None, up_to_ghz: None }
    }

    fn holds_at(&self, ghz: f64) -> bool {
        self.above_ghz.is_none_or(|lowest| ghz > lowest) && self.up_to_ghz.is_none_or(|highest| ghz <= highest)
    }

    fn value_w_m2(&self, ghz: f64) -> f64 {
        self.w_m2 / ghz.powf(-self.ghz_exponent)
    }
}

/// Where the figures of a regime come from.
#[derive(Clone, Debug)]
pub(crate) enum RegimeSource {
    BuiltIn(BuiltInRegime),
    /// Both texts are the user's, and the document prints them.
    Stated {
        title: String,
        source: String,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Regime {
    pub name: String,
    pub source: RegimeSource,
    pub limits: Vec<ExposureLimit>,
}

impl Regime {
    /// Only the FCC's regimes leave the averaging area to the project, so the others ignore `fcc_area_cm2`.
    pub fn built_in(which: BuiltInRegime, fcc_area_cm2: f64) -> Self {
        let fcc = |w_m2| vec![ExposureLimit::at_all_frequencies(w_m2, 0.0, fcc_area_cm2)];
        let limits = match which {
            BuiltInRegime::Fcc => fcc(FCC_W_M2),
            BuiltInRegime::FccOccupational => fcc(OCCUPATIONAL_FACTOR * FCC_W_M2),
            BuiltInRegime::Icnirp => icnirp_limits(ICNIRP_W_M2_AT_1_GHZ),
            BuiltInRegime::IcnirpOccupational => icnirp_limits(OCCUPATIONAL_FACTOR * ICNIRP_W_M2_AT_1_GHZ),
        };
        Self { name: which.to_string(), source: RegimeSource::BuiltIn(which), limits }
    }

    pub fn is_fcc(&self) -> bool {
        matches!(self.source, RegimeSource::BuiltIn(BuiltInRegime::Fcc | BuiltInRegime::FccOccupational))
    }

    /// Returns the averaging areas that have a limit at a frequency. The *main area*, over which the simulation is
    /// validated, comes first. It is 4 cm² if that is among them, and otherwise the largest.
    pub fn areas_cm2(&self, ghz: f64) -> Vec<f64> {
        let in_force = self.limits.iter().filter(|limit| limit.holds_at(ghz));
        let mut areas_cm2: Vec<f64> = in_force.map(|limit| limit.area_cm2).collect();
        areas_cm2.sort_by(|a, b| b.total_cmp(a));
        areas_cm2.dedup();
        areas_cm2.sort_by_key(|&area_cm2| area_cm2 != STANDARD_AREA_CM2);
        areas_cm2
    }

    /// A project is refused unless its regime has a limit on each channel, so there is a main area on each.
    pub fn main_area_cm2(&self, ghz: f64) -> f64 {
        self.areas_cm2(ghz)[0]
    }

    /// Where several limits hold for one area and frequency, the lowest counts.
    pub(super) fn limit_w_m2(&self, ghz: f64, area_cm2: f64) -> f64 {
        let in_force = self.limits.iter().filter(|limit| limit.holds_at(ghz) && limit.area_cm2 == area_cm2);
        in_force.map(|limit| limit.value_w_m2(ghz)).fold(f64::INFINITY, f64::min)
    }
}

fn icnirp_limits(w_m2: f64) -> Vec<ExposureLimit> {
    let small_area = ExposureLimit::at_all_frequencies(SMALL_AREA_FACTOR * w_m2, ICNIRP_EXPONENT, SMALL_AREA_CM2);
    vec![
        ExposureLimit::at_all_frequencies(w_m2, ICNIRP_EXPONENT, STANDARD_AREA_CM2),
        ExposureLimit { above_ghz: Some(SMALL_AREA_ABOVE_GHZ), ..small_area },
    ]
}
