//! Finds the factors that scale SAR from the power and duty cycle of the test to the highest that the device may use.

use crate::finding::about_sar::{
    DUTY_BLANK, DUTY_NOT_SCALED, FACTOR_TAKEN_AS_PRINTED, FIXED_DUTY, OVER_TUNE_UP, SCALED_TO_FULL_DUTY, UNDER_TUNE_UP,
};
use crate::problem::Result;
use crate::sar::formulas::{
    GSM_BURST_PERIOD, MAX_UNDER_TUNE_UP_DB, TDD_TEST_PERIODS, gsm_test_periods, is_over, relative_difference,
    reported_sar, tune_up_factor,
};
use crate::sar::names::SignalTiming;
use crate::sar::reading::{RowCheck, ValueRange, duty_cycle, printed_value};
use crate::table::RoundedNumber;
use crate::units::{Db, Dbm};

/// Periods within this relative difference count as equal here. We chose it.
const PERIOD_TOLERANCE: f64 = 0.02;

/// Wi-Fi and Bluetooth are tested at a duty cycle over 70 %. We chose to take a longer period as a sign of GSM or TDD.
const LONGEST_USUAL_PERIOD: f64 = 1.43;

const ONE: RoundedNumber = RoundedNumber { value: 1.0, half_digit: 0.0 };

/// The two factors from measured SAR to reported SAR.
#[derive(Clone, Copy)]
pub(super) struct SarScaling {
    by_power: RoundedNumber,
    by_duty: RoundedNumber,
    /// The N of the test's duty cycle of 1:N.
    period: Option<RoundedNumber>,
}

impl SarScaling {
    pub fn of(check: &mut RowCheck) -> Result<Self> {
        let by_power = power_factor(check)?;
        let period = duty_cycle::read_period(check, GSM_BURST_PERIOD)?;
        Ok(Self { by_power, by_duty: duty_factor(check, period)?, period })
    }

    pub fn applied_to(self, sar_w_kg: RoundedNumber) -> ValueRange {
        let reported = ValueRange::of([sar_w_kg, self.by_power, self.by_duty], reported_sar);
        ValueRange { low: reported.low.max(0.0), ..reported }
    }

    /// Returns the scaling by the power alone, and that by the duty cycle alone.
    pub fn steps(self) -> [Self; 2] {
        [Self { by_duty: ONE, ..self }, Self { by_power: ONE, ..self }]
    }

    /// Compares the factors that the table prints. They are added as results only in such a table.
    pub fn compare_factors(self, check: &mut RowCheck) -> Result<()> {
        let sheet = check.row.sheet;
        let [by_power, by_duty] = self.steps().map(|step| step.applied_to(ONE));
        if sheet.has("printed_scaling_factor") && sheet.has("tune_up_dbm") {
            check.add_result("scaling_factor", 4, by_power)?;
            check.compare("scaling_factor", 4, &[by_power, self.applied_to(ONE)])?;
        }
        if sheet.has("tune_up_dbm") {
            check.compare("scaling_db", 2, &[ValueRange::of([self.by_power], |[factor]| Db::from_ratio(factor).0)])?;
        }
        if let Some(period) = self.period
            && let Some(position) = sheet.position("printed_duty_scaling_factor")
            && !check.skipped.contains(&position)
        {
            check.add_result("duty_scaling_factor", 4, by_duty)?;
            // Some tables print the crest factor, which is the period, even where they do not apply it.
            check.compare_at(position, 4, &[by_duty, ValueRange::of([period], |[period]| period)])?;
        }
        Ok(())
    }
}

fn power_factor(check: &mut RowCheck) -> Result<RoundedNumber> {
    let row = check.row;
    let from_db = |db: RoundedNumber| as_figure(ValueRange::of([db], |[db]| Db(db).ratio()));
    if !row.sheet.has("tune_up_dbm")
        && let Some(factor) = printed_value(row, "scaling_factor")?.or(printed_value(row, "scaling_db")?.map(from_db))
    {
        check.skip_printed("printed_scaling_factor");
        check.skip_printed("printed_scaling_db");
        let cause = "The table has no tune-up power, so its scaling factor was taken as printed.";
        check.flag(FACTOR_TAKEN_AS_PRINTED, cause);
        return Ok(at_least_one(factor));
    }
    let power = check.required_power("power_dbm")?;
    let tune_up = Dbm(check.required_power("tune_up_dbm")?.value);
    if is_over(tune_up.0 - power.value, MAX_UNDER_TUNE_UP_DB) {
        check.flag(UNDER_TUNE_UP, "The measured power is more than 2 dB under the tune-up power.");
    } else if power.value > tune_up.0 {
        check.flag(OVER_TUNE_UP, "The measured power is over the tune-up power, so SAR was not scaled down.");
    }
    Ok(as_figure(ValueRange::of([power], |[power_dbm]| tune_up_factor(Dbm(power_dbm), tune_up))))
}

/// Turns a factor and its range into a figure, so that it can be the input of the next formula.
fn as_figure(factor: ValueRange) -> RoundedNumber {
    RoundedNumber { value: factor.value, half_digit: factor.high - factor.value }
}

fn at_least_one(factor: RoundedNumber) -> RoundedNumber {
    if factor.value > 1.0 { factor } else { ONE }
}

fn duty_factor(check: &mut RowCheck, period: Option<RoundedNumber>) -> Result<RoundedNumber> {
    let timing = duty_cycle::timing(check.row);
    let Some(period) = period else { return without_duty_cycle(check, timing) };
    if let Some(max) = check.positive("max_duty_cycle_pct")? {
        if max.value > 100.0 || max.value <= 1.0 {
            let cause = format!("max_duty_cycle_pct is {}, and must be over 1 and at most 100", max.value);
            return Err(check.row.problem(cause, "give it in percent"));
        }
        return Ok(at_least_one(period.scaled(max.value / 100.0)));
    }
    match timing {
        Some(timing @ (SignalTiming::GsmSlots | SignalTiming::TddFrames)) => gsm_or_tdd_factor(check, period, timing),
        None if period.value > LONGEST_USUAL_PERIOD => {
            check.assume(SCALED_TO_FULL_DUTY, "SAR was scaled to a duty cycle of 100 %.");
            Ok(period)
        }
        _ => Ok(period),
    }
}

/// Returns the duty factor of GSM or TDD. It is 1, since these signals never fill the frame, unless the table prints
/// a factor other than the period: a report may scale such a signal up to the longest that it can be.
fn gsm_or_tdd_factor(check: &mut RowCheck, period: RoundedNumber, timing: SignalTiming) -> Result<RoundedNumber> {
    let is_near = |one, other| relative_difference(one, other) < PERIOD_TOLERANCE;
    let printed_factor = printed_value(check.row, "duty_scaling_factor")?;
    if let Some(factor) = printed_factor.filter(|factor| !is_near(factor.value, period.value)) {
        check.skip_printed("printed_duty_scaling_factor");
        return Ok(at_least_one(factor));
    }
    duty_cycle::check_against_power_class(check, period);
    let usual_periods = if timing == SignalTiming::GsmSlots { gsm_test_periods() } else { TDD_TEST_PERIODS.to_vec() };
    if !usual_periods.iter().any(|&usual| is_near(period.value, usual)) {
        check.assume(DUTY_NOT_SCALED, "This GSM or TDD signal was taken to be at its highest duty cycle.");
    } else if period.value > 1.0 {
        check.flag(FIXED_DUTY, "GSM and TDD cannot send all the time, and were not scaled to 100 % duty.");
    }
    Ok(ONE)
}

/// Returns the duty factor of a row without a duty cycle: the printed factor, or else 1.
fn without_duty_cycle(check: &mut RowCheck, timing: Option<SignalTiming>) -> Result<RoundedNumber> {
    const CAUSE: &str = "The row has no duty cycle, and was taken to be at 100 %.";
    if let Some(factor) = printed_value(check.row, "duty_scaling_factor")? {
        check.skip_printed("printed_duty_scaling_factor");
        return Ok(at_least_one(factor));
    }
    let is_blank = duty_cycle::has_column(check.row.sheet);
    match timing {
        Some(SignalTiming::GsmSlots | SignalTiming::TddFrames) => {}
        Some(SignalTiming::Packets) if is_blank => check.flag(DUTY_BLANK, CAUSE),
        Some(SignalTiming::Packets) => check.assume(DUTY_BLANK, CAUSE),
        _ if is_blank => check.assume(DUTY_BLANK, CAUSE),
        _ => {}
    }
    Ok(ONE)
}
