//! How closely a search must bound a peak. Whatever the goal, the bound is a true one.

/// A turned window's bound on its peak is at most this far above a mean that is attained. Our choice.
pub(super) const PLACEMENT_TOLERANCE_DB: f64 = 0.001;

/// 10^(`PLACEMENT_TOLERANCE_DB` / 10), rounded down.
const ALLOWANCE: f64 = 1.000_230_2;

#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// Bound the peak to within the tolerance, or show that it does not beat this mean, which is attained elsewhere.
    PeakOver(f64),
    /// As `PeakOver`. If the peak is lower than this mean, its bound must lie at most half way between the two.
    GapTo(f64),
    /// Only decide whether the peak is above this value.
    WhetherAbove(f64),
}

impl Goal {
    /// Placements whose bound is at most this value need no closer look. The value never falls as `attained` rises.
    pub fn acceptable_bound(self, attained: f64) -> f64 {
        let tightest = attained * ALLOWANCE;
        match self {
            Self::PeakOver(rival) => tightest.max(rival * ALLOWANCE),
            Self::GapTo(rival) => tightest.max(attained.midpoint(rival)),
            // The answer is known, so any bound will do that is finite.
            Self::WhetherAbove(value) if attained > value => f64::MAX,
            Self::WhetherAbove(value) => tightest.max(value),
        }
    }
}
