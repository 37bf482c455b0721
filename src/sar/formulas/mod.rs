//! Every formula and regulatory threshold that `sar` applies, as functions of plain numbers.
//!
//! Nothing here reads a table or makes a finding, so each file can be audited against its source alone.

mod cfr_1307;
mod comparisons;
mod duty_cycles;
mod equipment;
mod exclusion_rules;
pub(super) mod kdb_447498;
mod limits;
mod power;
pub(super) mod rss_102;
mod simultaneous;
mod test_reduction;
mod uncertainty;

pub(crate) use cfr_1307::CfrParagraph;
pub(crate) use comparisons::{is_over, largest, relative_difference, smallest};
pub(crate) use duty_cycles::{
    GSM_BURST_PERIOD, GSM_SLOT_PERIOD, LTE_PC2_PERIOD, LTE_PC3_PERIOD, TDD_TEST_PERIODS, gsm_test_periods,
    is_same_period,
};
pub(crate) use equipment::{
    LIQUID_TOLERANCE_PCT, LiquidDeviation, SYSTEM_TOLERANCE_PCT, WORST_RETURN_LOSS_DB, deviation_pct,
    in_nominal_liquid, per_watt, return_loss,
};
pub(crate) use exclusion_rules::Edition;
pub(crate) use kdb_447498::rounded_mw;
pub(crate) use limits::{LimitBasis, Mass, trunk_limit_w_kg};
pub(crate) use power::{
    DIPOLE_GAIN, MAX_UNDER_TUNE_UP_DB, frame_average, plimit_for_target, reported_sar, total_power, tune_up_factor,
};
pub(crate) use rss_102::{PowerTable, ThresholdEntry};
pub(crate) use simultaneous::{MAX_TOTAL_EXPOSURE_RATIO, exposure_sum, max_splsr, splsr};
pub(crate) use test_reduction::{
    HOLDER_CHECK_W_KG, more_channels_threshold_w_kg, repeat_ratio, repeats_needed, sensor_test_distance_mm,
};
pub(crate) use uncertainty::{COVERAGE_FACTOR, MAX_EXPANDED_PCT, distribution_divisor, root_sum_square};
