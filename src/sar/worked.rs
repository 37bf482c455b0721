//! The table and the findings that the lines of a calculation make.

use indexmap::{IndexMap, IndexSet};

use super::line::{DISAGREES, Flag, Line, yes_or_no};
use crate::finding::{Finding, Severity, counted, some_of};
use crate::names::key;
use crate::table::{Cell, Row, Sheet, Table};

/// A table with its results.
#[derive(Debug)]
pub(crate) struct Worked {
    pub table: Table,
    pub findings: Vec<Finding>,
}

fn is_printed(heading: &str) -> bool {
    key(heading).starts_with("printed")
}

/// The sheet's own columns, then the results, `flags` and, beside printed values, `agrees`.
///
/// The results in `always` have a column even where no row has a value.
pub(super) fn table(sheet: &Sheet, lines: &[Line], always: &[&str]) -> Table {
    let mut results: IndexSet<&str> = always.iter().copied().collect();
    for line in lines {
        results.extend(line.added.keys().map(String::as_str));
    }
    let has_printed = sheet.headings.iter().any(|heading| is_printed(&heading.text));

    let mut added: Vec<String> = results.iter().map(|&name| name.to_owned()).collect();
    added.push("flags".to_owned());
    if has_printed {
        added.push("agrees".to_owned());
    }
    let mut columns = input_columns(sheet, &added);
    columns.extend(added);

    let mut rows = Vec::new();
    for line in lines {
        let mut cells = input_cells(line.row);
        for &name in &results {
            cells.push(line.added.get(name).cloned().into());
        }
        cells.push(flag_codes(line).into());
        if has_printed {
            cells.push(line.agrees().map(yes_or_no).into());
        }
        rows.push(cells);
    }
    Table { name: "sar".to_owned(), columns, rows }
}

/// The sheet's headings, made distinct from each other and from the added columns.
fn input_columns(sheet: &Sheet, added: &[String]) -> Vec<String> {
    let mut columns = Vec::new();
    for (position, heading) in sheet.headings.iter().enumerate() {
        let mut name = if heading.text.is_empty() { format!("column_{}", position + 1) } else { heading.text.clone() };
        while added.contains(&name) || columns.contains(&name) {
            name = format!("input_{name}");
        }
        columns.push(name);
    }
    columns
}

fn input_cells(row: Row) -> Vec<Cell> {
    let cell = |position| match row.plain_number(position) {
        Some(number) => Cell::Number(number.into()),
        None => row.verbatim(position).into(),
    };
    (0..row.sheet.headings.len()).map(cell).collect()
}

/// A disagreement is left out, since it has the column `agrees`.
fn flag_codes(line: &Line) -> String {
    let codes: IndexSet<&str> = line.flags.iter().map(|flag| flag.code).filter(|&code| code != DISAGREES).collect();
    Vec::from_iter(codes).join(";")
}

/// Errors first.
pub(super) fn findings(sheet: &Sheet, lines: &[Line]) -> Vec<Finding> {
    let mut findings = sheet.findings.clone();
    findings.extend(flag_findings(sheet, lines));

    let idle: Vec<usize> = lines.iter().filter(|line| line.results.is_empty()).map(|line| line.row.line()).collect();
    if !idle.is_empty() {
        let message = format!("{} without a result, passed through.", counted(idle.len(), "row"));
        findings.push(Finding::note("no-result", place(sheet, &idle), message));
    }

    let message = "This calculation has no result to hold these printed columns to.";
    if let Some(finding) = Finding::grouped(Severity::Warning, "not-checked", &unchecked(sheet, lines), message) {
        findings.push(finding);
    }
    findings.sort_by_key(|finding| finding.severity);
    findings
}

/// An error stands alone; the rows of any other flag share one finding.
fn flag_findings(sheet: &Sheet, lines: &[Line]) -> Vec<Finding> {
    let mut findings = Vec::new();
    let mut shared = IndexMap::<&Flag, Vec<usize>>::new();
    for line in lines {
        for flag in &line.flags {
            if flag.severity == Severity::Error {
                findings.push(Finding::error(flag.code, line.row.place(), &flag.message));
            } else {
                shared.entry(flag).or_default().push(line.row.line());
            }
        }
    }
    for (flag, line_numbers) in shared {
        findings.push(Finding::new(flag.severity, flag.code, place(sheet, &line_numbers), &flag.message));
    }
    findings
}

fn place(sheet: &Sheet, line_numbers: &[usize]) -> String {
    let numbers: Vec<String> = line_numbers.iter().map(usize::to_string).collect();
    format!("{}, line {}", sheet.name, some_of(&numbers))
}

/// The printed columns that have values, and that the calculation neither read nor compared.
fn unchecked(sheet: &Sheet, lines: &[Line]) -> Vec<String> {
    let mut headings = Vec::new();
    for (position, heading) in sheet.headings.iter().enumerate() {
        let is_input = heading.column.is_some();
        let was_compared = lines.iter().any(|line| line.compared.contains(&position));
        let has_values = lines.iter().any(|line| line.row.text_at(position).is_some());
        if is_printed(&heading.text) && has_values && !is_input && !was_compared {
            headings.push(heading.text.clone());
        }
    }
    headings
}
