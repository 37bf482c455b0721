//! A row's duty cycle, as the N of 1:N.

use crate::problem::{Result, quoted};
use crate::table::{Column, Figure, Row};

pub(super) const RATIO: Column = Column::optional("duty_cycle", &["duty"]);
pub(super) const PERCENT: Column = Column::optional("duty_cycle_pct", &["dutypct", "dutycyclepercent"]);
pub(super) const SLOTS: Column = Column::optional("gsm_slots", &["slots", "timeslots", "oftimeslots"]);

/// A GSM frame in bursts, guard times left out, as SAR systems and Part 0 filings count it.
pub(super) const FRAME_IN_BURSTS: f64 = 8.3;

/// A GSM frame in slots, as tables of frame-averaged power count it.
pub(super) const FRAME_IN_SLOTS: f64 = 8.0;

/// `frame` is the N of one GSM slot.
pub(super) fn period(row: Row, frame: f64) -> Result<Option<Figure>> {
    let mut found: Option<Figure> = None;
    for column in [RATIO, PERCENT, SLOTS] {
        let Some((position, text)) = row.sheet.position(column.name).zip(row.text(column.name)) else { continue };
        let is_percent = column.name == PERCENT.name || row.sheet.headings[position].text.contains('%');
        let period = parse(row, position, &text.to_lowercase(), (is_percent, column.name == SLOTS.name), frame)?;
        if found.is_some_and(|other| (other.value / period.value - 1.0).abs() > 0.05) {
            return Err(row.problem("the row gives two duty cycles that differ", "keep one of them"));
        }
        found = found.or(Some(period));
    }
    Ok(found)
}

fn parse(row: Row, position: usize, text: &str, (is_percent, is_slots): (bool, bool), frame: f64) -> Result<Figure> {
    let refuse = |cause: &str| {
        let remedy = "format the column as text, and write 1:8.3, 12.5% or 2 slots";
        Err(row.problem(format!("the duty cycle {} {cause}", quoted(text)), remedy))
    };
    let number = |text: &str| row.figure_in(position, text.trim());
    if let Some((on, period)) = text.split_once(':') {
        if on.starts_with('0') || period.starts_with('0') || period.contains(':') || text.ends_with('m') {
            return refuse("looks like a time of day, as a spreadsheet turns 1:8.3 into one");
        }
        let (on, period) = (number(on)?.value, number(period)?);
        // 1:1 and 1:8 are exact, where 1:8.3 is rounded.
        let half_digit = if period.half_digit >= 0.5 { 0.0 } else { period.half_digit / on };
        return if on > 0.0 && period.value >= on {
            Ok(Figure { value: period.value / on, half_digit })
        } else {
            refuse("is not between 0 and 100 %")
        };
    }
    if is_slots || text.contains("slot") {
        let slots = number(text.trim_end_matches(|c: char| c.is_alphabetic() || c == ' '))?.value;
        return if (1.0..=8.0).contains(&slots) && slots.fract() == 0.0 {
            Ok(Figure::exact(frame / slots))
        } else {
            refuse("is not 1 to 8 slots")
        };
    }
    let percent = number(text.trim_end_matches('%'))?;
    if !text.ends_with('%') && (!is_percent || percent.value <= 1.0) {
        return refuse("is ambiguous: it may be a ratio, a fraction, or a time that a spreadsheet made of 1:N");
    }
    if percent.value <= 0.0 || percent.value > 100.0 {
        return refuse("is not between 0 and 100 %");
    }
    let value = 100.0 / percent.value;
    Ok(Figure {
        value,
        half_digit: if percent.value == 100.0 { 0.0 } else { value * percent.half_digit / percent.value },
    })
}
