//! The duty cycles of GSM and TDD. Throughout `sar`, the *period* of a duty cycle of 1:N is N: 25 % has the period 4.

use super::comparisons::relative_difference;

/// The period of one GSM burst without its guard time, as SAR systems and Part 0 filings count it.
pub(crate) const GSM_BURST_PERIOD: f64 = 8.3;

/// The period of one whole GSM slot, as tables of frame-averaged power count it.
pub(crate) const GSM_SLOT_PERIOD: f64 = 8.0;

/// LTE TDD sends at most 63.3 % of the time in power class 3.
pub(crate) const LTE_PC3_PERIOD: f64 = 1.58;

/// LTE TDD sends at most 43.3 % of the time in power class 2.
pub(crate) const LTE_PC2_PERIOD: f64 = 2.31;

/// TDD is tested without pauses, or at the highest duty cycle of an LTE power class.
pub(crate) const TDD_TEST_PERIODS: [f64; 3] = [1.0, LTE_PC3_PERIOD, LTE_PC2_PERIOD];

/// Lists the periods at which GSM is tested: with 1 to 5 slots, counted either way, or without pauses.
pub(crate) fn gsm_test_periods() -> Vec<f64> {
    let with_slots = |one_slot: f64| [1.0, 2.0, 3.0, 4.0, 5.0].map(|slots| one_slot / slots);
    [GSM_BURST_PERIOD, GSM_SLOT_PERIOD].into_iter().flat_map(with_slots).chain([1.0]).collect()
}

/// Returns whether two periods differ by at most 5 %. We chose that tolerance so that 1:8.3 matches 12.5 %.
pub(crate) fn is_same_period(one: f64, other: f64) -> bool {
    relative_difference(one, other) <= 0.05
}
