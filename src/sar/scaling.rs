//! From the power and the duty cycle of a test to the most that the device may send.

use super::band::Timing;
use super::duty;
use super::estimate::Estimate;
use super::figures::printed;
use super::formulas::to_tune_up;
use super::limit::is_over;
use super::line::Line;
use crate::finding::Severity::{Note, Warning};
use crate::problem::Result;
use crate::table::Figure;
use crate::units::{Db, Dbm};

/// How far under the tune-up power SAR may be measured (KDB 447498 D01 v06).
const MOST_UNDER_TUNE_UP_DB: f64 = 2.0;

/// The N of 1:N at which TDD is tested: without pauses, or at LTE's most.
const TDD_PERIODS: [f64; 3] = [1.0, duty::LTE_CLASS_3_PERIOD, duty::LTE_CLASS_2_PERIOD];

/// How many slots of a frame a GSM handset sends in.
const GSM_SLOTS: [f64; 5] = [1.0, 2.0, 3.0, 4.0, 5.0];

/// Duty cycles that are this near count as one. Our choice.
const SAME_PERIOD: f64 = 0.02;

/// Wi-Fi and Bluetooth are tested at over 70 %. Our choice: a longer pause suggests GSM or TDD.
const LONGEST_USUAL_PERIOD: f64 = 1.43;

const ONE: Figure = Figure { value: 1.0, half_digit: 0.0 };

#[derive(Clone, Copy)]
pub(super) struct Scaling {
    by_power: Figure,
    by_duty: Figure,
    /// The N of the test's 1:N.
    period: Option<Figure>,
}

impl Scaling {
    pub fn of(line: &mut Line) -> Result<Self> {
        let by_power = power_factor(line)?;
        let period = duty::period(line, duty::FRAME_IN_BURSTS)?;
        Ok(Self { by_power, by_duty: duty_factor(line, period)?, period })
    }

    pub fn applied_to(self, sar_w_kg: Figure) -> Estimate {
        let reported = Estimate::of([sar_w_kg, self.by_power, self.by_duty], |factors| factors.iter().product());
        Estimate { low: reported.low.max(0.0), ..reported }
    }

    /// By the power alone, and by the duty cycle alone.
    pub fn steps(self) -> [Self; 2] {
        [Self { by_duty: ONE, ..self }, Self { by_power: ONE, ..self }]
    }

    /// Only a table that prints its factors gets them as results.
    pub fn compare_factors(self, line: &mut Line) -> Result<()> {
        let sheet = line.row.sheet;
        let [by_power, by_duty] = self.steps().map(|step| step.applied_to(ONE));
        if sheet.has("printed_scaling_factor") && sheet.has("tune_up_dbm") {
            line.add("scaling_factor", 4, by_power)?;
            line.compare("scaling_factor", 4, &[by_power, self.applied_to(ONE)])?;
        }
        if sheet.has("tune_up_dbm") {
            line.compare("scaling_db", 2, &[Estimate::of([self.by_power], |[factor]| Db::from_ratio(factor).0)])?;
        }
        if let Some(period) = self.period
            && let Some(position) = sheet.position("printed_duty_scaling_factor")
            && !line.excused.contains(&position)
        {
            line.add("duty_scaling_factor", 4, by_duty)?;
            // A crest factor is printed whether or not it is applied.
            line.compare_at(position, 4, &[by_duty, Estimate::of([period], |[period]| period)])?;
        }
        Ok(())
    }
}

fn power_factor(line: &mut Line) -> Result<Figure> {
    let row = line.row;
    let from_db = |db: Figure| spread_of(Estimate::of([db], |[db]| Db(db).ratio()));
    if !row.sheet.has("tune_up_dbm")
        && let Some(factor) = printed(row, "scaling_factor")?.or(printed(row, "scaling_db")?.map(from_db))
    {
        line.excuse("printed_scaling_factor");
        line.excuse("printed_scaling_db");
        let message = "The table has no tune-up power, so its scaling factor was taken as printed. Add tune_up_dbm.";
        line.flag(Warning, "not-checked", message);
        return Ok(at_least_one(factor));
    }
    let power = line.needed_power("power_dbm")?;
    let tune_up = Dbm(line.needed_power("tune_up_dbm")?.value);
    if is_over(tune_up.0 - power.value, MOST_UNDER_TUNE_UP_DB) {
        let message = "The measured power is more than 2 dB under the tune-up power. Measure again nearer to it.";
        line.flag(Warning, "under-tune-up", message);
    } else if power.value > tune_up.0 {
        let message =
            "The measured power is over the tune-up power, so SAR was not scaled down. Correct the tune-up power.";
        line.flag(Warning, "over-tune-up", message);
    }
    Ok(spread_of(Estimate::of([power], |[power_dbm]| to_tune_up(Dbm(power_dbm), tune_up))))
}

/// As an input of the next step.
fn spread_of(factor: Estimate) -> Figure {
    Figure { value: factor.value, half_digit: factor.high - factor.value }
}

fn at_least_one(factor: Figure) -> Figure {
    if factor.value > 1.0 { factor } else { ONE }
}

fn duty_factor(line: &mut Line, period: Option<Figure>) -> Result<Figure> {
    let timing = duty::timing(line.row);
    let Some(period) = period else { return without_duty_cycle(line, timing) };
    if let Some(most) = line.positive("max_duty_cycle_pct")? {
        if most.value > 100.0 || most.value <= 1.0 {
            let cause = format!("max_duty_cycle_pct is {}, and must be over 1 and at most 100", most.value);
            return Err(line.row.problem(cause, "give it in percent"));
        }
        let share = most.value / 100.0;
        return Ok(at_least_one(Figure { value: share * period.value, half_digit: share * period.half_digit }));
    }
    match timing {
        Some(timing @ (Timing::Slots | Timing::Frames)) => in_frames(line, period, timing),
        None if period.value > LONGEST_USUAL_PERIOD => {
            let message = "SAR was scaled to a duty cycle of 100 %. For GSM or TDD, which are not, name the band.";
            line.assume("scaled-to-full-duty", message);
            Ok(period)
        }
        _ => Ok(period),
    }
}

/// Such a signal never fills the frame. A filing may still scale it a little, to the longest that it can be.
fn in_frames(line: &mut Line, period: Figure, timing: Timing) -> Result<Figure> {
    let is_near = |one: f64, other: f64| (one / other - 1.0).abs() < SAME_PERIOD;
    if let Some(own) = printed(line.row, "duty_scaling_factor")?.filter(|own| !is_near(own.value, period.value)) {
        line.excuse("printed_duty_scaling_factor");
        return Ok(at_least_one(own));
    }
    duty::hold_to_the_power_class(line, period);
    if !usual_periods(timing).iter().any(|&usual| is_near(period.value, usual)) {
        let message = "This GSM or TDD signal was taken to be at its highest duty cycle. \
                       If it is not, give max_duty_cycle_pct.";
        line.assume("duty-not-scaled", message);
    } else if period.value > 1.0 {
        line.flag(Note, "own-duty", "GSM and TDD cannot send all the time, and were not scaled to 100 % duty.");
    }
    Ok(ONE)
}

fn usual_periods(timing: Timing) -> Vec<f64> {
    if timing != Timing::Slots {
        return TDD_PERIODS.to_vec();
    }
    let frames = [duty::FRAME_IN_BURSTS, duty::FRAME_IN_SLOTS];
    frames.iter().flat_map(|frame| GSM_SLOTS.map(|slots| frame / slots)).chain([1.0]).collect()
}

fn without_duty_cycle(line: &mut Line, timing: Option<Timing>) -> Result<Figure> {
    const MESSAGE: &str = "The row has no duty cycle, and was taken to be at 100 %. Give it.";
    if let Some(own) = printed(line.row, "duty_scaling_factor")? {
        line.excuse("printed_duty_scaling_factor");
        return Ok(at_least_one(own));
    }
    let is_blank = duty::has_column(line.row.sheet);
    match timing {
        Some(Timing::Slots | Timing::Frames) => {}
        Some(Timing::Packets) if is_blank => line.flag(Warning, "duty-blank", MESSAGE),
        Some(Timing::Packets) => line.assume("duty-blank", MESSAGE),
        _ if is_blank => line.assume("duty-blank", MESSAGE),
        _ => {}
    }
    Ok(ONE)
}
