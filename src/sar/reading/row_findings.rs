//! Turns the flags and comparisons of checked rows into findings.

use indexmap::{IndexMap, IndexSet};

use super::cells::{holds_a_fraction, value_text_at};
use super::headings::INTERMEDIATE;
use super::row_check::{RowCheck, RowFlag};
use crate::finding::about_sar::{COLUMNS_READ, DISAGREES, NO_RESULT, NOTHING_COMPARED, PRINTED_VALUE_NOT_COMPARED};
use crate::finding::{Finding, Severity, counted};
use crate::names::key;
use crate::problem::quoted;
use crate::table::{Heading, Sheet};

/// Returns whether a column holds results that the report prints, and that should therefore be compared.
pub(crate) fn is_printed(heading: &Heading) -> bool {
    let name = heading.column.map_or_else(|| key(&heading.text), str::to_owned);
    name.starts_with("printed") && !heading.is_ignored && !heading.is_of_another_group()
}

/// Collects the findings about all the tables of one file.
pub(crate) fn table_findings(sheets: &[Sheet], checks: &[RowCheck]) -> Vec<Finding> {
    let Some(name) = sheets.first().map(|sheet| &sheet.name) else { return Vec::new() };
    let mut findings: Vec<Finding> = sheets.iter().flat_map(|sheet| sheet.findings.clone()).collect();
    findings.extend(flag_findings(name, checks));
    findings.extend(not_compared(name, checks));
    findings.extend(nothing_compared(name, checks));

    let line_number = |check: &RowCheck| check.row.line();
    let computed: IndexSet<usize> = checks.iter().filter(|check| !check.results.is_empty()).map(line_number).collect();
    let skipped: IndexSet<usize> = checks.iter().map(line_number).filter(|number| !computed.contains(number)).collect();
    let cause = format!("{} without a result, passed through.", counted(skipped.len(), "row"));
    findings.extend(NO_RESULT.at_each(&places(name, &skipped), cause));
    findings.push(COLUMNS_READ.at(name, what_was_read(sheets, checks)));
    findings
}

fn what_was_read(sheets: &[Sheet], checks: &[RowCheck]) -> String {
    let columns: IndexSet<String> = sheets.iter().flat_map(Sheet::columns_read).collect();
    let compared: usize = checks.iter().map(|check| check.compared.len()).sum();
    let disagreeing = checks.iter().flat_map(|check| &check.flags).filter(|flag| flag.kind == DISAGREES).count();
    let outcome = match (compared, disagreeing) {
        (0, _) => String::new(),
        (1, 0) => ", which agrees".to_owned(),
        (_, 0) => ", which all agree".to_owned(),
        (_, count) => format!(", of which the inputs do not give {count}"),
    };
    format!("Used {}. Compared {}{outcome}.", Vec::from_iter(columns).join(", "), counted(compared, "printed value"))
}

/// Makes a finding of each error. Rows that have the same warning or note share one finding.
pub(crate) fn flag_findings(table: &str, checks: &[RowCheck]) -> Vec<Finding> {
    let mut findings = Vec::new();
    let mut shared = IndexMap::<&RowFlag, IndexSet<usize>>::new();
    for check in checks {
        for flag in &check.flags {
            if flag.kind.severity == Severity::Error {
                findings.push(flag.kind.at(check.row.place(), &flag.cause));
            } else {
                shared.entry(flag).or_default().insert(check.row.line());
            }
        }
    }
    for (flag, line_numbers) in shared {
        findings.extend(flag.kind.at_each(&places(table, &line_numbers), &flag.cause));
    }
    findings
}

fn places(table: &str, line_numbers: &IndexSet<usize>) -> Vec<String> {
    line_numbers.iter().map(|number| format!("{table}, line {number}")).collect()
}

/// Reports, per column, the printed values for which the calculation had no result.
fn not_compared(table: &str, checks: &[RowCheck]) -> Vec<Finding> {
    let mut by_heading = IndexMap::<&str, IndexSet<usize>>::new();
    for check in checks {
        for (position, heading) in check.row.sheet.headings.iter().enumerate() {
            let is_accounted_for = check.compared.contains(&position) || check.skipped.contains(&position);
            if is_printed(heading) && !is_accounted_for && value_text_at(check.row, position).is_some() {
                by_heading.entry(&heading.text).or_default().insert(check.row.line());
            }
        }
    }
    let finding = |(heading, line_numbers): (&str, IndexSet<usize>)| {
        let values = counted(line_numbers.len(), "printed value");
        let cause = format!("{values} under {} had no result to be compared with.", quoted(heading));
        PRINTED_VALUE_NOT_COMPARED.at_each(&places(table, &line_numbers), cause)
    };
    by_heading.into_iter().filter_map(finding).collect()
}

/// Reports a table whose results all stand in columns that were skipped, since it would otherwise seem checked.
fn nothing_compared(table: &str, checks: &[RowCheck]) -> Option<Finding> {
    if checks.iter().any(|check| !check.compared.is_empty()) {
        return None;
    }
    let mut places = IndexSet::new();
    for row in checks.iter().map(|check| check.row) {
        for (position, heading) in row.sheet.headings.iter().enumerate() {
            let is_skipped = heading.harmless == Some(INTERMEDIATE) && !is_printed(heading);
            if is_skipped && holds_a_fraction(row, position) {
                places.insert(format!("{table}, column {}", quoted(&heading.text)));
            }
        }
    }
    let cause = "These columns look like results, but no printed value of the table was compared.";
    NOTHING_COMPARED.at_each(&Vec::from_iter(places), cause)
}
