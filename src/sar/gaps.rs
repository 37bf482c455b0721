//! Rows without a result that may hide the highest one.

use std::collections::HashSet;

use super::band::band_key;
use super::columns::{POWER, SAR};
use super::figures::{holds_a_fraction, printed};
use super::line::Line;
use crate::finding::{Finding, Findings};
use crate::names::key;
use crate::table::Row;

const CODE: &str = "result-missing";
const OF_A_POSITION: &str = "This position is listed, but has no result in its band and exposure. It may be the \
    worst one. Give its SAR, or write `excluded` in that cell.";
const WITH_A_POWER: &str = "These rows have a power, but no result, and the table does not say which position they \
    are of. Give their SAR, or write `excluded` in that cell.";
const IN_THE_REMARKS: &str = "These rows have no result, but a number among their remarks. \
    If that is their SAR, move it into its column.";

/// What one result stands for. A second carrier or a further channel shares it with a row that was measured.
#[derive(PartialEq, Eq, Hash)]
struct Test {
    band: Option<String>,
    /// The antenna, the DSI and the exposure.
    setting: [Option<String>; 3],
    position: Option<String>,
}

impl Test {
    fn of(row: Row) -> Self {
        Self {
            band: row.text("band").map(band_key),
            setting: ["antenna", "dsi", "exposure"].map(|column| row.text(column).map(key)),
            position: row.text("position").map(key),
        }
    }
}

/// `measured` are the rows of those lines that have a result.
pub(super) fn missing_results(lines: &[Line], measured: &[Row]) -> Vec<Finding> {
    let measured_places: HashSet<String> = measured.iter().map(Row::place).collect();
    let measured_tests: HashSet<Test> = measured.iter().copied().map(Test::of).collect();
    let has_no_result = |row: &Row| !measured_places.contains(&row.place()) && row.figure_beside(SAR.name).is_none();
    let mut findings = Findings::default();
    // A row that prints a result without its inputs has a finding already.
    for row in lines.iter().map(|line| line.row).filter(|row| has_no_result(row) && !prints_a_result(*row)) {
        if let Some(remark) = number_among_remarks(row) {
            findings.warn(CODE, format!("{} ({remark})", row.place()), IN_THE_REMARKS);
        } else if let Some(position) = row.text("position")
            && !measured_tests.contains(&Test::of(row))
            && !says_that_none_is_needed(row)
        {
            findings.warn(CODE, format!("{} ({position})", row.place()), OF_A_POSITION);
        } else if !row.sheet.has("position") && row.text(POWER.name).is_some() && row.text(SAR.name).is_none() {
            findings.warn(CODE, row.place(), WITH_A_POWER);
        }
    }
    findings.into_vec()
}

fn prints_a_result(row: Row) -> bool {
    ["plimit_dbm", "reported_sar_w_kg"].into_iter().any(|result| matches!(printed(row, result), Ok(Some(_))))
}

fn number_among_remarks(row: Row<'_>) -> Option<&str> {
    let mut positions = 0..row.sheet.headings.len();
    let position = positions.find(|&at| row.sheet.headings[at].is_remark() && holds_a_fraction(row, at))?;
    Some(row.verbatim(position))
}

/// `Not required` and `Note 2` give a reason, and `Not tested` gives none.
fn says_that_none_is_needed(row: Row) -> bool {
    row.text(SAR.name).map(key).is_some_and(|words| !words.starts_with("nottest") && !words.starts_with("notmeas"))
}
