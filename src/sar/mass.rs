//! The two masses over which SAR is averaged, and the limits that go with them.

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

    /// FCC thresholds are stated for 1 g, and are this many times higher for 10 g: the ratio of the limits.
    pub fn factor(self) -> f64 {
        match self {
            Self::OneGram => 1.0,
            Self::TenGrams => 2.5,
        }
    }

    /// The highest SAR-to-peak-separation ratio that needs no combined measurement (KDB 447498 D01 v06).
    pub fn separation_ratio_limit(self) -> f64 {
        match self {
            Self::OneGram => 0.04,
            Self::TenGrams => 0.10,
        }
    }
}
