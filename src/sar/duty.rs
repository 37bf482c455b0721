//! A row's duty cycle, as the N of 1:N.

use crate::problem::{Problem, Result, quoted};
use crate::table::{Column, Figure, Row};

pub(super) const RATIO: Column = Column::optional("duty_cycle", &["duty"]);
pub(super) const PERCENT: Column = Column::optional("duty_cycle_pct", &["dutypct", "dutycyclepercent"]);
pub(super) const SLOTS: Column = Column::optional("gsm_slots", &["slots", "timeslots", "oftimeslots"]);

/// A GSM frame in bursts, guard times left out, as SAR systems and Part 0 filings count it.
pub(super) const FRAME_IN_BURSTS: f64 = 8.3;

/// A GSM frame in slots, as tables of frame-averaged power count it.
pub(super) const FRAME_IN_SLOTS: f64 = 8.0;

/// How far two duty cycles in one row may differ. Our choice: it lets 1:8.3 stand beside 12.5 %.
const MOST_DIFFERENCE: f64 = 0.05;

const OUT_OF_RANGE: &str = "is not between 0 and 100 %";

/// From the first column that gives it. `frame` is the N of one GSM slot.
pub(super) fn period(row: Row, frame: f64) -> Result<Option<Figure>> {
    let mut first: Option<Figure> = None;
    for column in [RATIO, PERCENT, SLOTS] {
        let Some(position) = row.sheet.position(column.name) else { continue };
        let Some(text) = row.text_at(position) else { continue };
        let period = DutyCell { row, column, position, text: text.to_lowercase() }.period(frame)?;
        let first = first.get_or_insert(period);
        if (first.value / period.value - 1.0).abs() > MOST_DIFFERENCE {
            return Err(row.problem("the row gives two duty cycles that differ", "keep one of them"));
        }
    }
    Ok(first)
}

struct DutyCell<'a> {
    row: Row<'a>,
    column: Column,
    position: usize,
    text: String,
}

impl DutyCell<'_> {
    fn period(&self, frame: f64) -> Result<Figure> {
        if let Some((on, period)) = self.text.split_once(':') {
            self.read_ratio(on, period)
        } else if self.column.name == SLOTS.name || self.text.contains("slot") {
            self.read_slots(frame)
        } else {
            self.read_percent()
        }
    }

    fn read_ratio(&self, on: &str, period: &str) -> Result<Figure> {
        let has_leading_zero = on.starts_with('0') || period.starts_with('0');
        let has_seconds = period.contains(':');
        let has_am_or_pm = period.ends_with('m');
        if has_leading_zero || has_seconds || has_am_or_pm {
            return Err(self.problem("looks like a time of day, as a spreadsheet turns 1:8.3 into one"));
        }
        let on = self.number(on)?.value;
        let period = self.number(period)?;
        if on <= 0.0 || period.value < on {
            return Err(self.problem(OUT_OF_RANGE));
        }
        // 1:1 and 1:8 are exact, where 1:8.3 is rounded.
        let is_whole = period.half_digit >= 0.5;
        let half_digit = if is_whole { 0.0 } else { period.half_digit / on };
        Ok(Figure { value: period.value / on, half_digit })
    }

    fn read_slots(&self, frame: f64) -> Result<Figure> {
        let without_words = self.text.trim_end_matches(|c: char| c.is_alphabetic() || c == ' ');
        let slots = self.number(without_words)?.value;
        if !(1.0..=FRAME_IN_SLOTS).contains(&slots) || slots.fract() != 0.0 {
            return Err(self.problem("is not 1 to 8 slots"));
        }
        Ok(Figure::exact(frame / slots))
    }

    fn read_percent(&self) -> Result<Figure> {
        let percent = self.number(self.text.trim_end_matches('%'))?;
        let heading = &self.row.sheet.headings[self.position].text;
        let is_percent_column = self.column.name == PERCENT.name || heading.contains('%');
        // Even there, a number up to 1 may be a fraction.
        let is_surely_percent = self.text.ends_with('%') || (is_percent_column && percent.value > 1.0);
        if !is_surely_percent {
            let cause = "is ambiguous: it may be a ratio, a fraction, or a time that a spreadsheet made of 1:N";
            return Err(self.problem(cause));
        }
        if percent.value <= 0.0 || percent.value > 100.0 {
            return Err(self.problem(OUT_OF_RANGE));
        }
        let period = 100.0 / percent.value;
        let is_continuous = percent.value == 100.0;
        let half_digit = if is_continuous { 0.0 } else { period * percent.half_digit / percent.value };
        Ok(Figure { value: period, half_digit })
    }

    fn number(&self, part: &str) -> Result<Figure> {
        self.row.figure_in(self.position, part.trim())
    }

    fn problem(&self, cause: &str) -> Problem {
        let remedy = "format the column as text, and write 1:8.3, 12.5% or 2 slots";
        self.row.problem(format!("the duty cycle {} {cause}", quoted(&self.text)), remedy)
    }
}
