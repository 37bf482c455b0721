//! The two masses over which SAR is averaged, and the SAR limits for the general population.

/// The mass over which SAR is averaged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mass {
    OneGram,
    TenGrams,
}

impl Mass {
    pub const BOTH: [Self; 2] = [Self::OneGram, Self::TenGrams];

    /// Picks the value for this mass from a pair in the order of `BOTH`.
    pub fn choose<T>(self, [one_gram, ten_grams]: [T; 2]) -> T {
        match self {
            Self::OneGram => one_gram,
            Self::TenGrams => ten_grams,
        }
    }

    pub fn grams(self) -> u32 {
        self.choose([1, 10])
    }

    /// Returns the limit of 47 CFR 1.1310(c): 1.6 W/kg over 1 g of head and body, 4.0 W/kg over 10 g of an extremity.
    pub fn limit_w_kg(self) -> f64 {
        self.choose([1.6, 4.0])
    }
}

/// The limit of the ICNIRP guidelines for 10 g of the head or the trunk.
const TRUNK_10G_LIMIT_W_KG: f64 = 2.0;

/// Returns the 10 g limit of head and trunk, which is half that of an extremity. A stated limit of up to 2 W/kg is
/// taken to be that of head and trunk already.
pub(crate) fn trunk_limit_w_kg(limit_10g_w_kg: f64) -> f64 {
    limit_10g_w_kg.min(TRUNK_10G_LIMIT_W_KG.max(limit_10g_w_kg / 2.0))
}

/// The averaging mass and the part of the body, which together decide the limit and the thresholds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LimitBasis {
    OneGram,
    /// SAR is averaged over 10 g, and the table names an extremity as the exposure.
    TenGramsOfExtremity,
    /// SAR is averaged over 10 g, and the table names the head, the trunk or no exposure.
    TenGramsElsewhere,
}

impl LimitBasis {
    pub fn mass(self) -> Mass {
        if self == Self::OneGram { Mass::OneGram } else { Mass::TenGrams }
    }

    pub fn limit_w_kg(self) -> f64 {
        if self == Self::TenGramsElsewhere { TRUNK_10G_LIMIT_W_KG } else { self.mass().limit_w_kg() }
    }

    /// Returns the factor on the FCC's thresholds, which are stated for 1 g. For an extremity it is 4.0 / 1.6.
    pub fn threshold_factor(self) -> f64 {
        if self == Self::TenGramsOfExtremity { 2.5 } else { 1.0 }
    }
}
