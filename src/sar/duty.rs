//! A row's duty cycle, as the N of 1:N.

use super::band::Timing;
use super::columns::DUTY_CYCLES;
use super::line::Line;
use crate::finding::{Finding, Severity};
use crate::names::key;
use crate::problem::{Problem, Result, quoted};
use crate::table::{Figure, Heading, Row, Sheet};
use crate::units::{Token, Unit, normalized, states_partial_duty, tokens};

/// A GSM frame in bursts, guard times left out, as SAR systems and Part 0 filings count it.
pub(super) const FRAME_IN_BURSTS: f64 = 8.3;

/// A GSM frame in slots, as tables of frame-averaged power count it.
pub(super) const FRAME_IN_SLOTS: f64 = 8.0;

/// How far two duty cycles in one row may differ. Our choice: it lets 1:8.3 stand beside 12.5 %.
const MOST_DIFFERENCE: f64 = 0.05;

const OUT_OF_RANGE: &str = "is not between 0 and 100 %";

/// From the first column that gives it. `frame` is the N of one GSM slot.
pub(super) fn period(line: &mut Line, frame: f64) -> Result<Option<Figure>> {
    let has_own = DUTY_CYCLES.iter().any(|column| line.row.text(column.name).is_some());
    let mut first: Option<Figure> = None;
    for column in DUTY_CYCLES.iter().map(|column| column.name) {
        let row = if has_own { line.row } else { line.holder(column) };
        let Some(position) = row.sheet.position(column) else { continue };
        let Some(text) = row.text_at(position) else { continue };
        let period = DutyCell { row, column, position, text: normalized(text) }.period(frame)?;
        let first = first.get_or_insert(period);
        if (first.value / period.value - 1.0).abs() > MOST_DIFFERENCE {
            return Err(row.problem("the row gives two duty cycles that differ", "keep one of them"));
        }
    }
    Ok(first)
}

/// For a Plimit, which a duty cycle that is too high raises, and one that is counted twice lowers.
pub(super) fn hold_to_the_signal(line: &mut Line, period: Figure) {
    let row = line.row;
    let is_averaged = |heading: &Heading| tokens(&heading.text).contains(&Token::Word("frame".to_owned()));
    if row.sheet.headings.iter().any(|heading| heading.column == Some("power_dbm") && is_averaged(heading)) {
        if period.value > 1.0 {
            let message = "The power is headed as an average over time, and the duty cycle was taken off it again. \
                           Give the burst power, or a duty cycle of 1:1.";
            line.flag(Severity::Warning, "duty-differs", message);
        }
        return;
    }
    let slots = ["mode", "service"].into_iter().find_map(|column| slots_in(row.text(column)?));
    let differs = match slots {
        Some(slots) => (period.value * slots / FRAME_IN_BURSTS - 1.0).abs() > MOST_DIFFERENCE,
        None => period.value == 1.0,
    };
    if differs && timing(row) == Some(Timing::Slots) {
        line.flag(
            Severity::Warning,
            "duty-differs",
            "This is not the duty cycle of that GSM mode. Correct one of them.",
        );
    }
}

pub(super) fn has_column(sheet: &Sheet) -> bool {
    DUTY_CYCLES.iter().any(|column| sheet.has(column.name))
}

/// For a table whose only word on its duty cycle is in a title or a remark.
pub(super) fn stated_in_words(sheet: &Sheet) -> Option<Finding> {
    if has_column(sheet) || sheet.has("printed_duty_scaling_factor") {
        return None;
    }
    let stating = sheet.free_text().into_iter().filter(|free| states_partial_duty(&free.text));
    let places: Vec<String> = stating.map(|free| format!("{} ({})", free.place, quoted(&free.text))).collect();
    let message = "This text states a duty cycle, which was not applied. Give it as duty_cycle.";
    Finding::grouped(Severity::Warning, "duty-in-title", &places, message)
}

/// The band decides before the mode, since an empty mode repeats the row above.
pub(super) fn timing(row: Row) -> Option<Timing> {
    // Under a title's band, a row's own word for Wi-Fi must not be lost.
    if !row.continues("mode") && row.text("mode").and_then(Timing::of) == Some(Timing::Packets) {
        return Some(Timing::Packets);
    }
    let names: Vec<&str> = ["band", "mode", "service"].into_iter().filter_map(|column| row.text(column)).collect();
    // `LTE` may stand in one column, and `41` in another.
    let across_columns = || Timing::of(&names.iter().rev().copied().collect::<Vec<_>>().join(" "));
    let named = names.first().and_then(|name| Timing::of(name)).or_else(across_columns);
    named.or(counts_slots(row).then_some(Timing::Slots))
}

/// Whether the row gives its duty cycle in GSM's own terms.
fn counts_slots(row: Row) -> bool {
    row.text("gsm_slots").is_some() || row.text("duty_cycle").is_some_and(|text| key(text).contains("slot"))
}

/// The slots that a mode such as `GPRS 2 Tx slots` names.
pub(super) fn slots_in(mode: &str) -> Option<f64> {
    let mut words = tokens(mode);
    words.retain(|token| !matches!(token, Token::Word(word) if ["tx", "time", "ul", "uplink"].contains(&&**word)));
    words.windows(2).find_map(|pair| match pair {
        [Token::Number(slots), Token::Word(word)] if word.contains("slot") && is_a_slot_count(*slots) => Some(*slots),
        _ => None,
    })
}

fn is_a_slot_count(slots: f64) -> bool {
    (1.0..=FRAME_IN_SLOTS).contains(&slots) && slots.fract() == 0.0
}

struct DutyCell<'a> {
    row: Row<'a>,
    column: &'static str,
    position: usize,
    text: String,
}

impl DutyCell<'_> {
    fn period(&self, frame: f64) -> Result<Figure> {
        if let Some((on, period)) = self.text.split_once([':', '/']) {
            self.read_ratio(on.trim(), period.trim())
        } else if self.column == "gsm_slots" || self.text.contains("slot") {
            self.read_slots(frame)
        } else if self.column == "duty_factor" && !self.is_in_percent_column() && !self.text.ends_with('%') {
            self.read_factor()
        } else {
            self.read_percent()
        }
    }

    fn is_in_percent_column(&self) -> bool {
        self.column == "duty_cycle_pct" || self.row.sheet.headings[self.position].unit == Some(Unit::Percent)
    }

    /// Laboratories mean the N of 1:N by it. Others mean the share of the time, which is at most 1.
    fn read_factor(&self) -> Result<Figure> {
        let factor = self.number(&self.text)?;
        if !(1.0..=FRAME_IN_BURSTS).contains(&factor.value) {
            return Err(self.problem("is ambiguous: it may be a factor, a fraction or a percentage"));
        }
        Ok(if factor.value == 1.0 { Figure::exact(1.0) } else { factor })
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
        if !is_a_slot_count(slots) {
            return Err(self.problem("is not 1 to 8 slots"));
        }
        Ok(Figure::exact(frame / slots))
    }

    fn read_percent(&self) -> Result<Figure> {
        let percent = self.number(self.text.trim_end_matches('%'))?;
        let is_bare = !self.text.ends_with('%');
        // As a fraction and as the N of 1:N alike.
        if is_bare && !self.is_in_percent_column() && percent.value == 1.0 {
            return Ok(Figure::exact(1.0));
        }
        // Even in a column of percentages, a number up to 1 may be a fraction. Our choice: no N is over 20.
        let least_percent = if self.is_in_percent_column() { 1.0 } else { 20.0 };
        let is_surely_percent = !is_bare || percent.value > least_percent;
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
