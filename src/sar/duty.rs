//! A row's duty cycle, as the N of 1:N.

use super::band::{Band, System, Timing, power_class};
use super::columns::DUTY_CYCLES;
use super::line::Line;
use crate::finding::{Finding, Severity};
use crate::names::key;
use crate::problem::{Problem, Result, quoted};
use crate::table::{Figure, Heading, Row, Sheet};
use crate::units::{Subject, Token, Unit, normalized, quantities, tokens};

/// A GSM frame in bursts, guard times left out, as SAR systems and Part 0 filings count it.
pub(super) const FRAME_IN_BURSTS: f64 = 8.3;

/// A GSM frame in slots, as tables of frame-averaged power count it.
pub(super) const FRAME_IN_SLOTS: f64 = 8.0;

/// How far two duty cycles in one row may differ. Our choice: it lets 1:8.3 stand beside 12.5 %.
const MOST_DIFFERENCE: f64 = 0.05;

/// The N of 1:N at which LTE TDD sends the most: 63.3 % of the time in power class 3, and 43.3 % in class 2.
pub(super) const LTE_CLASS_3_PERIOD: f64 = 1.58;
pub(super) const LTE_CLASS_2_PERIOD: f64 = 2.31;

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
        if !is_same_period(first.value, period.value) {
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
    let is_continuous = is_same_period(period.value, 1.0);
    let suits_the_slots = slots.map_or(!is_continuous, |slots| is_same_period(period.value, FRAME_IN_BURSTS / slots));
    let message = match timing(row) {
        Some(Timing::Slots) if !suits_the_slots => "This is not the duty cycle of that GSM mode. Correct one of them.",
        Some(Timing::Frames) if is_continuous && is_of_lte(row) => {
            "LTE TDD cannot send all the time. Give the duty cycle of the test, or head the power as frame-averaged."
        }
        Some(Timing::Continuous) if !is_continuous => {
            "This band sends without pauses, so such a duty cycle is unusual, and it lowers Plimit. Check it."
        }
        _ => return hold_to_the_power_class(line, period),
    };
    line.flag(Severity::Warning, "duty-differs", message);
}

/// Each of LTE's two power classes is tested at the highest duty cycle that it has.
pub(super) fn hold_to_the_power_class(line: &mut Line, period: Figure) {
    const MESSAGE: &str = "This is the duty cycle of the other power class: LTE TDD sends 63.3 % of the time in \
        class 3, and 43.3 % in class 2. Correct one of them.";
    let row = line.row;
    let of_the_other_class = match names(row).into_iter().find_map(power_class).as_deref() {
        Some("PC2") => LTE_CLASS_3_PERIOD,
        Some("PC3") => LTE_CLASS_2_PERIOD,
        _ => return,
    };
    if is_of_lte(row) && is_same_period(period.value, of_the_other_class) {
        line.flag(Severity::Warning, "duty-differs", MESSAGE);
    }
}

pub(super) fn is_same_period(one: f64, other: f64) -> bool {
    (one / other - 1.0).abs() <= MOST_DIFFERENCE
}

/// The cells that may name a row's signal.
fn names(row: Row<'_>) -> Vec<&str> {
    ["band", "mode", "service"].into_iter().filter_map(|column| row.text(column)).collect()
}

fn is_of_lte(row: Row) -> bool {
    names(row).into_iter().find_map(Band::named).is_some_and(|band| band.system == System::Lte)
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

/// Whether a text has a share other than 100 % that it does not call something else, such as a drift.
fn states_partial_duty(text: &str) -> bool {
    let shares = quantities(text).into_iter().filter(|figure| figure.unit == Unit::Percent);
    shares.filter(|share| share.value != 100.0).any(|share| matches!(share.subject, None | Some(Subject::DutyCycle)))
}

/// The band decides before the mode, since an empty mode repeats the row above.
pub(super) fn timing(row: Row) -> Option<Timing> {
    // Under a title's band, a row's own word for Wi-Fi must not be lost.
    if !row.continues("mode") && row.text("mode").and_then(Timing::of) == Some(Timing::Packets) {
        return Some(Timing::Packets);
    }
    let names = names(row);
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
        let is_a_ratio = self.text.contains([':', '/']);
        let is_a_percentage = self.is_in_percent_column() || self.text.ends_with('%');
        if !is_a_ratio && (self.column == "gsm_slots" || self.text.contains("slot")) {
            self.read_slots(frame)
        } else if !is_a_ratio && !is_a_percentage && self.column == "duty_factor" {
            self.read_factor()
        } else {
            self.row.duty_period(self.position, self.is_in_percent_column())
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

    fn read_slots(&self, frame: f64) -> Result<Figure> {
        let without_words = self.text.trim_end_matches(|c: char| c.is_alphabetic() || c == ' ');
        let slots = self.number(without_words)?.value;
        if !is_a_slot_count(slots) {
            return Err(self.problem("is not 1 to 8 slots"));
        }
        Ok(Figure::exact(frame / slots))
    }

    fn number(&self, part: &str) -> Result<Figure> {
        self.row.figure_in(self.position, part.trim())
    }

    fn problem(&self, cause: &str) -> Problem {
        self.row.duty_problem(self.position, cause)
    }
}
