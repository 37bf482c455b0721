//! Checks the titles and remarks of a table of measurements against the rows that they refer to.

use std::collections::HashMap;

use crate::finding::about_sar::{DRIFT, LOWER_POWER_IN_REMARK, OTHER_DUTY_IN_TEXT};
use crate::finding::{Finding, Findings};
use crate::problem::quoted;
use crate::sar::formulas::is_same_period;
use crate::sar::reading::{PlimitInputs, duty_cycle};
use crate::table::{FreeText, Row, Sheet};
use crate::units::{Quantity, Subject, Unit, is_small_drift, quantities};

/// We chose this allowance because a remark may round a power to a whole dBm.
const ROUNDING_DB: f64 = 0.5;

/// Reports each duty cycle, power or drift in a text that contradicts the measured rows or fails its tolerance.
pub(super) fn contradicting_remarks(sheet: &Sheet, measured_rows: &[(Row, PlimitInputs)]) -> Vec<Finding> {
    let mut findings = Findings::default();
    let mut by_line = HashMap::<Option<usize>, Vec<&PlimitInputs>>::new();
    for (row, inputs) in measured_rows {
        by_line.entry(Some(row.line())).or_default().push(inputs);
        // A text without a line, such as a title, refers to every row.
        by_line.entry(None).or_default().push(inputs);
    }
    for free in sheet.free_text() {
        let Some(rows) = by_line.get(&free.line) else { continue };
        let place = format!("{} ({})", free.place, quoted(&free.text));
        for figure in quantities(&free.text) {
            // In a table without a duty cycle column, `stated_only_in_text` has reported the text already.
            if duty_cycle::has_column(sheet) && is_another_duty_cycle(&figure, rows) {
                findings.record(OTHER_DUTY_IN_TEXT, &place, "This text states a duty cycle that its rows do not have.");
            } else if is_a_lower_power(&figure, &free, rows[0]) {
                let cause = "This remark states a lower power than its row, whose Plimit rises with the power.";
                findings.record(LOWER_POWER_IN_REMARK, &place, cause);
            } else if figure.subject == Some(Subject::Drift) && !is_small_drift(figure.value, figure.unit) {
                findings.record(DRIFT, &place, "This remark states a drift of more than 0.2 dB, or 5 %.");
            }
        }
    }
    findings.into_vec()
}

/// A duty cycle of 100 % contradicts no row, since notes often say that the results were scaled to it.
fn is_another_duty_cycle(figure: &Quantity, rows: &[&PlimitInputs]) -> bool {
    let is_of_a_row = rows.iter().any(|row| is_same_period(row.period.value, 100.0 / figure.value));
    figure.subject == Some(Subject::DutyCycle) && figure.value != 100.0 && !is_of_a_row
}

/// Only a remark in the row itself counts, since a title may give the Plimit or the Pmax of any band.
fn is_a_lower_power(figure: &Quantity, free: &FreeText, row: &PlimitInputs) -> bool {
    free.line.is_some() && figure.value_in(Unit::Dbm).is_some_and(|dbm| dbm < row.power.0 - ROUNDING_DB)
}
