//! Reads a duty cycle that is written as a ratio such as `1:8.3`, or as a percentage such as `12.5%`.

use super::number::RoundedNumber;
use super::row::Row;
use crate::problem::{Problem, Result, quoted};
use crate::units::normalized;

const OUT_OF_RANGE: &str = "is not between 0 and 100 %";

impl Row<'_> {
    /// Returns the N of a duty cycle 1:N. `is_in_percent` says that the column's heading has the unit %.
    pub fn duty_period(&self, position: usize, is_in_percent: bool) -> Result<RoundedNumber> {
        let text = normalized(self.verbatim(position));
        match text.split_once([':', '/']) {
            Some((on, period)) => self.period_of_ratio(position, on.trim(), period.trim()),
            None => self.period_of_percentage(position, &text, is_in_percent),
        }
    }

    pub fn duty_problem(&self, position: usize, cause: &str) -> Problem {
        let remedy = "format the column as text, and write 1:8.3, 12.5% or, for GSM, 2 slots";
        self.problem(format!("the duty cycle {} {cause}", quoted(self.verbatim(position))), remedy)
    }

    fn period_of_ratio(&self, position: usize, on: &str, period: &str) -> Result<RoundedNumber> {
        let has_leading_zero = on.starts_with('0') || period.starts_with('0');
        let has_seconds = period.contains(':');
        let has_am_or_pm = period.ends_with('m');
        if has_leading_zero || has_seconds || has_am_or_pm {
            return Err(self.duty_problem(position, "looks like a time of day, as a spreadsheet turns 1:8.3 into one"));
        }
        let on = self.figure_in(position, on)?.value;
        let period = self.figure_in(position, period)?;
        if on <= 0.0 || period.value < on {
            return Err(self.duty_problem(position, OUT_OF_RANGE));
        }
        // 1:1 and 1:8 are exact, whereas 1:8.3 is rounded.
        let is_whole = period.half_digit >= 0.5;
        let half_digit = if is_whole { 0.0 } else { period.half_digit / on };
        Ok(RoundedNumber { value: period.value / on, half_digit })
    }

    fn period_of_percentage(&self, position: usize, text: &str, is_in_percent: bool) -> Result<RoundedNumber> {
        let percent = self.figure_in(position, text.trim_end_matches('%').trim())?;
        let is_bare = !text.ends_with('%');
        // A bare 1 is 100 % as a fraction, and as the N of 1:N too.
        if is_bare && !is_in_percent && percent.value == 1.0 {
            return Ok(RoundedNumber::exact(1.0));
        }
        // Even in a column of percentages, a number up to 1 may be a fraction. Elsewhere, we assume that N ≤ 20.
        let highest_ambiguous = if is_in_percent { 1.0 } else { 20.0 };
        if is_bare && percent.value <= highest_ambiguous {
            let cause = "is ambiguous: it may be a ratio, a fraction, or a time that a spreadsheet made of 1:N";
            return Err(self.duty_problem(position, cause));
        }
        if percent.value <= 0.0 || percent.value > 100.0 {
            return Err(self.duty_problem(position, OUT_OF_RANGE));
        }
        let period = 100.0 / percent.value;
        let is_continuous = percent.value == 100.0;
        let half_digit = if is_continuous { 0.0 } else { period * percent.half_digit / percent.value };
        Ok(RoundedNumber { value: period, half_digit })
    }
}
