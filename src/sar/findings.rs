//! What there is to say about the lines of a calculation.

use indexmap::{IndexMap, IndexSet};

use super::figures::{holds_a_fraction, stated_at};
use super::headings::OWN_WORKING;
use super::line::{DISAGREES, Flag, Line};
use crate::finding::{Finding, Severity, counted};
use crate::names::key;
use crate::problem::quoted;
use crate::table::{Heading, Sheet};

pub(super) fn is_printed(heading: &Heading) -> bool {
    let name = heading.column.map_or_else(|| key(&heading.text), str::to_owned);
    name.starts_with("printed") && !heading.is_ignored && !heading.is_of_another_group()
}

/// For the lines of all the tables of one file.
pub(super) fn findings(sheets: &[Sheet], lines: &[Line]) -> Vec<Finding> {
    let Some(name) = sheets.first().map(|sheet| &sheet.name) else { return Vec::new() };
    let mut findings: Vec<Finding> = sheets.iter().flat_map(|sheet| sheet.findings.clone()).collect();
    findings.extend(flag_findings(name, lines));
    findings.extend(not_compared(name, lines));
    findings.extend(nothing_compared(name, lines));

    let worked: IndexSet<usize> = lines.iter().filter(|line| !line.results.is_empty()).map(line_number).collect();
    let idle: IndexSet<usize> = lines.iter().map(line_number).filter(|number| !worked.contains(number)).collect();
    if !idle.is_empty() {
        let message = format!("{} without a result, passed through.", counted(idle.len(), "row"));
        findings.push(Finding::note("no-result", "", message).at(places(name, &idle)));
    }
    findings.push(Finding::note("columns-read", name, what_was_read(sheets, lines)));
    findings
}

fn line_number(line: &Line) -> usize {
    line.row.line()
}

fn what_was_read(sheets: &[Sheet], lines: &[Line]) -> String {
    let columns: IndexSet<String> = sheets.iter().flat_map(Sheet::columns_read).collect();
    let compared: usize = lines.iter().map(|line| line.compared.len()).sum();
    let disagreeing = lines.iter().flat_map(|line| &line.flags).filter(|flag| flag.code == DISAGREES).count();
    let outcome = match (compared, disagreeing) {
        (0, _) => String::new(),
        (1, 0) => ", which agrees".to_owned(),
        (_, 0) => ", which all agree".to_owned(),
        (_, count) => format!(", of which the inputs do not give {count}"),
    };
    format!("Used {}. Compared {}{outcome}.", Vec::from_iter(columns).join(", "), counted(compared, "printed value"))
}

/// An error stands alone; the rows of any other flag share one finding.
pub(super) fn flag_findings(table: &str, lines: &[Line]) -> Vec<Finding> {
    let mut findings = Vec::new();
    let mut shared = IndexMap::<&Flag, IndexSet<usize>>::new();
    for line in lines {
        for flag in &line.flags {
            if flag.severity == Severity::Error {
                findings.push(Finding::error(flag.code, line.row.place(), &flag.message));
            } else {
                shared.entry(flag).or_default().insert(line.row.line());
            }
        }
    }
    for (flag, line_numbers) in shared {
        findings.push(Finding::new(flag.severity, flag.code, "", &flag.message).at(places(table, &line_numbers)));
    }
    findings
}

fn places(table: &str, line_numbers: &IndexSet<usize>) -> Vec<String> {
    line_numbers.iter().map(|number| format!("{table}, line {number}")).collect()
}

/// Per column, the printed values that the calculation had no result for.
fn not_compared(table: &str, lines: &[Line]) -> Vec<Finding> {
    let mut by_heading = IndexMap::<&str, IndexSet<usize>>::new();
    for line in lines {
        for (position, heading) in line.row.sheet.headings.iter().enumerate() {
            let is_accounted_for = line.compared.contains(&position) || line.excused.contains(&position);
            if is_printed(heading) && !is_accounted_for && stated_at(line.row, position).is_some() {
                by_heading.entry(&heading.text).or_default().insert(line.row.line());
            }
        }
    }
    let finding = |(heading, line_numbers): (&str, IndexSet<usize>)| {
        let message = format!(
            "{} under {} had no result to be compared with. Give the inputs, or check by hand.",
            counted(line_numbers.len(), "printed value"),
            quoted(heading)
        );
        Finding::warning("not-checked", "", message).at(places(table, &line_numbers))
    };
    by_heading.into_iter().map(finding).collect()
}

/// A table whose results all stand under headings that were set aside would pass for one that was checked.
fn nothing_compared(table: &str, lines: &[Line]) -> Option<Finding> {
    const MESSAGE: &str = "These columns look like results, but no printed value of the table was compared. \
        Say which result each is, as in --column \"Heading=printed_reported_sar_w_kg\", or check them by hand.";
    if lines.iter().any(|line| !line.compared.is_empty()) {
        return None;
    }
    let mut places = IndexSet::new();
    for row in lines.iter().map(|line| line.row) {
        for (position, heading) in row.sheet.headings.iter().enumerate() {
            let is_set_aside = heading.harmless == Some(OWN_WORKING) && !is_printed(heading);
            if is_set_aside && holds_a_fraction(row, position) {
                places.insert(format!("{table}, column {}", quoted(&heading.text)));
            }
        }
    }
    Finding::grouped(Severity::Warning, "not-checked", &Vec::from_iter(places), MESSAGE)
}
