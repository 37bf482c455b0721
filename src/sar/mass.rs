//! The two masses over which SAR is averaged, and the limits that go with them.

use super::exposure::Exposure;
use crate::table::Figure;
use crate::units::{Token, Unit, normalized, tokens};

/// The mass over which SAR is averaged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mass {
    OneGram,
    TenGrams,
}

impl Mass {
    pub const BOTH: [Self; 2] = [Self::OneGram, Self::TenGrams];

    /// This mass's one of two values that stand in the order of `BOTH`.
    pub(super) fn choose<T>(self, [one_gram, ten_grams]: [T; 2]) -> T {
        match self {
            Self::OneGram => one_gram,
            Self::TenGrams => ten_grams,
        }
    }

    pub fn grams(self) -> u32 {
        match self {
            Self::OneGram => 1,
            Self::TenGrams => 10,
        }
    }

    /// The limit for the general population, 47 CFR 1.1310(c): 1 g for head and body, 10 g for extremities.
    pub fn limit_w_kg(self) -> f64 {
        match self {
            Self::OneGram => 1.6,
            Self::TenGrams => 4.0,
        }
    }

    /// Each mass that a text names, as in `SAR (1g)` and `10-g`.
    pub(super) fn all_in(text: &str) -> Vec<Self> {
        let tokens = tokens(text);
        let is_named = |mass: &Self| tokens.contains(&Token::Quantity(mass.grams().into(), Unit::Grams));
        Self::BOTH.into_iter().filter(is_named).collect()
    }

    /// Of a cell such as `1`, `10.0`, `1-g` or `10g SAR`.
    pub(super) fn in_cell(text: &str) -> Option<Self> {
        if let [only] = Self::all_in(text)[..] {
            return Some(only);
        }
        let grams = Figure::parse(&normalized(text).replace(',', "."))?.value;
        Self::BOTH.into_iter().find(|mass| f64::from(mass.grams()) == grams)
    }
}

/// Over 10 g, head and trunk have this limit of the ICNIRP guidelines.
pub(crate) const TRUNK_10G_LIMIT_W_KG: f64 = 2.0;

/// What SAR is averaged over, and where.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Basis {
    OneGram,
    /// In an extremity that the table names.
    TenGramsOfExtremity,
    TenGramsElsewhere,
}

impl Basis {
    pub fn of(mass: Mass, exposure: Option<&str>) -> Self {
        match mass {
            Mass::OneGram => Self::OneGram,
            Mass::TenGrams if is_extremity(exposure) => Self::TenGramsOfExtremity,
            Mass::TenGrams => Self::TenGramsElsewhere,
        }
    }

    pub fn mass(self) -> Mass {
        if self == Self::OneGram { Mass::OneGram } else { Mass::TenGrams }
    }

    pub fn limit_w_kg(self) -> f64 {
        match self {
            Self::OneGram => Mass::OneGram.limit_w_kg(),
            Self::TenGramsOfExtremity => Mass::TenGrams.limit_w_kg(),
            Self::TenGramsElsewhere => TRUNK_10G_LIMIT_W_KG,
        }
    }

    /// FCC thresholds are stated for 1 g, and are this many times higher for an extremity: the ratio of the limits.
    pub fn factor(self) -> f64 {
        if self == Self::TenGramsOfExtremity { 2.5 } else { 1.0 }
    }

    /// The highest SAR-to-peak-separation ratio that needs no combined measurement (KDB 447498 D01 v06).
    pub fn separation_ratio_limit(self) -> f64 {
        if self == Self::TenGramsOfExtremity { 0.10 } else { 0.04 }
    }
}

pub(super) fn is_extremity(exposure: Option<&str>) -> bool {
    exposure.and_then(Exposure::named) == Some(Exposure::Extremity)
}
