//! Finds rows without a result that may hide the highest SAR.

use std::collections::HashSet;

use super::cells::{holds_a_fraction, printed_value};
use super::columns::{POWER, SAR};
use super::row_check::RowCheck;
use crate::finding::about_sar::{POSITION_WITHOUT_SAR, POWER_WITHOUT_SAR, SAR_IN_REMARKS};
use crate::finding::{Finding, Findings};
use crate::names::key;
use crate::sar::names::band_key;
use crate::table::Row;

/// Identifies a test by its band, antenna, DSI, exposure and position. One result per test is enough, since the row of
/// a second carrier or a further channel often has none.
fn test_key(row: Row) -> (Option<String>, [Option<String>; 4]) {
    let labels = ["antenna", "dsi", "exposure", "position"].map(|column| row.text(column).map(key));
    (row.text("band").map(band_key), labels)
}

/// Reports the rows of `checks` that should have a result. `measured` are those that have one.
pub(crate) fn missing_results(checks: &[RowCheck], measured: &[Row]) -> Vec<Finding> {
    let measured_places: HashSet<String> = measured.iter().map(Row::place).collect();
    let measured_tests: HashSet<_> = measured.iter().copied().map(test_key).collect();
    let has_no_result = |row: &Row| !measured_places.contains(&row.place()) && row.figure_beside(SAR.name).is_none();
    let mut findings = Findings::default();
    // A row that prints a result without its inputs has a finding already.
    for row in checks.iter().map(|check| check.row).filter(|row| has_no_result(row) && !prints_a_result(*row)) {
        if let Some(remark) = number_among_remarks(row) {
            let cause = "These rows have no result, but a number among their remarks.";
            findings.record(SAR_IN_REMARKS, format!("{} ({remark})", row.place()), cause);
        } else if let Some(position) = row.text("position")
            && !measured_tests.contains(&test_key(row))
            && !says_that_none_is_needed(row)
        {
            let cause = "This position is listed, but has no result in its band and exposure. It may be the worst one.";
            findings.record(POSITION_WITHOUT_SAR, format!("{} ({position})", row.place()), cause);
        } else if !row.sheet.has("position") && row.text(POWER.name).is_some() && row.text(SAR.name).is_none() {
            let cause =
                "These rows have a power, but no result, and the table does not say which position they are of.";
            findings.record(POWER_WITHOUT_SAR, row.place(), cause);
        }
    }
    findings.into_vec()
}

fn prints_a_result(row: Row) -> bool {
    ["plimit_dbm", "reported_sar_w_kg"].into_iter().any(|result| matches!(printed_value(row, result), Ok(Some(_))))
}

fn number_among_remarks(row: Row<'_>) -> Option<&str> {
    let mut positions = 0..row.sheet.headings.len();
    let position = positions.find(|&at| row.sheet.headings[at].is_remark() && holds_a_fraction(row, at))?;
    Some(row.verbatim(position))
}

/// Returns whether the SAR cell gives a reason for having no value: `Not required` does, and `Not tested` does not.
fn says_that_none_is_needed(row: Row) -> bool {
    row.text(SAR.name).map(key).is_some_and(|words| !words.starts_with("nottest") && !words.starts_with("notmeas"))
}
