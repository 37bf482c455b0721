//! Holds the titles and remarks of a SAR Char's table against the rows that they speak of.

use std::collections::HashMap;

use super::duty;
use crate::finding::{Finding, Findings};
use crate::problem::quoted;
use crate::table::{FreeText, Sheet};
use crate::units::{Dbm, Quantity, Subject, Unit, is_small_drift, quantities};

/// A remark may round a power to a whole dBm. Our choice.
const ROUNDING_DB: f64 = 0.5;

const OTHER_DUTY_CYCLE: &str = "This text states a duty cycle that its rows do not have. Correct one of them.";
const LOWER_POWER: &str = "This remark states a lower power than its row, whose Plimit rises with the power. \
    Give the power at which SAR was measured.";
const DRIFTED: &str = "This remark states a drift of more than 0.2 dB, or 5 %. Measure again.";

/// The conditions that a row's columns give.
pub(super) struct RowConditions {
    pub line: usize,
    pub power: Dbm,
    /// The N of a duty cycle of 1:N.
    pub period: f64,
}

pub(super) fn contradictions(sheet: &Sheet, rows: &[RowConditions]) -> Vec<Finding> {
    let mut findings = Findings::default();
    let mut by_line = HashMap::<Option<usize>, Vec<&RowConditions>>::new();
    for row in rows {
        by_line.entry(Some(row.line)).or_default().push(row);
        // A text without a line speaks of every row.
        by_line.entry(None).or_default().push(row);
    }
    for free in sheet.free_text() {
        let Some(spoken_of) = by_line.get(&free.line) else { continue };
        let place = format!("{} ({})", free.place, quoted(&free.text));
        for figure in quantities(&free.text) {
            // Without a column, any duty cycle in a text is a warning already.
            if duty::has_column(sheet) && is_another_duty_cycle(&figure, spoken_of) {
                findings.warn("duty-in-title", &place, OTHER_DUTY_CYCLE);
            } else if is_a_lower_power(&figure, &free, spoken_of[0]) {
                findings.warn("power-in-title", &place, LOWER_POWER);
            } else if figure.subject == Some(Subject::Drift) && !is_small_drift(figure.value, figure.unit) {
                findings.warn("drift", &place, DRIFTED);
            }
        }
    }
    findings.into_vec()
}

/// Notes often say that results were scaled to 100 %, which contradicts no row.
fn is_another_duty_cycle(figure: &Quantity, rows: &[&RowConditions]) -> bool {
    let is_of_a_row = rows.iter().any(|row| duty::is_same_period(row.period, 100.0 / figure.value));
    figure.subject == Some(Subject::DutyCycle) && figure.value != 100.0 && !is_of_a_row
}

/// A title may give the Plimit or the Pmax of any band, so only a row's own remark counts.
fn is_a_lower_power(figure: &Quantity, free: &FreeText, row: &RowConditions) -> bool {
    free.line.is_some() && figure.value_in(Unit::Dbm).is_some_and(|dbm| dbm < row.power.0 - ROUNDING_DB)
}
