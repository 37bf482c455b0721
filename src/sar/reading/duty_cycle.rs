//! Reads a row's duty cycle as its period, the N of 1:N, and checks it against the row's signal.

use super::columns::DUTY_CYCLES;
use super::row_check::RowCheck;
use crate::finding::Finding;
use crate::finding::about_sar::{
    DUTY_APPLIED_TWICE, DUTY_DIFFERS, DUTY_ONLY_IN_TEXT, FDD_WITH_PAUSES, TDD_AT_FULL_DUTY,
};
use crate::names::key;
use crate::problem::{Result, quoted};
use crate::sar::formulas::{GSM_BURST_PERIOD, GSM_SLOT_PERIOD, LTE_PC2_PERIOD, LTE_PC3_PERIOD, is_same_period};
use crate::sar::names::{RadioBand, RadioSystem, SignalTiming, is_word, power_class};
use crate::table::{Heading, RoundedNumber, Row, Sheet};
use crate::units::{HeadingToken, Subject, Unit, normalized, quantities, tokens};

/// Reads the period from the first duty cycle column with a value, and refuses further columns that contradict it.
/// `slot_period` is the period of one GSM slot.
pub(crate) fn read_period(check: &mut RowCheck, slot_period: f64) -> Result<Option<RoundedNumber>> {
    let has_a_value = DUTY_CYCLES.iter().any(|column| check.row.text(column.name).is_some());
    let mut first: Option<RoundedNumber> = None;
    for column in DUTY_CYCLES.iter().map(|column| column.name) {
        let row = if has_a_value { check.row } else { check.source_row(column) };
        let Some(position) = row.sheet.position(column) else { continue };
        let Some(text) = row.text_at(position) else { continue };
        let period = period_in_cell(row, column, position, &normalized(text), slot_period)?;
        let first = first.get_or_insert(period);
        if !is_same_period(first.value, period.value) {
            return Err(row.problem("the row gives two duty cycles that differ", "keep one of them"));
        }
    }
    Ok(first)
}

/// Reads a cell such as `1:8.3`, `12.5%`, `2 slots`, or a bare number whose meaning depends on its column.
fn period_in_cell(row: Row, column: &str, position: usize, text: &str, slot_period: f64) -> Result<RoundedNumber> {
    let is_a_ratio = text.contains([':', '/']);
    let is_in_percent = column == "duty_cycle_pct" || row.sheet.headings[position].unit == Some(Unit::Percent);
    if !is_a_ratio && (column == "gsm_slots" || text.contains("slot")) {
        let without_words = text.trim_end_matches(|c: char| c.is_alphabetic() || c == ' ');
        let slots = row.figure_in(position, without_words.trim())?.value;
        if !is_a_slot_count(slots) {
            return Err(row.duty_problem(position, "is not 1 to 8 slots"));
        }
        Ok(RoundedNumber::exact(slot_period / slots))
    } else if !is_a_ratio && !is_in_percent && !text.ends_with('%') && column == "duty_factor" {
        // SAR laboratories mean the period by "duty factor". Others mean the share of the time, which is at most 1.
        let factor = row.figure_in(position, text.trim())?;
        if !(1.0..=GSM_BURST_PERIOD).contains(&factor.value) {
            return Err(row.duty_problem(position, "is ambiguous: it may be a factor, a fraction or a percentage"));
        }
        Ok(if factor.value == 1.0 { RoundedNumber::exact(1.0) } else { factor })
    } else {
        row.duty_period(position, is_in_percent)
    }
}

/// Flags a duty cycle that does not suit the row's signal. One that is too high raises Plimit, and one that is
/// applied twice lowers it.
pub(crate) fn check_against_signal(check: &mut RowCheck, period: RoundedNumber) {
    let row = check.row;
    let is_averaged = |heading: &Heading| tokens(&heading.text).contains(&HeadingToken::Word("frame".to_owned()));
    if row.sheet.headings.iter().any(|heading| heading.column == Some("power_dbm") && is_averaged(heading)) {
        if period.value > 1.0 {
            let cause = "The power is headed as an average over time, and the duty cycle was taken off it again.";
            check.flag(DUTY_APPLIED_TWICE, cause);
        }
        return;
    }
    let slots = ["mode", "service"].into_iter().find_map(|column| slots_in(row.text(column)?));
    let is_continuous = is_same_period(period.value, 1.0);
    let suits_the_slots = slots.map_or(!is_continuous, |slots| is_same_period(period.value, GSM_BURST_PERIOD / slots));
    match timing(row) {
        Some(SignalTiming::GsmSlots) if !suits_the_slots => {
            check.flag(DUTY_DIFFERS, "This is not the duty cycle of that GSM mode.");
        }
        Some(SignalTiming::TddFrames) if is_continuous && is_of_lte(row) => {
            check.flag(TDD_AT_FULL_DUTY, "LTE TDD cannot send all the time.");
        }
        Some(SignalTiming::Continuous) if !is_continuous => {
            let cause = "This band sends without pauses, so such a duty cycle is unusual, and it lowers Plimit.";
            check.flag(FDD_WITH_PAUSES, cause);
        }
        _ => check_against_power_class(check, period),
    }
}

/// Flags an LTE row that has the duty cycle of the other power class. Each class is tested at its own highest one.
pub(crate) fn check_against_power_class(check: &mut RowCheck, period: RoundedNumber) {
    let row = check.row;
    let other_class_period = match signal_names(row).into_iter().find_map(power_class).as_deref() {
        Some("PC2") => LTE_PC3_PERIOD,
        Some("PC3") => LTE_PC2_PERIOD,
        _ => return,
    };
    if is_of_lte(row) && is_same_period(period.value, other_class_period) {
        let cause = "This is the duty cycle of the other power class: LTE TDD sends 63.3 % of the time in class 3, \
                     and 43.3 % in class 2.";
        check.flag(DUTY_DIFFERS, cause);
    }
}

/// Returns the cells that may name the row's signal.
fn signal_names(row: Row<'_>) -> Vec<&str> {
    ["band", "mode", "service"].into_iter().filter_map(|column| row.text(column)).collect()
}

fn is_of_lte(row: Row) -> bool {
    signal_names(row).into_iter().find_map(RadioBand::named_in).is_some_and(|band| band.system == RadioSystem::Lte)
}

pub(crate) fn has_column(sheet: &Sheet) -> bool {
    DUTY_CYCLES.iter().any(|column| sheet.has(column.name))
}

/// Reports a duty cycle that only a title or a remark states, since the calculations do not apply it.
pub(crate) fn stated_only_in_text(sheet: &Sheet) -> Option<Finding> {
    if has_column(sheet) || sheet.has("printed_duty_scaling_factor") {
        return None;
    }
    let stating = sheet.free_text().into_iter().filter(|free| states_partial_duty(&free.text));
    let places: Vec<String> = stating.map(|free| format!("{} ({})", free.place, quoted(&free.text))).collect();
    DUTY_ONLY_IN_TEXT.at_each(&places, "This text states a duty cycle, which was not applied.")
}

/// Returns whether a text has a percentage other than 100 that it does not call something else, such as a drift.
fn states_partial_duty(text: &str) -> bool {
    let shares = quantities(text).into_iter().filter(|figure| figure.unit == Unit::Percent);
    shares.filter(|share| share.value != 100.0).any(|share| matches!(share.subject, None | Some(Subject::DutyCycle)))
}

/// Infers how the row's signal uses time. The band takes precedence, since an empty mode repeats the row above.
pub(crate) fn timing(row: Row) -> Option<SignalTiming> {
    // A mode that names Wi-Fi or Bluetooth overrules the band, which may come from the table's title.
    if !row.continues("mode") && row.text("mode").and_then(SignalTiming::of) == Some(SignalTiming::Packets) {
        return Some(SignalTiming::Packets);
    }
    let names = signal_names(row);
    // `LTE` may stand in one column, and `41` in another.
    let across_columns = || SignalTiming::of(&names.iter().rev().copied().collect::<Vec<_>>().join(" "));
    let named = names.first().and_then(|name| SignalTiming::of(name)).or_else(across_columns);
    named.or(counts_slots(row).then_some(SignalTiming::GsmSlots))
}

/// Returns whether the row gives its duty cycle in GSM slots.
fn counts_slots(row: Row) -> bool {
    row.text("gsm_slots").is_some() || row.text("duty_cycle").is_some_and(|text| key(text).contains("slot"))
}

/// Returns the number of slots that a mode such as `GPRS 2 Tx slots` names.
pub(crate) fn slots_in(mode: &str) -> Option<f64> {
    let mut words = tokens(mode);
    words.retain(|token| !is_word(token, &["tx", "time", "ul", "uplink"]));
    words.windows(2).find_map(|pair| match pair {
        [HeadingToken::Number(slots), HeadingToken::Word(word)] if word.contains("slot") && is_a_slot_count(*slots) => {
            Some(*slots)
        }
        _ => None,
    })
}

fn is_a_slot_count(slots: f64) -> bool {
    (1.0..=GSM_SLOT_PERIOD).contains(&slots) && slots.fract() == 0.0
}
